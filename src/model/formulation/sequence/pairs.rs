//! The order of each two runs that share a machine.

use std::collections::BTreeMap;

use super::{Builder, Run};
use crate::milp::{ColumnId, Term};
use crate::model::formulation::layout::OrderColumn;

/// A solver's tolerances can swallow a time below this share of the upper bound.
const INSTANT: f64 = 1e-4;

/// x for each two conflicting runs a < b. 1: a before b. 0: b before a, or one of them is unused.
pub type Orders = BTreeMap<(usize, usize), ColumnId>;

/// t_later - t_earlier - p_earlier, if the two have times.
pub fn distance(earlier: &Run, later: &Run) -> Option<[Term; 3]> {
    Some([(later.start?, 1.0), (earlier.start?, -1.0), (earlier.length, -1.0)])
}

impl Builder<'_> {
    /// Nothing ties x to y but the second row, so x stays whole until both runs are nearly chosen.
    /// That makes for far fewer branches than one binary for each direction.
    pub(super) fn order_pairs(&mut self) -> Orders {
        let mut orders = Orders::new();
        for (first, a) in self.runs.iter().enumerate() {
            let rivals = self.analysis.conflicts.rivals(a.tech).filter(|&rival| rival > a.tech);
            for second in rivals.flat_map(|rival| self.copies[rival].clone()) {
                let b = &self.runs[second];
                let (Some(forward), Some(backward)) = (distance(a, b), distance(b, a)) else { continue };
                let is_known_order = a.known.is_some() && a.known < b.known;
                let (m_ab, m_ba) = (a.latest_end + self.gap(a.tech, b.tech), b.latest_end + self.gap(b.tech, a.tech));
                let x = self.milp.binary(format!("x_{}_{}", a.label, b.label), is_known_order);
                // t_b >= t_a + p_a + g_ab - M (1 - x)
                self.milp.at_least("before", forward.into_iter().chain([(x, -m_ab)]), -a.latest_end);
                // t_a >= t_b + p_b + g_ba - M (x + 2 - y_a - y_b)
                let switches = [(x, m_ba), (a.used, -m_ba), (b.used, -m_ba)];
                self.milp.at_least("after", backward.into_iter().chain(switches), -b.latest_end - m_ba);
                self.layout.big_m = self.layout.big_m.max(m_ab).max(m_ba);
                self.layout.either_way.push(OrderColumn(x.index(), first, second));
                orders.insert((first, second), x);
            }
        }
        orders
    }

    /// Runs of length zero can follow each other in a cycle at no cost in time. Where such runs can
    /// pay, ranks forbid that, across all machines.
    pub(super) fn rank_instants(&mut self, orders: &Orders) {
        let mut timed = self.plant.machines.iter_enumerated().filter(|&(id, _)| !self.analysis.is_line[id]);
        if timed.all(|(id, _)| self.analysis.conflicts.obeys_triangle(id)) {
            return;
        }
        let instant = INSTANT * self.upper_bound;
        let mut brief: Vec<usize> = (0..self.runs.len())
            .filter(|&run| self.runs[run].start.is_some() && self.runs[run].shortest <= instant)
            .collect();
        brief.sort_by_key(|&run| self.runs[run].known);
        let size = brief.len() as f64;
        let mut ranks = vec![None; self.runs.len()];
        for (position, &run) in brief.iter().enumerate() {
            ranks[run] = Some(self.milp.real(format!("r_{}", self.runs[run].label), size - 1.0, position as f64));
        }
        for (&(first, second), &x) in orders {
            let (Some(rank_a), Some(rank_b)) = (ranks[first], ranks[second]) else { continue };
            let (a, b) = (&self.runs[first], &self.runs[second]);
            if self.gap(a.tech, b.tech) <= instant {
                self.milp.at_least("rank", [(rank_b, 1.0), (rank_a, -1.0), (x, -size)], 1.0 - size);
            }
            if self.gap(b.tech, a.tech) <= instant {
                self.milp.at_least(
                    "rank",
                    [(rank_a, 1.0), (rank_b, -1.0), (x, size), (a.used, -size), (b.used, -size)],
                    1.0 - 2.0 * size,
                );
            }
        }
        for second in self.copies.iter().flat_map(|copies| copies.clone().skip(1)) {
            if let (Some(rank_a), Some(rank_b)) = (ranks[second - 1], ranks[second]) {
                self.milp.at_least(
                    "rank",
                    [(rank_b, 1.0), (rank_a, -1.0), (self.runs[second].used, -size)],
                    1.0 - size,
                );
            }
        }
    }
}
