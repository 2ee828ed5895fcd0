//! One machine's sequence, with running sums from which a change is priced. Times are in its working time.

use std::ops::Range;

use super::clock::Clock;
use crate::plant::MachineId;
use crate::schedule::Lot;
use crate::search::cost::Weights;
use crate::search::tables::{Tables, excess, greatest, least};

/// A whole operation on this machine.
#[derive(Clone, Copy)]
pub struct Job {
    pub lot: Lot,
    pub slot: u32,
    release: f64,
    deadline: f64,
    on_time_until: f64,
    /// In elapsed time, as lateness is.
    due: f64,
    weight: f64,
}

/// What the jobs up to a place come to.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub end: f64,
    pub slot: u32,
    stretch: usize,
    pub lateness: f64,
    /// A job that misses its deadline counts as ending then, so that those behind it do not pay again
    /// (Nagata, Bräysy and Dullaert, 2010).
    pub time_warp: f64,
    pub setups: f64,
    pub work: f64,
    idle: f64,
    late_weight: f64,
}

/// How much later than now the machine may be free at a place, before one more job is late or misses its deadline.
#[derive(Clone, Copy, PartialEq)]
struct Slack {
    due: f64,
    deadline: f64,
}

const ANY_DELAY: Slack = Slack { due: f64::INFINITY, deadline: f64::INFINITY };

/// A new sequence: the first `kept` jobs, those that are `added`, and then the `parts` of the old one.
#[derive(Default)]
pub struct Change {
    pub kept: usize,
    pub added: Vec<Job>,
    pub parts: [Range<usize>; 4],
}

pub struct Queue<'a> {
    tables: &'a Tables<'a>,
    machine: MachineId,
    clock: Clock,
    pub jobs: Vec<Job>,
    /// Both before each job, and after the last.
    pub sums: Vec<Sums>,
    slacks: Vec<Slack>,
    /// Room to work in.
    spare: Vec<Job>,
}

impl<'a> Queue<'a> {
    pub fn new(tables: &'a Tables<'a>, machine: MachineId, clock: Clock) -> Self {
        let end = clock.worked_by(tables.problem.machines[machine].available);
        let sums = vec![Sums { end, slot: tables.initial_slot(machine), ..Sums::default() }];
        Self { tables, machine, clock, jobs: Vec::new(), sums, slacks: vec![ANY_DELAY], spare: Vec::new() }
    }

    pub fn job(&self, lot: Lot) -> Job {
        let operation = &self.tables.operations[lot.operation];
        Job {
            lot,
            slot: self.tables.techs[lot.tech].holdings[0].slot,
            release: self.clock.worked_by(operation.release),
            deadline: self.clock.limit(self.tables.problem.precision.surely_kept_until(operation.deadline)),
            on_time_until: self.clock.limit(operation.due),
            due: operation.due,
            weight: operation.weight,
        }
    }

    #[inline(always)]
    pub fn setup(&self, from: u32, to: u32) -> f64 {
        self.tables.setup(self.machine, from, to)
    }

    pub fn total(&self) -> &Sums {
        &self.sums[self.jobs.len()]
    }

    /// In elapsed time; 0 if it does nothing.
    #[inline(always)]
    pub fn finish(&self, sums: &Sums) -> f64 {
        if sums.work > 0.0 { self.clock.elapsed(sums.end, &mut { sums.stretch }) } else { 0.0 }
    }

    /// Whether a campaign ends before this position.
    #[inline(always)]
    pub fn is_boundary(&self, position: usize) -> bool {
        position == 0 || position == self.jobs.len() || self.sums[position + 1].setups > self.sums[position].setups
    }

    #[inline(always)]
    fn append(&self, sums: &mut Sums, job: &Job) {
        let setup = self.setup(sums.slot, job.slot);
        let idle = excess(job.release, sums.end + setup);
        let end = sums.end + setup + idle + job.lot.work;
        (sums.end, sums.slot) = (least(end, job.deadline), job.slot);
        sums.time_warp += end - sums.end + if setup >= self.tables.forbidden { setup } else { 0.0 };
        sums.setups += setup;
        sums.work += job.lot.work;
        sums.idle += idle;
        if sums.end > job.on_time_until {
            sums.lateness += job.weight * (self.clock.elapsed(sums.end, &mut sums.stretch) - job.due);
            sums.late_weight += job.weight;
        }
    }

