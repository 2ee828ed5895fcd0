//! Label setting, best first, over sequences of operations that are each made in one run.
//!
//! Lengths are then fixed, and no objective gains by a later start. So of two beginnings with the
//! same operations made and the machines set alike, one that is nowhere later and costs no more is enough.

mod estimate;
mod subproblem;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use estimate::Estimator;
use subproblem::{Beginning, Situation, Subproblem};
pub use subproblem::{Enforced, sure_share};

use super::{ExactMethod, cutoff, useful_modes};
use crate::incumbent::Incumbent;
use crate::limit::{Limit, Progress};
use crate::problem::{Feature, Machine, OperationId, Problem};
use crate::schedule::{Lot, Schedule};

const MOST_OPERATIONS: usize = 18;
const MOST_BYTES: usize = 80_000_000;
/// Some seconds.
const MOST_WORK: u64 = 150_000_000;

struct Label {
    beginning: Beginning,
    /// The label that it extends, and its last lot.
    previous: Option<(usize, Lot)>,
    is_dominated: bool,
}

pub struct LabelSetting<'a> {
    subproblem: Subproblem<'a>,
    estimator: Estimator,
    labels: Vec<Label>,
    /// The labels that no other of their situation dominates.
    undominated: HashMap<Situation, Vec<usize>>,
    /// By the bits of the bound, which rise with it, and then the newest first.
    open: BinaryHeap<(Reverse<u64>, usize)>,
    /// The least bound of a label that was pruned or complete.
    closed: f64,
    work: u64,
}

/// Whether no schedule can make these operations, whatever becomes of the others. It ignores the rules that it
/// does not know, and so needs nothing of the problem. False also if `work_left` runs out.
pub fn clash<'a>(
    problem: &'a Problem<'a>,
    operations: &[OperationId],
    enforced: Enforced,
    work_left: &mut u64,
    limit: Limit<'_>,
) -> bool {
    let mut search = LabelSetting::over(Subproblem::new(problem, operations, None, enforced));
    // All bounds are 0 or infinite, so the search goes depth first.
    while search.closed.is_infinite() && !search.open.is_empty() && search.has_room(*work_left) && !limit.is_reached() {
        search.extend_best(f64::INFINITY, |_| 0.0);
    }
    *work_left = work_left.saturating_sub(search.work);
    search.bound().is_infinite()
}

impl<'a> LabelSetting<'a> {
    pub(super) fn new(problem: &'a Problem<'a>) -> Option<Self> {
        // Where only the setups count, one run can take over the work of its operation's others, unless they
        // are passed through or it would no longer fit between two stops.
        let splits_may_pay = problem.has(Feature::Splits)
            && (problem.times_matter()
                || problem.has(Feature::UnbrokenRuns)
                || problem.machines.iter().any(Machine::has_shortcut));
        let may_run = |&id: &OperationId| useful_modes(problem, &problem.operations[id]).next().is_some();
        let operations: Vec<OperationId> = problem.operations.indices().filter(may_run).collect();
        let is_handled = problem.has_only(&Feature::SEQUENCING) && problem.is_exact && !splits_may_pay;
        (is_handled && operations.len() <= MOST_OPERATIONS && problem.needed().next().is_some())
            .then(|| Self::over(Subproblem::new(problem, &operations, Some(problem.objective()), Enforced::ALL)))
    }

    fn over(subproblem: Subproblem<'a>) -> Self {
        let first = Label { beginning: subproblem.first(), previous: None, is_dominated: false };
        Self {
            estimator: Estimator::new(&subproblem),
            labels: vec![first],
            undominated: HashMap::new(),
            open: [(Reverse(0), 0)].into(),
            closed: if subproblem.needed.is_empty() { 0.0 } else { f64::INFINITY },
            work: 0,
            subproblem,
        }
    }

    fn least_open(&self) -> f64 {
        self.open.peek().map_or(f64::INFINITY, |&(Reverse(bits), _)| f64::from_bits(bits))
    }

    fn bound(&self) -> f64 {
        self.least_open().min(self.closed)
    }

    fn has_room(&self, most_work: u64) -> bool {
        let label_bytes = size_of::<Label>() + 24 * self.subproblem.machines.len() + 8 * self.subproblem.tasks.len();
        2 * label_bytes * self.labels.len() < MOST_BYTES && self.work < most_work
    }

    /// Extends the label with the least bound. `on_complete` takes the lots of a schedule, and gives the new cutoff.
    fn extend_best(&mut self, mut cutoff: f64, on_complete: impl Fn(Vec<Lot>) -> f64) {
        let inherited = self.least_open();
        let Some((_, label)) = self.open.pop().filter(|&(_, label)| !self.labels[label].is_dominated) else { return };
        let (subproblem, before) = (&self.subproblem, &self.labels[label].beginning);
        let mut children = Vec::new();
        for task in subproblem.candidates(before.situation.settled).iter() {
            for alternative in &subproblem.tasks[task].alternatives {
                children.extend(
                    subproblem.after(before, task, alternative).map(|(next, end)| (end, next, alternative.lot)),
                );
            }
        }
        let modes: usize = subproblem.tasks.iter().map(|task| task.alternatives.len()).sum();
        self.work += (children.len() * (10 + modes)) as u64;
        // Among equal bounds, the run that ends first is tried first.
        children.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, beginning, lot) in children {
            let bound = self.estimator.bound(&self.subproblem, &beginning).max(inherited);
            if bound >= cutoff {
                self.closed = self.closed.min(bound);
            } else if self.subproblem.needed.is_subset(beginning.situation.settled) {
                self.closed = self.closed.min(bound);
                cutoff = on_complete(self.lots(label, lot));
            } else {
                self.keep(Label { beginning, previous: Some((label, lot)), is_dominated: false }, bound);
            }
        }
    }

    fn keep(&mut self, label: Label, bound: f64) {
        let rivals = self.undominated.entry(label.beginning.situation.clone()).or_default();
        self.work += rivals.len() as u64;
        if rivals.iter().any(|&rival| self.labels[rival].beginning.dominates(&label.beginning)) {
            return;
        }
        rivals.retain(|&rival| {
            self.labels[rival].is_dominated = label.beginning.dominates(&self.labels[rival].beginning);
            !self.labels[rival].is_dominated
        });
        rivals.push(self.labels.len());
        self.open.push((Reverse((bound + 0.0).to_bits()), self.labels.len()));
        self.labels.push(label);
    }

    fn lots(&self, label: usize, last: Lot) -> Vec<Lot> {
        let backwards = std::iter::successors(Some((label, last)), |&(label, _)| self.labels[label].previous);
        let mut lots: Vec<Lot> = backwards.map(|(_, lot)| lot).collect();
        lots.reverse();
        lots
    }
}

impl ExactMethod for LabelSetting<'_> {
    fn step(&mut self, incumbent: &Incumbent) -> Progress {
        let (problem, to_beat) = (self.subproblem.problem, cutoff(incumbent, f64::INFINITY));
        let is_promising = self.least_open() < to_beat;
        if is_promising {
            self.extend_best(to_beat, |lots| {
                // It fails only if a deadline is missed by a rounding error. The bound stands.
                if let Ok(schedule) = Schedule::from_lots(problem, lots) {
                    incumbent.offer(schedule);
                }
                cutoff(incumbent, f64::INFINITY)
            });
        }
        incumbent.raise(problem.objective(), self.bound());
        if is_promising && self.has_room(MOST_WORK) { Progress::Paused } else { Progress::Done }
    }

    fn work(&self) -> u64 {
        self.work
    }
}
