//! What each run and each product must satisfy, whatever the order.

use super::Tolerance;
use crate::plant::{Plant, Product, TimeWindow};
use crate::schedule::Run;
use crate::wording::{distinct_numbers, number};

pub fn times(
    plant: &Plant,
    run: &Run,
    TimeWindow { release, deadline }: TimeWindow,
    tolerance: Tolerance,
) -> Vec<String> {
    let (tech, product) = (&plant.techs[run.tech].name, &plant.product_of(run.tech).name);
    let mut violations = Vec::new();
    if tolerance.is_before(run.end, run.start) {
        let (end, start) = distinct_numbers(run.end, run.start);
        violations.push(format!("{tech} ends at {end}, before it starts at {start}"));
    }
    if tolerance.is_before(run.start, release) {
        let (start, limit) = distinct_numbers(run.start, release);
        violations.push(if release > 0.0 {
            format!("{product}: {tech} starts at {start}, before the release at {limit}")
        } else {
            format!("{tech} starts at {start}, before time 0")
        });
    }
    if tolerance.is_before(deadline, run.end) {
        let (end, limit) = distinct_numbers(run.end, deadline);
        violations.push(format!("{product}: {tech} ends at {end}, after the deadline at {limit}"));
    }
    violations
}

fn made(plant: &Plant, run: &Run) -> f64 {
    plant.techs[run.tech].rate * run.length().max(0.0)
}

pub fn minimum_run(plant: &Plant, run: &Run, minimum: f64, tolerance: Tolerance) -> Option<String> {
    let tech = &plant.techs[run.tech];
    tolerance.is_short(made(plant, run), minimum, tech.rate).then(|| {
        let (made, minimum) = distinct_numbers(made(plant, run), minimum);
        format!("{}: the run at {} makes {made}, below the minimum of {minimum}", tech.name, number(run.start))
    })
}

pub fn volume(plant: &Plant, product: &Product, runs: &[Run], tolerance: Tolerance) -> Option<String> {
    let total: f64 = runs.iter().map(|run| made(plant, run)).sum();
    let rates: f64 = runs.iter().map(|run| plant.techs[run.tech].rate).sum();
    tolerance.is_short(total, product.volume, rates).then(|| {
        let (total, required) = distinct_numbers(total, product.volume);
        format!("{}: the runs make {total}, short of the required volume of {required}", product.name)
    })
}

pub fn one_technology(plant: &Plant, product: &Product, runs: &[Run]) -> Option<String> {
    let used = product.techs.iter().filter(|&&tech| runs.iter().any(|run| run.tech == tech));
    let names: Vec<String> = used.map(|&tech| plant.techs[tech].name.to_string()).collect();
    (names.len() > 1)
        .then(|| format!("{}: `split no` allows one technology, but {} run", product.name, names.join(" and ")))
}

pub fn one_run_each(plant: &Plant, product: &Product, runs: &[Run]) -> Vec<String> {
    let repeated = product.techs.iter().filter_map(|&tech| {
        let starts: Vec<String> = runs.iter().filter(|run| run.tech == tech).map(|run| number(run.start)).collect();
        (starts.len() > 1).then(|| {
            let (name, times) = (&plant.techs[tech].name, starts.len());
            format!("{name} runs {times} times (at {}), but the plant is not preemptive", starts.join(", "))
        })
    });
    repeated.collect()
}
