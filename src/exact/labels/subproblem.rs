//! Some operations, each made in one run, and how one beginning of their schedule leads to the next.

use crate::exact::set::Set;
use crate::exact::useful_modes;
use crate::plant::{MachineId, Objective, TechId};
use crate::problem::{Feature, Machine, Operation, OperationId, Problem};
use crate::schedule::Lot;

/// A sum of times is cut to this share, so that its rounding cannot carry it over a stop.
pub const JUST_UNDER: f64 = 1.0 - 1e-9;

/// The rules that a subproblem keeps.
#[derive(Clone, Copy)]
pub struct Enforced {
    pub deadlines: bool,
    /// Whether an operation's run is as long as its longest must be. Otherwise it is a minimum run.
    pub lengths: bool,
}

impl Enforced {
    pub const ALL: Self = Self { deadlines: true, lengths: true };
}

pub struct Subproblem<'a> {
    pub problem: &'a Problem<'a>,
    /// `None` if any schedule will do.
    pub objective: Option<Objective>,
    /// Each after its predecessors. Sets hold positions in this list.
    pub tasks: Vec<Task<'a>>,
    pub needed: Set,
    /// The machines that the tasks may use, each with those tasks.
    pub machines: Vec<(&'a Machine<'a>, Set)>,
    /// Whether no other run can lie between two of these, so that they pay setups and not only gaps.
    is_closed: bool,
    /// If not, time stands still, so that more states are alike.
    times_matter: bool,
}

/// An operation of the subproblem.
pub struct Task<'a> {
    pub operation: &'a Operation,
    pub alternatives: Vec<Alternative>,
    pub predecessors: Set,
    latest_end: f64,
}

/// One of a task's modes.
pub struct Alternative {
    pub lot: Lot,
    /// For each of its machines, the position in the subproblem and its slot there.
    pub slots: Vec<(usize, usize)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Situation {
    /// The tasks that are made, and those that are not needed and can no longer run.
    pub settled: Set,
    /// The slot of each machine's last run. `None` before the first, and once it is needed no more.
    pub last_slots: Vec<Option<usize>>,
}

/// All that the rest of a schedule needs to know about its beginning.
#[derive(Clone)]
pub struct Beginning {
    pub situation: Situation,
    /// For each machine.
    pub free: Vec<f64>,
    /// For each task, when its head and its predecessors let it start.
    pub ready: Vec<f64>,
    /// The objective so far.
    pub cost: f64,
}

impl Beginning {
    /// Both must be in the same situation.
    pub fn dominates(&self, other: &Self) -> bool {
        let is_no_later = |own: &[f64], others: &[f64]| own.iter().zip(others).all(|(own, other)| own <= other);
        self.cost <= other.cost && is_no_later(&self.free, &other.free) && is_no_later(&self.ready, &other.ready)
    }
}

impl<'a> Subproblem<'a> {
    /// With an objective, `ids` are all operations that can run, and each run makes all of one. Without, it is a
    /// relaxation: each operation is cut down to one run that it surely has, and the others are left out.
    pub fn new(
        problem: &'a Problem<'a>,
        ids: &[OperationId],
        objective: Option<Objective>,
        enforced: Enforced,
    ) -> Self {
        let ids: Vec<OperationId> = problem.by_precedence.iter().copied().filter(|id| ids.contains(id)).collect();
        let all = Set::below(ids.len());
        let uses = |task: usize, machine: MachineId| {
            useful_modes(problem, &problem.operations[ids[task]])
                .any(|mode| problem.techs[mode.tech].machines.contains(&machine))
        };
        let users = problem.machines.indices().map(|machine| (machine, all.filter(|task| uses(task, machine))));
        let machines: Vec<(MachineId, Set)> = users.filter(|(_, users)| !users.is_empty()).collect();
        let slots = |tech: TechId| {
            let slot =
                |(position, &(id, _)): (usize, &(MachineId, Set))| Some((position, problem.machines[id].slot(tech)?));
            machines.iter().enumerate().filter_map(slot).collect()
        };
        let task = |&id: &OperationId| {
            let operation = &problem.operations[id];
            let share = match objective {
                Some(_) => 1.0,
                None if enforced.lengths => sure_share(operation),
                None => 0.0,
            };
            let modes = useful_modes(problem, operation)
                .filter(|mode| !operation.is_needed || problem.techs[mode.tech].can_work());
            let lots = modes.map(|mode| Lot { operation: id, tech: mode.tech, work: mode.lot_work(share) });
            let latest_end = if enforced.deadlines { operation.latest_end } else { f64::INFINITY };
            Task {
                operation,
                alternatives: lots.map(|lot| Alternative { lot, slots: slots(lot.tech) }).collect(),
                predecessors: all.filter(|earlier| operation.predecessors.contains(&ids[earlier])),
                latest_end: problem.precision.surely_missed_after(latest_end),
            }
        };
        let has_ends = (enforced.deadlines && problem.has(Feature::Deadlines)) || problem.has(Feature::UnbrokenRuns);
        let has_every_run = ids.len() == problem.operations.len() && problem.operations.iter().all(Operation::is_whole);
        Self {
            problem,
            objective,
            tasks: ids.iter().map(task).collect(),
            needed: all.filter(|task| problem.operations[ids[task]].is_needed),
            machines: machines.iter().map(|&(id, users)| (&problem.machines[id], users)).collect(),
            is_closed: objective.is_some() || (has_every_run && enforced.lengths),
            times_matter: if objective.is_some() { problem.times_matter() } else { has_ends },
        }
    }

