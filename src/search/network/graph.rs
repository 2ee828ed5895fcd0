//! The disjunctive graph: a node for each lot, linked into the sequence of each machine that it holds.

use std::ops::Range;

use index_vec::{IndexVec, define_index_type, index_vec};

use crate::plant::{MachineId, TechId};
use crate::problem::OperationId;
use crate::schedule::Lot;
use crate::search::tables::{Holding, Tables, greatest};

define_index_type! { pub struct NodeId = u32; DISABLE_MAX_INDEX_CHECK = true; }
define_index_type! { pub struct SeatId = u32; DISABLE_MAX_INDEX_CHECK = true; }

/// A lot. Each machine also has one node and one seat that close its sequence into a ring: their
/// `end` comes before its first lot, and their latest times after its last.
///
/// While an operation is off the machines, one node without seats stays, to keep its precedences.
#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub lot: Lot,
    first_seat: SeatId,
    seat_count: u32,
    /// The operation's next node: in use if this one is, and else spare.
    sibling: Option<NodeId>,
    pub times: Times,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Times {
    pub start: f64,
    pub end: f64,
    /// The node whose end decides the start.
    pub held_by: u32,
    pub latest: Latest,
    /// The weight of the late operations that a delay of this node delays at once.
    pub pressure: f64,
}

/// Three limits on a start or an end.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Latest {
    /// For all to end by the target.
    pub target: f64,
    /// For all to keep their deadlines.
    pub deadline: f64,
    /// For no lateness to rise but that in the pressure.
    pub due: f64,
}

/// A node's place in one machine's sequence.
#[derive(Debug, Clone, Copy)]
pub struct Seat {
    pub machine: MachineId,
    pub slot: u32,
    pub previous: SeatId,
    pub next: SeatId,
    pub previous_node: NodeId,
    pub next_node: NodeId,
    pub setup_in: f64,
    pub setup_out: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Totals {
    pub work: f64,
    pub setups: f64,
    pub forbidden: i32,
    pub runs: usize,
}

#[derive(Debug, Clone, Copy, Default)]
struct Nodes {
    in_use: Option<NodeId>,
    spare: Option<NodeId>,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: IndexVec<NodeId, Node>,
    pub seats: IndexVec<SeatId, Seat>,
    pub lengths: IndexVec<MachineId, usize>,
    /// When each machine would finish if it never waited.
    pub loads: IndexVec<MachineId, f64>,
    /// When each operation's last lot ends; minus infinity if it has none.
    pub finishes: IndexVec<OperationId, f64>,
    pub totals: Totals,
    of_operation: IndexVec<OperationId, Nodes>,
}

impl Node {
    fn new(lot: Lot, first_seat: SeatId) -> Self {
        Self { lot, first_seat, seat_count: 0, sibling: None, times: Times::default() }
    }

    #[inline]
    pub fn seat_ids(&self) -> Range<SeatId> {
        self.first_seat..self.first_seat + self.seat_count as usize
    }

    #[inline]
    pub fn is_placed(&self) -> bool {
        self.seat_count > 0
    }
}

impl Graph {
    pub fn empty(tables: &Tables<'_>) -> Self {
        let machines = &tables.problem.machines;
        let (lengths, of_operation) =
            (index_vec![0; machines.len()], index_vec![Nodes::default(); tables.operations.len()]);
        let mut graph = Self {
            lengths,
            of_operation,
            loads: machines.iter().map(|machine| machine.available).collect(),
            ..Self::default()
        };
        graph.finishes = index_vec![f64::NEG_INFINITY; tables.operations.len()];
        for machine in machines.indices() {
            let mut node =
                Node::new(Lot { operation: OperationId::new(0), tech: TechId::new(0), work: 0.0 }, Self::ring(machine));
            node.times.end = tables.problem.machines[machine].available;
            graph.nodes.push(node);
            graph.seats.push(Self::closed_ring(machine, tables.initial_slot(machine)));
        }
        graph
    }

