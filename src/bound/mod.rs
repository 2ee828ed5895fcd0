//! Lower bounds on the objectives of a plant, valid for any number of runs, splits and pass-throughs.

mod arcs;
mod clique;
mod demand;
mod due_sets;
mod grid;
mod improver;
mod lateness;
mod loads;
mod method;
mod one_machine;
pub mod overload;
mod pool;
mod receipts;
mod resources;
mod rounding;
mod routes;
mod shaving;
#[cfg(test)]
mod tests;
mod time_prices;
mod weights;

use demand::Demand;
use grid::Grid;
pub use improver::Improver;
use improver::Methods;
use method::Bracket;
use pool::Pool;

use crate::limit::Limit;
use crate::plant::{Figures, Objective};
use crate::problem::{OperationId, Problem};
use crate::schedule::Schedule;

/// What a quick bound spends on the gaps within machines and cliques.
const QUICK_EFFORT: usize = 10_000_000;

/// Bounds on each objective that take a moment. Under the default limit they are always the same.
/// They are infinite if an operation cannot be made at all.
pub fn quick(problem: &Problem<'_>, limit: Limit<'_>) -> Figures {
    let with_tail =
        |operation: OperationId| problem.operations[operation].earliest_finish + problem.operations[operation].tail;
    let alone = problem.needed().map(with_tail).fold(0.0, f64::max);
    if !alone.is_normal() {
        return Figures { lateness: alone, makespan: alone, setups: alone };
    }
    let pools = if limit.is_reached() { Vec::new() } else { pool::all(problem) };
    let shortages = receipts::shortages(problem);
    let mut bounds = Figures::default();
    for objective in problem.precision.ranking().iter().copied() {
        let bound = match objective {
            Objective::Makespan => {
                quick_makespan(problem, &pools, receipts::makespan(problem, &shortages, &pools, alone), limit)
            }
            Objective::Lateness => lateness::bound(problem, &pools, limit)
                .max(lateness::alone(problem) + receipts::lateness(problem, &shortages)),
            Objective::Setups => loads::setups(problem, limit),
        };
        let grid = (bound > 0.0 && !limit.is_reached()).then(|| Grid::of(problem, objective)).flatten();
        bounds[objective] = grid::round_up(problem, objective, grid, bound);
    }
    bounds
}

/// Improves the first objective's bound until that stalls or `work` is done. The result is always the same.
pub fn tighten(problem: &Problem<'_>, known: &Schedule, mut bounds: Figures, work: usize) -> Figures {
    let objective = problem.objective();
    let bracket = Bracket { bound: bounds[objective], known: known.figures()[objective] };
    bounds[objective] = Methods::new(problem, objective, bracket, known.makespan(), work).run(bracket, work);
    bounds
}

fn quick_makespan(problem: &Problem<'_>, pools: &[Pool<'_>], known: f64, limit: Limit<'_>) -> f64 {
    let pools = pools.iter().take_while(|_| !limit.is_reached());
    let known = pools.fold(known, |known, pool| one_machine::makespan(problem, pool, known));
    if limit.is_reached() || known.is_infinite() {
        return known;
    }
    loads::finish(problem, &clique::all(problem, QUICK_EFFORT), &Demand::new(problem), known, limit)
}
