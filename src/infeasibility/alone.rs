//! Operations that could not be made even with the plant to themselves.

use std::collections::HashSet;

use index_vec::IndexVec;

use super::obstacle::{Obstacle, longest_run};
use super::{Held, ROUNDING, Reason, USE_DUE, crews, limits, names, pins};
use crate::plant::TechId;
use crate::problem::{Mode, Operation, OperationId, Problem};
use crate::wording::distinct_numbers;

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
            return too_much_for_one_run_each(problem, id, &longest_runs)
                .or_else(|| pins::missed(problem, id))
                .or_else(|| late(problem, id));
        }
        named_steps.insert(problem.operations[id].step).then(|| impossible(problem, id))
    };
    problem.needed().filter(|&id| !waits_for_ever(id)).filter_map(reason).collect()
}

/// The earlier work or the receipt that sets its head, as the end of a sentence.
pub(super) fn held_back(problem: &Problem<'_>, id: OperationId) -> Option<String> {
    let Operation { head, wait, ref predecessors, ref uses, .. } = problem.operations[id];
    let holds_back = |earlier: &OperationId| problem.operations[*earlier].earliest_finish + wait >= head;
    let earlier: Vec<OperationId> = predecessors.iter().copied().filter(holds_back).collect();
    if !earlier.is_empty() {
        return Some(format!(", as it comes after {}", names(problem, &earlier)));
    }
    let (item, _) = uses
        .iter()
        .map(|&(item, quantity)| (&problem.items[item], quantity))
        .find(|(item, quantity)| *quantity > item.stock && item.receipts.iter().any(|receipt| receipt.time == head))?;
    Some(format!(", as it waits for the receipt of {} at {}", item.name, problem.plant().moment_text(head)))
}

fn late(problem: &Problem<'_>, id: OperationId) -> Option<Reason> {
    let Operation { deadline, earliest_finish, .. } = problem.operations[id];
    let is_late = earliest_finish > problem.precision.surely_missed_after(deadline);
    (is_late && !limits::ends_by_pin(problem, id)).then(|| {
        let (deadline, finish) = problem.plant().distinct_moments(deadline, earliest_finish);
        let (name, cause) = (problem.name_of(id), held_back(problem, id).unwrap_or_default());
        let text = format!(
            "{name}: the deadline is {deadline}, but the fastest way to make it cannot finish before {finish}{cause}"
        );
        Reason { text, advice: vec![USE_DUE] }
    })
}

fn too_much_for_one_run_each(
    problem: &Problem<'_>,
    id: OperationId,
    longest_runs: &IndexVec<TechId, f64>,
) -> Option<Reason> {
    let operation = &problem.operations[id];
    let share: f64 = operation.modes.iter().map(|mode| longest_runs[mode.tech] / mode.work).sum();
    (!operation.may_preempt && share < 1.0 - ROUNDING).then(|| {
        let volume = problem.plant().volume_at(operation.order, operation.step);
        let (name, (most, volume)) = (problem.name_of(id), distinct_numbers(share * volume, volume));
        Reason::plain(format!(
            "{name}: with `pause no` each run must fit between two stops, so its technologies together make at most {most} of {volume}"
        ))
    })
}

fn impossible(problem: &Problem<'_>, id: OperationId) -> Reason {
    let name = problem.name_of(id);
    let obstacles: Vec<(TechId, Obstacle)> =
        problem.operations[id].modes.iter().map(|mode| (mode.tech, Obstacle::of(problem, id, mode))).collect();
    Reason::plain(if obstacles.iter().all(|(_, obstacle)| matches!(obstacle, Obstacle::Forbidden)) {
        format!("{name}: forbidden changeovers leave no way from the initial state to any of its technologies")
    } else {
        let causes: Vec<String> = obstacles.iter().map(|(tech, obstacle)| obstacle.describe(problem, *tech)).collect();
        format!("{name} cannot be made: {}", causes.join("; "))
    })
}

/// The machines that never work or cannot be set up, and the technologies that cannot make an operation, in words.
pub fn idle_parts(problem: &Problem<'_>) -> Vec<String> {
    let machines = problem.machines.iter().filter(|machine| machine.calendar.never_works());
    let of_tech = |tech: TechId| {
        let is_endless = |&(id, mode): &(OperationId, &Mode)| {
            let operation = &problem.operations[id];
            let share = if operation.may_split { 0.0 } else { 1.0 };
            let finish = || problem.finish_on(operation, mode, problem.start_of(id, tech), share);
            operation.is_needed && (!problem.techs[tech].can_work() || finish().is_infinite())
        };
        let obstacle = problem.modes_on(tech).find(is_endless).map(|(id, mode)| Obstacle::of(problem, id, mode))?;
        (!matches!(obstacle, Obstacle::NeverWorks(Held::Machine(_)))).then(|| obstacle.describe(problem, tech))
    };
    machines
        .map(|machine| format!("{} never works", machine.name))
        .chain(problem.machines.indices().filter_map(|machine| crews::obstacle(problem, machine)))
        .chain(problem.techs.indices().filter_map(of_tech))
        .collect()
}
