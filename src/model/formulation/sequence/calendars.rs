//! Time among stops. A *moment* lies in one of some segments of time, and is the sum of its parts
//! in them, which fill in order. The working time of any calendar up to it is then linear.

use index_vec::IndexVec;

use super::modes::{Modes, UsableMode};
use super::stored::OBJECTIVE;
use super::{Builder, Candidate, Span, Times, negated};
use crate::milp::{ColumnId, Term};
use crate::plant::{Calendar, Interval, MachineId, TechId};
use crate::problem::Problem;
use crate::schedule::Run;

/// For each machine that stops within the model's time, the first machine with the same calendar.
pub fn that_count(problem: &Problem<'_>, modes: &Modes) -> IndexVec<MachineId, Option<MachineId>> {
    let calendars: IndexVec<MachineId, &Calendar> = problem.machines.iter().map(|machine| machine.calendar).collect();
    let counts = |own: &Calendar| {
        problem.times_matter() && own.has_stops() && !own.stops_between(modes.origin, modes.end).is_empty()
    };
    calendars.iter().map(|own| counts(own).then(|| calendars.position(|other| other == own))?).collect()
}

struct Segment {
    interval: Interval,
    /// 1 if the moment lies in this segment or a later one.
    reached: ColumnId,
    part: ColumnId,
}

struct Moment {
    origin: f64,
    segments: Vec<Segment>,
}

impl Moment {
    /// The calendar's working time from the origin on. It must not start or stop within a segment.
    fn working_time(&self, calendar: &Calendar) -> Vec<Term> {
        let mut passed = self.origin;
        let terms = self.segments.iter().flat_map(|segment| {
            let skipped =
                calendar.work_between(std::mem::replace(&mut passed, segment.interval.end), segment.interval.start);
            [(segment.reached, skipped), (segment.part, f64::from(works_in(calendar, segment.interval)))]
        });
        terms.filter(|&(_, coefficient)| coefficient != 0.0).collect()
    }

    fn elapsed_time(&self) -> Vec<Term> {
        self.working_time(&Calendar::default())
    }
}

fn works_in(calendar: &Calendar, interval: Interval) -> bool {
    calendar.work_between(interval.start, interval.end) > interval.length() / 2.0
}

/// `whole`, cut at every edge of a stop.
fn cut_at_edges<'a>(whole: Interval, calendars: impl Iterator<Item = &'a Calendar>) -> Vec<Interval> {
    let stops = calendars.flat_map(|calendar| calendar.stops_between(whole.start, whole.end));
    let mut edges: Vec<f64> = stops.flat_map(|stop| [stop.start, stop.end]).chain([whole.start, whole.end]).collect();
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    edges.windows(2).map(|pair| Interval { start: pair[0], end: pair[1] }).collect()
}

