//! How much of its order each lot of a given sequence makes.

mod lp;

use std::time::Duration;

use index_vec::{IndexVec, index_vec};

use super::Lot;
use crate::limit::Limit;
use crate::plant::{Objective, OrderId, Plant};
use lp::Sequence;

/// A smaller share of an order is a solver's way of writing zero.
const NEGLIGIBLE_SHARE: f64 = 1e-10;

fn by_order(plant: &Plant, lots: &[Lot]) -> IndexVec<OrderId, Vec<usize>> {
    let mut positions: IndexVec<OrderId, Vec<usize>> = index_vec![Vec::new(); plant.orders.len()];
    lots.iter().enumerate().for_each(|(position, lot)| positions[lot.operation].push(position));
    positions
}

/// Scales each order's lots, above their minimums, to make exactly its volume.
pub fn fit_volumes(plant: &impl AsRef<Plant>, lots: &mut [Lot]) {
    let plant = plant.as_ref();
    for (order, positions) in plant.orders.iter().zip(by_order(plant, lots)) {
        let rate = |position: usize| plant.techs[lots[position].tech].rate;
        let minimum = |position: usize| plant.rules.min_volume[lots[position].tech];
        let mut extras: Vec<f64> =
            (positions.iter().map(|&position| lots[position].work * rate(position) - minimum(position)))
                .map(|extra| if extra > NEGLIGIBLE_SHARE * order.volume { extra } else { 0.0 })
                .collect();
        if extras.iter().all(|&extra| extra == 0.0) {
            let fastest = (0..positions.len()).max_by(|&a, &b| rate(positions[a]).total_cmp(&rate(positions[b])));
            fastest.into_iter().for_each(|index| extras[index] = 1.0);
        }
        let missing = (order.volume - positions.iter().map(|&position| minimum(position)).sum::<f64>()).max(0.0);
        let total: f64 = extras.iter().sum();
        for (&position, extra) in positions.iter().zip(extras) {
            let tech = lots[position].tech;
            lots[position].work = (plant.rules.min_volume[tech] + missing * (extra / total)) / plant.techs[tech].rate;
        }
    }
}

/// The best work for each lot of this sequence under the plant's ranking, by LP, each within `reach` of its own.
/// Every start and end stays between the stops where the lots as given have it.
/// `None` if there is nothing to choose, if no choice meets the deadlines, or if the LP fails.
pub fn optimise(plant: &impl AsRef<Plant>, lots: &[Lot], reach: f64, time_limit: Option<Duration>) -> Option<Vec<Lot>> {
    let plant = plant.as_ref();
    let limit = time_limit.map_or(Limit::default(), |time| Limit::default().within(time));
    let sequence = Sequence::new(plant, lots, reach)?;
    let (mut best, mut settled) = (None, None);
    // The sequence alone decides the setups.
    for goal in plant.ranking().into_iter().filter(|&objective| objective != Objective::Setups) {
        let Some((value, lots)) = sequence.solve(goal, settled, limit) else { break };
        (best, settled) = (Some(lots), Some((goal, value)));
    }
    best
}
