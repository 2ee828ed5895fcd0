//! Orders whose `at` cannot be kept, alone or together.

use super::alone::held_back;
use super::limits::fixed_start;
use super::obstacle::Obstacle;
use super::{Held, ROUNDING, Reason, USE_RELEASE, names};
use crate::plant::{ResourceId, TechId};
use crate::problem::{Mode, OperationId, Problem};

/// An operation that is made in one run, which starts at `at`.
struct Pin {
    id: OperationId,
    at: f64,
    /// Each technology that can start then, with the run's end.
    ends: Vec<(TechId, f64)>,
}

fn is_after(problem: &Problem<'_>, time: f64, limit: f64) -> bool {
    time > problem.precision.surely_missed_after(limit)
}

fn reason(text: String) -> Reason {
    Reason { text, advice: vec![USE_RELEASE] }
}

/// A fixed start that the operation misses even with the plant to itself.
pub(super) fn missed(problem: &Problem<'_>, id: OperationId) -> Option<Reason> {
    let (plant, operation, at) = (problem.plant(), &problem.operations[id], fixed_start(problem, id)?);
    let is_early = is_after(problem, operation.head, at);
    let is_released_later = is_after(problem, operation.release, at);
    let cause = match held_back(problem, id).filter(|_| is_early) {
        Some(cause) => format!("it cannot start before {}{cause}", plant.moment_text(operation.head)),
        None if is_released_later => format!("it may not start before {}", plant.moment_text(operation.release)),
        // The first of several runs may be a pass-through, which needs no working time.
        None if !operation.is_whole() && !is_early => return None,
        None => {
            let causes = operation.modes.iter().map(|mode| end_from(problem, id, mode, at).err());
            causes.collect::<Option<Vec<_>>>()?.join("; ")
        }
    };
    Some(reason(format!("{} is fixed at {}, but {cause}", problem.name_of(id), plant.moment_text(at))))
}

/// The end of the only run, or why it cannot start at `at`.
fn end_from(problem: &Problem<'_>, id: OperationId, mode: &Mode, at: f64) -> Result<f64, String> {
    let (plant, tech) = (problem.plant(), &problem.techs[mode.tech]);
    let name = &plant.techs[mode.tech].name;
    let times = tech.calendar.place(at, mode.whole_work(), tech.may_pause);
    let resumes = tech.calendar.place(at, ROUNDING * mode.whole_work(), true).start;
    let ready = problem.start_of(id, mode.tech);
    if ready.is_infinite() || times.end.is_infinite() {
        Err(Obstacle::of(problem, id, mode).describe(problem, mode.tech))
    } else if is_after(problem, ready, at) {
        Err(format!("the machines of {name} cannot be free and set up before {}", plant.moment_text(ready)))
    } else if is_after(problem, resumes, at) {
        let is_stopped = |&(held, _): &(Held, u32)| held.calendar(problem).work_between(at, resumes) < resumes - at;
        let stopped = Held::by(problem, mode.tech).find(is_stopped).map_or(name, |(held, _)| held.name(problem));
        Err(format!("{name} cannot work before {}, as {stopped} is stopped", plant.moment_text(resumes)))
    } else if is_after(problem, times.start, at) {
        let work = plant.time_text(mode.whole_work());
        Err(format!("a run of {name} takes {work} and has `pause no`, so it does not fit before the next stop"))
    } else {
        Ok(times.end)
    }
}

/// Pins that want one machine, or more units than there are. Each must be possible alone.
pub(super) fn clashes(problem: &Problem<'_>) -> Vec<Reason> {
    let pin = |id: OperationId| {
        let at = fixed_start(problem, id).filter(|_| problem.operations[id].is_whole())?;
        let end = |mode: &Mode| Some((mode.tech, end_from(problem, id, mode, at).ok()?));
        Some(Pin { id, at, ends: problem.operations[id].modes.iter().filter_map(end).collect() })
    };
    let mut pins: Vec<Pin> = problem.needed().filter_map(pin).filter(|pin| !pin.ends.is_empty()).collect();
    pins.sort_by(|a, b| a.at.total_cmp(&b.at));
    let reason = |(position, pin): (usize, &Pin)| {
        let on_machine = pins[..position].iter().rev().find_map(|earlier| on_one_machine(problem, earlier, pin));
        on_machine.or_else(|| problem.resources.indices().find_map(|id| overload(problem, id, &pins[..=position])))
    };
    pins.iter().enumerate().filter_map(reason).collect()
}

fn on_one_machine(problem: &Problem<'_>, earlier: &Pin, later: &Pin) -> Option<Reason> {
    let blocked = |(from, end): (TechId, f64), to: TechId| {
        problem.techs[from].machines.iter().find_map(|&id| {
            let machine = &problem.machines[id];
            let to = machine.slot(to)?;
            let gap = machine.gaps.between(machine.slot(from)?, to);
            let is_blocked = is_after(problem, machine.setup_calendar.finish(end, gap * (1.0 - ROUNDING)), later.at);
            is_blocked.then(|| (machine.setup_calendar.finish(end, gap), end, id))
        })
    };
    let pairs = earlier.ends.iter().flat_map(|&from| later.ends.iter().map(move |&(to, _)| (from, to)));
    let blocks: Vec<_> = pairs.map(|(from, to)| blocked(from, to)).collect::<Option<_>>()?;
    let (ready, end, machine) = blocks.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    let (plant, machine) = (problem.plant(), &problem.machines[machine].name);
    let (first, second) = (problem.name_of(earlier.id), problem.name_of(later.id));
    let cause = if is_after(problem, end, later.at) {
        format!("{first} holds {machine} until {}", plant.moment_text(end))
    } else if ready.is_finite() {
        format!("the setup between them on {machine} cannot end before {}", plant.moment_text(ready))
    } else {
        format!("{machine} cannot change over from the one to the other")
    };
    let (first_at, second_at) = (plant.moment_text(earlier.at), plant.moment_text(later.at));
    Some(reason(format!("{first} is fixed at {first_at} and {second} at {second_at}, but {cause}")))
}

/// When the last of `pins` starts.
fn overload(problem: &Problem<'_>, id: ResourceId, pins: &[Pin]) -> Option<Reason> {
    let (resource, last) = (&problem.resources[id], pins.last()?);
    let just_after = problem.precision.surely_missed_after(last.at) + ROUNDING * (last.ends[0].1 - last.at);
    let units = |&(tech, end): &(TechId, f64)| {
        let tech = &problem.techs[tech];
        let need = tech.needs.iter().find(|need| need.resource == id).filter(|_| end > just_after);
        let holds = || resource.is_kept || tech.calendar.stops_between(last.at, just_after).is_empty();
        need.filter(|_| holds()).map_or(0, |need| u64::from(need.units))
    };
    let least_units = |pin: &Pin| pin.ends.iter().map(units).min().filter(|&units| units > 0);
    least_units(last)?;
    let (holders, loads): (Vec<_>, Vec<u64>) = pins.iter().filter_map(|pin| Some((pin.id, least_units(pin)?))).unzip();
    let load: u64 = loads.iter().sum();
    (load > u64::from(resource.units)).then(|| {
        let (names, time) = (names(problem, &holders), problem.plant().moment_text(last.at));
        let (name, units) = (&resource.name, resource.units);
        reason(format!("{names}: their fixed starts need {load} of {name} at {time}, which has {units}"))
    })
}
