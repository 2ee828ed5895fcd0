//! The rounds of the arc relaxation: solve it roughly, see what that proves, and enlarge it.

use index_vec::IndexVec;

use super::encoding::Encoding;
use super::{ArcRelaxation, Certificate, cliques, subtours};
use crate::bound::clique::Clique;
use crate::bound::method::{Advance, Bracket, Method, STEP_WORK, Stall, Technique};
use crate::plant::{MachineId, Objective, TechId};
use crate::problem::cliques::ConflictGraph;
use crate::problem::{Operation, OperationId, Problem};

const ITERATIONS_IN_A_ROUND: usize = 100;
/// Pairs of nodes in all networks. Each takes 8 bytes, and is looked at in every round.
const MOST_PAIRS: usize = 12_000_000;
/// On one machine, whose network is made in one step.
const MOST_NODES: usize = 1_500;
const FIRST_ROUND_WITH_CUTS: usize = 2;
const NEW_CLIQUES: usize = 3;

pub struct Arcs<'a> {
    relaxation: ArcRelaxation<'a>,
    /// The machines that have no network yet.
    waiting: Vec<MachineId>,
    graph: Option<ConflictGraph>,
    encoding: Option<Encoding>,
    rounds: usize,
    stall: Stall,
    best: Option<(f64, Certificate)>,
}

impl<'a> Arcs<'a> {
    /// For the makespan or the setups. `None` if the plant is too large. It ends after `patience` rounds of little gain.
    pub fn new(problem: &'a Problem<'a>, objective: Objective, patience: usize) -> Option<Self> {
        let pairs: usize = problem.machines.iter().map(|machine| machine.techs.len().pow(2)).sum();
        let are_small = problem.machines.iter().all(|machine| machine.techs.len() <= MOST_NODES);
        (Technique::ArcRelaxation.suits(problem) && are_small && pairs <= MOST_PAIRS).then(|| Self {
            relaxation: ArcRelaxation::new(problem, objective),
            waiting: problem.machines.indices().rev().collect(),
            graph: if objective == Objective::Makespan { ConflictGraph::new(problem) } else { None },
            encoding: None,
            rounds: 0,
            stall: Stall::new(patience),
            best: None,
        })
    }

    /// What each operation costs on its cheapest technology, by the best multipliers.
    pub fn prices(&self) -> Option<IndexVec<OperationId, f64>> {
        let (ArcRelaxation { problem, demand, .. }, (_, certificate)) = (&self.relaxation, self.best.as_ref()?);
        let price = |(operation, share): (&Operation, &f64)| {
            let offers = certificate.offers(operation.modes.iter().map(|mode| mode.tech));
            offers.first().map_or(0.0, |offer| offer.price * share)
        };
        Some(problem.operations.iter().zip(&demand.shares).map(price).collect())
    }

    fn pairs(&self) -> usize {
        let networks = self.relaxation.networks.iter().filter(|network| network.is_active && network.has_setups);
        networks.map(|network| network.size().pow(2)).sum()
    }

    fn add_machine(&mut self, machine: MachineId, bracket: Bracket) -> usize {
        let problem = self.relaxation.problem;
        self.relaxation.add_machine(machine);
        if self.waiting.is_empty() {
            self.limit_shares(bracket);
            let opening = if self.relaxation.has_loads() { problem.precision.first_opening } else { 0.0 };
            let longest = self
                .relaxation
                .networks
                .iter()
                .map(|network| network.clique.capacity(bracket.known))
                .fold(0.0, f64::max);
            self.relaxation.start(if self.relaxation.has_loads() && longest > 0.0 {
                longest
            } else {
                bracket.known - opening
            });
        }
        3 * Clique::effort(problem, &problem.machines[machine].techs)
    }

    fn limit_shares(&mut self, bracket: Bracket) {
        self.relaxation.limit_shares(if self.relaxation.has_loads() { bracket.known } else { f64::INFINITY });
    }

    /// Gives the bound that the round's multipliers prove.
    fn certify(&mut self) -> f64 {
        let relaxation = &self.relaxation;
        let certificate = Certificate::new(relaxation);
        let bound = if relaxation.has_loads() {
            certificate.makespan(&relaxation.networks, relaxation.problem.precision.first_opening)
        } else {
            certificate.least_total - certificate.room(&relaxation.networks, None)
        };
        let bound = if bound.is_finite() { bound } else { 0.0 };
        if self.best.as_ref().is_none_or(|best| bound > best.0) {
            self.best = Some((bound, certificate));
        }
        bound
    }

