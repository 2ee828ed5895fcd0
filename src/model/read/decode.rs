//! From column values to runs in the solver's order.

use std::collections::BTreeSet;

use crate::analysis::triangle::{self, Triangle};
use crate::model::formulation::layout::{Extent, OrderColumn, RunColumns};
use crate::model::map::Record;
use crate::plant::{Plant, TechId};
use crate::schedule::repair::RoughRun;
use crate::wording::number;

/// Ten times the loosest default of any solver.
const INTEGER_TOLERANCE: f64 = 1e-4;

/// The binaries that are neither 0 nor 1, in words.
pub fn fractional(record: &Record, values: &[f64]) -> Vec<String> {
    let is_whole = |value: f64| value.abs().min((value - 1.0).abs()) <= INTEGER_TOLERANCE;
    let broken = record.binaries.iter().filter(|&&column| !is_whole(values[column]));
    broken
        .map(|&column| format!("column {} is {}, and must be 0 or 1", record.columns[column], number(values[column])))
        .collect()
}

pub fn runs(plant: &Plant, record: &Record, values: &[f64]) -> Vec<RoughRun> {
    let layout = &record.layout;
    let mut used: Vec<(usize, RoughRun)> = layout
        .runs
        .iter()
        .enumerate()
        .filter_map(|(index, columns)| Some((index, rough_run(plant, columns, values)?)))
        .collect();
    used.sort_by(|(a, first), (b, second)| {
        let middle = |run: &RoughRun| run.start.unwrap_or(0.0) + run.step.work / 2.0;
        layout.runs[*a].event.cmp(&layout.runs[*b].event).then(middle(first).total_cmp(&middle(second)))
    });
    let mut rank = vec![None; layout.runs.len()];
    used.iter().enumerate().for_each(|(position, (index, _))| rank[*index] = Some(position));
    let is_set = |&&OrderColumn(column, ..): &&OrderColumn| values[column] > 0.5;
    let forward = layout.orders.iter().chain(&layout.either_way).filter(is_set).map(|order| (order.1, order.2));
    let backward = layout.either_way.iter().filter(|order| !is_set(order)).map(|order| (order.2, order.1));
    let edges = forward.chain(backward).filter_map(|(earlier, later)| rank[earlier].zip(rank[later]));
    respecting(used.len(), edges).into_iter().map(|position| used[position].1).collect()
}

fn rough_run(plant: &Plant, columns: &RunColumns, values: &[f64]) -> Option<RoughRun> {
    /// Below this share of its product, a run is a solver's way of writing zero.
    const NEGLIGIBLE_SHARE: f64 = 1e-8;
    let tech = TechId::new(columns.technology);
    let start = columns.start.map(|column| values[column]);
    if values[columns.used] < 0.5 {
        return None;
    }
    let length = match columns.extent {
        Extent::End(column) => values[column] - start.unwrap_or(0.0),
        Extent::Length(column) => {
            // Order columns may form a cycle among empty runs that no changeover gains from. A run
            // without a start must stay, as its neighbours are ordered through it.
            let is_empty = start.is_some() && values[column].abs() <= NEGLIGIBLE_SHARE * plant.full_length(tech);
            if is_empty
                && plant.techs[tech]
                    .machines
                    .iter()
                    .all(|&machine| triangle::test(plant, Default::default())[machine] == Triangle::Holds)
            {
                return None;
            }
            values[column]
        }
    };
    Some(RoughRun { step: plant.legacy_lot(tech, length), start })
}

/// `0..count`, changed as little as the edges need. Rounded times cannot order short runs; the
/// order columns can. A cycle is broken at its lowest member, and left for the verifier to judge.
fn respecting(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    let mut blockers = vec![0_usize; count];
    for (earlier, later) in edges {
        successors[earlier].push(later);
        blockers[later] += 1;
    }
    let mut waiting: BTreeSet<(bool, usize)> = (0..count).map(|node| (blockers[node] > 0, node)).collect();
    let mut order = Vec::with_capacity(count);
    while let Some((_, node)) = waiting.pop_first() {
        order.push(node);
        for &later in &successors[node] {
            blockers[later] -= 1;
            if blockers[later] == 0 && waiting.remove(&(true, later)) {
                waiting.insert((false, later));
            }
        }
    }
    order
}
