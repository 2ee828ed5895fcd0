//! The LP over the lengths of runs, and the bound that its duals prove.

use crate::exact::set::Set;
use crate::exact::simplex::Simplex;
use crate::problem::Precision;

/// A row may be violated by this share of the longest operation.
const FEASIBLE_WITHIN: f64 = 1e-11;
/// What a sum of some dozen times may be off by, as a share of the sum.
pub const ROUNDING: f64 = 1e-14;
/// Lengths cost next to nothing, each a little differently, so that the simplex does not cycle.
const LENGTH_COST: f64 = 1e-9;

/// Runs that follow each other: `constant` and their lengths fit before the makespan, or a deadline.
#[derive(Debug, Clone, Copy)]
pub struct Chain {
    pub members: Set,
    pub constant: f64,
    pub deadline: Option<f64>,
}

/// The share of an operation that some variables must complete between them.
pub struct Demand {
    pub members: Set,
    pub share: f64,
}

/// What all LPs in one part of the search have in common.
pub struct Demands<'a> {
    /// The share of its operation that each variable completes in a unit of time.
    pub rates: Vec<f64>,
    pub all: Vec<Demand>,
    /// The highest rate of each demand.
    top_rates: Vec<f64>,
    tolerance: f64,
    precision: &'a Precision,
}

impl<'a> Demands<'a> {
    pub fn new(rates: Vec<f64>, all: Vec<Demand>, precision: &'a Precision) -> Self {
        let top_rates: Vec<f64> = all.iter().map(|demand| -demand.members.least(|member| -rates[member])).collect();
        let longest = all.iter().zip(&top_rates).map(|(demand, rate)| demand.share / rate).fold(0.0, f64::max);
        Self { rates, all, top_rates, tolerance: FEASIBLE_WITHIN * longest, precision }
    }

    /// The rate of `member` as a share of the highest that its demand has.
    fn speed(&self, demand: usize, member: usize) -> f64 {
        self.rates[member] / self.top_rates[demand]
    }
}

#[derive(Debug, Clone, Copy)]
enum LengthRow {
    /// A variable is at least its floor.
    Floor(usize),
    /// A length is zero.
    Excluded(usize),
    Demand(usize),
    Chain(Chain),
}

/// The lengths and then the makespan, which is to be least.
#[derive(Clone)]
pub struct Lengths {
    simplex: Simplex<LengthRow>,
    floors: Vec<f64>,
    excluded: Set,
}

/// The lengths and makespan that the LP proposes.
#[derive(Clone, Copy)]
pub struct LpPoint<'a> {
    pub lengths: &'a [f64],
    pub makespan: f64,
    /// The lengths that are not zero.
    pub support: Set,
    /// A smaller excess is none.
    pub tolerance: f64,
}

impl LpPoint<'_> {
    /// How far the chain overruns its end.
    pub fn excess(&self, chain: &Chain) -> f64 {
        chain.constant + (chain.members & self.support).sum(self.lengths) - chain.deadline.unwrap_or(self.makespan)
    }
}

impl Lengths {
    pub fn new(demands: &Demands<'_>) -> Self {
        const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
        let size = demands.rates.len();
        let mut costs = vec![0.0; size];
        for (index, demand) in demands.all.iter().enumerate() {
            for member in demand.members.iter() {
                costs[member] =
                    LENGTH_COST * demands.speed(index, member) * (1.0 + (member as f64 * GOLDEN_RATIO).fract());
            }
        }
        costs.push(1.0);
        Self { simplex: Simplex::new(costs, LengthRow::Floor), floors: vec![0.0; size + 1], excluded: Set::EMPTY }
    }

    pub fn values(&self) -> &[f64] {
        &self.simplex.values[..self.floors.len() - 1]
    }

    pub fn raise_floor(&mut self, member: usize, floor: f64) {
        self.floors[member] = floor;
    }

    pub fn exclude(&mut self, member: usize) {
        self.excluded = self.excluded.with(member);
        let is_floor = |row: &LengthRow| matches!(*row, LengthRow::Floor(variable) if variable == member);
        self.simplex.rows.iter().position(is_floor).into_iter().for_each(|position| self.simplex.hold(position));
    }

