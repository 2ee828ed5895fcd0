//! The verifier. It knows only the plant and the runs, and repairs nothing.

mod machines;
mod orders;
mod sequence;

use index_vec::{IndexVec, index_vec};

use super::{Run, Schedule, Setup, Visit};
use crate::plant::{Figures, MachineId, OrderId, Plant, Rules};

const RELATIVE_TOLERANCE: f64 = 1e-9;

/// What the verifier lets pass, on top of 1e-9 of each volume and of the time since work could begin.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tolerance {
    /// How far a time may be off.
    pub time: f64,
    /// The most of a volume that this may excuse. A fast technology makes a lot in a moment.
    pub share: f64,
    /// When work can begin.
    opening: f64,
}

impl Tolerance {
    pub const STRICT: Self = Self::new(0.0, 0.0);

    pub const fn new(time: f64, share: f64) -> Self {
        Self { time, share, opening: 0.0 }
    }

    fn for_plant(self, plant: &Plant) -> Self {
        Self { opening: plant.openings().0, ..self }
    }

    /// What floating point cannot tell from `time`, after a few operations.
    fn rounding(time: f64) -> f64 {
        8e-15 * time.abs()
    }

    fn at(self, time: f64) -> f64 {
        self.time + RELATIVE_TOLERANCE * (time - self.opening).abs() + Self::rounding(time)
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
        let endless: Vec<_> = endless.map(|run| format!("{} has no finite time", orders::label(plant, run))).collect();
        if !endless.is_empty() {
            return Err(endless);
        }
        let tolerance = tolerance.for_plant(plant);
        let sequence::Found { runs, is_best } = sequence::best_order(plant, runs, tolerance);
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
        // `machines` reads the last three through the plant. A due date may be missed.
        let Rules { may_split, window, after, may_pause, min_volume, due: _, initial: _, available: _, calendar: _ } =
            &plant.rules;
        let tolerance = tolerance.for_plant(plant);
        let mut violations = machines::violations(plant, runs, tolerance);
        let mut runs_of: IndexVec<OrderId, Vec<Run>> = index_vec![Vec::new(); plant.orders.len()];
        for run in runs {
            violations.extend(orders::times(plant, run, window[run.order], tolerance));
            violations.extend(orders::minimum_run(plant, run, min_volume[run.tech], tolerance));
            if !may_pause[plant.techs[run.tech].product] {
                violations.extend(orders::no_pause(plant, run, tolerance));
            }
            runs_of[run.order].push(*run);
        }
        for (order, runs) in runs_of.iter_enumerated() {
            violations.extend(orders::volume(plant, order, runs, tolerance));
            violations.extend(orders::precedence(plant, order, &after[order], &runs_of, tolerance));
            if !may_split[order] && runs.len() > 1 {
                violations.extend(orders::one_technology(plant, order, runs));
            }
            if !plant.preemptive && runs.len() > 1 {
                violations.extend(orders::one_run_each(plant, order, runs));
            }
        }
        violations
    }
}

/// A run is listed after its predecessors, even if it starts with one or, within the tolerance,
/// before it. Other ties go by technology, so that the order of a file's rows leaves no trace.
fn sorted(plant: &Plant, runs: Vec<Run>) -> Vec<Run> {
    type Key = (f64, usize);
    let by_key = |a: &Key, b: &Key| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let mut latest_on: IndexVec<MachineId, Key> = index_vec![(f64::MIN, 0); plant.machines.len()];
    let mut latest_of: IndexVec<OrderId, Key> = index_vec![(f64::MIN, 0); plant.orders.len()];
    let mut keyed = Vec::new();
    for run in runs {
        let machines = &plant.techs[run.tech].machines;
        let predecessors = plant.rules.after[run.order].orders.iter().map(|&order| latest_of[order]);
        let earlier = machines.iter().map(|&machine| latest_on[machine]).chain(predecessors);
        let key = earlier.fold((run.start + 0.0, 0), |key, (time, tie)| std::cmp::max_by(key, (time, tie + 1), by_key));
        machines.iter().for_each(|&machine| latest_on[machine] = key);
        latest_of[run.order] = std::cmp::max_by(latest_of[run.order], key, by_key);
        keyed.push((key, run));
    }
    keyed.sort_by(|a, b| by_key(&a.0, &b.0).then(a.1.tech.cmp(&b.1.tech)));
    keyed.into_iter().map(|(_, run)| run).collect()
}

fn assemble(plant: &Plant, runs: Vec<Run>) -> Schedule {
    let runs = IndexVec::from_vec(sorted(plant, runs));
    let mut visits: IndexVec<MachineId, Vec<Visit>> = index_vec![Vec::new(); plant.machines.len()];
    let mut finishes: IndexVec<OrderId, Option<f64>> = index_vec![None; plant.orders.len()];
    for (id, run) in runs.iter_enumerated() {
        for &machine in &plant.techs[run.tech].machines {
            let (from, free) = machines::state(plant, machine, visits[machine].last().map(|visit| &runs[visit.run]));
            let work = plant.machines[machine].changeover_from(from, run.tech).time();
            let setup = (work > 0.0).then(|| {
                let times = plant.rules.calendar[machine].place(free, work, true);
                // Within the tolerance, a setup may fall short; it does not then go on after a stop.
                let end = if times.end > run.start + work { run.start } else { times.end };
                Setup { from, start: times.start.min(end), end, work }
            });
            visits[machine].push(Visit { setup, run: id });
        }
        finishes[run.order] = Some(finishes[run.order].map_or(run.end, |end| end.max(run.end)));
    }
    let late = plant.rules.due.iter().zip(&finishes).filter_map(|(&due, &finish)| Some(due?.lateness(finish?)));
    let setups = visits.iter().flatten().filter_map(|visit| Some(visit.setup?.work));
    let figures = Figures {
        lateness: late.sum::<f64>() + 0.0,
        makespan: super::makespan(&runs.raw),
        setups: setups.sum::<f64>() + 0.0,
    };
    Schedule { runs, visits, finishes, figures }
}
