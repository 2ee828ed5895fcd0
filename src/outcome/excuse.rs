//! The true reason why a solution holds no schedule, and the next step.

use crate::formulation::Choice;
use crate::map::ModelMap;
use crate::solution::Claim;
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
pub fn no_schedule(claim: &Claim, map: &ModelMap, is_tied: bool) -> String {
    let _ = is_tied;
    if *claim != Claim::Infeasible {
        return plain(claim);
    }
    let choice = map.record().formulation;
    let products = map.plant.products.len();
    match choice {
        Choice::General { events } | Choice::Triangle { events } if events < products => format!(
            "the model is infeasible with {}; {products} always suffice, so emit with --events {products}",
            choice.restriction()
        ),
        Choice::General { .. } | Choice::Triangle { .. } => CONTRADICTED.into(),
    }
}

const CONTRADICTED: &str = "the solver says infeasible, but this model has a solution: either the file is of another \
                            model, or the solver had numerical trouble; solve again, or try another solver";
