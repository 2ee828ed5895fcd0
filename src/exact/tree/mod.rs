//! Branch and bound on the makespan, first over the runs of each mode and then over their sequence.
//! One pass keeps within the limit on runs, and a second goes beyond it.

mod assignment;
mod dive;
mod frontier;
mod lengths;
mod outlook;
mod paths;
mod prefix;
mod runs;

use std::rc::Rc;

use assignment::AssignmentLp;
use dive::{Dive, Pass};
use frontier::{Frontier, OpenNode};
use lengths::{Demand, Demands, ROUNDING};
use outlook::Outlook;
use paths::HeldKarp;

use super::graph::ModeGraph;
use super::set::Set;
use super::{ExactMethod, cutoff};
use crate::incumbent::Incumbent;
use crate::limit::Progress;
use crate::plant::Objective;
use crate::problem::Feature;
use crate::schedule::{Lot, Schedule};

/// A stop would make a run's time no longer linear in its work.
const HANDLED: [Feature; 8] = [
    Feature::SeveralMachines,
    Feature::Splits,
    Feature::Preemption,
    Feature::Releases,
    Feature::Deadlines,
    Feature::DueDates,
    Feature::Links,
    Feature::ForbiddenChangeovers,
];
const MOST_OPERATIONS: usize = 40;
/// Of those that have several modes.
const MOST_OPERATIONS_WITH_CHOICE: usize = 20;
/// About 60 MB.
const MOST_OPEN_NODES: usize = 500_000;
/// Short dives raise the bound soonest, and long ones need no memory, so they grow with the work done.
const DIVE_SHARE: u64 = 500;
const SHORTEST_DIVE: u64 = 2_000;
const LONGEST_DIVE: u64 = 300_000;

pub struct Tree<'a> {
    graph: Rc<ModeGraph<'a>>,
    cliques: Vec<Set>,
    demands: Demands<'a>,
    paths: HeldKarp,
    root: AssignmentLp,
    frontier: Frontier,
    pass: Pass,
    /// The most runs of a mode in a schedule that may be offered.
    allowed_runs: usize,
    /// What the first pass proved, once it is over.
    first_pass: f64,
    /// The least makespan found with more runs than are allowed.
    least_beyond: f64,
    outlook: Outlook,
    node_work: u64,
}

impl<'a> Tree<'a> {
    pub fn new(graph: Rc<ModeGraph<'a>>) -> Option<Self> {
        let problem = graph.problem;
        let is_handled = problem.objective() == Objective::Makespan && problem.has_only(&HANDLED);
        let firsts = || graph.all_modes().iter().filter(|&mode| graph.modes[mode].alternatives.first() == Some(mode));
        let with_choice = firsts().filter(|&mode| graph.modes[mode].alternatives.len() > 1).count();
        if !is_handled || firsts().count() > MOST_OPERATIONS || with_choice > MOST_OPERATIONS_WITH_CHOICE {
            return None;
        }
        let allowed_runs = if problem.is_exact { 1 } else { problem.runs };
        let most = allowed_runs.min(graph.most_copies());
        let rates =
            graph.modes.iter().map(|mode| if mode.operation.is_needed { 1.0 / mode.work } else { 0.0 }).collect();
        let whole = graph.needed.iter().map(|&members| Demand { members, share: 1.0 }).collect();
        let (demands, cliques) = (Demands::new(rates, whole, &problem.precision), graph.cliques());
        let root = AssignmentLp::root(&graph, &cliques, &demands);
        Some(Self {
            cliques,
            demands,
            paths: HeldKarp::new(&graph),
            frontier: Frontier::new(root.assignment, graph.floor * (1.0 - ROUNDING)),
            root,
            pass: if problem.is_exact { Pass::Only } else { Pass::Within { most } },
            allowed_runs,
            first_pass: f64::INFINITY,
            least_beyond: f64::INFINITY,
            outlook: Outlook::since(0),
            node_work: 0,
            graph,
        })
    }

    /// On all schedules of the plant.
    fn bound(&self) -> f64 {
        self.frontier.bound_within_runs().min(self.frontier.bound_beyond_runs()).min(self.first_pass)
    }

    /// On the schedules with the runs that are allowed.
    fn bound_within_runs(&self) -> f64 {
        match self.pass {
            Pass::Within { most } if most == self.allowed_runs => self.frontier.bound_within_runs(),
            Pass::Beyond { covered } if covered == self.allowed_runs => self.first_pass,
            Pass::Only | Pass::Within { .. } | Pass::Beyond { .. } => self.bound(),
        }
    }

    fn take_node(&mut self, incumbent: &Incumbent) -> Progress {
        let cutoff = cutoff(incumbent, self.least_beyond);
        match self.frontier.take() {
            Some(node) if node.bound >= cutoff => self.frontier.close_all(node.bound),
            Some(node) => self.dive(incumbent, &node),
            None => return self.begin_second_pass(incumbent),
        }
        let bound = self.frontier.bound_within_runs();
        let is_hopeless = self.frontier.len() > MOST_OPEN_NODES || self.outlook.is_hopeless(self.work(), bound, cutoff);
        if is_hopeless && !self.frontier.is_empty() { Progress::Done } else { Progress::Paused }
    }

    fn dive(&mut self, incumbent: &Incumbent, node: &OpenNode) {
        let most_work = self.work() + (self.work() / DIVE_SHARE).clamp(SHORTEST_DIVE, LONGEST_DIVE);
        let first_cutoff = cutoff(incumbent, self.least_beyond);
        let mut on_leaf = |lots: Vec<Lot>| {
            match Schedule::from_lots(self.graph.problem, lots) {
                Ok(schedule) if schedule.most_runs() <= self.allowed_runs => drop(incumbent.offer(schedule)),
                Ok(schedule) => self.least_beyond = self.least_beyond.min(schedule.makespan()),
                // A deadline was missed by a rounding error. The leaf's bound stands.
                Err(_) => {}
            }
            cutoff(incumbent, self.least_beyond)
        };
        let mut dive = Dive {
            graph: &self.graph,
            cliques: &self.cliques,
            demands: &self.demands,
            paths: &mut self.paths,
            frontier: &mut self.frontier,
            pass: self.pass,
            cutoff: first_cutoff,
            on_leaf: &mut on_leaf,
            work: self.node_work,
            most_work,
            suffixes: Vec::new(),
        };
        dive.explore(&self.root, node);
        self.node_work = dive.work;
    }

    fn begin_second_pass(&mut self, incumbent: &Incumbent) -> Progress {
        let may_gain = self.frontier.bound_beyond_runs() < cutoff(incumbent, self.least_beyond);
        let (Pass::Within { most }, true) = (self.pass, may_gain) else { return Progress::Done };
        self.first_pass = self.frontier.bound_within_runs();
        self.frontier = Frontier::new(
            self.root.assignment,
            self.frontier.bound_beyond_runs().max(incumbent.bounds()[Objective::Makespan]),
        );
        self.pass = Pass::Beyond { covered: most };
        self.outlook = Outlook::since(self.work());
        Progress::Paused
    }
}

impl ExactMethod for Tree<'_> {
    fn step(&mut self, incumbent: &Incumbent) -> Progress {
        let progress = self.take_node(incumbent);
        incumbent.raise(Objective::Makespan, self.bound());
        incumbent.raise_within_runs(self.bound_within_runs());
        progress
    }

    fn work(&self) -> u64 {
        self.node_work + self.paths.work
    }
}
