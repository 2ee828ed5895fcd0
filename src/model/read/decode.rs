//! From column values to lots in the solver's order.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use crate::model::formulation::layout::{Extent, Layout, OrderColumn, RunColumns, SetupColumns, order_of};
use crate::model::formulation::sequence::empty_run_may_pay;
use crate::model::map::Record;
use crate::plant::{MachineId, TechId};
use crate::problem::{OperationId, Problem};
use crate::schedule::{Lot, SetupStart};
use crate::wording::number;

/// Ten times the loosest default of any solver.
const INTEGER_TOLERANCE: f64 = 1e-4;

/// A run of the layout that a solution uses.
pub struct Used {
    /// Its position in the layout.
    position: usize,
    pub lot: Lot,
    /// In the model's time. `None` where the order alone decides it.
    pub start: Option<f64>,
}

/// The binaries that are neither 0 nor 1, in words.
pub fn fractional(record: &Record, values: &[f64]) -> Vec<String> {
    let is_whole = |value: f64| value.abs().min((value - 1.0).abs()) <= INTEGER_TOLERANCE;
    let broken = record.binaries.iter().filter(|&&column| !is_whole(values[column]));
    broken
        .map(|&column| format!("column {} is {}, and must be 0 or 1", record.columns[column], number(values[column])))
        .collect()
}

pub fn used_runs(problem: &Problem<'_>, layout: &Layout, values: &[f64]) -> Vec<Used> {
    let mut used: Vec<Used> =
        (0..layout.runs.len()).filter_map(|position| used_run(problem, layout, position, values)).collect();
    used.retain(|run| !is_idle(problem, &layout.runs[run.position], run));
    // Middles are the surest way to tell sequences, but resources and stock go to runs in the order of their starts.
    let share = if problem.is_timed_by_sequences() { 0.5 } else { 0.0 };
    used.sort_by(|a, b| {
        let time = |run: &Used| run.start.unwrap_or(0.0) + share * run.lot.work;
        layout.runs[a.position].event.cmp(&layout.runs[b.position].event).then(time(a).total_cmp(&time(b)))
    });
    let edges = [
        chosen_edges(layout, values, &used),
        campaign_edges(problem, layout, values, &used),
        precedence_edges(problem, &used),
    ];
    let sequence = respecting(used.len(), edges.into_iter().flatten());
    let mut used: Vec<Option<Used>> = used.into_iter().map(Some).collect();
    sequence.into_iter().filter_map(|index| used[index].take()).collect()
}

fn used_run(problem: &Problem<'_>, layout: &Layout, position: usize, values: &[f64]) -> Option<Used> {
    let columns = Some(&layout.runs[position]).filter(|columns| values[columns.used] >= 0.5)?;
    let start = columns.start.map(|column| values[column]);
    let work = match columns.extent {
        Extent::End(column) => values[column] - start.unwrap_or(0.0),
        Extent::Length(column) => values[column],
    };
    let tech = TechId::new(columns.technology);
    let operation = problem.operation_of(order_of(problem.plant(), columns.technology, columns.order)?, tech);
    problem.operations[operation].mode_on(tech)?;
    Some(Used { position, lot: Lot { operation, tech, work }, start })
}

/// Order columns may form a cycle among empty runs that nothing gains from. A run without a
/// start must stay, as its neighbours are ordered through it.
fn is_idle(problem: &Problem<'_>, columns: &RunColumns, Used { lot, start, .. }: &Used) -> bool {
    /// Below this share of its operation, a run is a solver's way of writing zero.
    const NEGLIGIBLE_SHARE: f64 = 1e-8;
    matches!(columns.extent, Extent::Length(_))
        && start.is_some()
        && lot.work.abs() <= NEGLIGIBLE_SHARE * problem.mode(lot.operation, lot.tech).work
        && !empty_run_may_pay(problem, lot.operation, lot.tech)
}

/// Of the setups that need a crew, in the plant's time.
pub fn setup_starts(layout: &Layout, values: &[f64]) -> Vec<SetupStart> {
    let start = |setup: &SetupColumns| SetupStart {
        machine: MachineId::new(setup.machine),
        time: layout.origin + values[setup.start],
    };
    layout.setups.iter().filter(|setup| values[setup.exists] >= 0.5).map(start).collect()
}

/// An earlier and a later run, by their positions among those used.
type Edge = (usize, usize);

fn chosen_edges(layout: &Layout, values: &[f64], used: &[Used]) -> Vec<Edge> {
    let mut index_of = vec![None; layout.runs.len()];
    used.iter().enumerate().for_each(|(index, run)| index_of[run.position] = Some(index));
    let is_set = |&&OrderColumn(column, ..): &&OrderColumn| values[column] > 0.5;
    let forward = layout.orders.iter().chain(&layout.either_way).filter(is_set).map(|order| (order.1, order.2));
    let backward = layout.either_way.iter().filter(|order| !is_set(order)).map(|order| (order.2, order.1));
    forward.chain(backward).filter_map(|(earlier, later)| index_of[earlier].zip(index_of[later])).collect()
}

fn all_pairs<'a>(earlier: &'a [usize], later: &'a [usize]) -> impl Iterator<Item = Edge> + 'a {
    earlier.iter().flat_map(move |&first| later.iter().map(move |&second| (first, second)))
}

fn campaign_edges(problem: &Problem<'_>, layout: &Layout, values: &[f64], used: &[Used]) -> Vec<Edge> {
    let mut runs_of: IndexVec<TechId, Vec<usize>> = index_vec![Vec::new(); problem.techs.len()];
    used.iter().enumerate().for_each(|(index, run)| runs_of[run.lot.tech].push(index));
    let chosen = layout.campaigns.iter().filter(|&&OrderColumn(column, ..)| values[column] > 0.5);
    chosen.flat_map(|&OrderColumn(_, earlier, later)| all_pairs(&runs_of[earlier], &runs_of[later])).collect()
}

fn precedence_edges(problem: &Problem<'_>, used: &[Used]) -> Vec<Edge> {
    let mut runs_of: IndexVec<OperationId, Vec<usize>> = index_vec![Vec::new(); problem.operations.len()];
    used.iter().enumerate().for_each(|(index, run)| runs_of[run.lot.operation].push(index));
    let pairs = problem
        .operations
        .iter_enumerated()
        .flat_map(|(later, own)| own.predecessors.iter().map(move |&earlier| (earlier, later)));
    pairs.flat_map(|(earlier, later)| all_pairs(&runs_of[earlier], &runs_of[later])).collect()
}

/// `0..count`, changed as little as the edges need. Rounded times cannot order short runs; the
/// order columns can. A cycle is broken at its lowest member, and left for the verifier to judge.
fn respecting(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    let mut blockers = vec![0_usize; count];
    for (earlier, later) in edges {
        successors[earlier].push(later);
        blockers[later] += 1;
    }
    let mut waiting: BTreeSet<(bool, usize)> = (0..count).map(|node| (blockers[node] > 0, node)).collect();
    let mut order = Vec::with_capacity(count);
    while let Some((_, node)) = waiting.pop_first() {
        order.push(node);
        for &later in &successors[node] {
            blockers[later] -= 1;
            if blockers[later] == 0 && waiting.remove(&(true, later)) {
                waiting.insert((false, later));
            }
        }
    }
    order
}
