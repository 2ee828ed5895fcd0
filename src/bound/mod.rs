//! Lower bounds on the objectives of a plant, valid for any number of runs, splits and pass-throughs.

mod arcs;
mod grid;
mod improver;
pub mod infeasibility;
mod lateness;
mod loads;
mod method;
mod one_machine;
mod pool;
mod resource;
mod rounding;
mod shaving;
#[cfg(test)]
mod tests;
mod tighten;
mod time_prices;
mod walks;
mod weights;

use grid::Grid;
pub use improver::Improver;
use pool::Pool;
pub use tighten::{Tightened, tighten};

use crate::analysis::conflicts::Conflicts;
use crate::limit::Limit;
use crate::plant::{Figures, Objective, Plant};
use crate::proof::Precision;

/// What a quick bound spends on the gaps within machines and cliques.
const QUICK_EFFORT: usize = 10_000_000;

/// Bounds on each objective that take a moment. Under the default limit they are always the same.
/// They are infinite if an order cannot be made at all.
pub fn quick(plant: &Plant, conflicts: &Conflicts<'_>, limit: Limit<'_>) -> Figures {
    let with_tail = |order| conflicts.earliest_finish[order] + conflicts.tail[order];
    let alone = plant.orders_to_make().map(with_tail).fold(0.0, f64::max);
    if !alone.is_normal() {
        return Figures { lateness: alone, makespan: alone, setups: alone };
    }
    let pools = if limit.is_reached() { Vec::new() } else { pool::all(conflicts) };
    let mut bounds = Figures::default();
    for objective in plant.ranking() {
        let bound = match objective {
            Objective::Makespan => quick_makespan(conflicts, &pools, alone, limit),
            Objective::Lateness => lateness::bound(conflicts, &pools, limit),
            Objective::Setups => loads::setups(conflicts, limit),
        };
        let grid = (bound > 0.0 && !limit.is_reached()).then(|| Grid::of(plant, objective)).flatten();
        bounds[objective] =
            grid.map_or(bound, |grid| grid.round_up(bound, Precision::new(plant).tie_margin(objective, bound)));
    }
    bounds
}

fn quick_makespan(conflicts: &Conflicts<'_>, pools: &[Pool<'_>], alone: f64, limit: Limit<'_>) -> f64 {
    let pools = pools.iter().take_while(|_| !limit.is_reached());
    let known = pools.fold(alone, |known, pool| one_machine::makespan(conflicts, pool, known));
    if limit.is_reached() || known.is_infinite() {
        return known;
    }
    let all_of_each = index_vec::index_vec![1.0; conflicts.plant.products.len()];
    loads::finish(conflicts, &resource::all(conflicts, QUICK_EFFORT), &all_of_each, known, limit)
}
