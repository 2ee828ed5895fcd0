//! Orders whose work does not fit before their deadlines, however it is divided.

use super::{Reason, for_later_deadlines, names, with_grace};
use crate::analysis::conflicts::Conflicts;
use crate::bound::clique::{self, Clique};
use crate::bound::demand::Demand;
use crate::bound::pool::{self, Pool};
use crate::bound::{QUICK_EFFORT, loads, one_machine};
use crate::limit::Limit;
use crate::problem::{OperationId, Problem};

/// Each costs a weighing of the loads, so only so many deadlines are tried.
const MOST_DEADLINES: usize = 8;
/// Loads are weighed only in plants with no more setups than this.
const MOST_SETUPS: usize = 200_000;

struct Overload {
    orders: Vec<OperationId>,
    /// Set where the orders would fit if they could start earlier.
    start: Option<f64>,
    finish: f64,
}

pub(super) fn reason(conflicts: &Conflicts<'_>, limit: Limit<'_>) -> Option<Reason> {
    let (plant, problem) = (conflicts.plant, &Problem::within(conflicts.plant, 1, limit));
    let (opening, _) = plant.openings();
    let pools = pool::all(problem);
    let in_pools = pools.iter().take_while(|_| !limit.is_reached()).filter_map(|pool| in_pool(problem, pool, opening));
    let Overload { orders, start, finish } =
        in_pools.min_by_key(|overload| overload.orders.len()).or_else(|| in_loads(problem, opening, limit))?;
    let deadline = orders.iter().map(|&order| problem.operations[order].latest_end).fold(f64::NEG_INFINITY, f64::max);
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
fn in_pool(problem: &Problem<'_>, pool: &Pool<'_>, opening: f64) -> Option<Overload> {
    let output_by = |deadline: f64| pool.output_by(with_grace(deadline, opening));
    let is_late = |&(order, output): &(OperationId, f64)| {
        problem.operations[order].latest_end.is_finite() && output > output_by(problem.operations[order].latest_end)
    };
    let (late, _) =
        one_machine::jackson(problem, pool, |order| problem.operations[order].latest_end).into_iter().find(is_late)?;
    let deadline = problem.operations[late].latest_end;
    let mut needs: Vec<(OperationId, f64)> =
        pool.needs.iter().copied().filter(|&(order, _)| problem.operations[order].latest_end <= deadline).collect();
    needs.sort_by(|a, b| problem.operations[b.0].head.total_cmp(&problem.operations[a.0].head));
    let room_from = |start: f64| (output_by(deadline) - pool.output_by(start) + pool.credit) * (1.0 + 1e-9);
    // The shortest span that is overloaded, and then the fewest orders that overload it.
    let first = running_totals(&needs)
        .zip(&needs)
        .position(|(total, need)| total > room_from(problem.operations[need.0].head))?;
    let start = problem.operations[needs[first].0].head;
    needs.retain(|&(order, _)| problem.operations[order].head >= start);
    needs.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (last, total) = running_totals(&needs).enumerate().find(|&(_, total)| total > room_from(start))?;
    Some(Overload {
        orders: needs[..=last].iter().map(|&(order, _)| order).collect(),
        start: (start > opening).then_some(start),
        finish: pool.time_of(pool.output_by(start) + total - pool.credit, with_grace(deadline, opening)),
    })
}

fn running_totals(needs: &[(OperationId, f64)]) -> impl Iterator<Item = f64> {
    needs.iter().scan(0.0, |total, (_, need)| {
        *total += need;
        Some(*total)
    })
}

/// Loads also know of cliques, and of how unequal the machines are.
fn in_loads(problem: &Problem<'_>, opening: f64, limit: Limit<'_>) -> Option<Overload> {
    /// Each order that is tried without costs a weighing.
    const MOST_TO_LEAVE_OUT: usize = 16;
    if problem.machines.iter().map(|machine| (machine.techs.len() + 10).pow(2)).sum::<usize>() > MOST_SETUPS {
        return None;
    }
    let cliques: Vec<Clique<'_>> =
        clique::all(problem, QUICK_EFFORT / 10).into_iter().map(Clique::without_tail).collect();
    let overload = |orders: Vec<OperationId>| {
        let deadline = orders.iter().map(|&order| problem.operations[order].latest_end).reduce(f64::max)?;
        let demand = Demand::of(problem, |operation| orders.binary_search(&operation).is_ok());
        let finish = loads::finish(problem, &cliques, &demand, deadline, limit);
        (finish > with_grace(deadline, opening) && finish.is_finite()).then_some(Overload {
            orders,
            start: None,
            finish,
        })
    };
    let due_by =
        |deadline: f64| problem.needed().filter(|&order| problem.operations[order].latest_end <= deadline).collect();
    let mut found = deadlines_to_try(problem).into_iter().find_map(|deadline| overload(due_by(deadline)))?;
    for order in found.orders.clone().into_iter().take(MOST_TO_LEAVE_OUT) {
        found = overload(found.orders.iter().copied().filter(|&other| other != order).collect()).unwrap_or(found);
    }
    Some(found)
}

fn deadlines_to_try(problem: &Problem<'_>) -> Vec<f64> {
    let all = problem.needed().map(|order| problem.operations[order].latest_end);
    let mut deadlines: Vec<f64> = all.filter(|deadline| deadline.is_finite()).collect();
    deadlines.sort_by(f64::total_cmp);
    deadlines.dedup();
    deadlines.iter().copied().rev().step_by(deadlines.len().div_ceil(MOST_DEADLINES).max(1)).rev().collect()
}
