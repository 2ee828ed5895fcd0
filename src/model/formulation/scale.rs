//! Whether a model's numbers suit the tolerances of solvers.

use crate::plant::{Objective, Plant};
use crate::wording::number;

/// The loosest default integer tolerance: that of GLPK, Gurobi and CPLEX.
const INTEGER_TOLERANCE: f64 = 1e-5;
/// Solvers let rows and gaps be off by 1e-6, which below this is more than 1e-4 of the schedule.
const SMALLEST_SAFE_HORIZON: f64 = 1e-2;
/// From here on, solvers lose valid solutions to rounding.
const LARGEST_SAFE_BIG_M: f64 = 1e7;

const SMALLER_UNIT: &str = "use a smaller unit of time, such as seconds for hours";

/// Why a solver's "optimal", "infeasible" and bound are worth nothing, if so. `horizon` is the
/// makespan in the model's time where one is known, and else big-M.
pub fn distrust(plant: &Plant, big_m: f64, horizon: f64) -> Option<String> {
    if big_m >= LARGEST_SAFE_BIG_M {
        Some(format!("solvers err with a big-M of {}; {}", number(big_m), way_to_shrink(plant, big_m)))
    } else {
        (horizon > 0.0 && horizon < SMALLEST_SAFE_HORIZON)
            .then(|| format!("solvers err with times as small as {}; {SMALLER_UNIT}", number(horizon)))
    }
}

/// The same for a lateness or a sum of setups, which may be tiny among long times.
pub fn distrust_sum(objective: Objective, value: f64) -> Option<String> {
    /// Less than this is rounding.
    const ZERO: f64 = 1e-9;
    const SMALLEST_SAFE_SUM: f64 = 1e-3;
    let weights = if objective == Objective::Lateness { ", or larger weights" } else { "" };
    (value > ZERO && value < SMALLEST_SAFE_SUM)
        .then(|| format!("solvers err with {objective} as small as {}; {SMALLER_UNIT}{weights}", number(value)))
}

fn way_to_shrink(plant: &Plant, big_m: f64) -> &'static str {
    let longest_run = plant.techs.indices().map(|tech| plant.full_length(tech)).fold(0.0, f64::max);
    if plant.longest_setup().min(big_m) > 1e3 * longest_run {
        "write `forbidden` for a setup that must never happen, or use a larger unit of time"
    } else {
        "use a larger unit of time, such as hours for seconds"
    }
}

pub fn warning(plant: &Plant, big_m: f64) -> Option<String> {
    let leak = big_m * INTEGER_TOLERANCE;
    let quickest = |order| {
        plant
            .techs_of(order)
            .iter()
            .map(|&tech| plant.techs[tech].pace.work(plant.orders[order].volume.max(plant.rules.min_volume[tech])))
            .fold(f64::INFINITY, f64::min)
    };
    let briefest = plant.orders_to_make().map(quickest).fold(f64::INFINITY, f64::min);
    let (problem, advice) = if leak >= 0.5 {
        (format!("a solver may let runs overlap by {}", number(leak)), way_to_shrink(plant, big_m))
    } else if big_m > 0.0 && big_m < SMALLEST_SAFE_HORIZON {
        ("it is close to a solver's tolerances".into(), SMALLER_UNIT)
    } else if leak >= briefest {
        let problem = format!("a solver may overlook the briefest product, which takes {}", number(briefest));
        (problem, "use one unit for all rates and one for all setups, and leave out extreme ones")
    } else {
        return None;
    };
    Some(format!(
        "this model's big-M is {}, so {problem}. Schedules stay valid but may be longer than need be; {advice}",
        number(big_m)
    ))
}

/// The paper's rows count volume in the user's unit, where those of `sequence` count time.
pub fn volume_warning(plant: &Plant) -> Option<String> {
    /// Ten times what solvers let a row be off by.
    const SMALLEST_SAFE_VOLUME: f64 = 1e-5;
    let product =
        plant.products.iter().find(|product| product.volume > 0.0 && product.volume < SMALLEST_SAFE_VOLUME)?;
    Some(format!(
        "a solver may take {}'s volume of {} for 0; use a smaller unit of volume, or --formulation sequence",
        product.name,
        number(product.volume)
    ))
}
