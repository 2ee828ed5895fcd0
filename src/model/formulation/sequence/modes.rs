//! The *modes*, each an operation on one technology, that a schedule as good as the known one can use, and when.

use std::collections::HashMap;

use index_vec::{IndexVec, define_index_type, index_vec};

use super::ties::{has_latest_start, is_awaited};
use super::windows::{Afterwards, Windows};

use crate::plant::{Interval, Objective, TechId};
use crate::problem::{Machine, OperationId, Problem};
use crate::schedule::Schedule;

define_index_type! { pub struct ModeId = u32; }

/// Times are the plant's.
#[derive(Debug, Clone, Copy)]
pub struct UsableMode {
    pub id: ModeId,
    pub operation: OperationId,
    pub tech: TechId,
    /// Counts all pairs of a technology and an operation from 1, used or not.
    pub number: usize,
    pub copies: usize,
    /// The least and the most work of a run that is used.
    pub shortest: f64,
    pub longest: f64,
    pub earliest_start: f64,
    pub earliest_end: f64,
    pub latest_end: f64,
    /// Whether a run without work can pay. It may stand within a stop.
    pub may_pass_through: bool,
}

pub struct Modes {
    /// By technology, then by operation.
    pub all: IndexVec<ModeId, UsableMode>,
    pub of_tech: IndexVec<TechId, Vec<ModeId>>,
    pub of_operation: IndexVec<OperationId, Vec<ModeId>>,
    /// No run, and no setup with a crew, starts before this, and the model's times count from it.
    pub origin: f64,
    /// No run ends after this.
    pub end: f64,
    /// The part of the first objective that no schedule has a say in.
    pub offset: f64,
    /// The most that the first objective may be, if a schedule is known.
    pub cut_off: Option<f64>,
    pub afterwards: Option<Afterwards>,
}

impl Modes {
    pub fn new(problem: &Problem<'_>, known: Option<&Schedule>) -> Self {
        let precision = &problem.precision;
        let (objective, opening) = (precision.objective(), precision.first_opening);
        let windows = Windows::new(problem, known);
        let all = usable_modes(problem, known, &windows);
        let Windows { cut_off, afterwards, .. } = windows;
        let mut of_tech: IndexVec<TechId, Vec<ModeId>> = index_vec![Vec::new(); problem.techs.len()];
        let mut of_operation: IndexVec<OperationId, Vec<ModeId>> = index_vec![Vec::new(); problem.operations.len()];
        for mode in &all {
            of_tech[mode.tech].push(mode.id);
            of_operation[mode.operation].push(mode.id);
        }
        let crewed = problem.machines.iter().filter(|machine| !machine.crew.is_empty());
        let starts = all.iter().map(|mode| mode.earliest_start).chain(crewed.map(|machine| machine.available));
        let origin = starts.fold(opening, f64::min);
        let end = all.iter().map(|mode| mode.latest_end).fold(precision.offset(Objective::Makespan), f64::max);
        Self { all, of_tech, of_operation, origin, end, offset: precision.offset(objective), cut_off, afterwards }
    }

    pub fn span(&self) -> f64 {
        self.end - self.origin
    }

    /// How long a setup holds the next run back in the model.
    pub fn delay(&self, setup: f64) -> f64 {
        cut_short(setup, self.afterwards.map(|afterwards| afterwards.longest_setup))
    }

    /// When a machine is ready for `tech` as its first run in the model.
    pub fn ready_at_first(&self, machine: &Machine<'_>, tech: TechId) -> f64 {
        cut_short(machine.ready_at_first(tech), self.afterwards.map(|afterwards| afterwards.from))
    }

    /// Whether `time` is at most `limit`, but for rounding.
    pub fn is_by(&self, time: f64, limit: f64) -> bool {
        is_by(time, limit, self.origin)
    }
}

/// What is infinite is forbidden, and stays so.
fn cut_short(time: f64, most: Option<f64>) -> f64 {
    most.filter(|_| time.is_finite()).map_or(time, |most| time.min(most))
}

fn is_by(time: f64, limit: f64, origin: f64) -> bool {
    time <= limit + 4e-9 * (limit - origin).abs() + 1e-13 * limit.abs()
}

