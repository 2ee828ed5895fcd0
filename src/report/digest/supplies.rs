//! Who holds each resource when, and what comes into and leaves each stock.

use index_vec::{IndexVec, index_vec};

use super::{Digest, Row, Subject, Table, Value};
use crate::plant::{Calendar, Interval, ItemId, MachineId, Need, Plant, ResourceId, calendar::union};
use crate::schedule::{Run, RunId, Schedule};

/// A run, or the setup before it, that needs a resource.
#[derive(Debug, Clone, Copy)]
pub struct Holding {
    /// With any pauses.
    pub span: Interval,
    pub work: f64,
    pub units: u32,
    pub run: RunId,
    pub setup_on: Option<MachineId>,
}

#[derive(Debug, Clone, Copy)]
pub struct Movement {
    pub time: f64,
    /// Negative for a use.
    pub quantity: f64,
    /// `None` for a receipt.
    pub run: Option<RunId>,
}

/// A value over time, as spans that follow each other from time 0 on, without end.
pub type Profile = Vec<(Interval, f64)>;

pub struct Supplies {
    /// By start.
    pub holdings: IndexVec<ResourceId, Vec<Holding>>,
    pub loads: IndexVec<ResourceId, Profile>,
    /// Of all that needs the resource, each once. They include its own stops.
    calendars: IndexVec<ResourceId, Vec<Calendar>>,
    /// By time, and at one time what comes in first.
    pub movements: IndexVec<ItemId, Vec<Movement>>,
    pub levels: IndexVec<ItemId, Profile>,
}

impl Supplies {
    pub fn new(plant: &Plant, schedule: &Schedule, runs_of: &[Vec<RunId>]) -> Self {
        let mut holdings: IndexVec<ResourceId, Vec<Holding>> = index_vec![Vec::new(); plant.resources.len()];
        let mut changes: IndexVec<ResourceId, Vec<(f64, f64)>> = index_vec![Vec::new(); plant.resources.len()];
        let mut calendars: IndexVec<ResourceId, Vec<Calendar>> = index_vec![Vec::new(); plant.resources.len()];
        let mut hold = |needs: &[Need], calendar: &Calendar, span: Interval, run, setup_on| {
            for &Need { resource, units } in needs {
                let work = calendar.work_between(span.start, span.end);
                holdings[resource].push(Holding { span, work, units, run, setup_on });
                if !calendars[resource].contains(calendar) {
                    calendars[resource].push(calendar.clone());
                }
                let always = Calendar::default();
                let calendar = if plant.resources[resource].is_kept { &always } else { calendar };
                for Interval { start, end } in calendar.stretches_between(span.start, span.end) {
                    changes[resource].extend([(start, f64::from(units)), (end, -f64::from(units))]);
                }
            }
        };
        for (id, &Run { tech, start, end, .. }) in schedule.runs().iter_enumerated() {
            hold(&plant.techs[tech].needs, plant.calendar_of(tech), Interval { start, end }, id, None);
        }
        for (machine, crew) in plant.rules.crew.iter_enumerated() {
            for (setup, run) in schedule.visits(machine).iter().filter_map(|visit| Some((visit.setup?, visit.run))) {
                let span = Interval { start: setup.start, end: setup.end };
                hold(crew, plant.setup_calendar_of(machine), span, run, Some(machine));
            }
        }
        holdings.iter_mut().for_each(|own| own.sort_by(|a, b| a.span.start.total_cmp(&b.span.start)));
        let loads = changes.into_iter().zip(&plant.resources).map(|(own, all)| profile(0.0, own, all.units.into()));
        let movements = movements(plant, schedule, runs_of);
        let levels = movements.iter().zip(&plant.items).map(|(own, item)| {
            profile(item.stock, own.iter().map(|each| (each.time, each.quantity)).collect(), f64::INFINITY)
        });
        Self { holdings, loads: loads.collect(), calendars, levels: levels.collect(), movements }
    }

    /// When the resource can work within `span`. A crew without shifts of its own keeps those of its machines.
    pub fn working_time(&self, resource: ResourceId, span: Interval) -> Vec<Interval> {
        union(self.calendars[resource].iter().flat_map(|own| own.stretches_between(span.start, span.end)).collect())
    }
}

