//! The plan of any plant: a graph of lots with their earliest and latest times.

mod dates;
mod dense;
mod estimate;
mod graph;
mod places;
mod times;
mod topology;

use std::ops::Range;

use dates::Dates;
use dense::Lags;
use estimate::Block;
use graph::{Graph, Latest, NodeId, SeatId};
use places::{Doubtful, Gap};
use times::Agenda;
use topology::Topology;

use super::cost::{Score, Weights};
use super::plan::{Insertion, Plan};
use super::tables::{Tables, excess, greatest};
use crate::plant::MachineId;
use crate::problem::OperationId;
use crate::random::Random;
use crate::schedule::Lot;

pub struct NetworkPlan<'a> {
    tables: &'a Tables<'a>,
    weights: Weights,
    graph: Graph,
    topology: Topology,
    committed: (Graph, Topology),
    /// The nodes whose times may be out of date.
    stale_heads: Vec<NodeId>,
    stale_tails: Vec<NodeId>,
    dates: Dates,
    /// Of a lot on a longest chain, or nearly, as of the last commit.
    critical_overrun: f64,
    steps: u64,
    /// Calendars make each time dearer to work out.
    steps_per_time: u64,
    lags: Option<Lags>,
    /// Room to work in.
    agenda: Agenda,
    gaps: Vec<Gap>,
    block: Block,
    doubts: Vec<Doubtful>,
}

impl<'a> NetworkPlan<'a> {
    pub fn new(tables: &'a Tables<'a>) -> Self {
        Self {
            tables,
            weights: Weights::default(),
            graph: Graph::default(),
            topology: Topology::default(),
            committed: Default::default(),
            stale_heads: Vec::new(),
            stale_tails: Vec::new(),
            dates: Dates::new(tables),
            critical_overrun: 0.0,
            steps: 0,
            steps_per_time: if tables.has_stops { 3 } else { 1 },
            lags: Lags::new(tables),
            agenda: Agenda::default(),
            gaps: Vec::new(),
            block: Block::default(),
            doubts: Vec::new(),
        }
    }

    fn placed_nodes(&self, operation: OperationId) -> impl Iterator<Item = NodeId> {
        self.graph.nodes_of(operation).filter(|&node| self.graph.nodes[node].is_placed())
    }

    fn node(&self, operation: OperationId, lot: usize) -> NodeId {
        self.placed_nodes(operation).nth(lot).expect("the operation has that many lots")
    }

    /// After a change to the node or to its arcs.
    fn mark_stale(&mut self, node: NodeId) {
        self.graph.for_successors(self.tables, node, |next| self.stale_heads.push(next));
        self.graph.for_predecessors(self.tables, node, |earlier| self.stale_tails.push(earlier));
        self.stale_heads.push(node);
        self.stale_tails.push(node);
        self.lags.iter_mut().for_each(Lags::forget_times);
    }

    /// `after` gives the seat that the lot follows on each of its machines.
    fn add(&mut self, lot: Lot, after: impl Fn(&Self, &Graph, MachineId) -> SeatId) -> Option<NodeId> {
        let mut graph = std::mem::take(&mut self.graph);
        let node = graph.take_node(self.tables, lot);
        graph.link(self.tables, node, |graph, machine| after(self, graph, machine));
        self.graph = graph;
        self.steps += 10 + self.topology.admit(&self.graph, self.tables, node)? as u64;
        self.mark_stale(node);
        Some(node)
    }

    /// The machine's last seat whose node a sweep passes no later than `place`.
    fn seat_at(&self, graph: &Graph, machine: MachineId, place: NodeId) -> SeatId {
        let own = graph.seats_of(place).iter().find(|seat| seat.machine == machine);
        match own {
            Some(seat) => graph.seats[seat.next].previous,
            None if !graph.is_lot(place) => Graph::ring(machine),
            None => {
                let passed =
                    graph.sequence(machine).take_while(|&(_, node)| self.key(graph, node) <= self.key(graph, place));
                passed.last().map_or(Graph::ring(machine), |(seat, _)| seat)
            }
        }
    }

    fn aim_at_target(&mut self) {
        self.lags.iter_mut().for_each(Lags::forget_times);
        for machine in self.tables.problem.machines.indices() {
            self.graph.nodes[machine.index()].times.latest = Latest::of_target(self.weights.target);
        }
        self.stale_tails.extend(self.tables.operations.indices().flat_map(|operation| self.graph.nodes_of(operation)));
    }

    /// Of the machines in use.
    fn machine_finishes(&self) -> impl Iterator<Item = f64> {
        let graph = &self.graph;
        let lasts = graph.seats.iter().take(graph.lengths.len()).map(|ring| ring.previous_node);
        lasts.filter(|&last| graph.is_lot(last)).map(|last| graph.nodes[last].times.end)
    }

    fn copying_steps(&self) -> u64 {
        10 + (self.graph.nodes.len() + self.graph.seats.len() / 2) as u64 / 2
    }
}

