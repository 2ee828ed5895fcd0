//! One cooling of a list.

use std::time::Instant;

use super::price::Price;
use super::{ListSearch, Timed};
use crate::plant::Objective;
use crate::problem::Feature;
use crate::schedule::serial::{Activity, Tally};
use crate::search::budget::Budget;
use crate::search::thermostat::Thermostat;

/// How much of a cooling, and how many steps at least, lie between two offers of the best list.
const CHECKPOINT: f64 = 0.05;
const FEWEST_STEPS_TO_CHECKPOINT: u64 = 3_000_000;
/// From here on in a cooling, a better schedule of another worker is taken over.
const CLOSING_FROM: f64 = 0.6;
/// A change that has cost too much so many activities later is given up, though it might still pay.
const FIRST_LOOK: usize = 40;

/// Justification undoes most single moves, so each is followed by another with this chance.
const ANOTHER_MOVE: f64 = 0.55;
/// The most, in typical times, that the forward pass is expected to gain on the backward one.
const FORWARD_GAIN: f64 = 0.6;

/// The list that the moves change.
struct Current {
    list: Vec<Activity>,
    cost: f64,
    makespan: f64,
    /// [`Price::of_work`], and [`Price::of_sums`] up to each position.
    work_cost: f64,
    sums: Vec<f64>,
    /// How many of its first activities the timer has placed.
    placed: usize,
}

impl ListSearch<'_> {
    /// Returns the best list met.
    pub(super) fn anneal(&mut self, price: &Price<'_>, mut best: Timed, budget: Budget) -> Timed {
        let (began, steps_before) = (Instant::now(), self.steps());
        let batch = budget.batch();
        let mut thermostat = Thermostat::new(self.tables.needed.len());
        let (mut current, mut trial) = (self.load(price, &best), Vec::new());
        let (mut checkpoint, mut moves) = ((0.0, steps_before), 0.0);
        loop {
            let progress = budget.progress(self.steps() - steps_before, began);
            if progress >= 1.0 || self.effort.limit.is_reached() || self.is_settled(price.objective, &best.tally) {
                return best;
            }
            if progress >= checkpoint.0 + CHECKPOINT && self.steps() >= checkpoint.1 + FEWEST_STEPS_TO_CHECKPOINT {
                checkpoint = (progress, self.steps());
                self.offer(&best);
                if progress > CLOSING_FROM && self.take_over(&mut best) {
                    current = self.load(price, &best);
                }
                current.placed = 0;
            }
            thermostat.set(price.heat(self.justifies(price)), progress, moves / progress.max(1e-9));
            let batch_end = self.steps() + batch;
            while self.steps() <= batch_end {
                let (cost, steps) = (current.cost, self.steps());
                // Drawn first, so that the timer can give up as soon as the list costs more.
                let threshold = cost - thermostat.temperature() * (1.0 - self.mover.random.unit()).ln();
                self.own_steps += 20 + current.list.len() as u64 / 4;
                if self.try_move(price, threshold, &mut current, &mut trial, &mut best) {
                    moves += 1.0;
                    thermostat.note(current.cost - cost);
                }
                self.mover.note(current.cost < cost, self.steps() - steps);
            }
        }
    }

    fn justifies(&self, price: &Price<'_>) -> bool {
        self.justifier.is_some() && price.objective == Objective::Makespan
    }

    fn load(&mut self, price: &Price<'_>, timed: &Timed) -> Current {
        let mut current = Current {
            list: Vec::new(),
            cost: 0.0,
            makespan: 0.0,
            work_cost: price.of_work(&timed.list),
            sums: Vec::new(),
            placed: 0,
        };
        let mut timed = self.time(timed.list.clone());
        self.accept(price, &timed.tally, 0, &mut timed.list, &mut current);
        current
    }

    /// `trial` has just been timed, and differs from the current list from position `from` on.
    fn accept(
        &mut self,
        price: &Price<'_>,
        tally: &Tally,
        from: usize,
        trial: &mut Vec<Activity>,
        current: &mut Current,
    ) {
        current.makespan = tally.figures.makespan;
        current.cost = current.work_cost + price.of_times(tally);
        if self.justifies(price) {
            self.justifier
                .iter_mut()
                .for_each(|justifier| justifier.sort_by_ends(&self.serial, trial, &mut current.list));
        } else {
            std::mem::swap(&mut current.list, trial);
            current.sums.truncate(from);
            current.sums.extend(self.serial.timed().skip(current.sums.len()).map(|(_, tally)| price.of_sums(tally)));
            current.placed = current.list.len();
        }
    }

    /// Says whether there was a move to try.
    fn try_move(
        &mut self,
        price: &Price<'_>,
        threshold: f64,
        current: &mut Current,
        trial: &mut Vec<Activity>,
        best: &mut Timed,
    ) -> bool {
        trial.clone_from(&current.list);
        let Some(mut changed) = self.mover.change(trial) else { return false };
        while self.justifies(price) && self.mover.random.chance(ANOTHER_MOVE) {
            self.mover.change(trial);
            changed = 0..trial.len();
        }
        let grown = trial.len() as isize - current.list.len() as isize;
        let replaced = &current.list[changed.start..changed.end.saturating_add_signed(-grown)];
        let work_rise = price.of_work(&trial[changed.clone()]) - price.of_work(replaced);
        let (most, most_rise) = (threshold - current.work_cost - work_rise, threshold - current.cost - work_rise);
        // Dearer setups seldom pay in the times, so few such lists are timed.
        let luck = self.mover.random.unit();
        if price.rise_in_setups(&current.list, trial, &changed)
            > most_rise + 0.3 * price.scale * luck.powi(4) / (1.0 - luck)
        {
            return true;
        }
        let is_affordable = |_, tally: &Tally| price.of_times(tally) <= most;
        let tally = if self.justifies(price) {
            let longest = current.makespan + most_rise + FORWARD_GAIN * price.scale * luck;
            let is_justified = self.justifier.as_mut().is_some_and(|justifier| justifier.justify(trial, longest));
            is_justified.then(|| self.serial.time(trial, 0, is_affordable)).flatten()
        } else {
            let mut next_look = changed.end + FIRST_LOOK;
            let unchanged = current.placed.min(changed.start);
            current.placed = changed.start;
            self.serial.time(trial, unchanged, |position, tally| {
                if position < next_look {
                    return is_affordable(position, tally);
                }
                next_look = 2 * position - changed.end;
                let rise = price.of_sums(tally) - current.sums[position.saturating_add_signed(-grown)];
                rise <= most_rise && is_affordable(position, tally)
            })
        };
        let Some(tally) = tally else { return true };
        if self.ranks_before((&tally, trial), best) {
            best.list.clone_from(trial);
            best.tally = tally;
        }
        current.work_cost += work_rise;
        // A run that is put off changes the tallies before the move too.
        let from = if self.problem.has(Feature::LongestWaits) { 0 } else { changed.start };
        self.accept(price, &tally, from, trial, current);
        true
    }
}
