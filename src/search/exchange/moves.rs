//! Draws two strings of jobs that change places. One of them may be empty.

use std::ops::Range;

use super::Queues;
use super::queue::{Change, Job, Queue, Sums};
use crate::plant::MachineId;
use crate::random::Random;

/// A longer campaign moves in parts.
const LONGEST_STRING: usize = 40;
/// How many places are looked at for one that needs no setup.
const LONGEST_LOOK: usize = 24;
const SHORTEST_REACH: usize = 4;
/// The shares of the moves that begin near a late job, and that bring a string back.
const NEAR_LATE_JOB: f64 = 0.3;
const SWAPS: f64 = 0.4;

impl Queues<'_> {
    /// Fills `changes` for the two machines, or the first for one. `None` if the draw gives no move.
    #[inline]
    pub(super) fn draw(&mut self, random: &mut Random) -> Option<(MachineId, MachineId)> {
        let (from, seed) = self.seed(random)?;
        let own = &self.queues[from];
        let string = string_around(own, seed, random);
        let &(to, arrival) = random.pick(&self.options[own.jobs[seed].lot.operation]);
        let other = &self.queues[to];
        let level = seed * other.jobs.len() / own.jobs.len();
        let mut place = near(level, other.jobs.len(), random);
        let is_free = |at: usize| {
            other.setup(other.sums[at].slot, arrival.slot) == 0.0
                || other.jobs.get(at).is_some_and(|next| other.setup(arrival.slot, next.slot) == 0.0)
        };
        if self.tables.has_campaigns {
            let (is_forward, last) = (random.chance(0.5), other.jobs.len());
            place = match random.unit() {
                ..0.5 => first_from(place, is_forward, last, LONGEST_LOOK, is_free)?,
                ..0.9 => first_from(place, is_forward, last, LONGEST_LOOK, |at| other.is_boundary(at))?,
                _ => place,
            };
        }
        let is_swap = place < other.jobs.len() && random.chance(SWAPS);
        let returned = if is_swap { string_around(other, place, random) } else { place..place };
        let [first, second] = &mut self.changes;
        if from == to {
            let (early, late) = if string.start < returned.start { (string, returned) } else { (returned, string) };
            if early.end > late.start || (early.end == late.start && (early.is_empty() || late.is_empty())) {
                return None;
            }
            first.added.clear();
            (first.kept, first.parts) =
                (early.start, [late.clone(), early.end..late.start, early, late.end..own.jobs.len()]);
            return Some((from, to));
        }
        let replace = |change: &mut Change, machine: MachineId, old: &Range<usize>, new: &[Job]| {
            change.added.clear();
            for job in new {
                change.added.push(self.options[job.lot.operation].iter().find(|option| option.0 == machine)?.1);
            }
            (change.kept, change.parts) = (old.start, [old.end..self.queues[machine].jobs.len(), 0..0, 0..0, 0..0]);
            Some((from, to))
        };
        replace(first, from, &string, &other.jobs[returned.clone()])?;
        replace(second, to, &returned, &own.jobs[string])
    }

    /// Where a move begins: often at a job that is late, or a little before it.
    #[inline]
    fn seed(&self, random: &mut Random) -> Option<(MachineId, usize)> {
        let machine = MachineId::new(random.below(self.queues.len()));
        let queue = &self.queues[machine];
        let (last, delay) = (queue.jobs.len().checked_sub(1)?, |sums: &Sums| sums.lateness + sums.time_warp);
        if !random.chance(NEAR_LATE_JOB) {
            return Some((machine, random.below(last + 1)));
        }
        let share = delay(queue.total()) * random.unit();
        let late = queue.sums[1..].partition_point(|sums| delay(sums) <= share);
        (late <= last).then(|| (machine, late - distance(late, random)))
    }
}

/// One job, a few, a campaign, or its part on one side of the job.
#[inline]
fn string_around(queue: &Queue<'_>, seed: usize, random: &mut Random) -> Range<usize> {
    let length = queue.jobs.len();
    let boundary = |from: usize, is_forward| {
        first_from(from, is_forward, length, LONGEST_STRING, |at| queue.is_boundary(at)).unwrap_or(from)
    };
    match random.unit() {
        ..0.45 => seed..seed + 1,
        ..0.6 => seed..length.min(seed + 2 + distance(LONGEST_STRING / 2, random)),
        ..0.8 => boundary(seed, false)..boundary(seed + 1, true),
        ..0.9 => boundary(seed, false)..seed + 1,
        _ => seed..boundary(seed + 1, true),
    }
}

/// The first of at most `count` places from `from` on, between 0 and `last`, that `is_found`.
#[inline(always)]
fn first_from(
    from: usize,
    is_forward: bool,
    last: usize,
    count: usize,
    is_found: impl Fn(usize) -> bool,
) -> Option<usize> {
    if is_forward {
        (from..(last + 1).min(from + count)).find(|&at| is_found(at))
    } else {
        ((from + 1).saturating_sub(count)..from + 1).rfind(|&at| is_found(at))
    }
}

/// From 0 to `most`. Short and long ones are about alike likely on a logarithmic scale.
#[inline(always)]
fn distance(most: usize, random: &mut Random) -> usize {
    let scale = random.below((most + 1).ilog2() as usize + 1);
    random.below((most >> scale) + 1)
}

#[inline(always)]
fn near(place: usize, last: usize, random: &mut Random) -> usize {
    let reach = SHORTEST_REACH + distance(last, random);
    let first = place.saturating_sub(reach);
    first + random.below(last.min(place + reach) + 1 - first)
}
