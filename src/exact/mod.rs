//! The exact search, which proves small plants with no solver. docs/exact-search.md has the methods.

mod compatible;
mod gaps;
mod problem;
mod set;
mod simplex;
#[cfg(test)]
mod tests;
mod tree;
mod whole;

use compatible::CompatibleSets;
use problem::Problem;
use tree::Tree;
use whole::WholeLots;

use crate::analysis::Analysis;
use crate::incumbent::Incumbent;
use crate::limit::{Limit, Progress};
use crate::plant::Objective;
use crate::schedule::Schedule;

/// In steps, of which some 25 million take a second.
const BRIEF_WORK: u64 = 5_000_000;

/// The methods that are still to be tried, one after the other.
pub struct Prover<'a> {
    problem: Problem<'a>,
    methods: Vec<Method>,
    /// Of the methods that have ended.
    past_work: u64,
}

enum Method {
    CompatibleSets(Box<CompatibleSets>),
    Tree(Box<Tree>),
    WholeLots(Box<WholeLots>),
}

/// Some tenths of a second of the exact search at most. It counts its work, so under the default
/// limit the same plant and incumbent always give the same bounds and schedule.
pub fn briefly(analysis: &Analysis<'_>, incumbent: &Incumbent, limit: Limit<'_>) {
    if let Some(mut prover) = Prover::new(analysis) {
        prover.work_until(incumbent, limit, BRIEF_WORK);
    }
}

impl<'a> Prover<'a> {
    /// `None` for a plant with rules that it does not handle, or of a size where it has no chance.
    pub fn new(analysis: &Analysis<'a>) -> Option<Self> {
        let problem = Problem::new(analysis.plant)?;
        let sets = CompatibleSets::new(analysis, &problem).map(|sets| Method::CompatibleSets(sets.into()));
        let tree = Tree::new(analysis, &problem).map(|tree| Method::Tree(tree.into()));
        let search = tree.or_else(|| WholeLots::new(analysis, &problem).map(|lots| Method::WholeLots(lots.into())));
        let methods: Vec<Method> = sets.into_iter().chain(search).collect();
        (!methods.is_empty()).then_some(Self { problem, methods, past_work: 0 })
    }

    /// Goes on where it paused, offers the schedules that it finds and raises the bound, to infinity
    /// if no schedule exists. Returns soon after `limit` or a proof.
    pub fn work(&mut self, incumbent: &Incumbent, limit: Limit<'_>) -> Progress {
        self.work_until(incumbent, limit, u64::MAX)
    }

    fn work_until(&mut self, incumbent: &Incumbent, limit: Limit<'_>, most_work: u64) -> Progress {
        while let Some(method) = self.methods.first_mut().filter(|_| !incumbent.is_proved()) {
            if limit.is_reached() || self.past_work + method.work() >= most_work {
                return Progress::Paused;
            }
            if method.step(&self.problem, incumbent) == Progress::Done {
                self.past_work += self.methods.remove(0).work();
            }
        }
        Progress::Done
    }
}

impl Method {
    /// Some milliseconds at most.
    fn step(&mut self, problem: &Problem<'_>, incumbent: &Incumbent) -> Progress {
        match self {
            Self::CompatibleSets(sets) => sets.step(problem, incumbent),
            Self::Tree(tree) => {
                let progress = tree.step(problem, incumbent);
                incumbent.raise(Objective::Makespan, tree.bound());
                incumbent.raise_within_runs(tree.bound_within_runs());
                progress
            }
            Self::WholeLots(lots) => lots.step(problem, incumbent),
        }
    }

    fn work(&self) -> u64 {
        match self {
            Self::CompatibleSets(sets) => sets.work,
            Self::Tree(tree) => tree.work(),
            Self::WholeLots(lots) => lots.work,
        }
    }
}

/// A bound that proves the best schedule, or one whose first objective is `other` if that is less.
fn cutoff(incumbent: &Incumbent, other: f64) -> f64 {
    let (precision, objective) = (incumbent.precision(), incumbent.precision().objective());
    let best = incumbent.best().map_or(other, |best| best.figures()[objective].min(other));
    if best.is_finite() { best - 0.5 * precision.proof_margin(objective, best) } else { best }
}

/// Whether no order has more than `most` runs of one technology.
fn keeps_to(schedule: &Schedule, most: usize) -> bool {
    let modes = || schedule.runs().iter().map(|run| (run.order, run.tech));
    modes().all(|mode| modes().filter(|&other| other == mode).count() <= most)
}
