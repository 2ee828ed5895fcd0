//! Starting from an earlier schedule, and replanning a plant that is running.

mod freeze;
mod machines;
mod now;
mod settle;
mod worked;

pub use freeze::blame_freeze;
pub use now::{ReplanOptions, earlier_plan};
pub use settle::{overdue, pinned, without_limits};

use super::verify::Earlier;
use crate::incumbent::Incumbent;
use crate::input::schedule::UnknownNames;
use crate::limit::Limit;
use crate::model::formulation::Choice;
use crate::problem::Problem;
use crate::schedule::{Schedule, Tolerance};
use crate::{Error, ModelOptions, Plant, library, search};

/// The formulation, and the schedule to start from if the options name one. A valid schedule
/// raises the limit on runs to what it uses, so that the result is never worse.
pub fn choice_and_start(plant: &Plant, options: &ModelOptions) -> Result<(Choice, Option<Earlier>), Error> {
    let choice = Choice::new(plant, options)?;
    let earlier = match (&options.from, &options.start) {
        (None, None) => return Ok((choice, None)),
        (Some((path, input)), None) => Earlier::load(plant, path, input)?,
        (None, Some(runs)) => {
            Earlier::of_listing(plant, library::listing_of(plant.written(), runs, UnknownNames::Skip)?)?
        }
        (Some(_), Some(_)) => return Err(Error::Options("give `from` or `start`, not both".into())),
    };
    let Choice::Sequence { runs } = choice else {
        return Err(Error::Options("--from is for `sequence`; the paper's two formulations take no start".into()));
    };
    let used = earlier.schedule.as_ref().map_or(0, Schedule::most_runs);
    Ok((Choice::Sequence { runs: runs.max(used) }, Some(earlier)))
}

impl Earlier {
    /// Offers the schedule with exact times, or as much of it as the plant still allows. A valid one
    /// is also offered as it stands, since the search cannot express every schedule.
    pub fn offer(&self, problem: &Problem<'_>, incumbent: &Incumbent, limit: Limit<'_>) {
        search::adopt(problem, incumbent, &self.runs, limit);
        let Some(schedule) = &self.schedule else { return };
        let plant = problem.plant();
        let retimed = match problem.is_timed_by_sequences() {
            true => Schedule::from_lots(problem, schedule.lots(problem)),
            false => Schedule::from_activities(problem, &schedule.activities(problem)),
        };
        let (runs, setups) = (schedule.runs().raw.clone(), schedule.setup_starts(plant));
        for valid in
            [retimed, Schedule::verify_with_setups(plant, runs, &setups, Tolerance::STRICT)].into_iter().flatten()
        {
            incumbent.offer(valid);
        }
    }
}
