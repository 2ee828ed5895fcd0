//! Schedules: how they are timed, repaired and verified. Nothing here knows of a formulation.

pub mod lengths;
pub mod moves;
pub mod repair;
pub mod serial;
mod settle;
pub mod simplify;
pub mod timing;
mod verify;

use index_vec::{IndexVec, define_index_type};

pub use verify::Tolerance;

use crate::plant::{Figures, FixedRun, Interval, MachineId, OrderId, Plant, TechId};
use crate::problem::{OperationId, Precision, Problem};
use serial::{Activity, Serial};

define_index_type! { pub struct RunId = u32; }

/// A run without its times. A list of lots gives each machine's sequence, and lists all lots of
/// an operation before any of its successors.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lot {
    pub operation: OperationId,
    pub tech: TechId,
    /// Working time.
    pub work: f64,
}

/// A lot with its times. It holds its machines from start to end, also while it pauses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Run {
    pub order: OrderId,
    pub tech: TechId,
    pub start: f64,
    pub end: f64,
}

impl Run {
    pub fn of_fixed(&FixedRun { order, tech, start, end, .. }: &FixedRun) -> Self {
        Self { order, tech, start, end }
    }

    /// Elapsed time, with any pauses.
    pub fn length(&self) -> f64 {
        self.end - self.start
    }

    pub fn work(&self, plant: &Plant) -> f64 {
        plant.calendar_of(self.tech).work_between(self.start, self.end)
    }

    /// What it makes.
    pub fn volume(&self, plant: &Plant) -> f64 {
        let tech = &plant.techs[self.tech];
        let whole = plant.volume_at(self.order, tech.step);
        let whole = if plant.is_under_way(self.order, self.tech) {
            whole
        } else {
            whole.max(plant.rules.min_volume[self.tech])
        };
        tech.pace.rate().map_or(whole, |rate| rate * self.work(plant))
    }

    pub fn pauses(&self, plant: &Plant) -> Vec<Interval> {
        plant.calendar_of(self.tech).stops_between(self.start, self.end)
    }

    pub fn is_pass_through(&self) -> bool {
        self.end <= self.start
    }
}

/// A changeover that takes time. It starts as soon as the machine is free and works, unless it waits for a crew.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Setup {
    /// `None` is `clean`.
    pub from: Option<TechId>,
    pub start: f64,
    pub end: f64,
    /// Working time, without any pauses.
    pub work: f64,
}

/// When a setup that needs a crew begins. It is the setup before the machine's next run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SetupStart {
    pub machine: MachineId,
    pub time: f64,
}

/// A run on one of its machines, with the setup that it waits for there.
#[derive(Debug, Clone, Copy)]
pub struct Visit {
    pub setup: Option<Setup>,
    pub run: RunId,
}

/// Runs that have passed the verifier, which alone can make one.
#[derive(Debug, Clone)]
pub struct Schedule {
    runs: IndexVec<RunId, Run>,
    visits: IndexVec<MachineId, Vec<Visit>>,
    finishes: IndexVec<OrderId, Option<f64>>,
    figures: Figures,
}

impl Schedule {
    /// Simplifies, times and verifies the lots. The error is one sentence for each violation.
    pub fn from_lots(problem: &Problem<'_>, lots: Vec<Lot>) -> Result<Self, Vec<String>> {
        if problem.is_timed_by_sequences() {
            let runs = timing::earliest(problem, &simplify::simplify(problem, lots));
            return Self::verify(problem.plant(), runs, Tolerance::STRICT);
        }
        let mut by_start: Vec<(Run, Lot)> = timing::earliest(problem, &lots).into_iter().zip(lots).collect();
        by_start.sort_by(|a, b| a.0.start.total_cmp(&b.0.start));
        let lots: Vec<Lot> = by_start.into_iter().map(|(_, lot)| lot).collect();
        let (mut serial, lots) = (Serial::new(problem), serial::producers_first(problem, &lots));
        let mut list: Vec<Activity> = lots.iter().copied().map(Activity::Run).collect();
        if serial.time(&list, 0, |_, tally| tally.violation == 0.0).is_none() {
            list = serial::routings_together(problem, &lots).into_iter().map(Activity::Run).collect();
            serial.time(&list, 0, |_, _| true);
        }
        serial.schedule(&list)
    }

    /// Times and verifies a list that is in the order of a valid schedule's starts.
    pub fn from_activities(problem: &Problem<'_>, list: &[Activity]) -> Result<Self, Vec<String>> {
        let mut serial = Serial::new(problem);
        serial.patience = 200;
        serial.time(list, 0, |_, tally| tally.violation == 0.0).or_else(|| {
            // The verifier says what is wrong.
            serial.patience = 0;
            serial.time(list, 0, |_, _| true)
        });
        serial.schedule(list)
    }

    /// By start; ties keep each machine's order.
    pub fn runs(&self) -> &IndexVec<RunId, Run> {
        &self.runs
    }

    pub fn lots(&self, problem: &Problem<'_>) -> Vec<Lot> {
        let lot = |run: &Run| Lot {
            operation: problem.operation_of(run.order, run.tech),
            tech: run.tech,
            work: run.work(problem.plant()),
        };
        self.runs.iter().map(lot).collect()
    }

    /// Of the setups that need a crew.
    pub fn setup_starts(&self, plant: &Plant) -> Vec<SetupStart> {
        let crewed = self.visits.iter_enumerated().filter(|&(machine, _)| !plant.rules.crew[machine].is_empty());
        let starts = crewed.flat_map(|(machine, visits)| {
            visits.iter().filter_map(move |visit| Some(SetupStart { machine, time: visit.setup?.start }))
        });
        starts.collect()
    }

    /// The list that gives this schedule again, or one in which nothing starts later.
    pub fn activities(&self, problem: &Problem<'_>) -> Vec<Activity> {
        let (mut lots, starts): (_, Vec<f64>) = (self.lots(problem), self.runs.iter().map(|run| run.start).collect());
        lengths::fit_volumes(problem, &mut lots);
        serial::in_order_of_starts(problem, &lots, &starts, &self.setup_starts(problem.plant()))
    }

    /// The most runs that any order has on one technology.
    pub fn most_runs(&self) -> usize {
        let mut pairs: Vec<_> = self.runs.iter().map(|run| (run.order, run.tech)).collect();
        pairs.sort_unstable();
        pairs.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0)
    }

    pub fn visits(&self, machine: MachineId) -> &[Visit] {
        &self.visits[machine]
    }

    /// When the order's last run ends, if it has any.
    pub fn finish(&self, order: OrderId) -> Option<f64> {
        self.finishes[order]
    }

    pub fn figures(&self) -> Figures {
        self.figures
    }

    /// By the ranking, and last by the number of runs. The better schedule is the lesser.
    pub fn compare(&self, other: &Self, precision: &Precision) -> std::cmp::Ordering {
        precision.compare_figures(&self.figures, &other.figures).then(self.runs.len().cmp(&other.runs.len()))
    }

    pub fn makespan(&self) -> f64 {
        self.figures.makespan
    }
}

pub fn makespan(runs: &[Run]) -> f64 {
    runs.iter().map(|run| run.end).fold(0.0, f64::max)
}
