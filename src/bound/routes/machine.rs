//! One machine in the bound by walks.

use index_vec::IndexVec;

use super::graph::{RunGraph, ticks_within};
use super::labels::{Labels, Prize};
use super::paths::{self, Walk};
use crate::bound::clique::Clique;
use crate::problem::OperationId;

/// A smaller labels counts as this much work, so that a small plant gets a search worth the name.
const SMALL_TABLE: usize = 30_000;

pub type Prizes = IndexVec<OperationId, Prize>;

/// A graph, and its labels under the latest prizes.
pub struct Priced {
    pub graph: RunGraph,
    pub labels: Labels,
    /// By node.
    pub prizes: Vec<Prize>,
    /// What it took to fill the labels.
    pub work: usize,
}

impl Priced {
    pub fn new(graph: RunGraph) -> Self {
        Self { graph, labels: Labels::default(), prizes: Vec::new(), work: 0 }
    }

    pub fn fill(&mut self, prizes: &Prizes, horizon: usize) -> usize {
        self.prizes = self.graph.nodes.iter().map(|node| prizes[node.order]).collect();
        self.work = self.labels.fill(&self.graph, &self.prizes, horizon);
        self.work
    }

    /// `effort` is the work for ruling out repeated nodes, as a multiple of that for the labels.
    pub fn best_walk(&self, horizon: usize, effort: f64, most_work: usize) -> Walk {
        paths::best(
            &self.graph,
            &self.labels,
            &self.prizes,
            horizon,
            most_work.min((effort * self.work.max(SMALL_TABLE) as f64) as usize),
        )
    }
}

pub struct MachineRoutes<'a> {
    clique: Clique<'a>,
    tick: f64,
    /// Only this proves anything.
    pub whole: Priced,
    /// The nodes that good walks are likely to have. Prizes are sought on these.
    pub core: Priced,
    core_nodes: Vec<usize>,
}

impl<'a> MachineRoutes<'a> {
    pub fn new(clique: Clique<'a>, graph: RunGraph, tick: f64) -> Self {
        Self { clique, tick, core: Priced::new(graph.part(&[])), whole: Priced::new(graph), core_nodes: Vec::new() }
    }

    /// The ticks that it has in a schedule of this makespan.
    pub fn horizon(&self, makespan: f64) -> usize {
        ticks_within(self.clique.capacity(makespan), self.tick)
    }

    /// Says whether any of `nodes` was new.
    pub fn add_to_core(&mut self, nodes: impl IntoIterator<Item = usize>) -> bool {
        let size = self.core_nodes.len();
        self.core_nodes.extend(nodes);
        self.core_nodes.sort_unstable();
        self.core_nodes.dedup();
        let has_grown = self.core_nodes.len() > size;
        if has_grown {
            self.core = Priced::new(self.whole.graph.part(&self.core_nodes));
        }
        has_grown
    }
}
