//! Rows that only raise the LP bound: technologies that all conflict run one after another.

use index_vec::{IndexVec, index_vec};

use super::Builder;
use crate::milp::Term;
use crate::plant::{MachineId, TechId};
use crate::problem::cliques;

const MOST_EXTRA_CLIQUES: usize = 300;
/// More paths cut the solver's nodes, but slow each node by more. Copies shift the balance.
const PATHS: usize = 4;
const PATHS_WITH_COPIES: usize = 16;

pub struct Clique {
    pub techs: Vec<TechId>,
    /// A machine in whose working time all the clique's runs and setups count, if there is one.
    pub calendar: Option<MachineId>,
    charges: SetupShares,
}

impl Builder<'_> {
    pub(super) fn bound_by_cliques(&mut self) {
        let problem = self.problem;
        let mut timed: Vec<TechId> =
            self.runs.iter().filter(|run| run.times.is_some()).map(|run| run.mode.tech).collect();
        timed.dedup();
        // Runs of a technology without a machine may overlap.
        timed.retain(|&tech| !problem.techs[tech].machines.is_empty());
        let gaps_within = |techs: &[TechId]| -> Vec<Vec<f64>> {
            techs.iter().map(|&from| techs.iter().map(|&to| self.gap(from, to)).collect()).collect()
        };
        let cliques = cliques::maximal(problem, &timed, MOST_EXTRA_CLIQUES).into_iter().map(|techs| Clique {
            charges: SetupShares::entries_first(&gaps_within(&techs)),
            calendar: self.common_calendar(&techs),
            techs,
        });
        let cliques = self.most_binding_first(cliques.collect());
        cliques.iter().for_each(|clique| self.limit_load(clique));
        let has_setups = |clique: &&Clique| {
            clique.techs.iter().any(|&from| clique.techs.iter().any(|&to| problem.gap(from, to) > 0.0))
        };
        let paths = if self.modes.all.iter().any(|mode| mode.copies > 1) { PATHS_WITH_COPIES } else { PATHS };
        for (number, clique) in (1..=paths).zip(cliques.iter().filter(has_setups)) {
            self.limit_by_path(number, clique);
        }
    }

    fn common_calendar(&self, techs: &[TechId]) -> Option<MachineId> {
        let mut calendars =
            techs.iter().flat_map(|&tech| self.problem.techs[tech].machines).map(|&id| self.calendars[id]);
        let first = calendars.next()?;
        first.filter(|_| calendars.all(|other| other == first))
    }

    pub(super) fn earliest_start(&self, tech: TechId) -> f64 {
        self.modes.of_tech[tech].iter().map(|&mode| self.modes.all[mode].earliest_start).fold(f64::INFINITY, f64::min)
    }

    /// Every technology used is entered but the first, and left but the last.
    fn limit_load(&mut self, Clique { techs, calendar, charges }: &Clique) {
        // The clique may stay unused, and then only the plant's own bound holds.
        let least_makespan = self.bounds.makespan.min(self.modes.end);
        let opening = techs.iter().map(|&tech| self.earliest_start(tech)).fold(least_makespan, f64::min);
        let (load, wait) = (self.load(techs), self.time_until(*calendar, opening));
        self.fit_in_makespan("load", *calendar, load.iter().copied(), wait);
        let dearest = |charges: &[f64]| charges.iter().copied().fold(0.0, f64::max);
        let spared = dearest(&charges.entries) + dearest(&charges.exits);
        if spared > 0.0 {
            let charge = |(index, &tech)| (self.tech_used(tech), charges.total(index));
            let setups: Vec<Term> = techs.iter().enumerate().map(charge).collect();
            self.fit_in_makespan("load", *calendar, load.into_iter().chain(setups), wait - spared);
        }
    }

    /// Fictitious play, which approaches the duals of the load rows: in each round every step
    /// takes the technology that is cheapest in the cliques picked so far, and the clique with the
    /// most load from all such choices is picked.
    fn most_binding_first(&self, cliques: Vec<Clique>) -> Vec<Clique> {
        const ROUNDS: usize = 200;
        let problem = self.problem;
        let mut costs: IndexVec<TechId, Vec<(usize, f64)>> = index_vec![Vec::new(); problem.techs.len()];
        let work_on = |tech| problem.modes_on(tech).map(|(_, mode)| mode.whole_work()).sum();
        let works: IndexVec<TechId, f64> = problem.techs.indices().map(work_on).collect();
        let cost = |clique: &Clique, index: usize| works[clique.techs[index]] + clique.charges.entries[index];
        for (number, clique) in cliques.iter().enumerate() {
            (0..clique.techs.len()).for_each(|index| costs[clique.techs[index]].push((number, cost(clique, index))));
        }
        let mut prices: IndexVec<TechId, f64> = works.iter().map(|work| 1e-6 * work).collect();
        let (mut loads, mut picks) = (vec![0.0; cliques.len()], vec![0_usize; cliques.len()]);
        for _ in 0..ROUNDS {
            for step in
                problem.steps.iter().filter(|step| step.operations.iter().any(|&id| problem.operations[id].is_needed))
            {
                let usable = step.techs.iter().filter(|&&tech| !self.modes.of_tech[tech].is_empty());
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

/// For each member of a clique, two times with `exits[a] + entries[b] <= gap(a, b)` for all a and b.
struct SetupShares {
    entries: Vec<f64>,
    exits: Vec<f64>,
}

impl SetupShares {
    /// As much as possible on the entries, and the rest on the exits.
    fn entries_first(gaps: &[Vec<f64>]) -> Self {
        let (entries, exits) = split(gaps.len(), |to, from| gaps[from][to]);
        Self { entries, exits }
    }

    fn total(&self, member: usize) -> f64 {
        self.entries[member] + self.exits[member]
    }
}

fn split(size: usize, gap: impl Fn(usize, usize) -> f64) -> (Vec<f64>, Vec<f64>) {
    let others = |own: usize| (0..size).filter(move |&other| other != own);
    let first: Vec<f64> = (0..size).map(|a| others(a).map(|b| gap(a, b)).reduce(f64::min).unwrap_or(0.0)).collect();
    let second = (0..size).map(|b| others(b).map(|a| gap(a, b) - first[a]).reduce(f64::min).unwrap_or(0.0)).collect();
    (first, second)
}
