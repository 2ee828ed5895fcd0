//! The tables of all orders and of the late ones.

use super::{Digest, Row, Subject, Table, Value};
use crate::plant::{MachineId, OrderId};
use crate::wording::some_of;

impl Digest<'_> {
    /// The order, unless all are products' own, and the product.
    pub(super) fn order_cells(&self, order: OrderId) -> impl Iterator<Item = Value> {
        let name = self.has_orders.then(|| Value::name(&self.plant.orders[order].name));
        name.into_iter().chain([Value::name(self.product_name(order))])
    }

    fn order_rows<const N: usize>(
        &self,
        orders: impl Iterator<Item = OrderId>,
        headings: [&'static str; N],
        cells: impl Fn(OrderId) -> [Option<Value>; N],
    ) -> Table {
        let row = |order: OrderId| Row {
            subject: Subject::Order { order, is_late: self.late_by(order).is_some() },
            cells: (self.order_cells(order).chain([self.plant.orders[order].note.as_ref().map(Value::name).into()]))
                .chain(cells(order).map(Value::from))
                .collect(),
        };
        let headings = self.has_orders.then_some("Order").into_iter().chain(["Product", "Note"]).chain(headings);
        Table::new(headings, orders.map(row).collect()).without_empty_columns()
    }

    /// The latest first. The last column says what held each back.
    pub fn late_table(&self) -> Table {
        let weight = self.weights();
        let headings = ["Due", "Finish", "Late by", "Weight", "Held back by"];
        self.order_rows(self.late_orders.iter().copied(), headings, |order| {
            [
                self.plant.rules.due[order].map(|due| Value::Cutoff(due.time)),
                self.schedule.finish(order).map(Value::Moment),
                self.late_by(order).map(Value::Duration),
                weight(order),
                self.why_late(order).map(Value::Prose),
            ]
        })
    }

    pub fn order_table(&self) -> Table {
        let weight = self.weights();
        let headings = [
            "Volume", "Done", "Made", "Start", "Finish", "Due", "Late by", "Weight", "Release", "Deadline", "Machines",
        ];
        self.order_rows(self.plant.orders.indices(), headings, |order| {
            let window = self.plant.rules.window[order];
            [
                Some(Value::Number(self.plant.orders[order].volume)),
                Some(self.plant.orders[order].volume - self.plant.volume_at(order, self.plant.last_step_of(order)))
                    .filter(|&done| done > 0.0)
                    .map(Value::Number),
                self.made_if_more(order).map(Value::Number),
                self.runs_of[order].first().map(|&run| Value::Moment(self.run(run).start)),
                self.schedule.finish(order).map(Value::Moment),
                self.plant.rules.due[order].map(|due| Value::Cutoff(due.time)),
                self.late_by(order).map(Value::Duration),
                weight(order),
                (window.release > 0.0).then_some(Value::Moment(window.release)),
                window.deadline.is_finite().then_some(Value::Cutoff(window.deadline)),
                self.machines_of(order).map(Value::Name),
            ]
        })
    }

    /// Weights show only where any is not 1.
    fn weights(&self) -> impl Fn(OrderId) -> Option<Value> {
        let dues = &self.plant.rules.due;
        let has_weights = dues.iter().flatten().any(|due| due.weight != 1.0);
        move |order| dues[order].filter(|_| has_weights).map(|due| Value::Number(due.weight))
    }

    /// A minimum run or an edit can make more than was ordered.
    fn made_if_more(&self, order: OrderId) -> Option<f64> {
        const NOTICEABLE: f64 = 1.001;
        let (step, runs) = (self.plant.last_step_of(order), self.runs_of[order].iter().map(|&run| self.run(run)));
        let made: f64 =
            runs.filter(|run| self.plant.techs[run.tech].step == step).map(|run| self.report.volume(run)).sum();
        (made > self.plant.orders[order].volume * NOTICEABLE).then_some(made)
    }

    fn machines_of(&self, order: OrderId) -> Option<String> {
        let held = self.runs_of[order].iter().flat_map(|&run| &self.plant.techs[self.run(run).tech].machines);
        let mut machines: Vec<MachineId> = held.copied().collect();
        machines.sort();
        machines.dedup();
        let names = machines.iter().map(|&machine| self.plant.machines[machine].name.to_string());
        (!machines.is_empty()).then(|| some_of(names, 6))
    }
}
