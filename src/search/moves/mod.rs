//! Random changes to a plan. Each keeps the volumes, `split no`, precedence and the limit on runs.

mod recreate;
mod ruin;
mod splits;

use super::cost::Weights;
use super::plan::Plan;
use super::tables::Tables;
use crate::problem::OperationId;
use crate::random::Random;
use crate::schedule::Lot;

/// The chance of passing over a place. Where machines wait for each other many places tie, so it is higher.
const BLINK: f64 = 0.01;
const COUPLED_BLINK: f64 = 0.08;
const WILD_BLINK: f64 = 0.4;
/// The share of the moves that add or remove a pass-through, where one could help.
const PASS_THROUGH_SHARE: f64 = 0.04;

/// The sizes and shares of moves that depend on the plant.
struct Mix {
    most_removed: usize,
    longest_string: usize,
    /// Of the moves on a divisible operation, those that change its lots; of the ruins, those that may split.
    lots_share: f64,
    split_share: f64,
}

impl Mix {
    /// A lot that holds several machines is dear to place, so smaller moves do better where many do.
    fn new(tables: &Tables<'_>) -> Self {
        let blend = |apart: f64, shared: f64| apart + (shared - apart) * (1.5 * tables.sharing).min(1.0);
        let longest_string = blend(4.0, 2.0).round() as usize;
        Self {
            // Few machines have less to exchange.
            most_removed: (blend(8.0, 5.0).round() as usize).min(longest_string + tables.problem.machines.len()),
            longest_string,
            lots_share: blend(0.15, 0.4) * tables.coarseness,
            split_share: blend(0.5, 0.2) * tables.coarseness,
        }
    }
}

pub struct Mover<'a> {
    tables: &'a Tables<'a>,
    mix: Mix,
    pub random: Random,
    pub weights: Weights,
    /// The chance of passing over a place, in this move.
    blink: f64,
    removed: Vec<OperationId>,
    block: Vec<Lot>,
    trial_block: Vec<Lot>,
}

impl<'a> Mover<'a> {
    pub fn new(tables: &'a Tables<'a>, seed: u64) -> Self {
        let (removed, block, trial_block) = Default::default();
        Self {
            tables,
            mix: Mix::new(tables),
            random: Random::new(seed),
            weights: Weights::default(),
            blink: 0.0,
            removed,
            block,
            trial_block,
        }
    }

    /// Returns whether the plan is whole again; if not, it must be rolled back. It may give up on
    /// a plan that will cost more than `threshold`.
    pub fn change(&mut self, plan: &mut impl Plan, threshold: f64) -> bool {
        let tables = self.tables;
        // Few operations leave few ways to ruin a plan, so more must be left to chance in mending it.
        let is_wild = self.random.chance(3.0 / (tables.needed.len() + 5) as f64);
        self.blink = if is_wild { WILD_BLINK } else { BLINK + COUPLED_BLINK * tables.coupling };
        let operation = self.seed_operation(plan);
        if !tables.passable.is_empty() && self.random.chance(PASS_THROUGH_SHARE) {
            self.toggle_pass_through(plan)
        } else if tables.operations[operation].is_divisible && self.random.chance(self.mix.lots_share) {
            self.change_lots(plan, operation)
        } else if tables.longest_setup > 0.0 && self.random.chance(self.block_share()) {
            self.move_block(plan, operation, threshold)
        } else {
            self.ruin(plan, operation);
            self.recreate(plan, threshold)
        }
    }

    /// Blocks matter most in campaigns and where sequences are long, and least where few neighbours hold the same machines.
    fn block_share(&self) -> f64 {
        let least = if self.tables.has_campaigns { 0.3 } else { 0.1 };
        (least + 0.2 / self.tables.problem.machines.len() as f64) * (1.0 - 0.7 * self.tables.coupling)
    }

    /// Where a move begins: more often than not, an operation that costs.
    fn seed_operation(&mut self, plan: &impl Plan) -> OperationId {
        const MOST_DRAWS: usize = 30;
        let mut operation = *self.random.pick(&self.tables.needed);
        let wants_critical = self.random.chance(0.5 + 0.35 * self.tables.coupling);
        for _ in 0..if wants_critical { MOST_DRAWS } else { 0 } {
            if plan.is_critical(operation) {
                break;
            }
            operation = *self.random.pick(&self.tables.needed);
        }
        operation
    }

    /// The position of a random lot of the operation, and the lot.
    fn random_lot(&mut self, plan: &impl Plan, operation: OperationId) -> Option<(usize, Lot)> {
        let index = self.random.below(plan.lots_of(operation).count());
        Some((index, plan.lots_of(operation).nth(index)?))
    }

    /// The share of the operation that its lots do not make yet.
    fn missing(&self, plan: &impl Plan, operation: OperationId) -> f64 {
        (1.0 - plan.lots_of(operation).map(|lot| self.tables.share(lot)).sum::<f64>()).max(0.0)
    }
}
