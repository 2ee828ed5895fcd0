//! What each resource does, in order.

use super::supplies::Holding;
use super::{Digest, Row, Subject, Table, Value, WorkList};
use crate::plant::{Interval, ResourceId};
use crate::wording::{count, number};

impl Digest<'_> {
    /// Columns that stay empty are still there.
    pub fn crew_list(&self, id: ResourceId) -> Table {
        let has_several = self.plant.resources[id].units > 1;
        let rows = self.supplies.holdings[id].iter().map(|&Holding { span, units, run: id, setup_on, .. }| {
            let run = self.run(id);
            let setup = setup_on.and_then(|machine| self.report.setup_before(machine, id));
            let machines = setup_on.map_or_else(
                || self.report.machine_list(run.tech),
                |machine| self.plant.machines[machine].name.to_string(),
            );
            let (work, notes) = match setup {
                Some(setup) => ("setup".into(), self.setup_text(setup, id)),
                None => (self.step_name(id).map_or("run".into(), ToString::to_string), self.list_notes(id, None)),
            };
            let mut cells = vec![Value::Moment(span.start), Value::Moment(span.end)];
            cells.extend([(!machines.is_empty()).then_some(Value::Name(machines)).into(), Value::Name(work)]);
            cells.extend(self.order_cells(run.order));
            cells.extend([has_several.then_some(Value::Number(units.into())).into(), Value::prose(notes)]);
            let is_late = setup.is_none() && self.run_late_by(id).is_some();
            Row { subject: Subject::Order { order: run.order, is_late }, cells }
        });
        let order = self.has_orders.then_some("Order");
        let headings =
            ["Start", "End", "Machine", "Work"].into_iter().chain(order).chain(["Product", "Units", "Notes"]);
        Table::new(headings, rows.collect())
    }

    /// "57 setups, 43% utilisation, at most 2 of 3 at once"
    pub fn crew_text(&self, id: ResourceId) -> String {
        let (holdings, units) = (&self.supplies.holdings[id], self.plant.resources[id].units);
        if holdings.is_empty() {
            return "not used".into();
        }
        let setups = holdings.iter().filter(|holding| holding.setup_on.is_some()).count();
        let counts = [(holdings.len() - setups, "run"), (setups, "setup")].into_iter();
        let mut parts: Vec<String> = counts.filter(|own| own.0 > 0).map(|(some, noun)| count(some, noun)).collect();
        parts.extend(self.crew_percent(id).map(|percent| format!("{percent}% utilisation")));
        let peak = self.supplies.loads[id].iter().map(|&(_, load)| load).fold(0.0, f64::max);
        parts.extend((units > 1).then(|| format!("at most {} of {units} at once", number(peak))));
        parts.join(", ")
    }

    fn crew_percent(&self, id: ResourceId) -> Option<f64> {
        Some((100.0 * self.resource_load(id, Interval { start: 0.0, end: self.schedule.makespan() })?).round())
    }

    pub(super) fn work_list_of_crew(&self, id: ResourceId) -> WorkList {
        let next = self.supplies.holdings[id].first().map(|holding| {
            let setup = holding.setup_on.map(|machine| format!("setup of {} for ", self.plant.machines[machine].name));
            let (order, start) = (self.order_label(self.run(holding.run).order), self.times.moment(holding.span.start));
            format!("{}{order} at {start}", setup.unwrap_or_default())
        });
        WorkList {
            name: self.plant.resources[id].name.to_string(),
            load: self.crew_text(id),
            percentages: self.crew_percent(id).map(|percent| (percent, 0.0)),
            next,
            table: self.crew_list(id).without_empty_columns(),
        }
    }
}
