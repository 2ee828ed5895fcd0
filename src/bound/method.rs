//! What all methods that improve a bound have in common.

/// The work of a step, where a method has the choice. A unit is a few machine instructions.
pub const STEP_WORK: usize = 2_000_000;

/// Where an objective's optimum lies.
#[derive(Debug, Clone, Copy)]
pub struct Goal {
    pub bound: f64,
    /// The value of a schedule. A method may leave out all that is worse.
    pub known: f64,
}

pub struct Step {
    /// It may be below the goal's.
    pub bound: f64,
    pub work: usize,
    /// Whether further steps would gain nothing.
    pub is_last: bool,
}

impl Step {
    pub fn busy(work: usize) -> Self {
        Self { bound: 0.0, work, is_last: false }
    }
}

/// Steps are short, and the same goals always give the same steps.
pub trait Method {
    fn step(&mut self, goal: Goal) -> Step;
}

/// Tells when a method's bounds no longer close the gap to the known schedule.
pub struct Stall {
    patience: usize,
    idle_rounds: usize,
    mark: f64,
}

impl Stall {
    pub fn new(patience: usize) -> Self {
        Self { patience, idle_rounds: 0, mark: f64::NEG_INFINITY }
    }

    pub fn is_stalled(&mut self, bound: f64, goal: Goal) -> bool {
        const LEAST_GAIN: f64 = 0.01;
        self.idle_rounds += 1;
        if bound - self.mark > LEAST_GAIN * (goal.known - bound).max(1e-9 * goal.known) {
            (self.mark, self.idle_rounds) = (bound, 0);
        }
        self.idle_rounds >= self.patience
    }
}
