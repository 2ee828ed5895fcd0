//! The runs' own columns and rows, and the volumes.

use std::collections::HashMap;

use super::arcs::is_on_a_line;
use super::stored::OBJECTIVE;
use super::{Builder, Candidate, CandidateId, Span, Times, UsableMode};
use crate::milp::{ColumnId, Sense, Term};
use crate::model::formulation::layout::OrderColumn;
use crate::plant::{Interval, Objective, TechId};
use crate::problem::{Feature, OperationId};
use crate::schedule::{Run, RunId};

impl Builder<'_> {
    pub(super) fn add_runs(&mut self) {
        let mut known_runs: HashMap<(OperationId, TechId), Vec<(RunId, Run)>> = HashMap::new();
        for (id, &run) in self.known.into_iter().flat_map(|known| known.runs().iter_enumerated()) {
            known_runs.entry((self.problem.operation_of(run.order, run.tech), run.tech)).or_default().push((id, run));
        }
        for &mode in &self.modes.all {
            let known_runs = known_runs.remove(&(mode.operation, mode.tech)).unwrap_or_default();
            // An unused copy waits at the end of the last used one.
            let idle_start = known_runs.last().map_or(self.modes.origin, |(_, run)| run.end);
            self.copies.push(self.runs.len()..self.runs.len() + mode.copies);
            for copy in 0..mode.copies {
                let label =
                    if mode.copies > 1 { format!("{}r{}", mode.number, copy + 1) } else { mode.number.to_string() };
                self.add_run(mode, label, known_runs.get(copy).copied(), idle_start);
            }
        }
    }

    fn add_run(&mut self, mode: UsableMode, label: String, known: Option<(RunId, Run)>, idle_start: f64) {
        let (known_id, known) = known.unzip();
        let known_work = |run: Run| self.problem.techs[run.tech].calendar.work_between(run.start, run.end);
        let used = self.milp.binary(format!("y_{label}"), known.is_some());
        let work = self.milp.real(format!("p_{label}"), mode.longest, known.map_or(0.0, known_work));
        // least x y <= p <= longest x y
        self.milp.at_most("use", [(work, 1.0), (used, -mode.longest)], 0.0);
        let least = self.problem.mode(mode.operation, mode.tech).min_work;
        if least > 0.0 {
            self.milp.at_least("min", [(work, 1.0), (used, -least)], 0.0);
        }
        let mut run = Candidate { mode, label, used, work, times: None, known: known_id };
        if self.meets_stops(mode.tech) && !is_on_a_line(self.problem, mode.tech) {
            run.times = Some(self.time_with_stops(&run, known.map(|run| Interval { start: run.start, end: run.end })));
        } else if !is_on_a_line(self.problem, mode.tech) {
            run.times = Some(self.time_without_stops(&run, known.map_or(idle_start, |run| run.start)));
        }
        if let (Some(times), Objective::Makespan) = (&run.times, self.problem.objective()) {
            let end = times.elapsed.end.iter().copied().chain([(OBJECTIVE, -1.0)]);
            self.milp.at_most("finish", end, self.modes.offset - self.modes.origin);
        }
        self.runs.push(run);
    }

    /// earliest x y <= t, and t + p <= latest
    fn time_without_stops(&mut self, run: &Candidate, known_start: f64) -> Times {
        let origin = self.modes.origin;
        let (earliest, latest) = (run.mode.earliest_start - origin, (run.mode.latest_end - origin).max(0.0));
        let start = self.milp.real(format!("t_{}", run.label), latest, known_start - origin);
        let end = vec![(start, 1.0), (run.work, 1.0)];
        if earliest > 0.0 {
            self.milp.at_least("release", [(start, 1.0), (run.used, -earliest)], 0.0);
        }
        if run.mode.latest_end < self.modes.end || self.problem.objective() != Objective::Makespan {
            self.milp.at_most("deadline", end.iter().copied(), latest);
        }
        Times { elapsed: Span { start, end, latest }, working: Vec::new() }
    }

    /// The runs complete their operation, or more where a minimum run may overproduce. At least one
    /// mode is used, and at most one if the operation may not split.
    pub(super) fn complete_operations(&mut self) {
        let problem = self.problem;
        for (id, operation) in problem.operations.iter_enumerated() {
            let used: Vec<Term> =
                self.modes.of_operation[id].iter().map(|&mode| (self.first_copy(mode).used, 1.0)).collect();
            if !operation.may_split && used.len() > 1 {
                self.milp.at_most("split", used.iter().copied(), 1.0);
            }
            if !operation.is_needed {
                continue;
            }
            self.milp.at_least("cover", used, 1.0);
            let runs = self.runs_of_operation(id).into_iter().map(|run| &self.runs[run]);

            // Times the least work, the row counts time as all others do.
            let least = operation.modes.iter().map(|mode| mode.work).fold(f64::INFINITY, f64::min);
            let has_minimum = operation.modes.iter().any(|mode| mode.min_work > 0.0);
            let sense = if has_minimum { Sense::AtLeast } else { Sense::Equal };
            let terms = runs.map(|run| (run.work, least / problem.mode(id, run.mode.tech).work));
            self.milp.row("volume", terms, sense, least);
        }
    }

    /// Copies are used in order.
    pub(super) fn order_copies(&mut self) {
        for mode in self.modes.all.iter().filter(|mode| mode.copies > 1) {
            let pause = self.least_pause_between_copies(mode.tech);
            for second in self.copies_of(mode.id).skip(1) {
                self.follow_copy(second - 1, second, pause);
            }
        }
    }

    /// Two copies would be one run, were there not another run or a stop between them.
    fn least_pause_between_copies(&self, tech: TechId) -> f64 {
        if self.may_follow_itself(tech) { 0.0 } else { self.round_trip(tech, self.problem.rivals(tech)) }
    }

    /// Whether two runs of `tech` may have no other technology between them.
    pub(super) fn may_follow_itself(&self, tech: TechId) -> bool {
        self.modes.of_tech[tech].len() > 1
            || self.problem.techs[tech].must_fit_between_stops()
            || !self.problem.has_only(&Feature::SEQUENCING)
    }

    fn follow_copy(&mut self, first: CandidateId, second: CandidateId, pause: f64) {
        let (a, b) = (&self.runs[first], &self.runs[second]);
        self.milp.at_most("copy", [(b.used, 1.0), (a.used, -1.0)], 0.0);
        if let (Some(earlier), Some(later)) = (&a.times, &b.times) {
            // Among stops, an unused run stands at the origin.
            let big_m = if self.meets_stops(a.mode.tech) { earlier.elapsed.latest } else { 0.0 };
            let terms = earlier.elapsed.until(&later.elapsed).chain([(b.used, -pause - big_m)]);
            self.milp.at_least("again", terms, -big_m);
            self.layout.orders.push(OrderColumn(b.used.index(), first.index(), second.index()));
        }
    }

    /// A binary that is 1 just if `tech` runs. It must have a mode.
    pub(super) fn tech_used(&mut self, tech: TechId) -> ColumnId {
        let modes = &self.modes.of_tech[tech];
        if let [only] = modes[..] {
            return self.first_copy(only).used;
        } else if let Some(column) = self.tech_used[tech] {
            return column;
        }
        let firsts: Vec<ColumnId> = modes.iter().map(|&mode| self.first_copy(mode).used).collect();
        let is_known = modes.iter().any(|&mode| self.first_copy(mode).known.is_some());
        let column = self.milp.binary(format!("u_{}", tech.index() + 1), is_known);
        firsts.iter().for_each(|&used| self.milp.at_most("tech", [(used, 1.0), (column, -1.0)], 0.0));
        self.milp.at_least("tech", firsts.iter().map(|&used| (used, 1.0)).chain([(column, -1.0)]), 0.0);
        *self.tech_used[tech].insert(column)
    }
}
