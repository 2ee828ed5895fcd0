//! A `within` that cannot be kept, even with the plant to the two operations.

use std::collections::HashSet;

use super::alone::held_back;
use super::limits::Limits;
use super::{ROUNDING, Reason};
use crate::plant::calendar::{Calendar, Interval, Shifts};
use crate::problem::{Mode, Operation, OperationId, Problem};

/// Once two calendars are regular, so many weeks hold all that their shifts and the clock changes can bring.
const WEEKS_IN_A_CYCLE: f64 = 57.0;
/// Calendars that turn regular only later are not laid out.
const MOST_WEEKS: f64 = 500.0;

/// Each pair of steps is named once.
pub(super) fn reasons(problem: &Problem<'_>) -> Vec<Reason> {
    let operations = &problem.operations;
    let tied = problem.needed().filter(|&id| operations[id].within.is_finite());
    let links = tied.flat_map(|id| operations[id].predecessors.iter().map(move |&earlier| (earlier, id)));
    let mut named = HashSet::new();
    let reason = |(earlier, later): (OperationId, OperationId)| {
        let steps = (operations[earlier].step, operations[later].step);
        (operations[earlier].is_needed && !named.contains(&steps)).then_some(())?;
        let Reason { text, advice } = obstacle(problem, earlier, later)?;
        named.insert(steps);
        let within = problem.plant().time_text(operations[later].within);
        let (earlier, later) = (problem.name_of(earlier), problem.name_of(later));
        Some(Reason { text: format!("{later} must start within {within} of {earlier}, but {text}"), advice })
    };
    links.filter_map(reason).collect()
}

fn obstacle(problem: &Problem<'_>, earlier_id: OperationId, later_id: OperationId) -> Option<Reason> {
    let (plant, earlier, later) = (problem.plant(), &problem.operations[earlier_id], &problem.operations[later_id]);
    let is_too_long = |time: f64| time * (1.0 - ROUNDING) > later.within;
    if is_too_long(later.wait) {
        return Some(Reason::plain(format!("it must also wait {}", plant.time_text(later.wait))));
    }
    if later.head > problem.precision.surely_missed_after(earlier.latest_end + later.within) {
        let (limits, cause) = (Limits::on(problem, &[earlier_id]), held_back(problem, later_id).unwrap_or_default());
        let (start, end) = plant.distinct_moments(later.head, earlier.latest_end);
        let text = format!("it cannot start before {start}{cause}, and to keep {} that ends by {end}", limits.text());
        return Some(Reason { text, advice: limits.advice() });
    }
    let usable = |operation: &Operation| -> Vec<Mode> {
        operation.modes.iter().copied().filter(|mode| problem.techs[mode.tech].earliest_start.is_finite()).collect()
    };
    let (from, to) = (usable(earlier), usable(later));
    let pairs = || from.iter().flat_map(|from| to.iter().map(move |to| (from, to, problem.gap(from.tech, to.tech))));
    if pairs().all(|(.., gap)| is_too_long(gap)) {
        return Some(Reason::plain(match pairs().map(|(.., gap)| gap).fold(f64::INFINITY, f64::min) {
            f64::INFINITY => "the changeover between them is forbidden".into(),
            gap => format!("the setup between them takes at least {}", plant.time_text(gap)),
        }));
    }
    // Of several runs, the last and the first may be pass-throughs, which need no working time.
    let fits = |(from, to, gap): (&Mode, &Mode, f64)| {
        let lag = Interval { start: later.wait.max(gap), end: later.within };
        !is_too_long(gap) && can_meet(problem, (earlier_id, from), (later_id, to), lag)
    };
    (earlier.is_whole() && later.is_whole() && !pairs().any(fits)).then(|| {
        let is_unbroken = from.iter().chain(&to).any(|mode| problem.techs[mode.tech].must_fit_between_stops());
        let condition = if is_unbroken { ", with `pause no`" } else { "" };
        Reason::plain(format!("their shifts and stops never let the one start so soon after the other{condition}"))
    })
}

/// Whether a run of the first can end, and one of the second start a time in `lag` later.
fn can_meet(problem: &Problem<'_>, first: (OperationId, &Mode), second: (OperationId, &Mode), lag: Interval) -> bool {
    let [from, to] = [first, second].map(|(id, mode)| {
        let tech = &problem.techs[mode.tech];
        let unbroken = if tech.may_pause { 0.0 } else { mode.whole_work() * (1.0 - ROUNDING) };
        (tech.calendar, problem.start_of(id, mode.tech), unbroken)
    });
    let Some(end) = horizon([from.0, to.0], from.1.max(to.1), lag.end + from.2 + to.2) else { return true };
    let ends = from.0.stretches_between(from.1, end).map(|it| Interval { start: it.start + from.2, ..it });
    let starts = to.0.stretches_between(to.1, end).map(|it| Interval { end: it.end - to.2, ..it });
    let is_before = |time: f64, limit: f64| problem.precision.surely_missed_after(time) < limit;
    let mut starts = starts.filter(|starts| starts.start <= starts.end).peekable();
    ends.filter(|ends| ends.start <= ends.end).any(|ends| {
        while starts.next_if(|starts| is_before(starts.end, ends.start + lag.start * (1.0 - ROUNDING))).is_some() {}
        starts.peek().is_some_and(|starts| !is_before(ends.end + lag.end, starts.start))
    })
}

/// What lasts `span` and fits the calendars from `ready` on, fits before this time too. `None` if that is too far off.
fn horizon(calendars: [&Calendar; 2], ready: f64, span: f64) -> Option<f64> {
    let Some(week) = calendars.iter().find_map(|own| own.shifts().map(Shifts::week_length)) else {
        return Some(f64::INFINITY);
    };
    let regular = calendars.iter().map(|own| own.regular_from()).fold(ready, f64::max);
    Some(regular + span + WEEKS_IN_A_CYCLE * week).filter(|&end| end < MOST_WEEKS * week)
}
