//! A pool as one machine with heads and tails, on which Jackson's preemptive schedule is optimal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::pool::Pool;
use crate::problem::{OperationId, Problem};

/// The operations as they end in the schedule that always works on the released operation of the least
/// `rank`, each with the pool's output that it waits for.
pub fn jackson(problem: &Problem<'_>, pool: &Pool<'_>, rank: impl Fn(OperationId) -> f64) -> Vec<(OperationId, f64)> {
    let mut jobs = pool.needs.clone();
    jobs.sort_by(|a, b| rank(a.0).total_cmp(&rank(b.0)));
    let mut arrivals: Vec<(f64, usize)> = jobs
        .iter()
        .enumerate()
        .map(|(job, &(operation, _))| (pool.output_by(problem.operations[operation].head), job))
        .collect();
    arrivals.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut waiting, mut ends, mut now) = (BinaryHeap::new(), Vec::new(), 0.0_f64);
    for (position, &(arrival, job)) in arrivals.iter().enumerate() {
        now = now.max(arrival);
        waiting.push(Reverse(job));
        let next_arrival = arrivals.get(position + 1).map_or(f64::INFINITY, |next| next.0);
        while let Some(&Reverse(job)) = waiting.peek() {
            let (operation, rest) = &mut jobs[job];
            // An operation that is all but done must not wait for those that arrive.
            if now + *rest > next_arrival * (1.0 + 1e-12) + 1e-8 * *rest {
                *rest -= (next_arrival - now).max(0.0);
                now = now.max(next_arrival);
                break;
            }
            now = next_arrival.min(now + *rest);
            ends.push((*operation, now - pool.credit));
            waiting.pop();
        }
    }
    ends
}

/// `known` is a true bound on the makespan, and the result is no less.
pub fn makespan(problem: &Problem<'_>, pool: &Pool<'_>, known: f64) -> f64 {
    let ends = jackson(problem, pool, |operation| -problem.operations[operation].tail);
    // From the last, as that leaves the fewest to raise the bound.
    ends.into_iter().rev().fold(known, |bound, (operation, output)| {
        let tail = problem.operations[operation].tail;
        if bound.is_finite() && pool.output_by(bound - tail) < output {
            bound.max(pool.time_of(output, bound - tail) + tail)
        } else {
            bound
        }
    })
}
