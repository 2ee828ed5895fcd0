//! The LP over sets of modes that can run together, by column generation.
//!
//! Give each operation a price, so that a run earns its share of that price as it goes. If no set earns
//! more than 1 in a unit of time, all operations take at least the sum of their prices. The simplex holds
//! this dual side: its variables are discounts on the prices, and its duals are the sets' durations.

mod arrange;
mod heaviest;

use std::rc::Rc;

use super::graph::ModeGraph;
use super::set::Set;
use super::simplex::Simplex;
use super::{ExactMethod, cutoff};
use crate::incumbent::Incumbent;
use crate::limit::Progress;
use crate::plant::Objective;
use crate::problem::Feature;
use crate::schedule::{Lot, Schedule};

/// A set may earn this much more than 1.
const EXCESS_ALLOWED: f64 = 1e-10;
const MOST_WORK: u64 = 6_000_000;

#[derive(Clone, Copy)]
enum PriceRow {
    /// These modes earn at most 1 together.
    Set(Set),
    /// A price is not negative.
    Free,
}

pub struct CompatibleSets<'a> {
    graph: Rc<ModeGraph<'a>>,
    /// Each needed operation's time on its fastest mode, which is its price without a discount.
    list_prices: Vec<f64>,
    simplex: Simplex<PriceRow>,
    work: u64,
}

impl ExactMethod for CompatibleSets<'_> {
    /// Adds one set, or ends.
    fn step(&mut self, incumbent: &Incumbent) -> Progress {
        let graph = Rc::clone(&self.graph);
        self.work += (graph.needed.len().pow(2) / 16 + graph.modes.len()) as u64;
        let is_added = match self.simplex.values.iter().position(|&discount| discount > 1.0 + EXCESS_ALLOWED) {
            Some(index) => {
                let shortfall = self.simplex.values[index] - 1.0;
                self.simplex.add(PriceRow::Free, [(index, -1.0)].into_iter(), shortfall).is_some()
            }
            None => self.price_sets(&graph, incumbent),
        };
        if is_added && self.work < MOST_WORK { Progress::Paused } else { Progress::Done }
    }

    fn work(&self) -> u64 {
        self.work
    }
}

impl<'a> CompatibleSets<'a> {
    /// The bound stays true by ignoring a rule, and the verifier judges the schedule.
    pub fn new(graph: Rc<ModeGraph<'a>>) -> Option<Self> {
        if graph.problem.objective() != Objective::Makespan {
            return None;
        }
        let fastest = |index: usize| graph.needed[index].first().expect("a needed operation has a mode");
        let list_prices: Vec<f64> = (0..graph.needed.len()).map(|index| graph.modes[fastest(index)].work).collect();
        let unit = list_prices.iter().copied().fold(0.0, f64::max);
        let costs = list_prices.iter().map(|price| price / unit).collect();
        let simplex = Simplex::new(costs, |index| PriceRow::Set(Set::EMPTY.with(fastest(index))));
        Some(Self { graph, list_prices, simplex, work: 0 })
    }

    /// Says whether it added a set that earns too much.
    fn price_sets(&mut self, graph: &ModeGraph<'_>, incumbent: &Incumbent) -> bool {
        let prices: Vec<f64> = self
            .list_prices
            .iter()
            .zip(&self.simplex.values)
            .map(|(price, off)| price * (1.0 - off).max(0.0))
            .collect();
        let mut earnings = vec![0.0; graph.modes.len()];
        for (modes, price) in graph.needed.iter().zip(&prices) {
            modes.iter().for_each(|mode| earnings[mode] = price / graph.modes[mode].work);
        }
        let found = heaviest::heavier_than(graph, &earnings, 1.0 + EXCESS_ALLOWED, &mut self.work);
        let opening = graph.all_modes().least(|mode| graph.modes[mode].head);
        let bound = opening + prices.iter().sum::<f64>() / found.ceiling;
        incumbent.raise(Objective::Makespan, bound * (1.0 - 1e-14));
        match found.set {
            Some(set) => self.add_set(graph, set, set.sum(&earnings) - 1.0),
            None => {
                if bound < cutoff(incumbent, f64::INFINITY) {
                    self.offer_schedule(graph, incumbent);
                }
                false
            }
        }
    }

    fn add_set(&mut self, graph: &ModeGraph<'_>, set: Set, excess: f64) -> bool {
        let list_earnings = graph
            .needed
            .iter()
            .zip(&self.list_prices)
            .map(|(modes, price)| (*modes & set).iter().map(|mode| price / graph.modes[mode].work).sum::<f64>());
        let terms = list_earnings.enumerate().filter(|&(_, earning)| earning > 0.0);
        self.simplex.add(PriceRow::Set(set), terms, excess).is_some()
    }

    /// Without setups and other rules, the sets one after the other are an optimal schedule.
    fn offer_schedule(&mut self, graph: &ModeGraph<'_>, incumbent: &Incumbent) {
        let unit = self.list_prices.iter().copied().fold(0.0, f64::max);
        let timed = self.simplex.duals().filter_map(|(row, share)| match row {
            PriceRow::Set(set) => (share > 1e-12).then_some((*set, share * unit)),
            PriceRow::Free => None,
        });
        let allowed_runs = if graph.problem.has(Feature::Preemption) { graph.problem.runs } else { 1 };
        let sets = arrange::with_few_runs(timed.collect(), allowed_runs, &mut self.work);
        if let Ok(schedule) = Schedule::from_lots(graph.problem, self.lots(graph, &sets))
            && schedule.most_runs() <= allowed_runs
        {
            incumbent.offer(schedule);
        }
    }

    /// Each operation's lots are scaled to complete it exactly.
    fn lots(&self, graph: &ModeGraph<'_>, sets: &[(Set, f64)]) -> Vec<Lot> {
        let lot = |mode: usize, duration: f64| {
            let share = |&(set, duration): &(Set, f64)| -> f64 {
                (set & graph.modes[mode].alternatives).iter().map(|other| duration / graph.modes[other].work).sum()
            };
            graph.modes[mode].lot(duration / sets.iter().map(share).sum::<f64>())
        };
        sets.iter().flat_map(|&(set, duration)| set.iter().map(move |mode| lot(mode, duration))).collect()
    }
}
