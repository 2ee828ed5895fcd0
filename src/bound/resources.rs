//! What resources say of the operations that can work at once.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;

use super::demand::usable_modes;
use crate::plant::{Need, ResourceId, TechId};
use crate::problem::{OperationId, Problem, Tech};

/// Sets of rivals take the square of the operations.
const MOST_OPERATIONS: usize = 600;
const MOST_SETS: usize = 30;

pub fn units_of(needs: &[Need], resource: ResourceId) -> u32 {
    needs.iter().filter(|need| need.resource == resource).map(|need| need.units).sum()
}

/// The resources that may run short.
pub fn scarce(problem: &Problem<'_>) -> BTreeSet<ResourceId> {
    let of_runs = problem.techs.iter().flat_map(|tech| &tech.needs);
    let needs = of_runs.chain(problem.machines.iter().flat_map(|machine| &machine.crew));
    needs.map(|need| need.resource).filter(|&id| problem.resources[id].units > 0).collect()
}

/// The part of all units of `resource` that `needs` take.
pub fn part_of(problem: &Problem<'_>, needs: &[Need], resource: ResourceId) -> f64 {
    f64::from(units_of(needs, resource)) / f64::from(problem.resources[resource].units)
}

/// Sets of operations of which no two can work at once, for a resource, a machine or a chain of links. They are
/// grown greedily from each operation, and those with the most work are kept.
pub fn rivals(problem: &Problem<'_>) -> Vec<Vec<OperationId>> {
    let count = problem.operations.len();
    if count > MOST_OPERATIONS || problem.techs.iter().all(|tech| tech.needs.is_empty()) {
        return Vec::new();
    }
    let mut earlier = vec![FixedBitSet::with_capacity(count); count];
    for &id in problem.by_precedence.iter().filter(|&&id| problem.operations[id].is_needed) {
        for before in problem.operations[id].predecessors.iter().map(|before| before.index()) {
            earlier[id.index()] = &earlier[id.index()] | &earlier[before];
            earlier[id.index()].insert(before);
        }
    }
    let techs_of = |id: OperationId| usable_modes(problem, &problem.operations[id]).map(|mode| mode.tech);
    let are_rivals = |a: OperationId, b: OperationId| {
        let are_linked = earlier[a.index()].contains(b.index()) || earlier[b.index()].contains(a.index());
        a != b && (are_linked || techs_of(a).all(|one| techs_of(b).all(|other| clash(problem, one, other))))
    };
    let length = |id: &OperationId| problem.operations[*id].least_length();
    let mut all: Vec<OperationId> = problem.needed().collect();
    all.sort_by(|a, b| length(b).total_cmp(&length(a)));
    let graph: Vec<FixedBitSet> =
        all.iter().map(|&a| (0..all.len()).filter(|&b| are_rivals(a, all[b])).collect()).collect();
    let grown = |seed: usize| {
        let (mut set, mut open) = (vec![all[seed]], graph[seed].clone());
        while let Some(longest) = open.minimum() {
            set.push(all[longest]);
            open.intersect_with(&graph[longest]);
        }
        set.sort();
        (set.iter().map(length).sum::<f64>(), set)
    };
    let mut sets: Vec<(f64, Vec<OperationId>)> = (0..all.len()).map(grown).filter(|(_, set)| set.len() > 1).collect();
    sets.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    sets.dedup();
    sets.into_iter().take(MOST_SETS).map(|(_, set)| set).collect()
}

fn clash(problem: &Problem<'_>, one: TechId, other: TechId) -> bool {
    let (Tech { machines, needs, .. }, other) = (&problem.techs[one], &problem.techs[other]);
    let is_short = |need: &Need| {
        need.units.saturating_add(units_of(&other.needs, need.resource)) > problem.resources[need.resource].units
    };
    machines.iter().any(|machine| other.machines.contains(machine)) || needs.iter().any(is_short)
}
