//! Tabu search on a critical path. A task moves within its block (N7 of Zhang, Li, Guan and Rao, 2007), or to its
//! best place on another machine (Mastrolilli and Gambardella, 2000). Heads and tails estimate each move.

use super::sequences::{Sequences, at};
use super::{NO_TASK, Placement, Shop, TaskId, TaskList, Ticks};
use crate::random::Random;

/// Bans are kept by a hash of so many bits. A collision only bans a move too many.
const HASH_BITS: u32 = 14;
/// In moves. Banning pairs is strict, so short bans do best.
const SHORTEST_BAN: u32 = 3;
const BAN_SPREAD: usize = 6;

#[derive(Clone, Copy)]
struct Shift {
    task: TaskId,
    placement: Placement,
    position: usize,
}

/// The shift with the least estimate so far. Each of those that tie is as likely.
struct Lottery {
    shift: Option<Shift>,
    estimate: Ticks,
    ties: usize,
}

impl Lottery {
    const EMPTY: Self = Self { shift: None, estimate: Ticks::MAX, ties: 0 };

    #[inline]
    fn enter(&mut self, shift: Shift, estimate: Ticks, random: &mut Random) {
        self.ties = if estimate < self.estimate { 1 } else { self.ties + 1 };
        if random.below(self.ties) == 0 {
            (self.shift, self.estimate) = (Some(shift), estimate);
        }
    }
}

pub struct Tabu<'a> {
    shop: &'a Shop<'a>,
    random: &'a mut Random,
    plan: Sequences,
    shortest: Ticks,
    /// Where machines are full, work that is added anywhere lengthens some other path. Elsewhere, counting it
    /// keeps tasks from slower machines that are idle. So every other search counts it.
    counts_work: bool,
    iteration: u32,
    /// The iteration until which a task may not return before another, or to a machine.
    banned_until: Vec<u32>,
    allowed: Lottery,
    /// In case all are banned.
    banned: Lottery,
    /// Room to work in.
    path: Vec<TaskId>,
}

impl<'a> Tabu<'a> {
    pub fn new(shop: &'a Shop<'a>, list: &TaskList, random: &'a mut Random) -> Self {
        let (plan, banned_until) = (Sequences::new(shop, list), vec![0; 1 << HASH_BITS]);
        let (allowed, banned, path) = (Lottery::EMPTY, Lottery::EMPTY, Vec::new());
        Self {
            shop,
            counts_work: random.chance(0.5),
            random,
            shortest: plan.makespan,
            plan,
            iteration: 0,
            banned_until,
            allowed,
            banned,
            path,
        }
    }

    /// Ends after `patience` moves without a gain, or when `is_over` says so of the steps taken and the
    /// makespan reached. Gives the best list, and the steps.
    pub fn run(mut self, patience: u32, is_over: impl Fn(u64, Ticks) -> bool) -> (TaskList, u64) {
        let (mut best, mut improved_at) = (self.plan.list(), 0);
        while self.iteration < improved_at + patience
            && !(self.iteration.is_multiple_of(64) && is_over(self.plan.steps, self.shortest))
        {
            self.iteration += 1;
            let Some(shift) = self.best_shift() else { break };
            let tenure = SHORTEST_BAN + self.random.below(BAN_SPREAD) as u32;
            self.ban_return(shift, tenure);
            self.plan.shift(shift.task, shift.placement, shift.position);
            if self.plan.makespan < self.shortest {
                (best, self.shortest, improved_at) = (self.plan.list(), self.plan.makespan, self.iteration);
            }
        }
        (best, self.plan.steps)
    }

    fn ban_return(&mut self, Shift { task, placement, position }: Shift, tenure: u32) {
        let until = self.iteration + tenure;
        let (old, from) = (self.plan.placements[task], self.plan.positions[task]);
        let sequence = &self.plan.on[old.machine];
        if placement != old {
            self.banned_until[placement_key(task, old)] = until;
        } else if from < position {
            sequence[from + 1..=position].iter().for_each(|&passed| self.banned_until[pair_key(task, passed)] = until);
        } else {
            sequence[position..from].iter().for_each(|&passed| self.banned_until[pair_key(passed, task)] = until);
        }
    }

    fn best_shift(&mut self) -> Option<Shift> {
        (self.allowed, self.banned) = (Lottery::EMPTY, Lottery::EMPTY);
        let mut path = std::mem::take(&mut self.path);
        self.find_critical_path(&mut path);
        let mut rest = &path[..];
        while let Some(&last) = rest.first() {
            let length = 1 + rest.windows(2).take_while(|pair| self.plan.vertices[pair[0]].previous == pair[1]).count();
            self.try_block(rest[length - 1], last);
            rest = &rest[length..];
        }
        path.iter().for_each(|&task| self.try_other_machines(task));
        self.plan.steps += 20 + 2 * path.len() as u64;
        self.path = path;
        self.allowed.shift.or(self.banned.shift)
    }

    /// A random one, from its end to its start.
    fn find_critical_path(&mut self, path: &mut Vec<TaskId>) {
        let plan = &self.plan;
        path.clear();
        path.extend(
            plan.on.iter().filter_map(|sequence| sequence.last()).filter(|&&last| plan.ends[last] == plan.makespan),
        );
        let mut task = *self.random.pick(path);
        path.clear();
        while task != NO_TASK {
            path.push(task);
            let (vertex, start) = (&plan.vertices[task], plan.start(task));
            let by_machine =
                plan.ends[vertex.previous] == start && (plan.ready(task) < start || self.random.chance(0.5));
            let is_released = self.shop.tasks[task].release == start;
            task = if by_machine {
                vertex.previous
            } else if is_released {
                NO_TASK
            } else {
                vertex.before
            };
        }
    }

