//! From a solver's rounded numbers to an exact schedule.

use std::cmp::Ordering;

use index_vec::{IndexVec, index_vec};

use super::settle::settle;
use super::{Lot, Run, Schedule, SetupStart, Tolerance, lengths, timing};
use crate::problem::{OperationId, Precision, Problem};

/// The shares of the slack by which a lot may be too long. Rounding takes a small one, and a
/// solver's integer tolerance up to all of it.
const EXCESS_SHARES: [f64; 4] = [1e-6, 1e-3, 3e-2, 0.5];

/// Keeps the lots and their sequence, corrects their work and recomputes the starts.
///
/// `starts` are the solver's, where it gave one, and `setups` its starts of the setups with a crew. `slack` is the time that rounding and tolerances
/// can explain. Anything worse is a violation.
pub fn repair(
    problem: &Problem<'_>,
    mut lots: Vec<Lot>,
    starts: &[Option<f64>],
    setups: &[SetupStart],
    slack: f64,
) -> Result<Schedule, Vec<String>> {
    add_vanished_lots(problem, &mut lots, slack);
    // With a lot added, the starts no longer line up.
    let starts = if starts.len() == lots.len() { starts } else { &[] };
    let given = as_given(problem, &lots, starts, slack);
    let violations = Schedule::violations_in_order(problem.plant(), &given, Tolerance::new(slack, 1.0));
    if !violations.is_empty() {
        return Err(violations);
    }
    if !problem.is_timed_by_sequences() {
        return settle(problem, &lots, &given, setups, slack, &EXCESS_SHARES.map(|share| share * slack));
    }
    lengths::fit_volumes(problem, &mut lots);
    let optimised = trials(problem, &lots, slack)
        .into_iter()
        .filter_map(|(lots, cut)| lengths::optimise(problem, &lots, slack + cut, None));
    let mut best = Schedule::from_lots(problem, lots);
    for schedule in optimised.filter_map(|lots| Schedule::from_lots(problem, lots).ok()) {
        if best.as_ref().map_or(true, |best| is_better(&problem.precision, &schedule, best)) {
            best = Ok(schedule);
        }
    }
    best
}

/// A lot that is a hair too long runs on past a stop. Cut short, it shows the LP the stretch that was meant.
/// These are the lots as they are, and with each cut that brings a run back over a stop.
fn trials(problem: &Problem<'_>, lots: &[Lot], slack: f64) -> Vec<(Vec<Lot>, f64)> {
    let crosses_a_stop = |early: &Run, late: &Run| {
        let has_stop = |from, to| !problem.techs[early.tech].calendar.stops_between(from, to).is_empty();
        early.end.is_finite()
            && (late.end.is_infinite() || has_stop(early.start, late.start) || has_stop(early.end, late.end))
    };
    let mut trials = vec![(lots.to_vec(), 0.0)];
    let mut tried = timing::earliest(problem, lots);
    for cut in EXCESS_SHARES.map(|share| share * slack) {
        let shorter = cut_short(problem, lots, cut);
        let runs = timing::earliest(problem, &shorter);
        if runs.iter().zip(&tried).any(|(early, late)| crosses_a_stop(early, late)) {
            trials.push((shorter, cut));
            tried = runs;
        }
    }
    trials
}

/// Among ties the exact value wins, so that a report shows 15.5 and not 15.5000000001.
fn is_better(precision: &Precision, new: &Schedule, old: &Schedule) -> bool {
    let first = precision.objective();
    match new.compare(old, precision) {
        Ordering::Less => true,
        Ordering::Equal => {
            new.figures()[first] < old.figures()[first] - precision.margin(first, old.figures()[first], 1e-12)
        }
        Ordering::Greater => false,
    }
}

fn lot_counts(problem: &Problem<'_>, lots: &[Lot]) -> IndexVec<OperationId, usize> {
    let mut counts: IndexVec<OperationId, usize> = index_vec![0; problem.operations.len()];
    lots.iter().for_each(|lot| counts[lot.operation] += 1);
    counts
}

