//! One cooling of simulated annealing.

use std::time::Instant;

use super::aim::Aim;
use super::budget::Budget;
use super::cost::Score;
use super::plan::Plan;
use super::state::{Candidate, Search};
use super::thermostat::{Heat, Thermostat};

/// How much of a cooling, and how many steps at least, lie between two offers of the best plan.
const CHECKPOINT: f64 = 0.05;
const FEWEST_STEPS_TO_CHECKPOINT: u64 = 3_000_000;
/// How far a cooling has come when exact lengths begin to matter, and when it begins to close in on the best plan.
const LP_FROM: f64 = 0.3;
const CLOSING_FROM: f64 = 0.6;

#[derive(Clone, Copy)]
pub enum Cooling {
    Full,
    /// With no heat, for a plan that is good already.
    Descent,
}

impl<P: Plan> Search<'_, P> {
    /// Cools from the plan as it stands, which is `best`, and returns the best one met.
    pub fn anneal(&mut self, aim: &mut Aim<'_>, mut best: Candidate, budget: Budget, cooling: Cooling) -> Candidate {
        let (began, steps_before, moves_before) = (Instant::now(), self.steps(), self.moves);
        let (mut current, mut thermostat) = (best.score, Thermostat::new(self.tables.needed.len()));
        let mut checkpoint = (0.0, steps_before);
        loop {
            let progress = budget.progress(self.steps() - steps_before, began);
            if progress >= 1.0 || self.effort.limit.is_reached() || self.is_settled(aim.objective(), &best.score) {
                return best;
            }
            if progress >= checkpoint.0 + CHECKPOINT && self.steps() >= checkpoint.1 + FEWEST_STEPS_TO_CHECKPOINT {
                checkpoint = (progress, self.steps());
                self.offer(&best);
                if progress > CLOSING_FROM {
                    self.close_in(aim, &current, &mut best);
                }
            }
            aim.adapt(&current, &best.score, budget);
            self.set_weights(aim.weights(&current, &best.score));
            let expected_moves = (self.moves - moves_before) as f64 / progress.max(1e-9);
            let heat = match cooling {
                Cooling::Full => aim.heat(&best.score),
                Cooling::Descent => Heat { uphill_share: 0.0, floor: 0.0, ..aim.heat(&best.score) },
            };
            thermostat.set(heat, progress, expected_moves);
            current = self.plan.score();
            let batch_end = self.steps() + budget.batch();
            while self.steps() <= batch_end {
                let rise = self.try_move(&mut current, &mut best, thermostat.temperature());
                thermostat.note(rise);
            }
            if self.are_waves_due() {
                self.reorder_waves(&mut current, &mut best, thermostat.temperature());
            }
            if progress > LP_FROM && self.can_afford_lp() {
                self.polish_current(&mut current, &mut best);
            }
        }
    }

    /// Returns the change in cost: 0 if the move was not accepted.
    fn try_move(&mut self, current: &mut Score, best: &mut Candidate, temperature: f64) -> f64 {
        self.moves += 1;
        let cost = self.mover.weights.cost(current);
        // Drawn first, so that a move can give up as soon as it costs more.
        let threshold = cost - temperature * (1.0 - self.mover.random.unit()).ln();
        if self.mover.change(&mut self.plan, threshold) {
            let score = self.plan.score();
            if self.beats(&score, &best.score) {
                *best = Candidate { lots: self.plan.lots(), score };
            }
            if self.mover.weights.cost(&score) <= threshold {
                self.plan.commit();
                *current = score;
                return self.mover.weights.cost(&score) - cost;
            }
        }
        self.plan.roll_back();
        0.0
    }

    fn polish_current(&mut self, current: &mut Score, best: &mut Candidate) {
        if current.runs > self.tables.needed.len()
            && let Some(polished) = self.polish(&Candidate { lots: self.plan.lots(), score: *current })
        {
            self.go_on_from(polished, current, best);
        }
    }

    /// `loaded` is the plan as it stands.
    pub fn go_on_from(&self, loaded: Candidate, current: &mut Score, best: &mut Candidate) {
        *current = loaded.score;
        if self.beats(&loaded.score, &best.score) {
            *best = loaded;
        }
    }

    /// Takes over a better plan that another worker has just found, or returns to the best if the
    /// current one has lost what must be kept.
    fn close_in(&mut self, aim: &Aim<'_>, current: &Score, best: &mut Candidate) {
        if let Some(theirs) = self.take_over(&best.score) {
            *best = theirs;
        } else if best.score.is_valid() && !aim.is_kept(current, &best.score) {
            self.load(best.lots.clone());
        }
    }
}
