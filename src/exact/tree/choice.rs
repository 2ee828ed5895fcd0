//! The upper part of the tree, which decides mode by mode how many runs each has.

use super::cliques;
use super::lengths::{Chain, Lengths, Point, Volumes};
use super::paths::Paths;
use crate::exact::problem::{Mode, Problem};
use crate::exact::set::Set;

/// The runs of each mode. It is complete when no mode is open.
#[derive(Debug, Clone, Copy, Default)]
pub struct Choice {
    pub runs: Set,
    /// The modes that may have more runs than these.
    pub open: Set,
}

impl Choice {
    /// An order with a volume needs a run, so its last open mode cannot go without if the others have.
    pub fn may_close(self, problem: &Problem<'_>, mode: usize) -> bool {
        let demand = &problem.demands[problem.modes[mode].demand];
        !demand.is_needed() || demand.members.meets(self.runs | self.open.without(mode))
    }

    /// The open modes, and the others of an order whose modes are still being picked, so that many
    /// choices share their paths.
    fn between(self, problem: &Problem<'_>) -> Set {
        match (self.open - self.runs).first() {
            Some(mode) => self.open | problem.demands[problem.modes[mode].demand].members,
            None => self.open,
        }
    }
}

/// The runs of a clique follow each other, with the idle time that those decided on need between them.
#[derive(Clone, Copy)]
struct Load {
    modes: Set,
    idle: f64,
    /// The idle time is true, but dates from an earlier choice and may have grown.
    is_stale: bool,
}

/// A choice with its LP, in which each mode has one length for all of its runs.
#[derive(Clone)]
pub struct Relaxation {
    pub choice: Choice,
    lengths: Lengths,
    loads: Vec<Load>,
}

impl Relaxation {
    pub fn root(problem: &Problem<'_>, volumes: &Volumes) -> Self {
        let rivals: Vec<Set> = problem.modes.iter().map(|mode| mode.rivals).collect();
        let cliques = cliques::maximal(problem.all_modes(), &rivals);
        let loads = cliques.into_iter().map(|modes| Load { modes, idle: 0.0, is_stale: true }).collect();
        Self { choice: Choice { runs: Set::EMPTY, open: problem.all_modes() }, lengths: Lengths::new(volumes), loads }
    }

    /// From the root.
    pub fn advance_to(&mut self, problem: &Problem<'_>, target: Choice) {
        target.runs.iter().for_each(|run| self.add_run(problem, problem.mode_of(run)));
        (self.choice.open - target.open).iter().for_each(|mode| self.close_mode(problem, mode));
    }

    /// Whether the LP makes something by `mode`.
    pub fn uses(&self, mode: usize) -> bool {
        self.lengths.values()[mode] > 0.0
    }

    pub fn add_run(&mut self, problem: &Problem<'_>, index: usize) {
        let (mode, copies) = (&problem.modes[index], problem.copies(self.choice.runs, index));
        self.choice.runs = self.choice.runs.with(problem.run(index, copies));
        self.lengths.raise_floor(index, (copies + 1) as f64 * mode.min_length);
        self.loads.iter_mut().for_each(|load| load.is_stale |= load.modes.contains(index));
        if !mode.may_split {
            let others = problem.demands[mode.demand].members.without(index) & self.choice.open;
            others.iter().for_each(|other| self.close_mode(problem, other));
        }
    }

    /// Leaves the mode with the runs that it has.
    pub fn close_mode(&mut self, problem: &Problem<'_>, mode: usize) {
        let between = self.choice.between(problem);
        self.choice.open = self.choice.open.without(mode);
        if !self.choice.runs.contains(mode) {
            self.lengths.exclude(mode);
            cliques::remove_member(&mut self.loads, mode, |load| &mut load.modes);
        }
        if self.choice.between(problem) != between {
            self.loads.iter_mut().for_each(|load| load.is_stale = true);
        }
    }

    /// A bound on all schedules that agree with the choice, and the work that it took.
    pub fn bound(&mut self, problem: &Problem<'_>, volumes: &Volumes, paths: &mut Paths, cutoff: f64) -> (f64, u64) {
        let (runs, stage) = (self.choice.runs, paths.stage(problem, self.choice.between(problem)));
        let mut idle_time = |modes: Set| {
            let decided = runs.filter(|run| modes.contains(problem.mode_of(run)));
            let least = |time: fn(&Mode) -> f64| modes.least(|mode| time(&problem.modes[mode]));
            match decided.is_empty() {
                // The clique may have no run at all.
                true => least(|mode| mode.head).min(problem.floor),
                false => paths.idle_time(problem, stage, decided, runs - decided) + least(|mode| mode.tail),
            }
        };
        let (loads, mut work) = (&mut self.loads, 0);
        let bound = self.lengths.solve(volumes, cutoff, |point| {
            work += (loads.len() + point.lengths.len()) as u64;
            overrun_load(loads, point, &mut idle_time).or_else(|| overrun_window(problem, runs, point))
        });
        (bound, work)
    }
}

/// Paths are dear, so a stale load is renewed only if it is the heaviest, or if no other overruns.
fn overrun_load(loads: &mut [Load], point: Point<'_>, idle_time: &mut impl FnMut(Set) -> f64) -> Option<Chain> {
    let chain = |load: &Load| Chain { members: load.modes, constant: load.idle, deadline: None };
    let mut renew = |load: &mut Load| {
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
fn overrun_window(problem: &Problem<'_>, runs: Set, point: Point<'_>) -> Option<Chain> {
    let chains = (runs & problem.all_modes()).iter().flat_map(|index| {
        let (mode, members) = (&problem.modes[index], Set::EMPTY.with(index));
        [
            Chain { members, constant: mode.head + mode.tail, deadline: None },
            Chain { members, constant: mode.head, deadline: Some(mode.deadline) },
        ]
    });
    chains.into_iter().find(|chain| point.excess(chain) > point.tolerance)
}
