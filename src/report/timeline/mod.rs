//! What a Gantt chart shows and when, for the terminal, the picture and the page alike.

mod colours;
mod flags;
mod folds;
mod gauges;
mod lanes;
mod legend;
mod ticks;

use index_vec::IndexVec;

pub use colours::Colour;
pub use flags::{FlagKind, FlagRow};
pub use gauges::Gauge;
pub use lanes::{Lane, Mark, MarkKind};
pub use legend::Symbol;

use super::digest::Digest;
use crate::plant::{Interval, MachineId, Objective, OrderId, ProductId};
use crate::schedule::RunId;
use crate::wording::count;
use folds::Folds;

/// With more on one machine, they could not be told apart.
const MOST_STOPS: usize = 1000;

pub struct Timeline<'a> {
    pub digest: &'a Digest<'a>,
    /// Never empty.
    pub span: Interval,
    pub folds: Folds,
    colours: IndexVec<ProductId, Colour>,
    /// Each machine's within the span.
    stops: IndexVec<MachineId, Vec<Interval>>,
    draws_stops: bool,
}

impl<'a> Timeline<'a> {
    pub fn new(digest: &'a Digest<'a>) -> Self {
        Self::with_margin(digest, 0.0)
    }

    /// With `share` of its length added at the end, so that the last runs stand clear of the edge.
    pub fn with_margin(digest: &'a Digest<'a>, share: f64) -> Self {
        let tight = span(digest);
        let span = Interval { end: tight.end + share * tight.length(), ..tight };
        let stops = digest.plant.rules.calendar.iter().map(|calendar| calendar.stops_between(span.start, span.end));
        let stops: IndexVec<MachineId, Vec<Interval>> = stops.collect();
        let draws_stops = stops.iter().all(|stops| stops.len() <= MOST_STOPS);
        let standstills = draws_stops.then(|| folds::standstills(digest, span, stops.iter().flatten().copied()));
        let folds = Folds::new(span, standstills.unwrap_or_default());
        Self { digest, span, folds, colours: colours::assign(digest), stops, draws_stops }
    }

    /// Where `time` lies, from 0 at the left edge to 1 at the right.
    pub fn share(&self, time: f64) -> f64 {
        self.folds.share(time)
    }

    /// The lower bound, where it is a time on the axis that lies before the makespan.
    pub fn bound(&self) -> Option<f64> {
        let report = self.digest.report;
        let is_apart = self.share(report.makespan()) - self.share(report.lower_bound()) > 1e-4;
        let is_shown = report.verdict.objective == Objective::Makespan && self.shows(report.lower_bound());
        (is_shown && is_apart).then_some(report.lower_bound())
    }

    pub fn now(&self) -> Option<f64> {
        self.digest.plant.past()?.now.filter(|&now| self.shows(now))
    }

    pub fn order_colour(&self, order: OrderId) -> Colour {
        self.colours[self.digest.plant.orders[order].product]
    }

    pub fn run_colour(&self, run: RunId) -> Colour {
        self.order_colour(self.digest.run(run).order)
    }

    /// Counts the stops, if they are too many to draw.
    pub fn stops_left_out(&self) -> Option<String> {
        let stops = self.stops.iter().map(Vec::len).sum();
        (!self.draws_stops).then(|| format!("{} and the pauses over them are too many to draw", count(stops, "stop")))
    }
}

/// From time 0, or from the first work after a long wait, to the makespan or a deadline not far beyond it.
fn span(digest: &Digest) -> Interval {
    let Digest { plant, schedule, .. } = digest;
    let (first, makespan) = (digest.first_work(), schedule.makespan());
    let start = if makespan / 3.0 < first && first < makespan { first } else { 0.0 };
    // Enough of the past to see what led to now.
    let start =
        if plant.now() > 0.0 { (plant.now() - (makespan - plant.now()) / 3.0).clamp(0.0, plant.now()) } else { start };
    let deadlines = plant.rules.window.iter().map(|window| window.deadline);
    let end = deadlines.filter(|&time| time - start <= 1.5 * (makespan - start)).fold(makespan, f64::max);
    Interval { start, end: if end > start { end } else { start + 1.0 } }
}

/// The parts of `whole` between its stops.
fn between(whole: Interval, stops: &[Interval]) -> Vec<Interval> {
    let starts = [whole.start].into_iter().chain(stops.iter().map(|stop| stop.end));
    let ends = stops.iter().map(|stop| stop.start).chain([whole.end]);
    starts.zip(ends).map(|(start, end)| Interval { start, end }).filter(|part| part.start < part.end).collect()
}
