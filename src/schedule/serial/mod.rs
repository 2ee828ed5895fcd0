//! Serial schedule generation (Kolisch, 1996): the timer for problems in which sequences alone do not fix the times.
//!
//! It takes a list of activities in turn. Each goes after the last on its machines with setups, at the earliest time at which
//! its other machines, resources and items can be had, be that before activities that were placed earlier. A list that is in the order
//! of a valid schedule's starts gives one in which nothing starts later, so some list gives the optimum.

mod list;
mod place;
mod profile;
mod put_off;
mod resources;
mod stock;

use index_vec::{IndexVec, index_vec};

pub use list::{Activity, in_order_of_starts, producers_first, routings_together};
use resources::{Demand, Resources};
use stock::Stock;

use super::{Run, Schedule, SetupStart, Tolerance};
use crate::plant::{Figures, Interval, MachineId, TechId};
use crate::problem::{Feature, Machine, OperationId, Problem, Tech};

/// What the activities so far come to.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tally {
    pub figures: Figures,
    /// In time: by how much hard limits are passed, and a long time for each thing that cannot be done at all.
    pub violation: f64,
    /// The makespan will be no less, by the tails.
    pub outlook: f64,
    /// The sum of the ends of the operations that have no successor.
    pub finishes: f64,
}

/// What holds for a run that has been planned already.
#[derive(Debug, Clone, Copy, Default)]
pub struct Pin {
    pub not_before: f64,
    /// It then pauses over any stop.
    pub is_under_way: bool,
}

#[derive(Debug, Clone, Copy)]
struct MachineState {
    slot: u32,
    free: f64,
    /// The slot that a setup listed on its own has made it ready for, and when.
    prepared: Option<(u32, f64)>,
}

/// The lots of an operation that have been placed.
#[derive(Debug, Clone, Copy)]
struct Progress {
    lots: u32,
    /// The position in the list of the lot that ends last.
    last: u32,
    span: Interval,
}

impl Progress {
    const NONE: Self = Self { lots: 0, last: 0, span: Interval { start: 0.0, end: f64::MIN } };
}

/// An activity with its times, and what it takes to undo it.
#[derive(Debug, Clone, Copy)]
struct Placed {
    span: Interval,
    tally: Tally,
    /// How many links with a longest wait lead from it or an earlier one to a later activity.
    open_ties: u32,
    progress_before: Option<(OperationId, Progress)>,
    marks_before: Marks,
}

/// The lengths of the logs.
#[derive(Debug, Clone, Copy, Default)]
struct Marks {
    machines: u32,
    setups: u32,
    bookings: u32,
    changes: u32,
}

struct TechNeeds {
    available: f64,
    /// Each machine that takes its runs in the order of the list, and the technology's slot there.
    slots: Vec<(MachineId, u32)>,
    demands: Option<Vec<Demand>>,
}

pub struct Serial<'a> {
    problem: &'a Problem<'a>,
    techs: IndexVec<TechId, TechNeeds>,
    crews: IndexVec<MachineId, Option<Vec<Demand>>>,
    /// For each operation, its successors with a longest wait.
    ties: IndexVec<OperationId, u32>,
    /// What a thing that cannot be done counts as.
    penalty: f64,
    /// How often runs are put off for one longest wait before it counts as broken.
    pub patience: u32,
    /// The activities placed so far, again and again: a measure of effort.
    pub steps: u64,
    /// By position in the list, for as many as have one.
    pub pins: Vec<Pin>,

    lot_counts: IndexVec<OperationId, u32>,
    /// By position in the list: the start that it has been put off to, and how often it has put off others.
    delays: Vec<(f64, u32)>,
    placed: Vec<Placed>,
    machines: IndexVec<MachineId, MachineState>,
    progress: IndexVec<OperationId, Progress>,
    resources: Resources,
    stock: Stock,
    machine_log: Vec<(MachineId, MachineState)>,
    /// Those with a crew.
    setups: Vec<SetupStart>,
}

