//! By when runs must end, if the best schedule is not to be lost.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::Analysis;
use super::heads::least_length;
use crate::plant::{Calendar, MachineId, Objective, OrderId, Plant, Rules, TechId};

impl Analysis<'_> {
    /// Any sequence that is valid at all ends by this time, if it keeps the limit on runs, makes no
    /// more than it must, and starts each run as early as it can. No objective gains from a later start.
    pub fn horizon(&self) -> f64 {
        let plant = self.plant;
        // `longest_chain` reads the splits, minimums and waits. Deadlines and due dates delay nothing.
        let Rules {
            window,
            available,
            calendar,
            may_pause: _,
            may_split: _,
            min_volume: _,
            after: _,
            due: _,
            initial: _,
        } = &plant.rules;
        let opening = available.iter().copied().chain(window.iter().map(|window| window.release)).fold(0.0, f64::max);
        let chain = self.longest_chain();
        let common = calendar.iter().fold(Calendar::default(), |common, own| common.common(own));
        if !common.has_stops() {
            return opening + chain;
        }
        // A chain moves on while all machines work, unless a run waits for room between two stops.
        let waits_for_room = plant.techs.indices().any(|tech| plant.must_fit_between_stops(tech));
        let steady_from = match (waits_for_room, common.shifts(), common.downtime().last()) {
            (false, ..) => opening,
            (true, None, Some(last_stop)) => opening.max(last_stop.end),
            (true, ..) => f64::INFINITY,
        };
        common.finish(steady_from, chain).min(self.end_of_slowest_runs(opening))
    }

    /// The *cut-off*: in a schedule whose first objective is at most `value`, no run of an order ends
    /// later. `value` must be that of a schedule within the limit on runs, or the optimum may be lost.
    pub fn latest_ends(&self, value: Option<f64>) -> IndexVec<OrderId, f64> {
        let plant = self.plant;
        // The rest are in the horizon, and in how quickly a later order can be made.
        let Rules {
            window,
            due,
            after,
            may_split: _,
            may_pause: _,
            min_volume: _,
            initial: _,
            available: _,
            calendar: _,
        } = &plant.rules;
        let objective = plant.objective();
        let horizon = value.filter(|_| objective == Objective::Makespan).unwrap_or_else(|| self.horizon());
        let mut latest: IndexVec<OrderId, f64> = window.iter().map(|window| window.deadline.min(horizon)).collect();
        if let (Objective::Lateness, Some(value)) = (objective, value) {
            let least: IndexVec<OrderId, f64> =
                plant.orders.indices().map(|order| self.least_lateness(order)).collect();
            let spare = (value - least.iter().sum::<f64>()).max(0.0);
            for (order, due) in due.iter_enumerated() {
                let limit =
                    due.filter(|due| due.weight > 0.0).map(|due| due.time + (least[order] + spare) / due.weight);
                latest[order] = latest[order].min(limit.unwrap_or(horizon));
            }
        }
        for order in plant.orders_by_precedence().into_iter().rev().filter(|&order| plant.orders[order].volume > 0.0) {
            let latest_start = latest[order] - least_length(plant, order);
            for &earlier in &after[order].orders {
                latest[earlier] = latest[earlier].min(latest_start - after[order].wait);
            }
        }
        latest
    }

    fn least_lateness(&self, order: OrderId) -> f64 {
        let due = self.plant.rules.due[order].filter(|_| self.plant.orders[order].volume > 0.0);
        let lateness = due.map(|due| due.lateness(self.conflicts.earliest_finish[order]));
        lateness.filter(|lateness| lateness.is_finite()).unwrap_or(0.0)
    }

    /// The most runs that `order` can have, each counted as `size` of its technology.
    fn sum_over_runs(&self, order: OrderId, size: impl Fn(TechId) -> f64) -> f64 {
        let sizes = self.plant.techs_of(order).iter().map(|&tech| self.most_runs(order, tech) as f64 * size(tech));
        if self.plant.rules.may_split[order] { sizes.sum() } else { sizes.fold(0.0, f64::max) }
    }

    /// All work, setups and waits, one after another.
    fn longest_chain(&self) -> f64 {
        let (plant, setup) = (self.plant, self.plant.longest_setup());
        let longest = |order: OrderId| {
            let slowest = plant.techs_of(order).iter().map(|&tech| plant.full_work(order, tech)).fold(0.0, f64::max);
            slowest + plant.rules.after[order].wait + self.sum_over_runs(order, |tech| setup + plant.min_work(tech))
        };
        plant.orders.indices().map(longest).sum()
    }

    /// When the runs end if each in turn takes the longest that any could take from there.
    fn end_of_slowest_runs(&self, opening: f64) -> f64 {
        let plant = self.plant;
        let longest_wait = plant.rules.after.iter().map(|after| after.wait).fold(0.0, f64::max);
        let setups: Vec<f64> = plant.machines.iter().map(|machine| machine.longest_setup()).collect();
        let longest_runs = longest_runs(plant, opening);
        let latest =
            |ends: &mut dyn Iterator<Item = f64>, from| ends.filter(|end| end.is_finite()).fold(from, f64::max);
        let runs: f64 = plant.orders.indices().map(|order| self.sum_over_runs(order, |_| 1.0)).sum();
        (0..runs as usize).fold(opening, |free, _| {
            let mut setup_ends = plant.rules.calendar.iter().zip(&setups).map(|(own, &setup)| own.finish(free, setup));
            let ready = latest(&mut setup_ends, free + longest_wait);
            let mut ends = (longest_runs.iter())
                .map(|&(tech, work)| plant.calendar_of(tech).place(ready, work, plant.may_pause(tech)).end);
            latest(&mut ends, ready)
        })
    }
}

/// Of the technologies that stop and pause alike, one, with the most work that a run of any can have.
fn longest_runs(plant: &Plant, opening: f64) -> Vec<(TechId, f64)> {
    let mut longest: BTreeMap<(&[MachineId], bool), (TechId, f64)> = BTreeMap::new();
    for order in plant.orders.indices() {
        for &tech in plant.techs_of(order) {
            let (_, work) = longest.entry((&plant.techs[tech].machines, plant.may_pause(tech))).or_insert((tech, 0.0));
            *work = work.max(plant.lot_work(order, tech, 1.0));
        }
    }
    let room =
        |tech| if plant.may_pause(tech) { f64::INFINITY } else { plant.calendar_of(tech).longest_stretch(opening) };
    longest.into_values().map(|(tech, work)| (tech, work.min(room(tech)))).collect()
}
