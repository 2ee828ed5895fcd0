//! Whether a model's numbers suit the tolerances of solvers.

use crate::plant::Plant;
use crate::wording::number;

/// The loosest default integer tolerance: that of GLPK, Gurobi and CPLEX.
const INTEGER_TOLERANCE: f64 = 1e-5;
/// Rows may be off by 1e-6, which below this is a thousandth of the schedule.
const SMALLEST_SAFE_HORIZON: f64 = 1e-3;

pub fn warning(plant: &Plant, big_m: f64) -> Option<String> {
    let leak = big_m * INTEGER_TOLERANCE;
    let briefest_product = (plant.demanded())
        .map(|(_, product)| product.techs.iter().map(|&tech| plant.run_length(tech, 1.0)).fold(f64::INFINITY, f64::min))
        .fold(f64::INFINITY, f64::min);
    let (problem, advice) = if leak >= 0.5 {
        (
            format!("a solver may let runs overlap by {}", number(leak)),
            "a larger unit of time, such as hours for seconds",
        )
    } else if big_m > 0.0 && big_m < SMALLEST_SAFE_HORIZON {
        ("it is close to a solver's tolerances".into(), "a smaller unit of time, such as seconds for hours")
    } else if leak >= briefest_product {
        let problem = format!("a solver may overlook the briefest product, which takes {}", number(briefest_product));
        (problem, "one unit for all rates and one for all setups, and leave out extreme ones")
    } else {
        return None;
    };
    Some(format!(
        "this model's big-M is {}, so {problem}. Schedules stay valid but may be longer than need be; use {advice}",
        number(big_m)
    ))
}
