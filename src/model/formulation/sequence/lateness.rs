//! Lateness as the first objective.

use index_vec::{IndexVec, index_vec};

use super::pairs::Pairs;
use super::stored::merged;
use super::{Builder, CandidateId, negated};
use crate::milp::{ColumnId, Term};
use crate::plant::{Due, MachineId};
use crate::problem::OperationId;

/// An operation's column, which counts the time by which it finishes after `from`.
#[derive(Clone, Copy)]
struct Late {
    column: ColumnId,
    from: f64,
}

impl Builder<'_> {
    pub(super) fn minimise_lateness(&mut self, pairs: &Pairs) {
        let problem = self.problem;
        let mut lates: IndexVec<OperationId, Option<Late>> = index_vec![None; problem.operations.len()];
        let (mut terms, mut overdue) = (Vec::new(), 0.0);
        for (operation, due) in problem.operations.iter_enumerated().filter_map(|(id, own)| Some((id, own.due?))) {
            let late = self.add_late(operation, due);
            terms.push((late.column, due.weight));
            overdue += due.lateness(late.from);
            lates[operation] = Some(late);
        }
        for machine in problem.machines.indices().filter(|&machine| !self.problem.machines[machine].is_line) {
            self.bound_by_backlog(machine, &lates);
            self.bound_by_queue(machine, pairs);
        }
        self.minimise_sum("lateness", terms, overdue);
    }

    /// late >= end - due
    fn add_late(&mut self, operation: OperationId, due: Due) -> Late {
        let starts = self.modes.of_operation[operation].iter().map(|&mode| self.modes.all[mode].earliest_start);
        let opening = starts.reduce(f64::min).filter(|_| self.problem.operations[operation].is_needed);
        let from = opening.map_or(due.time, |opening| opening.max(due.time));
        let order = self.problem.operations[operation].order;
        let finish = self.known.and_then(|known| known.finish(order));
        let known = finish.map_or(0.0, |finish| finish - from);
        let column = self.milp.real(format!("l_{}", order.index() + 1), f64::INFINITY, known);
        let limit = from - self.modes.origin;
        for span in self.operation_spans(operation).into_iter().filter(|span| span.latest > limit) {
            // An operation without runs is never late, even if it is due before the origin.
            let if_used = span.used.filter(|_| limit < 0.0).map(|used| (used, limit));
            let terms = [(column, 1.0)].into_iter().chain(negated(&span.end)).chain(if_used);
            self.milp.at_least("late", terms, if if_used.is_some() { 0.0 } else { -limit });
        }
        Late { column, from }
    }

    /// Only raises the LP bound: of a machine's work that is due by some time, what does not fit before then is late.
    fn bound_by_backlog(&mut self, machine: MachineId, lates: &IndexVec<OperationId, Option<Late>>) {
        let runs = self.runs_of(&self.problem.machines[machine].techs).into_iter();
        let mut due_runs: Vec<(CandidateId, Late)> =
            runs.filter_map(|run| Some((run, lates[self.runs[run].mode.operation]?))).collect();
        due_runs.sort_by(|a, b| a.1.from.total_cmp(&b.1.from));
        let (mut work, mut late): (Vec<Term>, Vec<Term>) = (Vec::new(), Vec::new());
        let (mut most_work, mut opening) = (0.0, f64::INFINITY);
        for group in due_runs.chunk_by(|a, b| a.1.from == b.1.from) {
            for &(run, Late { column, .. }) in group {
                let run = &self.runs[run];
                work.push((run.work, 1.0));
                late.extend((!late.contains(&(column, -1.0))).then_some((column, -1.0)));
                (most_work, opening) = (most_work + run.mode.longest, opening.min(run.mode.earliest_start));
            }
            let room =
                (self.time_until(Some(machine), group[0].1.from) - self.time_until(Some(machine), opening)).max(0.0);
            if most_work > room && work.len() > 1 {
                self.milp.at_most("backlog", work.iter().chain(&late).copied(), room);
            }
        }
    }

    /// Only raises the LP bound: a run starts no earlier than the machine has worked off those before it.
    fn bound_by_queue(&mut self, machine: MachineId, pairs: &Pairs) {
        let runs = self.runs_of(&self.problem.machines[machine].techs);
        let first_start = runs.iter().map(|&run| self.runs[run].mode.earliest_start).fold(f64::INFINITY, f64::min);
        let queue_times: Vec<f64> =
            runs.iter().map(|&run| self.runs[run].mode.shortest + self.least_exit(machine, run, &runs)).collect();
        for &later in &runs {
            let Some(times) = &self.runs[later].times else { continue };
            let start = self.calendars[machine].map_or(&times.elapsed, |calendar| times.on(calendar)).start;
            let mut terms = vec![(start, 1.0), (self.runs[later].used, -self.time_until(Some(machine), first_start))];
            let mut limit = 0.0;
            for (&earlier, &time) in runs.iter().zip(&queue_times).filter(|&(_, &time)| time > 0.0) {
                if let Some(before) = pairs.get(&(earlier, later)) {
                    terms.extend(before.terms(-time));
                    limit += time * before.constant();
                }
            }
            if terms.len() > 2 {
                self.milp.at_least("queue", merged(terms), limit);
            }
        }
    }

    /// The least setup on the machine after a run that is not its last.
    fn least_exit(&self, machine: MachineId, run: CandidateId, runs: &[CandidateId]) -> f64 {
        let setup = |&other: &CandidateId| {
            self.problem.machines[machine].changeover(self.runs[run].mode.tech, self.runs[other].mode.tech).time()
        };
        runs.iter()
            .filter(|&&other| other != run)
            .map(setup)
            .map(|setup| self.modes.delay(setup))
            .fold(self.modes.span(), f64::min)
    }
}
