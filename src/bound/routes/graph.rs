//! One machine's possible runs and the times between their ends, in whole ticks.

use crate::bound::clique::Clique;
use crate::problem::{OperationId, Problem};

/// Stands for a time that no walk has.
pub const NEVER: usize = u16::MAX as usize;

/// A run of a whole operation. Its times are those of its end.
pub struct Node {
    pub operation: OperationId,
    pub as_first: usize,
    pub earliest: usize,
    pub latest: usize,
}

#[derive(Clone, Copy)]
pub struct Leg {
    pub ticks: u16,
    pub from: u16,
}

pub struct RunGraph {
    pub nodes: Vec<Node>,
    /// Row = to. From the end of one run to the end of the next; never 0.
    ticks: Vec<u16>,
    /// For each node, the shortest first.
    pub arcs_into: Vec<Vec<Leg>>,
}

/// Rounds down, so that every schedule still fits.
pub fn ticks_in(time: f64, tick: f64) -> usize {
    ((time / tick + 1e-9) as usize).min(NEVER)
}

/// A limit in ticks, with room for what `ticks_in` may have rounded up.
pub fn ticks_within(time: f64, tick: f64) -> usize {
    ticks_in(time + 1e-4 * tick, tick)
}

impl RunGraph {
    /// The runs of the operations that `counts` on `clique`, in a schedule no longer than `makespan`.
    pub fn new(
        problem: &Problem<'_>,
        clique: &Clique<'_>,
        counts: impl Fn(OperationId) -> bool,
        tick: f64,
        makespan: f64,
    ) -> Self {
        let mut nodes = Vec::new();
        let mut runs = Vec::new();
        for (position, &tech) in clique.techs.iter().enumerate() {
            for (operation, mode) in problem.modes_on(tech).filter(|&(operation, _)| counts(operation)) {
                let work = mode.whole_work();
                let start = clique.time_until(problem.start_of(operation, tech));
                let end = clique.time_until(
                    problem
                        .precision
                        .surely_missed_after(problem.operations[operation].latest_end)
                        .min(makespan - problem.operations[operation].tail),
                );
                let (earliest, latest) = (ticks_in(start + work, tick), ticks_within(end, tick));
                if earliest <= latest {
                    let as_first = ticks_in(start.max(clique.starts[position]) + work, tick);
                    nodes.push(Node { operation, as_first, earliest, latest });
                    runs.push((position, work));
                }
            }
        }
        let gap = |from: usize, to: usize| if from == to { 0.0 } else { clique.gaps_from(from)[to] };
        Self::with_ticks(nodes, |from, to| ticks_in(gap(runs[from].0, runs[to].0) + runs[to].1, tick))
    }

    fn with_ticks(nodes: Vec<Node>, ticks: impl Fn(usize, usize) -> usize) -> Self {
        let size = nodes.len();
        let ticks_between =
            |from: usize, to: usize| if nodes[from].operation == nodes[to].operation { NEVER } else { ticks(from, to) };
        let ticks: Vec<u16> = (0..size * size).map(|pair| ticks_between(pair % size, pair / size) as u16).collect();
        let arcs_into = |to: usize| {
            let all = ticks[to * size..][..size].iter().zip(0..).map(|(&ticks, from)| Leg { ticks, from });
            let fits = |arc: &Leg| nodes[usize::from(arc.from)].earliest + usize::from(arc.ticks) <= nodes[to].latest;
            let mut arcs: Vec<Leg> = all.filter(fits).collect();
            arcs.sort_unstable_by_key(|arc| (arc.ticks, arc.from));
            arcs
        };
        Self { arcs_into: (0..size).map(arcs_into).collect(), nodes, ticks }
    }

    pub fn ticks(&self, from: usize, to: usize) -> usize {
        self.ticks[to * self.nodes.len() + from].into()
    }
}
