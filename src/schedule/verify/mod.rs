//! The verifier. It knows only the plant and the runs, and repairs nothing.

mod links;
mod listing;
mod machines;
mod orders;
mod past;
mod sequence;
mod supplies;
mod tolerance;
mod volumes;

use index_vec::{IndexVec, index_vec};

pub use tolerance::Tolerance;

use super::{Run, Schedule, Setup, SetupStart, Visit};
use crate::plant::{Figures, MachineId, OperationId, OrderId, Plant, Rules};

impl Schedule {
    /// Accepts the runs in any order. The error is one sentence for each violation.
    pub fn verify(plant: &Plant, runs: Vec<Run>, tolerance: Tolerance) -> Result<Self, Vec<String>> {
        Self::verify_with_setups(plant, runs, &[], tolerance)
    }

    /// A setup with a crew that `setups` gives no start begins as soon as its machine is free.
    pub fn verify_with_setups(
        plant: &Plant,
        runs: Vec<Run>,
        setups: &[SetupStart],
        tolerance: Tolerance,
    ) -> Result<Self, Vec<String>> {
        let nonsense: Vec<String> = runs.iter().filter_map(|run| orders::nonsense(plant, run)).collect();
        if !nonsense.is_empty() {
            return Err(nonsense);
        }
        let tolerance = tolerance.for_plant(plant);
        let given = runs;
        let sequence::Found { runs, is_best } = sequence::best_order(plant, &given, tolerance);
        let mut violations = Self::violations_in_order(plant, &runs, tolerance);
        if violations.is_empty() {
            let schedule =
                assemble(plant, listing::sorted(plant, &runs).map_err(|cycle| vec![cycle])?, setups, tolerance);
            let violations = supplies::resources(plant, &schedule, tolerance);
            return if violations.is_empty() { Ok(schedule) } else { Err(violations) };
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

    /// What is wrong with the runs if the machines take them in the order given, resources aside.
    pub fn violations_in_order(plant: &Plant, runs: &[Run], tolerance: Tolerance) -> Vec<String> {
        // A due date may be missed. The checks read the other rules through the plant.
        let Rules {
            window,
            may_pause,
            due: _,
            may_split: _,
            on: _,
            after: _,
            min_volume: _,
            initial: _,
            available: _,
            calendar: _,
            crew: _,
        } = &plant.rules;
        let tolerance = tolerance.for_plant(plant);
        let mut violations = machines::violations(plant, runs, tolerance);
        let mut runs_of: IndexVec<OperationId, Vec<Run>> = index_vec![Vec::new(); plant.operations().count()];
        for run in runs {
            violations.extend(orders::times(plant, run, window[run.order], tolerance));
            violations.extend(volumes::long_enough(plant, run, tolerance));
            if !may_pause[plant.techs[run.tech].product] && !plant.is_under_way(run.order, run.tech) {
                violations.extend(volumes::no_pause(plant, run, tolerance));
            }
            runs_of[plant.operation_of(run.order, run.tech)].push(*run);
        }
        for (operation @ (order, step), runs) in plant.operations().zip(&runs_of) {
            violations.extend(volumes::volume(plant, operation, runs, tolerance));
            violations.extend(links::precedence(plant, operation, &runs_of, tolerance));
            if plant.running().is_some() {
                violations.extend(past::stage(plant, operation, runs, tolerance));
            }
            violations.extend(orders::choices(plant, operation, runs));
            if let Some(at) = window[order].at.filter(|_| plant.steps[step].position == 0) {
                violations.extend(links::fixed_start(plant, order, at, runs, tolerance));
            }
        }
        violations.extend(past::fixed_runs(plant, runs, tolerance));
        if !plant.items.is_empty() {
            violations.extend(supplies::stock(plant, &runs_of, tolerance));
        }
        violations
    }
}

fn assemble(plant: &Plant, runs: Vec<Run>, setups: &[SetupStart], tolerance: Tolerance) -> Schedule {
    let mut starts: IndexVec<MachineId, Vec<f64>> = index_vec![Vec::new(); plant.machines.len()];
    setups
        .iter()
        .filter(|setup| !plant.rules.crew[setup.machine].is_empty())
        .for_each(|setup| starts[setup.machine].push(setup.time));
    let runs = IndexVec::from_vec(runs);
    let mut visits: IndexVec<MachineId, Vec<Visit>> = index_vec![Vec::new(); plant.machines.len()];
    let mut finishes: IndexVec<OrderId, Option<f64>> = index_vec![None; plant.orders.len()];
    for (id, run) in runs.iter_enumerated() {
        for &machine in &plant.techs[run.tech].machines {
            let (from, free) = machines::state(plant, machine, visits[machine].last().map(|visit| &runs[visit.run]));
            let work = plant.machines[machine].changeover_from(from, run.tech).time();
            let setup = (work > 0.0).then(|| {
                let lies_here = |&start: &f64| !tolerance.beside(work).is_before(start, free) && start < run.start;
                let start = starts[machine].iter().copied().rfind(lies_here).unwrap_or(free);
                let times = plant.setup_calendar_of(machine).place(start, work, true);
                // Within the tolerance, a setup may fall short; it does not then go on after a stop.
                let rest =
                    plant.setup_calendar_of(machine).finish(start, work - 2.0 * tolerance.beside(work / 2.0).at(start));
                let is_cut = plant.setup_calendar_of(machine).work_between(rest, times.end) < 0.5 * (times.end - rest);
                let end = if is_cut && !starts[machine].is_empty() { rest } else { times.end };
                let end = if end > run.start + work { run.start } else { end };
                Setup { from, start: times.start.min(end), end, work }
            });
            visits[machine].push(Visit { setup, run: id });
        }
        if plant.techs[run.tech].step == plant.last_step_of(run.order) {
            finishes[run.order] = Some(finishes[run.order].map_or(run.end, |end| end.max(run.end)));
        }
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