    /// Appends jobs that keep their order, in one step and on the hopeful side. The job before them must be the same.
    #[inline(always)]
    fn append_roughly(&self, sums: &mut Sums, part: Range<usize>) {
        let (from, to) = (&self.sums[part.start], &self.sums[part.end]);
        let (shift, time_warp) = (sums.end - from.end, to.time_warp - from.time_warp);
        let passed_on = if shift > 0.0 { excess(shift, to.idle - from.idle) } else { shift };
        let added_warp = if time_warp > 0.0 { greatest(passed_on, -time_warp) } else { 0.0 };
        sums.lateness +=
            to.lateness - from.lateness + passed_on * (to.late_weight - from.late_weight) * self.clock.slowness;
        sums.time_warp += time_warp + added_warp;
        if part.end == self.jobs.len() && time_warp == 0.0 {
            let slack = self.slacks[part.start];
            sums.lateness += self.tables.mean_weight * excess(shift, slack.due);
            sums.time_warp += excess(shift, slack.deadline);
        }
        sums.setups += to.setups - from.setups;
        sums.work += to.work - from.work;
        (sums.end, sums.slot, sums.stretch) = (to.end + passed_on - excess(added_warp, 0.0), to.slot, to.stretch);
    }

    #[inline(always)]
    fn cost(&self, sums: &Sums, weights: &Weights) -> f64 {
        let per_overrun = weights.overrun + weights.makespan;
        weights.lateness * sums.lateness
            + weights.violation * sums.time_warp
            + weights.setups * sums.setups
            + weights.work * sums.work
            + if per_overrun > 0.0 { per_overrun * excess(self.finish(sums), weights.target) } else { 0.0 }
    }

    /// What the change adds to the cost. Unless `IS_EXACT`, that takes the same time however long the queue is.
    #[inline]
    pub fn rise<const IS_EXACT: bool>(&self, change: &Change, weights: &Weights, steps: &mut u64) -> f64 {
        let mut sums = self.sums[change.kept];
        change.added.iter().for_each(|job| self.append(&mut sums, job));
        *steps += 2 + change.added.len() as u64;
        for part in &change.parts {
            for position in part.clone() {
                self.append(&mut sums, &self.jobs[position]);
                *steps += 1;
                if !IS_EXACT || sums.end == self.sums[position + 1].end {
                    self.append_roughly(&mut sums, position + 1..part.end);
                    break;
                }
            }
        }
        self.cost(&sums, weights) - self.cost(self.total(), weights)
    }

    /// Returns the steps taken.
    pub fn apply(&mut self, Change { kept, added, parts }: &Change) -> u64 {
        self.spare.clone_from(added);
        parts.iter().for_each(|part| self.spare.extend_from_slice(&self.jobs[part.clone()]));
        self.jobs.truncate(*kept);
        self.jobs.append(&mut self.spare);
        self.sums.truncate(kept + 1);
        let mut sums = self.sums[*kept];
        for job in &self.jobs[*kept..] {
            self.append(&mut sums, job);
            self.sums.push(sums);
        }
        self.slacks.resize(self.sums.len(), ANY_DELAY);
        self.slacks[self.jobs.len()] = ANY_DELAY;
        let mut slack = ANY_DELAY;
        for (position, job) in self.jobs.iter().enumerate().rev() {
            let (end, idle) = (self.sums[position + 1].end, self.sums[position + 1].idle - self.sums[position].idle);
            let own = if end > job.on_time_until { f64::INFINITY } else { job.on_time_until - end };
            slack =
                Slack { due: idle + least(slack.due, own), deadline: idle + least(slack.deadline, job.deadline - end) };
            if position < *kept && self.slacks[position] == slack {
                break;
            }
            self.slacks[position] = slack;
        }
        10 + 2 * (self.jobs.len() - kept) as u64
    }
}
