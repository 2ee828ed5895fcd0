//! What to change in a plant that has no schedule, where no single cause is known.

use crate::plant::{Machine, Plant, Rules, TechId};

/// One for each rule in use that can make a plant infeasible. Without any, it surely has a schedule.
pub fn remedies(plant: &Plant) -> Vec<&'static str> {
    let Rules {
        on: _,
        crew,
        window,
        calendar: _,
        may_pause: _,
        may_split: _,
        due: _,
        after,
        min_volume: _,
        initial: _,
        available: _,
    } = &plant.rules;
    let any_tech = |holds: &dyn Fn(TechId) -> bool| plant.techs.indices().any(holds);
    let mut lags = after.iter().map(|after| after.lag).chain(plant.steps.iter().map(|step| step.lag));
    let mut needs = plant.techs.iter().flat_map(|tech| &tech.needs).chain(crew.iter().flatten());
    let (has_pins, has_ties) =
        (window.iter().any(|window| window.at.is_some()), lags.any(|lag| lag.within.is_finite()));
    let has_deadlines = window.iter().any(|window| window.deadline.is_finite());
    let has_idle_crew =
        crew.iter_enumerated().any(|(id, crew)| !crew.is_empty() && plant.setup_calendar_of(id).never_works());
    // To wait for a unit is fatal only beside a limit on time.
    let waits_for_units =
        needs.any(|need| has_deadlines || has_pins || has_ties || need.units > plant.resources[need.resource].units);
    let causes = [
        (has_deadlines, "relax a deadline (with `due` an order may be late)"),
        (plant.machines.iter().any(Machine::forbids_any), "allow a forbidden changeover"),
        (any_tech(&|tech| !plant.may_pause(tech) && plant.calendar_of(tech).has_stops()), "let runs pause"),
        (any_tech(&|tech| plant.calendar_of(tech).never_works()), "give each technology's machines a shift in common"),
        (has_idle_crew, "give each machine and its crew a shift in common"),
        (plant.has_last_chances(), "add shifts after the last dated one"),
        (has_pins, "move or drop an `at`"),
        (has_ties, "lengthen a `within`"),
        (waits_for_units, "add units or shifts to a resource"),
        (plant.steps.iter().any(|step| !step.uses.is_empty()), "add stock or a receipt"),
    ];
    causes.into_iter().filter_map(|(is_used, remedy)| is_used.then_some(remedy)).collect()
}
