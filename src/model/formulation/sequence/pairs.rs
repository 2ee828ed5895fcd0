//! The order of each two runs that share a machine.

use std::collections::BTreeMap;

use super::precedence::Ancestors;
use super::{Builder, Candidate, CandidateId, Span};
use crate::milp::{ColumnId, Term};
use crate::model::formulation::layout::OrderColumn;
use crate::plant::{MachineId, TechId};

/// A sum that is 1 if one run comes before another and both are used, and else may be 0 or less.
#[derive(Clone, Copy)]
pub enum Before {
    /// x
    Chosen(ColumnId),
    /// y_a + y_b - 1 - x, where x is for the opposite order, if that is possible.
    BothUsed { used: [ColumnId; 2], unless: Option<ColumnId> },
}

impl Before {
    /// The terms, times `factor`.
    pub fn terms(self, factor: f64) -> Vec<Term> {
        match self {
            Self::Chosen(x) => vec![(x, factor)],
            Self::BothUsed { used, unless } => {
                unless.map(|x| (x, -factor)).into_iter().chain(used.map(|y| (y, factor))).collect()
            }
        }
    }

    pub fn constant(self) -> f64 {
        match self {
            Self::Chosen(_) => 0.0,
            Self::BothUsed { .. } => -1.0,
        }
    }

    pub fn both_used(a: &Candidate, b: &Candidate) -> Self {
        Self::BothUsed { used: [a.used, b.used], unless: None }
    }
}

/// Each earlier and later run of different modes that share a machine, and can come in that order.
pub type Pairs = BTreeMap<(CandidateId, CandidateId), Before>;

impl Builder<'_> {
    pub(super) fn order_pairs(&mut self, ancestors: &Ancestors) -> Pairs {
        let mut pairs = Pairs::new();
        for first in self.runs.indices() {
            let mode = self.runs[first].mode;
            if self.runs[first].times.is_none() || self.problem.techs[mode.tech].machines.is_empty() {
                continue;
            }
            let later_rivals = self.problem.rivals(mode.tech).filter(|&rival| rival > mode.tech);
            let techs: Vec<TechId> = [mode.tech].into_iter().chain(later_rivals).collect();
            for second in self.runs_of(&techs) {
                let other = self.runs[second].mode;
                let are_alternatives =
                    other.operation == mode.operation && !self.problem.operations[mode.operation].may_split;
                if other.id > mode.id && !are_alternatives {
                    self.order_pair(first, second, ancestors, &mut pairs);
                }
            }
        }
        pairs
    }

    /// Whether `b` has room after `a` and a pause.
    pub(super) fn has_room_after(&self, a: &Candidate, b: &Candidate, pause: f64) -> bool {
        self.modes.is_by(a.mode.earliest_end + self.modes.delay(pause) + b.mode.shortest, b.mode.latest_end)
    }

    fn order_pair(&mut self, first: CandidateId, second: CandidateId, ancestors: &Ancestors, pairs: &mut Pairs) {
        let (a, b) = (&self.runs[first], &self.runs[second]);
        let is_known = |a: &Candidate, b: &Candidate| a.known.is_some() && a.known < b.known;
        let may_precede = |a: &Candidate, b: &Candidate| {
            let gap = self.problem.gap(a.mode.tech, b.mode.tech);
            is_known(a, b)
                || (!ancestors.precedes(b.mode.operation, a.mode.operation) && self.has_room_after(a, b, gap))
        };
        let orders = match (may_precede(a, b), may_precede(b, a)) {
            // Nothing ties x to y but the second row, so x stays whole until both runs are nearly chosen.
            // That makes for far fewer branches than one binary for each direction.
            (true, true) => {
                let x = self.milp.binary(format!("x_{}_{}", a.label, b.label), is_known(a, b));
                self.layout.either_way.push(OrderColumn(x.index(), first.index(), second.index()));
                let otherwise = Before::BothUsed { used: [a.used, b.used], unless: Some(x) };
                vec![("before", first, second, Before::Chosen(x)), ("after", second, first, otherwise)]
            }
            (false, false) => return self.milp.at_most("clash", [(a.used, 1.0), (b.used, 1.0)], 1.0),
            (is_forward, _) => {
                let (earlier, later) = if is_forward { (first, second) } else { (second, first) };
                self.layout.orders.push(OrderColumn(a.used.index(), earlier.index(), later.index()));
                vec![("after", earlier, later, Before::both_used(a, b))]
            }
        };
        for (family, earlier, later, before) in orders {
            self.keep_apart(family, earlier, later, before);
            pairs.insert((earlier, later), before);
        }
    }

    /// The gap between two runs in elapsed time, and each setup in the working time of its machine.
    fn keep_apart(&mut self, family: &'static str, earlier: CandidateId, later: CandidateId, before: Before) {
        let (from, to) = (self.runs[earlier].mode.tech, self.runs[later].mode.tech);
        self.wait_if(family, before, (earlier, later), None, self.gap(from, to));
        let mut setups: BTreeMap<MachineId, f64> = BTreeMap::new();
        // On a machine with a shortcut, only neighbours pay the full setup.
        for &id in self.problem.techs[from].machines.iter().filter(|&&id| !self.problem.machines[id].has_shortcut()) {
            let machine = &self.problem.machines[id];
            if let (Some(calendar), Some(_)) = (self.calendars[id], machine.slot(to)) {
                let longest = setups.entry(calendar).or_default();
                *longest = longest.max(machine.changeover(from, to).time());
            }
        }
        for (calendar, setup) in setups.into_iter().filter(|&(_, setup)| setup > 0.0) {
            self.wait_if("shift", before, (earlier, later), Some(calendar), self.modes.delay(setup));
        }
    }

    /// t_b >= end_a + pause - M (1 - before), in elapsed time or in the working time of a calendar.
    pub(super) fn wait_if(
        &mut self,
        family: &'static str,
        before: Before,
        (earlier, later): (CandidateId, CandidateId),
        calendar: Option<MachineId>,
        pause: f64,
    ) {
        let (a, b) = (&self.runs[earlier], &self.runs[later]);
        let (Some(a_times), Some(b_times)) = (&a.times, &b.times) else { return };
        let [from, to]: [&Span; 2] = [a_times, b_times].map(|times| calendar.map_or(&times.elapsed, |id| times.on(id)));
        if from.latest + pause < self.time_until(calendar, b.mode.earliest_start) {
            return;
        }
        let big_m = from.latest + pause;
        self.milp.at_least(family, from.until(to).chain(before.terms(-big_m)), big_m * before.constant() - from.latest);
        self.layout.big_m = self.layout.big_m.max(big_m);
    }
}
