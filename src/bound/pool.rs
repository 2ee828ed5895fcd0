//! Machines that stand in for each other, taken together as one fast machine.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::demand::{Demand, usable_modes};
use super::rounding::Rounded;
use crate::plant::{Calendar, MachineId, TechId};
use crate::problem::heads::time_to_reach;
use crate::problem::{Operation, OperationId, Problem, StepId, components};

/// Orders and technologies in all pools together.
const MOST_ENTRIES: usize = 150_000;
/// Each calendar is asked for each order.
const MOST_TIMETABLES: usize = 40;

/// In any span of time, the orders made within it need no more than the pool's output and its `credit`.
pub struct Pool<'a> {
    pub machines: Vec<MachineId>,
    /// The least that each order needs of the pool.
    pub needs: Vec<(OperationId, f64)>,
    /// The setups among the needs that may fall before the span: one for each machine. It covers their rounding too.
    pub credit: f64,
    has_setups: bool,
    timetables: Vec<Timetable<'a>>,
}

/// The pool's machines that work at the same times.
struct Timetable<'a> {
    calendar: &'a Calendar,
    available: f64,
    speed: f64,
}

impl<'a> Pool<'a> {
    /// Any speeds that are not negative give a true bound.
    fn new(problem: &Problem<'a>, demand: &Demand, speeds: &[(MachineId, f64)], with_setups: bool) -> Self {
        let mut pool =
            Self { machines: Vec::new(), needs: Vec::new(), credit: 0.0, has_setups: false, timetables: Vec::new() };
        // What a unit of each technology's work takes of the pool, and what its way in takes.
        let mut prices: BTreeMap<TechId, (f64, f64)> = BTreeMap::new();
        for &(machine, speed) in speeds {
            let mut dearest: f64 = 0.0;
            for (&tech, &entry) in problem.machines[machine].techs.iter().zip(&problem.machines[machine].gaps.entries) {
                let entry =
                    if with_setups && entry.is_finite() && problem.techs[tech].can_work() { entry } else { 0.0 };
                let price = prices.entry(tech).or_default();
                *price = (price.0 + speed, price.1 + speed * entry);
                dearest = dearest.max(entry);
            }
            pool.credit += speed * dearest;
            pool.add_machine(problem, machine, speed);
        }
        let steps: BTreeSet<StepId> = prices.keys().map(|&tech| problem.techs[tech].step).collect();
        for &id in steps
            .into_iter()
            .flat_map(|step| &problem.steps[step].operations)
            .filter(|&&id| problem.operations[id].is_needed)
        {
            let needs = usable_modes(problem, &problem.operations[id]).map(|mode| {
                prices
                    .get(&mode.tech)
                    .map_or(0.0, |(speed, entry)| speed * mode.whole_work() + demand.shares[id] * entry)
            });
            pool.needs.extend(needs.reduce(f64::min).filter(|&need| need > 0.0).map(|need| (id, need)));
        }
        let last_head = pool.needs.iter().map(|&(order, _)| problem.operations[order].head).fold(0.0, f64::max);
        let terms = pool.needs.iter().map(|&(_, need)| need).chain([pool.credit, pool.output_by(last_head)]);
        pool.has_setups = pool.credit > 0.0;
        pool.credit += terms.sum::<Rounded>().error();
        pool
    }

    fn add_machine(&mut self, problem: &Problem<'a>, machine: MachineId, speed: f64) {
        let (calendar, available) = (problem.machines[machine].calendar, problem.machines[machine].available);
        self.machines.push(machine);
        let mut timetables = self.timetables.iter_mut().take(MOST_TIMETABLES + 1);
        match timetables.find(|timetable| timetable.available == available && timetable.calendar == calendar) {
            Some(timetable) => timetable.speed += speed,
            None => self.timetables.push(Timetable { calendar, available, speed }),
        }
    }

    /// The output from the beginning until `time`.
    pub fn output_by(&self, time: f64) -> f64 {
        self.timetables
            .iter()
            .map(|timetable| timetable.speed * timetable.calendar.work_between(timetable.available, time))
            .sum()
    }

