//! The LP over sets of modes that can run together, by column generation.
//!
//! Give each order a price, so that a run earns its share of that price as it goes. If no set earns
//! more than 1 in a unit of time, all orders take at least the sum of their prices. The simplex holds
//! this dual side: its variables are discounts on the prices, and its multipliers are the sets' durations.

mod arrange;
mod heaviest;

use super::problem::{Demand, Problem};
use super::set::Set;
use super::simplex::Simplex;
use super::{cutoff, keeps_to};
use crate::analysis::Analysis;
use crate::incumbent::Incumbent;
use crate::limit::Progress;
use crate::plant::Objective;
use crate::schedule::{Lot, Schedule};

/// A set may earn this much more than 1.
const EXCESS_ALLOWED: f64 = 1e-10;
const MOST_WORK: u64 = 6_000_000;

#[derive(Clone, Copy)]
enum Row {
    /// These modes earn at most 1 together.
    Set(Set),
    /// A price is not negative.
    Free,
}

pub struct CompatibleSets {
    demands: Vec<Demand>,
    /// Each order's time on its fastest mode, which is its price without a discount.
    list_prices: Vec<f64>,
    simplex: Simplex<Row>,
    allowed_runs: usize,
    pub work: u64,
}

impl CompatibleSets {
    pub fn new(analysis: &Analysis<'_>, problem: &Problem<'_>) -> Option<Self> {
        if problem.plant.objective() != Objective::Makespan {
            return None;
        }
        let demands: Vec<Demand> = problem.demands.iter().filter(|demand| demand.is_needed()).cloned().collect();
        let fastest = |index: usize| demands[index].members.first().expect("an order has a mode");
        let list_prices: Vec<f64> = (0..demands.len()).map(|index| problem.modes[fastest(index)].full_length).collect();
        let unit = list_prices.iter().copied().fold(0.0, f64::max);
        let costs = list_prices.iter().map(|price| price / unit).collect();
        let simplex = Simplex::new(costs, |index| Row::Set(Set::EMPTY.with(fastest(index))));
        let allowed_runs = if problem.plant.preemptive { analysis.runs } else { 1 };
        Some(Self { demands, list_prices, simplex, allowed_runs, work: 0 })
    }

    /// Adds one set, or ends.
    pub fn step(&mut self, problem: &Problem<'_>, incumbent: &Incumbent) -> Progress {
        self.work += (self.demands.len().pow(2) / 16 + problem.modes.len()) as u64;
        let is_added = match self.simplex.values.iter().position(|&discount| discount > 1.0 + EXCESS_ALLOWED) {
            Some(index) => {
                let shortfall = self.simplex.values[index] - 1.0;
                self.simplex.add(Row::Free, [(index, -1.0)].into_iter(), shortfall).is_some()
            }
            None => self.price_sets(problem, incumbent),
        };
        if is_added && self.work < MOST_WORK { Progress::Paused } else { Progress::Done }
    }

    /// Says whether it added a set that earns too much.
    fn price_sets(&mut self, problem: &Problem<'_>, incumbent: &Incumbent) -> bool {
        let prices: Vec<f64> = self
            .list_prices
            .iter()
            .zip(&self.simplex.values)
            .map(|(price, off)| price * (1.0 - off).max(0.0))
            .collect();
        let mut earnings = vec![0.0; problem.modes.len()];
        for (demand, price) in self.demands.iter().zip(&prices) {
            demand.members.iter().for_each(|mode| earnings[mode] = price / problem.modes[mode].full_length);
        }
        let found = heaviest::heavier_than(problem, &earnings, 1.0 + EXCESS_ALLOWED, &mut self.work);
        let opening = problem.all_modes().least(|mode| problem.modes[mode].head);
        let bound = opening + prices.iter().sum::<f64>() / found.ceiling;
        incumbent.raise(Objective::Makespan, bound * (1.0 - 1e-14));
        match found.set {
            Some(set) => self.add_set(problem, set, set.sum(&earnings) - 1.0),
            None => {
                if bound < cutoff(incumbent, f64::INFINITY) {
                    self.offer_schedule(problem, incumbent);
                }
                false
            }
        }
    }

    fn add_set(&mut self, problem: &Problem<'_>, set: Set, excess: f64) -> bool {
        let list_earnings = self.demands.iter().zip(&self.list_prices).map(|(demand, price)| {
            (demand.members & set).iter().map(|mode| price / problem.modes[mode].full_length).sum::<f64>()
        });
        let terms = list_earnings.enumerate().filter(|&(_, earning)| earning > 0.0);
        self.simplex.add(Row::Set(set), terms, excess).is_some()
    }

    /// Without setups and other rules, the sets one after the other are an optimal schedule.
    fn offer_schedule(&mut self, problem: &Problem<'_>, incumbent: &Incumbent) {
        let unit = self.list_prices.iter().copied().fold(0.0, f64::max);
        let timed = self.simplex.multipliers().filter_map(|(row, share)| match row {
            Row::Set(set) => (share > 1e-12).then_some((*set, share * unit)),
            Row::Free => None,
        });
        let sets = arrange::with_few_runs(timed.collect(), self.allowed_runs, &mut self.work);
        if let Ok(schedule) = Schedule::from_lots(problem.plant, self.lots(problem, &sets))
            && keeps_to(&schedule, self.allowed_runs)
        {
            incumbent.offer(schedule);
        }
    }

    /// Each order's lots are scaled to make exactly its volume.
    fn lots(&self, problem: &Problem<'_>, sets: &[(Set, f64)]) -> Vec<Lot> {
        let pieces =
            || sets.iter().flat_map(|&(set, duration)| set.iter().map(move |mode| (&problem.modes[mode], duration)));
        let mut shares = vec![0.0; problem.demands.len()];
        pieces().for_each(|(mode, duration)| shares[mode.demand] += duration / mode.full_length);
        let lots = pieces().map(|(mode, duration)| Lot {
            operation: mode.order,
            tech: mode.tech,
            work: duration / shares[mode.demand],
        });
        lots.collect()
    }
}
