//! The changes to a list. Each keeps every lot after those of its predecessors.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use crate::problem::{Feature, OperationId};
use crate::random::Random;
use crate::schedule::Lot;
use crate::schedule::serial::Activity;
use crate::search::tables::Tables;

/// In a longer list, each move begins near the last, so that the timer can keep what lies before.
const LONGEST_WITHOUT_SWEEP: usize = 150;
/// Every kind of move gets so much of the effort that the most gainful one gets, at least.
const LEAST_SHARE: f64 = 0.1;
/// The records of gains fade over so many moves.
const MEMORY: u32 = 1_000;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Move {
    /// One lot, as far as its links allow.
    Shift,
    /// One lot, with the linked lots that it passes.
    Drag,
    /// The lots of a whole routing, to one place.
    Routing,
    /// Two lots change places, and machines if they can.
    Swap,
    /// A lot takes another mode.
    Reassign,
    /// A lot, or a string of one technology, goes next to a lot with which it has a short setup.
    Join,
    /// An operation's work is shared out anew.
    Share,
    /// A setup is listed on its own, or no longer.
    Setup,
}

/// A kind of move, how often it has lowered the cost, and the tries and steps that took.
struct Record {
    kind: Move,
    gains: f64,
    tries: f64,
    steps: f64,
    /// Its chance, with those of all kinds before it.
    chance_up_to: f64,
}

pub struct Mover<'a> {
    pub(super) tables: &'a Tables<'a>,
    pub random: Random,
    records: Vec<Record>,
    last_kind: usize,
    moves: u32,
    cursor: usize,
    /// The operations that a drag takes along carry its number.
    marks: IndexVec<OperationId, u32>,
    dragged: Vec<Activity>,
}

impl<'a> Mover<'a> {
    pub fn new(tables: &'a Tables<'a>, seed: u64) -> Self {
        let problem = tables.problem;
        let applies = |kind: &Move| match kind {
            Move::Shift | Move::Swap => true,
            Move::Drag | Move::Routing => problem.has(Feature::Links),
            Move::Reassign => tables.operations.iter().any(|table| table.modes.len() > 1),
            Move::Join => tables.longest_setup > 0.0 || problem.has(Feature::ForbiddenChangeovers),
            Move::Share => {
                problem.has(Feature::Splits) || problem.has(Feature::Preemption) || !tables.passable.is_empty()
            }
            Move::Setup => problem.has(Feature::SetupCrews),
        };
        let kinds =
            [Move::Shift, Move::Drag, Move::Routing, Move::Swap, Move::Reassign, Move::Join, Move::Share, Move::Setup];
        let record =
            |(earlier, kind)| Record { kind, gains: 0.0, tries: 1.0, steps: 1.0, chance_up_to: earlier as f64 + 1.0 };
        Self {
            tables,
            random: Random::new(seed),
            records: kinds.into_iter().filter(applies).enumerate().map(record).collect(),
            last_kind: 0,
            moves: 0,
            cursor: 0,
            marks: index_vec![0; problem.operations.len()],
            dragged: Vec::new(),
        }
    }

    /// Gives the positions in the new list between which it may differ from the old. `None` if it found no move.
    pub fn change(&mut self, list: &mut Vec<Activity>) -> Option<Range<usize>> {
        let stride = self.random.below(if list.len() > LONGEST_WITHOUT_SWEEP { 4 } else { list.len() });
        self.cursor = (self.cursor + stride) % list.len();
        self.change_at(list, self.cursor)
    }

