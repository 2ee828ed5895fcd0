//! Operations whose work does not fit before their deadlines, however it is divided.

use super::clique::{self, Clique};
use super::demand::Demand;
use super::pool::{self, Pool};
use super::{QUICK_EFFORT, loads, one_machine};
use crate::limit::Limit;
use crate::problem::{OperationId, Problem};

/// Each costs a weighing of the loads, so only so many deadlines are tried.
const MOST_DEADLINES: usize = 8;
/// Loads are weighed only in plants with no more setups than this.
const MOST_SETUPS: usize = 200_000;

pub struct Overload {
    pub operations: Vec<OperationId>,
    /// Set where the operations would fit if they could start earlier.
    pub start: Option<f64>,
    pub finish: f64,
}

pub fn find(problem: &Problem<'_>, limit: Limit<'_>) -> Option<Overload> {
    let pools = pool::all(problem);
    let in_pools = pools.iter().take_while(|_| !limit.is_reached()).filter_map(|pool| in_pool(problem, pool));
    in_pools.min_by_key(|overload| overload.operations.len()).or_else(|| in_loads(problem, limit))
}

/// Taking the earliest deadline first meets all deadlines if any preemptive schedule does.
fn in_pool(problem: &Problem<'_>, pool: &Pool<'_>) -> Option<Overload> {
    let output_by = |deadline: f64| pool.output_by(problem.precision.surely_missed_after(deadline));
    let is_late = |&(operation, output): &(OperationId, f64)| {
        problem.operations[operation].latest_end.is_finite()
            && output > output_by(problem.operations[operation].latest_end)
    };
    let (late, _) = one_machine::jackson(problem, pool, |operation| problem.operations[operation].latest_end)
        .into_iter()
        .find(is_late)?;
    let deadline = problem.operations[late].latest_end;
    let mut needs: Vec<(OperationId, f64)> = pool
        .needs
        .iter()
        .copied()
        .filter(|&(operation, _)| problem.operations[operation].latest_end <= deadline)
        .collect();
    needs.sort_by(|a, b| problem.operations[b.0].head.total_cmp(&problem.operations[a.0].head));
    let room_from = |start: f64| (output_by(deadline) - pool.output_by(start) + pool.credit) * (1.0 + 1e-9);
    // The shortest span that is overloaded, and then the fewest operations that overload it.
    let first = running_totals(&needs)
        .zip(&needs)
        .position(|(total, need)| total > room_from(problem.operations[need.0].head))?;
    let start = problem.operations[needs[first].0].head;
    needs.retain(|&(operation, _)| problem.operations[operation].head >= start);
    needs.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (last, total) = running_totals(&needs).enumerate().find(|&(_, total)| total > room_from(start))?;
    Some(Overload {
        operations: needs[..=last].iter().map(|&(operation, _)| operation).collect(),
        start: (start > problem.precision.first_opening).then_some(start),
        finish: pool
            .time_of(pool.output_by(start) + total - pool.credit, problem.precision.surely_missed_after(deadline)),
    })
}

fn running_totals(needs: &[(OperationId, f64)]) -> impl Iterator<Item = f64> {
    needs.iter().scan(0.0, |total, (_, need)| {
        *total += need;
        Some(*total)
    })
}

/// Loads also know of cliques, and of how unequal the machines are.
fn in_loads(problem: &Problem<'_>, limit: Limit<'_>) -> Option<Overload> {
    /// Each operation that is tried without costs a weighing.
    const MOST_TO_LEAVE_OUT: usize = 16;
    if problem.machines.iter().map(|machine| (machine.techs.len() + 10).pow(2)).sum::<usize>() > MOST_SETUPS {
        return None;
    }
    let cliques: Vec<Clique<'_>> =
        clique::all(problem, QUICK_EFFORT / 10).into_iter().map(Clique::without_tail).collect();
    let overload = |operations: Vec<OperationId>| {
        let deadline = operations.iter().map(|&operation| problem.operations[operation].latest_end).reduce(f64::max)?;
        let demand = Demand::of(problem, |operation| operations.binary_search(&operation).is_ok());
        let finish = loads::finish(problem, &cliques, &demand, deadline, limit);
        (finish > problem.precision.surely_missed_after(deadline) && finish.is_finite()).then_some(Overload {
            operations,
            start: None,
            finish,
        })
    };
    let due_by = |deadline: f64| {
        problem.needed().filter(|&operation| problem.operations[operation].latest_end <= deadline).collect()
    };
    let mut found = deadlines_to_try(problem).into_iter().find_map(|deadline| overload(due_by(deadline)))?;
    for operation in found.operations.clone().into_iter().take(MOST_TO_LEAVE_OUT) {
        found =
            overload(found.operations.iter().copied().filter(|&other| other != operation).collect()).unwrap_or(found);
    }
    Some(found)
}

fn deadlines_to_try(problem: &Problem<'_>) -> Vec<f64> {
    let all = problem.needed().map(|operation| problem.operations[operation].latest_end);
    let mut deadlines: Vec<f64> = all.filter(|deadline| deadline.is_finite()).collect();
    deadlines.sort_by(f64::total_cmp);
    deadlines.dedup();
    deadlines.iter().copied().rev().step_by(deadlines.len().div_ceil(MOST_DEADLINES).max(1)).rev().collect()
}
