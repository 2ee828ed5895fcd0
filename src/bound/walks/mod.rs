//! Time-limited walks, for plants whose orders are each made in one run on one machine.
//!
//! Each order has a prize. If the machines' best walks within a makespan cannot together collect all
//! prizes, that makespan is too short.

mod ascent;
mod graph;
mod line;
mod paths;
mod pruning;
mod scope;
mod table;

use index_vec::{IndexVec, index_vec};

use ascent::Ascent;
use graph::Graph;
use line::{Line, Prizes};
pub use pruning::{Pruned, Run};
pub use scope::Scope;

use super::arcs::Certificate;
use super::method::{Goal, Method, STEP_WORK, Stall, Step};
use super::resource::Resource;
use crate::analysis::conflicts::Conflicts;
use crate::plant::{MachineId, OrderId, TechId};

/// The technologies of each order that the cores begin with.
const LIKELY_TECHS: usize = 4;
/// A proof waits for a multiple of these steps, and for this many times its own work.
const STEPS_BETWEEN_PROOFS: usize = 25;
const CORE_WORK_FOR_A_PROOF: usize = 3;
/// Proofs that gain little, before the effort rises or the method ends.
const PATIENCE: usize = 4;
const FIRST_EFFORT: f64 = 0.5;
const EFFORT_GROWTH: f64 = 10.0;

pub struct Walks<'a> {
    conflicts: &'a Conflicts<'a>,
    scope: Scope,
    /// The runs that the core begins with, in order.
    likely: Vec<(OrderId, TechId)>,
    /// By machine.
    lines: Vec<Line<'a>>,
    ascent: Ascent,
    /// The makespan that the prizes are to refute.
    target: f64,
    /// Work on the cores since the last proof began.
    core_work: usize,
    proof: Option<Proof>,
    stall: Stall,
    /// Those that came closest to refuting a makespan, with it.
    best: (f64, Prizes),
    /// For ruling out repeated nodes, as a multiple of the work on the tables.
    effort: f64,
    /// How close the prizes had come when the effort last rose.
    before_effort: f64,
}

/// A look at the whole graphs, which takes a step for each line.
struct Proof {
    prizes: Prizes,
    lines_filled: usize,
}

