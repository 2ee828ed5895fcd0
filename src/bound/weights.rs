//! Weights for loads, under which the least total time most exceeds the room.

use index_vec::{IndexVec, index_vec};
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::loads::{Load, prices};
use crate::limit::Limit;
use crate::plant::TechId;

/// Rows times entries. Keeps the LP to some hundredths of a second.
const MOST_LP_WORK: usize = 2_000_000;
/// Entries times steps.
const MOST_ASCENT_WORK: usize = 4_000_000;
const MOST_STEPS: usize = 300;
/// In units of the largest room. A wider range of numbers costs digits, and can make the LP fail.
const LARGEST: f64 = 1e4;

/// None is negative, and they add up to 1.
pub fn best(
    tech_count: usize,
    choices: &[Vec<TechId>],
    loads: &[Load<'_>],
    rooms: &[f64],
    limit: Limit<'_>,
) -> Vec<f64> {
    let entries = tech_count + loads.iter().map(|load| load.times.len()).sum::<usize>();
    let problem = Weighing { tech_count, choices, loads, rooms };
    let is_small = tech_count * entries <= MOST_LP_WORK && !limit.is_reached();
    let exact = if is_small { problem.by_lp() } else { None };
    exact.unwrap_or_else(|| problem.by_ascent((MOST_ASCENT_WORK / entries).min(MOST_STEPS), limit))
}

struct Weighing<'a> {
    tech_count: usize,
    choices: &'a [Vec<TechId>],
    loads: &'a [Load<'a>],
    rooms: &'a [f64],
}

impl Weighing<'_> {
    fn by_lp(&self) -> Option<Vec<f64>> {
        let unit = self.rooms.iter().copied().reduce(f64::max).filter(|unit| unit.is_normal())?;
        let mut lp = Problem::new(OptimizationDirection::Maximize);
        let weights: Vec<_> = self.rooms.iter().map(|room| lp.add_var(1.0 - room / unit, (0.0, 1.0))).collect();
        lp.add_constraint(weights.iter().map(|&weight| (weight, 1.0)), ComparisonOp::Eq, 1.0);
        let mut prices: IndexVec<TechId, Vec<_>> = index_vec![Vec::new(); self.tech_count];
        for (load, &weight) in self.loads.iter().zip(&weights) {
            load.times.iter().for_each(|&(tech, time)| prices[tech].push((weight, (time / unit).min(LARGEST))));
        }
        for techs in self.choices {
            let cheapest = lp.add_var(1.0, (0.0, LARGEST));
            for &tech in techs {
                lp.add_constraint(prices[tech].iter().copied().chain([(cheapest, -1.0)]), ComparisonOp::Ge, 0.0);
            }
        }
        let solution = lp.solve().ok()?.into_solution().ok()?;
        let weights: Vec<f64> = weights.into_iter().map(|weight| solution.var_value(weight).max(0.0)).collect();
        weights.iter().sum::<f64>().is_normal().then_some(weights)
    }

    /// Multiplicative weights: a load gains weight while the cheapest technologies overfill it.
    fn by_ascent(&self, steps: usize, limit: Limit<'_>) -> Vec<f64> {
        let mut weights = vec![1.0 / self.loads.len() as f64; self.loads.len()];
        let mut best = (f64::NEG_INFINITY, weights.clone());
        for step in (0..steps).take_while(|_| !limit.is_reached()) {
            let excesses = self.excesses(&weights);
            let mean: f64 = excesses.iter().zip(&weights).map(|(excess, weight)| excess * weight).sum();
            if mean > best.0 {
                best = (mean, weights.clone());
            }
            let spread = excesses.iter().zip(&weights).map(|(excess, weight)| weight * (excess - mean).powi(2));
            let spread = spread.sum::<f64>().sqrt();
            if !spread.is_normal() {
                break;
            }
            let pace = 0.5 * 0.02_f64.powf(step as f64 / steps as f64);
            for (weight, excess) in weights.iter_mut().zip(excesses) {
                *weight *= (pace * ((excess - mean) / spread).clamp(-3.0, 3.0)).exp();
            }
            let total: f64 = weights.iter().sum();
            weights.iter_mut().for_each(|weight| *weight /= total);
        }
        best.1
    }

    /// By how much each load exceeds its room, with each step on its cheapest technology.
    fn excesses(&self, weights: &[f64]) -> Vec<f64> {
        let prices = prices(self.tech_count, self.loads, weights);
        let mut shares: IndexVec<TechId, f64> = index_vec![0.0; self.tech_count];
        let cheapest =
            self.choices.iter().filter_map(|techs| techs.iter().min_by(|&&a, &&b| prices[a].total_cmp(&prices[b])));
        cheapest.for_each(|&tech| shares[tech] = 1.0);
        let time = |load: &Load<'_>| load.times.iter().map(|&(tech, time)| time * shares[tech]).sum::<f64>();
        self.loads.iter().zip(self.rooms).map(|(load, room)| time(load) - room).collect()
    }
}