    /// Only a new first or last task can shorten the path, and not even that at the schedule's own ends.
    fn try_block(&mut self, first: TaskId, last: TaskId) {
        let (front, back) = (self.plan.positions[first], self.plan.positions[last]);
        let placement = self.plan.placements[first];
        let (opens, closes) = (self.plan.start(first) == 0, self.plan.ends[last] == self.plan.makespan);
        if !closes {
            (front..back).for_each(|from| self.try_shift(placement, from, back));
            (front + usize::from(!opens)..back.saturating_sub(1)).for_each(|to| self.try_shift(placement, back, to));
        }
        if !opens {
            (front + 1 + usize::from(!closes && back == front + 1)..=back)
                .for_each(|from| self.try_shift(placement, from, front));
            (front + 2..back + usize::from(closes)).for_each(|to| self.try_shift(placement, front, to));
        }
    }

    /// The estimate and the tests for a cycle are those of Balas and Vazacopoulos (1998).
    #[inline]
    fn try_shift(&mut self, Placement { machine, .. }: Placement, from: usize, to: usize) {
        let plan = &self.plan;
        let sequence = &plan.on[machine][..];
        let (task, target, is_forward) = (sequence[from], sequence[to], from < to);
        let vertex = &plan.vertices[task];
        let may_close_cycle = if is_forward {
            let after = vertex.after;
            after == target
                || (plan.tails[after] - plan.vertices[after].work >= plan.tails[target]
                    && plan.ends[after] <= plan.start(target))
        } else {
            let before = vertex.before;
            before == target
                || (plan.start(before) >= plan.ends[target]
                    && plan.tails[before] <= plan.tails[target] - plan.vertices[target].work)
        };
        if may_close_cycle {
            return;
        }
        let passed = if is_forward { &sequence[from + 1..=to] } else { &sequence[to..from] };
        // The longest path through the tasks in their new order, in one pass.
        let (mut end, mut estimate) = (plan.ends[at(sequence, from.min(to).wrapping_sub(1))], 0);
        let mut append = |task: TaskId| {
            end = end.max(plan.ready(task)) + plan.vertices[task].work;
            estimate = estimate.max(end + plan.rest(task));
        };
        if is_forward {
            passed.iter().for_each(|&other| append(other));
            append(task);
        } else {
            append(task);
            passed.iter().for_each(|&other| append(other));
        }
        let estimate = estimate.max(end + plan.tails[at(sequence, from.max(to) + 1)]);
        let steps = 3 + passed.len() as u64;
        if estimate <= self.allowed.estimate {
            let key = |&other: &TaskId| if is_forward { pair_key(other, task) } else { pair_key(task, other) };
            let is_banned = passed.iter().any(|other| self.banned_until[key(other)] >= self.iteration);
            self.enter(Shift { task, placement: plan.placements[task], position: to }, estimate, is_banned);
        }
        self.plan.steps += steps;
    }

    /// The best place lies between the last task that ends before this one is ready, and the first whose tail
    /// is within this one's rest. No place there closes a cycle.
    fn try_other_machines(&mut self, task: TaskId) {
        let (ready, rest, own) = (self.plan.ready(task), self.plan.rest(task), self.plan.placements[task]);
        for &placement in self.shop.tasks[task].options.iter().filter(|option| option.machine != own.machine) {
            let added_work = if self.counts_work { placement.work - own.work } else { 0 };
            if ready + placement.work + rest + added_work > self.allowed.estimate {
                continue;
            }
            let plan = &self.plan;
            let sequence = &plan.on[placement.machine][..];
            let early = sequence.partition_point(|&other| plan.ends[other] <= ready);
            let late = sequence.partition_point(|&other| plan.tails[other] > rest);
            let through = |position: usize| {
                let start = ready.max(plan.ends[at(sequence, position.wrapping_sub(1))]);
                (start + placement.work + rest.max(plan.tails[at(sequence, position)]) + added_work, position)
            };
            let (estimate, position) = (early.min(late)..=early.max(late)).map(through).min().expect("it is not empty");
            self.plan.steps += 8 + early.abs_diff(late) as u64;
            if estimate <= self.allowed.estimate {
                let is_banned = self.banned_until[placement_key(task, placement)] >= self.iteration;
                self.enter(Shift { task, placement, position }, estimate, is_banned);
            }
        }
    }

    /// A ban does not hold for a move that promises the best plan yet.
    #[inline]
    fn enter(&mut self, shift: Shift, estimate: Ticks, is_banned: bool) {
        if is_banned && estimate >= self.shortest {
            self.banned.enter(shift, 0, self.random);
        } else {
            self.allowed.enter(shift, estimate, self.random);
        }
    }
}

#[inline]
fn hash(first: u32, second: u32) -> usize {
    ((u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - HASH_BITS)) as usize
}

#[inline]
fn pair_key(earlier: TaskId, later: TaskId) -> usize {
    hash(earlier.raw(), later.raw())
}

#[inline]
fn placement_key(task: TaskId, placement: Placement) -> usize {
    hash(task.raw(), !(placement.machine.index() as u32))
}
