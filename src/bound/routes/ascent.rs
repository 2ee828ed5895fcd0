//! The search for prizes: an operation's prize rises while the best walks miss it, and falls while they share it.

use crate::problem::OperationId;
use index_vec::{IndexVec, index_vec};

use super::labels::Prize;
use super::machine::Prizes;

/// The mean prize in whole numbers. The longest walk's sum still fits a [`Prize`].
const MEAN_PRIZE: f64 = 4096.0;
const LARGEST_PRIZE: f64 = 12.0;
/// In mean prizes.
const FIRST_PACE: f64 = 0.04;
const STEPS_TO_HALF_PACE: f64 = 80.0;
const MOMENTUM: f64 = 0.5;

/// A subgradient method with momentum. The mean prize stays 1, as only their ratios matter.
pub struct Ascent {
    operations: Vec<OperationId>,
    prizes: IndexVec<OperationId, f64>,
    /// Smoother than the prizes, and so mostly better.
    averages: IndexVec<OperationId, f64>,
    direction: IndexVec<OperationId, f64>,
    pub steps: usize,
}

impl Ascent {
    pub fn new(operations: Vec<OperationId>, prizes: IndexVec<OperationId, f64>) -> Self {
        let direction = index_vec![0.0; prizes.len()];
        let mut ascent = Self { operations, averages: prizes.clone(), prizes, direction, steps: 0 };
        ascent.normalise();
        ascent.averages.clone_from(&ascent.prizes);
        ascent
    }

    pub fn prizes(&self) -> Prizes {
        whole_numbers(&self.prizes)
    }

    pub fn averages(&self) -> Prizes {
        whole_numbers(&self.averages)
    }

    /// `visits` is how often the best walks have each operation.
    pub fn step(&mut self, visits: &IndexVec<OperationId, f64>) {
        self.steps += 1;
        let pace = FIRST_PACE / (1.0 + self.steps as f64 / STEPS_TO_HALF_PACE);
        let mean_visits =
            self.operations.iter().map(|&operation| visits[operation]).sum::<f64>() / self.operations.len() as f64;
        for &operation in &self.operations {
            let slope = (mean_visits - visits[operation]).max(-2.0);
            self.direction[operation] = MOMENTUM * self.direction[operation] + (1.0 - MOMENTUM) * slope;
            self.prizes[operation] += pace * self.direction[operation];
        }
        self.normalise();
        let averaging = 5.0 / (5 + self.steps) as f64;
        self.averages
            .iter_mut()
            .zip(&self.prizes)
            .for_each(|(average, prize)| *average += averaging * (prize - *average));
    }

    fn normalise(&mut self) {
        let mean = self.prizes.iter().map(|prize| prize.abs()).sum::<f64>() / self.operations.len() as f64;
        self.prizes
            .iter_mut()
            .for_each(|prize| *prize = (*prize / mean.max(f64::MIN_POSITIVE)).clamp(-LARGEST_PRIZE, LARGEST_PRIZE));
    }
}

fn whole_numbers(prizes: &IndexVec<OperationId, f64>) -> Prizes {
    prizes.iter().map(|prize| (prize * MEAN_PRIZE) as Prize).collect()
}
