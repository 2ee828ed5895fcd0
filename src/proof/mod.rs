//! What may be claimed for a schedule. Nothing else decides what counts as proved.

mod choice;
mod solver;
#[cfg(test)]
mod tests;

use crate::problem::Precision;
pub use choice::Choice;
pub use solver::{Answer, ModelFacts, SolverEvidence};

use crate::plant::{Figures, Objective, Plant};
use crate::schedule::Schedule;
use crate::wording::distinct_numbers;

/// What is known about a schedule's first objective.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It meets the lower bound, or a solver says that it is optimal for an exact model.
    Optimal,
    /// It is the best with a limited number of runs or event points. More may allow a better one.
    ModelOptimal,
    /// The schedule is valid, and nothing more is known.
    Feasible,
}

/// Why a schedule has its status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grounds {
    BoundMet,
    SolverClaim,
    /// It meets a bound that holds only within this limit on runs.
    RestrictedBound(Choice),
    /// A solver's claim for a model that may have cut off a better schedule.
    RestrictedClaim(Choice),
    None,
}

/// All that speaks for a schedule.
#[derive(Debug, Clone, Default)]
pub struct Evidence {
    /// schedgen's own, which hold for any number of runs.
    pub bounds: Figures,
    /// The exact search's bound on the first objective, for a limited number of runs.
    pub bound_within_runs: Option<(Choice, f64)>,
    pub solver: Option<SolverEvidence>,
    /// How far each time may be off, if the schedule was given and not computed.
    pub tolerance: Option<f64>,
    pub warnings: Vec<String>,
}

impl Evidence {
    pub fn new(bounds: Figures) -> Self {
        Self { bounds, ..Self::default() }
    }
}

/// What a report may say of a schedule.
#[derive(Debug, Clone)]
pub struct Verdict {
    /// The plant's first, which the grounds concern.
    pub objective: Objective,
    pub grounds: Grounds,
    /// No schedule has less, and none is above this schedule's value.
    pub bounds: Figures,
    pub warnings: Vec<String>,
}

impl Verdict {
    pub fn status(&self) -> Status {
        match self.grounds {
            Grounds::BoundMet | Grounds::SolverClaim => Status::Optimal,
            Grounds::RestrictedBound(_) | Grounds::RestrictedClaim(_) => Status::ModelOptimal,
            Grounds::None => Status::Feasible,
        }
    }

    /// The bound on the first objective.
    pub fn bound(&self) -> f64 {
        self.bounds[self.objective]
    }

    /// The share of the schedule's value that a better one could save at most.
    pub fn gap(&self, objective: Objective, schedule: &Schedule) -> f64 {
        let value = schedule.figures()[objective];
        if value > 0.0 { 1.0 - self.bounds[objective] / value } else { 0.0 }
    }
}

/// Weighs the evidence for a verified schedule.
pub fn judge(plant: &Plant, schedule: &Schedule, evidence: Evidence) -> Verdict {
    let Evidence { bounds, bound_within_runs, solver, tolerance, warnings } = evidence;
    let (precision, values) = (Precision::new(plant), schedule.figures());
    let first = precision.objective();
    let mut verdict = Verdict { objective: first, grounds: Grounds::None, bounds: Figures::default(), warnings };
    let mut is_met = false;
    for objective in Objective::ALL {
        let (value, floor) = (values[objective], precision.offset(objective));
        let bound = bounds[objective].max(floor);
        let leeway = precision.proof_margin(objective, value) + leeway(plant, objective, tolerance);
        let is_contradicted = bound > value + leeway;
        if is_contradicted {
            verdict.warnings.push(contradiction(objective, value, bound, tolerance.is_some()));
        }
        let is_dropped = is_contradicted && tolerance.is_none();
        verdict.bounds[objective] = if is_dropped { floor } else { bound }.min(value);
        is_met |= objective == first && !is_contradicted && precision.meets(first, value, bound.min(value));
    }
    let finding = solver.map(|solver| solver.weigh(&precision, values[first])).unwrap_or_default();
    verdict.bounds[first] = verdict.bound().max(finding.bound.unwrap_or(0.0)).min(values[first]);
    let met_within_runs = bound_within_runs.filter(|&(_, bound)| precision.meets(first, values[first], bound));
    verdict.grounds = match (is_met, finding.grounds, met_within_runs) {
        (true, ..) => Grounds::BoundMet,
        (_, Some(Grounds::SolverClaim), _) => Grounds::SolverClaim,
        (.., Some((choice, _))) => Grounds::RestrictedBound(choice),
        (_, grounds, None) => grounds.unwrap_or(Grounds::None),
    };
    verdict.warnings.extend(finding.doubt);
    verdict
}

/// How far an objective may be off if each time is off by `tolerance`.
fn leeway(plant: &Plant, objective: Objective, tolerance: Option<f64>) -> f64 {
    let times = match objective {
        Objective::Lateness => plant.rules.due.iter().flatten().map(|due| due.weight).sum(),
        Objective::Makespan | Objective::Setups => 1.0,
    };
    times * tolerance.unwrap_or(0.0)
}

fn contradiction(objective: Objective, value: f64, bound: f64, is_given: bool) -> String {
    const ADD_UP: &str = "errors within the tolerance add up";
    let (value, bound) = distinct_numbers(value, bound);
    match (is_given, objective) {
        (true, Objective::Makespan) => {
            format!("the runs end at {value}, but no exact schedule ends before {bound}: {ADD_UP}")
        }
        (true, _) => format!("the runs have {objective} of {value}, but no exact schedule is below {bound}: {ADD_UP}"),
        (false, _) => format!(
            "the bound of {bound} on the {objective} lies above this verified schedule's {value}, and is dropped; \
             this is a bug in schedgen, so please report it"
        ),
    }
}
