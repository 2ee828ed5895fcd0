//! When a simpler problem has the same optimum. Each function holds all preconditions of one reduction.

use super::{Feature, Machine, Operation, Problem};
use crate::plant::Objective;

impl Problem<'_> {
    /// Finds the lines, and where one run of a mode is enough.
    pub(super) fn reduce(&mut self) {
        let joins_runs: Vec<bool> = self.machines.iter().map(|machine| self.joins_runs(machine)).collect();
        let mut is_limited = false;
        for operation in self.operations.iter_mut().filter(|operation| operation.may_preempt) {
            for mode in &mut operation.modes {
                match self.techs[mode.tech].machines.first() {
                    Some(machine) if joins_runs[machine.index()] => mode.most_runs = 1,
                    _ => is_limited = true,
                }
            }
        }
        self.is_exact = !is_limited || self.one_run_gives_least_setups();
        for machine in self.machines.indices() {
            self.machines[machine].is_line = self.is_line(&self.machines[machine]);
        }
    }

    /// Whether the first objective, or a rule, depends on when runs take place. Otherwise every sequence
    /// can be timed, if each run that may not pause fits in the longest stretch.
    pub fn times_matter(&self) -> bool {
        match self.objective() {
            Objective::Lateness | Objective::Makespan => true,
            Objective::Setups => self.has(Feature::Deadlines) || !self.has_only(&Feature::SEQUENCING),
        }
    }

    /// Whether a sequence on the machine is as good as its load: the sum of its work and its setups.
    fn is_line(&self, machine: &Machine<'_>) -> bool {
        let counts_lateness = self.objective() == Objective::Lateness;
        let is_linked = |operation: &Operation| !operation.predecessors.is_empty() || !operation.successors.is_empty();
        let has_own_end =
            |operation: &Operation| operation.deadline.is_finite() || (counts_lateness && operation.due.is_some());
        self.stands_alone(machine)
            && !self.operations_on(machine).any(is_linked)
            && (!self.times_matter() || (self.never_idles(machine) && !self.operations_on(machine).any(has_own_end)))
    }

    /// Whether a run's work can always move to a later run of its mode on this machine. The runs
    /// between them then end earlier, no operation ends later, and the setups do not grow.
    fn joins_runs(&self, machine: &Machine<'_>) -> bool {
        self.stands_alone(machine) && self.never_idles(machine) && !machine.has_shortcut()
    }

    /// Whether the first objective is the setups, and a run's work can always move to another run.
    fn one_run_gives_least_setups(&self) -> bool {
        !self.times_matter() && !self.has(Feature::UnbrokenRuns) && !self.machines.iter().any(Machine::has_shortcut)
    }

    /// Whether a machine that stands alone can work through any sequence without waiting.
    fn never_idles(&self, machine: &Machine<'_>) -> bool {
        let may_wait =
            |operation: &Operation| operation.release > machine.available || !operation.predecessors.is_empty();
        !self.operations_on(machine).any(may_wait)
            && !machine.techs.iter().any(|&tech| self.techs[tech].must_fit_between_stops())
    }

    /// Whether its runs need nothing but the machine.
    fn stands_alone(&self, machine: &Machine<'_>) -> bool {
        self.has_only(&Feature::SEQUENCING) && machine.techs.iter().all(|&tech| self.techs[tech].machines.len() == 1)
    }

    fn operations_on(&self, machine: &Machine<'_>) -> impl Iterator<Item = &Operation> {
        machine.techs.iter().flat_map(|&tech| self.modes_on(tech)).map(|(id, _)| &self.operations[id])
    }
}