    /// When the output reaches `amount`, or `from` if that is later.
    pub fn time_of(&self, amount: f64, from: f64) -> f64 {
        time_to_reach(amount, from, self.timetables.iter().map(|timetable| timetable.speed).sum(), |time| {
            self.output_by(time)
        })
    }
}

/// Each machine alone, and the machines among which operations choose; each without setups and with them.
pub fn all<'a>(problem: &Problem<'a>) -> Vec<Pool<'a>> {
    let demand = Demand::new(problem);
    // Neighbours in a step that have the same technologies count once.
    let is_alike =
        |a: &Operation, b: &Operation| a.modes.iter().map(|mode| mode.tech).eq(b.modes.iter().map(|mode| mode.tech));
    let mut kinds: Vec<&Operation> =
        problem.steps.iter().flat_map(|step| &step.operations).map(|&id| &problem.operations[id]).collect();
    kinds.retain(|operation| operation.is_needed);
    kinds.dedup_by(|a, b| is_alike(a, b));
    let choices: Vec<Vec<(MachineId, f64)>> = kinds.iter().map(|operation| choice(problem, operation)).collect();
    let needed: BTreeSet<MachineId> = kinds.iter().flat_map(|operation| always_held(problem, operation)).collect();
    let speeds = mean_speeds(problem, &choices);
    let choices: BTreeSet<Vec<MachineId>> =
        choices.iter().map(|choice| choice.iter().map(|&(machine, _)| machine).collect()).collect();
    let mut seen = BTreeSet::new();
    let groups = (needed.into_iter().map(|machine| vec![machine]))
        .chain(components::of(problem, &choices))
        .chain(choices)
        .filter(|group| !group.is_empty() && seen.insert(group.clone()));
    let (mut pools, mut entries) = (Vec::new(), 0);
    for group in groups {
        let speeds: Vec<(MachineId, f64)> = group.iter().map(|&machine| (machine, speeds[machine])).collect();
        let [with_setups, plain] = [true, false].map(|with_setups| Pool::new(problem, &demand, &speeds, with_setups));
        entries += 2 * group.iter().map(|&machine| problem.machines[machine].techs.len() + 4).sum::<usize>();
        entries += plain.needs.len() * plain.timetables.len();
        if !plain.needs.is_empty() && plain.timetables.len() <= MOST_TIMETABLES {
            pools.extend(with_setups.has_setups.then_some(with_setups).into_iter().chain([plain]));
        }
        if entries > MOST_ENTRIES {
            break;
        }
    }
    pools
}

/// The machines that all modes of `operation` hold.
pub fn always_held(problem: &Problem<'_>, operation: &Operation) -> Vec<MachineId> {
    let held = usable_modes(problem, operation).map(|mode| problem.techs[mode.tech].machines);
    let first = held.clone().take(1).flatten().copied();
    first.filter(|machine| held.clone().all(|machines| machines.contains(machine))).collect()
}

/// The machines that only some modes of `operation` hold, with their best speeds as shares of the best of all.
fn choice(problem: &Problem<'_>, operation: &Operation) -> Vec<(MachineId, f64)> {
    let least = usable_modes(problem, operation).map(|mode| mode.work).fold(f64::INFINITY, f64::min);
    let mut speeds: BTreeMap<MachineId, f64> = BTreeMap::new();
    for mode in usable_modes(problem, operation) {
        for &machine in problem.techs[mode.tech].machines {
            let speed = speeds.entry(machine).or_default();
            *speed = speed.max(least / mode.work);
        }
    }
    let held = always_held(problem, operation);
    speeds.into_iter().filter(|(machine, _)| !held.contains(machine)).collect()
}

fn mean_speeds(problem: &Problem<'_>, choices: &[Vec<(MachineId, f64)>]) -> IndexVec<MachineId, f64> {
    let mut sums: IndexVec<MachineId, (f64, f64)> = index_vec::index_vec![(0.0, 0.0); problem.machines.len()];
    for &(machine, speed) in choices.iter().flatten() {
        sums[machine] = (sums[machine].0 + speed, sums[machine].1 + 1.0);
    }
    sums.into_iter().map(|(sum, count)| if sum > 0.0 { sum / count } else { 1.0 }).collect()
}
