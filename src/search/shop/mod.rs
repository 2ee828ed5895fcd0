//! The search for a *shop*: routings of whole operations on single machines, with no setups, dates or stops.
//! Its makespan is the length of a critical path, so moves on that path do better than annealing.

mod flow;
mod population;
mod sequences;
mod tabu;
#[cfg(test)]
mod tests;

use index_vec::{IndexVec, define_index_type, index_vec};

use super::tables::Tables;
use crate::plant::{MachineId, Objective, TechId};
use crate::problem::{Feature, Mode, OperationId};
use crate::schedule::Lot;

define_index_type! { pub struct TaskId = u32; DISABLE_MAX_INDEX_CHECK = true; }

/// Stands before and after every routing and every sequence, and takes no time.
const NO_TASK: TaskId = TaskId::from_raw_unchecked(0);

/// A time in whole units, so that equal paths tie. The network times the result exactly.
type Ticks = i32;

/// An operation that is needed.
#[derive(Clone)]
struct Task {
    operation: OperationId,
    options: Vec<Placement>,
    release: Ticks,
    /// Its neighbours in the routing, and the wait between the one before and itself.
    before: TaskId,
    after: TaskId,
    wait: Ticks,
}

/// A task's mode.
#[derive(Clone, Copy, PartialEq)]
struct Placement {
    tech: TechId,
    machine: MachineId,
    work: Ticks,
}

/// Every task with its placement, each after all that it waits for.
type TaskList = Vec<(TaskId, Placement)>;

pub struct Shop<'a> {
    tables: &'a Tables<'a>,
    tasks: IndexVec<TaskId, Task>,
    task_of: IndexVec<OperationId, TaskId>,
    /// The length of a tick.
    tick: f64,
}

impl<'a> Shop<'a> {
    pub fn new(tables: &'a Tables<'a>) -> Option<Self> {
        if !Self::suits(tables) {
            return None;
        }
        let tick = tick(tables);
        let ticks = |time: f64| (time / tick).round() as Ticks;
        let mut task_of = index_vec![NO_TASK; tables.operations.len()];
        tables.needed.iter().zip(1..).for_each(|(&operation, task)| task_of[operation] = TaskId::new(task));
        let task = |&operation: &OperationId| {
            let table = &tables.operations[operation];
            let placement = |mode: &Mode| {
                let machine = tables.techs[mode.tech].holdings[0].machine;
                Placement { tech: mode.tech, machine, work: ticks(mode.whole_work()).max(1) }
            };
            let [before, after] = [&table.predecessors, &table.successors]
                .map(|linked| linked.first().map_or(NO_TASK, |&other| task_of[other]));
            let (release, wait) =
                (ticks(table.release - tables.opening()).max(0), if before == NO_TASK { 0 } else { ticks(table.wait) });
            Task { operation, options: table.modes.iter().map(placement).collect(), release, before, after, wait }
        };
        let none = Task {
            options: Vec::new(),
            release: 0,
            before: NO_TASK,
            after: NO_TASK,
            wait: 0,
            operation: OperationId::new(0),
        };
        let tasks = [none].into_iter().chain(tables.needed.iter().map(task)).collect();
        Some(Self { tables, tasks, task_of, tick })
    }

    fn suits(tables: &Tables<'_>) -> bool {
        let problem = tables.problem;
        problem.has(Feature::Links)
            && tables.has_only(&[Feature::Links, Feature::Releases])
            && problem.objective() == Objective::Makespan
            && tables.longest_setup == 0.0
            && problem.machines.iter().all(|machine| machine.available <= tables.opening())
            && tables.operations.iter().all(|table| table.predecessors.len() <= 1 && table.successors.len() <= 1)
    }

    fn task_ids(&self) -> impl Iterator<Item = TaskId> + use<> {
        (1..self.tasks.len()).map(TaskId::new)
    }

    fn machines(&self) -> usize {
        self.tables.problem.machines.len()
    }

    /// Puts each task last on the machine that ends it first, of those that it `may_use`.
    fn place_in_turn(
        &self,
        tasks: impl IntoIterator<Item = TaskId>,
        mut may_use: impl FnMut(TaskId, Placement) -> bool,
    ) -> TaskList {
        let mut free: IndexVec<MachineId, Ticks> = index_vec![0; self.machines()];
        let mut ends: IndexVec<TaskId, Ticks> = index_vec![0; self.tasks.len()];
        let place = |id: TaskId| {
            let task = &self.tasks[id];
            let ready = task.release.max(ends[task.before] + task.wait);
            let options = task.options.iter().filter(|&&option| may_use(id, option));
            let timed = options.map(|&option| (ready.max(free[option.machine]) + option.work, option));
            let (end, placement) =
                timed.min_by_key(|&(end, option)| (end, -free[option.machine])).expect("a task has a placement");
            (ends[id], free[placement.machine]) = (end, end);
            (id, placement)
        };
        tasks.into_iter().map(place).collect()
    }

    fn list_of(&self, lots: &[Lot]) -> TaskList {
        let placed = |lot: &Lot| {
            let task = self.task_of[lot.operation];
            Some((task, *self.tasks[task].options.iter().find(|option| option.tech == lot.tech)?))
        };
        lots.iter().filter_map(placed).collect()
    }

    fn lots_of(&self, list: &TaskList) -> Vec<Lot> {
        let lot = |&(task, Placement { tech, .. }): &(TaskId, Placement)| {
            let operation = self.tasks[task].operation;
            Lot { operation, tech, work: self.tables.problem.mode(operation, tech).whole_work() }
        };
        list.iter().map(lot).collect()
    }
}

/// So short that the sum of two paths just fits, and a whole part of the step that the works have in common.
fn tick(tables: &Tables<'_>) -> f64 {
    let operations = || tables.needed.iter().map(|&id| &tables.operations[id]);
    let slowest = operations().map(|table| table.wait + table.modes.iter().map(Mode::whole_work).fold(0.0, f64::max));
    let last_release = operations().map(|table| table.release - tables.opening()).fold(0.0, f64::max);
    let shortest = (last_release + slowest.sum::<f64>()) / f64::from(Ticks::MAX / 8);
    if tables.time_step > shortest { tables.time_step / (tables.time_step / shortest).floor() } else { shortest }
}
