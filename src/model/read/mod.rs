//! From a solution and its map to a report, or to the reason why there is none.

mod columns;
mod decode;
pub mod no_schedule;

use crate::milp::solution::{Claim, Values, Zeros};
use crate::model::map::ModelMap;
use crate::report::{Evidence, Report};
use crate::schedule::Schedule;
use crate::schedule::repair::repair;
use crate::wording::{count, distinct_numbers, number};
use crate::{Error, Solution, bound};

/// The default relative gap of most solvers. A larger difference is noticeable.
pub const NOTICEABLE: f64 = 1e-4;
/// Two times of six digits are off by 1e-5 together, and a row's two binaries leak 1e-5 of big-M each.
const SLACK: f64 = 2e-5;
/// What a solver allows any row to be off by, with a margin.
const ABSOLUTE_SLACK: f64 = 1e-5;

/// Rebuilds the schedule in a solution, repairs its rounding and verifies it.
pub fn read(solution: &Solution, map: &ModelMap) -> Result<Report, Error> {
    let warning = map.change_warning();
    let is_tied = solution.fingerprint().is_some();
    let (schedule, mut evidence) = interpret(solution, map, is_tied).map_err(|error| match (error, &warning) {
        (Error::NoSchedule(reason), Some(warning)) => Error::NoSchedule(format!("{reason}\nwarning: {warning}")),
        (error, _) => error,
    })?;
    evidence.warnings.extend(warning);
    Ok(Report::with_own_bound(&map.plant, schedule, evidence))
}

impl ModelMap {
    /// The schedule that the built-in search found when the model was built, for when a solver finds none.
    pub fn fallback(&self) -> Option<Report> {
        let mut evidence = Evidence::default();
        evidence.warnings.extend(self.change_warning());
        Some(Report::with_own_bound(&self.plant, self.known_schedule()?, evidence))
    }
}

/// `is_tied`: whether the solution is known to be of this map's model.
pub fn interpret(solution: &Solution, map: &ModelMap, is_tied: bool) -> Result<(Schedule, Evidence), Error> {
    let claim = &solution.content.claim;
    let values = solution.column_values(map)?;
    if map.plant.demanded().next().is_none()
        && let Ok(nothing) = Schedule::from_lots(&map.plant, Vec::new())
    {
        // This model may have no binaries, and some solvers then speak of a relaxation.
        return Ok((nothing, Evidence::default()));
    }
    let Some(values) = values else {
        return Err(Error::NoSchedule(format!("{}: {}", solution.name(), no_schedule::reason(claim, map, is_tied))));
    };
    let schedule = rebuild(solution, map, &values)?;
    let evidence = weigh(solution, map, is_tied, values[values.len() - 1], schedule.makespan());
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
    let runs = decode::runs(&map.plant, record, values);
    // No run of a sound solution needs to end after big-M, so a wild time cannot widen the slack.
    let horizon = runs.iter().map(|run| run.start.unwrap_or(0.0) + run.step.work).fold(0.0, f64::max);
    let big_m = record.layout.big_m;
    let slack = SLACK * (big_m + horizon.min(100.0 * big_m)) + ABSOLUTE_SLACK;
    repair(&map.plant, &runs, slack).map_err(|violations| {
        let may_be_cut = matches!(solution.content.values, Values::Named(_, Zeros::Omitted));
        let hint = if may_be_cut { " (is the file cut off?)" } else { "" };
        Error::Invalid {
            summary: format!("the values in {name} are not a valid schedule, even allowing for rounding{hint}"),
            violations,
        }
    })
}

/// What the solver's words are worth, given the makespan that its schedule really has.
fn weigh(solution: &Solution, map: &ModelMap, is_tied: bool, claimed: f64, makespan: f64) -> Evidence {
    let (content, record) = (&solution.content, map.record());
    let mut evidence = Evidence::default();
    let bounds = content.dual_bound.into_iter().chain(content.gap.map(|gap| claimed * (1.0 - gap)));
    let dual_bound = bounds.filter(|bound| bound.is_finite()).reduce(f64::max);
    let gap = content.gap.into_iter().chain(dual_bound.map(|bound| 1.0 - bound / makespan)).reduce(f64::max);
    let gap = gap.into_iter().chain(content.absolute_gap.map(|gap| gap / makespan)).reduce(f64::max);
    let distrust = map.distrust(Some(makespan));
    let is_closed = dual_bound.is_some_and(|dual| bound::is_met(dual, makespan));
    let says_optimal = content.claim == Claim::Optimal || is_closed;
    let (ours, theirs) = distinct_numbers(makespan, claimed);
    let is_refuted = dual_bound.is_some_and(|bound| makespan < bound * (1.0 - NOTICEABLE))
        || (says_optimal && makespan < claimed * (1.0 - 2.0 * NOTICEABLE));
    let doubt = if makespan > claimed * (1.0 + NOTICEABLE) {
        Some(format!(
            "the solver's makespan is {theirs}, but its runs in its order take {ours}: it gained the difference from its \
             tolerances; a tighter integer tolerance may give a shorter schedule"
        ))
    } else if !says_optimal {
        None
    } else if !is_tied {
        Some("nothing in the solution file ties it to this model, so the solver's claim is not counted".into())
    } else if let Some(reason) = &distrust {
        Some(format!("the solver's claim is not counted, as {reason}"))
    } else if is_refuted {
        Some(format!("the solver took {theirs} for the least makespan, but its own schedule needs only {ours}"))
    } else {
        let wide = gap.filter(|&gap| gap > NOTICEABLE * 1.001);
        wide.map(|gap| format!("the solver stopped at a gap of {}%", number(100.0 * gap)))
    };
    if says_optimal && doubt.is_none() {
        evidence.claim_optimal((!record.exact).then_some(record.formulation));
    }
    let ceiling = content.absolute_gap.map_or(f64::INFINITY, |gap| claimed - gap);
    let is_sound = record.exact && is_tied && !is_refuted && distrust.is_none();
    evidence.dual_bound = dual_bound.filter(|_| is_sound).map(|bound| bound.min(ceiling));
    evidence.warnings.extend(doubt);
    evidence
}
