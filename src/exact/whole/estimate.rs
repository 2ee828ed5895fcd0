//! Lower bounds on the first objective of all schedules with a given beginning.

use index_vec::IndexVec;

use super::state::{State, Steps, end_of};
use crate::exact::problem::{Mode, Problem};
use crate::exact::set::Set;
use crate::plant::{MachineId, Objective, TechId};

/// A sum of times is cut to this share, so that its rounding cannot carry it over a stop.
const JUST_UNDER: f64 = 1.0 - 1e-9;

pub struct Estimator {
    /// The demands with a volume, each after those that it comes `after`.
    by_precedence: Vec<usize>,
    /// For each machine, the demands that cannot do without it and their least work, the shortest first.
    queues: IndexVec<MachineId, Vec<(usize, f64)>>,
    /// For each mode and each of its machines, the least setup from another mode's technology.
    entries: Vec<Vec<f64>>,
    /// For each product, its demands with a volume.
    products: Vec<Set>,
}

impl Estimator {
    pub fn new(problem: &Problem<'_>) -> Self {
        let plant = problem.plant;
        let needed = Set::below(problem.demands.len()).filter(|demand| problem.demands[demand].is_needed());
        let demand_of = |order| needed.iter().find(|&demand| problem.order_of(demand) == order);
        let products =
            plant.products.iter().map(|product| product.orders.iter().copied().filter_map(demand_of).collect());
        Self {
            by_precedence: plant.orders_by_precedence().into_iter().filter_map(demand_of).collect(),
            queues: plant.machines.indices().map(|machine| queue(problem, needed, machine)).collect(),
            entries: problem.modes.iter().map(|mode| entries(problem, mode.tech)).collect(),
            products: products.filter(|demands: &Set| !demands.is_empty()).collect(),
        }
    }

    /// Infinite if some order can no longer be made.
    pub fn bound(&self, problem: &Problem<'_>, steps: &Steps, state: &State) -> f64 {
        let left = steps.needed - state.situation.settled;
        let ends = self.earliest_ends(problem, steps, state, left);
        let latest = left.iter().map(|demand| ends[demand]).fold(0.0, f64::max);
        match steps.objective {
            _ if latest.is_infinite() => latest,
            Objective::Lateness => state.cost + self.lateness(problem, state, left, &ends),
            Objective::Makespan => self.queue_ends(problem, state, left).fold(state.cost.max(latest), f64::max),
            Objective::Setups => state.cost + self.setups(problem, state, left),
        }
    }

    /// Each order as if it had the machines to itself.
    fn earliest_ends(&self, problem: &Problem<'_>, steps: &Steps, state: &State, left: Set) -> Vec<f64> {
        let mut times = state.ready.clone();
        for &demand in self.by_precedence.iter().filter(|&&demand| left.contains(demand)) {
            let end = |mode: &Mode| {
                let setup =
                    |id| JUST_UNDER * problem.setups.least(problem.plant, id, state.situation.set_for[id], mode.tech);
                end_of(problem, state, mode, times[demand], setup)
            };
            times[demand] = problem.demands[demand].members.least(|mode| end(&problem.modes[mode]));
            for &(later, wait) in &steps.successors[demand] {
                times[later] = times[later].max(times[demand] + wait);
            }
        }
        times
    }

    fn queue_ends(&self, problem: &Problem<'_>, state: &State, left: Set) -> impl Iterator<Item = f64> {
        self.queues.iter_enumerated().map(move |(machine, queue)| {
            let work: f64 = queue.iter().filter(|(demand, _)| left.contains(*demand)).map(|(_, work)| work).sum();
            if work > 0.0 { problem.plant.rules.calendar[machine].finish(state.free[machine], work) } else { 0.0 }
        })
    }

    /// Each order alone, and then what the longest queue adds to that.
    fn lateness(&self, problem: &Problem<'_>, state: &State, left: Set, ends: &[f64]) -> f64 {
        let due = |demand: usize| problem.plant.rules.due[problem.order_of(demand)];
        let alone = |demand: usize| due(demand).map_or(0.0, |due| due.lateness(ends[demand]));
        let added = self.queues.iter_enumerated().map(|(machine, queue)| {
            let waiting = || queue.iter().filter(|(demand, _)| left.contains(*demand) && due(*demand).is_some());
            let dues = || waiting().filter_map(|&(demand, _)| due(demand));
            let mut times: Vec<f64> = dues().map(|due| due.time).collect();
            times.sort_by(f64::total_cmp);
            // The k-th to end has at least the k least works before it, and at best the k-th due date.
            let (mut work, mut late) = (0.0, 0.0);
            for (&(_, own_work), time) in waiting().zip(times) {
                work += own_work;
                late += (problem.plant.rules.calendar[machine].finish(state.free[machine], work) - time).max(0.0);
            }
            let least_weight = dues().map(|due| due.weight).reduce(f64::min).unwrap_or(0.0);
            least_weight * late - waiting().map(|&(demand, _)| alone(demand)).sum::<f64>()
        });
        left.iter().map(alone).sum::<f64>() + added.fold(0.0, f64::max)
    }

    /// Each product that is left has some technology entered, on the machines that are not set for it.
    fn setups(&self, problem: &Problem<'_>, state: &State, left: Set) -> f64 {
        let entry = |index: usize| {
            let (plant, tech) = (problem.plant, problem.modes[index].tech);
            let from_now = |id: MachineId| plant.machines[id].changeover_from(state.situation.set_for[id], tech).time();
            let machines = plant.techs[tech].machines.iter().zip(&self.entries[index]);
            machines.map(|(&machine, entry)| entry.min(from_now(machine))).sum()
        };
        let firsts = self.products.iter().filter_map(|&demands| (demands & left).first());
        firsts.map(|demand| problem.demands[demand].members.least(entry)).sum()
    }
}

fn queue(problem: &Problem<'_>, needed: Set, machine: MachineId) -> Vec<(usize, f64)> {
    let holds = |mode: usize| problem.plant.techs[problem.modes[mode].tech].machines.contains(&machine);
    let modes = |demand: usize| problem.demands[demand].members;
    let waiting = needed.iter().filter(|&demand| modes(demand).iter().all(holds));
    let mut queue: Vec<_> = waiting
        .map(|demand| (demand, JUST_UNDER * modes(demand).least(|mode| problem.modes[mode].whole_length())))
        .collect();
    queue.sort_by(|a, b| a.1.total_cmp(&b.1));
    queue
}

fn entries(problem: &Problem<'_>, tech: TechId) -> Vec<f64> {
    let least_entry = |&id: &MachineId| {
        let machine = &problem.plant.machines[id];
        let others = problem.modes.iter().filter(|other| other.tech != tech && machine.slot(other.tech).is_some());
        others.map(|other| machine.changeover(other.tech, tech).time()).fold(f64::INFINITY, f64::min)
    };
    problem.plant.techs[tech].machines.iter().map(least_entry).collect()
}
