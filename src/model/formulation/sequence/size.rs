//! How large the model can be, without building it.

use index_vec::IndexVec;

use super::arcs::{has_campaigns, is_on_a_line, needs_arcs};
use super::windows::Windows;
use crate::model::size::Size;
use crate::plant::{MachineId, Objective, TechId};
use crate::problem::{Feature, Operation, Problem};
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

/// It takes time in proportion to the plant's setup tables at most. Bounds and windows may leave much out.
pub fn size(problem: &Problem<'_>, known: Option<&Schedule>) -> Size {
    size_without_stops(problem) + SEGMENT * segments(problem, &runs_by_tech(problem), known)
}

fn runs_by_tech(problem: &Problem<'_>) -> IndexVec<TechId, f64> {
    problem.techs.indices().map(|tech| problem.modes_on(tech).map(|(_, mode)| mode.most_runs as f64).sum()).collect()
}

/// The part that does not depend on how long a schedule is.
pub fn size_without_stops(problem: &Problem<'_>) -> Size {
    let runs = runs_by_tech(problem);
    let machines = problem.machines.indices().map(|machine| on_machine(problem, &runs, machine));
    RUN * runs.iter().sum()
        + PAIR * timed_pairs(problem, &runs)
        + machines.sum()
        + PRECEDENCE * precedence_pairs(problem)
}

/// A pair that shares several machines is counted for each, unless that gives more than there are.
fn timed_pairs(problem: &Problem<'_>, runs: &IndexVec<TechId, f64>) -> f64 {
    let on: IndexVec<MachineId, f64> =
        problem.machines.iter().map(|machine| machine.techs.iter().map(|&tech| runs[tech]).sum()).collect();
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
        (is_timed && problem.machines[id].has_shortcut(), PAIR_AGAIN * pairs),
        (is_timed && problem.times_matter() && problem.machines[id].calendar.has_stops(), PAIR_AGAIN * pairs),
        (is_timed && objective == Objective::Lateness, PAIR_IN_QUEUES * pairs),
    ];
    parts.into_iter().filter_map(|(applies, size)| applies.then_some(size)).sum()
}

fn precedence_pairs(problem: &Problem<'_>) -> f64 {
    let runs = |operation: &Operation| operation.modes.iter().map(|mode| mode.most_runs as f64).sum::<f64>();
    let earlier = |own: &Operation| own.predecessors.iter().map(|&id| runs(&problem.operations[id])).sum::<f64>();
    problem.operations.iter().map(|operation| runs(operation) * earlier(operation)).sum()
}

fn segments(problem: &Problem<'_>, runs: &IndexVec<TechId, f64>, known: Option<&Schedule>) -> f64 {
    if !problem.times_matter() || !problem.has(Feature::Stops) {
        return 0.0;
    }
    let latest = Windows::new(problem, known).latest_ends;
    let (start, end) = (problem.precision.first_opening, latest.into_iter().fold(0.0, f64::max));
    let stops: IndexVec<MachineId, f64> =
        problem.machines.iter().map(|machine| machine.calendar.stops_between(start, end).len() as f64).collect();
    let segments_of = |tech: TechId| {
        let edges = problem.techs[tech]
            .machines
            .iter()
            .map(|&id| stops[id] * if problem.machines[id].has_shortcut() { 2.0 } else { 1.0 });
        runs[tech] * (1.0 + edges.sum::<f64>())
    };
    problem.techs.indices().filter(|&tech| !is_on_a_line(problem, tech)).map(segments_of).sum()
}
