//! The LP over the loads of machines and cliques.
//!
//! Each load is a true inequality in the shares that technologies make of their products. The LP only
//! chooses how to weigh them, and the bound is then computed from the weights, so it holds however
//! the LP rounds.

use index_vec::{IndexVec, index_vec};
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::usable_techs;
use crate::analysis::conflicts::{Charges, Conflicts};
use crate::plant::{Plant, ProductId, TechId};

const MOST_EXTRA_CLIQUES: usize = 200;
/// Keeps the LP well under a second.
const MOST_LP_ENTRIES: usize = 40_000;

/// In known bounds. A wider range of numbers costs digits, and can make the LP fail.
const LARGEST: f64 = 1e4;

/// Cmax >= constant + sum of time x share.
struct Load {
    constant: f64,
    times: Vec<(TechId, f64)>,
}

struct Bounder<'a> {
    plant: &'a Plant,
    conflicts: &'a Conflicts,
    /// Each product's technologies.
    choices: Vec<Vec<TechId>>,
    known_bound: f64,
}

pub fn bound(plant: &Plant, conflicts: &Conflicts, products: &[ProductId], known_bound: f64) -> f64 {
    let choices: Vec<Vec<TechId>> =
        products.iter().map(|&product| usable_techs(plant, conflicts, product).collect()).collect();
    // Cliques grow by the technologies that a good schedule is most likely to use.
    let mut techs: Vec<TechId> = choices.concat();
    let appeal = |tech: TechId| (plant.product_of(tech).techs.len(), plant.techs[tech].machines.len());
    techs.sort_by_key(|&tech| appeal(tech));
    let bounder = Bounder { plant, conflicts, choices, known_bound };
    let loads: Vec<Load> =
        conflicts.cliques(plant, &techs, MOST_EXTRA_CLIQUES).iter().flat_map(|clique| bounder.loads(clique)).collect();
    let mut ranked: Vec<(f64, &Load)> = loads.iter().map(|load| (bounder.weighed(&[(load, 1.0)]), load)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let best_single = ranked.first().map_or(0.0, |best| best.0).max(known_bound);
    let mut entries = 0;
    let fits = |load: &&Load| {
        entries += load.times.len();
        entries <= MOST_LP_ENTRIES
    };
    let chosen: Vec<&Load> = ranked.iter().map(|&(_, load)| load).take_while(fits).collect();
    bounder.best_weights(&chosen, best_single).map_or(best_single, |weights| bounder.weighed(&weights).max(best_single))
}

impl Bounder<'_> {
    /// The clique's load without setups, and with setups charged mostly to entries or to exits.
    fn loads(&self, clique: &[TechId]) -> Vec<Load> {
        // A forbidden order counts as a very long gap.
        let gaps = self.conflicts.gaps_within(clique, LARGEST * self.known_bound);
        let charges = [Charges::none(clique.len()), Charges::entries_first(&gaps), Charges::exits_first(&gaps)];
        let mut loads: Vec<Load> = charges.iter().map(|charges| self.load(clique, charges)).collect();
        loads.dedup_by(|a, b| a.constant == b.constant && a.times == b.times);
        loads
    }

    /// Take the first run of each technology used. Each is entered but the first and left but the
    /// last, and exit + entry is no more than any gap.
    fn load(&self, clique: &[TechId], Charges { entries, exits }: &Charges) -> Load {
        let first = clique.iter().zip(entries).map(|(&tech, entry)| self.conflicts.earliest_start[tech] - entry);
        let mut constant = first.fold(f64::INFINITY, f64::min) - exits.iter().copied().fold(0.0, f64::max);
        let is_surely_used =
            self.choices.iter().any(|techs| techs.iter().all(|tech| clique.binary_search(tech).is_ok()));
        if !is_surely_used {
            constant = constant.min(self.known_bound);
        }
        let time =
            |(index, &tech): (usize, &TechId)| (tech, self.plant.run_length(tech, 1.0) + entries[index] + exits[index]);
        Load { constant, times: clique.iter().enumerate().map(time).collect() }
    }

    /// The weighted mean of the loads, with each product on its cheapest technology.
    fn weighed(&self, weights: &[(&Load, f64)]) -> f64 {
        let mut prices: IndexVec<TechId, f64> = index_vec![0.0; self.plant.techs.len()];
        for (load, weight) in weights {
            load.times.iter().for_each(|&(tech, time)| prices[tech] += weight * time);
        }
        let cheapest = |techs: &Vec<TechId>| techs.iter().map(|&tech| prices[tech]).fold(f64::INFINITY, f64::min);
        let total = self.choices.iter().map(cheapest).sum::<f64>()
            + weights.iter().map(|(load, weight)| weight * load.constant).sum::<f64>();
        total / weights.iter().map(|(_, weight)| weight).sum::<f64>()
    }

    fn best_weights<'l>(&self, loads: &[&'l Load], unit: f64) -> Option<Vec<(&'l Load, f64)>> {
        if loads.len() < 2 {
            return None;
        }
        let mut lp = Problem::new(OptimizationDirection::Maximize);
        let weights: Vec<_> =
            loads.iter().map(|load| lp.add_var((load.constant / unit).max(-LARGEST), (0.0, 1.0))).collect();
        lp.add_constraint(weights.iter().map(|&weight| (weight, 1.0)), ComparisonOp::Eq, 1.0);
        let mut prices: IndexVec<TechId, Vec<_>> = index_vec![Vec::new(); self.plant.techs.len()];
        for (load, &weight) in loads.iter().zip(&weights) {
            load.times.iter().for_each(|&(tech, time)| prices[tech].push((weight, (time / unit).min(LARGEST))));
        }
        for techs in &self.choices {
            let cheapest = lp.add_var(1.0, (0.0, LARGEST));
            for &tech in techs {
                lp.add_constraint(prices[tech].iter().copied().chain([(cheapest, -1.0)]), ComparisonOp::Ge, 0.0);
            }
        }
        let solution = lp.solve().ok()?.into_solution().ok()?;
        Some(loads.iter().zip(weights).map(|(&load, weight)| (load, solution.var_value(weight).max(0.0))).collect())
    }
}
