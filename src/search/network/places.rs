//! The cost of a place, estimated from the heads and tails of its neighbours.

use super::Network;
use super::graph::{Graph, Latest, Link, LinkId, NodeId, Times};
use crate::plant::MachineId;
use crate::random::Random;
use crate::schedule::Lot;
use crate::search::plan::Insertion;
use crate::search::tables::{excess, greatest, least};
use crate::search::tune;

/// How many lots down a machine the lateness is worked out, and not estimated.
const LOOK_AHEAD: usize = 12;

/// The gap after a link, as it would be with the block in it.
#[derive(Debug, Clone, Copy)]
pub struct Gap {
    machine: MachineId,
    first_slot: u32,
    last_slot: u32,
    after: LinkId,
    next: NodeId,
    /// The next node's place in time.
    next_key: (f64, u32),
    free: f64,
    setup_in: f64,
    setup_out: f64,
    added_setups: f64,
}

/// What is known of one of the block's lots before a place is chosen.
#[derive(Debug, Clone, Copy)]
pub struct Member {
    lot: Lot,
    /// The longest setup from the member before.
    setup: f64,
    ready: f64,
    deadline: f64,
    due: f64,
    weight: f64,
    /// What the orders that come `after` it allow, and their pressure from `undelayed` on.
    latest_end: Latest,
    undelayed: f64,
    pressure: f64,
}

/// Heads and tails that tell which nodes may lead to the block, or follow from it, by precedence.
struct Fence {
    ancestors: (f64, f64),
    descendants: (f64, f64),
}

