//! Overlaps, setups, forbidden changeovers, initial states and availability.

use index_vec::{IndexVec, index_vec};

use super::Tolerance;
use super::orders::label;
use crate::plant::{Changeover, MachineId, Plant, TechId};
use crate::schedule::Run;

/// Why a run cannot come next on a machine.
#[derive(Debug, Clone, Copy)]
pub enum Clash {
    Unavailable { until: f64 },
    Overlap { with: Run, until: f64 },
    Setup { after: Option<TechId>, until: f64 },
    Forbidden { after: Option<TechId> },
}

/// What the machine is set for after `previous`, and when it is free.
pub fn state(plant: &Plant, machine: MachineId, previous: Option<&Run>) -> (Option<TechId>, f64) {
    match previous {
        Some(run) => (Some(run.tech), run.end),
        None => (plant.rules.initial[machine], plant.rules.available[machine]),
    }
}

fn overlaps(earlier: &Run, run: &Run, tolerance: Tolerance) -> bool {
    tolerance.beside(earlier.length()).beside(run.length()).is_before(run.start, earlier.end)
}

pub fn clashes(
    plant: &Plant,
    machine: MachineId,
    previous: Option<&Run>,
    run: &Run,
    tolerance: Tolerance,
) -> [Option<Clash>; 2] {
    let is_early = |limit, length| tolerance.beside(length).is_before(run.start, limit);
    let (set_for, free) = state(plant, machine, previous);
    let available = plant.rules.available[machine];
    let occupied = match previous {
        Some(other) if overlaps(other, run, tolerance) => Some(Clash::Overlap { with: *other, until: free }),
        // A start before time 0 is reported once for the run, not for each machine.
        _ if available > 0.0 && is_early(available, run.length()) => Some(Clash::Unavailable { until: available }),
        _ => None,
    };
    let changeover = match plant.machines[machine].changeover_from(set_for, run.tech) {
        Changeover::Forbidden => Some(Clash::Forbidden { after: set_for }),
        Changeover::Takes(time) if time > 0.0 && occupied.is_none() => {
            let calendar = &plant.rules.calendar[machine];
            let stopped: f64 = calendar.stops_between(free, run.start).iter().map(|stop| stop.length()).sum();
            is_early(free + stopped + time, time)
                .then(|| Clash::Setup { after: set_for, until: calendar.finish(free, time) })
        }
        Changeover::Takes(_) => None,
    };
    [occupied, changeover]
}

pub fn violations(plant: &Plant, runs: &[Run], tolerance: Tolerance) -> Vec<String> {
    let mut queues: IndexVec<MachineId, Vec<&Run>> = index_vec![Vec::new(); plant.machines.len()];
    for run in runs {
        plant.techs[run.tech].machines.iter().for_each(|&machine| queues[machine].push(run));
    }
    let mut violations = Vec::new();
    for (machine, queue) in queues.iter_enumerated() {
        // Of the runs before the previous one, that which ends last: a long run can span several.
        let mut longest: Option<&Run> = None;
        let mut previous: Option<&Run> = None;
        for &run in queue {
            let spanning = longest.filter(|other| overlaps(other, run, tolerance));
            let spanning = spanning.map(|other| Clash::Overlap { with: *other, until: other.end });
            let found = clashes(plant, machine, previous, run, tolerance).into_iter().chain([spanning]).flatten();
            violations.extend(found.map(|clash| describe(plant, machine, run, clash, previous.is_none())));
            longest = longest.into_iter().chain(previous).max_by(|a, b| a.end.total_cmp(&b.end));
            previous = Some(run);
        }
    }
    violations
}

fn describe(plant: &Plant, machine: MachineId, run: &Run, clash: Clash, is_first: bool) -> String {
    let subject = format!("{}: {} starts at", plant.machines[machine].name, label(plant, run));
    let early = |until: f64, cause: String| {
        let (start, until) = plant.distinct_moments(run.start, until);
        format!("{subject} {start}, but {cause} {until}")
    };
    let state = |state: Option<TechId>| match state {
        Some(tech) => format!("{}{}", if is_first { "the initial " } else { "" }, plant.techs[tech].name),
        None => "`clean`".into(),
    };
    match clash {
        Clash::Unavailable { until } => early(until, "the machine is not available before".into()),
        Clash::Overlap { with, until } => early(until, format!("overlaps {}, which runs until", label(plant, &with))),
        Clash::Setup { until: f64::INFINITY, .. } => format!("{} never works", plant.machines[machine].name),
        Clash::Setup { after, until } => early(until, format!("the setup after {} ends at", state(after))),
        Clash::Forbidden { after } => {
            format!("{subject} {} directly after {}, which is forbidden", plant.moment_text(run.start), state(after))
        }
    }
}
