//! Rounds of annealing that grow longer, so that a small plant gets many and a large one gets one
//! long one. Each round takes the objectives in their ranking.

use std::time::Instant;

use super::aim::Aim;
use super::anneal::Cooling;
use super::budget::Budget;
use super::exchange::Queues;
use super::plan::Plan;
use super::shop::Shop;
use super::state::{Candidate, Search};
use crate::plant::Objective;

const FIRST_STEPS_PER_OPERATION: u64 = 3_000;
const GROWTH: u64 = 6;
/// The share of a round for the first objective that is not settled. Once that is tight, it leaves the others little room.
const FIRST_SHARE: f64 = 0.92;
/// The share of the time left that the last round takes. The rest is for an LP and the verifier.
const LAST_ROUND_SHARE: f64 = 0.985;

impl<P: Plan> Search<'_, P> {
    /// `patience_once_proved` replaces the effort's when only the later objectives are left.
    pub fn run(mut self, patience_once_proved: u64) {
        let began = Instant::now();
        let Some(mut best) = self.first_plan() else { return };
        let aim = |&objective: &Objective| Aim::new(self.tables, objective);
        let mut aims: Vec<Aim<'_>> = self.precision.ranking().iter().map(aim).collect();
        let operations = self.tables.needed.len() as u64;
        let (first, longest) = (FIRST_STEPS_PER_OPERATION * operations, self.longest_round());
        let (mut length, mut proved_at) = (first, None);
        for round in 0.. {
            best = self.take_over(&best.score).unwrap_or(best);
            if proved_at.is_none() && self.incumbent.is_proved() {
                (length, proved_at) = (first, Some(self.steps()));
            }
            let end = match proved_at {
                Some(proved_at) => self.improved_at.max(proved_at) + patience_once_proved,
                None => self.effort.patience.saturating_add(4 * self.improved_at),
            };
            let is_spent = self.steps() >= end.min(self.effort.work) || self.effort.limit.is_reached();
            if is_spent || self.are_settled(&aims, &best) {
                break;
            }
            // The best plan may lie in a deep valley, so every other of the longest rounds starts afresh.
            let start = (length >= longest && round % 2 == 0 && proved_at.is_none()).then(|| self.random_plan());
            best = self.round(&mut aims, best, start.flatten(), self.budget(length, began));
            length = length.saturating_mul(GROWTH).min(longest);
        }
        self.drop_needless_lots(best);
    }

    /// From this many steps on, more rounds do better than longer ones.
    fn longest_round(&self) -> u64 {
        let (operations, machines) = (self.tables.needed.len() as f64, self.tables.problem.machines.len() as f64);
        (200.0 * operations.powi(3) * machines).max(2e5) as u64
    }

    fn are_settled(&self, aims: &[Aim<'_>], best: &Candidate) -> bool {
        aims.iter().all(|aim| self.is_settled(aim.objective(), &best.score))
    }

    /// So many steps, or all that is left if that would not hold a longer round too.
    fn budget(&self, steps: u64, began: Instant) -> Budget {
        let time = self.effort.limit.time_left().map(|time| time.mul_f64(LAST_ROUND_SHARE));
        let left = Budget { steps: self.effort.work.saturating_sub(self.steps()), time };
        let pace = self.steps() as f64 / began.elapsed().as_secs_f64();
        let steps_left = time.map_or(f64::INFINITY, |time| time.as_secs_f64() * pace).min(left.steps as f64);
        if GROWTH as f64 * steps as f64 > steps_left { left } else { Budget { steps, time } }
    }

    /// `start` is the plan as it stands, if the first objective is not to go on from `best`.
    fn round(
        &mut self,
        aims: &mut [Aim<'_>],
        mut best: Candidate,
        mut start: Option<Candidate>,
        budget: Budget,
    ) -> Candidate {
        let (began, steps_before) = (Instant::now(), self.steps());
        let mut share = FIRST_SHARE;
        for index in 0..aims.len() {
            let start = start.take();
            if self.are_settled(&aims[index..=index], &best) {
                continue;
            }
            let is_last = self.are_settled(&aims[index + 1..], &best);
            let budget = budget.less(self.steps() - steps_before, began).part(if is_last { 1.0 } else { share });
            let start = start.unwrap_or_else(|| self.load(best.lots.clone()));
            let result = if let Some(shop) = Shop::new(self.tables) {
                self.evolve(&shop, start, budget)
            } else if Queues::suit(self.tables) {
                self.exchange(&mut aims[index], &start, budget)
            } else {
                self.anneal(&mut aims[index], start, budget, Cooling::Full)
            };
            let result = self.polish(&result).unwrap_or(result);
            self.offer(&result);
            best = if self.beats(&best.score, &result.score) { best } else { result };
            share = if self.are_settled(&aims[index..=index], &best) { share } else { 0.5 };
        }
        best
    }
}
