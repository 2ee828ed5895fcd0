//! What a running plant's past asks of the runs.

use super::Tolerance;
use super::orders::label;
use crate::plant::{OrderId, Plant, StepId};
use crate::schedule::Run;

/// `runs` are those of the order at the step.
pub fn stage(plant: &Plant, (order, step): (OrderId, StepId), runs: &[Run], tolerance: Tolerance) -> Option<String> {
    let (stage, start) = (plant.stage(order, step), runs.iter().map(|run| run.start).reduce(f64::min)?);
    let (name, now) = (plant.operation_name(order, step), plant.past()?.now);
    if plant.is_finished(order, step) {
        Some(format!("{name} is done already, but has a run at {}", plant.moment_text(start)))
    } else if tolerance.is_before(start, stage.ready) && stage.ready > plant.rules.window[order].release {
        let (start, ready) = plant.distinct_moments(start, stage.ready);
        let cause = if now == Some(stage.ready) { "now is" } else { "what comes before it holds it until" };
        Some(format!("{name} starts at {start}, but {cause} {ready}"))
    } else {
        tolerance.is_before(stage.latest_start + tolerance.time, start).then(|| {
            let (start, limit) = plant.distinct_moments(start, stage.latest_start);
            format!("{name} starts at {start}, but by its `within` it must by {limit}")
        })
    }
}

/// Each fixed run is there, and no other comes before it on its machines.
pub fn fixed_runs(plant: &Plant, runs: &[Run], tolerance: Tolerance) -> Vec<String> {
    let (mut others, mut violations) = (runs.to_vec(), Vec::new());
    let is_at = |a: f64, b: f64| !tolerance.is_before(a, b) && !tolerance.is_before(b, a);
    let fixed: Vec<Run> = plant.fixed_runs().iter().filter(|_| !plant.is_rest()).map(Run::of_fixed).collect();
    for own in &fixed {
        match others.iter().position(|run| {
            (run.order, run.tech) == (own.order, own.tech) && is_at(run.start, own.start) && is_at(run.end, own.end)
        }) {
            Some(position) => _ = others.remove(position),
            None => {
                let (start, end) = plant.distinct_moments(own.start, own.end);
                violations
                    .push(format!("{} is fixed from {start} to {end}, but there is no such run", label(plant, own)));
            }
        }
    }
    for run in others.iter().filter(|_| !fixed.is_empty()) {
        let shares = |own: &Run| {
            plant.techs[own.tech].machines.iter().any(|machine| plant.techs[run.tech].machines.contains(machine))
        };
        if let Some(own) = fixed.iter().find(|own| tolerance.is_before(run.start, own.start) && shares(own)) {
            violations.push(format!("{} comes before {}, which is fixed", label(plant, run), label(plant, own)));
        }
    }
    violations
}
