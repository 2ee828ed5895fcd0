//! The cost that guides the search. Most moves leave a makespan as it is, so the cost counts what
//! would let it fall: machine time, and each machine's overrun of a target.

use crate::plant::Figures;

/// What a plan measures.
#[derive(Debug, Clone, Copy, Default)]
pub struct Score {
    pub figures: Figures,
    /// Of all runs, counted on each machine that they hold.
    pub work: f64,
    /// The sum of the times at which the machines in use finish, and their number.
    pub finishes: f64,
    pub machines_used: usize,
    /// The sum over machines of their finish beyond the target.
    pub overrun: f64,
    /// The sum of the times by which deadlines are missed. A forbidden changeover counts as a long one.
    pub violation: f64,
    pub runs: usize,
    /// The runs, counted on each machine that they hold.
    pub visits: usize,
}

impl Score {
    #[inline]
    pub fn is_valid(&self) -> bool {
        self.violation == 0.0
    }
}

/// The price of each part of a [`Score`].
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Weights {
    pub work: f64,
    pub setups: f64,
    pub lateness: f64,
    pub violation: f64,
    pub overrun: f64,
    /// Of the last machine's overrun, on top of that.
    pub makespan: f64,
    pub run: f64,
    /// The makespan to reach.
    pub target: f64,
}

impl Weights {
    #[inline]
    pub fn cost(&self, score: &Score) -> f64 {
        self.work * score.work
            + self.setups * score.figures.setups
            + self.lateness * score.figures.lateness
            + self.violation * score.violation
            + self.overrun * score.overrun
            + self.makespan * super::tables::excess(score.figures.makespan, self.target)
            + self.run * score.runs as f64
    }
}
