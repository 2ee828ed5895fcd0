//! What the bounds can tell a model: stronger bounds, and what is in no schedule as good as a known one.

use index_vec::{IndexVec, index_vec};

use super::improver::Methods;
use super::method::Goal;
use super::walks::{Pruned, Run};
use crate::analysis::Analysis;
use crate::plant::{Figures, MachineId, OrderId, TechId};
use crate::proof::Precision;
use crate::schedule::Schedule;

/// It rules out only what is in no schedule whose first objective is as good as the known one's.
pub struct Tightened {
    pub bounds: Figures,
    is_usable: IndexVec<TechId, bool>,
    /// The orders that `lines` knows of.
    is_walked: IndexVec<OrderId, bool>,
    /// Of each technology of a plant of lines.
    machine_of: IndexVec<TechId, MachineId>,
    lines: IndexVec<MachineId, Pruned>,
}

/// Improves the first objective's bound until that stalls or `work` is done. The result is always the same.
pub fn tighten(analysis: &Analysis<'_>, known: &Schedule, mut bounds: Figures, work: usize) -> Tightened {
    let plant = analysis.plant;
    let (objective, precision) = (plant.objective(), Precision::new(plant));
    let value = known.figures()[objective];
    let margin = precision.proof_margin(objective, value);
    let mut goal = Goal { bound: bounds[objective].min(value), known: value };
    let mut methods = Methods::new(&analysis.conflicts, objective, goal, known.makespan());
    let mut done = 0;
    while let Some(step) = (done < work && goal.bound < value - margin).then(|| methods.step(goal)).flatten() {
        (goal.bound, done) = (goal.bound.max(step.bound), done + step.work);
    }
    bounds[objective] = bounds[objective].max(goal.bound);
    let is_usable = methods.arcs().and_then(|arcs| arcs.usable_techs(value + margin));
    let (is_walked, lines) = methods.walks().map(|walks| walks.prune(value)).unzip();
    Tightened {
        bounds,
        is_usable: is_usable.unwrap_or_else(|| index_vec![true; plant.techs.len()]),
        is_walked: is_walked.unwrap_or_else(|| index_vec![false; plant.orders.len()]),
        machine_of: plant.techs.iter().map(|tech| tech.machines[0]).collect(),
        lines: lines.unwrap_or_default(),
    }
}

impl Tightened {
    /// Whether `order` may have any run on `tech`.
    pub fn may_use(&self, order: OrderId, tech: TechId) -> bool {
        self.is_usable[tech] && (!self.is_walked[order] || self.lines[self.machine_of[tech]].has_run((order, tech)))
    }

    /// Whether `to` may come straight after `from` on `machine`, or first if that is `None`.
    pub fn may_follow(&self, machine: MachineId, from: Option<Run>, to: Run) -> bool {
        let mut runs = from.into_iter().chain([to]);
        let are_walked = runs.clone().all(|(order, _)| self.is_walked[order]);
        runs.all(|(order, tech)| self.may_use(order, tech)) && (!are_walked || self.lines[machine].has_arc(from, to))
    }
}
