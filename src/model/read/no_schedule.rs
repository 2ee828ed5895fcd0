//! The true reason why a solution holds no schedule, and the next step.

use crate::infeasibility;
use crate::limit::Limit;
use crate::milp::solution::Claim;
use crate::model::formulation::Choice;
use crate::model::map::ModelMap;
use crate::problem::Problem;
use crate::{Error, Solution};

impl Solution {
    /// What the file says by itself, if that is already the answer.
    pub(crate) fn verdict_without_map(&self) -> Option<Error> {
        let claim = &self.content.claim;
        (!claim.may_have_schedule()).then(|| Error::NoSchedule(format!("{}: {}", self.name(), plain(claim))))
    }
}

fn plain(claim: &Claim) -> String {
    match claim {
        Claim::Infeasible => "the solver says that the model is infeasible".into(),
        Claim::Unbounded => {
            "the solver says that the model is unbounded, which no schedgen model is; check which model it was given"
                .into()
        }
        Claim::Relaxation => "the solver solved only the LP relaxation, which is no schedule; run it as a MILP".into(),
        Claim::EmptyHanded(reason) => {
            format!(
                "the solver stopped with no schedule ({reason}), which does not mean that none exists; give it more time, or try another solver"
            )
        }
        Claim::Optimal | Claim::Stopped | Claim::Unstated => {
            "the file holds no values and does not say why; see the solver's log".into()
        }
    }
}

/// `is_tied`: whether the solution is known to be of this map's model.
pub fn reason(solution: &Solution, map: &ModelMap, is_tied: bool) -> String {
    match &solution.content.claim {
        Claim::Infeasible if solution.content.is_of_edited_model => {
            let remedy = if map.has_cut_off() {
                "; it admits nothing worse than the search's schedule, so emit it with --search-time 0"
            } else {
                ", which says nothing of the plant"
            };
            format!("the solver says that the edited model is infeasible{remedy}")
        }
        Claim::Infeasible => infeasible(map, is_tied).reason + &fallback_hint(map),
        claim => plain(claim) + &fallback_hint(map),
    }
}

/// The error with the orders that clash, and with a warning if the plant has changed.
pub fn explained(error: Error, solution: &Solution, map: &ModelMap) -> Error {
    let Error::NoSchedule(reason) = error else { return error };
    let warning = map.change_warning().map(|warning| format!("warning: {warning}"));
    let lines: Vec<String> = [reason].into_iter().chain(clash(&solution.content.claim, map)).chain(warning).collect();
    Error::NoSchedule(lines.join("\n"))
}

/// The orders that clash, if the solver says infeasible and some can be named.
fn clash(claim: &Claim, map: &ModelMap) -> Option<String> {
    if *claim != Claim::Infeasible || map.record().known.is_some() {
        return None;
    }
    let reasons = infeasibility::check_thoroughly(&Problem::new(&map.plant, 1), Limit::default());
    reasons.err().map(|reasons| reasons.to_string())
}

/// The sentence that points to the search's schedule, if the map has one.
pub fn fallback_hint(map: &ModelMap) -> String {
    map.known_schedule().map_or(String::new(), |known| {
        let objective = map.plant.objective();
        let value = known.figures()[objective];
        format!(
            ". The built-in search has a valid schedule of {objective} {}: `read --fallback` reports it, and \
             `solve --solver builtin` searches for longer",
            map.plant.time_text(value)
        )
    })
}

/// What a solver's "infeasible" means.
pub struct InfeasibleModel {
    pub reason: String,
    pub holds_for_plant: bool,
}

pub fn infeasible(map: &ModelMap, is_tied: bool) -> InfeasibleModel {
    let (record, products) = (map.record(), map.plant.products.len());
    let restriction = record.formulation.restriction();
    let proviso = if is_tied {
        String::new()
    } else {
        format!(" (if this file, which names no model, goes with {})", map.name())
    };
    let causes = infeasibility::remedies(&map.plant);
    if let Some(reason) = map.distrust(None).filter(|_| !has_too_few_events(record.formulation, products)) {
        let reason = format!("the solver says infeasible, which proves nothing, as {reason}");
        return InfeasibleModel { reason, holds_for_plant: false };
    }
    let reason = match record.formulation {
        choice if has_too_few_events(choice, products) => {
            format!(
                "the model is infeasible with {restriction}; {products} always suffice, so emit with --events {products}"
            )
        }
        _ if record.known.is_some() || causes.is_empty() => {
            "the solver says infeasible, but this model has a solution: the file is of another or an edited model, or the \
             solver erred, as CBC does when its time runs out early; solve again, or try another solver"
                .into()
        }
        Choice::Sequence { runs } if !record.exact => format!(
            "the model is infeasible: there is no schedule with {restriction}{proviso}; one with more may exist, so try --runs {}",
            runs + 1
        ),
        _ => {
            let remedies = causes.join(", or ");
            let reason = format!("the plant is infeasible: the solver proved that no schedule exists{proviso}; {remedies}");
            return InfeasibleModel { reason, holds_for_plant: true };
        }
    };
    InfeasibleModel { reason, holds_for_plant: false }
}

fn has_too_few_events(choice: Choice, products: usize) -> bool {
    matches!(choice, Choice::General { events } | Choice::Triangle { events } if events < products)
}