    fn closed_ring(machine: MachineId, slot: u32) -> Seat {
        let (seat, node) = (Self::ring(machine), NodeId::new(machine.index()));
        Seat {
            machine,
            slot,
            previous: seat,
            next: seat,
            previous_node: node,
            next_node: node,
            setup_in: 0.0,
            setup_out: 0.0,
        }
    }

    /// The seat before the machine's first lot and after its last.
    #[inline]
    pub fn ring(machine: MachineId) -> SeatId {
        SeatId::new(machine.index())
    }

    /// Whether the node is a lot's, and not a machine's.
    #[inline]
    pub fn is_lot(&self, node: NodeId) -> bool {
        node.index() >= self.lengths.len()
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.nodes.raw.clone_from(&other.nodes.raw);
        self.seats.raw.clone_from(&other.seats.raw);
        self.lengths.raw.clone_from(&other.lengths.raw);
        self.of_operation.raw.clone_from(&other.of_operation.raw);
        self.loads.raw.clone_from(&other.loads.raw);
        self.finishes.raw.clone_from(&other.finishes.raw);
        self.totals = other.totals;
    }

    #[inline]
    pub fn seats_of(&self, node: NodeId) -> &[Seat] {
        &self.seats[self.nodes[node].seat_ids()].raw
    }

    #[inline]
    pub fn nodes_of(&self, operation: OperationId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.of_operation[operation].in_use, |&node| self.nodes[node].sibling)
    }

    #[inline]
    pub fn update_finish(&mut self, operation: OperationId) {
        self.finishes[operation] =
            self.nodes_of(operation).map(|node| self.nodes[node].times.end).fold(f64::NEG_INFINITY, greatest);
    }

    /// The seat of each lot on a machine, in order.
    pub fn sequence(&self, machine: MachineId) -> impl Iterator<Item = (SeatId, NodeId)> {
        let after = |seat: SeatId| (self.seats[seat].next, self.seats[seat].next_node);
        let ring = Self::ring(machine);
        std::iter::successors(Some(after(ring)), move |&(seat, _)| Some(after(seat))).take(self.lengths[machine])
    }

    /// Visits the lots that wait for this one, some perhaps twice.
    #[inline]
    pub fn for_successors(&self, tables: &Tables<'_>, node: NodeId, mut visit: impl FnMut(NodeId)) {
        self.seats_of(node).iter().map(|seat| seat.next_node).filter(|&next| self.is_lot(next)).for_each(&mut visit);
        if tables.has_links {
            let operations = &tables.operations[self.nodes[node].lot.operation].successors;
            operations.iter().for_each(|&operation| self.nodes_of(operation).for_each(&mut visit));
        }
    }

    #[inline]
    pub fn for_predecessors(&self, tables: &Tables<'_>, node: NodeId, mut visit: impl FnMut(NodeId)) {
        let previous = self.seats_of(node).iter().map(|seat| seat.previous_node);
        previous.filter(|&previous| self.is_lot(previous)).for_each(&mut visit);
        if tables.has_links {
            let operations = &tables.operations[self.nodes[node].lot.operation].predecessors;
            operations.iter().for_each(|&operation| self.nodes_of(operation).for_each(&mut visit));
        }
    }

    /// A node without seats for the lot.
    pub fn take_node(&mut self, tables: &Tables<'_>, lot: Lot) -> NodeId {
        let Nodes { in_use, spare } = self.of_operation[lot.operation];
        let node = in_use.filter(|&node| !self.nodes[node].is_placed()).unwrap_or_else(|| {
            let node = spare.unwrap_or_else(|| self.new_node(tables, lot));
            let spare = std::mem::replace(&mut self.nodes[node].sibling, in_use);
            self.of_operation[lot.operation] = Nodes { in_use: Some(node), spare };
            node
        });
        self.nodes[node].lot = lot;
        node
    }

