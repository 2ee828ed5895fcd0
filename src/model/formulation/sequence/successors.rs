//! Which run directly follows which on a machine. Lines need this instead of times, and machines
//! that break the triangle inequality need it because only neighbours pay a setup.

use std::collections::HashMap;

use super::Builder;
use super::pairs::{Orders, distance};
use crate::analysis::Analysis;
use crate::milp::{ColumnId, Term};
use crate::model::formulation::layout::OrderColumn;
use crate::plant::MachineId;

/// `to` directly follows `from`, or is the machine's first run.
struct Arc {
    from: Option<usize>,
    to: usize,
    /// The setup; for a first run, the time at which the machine is ready for it.
    time: f64,
    column: ColumnId,
    name: String,
}

pub fn needs_arcs(analysis: &Analysis<'_>, id: MachineId) -> bool {
    let machine = &analysis.plant.machines[id];
    let order_matters =
        || machine.longest_setup() > 0.0 || machine.forbids_any() || analysis.plant.rules.available[id] > 0.0;
    if analysis.is_line[id] { order_matters() } else { !analysis.conflicts.obeys_triangle(id) }
}

/// Terms grouped by run.
fn by_run(terms: impl Iterator<Item = (usize, Term)>) -> HashMap<usize, Vec<Term>> {
    let mut groups: HashMap<usize, Vec<Term>> = HashMap::new();
    terms.for_each(|(run, term)| groups.entry(run).or_default().push(term));
    groups
}

impl Builder<'_> {
    pub(super) fn link_successors(&mut self, orders: &Orders) {
        for (id, machine) in self.plant.machines.iter_enumerated() {
            let runs = self.runs_of(&machine.techs);
            let is_line = self.analysis.is_line[id];
            let has_arcs = needs_arcs(self.analysis, id);
            if runs.is_empty() || !(has_arcs || is_line) {
                continue;
            }
            let arcs = if has_arcs { self.add_arcs(id, &runs) } else { Vec::new() };
            // Running times, setups and the wait for the first run <= Cmax.
            let load = self.load(&machine.techs).into_iter().chain(arcs.iter().map(|arc| (arc.column, arc.time)));
            self.milp.at_most("machine", load, 0.0);
            if has_arcs {
                self.form_one_path(&runs, &arcs);
                if is_line { self.forbid_cycles(id, &runs, &arcs) } else { self.time_arcs(&arcs, orders) }
            }
        }
    }

    fn add_arcs(&mut self, id: MachineId, runs: &[usize]) -> Vec<Arc> {
        let machine = &self.plant.machines[id];
        let known = self.known_order(&machine.techs);
        let known_predecessors: HashMap<usize, Option<usize>> =
            known.iter().copied().zip([None].into_iter().chain(known.iter().copied().map(Some))).collect();
        let mut arcs = Vec::new();
        for from in [None].into_iter().chain(runs.iter().copied().map(Some)) {
            for &to in runs {
                let tech = self.runs[to].tech;
                let time = match from.map(|from| (from, self.runs[from].tech)) {
                    None => self.plant.ready_at_first(id, tech),
                    // Neighbouring copies are one run, unless another machine parts them.
                    Some((from, same)) if same == tech && (to != from + 1 || self.analysis.is_line[id]) => continue,
                    Some((_, earlier)) => machine.changeover(earlier, tech).time(),
                };
                // This leaves out the forbidden changeovers too.
                if time <= self.upper_bound {
                    let name = format!(
                        "{}_{}_{}",
                        id.index() + 1,
                        from.map_or("0", |from| &self.runs[from].label),
                        self.runs[to].label
                    );
                    let column = self.milp.binary(format!("z_{name}"), known_predecessors.get(&to) == Some(&from));
                    arcs.push(Arc { from, to, time, column, name });
                }
            }
        }
        arcs
    }

    /// A used run has one predecessor and at most one successor, and at most one run is first.
    fn form_one_path(&mut self, runs: &[usize], arcs: &[Arc]) {
        let mut entering = by_run(arcs.iter().map(|arc| (arc.to, (arc.column, 1.0))));
        let mut leaving = by_run(arcs.iter().filter_map(|arc| Some((arc.from?, (arc.column, 1.0)))));
        for run in runs {
            let unused = [(self.runs[*run].used, -1.0)];
            self.milp.equal("enter", entering.remove(run).into_iter().flatten().chain(unused), 0.0);
            self.milp.at_most("leave", leaving.remove(run).into_iter().flatten().chain(unused), 0.0);
        }
        self.milp.at_most("first", arcs.iter().filter(|arc| arc.from.is_none()).map(|arc| (arc.column, 1.0)), 1.0);
    }

    /// Each used run absorbs one unit of a flow from the start, so the arcs can hold no cycle.
    fn forbid_cycles(&mut self, id: MachineId, runs: &[usize], arcs: &[Arc]) {
        let known = self.known_order(&self.plant.machines[id].techs);
        let columns: HashMap<_, _> = arcs.iter().map(|arc| ((arc.from, arc.to), arc.column)).collect();
        let mut balances = Vec::new();
        for arc in arcs {
            let capacity = runs.len() as f64 - f64::from(arc.from.is_some());
            let is_known = self.milp.start[arc.column] > 0.0;
            let known_flow = if is_known { known.iter().skip_while(|&&run| run != arc.to).count() } else { 0 };
            let flow = self.milp.real(format!("f_{}", arc.name), capacity, known_flow as f64);
            self.milp.at_most("carry", [(flow, 1.0), (arc.column, -capacity)], 0.0);
            balances.push((arc.to, (flow, 1.0)));
            let Some(from) = arc.from else { continue };
            balances.push((from, (flow, -1.0)));
            self.layout.orders.push(OrderColumn(arc.column.index(), from, arc.to));
            // The flow implies this for whole values, but not in the relaxation.
            if let Some(&back) = columns.get(&(Some(arc.to), from)) {
                self.milp.at_most("two", [(arc.column, 1.0), (back, 1.0), (self.runs[from].used, -1.0)], 0.0);
            }
        }
        let mut balances = by_run(balances.into_iter());
        for run in runs {
            self.milp.equal(
                "absorb",
                balances.remove(run).into_iter().flatten().chain([(self.runs[*run].used, -1.0)]),
                0.0,
            );
        }
    }

    /// An arc sets its pair's order, and its own setup where that is longer than the pair's least gap.
    fn time_arcs(&mut self, arcs: &[Arc], orders: &Orders) {
        for &Arc { from, to, time, column, .. } in arcs {
            let b = &self.runs[to];
            let Some(from) = from else {
                if let Some(start) = b.start.filter(|_| time > self.analysis.conflicts.earliest_start[b.tech]) {
                    self.milp.at_least("initial", [(start, 1.0), (column, -time)], 0.0);
                }
                continue;
            };
            let a = &self.runs[from];
            match orders.get(&(from.min(to), from.max(to))) {
                Some(&x) if from < to => self.milp.at_most("link", [(column, 1.0), (x, -1.0)], 0.0),
                Some(&x) => self.milp.at_most("link", [(column, 1.0), (x, 1.0)], 1.0),
                None => {}
            }
            if let Some(distance) = distance(a, b).filter(|_| time > self.gap(a.tech, b.tech)) {
                // t_b >= t_a + p_a + s - M (1 - z)
                self.milp.at_least(
                    "setup",
                    distance.into_iter().chain([(column, -(a.latest_end + time))]),
                    -a.latest_end,
                );
                self.layout.big_m = self.layout.big_m.max(a.latest_end + time);
            }
        }
    }
}
