//! What all methods that improve a bound have in common, and what each needs of a problem.

use crate::problem::{Feature, Problem};

/// Only the grid lists all that it allows. The others relax the problem, and stay true under a rule that they ignore.
#[derive(Clone, Copy)]
pub enum Technique {
    /// Rounding a makespan or a lateness up to the step of the problem's times.
    GridOfTimes,
    ArcRelaxation,
    QRoutes,
    Shaving,
    ShavingOnResources,
    TimePrices,
    DueSets,
}

impl Technique {
    /// A method may still step aside for a problem's size.
    pub fn suits(self, problem: &Problem<'_>) -> bool {
        use Feature::*;
        match self {
            Self::GridOfTimes => {
                let known =
                    [LatestStarts, LongestWaits, Resources, SetupCrews, Stock, TechsWithoutMachine, OwnCalendars];
                let are_whole = problem.needed().all(|id| problem.operations[id].is_whole());
                problem.has_only(&[&Feature::SEQUENCING[..], &known].concat()) && are_whole
            }
            Self::ArcRelaxation => !problem.machines.is_empty(),
            // Where most operations are linked, the waits between them decide, which a machine's walk does not see.
            Self::QRoutes => {
                let linked = problem.operations.iter().filter(|it| it.predecessors.len() + it.successors.len() > 0);
                !problem.has(SeveralMachines) && 2 * linked.count() < problem.operations.len()
            }
            // Without these, the loads say all that windows could.
            Self::Shaving => {
                [Releases, Deadlines, Links, SeveralMachines, Resources].into_iter().any(|it| problem.has(it))
            }
            // A run that pauses may lend its units to another.
            Self::ShavingOnResources => problem.has(Resources) && !problem.has(Stops),
            Self::TimePrices | Self::DueSets => problem.has(DueDates),
        }
    }
}

/// The work of a step, where a method has the choice. A unit is a few machine instructions.
pub const STEP_WORK: usize = 2_000_000;

/// Where an objective's optimum lies.
#[derive(Debug, Clone, Copy)]
pub struct Bracket {
    pub bound: f64,
    /// The value of a schedule. A method may leave out all that is worse.
    pub known: f64,
}

pub struct Advance {
    /// It may be below the bracket's.
    pub bound: f64,
    pub work: usize,
    /// Whether further steps would gain nothing.
    pub is_last: bool,
}

impl Advance {
    pub fn busy(work: usize) -> Self {
        Self { bound: 0.0, work, is_last: false }
    }
}

/// Steps are short, and the same brackets always give the same steps.
pub trait Method {
    fn step(&mut self, bracket: Bracket) -> Advance;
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

    pub fn is_stalled(&mut self, bound: f64, bracket: Bracket) -> bool {
        const LEAST_GAIN: f64 = 0.01;
        self.idle_rounds += 1;
        if bound - self.mark > LEAST_GAIN * (bracket.known - bound).max(1e-9 * bracket.known) {
            (self.mark, self.idle_rounds) = (bound, 0);
        }
        self.idle_rounds >= self.patience
    }
}