impl<'a> Serial<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        // A run without length could come to lie inside another, so lots must be whole.
        Self::with(problem, problem.operations.iter().all(|operation| operation.is_whole()))
    }

    /// Every machine takes its runs in the order of the list.
    pub fn in_sequence(problem: &'a Problem<'a>) -> Self {
        Self::with(problem, false)
    }

    fn with(problem: &'a Problem<'a>, may_fill_gaps: bool) -> Self {
        let has_no_setups = |machine: &Machine<'_>| machine.longest_setup() == 0.0 && !machine.forbids_any();
        let fills_gaps: IndexVec<MachineId, bool> =
            problem.machines.iter().map(|machine| may_fill_gaps && has_no_setups(machine)).collect();
        let resources = Resources::new(problem, &fills_gaps);
        let needs = |(id, tech): (TechId, &Tech<'_>)| TechNeeds {
            slots: tech
                .machines
                .iter()
                .filter(|&&at| !fills_gaps[at])
                .map(|&at| (at, problem.machines[at].state_slot(Some(id)) as u32))
                .collect(),
            demands: resources.demands(problem, &tech.needs, tech.machines),
            available: tech.machines.iter().map(|&at| problem.machines[at].available).fold(0.0, f64::max),
        };
        let is_tied = |&&later: &&OperationId| problem.operations[later].within.is_finite();
        let longest_run =
            problem.operations.iter().flat_map(|operation| &operation.modes).map(|mode| mode.whole_work());
        let at_first = |machine: &Machine<'_>| MachineState {
            slot: machine.initial_slot() as u32,
            free: machine.available,
            prepared: None,
        };
        Self {
            problem,
            techs: problem.techs.iter_enumerated().map(needs).collect(),
            crews: problem.machines.iter().map(|machine| resources.demands(problem, &machine.crew, &[])).collect(),
            ties: problem.operations.iter().map(|own| own.successors.iter().filter(is_tied).count() as u32).collect(),
            penalty: 10.0 * longest_run.fold(f64::MIN_POSITIVE, f64::max),
            patience: 12,
            steps: 0,
            pins: Vec::new(),
            lot_counts: index_vec![1; problem.operations.len()],
            delays: Vec::new(),
            placed: Vec::new(),
            machines: problem.machines.iter().map(at_first).collect(),
            progress: index_vec![Progress::NONE; problem.operations.len()],
            resources,
            stock: Stock::new(&problem.items, problem.totals(|operation| &operation.uses)),
            machine_log: Vec::new(),
            setups: Vec::new(),
        }
    }

    /// Times `list`, in which each lot must follow all those of its predecessors. The first `unchanged` activities,
    /// and the number of lots of their operations, must be as in the last call.
    ///
    /// `go_on` sees each position and the tally so far, and may give up.
    pub fn time(
        &mut self,
        list: &[Activity],
        unchanged: usize,
        mut go_on: impl FnMut(usize, &Tally) -> bool,
    ) -> Option<Tally> {
        let problem = self.problem;
        // A run that is still tied to a later one may have been put off for its sake.
        let kept = &self.placed[..unchanged.min(self.placed.len())];
        let kept = kept.iter().rposition(|placed| placed.open_ties == 0).map_or(0, |last| last + 1);
        self.rewind(if 2 * kept < self.placed.len() { 0 } else { kept });
        let has_ties = problem.has(Feature::LongestWaits);
        if has_ties {
            self.delays.truncate(self.placed.len());
            self.delays.resize(list.len(), (0.0, 0));
        }
        if problem.has(Feature::Splits) || problem.has(Feature::Preemption) {
            self.lot_counts.raw.fill(0);
            list.iter().filter_map(Activity::lot).for_each(|lot| self.lot_counts[lot.operation] += 1);
            self.steps += list.len() as u64 / 32;
        }
        let mut unchecked = None;
        while let Some(activity) = list.get(self.placed.len()) {
            self.place(activity);
            if has_ties && self.keep_ties(list, &mut unchecked) {
                continue;
            }
            if !go_on(self.placed.len() - 1, &self.tally()) {
                return None;
            }
        }
        Some(self.tally())
    }

    pub fn tally(&self) -> Tally {
        self.placed.last().map_or_else(Tally::default, |last| last.tally)
    }

    /// The times of each activity, and the tally up to it.
    pub fn timed(&self) -> impl ExactSizeIterator<Item = (Interval, &Tally)> {
        self.placed.iter().map(|placed| (placed.span, &placed.tally))
    }

    /// Of the setups that need a crew.
    pub fn setup_starts(&self) -> &[SetupStart] {
        &self.setups
    }

    /// Verifies `list`, which must have been timed last.
    pub fn schedule(&self, list: &[Activity]) -> Result<Schedule, Vec<String>> {
        let run = |(activity, placed): (&Activity, &Placed)| {
            let (lot, Interval { start, end }) = (activity.lot()?, placed.span);
            Some(Run { order: self.problem.operations[lot.operation].order, tech: lot.tech, start, end })
        };
        let runs = list.iter().zip(&self.placed).filter_map(run).collect();
        Schedule::verify_with_setups(self.problem.plant(), runs, &self.setups, Tolerance::STRICT)
    }

    fn marks(&self) -> Marks {
        Marks {
            machines: self.machine_log.len() as u32,
            setups: self.setups.len() as u32,
            bookings: self.resources.booking_count() as u32,
            changes: self.stock.change_count() as u32,
        }
    }

    /// Keeps the first `count` activities.
    fn rewind(&mut self, count: usize) {
        let Some(marks) = self.placed.get(count).map(|first| first.marks_before) else { return };
        for (operation, progress) in self.placed.drain(count..).rev().filter_map(|placed| placed.progress_before) {
            self.progress[operation] = progress;
        }
        for (machine, state) in self.machine_log.drain(marks.machines as usize..).rev() {
            self.machines[machine] = state;
        }
        self.setups.truncate(marks.setups as usize);
        self.resources.cancel_from(marks.bookings as usize);
        self.stock.undo_from(marks.changes as usize);
    }
}
