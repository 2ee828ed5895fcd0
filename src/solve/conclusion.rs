//! From what the workers found to a report, or to the reason why there is none.

use std::sync::atomic::Ordering;

use super::external::Outcome;
use super::{SolveOptions, Solver};
use crate::incumbent::Incumbent;
use crate::model::formulation::Choice;
use crate::problem::Precision;
use crate::proof::{self, Evidence};
use crate::schedule::Schedule;
use crate::{Answer, Error, FoundBy, Plant, Report, infeasibility};

pub fn conclude(
    plant: Plant,
    incumbent: &Incumbent,
    choice: Choice,
    outcome: Option<Outcome>,
    options: &SolveOptions,
    is_out_of_time: bool,
) -> Result<Answer, Error> {
    let is_sequence = matches!(choice, Choice::Sequence { .. });
    let found = incumbent.chosen().map(|best| (*best).clone());
    let chosen = if is_sequence { found } else { for_paper_model(found, outcome.as_ref(), incumbent.precision()) };
    let Some(schedule) = chosen else { return failure(&plant, incumbent, choice, outcome, is_out_of_time) };

    let mut evidence = Evidence::new(incumbent.bounds());
    evidence.bound_within_runs = is_sequence.then(|| (choice, incumbent.bound_within_runs()));
    let is_asked_for = options.solver != Solver::Auto || options.keep.is_some() || !is_sequence;
    let (solver, shortfall) = match outcome {
        Some(Outcome::Solved(_, solver)) => (Some(solver), None),
        Some(Outcome::NoSchedule { reason, evidence }) => (Some(evidence), is_asked_for.then_some(reason)),
        Some(Outcome::Infeasible(_)) => (None, Some("the solver wrongly calls the model infeasible".into())),
        Some(Outcome::Failed(error)) => (None, Some(error.to_string())),
        Some(Outcome::NotReached) => (None, Some("there was no time to write the solver's model".into())),
        Some(Outcome::Dismissed) | None => (None, None),
    };
    let value = schedule.figures()[plant.objective()];
    let is_solvers = solver.as_ref().is_some_and(|solver| solver.has_found(incumbent.precision(), value));
    let found_by = if is_solvers { FoundBy::Solver } else { FoundBy::Search };
    // The solver knows nothing of moves, so its words concern a schedule that may not be worth them.
    let is_best = incumbent
        .value()
        .is_none_or(|best| value <= best + incumbent.precision().proof_margin(plant.objective(), best));
    evidence.solver = solver.filter(|_| is_best || !is_sequence);
    evidence.warnings.extend(shortfall.map(|why| format!("the schedule is the built-in search's, because {why}")));
    if options.stop.load(Ordering::Relaxed) {
        evidence.warnings.push("interrupted; this is the best schedule so far".into());
    }
    let verdict = proof::judge(&plant, &schedule, evidence);
    Ok(Answer::Found(Box::new(Report::new(plant, schedule, verdict).with_finder(found_by, None).with_fixed_runs()?)))
}

/// The solver's answer stands, unless it was cut short and the search did better.
fn for_paper_model(found: Option<Schedule>, outcome: Option<&Outcome>, precision: &Precision) -> Option<Schedule> {
    match outcome {
        Some(Outcome::Solved(solved, evidence)) => {
            let is_cut_short = !evidence.proves(precision, solved.makespan());
            let is_shorter = |found: &Schedule| {
                found.makespan() < solved.makespan() - precision.proof_margin(precision.objective(), solved.makespan())
            };
            found.filter(|found| is_cut_short && is_shorter(found)).or_else(|| Some((**solved).clone()))
        }
        Some(Outcome::Infeasible(_) | Outcome::Failed(_)) => None,
        Some(Outcome::NoSchedule { .. } | Outcome::Dismissed | Outcome::NotReached) | None => found,
    }
}

fn failure(
    plant: &Plant,
    incumbent: &Incumbent,
    choice: Choice,
    outcome: Option<Outcome>,
    is_out_of_time: bool,
) -> Result<Answer, Error> {
    let when = if is_out_of_time { " in time" } else { "" };
    let is_proved = match &outcome {
        Some(Outcome::Infeasible(claim)) => claim.holds_for_plant,
        _ => incumbent.is_infeasible(),
    };
    let remedies = infeasibility::remedies(plant).join(", or ");
    let error = Error::NoSchedule(match outcome {
        Some(Outcome::Infeasible(claim)) => claim.reason,
        _ if incumbent.is_infeasible() => {
            format!("the plant is infeasible: the exact search proved that no schedule exists; {remedies}")
        }
        _ if incumbent.is_infeasible_within_runs() => {
            format!("there is no schedule with {}; one with more may exist, so try more --runs", choice.restriction())
        }
        Some(Outcome::Failed(error)) => return Err(error),
        Some(Outcome::NoSchedule { reason, .. }) => {
            format!("no schedule was found{when}, though one may exist: {reason}")
        }
        Some(Outcome::Solved(..) | Outcome::Dismissed | Outcome::NotReached) | None => {
            let otherwise = if remedies.is_empty() { "" } else { "; otherwise " };
            format!(
                "no schedule was found by the built-in search, though one may exist; a solver can settle it{otherwise}{remedies}"
            )
        }
    });
    Ok(if is_proved { Answer::Infeasible(error) } else { Answer::NoneFound(error) })
}
