//! The true reason why a solution holds no schedule, and the next step.

use crate::milp::solution::Claim;
use crate::model::formulation::Choice;
use crate::model::map::ModelMap;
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
pub fn reason(claim: &Claim, map: &ModelMap, is_tied: bool) -> String {
    let reason = if *claim == Claim::Infeasible { infeasible(map, is_tied) } else { plain(claim) };
    reason + &fallback_hint(map)
}

/// The sentence that points to the search's schedule, if the map has one.
pub fn fallback_hint(map: &ModelMap) -> String {
    map.known_schedule().map_or(String::new(), |known| {
        format!(
            ". The built-in search has a valid schedule of makespan {}: `read --fallback` reports it, and \
             `solve --solver builtin` searches for longer",
            map.plant.time_text(known.makespan())
        )
    })
}

pub fn infeasible(map: &ModelMap, is_tied: bool) -> String {
    let (record, products) = (map.record(), map.plant.products.len());
    let restriction = record.formulation.restriction();
    let proviso = if is_tied {
        String::new()
    } else {
        format!(" (if this file, which names no model, goes with {})", map.name())
    };
    // Only a deadline or a forbidden changeover can make a plant infeasible.
    let may_be_infeasible = map.plant.rules.window.iter().any(|window| window.deadline.is_finite())
        || map.plant.machines.iter().any(|machine| machine.forbids_any());
    if let Some(reason) = map.distrust(None).filter(|_| !has_too_few_events(record.formulation, products)) {
        return format!("the solver says infeasible, which proves nothing, as {reason}");
    }
    match record.formulation {
        choice if has_too_few_events(choice, products) => {
            format!(
                "the model is infeasible with {restriction}; {products} always suffice, so emit with --events {products}"
            )
        }
        _ if record.known.is_some() || !may_be_infeasible => {
            "the solver says infeasible, but this model has a solution: the file is of another model, or the solver \
             erred, as CBC does when its time runs out early; solve again, or try another solver"
                .into()
        }
        Choice::Sequence { runs } if !record.exact => format!(
            "the model is infeasible: there is no schedule with {restriction}{proviso}; one with more may exist, so try --runs {}",
            runs + 1
        ),
        _ => format!(
            "the plant is infeasible: the solver proved that no schedule exists{proviso}; relax a deadline or a forbidden changeover"
        ),
    }
}

fn has_too_few_events(choice: Choice, products: usize) -> bool {
    matches!(choice, Choice::General { events } | Choice::Triangle { events } if events < products)
}
