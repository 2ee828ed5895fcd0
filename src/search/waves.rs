//! On a line, or where most runs exclude each other, a plan falls into *waves*: lots between two moments at
//! which nothing runs. Their order is a travelling salesman's trip, which single lots improve only slowly.

use index_vec::{IndexVec, index_vec};

use super::cost::Score;
use super::plan::Plan;
use super::state::{Candidate, Search};
use super::tables::{Holding, Tables, greatest};
use super::tour;
use crate::plant::MachineId;
use crate::problem::{Feature, components};
use crate::schedule::{Lot, timing};

/// Due dates, links and stops tie a wave to its place.
const TOLERATED: [Feature; 6] = [
    Feature::SeveralMachines,
    Feature::Splits,
    Feature::Preemption,
    Feature::Releases,
    Feature::Deadlines,
    Feature::ForbiddenChangeovers,
];
/// The other moves find the best order of fewer.
const FEWEST_WAVES: usize = 20;
const MOST_WAVES: usize = 500;
const TRIES_PER_WAVE: usize = 500;
/// The other moves get so many times the steps of a reordering before the next.
const PAUSE: u64 = 20;
const PAUSE_AFTER_FAILURE: u64 = 50;
/// As a share of the shorter wave. More would bring the wave before them into play.
const MOST_OVERLAP: f64 = 0.3;

/// A machine's outermost lot at one end of a wave, and the time for which the machine is free beyond it.
#[derive(Clone, Copy)]
struct Edge {
    machine: MachineId,
    slot: u32,
    room: f64,
}

struct Wave {
    lots: Vec<Lot>,
    length: f64,
    /// Both by machine.
    front: Vec<Edge>,
    back: Vec<Edge>,
}

impl<P: Plan> Search<'_, P> {
    pub fn are_waves_due(&self) -> bool {
        let tables = self.tables;
        let is_free = tables.has_only(&TOLERATED);
        is_free && tables.longest_setup > 0.0 && self.steps() >= self.waves_due
    }

    /// Keeps the new order unless it costs more than the annealing would readily accept.
    pub fn reorder_waves(&mut self, current: &mut Score, best: &mut Candidate, temperature: f64) {
        let (lots, steps_before) = (self.plan.lots(), self.steps());
        self.other_steps += 30 * current.visits as u64;
        let parts = independent_parts(self.tables, &lots);
        let reordered: Vec<Lot> = parts.iter().flat_map(|part| self.in_best_order(part)).collect();
        let mut pause = PAUSE_AFTER_FAILURE;
        if !reordered.iter().eq(parts.iter().flatten()) {
            let reordered = self.load(reordered);
            if self.mover.weights.cost(&reordered.score) > self.mover.weights.cost(current) + temperature {
                self.plan.load(&lots);
            } else {
                self.go_on_from(reordered, current, best);
                pause = PAUSE;
            }
        }
        self.waves_due = self.steps() + pause * (self.steps() - steps_before);
    }

    fn in_best_order(&mut self, lots: &[Lot]) -> Vec<Lot> {
        let tables = self.tables;
        let groups = if lots.len() < FEWEST_WAVES { Vec::new() } else { cut(tables, lots) };
        if !(FEWEST_WAVES..=MOST_WAVES).contains(&groups.len()) || self.effort.limit.is_reached() {
            return lots.to_vec();
        }
        let waves = waves(tables, groups);
        let gaps: Vec<Vec<f64>> =
            waves.iter().map(|from| waves.iter().map(|to| gap(tables, from, to)).collect()).collect();
        let tries = TRIES_PER_WAVE * waves.len();
        let edges: usize = waves.iter().map(|wave| 4 + wave.back.len()).sum();
        self.other_steps += (4 * tries + waves.len() * edges) as u64;
        let trip = tour::shorten(&gaps, tries, &mut self.mover.random);
        trip.iter().flat_map(|&wave| &waves[wave].lots).copied().collect()
    }
}

/// The lots of each set of machines that shares none with the others, such as a line. Each keeps its order.
fn independent_parts(tables: &Tables<'_>, lots: &[Lot]) -> Vec<Vec<Lot>> {
    let (problem, held) = (tables.problem, |lot: &Lot| tables.problem.techs[lot.tech].machines);
    let mut part_of: IndexVec<MachineId, usize> = (0..problem.machines.len()).collect();
    for component in components::of(problem, lots.iter().map(held)) {
        component.iter().for_each(|&machine| part_of[machine] = component[0].index());
    }
    let mut parts = vec![Vec::new(); problem.machines.len()];
    lots.iter().for_each(|lot| parts[part_of[held(lot)[0]]].push(*lot));
    parts
}

