//! Limits on how late an operation starts: a fixed time, or a longest wait after its predecessors.

use index_vec::IndexVec;

use super::precedence::OperationSpan;
use super::{Builder, CandidateId, negated};
use crate::milp::Term;
use crate::problem::{Operation, OperationId, Problem};

pub fn has_latest_start(operation: &Operation) -> bool {
    operation.latest_start.is_finite() || operation.within.is_finite()
}

/// Whether a successor must start within some time of its end, so that ending later can pay.
pub fn is_awaited(problem: &Problem<'_>, operation: &Operation) -> bool {
    operation.successors.iter().any(|&later| problem.operations[later].within.is_finite())
}

#[derive(Clone, Copy)]
enum Pick {
    First,
    Last,
}

impl Builder<'_> {
    pub(super) fn limit_starts(&mut self) {
        let problem = self.problem;
        let lasts = |(id, operation)| {
            if !is_awaited(problem, operation) {
                return Vec::new();
            }
            self.forbid_dawdling(id);
            self.pick(id, Pick::Last)
        };
        let lasts: IndexVec<OperationId, _> = problem.operations.iter_enumerated().map(lasts).collect();
        for (id, operation) in problem.operations.iter_enumerated().filter(|(_, own)| has_latest_start(own)) {
            for first in self.pick(id, Pick::First) {
                self.start_by("pin", &first, None, operation.latest_start - self.modes.origin);
                for last in operation.predecessors.iter().flat_map(|&earlier| &lasts[earlier]) {
                    self.start_by("within", &first, Some(last), operation.within);
                }
            }
        }
    }

    /// t_b <= end_a + limit, if both runs are picked.
    fn start_by(&mut self, family: &'static str, later: &OperationSpan, earlier: Option<&OperationSpan>, limit: f64) {
        let big_m = later.latest - limit;
        if big_m <= 0.0 {
            return;
        }
        let picks: Vec<Term> =
            earlier.into_iter().chain([later]).filter_map(|span| Some((span.used?, big_m))).collect();
        let limit = limit + big_m * picks.len() as f64;
        let end = earlier.into_iter().flat_map(|earlier| negated(&earlier.end));
        self.milp.at_most(family, later.start.iter().copied().chain(end).chain(picks), limit);
    }

    /// The operation's runs, each `used` only if it is picked. One is picked if there is any. The rows
    /// on a picked run hold for the true first or last as well.
    fn pick(&mut self, operation: OperationId, pick: Pick) -> Vec<OperationSpan> {
        let mut spans = self.operation_spans(operation);
        if spans.len() < 2 {
            return spans;
        }
        let runs = self.runs_of_operation(operation);
        let known = runs.iter().filter_map(|&run| Some((run, self.known_span(run)?)));
        let (letter, known) = match pick {
            Pick::First => ('s', known.min_by(|a, b| a.1.start.total_cmp(&b.1.start))),
            Pick::Last => ('e', known.max_by(|a, b| a.1.end.total_cmp(&b.1.end))),
        };
        let mut picks = Vec::new();
        for (span, &id) in spans.iter_mut().zip(&runs) {
            let (run, is_known) = (&self.runs[id], known.is_some_and(|known| known.0 == id));
            let column = self.milp.binary(format!("y{letter}_{}", run.label), is_known);
            self.milp.at_most("pick", [(column, 1.0), (run.used, -1.0)], 0.0);
            picks.push((column, 1.0));
            span.used = Some(column);
        }
        if self.problem.operations[operation].is_needed {
            self.milp.equal("pick", picks, 1.0);
        } else {
            for run in runs {
                self.milp.at_least("pick", picks.iter().copied().chain([(self.runs[run].used, -1.0)]), 0.0);
            }
        }
        spans
    }

    /// To work on keeps nothing fresh: the runs make more than they must only if each is at its minimum.
    fn forbid_dawdling(&mut self, id: OperationId) {
        let (problem, operation) = (self.problem, &self.problem.operations[id]);
        if !operation.is_needed || self.has_one_run(id) || operation.modes.iter().all(|mode| mode.min_work == 0.0) {
            return;
        }
        let runs = self.runs_of_operation(id);
        let mode = |run: CandidateId| problem.mode(id, self.runs[run].mode.tech);
        let shares: Vec<Term> = runs.iter().map(|&run| (self.runs[run].work, 1.0 / mode(run).work)).collect();
        let most_surplus: f64 = runs.iter().map(|&run| mode(run).min_work / mode(run).work).sum();
        let is_known = self.milp.start_value(&shares) > 1.0 + 1e-9;
        let surplus = self.milp.binary(format!("m_{}", id.index() + 1), is_known);
        self.milp.at_most("surplus", shares.into_iter().chain([(surplus, -most_surplus)]), 1.0);
        for run in runs {
            let (least, run) = (mode(run).min_work, &self.runs[run]);
            self.milp.at_most("surplus", [(run.work, 1.0), (surplus, run.mode.longest)], least + run.mode.longest);
        }
    }
}
