//! The runs and arcs of a line that are in no walk good enough for the other lines to collect the rest of the prizes.

use std::collections::HashMap;

use fixedbitset::FixedBitSet;

use super::labels::{NO_WALK, Prize};
use super::machine::{Priced, Prizes};
use crate::plant::TechId;
use crate::problem::OperationId;

pub type Run = (OperationId, TechId);

pub struct Pruned {
    /// The runs that are left, with their nodes.
    nodes: HashMap<Run, usize>,
    /// For each node, the nodes that may come before it, and last the start.
    sources: Vec<FixedBitSet>,
}

impl Pruned {
    /// Keeps what is in a walk within `horizon` that collects `needed`. `forward` is filled with `prizes`.
    pub(super) fn new(forward: &Priced, prizes: &Prizes, horizon: usize, needed: i64) -> Self {
        let graph = &forward.graph;
        let size = graph.nodes.len();
        let mut backward = Priced::new(graph.reversed(horizon));
        backward.fill(prizes, horizon);
        // Both are by the tick at which the node ends, and hold its prize.
        let up_to = |node| (0..=horizon).map(|tick| forward.labels.prize(node, tick, None)).collect::<Vec<Prize>>();
        let from_on =
            |node| (0..=horizon).rev().map(|tick| backward.labels.prize(node, tick, None)).collect::<Vec<Prize>>();
        let (up_to, from_on): (Vec<_>, Vec<_>) = (0..size).map(|node| (up_to(node), from_on(node))).unzip();
        let is_enough = |prize: Prize| prize > NO_WALK / 2 && i64::from(prize) >= needed;
        let is_left = |&node: &usize| is_enough(best_sum(&up_to[node], &from_on[node]) - forward.prizes[node]);
        let left: Vec<usize> = (0..size).filter(is_left).collect();
        let mut sources = vec![FixedBitSet::with_capacity(size + 1); size];
        for &to in &left {
            let after = |ticks: usize| from_on[to].get(ticks..).unwrap_or(&[]);
            let may_precede = |&from: &usize| is_enough(best_sum(&up_to[from], after(graph.ticks(from, to))));
            sources[to].extend(left.iter().copied().filter(may_precede));
            sources[to].set(size, after(graph.nodes[to].as_first).first().is_some_and(|&prize| is_enough(prize)));
        }
        let nodes = left.into_iter().map(|node| ((graph.nodes[node].order, graph.nodes[node].tech), node)).collect();
        Self { nodes, sources }
    }

    pub fn has_run(&self, run: Run) -> bool {
        self.nodes.contains_key(&run)
    }

    /// `None` is the start.
    pub fn has_arc(&self, from: Option<Run>, to: Run) -> bool {
        let from = from.map_or(Some(self.sources.len()), |from| self.nodes.get(&from).copied());
        from.zip(self.nodes.get(&to)).is_some_and(|(from, &to)| self.sources[to].contains(from))
    }
}

fn best_sum(before: &[Prize], after: &[Prize]) -> Prize {
    before.iter().zip(after).map(|(before, after)| before + after).fold(NO_WALK, Prize::max)
}
