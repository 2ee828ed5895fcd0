//! Lateness that no schedule avoids: that of each operation alone, and that of overloaded machines.

use std::collections::HashSet;

use super::pool::Pool;
use crate::limit::Limit;
use crate::plant::Due;
use crate::problem::{Operation, OperationId, Problem};

/// Operations times steps, for all pools together.
const MOST_WORK: usize = 5_000_000;
const MOST_STEPS: usize = 1000;

pub fn bound(problem: &Problem<'_>, pools: &[Pool<'_>], limit: Limit<'_>) -> f64 {
    let entries: usize = pools.iter().map(|pool| pool.needs.len() + 10).sum();
    let steps = (MOST_WORK / entries.max(1)).clamp(10, MOST_STEPS);
    let pools = pools.iter().take_while(|_| !limit.is_reached());
    let mut overloads: Vec<(f64, &Pool<'_>)> = pools.map(|pool| (overload(problem, pool, steps), pool)).collect();
    overloads.sort_by(|a, b| b.0.total_cmp(&a.0));
    // Overloads add up where they concern different operations.
    let mut counted = HashSet::new();
    let mut total = alone(problem);
    for (overload, pool) in overloads.into_iter().filter(|&(overload, _)| overload > 0.0) {
        let operations = pool
            .needs
            .iter()
            .map(|&(operation, _)| operation)
            .filter(|&operation| problem.operations[operation].due.is_some());
        if operations.clone().all(|operation| !counted.contains(&operation)) {
            counted.extend(operations);
            total += overload;
        }
    }
    total
}

pub fn at(operation: &Operation, finish: f64) -> f64 {
    operation.due.map_or(0.0, |due| due.lateness(finish))
}

/// If every operation finished as early as it can alone.
pub fn alone(problem: &Problem<'_>) -> f64 {
    let operations = problem.needed().map(|id| &problem.operations[id]);
    operations.map(|operation| at(operation, operation.earliest_finish)).sum::<f64>() + 0.0
}

/// From when the operation is later than [`alone`] counts, if that has any weight.
pub fn due_beyond_alone(problem: &Problem<'_>, id: OperationId) -> Option<Due> {
    let due = problem.operations[id].due.filter(|due| due.weight > 0.0)?;
    Some(Due { time: due.time.max(problem.operations[id].earliest_finish), ..due })
}

/// Lateness is the integral of the weight that is due and unfinished. At each time, that is at least
/// what is left when the pool's output so far goes to the operations with the most weight for their need.
fn overload(problem: &Problem<'_>, pool: &Pool<'_>, steps: usize) -> f64 {
    let beyond_alone = |&(id, need): &(OperationId, f64)| Some((due_beyond_alone(problem, id)?, need));
    let mut jobs: Vec<(Due, f64)> = pool.needs.iter().filter_map(beyond_alone).collect();
    jobs.sort_by(|a, b| (a.1 / a.0.weight).total_cmp(&(b.1 / b.0.weight)));
    let Some(first) = jobs.iter().map(|(due, _)| due.time).reduce(f64::min) else { return 0.0 };
    let opening =
        pool.needs.iter().map(|&(operation, _)| problem.operations[operation].head).fold(f64::INFINITY, f64::min);
    let unused = pool.output_by(opening) - pool.credit;
    let last = pool.time_of(unused + jobs.iter().map(|(_, need)| need).sum::<f64>(), first);
    let step = (last - first) / steps as f64;
    if !step.is_normal() {
        return 0.0;
    }
    let within = |from: f64| {
        let mut output = pool.output_by(from + step) - unused;
        let mut lateness = 0.0;
        for (due, need) in jobs.iter().filter(|(due, _)| due.time <= from) {
            output -= need;
            lateness += due.weight * (-output / need - 1e-9).clamp(0.0, 1.0) * step;
        }
        lateness
    };
    (0..steps).map(|index| within(first + index as f64 * step)).sum()
}
