//! Operations that could not be made even with the plant to themselves.

use std::collections::HashSet;

use index_vec::IndexVec;

use super::{Reason, names};
use crate::plant::{MachineId, TechId};
use crate::problem::{Mode, Operation, OperationId, Problem};
use crate::wording::distinct_numbers;

/// What keeps a technology from making an order.
enum Obstacle {
    NeverWorks(MachineId),
    NeverTogether,
    Forbidden,
    NoRoom { work: f64, longest: f64 },
    TooLong,
}

/// An operation that only waits for an impossible one is not named.
pub(super) fn reasons(problem: &Problem<'_>) -> Vec<Reason> {
    let longest_run = |tech: TechId| longest_run(problem, tech, problem.techs[tech].earliest_start);
    let longest_runs: IndexVec<TechId, f64> = problem.techs.indices().map(longest_run).collect();
    let waits_for_ever = |id: OperationId| {
        let mut earlier = problem.operations[id].predecessors.iter().map(|&earlier| &problem.operations[earlier]);
        earlier.any(|earlier| earlier.is_needed && earlier.earliest_finish.is_infinite())
    };
    let mut named_steps = HashSet::new();
    let reason = |id: OperationId| {
        if problem.operations[id].earliest_finish.is_finite() {
            return too_much_for_one_run_each(problem, id, &longest_runs).or_else(|| late(problem, id));
        }
        named_steps.insert(problem.operations[id].step).then(|| impossible(problem, id))
    };
    problem.needed().filter(|&id| !waits_for_ever(id)).filter_map(reason).collect()
}

fn longest_run(problem: &Problem<'_>, tech: TechId, start: f64) -> f64 {
    let tech = &problem.techs[tech];
    if tech.may_pause || start.is_infinite() { f64::INFINITY } else { tech.calendar.longest_stretch(start) }
}

fn late(problem: &Problem<'_>, id: OperationId) -> Option<Reason> {
    let Operation { deadline, earliest_finish, head, wait, ref predecessors, .. } = problem.operations[id];
    (earliest_finish > problem.precision.surely_missed_after(deadline)).then(|| {
        let (deadline, finish) = problem.plant().distinct_moments(deadline, earliest_finish);
        let holds_back = |earlier: &OperationId| problem.operations[*earlier].earliest_finish + wait >= head;
        let earlier: Vec<OperationId> = predecessors.iter().copied().filter(holds_back).collect();
        let cause = if earlier.is_empty() {
            String::new()
        } else {
            format!(", as it comes after {}", names(problem, &earlier))
        };
        let name = problem.name_of(id);
        let text = format!(
            "{name}: the deadline is {deadline}, but the fastest way to make it cannot finish before {finish}{cause}"
        );
        Reason { text, is_deadline: true }
    })
}

fn too_much_for_one_run_each(
    problem: &Problem<'_>,
    id: OperationId,
    longest_runs: &IndexVec<TechId, f64>,
) -> Option<Reason> {
    let operation = &problem.operations[id];
    let share: f64 = operation.modes.iter().map(|mode| longest_runs[mode.tech] / mode.work).sum();
    (!operation.may_preempt && share < 1.0 - 1e-6).then(|| {
        let volume = problem.plant().orders[operation.order].volume;
        let (name, (most, volume)) = (problem.name_of(id), distinct_numbers(share * volume, volume));
        let text = format!(
            "{name}: with `pause no` each run must fit between two stops, so its technologies together make at most {most} of {volume}"
        );
        Reason { text, is_deadline: false }
    })
}

fn impossible(problem: &Problem<'_>, id: OperationId) -> Reason {
    let name = problem.name_of(id);
    let obstacles: Vec<(TechId, Obstacle)> =
        problem.operations[id].modes.iter().map(|mode| (mode.tech, obstacle(problem, id, mode))).collect();
    let text = if obstacles.iter().all(|(_, obstacle)| matches!(obstacle, Obstacle::Forbidden)) {
        format!("{name}: forbidden changeovers leave no way from the initial state to any of its technologies")
    } else {
        let causes: Vec<String> = obstacles.iter().map(|(tech, obstacle)| obstacle.describe(problem, *tech)).collect();
        format!("{name} cannot be made: {}", causes.join("; "))
    };
    Reason { text, is_deadline: false }
}

fn obstacle(problem: &Problem<'_>, id: OperationId, mode: &Mode) -> Obstacle {
    let tech = &problem.techs[mode.tech];
    let mut machines = tech.machines.iter().map(|&machine| &problem.machines[machine]);
    if tech.calendar.never_works() {
        let idle = tech.machines.iter().find(|&&machine| problem.machines[machine].calendar.never_works());
        return idle.map_or(Obstacle::NeverTogether, |&machine| Obstacle::NeverWorks(machine));
    } else if machines.any(|machine| machine.gaps.at_first[machine.state_slot(Some(mode.tech))].is_infinite()) {
        return Obstacle::Forbidden;
    }
    let work = if problem.operations[id].is_whole() { mode.whole_work() } else { mode.min_work };
    let longest = longest_run(problem, mode.tech, problem.start_of(id, mode.tech));
    if longest < work { Obstacle::NoRoom { work, longest } } else { Obstacle::TooLong }
}

impl Obstacle {
    fn describe(&self, problem: &Problem<'_>, tech: TechId) -> String {
        let plant = problem.plant();
        let name = &plant.techs[tech].name;
        match *self {
            Self::NeverWorks(machine) => format!("{name} holds {}, which never works", plant.machines[machine].name),
            Self::NeverTogether => {
                let machines: Vec<String> = problem.techs[tech]
                    .machines
                    .iter()
                    .map(|&machine| plant.machines[machine].name.to_string())
                    .collect();
                format!("{name} holds {}, which never work at the same time", machines.join(" and "))
            }
            Self::Forbidden => format!("forbidden changeovers leave no way from the initial state to {name}"),
            Self::NoRoom { work, longest } => format!(
                "a run of {name} takes {} and has `pause no`, but the longest time between two stops is {}",
                plant.time_text(work),
                plant.time_text(longest)
            ),
            Self::TooLong => format!("{name} would not end for centuries"),
        }
    }
}

/// The machines that never work, and the technologies that cannot make an operation, in words.
pub fn idle_parts(problem: &Problem<'_>) -> Vec<String> {
    let machines = problem.machines.iter().filter(|machine| machine.calendar.never_works());
    let of_tech = |tech: TechId| {
        let is_endless = |&(id, mode): &(OperationId, &Mode)| {
            let operation = &problem.operations[id];
            let share = if operation.may_split { 0.0 } else { 1.0 };
            let finish = || problem.finish_on(operation, mode, problem.start_of(id, tech), share);
            operation.is_needed && (!problem.techs[tech].can_work() || finish().is_infinite())
        };
        let obstacle = problem.modes_on(tech).find(is_endless).map(|(id, mode)| obstacle(problem, id, mode))?;
        (!matches!(obstacle, Obstacle::NeverWorks(_))).then(|| obstacle.describe(problem, tech))
    };
    machines
        .map(|machine| format!("{} never works", machine.name))
        .chain(problem.techs.indices().filter_map(of_tech))
        .collect()
}