/// An operation with one lot has its exact work, and keeps it.
fn cut_short(problem: &Problem<'_>, lots: &[Lot], cut: f64) -> Vec<Lot> {
    let counts = lot_counts(problem, lots);
    let shorter =
        |&lot: &Lot| Lot { work: (lot.work - cut).max(problem.mode(lot.operation, lot.tech).min_work), ..lot };
    lots.iter().map(|lot| if counts[lot.operation] > 1 { shorter(lot) } else { *lot }).collect()
}

/// Adds a lot for each operation so brief that the solver's tolerance let it go without one.
fn add_vanished_lots(problem: &Problem<'_>, lots: &mut Vec<Lot>, slack: f64) {
    let counts = lot_counts(problem, lots);
    for &id in problem.by_precedence.iter().filter(|&&id| counts[id] == 0 && problem.operations[id].is_needed) {
        let operation = &problem.operations[id];
        let choices =
            operation.modes.iter().map(|mode| Lot { operation: id, tech: mode.tech, work: mode.whole_work() });
        if let Some(quickest) = choices.min_by(|a, b| a.work.total_cmp(&b.work)).filter(|lot| lot.work <= slack) {
            let first_later = lots.iter().position(|lot| operation.successors.contains(&lot.operation));
            lots.insert(first_later.unwrap_or(lots.len()), quickest);
        }
    }
}

/// The solver's own times, and a time that clashes with nothing where it gave none.
fn as_given(problem: &Problem<'_>, lots: &[Lot], starts: &[Option<f64>], slack: f64) -> Vec<Run> {
    // Within the tolerance, so that no rounding carries a run over a stop.
    let clear_of_stops = |&lot: &Lot| match problem.techs[lot.tech].calendar.has_stops() {
        true => Lot { work: lot.work - (slack / 2.0).min(lot.work.max(0.0)), ..lot },
        false => lot,
    };
    let lots: Vec<Lot> = lots.iter().map(clear_of_stops).collect();
    let mut runs = timing::earliest(problem, &lots);
    let mut latest_end: f64 = 0.0;
    for (position, (run, lot)) in runs.iter_mut().zip(&lots).enumerate() {
        let fallback = if run.start.is_finite() { run.start } else { latest_end + problem.longest_setup() };
        run.start = starts.get(position).copied().flatten().unwrap_or(fallback);
        let end = problem.techs[lot.tech].calendar.finish(run.start, lot.work);
        run.end = if problem.techs[lot.tech].may_pause && end.is_finite() { end } else { run.start + lot.work };
        latest_end = latest_end.max(run.end);
    }
    end_after_stops(problem, &lots, &mut runs, slack);
    runs
}

/// A run that all but ends as a stop begins may have left a trace of work for after it, to keep a longest wait.
fn end_after_stops(problem: &Problem<'_>, lots: &[Lot], runs: &mut [Run], slack: f64) {
    let positions = lengths::by_operation(problem, lots);
    for (id, operation) in problem.operations.iter_enumerated().filter(|(_, own)| own.within.is_finite()) {
        let Some(start) = positions[id].iter().map(|&at| runs[at].start).reduce(f64::min) else { continue };
        let is_in_time = |end: f64| start <= end + operation.within + slack;
        for earlier in operation.predecessors.iter().map(|&earlier| &positions[earlier]) {
            let later_end =
                |&at: &usize| (at, problem.techs[lots[at].tech].calendar.finish(runs[at].end, slack) - slack / 2.0);
            let fitting = earlier.iter().map(later_end).find(|&(_, end)| is_in_time(end) && end <= start + slack);
            if let Some((at, end)) = fitting.filter(|_| !earlier.iter().any(|&at| is_in_time(runs[at].end))) {
                runs[at].end = end;
            }
        }
    }
}
