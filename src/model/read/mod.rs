//! From a solution and its map to a report, or to the reason why there is none.

mod columns;
mod decode;
pub mod no_schedule;

use crate::analysis::conflicts::Conflicts;
use crate::limit::Limit;
use crate::milp::solution::{Values, Zeros};
use crate::model::map::ModelMap;
use crate::plant::{Figures, Objective};
use crate::problem::Problem;
use crate::proof::{self, Answer, Evidence, ModelFacts, SolverEvidence};
use crate::report::Report;
use crate::schedule::Schedule;
use crate::schedule::repair::repair;
use crate::wording::count;
use crate::{Error, Solution, bound};

/// Two times of six digits are off by 1e-5 together, and a row's two binaries leak 1e-5 of big-M each.
const SLACK: f64 = 2e-5;
/// What a solver allows any row to be off by, with a margin.
const ABSOLUTE_SLACK: f64 = 1e-5;

/// Rebuilds the schedule in a solution, repairs its rounding and verifies it.
pub fn read(solution: &Solution, map: &ModelMap) -> Result<Report, Error> {
    read_and(solution, map, |schedule| schedule)
}

/// `improve` must not make the schedule worse.
pub fn read_and(
    solution: &Solution,
    map: &ModelMap,
    improve: impl FnOnce(Schedule) -> Schedule,
) -> Result<Report, Error> {
    let warning = map.change_warning();
    let is_tied = solution.fingerprint().is_some();
    let (schedule, solver) = interpret(solution, map, is_tied).map_err(|error| match error {
        Error::NoSchedule(reason) => {
            let clash = no_schedule::clash(&solution.content.claim, map);
            let warning = warning.as_ref().map(|warning| format!("warning: {warning}"));
            Error::NoSchedule([reason].into_iter().chain(clash).chain(warning).collect::<Vec<_>>().join("\n"))
        }
        error => error,
    })?;
    Ok(map.report(improve(schedule), Some(solver), warning))
}

impl ModelMap {
    /// The schedule that the built-in search found when the model was built, for when a solver finds none.
    pub fn fallback(&self) -> Option<Report> {
        Some(self.report(self.known_schedule()?, None, self.change_warning()))
    }

    fn report(&self, schedule: Schedule, solver: Option<SolverEvidence>, warning: Option<String>) -> Report {
        let (mut bounds, known) = (bound::quick(&Problem::new(&self.plant, 1), Limit::default()), self.known_bounds());
        Objective::ALL.into_iter().for_each(|objective| bounds[objective] = bounds[objective].max(known[objective]));
        let evidence = Evidence { solver, warnings: warning.into_iter().collect(), ..Evidence::new(bounds) };
        let verdict = proof::judge(&self.plant, &schedule, evidence);
        Report::new(self.plant.clone(), schedule, verdict)
    }

    /// What a solver's words about this model rest on. `figures` are those of its schedule, if it has one.
    pub(crate) fn facts(&self, is_tied: bool, figures: Option<Figures>) -> ModelFacts {
        let record = self.record();
        let scale_fault = self.distrust(figures);
        ModelFacts {
            choice: record.formulation,
            is_exact: record.exact,
            is_tied,
            scale_fault,
            offset: record.layout.offset,
        }
    }
}

/// `is_tied`: whether the solution is known to be of this map's model.
pub fn interpret(solution: &Solution, map: &ModelMap, is_tied: bool) -> Result<(Schedule, SolverEvidence), Error> {
    let claim = &solution.content.claim;
    let values = solution.column_values(map)?;
    if map.plant.orders_to_make().next().is_none()
        && let Ok(nothing) = Schedule::from_lots(&map.plant, Vec::new())
    {
        // This model may have no binaries, and some solvers then speak of a relaxation.
        return Ok((nothing, SolverEvidence::new(&solution.content, map.facts(is_tied, None), None)));
    }
    let Some(values) = values else {
        return Err(Error::NoSchedule(format!("{}: {}", solution.name(), no_schedule::reason(claim, map, is_tied))));
    };
    let schedule = rebuild(solution, map, &values)?;
    let column = values[map.record().layout.objective.unwrap_or(values.len() - 1)];
    let answer = Answer { column, achieved: schedule.figures()[map.plant.objective()] };
    let evidence = SolverEvidence::new(&solution.content, map.facts(is_tied, Some(schedule.figures())), Some(answer));
    Ok((schedule, evidence))
}

fn rebuild(solution: &Solution, map: &ModelMap, values: &[f64]) -> Result<Schedule, Error> {
    const MOST_COLUMNS_LISTED: usize = 5;
    /// Solvers write 1e20 or more for infinity.
    const LARGEST_VALUE: f64 = 1e70;
    let (name, record) = (solution.name(), map.record());
    if let Some(column) = values.iter().position(|value| value.is_nan() || value.abs() > LARGEST_VALUE) {
        let violations = vec![format!("column {} is {}", record.columns[column], values[column])];
        return Err(Error::Invalid { summary: format!("{name} holds no schedule"), violations });
    }
    let mut violations = decode::fractional(record, values);
    if !violations.is_empty() {
        let summary = format!(
            "{name} holds no schedule: {} fractional. The solver solved only the LP relaxation, or stopped before it \
             found an integer solution; run it as a MILP, with enough time{}",
            count(violations.len(), "binary value") + if violations.len() == 1 { " is" } else { " are" },
            no_schedule::fallback_hint(map),
        );
        violations.truncate(MOST_COLUMNS_LISTED);
        return Err(Error::Invalid { summary, violations });
    }
    let layout = &record.layout;
    let runs = decode::used_runs(&Conflicts::new(&map.plant), layout, values);
    // No run of a sound solution needs to end after big-M, so a wild time cannot widen the slack.
    let horizon = runs.iter().map(|run| run.start.unwrap_or(0.0) + run.lot.work).fold(0.0, f64::max);
    let slack = SLACK * (layout.big_m + horizon.min(100.0 * layout.big_m)) + ABSOLUTE_SLACK;
    let in_plant_time =
        |run: &decode::Used| run.start.filter(|_| !layout.ignores_stops).map(|start| layout.origin + start);
    let starts: Vec<Option<f64>> = runs.iter().map(in_plant_time).collect();
    repair(&map.plant, runs.iter().map(|run| run.lot).collect(), &starts, slack).map_err(|violations| {
        let may_be_cut = matches!(solution.content.values, Values::Named(_, Zeros::Omitted));
        let hint = if may_be_cut { " (is the file cut off?)" } else { "" };
        Error::Invalid {
            summary: format!("the values in {name} are not a valid schedule, even allowing for rounding{hint}"),
            violations,
        }
    })
}
