//! Schedules: how they are timed, repaired and verified. Nothing here knows of a formulation.

pub mod lengths;
pub mod repair;
pub mod simplify;
pub mod timing;
mod verify;

use index_vec::{IndexVec, define_index_type};

pub use verify::Tolerance;

use crate::plant::{Figures, Interval, MachineId, OrderId, Plant, TechId};
use crate::problem::{OperationId, Precision};

define_index_type! { pub struct RunId = u32; }

/// A run without its times. A list of lots gives each machine's sequence, and lists all lots of
/// an order before any that comes `after` it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lot {
    pub operation: OperationId,
    pub tech: TechId,
    /// Working time: the volume divided by the rate.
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
    /// Elapsed time, with any pauses.
    pub fn length(&self) -> f64 {
        self.end - self.start
    }

    pub fn work(&self, plant: &Plant) -> f64 {
        plant.calendar_of(self.tech).work_between(self.start, self.end)
    }

    pub fn pauses(&self, plant: &Plant) -> Vec<Interval> {
        plant.calendar_of(self.tech).stops_between(self.start, self.end)
    }

    pub fn is_pass_through(&self) -> bool {
        self.end <= self.start
    }
}

/// A changeover that takes time. It starts as soon as the machine is free and works.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Setup {
    /// `None` is `clean`.
    pub from: Option<TechId>,
    pub start: f64,
    pub end: f64,
    /// Working time, without any pauses.
    pub work: f64,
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
    pub fn from_lots(plant: &impl AsRef<Plant>, lots: Vec<Lot>) -> Result<Self, Vec<String>> {
        let plant = plant.as_ref();
        Self::verify(plant, timing::earliest(plant, &simplify::simplify(plant, lots)), Tolerance::STRICT)
    }

    /// By start; ties keep each machine's order.
    pub fn runs(&self) -> &IndexVec<RunId, Run> {
        &self.runs
    }

    pub fn lots(&self, plant: &impl AsRef<Plant>) -> Vec<Lot> {
        let plant = plant.as_ref();
        self.runs.iter().map(|run| Lot { operation: run.order, tech: run.tech, work: run.work(plant) }).collect()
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
