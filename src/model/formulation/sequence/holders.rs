//! The *holders* of resources, which are runs and the setups that need a crew, and which of two comes first.

use index_vec::define_index_type;

use super::arcs::{Arc, Visit};
use super::moments::Stint;
use super::pairs::{Before, Pairs};
use super::precedence::Ancestors;
use super::{Builder, CandidateId, Span};
use crate::milp::ColumnId;
use crate::model::formulation::layout::SetupColumns;
use crate::plant::{Interval, MachineId, Need};

define_index_type! { pub struct HolderId = u32; }

pub struct Holder<'a> {
    /// Its `exists` is 1 if it works at all.
    pub stint: Stint<'a>,
    pub span: Span,
    pub needs: &'a [Need],
    /// The run itself, or the run that the setup is for.
    run: CandidateId,
    setup_on: Option<MachineId>,
}

/// Whether one holder ends before another starts, given that both exist.
#[derive(Clone, Copy)]
pub enum Ahead {
    Never,
    Always,
    If(ColumnId),
    Unless(ColumnId),
}

#[derive(Clone, Copy)]
pub struct Relation {
    /// The first ahead of the second, and the reverse.
    pub ahead: [Ahead; 2],
    /// Whether other rows already keep the two apart.
    pub are_apart: bool,
}

impl<'a> Builder<'a> {
    pub(super) fn add_runs_as_holders(&mut self) {
        let problem = self.problem;
        for id in self.runs.indices() {
            let (run, mut stint) = (&self.runs[id], self.stint(&self.runs[id], self.known_span(id)));
            let needs = &problem.techs[run.mode.tech].needs;
            let Some(times) = run.times.as_ref().filter(|_| !needs.is_empty() && run.mode.longest > 0.0) else {
                continue;
            };
            stint.known = stint.known.filter(|known| known.length() > 0.0);
            if run.mode.may_pass_through {
                stint.exists = self.milp.binary(format!("k_{}", run.label), stint.known.is_some());
                self.milp.at_most("holds", [(run.work, 1.0), (stint.exists, -run.mode.longest)], 0.0);
                self.milp.at_most("holds", [(stint.exists, 1.0), (run.used, -1.0)], 0.0);
            }
            self.holders.push(Holder { stint, span: times.elapsed.clone(), needs, run: id, setup_on: None });
        }
    }

    /// The setup before each run on a machine with a crew has times of its own, between that run and the one before.
    pub(super) fn add_setups_as_holders(&mut self, id: MachineId, visits: &[Visit], arcs: &[Arc]) {
        let machine = &self.problem.machines[id];
        let mut entering: Vec<Vec<&Arc>> = vec![Vec::new(); visits.len()];
        arcs.iter().filter(|arc| arc.setup > 0.0).for_each(|arc| entering[arc.to].push(arc));
        let elapsed = |builder: &Self, visit: &Visit| Some(builder.runs[visit.run?].times.as_ref()?.elapsed.clone());
        for (visit, arcs) in visits.iter().zip(entering).filter(|(_, arcs)| !arcs.is_empty()) {
            let Some((run, later)) = visit.run.zip(elapsed(self, visit)) else { continue };
            let stint = self.setup_stint(id, run, &arcs);
            let span = self.time_setup(&stint);
            self.milp.at_least("ready", span.until(&later), 0.0);
            for arc in arcs {
                if let Some(earlier) = arc.from.and_then(|from| elapsed(self, &visits[from])) {
                    let terms = earlier.until(&span).chain([(arc.column, -earlier.latest)]);
                    self.milp.at_least("free", terms, -earlier.latest);
                }
            }
            let [exists, start, work] = [stint.exists, span.start, stint.work].map(ColumnId::index);
            self.layout.setups.push(SetupColumns { machine: id.index(), run: run.index(), exists, start, work });
            self.holders.push(Holder { stint, span, needs: &machine.crew, run, setup_on: Some(id) });
        }
    }

