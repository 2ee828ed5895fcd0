//! The LP for the work of the lots in a fixed sequence.

use std::collections::BTreeMap;

use index_vec::{IndexSlice, IndexVec};
use microlp::{ComparisonOp, OptimizationDirection, Problem as Program, Solution, Variable};

use super::{by_operation, fit_volumes};
use crate::limit::Limit;
use crate::plant::{Calendar, Interval, Objective};
use crate::problem::{OperationId, Problem};
use crate::schedule::timing::{self, Hold, Timer};
use crate::schedule::{Lot, Run, RunId, makespan};

pub struct Sequence<'a> {
    problem: &'a Problem<'a>,
    lots: &'a IndexSlice<RunId, [Lot]>,
    runs: IndexVec<RunId, Run>,
    positions: IndexVec<OperationId, Vec<usize>>,
    reach: f64,
    /// The LP's tolerances are absolute, so it counts time from the first start, in spans of the schedule.
    origin: f64,
    unit: f64,
}

/// A run ends at `start + work + paused`.
#[derive(Clone, Copy)]
struct Columns {
    start: Variable,
    work: Variable,
    paused: f64,
}

impl Columns {
    /// `later` is at least `lag` after the run's end.
    fn end_before(self, lp: &mut Program, later: Variable, lag: f64) {
        lp.add_constraint([(later, 1.0), (self.start, -1.0), (self.work, -1.0)], ComparisonOp::Ge, self.paused + lag);
    }
}

impl<'a> Sequence<'a> {
    /// `None` if there is nothing to choose, or the lots cannot be timed.
    pub fn new(problem: &'a Problem<'a>, lots: &'a [Lot], reach: f64) -> Option<Self> {
        let positions = by_operation(problem, lots);
        if positions.iter().all(|positions| positions.len() < 2) {
            return None;
        }
        let runs = IndexVec::from_vec(timing::earliest(problem, lots));
        let origin = runs.iter().map(|run| run.start).fold(f64::INFINITY, f64::min);
        let unit = makespan(&runs.raw) - origin;
        unit.is_normal().then(|| Self { problem, lots: IndexSlice::new(lots), runs, positions, reach, origin, unit })
    }

    fn moment(&self, time: f64) -> f64 {
        (time - self.origin) / self.unit
    }

    /// The least `goal` that keeps the `settled` objective at its value, and the lots for it.
    pub fn solve(
        &self,
        goal: Objective,
        settled: Option<(Objective, f64)>,
        limit: Limit<'_>,
    ) -> Option<(f64, Vec<Lot>)> {
        let mut lp = Program::new(OptimizationDirection::Minimize);
        let columns = self.add_runs(&mut lp);
        self.meet_volumes(&mut lp, &columns)?;
        let value = lp.add_var(1.0, (0.0, f64::INFINITY));
        self.bound_objective(&mut lp, &columns, goal, value);
        if let Some((objective, most)) = settled {
            let kept = lp.add_var(0.0, (0.0, most));
            self.bound_objective(&mut lp, &columns, objective, kept);
        }
        limit.time_left().into_iter().for_each(|time| lp.set_time_limit(time));
        let solution: Solution = lp.solve().ok()?.into_solution().ok()?;
        let optimal =
            |(lot, columns): (&Lot, &Columns)| Lot { work: solution.var_value(columns.work) * self.unit, ..*lot };
        let mut lots: Vec<Lot> = self.lots.iter().zip(&columns).map(optimal).collect();
        fit_volumes(self.problem, &mut lots);
        Some((solution.var_value(value).max(0.0), lots))
    }

    fn add_runs(&self, lp: &mut Program) -> IndexVec<RunId, Columns> {
        let mut timer = Timer::new(self.problem);
        let mut columns: IndexVec<RunId, Columns> = IndexVec::new();
        for (&lot, &run) in self.lots.iter().zip(&self.runs) {
            let (ready, lags) = self.waits(&timer, lot, run);
            let own = self.add_run(lp, lot, run, ready);
            lags.into_iter().for_each(|(earlier, lag)| columns[earlier].end_before(lp, own.start, lag / self.unit));
            columns.push(own);
            timer.record(run);
        }
        columns
    }

    /// The fixed time that `run` waits for, and how long it waits after each earlier run.
    fn waits(&self, timer: &Timer<'_>, lot: Lot, run: Run) -> (f64, BTreeMap<RunId, f64>) {
        let (mut ready, mut lags) = (0.0_f64, BTreeMap::new());
        let mut wait_for = |earlier: RunId, lag: f64| {
            lags.entry(earlier).and_modify(|longest: &mut f64| *longest = longest.max(lag)).or_insert(lag);
        };
        for wait in timer.waits(lot.operation, lot.tech) {
            match wait.hold {
                Hold::Release | Hold::Machine { previous: None, .. } => ready = ready.max(wait.until),
                Hold::Machine { previous: Some(previous), setup: 0.0, .. } => wait_for(previous, 0.0),
                Hold::Machine { previous: Some(previous), setup, machine } => {
                    wait_for(
                        previous,
                        setup
                            + stopped(
                                self.problem.machines[machine].setup_calendar,
                                self.runs[previous].end,
                                run.start,
                            ),
                    );
                }
                // With other lengths, any run of that operation may be its last.
                Hold::Predecessor { run: last, wait } => {
                    self.positions[self.lots[last].operation]
                        .iter()
                        .for_each(|&earlier| wait_for(RunId::new(earlier), wait));
                }
            }
        }
        (ready, lags)
    }

