//! Timing a solver's rounded lots where sequences alone do not fix the times.
//!
//! A lot of a split operation that is a hair too long runs on past a stop, or pushes another run off its fixed
//! start. The serial timer tells whether that has happened, so nothing here knows of the rules.

use super::serial::{self, Activity, Serial};
use super::{Lot, Run, Schedule, SetupStart, lengths};
use crate::problem::Problem;

/// The most activities that are placed in all trials together.
const MOST_STEPS: u64 = 20_000_000;

struct Trials<'a> {
    problem: &'a Problem<'a>,
    serial: Serial<'a>,
    given: &'a [Run],
    setups: &'a [SetupStart],
    slack: f64,
    best: Vec<Lot>,
    /// By how much the best lots break limits, and end later than the solver's runs.
    overrun: f64,
}

/// `given` are the lots with the solver's times, by start. `cuts` are the times by which a lot may be too long.
pub fn settle(
    problem: &Problem<'_>,
    lots: &[Lot],
    given: &[Run],
    setups: &[SetupStart],
    slack: f64,
    cuts: &[f64],
) -> Result<Schedule, Vec<String>> {
    let (serial, best) = (Serial::new(problem), Vec::new());
    let mut trials = Trials { problem, serial, given, setups, slack, best, overrun: f64::INFINITY };
    trials.offer(lots.to_vec());
    // Where all lots of an operation fit exactly, only their true values do, and those are usually simple fractions.
    for &cut in cuts {
        trials.offer(lots.iter().map(|&lot| Lot { work: simplest_near(lot.work, cut), ..lot }).collect());
    }
    let split = lengths::by_operation(problem, lots).into_iter().filter(|positions| positions.len() > 1);
    for positions in split {
        let best = trials.best.clone();
        cuts.iter()
            .for_each(|&cut| positions.iter().for_each(|&taker| trials.offer_shift(&best, &positions, taker, cut)));
    }
    Schedule::from_activities(problem, &trials.list(&trials.best))
}

impl Trials<'_> {
    fn list(&self, lots: &[Lot]) -> Vec<Activity> {
        let starts: Vec<f64> = self.given.iter().map(|run| run.start).collect();
        serial::in_order_of_starts(self.problem, lots, &starts, self.setups)
    }

    fn is_done(&self) -> bool {
        self.overrun == 0.0 || self.serial.steps > MOST_STEPS
    }

    fn offer(&mut self, mut lots: Vec<Lot>) {
        if self.is_done() {
            return;
        }
        lengths::fit_volumes(self.problem, &mut lots);
        let list = self.list(&lots);
        let violation = self.serial.time(&list, 0, |_, _| true).map_or(0.0, |tally| tally.violation);
        let ends = list.iter().zip(self.serial.timed()).filter(|(activity, _)| activity.lot().is_some());
        let late =
            ends.zip(self.given).map(|((_, (span, _)), given)| (span.end - given.end - 2.0 * self.slack).max(0.0));
        let overrun = violation + late.sum::<f64>();
        if self.best.is_empty() || overrun < self.overrun * 0.999 {
            (self.best, self.overrun) = (lots, overrun);
        }
    }

    /// The lot at `taker` takes over `cut` from each other lot at these positions.
    fn offer_shift(&mut self, lots: &[Lot], positions: &[usize], taker: usize, cut: f64) {
        if self.is_done() {
            return;
        }
        let (problem, mut lots) = (self.problem, lots.to_vec());
        let mode = |lot: Lot| problem.mode(lot.operation, lot.tech);
        for &giver in positions.iter().filter(|&&position| position != taker) {
            let given = cut.min(lots[giver].work - mode(lots[giver]).min_work).max(0.0);
            lots[giver].work -= given;
            lots[taker].work += given * mode(lots[taker]).work / mode(lots[giver]).work.max(f64::MIN_POSITIVE);
        }
        self.offer(lots);
    }
}

/// The first convergent of the continued fraction of `value` that lies within `reach` of it.
fn simplest_near(value: f64, reach: f64) -> f64 {
    let (mut before, mut fraction, mut rest) = ((1.0, 0.0), (value.floor(), 1.0), value - value.floor());
    while (fraction.0 / fraction.1 - value).abs() > reach && rest > 0.0 && fraction.1 < 1e15 {
        let whole = rest.recip().floor();
        (before, fraction) = (fraction, (whole * fraction.0 + before.0, whole * fraction.1 + before.1));
        rest = rest.recip() - whole;
    }
    fraction.0 / fraction.1
}
