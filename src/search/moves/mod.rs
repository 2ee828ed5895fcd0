//! Random changes to a plan. Each keeps the volumes, `split no`, precedence and the limit on runs.

mod recreate;
mod ruin;
mod splits;

use super::cost::Weights;
use super::plan::Plan;
use super::tables::Tables;
use super::tune;
use crate::plant::OrderId;
use crate::random::Random;
use crate::schedule::Lot;

pub struct Mover<'a> {
    tables: &'a Tables<'a>,
    pub random: Random,
    pub weights: Weights,
    /// The chance of passing over a place, in this move.
    blink: f64,
    removed: Vec<OrderId>,
    block: Vec<Lot>,
    trial_block: Vec<Lot>,
}

impl<'a> Mover<'a> {
    pub fn new(tables: &'a Tables<'a>, seed: u64) -> Self {
        let (removed, block, trial_block) = Default::default();
        Self { tables, random: Random::new(seed), weights: Weights::default(), blink: 0.0, removed, block, trial_block }
    }

    /// Returns whether the plan is whole again; if not, it must be rolled back. It may give up on
    /// a plan that will cost more than `threshold`.
    pub fn change(&mut self, plan: &mut impl Plan, threshold: f64) -> bool {
        // Few orders leave few ways to ruin a plan, so more must be left to chance in mending it.
        let is_wild = self.random.chance(3.0 / (self.tables.to_make.len() + 5) as f64);
        self.blink = if is_wild { 0.4 } else { tune!(BLINK, 0.01) + tune!(CBLINK, 0.08) * self.tables.coupling };
        let order = self.seed_order(plan);
        if !self.tables.passable.is_empty() && self.random.chance(0.04) {
            self.toggle_pass_through(plan)
        } else if self.tables.orders[order].is_divisible
            && self.random.chance(tune!(LOTS, 0.15) * self.tables.coarseness)
        {
            self.change_lots(plan, order)
        } else if self.tables.longest_setup > 0.0
            && self.random.chance(if self.tables.coupling < 0.5 { tune!(BLOCK, 0.12) } else { 0.03 })
        {
            self.move_block(plan, order)
        } else {
            self.ruin(plan, order);
            self.recreate(plan, threshold)
        }
    }

    /// Where a move begins: more often than not, an order that costs.
    fn seed_order(&mut self, plan: &impl Plan) -> OrderId {
        let mut order = *self.random.pick(&self.tables.to_make);
        let draws = if self.random.chance(tune!(CRIT, 0.5) + tune!(CCRIT, 0.35) * self.tables.coupling) {
            tune!(DRAWS, 30.0) as usize
        } else {
            0
        };
        for _ in 0..draws {
            if plan.is_critical(order) {
                break;
            }
            order = *self.random.pick(&self.tables.to_make);
        }
        order
    }

    /// The position of a random lot of the order, and the lot.
    fn random_lot(&mut self, plan: &impl Plan, order: OrderId) -> Option<(usize, Lot)> {
        let index = self.random.below(plan.lots_of(order).count());
        Some((index, plan.lots_of(order).nth(index)?))
    }

    /// The share of the order that its lots do not make yet.
    fn missing(&self, plan: &impl Plan, order: OrderId) -> f64 {
        (1.0 - plan.lots_of(order).map(|lot| self.tables.share(lot)).sum::<f64>()).max(0.0)
    }
}
