//! A solver's schedule, improved in the objectives that its model knows nothing of.

use std::sync::Arc;

use crate::analysis::Analysis;
use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::model::read::read_and;
use crate::schedule::Schedule;
use crate::search::{self, Effort};
use crate::{Error, ModelMap, Plant, Report, Solution, bound};

/// As [`read`](crate::read), after which a brief search improves the later objectives. The first
/// never gets worse, and the same solution always gives the same schedule.
pub fn read_tidy(solution: &Solution, map: &ModelMap) -> Result<Report, Error> {
    read_and(solution, map, |schedule| tidy(&map.plant, schedule, map.record().formulation.runs(&map.plant)))
}

fn tidy(plant: &Plant, schedule: Schedule, runs: usize) -> Schedule {
    let analysis = Analysis::new(plant, runs.max(schedule.most_runs()));
    let incumbent = Incumbent::new(plant, bound::quick(&analysis.problem, Limit::default()));
    incumbent.offer(schedule.clone());
    incumbent.close();
    search::run(&analysis, &incumbent, Effort::brief(&analysis));
    incumbent.best().map_or(schedule, Arc::unwrap_or_clone)
}
