//! When a simpler problem has the plant's optimum. Each function holds all preconditions of one reduction.

use index_vec::{IndexVec, index_vec};

use super::conflicts::Conflicts;
use crate::plant::{MachineId, Objective, OrderId, Plant, Rules, TechId};

/// Without a deadline, every sequence can be timed, and its setups do not depend on the times.
pub fn times_matter(plant: &Plant) -> bool {
    // All others only delay runs. A run that may not pause must still fit in the longest stretch.
    let Rules {
        window,
        may_split: _,
        due: _,
        after: _,
        may_pause: _,
        min_volume: _,
        initial: _,
        available: _,
        calendar: _,
    } = &plant.rules;
    match plant.objective() {
        Objective::Lateness | Objective::Makespan => true,
        Objective::Setups => window.iter().any(|window| window.deadline.is_finite()),
    }
}

/// The machines on which a sequence is as good as its load: the sum of its work and its setups.
pub fn lines(plant: &Plant) -> IndexVec<MachineId, bool> {
    // Volumes, the initial state, availability and the calendar all count in the load.
    let Rules { window, due, after, may_split: _, may_pause: _, min_volume: _, initial: _, available: _, calendar: _ } =
        &plant.rules;
    let mut is_linked: IndexVec<OrderId, bool> = index_vec![false; plant.orders.len()];
    for (order, after) in after.iter_enumerated().filter(|(_, after)| !after.orders.is_empty()) {
        after.orders.iter().chain([&order]).for_each(|&linked| is_linked[linked] = true);
    }
    let (times_matter, counts_lateness) = (times_matter(plant), plant.objective() == Objective::Lateness);
    let has_own_end = |order: OrderId| window[order].deadline.is_finite() || (counts_lateness && due[order].is_some());
    let is_line = |machine: MachineId| {
        stands_alone(plant, machine)
            && !orders_on(plant, machine).any(|order| is_linked[order])
            && (!times_matter || (never_idles(plant, machine) && !orders_on(plant, machine).any(has_own_end)))
    };
    plant.machines.indices().map(is_line).collect()
}

/// Whether a run's work can always move to a later run of its order and technology on this machine.
/// The runs between them then end earlier, no order ends later, and the setups do not grow.
pub fn joins_runs(plant: &Plant, conflicts: &Conflicts<'_>, machine: MachineId) -> bool {
    stands_alone(plant, machine) && never_idles(plant, machine) && conflicts.obeys_triangle(machine)
}

/// Whether the first objective is the setups, and a run's work can always move to another run.
pub fn one_run_gives_least_setups(plant: &Plant, conflicts: &Conflicts<'_>) -> bool {
    !times_matter(plant)
        && !plant.techs.indices().any(|tech| plant.must_fit_between_stops(tech))
        && plant.machines.indices().all(|machine| conflicts.obeys_triangle(machine))
}

/// Whether a machine that stands alone can work through any sequence without waiting.
fn never_idles(plant: &Plant, machine: MachineId) -> bool {
    // `must_fit_between_stops` reads the pauses and calendars. The rest hold no run back.
    let Rules { window, after, available, may_pause: _, calendar: _, may_split: _, due: _, min_volume: _, initial: _ } =
        &plant.rules;
    let may_wait = |order: OrderId| window[order].release > available[machine] || !after[order].orders.is_empty();
    !orders_on(plant, machine).any(may_wait)
        && !plant.machines[machine].techs.iter().any(|&tech| plant.must_fit_between_stops(tech))
}

impl Plant {
    /// Whether the runs of `tech` may not pause, and have stops to mind.
    pub(crate) fn must_fit_between_stops(&self, tech: TechId) -> bool {
        !self.may_pause(tech) && self.calendar_of(tech).has_stops()
    }
}

fn stands_alone(plant: &Plant, machine: MachineId) -> bool {
    plant.machines[machine].techs.iter().all(|&tech| plant.techs[tech].machines.len() == 1)
}

fn orders_on(plant: &Plant, machine: MachineId) -> impl Iterator<Item = OrderId> {
    plant.machines[machine].techs.iter().flat_map(|&tech| plant.product_of(tech).orders.iter().copied())
}