    fn setup_stint(&mut self, id: MachineId, run: CandidateId, arcs: &[&Arc]) -> Stint<'a> {
        let (machine, run) = (&self.problem.machines[id], &self.runs[run]);
        let label = format!("{}m{}", run.label, id.index() + 1);
        let longest = arcs.iter().map(|arc| arc.setup).fold(0.0, f64::max);
        let visits = self.known.map_or(&[][..], |known| known.visits(id));
        let known = visits.iter().find(|visit| Some(visit.run) == run.known).and_then(|visit| visit.setup);
        Stint {
            exists: self.milp.define(format!("k_{label}"), 1.0, arcs.iter().map(|arc| (arc.column, 1.0)).collect()),
            work: self.milp.define(
                format!("p_{label}"),
                longest,
                arcs.iter().map(|arc| (arc.column, arc.setup)).collect(),
            ),
            label,
            calendar: machine.setup_calendar,
            may_pause: true,
            window: Interval { start: machine.available, end: run.mode.latest_end.max(machine.available) },
            known: known.map(|setup| Interval { start: setup.start, end: setup.end }),
        }
    }

    fn time_setup(&mut self, stint: &Stint<'_>) -> Span {
        let Interval { start, end } = stint.window;
        if !stint.calendar.stops_between(start, end).is_empty() {
            return self.time_among_stops(stint, stint.calendar.stretches_between(start, end).collect()).0;
        }
        let origin = self.modes.origin;
        let known = stint.known.map_or(0.0, |known| known.start - origin);
        let column = self.milp.real(format!("t_{}", stint.label), end - origin, known);
        if start > origin {
            self.milp.at_least("release", [(column, 1.0), (stint.exists, origin - start)], 0.0);
        }
        Span { start: column, end: vec![(column, 1.0), (stint.work, 1.0)], latest: end - origin }
    }

    pub(super) fn relate(&mut self, a: HolderId, b: HolderId, pairs: &Pairs, ancestors: &Ancestors) -> Relation {
        let (first, second) = (&self.holders[a], &self.holders[b]);
        let (own, other) = (self.runs[first.run].mode, self.runs[second.run].mode);
        let apart = |ahead| Relation { ahead, are_apart: true };
        if own.operation == other.operation && own.id != other.id && !self.problem.operations[own.operation].may_split {
            return apart([Ahead::Never; 2]);
        } else if self.machines_of(first).iter().any(|machine| self.machines_of(second).contains(machine)) {
            return apart([
                self.ahead_on_a_machine(first, second, pairs),
                self.ahead_on_a_machine(second, first, pairs),
            ]);
        }
        let is_surely_ahead = |earlier: &Holder<'_>, later: &Holder<'_>| {
            let [from, to] = [earlier, later].map(|holder| self.runs[holder.run].mode.operation);
            (later.setup_on.is_none() && ancestors.precedes(from, to))
                || earlier.stint.window.end <= later.stint.window.start
        };
        if is_surely_ahead(first, second) {
            apart([Ahead::Always, Ahead::Never])
        } else if is_surely_ahead(second, first) {
            apart([Ahead::Never, Ahead::Always])
        } else {
            let ahead = [self.choose_ahead(a, b), self.choose_ahead(b, a)];
            self.milp.at_most("either", ahead.map(|column| (column, 1.0)), 1.0);
            Relation { ahead: ahead.map(Ahead::If), are_apart: false }
        }
    }

    fn machines_of<'b>(&'b self, holder: &'b Holder<'_>) -> &'b [MachineId] {
        let of_run = self.problem.techs[self.runs[holder.run].mode.tech].machines;
        holder.setup_on.as_ref().map_or(of_run, std::slice::from_ref)
    }

    /// Holders that share a machine come in the order of their runs.
    fn ahead_on_a_machine(&self, earlier: &Holder<'_>, later: &Holder<'_>, pairs: &Pairs) -> Ahead {
        if self.runs[earlier.run].mode.id == self.runs[later.run].mode.id {
            let place = |holder: &Holder<'_>| (holder.run, holder.setup_on.is_none());
            return if place(earlier) < place(later) { Ahead::Always } else { Ahead::Never };
        }
        match pairs.get(&(earlier.run, later.run)) {
            None => Ahead::Never,
            Some(&Before::Chosen(x)) => Ahead::If(x),
            Some(Before::BothUsed { unless, .. }) => unless.map_or(Ahead::Always, Ahead::Unless),
        }
    }

    /// t_b >= end_a - M (1 - o)
    fn choose_ahead(&mut self, earlier: HolderId, later: HolderId) -> ColumnId {
        let (a, b) = (&self.holders[earlier], &self.holders[later]);
        let is_known = a.stint.known.zip(b.stint.known).is_some_and(|(a, b)| self.modes.is_by(a.end, b.start));
        let column = self.milp.binary(format!("o_{}_{}", a.stint.label, b.stint.label), is_known);
        let terms = a.span.until(&b.span).chain([(column, -a.span.latest)]);
        self.milp.at_least("ahead", terms, -a.span.latest);
        column
    }
}
