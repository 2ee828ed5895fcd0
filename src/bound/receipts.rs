//! The dates of receipts. What the stock cannot cover until one arrives is taken by operations that start no earlier.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::lateness;
use super::pool::Pool;
use crate::plant::{ItemId, OrderId};
use crate::problem::{OperationId, Problem};

/// Users of an item times its receipts, for all items; and that times the pools.
const MOST_USERS: usize = 200_000;
const MOST_WORK: usize = 1_000_000;

/// Operations that use at least `missing` between them start at `time` or later.
pub struct Shortage {
    time: f64,
    missing: f64,
    users: Vec<(OperationId, f64)>,
}

pub fn shortages(problem: &Problem<'_>) -> Vec<Shortage> {
    let mut users: IndexVec<ItemId, Vec<(OperationId, f64)>> = index_vec![Vec::new(); problem.items.len()];
    for id in problem.needed() {
        problem.operations[id].uses.iter().for_each(|&(item, quantity)| users[item].push((id, quantity)));
    }
    let (yielded, mut shortages, mut work) = (problem.totals(|operation| &operation.yields), Vec::new(), 0);
    for ((item, users), yielded) in problem.items.iter().zip(&users).zip(yielded) {
        // The verifier lets a level be off by less than this share.
        let mut missing = users.iter().map(|user| user.1).sum::<f64>() * (1.0 - 1e-8) - item.stock - yielded;
        for receipt in &item.receipts {
            if missing > 0.0 && work < MOST_USERS {
                shortages.push(Shortage { time: receipt.time, missing, users: users.clone() });
                work += users.len();
            }
            missing -= receipt.quantity;
        }
    }
    shortages
}

/// One of the operations that wait is long, and together they take time of each pool.
pub fn makespan(problem: &Problem<'_>, shortages: &[Shortage], pools: &[Pool<'_>], known: f64) -> f64 {
    let mut bound = known;
    for Shortage { time, missing, users } in shortages {
        let span = |id: OperationId| problem.operations[id].least_length() + problem.operations[id].tail;
        let mut spans: Vec<(f64, f64)> = users.iter().map(|&(id, quantity)| (span(id), quantity)).collect();
        spans.sort_by(|a, b| a.0.total_cmp(&b.0));
        bound = bound.max(time + taken(&spans, *missing).last().map_or(0.0, |(span, _)| span));
    }
    let work: usize = shortages.iter().map(|shortage| shortage.users.len()).sum();
    for pool in pools.iter().take(MOST_WORK.checked_div(work).unwrap_or(0)) {
        let needs: BTreeMap<OperationId, f64> = pool.needs.iter().copied().collect();
        for Shortage { time, missing, users } in shortages {
            let need = least_cost(
                users.iter().map(|(id, quantity)| (needs.get(id).map_or(0.0, |&need| need), *quantity)),
                *missing,
            );
            bound = bound.max(pool.time_of(pool.output_by(*time) + need - pool.credit, *time));
        }
    }
    bound
}

/// What the orders that wait are later than alone, by the worst shortage.
pub fn lateness(problem: &Problem<'_>, shortages: &[Shortage]) -> f64 {
    let delay = |id: OperationId, time: f64| {
        let (mut last, mut finish) = (&problem.operations[id], time + problem.operations[id].least_length());
        while let Some(next) = last
            .successors
            .iter()
            .map(|&next| &problem.operations[next])
            .find(|next| next.order == last.order && next.is_needed)
        {
            (last, finish) = (next, finish + next.wait + next.least_length());
        }
        (lateness::at(last, finish) - lateness::at(last, last.earliest_finish)).max(0.0)
    };
    let of_shortage = |Shortage { time, missing, users }: &Shortage| {
        let mut orders: BTreeMap<OrderId, (f64, f64)> = BTreeMap::new();
        for &(id, quantity) in users {
            let order = orders.entry(problem.operations[id].order).or_insert((f64::INFINITY, 0.0));
            *order = (order.0.min(delay(id, *time)), order.1 + quantity);
        }
        least_cost(orders.into_values(), *missing)
    };
    shortages.iter().map(of_shortage).fold(0.0, f64::max)
}

/// Of covering `missing` by `offers` of a cost and a quantity: a fractional knapsack, but at least one whole offer.
fn least_cost(offers: impl Iterator<Item = (f64, f64)>, missing: f64) -> f64 {
    let mut offers: Vec<(f64, f64)> = offers.collect();
    offers.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    let cheapest = offers.iter().map(|offer| offer.0).reduce(f64::min).unwrap_or(0.0);
    taken(&offers, missing).map(|(cost, share)| cost * share).sum::<f64>().max(cheapest)
}

/// The costs of the first offers that cover `missing`, each with the share of it that is needed.
fn taken(offers: &[(f64, f64)], missing: f64) -> impl Iterator<Item = (f64, f64)> {
    offers.iter().scan(missing, |missing, &(cost, quantity)| {
        let share = (*missing / quantity).min(1.0);
        *missing -= quantity;
        (share > 0.0).then_some((cost, share))
    })
}
