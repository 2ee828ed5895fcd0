//! The sweep over the places for a block.

use super::NetworkPlan;
use super::estimate::Block;
use super::graph::{Graph, NodeId, Seat, SeatId};
use crate::plant::MachineId;
use crate::random::Random;
use crate::schedule::Lot;
use crate::search::plan::Insertion;
use crate::search::tables::{excess, greatest};

/// The gap after a seat, as it would be with the block in it.
#[derive(Debug, Clone, Copy)]
pub struct Gap {
    pub machine: MachineId,
    first_slot: u32,
    last_slot: u32,
    pub after: SeatId,
    pub next: NodeId,
    pub free: f64,
    pub setup_in: f64,
    pub setup_out: f64,
    added_setups: f64,
}

/// A place whose cost is a lower bound, until the lateness down the machine of `gap` is added.
#[derive(Debug, Clone, Copy)]
pub struct Doubtful {
    insertion: Insertion<NodeId>,
    gap: Gap,
    end: f64,
}

impl NetworkPlan<'_> {
    /// The order in time in which a sweep passes the nodes. It agrees with every arc.
    #[inline]
    pub(super) fn key(&self, graph: &Graph, node: NodeId) -> (f64, u32) {
        if graph.is_lot(node) { (graph.nodes[node].times.end, self.topology.ranks[node]) } else { (f64::INFINITY, 0) }
    }

    /// Sweeps over the gaps of all the block's machines at once. A place is the last node passed.
    pub(super) fn sweep(
        &mut self,
        lots: &[Lot],
        bar: f64,
        blink: f64,
        random: &mut Random,
    ) -> Option<Insertion<NodeId>> {
        let [first, last] = [lots[0], lots[lots.len() - 1]].map(|lot| &self.tables.techs[lot.tech].holdings);
        let work: f64 = lots.iter().map(|lot| lot.work).sum();
        let load = first.iter().fold(0.0, |load, holding| greatest(load, self.graph.loads[holding.machine]));
        let least_overrun = load + work - self.weights.target;
        self.steps += 6;
        if self.weights.work * work * first.len() as f64 + self.overrun_cost(least_overrun) >= bar {
            return None;
        }
        self.update_tails();
        let (mut gaps, mut block) = (std::mem::take(&mut self.gaps), std::mem::take(&mut self.block));
        self.describe(lots, &mut block);
        // Lags know nothing of the sum of setups, so they serve only while the makespan counts.
        if let Some(mut lags) = self.lags.take_if(|_| lots.len() == 1 && self.weights.makespan > 0.0) {
            let best = self.cheapest_by_lags(&mut lags, &block, bar, blink, random);
            (self.gaps, self.block, self.lags) = (gaps, block, Some(lags));
            self.steps += 3 * self.graph.totals.runs as u64;
            return best;
        }
        let ring_gaps =
            first.iter().zip(last).map(|(a, b)| self.gap(a.machine, a.slot, b.slot, Graph::ring(a.machine)));
        gaps.clear();
        gaps.extend(ring_gaps);
        let best = match &mut gaps[..] {
            // The same code, compiled for its commonest case.
            &mut [gap] => self.cheapest(&mut [gap], &block, least_overrun, bar, blink, random),
            gaps => self.cheapest(gaps, &block, least_overrun, bar, blink, random),
        };
        (self.gaps, self.block) = (gaps, block);
        self.settle_doubts(best, bar)
    }

    #[inline(always)]
    fn cheapest(
        &mut self,
        gaps: &mut [Gap],
        block: &Block,
        least_overrun: f64,
        mut bar: f64,
        blink: f64,
        random: &mut Random,
    ) -> Option<Insertion<NodeId>> {
        let (mut best, mut place) = (None, NodeId::new(0));
        loop {
            let setups: f64 = gaps.iter().map(|gap| gap.added_setups).sum();
            let cost = block.fixed_cost + self.weights.setups * setups;
            let least_cost = cost + self.overrun_cost(least_overrun + if gaps.len() == 1 { setups } else { 0.0 });
            self.steps += gaps.len() as u64;
            if least_cost < bar && !gaps.iter().any(|gap| self.may_lead_to(block, gap.next)) {
                let estimate = self.estimate(gaps, block);
                self.steps += self.steps_per_time * (gaps.len() + block.members.len()) as u64;
                let insertion = Insertion { place, cost: cost + estimate.cost, overrun: estimate.overrun };
                if insertion.cost < bar && !random.chance(blink) {
                    match estimate.risky_gap {
                        Some(gap) => self.doubts.push(Doubtful { insertion, gap: gaps[gap], end: estimate.end }),
                        None => (best, bar) = (Some(insertion), insertion.cost),
                    }
                }
            }
            let earlier = |a: NodeId, b: &Gap| {
                if a != b.next && self.key(&self.graph, b.next) < self.key(&self.graph, a) { b.next } else { a }
            };
            place = gaps[1..].iter().fold(gaps[0].next, earlier);
            if !self.graph.is_lot(place) || self.may_follow_from(block, place) || self.is_too_late(block, place, bar) {
                return best;
            }
            for gap in gaps.iter_mut().filter(|gap| gap.next == place) {
                *gap = self.gap(gap.machine, gap.first_slot, gap.last_slot, self.graph.seats[gap.after].next);
            }
            self.steps += 2;
        }
    }

    /// Works out the doubtful places, the most promising first, while they may beat the best.
    fn settle_doubts(&mut self, mut best: Option<Insertion<NodeId>>, bar: f64) -> Option<Insertion<NodeId>> {
        loop {
            let bar = best.map_or(bar, |best| best.cost);
            self.doubts.retain(|doubt| doubt.insertion.cost < bar);
            let costs = self.doubts.iter().map(|doubt| doubt.insertion.cost).enumerate();
            let Some((index, _)) = costs.min_by(|a, b| a.1.total_cmp(&b.1)) else { return best };
            let Doubtful { mut insertion, gap, end } = self.doubts.swap_remove(index);
            insertion.cost += self.weights.lateness * self.further_lateness(&gap, end);
            self.steps += 10 * self.steps_per_time + self.doubts.len() as u64 / 2;
            best = if insertion.cost < bar { Some(insertion) } else { best };
        }
    }

    /// Whether the block's own deadline or due date rules out every place after `node`.
    #[inline(always)]
    fn is_too_late(&self, block: &Block, node: NodeId, bar: f64) -> bool {
        let (member, weights) = (&block.members[0], &self.weights);
        let end = self.graph.nodes[node].times.end + member.lot.work;
        let penalty = weights.violation * excess(end, member.deadline)
            + weights.lateness * member.weight * excess(end, member.due);
        penalty > 0.0 && block.fixed_cost + penalty >= bar
    }

    #[inline(always)]
    fn gap(&self, machine: MachineId, first_slot: u32, last_slot: u32, after: SeatId) -> Gap {
        let (graph, tables) = (&self.graph, self.tables);
        let Seat { slot, next, next_node, setup_out: old_setup, .. } = graph.seats[after];
        let Seat { slot: next_slot, previous_node, .. } = graph.seats[next];
        let setup_in = tables.setup(machine, slot, first_slot);
        let setup_out = if graph.is_lot(next_node) { tables.setup(machine, last_slot, next_slot) } else { 0.0 };
        let (free, added_setups) = (graph.nodes[previous_node].times.end, setup_in + setup_out - old_setup);
        Gap { machine, first_slot, last_slot, after, next: next_node, free, setup_in, setup_out, added_setups }
    }

    #[inline(always)]
    pub(super) fn may_lead_to(&self, block: &Block, node: NodeId) -> bool {
        let times = &self.graph.nodes[node].times;
        times.end <= block.ancestors.head && times.latest.target <= block.ancestors.latest && self.graph.is_lot(node)
    }

    #[inline(always)]
    pub(super) fn may_follow_from(&self, block: &Block, node: NodeId) -> bool {
        let times = &self.graph.nodes[node].times;
        times.start >= block.descendants.head && times.latest.target >= block.descendants.latest
    }
}