    fn new_node(&mut self, tables: &Tables<'_>, lot: Lot) -> NodeId {
        let held = tables.operations[lot.operation].modes.iter().map(|mode| tables.techs[mode.tech].holdings.len());
        let first_seat = self.seats.next_idx();
        self.seats.resize(self.seats.len() + held.max().unwrap_or(0), Self::closed_ring(MachineId::new(0), 0));
        self.nodes.push(Node::new(lot, first_seat))
    }

    /// Takes an unlinked node out of use.
    pub fn release_node(&mut self, node: NodeId) {
        let Node { lot, sibling, .. } = self.nodes[node];
        let before = self.nodes_of(lot.operation).find(|&other| self.nodes[other].sibling == Some(node));
        match before {
            Some(before) => self.nodes[before].sibling = sibling,
            None => self.of_operation[lot.operation].in_use = sibling,
        }
        self.nodes[node].sibling = self.of_operation[lot.operation].spare.replace(node);
    }

    /// Puts the node after the seat that `after` gives for each of its machines.
    pub fn link(&mut self, tables: &Tables<'_>, node: NodeId, after: impl Fn(&Self, MachineId) -> SeatId) {
        let Node { lot, first_seat, .. } = self.nodes[node];
        let holdings = &tables.techs[lot.tech].holdings;
        for (offset, &Holding { machine, slot }) in holdings.iter().enumerate() {
            let (seat, previous) = (first_seat + offset, after(self, machine));
            let Seat { next, next_node, setup_out, .. } = self.seats[previous];
            let previous_node = self.seats[next].previous_node;
            self.count_setup(tables, machine, setup_out, -1);
            self.seats[seat] = Self::closed_ring(machine, slot);
            self.join(tables, (previous, previous_node), (seat, node));
            self.join(tables, (seat, node), (next, next_node));
            self.lengths[machine] += 1;
        }
        self.nodes[node].seat_count = holdings.len() as u32;
        self.count_work(tables, lot, 1.0);
        self.totals.runs += 1;
    }

    pub fn unlink(&mut self, tables: &Tables<'_>, node: NodeId) {
        let Node { lot, first_seat, seat_count, .. } = self.nodes[node];
        for offset in 0..seat_count as usize {
            let seat = self.seats[first_seat + offset];
            self.count_setup(tables, seat.machine, seat.setup_in, -1);
            self.count_setup(tables, seat.machine, seat.setup_out, -1);
            self.join(tables, (seat.previous, seat.previous_node), (seat.next, seat.next_node));
            self.lengths[seat.machine] -= 1;
        }
        self.nodes[node].seat_count = 0;
        self.count_work(tables, lot, -1.0);
        self.totals.runs -= 1;
    }

    pub fn resize(&mut self, tables: &Tables<'_>, node: NodeId, work: f64) {
        self.count_work(tables, self.nodes[node].lot, -1.0);
        self.nodes[node].lot.work = work;
        self.count_work(tables, self.nodes[node].lot, 1.0);
    }

    fn count_work(&mut self, tables: &Tables<'_>, lot: Lot, sign: f64) {
        for holding in &tables.techs[lot.tech].holdings {
            self.loads[holding.machine] += sign * lot.work;
            self.totals.work += sign * lot.work;
        }
    }

    fn join(&mut self, tables: &Tables<'_>, (from, from_node): (SeatId, NodeId), (to, to_node): (SeatId, NodeId)) {
        let Seat { machine, slot, .. } = self.seats[from];
        let setup = if self.is_lot(to_node) { tables.setup(machine, slot, self.seats[to].slot) } else { 0.0 };
        let seat = &mut self.seats[from];
        (seat.next, seat.next_node, seat.setup_out) = (to, to_node, setup);
        let seat = &mut self.seats[to];
        (seat.previous, seat.previous_node, seat.setup_in) = (from, from_node, setup);
        self.count_setup(tables, machine, setup, 1);
    }

    fn count_setup(&mut self, tables: &Tables<'_>, machine: MachineId, setup: f64, sign: i32) {
        self.loads[machine] += f64::from(sign) * setup;
        self.totals.setups += f64::from(sign) * setup;
        self.totals.forbidden += sign * i32::from(setup >= tables.forbidden);
    }
}
