//! Runs without work can follow each other in a cycle at no cost in time. Where such runs can pay,
//! ranks forbid that, across all machines.

use index_vec::{IndexVec, index_vec};

use super::pairs::{Before, Pairs};
use super::{Builder, CandidateId};
use crate::milp::ColumnId;

/// A solver's tolerances can swallow a time below this share of the model's span.
const INSTANT: f64 = 1e-4;

impl Builder<'_> {
    pub(super) fn rank_instants(&mut self, pairs: &Pairs) {
        let problem = self.problem;
        let has_shortcut = problem.machines.iter().any(|machine| !machine.is_line && machine.has_shortcut());
        if !has_shortcut && !self.runs.iter().any(|run| run.times.is_some() && run.mode.may_pass_through) {
            return;
        }
        let instant = INSTANT * self.modes.span();
        let is_brief = |&run: &CandidateId| self.runs[run].times.is_some() && self.runs[run].mode.shortest <= instant;
        let mut brief: Vec<CandidateId> = self.runs.indices().filter(is_brief).collect();
        brief.sort_by_key(|&run| self.runs[run].known);
        let count = brief.len() as f64;
        let mut ranks: IndexVec<CandidateId, Option<ColumnId>> = index_vec![None; self.runs.len()];
        for (position, &run) in brief.iter().enumerate() {
            ranks[run] = Some(self.milp.real(format!("r_{}", self.runs[run].label), count - 1.0, position as f64));
        }
        for (earlier, later, before) in self.orders_that_take_no_time(pairs, instant) {
            if let (Some(first), Some(second)) = (ranks[earlier], ranks[later]) {
                let terms = [(second, 1.0), (first, -1.0)].into_iter().chain(before.terms(-count));
                self.milp.at_least("rank", terms, 1.0 - count + count * before.constant());
            }
        }
    }

    fn orders_that_take_no_time(&self, pairs: &Pairs, instant: f64) -> Vec<(CandidateId, CandidateId, Before)> {
        let tech = |run: CandidateId| self.runs[run].mode.tech;
        let near = pairs.iter().filter(|&(&(a, b), _)| self.gap(tech(a), tech(b)) <= instant);
        let mut orders: Vec<_> = near.map(|(&(a, b), &before)| (a, b, before)).collect();
        for second in self.modes.all.indices().flat_map(|mode| self.copies_of(mode).skip(1)) {
            orders.push((second - 1, second, Before::Chosen(self.runs[second].used)));
        }
        for (id, operation) in self.problem.operations.iter_enumerated().filter(|(_, own)| own.wait <= instant) {
            for a in operation.predecessors.iter().flat_map(|&earlier| self.runs_of_operation(earlier)) {
                let later = self.runs_of_operation(id).into_iter();
                orders.extend(later.map(|b| (a, b, Before::both_used(&self.runs[a], &self.runs[b]))));
            }
        }
        orders
    }
}
