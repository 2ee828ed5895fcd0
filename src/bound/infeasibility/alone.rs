//! Orders that could not be made even with the plant to themselves.

use std::collections::HashSet;

use index_vec::IndexVec;

use super::{Reason, names, with_grace};
use crate::analysis::conflicts::Conflicts;
use crate::analysis::heads::{finish_on, is_whole};
use crate::plant::{MachineId, OrderId, Plant, TechId};
use crate::wording::distinct_numbers;

/// What keeps a technology from making an order.
enum Obstacle {
    NeverWorks(MachineId),
    NeverTogether,
    Forbidden,
    NoRoom { work: f64, longest: f64 },
    TooLong,
}

/// An order that only waits for an impossible one is not named.
pub(super) fn reasons(conflicts: &Conflicts<'_>) -> Vec<Reason> {
    let plant = conflicts.plant;
    let longest_run = |tech: TechId| longest_run(plant, tech, conflicts.earliest_start[tech]);
    let longest_runs: IndexVec<TechId, f64> = plant.techs.indices().map(longest_run).collect();
    let waits_for_ever = |order: OrderId| {
        let is_endless =
            |&earlier: &OrderId| plant.orders[earlier].volume > 0.0 && conflicts.earliest_finish[earlier].is_infinite();
        plant.rules.after[order].orders.iter().any(is_endless)
    };
    let (opening, _) = plant.openings();
    let mut named_products = HashSet::new();
    let reason = |order: OrderId| {
        if conflicts.earliest_finish[order].is_finite() {
            return too_much_for_one_run_each(plant, order, &longest_runs).or_else(|| late(conflicts, order, opening));
        }
        named_products.insert(plant.orders[order].product).then(|| impossible(conflicts, order))
    };
    plant.orders_to_make().filter(|&order| !waits_for_ever(order)).filter_map(reason).collect()
}

fn longest_run(plant: &Plant, tech: TechId, start: f64) -> f64 {
    if plant.may_pause(tech) || start.is_infinite() {
        f64::INFINITY
    } else {
        plant.calendar_of(tech).longest_stretch(start)
    }
}

fn late(conflicts: &Conflicts<'_>, order: OrderId, opening: f64) -> Option<Reason> {
    let plant = conflicts.plant;
    let (deadline, finish) = (plant.rules.window[order].deadline, conflicts.earliest_finish[order]);
    (finish > with_grace(deadline, opening)).then(|| {
        let (deadline, finish) = plant.distinct_moments(deadline, finish);
        let after = &plant.rules.after[order];
        let holds_back = |earlier: &OrderId| conflicts.earliest_finish[*earlier] + after.wait >= conflicts.head[order];
        let earlier: Vec<OrderId> = after.orders.iter().copied().filter(holds_back).collect();
        let cause =
            if earlier.is_empty() { String::new() } else { format!(", as it comes after {}", names(plant, &earlier)) };
        let name = &plant.orders[order].name;
        let text = format!(
            "{name}: the deadline is {deadline}, but the fastest way to make it cannot finish before {finish}{cause}"
        );
        Reason { text, is_deadline: true }
    })
}

fn too_much_for_one_run_each(plant: &Plant, order: OrderId, longest_runs: &IndexVec<TechId, f64>) -> Option<Reason> {
    let most: f64 = plant.techs_of(order).iter().map(|&tech| longest_runs[tech] * plant.techs[tech].rate).sum();
    let volume = plant.orders[order].volume;
    (!plant.preemptive && most * (1.0 + 1e-6) < volume).then(|| {
        let (name, (most, volume)) = (&plant.orders[order].name, distinct_numbers(most, volume));
        let text = format!(
            "{name}: with `pause no` each run must fit between two stops, so its technologies together make at most {most} of {volume}"
        );
        Reason { text, is_deadline: false }
    })
}

