//! The sets of machines that are linked to each other.

use index_vec::{IndexVec, index_vec};

use super::Problem;
use crate::plant::MachineId;

/// The unions of the groups that overlap: those of more than one machine, each in order.
pub fn of<'a>(
    problem: &Problem<'_>,
    groups: impl IntoIterator<Item = &'a (impl AsRef<[MachineId]> + ?Sized + 'a)>,
) -> Vec<Vec<MachineId>> {
    let mut parents: IndexVec<MachineId, MachineId> = problem.machines.indices().collect();
    for pair in groups.into_iter().flat_map(|group| group.as_ref().windows(2)) {
        let (a, b) = (root(&mut parents, pair[0]), root(&mut parents, pair[1]));
        parents[a] = b;
    }
    let mut components: IndexVec<MachineId, _> = index_vec![Vec::new(); parents.len()];
    problem.machines.indices().for_each(|machine| components[root(&mut parents, machine)].push(machine));
    components.into_iter().filter(|component| component.len() > 1).collect()
}

fn root(parents: &mut IndexVec<MachineId, MachineId>, mut machine: MachineId) -> MachineId {
    while parents[machine] != machine {
        parents[machine] = parents[parents[machine]];
        machine = parents[machine];
    }
    machine
}
