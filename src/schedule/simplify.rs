//! Fewer runs for the same schedule.

use index_vec::{IndexVec, index_vec};

use super::timing::{self, Hold, Timer};
use super::{Lot, Run};
use crate::plant::MachineId;
use crate::problem::Problem;

pub fn simplify(problem: &Problem<'_>, mut lots: Vec<Lot>) -> Vec<Lot> {
    loop {
        let count = lots.len();
        lots = drop_idle_lots(problem, join_neighbours(problem, &lots));
        if lots.len() == count {
            return lots;
        }
    }
}

/// Joins lots of one mode that have nothing between them: no run, and no stop that they may not span.
fn join_neighbours(problem: &Problem<'_>, lots: &[Lot]) -> Vec<Lot> {
    let mut last: IndexVec<MachineId, Option<usize>> = index_vec![None; problem.machines.len()];
    let mut joined: Vec<(Lot, Run)> = Vec::new();
    for (&lot, run) in lots.iter().zip(timing::earliest(problem, lots)) {
        let machines = &problem.techs[lot.tech].machines;
        let continues = |&position: &usize| {
            let (earlier, earlier_run) = joined[position];
            (earlier.operation, earlier.tech) == (lot.operation, lot.tech)
                && machines.iter().all(|&machine| last[machine] == Some(position))
                && (problem.techs[lot.tech].may_pause || run.start <= earlier_run.end)
        };
        match last[machines[0]].filter(continues) {
            Some(position) => joined[position] = (Lot { work: joined[position].0.work + lot.work, ..lot }, run),
            None => {
                machines.iter().for_each(|&machine| last[machine] = Some(joined.len()));
                joined.push((lot, run));
            }
        }
    }
    joined.into_iter().map(|(lot, _)| lot).collect()
}

/// What dropping an empty lot must not make worse.
struct Outcome {
    /// Of the lots with work.
    ends: Vec<f64>,
    setups: f64,
    /// The end of each empty lot, by its position in the full list.
    instants: Vec<(usize, f64)>,
}

impl Outcome {
    fn of(problem: &Problem<'_>, lots: &[Lot], is_kept: &[bool]) -> Self {
        let mut timer = Timer::new(problem);
        let mut outcome = Self { ends: Vec::new(), setups: 0.0, instants: Vec::new() };
        for (position, &lot) in lots.iter().enumerate().filter(|&(position, _)| is_kept[position]) {
            for wait in timer.waits(lot.operation, lot.tech) {
                if let Hold::Machine { setup, .. } = wait.hold {
                    outcome.setups += setup;
                }
            }
            let run = timer.place(lot);
            if lot.work > 0.0 {
                outcome.ends.push(run.end)
            } else {
                outcome.instants.push((position, run.end))
            }
            timer.record(run);
        }
        outcome
    }

    fn is_no_worse_than(&self, other: &Self) -> bool {
        let is_within = |new: f64, old: f64| new <= old * (1.0 + 1e-13);
        let old_instant = |position| other.instants[other.instants.partition_point(|old| old.0 < position)].1;
        is_within(self.setups, other.setups)
            && self.ends.iter().zip(&other.ends).all(|(&new, &old)| is_within(new, old))
            && self.instants.iter().all(|&(position, end)| is_within(end, old_instant(position)))
    }
}

/// Drops the lots without work that save no time. The others are pass-throughs.
fn drop_idle_lots(problem: &Problem<'_>, lots: Vec<Lot>) -> Vec<Lot> {
    let has_work: Vec<bool> = lots.iter().map(|lot| lot.work > 0.0).collect();
    if !has_work.contains(&false) {
        return lots;
    }
    let mut is_kept = vec![true; lots.len()];
    let mut outcome = Outcome::of(problem, &lots, &is_kept);
    if Outcome::of(problem, &lots, &has_work).is_no_worse_than(&outcome) {
        is_kept = has_work;
    } else {
        for position in (0..lots.len()).rev().filter(|&position| !has_work[position]) {
            is_kept[position] = false;
            let without = Outcome::of(problem, &lots, &is_kept);
            if without.is_no_worse_than(&outcome) { outcome = without } else { is_kept[position] = true }
        }
    }
    lots.into_iter().zip(is_kept).filter_map(|(lot, is_kept)| is_kept.then_some(lot)).collect()
}
