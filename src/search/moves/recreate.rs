//! Putting orders back, each at its cheapest place.

use super::Mover;
use crate::plant::OrderId;
use crate::schedule::Lot;
use crate::search::plan::{Insertion, Plan};
use crate::search::tables::Mode;

/// Less of an order than this is rounding.
pub const NOTHING: f64 = 1e-12;
/// A split makes no smaller part than this of what is left.
const SMALLEST_PART: f64 = 0.03;
/// Of the lots in a move that may split, those placed for a random part; and those cut to their room.
const RANDOM_PART_SHARE: f64 = 0.3;
const FILL_SHARE: f64 = 0.7;
/// A block's best place is mostly where it was.
const BLOCK_BLINK: f64 = 0.3;

impl Mover<'_> {
    pub(super) fn recreate<P: Plan>(&mut self, plan: &mut P, threshold: f64) -> bool {
        self.random.shuffle(&mut self.removed);
        let may_split = self.random.chance(self.mix.split_share);
        while let Some(order) = self.removed.pop() {
            if self.tables.plant.orders[order].volume > 0.0 && !self.make(plan, order, 1.0, may_split) {
                return false;
            }
            if P::IS_SLOW_TO_CHANGE && self.least_final_cost(plan) > threshold {
                return false;
            }
        }
        true
    }

    fn least_final_cost(&self, plan: &mut impl Plan) -> f64 {
        let work_to_come: f64 = self.removed.iter().map(|&order| self.tables.orders[order].least_machine_time).sum();
        self.weights.cost(&plan.score()) + self.weights.work * work_to_come
    }

    /// Adds an order that has no lot, whole if it can be.
    pub fn insert_order(&mut self, plan: &mut impl Plan, order: OrderId) -> bool {
        self.blink = 0.0;
        self.make(plan, order, 1.0, false)
    }

    /// Adds lots for the `missing` share of an order. If `may_split`, some just fill the room that they find.
    pub(super) fn make(&mut self, plan: &mut impl Plan, order: OrderId, mut missing: f64, may_split: bool) -> bool {
        let may_split = may_split && self.tables.orders[order].is_divisible;
        while missing > NOTHING {
            let is_part = may_split && self.random.chance(RANDOM_PART_SHARE);
            let share = if is_part { missing * self.random.unit() } else { missing };
            let Some((mode, insertion)) = self.cheapest_lot(plan, order, share) else {
                return self.extend(plan, order, missing);
            };
            let room = share - insertion.overrun / mode.full_work;
            let fills_room = may_split && room > SMALLEST_PART * missing && self.random.chance(FILL_SHARE);
            let lot = self.tables.lot(order, &mode, if fills_room { room.min(missing) } else { share });
            if !plan.insert(&[lot], insertion.place) {
                return false;
            }
            missing -= lot.work / mode.full_work;
        }
        true
    }

    /// The best new lot for `share` of an order, among the modes that may run once more.
    #[inline]
    pub(super) fn cheapest_lot<P: Plan>(
        &mut self,
        plan: &mut P,
        order: OrderId,
        share: f64,
    ) -> Option<(Mode, Insertion<P::Place>)> {
        let (tables, table) = (self.tables, &self.tables.orders[order]);
        let in_use = plan.lots_of(order).next().map(|lot| lot.tech);
        let (mut best, mut bar) = (None, f64::INFINITY);
        for mode in &table.modes {
            let wanted = share * mode.full_work;
            if self.weights.work * wanted * tables.techs[mode.tech].holdings.len() as f64 >= bar {
                break;
            }
            let is_spent = |used| {
                (used != mode.tech && !table.may_split)
                    || plan.lots_of(order).filter(|lot| lot.tech == mode.tech).count() >= mode.most_runs
            };
            if in_use.is_some_and(is_spent) {
                continue;
            }
            let lot = tables.lot(order, mode, share);
            // A lot that the stops cut short leaves the rest to pay for.
            let scale = if lot.work < wanted { wanted / lot.work } else { 1.0 };
            if let Some(insertion) = plan.best_insertion(&[lot], bar / scale, self.blink, &mut self.random) {
                (best, bar) = (Some((*mode, insertion)), insertion.cost * scale);
            }
        }
        best
    }

    /// Gives the `missing` share to a lot that the order has.
    pub(super) fn extend(&mut self, plan: &mut impl Plan, order: OrderId, missing: f64) -> bool {
        let Some((index, lot)) = self.random_lot(plan, order) else { return false };
        let work = lot.work + missing * self.tables.plant.full_work(order, lot.tech);
        plan.resize(order, index, work);
        work <= self.tables.techs[lot.tech].most_work * (1.0 + NOTHING)
    }

    /// Adds the orders of `block` in one piece, on whichever machines can make them all.
    pub(super) fn insert_block(&mut self, plan: &mut impl Plan) -> bool {
        let tables = self.tables;
        let (mut block, mut trial) = (std::mem::take(&mut self.block), std::mem::take(&mut self.trial_block));
        let (mut place, mut bar) = (None, f64::INFINITY);
        for first_mode in &tables.orders[block[0].operation].modes {
            let whole_lot = |&Lot { operation: order, .. }: &Lot| {
                let mode = tables.mode_at_station(order, first_mode.tech)?;
                Some(tables.lot(order, mode, 1.0)).filter(|lot| lot.work >= mode.full_work)
            };
            trial.clear();
            trial.extend(block.iter().map_while(whole_lot));
            if trial.len() == block.len()
                && let Some(insertion) = plan.best_insertion(&trial, bar, self.blink.max(BLOCK_BLINK), &mut self.random)
            {
                (place, bar) = (Some(insertion.place), insertion.cost);
                std::mem::swap(&mut block, &mut trial);
            }
        }
        let is_whole = place.is_some_and(|place| plan.insert(&block, place));
        (self.block, self.trial_block) = (block, trial);
        is_whole
    }
}