/// By technology, then by operation.
fn usable_modes(problem: &Problem<'_>, known: Option<&Schedule>, windows: &Windows) -> IndexVec<ModeId, UsableMode> {
    let known_spans = known_spans(problem, known);
    let all =
        problem.techs.indices().flat_map(|tech| problem.modes_on(tech).map(move |(operation, _)| (operation, tech)));
    let mut modes: IndexVec<ModeId, UsableMode> = IndexVec::new();
    for (number, (operation, tech)) in (1..).zip(all) {
        let mut mode = UsableMode::new(problem, modes.next_idx(), number, operation, tech, windows);
        let may_pay = problem.operations[operation].is_needed || empty_run_may_pay(problem, operation, tech);
        match known_spans.get(&(operation, tech)) {
            Some(spans) => spans.iter().for_each(|&span| mode.make_room_for(span)),
            None if may_pay && is_by(mode.earliest_end, mode.latest_end, problem.precision.first_opening) => {}
            None => continue,
        }
        modes.push(mode);
    }
    modes
}

/// Of the runs in each mode that the schedule uses.
fn known_spans(problem: &Problem<'_>, known: Option<&Schedule>) -> HashMap<(OperationId, TechId), Vec<Interval>> {
    let mut spans: HashMap<_, Vec<Interval>> = HashMap::new();
    for run in known.into_iter().flat_map(Schedule::runs) {
        let key = (problem.operation_of(run.order, run.tech), run.tech);
        spans.entry(key).or_default().push(Interval { start: run.start, end: run.end });
    }
    spans
}

impl UsableMode {
    fn new(
        problem: &Problem<'_>,
        id: ModeId,
        number: usize,
        operation: OperationId,
        tech: TechId,
        windows: &Windows,
    ) -> Self {
        let (own, mode) = (&problem.operations[operation], problem.mode(operation, tech));
        let (calendar, may_pause) = (problem.techs[tech].calendar, problem.techs[tech].may_pause);
        let copies = mode.most_runs;
        let shortest = mode.lot_work(f64::from(own.keeps_to_one_mode() && copies == 1));
        let may_pass_through = shortest == 0.0 && empty_run_may_pay(problem, operation, tech);
        let least_work = if may_pass_through { 0.0 } else { shortest.max(f64::MIN_POSITIVE) };
        let (start, latest_end) = (problem.start_of(operation, tech), windows.latest_ends[operation]);
        let first = calendar.place(
            cut_short(start, windows.afterwards.map(|afterwards| afterwards.from)),
            least_work,
            may_pause,
        );
        Self {
            id,
            operation,
            tech,
            number,
            copies,
            shortest,
            longest: mode.whole_work().min(room(problem, tech, first.start, latest_end)).max(shortest),
            earliest_start: first.start,
            earliest_end: first.end,
            latest_end,
            may_pass_through,
        }
    }

    /// Rounding must not shut the known schedule out.
    fn make_room_for(&mut self, span: Interval) {
        self.earliest_start = self.earliest_start.min(span.start);
        self.earliest_end = self.earliest_end.min(span.end);
        self.latest_end = self.latest_end.max(span.end);
        self.may_pass_through |= self.shortest == 0.0 && span.length() == 0.0;
    }
}

/// The most work that a run can have between these times.
fn room(problem: &Problem<'_>, tech: TechId, start: f64, end: f64) -> f64 {
    let calendar = problem.techs[tech].calendar;
    if start >= end {
        0.0
    } else if problem.times_matter() || problem.techs[tech].may_pause {
        calendar.work_between(start, end)
    } else {
        // No row of such a model knows of stops.
        calendar.work_between(start, end).min(calendar.longest_stretch(start))
    }
}

/// A run without work can shorten a changeover, part it in two for a crew, or be its operation's first or last.
pub fn empty_run_may_pay(problem: &Problem<'_>, operation: OperationId, tech: TechId) -> bool {
    let (own, mut machines) = (&problem.operations[operation], problem.techs[tech].machines.iter());
    machines.any(|&id| problem.machines[id].has_shortcut() || !problem.machines[id].crew.is_empty())
        || (own.is_needed && (has_latest_start(own) || is_awaited(problem, own)))
}
