//! Machines whose crew can do no setup.

use super::obstacle::{need_text, too_many_units};
use super::{Reason, names};
use crate::plant::MachineId;
use crate::problem::{OperationId, Problem};

/// Why no setup that takes time can be done on the machine.
pub(super) fn obstacle(problem: &Problem<'_>, id: MachineId) -> Option<String> {
    let machine = &problem.machines[id];
    if let Some(need) = too_many_units(problem, &machine.crew) {
        return Some(format!("a setup on {} {}", machine.name, need_text(problem, need)));
    }
    (!machine.crew.is_empty() && machine.setup_calendar.never_works() && !machine.calendar.never_works()).then(|| {
        let crew: Vec<String> = machine.crew.iter().map(|it| problem.resources[it.resource].name.to_string()).collect();
        format!(
            "a setup on {0} needs {1}, but {0} and {1} never work at the same time",
            machine.name,
            crew.join(" and ")
        )
    })
}

pub(super) fn reasons(problem: &Problem<'_>) -> Vec<Reason> {
    let reason = |machine: MachineId| {
        let obstacle = obstacle(problem, machine)?;
        let names = names(problem, &needing_a_setup(problem, machine)?);
        Some(Reason::plain(format!("{names} cannot be made without a setup: {obstacle}")))
    };
    problem.machines.indices().filter_map(reason).collect()
}

/// One operation that must use the machine and finds it set for another, or two that need a setup between them.
fn needing_a_setup(problem: &Problem<'_>, machine: MachineId) -> Option<Vec<OperationId>> {
    let machine = &problem.machines[machine];
    let slots = |id: OperationId| -> Option<(OperationId, Vec<usize>)> {
        Some((id, problem.operations[id].modes.iter().map(|mode| machine.slot(mode.tech)).collect::<Option<_>>()?))
    };
    let bound_to_it: Vec<(OperationId, Vec<usize>)> = problem.needed().filter_map(slots).collect();
    let alone = bound_to_it.iter().find(|(_, slots)| slots.iter().all(|&slot| machine.gaps.at_first[slot] > 0.0));
    alone.map(|&(id, _)| vec![id]).or_else(|| {
        let (first, own) = bound_to_it.first()?;
        let are_apart = |a: usize, b: usize| machine.gaps.between(a, b).min(machine.gaps.between(b, a)) > 0.0;
        let is_apart = |slots: &[usize]| slots.iter().all(|&other| own.iter().all(|&own| are_apart(own, other)));
        bound_to_it.iter().find(|(_, slots)| is_apart(slots)).map(|&(other, _)| vec![*first, other])
    })
}
