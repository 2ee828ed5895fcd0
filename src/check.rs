//! Checking a plant by itself.

use crate::analysis::conflicts::Conflicts;
use crate::wording::count;
use crate::{Error, Plant, bound};

/// Describes a plant: its sizes, its rules, the triangle inequality and a lower bound.
/// Fails if the plant is infeasible for a plain reason.
pub fn check(plant: &Plant) -> Result<String, Error> {
    let conflicts = Conflicts::new(plant);
    bound::infeasibility::check(plant, &conflicts)?;
    let rules = plant.rules_in_use();
    Ok(format!(
        "{}: {}, {}, {}\nPreemptive           {}\nRules                {}\nTriangle inequality  {}\nLower bound          {}\n",
        plant.name,
        count(plant.products.len(), "product"),
        count(plant.techs.len(), "technology"),
        count(plant.machines.len(), "machine"),
        if plant.preemptive { "yes" } else { "no" },
        if rules.is_empty() { "none".into() } else { rules.join(", ") },
        plant.broken_triangle().map_or("holds".into(), |triple| format!("fails: {triple}")),
        plant.time_text(bound::lower_bound(plant, &conflicts)),
    ))
}
