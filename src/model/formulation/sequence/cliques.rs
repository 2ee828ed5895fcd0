//! Rows that only raise the LP bound: technologies that all conflict run one after another.

use index_vec::{IndexVec, index_vec};

use super::Builder;
use crate::analysis::conflicts::Charges;
use crate::plant::TechId;

const MOST_EXTRA_CLIQUES: usize = 300;
/// More paths cut the solver's nodes, but slow each node by more. Copies shift the balance.
const PATHS: usize = 4;
const PATHS_WITH_COPIES: usize = 16;

struct Clique {
    techs: Vec<TechId>,
    charges: Charges,
}

impl Builder<'_> {
    pub(super) fn bound_by_cliques(&mut self) {
        let conflicts = &self.analysis.conflicts;
        let mut timed: Vec<TechId> = self.runs.iter().filter(|run| run.start.is_some()).map(|run| run.tech).collect();
        timed.dedup();
        let cliques = conflicts.cliques(self.plant, &timed, MOST_EXTRA_CLIQUES).into_iter();
        let cliques = cliques.map(|techs| Clique {
            charges: Charges::entries_first(&conflicts.gaps_within(&techs, 2.0 * self.upper_bound)),
            techs,
        });
        let cliques = self.most_binding_first(cliques.collect());
        let bound = crate::bound::quick(self.plant, conflicts, Default::default()).makespan;
        cliques.iter().for_each(|clique| self.limit_load(clique, bound));
        let has_setups =
            |techs: &[TechId]| techs.iter().any(|&from| techs.iter().any(|&to| conflicts.gap(from, to) > 0.0));
        let paths = if self.copies.iter().any(|copies| copies.len() > 1) { PATHS_WITH_COPIES } else { PATHS };
        for (number, clique) in (1..=paths).zip(cliques.iter().filter(|clique| has_setups(&clique.techs))) {
            self.limit_by_path(number, &clique.techs);
        }
    }

    /// Every technology used is entered but the first, and left but the last.
    fn limit_load(&mut self, Clique { techs, charges }: &Clique, bound: f64) {
        let starts = techs.iter().map(|&tech| self.analysis.conflicts.earliest_start[tech]);
        // The clique may stay unused, and then only the plant's own bound holds.
        let opening = starts.fold(bound.min(self.upper_bound), f64::min);
        let load = self.load(techs);
        self.milp.at_most("load", load.iter().copied(), -opening);
        let dearest = |charges: &[f64]| charges.iter().copied().fold(0.0, f64::max);
        let spared = dearest(&charges.entries) + dearest(&charges.exits);
        if spared > 0.0 {
            let setups = techs
                .iter()
                .enumerate()
                .map(|(index, &tech)| (self.runs[self.copies[tech].start].used, charges.total(index)));
            self.milp.at_most("load", load.into_iter().chain(setups), spared - opening);
        }
    }

    /// Fictitious play, which approaches the duals of the load rows: in each round every product
    /// takes the technology that is cheapest in the cliques picked so far, and the clique with the
    /// most load from all such choices is picked.
    fn most_binding_first(&self, cliques: Vec<Clique>) -> Vec<Clique> {
        const ROUNDS: usize = 200;
        let plant = self.plant;
        let mut costs: IndexVec<TechId, Vec<(usize, f64)>> = index_vec![Vec::new(); plant.techs.len()];
        let cost =
            |clique: &Clique, index: usize| plant.run_length(clique.techs[index], 1.0) + clique.charges.entries[index];
        for (number, clique) in cliques.iter().enumerate() {
            (0..clique.techs.len()).for_each(|index| costs[clique.techs[index]].push((number, cost(clique, index))));
        }
        let mut prices: IndexVec<TechId, f64> =
            plant.techs.indices().map(|tech| 1e-6 * plant.full_length(tech)).collect();
        let (mut loads, mut picks) = (vec![0.0; cliques.len()], vec![0_usize; cliques.len()]);
        for _ in 0..ROUNDS {
            for (_, product) in plant.demanded() {
                let usable = product.techs.iter().filter(|&&tech| !self.copies[tech].is_empty());
                let cheapest = usable.min_by(|&&a, &&b| prices[a].total_cmp(&prices[b]));
                cheapest.into_iter().flat_map(|&tech| &costs[tech]).for_each(|&(number, cost)| loads[number] += cost);
            }
            let Some(top) = (0..cliques.len()).max_by(|&a, &b| f64::total_cmp(&loads[a], &loads[b])) else { break };
            picks[top] += 1;
            (0..cliques[top].techs.len())
                .for_each(|index| prices[cliques[top].techs[index]] += cost(&cliques[top], index));
        }
        let mut ranked: Vec<(usize, Clique)> = cliques.into_iter().enumerate().collect();
        ranked.sort_by(|&(a, _), &(b, _)| picks[b].cmp(&picks[a]).then(loads[b].total_cmp(&loads[a])));
        ranked.into_iter().map(|(_, clique)| clique).collect()
    }
}
