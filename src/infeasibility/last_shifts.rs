//! More work than fits in the shifts, where all of those are dated.

use std::collections::BTreeMap;

use super::{Held, ROUNDING, Reason, names};
use crate::problem::{Mode, OperationId, Problem};
use crate::wording::some_of;

/// Each is held against all the others.
const MOST_GROUPS: usize = 300;

/// The smallest group of machines and resources that has too little time for the operations that must use it.
pub(super) fn reasons(problem: &Problem<'_>) -> Vec<Reason> {
    let all = problem.machines.indices().map(Held::Machine).chain(problem.resources.indices().map(Held::Resource));
    let rooms: BTreeMap<Held, f64> = all.filter_map(|held| Some((held, room(problem, held)?))).collect();
    if rooms.is_empty() {
        return Vec::new();
    }
    let scarcest = |mode: &Mode| {
        let closing = Held::by(problem, mode.tech).filter(|(held, _)| rooms.contains_key(held));
        let (held, units) = closing.min_by(|a, b| rooms[&a.0].total_cmp(&rooms[&b.0]))?;
        Some((held, mode.work * f64::from(units)))
    };
    let mut groups: BTreeMap<Vec<Held>, (Vec<OperationId>, f64)> = BTreeMap::new();
    for id in problem.needed() {
        let Some(choices) = problem.operations[id].modes.iter().map(scarcest).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let (mut group, works): (Vec<Held>, Vec<f64>) = choices.into_iter().unzip();
        group.sort();
        group.dedup();
        let (operations, work) = groups.entry(group).or_default();
        operations.push(id);
        *work += works.into_iter().fold(f64::INFINITY, f64::min);
    }
    let mut candidates: Vec<Vec<Held>> = groups.keys().take(MOST_GROUPS).cloned().collect();
    candidates.push(rooms.keys().copied().collect());
    candidates.sort_by_key(Vec::len);
    let overload = |group: &Vec<Held>| {
        let inside = || groups.iter().filter(|(own, _)| own.iter().all(|held| group.binary_search(held).is_ok()));
        let (work, room): (f64, f64) = (inside().map(|(_, own)| own.1).sum(), group.iter().map(|it| rooms[it]).sum());
        (work * (1.0 - ROUNDING) > room).then(|| {
            let operations: Vec<OperationId> = inside().flat_map(|(_, own)| own.0.iter().copied()).collect();
            let closing = group.iter().map(|held| held.calendar(problem).closing()).fold(0.0, f64::max);
            let (plant, held) = (problem.plant(), group.iter().map(|held| held.name(problem).to_string()));
            Reason::plain(format!(
                "the shifts of {} end at {} and hold {} of work, but it takes at least {} to make {}",
                some_of(held, super::MOST_NAMED),
                plant.moment_text(closing),
                plant.time_text(room),
                plant.time_text(work),
                names(problem, &operations)
            ))
        })
    };
    candidates.iter().find_map(overload).into_iter().collect()
}

/// The working time of all its units. `None` if that has no end.
fn room(problem: &Problem<'_>, held: Held) -> Option<f64> {
    let (from, units) = match held {
        Held::Machine(machine) => (problem.machines[machine].available, 1),
        Held::Resource(resource) => (0.0, problem.resources[resource].units),
    };
    let calendar = held.calendar(problem);
    let closing = Some(calendar.closing()).filter(|closing| closing.is_finite())?;
    Some(f64::from(units) * calendar.work_between(from, closing))
}
