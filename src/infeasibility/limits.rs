//! What the user wrote that makes operations end by some time. The problem gives a pinned run a deadline too.

use super::{USE_DUE, USE_RELEASE, names};
use crate::problem::{OperationId, Problem};

/// The order's `at`, if this is its first step.
pub(super) fn fixed_start(problem: &Problem<'_>, id: OperationId) -> Option<f64> {
    let (plant, operation) = (problem.plant(), &problem.operations[id]);
    plant.rules.window[operation.order].at.filter(|_| operation.is_needed && plant.steps[operation.step].position == 0)
}

/// Whether its deadline is only where its fixed start makes it end.
pub(super) fn ends_by_pin(problem: &Problem<'_>, id: OperationId) -> bool {
    let (plant, operation) = (problem.plant(), &problem.operations[id]);
    let is_last = operation.step == plant.last_step_of(operation.order);
    let written = if is_last { plant.rules.window[operation.order].deadline } else { f64::INFINITY };
    fixed_start(problem, id).is_some() && operation.deadline < written
}

/// The operations whose deadlines and fixed starts press on some others.
pub(super) struct Limits<'p, 'a> {
    problem: &'p Problem<'a>,
    own_deadlines: Vec<OperationId>,
    later_deadlines: Vec<OperationId>,
    pins: Vec<OperationId>,
}

impl<'p, 'a> Limits<'p, 'a> {
    pub fn on(problem: &'p Problem<'a>, operations: &[OperationId]) -> Self {
        let pressing = |&id: &OperationId| {
            let operation = &problem.operations[id];
            let presses = |&&later: &&OperationId| {
                let later = &problem.operations[later];
                later.is_needed && later.latest_end - (later.wait + later.least_length()) <= operation.latest_end
            };
            operation.successors.iter().filter(|_| operation.latest_end < operation.deadline).find(presses).copied()
        };
        let mut limits = Self { problem, own_deadlines: Vec::new(), later_deadlines: Vec::new(), pins: Vec::new() };
        for &id in operations {
            let source = std::iter::successors(Some(id), pressing).last().unwrap_or(id);
            let operation = &problem.operations[source];
            if ends_by_pin(problem, source) || (operation.deadline.is_infinite() && fixed_start(problem, id).is_some())
            {
                limits.pins.push(source);
            } else if source != id {
                limits.later_deadlines.push(source);
            } else if operation.deadline.is_finite() {
                limits.own_deadlines.push(source);
            }
        }
        limits
    }

    pub fn has_pins(&self) -> bool {
        !self.pins.is_empty()
    }

    /// As in "the deadline of A and the fixed start of B".
    pub fn text(&self) -> String {
        self.listed(&[&self.own_deadlines[..], &self.later_deadlines].concat())
    }

    /// The end of a sentence. It is empty if the operations' own deadlines say it all.
    pub fn beyond_own_deadlines(&self) -> String {
        match (self.has_pins(), self.later_deadlines.is_empty()) {
            (true, _) => format!(", to keep {}", self.text()),
            (false, false) => format!(", in time for {}", self.listed(&self.later_deadlines)),
            (false, true) => String::new(),
        }
    }

    pub fn advice(&self) -> Vec<&'static str> {
        let has_deadlines = !self.own_deadlines.is_empty() || !self.later_deadlines.is_empty();
        [has_deadlines.then_some(USE_DUE), self.has_pins().then_some(USE_RELEASE)].into_iter().flatten().collect()
    }

    fn listed(&self, deadlines: &[OperationId]) -> String {
        let kinds = [("deadline", deadlines), ("fixed start", &self.pins)].into_iter().filter(|(_, of)| !of.is_empty());
        kinds.map(|(kind, of)| format!("the {kind} of {}", names(self.problem, of))).collect::<Vec<_>>().join(" and ")
    }
}