impl Plan for NetworkPlan<'_> {
    type Place = NodeId;
    const IS_SLOW_TO_CHANGE: bool = true;

    fn load(&mut self, lots: &[Lot]) {
        let tables = self.tables;
        (self.graph, self.topology) = (Graph::empty(tables), Topology::default());
        (self.stale_heads, self.stale_tails) = Default::default();
        for &lot in lots {
            self.add(lot, |_, graph, machine| graph.seats[Graph::ring(machine)].previous)
                .expect("lots keep precedence");
        }
        for &operation in &tables.problem.by_precedence {
            let mode = tables.operations[operation].modes.first().filter(|_| tables.operations[operation].is_needed);
            if let Some(mode) = mode.filter(|_| self.graph.nodes_of(operation).next().is_none()) {
                let node = self.graph.take_node(tables, tables.lot(operation, mode, 1.0));
                self.topology
                    .admit(&self.graph, tables, node)
                    .expect("a missing operation is missing with its successors");
                self.mark_stale(node);
            }
        }
        self.topology.extend(&self.graph);
        self.aim_at_target();
        self.commit();
    }

    fn lots(&self) -> Vec<Lot> {
        let nodes = self.topology.nodes.iter().map(|&node| &self.graph.nodes[node]);
        nodes.filter(|node| node.is_placed()).map(|node| node.lot).collect()
    }

    fn set_weights(&mut self, weights: Weights) {
        let old = std::mem::replace(&mut self.weights, weights);
        if weights.target != old.target && !self.graph.nodes.is_empty() {
            self.aim_at_target();
            self.commit();
        }
    }

    fn score(&mut self) -> Score {
        self.update_heads();
        let (tables, graph, totals) = (self.tables, &self.graph, self.graph.totals);
        let mut score =
            Score { work: totals.work, runs: totals.runs, visits: graph.lengths.iter().sum(), ..Score::default() };
        score.figures.setups = greatest(totals.setups, 0.0);
        score.figures.lateness = self.dates.lateness(&graph.finishes.raw);
        score.violation = self.dates.violation(&graph.finishes.raw) + f64::from(totals.forbidden) * tables.forbidden;
        for finish in self.machine_finishes() {
            score.figures.makespan = greatest(score.figures.makespan, finish);
            score.finishes += finish;
            score.machines_used += 1;
            score.overrun += excess(finish, self.weights.target);
        }
        self.steps += 20 + (graph.lengths.len() + self.dates.len() / 8) as u64;
        score
    }

    fn commit(&mut self) {
        self.update_tails();
        self.critical_overrun = 0.99 * excess(self.machine_finishes().fold(0.0, greatest), self.weights.target);
        self.committed.0.copy_from(&self.graph);
        self.committed.1.copy_from(&self.topology);
        self.steps += self.copying_steps();
    }

    fn roll_back(&mut self) {
        self.graph.copy_from(&self.committed.0);
        self.topology.copy_from(&self.committed.1);
        self.stale_heads.clear();
        self.stale_tails.clear();
        self.lags.iter_mut().for_each(Lags::forget_times);
        self.steps += self.copying_steps();
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn lots_of(&self, operation: OperationId) -> impl Iterator<Item = Lot> {
        self.placed_nodes(operation).map(|node| self.graph.nodes[node].lot)
    }

    fn sequence_length(&self, machine: MachineId) -> usize {
        self.graph.lengths[machine]
    }

    fn sequence(&self, machine: MachineId, positions: Range<usize>) -> impl Iterator<Item = Lot> {
        self.graph
            .sequence(machine)
            .take(positions.end)
            .skip(positions.start)
            .map(|(_, node)| self.graph.nodes[node].lot)
    }

    fn position_of(&self, machine: MachineId, lot: Lot) -> usize {
        let is_it = |(_, node): (_, NodeId)| self.graph.nodes[node].lot == lot;
        self.graph.sequence(machine).position(is_it).expect("a lot is on its machines")
    }

    /// Mostly at about the operation's time.
    fn position_for(&self, machine: MachineId, operation: OperationId, random: &mut Random) -> usize {
        if !random.chance(0.6) {
            return random.below(self.graph.lengths[machine]);
        }
        let end = self.graph.finishes[operation];
        self.graph.sequence(machine).take_while(|&(_, node)| self.graph.nodes[node].times.end < end).count()
    }

    fn overrun(&mut self, operation: OperationId, lot: usize) -> f64 {
        self.update_tails();
        let times = &self.graph.nodes[self.node(operation, lot)].times;
        times.start - times.latest.target
    }

    fn is_critical(&self, operation: OperationId) -> bool {
        self.graph.nodes_of(operation).map(|node| &self.graph.nodes[node].times).any(|times| {
            times.start > times.latest.deadline
                || (self.weights.overrun > 0.0 && times.start - times.latest.target > self.critical_overrun)
                || times.pressure > 0.0
        })
    }

    fn remove(&mut self, operation: OperationId, lot: usize) {
        let node = self.node(operation, lot);
        self.mark_stale(node);
        self.graph.unlink(self.tables, node);
        self.steps += 10;
        // If the node stays, it must not make the plan look longer than the operation's return will.
        self.graph.nodes[node].lot.work = self.tables.operations[operation].least_work;
        if self.graph.nodes_of(operation).nth(1).is_some() || !self.tables.operations[operation].is_needed {
            self.graph.release_node(node);
            self.graph.update_finish(operation);
            self.stale_heads.retain(|&other| other != node);
            self.stale_tails.retain(|&other| other != node);
        }
    }

    fn resize(&mut self, operation: OperationId, lot: usize, work: f64) {
        let node = self.node(operation, lot);
        self.graph.resize(self.tables, node, work);
        self.mark_stale(node);
    }

    fn best_insertion(
        &mut self,
        block: &[Lot],
        bar: f64,
        blink: f64,
        random: &mut Random,
    ) -> Option<Insertion<NodeId>> {
        self.sweep(block, bar, blink, random)
    }

    fn insert(&mut self, block: &[Lot], place: NodeId) -> bool {
        let add = |place, &lot| self.add(lot, |network, graph, machine| network.seat_at(graph, machine, place));
        block.iter().try_fold(place, add).is_some()
    }
}
