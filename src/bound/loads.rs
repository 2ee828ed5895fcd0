//! The loads of machines and cliques, with each setup charged to the technologies on its two sides.
//!
//! Each load is a true inequality in the shares that technologies make of their products. The bound is
//! computed from weights for the loads, so it holds however those were found.

use index_vec::{IndexVec, index_vec};

use super::resource::Resource;
use super::rounding::Rounded;
use super::weights;
use crate::analysis::conflicts::Conflicts;
use crate::analysis::heads::time_to_reach;
use crate::limit::Limit;
use crate::plant::{Plant, ProductId, TechId};

/// If the resource is used, `offset` + the sum of time x share is at most its capacity.
pub struct Load<'a> {
    resource: &'a Resource<'a>,
    pub offset: f64,
    pub times: Vec<(TechId, f64)>,
}

/// The side of a setup that is charged as much as possible. The other takes what is left.
#[derive(Clone, Copy)]
pub enum Side {
    Entries,
    Exits,
}

impl<'a> Load<'a> {
    /// Each technology that is used is entered and left, but for the first and the last.
    pub fn new(resource: &'a Resource<'a>, side: Option<Side>, work: impl Fn(TechId) -> f64) -> Self {
        let zeros = vec![0.0; resource.techs.len()];
        let (entries, exits) = match side {
            None => (zeros.clone(), zeros),
            Some(Side::Entries) => {
                let entries = entries_after(resource, &zeros);
                let exits = exits_before(resource, &entries);
                (entries, exits)
            }
            Some(Side::Exits) => {
                let exits = exits_before(resource, &zeros);
                (entries_after(resource, &exits), exits)
            }
        };
        let nodes = resource.nodes.iter().copied();
        let first = nodes.clone().map(|node| resource.starts[node] - entries[node]).fold(f64::INFINITY, f64::min);
        let last = nodes.clone().map(|node| exits[node]).fold(0.0, f64::max);
        let time = |node: usize| (resource.techs[node], work(resource.techs[node]) + entries[node] + exits[node]);
        let charges: Rounded = nodes.clone().map(|node| entries[node] + exits[node]).sum();
        Self {
            resource,
            offset: (Rounded::default() + first + -last).low() - charges.error(),
            times: nodes.map(time).collect(),
        }
    }

    /// What the sum of time x share can be in a schedule of this makespan.
    pub fn room(&self, makespan: f64) -> f64 {
        (self.resource.capacity(makespan) - self.offset).max(0.0)
    }
}

/// What is left of the cheapest gap into each node, after `exits`.
fn entries_after(resource: &Resource<'_>, exits: &[f64]) -> Vec<f64> {
    let mut entries = vec![f64::INFINITY; exits.len()];
    for &from in &resource.nodes {
        let own = entries[from];
        for (entry, gap) in entries.iter_mut().zip(resource.gaps_from(from)) {
            let rest = gap - exits[from];
            *entry = if rest < *entry { rest } else { *entry };
        }
        entries[from] = own;
    }
    entries.into_iter().map(charge).collect()
}

fn exits_before(resource: &Resource<'_>, entries: &[f64]) -> Vec<f64> {
    let exit = |from: usize| {
        let gaps = resource.gaps_from(from);
        let rests = resource.nodes.iter().filter(|&&to| to != from).map(|&to| gaps[to] - entries[to]);
        charge(rests.fold(f64::INFINITY, |least, rest| if rest < least { rest } else { least }))
    };
    (0..entries.len()).map(exit).collect()
}

/// A node with no way in or out is charged nothing, so that no stand-in for `forbidden` enters a bound.
fn charge(least: f64) -> f64 {
    if least.is_finite() { least.max(0.0) } else { 0.0 }
}

/// The least working time in which `tech` makes all of its product.
pub fn full_work(plant: &Plant, tech: TechId) -> f64 {
    plant.full_length(tech).max(plant.min_work(tech))
}

/// For each product that must be made, the technologies that can make it.
pub fn choices(conflicts: &Conflicts<'_>) -> Vec<Vec<TechId>> {
    let demanded = conflicts.plant.products.iter().filter(|product| product.volume > 0.0);
    demanded.map(|product| product.techs.iter().copied().filter(|&tech| conflicts.can_work(tech)).collect()).collect()
}

