//! Runs and the makespan among stops, in elapsed time and in the working time of each machine.

use index_vec::IndexVec;

use super::modes::{Modes, UsableMode};
use super::moments::{Moment, Stint, cut_at_edges};
use super::stored::OBJECTIVE;
use super::ties::{has_latest_start, is_awaited};
use super::{Builder, Candidate, Span, Times};
use crate::milp::Term;
use crate::plant::{Calendar, Interval, MachineId, TechId};
use crate::problem::{Feature, Problem};

/// For each machine that stops within the model's time, the first machine with the same calendar.
pub fn that_count(problem: &Problem<'_>, modes: &Modes) -> IndexVec<MachineId, Option<MachineId>> {
    let calendars: IndexVec<MachineId, &Calendar> = problem.machines.iter().map(|machine| machine.calendar).collect();
    let counts = |own: &Calendar| {
        problem.times_matter() && own.has_stops() && !own.stops_between(modes.origin, modes.end).is_empty()
    };
    calendars.iter().map(|own| counts(own).then(|| calendars.position(|other| other == own))?).collect()
}

impl<'a> Builder<'a> {
    pub(super) fn meets_stops(&self, tech: TechId) -> bool {
        let tech = &self.problem.techs[tech];
        tech.machines.iter().any(|&machine| self.calendars[machine].is_some())
            || (self.problem.has(Feature::OwnCalendars)
                && !tech.calendar.stops_between(self.modes.origin, self.modes.end).is_empty())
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
    fn segments(&self, mode: UsableMode, whole: Interval) -> Vec<Interval> {
        let problem = self.problem;

        if mode.may_pass_through {
            let tech = &problem.techs[mode.tech];
            let of_machines = tech.machines.iter().map(|&id| problem.machines[id].calendar);
            return cut_at_edges(whole, of_machines.chain([tech.calendar]));
        }
        let has_room = |stretch: &Interval| {
            problem.techs[mode.tech].may_pause || self.modes.is_by(stretch.start + mode.shortest, stretch.end)
        };
        problem.techs[mode.tech].calendar.stretches_between(whole.start, whole.end).filter(has_room).collect()
    }

    pub(super) fn stint(&self, run: &Candidate, known: Option<Interval>) -> Stint<'a> {
        let (mode, tech) = (run.mode, &self.problem.techs[run.mode.tech]);
        Stint {
            label: run.label.clone(),
            exists: run.used,
            work: run.work,
            calendar: tech.calendar,
            may_pause: tech.may_pause,
            window: Interval { start: mode.earliest_start, end: mode.latest_end.max(mode.earliest_start) },
            known,
        }
    }

    pub(super) fn time_with_stops(&mut self, run: &Candidate, known: Option<Interval>) -> Times {
        let (problem, mode, stint) = (self.problem, run.mode, self.stint(run, known));
        let (elapsed, start, end) = self.time_among_stops(&stint, self.segments(mode, stint.window));
        // A run that may not pause lies within one stretch anyway.
        if let Some(end) = &end {
            let operation = &problem.operations[mode.operation];
            if has_latest_start(operation) {
                self.leave_time_to_begin(&stint, &start);
                self.keep_out_of_stops(&stint, &start, mode.longest);
            }
            if is_awaited(problem, operation) {
                self.keep_out_of_stops(&stint, end, mode.longest);
            }
        }
        let machines = self.distinct_calendars(problem.techs[mode.tech].machines.iter().copied());
        let working =
            machines.into_iter().map(|machine| (machine, self.working_span(run, machine, &start, end.as_ref())));
        Times { elapsed, working: working.collect() }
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
