//! Crews of setups, the units of each resource, and the level of each item.

use index_vec::{IndexVec, index_vec};

use super::orders::label;
use super::{Tolerance, volumes};
use crate::plant::{Interval, Item, ItemId, MachineId, Need, OperationId, Plant, ResourceId, calendar};
use crate::schedule::{Run, Schedule, Setup};
use crate::wording::{count, distinct_numbers};

/// One clash tends to bring many more.
const MOST_CLASHES_OF_A_RESOURCE: usize = 5;

/// What holds units of a resource.
#[derive(Clone, Copy)]
enum Holder<'a> {
    Run(&'a Run),
    Setup(MachineId, &'a Run),
}

/// Some units, over a time in which the holder does not pause or keeps them.
#[derive(Clone, Copy)]
struct Holding<'a> {
    span: Interval,
    /// A little after the start, as a hand-over may be off by the tolerance on each side.
    counts_from: f64,
    units: u32,
    holder: Holder<'a>,
}

impl Holder<'_> {
    fn name(self, plant: &Plant) -> String {
        match self {
            Self::Run(run) => label(plant, run),
            Self::Setup(machine, run) => {
                format!("the setup of {} for {}", plant.machines[machine].name, label(plant, run))
            }
        }
    }
}

/// The times within `span` at which the machine or its crew is stopped.
fn crew_stops(plant: &Plant, machine: MachineId, span: Interval) -> Vec<Interval> {
    let crew = plant.rules.crew[machine].iter().map(|need| &plant.resources[need.resource].calendar);
    let all = crew.chain([&plant.rules.calendar[machine]]);
    calendar::union(all.flat_map(|own| own.stops_between(span.start, span.end)).collect())
}

/// A setup with a crew lies between the runs, and has its working time there.
fn crewed_setup(plant: &Plant, machine: MachineId, setup: Setup, run: &Run, tolerance: Tolerance) -> Option<String> {
    let span = Interval { start: setup.start, end: run.start.max(setup.start) };
    let stopped: f64 = crew_stops(plant, machine, span).iter().map(|stop| stop.length()).sum();
    // Both the setup's start and the run's may be off.
    let tolerance = tolerance.beside(setup.work / 2.0);
    tolerance.is_before(run.start + tolerance.time, setup.start + stopped + setup.work).then(|| {
        let end = plant.setup_calendar_of(machine).finish(setup.start, setup.work);
        let (machine, name, begin) = (&plant.machines[machine].name, label(plant, run), plant.moment_text(setup.start));
        if end.is_infinite() {
            return format!("{machine}: its crew does not work long enough for the setup for {name}");
        }
        let (start, end) = plant.distinct_moments(run.start, end);
        format!("{machine}: {name} starts at {start}, but its setup, which the crew begins at {begin}, ends at {end}")
    })
}

pub fn resources(plant: &Plant, schedule: &Schedule, tolerance: Tolerance) -> Vec<String> {
    let mut violations = Vec::new();
    let mut holdings: IndexVec<ResourceId, Vec<Holding<'_>>> = index_vec![Vec::new(); plant.resources.len()];
    let mut hold = |needs: &[Need], span: Interval, stops: Vec<Interval>, holder| {
        for &Need { resource, units } in needs {
            let pauses = if plant.resources[resource].is_kept { &[] } else { &stops[..] };
            let starts = [span.start].into_iter().chain(pauses.iter().map(|stop| stop.end));
            for (start, end) in starts.zip(pauses.iter().map(|stop| stop.start).chain([span.end])) {
                let counts_from = start + 2.0 * tolerance.beside(span.length() / 2.0).at(start);
                let holding = Holding { span: Interval { start, end }, counts_from, units, holder };
                holdings[resource].extend((counts_from < end).then_some(holding));
            }
        }
    };
    for run in schedule.runs.iter().filter(|run| !plant.techs[run.tech].needs.is_empty()) {
        let needs = &plant.techs[run.tech].needs;
        if let Some(need) = needs.iter().find(|need| need.units > plant.resources[need.resource].units) {
            let resource = &plant.resources[need.resource];
            violations.push(format!(
                "{} needs {} of {}, which has {}",
                label(plant, run),
                count(need.units as usize, "unit"),
                resource.name,
                resource.units
            ));
        } else {
            hold(needs, Interval { start: run.start, end: run.end }, volumes::stops(plant, run), Holder::Run(run));
        }
    }
    for (machine, crew) in plant.rules.crew.iter_enumerated().filter(|(_, crew)| !crew.is_empty()) {
        for (setup, run) in
            schedule.visits[machine].iter().filter_map(|visit| Some((visit.setup?, &schedule.runs[visit.run])))
        {
            violations.extend(crewed_setup(plant, machine, setup, run, tolerance));
            let span = Interval { start: setup.start, end: setup.end };
            hold(crew, span, crew_stops(plant, machine, span), Holder::Setup(machine, run));
        }
    }
    for (resource, holdings) in holdings.into_iter_enumerated() {
        violations.extend(overloads(plant, resource, holdings));
    }
    violations
}

