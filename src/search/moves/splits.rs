//! Moves on single lots of an operation: splitting, balancing, joining and passing through.

use super::Mover;
use crate::problem::OperationId;
use crate::search::plan::Plan;
use crate::search::tables::NOTHING;

impl Mover<'_> {
    pub(super) fn change_lots(&mut self, plan: &mut impl Plan, operation: OperationId) -> bool {
        let count = plan.lots_of(operation).count();
        let lot = self.random.below(count);
        match self.random.below(if count > 1 { 8 } else { 1 }) {
            0 => self.split(plan, operation, lot),
            1 | 2 => self.relocate(plan, operation, lot),
            3 => self.dissolve(plan, operation, lot),
            _ => {
                let other = (lot + 1 + self.random.below(count - 1)) % count;
                self.balance(plan, operation, lot, other)
            }
        }
    }

    /// Gives part of a lot to a new one, and evens the two out.
    fn split(&mut self, plan: &mut impl Plan, operation: OperationId, index: usize) -> bool {
        let lot = plan.lots_of(operation).nth(index).expect("the operation has that many lots");
        plan.resize(operation, index, (lot.work * self.random.unit()).max(self.tables.mode_of(lot).min_work));
        let missing = self.missing(plan, operation);
        missing > NOTHING
            && self.make(plan, operation, missing, false)
            && (plan.lots_of(operation).count() != 2 || self.random.chance(0.3) || self.balance(plan, operation, 0, 1))
    }

    fn relocate(&mut self, plan: &mut impl Plan, operation: OperationId, lot: usize) -> bool {
        plan.remove(operation, lot);
        self.make(plan, operation, self.missing(plan, operation), false)
    }

    fn dissolve(&mut self, plan: &mut impl Plan, operation: OperationId, lot: usize) -> bool {
        plan.remove(operation, lot);
        self.extend(plan, operation, self.missing(plan, operation))
    }

    /// Moves volume between two lots: mostly so much that the chains through them are equally long.
    fn balance(&mut self, plan: &mut impl Plan, operation: OperationId, from: usize, to: usize) -> bool {
        let lots =
            [from, to].map(|index| plan.lots_of(operation).nth(index).expect("the operation has that many lots"));
        let [giver, taker] = lots.map(|lot| self.tables.mode_of(lot));
        // The shares by which each lot can shrink and grow.
        let [(giver_less, giver_more), (taker_less, taker_more)] = lots.map(|lot| {
            let mode = self.tables.mode_of(lot);
            ((lot.work - mode.min_work) / mode.work, (self.tables.techs[lot.tech].most_work - lot.work) / mode.work)
        });
        let wanted = if self.random.chance(0.7) {
            (plan.overrun(operation, from) - plan.overrun(operation, to)) / (giver.work + taker.work)
        } else {
            self.random.unit().powi(4)
        };
        let share = wanted.min(giver_less.min(taker_more)).max(-taker_less.min(giver_more));
        plan.resize(operation, from, (lots[0].work - share * giver.work).max(giver.min_work));
        plan.resize(operation, to, (lots[1].work + share * taker.work).max(taker.min_work));
        true
    }

    /// Adds a lot that makes as little as it may, or removes one that nobody ordered.
    pub(super) fn toggle_pass_through(&mut self, plan: &mut impl Plan) -> bool {
        if self.random.chance(0.3) && !self.add_or_drop_empty_lot(plan) {
            return false;
        }
        self.add_or_drop_empty_lot(plan)
    }

    fn add_or_drop_empty_lot(&mut self, plan: &mut impl Plan) -> bool {
        let operation = *self.random.pick(&self.tables.passable);
        if !self.tables.operations[operation].is_needed
            && self.random.chance(0.3)
            && let Some((lot, _)) = self.random_lot(plan, operation)
        {
            plan.remove(operation, lot);
            return true;
        }
        let Some((mode, insertion)) = self.cheapest_lot(plan, operation, 0.0) else { return false };
        plan.insert(&[self.tables.lot(operation, &mode, 0.0)], insertion.place)
    }
}
