//! How much of its working time each machine and resource is busy.

use jiff::ToSpan;
use jiff::civil::Time;

use super::supplies::during;
use super::{Digest, Row, Subject, Table, Value};
use crate::plant::{Interval, MachineId, ResourceId};

/// Beyond so many days, the load is shown by the week, or by several.
const MOST_PERIODS: i64 = 35;

impl Digest<'_> {
    /// The share of its working time within `span` in which the machine runs or is set up.
    pub fn machine_load(&self, machine: MachineId, span: Interval) -> Option<f64> {
        let plant = self.plant;
        let busy = self.schedule.visits(machine).iter().map(|visit| {
            let (run, cut) = (self.run(visit.run), |start: f64, end: f64| (start.max(span.start), end.min(span.end)));
            let setup = visit.setup.map(|setup| (plant.setup_calendar_of(machine), cut(setup.start, setup.end)));
            let parts = setup.into_iter().chain([(plant.calendar_of(run.tech), cut(run.start, run.end))]);
            let parts = parts.filter(|(_, (start, end))| start < end);
            parts.map(|(calendar, (start, end))| calendar.work_between(start, end)).sum::<f64>()
        });
        let whole =
            plant.rules.calendar[machine].work_between(span.start.max(plant.rules.available[machine]), span.end);
        (whole > 0.0).then(|| (busy.sum::<f64>() / whole).min(1.0) + 0.0)
    }

    /// The same for all units of a resource.
    pub(super) fn resource_load(&self, id: ResourceId, span: Interval) -> Option<f64> {
        let stretches = self.supplies.working_time(id, Interval { start: span.start.max(self.plant.now()), ..span });
        let parts = stretches.iter().flat_map(|&stretch| during(&self.supplies.loads[id], stretch));
        let busy: f64 = parts.map(|(part, units)| units * part.length()).sum();
        let whole = f64::from(self.plant.resources[id].units) * stretches.iter().map(|own| own.length()).sum::<f64>();
        (whole > 0.0).then(|| busy / whole + 0.0)
    }

    /// A heading and a table with a column for each day on which anything works. `None` without dates.
    pub fn load_table(&self) -> Option<(&'static str, Table)> {
        let epoch = self.times.epoch.filter(|_| !self.schedule.runs().is_empty())?;
        let first = epoch.date_at(self.first_work())?.date();
        let days = first.duration_until(epoch.date_at(self.schedule.makespan())?.date()).as_hours() / 24 + 1;
        let (heading, step) = match (days as u64).div_ceil(7 * MOST_PERIODS as u64) {
            _ if days <= MOST_PERIODS => ("Load by day", 1),
            1 => ("Load by week", 7),
            _ => return None,
        };
        let first = first.checked_sub((i64::from(first.weekday().to_monday_zero_offset()) % step).days()).ok()?;
        let edges = (0..).map_while(|index: i64| {
            let date = first.checked_add((index * step).days()).ok()?;
            Some((date, epoch.time_of(date.to_datetime(Time::midnight()))?.max(0.0)))
        });
        let periods = edges.clone().zip(edges.skip(1)).take_while(|((_, start), _)| *start < self.schedule.makespan());
        let (dates, spans): (Vec<_>, Vec<_>) =
            periods.map(|((date, start), (_, end))| (date, Interval { start, end })).unzip();
        let row = |name, load: &dyn Fn(Interval) -> Option<f64>| {
            let loads = spans.iter().map(|&span| load(span).map(Value::Share).into());
            Row { subject: Subject::Other, cells: [Value::name(name)].into_iter().chain(loads).collect() }
        };
        let machines = self.plant.machines.iter_enumerated();
        let machines = machines.map(|(id, machine)| row(&machine.name, &|span| self.machine_load(id, span)));
        let resources = self.plant.resources.iter_enumerated();
        let resources = resources.map(|(id, resource)| row(&resource.name, &|span| self.resource_load(id, span)));
        let dates = dates.iter().map(|date| date.strftime(if step == 1 { "%a %-d" } else { "%-d %b" }).to_string());
        let noun = if self.plant.resources.is_empty() { "Machine" } else { "Name" };
        let table = Table::new([noun.into()].into_iter().chain(dates), machines.chain(resources).collect());
        Some((heading, table.without_empty_columns())).filter(|(_, table)| table.headings.len() > 1)
    }
}
