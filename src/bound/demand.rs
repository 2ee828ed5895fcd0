//! The operations of each step taken together, so that a bound's size does not grow with the operations.

use index_vec::{IndexVec, index_vec};

use crate::plant::TechId;
use crate::problem::{Mode, Operation, OperationId, Problem};

/// A technology that completes operations with `shares` that add up to s works for at least s times its `works`.
/// That is exact where the works of a step's operations are in the same ratio on each technology.
pub struct Demand {
    /// For each step that has something to make, the technologies that can make any of it.
    pub choices: Vec<Vec<TechId>>,
    pub works: IndexVec<TechId, f64>,
    /// Each operation's part of its step.
    pub shares: IndexVec<OperationId, f64>,
}

impl Demand {
    pub fn new(problem: &Problem<'_>) -> Self {
        Self::of(problem, |_| true)
    }

    /// As if only the operations that `counts` were needed.
    pub fn of(problem: &Problem<'_>, counts: impl Fn(OperationId) -> bool) -> Self {
        let (mut choices, mut works) = (Vec::new(), index_vec![0.0; problem.techs.len()]);
        let mut shares = index_vec![0.0; problem.operations.len()];
        for step in &problem.steps {
            let operations =
                || step.operations.iter().copied().filter(|&id| problem.operations[id].is_needed && counts(id));
            let size = |id: OperationId| {
                problem.operations[id].modes.iter().map(|mode| mode.work).fold(f64::INFINITY, f64::min)
            };
            let total: f64 = operations().map(size).sum();
            for id in operations() {
                shares[id] = size(id) / total;
                for mode in usable_modes(problem, &problem.operations[id]) {
                    let (work, known) = ((mode.work / shares[id]).max(mode.min_work), works[mode.tech]);
                    works[mode.tech] = if known > 0.0 { work.min(known) } else { work };
                }
            }
            if total > 0.0 {
                choices.push(step.techs.iter().copied().filter(|&tech| works[tech] > 0.0).collect());
            }
        }
        Self { choices, works, shares }
    }
}

pub fn usable_modes<'a>(problem: &'a Problem<'_>, operation: &'a Operation) -> impl Iterator<Item = &'a Mode> + Clone {
    operation.modes.iter().filter(|mode| problem.techs[mode.tech].can_work())
}
