//! What is known of a plant before its model is built.

use std::collections::HashMap;
use std::sync::Arc;

use crate::analysis::Analysis;
use crate::incumbent::Incumbent;
use crate::plant::Figures;
use crate::schedule::{Schedule, lengths};

#[derive(Debug, Clone, Default)]
pub struct Findings {
    pub schedule: Option<Arc<Schedule>>,
    /// Each holds for every schedule of the plant.
    pub bounds: Figures,
}

impl Findings {
    pub fn of(incumbent: &Incumbent) -> Self {
        Self { schedule: incumbent.best(), bounds: incumbent.bounds() }
    }

    /// The schedule with no idle time and no excess volume, unless it has more runs than the model.
    pub(super) fn start(&self, analysis: &Analysis<'_>) -> Option<Schedule> {
        let plant = analysis.plant;
        let mut lots = self.schedule.as_ref()?.lots(plant);
        lengths::fit_volumes(plant, &mut lots);
        let start = Schedule::from_lots(plant, lots).ok()?;
        let mut counts = HashMap::new();
        start.runs().iter().for_each(|run| *counts.entry((run.order, run.tech)).or_insert(0) += 1);
        counts.into_iter().all(|((order, tech), count)| count <= analysis.most_runs(order, tech)).then_some(start)
    }
}
