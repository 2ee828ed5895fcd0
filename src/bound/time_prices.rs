//! Lateness by prices on the machines' time: a Lagrangian relaxation of their capacities (Fisher 1976).
//!
//! The operations that have finished by any moment fit into each machine's working time until then. With a
//! price on each of these limits, every operation chooses its finish alone: late, or early and dear.

use index_vec::{IndexVec, index_vec};

use super::demand::Demand;
use super::method::{Advance, Bracket, Method, Stall, Technique};
use super::rounding::Rounded;
use crate::plant::{MachineId, TechId};
use crate::problem::{OperationId, Problem};

/// Moments times the operations and the machines that technologies hold.
const MOST_WORK: usize = 1_500_000;
const MOST_MOMENTS: usize = 500;
const FEWEST_MOMENTS: usize = 20;
const FIRST_PACE: f64 = 0.4;
const STEPS_TO_HALF_PACE: f64 = 25.0;
const PATIENCE: usize = 150;

/// A figure for each machine and moment.
type ByMoment = IndexVec<MachineId, Vec<f64>>;

pub struct TimePrices<'a> {
    problem: &'a Problem<'a>,
    demand: Demand,
    moments: Vec<f64>,
    /// What a technology needs of each of its machines for all of its step: the work, and the cheapest way in.
    needs: IndexVec<TechId, Vec<(MachineId, f64)>>,
    /// The working time until each moment, and the one setup that a first run may not need.
    capacities: ByMoment,
    prices: ByMoment,
    /// What each operation has last paid, for its lateness and its time.
    pub costs: IndexVec<OperationId, f64>,
    typical_need: f64,
    steps: usize,
    stall: Stall,
}

impl<'a> TimePrices<'a> {
    /// `None` if the plant is too large. Time after `horizon` is free.
    pub fn new(problem: &'a Problem<'a>, horizon: f64) -> Option<Self> {
        let demand = Technique::TimePrices.suits(problem).then(|| Demand::new(problem))?;
        let size = problem.operations.len()
            + problem.machines.len()
            + problem.techs.iter().map(|tech| tech.machines.len()).sum::<usize>();
        let count = Some(MOST_MOMENTS.min(MOST_WORK / size)).filter(|&count| count >= FEWEST_MOMENTS)?;
        let dues = || problem.needed().filter_map(|operation| Some((operation, problem.operations[operation].due?)));
        let first = dues()
            .map(|(operation, due)| due.time.max(problem.operations[operation].earliest_finish))
            .reduce(f64::min)?;
        let step = Some((horizon - first) / count as f64).filter(|&step| step > 0.0)?;
        let moments: Vec<f64> = (0..=count).map(|index| first + index as f64 * step).collect();
        let mut needs = index_vec![Vec::new(); problem.techs.len()];
        let capacities = |id: MachineId| {
            let entries =
                problem.machines[id].gaps.entries.iter().map(|&entry| if entry.is_finite() { entry } else { 0.0 });
            let techs = problem.machines[id].techs.iter().copied();
            techs
                .clone()
                .zip(entries.clone())
                .for_each(|(tech, entry)| needs[tech].push((id, demand.works[tech] + entry)));
            let opening = techs.map(|tech| problem.techs[tech].earliest_start).fold(horizon, f64::min);
            let credit = entries.fold(0.0, f64::max) + 1e-13 * horizon;
            moments
                .iter()
                .map(|&moment| problem.machines[id].calendar.work_between(opening, moment) * (1.0 + 1e-9) + credit)
                .collect()
        };
        let capacities = problem.machines.indices().map(capacities).collect();
        let least_work = |operation: OperationId| problem.operations[operation].least_length();
        let (work, weight) =
            dues().fold((0.0, 0.0), |sums, (operation, due)| (sums.0 + least_work(operation), sums.1 + due.weight));
        // On one overloaded machine, a moment's price is the step times the weight for each unit of the work then done.
        let prices = index_vec![vec![0.5 * step * weight / work; moments.len()]; problem.machines.len()];
        let typical_need = work / dues().count() as f64;
        Some(Self {
            problem,
            demand,
            moments,
            needs,
            capacities,
            prices,
            costs: index_vec![0.0; problem.operations.len()],
            typical_need,
            steps: 0,
            stall: Stall::new(PATIENCE),
        })
    }

