//! How large the model can be, without building it.

use index_vec::IndexVec;

use super::arcs::{has_campaigns, needs_arcs};
use crate::analysis::Analysis;
use crate::model::size::Size;
use crate::plant::{MachineId, Objective, OrderId, TechId};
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
pub fn size(analysis: &Analysis<'_>, known: Option<&Schedule>) -> Size {
    let plant = analysis.plant;
    let count_runs =
        |tech| plant.product_of(tech).orders.iter().map(|&order| analysis.most_runs(order, tech) as f64).sum();
    let runs: IndexVec<TechId, f64> = plant.techs.indices().map(count_runs).collect();
    let machines = plant.machines.indices().map(|machine| on_machine(analysis, &runs, machine));
    RUN * runs.iter().sum()
        + PAIR * timed_pairs(analysis, &runs)
        + machines.sum()
        + PRECEDENCE * precedence_pairs(analysis)
        + SEGMENT * segments(analysis, &runs, known)
}

fn is_timed(analysis: &Analysis<'_>, tech: TechId) -> bool {
    !analysis.is_line[analysis.plant.techs[tech].machines[0]]
}

/// A pair that shares several machines is counted for each, unless that gives more than there are.
fn timed_pairs(analysis: &Analysis<'_>, runs: &IndexVec<TechId, f64>) -> f64 {
    let plant = analysis.plant;
    let on: IndexVec<MachineId, f64> =
        plant.machines.iter().map(|machine| machine.techs.iter().map(|&tech| runs[tech]).sum()).collect();
    let timed = || plant.techs.indices().filter(|&tech| is_timed(analysis, tech));
    let all: f64 = timed().map(|tech| runs[tech]).sum();
    let rivals = |tech: TechId| plant.techs[tech].machines.iter().map(|&machine| on[machine]).sum::<f64>().min(all);
    timed().map(|tech| runs[tech] * rivals(tech)).sum::<f64>() / 2.0
}

fn on_machine(analysis: &Analysis<'_>, runs: &IndexVec<TechId, f64>, id: MachineId) -> Size {
    let plant = analysis.plant;
    let visits_of = |&tech: &TechId| if has_campaigns(analysis, id) { runs[tech].min(1.0) } else { runs[tech] };
    let visits: f64 = plant.machines[id].techs.iter().map(visits_of).sum();
    let (objective, is_timed, has_arcs) = (plant.objective(), !analysis.is_line[id], needs_arcs(analysis, id));
    let (arcs, pairs) = (visits * visits, visits * visits / 2.0);
    let parts = [
        (has_arcs, ARC * arcs),
        (has_arcs && (!is_timed || objective == Objective::Setups), ARC_WITH_FLOW * arcs),
        (has_arcs && is_timed, ARC_WITH_TIMES * arcs),
        (is_timed && analysis.has_shortcut(id), PAIR_AGAIN * pairs),
        (is_timed && analysis.times_matter && plant.rules.calendar[id].has_stops(), PAIR_AGAIN * pairs),
        (is_timed && objective == Objective::Lateness, PAIR_IN_QUEUES * pairs),
    ];
    parts.into_iter().filter_map(|(applies, size)| applies.then_some(size)).sum()
}

fn precedence_pairs(analysis: &Analysis<'_>) -> f64 {
    let plant = analysis.plant;
    let count_runs = |order| plant.techs_of(order).iter().map(|&tech| analysis.most_runs(order, tech) as f64).sum();
    let runs: IndexVec<OrderId, f64> = plant.orders.indices().map(count_runs).collect();
    let pairs = |order: OrderId| {
        runs[order] * plant.rules.after[order].orders.iter().map(|&earlier| runs[earlier]).sum::<f64>()
    };
    plant.orders.indices().map(pairs).sum()
}

fn segments(analysis: &Analysis<'_>, runs: &IndexVec<TechId, f64>, known: Option<&Schedule>) -> f64 {
    let plant = analysis.plant;
    if !analysis.times_matter || !plant.rules.calendar.iter().any(|calendar| calendar.has_stops()) {
        return 0.0;
    }
    let latest = analysis.latest_ends(known.map(|known| known.figures()[plant.objective()]));
    let (start, end) = (plant.openings().0, latest.into_iter().fold(0.0, f64::max));
    let stops: IndexVec<MachineId, f64> =
        plant.rules.calendar.iter().map(|calendar| calendar.stops_between(start, end).len() as f64).collect();
    let segments_of = |tech: TechId| {
        let edges =
            plant.techs[tech].machines.iter().map(|&id| stops[id] * if analysis.has_shortcut(id) { 2.0 } else { 1.0 });
        runs[tech] * (1.0 + edges.sum::<f64>())
    };
    plant.techs.indices().filter(|&tech| is_timed(analysis, tech)).map(segments_of).sum()
}
