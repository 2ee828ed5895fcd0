//! Depth-first search from one open node. What it has no time for goes back to the frontier.

use super::choice::{Choice, Relaxation};
use super::frontier::{Frontier, Node};
use super::lengths::Volumes;
use super::paths::Paths;
use super::prefix::{Prefix, Suffix};
use super::runs::Runs;
use crate::exact::problem::Problem;
use crate::exact::set::Set;
use crate::schedule::Lot;

/// What a node costs apart from its rows and paths.
const NODE_WORK: u64 = 30;

/// A mode with so many runs gets no more until the others are decided.
const MANY_RUNS: usize = 3;

/// The choices that the tree covers, by the most runs that they give one mode.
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
    pub problem: &'a Problem<'a>,
    pub volumes: &'a Volumes,
    pub paths: &'a mut Paths,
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
    pub fn explore(&mut self, root: &Relaxation, node: &Node) {
        if node.sequence.is_empty() {
            let mut relaxation = root.clone();
            relaxation.advance_to(self.problem, node.choice);
            self.choose(relaxation, node.bound);
        } else {
            let runs = Runs::new(self.problem, node.choice.runs);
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

    fn choose(&mut self, mut relaxation: Relaxation, inherited: f64) {
        let problem = self.problem;
        let (bound, work) = relaxation.bound(problem, self.volumes, self.paths, self.cutoff);
        self.work += NODE_WORK + work;
        let bound = bound.max(inherited);
        if self.is_pruned(bound) {
            return;
        }
        let choice = relaxation.choice;
        let Some(mode) = self.branching_mode(choice) else { return self.sequence(choice, bound) };
        let is_added_first = !choice.runs.contains(mode) && relaxation.uses(mode);
        let added = self.with_run(&relaxation, mode, bound);
        let closed = choice.may_close(problem, mode).then(|| {
            relaxation.close_mode(problem, mode);
            relaxation
        });
        for child in if is_added_first { [added, closed] } else { [closed, added] }.into_iter().flatten() {
            if self.is_pruned(bound) {
                return;
            } else if self.is_spent() {
                self.frontier.put_off(Node { bound, choice: child.choice, ..Node::default() });
            } else {
                self.choose(child, bound);
            }
        }
    }

    /// Only its rivals' runs limit how many a mode can have, so one that has many waits for them.
    fn branching_mode(&self, choice: Choice) -> Option<usize> {
        let has_many = choice.runs.lowered(self.problem.run(0, MANY_RUNS - 1));
        let with_fewest = || choice.open.iter().min_by_key(|&mode| self.problem.copies(choice.runs, mode));
        (choice.open - has_many).first().or_else(with_fewest)
    }

    fn with_run(&mut self, relaxation: &Relaxation, mode: usize, bound: f64) -> Option<Relaxation> {
        let copies = self.problem.copies(relaxation.choice.runs, mode);
        if copies == self.problem.most_copies() {
            self.frontier.leave_out(bound);
            return None;
        }
        let mut child = relaxation.clone();
        child.add_run(self.problem, mode);
        match self.pass {
            Pass::Only => child.close_mode(self.problem, mode),
            Pass::Within { most } if copies + 1 == most => {
                child.close_mode(self.problem, mode);
                self.frontier.leave_out(bound);
            }
            Pass::Within { .. } | Pass::Beyond { .. } => {}
        }
        Some(child)
    }

    fn sequence(&mut self, choice: Choice, bound: f64) {
        let covered = if let Pass::Beyond { covered } = self.pass { covered } else { 0 };
        if !choice.runs.lowered(self.problem.run(0, covered)).is_empty() {
            self.work += 4 * NODE_WORK;
            let runs = Runs::new(self.problem, choice.runs);
            self.extend(&runs, Prefix::empty(&runs), bound);
        }
    }

    fn extend(&mut self, runs: &Runs<'_>, mut prefix: Prefix, inherited: f64) {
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
                let choice = Choice { runs: runs.numbers, open: Set::EMPTY };
                self.frontier.put_off(Node { bound, choice, sequence: child.sequence, asleep: child.asleep });
            } else {
                self.extend(runs, child, bound);
            }
            // The later children leave out the sequences in which this run could have come next.
            prefix.asleep = prefix.asleep.with(run);
        }
    }
}
