//! The sequence in which machines take the runs. Times settle it, except among runs of length zero at
//! one instant, where any order will do that suits the changeovers and `after`.

use std::collections::HashSet;

use index_vec::{IndexVec, index_vec};

use super::{Tolerance, links, listing, machines};
use crate::plant::{MachineId, Plant};
use crate::schedule::Run;

/// Ordering ties is as hard as a Hamiltonian path, so the search is bounded.
const MOST_CANDIDATES: usize = 4_000;
const MOST_WORK: usize = 300_000_000;

/// An order of the runs so far.
#[derive(Clone)]
struct Candidate {
    order: Vec<usize>,
    last: IndexVec<MachineId, Option<usize>>,
    /// The runs of the current instant that are still to be placed.
    pending: Vec<usize>,
}

pub struct Found {
    pub runs: Vec<Run>,
    /// Whether the search left out no order that might be valid.
    pub is_best: bool,
}

pub fn best_order(plant: &Plant, runs: &[Run], tolerance: Tolerance) -> Found {
    let is_valid = |runs: &[Run]| {
        machines::violations(plant, runs, tolerance).is_empty() && listing::predecessors_first(plant, runs).is_ok()
    };
    if is_valid(runs) {
        return Found { runs: runs.to_vec(), is_best: true };
    }
    // The times as they stand come first, so that a tolerance never spoils a schedule that needs none.
    let exact = (tolerance.time > 0.0).then(|| by_time(plant, runs.to_vec(), tolerance.exact()));
    exact.filter(|found| is_valid(&found.runs)).unwrap_or_else(|| by_time(plant, runs.to_vec(), tolerance))
}

fn by_time(plant: &Plant, mut runs: Vec<Run>, tolerance: Tolerance) -> Found {
    // A longer run counts as starting a little late, so that it follows an instant at its start.
    let moment = |run: &Run| run.start + (run.length() / 2.0).clamp(0.0, 2.0 * tolerance.at(run.start));
    runs.sort_by(|a, b| (moment(a) + 0.0).total_cmp(&(moment(b) + 0.0)).then(a.length().total_cmp(&b.length())));
    fewest_clashes(plant, runs, tolerance)
}

/// Keeps, run by run, every order with the fewest clashes, so a valid order is never lost.
fn fewest_clashes(plant: &Plant, runs: Vec<Run>, tolerance: Tolerance) -> Found {
    let groups = instants(plant, &runs, tolerance);
    if groups.len() == runs.len() {
        return Found { runs, is_best: true };
    }
    let mut candidates =
        vec![Candidate { order: Vec::new(), last: index_vec![None; plant.machines.len()], pending: Vec::new() }];
    let (mut work, mut is_best) = (0, true);
    for group in groups {
        candidates.iter_mut().for_each(|candidate| candidate.pending.clone_from(&group));
        for _ in &group {
            work += candidates.len() * group.len() * (plant.machines.len() + runs.len());
            if work > MOST_WORK {
                return Found { runs, is_best: false };
            }
            candidates = place_one(plant, &runs, &candidates, tolerance);
            is_best &= candidates.len() < MOST_CANDIDATES;
        }
    }
    Found { runs: candidates[0].order.iter().map(|&index| runs[index]).collect(), is_best }
}

fn place_one(plant: &Plant, runs: &[Run], candidates: &[Candidate], tolerance: Tolerance) -> Vec<Candidate> {
    let clashes = |&(candidate, next): &(&Candidate, usize)| -> usize {
        let on = |&machine: &MachineId| {
            machines::clashes(plant, machine, candidate.last[machine].map(|last| &runs[last]), &runs[next], tolerance)
        };
        plant.techs[runs[next].tech].machines.iter().flat_map(on).flatten().count()
    };
    let is_free = |&(candidate, next): &(&Candidate, usize)| {
        links::awaited(plant, &runs[next]).next().is_none()
            || !candidate.pending.iter().any(|&other| comes_after(plant, &runs[next], &runs[other]))
    };
    let pending =
        || candidates.iter().flat_map(|candidate| candidate.pending.iter().map(move |&next| (candidate, next)));
    let choices = || pending().filter(is_free);
    let fewest = choices().map(|choice| clashes(&choice)).min();
    let mut seen = HashSet::new();
    let extended = choices().filter(|choice| Some(clashes(choice)) == fewest).map(|(candidate, next)| {
        let mut candidate = candidate.clone();
        candidate.order.push(next);
        candidate.pending.retain(|&other| other != next);
        plant.techs[runs[next].tech].machines.iter().for_each(|&machine| candidate.last[machine] = Some(next));
        candidate
    });
    extended
        .filter(|candidate| seen.insert((candidate.last.clone(), candidate.pending.clone())))
        .take(MOST_CANDIDATES)
        .collect()
}

fn comes_after(plant: &Plant, run: &Run, other: &Run) -> bool {
    links::awaited(plant, run).any(|earlier| earlier == plant.operation_of(other.order, other.tech))
}

/// The sorted runs in groups: one run, or runs of length zero at one instant, linked by machines or by `after`.
fn instants(plant: &Plant, runs: &[Run], tolerance: Tolerance) -> Vec<Vec<usize>> {
    let is_instant = |run: &Run| run.length() <= tolerance.at(run.start);
    let are_linked = |a: usize, b: usize| {
        comes_after(plant, &runs[a], &runs[b])
            || comes_after(plant, &runs[b], &runs[a])
            || plant.techs[runs[a].tech]
                .machines
                .iter()
                .any(|&machine| plant.machines[machine].slot(runs[b].tech).is_some())
    };
    let mut is_grouped = vec![false; runs.len()];
    let mut groups = Vec::new();
    for (first, run) in runs.iter().enumerate() {
        if is_grouped[first] {
            continue;
        }
        let mut group = vec![first];
        if is_instant(run) {
            let is_near = |&other: &usize| runs[other].start <= run.start + tolerance.at(run.start);
            let last = (first + 1..runs.len()).take_while(is_near).filter(|&other| is_instant(&runs[other])).last();
            // A brief run that lies between them must not be jumped over.
            let mut near: Vec<usize> =
                (first + 1..=last.unwrap_or(first)).filter(|&other| !is_grouped[other]).collect();
            let mut visited = 0;
            while let Some(&member) = group.get(visited) {
                group.extend(near.extract_if(.., |other| are_linked(member, *other)));
                visited += 1;
            }
        }
        group.iter().for_each(|&member| is_grouped[member] = true);
        groups.push(group);
    }
    groups
}
