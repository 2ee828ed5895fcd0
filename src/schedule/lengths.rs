//! The lengths of runs in a given order.

use std::time::Duration;

use index_vec::{IndexVec, index_vec};
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::{Lot, makespan, timing};
use crate::plant::{MachineId, Plant, ProductId};

/// A smaller share of a product is a solver's way of writing zero.
const NEGLIGIBLE_SHARE: f64 = 1e-10;

fn by_product(plant: &Plant, steps: &[Lot]) -> IndexVec<ProductId, Vec<usize>> {
    let mut positions: IndexVec<ProductId, Vec<usize>> = index_vec![Vec::new(); plant.products.len()];
    steps.iter().enumerate().for_each(|(position, step)| positions[plant.techs[step.tech].product].push(position));
    positions
}

/// Scales each product's runs, above their minimums, to make exactly its volume.
pub fn fit_volumes(plant: &Plant, steps: &mut [Lot]) {
    for (product, positions) in plant.products.iter().zip(by_product(plant, steps)) {
        let rate = |position: usize| plant.techs[steps[position].tech].rate;
        let minimum = |position: usize| plant.rules.min_volume[steps[position].tech];
        let mut extras: Vec<f64> =
            (positions.iter().map(|&position| steps[position].work * rate(position) - minimum(position)))
                .map(|extra| if extra > NEGLIGIBLE_SHARE * product.volume { extra } else { 0.0 })
                .collect();
        if extras.iter().all(|&extra| extra == 0.0) {
            let fastest = (0..positions.len()).max_by(|&a, &b| rate(positions[a]).total_cmp(&rate(positions[b])));
            fastest.into_iter().for_each(|index| extras[index] = 1.0);
        }
        let missing = (product.volume - positions.iter().map(|&position| minimum(position)).sum::<f64>()).max(0.0);
        let total: f64 = extras.iter().sum();
        for (&position, extra) in positions.iter().zip(extras) {
            let tech = steps[position].tech;
            steps[position].work = (plant.rules.min_volume[tech] + missing * (extra / total)) / plant.techs[tech].rate;
        }
    }
}

/// The lengths with the least makespan for this order, by LP, each within `reach` of its own.
/// `None` if there is nothing to choose, if no lengths meet the deadlines, or if the LP fails.
pub fn optimise(plant: &Plant, steps: &[Lot], reach: f64, time_limit: Option<Duration>) -> Option<Vec<Lot>> {
    let positions = by_product(plant, steps);
    // The LP's tolerances are absolute, so it counts time in makespans.
    let unit = makespan(&timing::earliest(plant, steps));
    if positions.iter().all(|positions| positions.len() < 2) || !unit.is_normal() {
        return None;
    }
    let mut lp = Problem::new(OptimizationDirection::Minimize);
    let finish = lp.add_var(1.0, (0.0, f64::INFINITY));
    let mut columns: Vec<(Variable, Variable)> = Vec::new();
    let mut last: IndexVec<MachineId, Option<usize>> = index_vec![None; plant.machines.len()];
    for (position, &Lot { tech, work: length, .. }) in steps.iter().enumerate() {
        let window = plant.window(tech);
        let mut ready = window.release;
        let mut waits: Vec<(usize, f64)> = Vec::new();
        for &machine in &plant.techs[tech].machines {
            match last[machine].replace(position) {
                Some(before) => {
                    waits.push((before, plant.machines[machine].changeover(steps[before].tech, tech).time()))
                }
                None => ready = ready.max(plant.ready_at_first(machine, tech)),
            }
        }
        let shortest = (length - reach).max(plant.min_length(tech));
        let start = lp.add_var(0.0, (ready / unit, f64::INFINITY));
        let span = lp.add_var(0.0, (shortest / unit, (length + reach).max(shortest) / unit));
        waits.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        waits.dedup_by_key(|wait| wait.0);
        for (before, setup) in waits {
            let (before_start, before_span) = columns[before];
            lp.add_constraint(
                [(start, 1.0), (before_start, -1.0), (before_span, -1.0)],
                ComparisonOp::Ge,
                setup / unit,
            );
        }
        if window.deadline.is_finite() {
            lp.add_constraint([(start, 1.0), (span, 1.0)], ComparisonOp::Le, window.deadline / unit);
        }
        columns.push((start, span));
    }
    let mut lasts: Vec<usize> = last.into_iter().flatten().collect();
    lasts.sort_unstable();
    lasts.dedup();
    for (start, span) in lasts.into_iter().map(|position| columns[position]) {
        lp.add_constraint([(finish, 1.0), (start, -1.0), (span, -1.0)], ComparisonOp::Ge, 0.0);
    }
    for (product, positions) in plant.products.iter().zip(&positions).filter(|(product, _)| product.volume > 0.0) {
        let rate = |position: usize| plant.techs[steps[position].tech].rate;
        let fastest = positions.iter().map(|&position| rate(position)).reduce(f64::max)?;
        let terms = positions.iter().map(|&position| (columns[position].1, rate(position) / fastest));
        lp.add_constraint(terms, ComparisonOp::Ge, product.volume / fastest / unit);
    }
    time_limit.into_iter().for_each(|limit| lp.set_time_limit(limit));
    let solution = lp.solve().ok()?.into_solution().ok()?;
    let optimal = |(step, &(_, span)): (&Lot, _)| Lot { work: solution.var_value(span) * unit, ..*step };
    let mut steps: Vec<Lot> = steps.iter().zip(&columns).map(optimal).collect();
    fit_volumes(plant, &mut steps);
    Some(steps)
}
