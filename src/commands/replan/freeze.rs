//! Telling when it is the freeze that leaves no schedule.

use super::settle::Settler;
use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::plant::{EarlierPlan, FixedRun, Past, PlannedRun};
use crate::problem::Problem;
use crate::search::{self, Effort};
use crate::{Error, Plant};

const ADVICE: &str = "a shorter --freeze lets these runs move";

/// Fails if a frozen run ends after its deadline, though that is still to come. `fixed` is as the settler gave it.
pub fn keeps_deadlines(settler: &Settler<'_>, fixed: &[usize], rest: Plant) -> Result<Plant, Error> {
    let (written, now) = (rest.written(), settler.past.now.unwrap_or(0.0));
    let is_frozen = |index: usize| {
        !settler.runs[index].is_under_way
            && settler.begun_setups.iter().all(|setup| setup.row != settler.runs[index].row)
    };
    let deadline = |run: &FixedRun| written.rules.window[run.order].deadline;
    let late = || {
        fixed
            .iter()
            .zip(rest.fixed_runs())
            .filter(|(_, run)| run.end > deadline(run) * (1.0 + 1e-12) && deadline(run) > now)
    };
    let is_lost = |order| late().any(|(&index, run)| run.order == order && !is_frozen(index));
    let describe = |(_, run): (_, &FixedRun)| {
        let (end, deadline) = written.distinct_moments(run.end, deadline(run));
        let name = written.operation_name(run.order, written.techs[run.tech].step);
        format!(
            "{name} is frozen on {} and ends at {end}, after the deadline at {deadline}",
            written.techs[run.tech].name
        )
    };
    let mut violations: Vec<String> = late().filter(|(_, run)| !is_lost(run.order)).map(describe).collect();
    if violations.is_empty() {
        return Ok(rest);
    }
    violations.push(ADVICE.into());
    Err(Error::Invalid {
        summary: "the plant is infeasible with this freeze, which breaks a deadline".into(),
        violations,
    })
}

/// Adds to the reason why there is no schedule, if a brief search finds one without the freeze.
pub fn blame_freeze(plant: &Plant, error: Error) -> Error {
    let sentence = format!("the freeze is the cause, as there is a schedule without it; {ADVICE}");
    match error {
        Error::NoSchedule(reason) if has_schedule_unfrozen(plant) => Error::NoSchedule(format!("{reason}; {sentence}")),
        Error::Invalid { summary, mut violations } if has_schedule_unfrozen(plant) => {
            violations.insert(0, sentence);
            Error::Invalid { summary, violations }
        }
        other => other,
    }
}

fn has_schedule_unfrozen(plant: &Plant) -> bool {
    let (Some(past), Some(plan)) = (plant.past(), plant.earlier_plan()) else { return false };
    let planned = plan.runs.iter().filter(|run| run.is_fixed);
    let has_begun: Vec<bool> =
        past.fixed.iter().zip(planned).map(|(run, planned)| run.is_under_way || planned.is_set_up).collect();
    if !has_begun.contains(&false) {
        return false;
    }
    let fixed = past.fixed.iter().zip(&has_begun).filter(|(_, has_begun)| **has_begun).map(|(run, _)| *run).collect();
    let mut has_begun = has_begun.into_iter();
    let runs = plan
        .runs
        .iter()
        .map(|run| PlannedRun { is_fixed: run.is_fixed && has_begun.next() == Some(true), ..*run })
        .collect();
    let unfrozen =
        plant.to_written().with_past(Past { fixed, ..past.clone() }, Some(EarlierPlan { runs, ..plan.clone() }));
    let (problem, incumbent) = (Problem::new(&unfrozen, 2), Incumbent::new(&unfrozen, Default::default()));
    let limit = Limit::default().within(std::time::Duration::from_secs(1));
    search::run(&problem, &incumbent, Effort { limit, ..Effort::brief(&problem) });
    incumbent.best().is_some()
}
