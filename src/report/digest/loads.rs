//! How much of its working time each machine and resource is busy, and where that time is too little.

use index_vec::IndexVec;
use jiff::ToSpan;
use jiff::civil::Time;

use super::supplies::during;
use super::{Digest, Row, Subject, Table, Value};
use crate::plant::{Interval, MachineId, OrderId, Plant, ResourceId};
use crate::schedule::{Schedule, Visit};

/// Beyond so many days, the load is shown by the week, or by several.
const MOST_PERIODS: i64 = 35;

/// For each machine, the due date of each of its runs with the work that is due by then, setups included.
pub fn work_due(plant: &Plant, schedule: &Schedule) -> IndexVec<MachineId, Vec<(f64, f64)>> {
    let due = |visit: &Visit| {
        let run = &schedule.runs()[visit.run];
        Some((plant.rules.due[run.order]?.time, run.work(plant) + visit.setup.map_or(0.0, |setup| setup.work)))
    };
    let totals = plant.machines.indices().map(|machine| {
        let mut work: Vec<(f64, f64)> = schedule.visits(machine).iter().filter_map(due).collect();
        work.sort_by(|a, b| a.0.total_cmp(&b.0));
        (1..work.len()).for_each(|index| work[index].1 += work[index - 1].1);
        work
    });
    totals.collect()
}

impl Digest<'_> {
    /// "L6 has 80 h until Friday, and this plan needs 83 h", for the order's machine that lacks most. If all that
    /// could take the run lack time together, it speaks of them.
    pub(super) fn overload_text(&self, order: OrderId) -> Option<String> {
        let (plant, due) = (self.plant, self.plant.rules.due[order]?.time);
        let shortage = |machines: Vec<MachineId>| {
            let (mut has, mut needs, mut runs) = (0.0, 0.0, 0);
            for &machine in &machines {
                let work = &self.work_due[machine];
                let due_by_then = work.partition_point(|&(time, _)| time <= due);
                has += plant.rules.calendar[machine].work_between(plant.rules.available[machine], due);
                needs += work[..due_by_then].last().map_or(0.0, |&(_, total)| total);
                runs += due_by_then;
            }
            // One run that is too long has said so itself.
            (runs > 1 && has > 0.0 && needs > has * (1.0 + 1e-4)).then_some((machines, has, needs))
        };
        let shortages = self.runs_of[order].iter().flat_map(|&run| {
            let tech = &plant.techs[self.run(run).tech];
            let choices = plant.choices_at(order, tech.step).map(|choice| &plant.techs[choice].machines[..]);
            let group = choices.map(|held| if let &[machine] = held { Some(machine) } else { None });
            let mut group: Vec<MachineId> = group.collect::<Option<_>>().unwrap_or_default();
            group.sort();
            group.dedup();
            shortage(group).map_or_else(
                || tech.machines.iter().filter_map(|&machine| shortage(vec![machine])).collect(),
                |of_group| vec![of_group],
            )
        });
        let (machines, has, needs) = shortages.max_by(|a, b| (a.2 - a.1).total_cmp(&(b.2 - b.1)))?;
        let names: Vec<String> = machines.iter().map(|&machine| plant.machines[machine].name.to_string()).collect();
        let subject = match &names[..] {
            [one] => format!("{one} has"),
            [some @ .., last] if some.len() < 5 => format!("{} and {last} have", some.join(", ")),
            _ => format!("The {} machines that could make it have", names.len()),
        };
        let ([has, needs], due) = ([has, needs].map(|time| self.times.duration(time)), self.times.cutoff(due));
        Some(format!("{subject} {has} until {due}, and this plan needs {needs} for what is due by then"))
    }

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
        let resource = &self.plant.resources[id];
        let work = |span: Interval| resource.calendar.work_between(span.start, span.end);
        let busy: f64 = during(&self.supplies.loads[id], span).map(|(part, units)| units * work(part)).sum();
        let whole = f64::from(resource.units) * work(span);
        (whole > 0.0).then(|| busy / whole + 0.0)
    }

    /// A heading and a table with a column for each day on which anything works. `None` without dates.
    pub fn load_table(&self) -> Option<(&'static str, Table)> {
        let (epoch, first_run) = (self.times.epoch?, self.schedule.runs().first()?);
        let first = epoch.date_at(self.first_work().min(first_run.start))?.date();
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
