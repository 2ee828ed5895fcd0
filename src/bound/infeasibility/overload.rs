//! Orders whose work does not fit before their deadlines, however it is divided.

use index_vec::{IndexVec, index_vec};

use super::{Reason, for_later_deadlines, names, with_grace};
use crate::analysis::conflicts::Conflicts;
use crate::bound::pool::{self, Pool};
use crate::bound::resource::{self, Resource};
use crate::bound::{QUICK_EFFORT, loads, one_machine};
use crate::limit::Limit;
use crate::plant::{OrderId, ProductId};

/// Each costs a weighing of the loads, so only so many deadlines are tried.
const MOST_DEADLINES: usize = 8;
/// Loads are weighed only in plants with no more setups than this.
const MOST_SETUPS: usize = 200_000;

struct Overload {
    orders: Vec<OrderId>,
    /// Set where the orders would fit if they could start earlier.
    start: Option<f64>,
    finish: f64,
}

pub(super) fn reason(conflicts: &Conflicts<'_>, limit: Limit<'_>) -> Option<Reason> {
    let plant = conflicts.plant;
    let (opening, _) = plant.openings();
    let pools = pool::all(conflicts);
    let in_pools =
        pools.iter().take_while(|_| !limit.is_reached()).filter_map(|pool| in_pool(conflicts, pool, opening));
    let Overload { orders, start, finish } =
        in_pools.min_by_key(|overload| overload.orders.len()).or_else(|| in_loads(conflicts, opening, limit))?;
    let deadline = orders.iter().map(|&order| conflicts.latest_end[order]).fold(f64::NEG_INFINITY, f64::max);
    let (deadline, finish) = plant.distinct_moments(deadline, finish);
    let later = for_later_deadlines(conflicts, &orders);
    let start = start.map_or(String::new(), |start| format!(" and cannot start before {}", plant.moment_text(start)));
    let claim = match (orders.len(), later.is_empty()) {
        (1, true) => format!("the deadline is {deadline}, but the fastest way to make it"),
        (1, false) => format!("it must end by {deadline}{later}, but it"),
        (_, true) => format!("all have a deadline of {deadline} or earlier{start}, but together they"),
        (_, false) => format!(
            "all must end by {deadline}{later}{}{start}, but together they",
            if start.is_empty() { "" } else { "," }
        ),
    };
    Some(Reason {
        text: format!("{}: {claim} cannot finish before {finish}", names(plant, &orders)),
        is_deadline: true,
    })
}

/// Taking the earliest deadline first meets all deadlines if any preemptive schedule does.
fn in_pool(conflicts: &Conflicts<'_>, pool: &Pool<'_>, opening: f64) -> Option<Overload> {
    let output_by = |deadline: f64| pool.output_by(with_grace(deadline, opening));
    let is_late = |&(order, output): &(OrderId, f64)| {
        conflicts.latest_end[order].is_finite() && output > output_by(conflicts.latest_end[order])
    };
    let (late, _) =
        one_machine::jackson(conflicts, pool, |order| conflicts.latest_end[order]).into_iter().find(is_late)?;
    let deadline = conflicts.latest_end[late];
    let mut needs: Vec<(OrderId, f64)> =
        pool.needs.iter().copied().filter(|&(order, _)| conflicts.latest_end[order] <= deadline).collect();
    needs.sort_by(|a, b| conflicts.head[b.0].total_cmp(&conflicts.head[a.0]));
    let room_from = |start: f64| (output_by(deadline) - pool.output_by(start) + pool.credit) * (1.0 + 1e-9);
    // The shortest span that is overloaded, and then the fewest orders that overload it.
    let first =
        running_totals(&needs).zip(&needs).position(|(total, need)| total > room_from(conflicts.head[need.0]))?;
    let start = conflicts.head[needs[first].0];
    needs.retain(|&(order, _)| conflicts.head[order] >= start);
    needs.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (last, total) = running_totals(&needs).enumerate().find(|&(_, total)| total > room_from(start))?;
    Some(Overload {
        orders: needs[..=last].iter().map(|&(order, _)| order).collect(),
        start: (start > opening).then_some(start),
        finish: pool.time_of(pool.output_by(start) + total - pool.credit, with_grace(deadline, opening)),
    })
}

fn running_totals(needs: &[(OrderId, f64)]) -> impl Iterator<Item = f64> {
    needs.iter().scan(0.0, |total, (_, need)| {
        *total += need;
        Some(*total)
    })
}

/// Loads also know of cliques, and of how unequal the machines are.
fn in_loads(conflicts: &Conflicts<'_>, opening: f64, limit: Limit<'_>) -> Option<Overload> {
    /// Each order that is tried without costs a weighing.
    const MOST_TO_LEAVE_OUT: usize = 16;
    let plant = conflicts.plant;
    if plant.machines.iter().map(|machine| (machine.techs.len() + 10).pow(2)).sum::<usize>() > MOST_SETUPS {
        return None;
    }
    let resources: Vec<Resource<'_>> =
        resource::all(conflicts, QUICK_EFFORT / 10).into_iter().map(Resource::without_tail).collect();
    let overload = |orders: Vec<OrderId>| {
        let deadline = orders.iter().map(|&order| conflicts.latest_end[order]).reduce(f64::max)?;
        let mut shares: IndexVec<ProductId, f64> = index_vec![0.0; plant.products.len()];
        for order in orders.iter().map(|&order| &plant.orders[order]) {
            shares[order.product] += order.volume / plant.products[order.product].volume;
        }
        let finish = loads::finish(conflicts, &resources, &shares, deadline, limit);
        (finish > with_grace(deadline, opening) && finish.is_finite()).then_some(Overload {
            orders,
            start: None,
            finish,
        })
    };
    let due_by =
        |deadline: f64| plant.orders_to_make().filter(|&order| conflicts.latest_end[order] <= deadline).collect();
    let mut found = deadlines_to_try(conflicts).into_iter().find_map(|deadline| overload(due_by(deadline)))?;
    for order in found.orders.clone().into_iter().take(MOST_TO_LEAVE_OUT) {
        found = overload(found.orders.iter().copied().filter(|&other| other != order).collect()).unwrap_or(found);
    }
    Some(found)
}

fn deadlines_to_try(conflicts: &Conflicts<'_>) -> Vec<f64> {
    let all = conflicts.plant.orders_to_make().map(|order| conflicts.latest_end[order]);
    let mut deadlines: Vec<f64> = all.filter(|deadline| deadline.is_finite()).collect();
    deadlines.sort_by(f64::total_cmp);
    deadlines.dedup();
    deadlines.iter().copied().rev().step_by(deadlines.len().div_ceil(MOST_DEADLINES).max(1)).rev().collect()
}
