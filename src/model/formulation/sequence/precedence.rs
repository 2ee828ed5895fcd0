//! Operations that follow others.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::ties::is_awaited;
use super::{Builder, Candidate, Span, negated};
use crate::milp::{ColumnId, Term};
use crate::problem::{OperationId, Problem};

/// The operations that each operation surely comes after.
pub struct Ancestors(IndexVec<OperationId, FixedBitSet>);

impl Ancestors {
    pub fn new(problem: &Problem<'_>) -> Self {
        let mut ancestors: IndexVec<OperationId, FixedBitSet> =
            index_vec![FixedBitSet::new(); problem.operations.len()];
        for &operation in &problem.by_precedence {
            let mut own = FixedBitSet::new();
            for &earlier in &problem.operations[operation].predecessors {
                own.grow_and_insert(earlier.index());
                // One that is not needed may have no run, and then passes nothing on.
                if problem.operations[earlier].is_needed {
                    own.union_with(&ancestors[earlier]);
                }
            }
            ancestors[operation] = own;
        }
        Self(ancestors)
    }

    pub fn precedes(&self, earlier: OperationId, later: OperationId) -> bool {
        self.0[later].contains(earlier.index())
    }
}

/// When a run of an operation starts and ends. Where just one of several runs is used, it is their sum.
pub struct OperationSpan {
    pub start: Vec<Term>,
    pub end: Vec<Term>,
    pub latest: f64,
    /// `None` if the run surely takes place.
    pub used: Option<ColumnId>,
}

impl Builder<'_> {
    pub(super) fn has_one_run(&self, operation: OperationId) -> bool {
        let modes = &self.modes.of_operation[operation];
        self.problem.operations[operation].is_needed
            && (modes.len() == 1 || !self.problem.operations[operation].may_split)
            && modes.iter().all(|&mode| self.modes.all[mode].copies == 1)
    }

    fn timed_runs(&self, operation: OperationId) -> impl Iterator<Item = (&Candidate, &Span)> {
        let runs = self.runs_of_operation(operation).into_iter().map(|run| &self.runs[run]);
        runs.filter_map(|run| Some((run, &run.times.as_ref()?.elapsed)))
    }

    /// An unused run can always stand at the origin, where it adds nothing to a sum.
    pub(super) fn operation_spans(&self, operation: OperationId) -> Vec<OperationSpan> {
        let each = self.timed_runs(operation).map(|(run, span)| OperationSpan {
            start: vec![(span.start, 1.0)],
            end: span.end.clone(),
            latest: span.latest,
            used: Some(run.used),
        });
        if !self.has_one_run(operation) {
            return each.collect();
        }
        let sum = each.reduce(|a, b| OperationSpan {
            start: [a.start, b.start].concat(),
            end: [a.end, b.end].concat(),
            latest: a.latest.max(b.latest),
            used: None,
        });
        sum.map(|sum| OperationSpan { used: None, ..sum }).into_iter().collect()
    }

    pub(super) fn follow_precedence(&mut self) {
        let problem = self.problem;
        for (operation, later) in problem.operations.iter_enumerated() {
            if !later.predecessors.is_empty() || !later.uses.is_empty() || is_awaited(problem, later) {
                self.park_unused_runs(operation);
            }
            let own = self.operation_spans(operation);
            for &earlier in &later.predecessors {
                for earlier in self.operation_spans(earlier) {
                    own.iter().for_each(|own| self.follow(&earlier, own, later.wait));
                }
            }
        }
    }

    /// t <= latest x y, so that a sum of starts is the start of the run that is used.
    fn park_unused_runs(&mut self, operation: OperationId) {
        if self.has_one_run(operation) && self.modes.of_operation[operation].len() > 1 {
            let parked = |(run, span): (&Candidate, &Span)| [(span.start, 1.0), (run.used, -span.latest)];
            let rows: Vec<_> = self.timed_runs(operation).map(parked).collect();
            rows.into_iter().for_each(|terms| self.milp.at_most("park", terms, 0.0));
        }
    }

    /// t_b >= end_a + wait x y_a - M (1 - y_b)
    fn follow(&mut self, earlier: &OperationSpan, later: &OperationSpan, wait: f64) {
        let big_m = if later.used.is_some() { earlier.latest + wait } else { 0.0 };
        let switches = earlier.used.map(|used| (used, -wait)).into_iter().chain(later.used.map(|used| (used, -big_m)));
        let terms = later.start.iter().copied().chain(negated(&earlier.end)).chain(switches);
        self.milp.at_least("follow", terms, if earlier.used.is_some() { -big_m } else { wait - big_m });
        self.layout.big_m = self.layout.big_m.max(big_m);
    }
}
