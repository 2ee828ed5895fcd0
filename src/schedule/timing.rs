//! The reference timer: when each run can start by the sequences alone, and what holds it back.
//! [`serial`](super::serial) also minds resources, stock and longest waits.

use index_vec::{IndexVec, index_vec};

use super::{Lot, Run, RunId};
use crate::plant::{Interval, MachineId, TechId};
use crate::problem::{OperationId, Problem};

/// One thing that a run must wait for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Hold {
    /// Its operation's release, or time 0.
    Release,
    /// The machine's `previous` run or else its availability, and then `setup` of its working time.
    /// `setup` is infinite if the changeover is forbidden.
    Machine { machine: MachineId, previous: Option<RunId>, setup: f64 },
    /// The last run of a predecessor, and then `wait` of elapsed time.
    Predecessor { run: RunId, wait: f64 },
}

/// A hold, and when it ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wait {
    pub hold: Hold,
    pub until: f64,
}

/// Follows a list of runs from first to last.
pub struct Timer<'a> {
    problem: &'a Problem<'a>,
    runs: IndexVec<RunId, Run>,
    last_on: IndexVec<MachineId, Option<RunId>>,
    last_of: IndexVec<OperationId, Option<RunId>>,
}

impl<'a> Timer<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let (last_on, last_of) = (index_vec![None; problem.machines.len()], index_vec![None; problem.operations.len()]);
        Self { problem, runs: IndexVec::new(), last_on, last_of }
    }

    /// All that the next run would have to wait for, stops aside.
    pub fn waits(&self, operation: OperationId, tech: TechId) -> impl Iterator<Item = Wait> {
        let machines = self.problem.techs[tech].machines.iter().map(move |&id| {
            let (machine, previous) = (&self.problem.machines[id], self.last_on[id]);
            let (set_for, free) = previous
                .map_or((machine.initial, machine.available), |run| (Some(self.runs[run].tech), self.runs[run].end));
            let setup = machine.changeover_from(set_for, tech).time();
            let until = if setup.is_finite() { machine.setup_calendar.finish(free, setup) } else { setup };
            Wait { hold: Hold::Machine { machine: id, previous, setup }, until }
        });
        let operation = &self.problem.operations[operation];
        let wait = operation.wait;
        let predecessors = (operation.predecessors.iter().filter_map(|&earlier| self.last_of[earlier]))
            .map(move |run| Wait { hold: Hold::Predecessor { run, wait }, until: self.runs[run].end + wait });
        [Wait { hold: Hold::Release, until: operation.release }].into_iter().chain(machines).chain(predecessors)
    }

    /// The wait that ends last. The run starts then, unless a stop is in its way.
    pub fn longest_wait(&self, operation: OperationId, tech: TechId) -> Wait {
        self.waits(operation, tech).max_by(|a, b| a.until.total_cmp(&b.until)).expect("every run waits for its release")
    }

    /// The lot's earliest times as the next run. They are infinite if it cannot come next.
    pub fn place(&self, Lot { operation, tech, work }: Lot) -> Run {
        let (ready, own) = (self.longest_wait(operation, tech).until, &self.problem.techs[tech]);
        let Interval { start, end } = own.calendar.place(ready, work, own.may_pause);
        Run { order: self.problem.operations[operation].order, tech, start, end }
    }

    /// Takes `run` as the next, with the times that it has.
    pub fn record(&mut self, run: Run) {
        let (id, operation) = (self.runs.push(run), self.problem.operation_of(run.order, run.tech));
        self.problem.techs[run.tech].machines.iter().for_each(|&machine| self.last_on[machine] = Some(id));
        if self.last_of[operation].is_none_or(|last| self.runs[last].end <= run.end) {
            self.last_of[operation] = Some(id);
        }
    }
}

/// Starts every run as early as the sequence allows. After a forbidden changeover that is never.
pub fn earliest(problem: &Problem<'_>, lots: &[Lot]) -> Vec<Run> {
    let mut timer = Timer::new(problem);
    lots.iter().for_each(|&lot| timer.record(timer.place(lot)));
    timer.runs.raw
}

/// What held each of these runs back longest.
pub fn longest_waits(problem: &Problem<'_>, runs: &IndexVec<RunId, Run>) -> IndexVec<RunId, Wait> {
    let mut timer = Timer::new(problem);
    let wait = |&run: &Run| {
        let wait = timer.longest_wait(problem.operation_of(run.order, run.tech), run.tech);
        timer.record(run);
        wait
    };
    runs.iter().map(wait).collect()
}
