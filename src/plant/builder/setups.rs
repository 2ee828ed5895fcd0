//! The last step of building a plant: its setups, and which of them were never given.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use crate::plant::{Changeover, MachineId, Plant};

pub struct SetupBuilder {
    plant: Plant,
    given: GivenSetups,
}

/// For each machine, the pairs of slots that were given a setup. The others cost nothing.
#[derive(Debug, Clone, Default)]
pub struct GivenSetups(IndexVec<MachineId, (usize, FixedBitSet)>);

impl GivenSetups {
    pub fn contains(&self, machine: MachineId, from: usize, to: usize) -> bool {
        let (width, pairs) = &self.0[machine];
        pairs.contains(from * width + to)
    }

    pub fn any_on(&self, machine: MachineId) -> bool {
        !self.0[machine].1.is_clear()
    }

    /// Whether the pair is new.
    fn insert(&mut self, machine: MachineId, from: usize, to: usize) -> bool {
        let (width, pairs) = &mut self.0[machine];
        !pairs.put(from * *width + to)
    }
}

impl SetupBuilder {
    pub(super) fn new(plant: Plant) -> Self {
        let widths = plant.machines.iter().map(|machine| machine.techs.len());
        let given = GivenSetups(widths.map(|width| (width, FixedBitSet::with_capacity((width + 1) * width))).collect());
        Self { plant, given }
    }

    pub fn plant(&self) -> &Plant {
        &self.plant
    }

    /// Sets a pair of slots unless it is set already, and says whether it did. So what is to
    /// override comes first. A technology follows itself at no cost, whatever is given.
    pub fn give(&mut self, machine: MachineId, from: usize, to: usize, changeover: Changeover) -> bool {
        from != to && self.given.insert(machine, from, to) && self.plant.machines[machine].set(from, to, changeover)
    }

    pub fn finish(mut self) -> Plant {
        self.plant.origin.given_setups = self.given;
        self.plant.origin.forgotten_setups = self.plant.find_forgotten_setups();
        self.plant
    }
}