    /// The same, for a move that begins with the activity at `at`.
    pub fn change_at(&mut self, list: &mut Vec<Activity>, at: usize) -> Option<Range<usize>> {
        self.moves = self.moves.wrapping_add(1);
        let draw = self.random.unit() * self.records[self.records.len() - 1].chance_up_to;
        self.last_kind = self.records.iter().position(|record| draw < record.chance_up_to).unwrap_or(0);
        let Some(lot) = list[at].lot() else {
            list.remove(at);
            return Some(at..at);
        };
        let to = self.near(at, list.len());
        match self.records[self.last_kind].kind {
            Move::Shift => {
                let room = self.room(list, at, 0..list.len());
                let to = if room.contains(&to) { to } else { room.start + self.random.below(room.len()) };
                self.drag(list, at..at + 1, to)
            }
            Move::Drag => self.drag(list, at..at + 1, to),
            Move::Routing => self.move_routing(list, at, to),
            Move::Swap => self.swap(list, at, to),
            Move::Reassign => {
                let mode = *self.random.pick(&self.tables.operations[lot.operation].modes);
                let own = self.reassign(list, at, &mode).filter(|_| mode.tech != lot.tech)?;
                let moved = self.random.chance(0.5).then(|| self.drag(list, at..at + 1, to)).flatten();
                Some(moved.map_or(own.clone(), |moved| hull(moved, own)))
            }
            Move::Join => self.join(list, at, lot),
            Move::Share => self.share(list, at, to),
            Move::Setup => {
                let machines = self.tables.problem.techs[lot.tech].machines;
                let machine = *machines.get(self.random.below(machines.len()))?;
                let holds = |other: &Activity| {
                    other.lot().is_some_and(|other| self.tables.problem.techs[other.tech].machines.contains(&machine))
                };
                let free_from = list[..at].iter().rposition(holds).map_or(0, |previous| previous + 1);
                let position = free_from + self.random.below(at - free_from);
                list.insert(position, Activity::Setup { machine, tech: lot.tech });
                (position < at).then_some(position..position + 1)
            }
        }
    }

    /// Takes the outcome of the last move. Each kind gets effort in proportion to its gains for each step.
    pub fn note(&mut self, has_gained: bool, steps: u64) {
        let record = &mut self.records[self.last_kind];
        (record.gains, record.tries, record.steps) =
            (record.gains + f64::from(has_gained), record.tries + 1.0, record.steps + steps as f64);
        if !self.moves.is_multiple_of(MEMORY / 4) {
            return;
        }
        let best = self.records.iter().map(|record| record.gains / record.steps).fold(1e-30, f64::max);
        let mean_steps = self.records.iter().map(|record| record.steps / record.tries).fold(0.0, f64::max);
        let mut sum = 0.0;
        for record in &mut self.records {
            // A kind that seldom finds a move is cheap, but must not crowd out the others.
            let steps = (record.steps / record.tries).max(0.2 * mean_steps);
            sum += (record.gains / record.steps / best).max(LEAST_SHARE) / steps;
            record.chance_up_to = sum;
            [&mut record.gains, &mut record.tries, &mut record.steps]
                .into_iter()
                .for_each(|figure| *figure = 0.75 * *figure + 1e-9);
        }
    }

    /// Short and long distances are alike likely on a logarithmic scale, from about the number of runs that work at once.
    pub(super) fn near(&mut self, at: usize, length: usize) -> usize {
        let least = (self.tables.problem.machines.len().max(8) as f64).min(length as f64);
        let reach = (least * (length as f64 / least).powf(self.random.unit())) as usize;
        let (first, last) = (at.saturating_sub(reach), (at + reach).min(length - 1));
        first + self.random.below(last + 1 - first)
    }

    /// The positions among `within` to which the lot at `at` can go without passing one that it is linked to.
    fn room(&self, list: &[Activity], at: usize, within: Range<usize>) -> Range<usize> {
        let Some(lot) = list[at].lot() else { return within };
        let own = &self.tables.problem.operations[lot.operation];
        let is_in = |linked: &[OperationId], other: &Activity| {
            other.lot().is_some_and(|other| linked.contains(&other.operation))
        };
        let before = (!own.predecessors.is_empty())
            .then(|| list[within.start..at].iter().rposition(|other| is_in(&own.predecessors, other)));
        let after = (!own.successors.is_empty())
            .then(|| list[at..within.end].iter().position(|other| is_in(&own.successors, other)));
        before.flatten().map_or(within.start, |offset| within.start + offset + 1)
            ..after.flatten().map_or(within.end, |offset| at + offset)
    }

