//! How much of its operation each lot of a given sequence makes.

mod lp;

use std::time::Duration;

use index_vec::{IndexVec, index_vec};

use super::Lot;
use crate::limit::Limit;
use crate::plant::Objective;
use crate::problem::{OperationId, Problem};
use lp::Sequence;

/// A smaller share of an operation is a solver's way of writing zero.
const NEGLIGIBLE_SHARE: f64 = 1e-10;

pub(super) fn by_operation(problem: &Problem<'_>, lots: &[Lot]) -> IndexVec<OperationId, Vec<usize>> {
    let mut positions: IndexVec<OperationId, Vec<usize>> = index_vec![Vec::new(); problem.operations.len()];
    lots.iter().enumerate().for_each(|(position, lot)| positions[lot.operation].push(position));
    positions
}

/// Scales each operation's lots, above their minimums, to complete it exactly.
pub fn fit_volumes(problem: &Problem<'_>, lots: &mut [Lot]) {
    for (id, positions) in by_operation(problem, lots).into_iter_enumerated() {
        let modes: Vec<_> = positions.iter().map(|&position| problem.mode(id, lots[position].tech)).collect();
        if modes.len() == 1 || !problem.operations[id].is_needed {
            positions.iter().zip(modes).for_each(|(&position, mode)| lots[position].work = mode.whole_work());
            continue;
        }
        let extras =
            positions.iter().zip(&modes).map(|(&position, mode)| (lots[position].work - mode.min_work) / mode.work);
        let mut extras: Vec<f64> = extras.map(|extra| if extra > NEGLIGIBLE_SHARE { extra } else { 0.0 }).collect();
        if extras.iter().all(|&extra| extra == 0.0) {
            let fastest = (0..modes.len()).max_by(|&a, &b| modes[b].work.total_cmp(&modes[a].work));
            fastest.into_iter().for_each(|index| extras[index] = 1.0);
        }
        let missing = (1.0 - modes.iter().map(|mode| mode.min_work / mode.work).sum::<f64>()).max(0.0);
        let total: f64 = extras.iter().sum();
        for ((&position, mode), extra) in positions.iter().zip(modes).zip(extras) {
            lots[position].work = mode.min_work + mode.work * (missing * (extra / total));
        }
    }
}

/// The best work for each lot of this sequence under the plant's ranking, by LP, each within `reach` of its own.
/// Every start and end stays between the stops where the lots as given have it.
/// `None` if there is nothing to choose, if no choice meets the deadlines, or if the LP fails.
pub fn optimise(problem: &Problem<'_>, lots: &[Lot], reach: f64, time_limit: Option<Duration>) -> Option<Vec<Lot>> {
    let limit = time_limit.map_or(Limit::default(), |time| Limit::default().within(time));
    let sequence = Sequence::new(problem, lots, reach)?;
    let (mut best, mut settled) = (None, None);
    // The sequence alone decides the setups.
    for goal in problem.precision.ranking().iter().copied().filter(|&objective| objective != Objective::Setups) {
        let Some((value, lots)) = sequence.solve(goal, settled, limit) else { break };
        (best, settled) = (Some(lots), Some((goal, value)));
    }
    best
}
