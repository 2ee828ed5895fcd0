//! A schedule as plain values, out of a report and back in.

use serde_json::json;

use crate::input::TextFile;
use crate::input::schedule::{Listing, UnknownNames};
use crate::plant::{Name, OrderId};
use crate::schedule::{self, Schedule};
use crate::{Error, Plant};

/// An order on one technology. Times count from the plant's start, in its unit.
///
/// As input, only what [`Run::new`] takes counts, and the start of each setup that needs a crew.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Run {
    /// A product that has its own volume is an order of the same name.
    pub order: String,
    /// What the order is of.
    pub product: String,
    /// `None` if the product names no steps.
    pub step: Option<String>,
    /// It settles the step and the machines.
    pub technology: String,
    /// All are held from `start` to `end`.
    pub machines: Vec<String>,
    /// When it begins to work.
    pub start: f64,
    /// After any pauses.
    pub end: f64,
    /// What it makes.
    pub volume: f64,
    /// Those that lead to it and take time.
    pub setups: Vec<Setup>,
}

/// The changeover of one machine before a run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// One of the run's.
    pub machine: String,
    /// When it begins to work.
    pub start: f64,
    /// After any pauses.
    pub end: f64,
}

/// How an order fares in a schedule.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct OrderResult {
    /// Its name.
    pub order: String,
    /// What it is of.
    pub product: String,
    /// As ordered.
    pub volume: f64,
    /// When its last run ends. `None` if it has none.
    pub finish: Option<f64>,
    /// `None` if it cannot be late.
    pub due: Option<f64>,
    /// The time from `due` to `finish`, without its weight. Zero if it is on time.
    pub late: f64,
}

impl Run {
    /// For [`verify_runs`](crate::verify_runs) and [`ModelOptions::start`](crate::ModelOptions::start).
    pub fn new(order: &str, technology: &str, start: f64, end: f64) -> Self {
        Self { order: order.into(), technology: technology.into(), start, end, ..Self::default() }
    }
}

impl Setup {
    /// For a run's [`setups`](Run::setups).
    pub fn new(machine: &str, start: f64, end: f64) -> Self {
        Self { machine: machine.into(), start, end }
    }
}

/// By way of JSON, so that names and times are judged exactly as in a file. A message's line is the run's number.
pub fn listing_of(plant: &Plant, runs: &[Run], unknown: UnknownNames) -> Result<Listing, Error> {
    let line = |Run { order, technology, start, end, .. }: &Run| {
        json!({ "order": order, "technology": technology, "start": start, "end": end }).to_string()
    };
    let setups = runs.iter().flat_map(|run| {
        run.setups.iter().map(|Setup { machine, start, end }| {
            json!({ "machine": machine, "to": run.technology, "start": start, "end": end }).to_string()
        })
    });
    let [runs, setups] = [runs.iter().map(line).collect::<Vec<_>>(), setups.collect()].map(|lines| lines.join(",\n"));
    let text = format!("{{\"runs\": [{runs}],\n\"setups\": [{setups}]}}");
    Listing::of_text(plant, TextFile::new("<runs>", &text), unknown)
}

fn text(name: &Name) -> String {
    name.as_str().into()
}

pub(super) fn runs_of(plant: &Plant, schedule: &Schedule) -> Vec<Run> {
    let run = |run: &schedule::Run| Run {
        order: text(&plant.orders[run.order].name),
        product: text(&plant.product_of(run.tech).name),
        step: plant.step_of(run.tech).name.as_ref().map(text),
        technology: text(&plant.techs[run.tech].name),
        machines: plant.techs[run.tech].machines.iter().map(|&machine| text(&plant.machines[machine].name)).collect(),
        start: run.start,
        end: run.end,
        volume: run.volume(plant),
        setups: Vec::new(),
    };
    let mut runs: Vec<Run> = schedule.runs().iter().map(run).collect();
    for (id, machine) in plant.machines.iter_enumerated() {
        for visit in schedule.visits(id) {
            let setup = visit.setup.map(|setup| Setup::new(machine.name.as_str(), setup.start, setup.end));
            runs[visit.run.index()].setups.extend(setup);
        }
    }
    runs
}

pub(super) fn orders_of(plant: &Plant, schedule: &Schedule) -> Vec<OrderResult> {
    let result = |id: OrderId| {
        let (order, finish, due) = (&plant.orders[id], schedule.finish(id), plant.rules.due[id].map(|due| due.time));
        let late = finish.zip(plant.rules.due[id]).and_then(|(finish, due)| due.passed_by(finish)).unwrap_or(0.0);
        let product = text(&plant.products[order.product].name);
        OrderResult { order: text(&order.name), product, volume: order.volume, finish, due, late }
    };
    plant.orders.indices().map(result).collect()
}
