//! From a solution and its map to a schedule, or to the reason why there is none.

mod columns;
mod decode;
pub mod no_schedule;

use crate::limit::Limit;
use crate::milp::solution::{Claim, Values, Zeros};
use crate::model::map::ModelMap;
use crate::plant::{Figures, Objective};
use crate::problem::Problem;
use crate::proof::{Answer, ModelFacts, SolverEvidence};
use crate::schedule::Schedule;
use crate::schedule::repair::repair;
use crate::wording::count;
use crate::{Error, Solution, bound};

/// Two times of six digits are off by 1e-5 together, and a row's two binaries leak 1e-5 of big-M each.
const SLACK: f64 = 2e-5;
/// What a solver allows any row to be off by, with a margin.
const ABSOLUTE_SLACK: f64 = 1e-5;

impl Solution {
    /// The bound of a solver that stopped without a solution. Any other file without a schedule says nothing.
    pub(crate) fn evidence_without_schedule(&self, map: &ModelMap) -> Option<SolverEvidence> {
        self.is_empty_handed(map).then(|| SolverEvidence::new(&self.content, map.facts(self.is_tied(), None), None))
    }

    /// Whether the solver stopped, at a limit for instance, before it had a solution.
    pub(crate) fn is_empty_handed(&self, map: &ModelMap) -> bool {
        let is_fractional = |values: Vec<f64>| !decode::fractional(map.record(), &values).is_empty();
        match &self.content.claim {
            // cuOpt's "Infeasible" proves nothing, but is no time-out either.
            Claim::EmptyHanded(words) => !words.to_lowercase().contains("infeasible"),
            _ => self.content.may_be_relaxed && self.column_values(map).ok().flatten().is_some_and(is_fractional),
        }
    }
}

impl ModelMap {
    /// The best of the bounds that `emit` knew and of those that take a moment.
    pub(crate) fn bounds(&self) -> Figures {
        let (mut bounds, known) = (bound::quick(&Problem::new(&self.plant, 1), Limit::default()), self.known_bounds());
        Objective::ALL.into_iter().for_each(|objective| bounds[objective] = bounds[objective].max(known[objective]));
        bounds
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
    let values = solution.column_values(map)?;
    if map.plant.orders_to_make().next().is_none()
        && let Ok(nothing) = Schedule::from_lots(&Problem::for_timing(&map.plant), Vec::new())
    {
        // This model may have no binaries, and some solvers then speak of a relaxation.
        return Ok((nothing, SolverEvidence::new(&solution.content, map.facts(is_tied, None), None)));
    }
    let Some(values) = values else {
        return Err(Error::NoSchedule(format!("{}: {}", solution.name(), no_schedule::reason(solution, map, is_tied))));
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
    let (layout, problem) = (&record.layout, Problem::new(&map.plant, record.formulation.runs(&map.plant)));
    let runs = decode::used_runs(&problem, layout, values);
    // No run of a sound solution needs to end after big-M, so a wild time cannot widen the slack.
    let horizon = runs.iter().map(|run| run.start.unwrap_or(0.0) + run.lot.work).fold(0.0, f64::max);
    let slack = SLACK * (layout.big_m + horizon.min(100.0 * layout.big_m)) + ABSOLUTE_SLACK;
    let in_plant_time =
        |run: &decode::Used| run.start.filter(|_| !layout.ignores_stops).map(|start| layout.origin + start);
    let starts: Vec<Option<f64>> = runs.iter().map(in_plant_time).collect();
    let setups = decode::setup_starts(layout, values);
    repair(&problem, runs.iter().map(|run| run.lot).collect(), &starts, &setups, slack).map_err(|violations| {
        let may_be_cut = matches!(solution.content.values, Values::Named(_, Zeros::Omitted));
        let hint = if may_be_cut { " (is the file cut off?)" } else { "" };
        Error::Invalid {
            summary: format!("the values in {name} are not a valid schedule, even allowing for rounding{hint}"),
            violations,
        }
    })
}
