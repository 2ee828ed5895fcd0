//! The places for a lot where technologies hold many machines. Looking at each machine would be
//! slow there, so two lots are kept apart by one lag: their longest setup on any machine they share.

use index_vec::{IndexVec, index_vec};

use super::Network;
use super::estimate::Block;
use super::graph::{Latest, NodeId};
use crate::plant::TechId;
use crate::random::Random;
use crate::search::plan::Insertion;
use crate::search::tables::{Holding, Tables, excess, greatest};

/// For each other technology, the lag from it and the lag to it; negative if they share no machine.
type Row = IndexVec<TechId, [f32; 2]>;

pub struct Lags {
    /// Worked out when first needed.
    rows: IndexVec<TechId, Row>,
    /// Room to work in: the lots that conflict, each with its end and the limits from it and all after it.
    rivals: Vec<(f64, NodeId, Latest)>,
}

impl Lags {
    /// `None` unless the plant is dense, and has no rule that a lag cannot express.
    pub fn new(tables: &Tables<'_>) -> Option<Self> {
        const FEWEST_HELD_ON_AVERAGE: usize = 4;
        const MOST_TECHNOLOGIES: usize = 3_000;
        let count = tables.techs.len();
        let held: usize = tables.techs.iter().map(|tech| tech.holdings.len()).sum();
        let suits = held >= FEWEST_HELD_ON_AVERAGE * count
            && count <= MOST_TECHNOLOGIES
            && !tables.has_stops
            && !tables.has_dues;
        suits.then(|| Self { rows: index_vec![Row::new(); count], rivals: Vec::new() })
    }

    fn fill_row(&mut self, tables: &Tables<'_>, tech: TechId) {
        let row = &mut self.rows[tech];
        if !row.is_empty() {
            return;
        }
        row.resize(tables.techs.len(), [-1.0; 2]);
        for &Holding { machine, slot } in &tables.techs[tech].holdings {
            for (&other, other_slot) in tables.plant.machines[machine].techs.iter().zip(0..) {
                let [from, to] = row[other];
                let setups = [tables.setup(machine, other_slot, slot), tables.setup(machine, slot, other_slot)];
                row[other] = [from.max(setups[0] as f32), to.max(setups[1] as f32)];
            }
        }
    }
}

impl Network<'_> {
    /// As the sweep, for a block of one lot, and with no cost for its setups but their time.
    pub(super) fn cheapest_by_lags(
        &self,
        lags: &mut Lags,
        block: &Block,
        mut bar: f64,
        blink: f64,
        random: &mut Random,
    ) -> Option<Insertion<NodeId>> {
        let (tables, graph, member) = (self.tables, &self.graph, &block.members[0]);
        lags.fill_row(tables, member.lot.tech);
        let (row, rivals) = (&lags.rows[member.lot.tech], &mut lags.rivals);
        let nodes = self.topology.nodes.iter().map(|&id| (id, &graph.nodes[id]));
        let conflicting = nodes.filter(|(_, node)| node.is_placed() && row[node.lot.tech][0] >= 0.0);
        rivals.clear();
        rivals.extend(conflicting.map(|(id, node)| (node.times.end, id, Latest::default())));
        // Stable, so ties stay in topological order, as in the sweep's key.
        rivals.sort_by(|a, b| a.0.total_cmp(&b.0));
        let last_limits = Latest { deadline: member.deadline.min(member.latest_end.deadline), ..member.latest_end };
        let mut limits = last_limits;
        for (_, id, from_here) in rivals.iter_mut().rev() {
            let node = &graph.nodes[*id];
            limits = limits.min(node.times.latest.map(|start| start - f64::from(row[node.lot.tech][1])));
            *from_here = limits;
        }
        let first_ready = |&Holding { machine, slot }: &Holding| {
            tables.plant.rules.available[machine] + tables.setup(machine, tables.initial_slot(machine), slot)
        };
        let mut first_ready = tables.techs[member.lot.tech].holdings.iter().map(first_ready).fold(0.0, greatest);
        let (mut best, mut place, mut ready) = (None, NodeId::new(0), member.ready);
        for next in rivals.iter().map(Some).chain([None]) {
            let end = greatest(ready, std::mem::take(&mut first_ready)) + member.lot.work;
            let limits = next.map_or(last_limits, |next| next.2);
            let overrun = end - limits.target;
            let cost =
                block.fixed_cost + self.overrun_cost(overrun) + self.weights.violation * excess(end, limits.deadline);
            if cost < bar && !next.is_some_and(|next| self.may_lead_to(block, next.1)) && !random.chance(blink) {
                (best, bar) = (Some(Insertion { place, cost, overrun }), cost);
            }
            let Some(&(end, id, _)) = next.filter(|next| !self.may_follow_from(block, next.1)) else { break };
            (place, ready) = (id, greatest(ready, end + f64::from(row[graph.nodes[id].lot.tech][0])));
        }
        best
    }
}
