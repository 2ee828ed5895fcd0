//! Plain reasons why a plant has no schedule.

use super::{earliest_finish, product_alone};
use crate::Error;
use crate::analysis::conflicts::Conflicts;
use crate::plant::{Plant, ProductId};
use crate::wording::{count, distinct_numbers};

/// Each group costs an LP, so only so many deadlines are tried.
const MOST_GROUPS: usize = 8;

/// Fails if the plant is infeasible for a plain reason. Passing proves nothing.
pub fn check(plant: &Plant, conflicts: &Conflicts) -> Result<(), Error> {
    let mut reasons: Vec<String> = plant.demanded().filter_map(|(id, _)| late_product(plant, conflicts, id)).collect();
    if reasons.is_empty() {
        reasons.extend(late_group(plant, conflicts));
    }
    if reasons.is_empty() {
        return Ok(());
    }
    Err(Error::Invalid { summary: "the plant is infeasible, so no schedule exists".into(), violations: reasons })
}

/// By more than the verifier lets pass in a volume and a time together.
fn is_missed(deadline: f64, finish: f64) -> bool {
    finish > deadline * (1.0 + 4e-9)
}

fn late_product(plant: &Plant, conflicts: &Conflicts, id: ProductId) -> Option<String> {
    let (product, deadline) = (&plant.products[id], plant.rules.window[plant.legacy_order(id)].deadline);
    let alone = product_alone(plant, conflicts, id);
    if alone.is_infinite() {
        return Some(format!(
            "{}: forbidden changeovers leave no way from the initial state to any of its technologies",
            product.name
        ));
    }
    let finish =
        if deadline.is_finite() && product.techs.len() > 1 { earliest_finish(plant, conflicts, &[id]) } else { alone };
    is_missed(deadline, finish).then(|| {
        let (deadline, finish) = distinct_numbers(deadline, finish);
        format!(
            "{}: the deadline is {deadline}, but the fastest way to make it cannot finish before {finish}",
            product.name
        )
    })
}

fn late_group(plant: &Plant, conflicts: &Conflicts) -> Option<String> {
    const MOST_NAMED: usize = 6;
    let due = |id: ProductId| plant.rules.window[plant.legacy_order(id)].deadline;
    let mut deadlines: Vec<f64> =
        plant.demanded().map(|(id, _)| due(id)).filter(|deadline| deadline.is_finite()).collect();
    deadlines.sort_by(f64::total_cmp);
    deadlines.dedup();
    deadlines.iter().rev().step_by(deadlines.len().div_ceil(MOST_GROUPS).max(1)).rev().find_map(|&deadline| {
        let group: Vec<ProductId> = plant.demanded().map(|(id, _)| id).filter(|&id| due(id) <= deadline).collect();
        let finish = earliest_finish(plant, conflicts, &group);
        is_missed(deadline, finish).then(|| {
            let mut names: Vec<String> =
                group.iter().take(MOST_NAMED).map(|&id| plant.products[id].name.to_string()).collect();
            if group.len() > MOST_NAMED {
                names.push(count(group.len() - MOST_NAMED, "other product"));
            }
            let (deadline, finish) = distinct_numbers(deadline, finish);
            format!(
                "{}: all have a deadline of {deadline} or earlier, but together they cannot finish before {finish}",
                names.join(", ")
            )
        })
    })
}
