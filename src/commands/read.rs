//! From a solver's file to a report: its schedule or the search's, and what the solver added.

use std::borrow::Cow;
use std::sync::Arc;

use crate::incumbent::Incumbent;
use crate::model::read::{self, no_schedule};
use crate::plant::Figures;
use crate::problem::Precision;
use crate::problem::Problem;
use crate::proof::{self, Evidence, Grounds, SolverEvidence, Verdict};
use crate::report::{Contribution, FoundBy};
use crate::schedule::Schedule;
use crate::search::{self, Effort};
use crate::{Error, ModelMap, Report, Solution};

/// When the built-in search's schedule, which the map holds, stands in for the solver's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Fallback {
    /// If the model admits nothing worse than that schedule, and the solver stopped without a solution.
    #[default]
    IfNothingBetter,
    /// Whenever the solver has no valid schedule, also if it says "infeasible".
    Always,
    /// The solver's answer alone counts.
    Never,
}

/// How to read a solution.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What to report if the solver has no schedule.
    pub fallback: Fallback,
    /// Whether a brief search improves the later objectives. The first never gets worse.
    pub tidy: bool,
    /// Whether rows or columns were added to the model. The solver's claims then say nothing of the plant,
    /// and the search's schedule, which may break those rows, stands in only with [`Fallback::Always`].
    pub edited: bool,
}

/// Rebuilds the schedule in a solution, repairs its rounding and verifies it. Fails if the solver has none.
pub fn read(solution: &Solution, map: &ModelMap) -> Result<Report, Error> {
    read_with(solution, map, &ReadOptions { fallback: Fallback::Never, ..ReadOptions::default() })
}

/// As [`read`], after which a brief search improves the later objectives. The first
/// never gets worse, and the same solution always gives the same schedule.
pub fn read_tidy(solution: &Solution, map: &ModelMap) -> Result<Report, Error> {
    read_with(solution, map, &ReadOptions { fallback: Fallback::Never, tidy: true, edited: false })
}

/// As `schedgen read`: by default, a solver that found nothing better leaves the search's schedule.
pub fn read_with(solution: &Solution, map: &ModelMap, options: &ReadOptions) -> Result<Report, Error> {
    let mut solution = Cow::Borrowed(solution);
    if options.edited || solution.has_added_rows(map) {
        solution.to_mut().content.is_of_edited_model = true;
    }
    let (known, bounds) = (map.known_schedule(), map.bounds());
    let (schedule, found_by, solver) = match read::interpret(&solution, map, solution.is_tied()) {
        Ok((schedule, solver)) => (schedule, FoundBy::Solver, Some(solver)),
        Err(error) => match known.clone().filter(|_| stands_in(options.fallback, &error, &solution, map)) {
            Some(known) => (known, FoundBy::Search, solution.evidence_without_schedule(map)),
            None => return Err(no_schedule::explained(error, &solution, map)),
        },
    };
    let schedule = if options.tidy { tidy(map, schedule, bounds) } else { schedule };

    let judge = |schedule: &Schedule, solver: Option<SolverEvidence>| {
        proof::judge(&map.plant, schedule, Evidence { solver, ..Evidence::new(bounds) })
    };
    let unaided = judge(&schedule, None);
    let mut verdict = judge(&schedule, solver.clone());
    if verdict.grounds == Grounds::SolverClaim || verdict.bound() > unaided.bound() {
        // Solvers err now and then, and one better schedule shows it.
        let rival = known.clone().unwrap_or_else(|| searched(map, &schedule, bounds, Reach::AllObjectives));
        verdict = judge(&schedule, solver.map(|solver| solver.beside(rival.figures()[verdict.objective])));
    }
    verdict.warnings.splice(0..0, map.change_warning());
    let contribution = if solution.content.is_of_edited_model {
        Some(Contribution::OfEditedModel).filter(|_| found_by == FoundBy::Solver)
    } else {
        known.map(|known| contribution(map, &known, &schedule, found_by, &unaided, &verdict))
    };
    Report::new(map.plant.clone(), schedule, verdict).with_finder(found_by, contribution).with_fixed_runs()
}

impl ModelMap {
    /// The schedule that the built-in search found when the model was built, for when a solver finds none.
    pub fn fallback(&self) -> Option<Report> {
        let schedule = self.known_schedule()?;
        let evidence =
            Evidence { warnings: self.change_warning().into_iter().collect(), ..Evidence::new(self.bounds()) };
        let verdict = proof::judge(&self.plant, &schedule, evidence);
        Report::new(self.plant.clone(), schedule, verdict).with_finder(FoundBy::Search, None).with_fixed_runs().ok()
    }
}

fn stands_in(fallback: Fallback, error: &Error, solution: &Solution, map: &ModelMap) -> bool {
    error.is_no_schedule()
        && match fallback {
            Fallback::IfNothingBetter => {
                map.has_cut_off() && !solution.content.is_of_edited_model && solution.is_empty_handed(map)
            }
            Fallback::Always => true,
            Fallback::Never => false,
        }
}

/// `unaided` is the verdict without the solver's words.
fn contribution(
    map: &ModelMap,
    known: &Schedule,
    schedule: &Schedule,
    found_by: FoundBy,
    unaided: &Verdict,
    verdict: &Verdict,
) -> Contribution {
    let objective = verdict.objective;
    let before = known.figures()[objective];
    let margin = Precision::new(&map.plant).proof_margin(objective, before);
    let is_better = found_by == FoundBy::Solver && schedule.figures()[objective] < before - margin;
    let has_proof = matches!(verdict.grounds, Grounds::SolverClaim | Grounds::RestrictedClaim(_));
    Contribution::Beyond {
        improved_from: is_better.then_some(before),
        has_proof,
        raised_from: (!has_proof && verdict.bound() > unaided.bound() + margin).then(|| unaided.bound()),
    }
}

#[derive(PartialEq)]
enum Reach {
    AllObjectives,
    LaterObjectives,
}

fn tidy(map: &ModelMap, schedule: Schedule, bounds: Figures) -> Schedule {
    searched(map, &schedule, bounds, Reach::LaterObjectives)
}

/// The best of a brief search from `start`. It counts steps, so it is always the same.
fn searched(map: &ModelMap, start: &Schedule, bounds: Figures, reach: Reach) -> Schedule {
    let plant = &map.plant;
    let problem = Problem::new(plant, map.record().formulation.runs(plant).max(start.most_runs()));
    let incumbent = Incumbent::new(plant, bounds);
    incumbent.offer(start.clone());
    if reach == Reach::LaterObjectives {
        incumbent.close();
    }
    search::run(&problem, &incumbent, Effort::brief(&problem));
    incumbent.best().map_or_else(|| start.clone(), Arc::unwrap_or_clone)
}
