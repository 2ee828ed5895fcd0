//! How the searches share the effort where an earlier plan is to be mended.

use super::list::{ListSearch, Mender};
use super::tables::Tables;
use super::{Effort, run_freely};
use crate::incumbent::Incumbent;
use crate::problem::Problem;
use crate::schedule::Run;
use crate::schedule::moves::MoveCounter;

/// Of the effort, for the repair; and of the rest, for a search that ignores moves.
const REPAIR_SHARE: f64 = 0.3;
const FREE_SHARE: f64 = 0.3;

pub fn run(
    tables: &Tables<'_>,
    counter: &MoveCounter,
    incumbent: &Incumbent,
    effort: Effort<'_>,
    patience_once_proved: u64,
) {
    let mend = |effort| {
        Mender::new(ListSearch::new(tables, None, incumbent, effort), counter.clone()).run(patience_once_proved)
    };
    mend(effort.part(REPAIR_SHARE));
    let mut left = Effort { work: effort.work - effort.part(REPAIR_SHARE).work, seed: !effort.seed, ..effort };
    // A free search moves half of the runs at least, which pays only if much can be gained.
    let (first, cost) = (tables.problem.objective(), counter.cost * counter.planned.len() as f64 / 2.0);
    let may_pay = incumbent.chosen().is_none_or(|chosen| chosen.figures()[first] - incumbent.bounds()[first] > cost);
    if may_pay && !incumbent.is_proved() {
        run_freely(tables, incumbent, left.part(FREE_SHARE), patience_once_proved);
        left.work -= left.part(FREE_SHARE).work;
    }
    mend(left);
}

/// The runs of a brief repair that is always the same. They break rules only if it found no valid schedule.
pub fn repair_briefly(problem: &Problem<'_>) -> Vec<Run> {
    const MOST_WORK: u64 = 30_000_000;
    let (tables, plant, brief) = (&Tables::new(problem), problem.plant(), Effort::brief(problem));
    if tables.needed.is_empty() {
        return Vec::new();
    }
    let counter =
        MoveCounter::of_rest(plant).unwrap_or_else(|| MoveCounter::new(plant, &Default::default(), Vec::new()));
    let (incumbent, effort) =
        (Incumbent::new(plant, Default::default()), Effort { work: brief.work.min(MOST_WORK), ..brief });
    Mender::new(ListSearch::new(tables, None, &incumbent, effort), counter).until_valid().run(effort.work)
}

impl Effort<'_> {
    fn part(self, share: f64) -> Self {
        let limit = self.limit.time_left().map_or(self.limit, |time| self.limit.within(time.mul_f64(share)));
        Self { work: (self.work as f64 * share) as u64, limit, ..self }
    }
}
