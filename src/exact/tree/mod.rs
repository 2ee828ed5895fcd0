//! Branch and bound on the makespan, first over the runs of each mode and then over their sequence.
//! One pass keeps within the limit on runs, and a second goes beyond it.

mod choice;
mod cliques;
mod dive;
mod frontier;
mod lengths;
mod outlook;
mod paths;
mod prefix;
mod runs;

use choice::Relaxation;
use dive::{Dive, Pass};
use frontier::{Frontier, Node};
use lengths::{ROUNDING, Volumes};
use outlook::Outlook;
use paths::Paths;

use super::problem::Problem;
use super::{cutoff, keeps_to};
use crate::analysis::Analysis;
use crate::incumbent::Incumbent;
use crate::limit::Progress;
use crate::plant::{Calendar, Objective, Rules};
use crate::schedule::{Lot, Schedule};

const MOST_ORDERS: usize = 40;
/// Of those that have several modes.
const MOST_ORDERS_WITH_CHOICE: usize = 20;
/// About 60 MB.
const MOST_OPEN_NODES: usize = 500_000;
/// Short dives raise the bound soonest, and long ones need no memory, so they grow with the work done.
const DIVE_SHARE: u64 = 500;
const SHORTEST_DIVE: u64 = 2_000;
const LONGEST_DIVE: u64 = 300_000;

pub struct Tree {
    volumes: Volumes,
    paths: Paths,
    root: Relaxation,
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

impl Tree {
    /// `None` for a plant with rules that it does not handle, or of a size where it has no chance.
    pub fn new(analysis: &Analysis<'_>, problem: &Problem<'_>) -> Option<Self> {
        // A stop would make a run's time no longer linear in its work. Due dates do not limit the
        // makespan, without stops nothing pauses, and the modes carry the rest.
        let Rules {
            calendar,
            due: _,
            may_pause: _,
            may_split: _,
            window: _,
            after: _,
            min_volume: _,
            initial: _,
            available: _,
        } = &problem.plant.rules;
        let is_handled = problem.plant.objective() == Objective::Makespan && !calendar.iter().any(Calendar::has_stops);
        let with_choice = problem.demands.iter().filter(|demand| demand.members.len() > 1).count();
        if !is_handled || problem.demands.len() > MOST_ORDERS || with_choice > MOST_ORDERS_WITH_CHOICE {
            return None;
        }
        let allowed_runs = if analysis.is_exact { 1 } else { analysis.runs };
        let most = allowed_runs.min(problem.most_copies());
        let rates = problem.modes.iter().map(|mode| problem.plant.techs[mode.tech].rate).collect();
        let volumes = Volumes::new(rates, problem.demands.clone(), problem.opening);
        let root = Relaxation::root(problem, &volumes);
        Some(Self {
            volumes,
            paths: Paths::new(problem),
            frontier: Frontier::new(root.choice, problem.floor * (1.0 - ROUNDING)),
            root,
            pass: if analysis.is_exact { Pass::Only } else { Pass::Within { most } },
            allowed_runs,
            first_pass: f64::INFINITY,
            least_beyond: f64::INFINITY,
            outlook: Outlook::since(0),
            node_work: 0,
        })
    }

    pub fn work(&self) -> u64 {
        self.node_work + self.paths.work
    }

    /// On all schedules of the plant.
    pub fn bound(&self) -> f64 {
        self.frontier.bound_within_runs().min(self.frontier.bound_beyond_runs()).min(self.first_pass)
    }

    /// On the schedules with the runs that are allowed.
    pub fn bound_within_runs(&self) -> f64 {
        match self.pass {
            Pass::Within { most } if most == self.allowed_runs => self.frontier.bound_within_runs(),
            Pass::Beyond { covered } if covered == self.allowed_runs => self.first_pass,
            Pass::Only | Pass::Within { .. } | Pass::Beyond { .. } => self.bound(),
        }
    }

    /// One dive, which takes some milliseconds at most.
    pub fn step(&mut self, problem: &Problem<'_>, incumbent: &Incumbent) -> Progress {
        let cutoff = cutoff(incumbent, self.least_beyond);
        match self.frontier.take() {
            Some(node) if node.bound >= cutoff => self.frontier.close_all(node.bound),
            Some(node) => self.dive(problem, incumbent, &node),
            None => return self.begin_second_pass(incumbent),
        }
        let bound = self.frontier.bound_within_runs();
        let is_hopeless = self.frontier.len() > MOST_OPEN_NODES || self.outlook.is_hopeless(self.work(), bound, cutoff);
        if is_hopeless && !self.frontier.is_empty() { Progress::Done } else { Progress::Paused }
    }

    fn dive(&mut self, problem: &Problem<'_>, incumbent: &Incumbent, node: &Node) {
        let most_work = self.work() + (self.work() / DIVE_SHARE).clamp(SHORTEST_DIVE, LONGEST_DIVE);
        let first_cutoff = cutoff(incumbent, self.least_beyond);
        let mut on_leaf = |lots: Vec<Lot>| {
            match Schedule::from_lots(problem.plant, lots) {
                Ok(schedule) if keeps_to(&schedule, self.allowed_runs) => drop(incumbent.offer(schedule)),
                Ok(schedule) => self.least_beyond = self.least_beyond.min(schedule.makespan()),
                // A deadline was missed by a rounding error. The leaf's bound stands.
                Err(_) => {}
            }
            cutoff(incumbent, self.least_beyond)
        };
        let mut dive = Dive {
            problem,
            volumes: &self.volumes,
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
            self.root.choice,
            self.frontier.bound_beyond_runs().max(incumbent.bounds()[Objective::Makespan]),
        );
        self.pass = Pass::Beyond { covered: most };
        self.outlook = Outlook::since(self.work());
        Progress::Paused
    }
}
