//! Which run directly follows which on a machine. Lines need this instead of times, machines with a
//! shortcut or a crew because only neighbours pay a setup, and all machines if the setups are to be least.

use std::collections::HashMap;

use super::Builder;
use super::arcs::{Arc, Visit, arc_name, needs_arcs};
use super::pairs::{Before, Pairs};
use crate::milp::Term;
use crate::model::formulation::layout::OrderColumn;
use crate::plant::{MachineId, Objective};

/// Terms grouped by visit.
fn by_visit(count: usize, terms: impl Iterator<Item = (usize, Term)>) -> Vec<Vec<Term>> {
    let mut groups = vec![Vec::new(); count];
    terms.for_each(|(visit, term)| groups[visit].push(term));
    groups
}

impl Builder<'_> {
    /// Returns the sum of all setups, if that is the first objective.
    pub(super) fn link_successors(&mut self, pairs: &Pairs) -> Vec<Term> {
        let (objective, mut setups) = (self.problem.objective(), Vec::new());
        for id in self.problem.machines.indices() {
            let is_line = self.problem.machines[id].is_line;
            let visits = if needs_arcs(self.problem, id) { self.visits(id) } else { Vec::new() };
            let arcs = self.add_arcs(id, &visits, pairs);
            match objective {
                Objective::Makespan => self.limit_machine_load(id, &visits, &arcs),
                Objective::Setups => setups.extend(arcs.iter().map(|arc| (arc.column, arc.setup))),
                Objective::Lateness => {}
            }
            if visits.is_empty() {
                continue;
            }
            self.form_one_path(&visits, &arcs);
            self.enter_each_technology(&visits, &arcs);
            // Times rule cycles out too, but not in the relaxation.
            if is_line || objective == Objective::Setups {
                self.forbid_cycles(id, &visits, &arcs);
            }
            if is_line {
                self.record_sequence(&visits, &arcs);
            } else {
                arcs.iter().for_each(|arc| self.time_arc(id, &visits, arc, pairs));
            }
            if !self.problem.machines[id].crew.is_empty() {
                self.add_setups_as_holders(id, &visits, &arcs);
            }
        }
        setups
    }

    /// Work, setups and the wait for the first run fit in the makespan.
    fn limit_machine_load(&mut self, id: MachineId, visits: &[Visit], arcs: &[Arc]) {
        let mut load = self.load(&self.problem.machines[id].techs);
        let is_line = self.problem.machines[id].is_line;
        if load.is_empty() || (visits.is_empty() && !is_line && self.calendars[id].is_none()) {
            return;
        }
        let time = |arc: &Arc| match arc.from {
            Some(_) => arc.setup,
            None => self.time_until(Some(id), self.problem.machines[id].ready_at_first(visits[arc.to].tech)),
        };
        load.extend(arcs.iter().map(|arc| (arc.column, time(arc))));
        let wait = self.time_until(Some(id), self.problem.machines[id].available);
        if is_line && visits.is_empty() && wait > 0.0 {
            let runs = self.runs_of(&self.problem.machines[id].techs);
            let is_known = runs.iter().any(|&run| self.runs[run].known.is_some());
            let used = self.milp.binary(format!("v_{}", id.index() + 1), is_known);
            runs.iter().for_each(|&run| self.milp.at_most("line", [(self.runs[run].used, 1.0), (used, -1.0)], 0.0));
            load.push((used, wait));
        }
        self.fit_in_makespan("machine", Some(id), load, 0.0);
    }

    /// A used visit has one predecessor and at most one successor, and at most one is first.
    fn form_one_path(&mut self, visits: &[Visit], arcs: &[Arc]) {
        let entering = by_visit(visits.len(), arcs.iter().map(|arc| (arc.to, (arc.column, 1.0))));
        let leaving = by_visit(visits.len(), arcs.iter().filter_map(|arc| Some((arc.from?, (arc.column, 1.0)))));
        for ((visit, entering), leaving) in visits.iter().zip(entering).zip(leaving) {
            self.milp.equal("enter", entering.into_iter().chain([(visit.used, -1.0)]), 0.0);
            self.milp.at_most("leave", leaving.into_iter().chain([(visit.used, -1.0)]), 0.0);
        }
        self.milp.at_most("first", arcs.iter().filter(|arc| arc.from.is_none()).map(|arc| (arc.column, 1.0)), 1.0);
    }

    /// Only raises the LP bound, in which the orders of a technology could follow each other in a cycle for free.
    fn enter_each_technology(&mut self, visits: &[Visit], arcs: &[Arc]) {
        let from_outside =
            arcs.iter().filter(|arc| arc.from.is_none_or(|from| visits[from].tech != visits[arc.to].tech));
        let mut entering = by_visit(visits.len(), from_outside.map(|arc| (arc.to, (arc.column, 1.0)))).into_iter();
        for alike in visits.chunk_by(|a, b| a.tech == b.tech) {
            let terms: Vec<Term> = entering.by_ref().take(alike.len()).flatten().collect();
            if alike.len() > 1 && self.modes.of_tech[alike[0].tech].len() > 1 {
                let used = self.tech_used(alike[0].tech);
                self.milp.at_least("visit", terms.into_iter().chain([(used, -1.0)]), 0.0);
            }
        }
    }

    /// Each used visit absorbs one unit of a flow from the start, so the arcs can hold no cycle.
    fn forbid_cycles(&mut self, id: MachineId, visits: &[Visit], arcs: &[Arc]) {
        let columns: HashMap<_, _> = arcs.iter().map(|arc| ((arc.from, arc.to), arc.column)).collect();
        let mut balances = Vec::new();
        for arc in arcs {
            let capacity = visits.len() as f64 - f64::from(arc.from.is_some());
            let name = arc_name(id, arc.from.map(|from| &visits[from]), &visits[arc.to]);
            let flow = self.milp.real(format!("f_{name}"), capacity, arc.known_rest as f64);
            self.milp.at_most("carry", [(flow, 1.0), (arc.column, -capacity)], 0.0);
            balances.push((arc.to, (flow, 1.0)));
            let Some(from) = arc.from else { continue };
            balances.push((from, (flow, -1.0)));
            // The flow implies this for whole values, but not in the relaxation.
            if let Some(&back) = columns.get(&(Some(arc.to), from)) {
                self.milp.at_most("two", [(arc.column, 1.0), (back, 1.0), (visits[from].used, -1.0)], 0.0);
            }
        }
        for (visit, balance) in visits.iter().zip(by_visit(visits.len(), balances.into_iter())) {
            self.milp.equal("absorb", balance.into_iter().chain([(visit.used, -1.0)]), 0.0);
        }
    }

    /// The arcs alone give a line's sequence.
    fn record_sequence(&mut self, visits: &[Visit], arcs: &[Arc]) {
        for arc in arcs {
            let (Some(earlier), later) = (arc.from.map(|from| &visits[from]), &visits[arc.to]) else { continue };
            match earlier.run.zip(later.run) {
                Some((a, b)) => self.layout.orders.push(OrderColumn(arc.column.index(), a.index(), b.index())),
                None => self.layout.campaigns.push(OrderColumn(
                    arc.column.index(),
                    earlier.tech.index(),
                    later.tech.index(),
                )),
            }
        }
    }

    /// An arc sets its pair's order, and its own setup where the pair's rows do not hold that.
    fn time_arc(&mut self, id: MachineId, visits: &[Visit], arc: &Arc, pairs: &Pairs) {
        let Some(to) = visits[arc.to].run else { return };
        let later = &self.runs[to];
        let Some(from) = arc.from.and_then(|from| visits[from].run) else {
            let ready = self.modes.ready_at_first(&self.problem.machines[id], later.mode.tech);
            if let Some(times) = later.times.as_ref().filter(|_| ready > later.mode.earliest_start) {
                self.milp.at_least(
                    "initial",
                    [(times.elapsed.start, 1.0), (arc.column, self.modes.origin - ready)],
                    0.0,
                );
            }
            return;
        };
        match pairs.get(&(from, to)) {
            Some(&Before::Chosen(x)) => self.milp.at_most("link", [(arc.column, 1.0), (x, -1.0)], 0.0),
            Some(&Before::BothUsed { unless: Some(x), .. }) => {
                self.milp.at_most("link", [(arc.column, 1.0), (x, 1.0)], 1.0)
            }
            Some(Before::BothUsed { unless: None, .. }) | None => {}
        }
        let (least_gap, calendar) = (self.gap(self.runs[from].mode.tech, later.mode.tech), self.calendars[id]);
        let is_held = if calendar.is_some() {
            arc.setup == 0.0 || !self.problem.machines[id].has_shortcut()
        } else {
            self.modes.delay(arc.setup) <= least_gap
        };
        if !is_held {
            self.wait_if("setup", Before::Chosen(arc.column), (from, to), calendar, self.modes.delay(arc.setup));
        }
    }
}
