//! The plans that a search starts from.

use super::aim::Aim;
use super::budget::Budget;
use super::dispatch::{by_urgency, dispatch};
use super::plan::Plan;
use super::state::{Candidate, Search};
use crate::problem::OperationId;
use crate::schedule::Lot;

impl<'a, P: Plan> Search<'a, P> {
    /// The incumbent's plan, or else the better of a dispatched one and one built by insertion.
    /// The dispatched one is offered first, so that there is a schedule at once.
    pub fn first_plan(&mut self) -> Option<Candidate> {
        let lots = dispatch(self.tables, &by_urgency(self.tables));
        let dispatched = self.load(lots.or_else(|| Some(self.incumbent.best()?.lots(self.tables.problem)))?);
        self.offer(&dispatched);
        if let Some(theirs) = self.take_over(&dispatched.score) {
            return Some(theirs);
        }
        self.aim_at_first_objective(&dispatched);
        let built = self.construct(by_urgency(self.tables)).filter(|built| self.beats(&built.score, &dispatched.score));
        built.inspect(|built| self.offer(built)).or(Some(dispatched))
    }

    pub fn random_plan(&mut self) -> Option<Candidate> {
        let mut operations = self.tables.needed.clone();
        self.mover.random.shuffle(&mut operations);
        self.construct(operations)
    }

    /// Offers the lots as they stand, with each of the `missing` operations at its cheapest place.
    /// If that breaks a deadline, it anneals them for a moment.
    pub fn complete(mut self, lots: Vec<Lot>, missing: &[OperationId]) {
        // Stand-ins keep the precedences of the missing operations, and at the front they wait for no other.
        let Some(stand_ins) = dispatch(self.tables, missing) else { return };
        let mut best = self.load([stand_ins, lots].concat());
        let mut aim = self.aim_at_first_objective(&best);
        missing.iter().for_each(|&operation| self.plan.remove_operation(operation));
        let lots = if self.insert_all(missing) { self.plan.lots() } else { best.lots };
        best = self.load(lots);
        best = self.polish(&best).unwrap_or(best);
        if !best.score.is_valid() {
            let budget = Budget { steps: self.effort.work / 10, time: self.effort.limit.time_left() };
            best = self.anneal(&mut aim, best, budget);
        }
        self.offer(&best);
    }

    fn aim_at_first_objective(&mut self, from: &Candidate) -> Aim<'a> {
        let aim = Aim::new(self.tables, self.precision.objective());
        self.set_weights(aim.weights(&from.score, &from.score));
        aim
    }

    fn construct(&mut self, operations: Vec<OperationId>) -> Option<Candidate> {
        self.plan.load(&[]);
        self.insert_all(&operations).then(|| {
            self.plan.commit();
            Candidate { lots: self.plan.lots(), score: self.plan.score() }
        })
    }

    fn insert_all(&mut self, operations: &[OperationId]) -> bool {
        operations.iter().all(|&operation| {
            let is_called_off = self.effort.limit.is_reached() || self.steps() > self.effort.work;
            !is_called_off && self.mover.insert_operation(&mut self.plan, operation)
        })
    }
}
