//! How large the model can be, without building it.

use index_vec::IndexVec;

use super::arcs::{has_campaigns, is_on_a_line, needs_arcs};
use super::resources::calendars_of_eras;
use super::windows::Windows;
use crate::model::size::Size;
use crate::plant::{Calendar, ItemId, MachineId, Need, Objective, Resource, ResourceId, TechId};
use crate::problem::{Feature, Machine, Operation, Problem};
use crate::schedule::Schedule;

/// With its share of the rows of its order, its machines and a few cliques and paths.
const RUN: Size = Size::stored(8.0, 10.0, 60.0);
const PAIR: Size = Size::stored(1.0, 2.0, 10.0);
/// The two rows for a pair's setups on one calendar, or for its ranks.
const PAIR_AGAIN: Size = Size::stored(0.0, 2.0, 10.0);
const PAIR_IN_QUEUES: Size = Size::stored(0.0, 0.0, 6.0);
const ARC: Size = Size::stored(1.0, 0.0, 3.0);
const ARC_WITH_FLOW: Size = Size::stored(1.0, 2.0, 7.0);
const ARC_WITH_TIMES: Size = Size::stored(0.0, 2.0, 6.0);
/// For the start and the end of one run, in one stretch or stop.
const SEGMENT: Size = Size::stored(4.0, 4.0, 24.0);
const PRECEDENCE: Size = Size::stored(0.0, 1.0, 5.0);
/// A run with the binaries and rows of a fixed start or a longest wait.
const TIED_RUN: Size = Size::stored(3.0, 8.0, 30.0);
/// For one holder of a resource in one flow, and for one that may come before another there.
const HOLDER: Size = Size::stored(3.0, 8.0, 30.0);
const HAND_OVER: Size = Size::stored(2.0, 3.0, 15.0);
const DELIVERY: Size = Size::stored(2.0, 4.0, 12.0);

/// It takes time in proportion to the plant's setup tables at most. Windows may leave much out.
pub fn size(problem: &Problem<'_>, known: Option<&Schedule>) -> Size {
    size_without_stops(problem) + among_stops(problem, &runs_by_tech(problem), known)
}

fn runs_by_tech(problem: &Problem<'_>) -> IndexVec<TechId, f64> {
    problem.techs.indices().map(|tech| problem.modes_on(tech).map(|(_, mode)| mode.most_runs as f64).sum()).collect()
}

/// The part that does not depend on how long a schedule is.
pub fn size_without_stops(problem: &Problem<'_>) -> Size {
    let runs = runs_by_tech(problem);
    let machines = problem.machines.indices().map(|machine| on_machine(problem, &runs, machine));
    let is_tied = problem.has(Feature::LatestStarts) || problem.has(Feature::LongestWaits);
    let ties = TIED_RUN * runs.iter().sum() + PRECEDENCE * (2.0 * precedence_pairs(problem));
    RUN * runs.iter().sum()
        + ties * f64::from(is_tied)
        + resources(problem, &runs, |_| 1.0)
        + DELIVERY * deliveries(problem)
        + PAIR * timed_pairs(problem, &runs)
        + machines.sum()
        + PRECEDENCE * precedence_pairs(problem)
}

/// A pair that shares several machines is counted for each, unless that gives more than there are.
fn timed_pairs(problem: &Problem<'_>, runs: &IndexVec<TechId, f64>) -> f64 {
    let on: IndexVec<MachineId, f64> = problem.machines.iter().map(|machine| runs_on(machine, runs)).collect();
    let timed = || problem.techs.indices().filter(|&tech| !is_on_a_line(problem, tech));
    let all: f64 = timed().map(|tech| runs[tech]).sum();
    let rivals = |tech: TechId| problem.techs[tech].machines.iter().map(|&machine| on[machine]).sum::<f64>().min(all);
    timed().map(|tech| runs[tech] * rivals(tech)).sum::<f64>() / 2.0
}

fn on_machine(problem: &Problem<'_>, runs: &IndexVec<TechId, f64>, id: MachineId) -> Size {
    let visits_of = |&tech: &TechId| if has_campaigns(problem, id) { runs[tech].min(1.0) } else { runs[tech] };
    let visits: f64 = problem.machines[id].techs.iter().map(visits_of).sum();
    let (objective, is_timed, has_arcs) = (problem.objective(), !problem.machines[id].is_line, needs_arcs(problem, id));
    let (arcs, pairs) = (visits * visits, visits * visits / 2.0);
    let parts = [
        (has_arcs, ARC * arcs),
        (has_arcs && (!is_timed || objective == Objective::Setups), ARC_WITH_FLOW * arcs),
        (has_arcs && is_timed, ARC_WITH_TIMES * arcs),
        (is_timed && (problem.machines[id].has_shortcut() || !problem.is_timed_by_sequences()), PAIR_AGAIN * pairs),
        (!problem.machines[id].crew.is_empty(), RUN * visits + ARC_WITH_TIMES * arcs),
        (is_timed && problem.times_matter() && problem.machines[id].calendar.has_stops(), PAIR_AGAIN * pairs),
        (is_timed && objective == Objective::Lateness, PAIR_IN_QUEUES * pairs),
    ];
    parts.into_iter().filter_map(|(applies, size)| applies.then_some(size)).sum()
}

