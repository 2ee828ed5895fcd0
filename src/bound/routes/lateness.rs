//! Q-routes for the lateness, as in the first stage of Tanaka and Araki (2013).
//!
//! A run earns its operation's prize, less its lateness. What the machines' best walks cannot earn of all the
//! prizes is lateness that no schedule avoids.

use index_vec::{IndexVec, index_vec};

use super::Ticks;
use super::graph::{RunGraph, ticks_within};
use super::labels::{Labels, Prize};
use crate::bound::lateness;
use crate::bound::method::{Advance, Bracket, Method};
use crate::plant::MachineId;
use crate::problem::{OperationId, Problem};

/// In units. The longest walk's sum still fits a [`Prize`].
const LARGEST_PRIZE: f64 = 60_000.0;
/// Of Polyak's step, which aims at the known schedule's lateness.
const FIRST_PACE: f64 = 0.1;
const LAST_PACE: f64 = 0.001;
const IDLE_ROUNDS_TO_SLOW_DOWN: usize = 12;
const MOMENTUM: f64 = 0.85;

pub struct LatenessRoutes<'a> {
    problem: &'a Problem<'a>,
    ticks: Ticks,
    /// By machine: its runs, and a moment just before each of its ticks.
    machines: Vec<(RunGraph, Vec<f64>)>,
    labels: Labels,
    /// The lateness that a whole number of a prize stands for.
    unit: f64,
    /// In units, as are the prizes. An operation that is in no walk ends after the horizon, and is this late.
    most_prizes: IndexVec<OperationId, f64>,
    prizes: IndexVec<OperationId, f64>,
    direction: IndexVec<OperationId, f64>,
    pace: f64,
    best: f64,
    idle_rounds: usize,
}

impl<'a> LatenessRoutes<'a> {
    /// `prices` are the first prizes. `None` if nothing that counts is late by `horizon`.
    pub fn new(problem: &'a Problem<'a>, horizon: f64, prices: &IndexVec<OperationId, f64>) -> Option<Self> {
        let ticks = Ticks::of(problem, horizon)?;
        let at_horizon =
            |id: OperationId| if ticks.counts[id] { lateness::at(&problem.operations[id], horizon) } else { 0.0 };
        let unit = problem.operations.indices().map(at_horizon).fold(0.0, f64::max) / LARGEST_PRIZE;
        let most_prizes: IndexVec<_, _> = problem.operations.indices().map(|id| at_horizon(id) / unit).collect();
        unit.is_normal().then(|| Self {
            prizes: prices.iter().zip(&most_prizes).map(|(price, most)| most.min(price / unit)).collect(),
            direction: index_vec![0.0; prices.len()],
            problem,
            ticks,
            machines: Vec::new(),
            labels: Labels::default(),
            unit,
            most_prizes,
            pace: FIRST_PACE,
            best: f64::NEG_INFINITY,
            idle_rounds: 0,
        })
    }

    fn add_machine(&mut self) -> usize {
        let (clique, graph) = self.ticks.graph(self.problem, MachineId::new(self.machines.len()), f64::INFINITY);
        let ticks = 0..=ticks_within(clique.time_until(self.ticks.horizon), self.ticks.tick);
        let work = 20 * graph.nodes.len().pow(2);
        self.machines
            .push((graph, ticks.map(|tick| clique.moment_after((tick as f64 - 1e-3) * self.ticks.tick)).collect()));
        work
    }

    /// A deflected subgradient step: a prize rises while the walks miss its operation, and falls while they share it.
    fn reprice(&mut self, visits: &IndexVec<OperationId, f64>, bound: f64, known: f64) {
        self.idle_rounds = if bound > self.best { 0 } else { self.idle_rounds + 1 };
        self.best = self.best.max(bound);
        if self.idle_rounds == IDLE_ROUNDS_TO_SLOW_DOWN {
            (self.pace, self.idle_rounds) = (0.7 * self.pace, 0);
        }
        for (id, direction) in self.direction.iter_mut_enumerated().filter(|(id, _)| self.ticks.counts[*id]) {
            let is_capped = visits[id] == 0.0 && self.prizes[id] >= self.most_prizes[id];
            *direction = MOMENTUM * *direction + (1.0 - MOMENTUM) * if is_capped { 0.0 } else { 1.0 - visits[id] };
        }
        let square: f64 = self.direction.iter().map(|direction| direction * direction).sum();
        let length = self.pace * (known - self.best) / self.unit / square.max(1.0);
        for ((prize, direction), &most) in self.prizes.iter_mut().zip(&self.direction).zip(&self.most_prizes) {
            *prize = (*prize + length * direction).clamp(-LARGEST_PRIZE, most);
        }
    }
}

impl Method for LatenessRoutes<'_> {
    fn step(&mut self, bracket: Bracket) -> Advance {
        if self.machines.len() < self.problem.machines.len() {
            return Advance::busy(self.add_machine());
        }
        let prizes: IndexVec<OperationId, Prize> = self.prizes.iter().map(|prize| prize.floor() as Prize).collect();
        let mut visits: IndexVec<OperationId, f64> = index_vec![0.0; prizes.len()];
        let (mut unearned, mut work) = (super::total(&prizes), 1000);
        for (graph, moments) in &self.machines {
            let earned = |node: usize, tick: usize| {
                let id = graph.nodes[node].operation;
                let operation = &self.problem.operations[id];
                let lateness = lateness::at(operation, moments[tick].max(operation.earliest_finish));
                prizes[id] - (lateness / self.unit).min(LARGEST_PRIZE) as Prize
            };
            let horizon = moments.len() - 1;
            work += self.labels.fill(graph, earned, horizon);
            let best = (0..graph.nodes.len()).map(|node| (self.labels.prize(node, horizon, None), node)).max();
            if let Some((prize, last)) = best.filter(|&(prize, _)| prize > 0) {
                unearned -= i64::from(prize);
                self.labels
                    .walk(graph, last, horizon, None)
                    .for_each(|node| visits[graph.nodes[node].operation] += 1.0);
            }
        }
        let bound = unearned as f64 * self.unit;
        self.reprice(&visits, bound, bracket.known);
        Advance { bound, work, is_last: self.pace < LAST_PACE }
    }
}