fn overloads(plant: &Plant, resource: ResourceId, mut holdings: Vec<Holding<'_>>) -> Vec<String> {
    let resource = &plant.resources[resource];
    holdings.sort_by(|a, b| a.counts_from.total_cmp(&b.counts_from));
    let (mut open, mut violations) = (Vec::new(), Vec::new());
    for holding in holdings {
        open.retain(|other: &Holding<'_>| other.span.end > holding.counts_from);
        open.push(holding);
        let load: u64 = open.iter().map(|holding| u64::from(holding.units)).sum();
        if load > u64::from(resource.units) && violations.len() < MOST_CLASHES_OF_A_RESOURCE {
            let names: Vec<String> = open.iter().map(|holding| holding.holder.name(plant)).collect();
            let (time, units) = (plant.moment_text(holding.span.start), count(resource.units as usize, "unit"));
            violations.push(format!(
                "{} has {units}, but at {time} it needs {load}, for {}",
                resource.name,
                names.join(" and ")
            ));
        }
    }
    violations
}

/// A time, what is added to an item then, and the run if that uses it.
type Change<'a> = (f64, f64, Option<&'a Run>);

/// The first moment at which each item is short.
pub fn stock(plant: &Plant, runs_of: &IndexVec<OperationId, Vec<Run>>, tolerance: Tolerance) -> Vec<String> {
    let receipts = |item: &Item| item.receipts.iter().map(|receipt| (receipt.time, receipt.quantity, None)).collect();
    let mut changes: IndexVec<ItemId, Vec<Change<'_>>> = plant.items.iter().map(receipts).collect();
    for ((order, step), runs) in plant.operations().zip(runs_of) {
        let Some(first) = runs.iter().min_by(|a, b| a.start.total_cmp(&b.start)) else { continue };
        let (end, volume) = (runs.iter().map(|run| run.end).fold(f64::MIN, f64::max), plant.orders[order].volume);
        // A use counts as a little late, so that what arrives with it comes first.
        let start = first.start + 2.0 * tolerance.beside(first.length() / 2.0).at(first.start);
        plant.steps[step]
            .uses
            .iter()
            .filter(|_| !plant.stage(order, step).has_begun)
            .for_each(|&(item, each)| changes[item].push((start, -each * volume, Some(first))));
        plant.steps[step].yields.iter().for_each(|&(item, each)| changes[item].push((end, each * volume, None)));
    }
    let first_shortage = |(item, mut changes): (ItemId, Vec<Change<'_>>)| {
        changes.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let (mut received, mut used) = (plant.items[item].stock, 0.0);
        changes.into_iter().find_map(|(_, change, user)| {
            let level = received - used;
            *(if change < 0.0 { &mut used } else { &mut received }) += change.abs();
            let run = user.filter(|_| tolerance.is_short(received, used, 0.0))?;
            let ((needed, level), start) = (distinct_numbers(-change, level), plant.moment_text(run.start));
            Some(format!(
                "{} starts at {start} and uses {needed} of {}, but the stock is {level}",
                label(plant, run),
                plant.items[item].name
            ))
        })
    };
    changes.into_iter_enumerated().filter_map(first_shortage).collect()
}
