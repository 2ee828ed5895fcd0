//! The plans that a search starts from.

use super::budget::Budget;
use super::dispatch::{by_urgency, dispatch};
use super::goal::Goal;
use super::plan::Plan;
use super::state::{Candidate, Search};
use crate::plant::OrderId;
use crate::schedule::Lot;

impl<'a, P: Plan> Search<'a, P> {
    /// The incumbent's plan, or else the better of a dispatched one and one built by insertion.
    /// The dispatched one is offered first, so that there is a schedule at once.
    pub fn first_plan(&mut self) -> Option<Candidate> {
        let lots = dispatch(self.tables, &by_urgency(self.tables));
        let dispatched = self.load(lots.or_else(|| Some(self.incumbent.best()?.lots(self.tables.plant)))?);
        self.offer(&dispatched);
        if let Some(theirs) = self.take_over(&dispatched.score) {
            return Some(theirs);
        }
        self.aim_at_first_objective(&dispatched);
        let built = self.construct(by_urgency(self.tables)).filter(|built| self.beats(&built.score, &dispatched.score));
        built.inspect(|built| self.offer(built)).or(Some(dispatched))
    }

    pub fn random_plan(&mut self) -> Option<Candidate> {
        let mut orders = self.tables.to_make.clone();
        self.mover.random.shuffle(&mut orders);
        self.construct(orders)
    }

    /// Offers the lots as they stand, with each of the `missing` orders at its cheapest place.
    /// If that breaks a deadline, it anneals them for a moment.
    pub fn complete(mut self, lots: Vec<Lot>, missing: &[OrderId]) {
        // Stand-ins keep the precedences of the missing orders, and at the front they wait for no other.
        let Some(stand_ins) = dispatch(self.tables, missing) else { return };
        let mut best = self.load([stand_ins, lots].concat());
        let mut goal = self.aim_at_first_objective(&best);
        missing.iter().for_each(|&order| self.plan.remove_order(order));
        let lots = if self.insert_all(missing) { self.plan.lots() } else { best.lots };
        best = self.load(lots);
        best = self.polish(&best).unwrap_or(best);
        if !best.score.is_valid() {
            let budget = Budget { steps: self.effort.work / 10, time: self.effort.limit.time_left() };
            best = self.anneal(&mut goal, best, budget);
        }
        self.offer(&best);
    }

    fn aim_at_first_objective(&mut self, from: &Candidate) -> Goal<'a> {
        let goal = Goal::new(self.tables, self.precision, self.precision.objective());
        self.set_weights(goal.weights(&from.score, &from.score));
        goal
    }

    fn construct(&mut self, orders: Vec<OrderId>) -> Option<Candidate> {
        self.plan.load(&[]);
        self.insert_all(&orders).then(|| {
            self.plan.commit();
            Candidate { lots: self.plan.lots(), score: self.plan.score() }
        })
    }

    fn insert_all(&mut self, orders: &[OrderId]) -> bool {
        orders.iter().all(|&order| {
            let is_called_off = self.effort.limit.is_reached() || self.steps() > self.effort.work;
            !is_called_off && self.mover.insert_order(&mut self.plan, order)
        })
    }
}
