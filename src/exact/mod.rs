//! The exact search, which proves small plants with no solver. docs/methods/exact-search.md has the methods.

mod compatible;
mod graph;
pub mod labels;
mod set;
mod simplex;
#[cfg(test)]
mod tests;
mod tree;

use std::rc::Rc;

use compatible::CompatibleSets;
use graph::ModeGraph;
use labels::LabelSetting;
use tree::Tree;

use crate::incumbent::Incumbent;
use crate::limit::{Limit, Progress};
use crate::problem::{Mode, Operation, Problem};

/// In steps, of which some 25 million take a second.
const BRIEF_WORK: u64 = 5_000_000;

/// Its constructor states what it needs of a problem, and gives `None` for any other.
trait ExactMethod {
    /// Some milliseconds at most.
    fn step(&mut self, incumbent: &Incumbent) -> Progress;

    fn work(&self) -> u64;
}

/// The methods that are still to be tried, one after the other.
pub struct Prover<'a> {
    methods: Vec<Box<dyn ExactMethod + 'a>>,
    /// Of the methods that have ended.
    past_work: u64,
}

/// Some tenths of a second of the exact search at most. It counts its work, so under the default
/// limit the same plant and incumbent always give the same bounds and schedule.
pub fn briefly<'a>(problem: &'a Problem<'a>, incumbent: &Incumbent, limit: Limit<'_>) {
    if let Some(mut prover) = Prover::new(problem) {
        prover.work_until(incumbent, limit, BRIEF_WORK);
    }
}

impl<'a> Prover<'a> {
    /// `None` for a problem with features that no method handles, or of a size where none has a chance.
    pub fn new(problem: &'a Problem<'a>) -> Option<Self> {
        fn boxed<'a>(method: impl ExactMethod + 'a) -> Box<dyn ExactMethod + 'a> {
            Box::new(method)
        }
        let graph = ModeGraph::new(problem).map(Rc::new);
        let sets = graph.clone().and_then(CompatibleSets::new).map(boxed);
        let search = graph.and_then(Tree::new).map(boxed).or_else(|| LabelSetting::new(problem).map(boxed));
        let methods: Vec<_> = sets.into_iter().chain(search).collect();
        (!methods.is_empty()).then_some(Self { methods, past_work: 0 })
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
            if method.step(incumbent) == Progress::Done {
                self.past_work += self.methods.remove(0).work();
            }
        }
        Progress::Done
    }
}

/// A bound that proves the best schedule, or one whose first objective is `other` if that is less.
fn cutoff(incumbent: &Incumbent, other: f64) -> f64 {
    let (precision, objective) = (incumbent.precision(), incumbent.precision().objective());
    let best = incumbent.best().map_or(other, |best| best.figures()[objective].min(other));
    if best.is_finite() { best - 0.5 * precision.proof_margin(objective, best) } else { best }
}

/// An operation that is not needed runs only as a pass-through, which pays only on a machine with a shortcut.
fn useful_modes<'a>(problem: &'a Problem<'a>, operation: &'a Operation) -> impl Iterator<Item = &'a Mode> {
    let may_shorten =
        |mode: &Mode| problem.techs[mode.tech].machines.iter().any(|&id| problem.machines[id].has_shortcut());
    operation.modes.iter().filter(move |mode| operation.is_needed || may_shorten(mode))
}
