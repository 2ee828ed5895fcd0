//! The upper part of the tree, which decides mode by mode how many runs each has.

use super::lengths::{Chain, Demands, Lengths, LpPoint};
use super::paths::HeldKarp;
use crate::exact::graph::{ModeGraph, Vertex};
use crate::exact::set::Set;

/// The runs of each mode. It is complete when no mode is open.
#[derive(Debug, Clone, Copy, Default)]
pub struct Assignment {
    pub runs: Set,
    /// The modes that may have more runs than these.
    pub open: Set,
}

impl Assignment {
    /// A needed operation needs a run, so its last open mode cannot go without if the others have.
    pub fn may_close(self, graph: &ModeGraph<'_>, mode: usize) -> bool {
        let Vertex { operation, alternatives, .. } = graph.modes[mode];
        !operation.is_needed || alternatives.meets(self.runs | self.open.without(mode))
    }

    /// The open modes, and the others of an operation whose modes are still being picked, so that many
    /// assignments share their paths.
    fn between(self, graph: &ModeGraph<'_>) -> Set {
        match (self.open - self.runs).first() {
            Some(mode) => self.open | graph.modes[mode].alternatives,
            None => self.open,
        }
    }
}

/// The runs of a clique follow each other, with the idle time that those decided on need between them.
#[derive(Clone, Copy)]
struct CliqueLoad {
    modes: Set,
    idle: f64,
    /// The idle time is true, but dates from an earlier assignment and may have grown.
    is_stale: bool,
}

/// An assignment with its LP, in which each mode has one length for all of its runs.
#[derive(Clone)]
pub struct AssignmentLp {
    pub assignment: Assignment,
    lengths: Lengths,
    loads: Vec<CliqueLoad>,
}

impl AssignmentLp {
    pub fn root(graph: &ModeGraph<'_>, cliques: &[Set], demands: &Demands<'_>) -> Self {
        let loads = cliques.iter().map(|&modes| CliqueLoad { modes, idle: 0.0, is_stale: true }).collect();
        Self {
            assignment: Assignment { runs: Set::EMPTY, open: graph.all_modes() },
            lengths: Lengths::new(demands),
            loads,
        }
    }

    /// From the root.
    pub fn advance_to(&mut self, graph: &ModeGraph<'_>, target: Assignment) {
        target.runs.iter().for_each(|run| self.add_run(graph, graph.mode_of(run)));
        (self.assignment.open - target.open).iter().for_each(|mode| self.close_mode(graph, mode));
    }

    /// Whether the LP makes something by `mode`.
    pub fn uses(&self, mode: usize) -> bool {
        self.lengths.values()[mode] > 0.0
    }

    pub fn add_run(&mut self, graph: &ModeGraph<'_>, index: usize) {
        let (mode, copies) = (&graph.modes[index], graph.copies(self.assignment.runs, index));
        self.assignment.runs = self.assignment.runs.with(graph.run(index, copies));
        self.lengths.raise_floor(index, (copies + 1) as f64 * mode.min_work);
        self.loads.iter_mut().for_each(|load| load.is_stale |= load.modes.contains(index));
        if !mode.operation.may_split {
            let others = mode.alternatives.without(index) & self.assignment.open;
            others.iter().for_each(|other| self.close_mode(graph, other));
        }
    }

    /// Leaves the mode with the runs that it has.
    pub fn close_mode(&mut self, graph: &ModeGraph<'_>, mode: usize) {
        let between = self.assignment.between(graph);
        self.assignment.open = self.assignment.open.without(mode);
        if !self.assignment.runs.contains(mode) {
            self.lengths.exclude(mode);
            self.remove_from_loads(mode);
        }
        if self.assignment.between(graph) != between {
            self.loads.iter_mut().for_each(|load| load.is_stale = true);
        }
    }

    /// Also drops the loads that another then holds.
    fn remove_from_loads(&mut self, mode: usize) {
        let others: Vec<Set> = self.loads.iter().map(|load| load.modes).filter(|set| !set.contains(mode)).collect();
        self.loads.retain_mut(|load| {
            let had_mode = load.modes.contains(mode);
            load.modes = load.modes.without(mode);
            !had_mode || !(load.modes.is_empty() || others.iter().any(|&other| load.modes.is_subset(other)))
        });
    }

    /// A bound on all schedules that agree with the assignment, and the work that it took.
    pub fn bound(
        &mut self,
        graph: &ModeGraph<'_>,
        demands: &Demands<'_>,
        paths: &mut HeldKarp,
        cutoff: f64,
    ) -> (f64, u64) {
        let (runs, stage) = (self.assignment.runs, paths.stage(graph, self.assignment.between(graph)));
        let mut idle_time = |modes: Set| {
            let decided = runs.filter(|run| modes.contains(graph.mode_of(run)));
            let least = |time: fn(&Vertex<'_>) -> f64| modes.least(|mode| time(&graph.modes[mode]));
            match decided.is_empty() {
                // The clique may have no run at all.
                true => least(|mode| mode.head).min(graph.floor),
                false => paths.idle_time(graph, stage, decided, runs - decided) + least(|mode| mode.operation.tail),
            }
        };
        let (loads, mut work) = (&mut self.loads, 0);
        let bound = self.lengths.solve(demands, cutoff, |point| {
            work += (loads.len() + point.lengths.len()) as u64;
            overrun_load(loads, point, &mut idle_time).or_else(|| overrun_window(graph, runs, point))
        });
        (bound, work)
    }
}

/// HeldKarp are dear, so a stale load is renewed only if it is the heaviest, or if no other overruns.
fn overrun_load(loads: &mut [CliqueLoad], point: LpPoint<'_>, idle_time: &mut impl FnMut(Set) -> f64) -> Option<Chain> {
    let chain = |load: &CliqueLoad| Chain { members: load.modes, constant: load.idle, deadline: None };
    let mut renew = |load: &mut CliqueLoad| {
        if std::mem::take(&mut load.is_stale) {
            load.idle = load.idle.max(idle_time(load.modes));
        }
        Some(chain(load)).filter(|chain| point.excess(chain) > point.tolerance)
    };
    let excesses = loads.iter().map(|load| point.excess(&chain(load))).enumerate();
    let (heaviest, _) = excesses.max_by(|a, b| a.1.total_cmp(&b.1))?;
    renew(&mut loads[heaviest]).or_else(|| loads.iter_mut().filter(|load| load.is_stale).find_map(renew))
}

/// A mode that runs must fit between its head and its tail, and before its deadline.
fn overrun_window(graph: &ModeGraph<'_>, runs: Set, point: LpPoint<'_>) -> Option<Chain> {
    let chains = (runs & graph.all_modes()).iter().flat_map(|index| {
        let (mode, members) = (&graph.modes[index], Set::EMPTY.with(index));
        [
            Chain { members, constant: mode.head + mode.operation.tail, deadline: None },
            Chain { members, constant: mode.head, deadline: Some(mode.operation.deadline) },
        ]
    });
    chains.into_iter().find(|chain| point.excess(chain) > point.tolerance)
}
