//! Heads and tails: each lot's earliest and latest times. Only what a change reaches is timed again.

use super::NetworkPlan;
use super::graph::{Latest, Node, NodeId, Times};
use crate::plant::{Interval, MachineId};
use crate::schedule::Lot;
use crate::search::tables::{Tables, least};

/// No node: the run is held by its release.
const RELEASE: u32 = u32::MAX;

impl Latest {
    pub fn of_target(target: f64) -> Self {
        Self { target, deadline: f64::INFINITY, due: f64::INFINITY }
    }

    #[inline(always)]
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { target: change(self.target), deadline: change(self.deadline), due: change(self.due) }
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        let Self { target, deadline, due } = other;
        Self { target: least(self.target, target), deadline: least(self.deadline, deadline), due: least(self.due, due) }
    }
}

impl Tables<'_> {
    #[inline(always)]
    pub(super) fn after_setup(&self, machine: MachineId, free: f64, setup: f64) -> f64 {
        if !self.has_stops {
            return free + setup;
        }
        let end = self.problem.machines[machine].calendar.finish(free, setup);
        if end.is_finite() { end } else { free + self.forbidden }
    }

    #[inline(always)]
    fn before_setup(&self, machine: MachineId, ready: Latest, setup: f64) -> Latest {
        if self.has_stops && setup > 0.0 {
            ready.map(|ready| self.problem.machines[machine].calendar.latest_start(ready, setup, true))
        } else {
            ready.map(|ready| ready - setup)
        }
    }

    #[inline(always)]
    pub(super) fn place(&self, lot: Lot, ready: f64) -> Interval {
        if !self.has_stops {
            return Interval { start: ready, end: ready + lot.work };
        }
        let tech = &self.problem.techs[lot.tech];
        let Interval { start, end } = tech.calendar.place(ready, lot.work, tech.may_pause);
        // Times stay finite, so that costs can be compared.
        if end.is_finite() { Interval { start, end } } else { Interval { start: ready, end: ready + self.forbidden } }
    }

    #[inline(always)]
    fn before_lot(&self, lot: Lot, end: Latest) -> Latest {
        if !self.has_stops {
            return end.map(|end| end - lot.work);
        }
        let tech = &self.problem.techs[lot.tech];
        end.map(|end| tech.calendar.latest_start(end, lot.work, tech.may_pause))
    }
}

/// A set of ranks in the topological order.
#[derive(Default)]
pub struct Agenda(Vec<u64>);

impl Agenda {
    #[inline(always)]
    fn add(&mut self, rank: usize) {
        self.0[rank / 64] |= 1 << (rank % 64);
    }
}

