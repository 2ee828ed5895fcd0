//! The reference timer: when each run can start, and what holds it back.

use index_vec::{IndexVec, index_vec};

use super::{Lot, Run, RunId};
use crate::plant::{Interval, MachineId, OrderId, Plant, Rules, TechId};

/// One thing that a run must wait for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Hold {
    /// Its order's release, or time 0.
    Release,
    /// The machine's `previous` run or else its availability, and then `setup` of its working time.
    /// `setup` is infinite if the changeover is forbidden.
    Machine { machine: MachineId, previous: Option<RunId>, setup: f64 },
    /// The last run of an order that it comes `after`, and then `wait` of elapsed time.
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
    plant: &'a Plant,
    runs: IndexVec<RunId, Run>,
    last_on: IndexVec<MachineId, Option<RunId>>,
    last_of: IndexVec<OrderId, Option<RunId>>,
}

impl<'a> Timer<'a> {
    pub fn new(plant: &'a impl AsRef<Plant>) -> Self {
        let plant = plant.as_ref();
        let (last_on, last_of) = (index_vec![None; plant.machines.len()], index_vec![None; plant.orders.len()]);
        Self { plant, runs: IndexVec::new(), last_on, last_of }
    }

    /// All that the next run would have to wait for, stops aside.
    pub fn waits(&self, order: OrderId, tech: TechId) -> impl Iterator<Item = Wait> {
        // The lots settle splitting and minimum runs, a due date holds nothing back, and `place` pauses.
        let Rules { window, after, initial, available, calendar, may_split: _, min_volume: _, due: _, may_pause: _ } =
            &self.plant.rules;
        let machines = self.plant.techs[tech].machines.iter().map(move |&machine| {
            let previous = self.last_on[machine];
            let (set_for, free) = previous
                .map_or((initial[machine], available[machine]), |id| (Some(self.runs[id].tech), self.runs[id].end));
            let setup = self.plant.machines[machine].changeover_from(set_for, tech).time();
            let until = if setup.is_finite() { calendar[machine].finish(free, setup) } else { setup };
            Wait { hold: Hold::Machine { machine, previous, setup }, until }
        });
        let wait = after[order].wait;
        let predecessors = (after[order].orders.iter().filter_map(|&earlier| self.last_of[earlier]))
            .map(move |run| Wait { hold: Hold::Predecessor { run, wait }, until: self.runs[run].end + wait });
        [Wait { hold: Hold::Release, until: window[order].release }].into_iter().chain(machines).chain(predecessors)
    }

    /// The wait that ends last. The run starts then, unless a stop is in its way.
    pub fn longest_wait(&self, order: OrderId, tech: TechId) -> Wait {
        self.waits(order, tech).max_by(|a, b| a.until.total_cmp(&b.until)).expect("every run waits for its release")
    }

    /// The lot's earliest times as the next run. They are infinite if it cannot come next.
    pub fn place(&self, Lot { operation: order, tech, work }: Lot) -> Run {
        let ready = self.longest_wait(order, tech).until;
        let Interval { start, end } = self.plant.calendar_of(tech).place(ready, work, self.plant.may_pause(tech));
        Run { order, tech, start, end }
    }

    /// Takes `run` as the next, with the times that it has.
    pub fn record(&mut self, run: Run) {
        let id = self.runs.push(run);
        self.plant.techs[run.tech].machines.iter().for_each(|&machine| self.last_on[machine] = Some(id));
        if self.last_of[run.order].is_none_or(|last| self.runs[last].end <= run.end) {
            self.last_of[run.order] = Some(id);
        }
    }
}

/// Starts every run as early as the sequence allows. After a forbidden changeover that is never.
pub fn earliest(plant: &impl AsRef<Plant>, lots: &[Lot]) -> Vec<Run> {
    let plant = plant.as_ref();
    let mut timer = Timer::new(plant);
    lots.iter().for_each(|&lot| timer.record(timer.place(lot)));
    timer.runs.raw
}

/// What held each of these runs back longest.
pub fn longest_waits(plant: &Plant, runs: &IndexVec<RunId, Run>) -> IndexVec<RunId, Wait> {
    let mut timer = Timer::new(plant);
    let wait = |&run: &Run| {
        let wait = timer.longest_wait(run.order, run.tech);
        timer.record(run);
        wait
    };
    runs.iter().map(wait).collect()
}
