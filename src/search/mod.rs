//! The built-in search: simulated annealing over ruin and recreate, with an LP for the lengths of
//! split operations. docs/methods/search.md describes it.

mod adopt;
mod aim;
mod anneal;
mod budget;
mod cost;
mod dispatch;
mod exchange;
mod lines;
mod list;
mod mend;
mod moves;
mod network;
mod plan;
mod polish;
mod rounds;
mod shop;
mod start;
mod state;
mod supplied;
mod tables;
mod tardiness;
#[cfg(test)]
mod tests;
mod thermostat;
mod tour;
mod waves;

use std::time::Duration;

pub use adopt::EarlierRun;
use lines::LinePlan;
pub use mend::repair_briefly;
use network::NetworkPlan;
use state::Search;
use tables::Tables;

use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::problem::Problem;
use crate::schedule::Schedule;

/// Some hundredths of a second.
const LEAST_PATIENCE: u64 = 4_000_000;

/// When the search ends, if anything is left to gain. Under the default limit, the same plant and
/// seed always give the same schedule.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// In steps, of which some hundred million take a second.
    pub work: u64,
    /// The work after which a search that has stopped improving may end.
    pub patience: u64,
    pub limit: Limit<'a>,
    pub seed: u64,
}

impl Effort<'_> {
    /// Milliseconds for a small plant, and a second or two at most.
    pub fn brief(problem: &Problem<'_>) -> Self {
        let modes: usize = problem.operations.iter().map(|operation| operation.modes.len()).sum();
        let work =
            (4000.0 * (modes * problem.runs) as f64 * problem.operations.len().pow(2) as f64).clamp(1e6, 3e8) as u64;
        Self { work, patience: work, limit: Limit::default(), seed: 0 }
    }

    /// The steps that take about `time`, or else a brief search.
    pub fn of_time(problem: &Problem<'_>, time: Option<Duration>) -> Self {
        const STEPS_PER_SECOND: f64 = 1e8;
        let brief = Self::brief(problem);
        time.map_or(brief, |time| Self {
            work: (time.as_secs_f64() * STEPS_PER_SECOND) as u64,
            patience: 100 * brief.work,
            ..brief
        })
    }
}

/// Offers `incumbent` the schedules that it finds, within the limit on runs, and goes on from those
/// of others. Once the first objective is proved it works on the later ones, briefly if the plant
/// is small. Several may run at once, each with its own seed.
pub fn run(problem: &Problem<'_>, incumbent: &Incumbent, effort: Effort<'_>) {
    let tables = &Tables::new(problem);
    if tables.needed.is_empty() {
        return Schedule::from_lots(problem, Vec::new()).into_iter().for_each(|nothing| _ = incumbent.offer(nothing));
    }
    let size = 1 + (tables.needed.len() as u64 / 25).pow(2);
    let patience_once_proved = effort.patience.min((Effort::brief(problem).work / 2 * size).max(LEAST_PATIENCE));
    match crate::schedule::moves::MoveCounter::of_rest(problem.plant()) {
        Some(counter) => mend::run(tables, &counter, incumbent, effort, patience_once_proved),
        None => run_freely(tables, incumbent, effort, patience_once_proved),
    }
}

fn run_freely(tables: &Tables<'_>, incumbent: &Incumbent, effort: Effort<'_>, patience_once_proved: u64) {
    if tables.problem.is_timed_by_sequences() {
        run_on_sequences(tables, incumbent, effort, patience_once_proved);
    } else {
        supplied::run(tables, incumbent, effort, patience_once_proved);
    }
}

fn run_on_sequences(tables: &Tables<'_>, incumbent: &Incumbent, effort: Effort<'_>, patience_once_proved: u64) {
    if LinePlan::suit(tables) {
        Search::new(tables, LinePlan::new(tables), incumbent, effort).run(patience_once_proved);
    } else {
        Search::new(tables, NetworkPlan::new(tables), incumbent, effort).run(patience_once_proved);
    }
}

/// Offers `incumbent` a schedule that keeps what it can of the sequences of `runs`, which are by start.
pub fn adopt(problem: &Problem<'_>, incumbent: &Incumbent, runs: &[EarlierRun], limit: Limit<'_>) {
    let tables = &Tables::new(problem);
    let (lots, missing) = adopt::carry_over(tables, runs);
    if problem.has(crate::problem::Feature::TechsWithoutMachine) {
        let lots = dispatch::dispatch(tables, &missing).map(|new| [lots, new].concat());
        lots.and_then(|lots| Schedule::from_lots(problem, lots).ok())
            .into_iter()
            .for_each(|own| _ = incumbent.offer(own));
    } else if !tables.needed.is_empty() {
        Search::new(tables, NetworkPlan::new(tables), incumbent, Effort { limit, ..Effort::brief(problem) })
            .complete(lots, &missing);
    }
}