impl<'a> Walks<'a> {
    /// Begins with the prices of the arc relaxation.
    pub fn new(conflicts: &'a Conflicts<'a>, scope: Scope, certificate: &Certificate, goal: Goal) -> Self {
        let plant = conflicts.plant;
        let mut prizes = index_vec![0.0; plant.orders.len()];
        let mut likely = Vec::new();
        let orders: Vec<OrderId> = plant.orders.indices().filter(|&order| scope.counts[order]).collect();
        for &order in &orders {
            let mut offers = certificate.offers(&plant.products[plant.orders[order].product].techs);
            offers.truncate(LIKELY_TECHS);
            let share = plant.orders[order].volume / plant.products[plant.orders[order].product].volume;
            prizes[order] = offers.first().map_or(0.0, |offer| offer.price * share);
            likely.extend(offers.iter().map(|offer| (order, offer.tech)));
        }
        likely.sort();
        let ascent = Ascent::new(orders, prizes);
        let (target, best) = (scope.level_at(goal.bound), (0.0, ascent.prizes()));
        Self {
            conflicts,
            scope,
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
        let (plant, counts) = (self.conflicts.plant, &self.scope.counts);
        let orders_of = |tech: TechId| plant.product_of(tech).orders.iter();
        let resource = Resource::machine(self.conflicts, MachineId::new(self.lines.len()), false);
        let resource = resource.reduced(|tech| orders_of(tech).any(|&order| !counts[order]), |_| true);
        let graph = Graph::new(self.conflicts, &resource, |order| counts[order], self.scope.tick, makespan);
        let is_likely =
            |&node: &usize| self.likely.binary_search(&(graph.nodes[node].order, graph.nodes[node].tech)).is_ok();
        let (core, size) = ((0..graph.nodes.len()).filter(is_likely).collect::<Vec<usize>>(), graph.nodes.len());
        let mut line = Line::new(resource, graph, self.scope.tick);
        line.add_to_core(core);
        self.lines.push(line);
        20 * size * size
    }

    /// One step of the prizes, on the cores. The target rises whenever they refute it there.
    fn ascend(&mut self, goal: Goal) -> usize {
        let prizes = self.ascent.prizes();
        let mut visits: IndexVec<OrderId, f64> = index_vec![0.0; prizes.len()];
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
            self.target = self.scope.level_at(self.target + self.scope.tick).min(self.scope.level_below(goal.known));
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
    fn reach(&self, goal: Goal) -> f64 {
        self.scope.level_at(self.target + 0.3 * (goal.known - self.target)).min(self.scope.level_below(goal.known))
    }

    /// Once the tables are filled: finds the longest makespan that `prizes` refute.
    fn conclude(&mut self, prizes: Prizes, reach: f64, goal: Goal) -> Step {
        let (mut low, mut high) = (self.scope.level_at(goal.bound).min(reach), reach);
        let (mut bound, mut work, mut closeness) = (goal.bound, 0, goal.bound);
        let mut level = low;
        while level <= high {
            let (shortfall, spent) = self.shortfall(&prizes, level);
            work += spent;
            if shortfall > 0 || bound == goal.bound {
                closeness = level + shortfall as f64 / total(&prizes) as f64 * self.scope.span;
            }
            if shortfall > 0 {
                (bound, low) = (self.scope.bound_above(level), self.scope.level_at(level + self.scope.tick));
            } else {
                high = level - self.scope.tick / 2.0;
            }
            level = self.scope.level_at(low + (high - low - self.scope.tick) / 3.0).max(low);
        }
        if closeness > self.best.0 {
            self.best = (closeness, prizes);
        }
        self.target = self.scope.level_at(bound).min(self.scope.level_below(goal.known));
        Step { bound, work, is_last: self.stall.is_stalled(closeness, goal) && !self.try_harder(goal) }
    }

    /// Raises the effort, unless that did not pay the last time.
    fn try_harder(&mut self, goal: Goal) -> bool {
        let gain = self.best.0 - std::mem::replace(&mut self.before_effort, self.best.0);
        (self.effort, self.stall) = (self.effort * EFFORT_GROWTH, Stall::new(PATIENCE));
        self.ascent.steps /= 4;
        gain > 0.05 * (goal.known - self.best.0).max(self.scope.tick)
    }

    /// For each line, so that a step stays short.
    fn most_search_work(&self) -> usize {
        2 * STEP_WORK / self.lines.len()
    }

    /// The orders with a prize, and what is left of each line in a schedule of `makespan`, which is the goal's.
    pub fn prune(&mut self, makespan: f64) -> (IndexVec<OrderId, bool>, IndexVec<MachineId, Pruned>) {
        while self.lines.len() < self.conflicts.plant.machines.len() {
            self.add_line(makespan);
        }
        let (prizes, most_work) = (&self.best.1, self.most_search_work());
        let best_prize = |line: &mut Line<'_>| {
            line.whole.fill(prizes, line.horizon(makespan));
            i64::from(line.whole.best_walk(line.horizon(makespan), self.effort, most_work).prize)
        };
        let best_prizes: Vec<i64> = self.lines.iter_mut().map(best_prize).collect();
        let spare = best_prizes.iter().sum::<i64>() - total(prizes);
        let prune =
            |(line, best): (&Line<'_>, i64)| Pruned::new(&line.whole, prizes, line.horizon(makespan), best - spare);
        (self.scope.counts.clone(), self.lines.iter().zip(best_prizes).map(prune).collect())
    }

    fn whole_work(&self) -> usize {
        self.lines.iter().map(|line| line.whole.work).sum()
    }
}

fn total(prizes: &Prizes) -> i64 {
    prizes.iter().map(|&prize| i64::from(prize)).sum()
}

impl Method for Walks<'_> {
    fn step(&mut self, goal: Goal) -> Step {
        if self.lines.len() < self.conflicts.plant.machines.len() {
            return Step::busy(self.add_line(goal.known));
        }
        let Some(mut proof) = self.proof.take() else {
            let work = self.ascend(goal);
            self.core_work += work;
            if self.ascent.steps.is_multiple_of(STEPS_BETWEEN_PROOFS)
                && self.core_work >= CORE_WORK_FOR_A_PROOF * self.whole_work()
            {
                (self.proof, self.core_work) = (Some(Proof { prizes: self.ascent.averages(), lines_filled: 0 }), 0);
            }
            return Step::busy(work);
        };
        // It only falls with the goal, so no table is too short.
        let reach = self.reach(goal);
        let Some(line) = self.lines.get_mut(proof.lines_filled) else {
            return self.conclude(proof.prizes, reach, goal);
        };
        let work = line.whole.fill(&proof.prizes, line.horizon(reach));
        proof.lines_filled += 1;
        self.proof = Some(proof);
        Step::busy(work)
    }
}
