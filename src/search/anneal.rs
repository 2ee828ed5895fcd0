//! One round of simulated annealing.

use std::time::Instant;

use super::tables::Piece;
use super::{Candidate, Search};
use crate::bound;

const MOVES_IN_A_BATCH: usize = 32;
/// Temperatures, in makespans per product.
const HOT: f64 = 0.4;
const COLD: f64 = 0.015;
/// The blur on the choice of a place, in temperatures.
const NOISE: f64 = 3.0;
/// The share of all work that LPs may take, once a round has cooled this far.
const LP_SHARE: f64 = 0.2;
const LP_FROM: f64 = 0.3;

impl Search<'_> {
    /// Cools over `moves` moves, or faster if work or time would run out. Returns the best plan met.
    pub(super) fn anneal(&mut self, mut current: Candidate, moves: usize) -> Candidate {
        let (began, work_before) = (Instant::now(), self.work());
        let work_left = self.effort.work.saturating_sub(work_before).max(1);
        // A little is kept for the last LP.
        let time_left = self.effort.limit.end.map(|deadline| deadline.saturating_duration_since(began).mul_f64(0.98));
        let mut best = current.clone();
        let mut trial = Vec::new();
        for done in (0..moves).step_by(MOVES_IN_A_BATCH) {
            let by_work = (self.work() - work_before) as f64 / work_left as f64;
            let by_time = time_left.map_or(0.0, |time_left| began.elapsed().div_duration_f64(time_left));
            let progress = (done as f64 / moves as f64).max(by_work).max(by_time);
            let meets_bound = best.score.is_valid && bound::is_met(self.lower_bound, best.score.makespan);
            if progress >= 1.0 || meets_bound || self.effort.is_called_off() {
                break;
            }
            let scale = self.makespan_to_beat(&best) / self.plant.products.len() as f64;
            let temperature = scale * HOT * (COLD / HOT).powf(progress);
            for _ in 0..MOVES_IN_A_BATCH {
                self.try_move(&mut current, &mut best, &mut trial, temperature);
            }
            if progress > LP_FROM
                && (self.lp_work as f64) < LP_SHARE * self.work() as f64
                && let Some(polished) = self.polish(&current)
            {
                current = polished;
                if current.score.beats(best.score) {
                    best = current.clone();
                }
            }
        }
        self.mover.clock.adapt_penalty(current.score.is_valid);
        best
    }

    /// A plan with a forbidden changeover has no makespan to speak of.
    pub(super) fn makespan_to_beat(&self, candidate: &Candidate) -> f64 {
        if candidate.score.makespan < self.tables.forbidden { candidate.score.makespan } else { self.lower_bound }
    }

    /// `trial` is only room to work in.
    fn try_move(&mut self, current: &mut Candidate, best: &mut Candidate, trial: &mut Vec<Piece>, temperature: f64) {
        /// A rise of more temperatures is not worth a draw.
        const HOPELESS: f64 = 12.0;
        (self.mover.target, self.mover.noise) = (self.makespan_to_beat(current), NOISE * temperature);
        trial.clone_from(&current.plan);
        if !self.mover.change(trial) {
            return;
        }
        if !self.tables.has_shortcuts {
            trial.retain(|piece| piece.share > 0.0);
        }
        let score = self.mover.clock.score(trial);
        if score.beats(best.score) {
            *best = Candidate { plan: trial.clone(), score };
        }
        let rise = (score.guide() - current.score.guide()) / temperature;
        if rise <= 0.0 || (rise < HOPELESS && self.mover.random.unit() < (-rise).exp()) {
            std::mem::swap(&mut current.plan, trial);
            current.score = score;
        }
    }
}
