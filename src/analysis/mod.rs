//! What the searches, the bounds and the `sequence` formulation all need to know about a plant.

pub use crate::problem::{cliques, components, gaps, triangle};
pub mod conflicts;
pub mod heads;
mod horizon;
mod reductions;

use index_vec::IndexVec;

use crate::analysis::conflicts::Conflicts;
use crate::limit::Limit;
use crate::plant::{MachineId, OrderId, Plant, TechId};

pub struct Analysis<'a> {
    pub plant: &'a Plant,
    pub problem: crate::problem::Problem<'a>,
    pub conflicts: Conflicts<'a>,
    /// The limit on the runs of an order on one technology that was asked for.
    pub runs: usize,
    /// Whether the limit surely cuts off no schedule that is better in the first objective.
    pub is_exact: bool,
    /// Whether a machine is a *line*: its technologies hold no other machine, and for the first
    /// objective only the sequence of its runs matters, not their times.
    pub is_line: IndexVec<MachineId, bool>,
    /// Whether the first objective, or a deadline, depends on when runs take place.
    pub times_matter: bool,
    /// Where two runs of one order and technology can always become one, at no loss in any objective.
    joins_runs: IndexVec<MachineId, bool>,
}

impl<'a> Analysis<'a> {
    pub fn new(plant: &'a Plant, runs: usize) -> Self {
        Self::within(plant, runs, Limit::default())
    }

    /// Once `limit` is reached, the rest is weaker but still true.
    pub fn within(plant: &'a Plant, runs: usize, limit: Limit<'_>) -> Self {
        let conflicts = Conflicts::within(plant, limit);
        let times_matter = reductions::times_matter(plant);
        let joins_runs: IndexVec<MachineId, bool> = plant
            .machines
            .indices()
            .map(|machine| !plant.preemptive || reductions::joins_runs(plant, &conflicts, machine))
            .collect();
        Self {
            plant,
            problem: crate::problem::Problem::within(plant, runs, limit),
            runs,
            is_exact: !joins_runs.contains(&false) || reductions::one_run_gives_least_setups(plant, &conflicts),
            is_line: reductions::lines(plant),
            times_matter,
            joins_runs,
            conflicts,
        }
    }

    /// The limit on runs, or 1 where a second run cannot pay in any objective.
    pub fn most_runs(&self, order: OrderId, tech: TechId) -> usize {
        debug_assert_eq!(self.plant.orders[order].product, self.plant.techs[tech].product);
        if self.joins_runs[self.plant.techs[tech].machines[0]] { 1 } else { self.runs }
    }

    /// Whether changing over by way of a third technology may be quicker on this machine.
    pub fn has_shortcut(&self, machine: MachineId) -> bool {
        !self.conflicts.obeys_triangle(machine)
    }
}

impl<'a> std::ops::Deref for Analysis<'a> {
    type Target = crate::problem::Problem<'a>;

    fn deref(&self) -> &Self::Target {
        &self.problem
    }
}
