//! Exact lengths for the lots of split operations.

use super::plan::Plan;
use super::state::{Candidate, Search};
use crate::schedule::{Lot, lengths};

/// An LP of more runs can take seconds.
const MOST_RUNS: usize = 600;
/// The share of all steps that LPs may take while a plant of up to `FEW_OPERATIONS` cools. A larger gains less.
const LP_SHARE: f64 = 0.2;
const FEW_OPERATIONS: f64 = 20.0;

impl<P: Plan> Search<'_, P> {
    pub fn can_afford_lp(&self) -> bool {
        let share = LP_SHARE * (FEW_OPERATIONS / self.tables.needed.len() as f64).min(1.0);
        (self.lp_steps as f64) < share * self.steps() as f64
    }

    /// The same sequences with the best lengths, if some operation is split and that is no worse.
    /// The plan is then that one; otherwise it is the candidate's, or as it was.
    pub fn polish(&mut self, candidate: &Candidate) -> Option<Candidate> {
        let runs = candidate.lots.len();
        if runs <= self.tables.needed.len() || runs > MOST_RUNS {
            return None;
        }
        self.lp_steps += (runs * (1500 + 60 * runs)) as u64;
        let lots =
            lengths::optimise(self.tables.problem, &candidate.lots, f64::INFINITY, self.effort.limit.time_left())?;
        let polished = self.load(lots);
        if self.beats(&candidate.score, &polished.score) {
            self.plan.load(&candidate.lots);
            return None;
        }
        Some(polished)
    }

    /// Tries each split operation with a lot less, so that no run is split where that gains nothing.
    pub fn drop_needless_lots(&mut self, mut best: Candidate) {
        const LEAST_STEPS: u64 = 1_000_000;
        let end = self.steps() + self.steps() / 10 + LEAST_STEPS;
        for position in (0..best.lots.len()).rev() {
            if self.effort.limit.is_reached() || self.steps() > end {
                break;
            }
            let Lot { operation, .. } = best.lots[position];
            if self.tables.operations[operation].is_divisible
                && best.lots.iter().filter(|lot| lot.operation == operation).count() > 1
            {
                let mut lots = best.lots.clone();
                lots.remove(position);
                lengths::fit_volumes(self.tables.problem, &mut lots);
                let fewer = self.load(lots);
                let fewer = self.polish(&fewer).unwrap_or(fewer);
                best = if self.beats(&fewer.score, &best.score) { fewer } else { best };
            }
        }
        self.offer(&best);
    }
}
