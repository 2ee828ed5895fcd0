//! Stock: what an operation uses flows to it from the opening stock, from receipts and from the operations
//! that have ended (Koné et al., 2013).

use std::collections::HashMap;

use index_vec::{IndexVec, index_vec};

use super::precedence::Ancestors;
use super::{Builder, negated};
use crate::milp::{ColumnId, Term};
use crate::plant::{Interval, ItemId};
use crate::problem::{Operation, OperationId};

#[derive(Clone, Copy)]
enum Source {
    /// The opening stock is number 0.
    Receipt {
        number: usize,
        time: f64,
    },
    Yield(OperationId),
}

/// Quantities are shares of all that is used of the item.
struct Supply {
    source: Source,
    quantity: f64,
    /// When it arrives in the known schedule, and what is left of it there.
    known: (f64, f64),
    taken: Vec<Term>,
}

/// Whether a source can be there before an operation starts.
#[derive(Clone, Copy)]
enum InTime {
    Never,
    Always,
    If(ColumnId),
}

impl Builder<'_> {
    pub(super) fn keep_stock(&mut self, ancestors: &Ancestors) {
        let (users, makers) = (self.by_item(|own| &own.uses), self.by_item(|own| &own.yields));
        let mut orders = HashMap::new();
        for (item, mut users) in users.into_iter_enumerated().filter(|(_, users)| !users.is_empty()) {
            let total: f64 = users.iter().map(|&(_, quantity)| quantity).sum();
            let mut supplies = self.supplies(item, &makers[item], total);
            users.sort_by(|a, b| self.known_whole(a.0).start.total_cmp(&self.known_whole(b.0).start));
            for (user, quantity) in users {
                let (quantity, mut received) = (quantity / total, Vec::new());
                let (known_start, mut known_lack) = (self.known_whole(user).start, quantity);
                for supply in &mut supplies {
                    let is_known = self.known.is_some() && self.modes.is_by(supply.known.0, known_start);
                    let (label, in_time) = match supply.source {
                        Source::Receipt { number, time } => {
                            let label = format!("{}_r{number}_{}", item.index() + 1, user.index() + 1);
                            let in_time = self.start_after_receipt(&label, time, user, is_known);
                            (label, in_time)
                        }
                        Source::Yield(maker) => {
                            let order = || self.start_after_yield(maker, user, ancestors, is_known);
                            let label = format!("{}_{}_{}", item.index() + 1, maker.index() + 1, user.index() + 1);
                            (label, *orders.entry((maker, user)).or_insert_with(order))
                        }
                    };
                    if matches!(in_time, InTime::Never) {
                        continue;
                    }
                    let known = if is_known { supply.known.1.min(known_lack) } else { 0.0 };
                    (supply.known.1, known_lack) = (supply.known.1 - known, known_lack - known);
                    let most = supply.quantity.min(quantity);
                    let flow = self.milp.real(format!("i_{label}"), most, known);
                    if let InTime::If(column) = in_time {
                        self.milp.at_most("draw", [(flow, 1.0), (column, -most)], 0.0);
                    }
                    supply.taken.push((flow, 1.0));
                    received.push((flow, 1.0 / quantity));
                }
                self.milp.equal("uses", received, 1.0);
            }
            for supply in supplies.into_iter().filter(|supply| supply.taken.len() > 1) {
                self.milp.at_most("supply", supply.taken, supply.quantity);
            }
        }
    }

    fn by_item(&self, flows: fn(&Operation) -> &Vec<(ItemId, f64)>) -> IndexVec<ItemId, Vec<(OperationId, f64)>> {
        let mut lists = index_vec![Vec::new(); self.problem.items.len()];
        for (id, operation) in self.problem.operations.iter_enumerated() {
            flows(operation).iter().for_each(|&(item, quantity)| lists[item].push((id, quantity)));
        }
        lists
    }

    fn supplies(&self, item: ItemId, makers: &[(OperationId, f64)], total: f64) -> Vec<Supply> {
        let item = &self.problem.items[item];
        let arrivals = [(0.0, item.stock)].into_iter().chain(item.receipts.iter().map(|own| (own.time, own.quantity)));
        let receipts =
            arrivals.enumerate().map(|(number, (time, quantity))| (Source::Receipt { number, time }, time, quantity));
        let yields = makers.iter().map(|&(id, quantity)| (Source::Yield(id), self.known_whole(id).end, quantity));
        let supply = |(source, time, quantity): (Source, f64, f64)| {
            let quantity = (quantity / total).min(1.0);
            (quantity > 0.0).then_some(Supply { source, quantity, known: (time, quantity), taken: Vec::new() })
        };
        receipts.chain(yields).filter_map(supply).collect()
    }

    /// From the first start to the last end in the known schedule.
    fn known_whole(&self, operation: OperationId) -> Interval {
        let spans = self.runs_of_operation(operation).into_iter().filter_map(|run| self.known_span(run));
        spans.reduce(|a, b| Interval { start: a.start.min(b.start), end: a.end.max(b.end) }).unwrap_or(Interval::NEVER)
    }

    /// No run lies outside this.
    fn window(&self, operation: OperationId) -> Interval {
        let modes = || self.modes.of_operation[operation].iter().map(|&mode| &self.modes.all[mode]);
        Interval {
            start: modes().map(|mode| mode.earliest_start).fold(f64::INFINITY, f64::min),
            end: modes().map(|mode| mode.latest_end).fold(0.0, f64::max),
        }
    }

    fn start_after_receipt(&mut self, label: &str, time: f64, user: OperationId, is_known: bool) -> InTime {
        let window = self.window(user);
        if time <= window.start {
            return InTime::Always;
        } else if time >= window.end && !is_known {
            return InTime::Never;
        }
        let (column, wait) = (self.milp.binary(format!("j_{label}"), is_known), time - self.modes.origin);
        for span in self.operation_spans(user) {
            let terms = span.start.into_iter().chain([(column, -wait)]).chain(span.used.map(|used| (used, -wait)));
            self.milp.at_least("receipt", terms, if span.used.is_some() { -wait } else { 0.0 });
        }
        InTime::If(column)
    }

    fn start_after_yield(
        &mut self,
        maker: OperationId,
        user: OperationId,
        ancestors: &Ancestors,
        is_known: bool,
    ) -> InTime {
        let (made, used) = (self.window(maker), self.window(user));
        if maker == user || ancestors.precedes(user, maker) || (made.start >= used.end && !is_known) {
            return InTime::Never;
        } else if ancestors.precedes(maker, user) || made.end <= used.start {
            return InTime::Always;
        }
        let column = self.milp.binary(format!("j_{}_{}", maker.index() + 1, user.index() + 1), is_known);
        for earlier in self.operation_spans(maker) {
            for later in self.operation_spans(user) {
                let switches: Vec<Term> =
                    later.used.into_iter().chain([column]).map(|on| (on, -earlier.latest)).collect();
                let limit = -earlier.latest * switches.len() as f64;
                self.milp.at_least(
                    "yield",
                    later.start.into_iter().chain(negated(&earlier.end)).chain(switches),
                    limit,
                );
            }
        }
        InTime::If(column)
    }
}