fn impossible(conflicts: &Conflicts<'_>, order: OrderId) -> Reason {
    let plant = conflicts.plant;
    let name = &plant.orders[order].name;
    let obstacles: Vec<(TechId, Obstacle)> =
        plant.techs_of(order).iter().map(|&tech| (tech, obstacle(conflicts, order, tech))).collect();
    let text = if obstacles.iter().all(|(_, obstacle)| matches!(obstacle, Obstacle::Forbidden)) {
        format!("{name}: forbidden changeovers leave no way from the initial state to any of its technologies")
    } else {
        let causes: Vec<String> = obstacles.iter().map(|(tech, obstacle)| obstacle.describe(plant, *tech)).collect();
        format!("{name} cannot be made: {}", causes.join("; "))
    };
    Reason { text, is_deadline: false }
}

fn obstacle(conflicts: &Conflicts<'_>, order: OrderId, tech: TechId) -> Obstacle {
    let plant = conflicts.plant;
    let is_cut_off = |&machine: &MachineId| {
        conflicts.gaps[machine].at_first[plant.machines[machine].state_slot(Some(tech))].is_infinite()
    };
    if let Some(obstacle) = lack_of_working_time(plant, tech) {
        return obstacle;
    } else if plant.techs[tech].machines.iter().any(is_cut_off) {
        return Obstacle::Forbidden;
    }
    let work = plant.lot_work(order, tech, if is_whole(plant, order) { 1.0 } else { 0.0 });
    let longest = longest_run(plant, tech, conflicts.start_of(order, tech));
    if longest < work { Obstacle::NoRoom { work, longest } } else { Obstacle::TooLong }
}

fn lack_of_working_time(plant: &Plant, tech: TechId) -> Option<Obstacle> {
    let idle = plant.techs[tech].machines.iter().find(|&&machine| plant.rules.calendar[machine].never_works());
    plant
        .calendar_of(tech)
        .never_works()
        .then(|| idle.map_or(Obstacle::NeverTogether, |&machine| Obstacle::NeverWorks(machine)))
}

impl Obstacle {
    fn describe(&self, plant: &Plant, tech: TechId) -> String {
        let name = &plant.techs[tech].name;
        match *self {
            Self::NeverWorks(machine) => format!("{name} holds {}, which never works", plant.machines[machine].name),
            Self::NeverTogether => {
                let machines: Vec<String> = plant.techs[tech]
                    .machines
                    .iter()
                    .map(|&machine| plant.machines[machine].name.to_string())
                    .collect();
                format!("{name} holds {}, which never work at the same time", machines.join(" and "))
            }
            Self::Forbidden => format!("forbidden changeovers leave no way from the initial state to {name}"),
            Self::NoRoom { work, longest } => format!(
                "a run of {name} takes {} and has `pause no`, but the longest time between two stops is {}",
                plant.time_text(work),
                plant.time_text(longest)
            ),
            Self::TooLong => format!("{name} would not end for centuries"),
        }
    }
}

/// The machines that never work, and the technologies that cannot make an order, in words.
pub fn idle_parts(conflicts: &Conflicts<'_>) -> Vec<String> {
    let plant = conflicts.plant;
    let machines = plant.machines.iter().zip(&plant.rules.calendar).filter(|(_, calendar)| calendar.never_works());
    let of_tech = |tech: TechId| {
        let is_endless = |&&order: &&OrderId| {
            let share = if plant.rules.may_split[order] { 0.0 } else { 1.0 };
            let start = conflicts.start_of(order, tech);
            plant.orders[order].volume > 0.0
                && (!conflicts.can_work(tech) || finish_on(plant, order, tech, start, share).is_infinite())
        };
        let obstacle = obstacle(conflicts, *plant.product_of(tech).orders.iter().find(is_endless)?, tech);
        (!matches!(obstacle, Obstacle::NeverWorks(_))).then(|| obstacle.describe(plant, tech))
    };
    machines
        .map(|(machine, _)| format!("{} never works", machine.name))
        .chain(plant.techs.indices().filter_map(of_tech))
        .collect()
}
