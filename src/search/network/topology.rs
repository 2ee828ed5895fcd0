//! A topological order of the graph, mended after each insertion (Marchetti-Spaccamela, Nanni and Rohnert, 1996).

use index_vec::IndexVec;

use super::graph::{Graph, NodeId};
use crate::search::tables::Tables;

#[derive(Default)]
pub struct Topology {
    /// Each node comes after all that it waits for. Machines' and spare nodes stand anywhere.
    pub nodes: Vec<NodeId>,
    pub ranks: IndexVec<NodeId, u32>,
    /// Room to work in.
    is_descendant: IndexVec<NodeId, bool>,
    descendants: Vec<NodeId>,
}

impl Topology {
    pub fn copy_from(&mut self, other: &Self) {
        self.nodes.clone_from(&other.nodes);
        self.ranks.raw.clone_from(&other.ranks.raw);
    }

    /// Puts the graph's new nodes last.
    pub fn extend(&mut self, graph: &Graph) {
        while self.ranks.len() < graph.nodes.len() {
            let rank = self.nodes.len() as u32;
            self.nodes.push(self.ranks.push(rank));
        }
    }

    #[inline]
    pub fn rank(&self, node: NodeId) -> usize {
        self.ranks[node] as usize
    }

    /// Makes room for the arcs of `node`, the only ones that may be out of order. Returns the steps
    /// taken, or `None` if they close a cycle.
    pub fn admit(&mut self, graph: &Graph, tables: &Tables<'_>, node: NodeId) -> Option<usize> {
        self.extend(graph);
        let (rank, mut last_before, mut first_after) = (self.rank(node), 0, usize::MAX);
        graph.for_predecessors(tables, node, |other| last_before = last_before.max(self.rank(other)));
        graph.for_successors(tables, node, |other| first_after = first_after.min(self.rank(other)));
        let wanted = if rank < last_before { last_before } else { rank.min(first_after.max(last_before + 1)) };
        self.shift(rank, wanted);
        let mut first_after = usize::MAX;
        graph.for_successors(tables, node, |other| first_after = first_after.min(self.rank(other)));
        let window = wanted.saturating_sub(first_after);
        (window == 0 || self.defer_descendants(graph, tables, node, first_after))
            .then_some(rank.abs_diff(wanted) / 4 + window)
    }

    fn shift(&mut self, from: usize, to: usize) {
        let window = &mut self.nodes[from.min(to)..=from.max(to)];
        if from < to {
            window.rotate_left(1)
        } else {
            window.rotate_right(1)
        }
        window.iter().zip(from.min(to) as u32..).for_each(|(&node, rank)| self.ranks[node] = rank);
    }

    /// Moves all that waits for `node`, from rank `first` on, behind it. `false` if the node itself does.
    fn defer_descendants(&mut self, graph: &Graph, tables: &Tables<'_>, node: NodeId, first: usize) -> bool {
        let Self { nodes, ranks, is_descendant, descendants } = self;
        is_descendant.resize(graph.nodes.len(), false);
        let last = ranks[node];
        let mark_successors =
            |of: NodeId, ranks: &IndexVec<NodeId, u32>, is_descendant: &mut IndexVec<NodeId, bool>| {
                graph.for_successors(tables, of, |successor| is_descendant[successor] |= ranks[successor] <= last);
            };
        mark_successors(node, ranks, is_descendant);
        let mut free = first;
        for rank in first..=last as usize {
            let other = nodes[rank];
            if other != node && std::mem::take(&mut is_descendant[other]) {
                mark_successors(other, ranks, is_descendant);
                descendants.push(other);
            } else {
                (nodes[free], ranks[other]) = (other, free as u32);
                free += 1;
            }
        }
        for (other, rank) in descendants.drain(..).zip(free..) {
            (nodes[rank], ranks[other]) = (other, rank as u32);
        }
        !std::mem::take(&mut is_descendant[node])
    }
}