/// The lots of each wave, by start.
fn cut(tables: &Tables<'_>, lots: &[Lot]) -> Vec<Vec<Lot>> {
    let mut runs: Vec<_> = timing::earliest(tables.problem, lots).into_iter().zip(lots).collect();
    runs.sort_by(|a, b| a.0.start.total_cmp(&b.0.start));
    let (mut groups, mut end) = (Vec::<Vec<Lot>>::new(), f64::NEG_INFINITY);
    for (run, &lot) in runs {
        match groups.last_mut() {
            Some(group) if run.start < end => group.push(lot),
            _ => groups.push(vec![lot]),
        }
        end = greatest(end, run.end);
    }
    groups
}

/// The first wave has no lots, and stands for the plan's start and end.
fn waves(tables: &Tables<'_>, groups: Vec<Vec<Lot>>) -> Vec<Wave> {
    let initial = |machine| Edge { machine, slot: tables.initial_slot(machine), room: 0.0 };
    let back = tables.problem.machines.indices().map(initial).collect();
    let ends = Wave { lots: Vec::new(), length: 0.0, front: Vec::new(), back };
    let wave = |lots: Vec<Lot>| {
        let (length, back) = far_edges(tables, lots.iter(), |machine, from, to| tables.setup(machine, from, to));
        let (_, front) = far_edges(tables, lots.iter().rev(), |machine, to, from| tables.setup(machine, from, to));
        Wave { lots, length, front, back }
    };
    [ends].into_iter().chain(groups.into_iter().map(wave)).collect()
}

/// The length of the lots when packed against the end that they come from, and the edges at the other.
fn far_edges<'a>(
    tables: &Tables<'_>,
    lots: impl Iterator<Item = &'a Lot>,
    setup: impl Fn(MachineId, u32, u32) -> f64,
) -> (f64, Vec<Edge>) {
    let mut lasts: IndexVec<MachineId, Option<(u32, f64)>> = index_vec![None; tables.problem.machines.len()];
    let mut length = 0.0;
    for lot in lots {
        let holdings = &tables.techs[lot.tech].holdings;
        let ready = |&Holding { machine, slot }: &Holding| {
            lasts[machine].map_or(0.0, |(last, end)| end + setup(machine, last, slot))
        };
        let end = holdings.iter().map(ready).fold(0.0, greatest) + lot.work;
        holdings.iter().for_each(|holding| lasts[holding.machine] = Some((holding.slot, end)));
        length = greatest(length, end);
    }
    let edge = |(machine, last): (_, &Option<_>)| last.map(|(slot, end)| Edge { machine, slot, room: length - end });
    (length, lasts.iter_enumerated().filter_map(edge).collect())
}

/// From the end of one wave to the start of the next. It is negative if they can overlap.
fn gap(tables: &Tables<'_>, from: &Wave, to: &Wave) -> f64 {
    let mut fronts = to.front.iter().peekable();
    let gaps = from.back.iter().filter_map(|back| {
        while fronts.next_if(|front| front.machine < back.machine).is_some() {}
        let front = fronts.next_if(|front| front.machine == back.machine)?;
        Some(tables.setup(back.machine, back.slot, front.slot) - back.room - front.room)
    });
    gaps.fold(-MOST_OVERLAP * from.length.min(to.length), greatest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Recipe;
    use crate::problem::Problem;
    use crate::search::dispatch::{by_urgency, dispatch};

    #[test]
    fn two_waves_take_their_lengths_and_the_gap_between_them() {
        let mut pairs = 0;
        for seed in 0..10 {
            let plant = Recipe { products: 20, ..Recipe::S3 }.generate("dense", seed).unwrap();
            let problem = &Problem::new(&plant, 1);
            let tables = &Tables::new(problem);
            let waves = waves(tables, cut(tables, &dispatch(tables, &by_urgency(tables)).unwrap()));
            for (index, from) in waves.iter().enumerate().skip(1) {
                for to in &waves[index + 1..] {
                    let runs = timing::earliest(problem, &[&to.lots[..], &from.lots].concat());
                    let (makespan, gap) = (runs.iter().map(|run| run.end).fold(0.0, greatest), gap(tables, to, from));
                    let is_cut_off = gap == -MOST_OVERLAP * from.length.min(to.length);
                    let excess = to.length + gap + from.length - makespan;
                    assert!(excess.abs() < 1e-9 || (is_cut_off && excess > 0.0), "{excess}\n{plant}");
                    pairs += 1;
                }
            }
        }
        assert!(pairs > 100);
    }
}
