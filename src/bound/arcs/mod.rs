//! The arc relaxation: on each machine and clique, a unit of flow passes the technologies as far as they
//! are used, and its arcs' setups count in the load. Arcs, cuts and cliques join it round by round.

mod certificate;
mod cliques;
mod layout;
mod network;
mod program;
mod rounds;
mod subtours;

use index_vec::{IndexVec, index_vec};

pub use certificate::Certificate;
use network::Network;
pub use rounds::Arcs;

use super::loads::{self, full_work};
use super::resource::Resource;
use crate::analysis::conflicts::Conflicts;
use crate::analysis::heads::{finish_on, is_whole};
use crate::plant::{MachineId, Objective, OrderId, Plant, TechId};

/// The program's data and its latest solution.
pub struct Relaxation<'a> {
    conflicts: &'a Conflicts<'a>,
    objective: Objective,
    choices: Vec<Vec<TechId>>,
    /// The share of its product that a technology makes at full use.
    most_shares: IndexVec<TechId, f64>,
    networks: Vec<Network<'a>>,
    /// A typical time of a run or a setup.
    unit: f64,
    total_weight: f64,
    uses: IndexVec<TechId, f64>,
    product_prices: Vec<f64>,
    /// By how much the loads exceed their capacities.
    excess: f64,
    balance: f64,
}

/// The product's order, if `tech` makes all of the product in one run or does not run.
fn whole_order(plant: &Plant, tech: TechId) -> Option<OrderId> {
    match plant.product_of(tech).orders[..] {
        [order] if is_whole(plant, order) => Some(order),
        _ => None,
    }
}

impl<'a> Relaxation<'a> {
    fn new(conflicts: &'a Conflicts<'a>, objective: Objective) -> Self {
        let choices = loads::choices(conflicts);
        let zeros = index_vec![0.0; conflicts.plant.techs.len()];
        let mut most_shares = zeros.clone();
        choices.iter().flatten().for_each(|&tech| most_shares[tech] = 1.0);
        Self {
            conflicts,
            objective,
            product_prices: vec![0.0; choices.len()],
            choices,
            most_shares,
            networks: Vec::new(),
            unit: 1.0,
            total_weight: 0.0,
            uses: zeros,
            excess: 0.0,
            balance: 1.0,
        }
    }

    /// The setups have no loads: each network has the weight 1, and only its arcs count.
    fn has_loads(&self) -> bool {
        self.objective == Objective::Makespan
    }

    /// At full use.
    fn work(&self, tech: TechId) -> f64 {
        let plant = self.conflicts.plant;
        if self.has_loads() { self.most_shares[tech] * full_work(plant, tech) } else { 0.0 }
    }

    fn add_machine(&mut self, machine: MachineId) {
        if self.has_loads() {
            self.add_network(Resource::machine(self.conflicts, machine, true), 1.0);
        } else {
            self.add_network(Resource::setups_of(self.conflicts, machine), 1.0);
        }
    }

    /// Runs of a technology with a share may be left out of the sequence, so gaps are closed over those.
    fn add_network(&mut self, resource: Resource<'a>, weight: f64) {
        let has_share = |tech: TechId| whole_order(self.conflicts.plant, tech).is_none();
        let resource = resource.reduced(has_share, |tech| self.most_shares[tech] > 0.0);
        if !resource.techs.is_empty() {
            let has_shares = resource.techs.iter().any(|&tech| has_share(tech));
            self.networks.push(Network::new(resource, has_shares, weight));
        }
    }

    /// Leaves each technology the share that it has time for in a schedule of this makespan.
    fn limit_shares(&mut self, makespan: f64) {
        let (conflicts, plant) = (self.conflicts, self.conflicts.plant);
        for &tech in self.choices.iter().flatten() {
            let start = conflicts.earliest_start[tech];
            let end_of = |order: OrderId| conflicts.latest_end[order].min(makespan - conflicts.tail[order]);
            let end = plant.product_of(tech).orders.iter().map(|&order| end_of(order)).fold(start, f64::max);
            let end = end + 1e-8 * (end - start) + 1e-13 * end;
            let share = match whole_order(plant, tech) {
                Some(order) => f64::from(u8::from(finish_on(plant, order, tech, start, 1.0) <= end)),
                None if end.is_finite() => plant.calendar_of(tech).work_between(start, end) / plant.full_length(tech),
                None => 1.0,
            };
            self.most_shares[tech] = self.most_shares[tech].min(share);
        }
    }

    /// Puts each product on its quickest technology, and charges the others so that they just tie with it.
    fn start(&mut self, typical_time: f64) {
        let mut held: IndexVec<TechId, f64> = index_vec![0.0; self.uses.len()];
        self.networks.iter().flat_map(|network| &network.resource.techs).for_each(|&tech| held[tech] += 1.0);
        let mut regrets = held.clone();
        let mut runs = 0.0;
        for (product, techs) in self.choices.iter().enumerate() {
            let price = |tech: TechId| held[tech] * self.work(tech) / self.most_shares[tech];
            let usable = techs.iter().copied().filter(|&tech| self.most_shares[tech] > 0.0);
            let Some(best) = usable.clone().min_by(|&a, &b| price(a).total_cmp(&price(b))) else { continue };
            usable.for_each(|tech| regrets[tech] = (price(tech) - price(best)) * self.most_shares[tech] / held[tech]);
            (self.product_prices[product], self.uses[best]) = (price(best), 1.0);
            runs += held[best];
        }
        self.total_weight = self.networks.len() as f64;
        self.unit = typical_time * if self.has_loads() { (self.total_weight / runs).min(1.0) } else { 1.0 / runs };
        for network in self.networks.iter_mut().filter(|network| network.has_setups) {
            let halves = network.resource.techs.iter().map(|&tech| -regrets[tech] / 2.0);
            network.charges.exits = halves.collect();
            network.charges.entries.clone_from(&network.charges.exits);
            network.renew_arcs(f64::INFINITY, 0.01 * self.unit);
        }
    }
}
