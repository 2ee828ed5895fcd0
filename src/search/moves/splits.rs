//! Moves on single lots of an order: splitting, balancing, joining and passing through.

use super::Mover;
use super::recreate::NOTHING;
use crate::plant::OrderId;
use crate::search::plan::Plan;

impl Mover<'_> {
    pub(super) fn change_lots(&mut self, plan: &mut impl Plan, order: OrderId) -> bool {
        let count = plan.lots_of(order).count();
        let lot = self.random.below(count);
        match self.random.below(if count > 1 { 8 } else { 1 }) {
            0 => self.split(plan, order, lot),
            1 | 2 => self.relocate(plan, order, lot),
            3 => self.dissolve(plan, order, lot),
            _ => {
                let other = (lot + 1 + self.random.below(count - 1)) % count;
                self.balance(plan, order, lot, other)
            }
        }
    }

    /// Gives part of a lot to a new one, and evens the two out.
    fn split(&mut self, plan: &mut impl Plan, order: OrderId, index: usize) -> bool {
        let lot = plan.lots_of(order).nth(index).expect("the order has that many lots");
        plan.resize(order, index, (lot.work * self.random.unit()).max(self.tables.techs[lot.tech].min_work));
        let missing = self.missing(plan, order);
        missing > NOTHING
            && self.make(plan, order, missing, false)
            && (plan.lots_of(order).count() != 2 || self.random.chance(0.3) || self.balance(plan, order, 0, 1))
    }

    fn relocate(&mut self, plan: &mut impl Plan, order: OrderId, lot: usize) -> bool {
        plan.remove(order, lot);
        self.make(plan, order, self.missing(plan, order), false)
    }

    fn dissolve(&mut self, plan: &mut impl Plan, order: OrderId, lot: usize) -> bool {
        plan.remove(order, lot);
        self.extend(plan, order, self.missing(plan, order))
    }

    /// Moves volume between two lots: mostly so much that the chains through them are equally long.
    fn balance(&mut self, plan: &mut impl Plan, order: OrderId, from: usize, to: usize) -> bool {
        let lots = [from, to].map(|index| plan.lots_of(order).nth(index).expect("the order has that many lots"));
        let [from_full, to_full] = lots.map(|lot| self.tables.plant.full_work(order, lot.tech));
        let [from_tech, to_tech] = lots.map(|lot| &self.tables.techs[lot.tech]);
        let wanted = if self.random.chance(0.7) {
            (plan.overrun(order, from) - plan.overrun(order, to)) / (from_full + to_full)
        } else {
            self.random.unit().powi(4)
        };
        let most = ((lots[0].work - from_tech.min_work) / from_full).min((to_tech.most_work - lots[1].work) / to_full);
        let least = ((to_tech.min_work - lots[1].work) / to_full).max((lots[0].work - from_tech.most_work) / from_full);
        let share = wanted.min(most).max(least);
        plan.resize(order, from, (lots[0].work - share * from_full).max(from_tech.min_work));
        plan.resize(order, to, (lots[1].work + share * to_full).max(to_tech.min_work));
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
        let order = *self.random.pick(&self.tables.passable);
        if self.tables.plant.orders[order].volume == 0.0
            && self.random.chance(0.3)
            && let Some((lot, _)) = self.random_lot(plan, order)
        {
            plan.remove(order, lot);
            return true;
        }
        let Some((mode, insertion)) = self.cheapest_lot(plan, order, 0.0) else { return false };
        plan.insert(&[self.tables.lot(order, &mode, 0.0)], insertion.place)
    }
}
