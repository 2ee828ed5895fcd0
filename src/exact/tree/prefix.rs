//! The lower part of the tree, which puts the runs of an assignment in sequence from first to last.
//!
//! Only some lengths are variables. Time is therefore counted from *anchors*: time 0, and the end
//! of each placed run that has a variable.

use super::lengths::{Chain, Lengths, LpPoint};
use super::paths::HeldKarp;
use super::runs::{AssignedRun, AssignedRuns, RunClique};
use crate::exact::set::Set;
use crate::problem::Machine;

/// The delay from an anchor to a run that does not have to follow it.
const UNLINKED: f64 = f64::NEG_INFINITY;

#[derive(Clone)]
pub struct Prefix {
    pub sequence: Vec<u8>,
    pub remaining: Set,
    /// Runs that may not come next, until a rival has been placed.
    pub asleep: Set,
    /// The run of each anchor after time 0.
    anchors: Vec<usize>,
    /// For each anchor, the least time from it to the start of each run.
    delays: Vec<f64>,
    pub lengths: Lengths,
}

/// A chain that begins at an anchor.
pub struct Suffix {
    anchor: usize,
    chain: Chain,
}

impl Prefix {
    pub fn empty(runs: &AssignedRuns<'_>) -> Self {
        Self {
            sequence: Vec::new(),
            remaining: runs.all(),
            asleep: Set::EMPTY,
            anchors: Vec::new(),
            delays: runs.runs.iter().map(|run| run.mode.head).collect(),
            lengths: Lengths::new(&runs.demands),
        }
    }

    /// The runs that may come next, the earliest first. Runs that no rivals link wait for their turn.
    pub fn candidates(&self, runs: &AssignedRuns<'_>) -> Vec<usize> {
        let Some(first) = self.remaining.first() else { return Vec::new() };
        let awake = runs.component(first, self.remaining) - self.asleep;
        let mut ready: Vec<usize> =
            awake.iter().filter(|&run| !runs.runs[run].predecessors.meets(self.remaining)).collect();
        ready.sort_by(|&a, &b| self.delays[a].total_cmp(&self.delays[b]));
        ready
    }

    pub fn place(&mut self, runs: &AssignedRuns<'_>, index: usize) {
        let (run, size) = (&runs.runs[index], runs.runs.len());
        let problem = runs.graph.problem;
        for machine in problem.techs[run.mode.tech].machines.iter().map(|&id| &problem.machines[id]) {
            if machine.has_shortcut() {
                self.wait_for_setup(runs, machine, index);
            }
        }
        self.sequence.push(index as u8);
        self.remaining = self.remaining.without(index);
        self.asleep = (self.asleep - run.rivals) | (run.copies & self.remaining);
        if run.variable.is_some() {
            self.anchors.push(index);
            self.delays.extend((0..size).map(|other| if other == index { -run.least_length } else { UNLINKED }));
        }
        for delays in self.delays.chunks_exact_mut(size).filter(|delays| delays[index] > UNLINKED) {
            let end = delays[index] + run.least_length;
            for later in (run.rivals & self.remaining).iter() {
                delays[later] = delays[later].max(end + runs.gap(index, later));
            }
        }
    }

    /// Neighbours on a machine pay their own setup, which may be more than their gap.
    fn wait_for_setup(&mut self, runs: &AssignedRuns<'_>, machine: &Machine<'_>, index: usize) {
        let tech = runs.runs[index].mode.tech;
        let mut earlier = self.sequence.iter().rev().map(|&run| usize::from(run));
        let Some(previous) = earlier.find(|&run| machine.slot(runs.runs[run].mode.tech).is_some()) else {
            self.delays[index] = self.delays[index].max(machine.ready_at_first(tech));
            return;
        };
        let AssignedRun { mode, least_length, .. } = runs.runs[previous];
        let setup = machine.changeover(mode.tech, tech).time();
        for delays in self.delays.chunks_exact_mut(runs.runs.len()).filter(|delays| delays[previous] > UNLINKED) {
            delays[index] = delays[index].max(delays[previous] + least_length + setup);
        }
    }

    /// A run that is asleep starts after one of its remaining rivals, and never if it has none.
    fn delay_sleepers(&mut self, runs: &AssignedRuns<'_>) {
        for delays in self.delays.chunks_exact_mut(runs.runs.len()) {
            for sleeper in self.asleep.iter() {
                let AssignedRun { rivals, copies, .. } = runs.runs[sleeper];
                let after = |rival: usize| match delays[rival] {
                    UNLINKED => UNLINKED,
                    delay => delay + runs.runs[rival].least_length + runs.gap(rival, sleeper),
                };
                delays[sleeper] = delays[sleeper].max(((rivals & self.remaining) - copies).least(after));
            }
        }
    }

    /// A bound on all schedules that begin so, and the work that it took. `suffixes` is room to work in.
    pub fn bound(
        &mut self,
        runs: &AssignedRuns<'_>,
        paths: &mut HeldKarp,
        cutoff: f64,
        suffixes: &mut Vec<Suffix>,
    ) -> (f64, u64) {
        self.delay_sleepers(runs);
        if self.delays.contains(&f64::INFINITY) {
            return (f64::INFINITY, 1);
        }
        suffixes.clear();
        self.add_single_runs(runs, suffixes);
        runs.cliques.iter().for_each(|clique| self.add_clique(runs, paths, clique, suffixes));
        let mut work = self.delays.len() + 2 * suffixes.len();
        let (anchors, delays, mut ends) = (&self.anchors, &self.delays, Vec::new());
        let bound = self.lengths.solve(&runs.demands, cutoff, |point| {
            work += suffixes.len() / 2 + point.lengths.len();
            find_ends(runs, anchors, delays, point, &mut ends);
            worst_overrun(suffixes, &ends, point)
        });
        (bound, work as u64)
    }

