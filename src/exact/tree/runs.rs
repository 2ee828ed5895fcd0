//! The runs of a complete assignment, numbered from 0, ready to be put in sequence.

use super::lengths::{Demand, Demands};
use crate::exact::graph::{ModeGraph, Vertex};
use crate::exact::set::Set;
use crate::schedule::Lot;

pub struct AssignedRun<'a> {
    pub mode: &'a Vertex<'a>,
    /// Its number in the graph.
    pub number: usize,
    /// The length that it has in any case.
    pub least_length: f64,
    /// The LP's variable for the rest of its length, if its order has several runs to share it.
    pub variable: Option<usize>,
    /// The runs that it cannot overlap, with the other copies of its mode.
    pub rivals: Set,
    /// The runs that must come earlier: those of operations that it follows, and its higher copies.
    pub predecessors: Set,
    /// The runs of its mode.
    pub copies: Set,
}

/// Runs that follow each other, and all end by the makespan or by a deadline.
#[derive(Clone, Copy)]
pub struct RunClique {
    pub runs: Set,
    pub deadline: Option<f64>,
}

pub struct AssignedRuns<'a> {
    pub graph: &'a ModeGraph<'a>,
    /// As the graph numbers them.
    pub numbers: Set,
    pub runs: Vec<AssignedRun<'a>>,
    pub cliques: Vec<RunClique>,
    /// What the variables must complete, beyond the least lengths.
    pub demands: Demands<'a>,
    gaps: Vec<f64>,
}

impl<'a> AssignedRuns<'a> {
    pub fn new(graph: &'a ModeGraph<'a>, cliques: &[Set], numbers: Set) -> Self {
        let modes: Vec<usize> = numbers.iter().map(|number| graph.mode_of(number)).collect();
        let mut runs: Vec<AssignedRun<'_>> =
            numbers.iter().enumerate().map(|(index, number)| AssignedRun::new(graph, &modes, index, number)).collect();
        let (shared, demands) = share_work(graph, &mut runs);
        let rates = shared.iter().map(|&run| 1.0 / runs[run].mode.work).collect();
        let gap = |from: usize, to: usize| match from == to {
            true => (numbers & graph.modes[from].rivals).least(|via| graph.lags.round_trip(from, via)),
            false => graph.lags.get(from, to),
        };
        let gaps = modes.iter().flat_map(|&from| modes.iter().map(move |&to| gap(from, to))).collect();
        let demands = Demands::new(rates, demands, &graph.problem.precision);
        Self { graph, numbers, cliques: find_cliques(&runs, &modes, cliques), runs, demands, gaps }
    }

    pub fn all(&self) -> Set {
        Set::below(self.runs.len())
    }

    /// Of two rivals.
    pub fn gap(&self, from: usize, to: usize) -> f64 {
        self.gaps[from * self.runs.len() + to]
    }

    /// The runs among `within` that a row of rivals links to `run`.
    pub fn component(&self, run: usize, within: Set) -> Set {
        let (mut reached, mut visited) = (Set::EMPTY.with(run), Set::EMPTY);
        while let Some(next) = (reached - visited).first() {
            (reached, visited) = (reached | (self.runs[next].rivals & within), visited.with(next));
        }
        reached
    }

    /// The lots of a sequence, with the LP's lengths rounded so that they complete their operations.
    pub fn lots(&self, sequence: &[u8], values: &[f64]) -> Vec<Lot> {
        let mut extras = vec![0.0; values.len()];
        for demand in &self.demands.all {
            let rate = |variable: usize| self.demands.rates[variable];
            let made = |variable: usize| values[variable] * rate(variable);
            let largest = demand.members.iter().max_by(|&a, &b| made(a).total_cmp(&made(b)));
            let largest = largest.expect("a shared operation has several runs");
            let others = demand.members.without(largest).filter(|variable| made(variable) > 1e-10 * demand.share);
            others.iter().for_each(|variable| extras[variable] = values[variable]);
            extras[largest] = (demand.share - others.iter().map(made).sum::<f64>()).max(0.0) / rate(largest);
        }
        let lot = |run: &AssignedRun<'_>| {
            run.mode.lot(run.least_length + run.variable.map_or(0.0, |variable| extras[variable]))
        };
        sequence.iter().map(|&run| lot(&self.runs[usize::from(run)])).collect()
    }
}

impl<'a> AssignedRun<'a> {
    fn new(graph: &'a ModeGraph<'a>, modes: &[usize], index: usize, number: usize) -> Self {
        let mode = &graph.modes[modes[index]];
        let runs_of = |set: Set| Set::below(modes.len()).filter(|run| set.contains(modes[run]));
        let copies = runs_of(Set::EMPTY.with(modes[index]));
        Self {
            mode,
            number,
            least_length: mode.min_work,
            variable: None,
            rivals: runs_of(mode.rivals) | copies.without(index),
            predecessors: runs_of(mode.predecessors) | (copies - Set::below(index + 1)),
            copies,
        }
    }
}

/// An operation's only run makes all of it. Several runs get a variable each, unless their minimums are enough.
fn share_work(graph: &ModeGraph<'_>, runs: &mut [AssignedRun<'_>]) -> (Vec<usize>, Vec<Demand>) {
    let (mut shared, mut demands) = (Vec::new(), Vec::new());
    for &modes in &graph.needed {
        let own = Set::below(runs.len()).filter(|run| runs[run].mode.alternatives == modes);
        let share = 1.0 - own.iter().map(|run| runs[run].mode.min_work / runs[run].mode.work).sum::<f64>();
        match own.first().filter(|_| share > 0.0) {
            None => {}
            Some(only) if own.len() == 1 => runs[only].least_length = runs[only].mode.work,
            Some(_) => {
                let first = shared.len();
                for run in own.iter() {
                    runs[run].variable = Some(shared.len());
                    shared.push(run);
                }
                demands.push(Demand { members: (first..shared.len()).collect(), share });
            }
        }
    }
    (shared, demands)
}

/// What is left of the graph's cliques among the runs, and for each deadline among those that must end by it.
fn find_cliques(runs: &[AssignedRun<'_>], modes: &[usize], cliques: &[Set]) -> Vec<RunClique> {
    let (all, used) = (Set::below(runs.len()), Set::from_iter(modes.iter().copied()));
    let cliques = Set::maximal(cliques.iter().map(|&clique| clique & used));
    let cliques: Vec<Set> = cliques.into_iter().map(|clique| all.filter(|run| clique.contains(modes[run]))).collect();
    let deadline_of = |run: usize| runs[run].mode.operation.deadline;
    let mut deadlines: Vec<f64> = all.iter().map(deadline_of).filter(|time| time.is_finite()).collect();
    deadlines.sort_by(f64::total_cmp);
    deadlines.dedup();
    let mut found: Vec<RunClique> = cliques.iter().map(|&runs| RunClique { runs, deadline: None }).collect();
    for deadline in deadlines {
        let is_new = |clique: &Set| clique.iter().any(|run| deadline_of(run) == deadline);
        let due = Set::maximal(cliques.iter().map(|clique| clique.filter(|run| deadline_of(run) <= deadline)));
        found.extend(due.into_iter().filter(is_new).map(|runs| RunClique { runs, deadline: Some(deadline) }));
    }
    found
}
