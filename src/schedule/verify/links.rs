//! What ties an order's runs to those before them: its steps, `after`, `wait`, `within` and `at`.

use index_vec::IndexVec;

use super::{Tolerance, volumes};
use crate::plant::{Lag, OperationId, OrderId, Plant, StepId};
use crate::schedule::Run;

/// The steps of orders that must end before `order` begins `step`.
pub fn predecessors(plant: &Plant, order: OrderId, step: StepId) -> impl Iterator<Item = (OrderId, StepId)> {
    let own = plant.steps[step].position.checked_sub(1).map(|position| (order, plant.steps_of(order)[position]));
    let others = if own.is_some() { &[] } else { &plant.rules.after[order].orders[..] };
    others.iter().map(|&earlier| (earlier, plant.last_step_of(earlier))).chain(own)
}

/// The same for a run, by their numbers.
pub fn awaited(plant: &Plant, run: &Run) -> impl Iterator<Item = OperationId> {
    predecessors(plant, run.order, plant.techs[run.tech].step).map(|(order, step)| plant.operation_at(order, step))
}

pub fn precedence(
    plant: &Plant,
    (order, step): (OrderId, StepId),
    runs_of: &IndexVec<OperationId, Vec<Run>>,
    tolerance: Tolerance,
) -> Vec<String> {
    let Lag { mut wait, mut within } = plant.steps[step].lag;
    if plant.steps[step].position == 0 {
        let lag = plant.rules.after[order].lag;
        (wait, within) = (wait.max(lag.wait), within.min(lag.within));
    }
    let runs = &runs_of[plant.operation_at(order, step)];
    let Some(start) = runs.iter().map(|run| run.start).reduce(f64::min) else { return Vec::new() };
    let beside_runs = |tolerance, runs: &[Run]| runs.iter().map(Run::length).fold(tolerance, Tolerance::beside);
    let broken = predecessors(plant, order, step).filter_map(|(earlier, earlier_step)| {
        let earlier_runs = &runs_of[plant.operation_at(earlier, earlier_step)];
        let end = earlier_runs.iter().map(|run| run.end).reduce(f64::max)?;
        let names = || (plant.operation_name(order, step), plant.operation_name(earlier, earlier_step));
        if beside_runs(beside_runs(tolerance.beside(wait), runs), earlier_runs).is_before(start, end + wait) {
            let ((name, earlier), (start, limit)) = (names(), plant.distinct_moments(start, end + wait));
            let what =
                if wait > 0.0 { format!("and the wait of {} after it", plant.time_text(wait)) } else { "which".into() };
            return Some(format!("{name} starts at {start}, but comes after {earlier}, {what} ends at {limit}"));
        }
        (within.is_finite() && !plant.stage(order, step).is_untied).then_some(())?;
        let (begun, done) = (first_work(plant, runs), volumes::done_at(plant, earlier_runs, tolerance));
        // Each of the two times may be off.
        tolerance.is_before(done + within + tolerance.time, begun).then(|| {
            let ((name, earlier), (begun, limit)) = (names(), plant.distinct_moments(begun, done + within));
            let (within, done) = (plant.time_text(within), plant.moment_text(done));
            format!(
                "{name} starts at {begun}, but must by {limit}: within {within} of {earlier}, which is done at {done}"
            )
        })
    });
    broken.collect()
}

/// `runs` are those of the order's first step.
pub fn fixed_start(plant: &Plant, order: OrderId, at: f64, runs: &[Run], tolerance: Tolerance) -> Option<String> {
    let start = runs.iter().map(|run| run.start).reduce(f64::min)?;
    let start = if tolerance.is_before(start, at) { start } else { first_work(plant, runs) };
    (tolerance.is_before(start, at) || tolerance.is_before(at, start)).then(|| {
        let (start, at) = plant.distinct_moments(start, at);
        format!("{} starts at {start}, but is fixed at {at}", plant.orders[order].name)
    })
}

/// A run that is said to start in a stop begins only after it.
fn first_work(plant: &Plant, runs: &[Run]) -> f64 {
    let begins = |run: &Run| {
        let first_stop = volumes::stops(plant, run).into_iter().next();
        first_stop.filter(|stop| stop.start <= run.start).map_or(run.start, |stop| stop.end)
    };
    runs.iter().map(begins).fold(f64::INFINITY, f64::min)
}