    fn anchored(&self, runs: &AssignedRuns<'_>) -> impl Iterator<Item = (usize, &[f64])> + use<'_> {
        self.delays.chunks_exact(runs.runs.len()).enumerate()
    }

    /// Each run ends by its deadline, and by the makespan less its tail.
    fn add_single_runs(&self, runs: &AssignedRuns<'_>, suffixes: &mut Vec<Suffix>) {
        for (anchor, delays) in self.anchored(runs) {
            let mut add = |members, constant, deadline| {
                suffixes.push(Suffix { anchor, chain: Chain { members, constant, deadline } })
            };
            let mut longest = UNLINKED;
            for (index, run) in runs.runs.iter().enumerate().filter(|&(index, _)| delays[index] > UNLINKED) {
                let end = delays[index] + run.least_length;
                // A placed run's variable is counted by its own anchor.
                let members: Set = run.variable.filter(|_| self.remaining.contains(index)).into_iter().collect();
                if members.is_empty() {
                    longest = longest.max(end + run.mode.operation.tail);
                } else {
                    add(members, end + run.mode.operation.tail, None);
                }
                if run.mode.operation.deadline.is_finite() {
                    add(members, end, Some(run.mode.operation.deadline));
                }
            }
            add(Set::EMPTY, longest, None);
        }
    }

    /// One of the clique's remaining runs comes first, and the others follow it on a shortest path.
    fn add_clique(
        &self,
        runs: &AssignedRuns<'_>,
        paths: &mut HeldKarp,
        clique: &RunClique,
        suffixes: &mut Vec<Suffix>,
    ) {
        let left = clique.runs & self.remaining;
        if left.len() < 2 {
            return;
        }
        let members = left.iter().filter_map(|run| runs.runs[run].variable).collect();
        let tail = if clique.deadline.is_none() { left.least(|run| runs.runs[run].mode.operation.tail) } else { 0.0 };
        let fixed = left.iter().map(|run| runs.runs[run].least_length).sum::<f64>() + tail;
        let first_new = suffixes.len();
        let chain = Chain { members, constant: f64::INFINITY, deadline: clique.deadline };
        suffixes.extend((0..=self.anchors.len()).map(|anchor| Suffix { anchor, chain }));
        let numbers = |set: Set| set.iter().map(|run| runs.runs[run].number).collect::<Set>();
        for (number, path) in paths.by_first(runs.graph, numbers(left), || numbers(self.remaining - left)) {
            let first = (runs.numbers & Set::below(number)).len();
            if path.is_finite() && self.may_lead(&runs.runs[first], first, left) {
                for (Suffix { chain, .. }, (_, delays)) in suffixes[first_new..].iter_mut().zip(self.anchored(runs)) {
                    chain.constant = chain.constant.min(delays[first] + path + fixed);
                }
            }
        }
    }

    /// Whether a run can be the first of `clique` to be placed.
    fn may_lead(&self, run: &AssignedRun<'_>, index: usize, clique: Set) -> bool {
        let is_stuck = self.asleep.contains(index) && (run.rivals & self.remaining).is_subset(clique);
        !is_stuck && !run.predecessors.meets(clique)
    }
}

/// The longest chain from time 0 to each anchor, and its time.
fn find_ends(
    runs: &AssignedRuns<'_>,
    anchors: &[usize],
    delays: &[f64],
    point: LpPoint<'_>,
    ends: &mut Vec<(Chain, f64)>,
) {
    ends.clear();
    ends.push((Chain { members: Set::EMPTY, constant: 0.0, deadline: None }, 0.0));
    for &index in anchors {
        let delay = |anchor: usize| delays[anchor * runs.runs.len() + index];
        let start = |anchor: usize| ends[anchor].1 + delay(anchor);
        let last = (1..ends.len()).fold(0, |last, anchor| if start(anchor) > start(last) { anchor } else { last });
        let AssignedRun { variable, least_length, .. } = runs.runs[index];
        let variable = variable.expect("an anchor has a variable");
        let (before, end) = (ends[last].0, start(last) + least_length + point.lengths[variable]);
        let constant = before.constant + delay(last) + least_length;
        ends.push((Chain { members: before.members.with(variable), constant, deadline: None }, end));
    }
}

fn worst_overrun(suffixes: &[Suffix], ends: &[(Chain, f64)], point: LpPoint<'_>) -> Option<Chain> {
    let mut worst = (None, point.tolerance);
    for suffix in suffixes.iter().filter(|suffix| suffix.chain.constant > UNLINKED) {
        let excess = ends[suffix.anchor].1 + point.excess(&suffix.chain);
        if excess > worst.1 {
            worst = (Some(suffix), excess);
        }
    }
    let Suffix { anchor, chain } = worst.0?;
    let before = ends[*anchor].0;
    Some(Chain { members: before.members | chain.members, constant: before.constant + chain.constant, ..*chain })
}
