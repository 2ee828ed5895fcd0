//! Why a plant has no schedule. Each check ignores the rules that it does not know, so it needs no feature to be absent.

mod alone;
mod sequences;

pub use alone::idle_parts;

use crate::Error;
use crate::bound::overload::{self, Overload};
use crate::limit::Limit;
use crate::problem::{Feature, OperationId, Problem};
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
pub fn check<'a>(problem: &'a Problem<'a>, limit: Limit<'_>) -> Result<(), Error> {
    fail_for(reasons(problem, sequences::Depth::BRIEF, limit))
}

/// Like [`check`], but looks for some seconds. It is for a plant for which no schedule was found.
pub fn check_thoroughly<'a>(problem: &'a Problem<'a>, limit: Limit<'_>) -> Result<(), Error> {
    fail_for(reasons(problem, sequences::Depth::THOROUGH, limit))
}

fn reasons<'a>(problem: &'a Problem<'a>, depth: sequences::Depth, limit: Limit<'_>) -> Vec<Reason> {
    let alone = alone::reasons(problem);
    if !alone.is_empty() {
        return alone;
    }
    let overload = problem.has(Feature::Deadlines).then(|| overload::find(problem, limit)).flatten();
    overload
        .map(|overload| overloaded(problem, overload))
        .or_else(|| sequences::reason(problem, depth, limit))
        .into_iter()
        .collect()
}

fn overloaded(problem: &Problem<'_>, Overload { operations, start, finish }: Overload) -> Reason {
    let plant = problem.plant();
    let deadline =
        operations.iter().map(|&operation| problem.operations[operation].latest_end).fold(f64::NEG_INFINITY, f64::max);
    let (deadline, finish) = plant.distinct_moments(deadline, finish);
    let later = for_later_deadlines(problem, &operations);
    let start = start.map_or(String::new(), |start| format!(" and cannot start before {}", plant.moment_text(start)));
    let claim = match (operations.len(), later.is_empty()) {
        (1, true) => format!("the deadline is {deadline}, but the fastest way to make it"),
        (1, false) => format!("it must end by {deadline}{later}, but it"),
        (_, true) => format!("all have a deadline of {deadline} or earlier{start}, but together they"),
        (_, false) => format!(
            "all must end by {deadline}{later}{}{start}, but together they",
            if start.is_empty() { "" } else { "," }
        ),
    };
    Reason {
        text: format!("{}: {claim} cannot finish before {finish}", names(problem, &operations)),
        is_deadline: true,
    }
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

fn names(problem: &Problem<'_>, operations: &[OperationId]) -> String {
    let mut operations = operations.to_vec();
    operations.sort();
    operations.dedup();
    some_of(operations.iter().map(|&operation| problem.name_of(operation)), MOST_NAMED)
}

/// The later operations whose deadlines make any of `operations` end before its own, as the end of a sentence.
fn for_later_deadlines(problem: &Problem<'_>, operations: &[OperationId]) -> String {
    let pressing = |&id: &OperationId| {
        let operation = &problem.operations[id];
        let presses = |&&later: &&OperationId| {
            let later = &problem.operations[later];
            later.is_needed && later.latest_end - (later.wait + later.least_length()) <= operation.latest_end
        };
        operation.successors.iter().filter(|_| operation.latest_end < operation.deadline).find(presses).copied()
    };
    let later: Vec<OperationId> =
        operations.iter().filter_map(|id| std::iter::successors(pressing(id), pressing).last()).collect();
    if later.is_empty() { String::new() } else { format!(", in time for the deadline of {}", names(problem, &later)) }
}
