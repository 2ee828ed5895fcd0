//! From walks towards paths, which visit no node twice: a best-first search back from the end, guided by the labels.

use std::collections::{BinaryHeap, HashSet};

use super::graph::RunGraph;
use super::labels::{Labels, NO_WALK, Prize};

/// No path collects more than this walk.
#[derive(Default)]
pub struct Walk {
    pub prize: Prize,
    pub nodes: Vec<usize>,
    pub work: usize,
}

/// The last runs of a path, from `node` on.
#[derive(Clone, Copy)]
struct Ending {
    node: usize,
    /// When `node` must end.
    tick: usize,
    /// Of the runs after `node`.
    prize: Prize,
    rest: Option<usize>,
}

struct BestFirst<'a> {
    graph: &'a RunGraph,
    labels: &'a Labels,
    prizes: &'a [Prize],
    endings: Vec<Ending>,
    /// By the most that a walk with that ending collects.
    open: BinaryHeap<(Prize, usize)>,
    /// The best path so far.
    best: Walk,
}

/// The best path within `horizon`, or the best walk left when `most_work` is done.
pub fn best(graph: &RunGraph, labels: &Labels, prizes: &[Prize], horizon: usize, most_work: usize) -> Walk {
    let mut search =
        BestFirst { graph, labels, prizes, endings: Vec::new(), open: BinaryHeap::new(), best: Walk::default() };
    (0..graph.nodes.len()).for_each(|node| search.push(Ending { node, tick: horizon, prize: 0, rest: None }));
    let (mut work, mut seen) = (graph.nodes.len(), HashSet::new());
    while let Some((prize, index)) = search.open.pop().filter(|&(prize, _)| prize > search.best.prize) {
        let ending = search.endings[index];
        let mut later: Vec<usize> = search.nodes_after(ending).collect();
        let nodes: Vec<usize> =
            labels.walk(graph, ending.node, ending.tick, later.first().copied()).chain(later.clone()).collect();
        if work >= most_work || is_path(&nodes) {
            return Walk { prize, nodes, work };
        }
        // The same runs in another sequence lead to the same.
        later.sort_unstable();
        work += 100 + 20 * nodes.len();
        if seen.insert((ending.node, ending.tick, later.clone())) {
            work += search.expand(index, &later);
        }
    }
    Walk { work, ..search.best }
}

fn is_path(nodes: &[usize]) -> bool {
    (1..nodes.len()).all(|position| !nodes[..position].contains(&nodes[position]))
}

impl BestFirst<'_> {
    fn nodes_after(&self, ending: Ending) -> impl Iterator<Item = usize> {
        std::iter::successors(ending.rest, |&rest| self.endings[rest].rest).map(|rest| self.endings[rest].node)
    }

    fn push(&mut self, ending: Ending) {
        let collected = self.labels.prize(ending.node, ending.tick, self.nodes_after(ending).next());
        if collected > NO_WALK / 2 && collected + ending.prize > self.best.prize {
            self.open.push((collected + ending.prize, self.endings.len()));
            self.endings.push(Ending { tick: ending.tick.min(self.graph.nodes[ending.node].latest), ..ending });
        }
    }

    /// Puts each other node before the ending, or the start. `later` is in order. Gives the work done.
    fn expand(&mut self, index: usize, later: &[usize]) -> usize {
        let Ending { node, tick, prize, .. } = self.endings[index];
        let prize = prize + self.prizes[node];
        if self.graph.nodes[node].as_first <= tick && prize > self.best.prize {
            self.best = Walk { prize, nodes: [&[node], later].concat(), work: 0 };
        }
        let (graph, first_new) = (self.graph, self.endings.len());
        for arc in graph.arcs_into[node].iter().take_while(|arc| usize::from(arc.ticks) <= tick) {
            let (node, tick) = (usize::from(arc.from), tick - usize::from(arc.ticks));
            if self.labels.top(tick) + prize <= self.best.prize {
                break;
            } else if later.binary_search(&node).is_err() {
                self.push(Ending { node, tick, prize, rest: Some(index) });
            }
        }
        15 * (self.endings.len() - first_new)
    }
}
