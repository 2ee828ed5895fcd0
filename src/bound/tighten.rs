//! What the bounds can tell a model: stronger bounds, and what is in no schedule as good as a known one.

use index_vec::{IndexVec, index_vec};

use super::improver::Methods;
use super::method::Bracket;
use super::routes::{Pruned, Run};
use crate::plant::{Figures, MachineId, TechId};
use crate::problem::{OperationId, Problem};
use crate::schedule::Schedule;

/// It rules out only what is in no schedule whose first objective is as good as the known one's.
pub struct Tightened {
    pub bounds: Figures,
    is_usable: IndexVec<TechId, bool>,
    /// The orders that `lines` knows of.
    is_walked: IndexVec<OperationId, bool>,
    lines: IndexVec<MachineId, Pruned>,
}

/// Improves the first objective's bound until that stalls or `work` is done. The result is always the same.
pub fn tighten(problem: &Problem<'_>, known: &Schedule, mut bounds: Figures, work: usize) -> Tightened {
    let (objective, precision) = (problem.objective(), &problem.precision);
    let value = known.figures()[objective];
    let margin = precision.proof_margin(objective, value);
    let mut bracket = Bracket { bound: bounds[objective].min(value), known: value };
    let mut methods = Methods::new(problem, objective, bracket, known.makespan());
    let mut done = 0;
    while let Some(step) = (done < work && bracket.bound < value - margin).then(|| methods.step(bracket)).flatten() {
        (bracket.bound, done) = (bracket.bound.max(step.bound), done + step.work);
    }
    bounds[objective] = bounds[objective].max(bracket.bound);
    let is_usable = methods.arcs().and_then(|arcs| arcs.usable_techs(value + margin));
    let (is_walked, lines) = methods.routes().map(|routes| routes.prune(value)).unzip();
    Tightened {
        bounds,
        is_usable: is_usable.unwrap_or_else(|| index_vec![true; problem.techs.len()]),
        is_walked: is_walked.unwrap_or_else(|| index_vec![false; problem.operations.len()]),
        lines: lines.unwrap_or_default(),
    }
}

impl Tightened {
    /// Whether `order` may have any run on `tech`.
    pub fn may_use(&self, order: OperationId, tech: TechId) -> bool {
        self.is_usable[tech] && (!self.is_walked[order] || self.lines.iter().any(|line| line.has_run((order, tech))))
    }

    /// Whether `to` may come straight after `from` on `machine`, or first if that is `None`.
    pub fn may_follow(&self, machine: MachineId, from: Option<Run>, to: Run) -> bool {
        let mut runs = from.into_iter().chain([to]);
        let are_walked = runs.clone().all(|(order, _)| self.is_walked[order]);
        runs.all(|(order, tech)| self.may_use(order, tech)) && (!are_walked || self.lines[machine].has_arc(from, to))
    }
}
