//! Which runs are fixed, and their times. They are settled first, and the rest of the week is planned behind them.

use index_vec::{IndexVec, index_vec};

use super::machines::BegunSetup;
use super::worked::RunLeft;
use crate::plant::{FixedRun, MachineId, OperationId, Past, Plant, TechId};
use crate::problem::Problem;
use crate::schedule::serial::{Activity, Pin, Serial, in_order_of_starts};
use crate::schedule::{Lot, Run, SetupStart};

pub struct Settler<'a> {
    /// As written, with its machines set for their last runs.
    pub plant: &'a Plant,
    /// Without fixed runs.
    pub past: Past,
    pub runs: &'a [RunLeft],
    pub begun_setups: &'a [BegunSetup],
    pub planned_setups: &'a [(MachineId, f64)],
    /// For each run that is to be fixed, the time before which it does not start.
    pub wanted: Vec<Option<f64>>,
}

impl Settler<'_> {
    /// The written plant and its past, and the positions of the runs that are fixed. Those that the news have made
    /// impossible are let go.
    pub fn settle(&self) -> (Plant, Past, Vec<usize>) {
        let mut wanted = self.wanted.clone();
        loop {
            let fixed = self.closed(&wanted);
            let (plant, mut past) = self.with_provisional(&fixed);
            match self.time(&plant, &mut past, &fixed) {
                Ok(()) => return (plant, past, fixed),
                Err(impossible) => wanted[impossible] = None,
            }
        }
    }

    fn now(&self) -> f64 {
        self.past.now.unwrap_or(0.0)
    }

    fn tech(&self, index: usize) -> TechId {
        self.runs[index].planned.tech.expect("a fixed run has its technology")
    }

    /// The wanted runs that wait for no run that is free to move.
    fn closed(&self, wanted: &[Option<f64>]) -> Vec<usize> {
        let plant = self.plant;
        let volumes = plant.operations().map(|(order, _)| plant.orders[order].volume);
        let mut is_open: IndexVec<OperationId, bool> =
            volumes.zip(self.past.done_volumes(plant)).map(|(whole, done)| whole - done > 1e-10 * whole).collect();
        let mut runs_left: IndexVec<OperationId, usize> = index_vec![0; is_open.len()];
        let usable = || {
            self.runs.iter().enumerate().filter_map(|(index, run)| Some((index, run.planned.order, run.planned.tech?)))
        };
        usable().for_each(|(_, order, tech)| runs_left[plant.operation_of(order, tech)] += 1);
        let mut fixed = Vec::new();
        for (index, order, tech) in usable().filter(|&(index, ..)| wanted[index].is_some()) {
            if !plant.links_to(order, plant.techs[tech].step).0.iter().any(|&earlier| is_open[earlier]) {
                let id = plant.operation_of(order, tech);
                runs_left[id] -= 1;
                is_open[id] &= runs_left[id] > 0;
                fixed.push(index);
            }
        }
        fixed
    }

    /// The fixed runs have no times yet.
    fn with_provisional(&self, fixed: &[usize]) -> (Plant, Past) {
        let (mut plant, mut past, now) = (self.plant.clone(), self.past.clone(), self.now());
        for &setup in self.begun_setups {
            match fixed.iter().any(|&index| self.runs[index].row == setup.row) && setup.start >= 0.0 && setup.end > now
            {
                true => past.setups.push((setup.machine, setup.start)),
                false => setup.see_through(&mut plant),
            }
        }
        let run = |&index: &usize| {
            let RunLeft { planned, is_under_way, .. } = self.runs[index];
            FixedRun { order: planned.order, tech: self.tech(index), start: now, end: now, is_under_way }
        };
        past.fixed = fixed.iter().map(run).collect();
        (plant, past)
    }

    /// Fails with a run that cannot be made in its place.
    fn time(&self, plant: &Plant, past: &mut Past, fixed: &[usize]) -> Result<(), usize> {
        let (rest, now) = (plant.clone().with_past(past.clone(), None), self.now());
        let standing = rest.standing();
        let mut problem = without_limits(&standing);
        let lots: Vec<Lot> = fixed.iter().map(|&index| lot(&standing, &self.runs[index], self.tech(index))).collect();
        // What has begun cannot be put off for a later step's sake.
        for (lot, _) in lots.iter().zip(&past.fixed).filter(|(_, run)| run.is_under_way) {
            problem.operations[lot.operation]
                .successors
                .clone()
                .into_iter()
                .for_each(|later| problem.operations[later].within = f64::INFINITY);
        }
        let starts: Vec<f64> = fixed.iter().map(|&index| self.runs[index].planned.start).collect();
        let is_to_come = |&&(machine, time): &&(MachineId, f64)| time >= now && !plant.rules.crew[machine].is_empty();
        let setups = past.setups.iter().chain(self.planned_setups.iter().filter(is_to_come));
        let setups: Vec<SetupStart> = setups.map(|&(machine, time)| SetupStart { machine, time }).collect();
        let list = in_order_of_starts(&problem, &lots, &starts, &setups);
        let pin = |&index: &usize| Pin {
            not_before: self.wanted[index].unwrap_or(now),
            is_under_way: self.runs[index].is_under_way,
        };
        let mut serial = pinned(&problem, &list, fixed.iter().map(pin));
        serial.time(&list, 0, |_, _| true);
        let timed = list.iter().zip(serial.timed()).filter(|(activity, _)| activity.lot().is_some());
        for (((_, (span, tally)), run), &index) in timed.zip(&mut past.fixed).zip(fixed) {
            if tally.violation > 0.0 {
                return Err(index);
            }
            let keeps_nothing = plant.techs[run.tech].needs.iter().all(|need| !plant.resources[need.resource].is_kept);
            let is_paused =
                run.is_under_way && keeps_nothing && plant.calendar_of(run.tech).work_between(now, span.start) == 0.0;
            let is_free =
                plant.techs[run.tech].machines.iter().all(|&machine| standing.rules.available[machine] <= now);
            (run.start, run.end) = (if is_paused && is_free { now } else { span.start }, span.end);
        }
        past.setups.retain(|&(machine, _)| problem.machines[machine].crew.is_empty());
        past.setups.extend(serial.setup_starts().iter().map(|setup| (setup.machine, setup.time)));
        Ok(())
    }
}

