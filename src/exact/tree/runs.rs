//! The runs of a complete choice, numbered from 0, ready to be put in sequence.

use super::cliques;
use super::lengths::Volumes;
use crate::exact::problem::{Demand, Mode, Problem};
use crate::exact::set::Set;
use crate::schedule::Lot;

pub struct Run<'a> {
    pub mode: &'a Mode,
    /// Its number in the problem.
    pub number: usize,
    /// The length that it has in any case.
    pub least_length: f64,
    /// The LP's variable for the rest of its length, if its order has several runs to share it.
    pub variable: Option<usize>,
    /// The runs that it cannot overlap, with the other copies of its mode.
    pub rivals: Set,
    /// The runs that must come earlier: those of orders that it comes `after`, and its higher copies.
    pub predecessors: Set,
    /// The runs of its mode.
    pub copies: Set,
}

/// Runs that follow each other, and all end by the makespan or by a deadline.
#[derive(Clone, Copy)]
pub struct Clique {
    pub runs: Set,
    pub deadline: Option<f64>,
}

pub struct Runs<'a> {
    pub problem: &'a Problem<'a>,
    /// As the problem numbers them.
    pub numbers: Set,
    pub runs: Vec<Run<'a>>,
    pub cliques: Vec<Clique>,
    pub volumes: Volumes,
    /// The run of each variable.
    pub shared: Vec<usize>,
    /// What the variables must make, beyond the least lengths.
    demands: Vec<Demand>,
    gaps: Vec<f64>,
}

impl<'a> Runs<'a> {
    pub fn new(problem: &'a Problem<'a>, numbers: Set) -> Self {
        let modes: Vec<usize> = numbers.iter().map(|number| problem.mode_of(number)).collect();
        let mut runs: Vec<Run<'_>> =
            numbers.iter().enumerate().map(|(index, number)| Run::new(problem, &modes, index, number)).collect();
        let (shared, demands) = share_volumes(problem, &mut runs);
        let rates = shared.iter().map(|&run| problem.plant.techs[runs[run].mode.tech].rate).collect();
        let gap = |from: usize, to: usize| match from == to {
            true => (numbers & problem.modes[from].rivals).least(|via| problem.gaps.round_trip(from, via)),
            false => problem.gaps.get(from, to),
        };
        let gaps = modes.iter().flat_map(|&from| modes.iter().map(move |&to| gap(from, to))).collect();
        let volumes = Volumes::new(rates, demands.clone(), problem.opening);
        Self { problem, numbers, cliques: find_cliques(&runs), runs, volumes, shared, demands, gaps }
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

    /// The lots of a sequence, with the LP's lengths rounded so that they make the volumes.
    pub fn lots(&self, sequence: &[u8], values: &[f64]) -> Vec<Lot> {
        let mut extras = vec![0.0; values.len()];
        for demand in &self.demands {
            let rate = |variable: usize| self.problem.plant.techs[self.runs[self.shared[variable]].mode.tech].rate;
            let made = |variable: usize| values[variable] * rate(variable);
            let largest = demand.members.iter().max_by(|&a, &b| made(a).total_cmp(&made(b)));
            let largest = largest.expect("a shared volume has several runs");
            let others = demand.members.without(largest).filter(|variable| made(variable) > 1e-10 * demand.volume);
            others.iter().for_each(|variable| extras[variable] = values[variable]);
            extras[largest] = (demand.volume - others.iter().map(made).sum::<f64>()).max(0.0) / rate(largest);
        }
        let lot = |run: &Run<'_>| Lot {
            operation: run.mode.order,
            tech: run.mode.tech,
            work: run.least_length + run.variable.map_or(0.0, |variable| extras[variable]),
        };
        sequence.iter().map(|&run| lot(&self.runs[usize::from(run)])).collect()
    }
}

impl<'a> Run<'a> {
    fn new(problem: &'a Problem<'a>, modes: &[usize], index: usize, number: usize) -> Self {
        let mode = &problem.modes[modes[index]];
        let runs_of = |set: Set| Set::below(modes.len()).filter(|run| set.contains(modes[run]));
        let copies = runs_of(Set::EMPTY.with(modes[index]));
        Self {
            mode,
            number,
            least_length: mode.min_length,
            variable: None,
            rivals: runs_of(mode.rivals) | copies.without(index),
            predecessors: runs_of(mode.predecessors) | (copies - Set::below(index + 1)),
            copies,
        }
    }
}

/// An order's only run makes all of it. Several runs get a variable each, unless their minimums are enough.
fn share_volumes(problem: &Problem<'_>, runs: &mut [Run<'_>]) -> (Vec<usize>, Vec<Demand>) {
    let (mut shared, mut demands) = (Vec::new(), Vec::new());
    for (index, demand) in problem.demands.iter().enumerate() {
        let own = Set::below(runs.len()).filter(|run| runs[run].mode.demand == index);
        let minimums = own.iter().map(|run| problem.plant.rules.min_volume[runs[run].mode.tech]);
        let volume = demand.volume - minimums.sum::<f64>();
        match own.first().filter(|_| volume > 0.0) {
            None => {}
            Some(only) if own.len() == 1 => runs[only].least_length = runs[only].mode.full_length,
            Some(_) => {
                let first = shared.len();
                for run in own.iter() {
                    runs[run].variable = Some(shared.len());
                    shared.push(run);
                }
                demands.push(Demand { members: (first..shared.len()).collect(), volume });
            }
        }
    }
    (shared, demands)
}

/// The maximal cliques, and for each deadline those of the runs that must end by it.
fn find_cliques(runs: &[Run<'_>]) -> Vec<Clique> {
    let (all, rivals) = (Set::below(runs.len()), Vec::from_iter(runs.iter().map(|run| run.rivals)));
    let mut deadlines: Vec<f64> = runs.iter().map(|run| run.mode.deadline).filter(|time| time.is_finite()).collect();
    deadlines.sort_by(f64::total_cmp);
    deadlines.dedup();
    let mut found: Vec<Clique> =
        cliques::maximal(all, &rivals).into_iter().map(|runs| Clique { runs, deadline: None }).collect();
    for deadline in deadlines {
        let is_new = |clique: &Set| clique.iter().any(|run| runs[run].mode.deadline == deadline);
        let cliques = cliques::maximal(all.filter(|run| runs[run].mode.deadline <= deadline), &rivals);
        found.extend(cliques.into_iter().filter(is_new).map(|runs| Clique { runs, deadline: Some(deadline) }));
    }
    found
}