    fn enlarge(&mut self, makespan: f64) {
        if self.graph.is_some() {
            self.choose_networks(makespan);
            self.add_cliques();
        }
        let relaxation = &mut self.relaxation;
        for network in relaxation.networks.iter_mut().filter(|network| network.is_active && network.has_setups) {
            let uses: Vec<f64> = network.clique.techs.iter().map(|&tech| relaxation.uses[tech]).collect();
            if self.rounds >= FIRST_ROUND_WITH_CUTS && network.weight > 0.0 {
                subtours::renew(network, &uses);
            }
            network.renew_arcs(
                0.1 * (network.weight + 1e-5) * relaxation.unit,
                0.01 * (network.weight + 1e-5) * relaxation.unit,
            );
        }
    }

    /// Networks with time to spare rest until their load comes near their capacity.
    fn choose_networks(&mut self, makespan: f64) {
        let relaxation = &mut self.relaxation;
        for index in 0..relaxation.networks.len() {
            let network = &relaxation.networks[index];
            let load = network.load(|tech| relaxation.uses[tech] * relaxation.work(tech));
            let share = if network.is_active { 0.97 } else { 0.99 };
            let is_needed =
                network.weight > 0.0 || load > share * (network.clique.capacity(makespan) + relaxation.excess);
            relaxation.networks[index].is_active = is_needed;
        }
    }

    fn add_cliques(&mut self) {
        const MOST_CANDIDATES: usize = 500;
        let (Some(graph), relaxation) = (&self.graph, &mut self.relaxation) else { return };
        let problem = relaxation.problem;
        let work = |tech: TechId| relaxation.uses[tech] * relaxation.work(tech);
        let mut techs: Vec<TechId> = relaxation.demand.choices.concat();
        techs.retain(|&tech| !problem.techs[tech].machines.is_empty());
        techs.sort_by(|&a, &b| {
            work(b).total_cmp(&work(a)).then(problem.techs[b].machines.len().cmp(&problem.techs[a].machines.len()))
        });
        let used: Vec<(TechId, f64)> =
            techs.iter().map(|&tech| (tech, work(tech))).filter(|used| used.1 > 0.0).take(MOST_CANDIDATES).collect();
        // A clique's setups are not known beforehand, so it is compared with the work of the networks that count.
        let weighed_work =
            relaxation.networks.iter().map(|network| network.weight * (network.load(work) - network.setup_time()));
        let least_work = weighed_work.sum::<f64>() / relaxation.total_weight;
        let heavy = cliques::heavy(graph, &used, self.rounds).into_iter().filter(|(work, _)| *work > least_work);
        let first_new = relaxation.networks.len();
        for (_, mut clique) in heavy {
            let pairs: usize = relaxation.networks.iter().map(|network| network.size().pow(2)).sum();
            if relaxation.networks.len() >= first_new + NEW_CLIQUES || pairs > MOST_PAIRS {
                break;
            }
            let covers = |techs: &[TechId]| clique.iter().all(|tech| techs.binary_search(tech).is_ok());
            if !relaxation.networks.iter().any(|network| covers(&network.clique.techs)) {
                graph.grow(&mut clique, &techs);
                relaxation.add_network(Clique::new(relaxation.problem, clique, true), 0.0);
            }
        }
    }
}

impl Method for Arcs<'_> {
    fn step(&mut self, bracket: Bracket) -> Advance {
        if let Some(machine) = self.waiting.pop() {
            return Advance::busy(self.add_machine(machine, bracket));
        }
        let makespan = self.best.as_ref().map_or(bracket.bound, |best| best.0.max(bracket.bound));
        let encoding = self
            .encoding
            .get_or_insert_with(|| Encoding::new(&self.relaxation, self.relaxation.has_loads().then_some(makespan)));
        let iterations =
            (ITERATIONS_IN_A_ROUND - encoding.program.iterations).min(1 + STEP_WORK / encoding.program.size());
        if iterations > 0 {
            (0..iterations).for_each(|_| encoding.program.iterate());
            return Advance::busy(iterations * encoding.program.size());
        }
        let size = encoding.program.size();
        encoding.read_into(&mut self.relaxation);
        self.encoding = None;
        self.rounds += 1;
        let bound = self.certify();
        self.enlarge(makespan);
        self.limit_shares(bracket);
        Advance { bound, work: 10 * size + 2 * self.pairs(), is_last: self.stall.is_stalled(bound, bracket) }
    }
}