    /// What a unit of work costs if it is finished by each moment, and last if by none.
    fn rates(&self) -> ByMoment {
        let from_the_end = |prices: &Vec<f64>| {
            let mut rates = vec![0.0; prices.len() + 1];
            (0..prices.len()).rev().for_each(|moment| rates[moment] = rates[moment + 1] + prices[moment]);
            rates
        };
        self.prices.iter().map(from_the_end).collect()
    }

    /// For each moment, the step's cheapest technology and its cost.
    fn cheapest(&self, techs: &[TechId], rates: &ByMoment) -> Vec<(f64, TechId)> {
        let mut cheapest = vec![(f64::INFINITY, techs[0]); self.moments.len() + 1];
        for &tech in techs {
            for (moment, best) in cheapest.iter_mut().enumerate() {
                let cost: f64 = self.needs[tech].iter().map(|&(machine, need)| need * rates[machine][moment]).sum();
                *best = if cost < best.0 { (cost, tech) } else { *best };
            }
        }
        cheapest
    }

    /// The least cost of `share` of a step as `operation`, and the moment by which it then finishes.
    fn best_finish(&self, operation: OperationId, share: f64, cheapest: &[(f64, TechId)]) -> (f64, usize) {
        let (earliest, latest) =
            (self.problem.operations[operation].earliest_finish, self.problem.operations[operation].latest_end);
        let first = self.moments.partition_point(|&moment| moment < earliest);
        let last = self
            .moments
            .partition_point(|&moment| moment < self.problem.precision.surely_missed_after(latest))
            .max(first);
        let cost = |moment: usize| {
            let finish = if moment == first { earliest } else { self.moments[moment - 1] };
            (super::lateness::at(&self.problem.operations[operation], finish) + share * cheapest[moment].0, moment)
        };
        (first..=last).map(cost).fold((f64::INFINITY, first), |best, next| if next.0 < best.0 { next } else { best })
    }

    /// Raises a price while the operations overfill its limit, and lowers it otherwise.
    fn reprice(&mut self, finished: &ByMoment) {
        self.steps += 1;
        let pace = FIRST_PACE / (1.0 + self.steps as f64 / STEPS_TO_HALF_PACE);
        for ((prices, capacities), finished) in self.prices.iter_mut().zip(&self.capacities).zip(finished) {
            let mut work = 0.0;
            for ((price, capacity), finished) in prices.iter_mut().zip(capacities).zip(finished) {
                work += finished;
                *price *= 1.0 + pace * ((work - capacity) / (0.1 * capacity + self.typical_need)).clamp(-1.0, 1.0);
            }
        }
    }
}

impl Method for TimePrices<'_> {
    fn step(&mut self, bracket: Bracket) -> Advance {
        let (problem, rates) = (self.problem, self.rates());
        let mut finished: ByMoment = index_vec![vec![0.0; self.moments.len() + 1]; problem.machines.len()];
        let mut total = Rounded::default();
        for techs in self.demand.choices.iter().filter(|techs| !techs.is_empty()) {
            let cheapest = self.cheapest(techs, &rates);
            for &operation in problem.steps[problem.techs[techs[0]].step]
                .operations
                .iter()
                .filter(|&&id| problem.operations[id].is_needed)
            {
                let share = self.demand.shares[operation];
                let (cost, moment) = self.best_finish(operation, share, &cheapest);
                self.needs[cheapest[moment].1]
                    .iter()
                    .for_each(|&(machine, need)| finished[machine][moment] += share * need);
                (self.costs[operation], total) = (cost, total + cost);
            }
        }
        let limits = self.prices.iter().flatten().zip(self.capacities.iter().flatten());
        let bound = limits.fold(total, |total, (price, capacity)| total + -price * capacity).low();
        self.reprice(&finished);
        let work = 2 * self.moments.len() * (problem.operations.len() + problem.techs.len() + problem.machines.len());
        Advance { bound, work, is_last: self.stall.is_stalled(bound, bracket) }
    }
}
