//! The plan of a plant of lines, where only loads matter and a place costs one look-up.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use super::cost::{Score, Weights};
use super::plan::{Insertion, Plan};
use super::tables::{Holding, Tables, excess, greatest};
use crate::plant::MachineId;
use crate::problem::{Feature, OperationId};
use crate::random::Random;
use crate::schedule::Lot;

/// The copy of the setups takes 16 bytes a pair.
const MOST_PAIRS: usize = 4_000_000;

#[derive(Debug, Clone, Copy)]
struct Visit {
    lot: Lot,
    slot: u32,
    /// From the visit before.
    setup: f64,
}

#[derive(Debug, Clone, Copy, Default)]
struct Load {
    work: f64,
    setups: f64,
    forbidden: i32,
}

struct LineSequence {
    visits: Vec<Visit>,
    load: Load,
    available: f64,
    initial_slot: u32,
    /// For each slot, the setups into it from each other slot and out of it to that, side by side.
    /// A place then reads one cache line for each visit.
    setups: Vec<[f64; 2]>,
    row_length: usize,
    /// As of the last commit, if the line has changed since.
    committed: Vec<Visit>,
    committed_load: Option<Load>,
}

impl LineSequence {
    fn new(tables: &Tables<'_>, machine: MachineId) -> Self {
        let slots = tables.problem.machines[machine].techs.len() as u32;
        let pair = |slot: u32, other: u32| {
            [tables.setup(machine, other, slot), if other < slots { tables.setup(machine, slot, other) } else { 0.0 }]
        };
        Self {
            visits: Vec::new(),
            load: Load::default(),
            available: tables.problem.machines[machine].available,
            initial_slot: tables.initial_slot(machine),
            setups: (0..slots).flat_map(|slot| (0..=slots).map(move |other| pair(slot, other))).collect(),
            row_length: slots as usize + 1,
            committed: Vec::new(),
            committed_load: None,
        }
    }

    fn row(&self, slot: u32) -> &[[f64; 2]] {
        &self.setups[slot as usize * self.row_length..][..self.row_length]
    }

    fn finish(&self) -> f64 {
        self.available + self.load.work + self.load.setups
    }

    fn count_setup(&mut self, setup: f64, sign: i32, forbidden: f64) {
        self.load.setups += f64::from(sign) * setup;
        self.load.forbidden += sign * i32::from(setup >= forbidden);
    }

    /// Gives the visit at `position`, if there is one, its setup from the visit before.
    fn update_setup(&mut self, position: usize, forbidden: f64) {
        let Some(&Visit { slot, setup: old, .. }) = self.visits.get(position) else { return };
        let from = position.checked_sub(1).map_or(self.initial_slot, |before| self.visits[before].slot);
        let setup = self.row(slot)[from as usize][0];
        self.visits[position].setup = setup;
        self.count_setup(old, -1, forbidden);
        self.count_setup(setup, 1, forbidden);
    }
}

pub struct LinePlan<'a> {
    tables: &'a Tables<'a>,
    weights: Weights,
    lines: IndexVec<MachineId, LineSequence>,
    lots: IndexVec<OperationId, Vec<Lot>>,
    changed_lines: Vec<MachineId>,
    /// Each with whether it was added or removed.
    changed_lots: Vec<(Lot, bool)>,
    steps: u64,
}

impl<'a> LinePlan<'a> {
    /// Whether no run's time matters, so that each machine finishes at its load.
    pub fn suit(tables: &Tables<'_>) -> bool {
        let problem = tables.problem;
        tables.has_only(&[Feature::Splits, Feature::Preemption, Feature::ForbiddenChangeovers])
            && tables.operations.iter().all(|operation| operation.modes.iter().all(|mode| mode.most_runs == 1))
            && problem.machines.iter().map(|machine| machine.techs.len().pow(2)).sum::<usize>() <= MOST_PAIRS
    }