    fn add_run(&self, lp: &mut Program, lot: Lot, run: Run, ready: f64) -> Columns {
        let calendar = self.problem.techs[lot.tech].calendar;
        let (first, last) = (stretch_at(calendar, run.start, self.unit), stretch_at(calendar, run.end, self.unit));
        let shortest = (lot.work - self.reach).max(self.problem.mode(lot.operation, lot.tech).min_work);
        let longest = (lot.work + self.reach).max(shortest);
        let start = lp.add_var(0.0, (self.moment(ready.max(first.start).min(run.start)), self.moment(first.end)));
        let work = lp.add_var(0.0, (shortest / self.unit, longest / self.unit));
        let paused = stopped(calendar, run.start, run.end) / self.unit;
        let latest_end = self.problem.operations[lot.operation].deadline.min(last.end);
        if latest_end.is_finite() {
            lp.add_constraint([(start, 1.0), (work, 1.0)], ComparisonOp::Le, self.moment(latest_end) - paused);
        }
        if paused > 0.0 {
            lp.add_constraint([(start, 1.0), (work, 1.0)], ComparisonOp::Ge, self.moment(last.start) - paused);
        }
        Columns { start, work, paused }
    }

    /// `None` if an operation has no lot.
    fn meet_volumes(&self, lp: &mut Program, columns: &IndexVec<RunId, Columns>) -> Option<()> {
        for operation in self.problem.needed() {
            let (positions, mode) =
                (&self.positions[operation], |at: usize| self.problem.mode(operation, self.lots[at].tech));
            let least_work = positions.iter().map(|&position| mode(position).work).reduce(f64::min)?;
            let terms = positions.iter().map(|&position| (columns[position].work, least_work / mode(position).work));
            lp.add_constraint(terms, ComparisonOp::Ge, least_work / self.unit);
        }
        Some(())
    }

    /// Makes `value` at least the objective, up to its scale and a constant.
    fn bound_objective(
        &self,
        lp: &mut Program,
        columns: &IndexVec<RunId, Columns>,
        objective: Objective,
        value: Variable,
    ) {
        match objective {
            Objective::Makespan => self.last_runs().into_iter().for_each(|run| columns[run].end_before(lp, value, 0.0)),
            Objective::Lateness => {
                let dues = self.problem.operations.iter_enumerated().filter_map(|(id, own)| Some((id, own.due?)));
                let heaviest = dues.clone().map(|(_, due)| due.weight).fold(f64::MIN_POSITIVE, f64::max);
                let mut terms = vec![(value, 1.0)];
                for (operation, due) in dues {
                    let late = lp.add_var(0.0, (0.0, f64::INFINITY));
                    let lag = -self.moment(due.time).max(-1.0);
                    self.positions[operation].iter().for_each(|&position| columns[position].end_before(lp, late, lag));
                    terms.push((late, -due.weight / heaviest));
                }
                lp.add_constraint(terms, ComparisonOp::Ge, 0.0);
            }
            Objective::Setups => {}
        }
    }

    /// The runs that are the last on some machine.
    fn last_runs(&self) -> Vec<RunId> {
        let mut is_taken = vec![false; self.problem.machines.len()];
        let mut is_last = |run: &Run| {
            let machines = self.problem.techs[run.tech].machines.iter();
            machines.filter(|machine| !std::mem::replace(&mut is_taken[machine.index()], true)).count() > 0
        };
        self.runs.iter_enumerated().rev().filter(|(_, run)| is_last(run)).map(|(id, _)| id).collect()
    }
}

fn stopped(calendar: &Calendar, start: f64, end: f64) -> f64 {
    calendar.stops_between(start, end).into_iter().map(Interval::length).sum()
}

/// The stretch that holds `time`, as far as `span` each way. Within a stop, where only a run
/// without work can stand, it is that instant.
fn stretch_at(calendar: &Calendar, time: f64, span: f64) -> Interval {
    if !calendar.has_stops() {
        return Interval { start: 0.0, end: f64::INFINITY };
    }
    let mut near = calendar.stretches_between((time - span).max(0.0), time + span);
    near.find(|stretch| stretch.start <= time && time <= stretch.end).unwrap_or(Interval { start: time, end: time })
}
