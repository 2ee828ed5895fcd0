//! One cooling of simulated annealing.

use std::time::Instant;

use super::cost::Score;
use super::goal::Goal;
use super::plan::Plan;
use super::rounds::{Budget, Candidate, Search};
use super::thermostat::Thermostat;
use super::tune;

/// Between two looks at the clock, the weights and the temperature.
const MOST_STEPS_IN_A_BATCH: u64 = 100_000;
const FEWEST_BATCHES: u64 = 100;
/// How often in a cooling the best plan is shared, and the shortest time between two such stops in steps.
const CHECKPOINTS: f64 = 20.0;
const FEWEST_STEPS_TO_SHARE: u64 = 3_000_000;
/// The share of all steps that LPs may take, once a cooling has come this far.
const LP_SHARE: f64 = 0.2;
const LP_FROM: f64 = 0.3;

impl<P: Plan> Search<'_, P> {
    /// Cools from the plan as it stands, and returns the best one met, or `best` if that is better.
    pub(super) fn anneal(&mut self, goal: &mut Goal<'_>, mut best: Candidate, budget: Budget) -> Candidate {
        let (began, steps_before, moves_before) = (Instant::now(), self.steps(), self.moves);
        let batch = (budget.steps / FEWEST_BATCHES).min(MOST_STEPS_IN_A_BATCH);
        let (mut current, mut thermostat) = (self.plan.score(), Thermostat::new());
        let (mut checkpoint, mut shared_at) = (1.0 / CHECKPOINTS, steps_before);
        loop {
            let progress = budget.progress(self.steps() - steps_before, began);
            if progress >= 1.0 || self.effort.limit.is_reached() || self.is_settled(goal.objective(), &best.score) {
                return best;
            }
            if progress >= checkpoint && self.steps() - shared_at >= FEWEST_STEPS_TO_SHARE {
                (checkpoint, shared_at) = (progress + 1.0 / CHECKPOINTS, self.steps());
                if std::env::var_os("TRACE").is_some() {
                    eprint!("T {:.3} ", thermostat.temperature() / goal.time_scale(&best.score));
                }
                self.check_in(goal, &current, &mut best, progress);
            }
            let moves = (self.moves - moves_before) as f64 / progress.max(1e-9);
            thermostat.set(goal.time_scale(&best.score), progress, moves.max(100.0), self.tables.to_make.len());
            goal.adapt(&current, &best.score, if batch < MOST_STEPS_IN_A_BATCH { 0.2 } else { tune!(PACE, 0.05) });
            self.set_weights(goal.weights(&current, &best.score));
            current = self.plan.score();
            let batch_end = self.plan.steps() + batch;
            while self.plan.steps() <= batch_end {
                let rise = self.try_move(&mut current, &mut best, thermostat.temperature());
                thermostat.note(rise);
            }
            if progress > LP_FROM && (self.lp_steps as f64) < self.lp_share() * self.steps() as f64 {
                self.polish_current(&mut current, &mut best);
            }
        }
    }

    /// The LP pays on small plants, whose best plans need exact lengths.
    fn lp_share(&self) -> f64 {
        LP_SHARE * (20.0 / self.tables.to_make.len() as f64).min(1.0)
    }

    fn try_move(&mut self, current: &mut Score, best: &mut Candidate, temperature: f64) -> f64 {
        self.moves += 1;
        self.plan.count_move();
        // Drawn first, so that a move can give up as soon as it costs more.
        let threshold = self.weights.cost(current) - temperature * (1.0 - self.mover.random.unit()).ln();
        if !self.mover.change(&mut self.plan, threshold) {
            self.plan.roll_back();
            return 0.0;
        }
        let score = self.plan.score();
        if self.beats(&score, &best.score) {
            *best = Candidate { lots: self.plan.lots(), score };
        }
        if self.weights.cost(&score) <= threshold {
            self.uphill += u64::from(self.weights.cost(&score) > self.weights.cost(current) + 0.3 * temperature);
            self.level += u64::from((self.weights.cost(&score) - self.weights.cost(current)).abs() < 1e-9);
            self.plan.commit();
            self.weights.cost(&score) - self.weights.cost(&std::mem::replace(current, score))
        } else {
            self.plan.roll_back();
            0.0
        }
    }

    fn polish_current(&mut self, current: &mut Score, best: &mut Candidate) {
        if let Some(polished) = self.polish(&Candidate { lots: self.plan.lots(), score: *current }) {
            *current = polished.score;
            if self.beats(&polished.score, &best.score) {
                *best = polished;
            }
        }
    }

    /// Shares the best plan. Late in a cooling, it takes over a better one that another worker has
    /// just found, and returns to the best if it has lost what must be kept.
    fn check_in(&mut self, goal: &Goal<'_>, current: &Score, best: &mut Candidate, progress: f64) {
        self.offer(best);
        if std::env::var_os("TRACE").is_some() {
            let n = (self.moves - self.traced) as f64;
            eprintln!(
                "{progress:.2} {:?} moves {} up {:.4} level {:.2} cur {:.2}/{:.1}/{:.1} viol {:.2} runs {} best {:.2}/{:.1}/{:.1} w {:.1} {:.1} {:.1}",
                goal.objective(),
                self.moves,
                self.uphill as f64 / n,
                self.level as f64 / n,
                current.figures.makespan,
                current.figures.lateness,
                current.figures.setups,
                current.violation,
                current.runs,
                best.score.figures.makespan,
                best.score.figures.lateness,
                best.score.figures.setups,
                self.weights.violation,
                self.weights.overrun,
                self.weights.lateness
            );
            (self.traced, self.uphill, self.level) = (self.moves, 0, 0);
        }
        if progress > tune!(JOIN, 0.6)
            && let Some(lots) = self.news_from_others(&best.score)
        {
            *best = self.load(lots);
        } else if best.score.is_valid() && !goal.is_kept(current, &best.score) && progress > 0.5 {
            self.plan.load(&best.lots);
        }
    }
}
