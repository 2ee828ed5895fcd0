//! Lateness by the setups among the operations that are due by each date.
//!
//! If the loads show that they cannot all end by that date, one of them is late until they can.

use super::clique::{self, Clique};
use super::demand::Demand;
use super::method::{Advance, Bracket, Method, STEP_WORK, Technique};
use super::{QUICK_EFFORT, lateness, loads};
use crate::limit::Limit;
use crate::problem::Problem;

const MOST_DATES: usize = 12;
/// Pairs of technologies on a machine, for all machines.
const MOST_PAIRS: usize = 200_000;

pub struct DueSets<'a> {
    problem: &'a Problem<'a>,
    cliques: Vec<Clique<'a>>,
    /// The last is the next.
    dates: Vec<f64>,
    bound: f64,
    /// Until when `bound` counts a late operation.
    counted: f64,
}

impl<'a> DueSets<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Option<Self> {
        let pairs: usize = problem.machines.iter().map(|machine| machine.techs.len().pow(2)).sum();
        let mut dates: Vec<f64> =
            problem.needed().filter_map(|id| Some(lateness::due_beyond_alone(problem, id)?.time)).collect();
        dates.sort_by(|a, b| b.total_cmp(a));
        dates.dedup();
        (Technique::DueSets.suits(problem) && pairs <= MOST_PAIRS).then(|| Self {
            problem,
            cliques: clique::all(problem, QUICK_EFFORT / 10).into_iter().map(Clique::without_tail).collect(),
            dates: dates.iter().copied().step_by(dates.len().div_ceil(MOST_DATES).max(1)).collect(),
            bound: lateness::alone(problem),
            counted: f64::NEG_INFINITY,
        })
    }
}

impl Method for DueSets<'_> {
    fn step(&mut self, _: Bracket) -> Advance {
        if let Some(date) = self.dates.pop() {
            let due = |id| lateness::due_beyond_alone(self.problem, id).filter(|due| due.time <= date);
            let weight = self.problem.needed().filter_map(due).map(|due| due.weight).fold(f64::INFINITY, f64::min);
            let (demand, from) = (Demand::of(self.problem, |id| due(id).is_some()), date.max(self.counted));
            self.counted = loads::finish(self.problem, &self.cliques, &demand, from, Limit::default());
            self.bound += weight * (self.counted - from);
        }
        Advance { bound: self.bound, work: 2 * STEP_WORK, is_last: self.dates.is_empty() }
    }
}
