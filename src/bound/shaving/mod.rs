//! Refuting a makespan by time windows, for shops in which operations wait for each other or hold several machines.
//!
//! *Shaving* (Martin and Shmoys 1996) tries an operation at one end of its window, and cuts that end off if the other windows then close.

mod edges;
mod shop;
mod timetable;

use shop::{Shop, Windows};

use super::grid::Grid;
use super::method::{Advance, Bracket, Method, STEP_WORK, Technique};
use crate::plant::Interval;
use crate::problem::{OperationId, Problem};

/// Halvings of a window's slack, to find how much can go.
const HALVINGS: usize = 5;
/// Of the gap. Makespans are not told apart more finely, unless they lie on a grid.
const FINEST_SHARE: f64 = 0.02;

pub struct Shaving<'a> {
    problem: &'a Problem<'a>,
    shop: Shop,
    /// The step of the makespan's grid, or 0.
    step: f64,
    /// Set once narrowing alone refutes no more.
    is_shaving: bool,
    /// The least makespan that withstood.
    unrefuted: f64,
    attempt: Option<Attempt>,
}

struct Attempt {
    makespan: f64,
    windows: Windows,
    /// Counts through both ends of each contender.
    turn: usize,
    idle_turns: usize,
}

impl<'a> Shaving<'a> {
    pub fn new(problem: &'a Problem<'a>, grid: Option<Grid>, bracket: Bracket) -> Option<Self> {
        let least_change = 1e-4 * (bracket.known - problem.precision.first_opening);
        let shop = Technique::Shaving.suits(problem).then(|| Shop::new(problem, least_change))??;
        let step = grid.map_or(0.0, Grid::step);
        Some(Self { problem, shop, step, is_shaving: false, unrefuted: f64::INFINITY, attempt: None })
    }

    /// `None` when too little is left between the bound and what withstood.
    fn next_makespan(&self, bracket: Bracket) -> Option<f64> {
        let open = self.unrefuted.min(bracket.known) - bracket.bound;
        // Makespans near the bound are the quickest to refute.
        let makespan = bracket.bound + open * if self.is_shaving { 0.3 } else { 0.5 };
        let makespan = if self.step > 0.0 { (makespan / self.step + 1e-3).floor() * self.step } else { makespan };
        let finest = (FINEST_SHARE * (bracket.known - bracket.bound)).max(self.step / 2.0).max(1e-12 * bracket.known);
        (open > finest && makespan + self.step > bracket.bound + finest / 10.0).then_some(makespan)
    }

    fn windows(&self, makespan: f64) -> Windows {
        let problem = self.problem;
        // Far more than sums of times are off by.
        let grace = 1e-4 * self.shop.least_change + 1e-12 * makespan;
        let window = |operation: OperationId| Interval {
            start: problem.operations[operation].head,
            end: problem
                .precision
                .surely_missed_after(problem.operations[operation].latest_end)
                .min(makespan - problem.operations[operation].tail)
                + grace,
        };
        problem.operations.indices().map(window).collect()
    }

    /// `None` if that refutes the attempt's makespan.
    fn shave(&mut self, mut attempt: Attempt) -> Option<Attempt> {
        let (operation, is_start) =
            (self.shop.contenders[attempt.turn / 2 % self.shop.contenders.len()], attempt.turn.is_multiple_of(2));
        let (Interval { start, end }, length) = (attempt.windows[operation], self.shop.lengths[operation]);
        (attempt.turn, attempt.idle_turns) = (attempt.turn + 1, attempt.idle_turns + 1);
        let mut may_be_within = |slack: f64| {
            let mut windows = attempt.windows.clone();
            windows[operation] = if is_start {
                Interval { start, end: start + length + slack }
            } else {
                Interval { start: end - length - slack, end }
            };
            self.shop.narrow(windows, Some(operation)).is_some()
        };
        let (mut refuted, mut possible) = ((end - start - length) / 50.0, end - start - length);
        if refuted < 1e-3 * length || may_be_within(refuted) {
            return Some(attempt);
        }
        for _ in 0..HALVINGS {
            let middle = (refuted + possible) / 2.0;
            (refuted, possible) = if may_be_within(middle) { (refuted, middle) } else { (middle, possible) };
        }
        attempt.windows[operation] =
            if is_start { Interval { start: start + refuted, end } } else { Interval { start, end: end - refuted } };
        Some(Attempt { windows: self.shop.narrow(attempt.windows, Some(operation))?, idle_turns: 0, ..attempt })
    }

    fn has_withstood(&self, attempt: &Attempt) -> bool {
        !self.is_shaving || attempt.idle_turns >= 2 * self.shop.contenders.len()
    }
}

impl Method for Shaving<'_> {
    fn step(&mut self, bracket: Bracket) -> Advance {
        let going_on = self
            .attempt
            .take()
            .filter(|attempt| attempt.makespan + self.step > bracket.bound && attempt.makespan < bracket.known);
        let Some(makespan) = going_on.as_ref().map(|attempt| attempt.makespan).or_else(|| self.next_makespan(bracket))
        else {
            // Bisection runs twice: by narrowing alone, and then with shaving.
            let is_last = self.is_shaving;
            (self.is_shaving, self.unrefuted) = (true, f64::INFINITY);
            return Advance { is_last, ..Advance::busy(0) };
        };
        self.shop.work = 0;
        let mut attempt = going_on.or_else(|| {
            let windows = self.shop.narrow(self.windows(makespan), None)?;
            Some(Attempt { makespan, windows, turn: 0, idle_turns: 0 })
        });
        while let Some(open) = attempt.take_if(|open| self.shop.work < STEP_WORK && !self.has_withstood(open)) {
            attempt = self.shave(open);
        }
        let mut step = Advance::busy(self.shop.work);
        match attempt {
            None => step.bound = makespan + self.step,
            Some(attempt) if self.has_withstood(&attempt) => self.unrefuted = makespan,
            Some(_) => self.attempt = attempt,
        }
        step
    }
}
