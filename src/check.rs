//! Checking a plant by itself, and a schedule against its plant.

use std::path::Path;

use crate::analysis::conflicts::Conflicts;
use crate::input::{InputOptions, TextFile};
use crate::limit::Limit;
use crate::proof::{self, Evidence};
use crate::report::Report;
use crate::schedule::{self, Schedule, Tolerance};
use crate::wording::{count, number};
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

/// Verifies a JSON or CSV schedule as it stands, and repairs nothing.
///
/// `tolerance` is how far a time may be off. The default suits times typed with three decimals.
pub fn verify(
    plant: &Plant,
    path: impl AsRef<Path>,
    tolerance: Option<f64>,
    options: &InputOptions,
) -> Result<Report, Error> {
    const THREE_DECIMALS: f64 = 1e-3;
    const TWO_DECIMALS: f64 = 1e-2;
    const DEFAULT_SHARE: f64 = 0.01;
    const LARGEST_SHARE: f64 = 0.25;
    if tolerance.is_some_and(|tolerance| !(tolerance.is_finite() && tolerance >= 0.0)) {
        return Err(Error::Options("--tolerance must be a number that is not negative".into()));
    }
    let file = TextFile::read(path.as_ref(), options)?;
    let runs = crate::input::schedule::runs(plant, &file)?;
    // Where all times are tiny, a fixed tolerance would pass anything.
    let by_default = |time: f64| Tolerance::new(time.min(schedule::makespan(&runs) / 100.0), DEFAULT_SHARE);
    let used = tolerance.map_or(by_default(THREE_DECIMALS), |time| Tolerance::new(time, LARGEST_SHARE));
    let schedule = Schedule::verify(plant, runs.clone(), used).map_err(|violations| {
        let mut summary = format!(
            "{} is not a valid schedule of {}; it has {}",
            file.name,
            plant.name,
            count(violations.len(), "violation")
        );
        let coarse = Tolerance::new(by_default(TWO_DECIMALS).time, LARGEST_SHARE);
        if tolerance.is_none() && Schedule::verify(plant, runs.clone(), coarse).is_ok() {
            summary += &format!(" (if its times are rounded, --tolerance {} accepts it)", number(coarse.time));
        }
        Error::Invalid { summary, violations }
    })?;
    let mut evidence = Evidence::new(bound::quick(plant, &Conflicts::new(plant), Limit::default()));
    evidence.tolerance = Some(used.time);
    evidence.warnings.extend(file.note);
    let verdict = proof::judge(plant, &schedule, evidence);
    Ok(Report::new(plant.clone(), schedule, verdict))
}