impl Network<'_> {
    /// The order in time in which a sweep passes the nodes. It agrees with every arc.
    #[inline]
    pub(super) fn key(&self, graph: &Graph, node: NodeId) -> (f64, u32) {
        if graph.is_lot(node) { (graph.nodes[node].times.end, self.topology.ranks[node]) } else { (f64::INFINITY, 0) }
    }

    /// Sweeps over the gaps of all the block's machines at once. A place is the last node passed.
    pub(super) fn sweep(
        &mut self,
        block: &[Lot],
        bar: f64,
        blink: f64,
        random: &mut Random,
    ) -> Option<Insertion<NodeId>> {
        let (mut gaps, mut members) = (std::mem::take(&mut self.gaps), std::mem::take(&mut self.members));
        let (base, fence) = self.describe(block, &mut members);
        let [first, last] = [block[0], block[block.len() - 1]].map(|lot| &self.tables.techs[lot.tech].holdings);
        gaps.clear();
        gaps.extend(first.iter().zip(last).map(|(a, b)| self.gap(a.machine, a.slot, b.slot, Graph::ring(a.machine))));
        let search = (base, bar, blink);
        let best = match (&mut gaps[..], &members[..]) {
            // The same code, compiled for its commonest case.
            (&mut [gap], &[member]) => self.cheapest(&mut [gap], &[member], &fence, search, random),
            (gaps, members) => self.cheapest(gaps, members, &fence, search, random),
        };
        (self.gaps, self.members) = (gaps, members);
        best
    }

    #[inline(always)]
    fn cheapest(
        &mut self,
        gaps: &mut [Gap],
        members: &[Member],
        fence: &Fence,
        (base, mut bar, blink): (f64, f64, f64),
        random: &mut Random,
    ) -> Option<Insertion<NodeId>> {
        let (mut best, mut place) = (None, NodeId::new(0));
        loop {
            let setups: f64 = gaps.iter().map(|gap| gap.added_setups).sum();
            let fixed = base + self.weights.setups * setups;
            self.steps += 2 * gaps.len() as u64;
            if fixed < bar && !gaps.iter().any(|gap| self.may_lead_to_block(gap.next, fence)) {
                let (delay_cost, overrun) = self.delay_cost(gaps, members, bar - fixed);
                self.steps += self.steps_per_time * (gaps.len() + members.len()) as u64;
                if fixed + delay_cost < bar && !random.chance(blink) {
                    bar = fixed + delay_cost + self.noise * random.unit();
                    best = Some(Insertion { place, cost: bar, overrun });
                }
            }
            place = gaps.iter().fold(&gaps[0], |a, b| if b.next_key < a.next_key { b } else { a }).next;
            if !self.graph.is_lot(place) || self.may_follow_from_block(place, fence) {
                return best;
            }
            for gap in gaps.iter_mut().filter(|gap| gap.next == place) {
                *gap = self.gap(gap.machine, gap.first_slot, gap.last_slot, self.graph.links[gap.after].next);
            }
        }
    }

    #[inline(always)]
    fn gap(&self, machine: MachineId, first_slot: u32, last_slot: u32, after: LinkId) -> Gap {
        let (graph, tables) = (&self.graph, self.tables);
        let Link { slot, next, next_node, setup_out: old_setup, .. } = graph.links[after];
        let Link { slot: next_slot, previous_node, .. } = graph.links[next];
        let setup_in = tables.setup(machine, slot, first_slot);
        let setup_out = if graph.is_lot(next_node) { tables.setup(machine, last_slot, next_slot) } else { 0.0 };
        Gap {
            machine,
            first_slot,
            last_slot,
            after,
            next: next_node,
            next_key: self.key(graph, next_node),
            free: graph.nodes[previous_node].times.end,
            setup_in,
            setup_out,
            added_setups: setup_in + setup_out - old_setup,
        }
    }

    #[inline(always)]
    fn may_lead_to_block(&self, node: NodeId, fence: &Fence) -> bool {
        let times = &self.graph.nodes[node].times;
        times.end <= fence.ancestors.0 && times.latest.target <= fence.ancestors.1 && self.graph.is_lot(node)
    }

    #[inline(always)]
    fn may_follow_from_block(&self, node: NodeId, fence: &Fence) -> bool {
        let times = &self.graph.nodes[node].times;
        times.start >= fence.descendants.0 && times.latest.target >= fence.descendants.1
    }

    /// Fills `members`, and returns the part of the cost that no place changes.
    fn describe(&self, block: &[Lot], members: &mut Vec<Member>) -> (f64, Fence) {
        let (tables, graph) = (self.tables, &self.graph);
        let mut fence =
            Fence { ancestors: (f64::NEG_INFINITY, f64::NEG_INFINITY), descendants: (f64::INFINITY, f64::INFINITY) };
        let mut base = 0.0;
        members.clear();
        for (index, &lot) in block.iter().enumerate() {
            let (order, holdings) = (&tables.orders[lot.order], &tables.techs[lot.tech].holdings);
            let mut member = Member {
                lot,
                setup: 0.0,
                ready: self.order_ready(lot).0,
                deadline: order.deadline,
                due: order.due,
                weight: order.weight,
                latest_end: Latest::of_target(self.weights.target),
                undelayed: f64::INFINITY,
                pressure: 0.0,
            };
            base += self.weights.work * lot.work * holdings.len() as f64;
            for (from, to) in block[..index]
                .last()
                .into_iter()
                .flat_map(|before| tables.techs[before.tech].holdings.iter().zip(holdings))
            {
                let setup = tables.setup(to.machine, from.slot, to.slot);
                base += self.weights.setups * setup;
                member.setup = greatest(member.setup, setup);
            }
            for node in order.predecessors.iter().flat_map(|&earlier| graph.nodes_of(earlier)) {
                let Times { end, latest, .. } = graph.nodes[node].times;
                fence.ancestors = (greatest(fence.ancestors.0, end), greatest(fence.ancestors.1, latest.target));
            }
            for node in order.successors.iter().flat_map(|&later| graph.nodes_of(later)) {
                let (Times { start, latest, pressure, .. }, lot) = (graph.nodes[node].times, graph.nodes[node].lot);
                let wait = tables.orders[lot.order].wait;
                fence.descendants = (least(fence.descendants.0, start), least(fence.descendants.1, latest.target));
                member.latest_end = member.latest_end.min(latest.map(|start| start - wait));
                member.undelayed = least(member.undelayed, start - wait);
                member.pressure += pressure;
            }
            members.push(member);
        }
        (base, fence)
    }

    /// What the block's own times and the delay of others would cost, and the overrun. It may
    /// return early with anything from `bar` up.
    #[inline(always)]
    fn delay_cost(&self, gaps: &[Gap], members: &[Member], bar: f64) -> (f64, f64) {
        let (tables, weights) = (self.tables, &self.weights);
        let machines_ready = gaps.iter().map(|gap| tables.after_setup(gap.machine, gap.free, gap.setup_in));
        let mut end = machines_ready.fold(f64::NEG_INFINITY, greatest);
        let (mut overrun, mut violation, mut lateness) = (f64::NEG_INFINITY, 0.0, 0.0);
        for member in members {
            end = tables.place(member.lot, greatest(end + member.setup, member.ready)).end;
            overrun = greatest(overrun, end - member.latest_end.target);
            violation += excess(end, least(member.deadline, member.latest_end.deadline));
            lateness += member.weight * excess(end, member.due)
                + member.pressure * excess(end, member.undelayed)
                + self.mean_weight * excess(end, member.latest_end.due);
        }
        let (mut overrun_before, mut added_violation, mut push) = (0.0, 0.0, 0.0);
        for gap in gaps {
            let Times { start, latest, pressure, .. } = self.graph.nodes[gap.next].times;
            let start = if self.graph.is_lot(gap.next) { start } else { gap.free };
            let ready = tables.after_setup(gap.machine, end, gap.setup_out);
            overrun = greatest(overrun, ready - latest.target);
            overrun_before = greatest(overrun_before, start - latest.target);
            added_violation = greatest(added_violation, excess(ready, greatest(start, latest.deadline)));
            lateness += pressure * excess(ready, start);
            push += excess(ready, start);
        }
        let mut cost = self.overrun_weight * (greatest(overrun, 0.0) - tune!(BETA, 1.0) * overrun_before)
            + self.chain_weight * overrun
            + self.push_weight * push
            + weights.violation * (violation + added_violation)
            + weights.lateness * lateness;
        if tables.has_dues {
            for gap in gaps {
                if cost < bar {
                    cost += weights.lateness * self.further_lateness(gap, end);
                }
            }
        }
        (cost, overrun)
    }

    /// The lateness beyond the next node's pressure, if the block ends at `end`: orders that are
    /// now on time, or that start after a wait.
    fn further_lateness(&self, gap: &Gap, end: f64) -> f64 {
        let (tables, graph) = (self.tables, &self.graph);
        let (mut link, mut node) = (graph.links[gap.after].next, gap.next);
        let mut ready = tables.after_setup(gap.machine, end, gap.setup_out);
        let mut lateness = 0.0;
        for _ in 0..LOOK_AHEAD {
            let (lot, old) = (graph.nodes[node].lot, &graph.nodes[node].times);
            if ready <= greatest(old.start, old.latest.due) {
                return lateness;
            }
            let (order, end) = (&tables.orders[lot.order], tables.place(lot, ready).end);
            if old.end <= order.due {
                lateness += order.weight * excess(end, order.due);
            }
            let Link { next, next_node, setup_out, .. } = graph.links[link];
            ready = tables.after_setup(gap.machine, end, setup_out);
            let following = &graph.nodes[next_node].times;
            if following.held_by != node.raw() {
                lateness += following.pressure * excess(ready, following.start);
            }
            (link, node) = (next, next_node);
        }
        let last = &graph.nodes[node].times;
        lateness + self.mean_weight * excess(ready, greatest(last.start, last.latest.due))
    }
}
