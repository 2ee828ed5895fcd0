//! What a part of the search may spend.

use std::time::{Duration, Instant};

const MOST_STEPS_IN_A_BATCH: u64 = 100_000;
const FEWEST_BATCHES: u64 = 100;

/// It is used up when either part is.
#[derive(Debug, Clone, Copy)]
pub struct Budget {
    pub steps: u64,
    pub time: Option<Duration>,
}

impl Budget {
    /// From 0 to 1, after so many steps since `began`.
    pub fn progress(self, steps: u64, began: Instant) -> f64 {
        let by_time = self.time.map_or(0.0, |time| began.elapsed().as_secs_f64() / time.as_secs_f64().max(1e-9));
        (steps as f64 / self.steps.max(1) as f64).max(by_time)
    }

    /// The steps that it holds, at a usual pace.
    pub fn expected_steps(self) -> f64 {
        self.time.map_or(f64::INFINITY, |time| time.as_secs_f64() * 2e8).min(self.steps as f64)
    }

    /// The steps between two looks at the clock, the weights and the temperature.
    pub fn batch(self) -> u64 {
        (self.steps / FEWEST_BATCHES).min(MOST_STEPS_IN_A_BATCH)
    }

    pub fn has_few_batches(self) -> bool {
        self.batch() < MOST_STEPS_IN_A_BATCH
    }

    pub fn part(self, share: f64) -> Self {
        Self { steps: (self.steps as f64 * share) as u64, time: self.time.map(|time| time.mul_f64(share)) }
    }

    /// What is left after so many steps since `began`.
    pub fn less(self, steps: u64, began: Instant) -> Self {
        let time = self.time.map(|time| time.saturating_sub(began.elapsed()));
        Self { steps: self.steps.saturating_sub(steps), time }
    }
}
