//! Putting operations back, each at its cheapest place.

use super::Mover;
use crate::problem::{Mode, OperationId};
use crate::schedule::Lot;
use crate::search::plan::{Insertion, Plan};
use crate::search::tables::NOTHING;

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
        while let Some(operation) = self.removed.pop() {
            if self.tables.operations[operation].is_needed && !self.make(plan, operation, 1.0, may_split) {
                return false;
            }
            if P::IS_SLOW_TO_CHANGE && self.least_final_cost(plan) > threshold {
                return false;
            }
        }
        true
    }

    fn least_final_cost(&self, plan: &mut impl Plan) -> f64 {
        let work_to_come: f64 =
            self.removed.iter().map(|&operation| self.tables.operations[operation].least_machine_time).sum();
        self.weights.cost(&plan.score()) + self.weights.work * work_to_come
    }

    /// Adds an operation that has no lot, whole if it can be.
    pub fn insert_operation(&mut self, plan: &mut impl Plan, operation: OperationId) -> bool {
        self.blink = 0.0;
        self.make(plan, operation, 1.0, false)
    }

    /// Adds lots for the `missing` share of an operation. If `may_split`, some just fill the room that they find.
    pub(super) fn make(
        &mut self,
        plan: &mut impl Plan,
        operation: OperationId,
        mut missing: f64,
        may_split: bool,
    ) -> bool {
        let may_split = may_split && self.tables.operations[operation].is_divisible;
        while missing > NOTHING {
            let is_part = may_split && self.random.chance(RANDOM_PART_SHARE);
            let share = if is_part { missing * self.random.unit() } else { missing };
            let Some((mode, insertion)) = self.cheapest_lot(plan, operation, share) else {
                return self.extend(plan, operation, missing);
            };
            let room = share - insertion.overrun / mode.work;
            let fills_room = may_split && room > SMALLEST_PART * missing && self.random.chance(FILL_SHARE);
            let lot = self.tables.lot(operation, &mode, if fills_room { room.min(missing) } else { share });
            if !plan.insert(&[lot], insertion.place) {
                return false;
            }
            missing -= lot.work / mode.work;
        }
        true
    }

    /// The best new lot for `share` of an operation, among the modes that may run once more.
    #[inline]
    pub(super) fn cheapest_lot<P: Plan>(
        &mut self,
        plan: &mut P,
        operation: OperationId,
        share: f64,
    ) -> Option<(Mode, Insertion<P::Place>)> {
        let (tables, table) = (self.tables, &self.tables.operations[operation]);
        let in_use = plan.lots_of(operation).next().map(|lot| lot.tech);
        let (mut best, mut bar) = (None, f64::INFINITY);
        for mode in &table.modes {
            let wanted = share * mode.work;
            if self.weights.work * wanted * tables.techs[mode.tech].holdings.len() as f64 >= bar {
                break;
            }
            let is_spent = |used| {
                (used != mode.tech && !table.may_split)
                    || plan.lots_of(operation).filter(|lot| lot.tech == mode.tech).count() >= mode.most_runs
            };
            if in_use.is_some_and(is_spent) {
                continue;
            }
            let lot = tables.lot(operation, mode, share);
            // A lot that the stops cut short leaves the rest to pay for.
            let scale = if lot.work < wanted { wanted / lot.work } else { 1.0 };
            if let Some(insertion) = plan.best_insertion(&[lot], bar / scale, self.blink, &mut self.random) {
                (best, bar) = (Some((*mode, insertion)), insertion.cost * scale);
            }
        }
        best
    }

    /// Gives the `missing` share to a lot that the operation has.
    pub(super) fn extend(&mut self, plan: &mut impl Plan, operation: OperationId, missing: f64) -> bool {
        let Some((index, lot)) = self.random_lot(plan, operation) else { return false };
        let work = lot.work + missing * self.tables.mode_of(lot).work;
        plan.resize(operation, index, work);
        self.tables.techs[lot.tech].has_room_for(work)
    }

    /// Adds the operations of `block` in one piece, on whichever machines can make them all.
    pub(super) fn insert_block(&mut self, plan: &mut impl Plan) -> bool {
        let tables = self.tables;
        let (mut block, mut trial) = (std::mem::take(&mut self.block), std::mem::take(&mut self.trial_block));
        let (mut place, mut bar) = (None, f64::INFINITY);
        for first_mode in &tables.operations[block[0].operation].modes {
            let whole_lot = |&Lot { operation, .. }: &Lot| {
                let mode = tables.mode_at_station(operation, first_mode.tech)?;
                Some(tables.lot(operation, mode, 1.0)).filter(|lot| lot.work >= mode.work)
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
