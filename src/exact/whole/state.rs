//! All that the rest of a schedule needs to know about its beginning.

use index_vec::IndexVec;

use crate::exact::problem::{Mode, Problem, latest};
use crate::exact::set::Set;
use crate::plant::{MachineId, Objective, Rules, TechId};
use crate::schedule::Lot;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Situation {
    /// The demands that are made, and those of volume 0 that can no longer run.
    pub settled: Set,
    /// `None` is `clean`, or a machine that is needed no more.
    pub set_for: IndexVec<MachineId, Option<TechId>>,
}

#[derive(Clone)]
pub struct State {
    pub situation: Situation,
    pub free: IndexVec<MachineId, f64>,
    /// For each demand, when its release and the runs that it comes `after` let it start.
    pub ready: Vec<f64>,
    /// The first objective so far.
    pub cost: f64,
}

impl State {
    /// Both must be in the same situation.
    pub fn dominates(&self, other: &Self) -> bool {
        let is_no_later = |own: &[f64], others: &[f64]| own.iter().zip(others).all(|(own, other)| own <= other);
        self.cost <= other.cost
            && is_no_later(&self.free.raw, &other.free.raw)
            && is_no_later(&self.ready, &other.ready)
    }

    /// On the heap.
    pub fn bytes(&self) -> usize {
        16 * self.free.len() + 8 * self.ready.len()
    }
}

/// How one state leads to the next. It times a run as the reference timer does.
pub struct Steps {
    pub objective: Objective,
    /// The demands with a volume.
    pub needed: Set,
    /// For each demand, those that it comes directly `after`.
    predecessors: Vec<Set>,
    /// For each demand, those that come directly after it, with their waits.
    pub successors: Vec<Vec<(usize, f64)>>,
    /// The demands that may use each machine.
    users: IndexVec<MachineId, Set>,
    /// If not, time stands still, so that more states are alike.
    times_matter: bool,
}

impl Steps {
    pub fn new(problem: &Problem<'_>, times_matter: bool) -> Self {
        let (plant, all) = (problem.plant, Set::below(problem.demands.len()));
        let after = |demand: usize| &plant.rules.after[problem.order_of(demand)];
        let predecessors: Vec<Set> = all
            .iter()
            .map(|later| all.filter(|demand| after(later).orders.contains(&problem.order_of(demand))))
            .collect();
        let successors = |demand| {
            all.iter()
                .filter(|&later| predecessors[later].contains(demand))
                .map(|later| (later, after(later).wait))
                .collect()
        };
        let users =
            |machine| problem.modes.iter().filter(move |mode| plant.techs[mode.tech].machines.contains(&machine));
        Self {
            objective: plant.objective(),
            needed: all.filter(|demand| problem.demands[demand].is_needed()),
            successors: all.iter().map(successors).collect(),
            predecessors,
            users: plant.machines.indices().map(|machine| users(machine).map(|mode| mode.demand).collect()).collect(),
            times_matter,
        }
    }

    pub fn first(&self, problem: &Problem<'_>) -> State {
        // `after` and `end_of` read the others, and a whole lot is no split.
        let Rules {
            initial,
            available,
            window,
            after: _,
            due: _,
            calendar: _,
            may_pause: _,
            min_volume: _,
            may_split: _,
        } = &problem.plant.rules;
        State {
            situation: Situation { settled: Set::EMPTY, set_for: initial.clone() },
            free: available.clone(),
            ready: (0..problem.demands.len()).map(|demand| window[problem.order_of(demand)].release).collect(),
            cost: 0.0,
        }
    }

    pub fn is_complete(&self, state: &State) -> bool {
        self.needed.is_subset(state.situation.settled)
    }

    /// `None` if `mode` cannot come next.
    pub fn after(&self, problem: &Problem<'_>, state: &State, mode: &Mode) -> Option<(State, Lot)> {
        let (plant, Situation { settled, set_for }) = (problem.plant, &state.situation);
        if settled.contains(mode.demand) || !(self.predecessors[mode.demand] & self.needed).is_subset(*settled) {
            return None;
        }
        let setup = |machine: MachineId| plant.machines[machine].changeover_from(set_for[machine], mode.tech).time();
        let end = Some(end_of(problem, state, mode, state.ready[mode.demand], setup)).filter(|end| end.is_finite())?;
        let (mut next, machines) = (state.clone(), &plant.techs[mode.tech].machines);
        next.cost = match self.objective {
            Objective::Lateness => state.cost + plant.rules.due[mode.order].map_or(0.0, |due| due.lateness(end)),
            Objective::Makespan => state.cost.max(end),
            Objective::Setups => state.cost + machines.iter().map(|&machine| setup(machine)).sum::<f64>(),
        };
        next.situation.settled = settled.with(mode.demand) | self.predecessors[mode.demand];
        machines.iter().for_each(|&machine| next.situation.set_for[machine] = Some(mode.tech));
        if self.times_matter {
            machines.iter().for_each(|&machine| next.free[machine] = end);
            for &(later, wait) in &self.successors[mode.demand] {
                next.ready[later] = next.ready[later].max(end + wait);
            }
        }
        self.forget_the_settled(&mut next);
        Some((next, Lot { operation: mode.order, tech: mode.tech, work: mode.whole_length() }))
    }

    fn forget_the_settled(&self, state: &mut State) {
        let settled = state.situation.settled;
        settled.iter().for_each(|demand| state.ready[demand] = 0.0);
        for (machine, _) in self.users.iter_enumerated().filter(|(_, users)| users.is_subset(settled)) {
            (state.situation.set_for[machine], state.free[machine]) = (None, 0.0);
        }
    }
}

/// The end of a whole lot that waits for `ready` and for a setup on each of its machines.
/// Infinite if a setup is forbidden, or if it would miss its deadline.
pub fn end_of(problem: &Problem<'_>, state: &State, mode: &Mode, ready: f64, setup: impl Fn(MachineId) -> f64) -> f64 {
    let plant = problem.plant;
    let set_up = |&machine: &MachineId| match setup(machine) {
        f64::INFINITY => f64::INFINITY,
        time => plant.rules.calendar[machine].finish(state.free[machine], time),
    };
    let start = plant.techs[mode.tech].machines.iter().map(set_up).fold(ready, f64::max);
    let end = plant.calendar_of(mode.tech).place(start, mode.whole_length(), plant.may_pause(mode.tech)).end;
    if end <= latest(mode.deadline, problem.opening) { end } else { f64::INFINITY }
}
