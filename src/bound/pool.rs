//! Machines that stand in for each other, taken together as one fast machine.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::rounding::Rounded;
use crate::analysis::components;
use crate::analysis::conflicts::Conflicts;
use crate::analysis::heads::time_to_reach;
use crate::plant::{Calendar, MachineId, OrderId, Plant, Product, ProductId, TechId};

/// Orders and technologies in all pools together.
const MOST_ENTRIES: usize = 150_000;
/// Each calendar is asked for each order.
const MOST_TIMETABLES: usize = 40;

/// In any span of time, the orders made within it need no more than the pool's output and its `credit`.
pub struct Pool<'a> {
    pub machines: Vec<MachineId>,
    /// The least that each order needs of the pool.
    pub needs: Vec<(OrderId, f64)>,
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
    fn new(conflicts: &Conflicts<'a>, speeds: &[(MachineId, f64)], with_setups: bool) -> Self {
        let plant = conflicts.plant;
        let mut pool =
            Self { machines: Vec::new(), needs: Vec::new(), credit: 0.0, has_setups: false, timetables: Vec::new() };
        let mut prices: BTreeMap<TechId, f64> = BTreeMap::new();
        for &(machine, speed) in speeds {
            let mut dearest: f64 = 0.0;
            for (&tech, &entry) in plant.machines[machine].techs.iter().zip(&conflicts.gaps[machine].entries) {
                let entry = if with_setups && entry.is_finite() && conflicts.can_work(tech) { entry } else { 0.0 };
                *prices.entry(tech).or_default() += speed * (super::loads::full_work(plant, tech) + entry);
                dearest = dearest.max(entry);
            }
            pool.credit += speed * dearest;
            pool.add_machine(plant, machine, speed);
        }
        let products: BTreeSet<ProductId> = prices.keys().map(|&tech| plant.techs[tech].product).collect();
        for product in products.into_iter().map(|product| &plant.products[product]) {
            let price =
                usable(conflicts, product).map(|tech| prices.get(&tech).copied().unwrap_or(0.0)).reduce(f64::min);
            let need = |&order: &OrderId| Some((order, price? * plant.orders[order].volume / product.volume));
            pool.needs.extend(product.orders.iter().filter_map(need).filter(|&(_, need)| need > 0.0));
        }
        let last_head = pool.needs.iter().map(|&(order, _)| conflicts.head[order]).fold(0.0, f64::max);
        let terms = pool.needs.iter().map(|&(_, need)| need).chain([pool.credit, pool.output_by(last_head)]);
        pool.has_setups = pool.credit > 0.0;
        pool.credit += terms.sum::<Rounded>().error();
        pool
    }

    fn add_machine(&mut self, plant: &'a Plant, machine: MachineId, speed: f64) {
        let (calendar, available) = (&plant.rules.calendar[machine], plant.rules.available[machine]);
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

fn usable<'a>(conflicts: &'a Conflicts<'_>, product: &'a Product) -> impl Iterator<Item = TechId> + Clone {
    product.techs.iter().copied().filter(|&tech| conflicts.can_work(tech))
}

/// Each machine alone, and the machines among which products choose; each without setups and with them.
pub fn all<'a>(conflicts: &Conflicts<'a>) -> Vec<Pool<'a>> {
    let plant = conflicts.plant;
    let choices: Vec<Vec<(MachineId, f64)>> = plant.products.iter().map(|product| choice(conflicts, product)).collect();
    let speeds = mean_speeds(plant, &choices);
    let choices: BTreeSet<Vec<MachineId>> =
        choices.iter().map(|choice| choice.iter().map(|&(machine, _)| machine).collect()).collect();
    let mut seen = BTreeSet::new();
    let groups = (needed_machines(conflicts).into_iter().map(|machine| vec![machine]))
        .chain(components::of(plant, &choices))
        .chain(choices)
        .filter(|group| !group.is_empty() && seen.insert(group.clone()));
    let (mut pools, mut entries) = (Vec::new(), 0);
    for group in groups {
        let speeds: Vec<(MachineId, f64)> = group.iter().map(|&machine| (machine, speeds[machine])).collect();
        let [with_setups, plain] = [true, false].map(|with_setups| Pool::new(conflicts, &speeds, with_setups));
        entries += 2 * group.iter().map(|&machine| plant.machines[machine].techs.len() + 4).sum::<usize>();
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

/// The machines that all technologies of `product` hold.
pub fn always_held(conflicts: &Conflicts<'_>, product: &Product) -> Vec<MachineId> {
    let plant = conflicts.plant;
    let techs = usable(conflicts, product);
    let first = techs.clone().take(1).flat_map(|tech| plant.techs[tech].machines.iter().copied());
    first.filter(|&machine| techs.clone().all(|tech| plant.machines[machine].slot(tech).is_some())).collect()
}

fn needed_machines(conflicts: &Conflicts<'_>) -> BTreeSet<MachineId> {
    conflicts.plant.products.iter().flat_map(|product| always_held(conflicts, product)).collect()
}

/// The machines that only some of the product's technologies hold, with their best rates as shares of the best of all.
fn choice(conflicts: &Conflicts<'_>, product: &Product) -> Vec<(MachineId, f64)> {
    let plant = conflicts.plant;
    let best = usable(conflicts, product).map(|tech| plant.techs[tech].rate).fold(0.0, f64::max);
    let mut speeds: BTreeMap<MachineId, f64> = BTreeMap::new();
    for tech in usable(conflicts, product).map(|tech| &plant.techs[tech]) {
        for &machine in &tech.machines {
            let speed = speeds.entry(machine).or_default();
            *speed = speed.max(tech.rate / best);
        }
    }
    for machine in always_held(conflicts, product) {
        speeds.remove(&machine);
    }
    speeds.into_iter().collect()
}

fn mean_speeds(plant: &Plant, choices: &[Vec<(MachineId, f64)>]) -> IndexVec<MachineId, f64> {
    let mut sums: IndexVec<MachineId, (f64, f64)> = index_vec::index_vec![(0.0, 0.0); plant.machines.len()];
    for &(machine, speed) in choices.iter().flatten() {
        sums[machine] = (sums[machine].0 + speed, sums[machine].1 + 1.0);
    }
    sums.into_iter().map(|(sum, count)| if sum > 0.0 { sum / count } else { 1.0 }).collect()
}
