//! The most prizes that a walk can collect by each tick, by label setting.
//!
//! A walk may come back to a node, but not straight after leaving it.

use super::graph::RunGraph;

/// Whole numbers, so that sums are exact.
pub type Prize = i32;
/// Below any sum of prizes, even with two more added.
pub const NO_WALK: Prize = Prize::MIN / 4;
/// Stands for the start as a node before another.
const START: u16 = u16::MAX;

/// The best walks to a node, and the best that comes from another node than that one.
#[derive(Clone, Copy)]
struct Label {
    best: Prize,
    second: Prize,
    best_from: u16,
    second_from: u16,
}

impl Label {
    const NONE: Self = Self { best: NO_WALK, second: NO_WALK, best_from: START, second_from: START };

    fn offer(&mut self, prize: Prize, from: u16) {
        if prize > self.best {
            if from != self.best_from {
                (self.second, self.second_from) = (self.best, self.best_from);
            }
            (self.best, self.best_from) = (prize, from);
        } else if prize > self.second && from != self.best_from {
            (self.second, self.second_from) = (prize, from);
        }
    }

    /// For a walk that goes on to `next`.
    fn before(&self, next: Option<usize>) -> (Prize, u16) {
        if next == Some(self.best_from.into()) { (self.second, self.second_from) } else { (self.best, self.best_from) }
    }
}

#[derive(Default)]
pub struct Labels {
    size: usize,
    /// Row = tick.
    labels: Vec<Label>,
    /// The best of each row.
    tops: Vec<Prize>,
}

impl Labels {
    /// `prize` is by node and by the tick at which it ends, and never rises with that. Gives the work done.
    pub fn fill(&mut self, graph: &RunGraph, prize: impl Fn(usize, usize) -> Prize, horizon: usize) -> usize {
        self.size = graph.nodes.len();
        self.labels.clear();
        self.tops.clear();
        let mut row = vec![Label::NONE; self.size];
        let mut work = 0;
        for tick in 0..=horizon {
            for (to, (node, label)) in graph.nodes.iter().zip(&mut row).enumerate() {
                if (node.earliest..=node.latest).contains(&tick) {
                    let prize = prize(to, tick);
                    if tick == node.as_first {
                        label.offer(prize, START);
                    }
                    work += self.extend(graph, to, prize, tick, label);
                }
            }
            self.labels.extend(&row);
            self.tops.push(row.iter().map(|label| label.best).max().unwrap_or(NO_WALK));
        }
        2 * work + self.labels.len()
    }

    /// Offers the walks that reach `to` at `tick`, until longer arcs cannot beat those known.
    #[inline]
    fn extend(&self, graph: &RunGraph, to: usize, prize: Prize, tick: usize, label: &mut Label) -> usize {
        let arcs = &graph.arcs_into[to];
        let mut to_beat = (label.second - prize).max(NO_WALK / 2);
        for (tried, arc) in arcs.iter().enumerate() {
            let Some(left) = tick.checked_sub(arc.ticks.into()).filter(|&left| self.tops[left] > to_beat) else {
                return tried + 1;
            };
            let earlier = &self.labels[left * self.size + usize::from(arc.from)];
            if earlier.best > to_beat {
                let (collected, _) = earlier.before(Some(to));
                if collected > to_beat {
                    label.offer(collected + prize, arc.from);
                    to_beat = (label.second - prize).max(NO_WALK / 2);
                }
            }
        }
        arcs.len()
    }

    /// The best walk that has ended `node` by `tick`, and may go on to `next`.
    pub fn prize(&self, node: usize, tick: usize, next: Option<usize>) -> Prize {
        self.labels[tick * self.size + node].before(next).0
    }

    /// The best of all walks within `tick`.
    pub fn top(&self, tick: usize) -> Prize {
        self.tops[tick]
    }

    /// The nodes of the walk that [`Self::prize`] is for, from the last to the first.
    pub fn walk<'t>(
        &'t self,
        graph: &'t RunGraph,
        node: usize,
        tick: usize,
        next: Option<usize>,
    ) -> impl Iterator<Item = usize> + 't {
        let back = move |&(node, tick, next): &(usize, usize, Option<usize>)| {
            let label_at = |tick: usize| self.labels[tick * self.size + node].before(next);
            let (prize, from) = label_at(tick);
            let end = (0..tick).rev().take_while(|&earlier| label_at(earlier) == (prize, from)).last().unwrap_or(tick);
            let from = (from != START).then_some(usize::from(from))?;
            Some((from, end.checked_sub(graph.ticks(from, node))?, Some(node)))
        };
        std::iter::successors(Some((node, tick, next)), back).map(|(node, ..)| node)
    }
}
