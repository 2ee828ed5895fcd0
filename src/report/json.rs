//! The report as JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::digest::Digest;
use super::{Baseline, Contribution, FoundBy, Report};
use crate::input::schedule::JSON_FORMAT;
use crate::plant::{Epoch, Interval, MachineId, Name, Need, Objective, OrderId, Plant};
use crate::proof::{Grounds, Status};
use crate::schedule::Run;

#[derive(Serialize)]
struct Document<'a> {
    format: u64,
    plant: &'a str,
    time_unit: Option<&'a str>,
    start: Option<String>,
    zone: Option<&'a str>,
    status: &'static str,
    grounds: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    found_by: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    solver_added: Option<Vec<&'static str>>,
    objective: ObjectiveEntry,
    makespan: f64,
    lower_bound: f64,
    gap: f64,
    lateness: f64,
    setup_time: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    started_from: Option<BaselineEntry<'a>>,
    cautions: Vec<String>,
    orders: Vec<OrderEntry<'a>>,
    runs: Vec<RunEntry<'a>>,
    setups: Vec<SetupEntry<'a>>,
    #[serde(flatten)]
    past: serde_json::Map<String, serde_json::Value>,
}

#[derive(Serialize)]
struct ObjectiveEntry {
    name: &'static str,
    value: f64,
    bound: f64,
    gap: f64,
}

#[derive(Serialize)]
struct BaselineEntry<'a> {
    file: &'a str,
    valid: bool,
    makespan: Option<f64>,
    lateness: Option<f64>,
    setup_time: Option<f64>,
    unmatched_runs: usize,
}

#[derive(Serialize)]
struct OrderEntry<'a> {
    order: &'a str,
    product: &'a str,
    volume: f64,
    finish: Option<f64>,
    due: Option<f64>,
    late: f64,
    held_back_by: Option<String>,
    note: Option<&'a str>,
}

#[derive(Serialize)]
struct RunEntry<'a> {
    order: &'a str,
    product: &'a str,
    step: Option<&'a str>,
    technology: &'a str,
    start: f64,
    end: f64,
    volume: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<&'static str>,
    machines: Vec<&'a str>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    needs: BTreeMap<&'a str, u32>,
    pauses: Vec<[f64; 2]>,
}

#[derive(Serialize)]
struct SetupEntry<'a> {
    machine: &'a str,
    from: &'a str,
    to: &'a str,
    start: f64,
    end: f64,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    needs: BTreeMap<&'a str, u32>,
    pauses: Vec<[f64; 2]>,
}

pub fn render(report: &Report) -> String {
    let Report { plant, schedule, verdict, baseline, found_by, contribution } = report;
    let (digest, figures) = (Digest::new(report), schedule.figures());
    let mut setups: Vec<_> = plant.machines.indices().flat_map(|machine| setup_entries(report, machine)).collect();
    setups.sort_by(|a, b| a.start.total_cmp(&b.start));
    let document = Document {
        format: JSON_FORMAT,
        plant: plant.name.as_str(),
        time_unit: plant.time_unit.as_ref().map(Name::as_str),
        start: plant.epoch.as_ref().map(|epoch| epoch.start().to_string()),
        zone: plant.epoch.as_ref().and_then(Epoch::zone_name),
        status: match report.status() {
            Status::Optimal => "optimal",
            Status::ModelOptimal => "model-optimal",
            Status::Feasible => "feasible",
        },
        grounds: match verdict.grounds {
            Grounds::BoundMet | Grounds::RestrictedBound(_) => Some("bound"),
            Grounds::SolverClaim | Grounds::RestrictedClaim(_) => Some("solver"),
            Grounds::None => None,
        },
        found_by: found_by.map(|finder| match finder {
            FoundBy::Solver => "solver",
            FoundBy::Search => "search",
        }),
        solver_added: contribution.and_then(additions),
        objective: ObjectiveEntry {
            name: verdict.objective.name(),
            value: figures[verdict.objective],
            bound: verdict.bound(),
            gap: verdict.gap(verdict.objective, schedule),
        },
        makespan: figures.makespan,
        lower_bound: report.lower_bound(),
        gap: verdict.gap(Objective::Makespan, schedule),
        lateness: figures.lateness,
        setup_time: figures.setups,
        started_from: baseline.as_ref().map(baseline_entry),
        cautions: digest.cautions(),
        orders: plant.orders.indices().map(|order| order_entry(&digest, order)).collect(),
        runs: schedule.runs().iter().map(|run| run_entry(report, run)).collect(),
        setups,
        past: report.past_json(),
    };
    self::document(&document)
}

