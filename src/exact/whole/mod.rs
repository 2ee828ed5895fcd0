//! Best-first search for plants whose orders are each made in one run, under any rule and objective.
//!
//! Lengths are then fixed, and no objective gains by a later start. So of two beginnings with the
//! same orders made and the machines set alike, one that is nowhere later and costs no more is enough.

mod estimate;
mod state;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use estimate::Estimator;
use state::{Situation, State, Steps};

use super::cutoff;
use super::problem::Problem;
use crate::analysis::Analysis;
use crate::incumbent::Incumbent;
use crate::limit::Progress;
use crate::plant::Rules;
use crate::schedule::{Lot, Schedule};

const MOST_ORDERS: usize = 18;
const MOST_BYTES: usize = 80_000_000;
/// Some seconds.
const MOST_WORK: u64 = 150_000_000;

/// A beginning of a schedule: its last lot, and the one before it.
struct Label {
    state: State,
    previous: Option<(usize, Lot)>,
    is_dominated: bool,
}

pub struct WholeLots {
    steps: Steps,
    estimator: Estimator,
    labels: Vec<Label>,
    /// The labels that no other of their situation dominates.
    rivals: HashMap<Situation, Vec<usize>>,
    /// By the bits of the bound, which rise with it, and then the newest first.
    open: BinaryHeap<(Reverse<u64>, usize)>,
    /// The least bound of a label that was pruned or complete.
    closed: f64,
    pub work: u64,
}

impl WholeLots {
    /// `None` if dividing an order could pay, or at a size where it has no chance.
    pub fn new(analysis: &Analysis<'_>, problem: &Problem<'_>) -> Option<Self> {
        if problem.demands.len() > MOST_ORDERS || !analysis.is_exact || may_gain_by_splitting(analysis, problem) {
            return None;
        }
        let steps = Steps::new(problem, analysis.times_matter);
        let first = Label { state: steps.first(problem), previous: None, is_dominated: false };
        Some(Self {
            estimator: Estimator::new(problem),
            steps,
            labels: vec![first],
            rivals: HashMap::new(),
            open: [(Reverse(0), 0)].into(),
            closed: f64::INFINITY,
            work: 0,
        })
    }

    /// Extends the label with the least bound.
    pub fn step(&mut self, problem: &Problem<'_>, incumbent: &Incumbent) -> Progress {
        let least_open = |search: &Self| search.open.peek().map_or(f64::INFINITY, |&(bits, _)| f64::from_bits(bits.0));
        let bound = least_open(self);
        let is_promising = bound < cutoff(incumbent, f64::INFINITY);
        if is_promising && let Some((_, label)) = self.open.pop().filter(|&(_, label)| !self.labels[label].is_dominated)
        {
            self.extend(problem, incumbent, label, bound);
        }
        incumbent.raise(problem.plant.objective(), least_open(self).min(self.closed));
        let bytes = self.labels.len() * (2 * size_of::<Label>() + 2 * self.labels[0].state.bytes());
        if is_promising && bytes < MOST_BYTES && self.work < MOST_WORK { Progress::Paused } else { Progress::Done }
    }

    fn extend(&mut self, problem: &Problem<'_>, incumbent: &Incumbent, label: usize, inherited: f64) {
        let mut to_beat = cutoff(incumbent, f64::INFINITY);
        for mode in &problem.modes {
            let Some((state, lot)) = self.steps.after(problem, &self.labels[label].state, mode) else { continue };
            self.work += 10 + problem.modes.len() as u64;
            let bound = self.estimator.bound(problem, &self.steps, &state).max(inherited);
            if bound >= to_beat {
                self.closed = self.closed.min(bound);
            } else if self.steps.is_complete(&state) {
                self.closed = self.closed.min(bound);
                // It fails only if a deadline is missed by a rounding error. The bound stands.
                if let Ok(schedule) = Schedule::from_lots(problem.plant, self.lots(label, lot)) {
                    incumbent.offer(schedule);
                    to_beat = cutoff(incumbent, f64::INFINITY);
                }
            } else {
                self.keep(Label { state, previous: Some((label, lot)), is_dominated: false }, bound);
            }
        }
    }

    fn keep(&mut self, label: Label, bound: f64) {
        let rivals = self.rivals.entry(label.state.situation.clone()).or_default();
        self.work += rivals.len() as u64;
        if rivals.iter().any(|&rival| self.labels[rival].state.dominates(&label.state)) {
            return;
        }
        rivals.retain(|&rival| {
            self.labels[rival].is_dominated = label.state.dominates(&self.labels[rival].state);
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

/// Where only the setups count, one run can take over the work of its order's others, unless they
/// are passed through or it would no longer fit between two stops.
fn may_gain_by_splitting(analysis: &Analysis<'_>, problem: &Problem<'_>) -> bool {
    // `times_matter` covers the deadlines. The rest hold a single run back no more than several.
    let Rules { may_split, may_pause, calendar, window: _, due: _, after: _, min_volume: _, initial: _, available: _ } =
        &problem.plant.rules;
    let must_fit = may_pause.iter().any(|&may| !may) && calendar.iter().any(|calendar| calendar.has_stops());
    let has_shortcut = problem.setups.has_shortcut.iter().any(|&has| has);
    let has_choice =
        problem.modes.iter().any(|mode| may_split[mode.order] && problem.demands[mode.demand].members.len() > 1);
    has_choice && (analysis.times_matter || must_fit || has_shortcut)
}