fn precedence_pairs(problem: &Problem<'_>) -> f64 {
    let earlier = |own: &Operation| own.predecessors.iter().map(|&id| runs_of(&problem.operations[id])).sum::<f64>();
    problem.operations.iter().map(|operation| runs_of(operation) * earlier(operation)).sum()
}

/// The holders of each resource, in as many flows as `eras` gives for the calendars that part them.
fn resources(problem: &Problem<'_>, runs: &IndexVec<TechId, f64>, eras: impl Fn(&[&Calendar]) -> f64) -> Size {
    let of_resource = |(id, resource): (ResourceId, &Resource)| {
        let is_needed = |needs: &[Need]| needs.iter().any(|need| need.resource == id);
        let techs = problem.techs.iter().zip(runs).filter(|(tech, _)| is_needed(&tech.needs));
        let machines = problem.machines.iter().filter(|machine| is_needed(&machine.crew));
        let holders: Vec<_> = (techs.map(|(tech, &runs)| (tech.calendar, tech.may_pause, runs)))
            .chain(machines.map(|machine| (machine.setup_calendar, true, runs_on(machine, runs))))
            .collect();
        let count: f64 = holders.iter().map(|&(.., count)| count).sum();
        let calendars =
            calendars_of_eras(resource, holders.iter().map(|&(calendar, may_pause, _)| (calendar, may_pause)));
        (HOLDER * count + HAND_OVER * (count * count)) * eras(&calendars)
    };
    problem.resources.iter_enumerated().map(of_resource).sum()
}

fn runs_on(machine: &Machine<'_>, runs: &IndexVec<TechId, f64>) -> f64 {
    machine.techs.iter().map(|&tech| runs[tech]).sum()
}

fn runs_of(operation: &Operation) -> f64 {
    operation.modes.iter().map(|mode| mode.most_runs as f64).sum()
}

/// Each run that uses an item, with each receipt and each run that yields it.
fn deliveries(problem: &Problem<'_>) -> f64 {
    let mut sources: IndexVec<ItemId, f64> =
        problem.items.iter().map(|item| 1.0 + item.receipts.len() as f64).collect();
    for operation in &problem.operations {
        operation.yields.iter().for_each(|&(item, _)| sources[item] += runs_of(operation));
    }
    let of_user = |own: &Operation| runs_of(own) * own.uses.iter().map(|&(item, _)| sources[item]).sum::<f64>();
    problem.operations.iter().map(of_user).sum()
}

fn among_stops(problem: &Problem<'_>, runs: &IndexVec<TechId, f64>, known: Option<&Schedule>) -> Size {
    if !problem.times_matter() || !problem.has(Feature::Stops) {
        return Size::default();
    }
    let is_plain = problem.is_timed_by_sequences();
    let start = if is_plain { problem.precision.first_opening } else { 0.0 };
    let end = Windows::new(problem, known).latest_ends.into_iter().fold(0.0, f64::max);
    let stops_of = |calendar: &Calendar| calendar.stops_between(start, end).len() as f64;
    let of_resources: f64 = problem.resources.iter().map(|resource| stops_of(&resource.calendar)).sum();
    let stops: IndexVec<MachineId, f64> = problem.machines.iter().map(|machine| stops_of(machine.calendar)).collect();
    // A run without work may stand within a stop.
    let edges = |&id: &MachineId| stops[id] * if problem.machines[id].has_shortcut() || !is_plain { 2.0 } else { 1.0 };
    let of_tech = |tech: TechId| {
        runs[tech] * (1.0 + 2.0 * of_resources + problem.techs[tech].machines.iter().map(edges).sum::<f64>())
    };
    let of_runs: f64 = problem.techs.indices().filter(|&tech| !is_on_a_line(problem, tech)).map(of_tech).sum();
    let crewed = problem.machines.iter().filter(|machine| !machine.crew.is_empty());
    let of_setups: f64 = crewed.map(|machine| runs_on(machine, runs) * (1.0 + stops_of(machine.setup_calendar))).sum();
    SEGMENT * (of_runs + of_setups)
        + resources(problem, runs, |calendars| calendars.iter().map(|own| 2.0 * stops_of(own)).sum())
}
