//! The cost of a place, estimated from the heads and tails of its neighbours.

use super::NetworkPlan;
use super::graph::{Latest, Seat, Times};
use super::places::Gap;
use crate::schedule::Lot;
use crate::search::tables::{excess, greatest, least};

/// How many lots down a machine the lateness is worked out, and not estimated.
const LOOK_AHEAD: usize = 12;
/// What a chain within the target costs, as a share of what the makespan's overrun does.
const CHAIN_SHARE: f64 = 0.2;

/// What is known of a block before a place is chosen.
#[derive(Debug, Default)]
pub struct Block {
    pub members: Vec<Member>,
    /// Its work and the setups within it.
    pub fixed_cost: f64,
    /// A node that leads to the block by precedence has both times at or below these.
    pub ancestors: Fence,
    /// One that follows from it has both at or above these.
    pub descendants: Fence,
}

#[derive(Debug, Default, Clone, Copy)]
pub struct Fence {
    pub head: f64,
    pub latest: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Member {
    pub lot: Lot,
    /// The longest setup from the member before.
    setup: f64,
    pub ready: f64,
    pub deadline: f64,
    pub due: f64,
    pub weight: f64,
    /// What the operations that come `after` it allow, and their pressure from `undelayed` on.
    pub latest_end: Latest,
    undelayed: f64,
    pressure: f64,
}

pub struct Estimate {
    /// Of the block's own times, and of the delay to others.
    pub cost: f64,
    pub overrun: f64,
    pub end: f64,
    /// The gap after which operations that are now on time may become late, at a further cost.
    pub risky_gap: Option<usize>,
}

impl NetworkPlan<'_> {
    pub(super) fn describe(&self, lots: &[Lot], block: &mut Block) {
        let tables = self.tables;
        block.members.clear();
        block.fixed_cost = 0.0;
        block.ancestors = Fence { head: f64::NEG_INFINITY, latest: f64::NEG_INFINITY };
        block.descendants = Fence { head: f64::INFINITY, latest: f64::INFINITY };
        for &lot in lots {
            let (operation, holdings) = (&tables.operations[lot.operation], &tables.techs[lot.tech].holdings);
            let mut member = Member {
                lot,
                setup: 0.0,
                ready: self.operation_ready(lot).0,
                deadline: operation.deadline,
                due: operation.due,
                weight: operation.weight,
                latest_end: Latest::of_target(self.weights.target),
                undelayed: f64::INFINITY,
                pressure: 0.0,
            };
            block.fixed_cost += self.weights.work * lot.work * holdings.len() as f64;
            let before = block.members.last().map_or(&[][..], |before| &tables.techs[before.lot.tech].holdings);
            for (from, to) in before.iter().zip(holdings) {
                let setup = tables.setup(to.machine, from.slot, to.slot);
                block.fixed_cost += self.weights.setups * setup;
                member.setup = greatest(member.setup, setup);
            }
            if tables.has_links {
                self.describe_precedence(&mut member, block);
            }
            block.members.push(member);
        }
    }

    fn describe_precedence(&self, member: &mut Member, Block { ancestors, descendants, .. }: &mut Block) {
        let (tables, graph) = (self.tables, &self.graph);
        let operation = &tables.operations[member.lot.operation];
        for node in operation.predecessors.iter().flat_map(|&earlier| graph.nodes_of(earlier)) {
            let Times { end, latest, .. } = graph.nodes[node].times;
            *ancestors =
                Fence { head: greatest(ancestors.head, end), latest: greatest(ancestors.latest, latest.target) };
        }
        for &later in &operation.successors {
            let wait = tables.operations[later].wait;
            for Times { start, latest, pressure, .. } in graph.nodes_of(later).map(|node| graph.nodes[node].times) {
                *descendants =
                    Fence { head: least(descendants.head, start), latest: least(descendants.latest, latest.target) };
                member.latest_end = member.latest_end.min(latest.map(|start| start - wait));
                member.undelayed = least(member.undelayed, start - wait);
                member.pressure += pressure;
            }
        }
    }

    /// Of two places that both leave room, that which leaves more is better for the lots still to come.
    #[inline(always)]
    pub(super) fn overrun_cost(&self, overrun: f64) -> f64 {
        let chain = overrun + self.weights.target - self.tables.opening();
        (self.weights.overrun + self.weights.makespan) * greatest(overrun, 0.0)
            + CHAIN_SHARE * self.weights.makespan * chain
    }

    #[inline(always)]
    pub(super) fn estimate(&self, gaps: &[Gap], block: &Block) -> Estimate {
        let (tables, weights) = (self.tables, &self.weights);
        let machines_ready = gaps.iter().map(|gap| tables.after_setup(gap.machine, gap.free, gap.setup_in));
        let mut end = machines_ready.fold(f64::NEG_INFINITY, greatest);
        let (mut overrun, mut violation, mut lateness) = (f64::NEG_INFINITY, 0.0, 0.0);
        for member in &block.members {
            end = tables.place(member.lot, greatest(end + member.setup, member.ready)).end;
            overrun = greatest(overrun, end - member.latest_end.target);
            violation += excess(end, least(member.deadline, member.latest_end.deadline));
            lateness += member.weight * excess(end, member.due)
                + member.pressure * excess(end, member.undelayed)
                + tables.mean_weight * excess(end, member.latest_end.due);
        }
        let (mut added_violation, mut risk) = (0.0, (0.0, None));
        for (index, gap) in gaps.iter().enumerate() {
            let Times { start, latest, pressure, .. } = self.graph.nodes[gap.next].times;
            let ready = tables.after_setup(gap.machine, end, gap.setup_out);
            overrun = greatest(overrun, ready - latest.target);
            added_violation = greatest(added_violation, excess(ready, greatest(start, latest.deadline)));
            lateness += pressure * excess(ready, start);
            let beyond_slack = ready - greatest(start, latest.due);
            risk = if beyond_slack > risk.0 { (beyond_slack, Some(index)) } else { risk };
        }
        let cost = self.overrun_cost(overrun)
            + weights.violation * (violation + added_violation)
            + weights.lateness * lateness;
        Estimate { cost, overrun, end, risky_gap: risk.1.filter(|_| weights.lateness > 0.0) }
    }

    /// The lateness beyond the next node's pressure, if the block ends at `end`: of operations that
    /// are now on time, or that start after a wait.
    pub(super) fn further_lateness(&self, gap: &Gap, end: f64) -> f64 {
        let (tables, graph) = (self.tables, &self.graph);
        let (mut seat, mut node) = (graph.seats[gap.after].next, gap.next);
        let mut ready = tables.after_setup(gap.machine, end, gap.setup_out);
        let mut lateness = 0.0;
        for _ in 0..LOOK_AHEAD {
            let (lot, old) = (graph.nodes[node].lot, &graph.nodes[node].times);
            if ready <= greatest(old.start, old.latest.due) {
                return lateness;
            }
            let (operation, end) = (&tables.operations[lot.operation], tables.place(lot, ready).end);
            if old.end <= operation.due {
                lateness += operation.weight * excess(end, operation.due);
            }
            let Seat { next, next_node, setup_out, .. } = graph.seats[seat];
            ready = tables.after_setup(gap.machine, end, setup_out);
            let following = &graph.nodes[next_node].times;
            if following.held_by != node.raw() {
                lateness += following.pressure * excess(ready, following.start);
            }
            (seat, node) = (next, next_node);
        }
        let last = &graph.nodes[node].times;
        lateness + tables.mean_weight * excess(ready, greatest(last.start, last.latest.due))
    }
}
