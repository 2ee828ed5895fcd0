//! The one tolerance: when two values of an objective count as the same, and when a deadline counts as kept.

use std::cmp::Ordering;

use crate::plant::{Figures, Objective, Plant};

/// A value within this share of a lower bound meets it.
const MEETS_WITHIN: f64 = 1e-6;
/// Values within this share of each other tie, and the next objective decides.
const TIES_WITHIN: f64 = 1e-9;
/// What a long sum of times may be off by, as a share of the sum.
const ROUNDING: f64 = 1e-13;

/// A plant's ranking and tolerances. Shares of a makespan count from when work can begin.
#[derive(Debug, Clone)]
pub struct Precision {
    ranking: Vec<Objective>,
    /// When work can begin.
    pub first_opening: f64,
    widest_span: f64,
    /// The part of each figure that no schedule has a say in.
    offsets: Figures,
    /// The size of the times that each figure is a sum or a difference of.
    magnitudes: Figures,
}

impl Precision {
    pub fn new(plant: &Plant) -> Self {
        let (first_opening, last_opening) = plant.openings();
        let widest_span = plant.widest_span();
        let (mut overdue, mut dues) = (0.0, 0.0);
        for (order, due) in plant.orders_to_make().filter_map(|order| Some((order, plant.rules.due[order]?))) {
            overdue += Some(due.lateness(plant.opening_of(order))).filter(|late| late.is_finite()).unwrap_or(0.0);
            dues += due.weight * due.time.abs().min(last_opening + widest_span);
        }
        Self {
            ranking: plant.ranking(),
            first_opening,
            widest_span,
            offsets: Figures { lateness: overdue, makespan: last_opening, setups: 0.0 },
            magnitudes: Figures { lateness: dues, makespan: 0.0, setups: 0.0 },
        }
    }

    /// The first objective.
    pub fn objective(&self) -> Objective {
        self.ranking[0]
    }

    pub fn ranking(&self) -> &[Objective] {
        &self.ranking
    }

    /// The part of an objective that is there before any work begins. No schedule has less.
    pub fn offset(&self, objective: Objective) -> f64 {
        self.offsets[objective]
    }

    /// `share` of the part of `value` that a schedule decides, and no less than rounding.
    pub fn margin(&self, objective: Objective, value: f64, share: f64) -> f64 {
        share * (value - self.offsets[objective]).max(0.0) + ROUNDING * (value + self.magnitudes[objective])
    }

    /// How far `value` may lie above a bound that proves it.
    pub fn proof_margin(&self, objective: Objective, value: f64) -> f64 {
        self.margin(objective, value, MEETS_WITHIN)
    }

    /// How far two values may differ and still tie.
    pub fn tie_margin(&self, objective: Objective, value: f64) -> f64 {
        self.margin(objective, value, TIES_WITHIN)
    }

    /// A bound well above the value of a verified schedule is false, and meets nothing.
    pub fn meets(&self, objective: Objective, value: f64, bound: f64) -> bool {
        (value - bound).abs() <= self.proof_margin(objective, value)
    }

    pub fn compare_figures(&self, a: &Figures, b: &Figures) -> Ordering {
        let differs = |&&objective: &&Objective| {
            (a[objective] - b[objective]).abs() > self.tie_margin(objective, a[objective].min(b[objective]))
        };
        self.ranking.iter().find(differs).map_or(Ordering::Equal, |&objective| a[objective].total_cmp(&b[objective]))
    }

    /// A search may take a run that ends by this time to keep `deadline`: the verifier accepts it.
    pub fn surely_kept_until(&self, deadline: f64) -> f64 {
        deadline + 0.1 * self.excuse(deadline)
    }

    /// A proof may take a run that ends after this time to miss `deadline`: the verifier rejects it.
    pub fn surely_missed_after(&self, deadline: f64) -> f64 {
        deadline + 4.0 * self.excuse(deadline)
    }

    /// About what the verifier lets a time be off by.
    fn excuse(&self, time: f64) -> f64 {
        TIES_WITHIN * (time - self.first_opening).abs().min(self.widest_span) + 1e-14 * time.abs()
    }
}
