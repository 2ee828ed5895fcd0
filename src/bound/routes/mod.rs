//! Lagrangian q-routes (Christofides, Mingozzi and Toth 1981), for plants whose orders are each made in one run on one machine.
//!
//! Each order has a prize. If the machines' best walks within a makespan cannot together collect all
//! prizes, that makespan is too short.

mod ascent;
mod graph;
mod labels;
mod machine;
mod paths;
mod pruning;
mod ticks;

use index_vec::{IndexVec, index_vec};

use ascent::Ascent;
use graph::RunGraph;
use machine::{MachineRoutes, Prizes};
pub use pruning::{Pruned, Run};
pub use ticks::Ticks;

use super::arcs::Certificate;
use super::clique::Clique;
use super::demand::Demand;
use super::method::{Advance, Bracket, Method, STEP_WORK, Stall};
use crate::plant::{MachineId, TechId};
use crate::problem::{OperationId, Problem};

/// The technologies of each order that the cores begin with.
const LIKELY_TECHS: usize = 4;
/// A proof waits for a multiple of these steps, and for this many times its own work.
const STEPS_BETWEEN_PROOFS: usize = 25;
const CORE_WORK_FOR_A_PROOF: usize = 3;
/// FullPasss that gain little, before the effort rises or the method ends.
const PATIENCE: usize = 4;
const FIRST_EFFORT: f64 = 0.5;
const EFFORT_GROWTH: f64 = 10.0;

pub struct QRoutes<'a> {
    problem: &'a Problem<'a>,
    ticks: Ticks,
    /// The runs that the core begins with, in order.
    likely: Vec<(OperationId, TechId)>,
    /// By machine.
    lines: Vec<MachineRoutes<'a>>,
    ascent: Ascent,
    /// The makespan that the prizes are to refute.
    target: f64,
    /// Work on the cores since the last proof began.
    core_work: usize,
    proof: Option<FullPass>,
    stall: Stall,
    /// Those that came closest to refuting a makespan, with it.
    best: (f64, Prizes),
    /// For ruling out repeated nodes, as a multiple of the work on the tables.
    effort: f64,
    /// How close the prizes had come when the effort last rose.
    before_effort: f64,
}

/// A look at the whole graphs, which takes a step for each line.
struct FullPass {
    prizes: Prizes,
    lines_filled: usize,
}

impl<'a> QRoutes<'a> {
    /// Begins with the prices of the arc relaxation.
    pub fn new(problem: &'a Problem<'a>, ticks: Ticks, certificate: &Certificate, bracket: Bracket) -> Self {
        let mut prizes = index_vec![0.0; problem.operations.len()];
        let (mut likely, shares) = (Vec::new(), Demand::new(problem).shares);
        let orders: Vec<OperationId> = problem.operations.indices().filter(|&order| ticks.counts[order]).collect();
        for &order in &orders {
            let mut offers =
                certificate.offers(&problem.operations[order].modes.iter().map(|mode| mode.tech).collect::<Vec<_>>());
            offers.truncate(LIKELY_TECHS);
            prizes[order] = offers.first().map_or(0.0, |offer| offer.price * shares[order]);
            likely.extend(offers.iter().map(|offer| (order, offer.tech)));
        }
        likely.sort();
        let ascent = Ascent::new(orders, prizes);
        let (target, best) = (ticks.level_at(bracket.bound), (0.0, ascent.prizes()));
        Self {
            problem,
            ticks,
            likely,
            lines: Vec::new(),
            ascent,
            target,
            core_work: 0,
            proof: None,
            stall: Stall::new(PATIENCE),
            best,
            effort: FIRST_EFFORT,
            before_effort: f64::NEG_INFINITY,
        }
    }

    fn add_line(&mut self, makespan: f64) -> usize {
        let counts = &self.ticks.counts;
        let clique = Clique::machine(self.problem, MachineId::new(self.lines.len()), false);
        let clique = clique.reduced(|tech| self.problem.modes_on(tech).any(|(order, _)| !counts[order]), |_| true);
        let graph = RunGraph::new(self.problem, &clique, |order| counts[order], self.ticks.tick, makespan);
        let is_likely =
            |&node: &usize| self.likely.binary_search(&(graph.nodes[node].order, graph.nodes[node].tech)).is_ok();
        let (core, size) = ((0..graph.nodes.len()).filter(is_likely).collect::<Vec<usize>>(), graph.nodes.len());
        let mut line = MachineRoutes::new(clique, graph, self.ticks.tick);
        line.add_to_core(core);
        self.lines.push(line);
        20 * size * size
    }

    /// One step of the prizes, on the cores. The target rises whenever they refute it there.
    fn ascend(&mut self, bracket: Bracket) -> usize {
        let prizes = self.ascent.prizes();
        let mut visits: IndexVec<OperationId, f64> = index_vec![0.0; prizes.len()];
        let (mut work, mut shortfall) = (1000, total(&prizes));
        let most_work = self.most_search_work();
        for line in &mut self.lines {
            let horizon = line.horizon(self.target);
            work += line.core.fill(&prizes, horizon);
            let walk = line.core.best_walk(horizon, self.effort, most_work);
            walk.nodes.iter().for_each(|&node| visits[line.core.graph.nodes[node].order] += 1.0);
            (work, shortfall) = (work + walk.work, shortfall - i64::from(walk.prize));
        }
        if shortfall > 0 {
            self.target = self.ticks.level_at(self.target + self.ticks.tick).min(self.ticks.level_below(bracket.known));
        }
        self.ascent.step(&visits);
        work
    }

