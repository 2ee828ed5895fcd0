//! What a program needs to embed schedgen: plants, runs and answers as values.

pub mod build;
mod runs;

use std::time::Duration;

pub use runs::{OrderResult, Run, Setup, listing_of};

use crate::plant::Figures;
use crate::schedule::Schedule;
use crate::{Error, Objective, Plant, Report};

/// What [`answer`](crate::answer()) found out about a sound plant.
#[derive(Debug)]
pub enum Answer {
    /// A schedule, verified.
    Found(Box<Report>),
    /// It is proved that the plant has no schedule. The error says why.
    Infeasible(Error),
    /// No schedule was found, though one may exist. The error says what to try.
    NoneFound(Error),
}

/// A verified schedule that ranks before all that the search had. See [`Event::Better`](crate::Event::Better).
#[derive(Debug, Clone, Copy)]
pub struct Improvement<'a> {
    pub(crate) plant: &'a Plant,
    pub(crate) schedule: &'a Schedule,
    pub(crate) bounds: Figures,
    pub(crate) elapsed: Duration,
}

impl Improvement<'_> {
    /// As [`Report::runs`].
    pub fn runs(&self) -> Vec<Run> {
        runs::runs_of(self.plant, self.schedule)
    }

    /// As [`Report::value`].
    pub fn value(&self, objective: Objective) -> f64 {
        self.schedule.figures()[objective]
    }

    /// As [`Report::bound`], by what is known so far.
    pub fn bound(&self, objective: Objective) -> f64 {
        self.bounds[objective].min(self.value(objective))
    }

    /// Since the call began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

impl Report {
    /// By start.
    pub fn runs(&self) -> Vec<Run> {
        runs::runs_of(self.plant(), self.schedule())
    }

    /// In the plant's order.
    pub fn orders(&self) -> Vec<OrderResult> {
        runs::orders_of(self.plant(), self.schedule())
    }

    /// The schedule's figure, in the plant's unit of time.
    pub fn value(&self, objective: Objective) -> f64 {
        self.schedule().figures()[objective]
    }
}
