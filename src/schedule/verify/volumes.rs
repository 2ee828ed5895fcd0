//! How long runs work, and whether that makes what is ordered.

use super::Tolerance;
use super::orders::label;
use crate::plant::{Interval, OrderId, Plant, StepId, calendar};
use crate::schedule::Run;
use crate::wording::distinct_numbers;

/// The times within the run at which any of its machines or resources is stopped.
pub fn stops(plant: &Plant, run: &Run) -> Vec<Interval> {
    let tech = &plant.techs[run.tech];
    let machines = tech.machines.iter().map(|&machine| &plant.rules.calendar[machine]);
    let resources = tech.needs.iter().map(|need| &plant.resources[need.resource].calendar);
    calendar::union(machines.chain(resources).flat_map(|own| own.stops_between(run.start, run.end)).collect())
}

fn stopped(plant: &Plant, run: &Run) -> f64 {
    stops(plant, run).iter().map(|stop| stop.length()).sum()
}

fn worked(plant: &Plant, run: &Run) -> f64 {
    (run.length() - stopped(plant, run)).max(0.0)
}

fn as_they_pause(plant: &Plant, runs: &[Run], verb: &str) -> String {
    let pauses: f64 = runs.iter().map(|run| stopped(plant, run)).sum();
    if pauses > 0.0 { format!(", as {verb} for {}", plant.time_text(pauses)) } else { String::new() }
}

pub fn no_pause(plant: &Plant, run: &Run, tolerance: Tolerance) -> Option<String> {
    let spanned = stops(plant, run).into_iter().filter(|stop| run.start < stop.start && stop.end < run.end);
    let tolerance = spanned.fold(tolerance, |tolerance, stop| tolerance.beside(stop.length() / 2.0));
    (stopped(plant, run) > 2.0 * tolerance.at(run.end)).then(|| {
        let (name, start) = (label(plant, run), plant.moment_text(run.start));
        let pause = plant.time_text(stopped(plant, run));
        format!("{name}: the run at {start} spans stops of {pause}, which `pause no` forbids")
    })
}

/// The least that the run must work, whatever other runs there are.
fn least_work(plant: &Plant, run: &Run) -> f64 {
    if let Some(work) = plant.least_work_under_way(run.order, run.tech) {
        return work;
    }
    let (tech, minimum) = (&plant.techs[run.tech], plant.rules.min_volume[run.tech]);
    tech.pace.work(if tech.pace.rate().is_some() {
        minimum
    } else {
        minimum.max(plant.volume_at(run.order, tech.step))
    })
}

pub fn long_enough(plant: &Plant, run: &Run, tolerance: Tolerance) -> Option<String> {
    let least = least_work(plant, run);
    let worked = (least > 0.0)
        .then(|| worked(plant, run))
        .filter(|&worked| tolerance.is_short(worked + Tolerance::rounding(run.end), least, 1.0))?;
    let (name, start) = (label(plant, run), plant.moment_text(run.start));
    Some(if let Some(rate) = plant.techs[run.tech].pace.rate() {
        let (made, minimum) = distinct_numbers(rate * worked, plant.rules.min_volume[run.tech]);
        format!("{name}: the run at {start} makes {made}, below the minimum of {minimum}")
    } else {
        let ((worked, least), cause) = (distinct_numbers(worked, least), as_they_pause(plant, &[*run], "it pauses"));
        format!("{name}: the run at {start} works for {worked}, short of the {least} that it takes{cause}")
    })
}

/// A run with a fixed time makes the whole volume, and `long_enough` checks its length.
fn made(plant: &Plant, run: &Run) -> f64 {
    let tech = &plant.techs[run.tech];
    tech.pace.rate().map_or(plant.volume_at(run.order, tech.step), |rate| rate * worked(plant, run))
}

pub fn volume(plant: &Plant, (order, step): (OrderId, StepId), runs: &[Run], tolerance: Tolerance) -> Option<String> {
    let rate = |run: &Run| plant.techs[run.tech].pace.rate().unwrap_or(0.0);
    let total: f64 = runs.iter().map(|run| made(plant, run)).sum();
    let rounding: f64 = runs.iter().map(|run| rate(run) * Tolerance::rounding(run.end)).sum();
    tolerance.is_short(total + rounding, plant.volume_at(order, step), runs.iter().map(rate).sum()).then(|| {
        let (total, required) = distinct_numbers(total, plant.volume_at(order, step));
        let (name, cause) = (plant.operation_name(order, step), as_they_pause(plant, runs, "they pause"));
        let hint = if runs.is_empty() { "; if it has been made already, say so with `done`" } else { "" };
        format!("{name}: the runs make {total}, short of the required volume of {required}{cause}{hint}")
    })
}

/// When the runs of one order and step have done what they must. To stay on longer keeps nothing fresh.
pub fn done_at(plant: &Plant, runs: &[Run], tolerance: Tolerance) -> f64 {
    let total: f64 = runs.iter().map(|run| made(plant, run)).sum();
    let done_at = |run: &Run| {
        let tech = &plant.techs[run.tech];
        let surplus = total - plant.volume_at(run.order, tech.step);
        let needed = tech.pace.rate().map_or(0.0, |rate| worked(plant, run) - surplus / rate);
        // Work that may have been rounded away could have been left for after a stop.
        let mut end = run.start + needed.max(least_work(plant, run));
        for stop in stops(plant, run) {
            end += if tolerance.is_before(end + tolerance.time, stop.start) { 0.0 } else { stop.length() };
        }
        end.min(run.end)
    };
    runs.iter().map(done_at).fold(f64::MIN, f64::max)
}
