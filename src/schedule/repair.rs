//! From a solver's rounded numbers to an exact schedule.

use super::{Lot, Run, Schedule, Tolerance, lengths, timing};
use crate::plant::Plant;

/// A run as a solver gave it, in the solver's order.
#[derive(Debug, Clone, Copy)]
pub struct RoughRun {
    pub step: Lot,
    pub start: Option<f64>,
}

/// Keeps the runs and their order, corrects the lengths and recomputes the starts.
///
/// `slack` is the time that rounding and tolerances can explain. Anything worse is a violation.
pub fn repair(plant: &Plant, rough: &[RoughRun], slack: f64) -> Result<Schedule, Vec<String>> {
    let mut steps: Vec<Lot> = rough.iter().map(|run| run.step).collect();
    steps.extend(vanished_runs(plant, &steps, slack));
    let tolerance = Tolerance::new(slack, 1.0);
    let violations = Schedule::violations_in_order(plant, &as_given(plant, rough, &steps), tolerance);
    if !violations.is_empty() {
        return Err(violations);
    }
    lengths::fit_volumes(plant, &mut steps);
    let optimised =
        lengths::optimise(plant, &steps, slack, None).and_then(|steps| Schedule::from_lots(plant, steps).ok());
    match (Schedule::from_lots(plant, steps), optimised) {
        (Ok(scaled), Some(optimised)) if optimised.makespan() < scaled.makespan() * (1.0 - 1e-12) => Ok(optimised),
        (Err(_), Some(optimised)) => Ok(optimised),
        (scaled, _) => scaled,
    }
}

/// A run for each product so brief that the solver's tolerance let it go without one.
fn vanished_runs(plant: &Plant, steps: &[Lot], slack: f64) -> Vec<Lot> {
    let mut is_made = vec![false; plant.products.len()];
    steps.iter().for_each(|step| is_made[plant.techs[step.tech].product.index()] = true);
    let quickest = plant.demanded().filter(|(id, _)| !is_made[id.index()]).filter_map(|(_, product)| {
        let steps = product.techs.iter().map(|&tech| plant.legacy_lot(tech, plant.run_length(tech, 1.0)));
        steps.min_by(|a, b| a.work.total_cmp(&b.work))
    });
    quickest.filter(|step| step.work <= slack).collect()
}

/// The solver's own times, and a time that clashes with nothing where it gave none.
fn as_given(plant: &Plant, rough: &[RoughRun], steps: &[Lot]) -> Vec<Run> {
    let mut runs = timing::earliest(plant, steps);
    let mut latest_end: f64 = 0.0;
    for (position, (run, step)) in runs.iter_mut().zip(steps).enumerate() {
        let start = match rough.get(position) {
            Some(RoughRun { start: Some(start), .. }) => *start,
            Some(_) if run.start.is_finite() => run.start,
            _ => latest_end + plant.longest_setup(),
        };
        (run.start, run.end) = (start, start + step.work);
        latest_end = latest_end.max(run.end);
    }
    runs
}
