//! By when runs must end, if the best schedule is not to be lost.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::{Feature, Mode, Operation, OperationId, Problem, Tech};
use crate::plant::{Calendar, Objective};

impl Problem<'_> {
    /// Any sequence that is valid at all ends by this time, if it keeps the limit on runs, makes no
    /// more than it must, and starts each run as early as it can. No objective gains from a later start.
    pub fn horizon(&self) -> f64 {
        self.horizon_with_setups_up_to(f64::INFINITY)
    }

    /// As if no setup took longer than `most`.
    pub fn horizon_with_setups_up_to(&self, most: f64) -> f64 {
        let releases = self.operations.iter().map(|operation| operation.release);
        let receipts = self.items.iter().flat_map(|item| &item.receipts).map(|receipt| receipt.time);
        let resources = self.resources.iter().map(|resource| &resource.calendar);
        let calendars = self.machines.iter().map(|machine| machine.calendar).chain(resources);
        // Once the calendars that end have ended, the others do what is left.
        let (ending, lasting): (Vec<_>, Vec<_>) =
            calendars.clone().partition(|calendar| calendar.closing().is_finite());
        let dates = releases.chain(receipts).chain(ending.into_iter().map(Calendar::closing));
        let opening = self.machines.iter().map(|machine| machine.available).chain(dates).fold(0.0, f64::max);
        let chain = self.longest_chain(self.longest_setup().min(most));
        let common = lasting.into_iter().fold(Calendar::default(), |common, own| common.common(own));
        if !common.has_stops() {
            return opening + chain;
        }
        if self.has(Feature::LongestWaits) {
            // Tied runs may fit only at some hours of the week, and each may have to wait for its own week.
            let regular = calendars.map(Calendar::regular_from).fold(opening, f64::max);
            let weeks = common.shifts().map_or(0.0, |shifts| shifts.week_length()) * self.operations.len() as f64;
            return self.end_of_slowest_runs(regular, most).max(regular + chain) + weeks;
        }
        // A chain moves on while all machines work, unless a run waits for room between two stops.
        let steady_from = match (self.has(Feature::UnbrokenRuns), common.shifts(), common.downtime().last()) {
            (false, ..) => opening,
            (true, None, Some(last_stop)) => opening.max(last_stop.end),
            (true, ..) => f64::INFINITY,
        };
        common.finish(steady_from, chain).min(self.end_of_slowest_runs(opening, most))
    }

    /// The *cut-off*: in a schedule whose first objective is at most `value`, no run of an operation ends
    /// later. `value` must be that of a schedule within the limit on runs, or the optimum may be lost.
    pub fn latest_ends(&self, value: Option<f64>) -> IndexVec<OperationId, f64> {
        let objective = self.objective();
        let horizon = value.filter(|_| objective == Objective::Makespan).unwrap_or_else(|| self.horizon());
        let mut latest: IndexVec<OperationId, f64> =
            self.operations.iter().map(|operation| operation.deadline.min(horizon)).collect();
        if let (Objective::Lateness, Some(value)) = (objective, value) {
            let spare = (value - self.operations.iter().map(least_lateness).sum::<f64>()).max(0.0);
            for (id, operation) in self.operations.iter_enumerated() {
                if let Some(due) = operation.due.filter(|due| due.weight > 0.0) {
                    latest[id] = latest[id].min(due.time + (least_lateness(operation) + spare) / due.weight);
                }
            }
        }
        for &id in self.by_precedence.iter().rev().filter(|&&id| self.operations[id].is_needed) {
            let operation = &self.operations[id];
            let latest_start = latest[id] - operation.least_length();
            for &earlier in &operation.predecessors {
                latest[earlier] = latest[earlier].min(latest_start - operation.wait);
            }
        }
        latest
    }

    /// All work, setups and waits, one after another.
    fn longest_chain(&self, setup: f64) -> f64 {
        let longest = |operation: &Operation| {
            let slowest = operation.modes.iter().map(|mode| mode.work).fold(0.0, f64::max);
            slowest + operation.wait + sum_over_runs(operation, |mode| setup + mode.min_work)
        };
        self.operations.iter().map(longest).sum()
    }

    /// When the runs end if each in turn takes the longest that any could take from there.
    fn end_of_slowest_runs(&self, opening: f64, most_setup: f64) -> f64 {
        let longest_wait = self.operations.iter().map(|operation| operation.wait).fold(0.0, f64::max);
        let setups: Vec<_> = self
            .machines
            .iter()
            .map(|machine| (machine.setup_calendar, machine.longest_setup().min(most_setup)))
            .collect();
        let longest_runs = self.longest_runs(opening);
        let latest =
            |ends: &mut dyn Iterator<Item = f64>, from| ends.filter(|end| end.is_finite()).fold(from, f64::max);
        let runs: f64 = self.operations.iter().map(|operation| sum_over_runs(operation, |_| 1.0)).sum();
        (0..runs as usize).fold(opening, |free, _| {
            let ready = latest(
                &mut setups.iter().map(|(own, setup)| own.latest_finish(free, *setup, true)),
                free + longest_wait,
            );
            let mut ends =
                longest_runs.iter().map(|(tech, work)| tech.calendar.latest_finish(ready, *work, tech.may_pause));
            latest(&mut ends, ready)
        })
    }

    /// Of the technologies that stop and pause alike, one, with the most work that a run of any can have.
    fn longest_runs(&self, opening: f64) -> Vec<(&Tech<'_>, f64)> {
        let mut longest: BTreeMap<_, (&Tech<'_>, f64)> = BTreeMap::new();
        for mode in self.operations.iter().flat_map(|operation| &operation.modes) {
            let tech = &self.techs[mode.tech];
            let own_calendar = self.has(Feature::OwnCalendars).then_some(mode.tech);
            let (_, work) = longest.entry((tech.machines, own_calendar, tech.may_pause)).or_insert((tech, 0.0));
            *work = work.max(mode.whole_work());
        }
        let room =
            |tech: &Tech<'_>| if tech.may_pause { f64::INFINITY } else { tech.calendar.longest_stretch(opening) };
        longest.into_values().map(|(tech, work)| (tech, work.min(room(tech)))).collect()
    }
}

fn least_lateness(operation: &Operation) -> f64 {
    let lateness = operation.due.filter(|_| operation.is_needed).map(|due| due.lateness(operation.earliest_finish));
    lateness.filter(|lateness| lateness.is_finite()).unwrap_or(0.0)
}

/// The most runs that `operation` can have, each counted as `size` of its mode.
fn sum_over_runs(operation: &Operation, size: impl Fn(&Mode) -> f64) -> f64 {
    let sizes = operation.modes.iter().map(|mode| mode.most_runs as f64 * size(mode));
    if operation.may_split { sizes.sum() } else { sizes.fold(0.0, f64::max) }
}
