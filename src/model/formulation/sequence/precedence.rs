//! Orders that come `after` others.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::{Builder, Candidate, Span, negated};
use crate::milp::{ColumnId, Term};
use crate::plant::{OrderId, Plant};

/// The orders that each order surely comes after.
pub struct Ancestors(IndexVec<OrderId, FixedBitSet>);

impl Ancestors {
    pub fn new(plant: &Plant) -> Self {
        let mut ancestors: IndexVec<OrderId, FixedBitSet> = index_vec![FixedBitSet::new(); plant.orders.len()];
        for order in plant.orders_by_precedence() {
            let mut own = FixedBitSet::new();
            for &earlier in &plant.rules.after[order].orders {
                own.grow_and_insert(earlier.index());
                // An order without volume may have no run, and then passes nothing on.
                if plant.orders[earlier].volume > 0.0 {
                    own.union_with(&ancestors[earlier]);
                }
            }
            ancestors[order] = own;
        }
        Self(ancestors)
    }

    pub fn precedes(&self, earlier: OrderId, later: OrderId) -> bool {
        self.0[later].contains(earlier.index())
    }
}

/// When a run of an order starts and ends. Where just one of several runs is used, it is their sum.
pub struct OrderSpan {
    pub start: Vec<Term>,
    pub end: Vec<Term>,
    pub latest: f64,
    /// `None` if the run surely takes place.
    pub used: Option<ColumnId>,
}

impl Builder<'_> {
    fn has_one_run(&self, order: OrderId) -> bool {
        let modes = &self.modes.of_order[order];
        self.plant.orders[order].volume > 0.0
            && (modes.len() == 1 || !self.plant.rules.may_split[order])
            && modes.iter().all(|&mode| self.modes.all[mode].copies == 1)
    }

    fn timed_runs(&self, order: OrderId) -> impl Iterator<Item = (&Candidate, &Span)> {
        let runs = self.runs_of_order(order).into_iter().map(|run| &self.runs[run]);
        runs.filter_map(|run| Some((run, &run.times.as_ref()?.elapsed)))
    }

    /// An unused run can always stand at the origin, where it adds nothing to a sum.
    pub(super) fn order_spans(&self, order: OrderId) -> Vec<OrderSpan> {
        let each = self.timed_runs(order).map(|(run, span)| OrderSpan {
            start: vec![(span.start, 1.0)],
            end: span.end.clone(),
            latest: span.latest,
            used: Some(run.used),
        });
        if !self.has_one_run(order) {
            return each.collect();
        }
        let sum = each.reduce(|a, b| OrderSpan {
            start: [a.start, b.start].concat(),
            end: [a.end, b.end].concat(),
            latest: a.latest.max(b.latest),
            used: None,
        });
        sum.map(|sum| OrderSpan { used: None, ..sum }).into_iter().collect()
    }

    pub(super) fn follow_precedence(&mut self) {
        let plant = self.plant;
        for (order, after) in plant.rules.after.iter_enumerated().filter(|(_, after)| !after.orders.is_empty()) {
            self.park_unused_runs(order);
            let own = self.order_spans(order);
            for &earlier in &after.orders {
                for earlier in self.order_spans(earlier) {
                    own.iter().for_each(|later| self.follow(&earlier, later, after.wait));
                }
            }
        }
    }

    /// t <= latest x y, so that a sum of starts is the start of the run that is used.
    fn park_unused_runs(&mut self, order: OrderId) {
        if self.has_one_run(order) && self.modes.of_order[order].len() > 1 {
            let parked = |(run, span): (&Candidate, &Span)| [(span.start, 1.0), (run.used, -span.latest)];
            let rows: Vec<_> = self.timed_runs(order).map(parked).collect();
            rows.into_iter().for_each(|terms| self.milp.at_most("park", terms, 0.0));
        }
    }

    /// t_b >= end_a + wait x y_a - M (1 - y_b)
    fn follow(&mut self, earlier: &OrderSpan, later: &OrderSpan, wait: f64) {
        let big_m = if later.used.is_some() { earlier.latest + wait } else { 0.0 };
        let switches = earlier.used.map(|used| (used, -wait)).into_iter().chain(later.used.map(|used| (used, -big_m)));
        let terms = later.start.iter().copied().chain(negated(&earlier.end)).chain(switches);
        self.milp.at_least("follow", terms, if earlier.used.is_some() { -big_m } else { wait - big_m });
        self.layout.big_m = self.layout.big_m.max(big_m);
    }
}
