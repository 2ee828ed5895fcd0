//! The arc relaxation: on each machine and clique, a unit of flow passes the technologies as far as they
//! are used, and its arcs' setups count in the load. Arcs, cuts and cliques join it round by round.

mod certificate;
mod cliques;
mod encoding;
mod network;
mod pdhg;
mod rounds;
mod subtours;

use index_vec::{IndexVec, index_vec};

use certificate::Certificate;
use network::FlowNetwork;
pub use rounds::Arcs;

use super::clique::Clique;
use super::demand::Demand;
use crate::plant::{MachineId, Objective, TechId};
use crate::problem::{OperationId, Problem};

/// The program's data and its latest solution.
pub struct ArcRelaxation<'a> {
    problem: &'a Problem<'a>,
    objective: Objective,
    demand: Demand,
    /// The share of its step that a technology makes at full use.
    most_shares: IndexVec<TechId, f64>,
    networks: Vec<FlowNetwork<'a>>,
    /// A typical time of a run or a setup.
    unit: f64,
    total_weight: f64,
    uses: IndexVec<TechId, f64>,
    step_prices: Vec<f64>,
    /// By how much the loads exceed their capacities.
    excess: f64,
    balance: f64,
}

/// The step's operation, if `tech` makes all of the step in one run or does not run.
fn whole_operation(problem: &Problem<'_>, tech: TechId) -> Option<OperationId> {
    match problem.steps[problem.techs[tech].step].operations[..] {
        [operation] if problem.operations[operation].is_whole() => Some(operation),
        _ => None,
    }
}

impl<'a> ArcRelaxation<'a> {
    fn new(problem: &'a Problem<'a>, objective: Objective) -> Self {
        let demand = Demand::new(problem);
        let zeros = index_vec![0.0; problem.techs.len()];
        let mut most_shares = zeros.clone();
        demand.choices.iter().flatten().for_each(|&tech| most_shares[tech] = 1.0);
        Self {
            problem,
            objective,
            step_prices: vec![0.0; demand.choices.len()],
            demand,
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
        if self.has_loads() { self.most_shares[tech] * self.demand.works[tech] } else { 0.0 }
    }

    fn add_machine(&mut self, machine: MachineId) {
        if self.has_loads() {
            self.add_network(Clique::machine(self.problem, machine, true), 1.0);
        } else {
            self.add_network(Clique::setups_of(self.problem, machine), 1.0);
        }
    }

    /// Runs of a technology with a share may be left out of the sequence, so gaps are closed over those.
    fn add_network(&mut self, clique: Clique<'a>, weight: f64) {
        let has_share = |tech: TechId| whole_operation(self.problem, tech).is_none();
        let clique = clique.reduced(has_share, |tech| self.most_shares[tech] > 0.0);
        if !clique.techs.is_empty() {
            let has_shares = clique.techs.iter().any(|&tech| has_share(tech));
            self.networks.push(FlowNetwork::new(clique, has_shares, weight));
        }
    }

    /// Leaves each technology the share that it has time for in a schedule of this makespan.
    fn limit_shares(&mut self, makespan: f64) {
        let problem = self.problem;
        for &tech in self.demand.choices.iter().flatten() {
            let start = problem.techs[tech].earliest_start;
            let end_of = |operation: OperationId| {
                problem.operations[operation].latest_end.min(makespan - problem.operations[operation].tail)
            };
            let end = problem.modes_on(tech).map(|(operation, _)| end_of(operation)).fold(start, f64::max);
            let end = problem.precision.surely_missed_after(end);
            let share = match whole_operation(problem, tech) {
                Some(operation) => f64::from(u8::from(
                    problem.finish_on(&problem.operations[operation], problem.mode(operation, tech), start, 1.0) <= end,
                )),
                // Without a machine, its runs may overlap.
                None if end.is_finite() && !problem.techs[tech].machines.is_empty() => {
                    problem.techs[tech].calendar.work_between(start, end) / self.demand.works[tech]
                }
                None => 1.0,
            };
            self.most_shares[tech] = self.most_shares[tech].min(share);
        }
    }

    /// Puts each step on its quickest technology, and duals the others so that they just tie with it.
    fn start(&mut self, typical_time: f64) {
        let mut held: IndexVec<TechId, f64> = index_vec![0.0; self.uses.len()];
        self.networks.iter().flat_map(|network| &network.clique.techs).for_each(|&tech| held[tech] += 1.0);
        let mut regrets = held.clone();
        let mut runs = 0.0;
        for (step, techs) in self.demand.choices.iter().enumerate() {
            let price = |tech: TechId| held[tech] * self.work(tech) / self.most_shares[tech];
            let usable = techs.iter().copied().filter(|&tech| self.most_shares[tech] > 0.0);
            let Some(best) = usable.clone().min_by(|&a, &b| price(a).total_cmp(&price(b))) else { continue };
            usable.for_each(|tech| regrets[tech] = (price(tech) - price(best)) * self.most_shares[tech] / held[tech]);
            (self.step_prices[step], self.uses[best]) = (price(best), 1.0);
            runs += held[best];
        }
        self.total_weight = self.networks.len() as f64;
        self.unit = typical_time
            * if self.has_loads() { (self.total_weight / runs).min(1.0) } else { 1.0 / f64::max(runs, 1.0) };
        for network in self.networks.iter_mut().filter(|network| network.has_setups) {
            let halves = network.clique.techs.iter().map(|&tech| -regrets[tech] / 2.0);
            network.duals.exits = halves.collect();
            network.duals.entries.clone_from(&network.duals.exits);
            network.renew_arcs(f64::INFINITY, 0.01 * self.unit);
        }
    }
}