fn movements(plant: &Plant, schedule: &Schedule, runs_of: &[Vec<RunId>]) -> IndexVec<ItemId, Vec<Movement>> {
    let receipts = plant.items.iter().map(|item| {
        item.receipts.iter().map(|each| Movement { time: each.time, quantity: each.quantity, run: None }).collect()
    });
    let (mut movements, runs): (IndexVec<ItemId, Vec<Movement>>, _) = (receipts.collect(), schedule.runs());
    for own in runs_of
        .iter()
        .flat_map(|own| own.chunk_by(|&a, &b| plant.techs[runs[a].tech].step == plant.techs[runs[b].tech].step))
    {
        let (first, step) = (own[0], plant.techs[runs[own[0]].tech].step);
        let last = own.iter().copied().max_by(|&a, &b| runs[a].end.total_cmp(&runs[b].end)).unwrap_or(first);
        let (volume, has_begun) =
            (plant.orders[runs[first].order].volume, plant.stage(runs[first].order, step).has_begun);
        let uses = plant.steps[step]
            .uses
            .iter()
            .filter(|_| !has_begun)
            .map(|&(item, each)| (item, runs[first].start, -each, first));
        let yields = plant.steps[step].yields.iter().map(|&(item, each)| (item, runs[last].end, each, last));
        for (item, time, each, run) in uses.chain(yields).filter(|movement| movement.2 * volume != 0.0) {
            movements[item].push(Movement { time, quantity: each * volume, run: Some(run) });
        }
    }
    for own in &mut movements {
        own.sort_by(|a, b| a.time.total_cmp(&b.time).then(b.quantity.total_cmp(&a.quantity)));
    }
    movements
}

/// A sum that is 0 but for rounding is 0.
fn added(level: f64, change: f64) -> f64 {
    if (level + change).abs() <= 1e-9 * change.abs() { 0.0 } else { level + change }
}

/// Rounded times may overlap for a moment, so the values are cut to what the verifier has found to hold.
fn profile(mut value: f64, mut changes: Vec<(f64, f64)>, most: f64) -> Profile {
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut profile, mut start): (Profile, _) = (Vec::new(), 0.0);
    for (end, change) in changes.into_iter().chain([(f64::INFINITY, 0.0)]) {
        if start < end {
            match (profile.last_mut(), value.clamp(0.0, most)) {
                (Some((span, last)), shown) if *last == shown => span.end = end,
                (_, shown) => profile.push((Interval { start, end }, shown)),
            }
            start = end;
        }
        value = added(value, change);
    }
    profile
}

/// The parts of `profile` within `span`, cut to it.
pub fn during(profile: &[(Interval, f64)], span: Interval) -> impl DoubleEndedIterator<Item = (Interval, f64)> {
    let from_start = &profile[profile.partition_point(|(own, _)| own.end <= span.start)..];
    let parts = &from_start[..from_start.partition_point(|(own, _)| own.start < span.end)];
    let cut = move |own: Interval| Interval { start: own.start.max(span.start), end: own.end.min(span.end) };
    parts.iter().map(move |&(own, value)| (cut(own), value)).filter(|(own, _)| own.start < own.end)
}

impl Digest<'_> {
    /// A row for each item.
    pub fn stock_table(&self) -> Table {
        let rows = self.plant.items.iter_enumerated().map(|(id, item)| {
            let total = |is_counted: fn(&Movement) -> bool| {
                let counted = self.supplies.movements[id].iter().filter(|each| is_counted(each));
                counted.map(|each| each.quantity.abs()).reduce(|a, b| a + b).map(Value::Number).into()
            };
            let levels = &self.supplies.levels[id];
            let lowest = levels.iter().min_by(|a, b| a.1.total_cmp(&b.1));
            let cells = vec![
                Value::name(&item.name),
                Value::Number(item.stock),
                total(|each| each.run.is_none()),
                total(|each| each.run.is_some() && each.quantity > 0.0),
                total(|each| each.quantity < 0.0),
                levels.last().map(|&(_, level)| Value::Number(level)).into(),
                lowest.map(|&(_, level)| Value::Number(level)).into(),
                lowest.map(|(span, _)| Value::Moment(span.start.max(self.plant.now()))).into(),
            ];
            Row { subject: Subject::Other, cells }
        });
        let at_first = if self.plant.now() > 0.0 { "Now" } else { "At the start" };
        let headings = ["Item", at_first, "Received", "Made", "Used", "Left", "Lowest", "Lowest from"];
        Table::new(headings, rows.collect()).without_empty_columns()
    }

    /// Item by item, all that comes and goes, and the level after it.
    pub fn movement_table(&self) -> Table {
        let mut rows = Vec::new();
        for (item, movements) in self.plant.items.iter().zip(&self.supplies.movements) {
            let mut level = 0.0;
            let opening = [(self.plant.now(), item.stock, "stock".into())].into_iter();
            let cause = |run: Option<RunId>| run.map_or("receipt".into(), |run| self.run_label(run));
            for (time, quantity, cause) in
                opening.chain(movements.iter().map(|own| (own.time, own.quantity, cause(own.run))))
            {
                level = added(level, quantity);
                let (name, amounts) = (Value::name(&item.name), [quantity, level].map(Value::Number));
                let cells = [name, Value::Moment(time), Value::Name(cause)].into_iter().chain(amounts).collect();
                rows.push(Row { subject: Subject::Other, cells });
            }
        }
        Table::new(["Item", "Time", "Cause", "Change", "Level"], rows)
    }
}
