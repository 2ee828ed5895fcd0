//! What each run and each order must satisfy, whatever the sequence.

use index_vec::IndexVec;

use super::Tolerance;
use crate::plant::{After, Interval, OrderId, Plant, TimeWindow, calendar};
use crate::schedule::Run;
use crate::wording::distinct_numbers;

/// The technology, and the order too where its product has several.
pub fn label(plant: &Plant, run: &Run) -> String {
    let tech = &plant.techs[run.tech].name;
    if plant.product_of(run.tech).orders.len() > 1 {
        format!("{} ({tech})", plant.orders[run.order].name)
    } else {
        tech.to_string()
    }
}

pub fn times(
    plant: &Plant,
    run: &Run,
    TimeWindow { release, deadline }: TimeWindow,
    tolerance: Tolerance,
) -> Vec<String> {
    let (tech, order) = (&plant.techs[run.tech].name, &plant.orders[run.order].name);
    let mut violations = Vec::new();
    if plant.techs[run.tech].product != plant.orders[run.order].product {
        violations.push(format!("{order}: {tech} makes another product, {}", plant.product_of(run.tech).name));
    }
    if tolerance.is_before(run.end, run.start) {
        let (end, start) = plant.distinct_moments(run.end, run.start);
        violations.push(format!("{} ends at {end}, before it starts at {start}", label(plant, run)));
    }
    let tolerance = tolerance.beside(run.length());
    if tolerance.is_before(run.start, release) {
        let (start, limit) = plant.distinct_moments(run.start, release);
        violations.push(if release > 0.0 {
            format!("{order}: {tech} starts at {start}, before the release at {limit}")
        } else {
            format!("{} starts at {start}, before time 0", label(plant, run))
        });
    }
    if tolerance.is_before(deadline, run.end) {
        let (end, limit) = plant.distinct_moments(run.end, deadline);
        violations.push(format!("{order}: {tech} ends at {end}, after the deadline at {limit}"));
    }
    violations
}

/// The time within the run in which any of its machines is stopped.
fn stopped(plant: &Plant, run: &Run) -> f64 {
    stops(plant, run).iter().map(|stop| stop.length()).sum()
}

fn stops(plant: &Plant, run: &Run) -> Vec<Interval> {
    let machines = plant.techs[run.tech].machines.iter();
    let stops = machines.flat_map(|&machine| plant.rules.calendar[machine].stops_between(run.start, run.end));
    calendar::union(stops.collect())
}

fn made(plant: &Plant, run: &Run) -> f64 {
    plant.techs[run.tech].rate * (run.length() - stopped(plant, run)).max(0.0)
}

/// What the run makes while its times are rounded.
fn rounding(plant: &Plant, run: &Run) -> f64 {
    plant.techs[run.tech].rate * Tolerance::rounding(run.end)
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

pub fn minimum_run(plant: &Plant, run: &Run, minimum: f64, tolerance: Tolerance) -> Option<String> {
    let rate = plant.techs[run.tech].rate;
    (minimum > 0.0 && tolerance.is_short(made(plant, run) + rounding(plant, run), minimum, rate)).then(|| {
        let (made, minimum) = distinct_numbers(made(plant, run), minimum);
        let (name, start) = (label(plant, run), plant.moment_text(run.start));
        format!("{name}: the run at {start} makes {made}, below the minimum of {minimum}")
    })
}

pub fn volume(plant: &Plant, id: OrderId, runs: &[Run], tolerance: Tolerance) -> Option<String> {
    let order = &plant.orders[id];
    let sum = |figure: &dyn Fn(&Run) -> f64| runs.iter().map(figure).sum::<f64>();
    let (total, rates) = (sum(&|run| made(plant, run)), sum(&|run| plant.techs[run.tech].rate));
    tolerance.is_short(total + sum(&|run| rounding(plant, run)), order.volume, rates).then(|| {
        let (total, required) = distinct_numbers(total, order.volume);
        let pauses = sum(&|run| stopped(plant, run));
        let cause =
            if pauses > 0.0 { format!(", as they pause for {}", plant.time_text(pauses)) } else { String::new() };
        format!("{}: the runs make {total}, short of the required volume of {required}{cause}", order.name)
    })
}

pub fn one_technology(plant: &Plant, order: OrderId, runs: &[Run]) -> Option<String> {
    let used = plant.techs_of(order).iter().filter(|&&tech| runs.iter().any(|run| run.tech == tech));
    let names: Vec<&_> = used.map(|&tech| &plant.techs[tech].name).collect();
    (names.len() > 1).then(|| {
        let names: Vec<String> = names.iter().map(ToString::to_string).collect();
        format!("{}: `split no` allows one technology, but {} run", plant.orders[order].name, names.join(" and "))
    })
}

pub fn one_run_each(plant: &Plant, order: OrderId, runs: &[Run]) -> Vec<String> {
    let repeated = plant.techs_of(order).iter().filter_map(|&tech| {
        let own: Vec<&Run> = runs.iter().filter(|run| run.tech == tech).collect();
        (own.len() > 1).then(|| {
            let starts: Vec<String> = own.iter().map(|run| plant.moment_text(run.start)).collect();
            let (name, times) = (label(plant, own[0]), own.len());
            format!("{name} runs {times} times (at {}), but the plant is not preemptive", starts.join(", "))
        })
    });
    repeated.collect()
}

pub fn precedence(
    plant: &Plant,
    order: OrderId,
    After { orders, wait }: &After,
    runs_of: &IndexVec<OrderId, Vec<Run>>,
    tolerance: Tolerance,
) -> Vec<String> {
    let start = runs_of[order].iter().map(|run| run.start).fold(f64::INFINITY, f64::min);
    let beside_runs =
        |tolerance, order: OrderId| runs_of[order].iter().map(Run::length).fold(tolerance, Tolerance::beside);
    let tolerance = beside_runs(tolerance.beside(*wait), order);
    let early = orders.iter().filter_map(|&earlier| {
        let end = runs_of[earlier].iter().map(|run| run.end).reduce(f64::max)?;
        (start.is_finite() && beside_runs(tolerance, earlier).is_before(start, end + wait)).then(|| {
            let (start, limit) = plant.distinct_moments(start, end + wait);
            let (name, earlier) = (&plant.orders[order].name, &plant.orders[earlier].name);
            let what =
                if *wait > 0.0 { format!("the wait of {} after it", plant.time_text(*wait)) } else { "which".into() };
            let joint = if *wait > 0.0 { "and " } else { "" };
            format!("{name} starts at {start}, but comes after {earlier}, {joint}{what} ends at {limit}")
        })
    });
    early.collect()
}
