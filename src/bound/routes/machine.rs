//! One machine in the q-routes for the makespan.

use index_vec::IndexVec;

use super::graph::{RunGraph, ticks_within};
use super::labels::{Labels, Prize};
use super::paths::{self, Walk};
use crate::bound::clique::Clique;
use crate::problem::OperationId;

/// Fewer labels count as this much work, so that a small plant gets a search worth the name.
const FEW_LABELS: usize = 30_000;

pub type Prizes = IndexVec<OperationId, Prize>;

pub struct MachineRoutes<'a> {
    clique: Clique<'a>,
    pub graph: RunGraph,
    tick: f64,
    labels: Labels,
    /// By node: those that the labels are for.
    prizes: Vec<Prize>,
    /// What it took to set the labels.
    work: usize,
}

impl<'a> MachineRoutes<'a> {
    pub fn new(clique: Clique<'a>, graph: RunGraph, tick: f64) -> Self {
        Self { clique, graph, tick, labels: Labels::default(), prizes: Vec::new(), work: 0 }
    }

    /// The ticks that it has in a schedule of this makespan.
    fn horizon(&self, makespan: f64) -> usize {
        ticks_within(self.clique.capacity(makespan), self.tick)
    }

    /// Gives the work done.
    pub fn set_labels(&mut self, prizes: &Prizes, makespan: f64) -> usize {
        let horizon = self.horizon(makespan);
        self.prizes = self.graph.nodes.iter().map(|node| prizes[node.operation]).collect();
        self.work = self.labels.fill(&self.graph, |node, _| self.prizes[node], horizon);
        self.work
    }

    /// For a makespan no longer than the labels'. `effort` is the work for ruling out repeated nodes, as a
    /// multiple of that for the labels.
    pub fn best_walk(&self, makespan: f64, effort: f64, most_work: usize) -> Walk {
        let most_work = most_work.min((effort * self.work.max(FEW_LABELS) as f64) as usize);
        paths::best(&self.graph, &self.labels, &self.prizes, self.horizon(makespan), most_work)
    }
}
