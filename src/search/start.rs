//! The plans that a search starts from.

use std::time::Instant;

use super::aim::Aim;
use super::anneal::Cooling;
use super::budget::Budget;
use super::cost::Score;
use super::dispatch::{by_urgency, dispatch};
use super::plan::Plan;
use super::state::{Candidate, Search};
use super::tardiness::{self, Rule};
use crate::plant::Objective;
use crate::problem::OperationId;
use crate::schedule::Lot;

/// With more operations and due dates, insertion takes long and does worse than dispatching.
const MOST_TO_INSERT: usize = 1000;

impl<'a, P: Plan> Search<'a, P> {
    /// The incumbent's plan, or else the better of a dispatched one and one built by insertion.
    /// The dispatched one is offered first, so that there is a schedule at once.
    pub fn first_plan(&mut self) -> Option<Candidate> {
        let lots = dispatch(self.tables, &by_urgency(self.tables));
        let mut dispatched = self.load(lots.or_else(|| Some(self.incumbent.best()?.lots(self.tables.problem)))?);
        if self.tables.has_dues {
            dispatched = self.dispatch_by_tardiness(dispatched);
        }
        self.offer(&dispatched);
        if let Some(theirs) = self.take_over(&dispatched.score) {
            return Some(theirs);
        }
        if self.tables.needed.len() > MOST_TO_INSERT && self.tables.has_dues {
            return Some(dispatched);
        }
        self.aim_at_first_objective(&dispatched);
        let built = self.construct(by_urgency(self.tables)).filter(|built| self.beats(&built.score, &dispatched.score));
        built.inspect(|built| self.offer(built)).or(Some(dispatched))
    }

    /// Tries the usual rule, and then variations of the best so far for a small share of the effort.
    fn dispatch_by_tardiness(&mut self, mut best: Candidate) -> Candidate {
        const SHARE: f64 = 0.1;
        const OPERATIONS_PER_TRY: usize = 10;
        const MOST_TRIES: usize = 60;
        let began = Instant::now();
        let budget = Budget { steps: self.effort.work, time: self.effort.limit.time_left() }.part(SHARE);
        let (mut rule, mut trial, mut own) = (Rule::USUAL, Rule::USUAL, None::<Score>);
        for _ in 0..(self.tables.needed.len() / OPERATIONS_PER_TRY).clamp(1, MOST_TRIES) {
            let Some((lots, steps)) = tardiness::dispatch(self.tables, trial) else { break };
            self.other_steps += steps;
            let found = self.load(lots);
            if own.is_none_or(|own| self.beats(&found.score, &own)) {
                (rule, own) = (trial, Some(found.score));
                best = if self.beats(&found.score, &best.score) { found } else { best };
                self.offer(&best);
            }
            if budget.progress(self.steps(), began) >= 1.0
                || self.effort.limit.is_reached()
                || self.is_settled(Objective::Lateness, &best.score)
            {
                break;
            }
            trial = rule.varied(&mut self.mover.random);
        }
        best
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
            best = self.anneal(&mut aim, best, budget, Cooling::Full);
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
