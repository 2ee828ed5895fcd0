//! The verifier. It knows only the plant and the runs, and repairs nothing.

mod machines;
mod order;
mod products;

use index_vec::{IndexVec, index_vec};

use super::{Job, Run, Schedule, Setup};
use crate::plant::{MachineId, Plant, Rules};

const RELATIVE_TOLERANCE: f64 = 1e-9;

/// What the verifier lets pass, on top of 1e-9 of each figure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tolerance {
    /// How far a time may be off.
    pub time: f64,
    /// The most of a volume that this may excuse. A fast technology makes a lot in a moment.
    pub share: f64,
}

impl Tolerance {
    pub const STRICT: Self = Self { time: 0.0, share: 0.0 };

    fn at(self, time: f64) -> f64 {
        self.time + RELATIVE_TOLERANCE * time.abs()
    }

    fn is_before(self, time: f64, limit: f64) -> bool {
        time < limit - self.at(time)
    }

    /// `rate` is that of all the runs that made the volume, whose lengths may each be off.
    fn is_short(self, made: f64, needed: f64, rate: f64) -> bool {
        made + (rate * self.time).min(needed * self.share) < needed * (1.0 - RELATIVE_TOLERANCE)
    }
}

impl Schedule {
    /// Accepts the runs in any order. The error is one sentence for each violation.
    pub fn verify(plant: &Plant, runs: Vec<Run>, tolerance: Tolerance) -> Result<Self, Vec<String>> {
        let endless = runs.iter().filter(|run| !(run.start.is_finite() && run.end.is_finite()));
        let endless: Vec<_> = endless.map(|run| format!("{} has no finite time", plant.techs[run.tech].name)).collect();
        if !endless.is_empty() {
            return Err(endless);
        }
        let order::Found { runs, is_best } = order::best_order(plant, runs, tolerance);
        let mut violations = Self::violations_in_order(plant, &runs, tolerance);
        if violations.is_empty() {
            return Ok(assemble(plant, runs));
        }
        if !is_best && !machines::violations(plant, &runs, tolerance).is_empty() {
            let doubt = "the runs of length zero at one instant have too many orders to try, so the changeovers \
                         below may be valid in another; list all runs in the order in which they are made";
            violations.insert(0, doubt.into());
        }
        Err(violations)
    }

    /// What is wrong with the runs if the machines take them in the order given.
    pub fn violations_in_order(plant: &Plant, runs: &[Run], tolerance: Tolerance) -> Vec<String> {
        // `machines` reads the last two through the plant.
        let Rules { may_split, window, min_volume, initial: _, available: _ } = &plant.rules;
        let mut violations = machines::violations(plant, runs, tolerance);
        for run in runs {
            let product = plant.techs[run.tech].product;
            violations.extend(products::times(plant, run, window[product], tolerance));
            violations.extend(products::minimum_run(plant, run, min_volume[run.tech], tolerance));
        }
        let mut by_product = index_vec![Vec::new(); plant.products.len()];
        runs.iter().for_each(|&run| by_product[plant.techs[run.tech].product].push(run));
        for (id, runs) in IndexVec::into_iter_enumerated(by_product) {
            let product = &plant.products[id];
            violations.extend(products::volume(plant, product, &runs, tolerance));
            if !may_split[id] {
                violations.extend(products::one_technology(plant, product, &runs));
            }
            if !plant.preemptive {
                violations.extend(products::one_run_each(plant, product, &runs));
            }
        }
        violations
    }
}

fn assemble(plant: &Plant, runs: Vec<Run>) -> Schedule {
    // A run is listed after its predecessors, even if it starts with one or, within the tolerance,
    // before it. Other ties go by technology, so that the order of a file's rows leaves no trace.
    let mut latest: IndexVec<MachineId, (f64, usize)> = index_vec![(f64::MIN, 0); plant.machines.len()];
    let by_key = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let mut keyed = Vec::new();
    for run in runs {
        let machines = &plant.techs[run.tech].machines;
        let after = machines.iter().map(|&machine| (latest[machine].0, latest[machine].1 + 1));
        let key = after.fold((run.start + 0.0, 0), |a, b| std::cmp::max_by(a, b, by_key));
        machines.iter().for_each(|&machine| latest[machine] = key);
        keyed.push((key, run));
    }
    keyed.sort_by(|a, b| by_key(&a.0, &b.0).then(a.1.tech.cmp(&b.1.tech)));
    let runs: IndexVec<_, Run> = keyed.into_iter().map(|(_, run)| run).collect();
    let mut jobs: IndexVec<MachineId, Vec<Job>> = index_vec![Vec::new(); plant.machines.len()];
    for (id, run) in runs.iter_enumerated() {
        for &machine in &plant.techs[run.tech].machines {
            let (set_for, start) = machines::state(plant, machine, jobs[machine].last().map(|job| &runs[job.run]));
            let setup = set_for.and_then(|from| {
                let time = plant.machines[machine].changeover(from, run.tech).time();
                (time > 0.0).then_some(Setup { from, start, end: start + time })
            });
            jobs[machine].push(Job { setup, run: id });
        }
    }
    Schedule { runs, jobs }
}
