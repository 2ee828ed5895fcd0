//! How late each operation may end in the model.

use index_vec::IndexVec;

use crate::plant::Objective;
use crate::problem::{Feature, Operation, OperationId, Problem};
use crate::schedule::Schedule;

/// How far the cut-off lies above the known schedule, so that rounding cannot exclude that.
const CUT_OFF_SLACK: f64 = 1e-5;

pub struct Windows {
    /// The most that the first objective may be, if a schedule is known.
    pub cut_off: Option<f64>,
    pub latest_ends: IndexVec<OperationId, f64>,
    pub afterwards: Option<Afterwards>,
}

/// The time after the last run that a deadline or the first objective depends on. Only the sequence matters
/// then, so a setup that reaches it is cut short. Otherwise a setup of years would bring years of shifts along.
#[derive(Clone, Copy)]
pub struct Afterwards {
    pub from: f64,
    pub longest_setup: f64,
}

impl Windows {
    pub fn new(problem: &Problem<'_>, known: Option<&Schedule>) -> Self {
        let (objective, opening) = (problem.objective(), problem.precision.first_opening);
        let cut_off = known.map(|known| known.figures()[objective]).map(|value| {
            let base = if objective == Objective::Makespan { opening } else { problem.precision.offset(objective) };
            value + CUT_OFF_SLACK * (value - base).max(0.0)
        });
        let latest = problem.latest_ends(cut_off);
        let afterwards = known.and_then(|known| Afterwards::new(problem, &latest, known));
        // An operation that is not needed never has to outlast all others.
        let mut last = problem.needed().map(|operation| latest[operation]).fold(opening, f64::max);
        if let Some(Afterwards { from, longest_setup }) = afterwards {
            last = last.min(problem.horizon_with_setups_up_to(longest_setup).max(from));
        }
        Self { cut_off, latest_ends: latest.into_iter().map(|end| end.min(last)).collect(), afterwards }
    }
}

impl Afterwards {
    /// `None` if no setup is that long.
    fn new(problem: &Problem<'_>, latest_ends: &IndexVec<OperationId, f64>, known: &Schedule) -> Option<Self> {
        let objective = problem.objective();
        if objective == Objective::Makespan || !problem.has_only(&Feature::SEQUENCING) {
            return None;
        }
        let counts = |operation: &Operation| {
            let may_cost = objective == Objective::Lateness && operation.due.is_some_and(|due| due.weight > 0.0);
            may_cost || operation.deadline.is_finite()
        };
        let ends = problem.operations.iter().zip(latest_ends).filter(|(operation, _)| counts(operation));
        let last = ends.map(|(_, &end)| end).fold(known.makespan(), f64::max);
        let first = problem.machines.iter().map(|machine| machine.available).fold(last, f64::min);
        let longest_setup = 2.0 * (last - first);
        (longest_setup > 0.0 && longest_setup < problem.longest_setup())
            .then_some(Self { from: first + longest_setup, longest_setup })
    }
}
