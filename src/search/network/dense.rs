//! The places for a lot where technologies hold many machines. Looking at each machine would be
//! slow there, so two lots are kept apart by one lag: their longest setup on any machine they share.

use index_vec::{IndexVec, index_vec};

use super::NetworkPlan;
use super::estimate::Block;
use super::graph::{Latest, NodeId};
use crate::plant::TechId;
use crate::problem::Feature;
use crate::random::Random;
use crate::search::plan::Insertion;
use crate::search::tables::{Holding, Tables, excess, greatest};

/// What lags and latest starts can express.
const EXPRESSED: [Feature; 7] = [
    Feature::SeveralMachines,
    Feature::Splits,
    Feature::Preemption,
    Feature::Releases,
    Feature::Deadlines,
    Feature::Links,
    Feature::ForbiddenChangeovers,
];

/// For each other technology, the lag from it and the lag to it; minus infinity if they share no machine.
type Row = IndexVec<TechId, [f32; 2]>;

pub struct Lags {
    /// Worked out when first needed.
    rows: IndexVec<TechId, Row>,
    /// The placed lots in the order of a sweep. Empty once the plan has changed.
    by_end: Vec<Placed>,
    /// Room to work in: for each of those, the limits from it and all after it.
    limits: Vec<Latest>,
}

#[derive(Clone, Copy)]
struct Placed {
    node: NodeId,
    tech: TechId,
    end: f64,
    latest: Latest,
}

impl Lags {
    /// `None` unless the plant is dense, and has no rule that a lag cannot express.
    pub fn new(tables: &Tables<'_>) -> Option<Self> {
        const FEWEST_HELD_ON_AVERAGE: usize = 4;
        const MOST_TECHNOLOGIES: usize = 3_000;
        let count = tables.techs.len();
        let held: usize = tables.techs.iter().map(|tech| tech.holdings.len()).sum();
        let suits = held >= FEWEST_HELD_ON_AVERAGE * count && count <= MOST_TECHNOLOGIES && tables.has_only(&EXPRESSED);
        suits.then(|| Self { rows: index_vec![Row::new(); count], by_end: Vec::new(), limits: Vec::new() })
    }

    pub fn forget_times(&mut self) {
        self.by_end.clear();
    }

    fn fill_row(&mut self, tables: &Tables<'_>, tech: TechId) {
        let row = &mut self.rows[tech];
        if !row.is_empty() {
            return;
        }
        row.resize(tables.techs.len(), [f32::NEG_INFINITY; 2]);
        for &Holding { machine, slot } in &tables.techs[tech].holdings {
            for (&other, other_slot) in tables.problem.machines[machine].techs.iter().zip(0..) {
                let [from, to] = row[other];
                let setups = [tables.setup(machine, other_slot, slot), tables.setup(machine, slot, other_slot)];
                row[other] = [from.max(setups[0] as f32), to.max(setups[1] as f32)];
            }
        }
    }
}

impl NetworkPlan<'_> {
    /// As the sweep, for a block of one lot, and with no cost for its setups but their time.
    pub(super) fn cheapest_by_lags(
        &self,
        lags: &mut Lags,
        block: &Block,
        mut bar: f64,
        blink: f64,
        random: &mut Random,
    ) -> Option<Insertion<NodeId>> {
        let (tables, member) = (self.tables, &block.members[0]);
        lags.fill_row(tables, member.lot.tech);
        if lags.by_end.is_empty() {
            self.sort_by_end(&mut lags.by_end);
        }
        let (row, by_end, limits) = (&lags.rows[member.lot.tech], &lags.by_end, &mut lags.limits);
        let last = Latest { deadline: member.deadline.min(member.latest_end.deadline), ..member.latest_end };
        limits.resize(by_end.len(), last);
        let mut from_here = last;
        for (Placed { tech, latest, .. }, limits) in by_end.iter().zip(limits.iter_mut()).rev() {
            let lag = f64::from(row[*tech][1]);
            from_here = from_here.min(latest.map(|start| start - lag));
            *limits = from_here;
        }
        let first_ready = |&Holding { machine, slot }: &Holding| {
            tables.problem.machines[machine].available + tables.setup(machine, tables.initial_slot(machine), slot)
        };
        let mut first_ready = tables.techs[member.lot.tech].holdings.iter().map(first_ready).fold(0.0, greatest);
        let (mut best, mut place, mut ready) = (None, NodeId::new(0), member.ready);
        let rivals = by_end.iter().zip(limits.iter()).filter(|(placed, _)| row[placed.tech][0] >= 0.0);
        for (next, limits) in rivals.map(|(placed, limits)| (Some(placed), limits)).chain([(None, &last)]) {
            let end = greatest(ready, std::mem::take(&mut first_ready)) + member.lot.work;
            let overrun = end - limits.target;
            let cost =
                block.fixed_cost + self.overrun_cost(overrun) + self.weights.violation * excess(end, limits.deadline);
            if cost < bar && !next.is_some_and(|next| self.may_lead_to(block, next.node)) && !random.chance(blink) {
                (best, bar) = (Some(Insertion { place, cost, overrun }), cost);
            }
            let is_fence = |next: &Placed| tables.has_links && self.may_follow_from(block, next.node);
            let Some(next) = next.filter(|next| !is_fence(next)) else { break };
            (place, ready) = (next.node, greatest(ready, next.end + f64::from(row[next.tech][0])));
        }
        best
    }

    fn sort_by_end(&self, by_end: &mut Vec<Placed>) {
        let nodes = self.topology.nodes.iter().map(|&id| (id, &self.graph.nodes[id]));
        by_end.extend(nodes.filter(|(_, node)| node.is_placed()).map(|(id, node)| Placed {
            node: id,
            tech: node.lot.tech,
            end: node.times.end,
            latest: node.times.latest,
        }));
        // Stable, so ties stay in topological order, as in the sweep's key.
        by_end.sort_by(|a, b| a.end.total_cmp(&b.end));
    }
}
