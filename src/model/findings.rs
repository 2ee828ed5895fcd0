//! What is known of a plant before its model is built.

use std::collections::HashMap;
use std::sync::Arc;

use crate::bound;
use crate::incumbent::Incumbent;
use crate::plant::Figures;
use crate::problem::Problem;
use crate::schedule::{Schedule, lengths};

pub struct Findings {
    pub schedule: Option<Arc<Schedule>>,
    /// Each holds for every schedule of the plant.
    pub bounds: Figures,
}

impl Findings {
    /// About a second of tightening.
    pub const MOST_WORK: usize = 400_000_000;

    pub fn of(incumbent: &Incumbent) -> Self {
        Self { schedule: incumbent.chosen(), bounds: incumbent.bounds() }
    }

    /// Spends `work` steps at most on the bounds.
    pub fn tightened(self, problem: &Problem<'_>, work: usize) -> Self {
        let bounds = self.schedule.as_ref().map(|known| bound::tighten(problem, known, self.bounds, work));
        Self { bounds: bounds.unwrap_or(self.bounds), ..self }
    }

    /// The schedule with no idle time and no excess volume, unless it has more runs than the model.
    pub(super) fn start(&self, problem: &Problem<'_>) -> Option<Schedule> {
        let found = self.schedule.as_ref()?;
        let start = if problem.is_timed_by_sequences() {
            let mut lots = found.lots(problem);
            lengths::fit_volumes(problem, &mut lots);
            Schedule::from_lots(problem, lots).ok()?
        } else {
            Schedule::from_activities(problem, &found.activities(problem)).ok()?
        };
        let mut counts = HashMap::new();
        start.runs().iter().for_each(|run| *counts.entry((run.order, run.tech)).or_insert(0) += 1);
        counts
            .into_iter()
            .all(|((order, tech), count)| count <= problem.mode(problem.operation_of(order, tech), tech).most_runs)
            .then_some(start)
    }
}
