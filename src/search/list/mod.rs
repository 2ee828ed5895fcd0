//! The search where sequences alone do not fix the times: it anneals a list of activities, which
//! [serial generation](crate::schedule::serial) times.

mod anneal;
mod join;
mod justify;
mod mend;
mod moves;
mod price;
mod shares;
mod start;

use std::sync::Arc;
use std::time::Instant;

use justify::Justifier;
pub use mend::Mender;
use moves::Mover;
use price::Price;

use super::Effort;
use super::budget::Budget;
use super::tables::Tables;
use crate::incumbent::Incumbent;
use crate::plant::Objective;
use crate::problem::Problem;
use crate::schedule::Schedule;
use crate::schedule::serial::{Activity, Serial, Tally};

/// Placing an activity takes about as long as so many steps of the other plans.
const STEPS_PER_PLACEMENT: u64 = 10;
const FIRST_STEPS_PER_OPERATION: u64 = 20_000;
const GROWTH: u64 = 12;
/// The share of a round for the first objective that is not settled.
const FIRST_SHARE: f64 = 0.92;
/// The share of the time left that the last round takes. The rest is for the verifier.
const LAST_ROUND_SHARE: f64 = 0.985;

/// A list with what it comes to.
#[derive(Clone)]
struct Timed {
    list: Vec<Activity>,
    tally: Tally,
}

pub struct ListSearch<'a> {
    tables: &'a Tables<'a>,
    problem: &'a Problem<'a>,
    incumbent: &'a Incumbent,
    effort: Effort<'a>,
    serial: Serial<'a>,
    justifier: Option<Justifier<'a>>,
    mover: Mover<'a>,
    /// Besides those of the timers.
    own_steps: u64,
    /// The steps taken when it last gave the incumbent a better schedule.
    improved_at: u64,
}

impl<'a> ListSearch<'a> {
    /// `mirrored` is the problem with time running backwards, where that can be had.
    pub fn new(
        tables: &'a Tables<'a>,
        mirrored: Option<&'a Problem<'a>>,
        incumbent: &'a Incumbent,
        effort: Effort<'a>,
    ) -> Self {
        let (problem, mover) = (tables.problem, Mover::new(tables, effort.seed));
        let (serial, justifier) = (Serial::new(problem), mirrored.map(Justifier::new));
        Self { tables, problem, incumbent, effort, serial, justifier, mover, own_steps: 0, improved_at: 0 }
    }

    /// Rounds grow longer, as those of the other plans do. `patience_once_proved` replaces the effort's when only the later objectives are left.
    pub fn run(mut self, patience_once_proved: u64) {
        let began = Instant::now();
        let Some(mut best) = self.first_list() else { return };
        let operations = self.tables.needed.len() as u64;
        let (first, longest) = (FIRST_STEPS_PER_OPERATION * operations, (2_000 * operations.pow(3)).max(400_000));
        let (mut length, mut proved_at) = (first, None);
        for round in 0.. {
            self.take_over(&mut best);
            if proved_at.is_none() && self.incumbent.is_proved() {
                (length, proved_at) = (first, Some(self.steps()));
            }
            let end = match proved_at {
                Some(proved_at) => self.improved_at.max(proved_at) + patience_once_proved,
                None => self.effort.patience.saturating_add(4 * self.improved_at),
            };
            let ranking = self.problem.precision.ranking();
            let open: Vec<Objective> =
                ranking.iter().copied().filter(|&own| !self.is_settled(own, &best.tally)).collect();
            if open.is_empty() || self.steps() >= end.min(self.effort.work) || self.effort.limit.is_reached() {
                break;
            }
            let (budget, round_began, steps_before) = (self.budget(length, began), Instant::now(), self.steps());
            // The best list may lie in a deep valley, so every other of the longest rounds starts afresh.
            let mut fresh = (length >= longest && round % 2 == 0 && proved_at.is_none()).then(|| self.random_list());
            for (rank, &objective) in open.iter().enumerate() {
                let share = if rank + 1 == open.len() {
                    1.0
                } else if rank == 0 {
                    FIRST_SHARE
                } else {
                    0.5
                };
                let budget = budget.less(self.steps() - steps_before, round_began).part(share);
                let price = Price::new(self.tables, objective, &best.tally);
                let start = fresh.take().flatten().unwrap_or_else(|| best.clone());
                let result = self.anneal(&price, start, budget);
                self.offer(&result);
                best = if self.beats(&best, &result) { best } else { result };
            }
            length = length.saturating_mul(GROWTH).min(longest);
        }
    }

