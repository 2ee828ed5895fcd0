//! Schedules: how they are timed, repaired and verified. Nothing here knows of a formulation.

pub mod lengths;
pub mod repair;
pub mod timing;
mod verify;

use index_vec::{IndexVec, define_index_type};

pub use verify::Tolerance;

use crate::plant::{MachineId, TechId};

define_index_type! { pub struct RunId = u32; }

/// A run without its times. A list of steps gives each machine's order.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    pub tech: TechId,
    pub length: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Run {
    pub tech: TechId,
    pub start: f64,
    pub end: f64,
}

impl Run {
    pub fn length(&self) -> f64 {
        self.end - self.start
    }

    pub fn is_pass_through(&self) -> bool {
        self.end <= self.start
    }
}

/// A changeover that takes time. It starts as soon as the machine is free.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Setup {
    pub from: TechId,
    pub start: f64,
    pub end: f64,
}

/// A run on one of its machines, with the setup that it waits for there.
#[derive(Debug, Clone, Copy)]
pub struct Job {
    pub setup: Option<Setup>,
    pub run: RunId,
}

/// Runs that have passed the verifier, which alone can make one.
#[derive(Debug, Clone)]
pub struct Schedule {
    runs: IndexVec<RunId, Run>,
    jobs: IndexVec<MachineId, Vec<Job>>,
}

impl Schedule {
    /// By start; ties keep each machine's order.
    pub fn runs(&self) -> &IndexVec<RunId, Run> {
        &self.runs
    }

    pub fn jobs(&self, machine: MachineId) -> &[Job] {
        &self.jobs[machine]
    }

    pub fn makespan(&self) -> f64 {
        makespan(&self.runs.raw)
    }
}

pub fn makespan(runs: &[Run]) -> f64 {
    runs.iter().map(|run| run.end).fold(0.0, f64::max)
}
