//! From a solver's rounded numbers to an exact schedule.

use std::cmp::Ordering;

use index_vec::{IndexVec, index_vec};

use super::{Lot, Run, Schedule, Tolerance, lengths, timing};
use crate::plant::{OrderId, Plant};
use crate::problem::Precision;

/// The shares of the slack by which a lot may be too long. Rounding takes a small one, and a
/// solver's integer tolerance up to all of it.
const EXCESS_SHARES: [f64; 4] = [1e-6, 1e-3, 3e-2, 0.5];

/// Keeps the lots and their sequence, corrects their work and recomputes the starts.
///
/// `starts` are the solver's, where it gave one. `slack` is the time that rounding and tolerances
/// can explain. Anything worse is a violation.
pub fn repair(
    plant: &impl AsRef<Plant>,
    mut lots: Vec<Lot>,
    starts: &[Option<f64>],
    slack: f64,
) -> Result<Schedule, Vec<String>> {
    let plant = plant.as_ref();
    add_vanished_lots(plant, &mut lots, slack);
    // With a lot added, the starts no longer line up.
    let starts = if starts.len() == lots.len() { starts } else { &[] };
    let violations =
        Schedule::violations_in_order(plant, &as_given(plant, &lots, starts, slack), Tolerance::new(slack, 1.0));
    if !violations.is_empty() {
        return Err(violations);
    }
    lengths::fit_volumes(plant, &mut lots);
    let optimised = trials(plant, &lots, slack)
        .into_iter()
        .filter_map(|(lots, cut)| lengths::optimise(plant, &lots, slack + cut, None));
    let precision = Precision::new(plant);
    let mut best = Schedule::from_lots(plant, lots);
    for schedule in optimised.filter_map(|lots| Schedule::from_lots(plant, lots).ok()) {
        if best.as_ref().map_or(true, |best| is_better(&precision, &schedule, best)) {
            best = Ok(schedule);
        }
    }
    best
}

/// A lot that is a hair too long runs on past a stop. Cut short, it shows the LP the stretch that was meant.
/// These are the lots as they are, and with each cut that brings a run back over a stop.
fn trials(plant: &Plant, lots: &[Lot], slack: f64) -> Vec<(Vec<Lot>, f64)> {
    let crosses_a_stop = |early: &Run, late: &Run| {
        let has_stop = |from, to| !plant.calendar_of(early.tech).stops_between(from, to).is_empty();
        early.end.is_finite()
            && (late.end.is_infinite() || has_stop(early.start, late.start) || has_stop(early.end, late.end))
    };
    let mut trials = vec![(lots.to_vec(), 0.0)];
    let mut tried = timing::earliest(plant, lots);
    for cut in EXCESS_SHARES.map(|share| share * slack) {
        let shorter = cut_short(plant, lots, cut);
        let runs = timing::earliest(plant, &shorter);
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

fn lot_counts(plant: &Plant, lots: &[Lot]) -> IndexVec<OrderId, usize> {
    let mut counts: IndexVec<OrderId, usize> = index_vec![0; plant.orders.len()];
    lots.iter().for_each(|lot| counts[lot.operation] += 1);
    counts
}

/// An order with one lot has its exact work, and keeps it.
fn cut_short(plant: &Plant, lots: &[Lot], cut: f64) -> Vec<Lot> {
    let counts = lot_counts(plant, lots);
    let shorter = |&lot: &Lot| Lot { work: (lot.work - cut).max(plant.min_work(lot.tech)), ..lot };
    lots.iter().map(|lot| if counts[lot.operation] > 1 { shorter(lot) } else { *lot }).collect()
}

/// Adds a lot for each order so brief that the solver's tolerance let it go without one.
fn add_vanished_lots(plant: &Plant, lots: &mut Vec<Lot>, slack: f64) {
    let counts = lot_counts(plant, lots);
    for order in
        plant.orders_by_precedence().into_iter().filter(|&order| counts[order] == 0 && plant.orders[order].volume > 0.0)
    {
        let choices = plant.techs_of(order).iter().map(|&tech| Lot {
            operation: order,
            tech,
            work: plant.lot_work(order, tech, 1.0),
        });
        if let Some(quickest) = choices.min_by(|a, b| a.work.total_cmp(&b.work)).filter(|lot| lot.work <= slack) {
            let first_later = lots.iter().position(|lot| plant.rules.after[lot.operation].orders.contains(&order));
            lots.insert(first_later.unwrap_or(lots.len()), quickest);
        }
    }
}

/// The solver's own times, and a time that clashes with nothing where it gave none.
fn as_given(plant: &Plant, lots: &[Lot], starts: &[Option<f64>], slack: f64) -> Vec<Run> {
    // Within the tolerance, so that no rounding carries a run over a stop.
    let clear_of_stops = |&lot: &Lot| match plant.calendar_of(lot.tech).has_stops() {
        true => Lot { work: lot.work - (slack / 2.0).min(lot.work.max(0.0)), ..lot },
        false => lot,
    };
    let lots: Vec<Lot> = lots.iter().map(clear_of_stops).collect();
    let mut runs = timing::earliest(plant, &lots);
    let mut latest_end: f64 = 0.0;
    for (position, (run, lot)) in runs.iter_mut().zip(&lots).enumerate() {
        let fallback = if run.start.is_finite() { run.start } else { latest_end + plant.longest_setup() };
        run.start = starts.get(position).copied().flatten().unwrap_or(fallback);
        let end = plant.calendar_of(lot.tech).finish(run.start, lot.work);
        run.end = if plant.may_pause(lot.tech) && end.is_finite() { end } else { run.start + lot.work };
        latest_end = latest_end.max(run.end);
    }
    runs
}