    pub fn first(&self) -> Beginning {
        Beginning {
            situation: Situation { settled: Set::EMPTY, last_slots: vec![None; self.machines.len()] },
            free: self.machines.iter().map(|(machine, _)| machine.available).collect(),
            ready: self.tasks.iter().map(|task| task.operation.head).collect(),
            cost: 0.0,
        }
    }

    /// The tasks that may come next.
    pub fn candidates(&self, settled: Set) -> Set {
        (Set::below(self.tasks.len()) - settled)
            .filter(|task| (self.tasks[task].predecessors & self.needed).is_subset(settled))
    }

    /// The beginning with one more run, and the end of that. `None` if it cannot come next.
    pub fn after(&self, before: &Beginning, index: usize, alternative: &Alternative) -> Option<(Beginning, f64)> {
        let (task, situation) = (&self.tasks[index], &before.situation);
        let setup = |slot| if self.is_closed { self.setup(situation, slot) } else { self.gap(situation, slot) };
        let end = self.end_of(before, task, alternative, before.ready[index], setup)?;
        let mut next = before.clone();
        next.cost = match self.objective {
            Some(Objective::Lateness) => before.cost + task.operation.due.map_or(0.0, |due| due.lateness(end)),
            Some(Objective::Makespan) => before.cost.max(end),
            Some(Objective::Setups) => before.cost + alternative.slots.iter().map(|&slot| setup(slot)).sum::<f64>(),
            None => 0.0,
        };
        let settled = situation.settled.with(index) | task.predecessors;
        next.situation.settled = settled;
        alternative.slots.iter().for_each(|&(machine, slot)| next.situation.last_slots[machine] = Some(slot));
        if self.times_matter {
            alternative.slots.iter().for_each(|&(machine, _)| next.free[machine] = end);
            self.hold_back_successors(index, end, &mut next.ready);
        }
        // What no longer matters must not tell two beginnings apart.
        settled.iter().for_each(|task| next.ready[task] = 0.0);
        for (machine, _) in self.machines.iter().enumerate().filter(|(_, (_, users))| users.is_subset(settled)) {
            (next.situation.last_slots[machine], next.free[machine]) = (None, 0.0);
        }
        Some((next, end))
    }

    pub fn hold_back_successors(&self, index: usize, end: f64, ready: &mut [f64]) {
        for (later, ready) in
            self.tasks.iter().zip(ready).skip(index).filter(|(later, _)| later.predecessors.contains(index))
        {
            *ready = ready.max(end + later.operation.wait);
        }
    }

    /// Before a run in this slot of this machine, if it comes next.
    pub fn setup(&self, situation: &Situation, (position, slot): (usize, usize)) -> f64 {
        let machine = self.machines[position].0;
        machine.setup(situation.last_slots[position].unwrap_or_else(|| machine.initial_slot()), slot)
    }

    /// Before such a run, whenever it comes.
    pub fn gap(&self, situation: &Situation, (position, slot): (usize, usize)) -> f64 {
        let gaps = &self.machines[position].0.gaps;
        JUST_UNDER * situation.last_slots[position].map_or(gaps.at_first[slot], |last| gaps.between(last, slot))
    }

    /// Of a run that waits for `ready` and for its setups. `None` if one is forbidden, or if it would end too late.
    pub fn end_of(
        &self,
        before: &Beginning,
        task: &Task<'_>,
        Alternative { lot, slots }: &Alternative,
        ready: f64,
        setup: impl Fn((usize, usize)) -> f64,
    ) -> Option<f64> {
        let set_up = |&slot: &(usize, usize)| self.machines[slot.0].0.calendar.finish(before.free[slot.0], setup(slot));
        let tech = &self.problem.techs[lot.tech];
        let start = slots.iter().map(set_up).fold(ready.max(tech.earliest_start), f64::max);
        Some(tech.calendar.place(start, lot.work, tech.may_pause).end)
            .filter(|&end| end.is_finite() && end <= task.latest_end)
    }
}

/// Some run completes so much of the operation. Of several modes, one makes at least an equal share.
pub fn sure_share(operation: &Operation) -> f64 {
    match (operation.may_preempt, operation.may_split) {
        (true, _) => 0.0,
        (false, true) => 1.0 / operation.modes.len() as f64,
        (false, false) => 1.0,
    }
}