impl Builder<'_> {
    pub(super) fn meets_stops(&self, tech: TechId) -> bool {
        self.problem.techs[tech].machines.iter().any(|&machine| self.calendars[machine].is_some())
    }

    /// One machine for each calendar that counts among these.
    fn distinct_calendars(&self, machines: impl Iterator<Item = MachineId>) -> Vec<MachineId> {
        let mut distinct: Vec<MachineId> = machines.filter_map(|machine| self.calendars[machine]).collect();
        distinct.sort();
        distinct.dedup();
        distinct
    }

    /// The time from the origin to `time`, in the working time of the machine if there is one.
    pub(super) fn time_until(&self, machine: Option<MachineId>, time: f64) -> f64 {
        match machine.and_then(|machine| self.calendars[machine]) {
            Some(machine) => self.problem.machines[machine].calendar.work_between(self.modes.origin, time),
            None => (time - self.modes.origin).max(0.0),
        }
    }

    /// Where a run may start or end. Only one without work gains from doing so within a stop.
    fn segments(&self, mode: UsableMode) -> Vec<Interval> {
        let problem = self.problem;
        let whole = Interval { start: mode.earliest_start, end: mode.latest_end.max(mode.earliest_start) };
        if mode.may_pass_through {
            return cut_at_edges(
                whole,
                problem.techs[mode.tech].machines.iter().map(|&id| problem.machines[id].calendar),
            );
        }
        let has_room = |stretch: &Interval| {
            problem.techs[mode.tech].may_pause || self.modes.is_by(stretch.start + mode.shortest, stretch.end)
        };
        problem.techs[mode.tech].calendar.stretches_between(whole.start, whole.end).filter(has_room).collect()
    }

    /// The moment is the origin if `exists` is 0. `known` is its time in the known schedule.
    fn add_moment(&mut self, name: &str, intervals: &[Interval], exists: ColumnId, known: Option<f64>) -> Moment {
        let mut segments: Vec<Segment> = Vec::new();
        for (number, &interval) in (1..).zip(intervals) {
            let known_part =
                known.filter(|&time| number == 1 || time >= interval.start).map(|time| time - interval.start);
            let reached = segments.last().map_or(exists, |previous| {
                let reached = self.milp.binary(format!("b_{name}_{number}"), known_part.is_some());
                self.milp.at_least("full", [(previous.part, 1.0), (reached, -previous.interval.length())], 0.0);
                reached
            });
            let part = self.milp.real(format!("q_{name}_{number}"), interval.length(), known_part.unwrap_or(0.0));
            self.milp.at_most("reach", [(part, 1.0), (reached, -interval.length())], 0.0);
            segments.push(Segment { interval, reached, part });
        }
        Moment { origin: self.modes.origin, segments }
    }

    pub(super) fn time_with_stops(&mut self, run: &Candidate, known: Option<Run>) -> Times {
        let (problem, mode) = (self.problem, run.mode);
        let mut segments = self.segments(mode);
        if segments.is_empty() {
            segments.push(Interval { start: mode.earliest_start, end: mode.earliest_start });
        }
        let calendar = problem.techs[mode.tech].calendar;
        let start = self.add_moment(&format!("s{}", run.label), &segments, run.used, known.map(|run| run.start));
        let may_pause = problem.techs[mode.tech].may_pause && segments.len() > 1;
        let end = may_pause
            .then(|| self.add_moment(&format!("e{}", run.label), &segments, run.used, known.map(|run| run.end)));
        let latest = (mode.latest_end - self.modes.origin).max(0.0);
        let start_column = self.milp.define(format!("t_{}", run.label), latest, start.elapsed_time());
        let mut elapsed = Span { start: start_column, end: vec![(start_column, 1.0), (run.work, 1.0)], latest };
        match &end {
            Some(end) => {
                let end_column = self.milp.define(format!("c_{}", run.label), latest, end.elapsed_time());
                self.milp.at_least("span", [(end_column, 1.0)].into_iter().chain(negated(&elapsed.end)), 0.0);
                elapsed.end = vec![(end_column, 1.0)];
                // Both count the working time before the first segment, which cancels.
                let (until_end, until_start) = (end.working_time(calendar), start.working_time(calendar));
                let between =
                    until_end.into_iter().chain(negated(&until_start)).filter(|&(column, _)| column != run.used);
                self.milp.equal("work", between.chain([(run.work, -1.0)]), 0.0);
            }
            None => self.fit_in_stretch(run, &start, calendar),
        }
        let machines = self.distinct_calendars(problem.techs[mode.tech].machines.iter().copied());
        let working =
            machines.into_iter().map(|machine| (machine, self.working_span(run, machine, &start, end.as_ref())));
        Times { elapsed, working: working.collect() }
    }

    /// The work fits in what is left of the stretches that the start has reached, which is the rest of its own.
    fn fit_in_stretch(&mut self, run: &Candidate, start: &Moment, calendar: &Calendar) {
        let stretches = start.segments.iter().filter(|segment| works_in(calendar, segment.interval));
        let left = stretches.flat_map(|segment| [(segment.reached, segment.interval.length()), (segment.part, -1.0)]);
        self.milp.at_least("fit", left.chain([(run.work, -1.0)]), 0.0);
    }

    fn working_span(&mut self, run: &Candidate, machine: MachineId, start: &Moment, end: Option<&Moment>) -> Span {
        let (calendar, latest) =
            (self.problem.machines[machine].calendar, self.time_until(Some(machine), run.mode.latest_end));
        let name = |letter: char| format!("w_{}_{letter}{}", machine.index() + 1, run.label);
        let start = self.milp.define(name('s'), latest, start.working_time(calendar));
        // A machine works on while the run pauses for another.
        let end = match end.filter(|_| calendar != self.problem.techs[run.mode.tech].calendar) {
            Some(end) => vec![(self.milp.define(name('e'), latest, end.working_time(calendar)), 1.0)],
            None => vec![(start, 1.0), (run.work, 1.0)],
        };
        Span { start, end, latest }
    }

    /// Makes the makespan a moment, so that loads can be held against each calendar's working time.
    pub(super) fn add_capacities(&mut self) {
        let (problem, modes) = (self.problem, self.modes);
        let machines = self.distinct_calendars(problem.machines.indices());
        if machines.is_empty() {
            return;
        }
        let known = self.known.map(|known| known.makespan());
        let least = (self.bounds.makespan - 1e-6 * modes.span()).min(known.unwrap_or(modes.end)).max(modes.origin);
        let mut segments = cut_at_edges(
            Interval { start: least, end: modes.end },
            machines.iter().map(|&id| problem.machines[id].calendar),
        );
        if segments.is_empty() {
            segments.push(Interval { start: least, end: least });
        }
        let one = self.milp.one("one");
        let makespan = self.add_moment("max", &segments, one, known);
        self.milp.at_most(
            "finish",
            makespan.elapsed_time().into_iter().chain([(OBJECTIVE, -1.0)]),
            modes.offset - modes.origin,
        );
        for machine in machines {
            let (name, most) = (format!("w_{}_max", machine.index() + 1), self.time_until(Some(machine), modes.end));
            self.capacities[machine] =
                Some(self.milp.define(name, most, makespan.working_time(problem.machines[machine].calendar)));
        }
    }

    /// `load + fixed` fits between the origin and the makespan, in the working time of the machine if there is one.
    pub(super) fn fit_in_makespan(
        &mut self,
        family: &'static str,
        machine: Option<MachineId>,
        load: impl IntoIterator<Item = Term>,
        fixed: f64,
    ) {
        let capacity = machine.and_then(|machine| self.capacities[self.calendars[machine]?]);
        let (column, rest) =
            capacity.map_or((OBJECTIVE, self.modes.offset - self.modes.origin), |column| (column, 0.0));
        self.milp.at_most(family, load.into_iter().chain([(column, -1.0)]), rest - fixed);
    }
}

impl Times {
    /// In the working time of the calendar that this machine stands for.
    pub(super) fn on(&self, machine: MachineId) -> &Span {
        &self.working.iter().find(|(own, _)| *own == machine).expect("a run is timed on each of its calendars").1
    }
}
