//! The report as JSON.

use serde::Serialize;

use super::{Grounds, Report, Status};
use crate::input::schedule::JSON_FORMAT;
use crate::plant::Name;

#[derive(Serialize)]
struct Document<'a> {
    format: u64,
    plant: &'a str,
    time_unit: Option<&'a str>,
    status: &'static str,
    grounds: Option<&'static str>,
    makespan: f64,
    lower_bound: f64,
    gap: f64,
    runs: Vec<RunEntry<'a>>,
    setups: Vec<SetupEntry<'a>>,
}

#[derive(Serialize)]
struct RunEntry<'a> {
    product: &'a str,
    technology: &'a str,
    start: f64,
    end: f64,
    volume: f64,
    machines: Vec<&'a str>,
}

#[derive(Serialize)]
struct SetupEntry<'a> {
    machine: &'a str,
    from: &'a str,
    to: &'a str,
    start: f64,
    end: f64,
}

pub fn render(report: &Report) -> String {
    let (plant, schedule) = (&report.plant, &report.schedule);
    let runs = schedule.runs().iter().map(|run| RunEntry {
        product: plant.product_of(run.tech).name.as_str(),
        technology: report.tech_name(run.tech).as_str(),
        start: run.start,
        end: run.end,
        volume: report.volume(run),
        machines: report.machine_names(run.tech).map(Name::as_str).collect(),
    });
    let mut setups = Vec::new();
    for (id, machine) in plant.machines.iter_enumerated() {
        setups.extend(schedule.visits(id).iter().filter_map(|job| {
            job.setup.map(|setup| SetupEntry {
                machine: machine.name.as_str(),
                from: report.tech_name(setup.from.expect("TEMPORARY")).as_str(),
                to: report.tech_name(schedule.runs()[job.run].tech).as_str(),
                start: setup.start,
                end: setup.end,
            })
        }));
    }
    setups.sort_by(|a, b| a.start.total_cmp(&b.start));
    let document = Document {
        format: JSON_FORMAT,
        plant: plant.name.as_str(),
        time_unit: plant.time_unit.as_ref().map(Name::as_str),
        status: match report.status() {
            Status::Optimal => "optimal",
            Status::ModelOptimal => "model-optimal",
            Status::Feasible => "feasible",
        },
        grounds: match report.verdict.grounds {
            Grounds::BoundMet | Grounds::RestrictedBound(_) => Some("bound"),
            Grounds::SolverClaim | Grounds::RestrictedClaim(_) => Some("solver"),
            Grounds::None => None,
        },
        makespan: report.makespan(),
        lower_bound: report.lower_bound(),
        gap: report.gap(),
        runs: runs.collect(),
        setups,
    };
    escape_for_terminals(&serde_json::to_string_pretty(&document).expect("a report is plain data")) + "\n"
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