/// Each technology's weighted time in all loads.
pub fn prices(tech_count: usize, loads: &[Load<'_>], weights: &[f64]) -> IndexVec<TechId, f64> {
    let mut prices = index_vec![0.0; tech_count];
    for (load, weight) in loads.iter().zip(weights).filter(|(_, weight)| **weight > 0.0) {
        load.times.iter().for_each(|&(tech, time)| prices[tech] += weight * time);
    }
    prices
}

/// With each product on its cheapest technology.
pub fn least_total(choices: &[Vec<TechId>], prices: &IndexVec<TechId, f64>) -> f64 {
    choices
        .iter()
        .map(|techs| techs.iter().map(|&tech| prices[tech]).fold(f64::INFINITY, f64::min))
        .sum::<Rounded>()
        .low()
}

/// No schedule has made these `shares` of the products earlier, unless by `known`. The result is no less than that.
pub fn finish(
    conflicts: &Conflicts<'_>,
    resources: &[Resource<'_>],
    shares: &IndexVec<ProductId, f64>,
    known: f64,
    limit: Limit<'_>,
) -> f64 {
    /// Weights suit one makespan, and stops and late openings make others suit the next.
    const MOST_ROUNDS: usize = 3;
    let plant = conflicts.plant;
    let choices = choices(conflicts);
    let mut loads = Vec::new();
    for resource in resources.iter().take_while(|_| !limit.is_reached()) {
        let sides = [None, Some(Side::Entries), Some(Side::Exits)];
        let sides = sides.into_iter().filter(|side| side.is_none() || resource.has_gaps());
        let mut own: Vec<Load<'_>> =
            sides.map(|side| Load::new(resource, side, |tech| full_work(plant, tech))).collect();
        for (tech, time) in own.iter_mut().flat_map(|load| &mut load.times) {
            *time *= shares[plant.techs[*tech].product];
        }
        own.dedup_by(|a, b| a.offset == b.offset && a.times == b.times);
        loads.extend(own.into_iter().filter(|load| load.offset.is_finite()));
    }
    let mut bound = known;
    for _ in (0..MOST_ROUNDS).take_while(|_| !loads.is_empty()) {
        let rooms: Vec<f64> = loads.iter().map(|load| load.room(bound)).collect();
        let weights = weights::best(plant.techs.len(), &choices, &loads, &rooms, limit);
        let total = least_total(&choices, &prices(plant.techs.len(), &loads, &weights));
        let room = |makespan: f64| loads.iter().zip(&weights).map(|(load, weight)| weight * load.room(makespan)).sum();
        let raised = time_to_reach(total, bound, weights.iter().sum(), room);
        let is_linear = |(load, room): (&Load<'_>, &f64)| load.room(raised) - room >= (raised - bound) * (1.0 - 1e-6);
        let is_settled = loads.iter().zip(&rooms).all(is_linear);
        bound = raised;
        if is_settled || !bound.is_finite() {
            break;
        }
    }
    bound
}

/// Every product must be entered on each machine of a technology, unless the machine begins with it.
pub fn setups(conflicts: &Conflicts<'_>, limit: Limit<'_>) -> f64 {
    let plant = conflicts.plant;
    let choices = choices(conflicts);
    let machines: Vec<Resource<'_>> = plant.machines.indices().map(|id| Resource::setups_of(conflicts, id)).collect();
    let ones = vec![1.0; machines.len()];
    let with_offsets = |side: Side| {
        let loads: Vec<Load<'_>> = machines.iter().map(|machine| Load::new(machine, Some(side), |_| 0.0)).collect();
        // A machine that stays idle pays no offset.
        let offsets: Rounded = loads.iter().map(|load| load.offset.min(0.0)).sum();
        least_total(&choices, &prices(plant.techs.len(), &loads, &ones)) + offsets.low()
    };
    let (mut entries, mut reaches) = (index_vec![0.0; plant.techs.len()], index_vec![0.0; plant.techs.len()]);
    for (machine, gaps) in machines.iter().zip(&conflicts.gaps) {
        for (slot, &tech) in machine.techs.iter().enumerate() {
            entries[tech] += gaps.entries[slot].min(machine.starts[slot]);
            reaches[tech] += gaps.at_first[slot];
        }
    }
    let farthest = choices.chunks(1).map(|product| least_total(product, &reaches)).fold(0.0, f64::max);
    let sides = [Side::Entries, Side::Exits].into_iter().take_while(|_| !limit.is_reached());
    sides.map(with_offsets).fold(least_total(&choices, &entries).max(farthest), f64::max)
}
