//! Why a plant has no schedule.

mod alone;
mod overload;
mod sequences;

pub use alone::idle_parts;

use crate::Error;
use crate::analysis::conflicts::Conflicts;
use crate::analysis::heads::least_length;
use crate::limit::Limit;
use crate::plant::{OrderId, Plant};
use crate::wording::{count, some_of};

const MOST_REASONS: usize = 20;
const MOST_NAMED: usize = 8;
const USE_DUE: &str = "an order with `due` in place of `deadline` may be late, so that there still is a plan";

/// One sentence on orders that cannot be made.
struct Reason {
    text: String,
    is_deadline: bool,
}

/// Fails if the plant is infeasible for a reason that takes a moment to find. Passing proves nothing.
/// A reason holds for every schedule that the plant allows, whatever the limit on runs.
pub fn check(plant: &Plant, conflicts: &Conflicts<'_>, limit: Limit<'_>) -> Result<(), Error> {
    fail_for(reasons(plant, conflicts, sequences::Effort::BRIEF, limit))
}

/// Like [`check`], but looks for some seconds. It is for a plant for which no schedule was found.
pub fn check_thoroughly(plant: &Plant, conflicts: &Conflicts<'_>, limit: Limit<'_>) -> Result<(), Error> {
    fail_for(reasons(plant, conflicts, sequences::Effort::THOROUGH, limit))
}

fn reasons(plant: &Plant, conflicts: &Conflicts<'_>, effort: sequences::Effort, limit: Limit<'_>) -> Vec<Reason> {
    let alone = alone::reasons(conflicts);
    if !alone.is_empty() {
        return alone;
    }
    let has_deadlines = plant.orders_to_make().any(|order| conflicts.latest_end[order].is_finite());
    let overload = has_deadlines.then(|| overload::reason(conflicts, limit)).flatten();
    overload.or_else(|| sequences::reason(conflicts, effort, limit)).into_iter().collect()
}

fn fail_for(reasons: Vec<Reason>) -> Result<(), Error> {
    if reasons.is_empty() {
        return Ok(());
    }
    let (left_out, is_deadline) =
        (reasons.len().saturating_sub(MOST_REASONS), reasons.iter().any(|reason| reason.is_deadline));
    let mut violations: Vec<String> = reasons.into_iter().take(MOST_REASONS).map(|reason| reason.text).collect();
    violations.extend((left_out > 0).then(|| format!("and {}", count(left_out, "more such reason"))));
    violations.extend(is_deadline.then(|| USE_DUE.into()));
    Err(Error::Invalid { summary: "the plant is infeasible, so no schedule exists".into(), violations })
}

/// `deadline`, with more than the verifier lets pass in a volume and a time together. `start` is when work begins.
fn with_grace(deadline: f64, start: f64) -> f64 {
    deadline + 4e-9 * (deadline - start).abs() + 1e-13 * deadline.abs()
}

fn names(plant: &Plant, orders: &[OrderId]) -> String {
    let mut orders = orders.to_vec();
    orders.sort();
    orders.dedup();
    some_of(orders.iter().map(|&order| plant.orders[order].name.to_string()), MOST_NAMED)
}

/// The later orders whose deadlines make any of `orders` end before its own, as the end of a sentence.
fn for_later_deadlines(conflicts: &Conflicts<'_>, orders: &[OrderId]) -> String {
    let plant = conflicts.plant;
    let is_pressed = |order: OrderId| conflicts.latest_end[order] < plant.rules.window[order].deadline;
    let mut pressing: Vec<OrderId> = plant.orders.indices().collect();
    for later in plant.orders_by_precedence().into_iter().rev().filter(|&order| plant.orders[order].volume > 0.0) {
        let after = &plant.rules.after[later];
        let latest_start = conflicts.latest_end[later] - (after.wait + least_length(plant, later));
        for &earlier in after.orders.iter().filter(|&&earlier| is_pressed(earlier)) {
            if latest_start <= conflicts.latest_end[earlier] {
                pressing[earlier.index()] = pressing[later.index()];
            }
        }
    }
    let later: Vec<OrderId> =
        orders.iter().filter(|&&order| is_pressed(order)).map(|order| pressing[order.index()]).collect();
    if later.is_empty() { String::new() } else { format!(", in time for the deadline of {}", names(plant, &later)) }
}
