//! The verifier. It knows only the plant and the runs, and repairs nothing.

mod listing;
mod machines;
mod orders;
mod sequence;
mod tolerance;

use index_vec::{IndexVec, index_vec};

pub use tolerance::Tolerance;

use super::{Run, Schedule, Setup, Visit};
use crate::plant::{Figures, MachineId, OrderId, Plant, Rules};

impl Schedule {
    /// Accepts the runs in any order. The error is one sentence for each violation.
    pub fn verify(plant: &Plant, runs: Vec<Run>, tolerance: Tolerance) -> Result<Self, Vec<String>> {
        let endless = runs.iter().filter(|run| !(run.start.is_finite() && run.end.is_finite()));
        let endless: Vec<_> = endless.map(|run| format!("{} has no finite time", orders::label(plant, run))).collect();
        if !endless.is_empty() {
            return Err(endless);
        }
        let tolerance = tolerance.for_plant(plant);
        let given = runs;
        let sequence::Found { runs, is_best } = sequence::best_order(plant, &given, tolerance);
        let mut violations = Self::violations_in_order(plant, &runs, tolerance);
        if violations.is_empty() {
            return listing::sorted(plant, &runs).map(|runs| assemble(plant, runs)).map_err(|cycle| vec![cycle]);
        }
        if Self::violations_in_order(plant, &given, tolerance).is_empty() {
            violations.extend(listing::predecessors_first(plant, &given).err());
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

fn assemble(plant: &Plant, runs: Vec<Run>) -> Schedule {
    let runs = IndexVec::from_vec(runs);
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