impl NetworkPlan<'_> {
    fn fill_agenda(&mut self, stale: fn(&mut Self) -> &mut Vec<NodeId>) {
        self.agenda.0.resize(self.graph.nodes.len().div_ceil(64), 0);
        while let Some(node) = stale(self).pop() {
            self.agenda.add(self.topology.rank(node));
        }
    }

    pub(super) fn update_heads(&mut self) {
        if self.stale_heads.is_empty() {
            return;
        }
        self.fill_agenda(|network| &mut network.stale_heads);
        for word in 0..self.agenda.0.len() {
            while self.agenda.0[word] != 0 {
                let bit = self.agenda.0[word].trailing_zeros() as usize;
                self.agenda.0[word] ^= 1 << bit;
                self.update_head(self.topology.nodes[64 * word + bit]);
            }
        }
    }

    pub(super) fn update_tails(&mut self) {
        self.update_heads();
        if self.stale_tails.is_empty() {
            return;
        }
        self.fill_agenda(|network| &mut network.stale_tails);
        for word in (0..self.agenda.0.len()).rev() {
            while self.agenda.0[word] != 0 {
                let bit = self.agenda.0[word].ilog2() as usize;
                self.agenda.0[word] ^= 1 << bit;
                self.update_tail(self.topology.nodes[64 * word + bit]);
            }
        }
    }

    /// When the operation's release and predecessors let it start, and the node that decides it.
    #[inline(always)]
    pub(super) fn operation_ready(&self, lot: Lot) -> (f64, u32) {
        let operation = &self.tables.operations[lot.operation];
        let mut ready = (operation.release, RELEASE);
        for &earlier in &operation.predecessors {
            for node in self.graph.nodes_of(earlier) {
                let time = self.graph.nodes[node].times.end + operation.wait;
                ready = if time >= ready.0 { (time, node.raw()) } else { ready };
            }
        }
        ready
    }

    #[inline(always)]
    fn update_head(&mut self, id: NodeId) {
        let (tables, Node { lot, times: old, .. }) = (self.tables, self.graph.nodes[id]);
        let (mut ready, mut held_by) = self.operation_ready(lot);
        let seats = self.graph.seats_of(id);
        for seat in seats {
            let time = tables.after_setup(seat.machine, self.graph.nodes[seat.previous_node].times.end, seat.setup_in);
            (ready, held_by) = if time >= ready { (time, seat.previous_node.raw()) } else { (ready, held_by) };
        }
        self.steps += self.steps_per_time * (2 + seats.len() as u64);
        let Interval { start, end } = tables.place(lot, ready);
        let times = &mut self.graph.nodes[id].times;
        (times.start, times.end, times.held_by) = (start, end, held_by);
        self.graph.update_finish(lot.operation);
        if end != old.end {
            self.graph.for_successors(tables, id, |next| self.agenda.add(self.topology.rank(next)));
        }
        if tables.has_dues {
            let due = tables.operations[lot.operation].due;
            if (end > due) != (old.end > due) {
                self.stale_tails.push(id);
            }
            if held_by != old.held_by {
                self.graph.for_predecessors(tables, id, |earlier| self.stale_tails.push(earlier));
            }
        }
    }

    /// What `next` allows the node `id`, which it waits for. If `id` holds it back, a delay of `id`
    /// delays it at once and so takes on its pressure. Otherwise lateness rises only from its start on.
    #[inline(always)]
    fn limits_from(&self, next: NodeId, id: NodeId) -> (Latest, f64) {
        let Times { start, held_by, latest, pressure, .. } = self.graph.nodes[next].times;
        if pressure > 0.0 && held_by != id.raw() {
            (Latest { due: least(latest.due, start), ..latest }, 0.0)
        } else {
            (latest, pressure)
        }
    }

    #[inline(always)]
    fn update_tail(&mut self, id: NodeId) {
        let (tables, graph) = (self.tables, &self.graph);
        let Node { lot, times: old, .. } = graph.nodes[id];
        let operation = &tables.operations[lot.operation];
        // A late lot's due date limits nothing: its weight is in the pressure.
        let (due, mut pressure) =
            if old.end > operation.due { (f64::INFINITY, operation.weight) } else { (operation.due, 0.0) };
        let mut end = Latest { target: self.weights.target, deadline: operation.deadline, due };
        // The same lot may be next on several machines, and counts once.
        let mut counted = id;
        let seats = graph.seats_of(id);
        for seat in seats {
            let (ready, passed_on) = self.limits_from(seat.next_node, id);
            end = end.min(tables.before_setup(seat.machine, ready, seat.setup_out));
            if seat.next_node != counted {
                (pressure, counted) = (pressure + passed_on, seat.next_node);
            }
        }
        for &later in &operation.successors {
            for next in graph.nodes_of(later) {
                let (start, passed_on) = self.limits_from(next, id);
                end = end.min(start.map(|start| start - tables.operations[later].wait));
                pressure += if next == counted { 0.0 } else { passed_on };
            }
        }
        self.steps += self.steps_per_time * (3 + seats.len() as u64);
        let latest = tables.before_lot(lot, end);
        if latest != old.latest || pressure != old.pressure {
            let times = &mut self.graph.nodes[id].times;
            (times.latest, times.pressure) = (latest, pressure);
            self.graph.for_predecessors(tables, id, |earlier| self.agenda.add(self.topology.rank(earlier)));
        }
    }
}
