//! How the two kinds of search share the effort where sequences alone do not fix the times.
//!
//! The plans that ignore resources, stock and longest waits find good sequences far sooner than a list does.
//! Their schedules are timed with those rules before they are offered, and the list goes on from the best.

use super::list::ListSearch;
use super::tables::Tables;
use super::{Effort, run_on_sequences};
use crate::incumbent::Incumbent;
use crate::plant::Objective;
use crate::problem::{Feature, Problem};
use crate::schedule::{Run, Schedule, makespan, timing};

/// Of the effort, for the sequences alone: at first, and of the rest if the other rules have cost next to nothing.
const FIRST_SHARE: f64 = 0.08;
const LOOSE_SHARE: f64 = 0.8;
/// Where setups wait for a crew, the sequences are also sought as if setups took so many times as long.
const SETUP_STRETCHES: [f64; 3] = [1.6, 3.0, 8.0];
/// The share of the first objective that counts as next to nothing.
const LOOSE_WITHIN: f64 = 0.005;

pub fn run(tables: &Tables<'_>, incumbent: &Incumbent, mut effort: Effort<'_>, patience_once_proved: u64) {
    let (problem, mirrored) = (tables.problem, tables.problem.mirrored());
    if incumbent.best().is_none() {
        ListSearch::new(tables, None, incumbent, effort).offer_first_list();
    }
    if !problem.has(Feature::TechsWithoutMachine) {
        let mut on_sequences = |share: f64, setup_stretch: f64| {
            let (work, patience) = ((effort.work as f64 * share) as u64, (effort.patience as f64 * share) as u64);
            let limit = effort.limit.time_left().map_or(effort.limit, |time| effort.limit.within(time.mul_f64(share)));
            let tables = &Tables { setup_stretch, ..Tables::new(problem) };
            run_on_sequences(tables, incumbent, Effort { work, patience, limit, ..effort }, patience_once_proved);
            effort.work -= work;
        };
        on_sequences(FIRST_SHARE, 1.0);
        if incumbent.best().is_some_and(|best| is_loose(problem, &best)) {
            on_sequences(LOOSE_SHARE, 1.0);
        } else if problem.has(Feature::SetupCrews) {
            SETUP_STRETCHES.into_iter().for_each(|stretch| on_sequences(FIRST_SHARE, stretch));
        }
    }
    ListSearch::new(tables, mirrored.as_ref(), incumbent, effort).run(patience_once_proved);
}

/// Whether the schedule's sequences would do no better without the other rules.
fn is_loose(problem: &Problem<'_>, schedule: &Schedule) -> bool {
    let runs = timing::earliest(problem, &schedule.lots(problem));
    let lateness = |run: &Run| {
        problem.operations[problem.operation_of(run.order, run.tech)].due.map_or(0.0, |due| due.lateness(run.end))
    };
    let (free, held) = match problem.objective() {
        Objective::Makespan => (makespan(&runs), schedule.makespan()),
        Objective::Lateness => (runs.iter().map(lateness).sum(), schedule.runs().iter().map(lateness).sum()),
        Objective::Setups => return true,
    };
    held <= free * (1.0 + LOOSE_WITHIN)
}