    pub fn new(tables: &'a Tables<'a>) -> Self {
        Self {
            tables,
            weights: Weights::default(),
            lines: tables.problem.machines.indices().map(|machine| LineSequence::new(tables, machine)).collect(),
            lots: index_vec![Vec::new(); tables.operations.len()],
            changed_lines: Vec::new(),
            changed_lots: Vec::new(),
            steps: 0,
        }
    }

    fn holding(&self, lot: Lot) -> Holding {
        self.tables.techs[lot.tech].holdings[0]
    }

    fn change(&mut self, machine: MachineId) -> &mut LineSequence {
        let line = &mut self.lines[machine];
        if line.committed_load.is_none() {
            line.committed_load = Some(line.load);
            line.committed.clone_from(&line.visits);
            self.changed_lines.push(machine);
        }
        self.steps += 4 + line.visits.len() as u64 / 2;
        line
    }

    fn find(&self, lot: Lot) -> (MachineId, usize) {
        let machine = self.holding(lot).machine;
        let is_it = |visit: &Visit| visit.lot.operation == lot.operation && visit.lot.tech == lot.tech;
        (machine, self.lines[machine].visits.iter().position(is_it).expect("a lot is on its line"))
    }

    fn insert_lot(&mut self, lot: Lot, position: usize) {
        let (Holding { machine, slot }, forbidden) = (self.holding(lot), self.tables.forbidden);
        let line = self.change(machine);
        line.visits.insert(position, Visit { lot, slot, setup: 0.0 });
        line.load.work += lot.work;
        line.update_setup(position, forbidden);
        line.update_setup(position + 1, forbidden);
        self.lots[lot.operation].push(lot);
        self.changed_lots.push((lot, true));
    }
}