    /// Moves the lots at the ends of `seeds`, and those of their technology between them, to just before or after `to`.
    /// Lots that they must not pass go along.
    pub(super) fn drag(&mut self, list: &mut [Activity], seeds: Range<usize>, to: usize) -> Option<Range<usize>> {
        let (tech, is_forward) = (list[seeds.start].lot()?.tech, to >= seeds.end);
        let range = if is_forward { seeds.start..to + 1 } else { to..seeds.end };
        if seeds.contains(&to) {
            return None;
        }
        let part = &mut list[range.clone()];
        if is_forward {
            // The same walk serves both ways: it goes from the seeds to the target.
            part.reverse();
        }
        self.dragged.clear();
        let mut kept = part.len();
        for position in (0..part.len()).rev() {
            let is_seed = |lot: &Lot| part.len() - position <= seeds.len() && lot.tech == tech;
            match part[position].lot().filter(|lot| is_seed(lot) || self.marks[lot.operation] == self.moves) {
                Some(lot) => {
                    let own = &self.tables.problem.operations[lot.operation];
                    (if is_forward { &own.successors } else { &own.predecessors })
                        .iter()
                        .for_each(|&id| self.marks[id] = self.moves);
                    self.dragged.push(part[position]);
                }
                None => {
                    kept -= 1;
                    part[kept] = part[position];
                }
            }
        }
        part[..kept].iter_mut().zip(self.dragged.iter().rev()).for_each(|(slot, &activity)| *slot = activity);
        if is_forward {
            part.reverse();
        }
        Some(range)
    }

    /// Drags the routing's last lot if it is to go earlier, and its first if later.
    fn move_routing(&mut self, list: &mut [Activity], at: usize, to: usize) -> Option<Range<usize>> {
        let mut id = list[at].lot()?.operation;
        loop {
            let own = &self.tables.problem.operations[id];
            let linked = if to > at { &own.predecessors } else { &own.successors };
            let Some(&next) = linked.get(self.random.below(linked.len())) else { break };
            id = next;
        }
        let is_end = |activity: &Activity| activity.lot().is_some_and(|lot| lot.operation == id);
        let end =
            if to > at { list[..=at].iter().rposition(is_end)? } else { at + list[at..].iter().position(is_end)? };
        // It does not land inside a routing that is tied together.
        let is_tied = |position: &usize| {
            list.get(*position)
                .and_then(Activity::lot)
                .is_some_and(|lot| self.tables.problem.operations[lot.operation].within.is_finite())
        };
        let to =
            if to > at { (to + 1..).find(|next| !is_tied(next))? - 1 } else { (0..=to).rfind(|own| !is_tied(own))? };
        self.drag(list, end..end + 1, to)
    }

    fn swap(&mut self, list: &mut [Activity], at: usize, other: usize) -> Option<Range<usize>> {
        let range = at.min(other)..at.max(other) + 1;
        let (own, theirs) = (list[at].lot()?, list[other].lot()?);
        if at == other || [at, other].into_iter().any(|end| self.room(list, end, range.clone()) != range) {
            return None;
        }
        list.swap(at, other);
        let mut changed = range;
        if self.random.chance(0.7) {
            for (position, lot, place) in [(other, own, theirs), (at, theirs, own)] {
                let mode = self.tables.mode_at_station(lot.operation, place.tech).copied();
                changed = mode
                    .and_then(|mode| self.reassign(list, position, &mode))
                    .map_or(changed.clone(), |own| hull(own, changed));
            }
        }
        Some(changed)
    }
}

pub(super) fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    a.start.min(b.start)..a.end.max(b.end)
}
