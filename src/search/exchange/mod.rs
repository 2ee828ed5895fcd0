//! The search for one stage of machines with dates. It anneals exchanges of strings (the CROSS exchange of
//! Taillard and others, 1997), most of which are priced in constant time.

mod anneal;
mod clock;
mod moves;
mod queue;
#[cfg(test)]
mod tests;

use clock::Clock;
use index_vec::{IndexVec, index_vec};
use queue::{Change, Job, Queue};

use super::cost::{Score, Weights};
use super::state::Candidate;
use super::tables::{Tables, excess};
use crate::plant::{Interval, MachineId};
use crate::problem::{Feature, Mode, OperationId};
use crate::random::Random;
use crate::schedule::Lot;

/// With fewer, or on one machine, the network's wider moves do better.
const FEWEST_OPERATIONS: usize = 100;
/// An operation that may be split, and takes this share of a machine's mean load, needs the network's splits.
const LONG_OPERATION: f64 = 0.25;
const STEPS_PER_DRAW: u64 = 10;
/// A rise of so many temperatures is not worth drawing a lot for.
const HOPELESS: f64 = 12.0;

pub struct Queues<'a> {
    tables: &'a Tables<'a>,
    queues: IndexVec<MachineId, Queue<'a>>,
    options: IndexVec<OperationId, Vec<(MachineId, Job)>>,
    changes: [Change; 2],
    /// The best plan's lots, and whether the machine's have changed since.
    best: IndexVec<MachineId, (Vec<Lot>, bool)>,
    steps: u64,
}

impl<'a> Queues<'a> {
    pub fn suit(tables: &Tables<'_>) -> bool {
        use Feature::*;
        let (problem, operations) = (tables.problem, || tables.needed.iter().map(|&id| &tables.operations[id]));
        let load = operations().map(|table| table.least_work).sum::<f64>() / problem.machines.len() as f64;
        tables.has_only(&[Splits, Preemption, Releases, Deadlines, DueDates, Stops, ForbiddenChangeovers])
            && [Releases, Deadlines, DueDates].into_iter().any(|feature| problem.has(feature))
            && !(problem.has(OwnCalendars) || problem.has(LastChances))
            && problem.machines.iter().all(|machine| machine.setup_calendar == machine.calendar)
            && problem.machines.len() > 1
            && tables.needed.len() >= FEWEST_OPERATIONS
            && !operations().any(|table| table.is_divisible && table.least_work > LONG_OPERATION * load)
    }

    /// Each operation is made whole where `start` has its first lot.
    fn new(tables: &'a Tables<'a>, start: &Candidate) -> Self {
        // A plan that takes much longer than the first is of no use, so its stops do not matter.
        let span =
            Interval { start: tables.opening(), end: 3.0 * start.score.figures.makespan - 2.0 * tables.opening() };
        let queue = |id: MachineId| Queue::new(tables, id, Clock::new(tables.problem.machines[id].calendar, span));
        let mut queues: IndexVec<MachineId, Queue<'a>> = tables.problem.machines.indices().map(queue).collect();
        let machine_of = |lot: Lot| tables.techs[lot.tech].holdings[0].machine;
        let options_of = |operation: OperationId| {
            let lots = tables.operations[operation].modes.iter().map(|mode: &Mode| tables.lot(operation, mode, 1.0));
            lots.map(|lot| (machine_of(lot), queues[machine_of(lot)].job(lot))).collect()
        };
        let options = tables.operations.indices().map(options_of).collect();
        let mut is_missing = index_vec![false; tables.operations.len()];
        tables.needed.iter().for_each(|&operation| is_missing[operation] = true);
        let mut best = index_vec![(Vec::new(), false); queues.len()];
        for &lot in start.lots.iter().filter(|lot| std::mem::take(&mut is_missing[lot.operation])) {
            best[machine_of(lot)].0.push(tables.lot(lot.operation, tables.mode_of(lot), 1.0));
        }
        for (queue, (lots, _)) in queues.iter_mut().zip(&best) {
            queue.apply(&Change { added: lots.iter().map(|&lot| queue.job(lot)).collect(), ..Change::default() });
        }
        Self { tables, queues, options, changes: Default::default(), best, steps: 0 }
    }

    /// Returns what a random move added to the cost, if it was accepted.
    #[inline]
    fn try_move(&mut self, weights: &Weights, temperature: f64, random: &mut Random) -> Option<f64> {
        self.steps += STEPS_PER_DRAW;
        let (from, to) = self.draw(random)?;
        let changed = || [from, to].into_iter().zip(&self.changes).take(1 + usize::from(from != to));
        let estimate: f64 =
            changed().map(|(id, change)| self.queues[id].rise::<false>(change, weights, &mut self.steps)).sum();
        if estimate > HOPELESS * temperature {
            return None;
        }
        let most = -temperature * (1.0 - random.unit()).ln();
        if estimate > most {
            return None;
        }
        let rise: f64 =
            changed().map(|(id, change)| self.queues[id].rise::<true>(change, weights, &mut self.steps)).sum();
        if rise > most {
            return None;
        }
        for (id, change) in changed() {
            self.steps += self.queues[id].apply(change);
            self.best[id].1 = true;
        }
        Some(rise)
    }

    fn score(&mut self, target: f64) -> Score {
        let mut score = Score::default();
        for queue in self.queues.iter().filter(|queue| !queue.jobs.is_empty()) {
            let (total, finish) = (queue.total(), queue.finish(queue.total()));
            score.figures.lateness += total.lateness;
            score.figures.makespan = score.figures.makespan.max(finish);
            score.figures.setups += total.setups;
            score.work += total.work;
            score.finishes += finish;
            score.machines_used += 1;
            score.overrun += excess(finish, target);
            score.violation += total.time_warp;
        }
        self.steps += self.queues.len() as u64;
        Score { runs: self.tables.needed.len(), visits: self.tables.needed.len(), ..score }
    }

    fn keep_as_best(&mut self) {
        for ((lots, has_changed), queue) in self.best.iter_mut().zip(&self.queues) {
            if std::mem::take(has_changed) {
                lots.clear();
                lots.extend(queue.jobs.iter().map(|job| job.lot));
            }
        }
    }

    fn best_lots(&self) -> Vec<Lot> {
        self.best.iter().flat_map(|(lots, _)| lots).copied().collect()
    }
}