impl Plan for LinePlan<'_> {
    /// A position on the block's line.
    type Place = usize;
    const IS_SLOW_TO_CHANGE: bool = false;

    fn load(&mut self, lots: &[Lot]) {
        self.lots.iter_mut().for_each(Vec::clear);
        self.lines.iter_mut().for_each(|line| (line.visits, line.load) = Default::default());
        for &lot in lots {
            self.insert_lot(lot, self.sequence_length(self.holding(lot).machine));
        }
        self.commit();
    }

    fn lots(&self) -> Vec<Lot> {
        self.lines.iter().flat_map(|line| &line.visits).map(|visit| visit.lot).collect()
    }

    fn set_weights(&mut self, weights: Weights) {
        self.weights = weights;
    }

    fn score(&mut self) -> Score {
        let mut score = Score::default();
        for line in self.lines.iter().filter(|line| !line.visits.is_empty()) {
            score.figures.makespan = greatest(score.figures.makespan, line.finish());
            score.figures.setups += line.load.setups;
            score.work += line.load.work;
            score.finishes += line.finish();
            score.machines_used += 1;
            score.overrun += excess(line.finish(), self.weights.target);
            score.violation += f64::from(line.load.forbidden) * self.tables.forbidden;
            score.runs += line.visits.len();
            score.visits += line.visits.len();
        }
        self.steps += 20 + self.lines.len() as u64;
        score
    }

    fn commit(&mut self) {
        self.changed_lines.drain(..).for_each(|machine| self.lines[machine].committed_load = None);
        self.changed_lots.clear();
    }

    fn roll_back(&mut self) {
        for machine in self.changed_lines.drain(..) {
            let line = &mut self.lines[machine];
            std::mem::swap(&mut line.visits, &mut line.committed);
            line.load = line.committed_load.take().expect("a changed line has a committed load");
        }
        for (lot, was_added) in self.changed_lots.drain(..).rev() {
            let lots = &mut self.lots[lot.operation];
            if was_added { lots.retain(|other| other.tech != lot.tech) } else { lots.push(lot) }
        }
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn lots_of(&self, operation: OperationId) -> impl Iterator<Item = Lot> {
        self.lots[operation].iter().copied()
    }

    fn sequence_length(&self, machine: MachineId) -> usize {
        self.lines[machine].visits.len()
    }

    fn sequence(&self, machine: MachineId, positions: Range<usize>) -> impl Iterator<Item = Lot> {
        self.lines[machine].visits[positions].iter().map(|visit| visit.lot)
    }

    fn position_of(&self, _: MachineId, lot: Lot) -> usize {
        self.find(lot).1
    }

    /// On a line, any place is as good in time as another.
    fn position_for(&self, machine: MachineId, _: OperationId, random: &mut Random) -> usize {
        random.below(self.sequence_length(machine))
    }

    fn overrun(&mut self, operation: OperationId, lot: usize) -> f64 {
        self.lines[self.holding(self.lots[operation][lot]).machine].finish() - self.weights.target
    }

    fn is_critical(&self, operation: OperationId) -> bool {
        self.lots_of(operation).any(|lot| self.lines[self.holding(lot).machine].finish() > self.weights.target)
    }

    fn remove(&mut self, operation: OperationId, lot: usize) {
        let lot = self.lots[operation].swap_remove(lot);
        self.changed_lots.push((lot, false));
        let ((machine, position), forbidden) = (self.find(lot), self.tables.forbidden);
        let line = self.change(machine);
        let visit = line.visits.remove(position);
        line.load.work -= lot.work;
        line.count_setup(visit.setup, -1, forbidden);
        line.update_setup(position, forbidden);
    }

    fn resize(&mut self, operation: OperationId, lot: usize, work: f64) {
        self.changed_lots.extend([(self.lots[operation][lot], false), (self.lots[operation][lot], true)]);
        self.lots[operation][lot].work = work;
        let (machine, position) = self.find(self.lots[operation][lot]);
        let line = self.change(machine);
        line.load.work += work - std::mem::replace(&mut line.visits[position].lot.work, work);
    }

    fn best_insertion(&mut self, block: &[Lot], bar: f64, blink: f64, random: &mut Random) -> Option<Insertion<usize>> {
        let (first, last) = (self.holding(block[0]), self.holding(block[block.len() - 1]));
        let (line, Weights { work: per_work, setups: per_setup, overrun: per_overrun, target, .. }) =
            (&self.lines[first.machine], self.weights);
        let work: f64 = block.iter().map(|lot| lot.work).sum();
        let inner =
            block.windows(2).map(|pair| line.row(self.holding(pair[1]).slot)[self.holding(pair[0]).slot as usize][0]);
        let inner: f64 = inner.sum();
        let before = if line.visits.is_empty() { 0.0 } else { excess(line.finish(), target) };
        let overrun = |setups: f64| line.finish() + work + inner + setups - target;
        let cost = |setups: f64| {
            per_work * work + per_setup * (inner + setups) + per_overrun * (greatest(overrun(setups), 0.0) - before)
        };
        self.steps += 4;
        if cost(0.0) >= bar {
            return None;
        }
        self.steps += 4 + line.visits.len() as u64;
        // The cost rises with the added setups, so those alone decide the place.
        let (into, out_of) = (line.row(first.slot), line.row(last.slot));
        let mut best = (f64::INFINITY, 0);
        let mut entering = into[line.initial_slot as usize][0];
        for (position, visit) in line.visits.iter().enumerate() {
            let added = entering + out_of[visit.slot as usize][1] - visit.setup;
            if added < best.0 && !random.chance(blink) {
                best = (added, position);
            }
            entering = into[visit.slot as usize][0];
        }
        if entering < best.0 && !random.chance(blink) {
            best = (entering, line.visits.len());
        }
        let (setups, place) = best;
        (cost(setups) < bar).then(|| Insertion { place, cost: cost(setups), overrun: overrun(setups) })
    }

    fn insert(&mut self, block: &[Lot], place: usize) -> bool {
        block.iter().zip(place..).for_each(|(&lot, position)| self.insert_lot(lot, position));
        true
    }
}