    fn steps(&self) -> u64 {
        let placements = self.serial.steps + self.justifier.as_ref().map_or(0, Justifier::steps);
        STEPS_PER_PLACEMENT * placements + self.own_steps
    }

    /// So many steps, or all that is left if that would not hold a longer round too.
    fn budget(&self, steps: u64, began: Instant) -> Budget {
        let time = self.effort.limit.time_left().map(|time| time.mul_f64(LAST_ROUND_SHARE));
        let left = Budget { steps: self.effort.work.saturating_sub(self.steps()), time };
        let pace = self.steps() as f64 / began.elapsed().as_secs_f64();
        let steps_left = time.map_or(f64::INFINITY, |time| time.as_secs_f64() * pace).min(left.steps as f64);
        if GROWTH as f64 * steps as f64 > steps_left { left } else { Budget { steps, time } }
    }

    /// Whether work on an objective is of no use now.
    fn is_settled(&self, objective: Objective, tally: &Tally) -> bool {
        let (value, precision) = (tally.figures[objective], &self.problem.precision);
        let is_met = value <= self.incumbent.bounds()[objective] + precision.proof_margin(objective, value);
        match (objective == precision.objective(), tally.violation > 0.0) {
            (is_first, true) => !is_first,
            (is_first, false) => is_met || (is_first && self.incumbent.is_proved()),
        }
    }

    fn time(&mut self, list: Vec<Activity>) -> Timed {
        let tally = self.serial.time(&list, 0, |_, _| true).expect("nothing calls it off");
        Timed { list, tally }
    }

    fn ranks_before(&self, (tally, list): (&Tally, &[Activity]), other: &Timed) -> bool {
        let by_figures = || self.problem.precision.compare_figures(&tally.figures, &other.tally.figures);
        tally
            .violation
            .total_cmp(&other.tally.violation)
            .then_with(by_figures)
            .then(list.len().cmp(&other.list.len()))
            .is_lt()
    }

    fn beats(&self, own: &Timed, other: &Timed) -> bool {
        self.ranks_before((&own.tally, &own.list), other)
    }

    /// Only what passes the verifier reaches the incumbent.
    fn offer(&mut self, own: &Timed) {
        let is_worse =
            |best: &Schedule| self.problem.precision.compare_figures(&own.tally.figures, &best.figures()).is_gt();
        if own.tally.violation > 0.0 || self.incumbent.best().is_some_and(|best| is_worse(&best)) {
            return;
        }
        self.serial.time(&own.list, 0, |_, _| true);
        if self.serial.schedule(&own.list).is_ok_and(|schedule| self.incumbent.offer(schedule)) {
            self.improved_at = self.steps();
        }
    }

    /// Replaces `best` with the incumbent's schedule if that is better, and says whether it did.
    fn take_over(&mut self, best: &mut Timed) -> bool {
        let is_better = |theirs: &Arc<Schedule>| {
            let is_ahead = self.problem.precision.compare_figures(&theirs.figures(), &best.tally.figures).is_lt();
            (is_ahead || best.tally.violation > 0.0) && self.tables.allows(&theirs.lots(self.problem))
        };
        let Some(theirs) = self.incumbent.best().filter(is_better) else { return false };
        let (lists, old) = (self.lists_of(&theirs), best.tally);
        for list in lists {
            let timed = self.time(list);
            // Fewer activities make for quicker moves, so a tie goes to the shorter list.
            if self.beats(&timed, best) {
                *best = timed;
            }
        }
        best.tally != old
    }
}
