//! Depth-first search from one open node. What it has no time for goes back to the frontier.

use super::assignment::{Assignment, AssignmentLp};
use super::frontier::{Frontier, OpenNode};
use super::lengths::Demands;
use super::paths::HeldKarp;
use super::prefix::{Prefix, Suffix};
use super::runs::AssignedRuns;
use crate::exact::graph::ModeGraph;
use crate::exact::set::Set;
use crate::schedule::Lot;

/// What a node costs apart from its rows and paths.
const NODE_WORK: u64 = 30;

/// A mode with so many runs gets no more until the others are decided.
const MANY_RUNS: usize = 3;

/// The assignments that the tree covers, by the most runs that they give one mode.
#[derive(Debug, Clone, Copy)]
pub enum Pass {
    /// One, as a second run cannot pay.
    Only,
    Within {
        most: usize,
    },
    /// More than an earlier pass has `covered`.
    Beyond {
        covered: usize,
    },
}

pub struct Dive<'a> {
    pub graph: &'a ModeGraph<'a>,
    pub cliques: &'a [Set],
    pub demands: &'a Demands<'a>,
    pub paths: &'a mut HeldKarp,
    pub frontier: &'a mut Frontier,
    pub pass: Pass,
    /// A node with this bound holds nothing better than what is known.
    pub cutoff: f64,
    /// Takes the lots of a leaf, and gives the new cutoff.
    pub on_leaf: &'a mut dyn FnMut(Vec<Lot>) -> f64,
    /// With that of the paths, it is to stay below `most_work`.
    pub work: u64,
    pub most_work: u64,
    pub suffixes: Vec<Suffix>,
}

impl Dive<'_> {
    pub fn explore(&mut self, root: &AssignmentLp, node: &OpenNode) {
        if node.sequence.is_empty() {
            let mut lp = root.clone();
            lp.advance_to(self.graph, node.assignment);
            self.choose(lp, node.bound);
        } else {
            let runs = AssignedRuns::new(self.graph, self.cliques, node.assignment.runs);
            let mut prefix = Prefix::empty(&runs);
            node.sequence.iter().for_each(|&run| prefix.place(&runs, run.into()));
            prefix.asleep = node.asleep;
            self.extend(&runs, prefix, node.bound);
        }
    }

    fn is_spent(&self) -> bool {
        self.work + self.paths.work >= self.most_work
    }

    /// Closes the node if its bound allows.
    fn is_pruned(&mut self, bound: f64) -> bool {
        if bound >= self.cutoff {
            self.frontier.close(bound);
        }
        bound >= self.cutoff
    }

    fn choose(&mut self, mut lp: AssignmentLp, inherited: f64) {
        let graph = self.graph;
        let (bound, work) = lp.bound(graph, self.demands, self.paths, self.cutoff);
        self.work += NODE_WORK + work;
        let bound = bound.max(inherited);
        if self.is_pruned(bound) {
            return;
        }
        let assignment = lp.assignment;
        let Some(mode) = self.branching_mode(assignment) else { return self.sequence(assignment, bound) };
        let is_added_first = !assignment.runs.contains(mode) && lp.uses(mode);
        let added = self.with_run(&lp, mode, bound);
        let closed = assignment.may_close(graph, mode).then(|| {
            lp.close_mode(graph, mode);
            lp
        });
        for child in if is_added_first { [added, closed] } else { [closed, added] }.into_iter().flatten() {
            if self.is_pruned(bound) {
                return;
            } else if self.is_spent() {
                self.frontier.put_off(OpenNode { bound, assignment: child.assignment, ..OpenNode::default() });
            } else {
                self.choose(child, bound);
            }
        }
    }

    /// Only its rivals' runs limit how many a mode can have, so one that has many waits for them.
    fn branching_mode(&self, assignment: Assignment) -> Option<usize> {
        let has_many = assignment.runs.lowered(self.graph.run(0, MANY_RUNS - 1));
        let with_fewest = || assignment.open.iter().min_by_key(|&mode| self.graph.copies(assignment.runs, mode));
        (assignment.open - has_many).first().or_else(with_fewest)
    }

    fn with_run(&mut self, lp: &AssignmentLp, mode: usize, bound: f64) -> Option<AssignmentLp> {
        let copies = self.graph.copies(lp.assignment.runs, mode);
        if copies == self.graph.most_copies() {
            self.frontier.leave_out(bound);
            return None;
        }
        let mut child = lp.clone();
        child.add_run(self.graph, mode);
        match self.pass {
            _ if !self.graph.modes[mode].operation.may_preempt => child.close_mode(self.graph, mode),
            Pass::Only => child.close_mode(self.graph, mode),
            Pass::Within { most } if copies + 1 == most => {
                child.close_mode(self.graph, mode);
                self.frontier.leave_out(bound);
            }
            Pass::Within { .. } | Pass::Beyond { .. } => {}
        }
        Some(child)
    }

    fn sequence(&mut self, assignment: Assignment, bound: f64) {
        let covered = if let Pass::Beyond { covered } = self.pass { covered } else { 0 };
        if !assignment.runs.lowered(self.graph.run(0, covered)).is_empty() {
            self.work += 4 * NODE_WORK;
            let runs = AssignedRuns::new(self.graph, self.cliques, assignment.runs);
            self.extend(&runs, Prefix::empty(&runs), bound);
        }
    }

    fn extend(&mut self, runs: &AssignedRuns<'_>, mut prefix: Prefix, inherited: f64) {
        let (bound, work) = prefix.bound(runs, self.paths, self.cutoff, &mut self.suffixes);
        self.work += NODE_WORK + work;
        let bound = bound.max(inherited);
        if self.is_pruned(bound) {
            return;
        }
        if prefix.remaining.is_empty() {
            self.work += 100 * NODE_WORK;
            self.cutoff = (self.on_leaf)(runs.lots(&prefix.sequence, prefix.lengths.values()));
            return self.frontier.close(bound);
        }
        for run in prefix.candidates(runs) {
            if self.is_pruned(bound) {
                return;
            }
            let mut child = prefix.clone();
            child.place(runs, run);
            if self.is_spent() {
                let assignment = Assignment { runs: runs.numbers, open: Set::EMPTY };
                self.frontier.put_off(OpenNode { bound, assignment, sequence: child.sequence, asleep: child.asleep });
            } else {
                self.extend(runs, child, bound);
            }
            // The later children leave out the sequences in which this run could have come next.
            prefix.asleep = prefix.asleep.with(run);
        }
    }
}
