//! Lagrangian q-routes (Christofides, Mingozzi and Toth 1981), for operations that are each one run on one machine.
//!
//! Each operation has a prize. If the machines' best walks within a makespan cannot together collect all
//! prizes, that makespan is too short.

mod ascent;
mod graph;
mod labels;
mod lateness;
mod machine;
mod paths;
mod ticks;

use index_vec::{IndexVec, index_vec};

use ascent::Ascent;
pub use lateness::LatenessRoutes;
use machine::{MachineRoutes, Prizes};
pub use ticks::Ticks;

use super::method::{Advance, Bracket, Method, STEP_WORK, Stall};
use crate::plant::MachineId;
use crate::problem::{OperationId, Problem};

/// Once in so many rounds, the averages of the prizes are tried on longer makespans too.
const ROUNDS_BETWEEN_TRIALS: usize = 12;
/// Trials that gain little, before the effort rises or the method ends.
const PATIENCE: usize = 8;
const FIRST_EFFORT: f64 = 0.5;
const EFFORT_GROWTH: f64 = 10.0;

pub struct QRoutes<'a> {
    problem: &'a Problem<'a>,
    ticks: Ticks,
    machines: Vec<MachineRoutes<'a>>,
    ascent: Ascent,
    round: Round,
    stall: Stall,
    /// For ruling out repeated nodes, as a multiple of the work on the labels.
    effort: f64,
    /// The longest makespan that a trial has nearly refuted: so far, and when the effort last rose.
    closest: f64,
    closest_before: f64,
}

/// Labels are set for one machine in each step, and then all are read.
struct Round {
    prizes: Prizes,
    makespan: f64,
    is_trial: bool,
    machines_done: usize,
}

impl<'a> QRoutes<'a> {
    /// `prices` are the first prizes.
    pub fn new(problem: &'a Problem<'a>, prices: IndexVec<OperationId, f64>, bracket: Bracket) -> Option<Self> {
        let ticks = Ticks::of(problem, bracket.known)?;
        let prizes = prices.iter().zip(&ticks.counts).map(|(&price, &counts)| if counts { price } else { 0.0 });
        let ascent = Ascent::new(prices.indices().filter(|&id| ticks.counts[id]).collect(), prizes.collect());
        Some(Self {
            problem,
            round: Round::after(&ascent, false, &ticks, bracket),
            ticks,
            machines: Vec::new(),
            ascent,
            stall: Stall::new(PATIENCE),
            effort: FIRST_EFFORT,
            closest: 0.0,
            closest_before: f64::NEG_INFINITY,
        })
    }

    /// By how much the best walks miss the round's prizes, and how often they have each operation.
    fn shortfall(&self, makespan: f64, work: &mut usize) -> (i64, IndexVec<OperationId, f64>) {
        let (mut shortfall, mut visits) = (total(&self.round.prizes), index_vec![0.0; self.round.prizes.len()]);
        for machine in &self.machines {
            let walk = machine.best_walk(makespan, self.effort, 2 * STEP_WORK / self.machines.len());
            walk.nodes.iter().for_each(|&node| visits[machine.graph.nodes[node].operation] += 1.0);
            (shortfall, *work) = (shortfall - i64::from(walk.prize), *work + walk.work);
        }
        (shortfall, visits)
    }

    fn ascend(&mut self) -> Advance {
        let mut advance = Advance::busy(1000);
        let (shortfall, visits) = self.shortfall(self.round.makespan, &mut advance.work);
        advance.bound = if shortfall > 0 { self.ticks.bound_above(self.round.makespan) } else { 0.0 };
        self.ascent.step(&visits);
        advance
    }

    /// Finds the longest makespan that the round's prizes refute.
    fn try_makespans(&mut self, bracket: Bracket) -> Advance {
        let (ticks, mut high) = (&self.ticks, self.round.makespan);
        let mut low = ticks.level_above(bracket.bound).min(high);
        let (mut bound, mut work, mut closeness, mut level) = (0.0, 0, bracket.bound, low);
        while level <= high {
            let (shortfall, _) = self.shortfall(level, &mut work);
            if shortfall > 0 || bound == 0.0 {
                closeness = level + shortfall as f64 / total(&self.round.prizes) as f64 * ticks.span;
            }
            if shortfall > 0 {
                (bound, low) = (ticks.bound_above(level), ticks.level_at(level + ticks.tick));
            } else {
                high = level - ticks.tick / 2.0;
            }
            level = ticks.level_at(low + (high - low - ticks.tick) / 3.0).max(low);
        }
        self.closest = self.closest.max(closeness);
        Advance { bound, work, is_last: self.stall.is_stalled(closeness, bracket) && !self.try_harder(bracket) }
    }

    /// Raises the effort, unless that did not pay the last time.
    fn try_harder(&mut self, bracket: Bracket) -> bool {
        let gain = self.closest - self.closest_before;
        self.closest_before = self.closest;
        (self.effort, self.stall) = (self.effort * EFFORT_GROWTH, Stall::new(PATIENCE));
        self.ascent.steps /= 4;
        gain > 0.05 * (bracket.known - self.closest).max(self.ticks.tick)
    }
}

impl Round {
    /// A trial reaches some way into the bracket. Any other round aims at the shortest makespan that stands.
    fn after(ascent: &Ascent, is_trial: bool, ticks: &Ticks, bracket: Bracket) -> Self {
        let (prizes, reach) = if is_trial { (ascent.averages(), 0.3) } else { (ascent.prizes(), 0.0) };
        let makespan = ticks.level_above(bracket.bound + reach * (bracket.known - bracket.bound));
        Self { prizes, makespan: makespan.min(ticks.level_below(bracket.known)), is_trial, machines_done: 0 }
    }
}

fn total(prizes: &Prizes) -> i64 {
    prizes.iter().map(|&prize| i64::from(prize)).sum()
}

impl Method for QRoutes<'_> {
    fn step(&mut self, bracket: Bracket) -> Advance {
        if self.machines.len() < self.problem.machines.len() {
            let (clique, graph) =
                self.ticks.graph(self.problem, MachineId::new(self.machines.len()), self.ticks.horizon);
            let work = 20 * graph.nodes.len().pow(2);
            self.machines.push(MachineRoutes::new(clique, graph, self.ticks.tick));
            return Advance::busy(work);
        }
        if let Some(machine) = self.machines.get_mut(self.round.machines_done) {
            self.round.machines_done += 1;
            return Advance::busy(machine.set_labels(&self.round.prizes, self.round.makespan));
        }
        let advance = if self.round.is_trial { self.try_makespans(bracket) } else { self.ascend() };
        let is_trial = !self.round.is_trial && self.ascent.steps.is_multiple_of(ROUNDS_BETWEEN_TRIALS);
        let bracket = Bracket { bound: bracket.bound.max(advance.bound), ..bracket };
        self.round = Round::after(&self.ascent, is_trial, &self.ticks, bracket);
        advance
    }
}