    /// By how much the best walks in the whole graphs miss the prizes, and the work done. Their nodes join the cores.
    fn shortfall(&mut self, prizes: &Prizes, makespan: f64) -> (i64, usize) {
        let (mut shortfall, mut work) = (total(prizes), 0);
        let most_work = self.most_search_work();
        for line in &mut self.lines {
            let walk = line.whole.best_walk(line.horizon(makespan), self.effort, most_work);
            (shortfall, work) = (shortfall - i64::from(walk.prize), work + walk.work);
            line.add_to_core(walk.nodes);
        }
        (shortfall, work)
    }

    /// The largest makespan whose tables a proof fills.
    fn reach(&self, bracket: Bracket) -> f64 {
        self.ticks
            .level_at(self.target + 0.3 * (bracket.known - self.target))
            .min(self.ticks.level_below(bracket.known))
    }

    /// Once the tables are filled: finds the longest makespan that `prizes` refute.
    fn conclude(&mut self, prizes: Prizes, reach: f64, bracket: Bracket) -> Advance {
        let (mut low, mut high) = (self.ticks.level_at(bracket.bound).min(reach), reach);
        let (mut bound, mut work, mut closeness) = (bracket.bound, 0, bracket.bound);
        let mut level = low;
        while level <= high {
            let (shortfall, spent) = self.shortfall(&prizes, level);
            work += spent;
            if shortfall > 0 || bound == bracket.bound {
                closeness = level + shortfall as f64 / total(&prizes) as f64 * self.ticks.span;
            }
            if shortfall > 0 {
                (bound, low) = (self.ticks.bound_above(level), self.ticks.level_at(level + self.ticks.tick));
            } else {
                high = level - self.ticks.tick / 2.0;
            }
            level = self.ticks.level_at(low + (high - low - self.ticks.tick) / 3.0).max(low);
        }
        if closeness > self.best.0 {
            self.best = (closeness, prizes);
        }
        self.target = self.ticks.level_at(bound).min(self.ticks.level_below(bracket.known));
        Advance { bound, work, is_last: self.stall.is_stalled(closeness, bracket) && !self.try_harder(bracket) }
    }

    /// Raises the effort, unless that did not pay the last time.
    fn try_harder(&mut self, bracket: Bracket) -> bool {
        let gain = self.best.0 - self.before_effort;
        self.before_effort = self.best.0;
        (self.effort, self.stall) = (self.effort * EFFORT_GROWTH, Stall::new(PATIENCE));
        self.ascent.steps /= 4;
        gain > 0.05 * (bracket.known - self.best.0).max(self.ticks.tick)
    }

    /// For each line, so that a step stays short.
    fn most_search_work(&self) -> usize {
        2 * STEP_WORK / self.lines.len()
    }

    /// The orders with a prize, and what is left of each line in a schedule of `makespan`, which is the bracket's.
    pub fn prune(&mut self, makespan: f64) -> (IndexVec<OperationId, bool>, IndexVec<MachineId, Pruned>) {
        while self.lines.len() < self.problem.machines.len() {
            self.add_line(makespan);
        }
        let (prizes, most_work) = (&self.best.1, self.most_search_work());
        let best_prize = |line: &mut MachineRoutes<'_>| {
            line.whole.fill(prizes, line.horizon(makespan));
            i64::from(line.whole.best_walk(line.horizon(makespan), self.effort, most_work).prize)
        };
        let best_prizes: Vec<i64> = self.lines.iter_mut().map(best_prize).collect();
        let spare = best_prizes.iter().sum::<i64>() - total(prizes);
        let prune = |(line, best): (&MachineRoutes<'_>, i64)| {
            Pruned::new(&line.whole, prizes, line.horizon(makespan), best - spare)
        };
        (self.ticks.counts.clone(), self.lines.iter().zip(best_prizes).map(prune).collect())
    }

    fn whole_work(&self) -> usize {
        self.lines.iter().map(|line| line.whole.work).sum()
    }
}

fn total(prizes: &Prizes) -> i64 {
    prizes.iter().map(|&prize| i64::from(prize)).sum()
}

impl Method for QRoutes<'_> {
    fn step(&mut self, bracket: Bracket) -> Advance {
        if self.lines.len() < self.problem.machines.len() {
            return Advance::busy(self.add_line(bracket.known));
        }
        let Some(mut proof) = self.proof.take() else {
            let work = self.ascend(bracket);
            self.core_work += work;
            if self.ascent.steps.is_multiple_of(STEPS_BETWEEN_PROOFS)
                && self.core_work >= CORE_WORK_FOR_A_PROOF * self.whole_work()
            {
                (self.proof, self.core_work) = (Some(FullPass { prizes: self.ascent.averages(), lines_filled: 0 }), 0);
            }
            return Advance::busy(work);
        };
        // It only falls with the bracket, so no labels is too short.
        let reach = self.reach(bracket);
        let Some(line) = self.lines.get_mut(proof.lines_filled) else {
            return self.conclude(proof.prizes, reach, bracket);
        };
        let work = line.whole.fill(&proof.prizes, line.horizon(reach));
        proof.lines_filled += 1;
        self.proof = Some(proof);
        Advance::busy(work)
    }
}