    /// Takes in the chains that `overrun` finds until it finds none or the bound reaches `cutoff`.
    /// Gives a true bound on the makespan, which is infinite if the deadlines cannot be kept.
    pub fn solve(
        &mut self,
        demands: &Demands<'_>,
        cutoff: f64,
        mut overrun: impl FnMut(LpPoint<'_>) -> Option<Chain>,
    ) -> f64 {
        let most_pivots = 100 + 20 * self.floors.len();
        for _ in 0..most_pivots {
            let point = self.point(demands);
            if point.makespan >= cutoff {
                let bound = self.bound(demands, self.simplex.duals());
                if bound >= cutoff {
                    return bound;
                }
            }
            let chain = || overrun(point).map(|chain| (LengthRow::Chain(chain), point.excess(&chain)));
            let Some((row, shortfall)) = self.plain_violation(demands, point).or_else(chain) else { break };
            if shortfall == f64::INFINITY {
                return shortfall;
            }
            if self.add(demands, row, shortfall).is_none() {
                // The makespan has no limit, so its chains are in the ray only by rounding.
                let is_hard =
                    |&(row, _): &(&LengthRow, f64)| !matches!(row, LengthRow::Chain(Chain { deadline: None, .. }));
                let contradiction = self.bound(demands, self.simplex.ray().chain([(&row, 1.0)]).filter(is_hard));
                return contradiction.max(self.bound(demands, self.simplex.duals()));
            }
        }
        self.bound(demands, self.simplex.duals())
    }

    fn point(&self, demands: &Demands<'_>) -> LpPoint<'_> {
        let lengths = self.values();
        let makespan = self.simplex.values[lengths.len()];
        let tolerance = demands.tolerance + 0.1 * ROUNDING * makespan;
        let support = (0..lengths.len()).filter(|&member| lengths[member].abs() > 0.01 * demands.tolerance).collect();
        LpPoint { lengths, makespan, support, tolerance }
    }

    fn plain_violation(&self, demands: &Demands<'_>, point: LpPoint<'_>) -> Option<(LengthRow, f64)> {
        let mut worst = (None, point.tolerance);
        let mut consider = |row, shortfall| {
            if shortfall > worst.1 {
                worst = (Some(row), shortfall);
            }
        };
        for (member, (length, floor)) in point.lengths.iter().zip(&self.floors).enumerate() {
            consider(LengthRow::Floor(member), floor - length);
        }
        for member in (self.excluded & point.support).iter() {
            consider(LengthRow::Excluded(member), point.lengths[member]);
        }
        for (index, demand) in demands.all.iter().enumerate() {
            let made =
                (demand.members & point.support).iter().map(|member| demands.rates[member] * point.lengths[member]);
            consider(LengthRow::Demand(index), (demand.share - made.sum::<f64>()) / demands.top_rates[index]);
        }
        Some((worst.0?, worst.1))
    }

    fn add(&mut self, demands: &Demands<'_>, row: LengthRow, shortfall: f64) -> Option<()> {
        let position = match row {
            LengthRow::Floor(member) => self.simplex.add(row, [(member, 1.0)].into_iter(), shortfall),
            LengthRow::Excluded(member) => self.simplex.add(row, [(member, -1.0)].into_iter(), shortfall),
            LengthRow::Demand(index) => {
                let terms = demands.all[index].members.iter().map(|member| (member, demands.speed(index, member)));
                self.simplex.add(row, terms, shortfall)
            }
            LengthRow::Chain(chain) => {
                let makespan = chain.deadline.is_none().then_some((self.floors.len() - 1, 1.0));
                self.simplex.add(row, chain.members.iter().map(|member| (member, -1.0)).chain(makespan), shortfall)
            }
        }?;
        if matches!(row, LengthRow::Floor(member) | LengthRow::Excluded(member) if self.excluded.contains(member)) {
            self.simplex.hold(position);
        }
        Some(())
    }

    /// The weighted sum of the chains, with each demand met where that costs least. Any weights give a true bound.
    fn bound<'r>(&self, demands: &Demands<'_>, weighted: impl Iterator<Item = (&'r LengthRow, f64)>) -> f64 {
        let mut prices = vec![0.0; self.floors.len()];
        let (mut load, mut room, mut makespans) = (0.0, 0.0, 0.0);
        for (row, weight) in weighted {
            let LengthRow::Chain(chain) = row else { continue };
            chain.members.iter().for_each(|member| prices[member] += weight);
            load += weight * chain.constant;
            match chain.deadline {
                Some(deadline) => room += weight * demands.precision.surely_missed_after(deadline),
                None => makespans += weight,
            }
        }
        load += prices.iter().zip(&self.floors).map(|(price, floor)| price * floor).sum::<f64>();
        for demand in &demands.all {
            let made: f64 = demand.members.iter().map(|member| demands.rates[member] * self.floors[member]).sum();
            if made < demand.share {
                let price = (demand.members - self.excluded).least(|member| prices[member] / demands.rates[member]);
                load += price * (demand.share - made);
            }
        }
        let excess = load * (1.0 - ROUNDING) - room - ROUNDING * room.abs();
        if excess > 0.0 { excess / makespans } else { 0.0 }
    }
}
