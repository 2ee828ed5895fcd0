//! What the search and the `sequence` formulation both need to know about a plant.

pub mod conflicts;

use index_vec::IndexVec;

use crate::analysis::conflicts::Conflicts;
use crate::plant::{MachineId, Plant, TechId, TimeWindow};
use crate::{Error, bound};

pub struct Analysis<'a> {
    pub plant: &'a Plant,
    pub conflicts: Conflicts,
    pub lower_bound: f64,
    /// The limit on runs that was asked for.
    pub runs: usize,
    /// That limit, or 1 where a second run cannot pay.
    pub most_runs: IndexVec<TechId, usize>,
    /// Whether the limit surely cuts off no shorter schedule.
    pub is_exact: bool,
    /// Whether a machine is a *line*: its technologies hold no other machine and have no release
    /// or deadline, so only their order matters, not their times.
    pub is_line: IndexVec<MachineId, bool>,
}

impl<'a> Analysis<'a> {
    pub fn new(plant: &'a Plant, runs: usize) -> Self {
        let conflicts = Conflicts::new(plant);
        let stands_alone =
            |&tech: &TechId| plant.techs[tech].machines.len() == 1 && plant.window(tech) == TimeWindow::OPEN;
        let is_line: IndexVec<MachineId, bool> =
            plant.machines.iter().map(|machine| machine.techs.iter().all(stands_alone)).collect();
        // On a line that obeys the triangle inequality, joining two runs never costs time.
        let needs_one_run = |tech: TechId| {
            let machine = plant.techs[tech].machines[0];
            !plant.preemptive || (is_line[machine] && plant.machines[machine].shortcut().is_none())
        };
        Self {
            plant,
            lower_bound: bound::lower_bound(plant, &conflicts),
            conflicts,
            runs,
            most_runs: plant.techs.indices().map(|tech| if needs_one_run(tech) { 1 } else { runs }).collect(),
            is_exact: plant.techs.indices().all(needs_one_run),
            is_line,
        }
    }

    /// Fails if the plant is infeasible for a plain reason.
    pub fn check(&self) -> Result<(), Error> {
        bound::infeasibility::check(self.plant, &self.conflicts)
    }

    /// Any order of the runs that is valid at all ends by this time, if each starts as early as it can.
    pub fn horizon(&self) -> f64 {
        let plant = self.plant;
        let opening =
            plant.rules.available.iter().copied().chain(plant.rules.window.iter().map(|window| window.release));
        let slowest = plant
            .products
            .iter()
            .map(|product| product.techs.iter().map(|&tech| plant.full_length(tech)).fold(0.0, f64::max));
        let setup = plant.longest_setup();
        let overheads =
            self.most_runs.iter_enumerated().map(|(tech, &runs)| runs as f64 * (setup + plant.min_length(tech)));
        opening.fold(0.0, f64::max) + slowest.sum::<f64>() + overheads.sum::<f64>()
    }
}
