//! Lateness by prices on the machines' time.
//!
//! The orders that have finished by any moment fit into each machine's working time until then. With a
//! price on each of these limits, every order chooses its finish alone: late, or early and dear.

use index_vec::{IndexVec, index_vec};

use super::loads::full_work;
use super::method::{Goal, Method, Stall, Step};
use super::rounding::Rounded;
use crate::analysis::conflicts::Conflicts;
use crate::plant::{MachineId, OrderId, Product, TechId};

/// Moments times the orders and the machines that technologies hold.
const MOST_WORK: usize = 1_500_000;
const MOST_MOMENTS: usize = 500;
const FEWEST_MOMENTS: usize = 20;
const FIRST_PACE: f64 = 0.4;
const STEPS_TO_HALF_PACE: f64 = 25.0;
const PATIENCE: usize = 150;

/// A figure for each machine and moment.
type ByMoment = IndexVec<MachineId, Vec<f64>>;

pub struct TimePrices<'a> {
    conflicts: &'a Conflicts<'a>,
    moments: Vec<f64>,
    /// What a technology needs of each of its machines for all of its product: the work, and the cheapest way in.
    needs: IndexVec<TechId, Vec<(MachineId, f64)>>,
    /// The working time until each moment, and the one setup that a first run may not need.
    capacities: ByMoment,
    prices: ByMoment,
    typical_need: f64,
    steps: usize,
    stall: Stall,
}

impl<'a> TimePrices<'a> {
    /// `None` if the plant is too large. Time after `horizon` is free.
    pub fn new(conflicts: &'a Conflicts<'a>, horizon: f64) -> Option<Self> {
        let plant = conflicts.plant;
        let size = plant.orders.len()
            + plant.machines.len()
            + plant.techs.iter().map(|tech| tech.machines.len()).sum::<usize>();
        let count = Some(MOST_MOMENTS.min(MOST_WORK / size)).filter(|&count| count >= FEWEST_MOMENTS)?;
        let dues = || plant.orders_to_make().filter_map(|order| Some((order, plant.rules.due[order]?)));
        let first = dues().map(|(order, due)| due.time.max(conflicts.earliest_finish[order])).reduce(f64::min)?;
        let step = Some((horizon - first) / count as f64).filter(|&step| step > 0.0)?;
        let moments: Vec<f64> = (0..=count).map(|index| first + index as f64 * step).collect();
        let mut needs = index_vec![Vec::new(); plant.techs.len()];
        let capacities = |id: MachineId| {
            let entries = conflicts.gaps[id].entries.iter().map(|&entry| if entry.is_finite() { entry } else { 0.0 });
            let techs = plant.machines[id].techs.iter().copied();
            techs
                .clone()
                .zip(entries.clone())
                .for_each(|(tech, entry)| needs[tech].push((id, full_work(plant, tech) + entry)));
            let opening = techs.map(|tech| conflicts.earliest_start[tech]).fold(horizon, f64::min);
            let credit = entries.fold(0.0, f64::max) + 1e-13 * horizon;
            moments
                .iter()
                .map(|&moment| plant.rules.calendar[id].work_between(opening, moment) * (1.0 + 1e-9) + credit)
                .collect()
        };
        let capacities = plant.machines.indices().map(capacities).collect();
        let least_work = |order: OrderId| {
            plant.techs_of(order).iter().map(|&tech| plant.full_work(order, tech)).fold(f64::INFINITY, f64::min)
        };
        let (work, weight) =
            dues().fold((0.0, 0.0), |sums, (order, due)| (sums.0 + least_work(order), sums.1 + due.weight));
        // On one overloaded machine, a moment's price is the step times the weight for each unit of the work then done.
        let prices = index_vec![vec![0.5 * step * weight / work; moments.len()]; plant.machines.len()];
        let typical_need = work / dues().count() as f64;
        Some(Self {
            conflicts,
            moments,
            needs,
            capacities,
            prices,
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

    /// For each moment, the product's cheapest technology and its cost.
    fn cheapest(&self, product: &Product, rates: &ByMoment) -> Vec<(f64, TechId)> {
        let mut cheapest = vec![(f64::INFINITY, product.techs[0]); self.moments.len() + 1];
        for &tech in product.techs.iter().filter(|&&tech| self.conflicts.can_work(tech)) {
            for (moment, best) in cheapest.iter_mut().enumerate() {
                let cost: f64 = self.needs[tech].iter().map(|&(machine, need)| need * rates[machine][moment]).sum();
                *best = if cost < best.0 { (cost, tech) } else { *best };
            }
        }
        cheapest
    }

    /// The least cost of `share` of a product as `order`, and the moment by which it then finishes.
    fn best_finish(&self, order: OrderId, share: f64, cheapest: &[(f64, TechId)]) -> (f64, usize) {
        let (earliest, latest) = (self.conflicts.earliest_finish[order], self.conflicts.latest_end[order]);
        let due = self.conflicts.plant.rules.due[order];
        let first = self.moments.partition_point(|&moment| moment < earliest);
        let last = self.moments.partition_point(|&moment| moment < latest + 1e-8 * latest.abs()).max(first);
        let cost = |moment: usize| {
            let finish = if moment == first { earliest } else { self.moments[moment - 1] };
            (due.map_or(0.0, |due| due.lateness(finish)) + share * cheapest[moment].0, moment)
        };
        (first..=last).map(cost).fold((f64::INFINITY, first), |best, next| if next.0 < best.0 { next } else { best })
    }

    /// Raises a price while the orders overfill its limit, and lowers it otherwise.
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
    fn step(&mut self, goal: Goal) -> Step {
        let (plant, rates) = (self.conflicts.plant, self.rates());
        let mut finished: ByMoment = index_vec![vec![0.0; self.moments.len() + 1]; plant.machines.len()];
        let mut total = Rounded::default();
        for product in plant.products.iter().filter(|product| product.volume > 0.0) {
            let cheapest = self.cheapest(product, &rates);
            for &order in product.orders.iter().filter(|&&order| plant.orders[order].volume > 0.0) {
                let share = plant.orders[order].volume / product.volume;
                let (cost, moment) = self.best_finish(order, share, &cheapest);
                self.needs[cheapest[moment].1]
                    .iter()
                    .for_each(|&(machine, need)| finished[machine][moment] += share * need);
                total = total + cost;
            }
        }
        let limits = self.prices.iter().flatten().zip(self.capacities.iter().flatten());
        let bound = limits.fold(total, |total, (price, capacity)| total + -price * capacity).low();
        self.reprice(&finished);
        let work = 2 * self.moments.len() * (plant.orders.len() + plant.techs.len() + plant.machines.len());
        Step { bound, work, is_last: self.stall.is_stalled(bound, goal) }
    }
}
