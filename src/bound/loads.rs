//! The loads of machines and cliques, with each setup charged to the technologies on its two sides.
//!
//! Each load is a true inequality in the shares that technologies make of their steps. The bound is
//! computed from weights for the loads, so it holds however those were found.

use index_vec::{IndexVec, index_vec};

use super::clique::Clique;
use super::demand::Demand;
use super::rounding::Rounded;
use super::weights;
use crate::limit::Limit;
use crate::plant::TechId;
use crate::problem::Problem;
use crate::problem::heads::time_to_reach;

/// If the clique is used, `offset` + the sum of time x share is at most its capacity.
pub struct Load<'a> {
    clique: &'a Clique<'a>,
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
    pub fn new(clique: &'a Clique<'a>, side: Option<Side>, work: impl Fn(TechId) -> f64) -> Self {
        let zeros = vec![0.0; clique.techs.len()];
        let (entries, exits) = match side {
            None => (zeros.clone(), zeros),
            Some(Side::Entries) => {
                let entries = entries_after(clique, &zeros);
                let exits = exits_before(clique, &entries);
                (entries, exits)
            }
            Some(Side::Exits) => {
                let exits = exits_before(clique, &zeros);
                (entries_after(clique, &exits), exits)
            }
        };
        let nodes = clique.nodes.iter().copied();
        let first = nodes.clone().map(|node| clique.starts[node] - entries[node]).fold(f64::INFINITY, f64::min);
        let last = nodes.clone().map(|node| exits[node]).fold(0.0, f64::max);
        let time = |node: usize| (clique.techs[node], work(clique.techs[node]) + entries[node] + exits[node]);
        let charges: Rounded = nodes.clone().map(|node| entries[node] + exits[node]).sum();
        Self {
            clique,
            offset: (Rounded::default() + first + -last).low() - charges.error(),
            times: nodes.map(time).collect(),
        }
    }

    /// What the sum of time x share can be in a schedule of this makespan.
    pub fn room(&self, makespan: f64) -> f64 {
        (self.clique.capacity(makespan) - self.offset).max(0.0)
    }
}

/// What is left of the cheapest gap into each node, after `exits`.
fn entries_after(clique: &Clique<'_>, exits: &[f64]) -> Vec<f64> {
    let mut entries = vec![f64::INFINITY; exits.len()];
    for &from in &clique.nodes {
        let own = entries[from];
        for (entry, gap) in entries.iter_mut().zip(clique.gaps_from(from).iter()) {
            let rest = gap - exits[from];
            *entry = if rest < *entry { rest } else { *entry };
        }
        entries[from] = own;
    }
    entries.into_iter().map(charge).collect()
}

fn exits_before(clique: &Clique<'_>, entries: &[f64]) -> Vec<f64> {
    let exit = |from: usize| {
        let gaps = clique.gaps_from(from);
        let rests = clique.nodes.iter().filter(|&&to| to != from).map(|&to| gaps[to] - entries[to]);
        charge(rests.fold(f64::INFINITY, |least, rest| if rest < least { rest } else { least }))
    };
    (0..entries.len()).map(exit).collect()
}

/// A node with no way in or out is charged nothing, so that no stand-in for `forbidden` enters a bound.
fn charge(least: f64) -> f64 {
    if least.is_finite() { least.max(0.0) } else { 0.0 }
}

/// Each technology's weighted time in all loads.
pub fn prices(tech_count: usize, loads: &[Load<'_>], weights: &[f64]) -> IndexVec<TechId, f64> {
    let mut prices = index_vec![0.0; tech_count];
    for (load, weight) in loads.iter().zip(weights).filter(|(_, weight)| **weight > 0.0) {
        load.times.iter().for_each(|&(tech, time)| prices[tech] += weight * time);
    }
    prices
}

/// With each step on its cheapest technology.
pub fn least_total(choices: &[Vec<TechId>], prices: &IndexVec<TechId, f64>) -> f64 {
    choices
        .iter()
        .map(|techs| techs.iter().map(|&tech| prices[tech]).fold(f64::INFINITY, f64::min))
        .sum::<Rounded>()
        .low()
}

/// No schedule has made `demand` earlier, unless by `known`. The result is no less than that.
pub fn finish(problem: &Problem<'_>, cliques: &[Clique<'_>], demand: &Demand, known: f64, limit: Limit<'_>) -> f64 {
    /// Weights suit one makespan, and stops and late openings make others suit the next.
    const MOST_ROUNDS: usize = 3;
    let (choices, mut loads) = (&demand.choices, Vec::new());
    for clique in cliques.iter().take_while(|_| !limit.is_reached()) {
        let sides = [None, Some(Side::Entries), Some(Side::Exits)];
        let sides = sides.into_iter().filter(|side| side.is_none() || clique.has_gaps());
        let mut own: Vec<Load<'_>> = sides
            .map(|side| Load::new(clique, side, |tech| demand.works[tech] * clique.part_for(problem, tech)))
            .collect();
        own.dedup_by(|a, b| a.offset == b.offset && a.times == b.times);
        loads.extend(own.into_iter().filter(|load| load.offset.is_finite()));
    }
    let mut bound = known;
    for _ in (0..MOST_ROUNDS).take_while(|_| !loads.is_empty()) {
        let rooms: Vec<f64> = loads.iter().map(|load| load.room(bound)).collect();
        let weights = weights::best(problem.techs.len(), choices, &loads, &rooms, limit);
        let total = least_total(choices, &prices(problem.techs.len(), &loads, &weights));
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

/// Every step must be entered on each machine of a technology, unless the machine begins with it.
pub fn setups(problem: &Problem<'_>, limit: Limit<'_>) -> f64 {
    let choices = &Demand::new(problem).choices;
    let machines: Vec<Clique<'_>> = problem.machines.indices().map(|id| Clique::setups_of(problem, id)).collect();
    let ones = vec![1.0; machines.len()];
    let with_offsets = |side: Side| {
        let loads: Vec<Load<'_>> = machines.iter().map(|machine| Load::new(machine, Some(side), |_| 0.0)).collect();
        // A machine that stays idle pays no offset.
        let offsets: Rounded = loads.iter().map(|load| load.offset.min(0.0)).sum();
        least_total(choices, &prices(problem.techs.len(), &loads, &ones)) + offsets.low()
    };
    let (mut entries, mut reaches) = (index_vec![0.0; problem.techs.len()], index_vec![0.0; problem.techs.len()]);
    for (machine, gaps) in machines.iter().zip(problem.machines.iter().map(|machine| &machine.gaps)) {
        for (slot, &tech) in machine.techs.iter().enumerate() {
            entries[tech] += gaps.entries[slot].min(machine.starts[slot]);
            reaches[tech] += gaps.at_first[slot];
        }
    }
    let farthest = choices.chunks(1).map(|step| least_total(step, &reaches)).fold(0.0, f64::max);
    let sides = [Side::Entries, Side::Exits].into_iter().take_while(|_| !limit.is_reached());
    sides.map(with_offsets).fold(least_total(choices, &entries).max(farthest), f64::max)
}