/// For timing runs whose order is given. Whoever does that checks the deadlines and the latest starts.
pub fn without_limits(plant: &Plant) -> Problem<'_> {
    let mut problem = Problem::for_timing(plant);
    for operation in &mut problem.operations {
        (operation.deadline, operation.latest_start) = (f64::INFINITY, f64::INFINITY);
    }
    problem
}

/// `pins` are those of the list's runs.
pub fn pinned<'a>(problem: &'a Problem<'a>, list: &[Activity], mut pins: impl Iterator<Item = Pin>) -> Serial<'a> {
    let mut serial = Serial::in_sequence(problem);
    serial.patience = 200;
    serial.pins = list.iter().map(|activity| activity.lot().and_then(|_| pins.next()).unwrap_or_default()).collect();
    serial
}

pub fn lot(standing: &Plant, run: &RunLeft, tech: TechId) -> Lot {
    let (order, pace) = (run.planned.order, standing.techs[tech].pace);
    let work = match standing.least_work_under_way(order, tech).filter(|_| run.is_under_way) {
        Some(least) => pace.rate().map_or(least, |rate| run.volume / rate),
        None => pace.work(run.volume.max(standing.rules.min_volume[tech])),
    };
    Lot { operation: standing.operation_of(order, tech), tech, work }
}

/// The operations that start too long after one that is done or fixed, and by how much.
pub fn overdue(rest: &Plant, runs: &[Run]) -> Vec<(OperationId, f64)> {
    let mut starts: IndexVec<OperationId, Option<f64>> = index_vec![None; rest.operations().count()];
    for run in runs {
        let start = &mut starts[rest.operation_of(run.order, run.tech)];
        *start = Some(start.map_or(run.start, |start| start.min(run.start)));
    }
    let excess = |((order, step), (id, start)): (_, (OperationId, &Option<f64>))| {
        let limit = rest.stage(order, step).latest_start;
        Some((id, (*start)? - limit)).filter(|&(_, excess)| excess > 1e-12 * limit)
    };
    rest.operations().zip(starts.iter_enumerated()).filter_map(excess).collect()
}
