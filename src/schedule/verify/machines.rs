//! Overlaps, setups, forbidden changeovers, initial states and availability.

use index_vec::{IndexVec, index_vec};

use super::Tolerance;
use crate::plant::{Changeover, MachineId, Plant, TechId};
use crate::schedule::Run;
use crate::wording::{distinct_numbers, number};

/// Why a run cannot come next on a machine.
#[derive(Debug, Clone, Copy)]
pub enum Clash {
    Unavailable { until: f64 },
    Overlap { with: TechId, until: f64 },
    Setup { after: TechId, until: f64 },
    Forbidden { after: TechId },
}

/// What the machine is set for after `previous`, and when it is free.
pub fn state(plant: &Plant, machine: MachineId, previous: Option<&Run>) -> (Option<TechId>, f64) {
    match previous {
        Some(run) => (Some(run.tech), run.end),
        None => (plant.rules.initial[machine], plant.rules.available[machine]),
    }
}

pub fn clashes(
    plant: &Plant,
    machine: MachineId,
    previous: Option<&Run>,
    run: &Run,
    tolerance: Tolerance,
) -> [Option<Clash>; 2] {
    let is_early = |limit| tolerance.is_before(run.start, limit);
    let (set_for, free) = state(plant, machine, previous);
    let available = plant.rules.available[machine];
    let occupied = match previous {
        Some(other) if is_early(free) => Some(Clash::Overlap { with: other.tech, until: free }),
        // A start before time 0 is reported once for the run, not for each machine.
        _ if available > 0.0 && is_early(available) => Some(Clash::Unavailable { until: available }),
        _ => None,
    };
    let changeover = set_for.and_then(|after| match plant.machines[machine].changeover(after, run.tech) {
        Changeover::Forbidden => Some(Clash::Forbidden { after }),
        Changeover::Takes(time) => (time > 0.0 && occupied.is_none() && is_early(free + time))
            .then_some(Clash::Setup { after, until: free + time }),
    });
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
            let spanning = longest.filter(|other| tolerance.is_before(run.start, other.end));
            let spanning = spanning.map(|other| Clash::Overlap { with: other.tech, until: other.end });
            let found = clashes(plant, machine, previous, run, tolerance).into_iter().chain([spanning]).flatten();
            violations.extend(found.map(|clash| describe(plant, machine, run, clash, previous.is_none())));
            longest = longest.into_iter().chain(previous).max_by(|a, b| a.end.total_cmp(&b.end));
            previous = Some(run);
        }
    }
    violations
}

fn describe(plant: &Plant, machine: MachineId, run: &Run, clash: Clash, is_first: bool) -> String {
    let name = |tech: TechId| &plant.techs[tech].name;
    let subject = format!("{}: {} starts at", plant.machines[machine].name, name(run.tech));
    let early = |until: f64, cause: String| {
        let (start, until) = distinct_numbers(run.start, until);
        format!("{subject} {start}, but {cause} {until}")
    };
    let initial = if is_first { "the initial " } else { "" };
    match clash {
        Clash::Unavailable { until } => early(until, "the machine is not available before".into()),
        Clash::Overlap { with, until } => early(until, format!("overlaps {}, which runs until", name(with))),
        Clash::Setup { after, until } => early(until, format!("the setup after {initial}{} ends at", name(after))),
        Clash::Forbidden { after } => {
            format!("{subject} {} directly after {initial}{}, which is forbidden", number(run.start), name(after))
        }
    }
}
