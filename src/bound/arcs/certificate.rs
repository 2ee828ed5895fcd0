//! What the relaxation's multipliers prove, whatever they are.

use index_vec::{IndexVec, index_vec};

use super::ArcRelaxation;
use super::network::FlowNetwork;
use crate::bound::rounding::Rounded;
use crate::plant::TechId;
use crate::problem::heads::time_to_reach;

/// In every schedule, the prices of the uses add up to no more than the networks' rooms.
pub struct Certificate {
    /// For a technology's full use.
    prices: IndexVec<TechId, f64>,
    most_shares: IndexVec<TechId, f64>,
    /// With each step on its cheapest technologies.
    pub least_total: f64,
    /// For each network, its weight and the charge on its start.
    terms: Vec<(f64, f64)>,
}

pub struct Offer {
    pub tech: TechId,
    /// For the whole of the step.
    pub price: f64,
}

impl Certificate {
    pub fn new(relaxation: &ArcRelaxation<'_>) -> Self {
        let mut prices = index_vec![0.0; relaxation.uses.len()];
        let mut rounding = 0.0;
        let mut add_network = |network: &FlowNetwork<'_>| {
            if !network.is_active || network.weight <= 0.0 {
                return (0.0, 0.0);
            }
            network.clique.techs.iter().for_each(|&tech| prices[tech] += network.weight * relaxation.work(tech));
            if network.has_setups {
                rounding += network.add_charges(&network.feasible_duals(relaxation.unit), &mut prices);
            }
            (network.weight, network.duals.start)
        };
        let terms = relaxation.networks.iter().map(&mut add_network).collect();
        let mut certificate = Self { prices, most_shares: relaxation.most_shares.clone(), least_total: 0.0, terms };
        let total: Rounded = relaxation.demand.choices.iter().map(|techs| certificate.least_price(techs)).sum();
        certificate.least_total = total.low() - rounding;
        certificate
    }

    /// Those of a step's `techs` that can be used, the cheapest first.
    pub fn offers(&self, techs: impl Iterator<Item = TechId>) -> Vec<Offer> {
        let usable = techs.filter(|&tech| self.most_shares[tech] > 0.0);
        let mut offers: Vec<Offer> =
            usable.map(|tech| Offer { tech, price: self.prices[tech] / self.most_shares[tech] }).collect();
        offers.sort_by(|a, b| a.price.total_cmp(&b.price));
        offers
    }

    fn least_price(&self, techs: &[TechId]) -> f64 {
        let (mut rest, mut total) = (1.0, 0.0);
        for Offer { tech, price } in self.offers(techs.iter().copied()) {
            let share = self.most_shares[tech].min(rest);
            (rest, total) = (rest - share, total + price * share);
        }
        total
    }

    /// The networks' rooms together, in a schedule of this makespan. Without one, their capacities do not count.
    pub fn room(&self, networks: &[FlowNetwork<'_>], makespan: Option<f64>) -> f64 {
        let room = |(network, &(weight, start)): (&FlowNetwork<'_>, &(f64, f64))| {
            let capacity = weight * makespan.map_or(0.0, |makespan| network.clique.capacity(makespan));
            (capacity - start).max(if network.has_shares { capacity } else { 0.0 })
        };
        networks.iter().zip(&self.terms).map(room).sum()
    }

    /// No makespan is below this, unless it is `from`.
    pub fn makespan(&self, networks: &[FlowNetwork<'_>], from: f64) -> f64 {
        let total_weight: f64 = self.terms.iter().map(|(weight, _)| weight).sum();
        if !total_weight.is_normal() {
            return from;
        }
        time_to_reach(self.least_total, from, total_weight, |makespan| self.room(networks, Some(makespan)))
    }
}
