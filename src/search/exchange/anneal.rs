//! One cooling of the queues.

use std::time::Instant;

use super::Queues;
use crate::plant::Objective;
use crate::search::aim::Aim;
use crate::search::anneal::Cooling;
use crate::search::budget::Budget;
use crate::search::plan::Plan;
use crate::search::state::{Candidate, Search};
use crate::search::thermostat::{Heat, Thermostat};

/// The rest of the budget is for a descent on the network, which splits operations and passes through others.
const EXCHANGE_SHARE: f64 = 0.9;
/// How much of a cooling, and how many steps at least, lie between two offers of the best plan.
const CHECKPOINT: f64 = 0.1;
const FEWEST_STEPS_TO_CHECKPOINT: u64 = 10_000_000;
/// Most of these moves are blind and small, so they take less heat than the network's, and a lower price of
/// machine time against lateness.
const UPHILL_SHARE: f64 = 0.01;
const SHARE_OF_FLOOR: f64 = 0.3;
const SHARE_OF_PRICE_OF_TIME: f64 = 0.2;

impl<P: Plan> Search<'_, P> {
    /// Cools from `start`, and returns the best plan met after it.
    pub fn exchange(&mut self, aim: &mut Aim<'_>, start: &Candidate, budget: Budget) -> Candidate {
        let (began, mut queues) = (Instant::now(), Queues::new(self.tables, start));
        self.cool(aim, &mut queues, budget.part(EXCHANGE_SHARE));
        self.other_steps += queues.steps;
        let found = self.load(queues.best_lots());
        self.offer(&found);
        let found = self.take_over(&found.score).unwrap_or(found);
        self.anneal(aim, found, budget.less(queues.steps, began), Cooling::Descent)
    }

    fn cool(&mut self, aim: &mut Aim<'_>, queues: &mut Queues<'_>, budget: Budget) {
        let (began, mut moves, mut checkpoint) = (Instant::now(), 0.0, CHECKPOINT);
        let mut current = queues.score(0.0);
        let (mut best, mut thermostat) = (current, Thermostat::new(self.tables.needed.len()));
        loop {
            let progress = budget.progress(queues.steps, began);
            if progress >= 1.0 || self.effort.limit.is_reached() || self.is_settled(aim.objective(), &best) {
                return;
            }
            if progress >= checkpoint && queues.steps > FEWEST_STEPS_TO_CHECKPOINT {
                let found = self.load(queues.best_lots());
                self.offer(&found);
                checkpoint = progress + CHECKPOINT;
            }
            aim.adapt(&current, &best, budget);
            let (mut weights, heat) = (aim.weights(&current, &best), aim.heat(&best));
            if aim.objective() == Objective::Lateness {
                weights.work *= SHARE_OF_PRICE_OF_TIME;
                weights.setups *= SHARE_OF_PRICE_OF_TIME;
            }
            let heat = Heat { uphill_share: UPHILL_SHARE, floor: SHARE_OF_FLOOR * heat.floor, ..heat };
            thermostat.set(heat, progress, moves / progress.max(1e-9));
            let (batch_end, temperature) = (queues.steps + budget.batch(), thermostat.temperature());
            while queues.steps <= batch_end {
                moves += 1.0;
                let rise = queues.try_move(&weights, temperature, &mut self.mover.random).unwrap_or(0.0);
                thermostat.note(rise);
                if rise != 0.0 {
                    current = queues.score(weights.target);
                    if self.beats(&current, &best) {
                        best = current;
                        queues.keep_as_best();
                    }
                }
            }
        }
    }
}