/// Any of schedgen's JSON, as it is printed.
pub fn document(content: &impl Serialize) -> String {
    escape_for_terminals(&serde_json::to_string_pretty(content).expect("a report is plain data")) + "\n"
}

fn additions(contribution: Contribution) -> Option<Vec<&'static str>> {
    let Contribution::Beyond { improved_from, has_proof, raised_from } = contribution else { return None };
    let kinds = [(improved_from.is_some(), "schedule"), (has_proof, "proof"), (raised_from.is_some(), "bound")];
    Some(kinds.into_iter().filter_map(|(is_added, kind)| is_added.then_some(kind)).collect())
}

fn baseline_entry(Baseline { name, figures, dropped, .. }: &Baseline) -> BaselineEntry<'_> {
    BaselineEntry {
        file: name,
        valid: figures.is_some(),
        makespan: figures.map(|figures| figures.makespan),
        lateness: figures.map(|figures| figures.lateness),
        setup_time: figures.map(|figures| figures.setups),
        unmatched_runs: *dropped,
    }
}

fn order_entry<'a>(digest: &Digest<'a>, id: OrderId) -> OrderEntry<'a> {
    let (plant, order) = (digest.plant, &digest.plant.orders[id]);
    OrderEntry {
        order: order.name.as_str(),
        product: plant.products[order.product].name.as_str(),
        volume: order.volume,
        finish: digest.schedule.finish(id),
        due: plant.rules.due[id].map(|due| due.time),
        late: digest.late_by(id).unwrap_or(0.0),
        held_back_by: digest.why_late(id),
        note: order.note.as_ref().map(Name::as_str),
    }
}

fn run_entry<'a>(report: &'a Report, run: &Run) -> RunEntry<'a> {
    let plant = &report.plant;
    RunEntry {
        order: plant.orders[run.order].name.as_str(),
        product: plant.product_of(run.tech).name.as_str(),
        step: plant.step_of(run.tech).name.as_ref().map(Name::as_str),
        technology: plant.techs[run.tech].name.as_str(),
        start: run.start,
        end: run.end,
        volume: report.volume(run),
        state: report.state_of(run).map(|state| state.name()),
        machines: report.machine_names(run.tech).map(Name::as_str).collect(),
        needs: units_by_name(plant, &plant.techs[run.tech].needs),
        pauses: pairs(run.pauses(plant)),
    }
}

fn setup_entries(report: &Report, machine: MachineId) -> impl Iterator<Item = SetupEntry<'_>> {
    let Report { plant, schedule, .. } = report;
    schedule.visits(machine).iter().filter_map(move |visit| {
        let setup = visit.setup?;
        Some(SetupEntry {
            machine: plant.machines[machine].name.as_str(),
            from: setup.from.map_or("clean", |tech| plant.techs[tech].name.as_str()),
            to: plant.techs[schedule.runs()[visit.run].tech].name.as_str(),
            start: setup.start,
            end: setup.end,
            needs: units_by_name(plant, &plant.rules.crew[machine]),
            pauses: pairs(plant.setup_calendar_of(machine).stops_between(setup.start, setup.end)),
        })
    })
}

fn units_by_name<'a>(plant: &'a Plant, needs: &[Need]) -> BTreeMap<&'a str, u32> {
    needs.iter().map(|need| (plant.resources[need.resource].name.as_str(), need.units)).collect()
}

fn pairs(pauses: Vec<Interval>) -> Vec<[f64; 2]> {
    pauses.into_iter().map(|pause| [pause.start, pause.end]).collect()
}

/// JSON needs only the lowest control characters escaped, but terminals obey others too.
fn escape_for_terminals(json: &str) -> String {
    let mut safe = String::with_capacity(json.len());
    for c in json.chars() {
        if c != '\n' && crate::wording::steers_terminal(c) {
            safe += &format!("\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}
