//! The plant, laid out for millions of look-ups a second.

use std::collections::HashMap;

use index_vec::IndexVec;

use crate::analysis::Analysis;
use crate::plant::{Calendar, MachineId, OrderId, Plant, Rules, TechId};
use crate::schedule::Lot;

/// One way to make an order.
#[derive(Debug, Clone, Copy)]
pub struct Mode {
    pub tech: TechId,
    /// For the whole order.
    pub full_work: f64,
    pub most_runs: usize,
}

pub struct OrderTable {
    /// By rising machine time.
    pub modes: Vec<Mode>,
    /// The least work of a lot, and the least that all its lots take on their machines together.
    pub least_work: f64,
    pub least_machine_time: f64,
    pub may_split: bool,
    /// Whether it can have more than one lot.
    pub is_divisible: bool,
    pub release: f64,
    pub deadline: f64,
    /// The deadline, and what rounding may add to it.
    pub excused_until: f64,
    /// Infinite if there is none.
    pub due: f64,
    pub weight: f64,
    pub predecessors: Vec<OrderId>,
    pub wait: f64,
    pub successors: Vec<OrderId>,
}

/// A machine that a technology holds, and the technology's slot in its setups.
#[derive(Debug, Clone, Copy)]
pub struct Holding {
    pub machine: MachineId,
    pub slot: u32,
}

pub struct TechTable<'a> {
    /// By machine.
    pub holdings: Vec<Holding>,
    /// The same for technologies that hold the same machines.
    pub station: usize,
    pub min_work: f64,
    /// Of a run that may not pause, the longest stretch; else infinite.
    pub most_work: f64,
    pub may_pause: bool,
    pub calendar: &'a Calendar,
}

pub struct Tables<'a> {
    pub plant: &'a Plant,
    pub orders: IndexVec<OrderId, OrderTable>,
    pub techs: IndexVec<TechId, TechTable<'a>>,
    pub to_make: Vec<OrderId>,
    /// The orders that a pass-through could belong to; none if no detour is quicker than a changeover.
    pub passable: Vec<OrderId>,
    /// What a forbidden changeover counts as: longer than all runs and setups together.
    pub forbidden: f64,
    pub longest_setup: f64,
    /// Of the orders with a due date.
    pub mean_weight: f64,
    /// When work can begin.
    pub opening: f64,
    /// What most times are multiples of, so that a makespan falls by as much or not at all; or 0.
    pub time_step: f64,
    /// The share of the orders that tie machines together: by holding several, or by precedence.
    pub coupling: f64,
    /// The share of the technologies that hold several machines.
    pub sharing: f64,
    /// From near 0 to 1: how much an order's size limits the plan, so that splitting it may pay.
    pub coarseness: f64,
    /// Whether several orders share a product.
    pub has_campaigns: bool,
    pub has_stops: bool,
    pub has_dues: bool,
    pub has_precedence: bool,
}

impl<'a> Tables<'a> {
    pub fn new(analysis: &Analysis<'a>) -> Self {
        let plant = analysis.plant;
        let techs = tech_tables(plant);
        let (first_opening, last_opening) = plant.openings();
        let mut orders: IndexVec<OrderId, _> =
            plant.orders.indices().map(|id| order_table(analysis, &techs, id, first_opening)).collect();
        for id in plant.orders.indices() {
            plant.rules.after[id].orders.iter().for_each(|&earlier| orders[earlier].successors.push(id));
        }
        let has_shortcuts = !plant.machines.indices().all(|machine| analysis.conflicts.obeys_triangle(machine));
        let has_spare_run = |&id: &OrderId| orders[id].is_divisible || plant.orders[id].volume == 0.0;
        let passable =
            orders.indices().filter(|&id| has_shortcuts && !orders[id].modes.is_empty()).filter(has_spare_run);
        let longest_setup = plant.longest_setup();
        let slowest = |order: &OrderTable| {
            order.modes.iter().map(|mode| mode.full_work.max(techs[mode.tech].min_work)).fold(0.0, f64::max)
        };
        let span =
            last_opening - first_opening + orders.iter().map(|order| slowest(order) + longest_setup).sum::<f64>();
        let to_make: Vec<OrderId> = plant.orders_to_make().collect();
        let coupling = mean(to_make.iter().map(|&id| coupling(&orders[id], &techs))).unwrap_or(0.0);
        let held = mean(techs.iter().map(|tech| tech.holdings.len() as f64)).unwrap_or(1.0);
        let machines_per_order = plant.machines.len() as f64 / to_make.len() as f64;
        Self {
            plant,
            coarseness: (4.0 * machines_per_order).max(held - 1.0).clamp(0.05, 1.0),
            to_make,
            passable: passable.collect(),
            forbidden: 2.0 * (span + longest_setup) + 1e-30,
            longest_setup,
            mean_weight: mean(orders.iter().map(|order| order.weight).filter(|&weight| weight > 0.0)).unwrap_or(1.0),
            opening: first_opening,
            time_step: time_step(plant, &orders),
            coupling,
            sharing: mean(techs.iter().map(|tech| f64::from(tech.holdings.len() > 1))).unwrap_or(0.0),
            has_campaigns: plant.products.iter().any(|product| product.orders.len() > 1),
            has_stops: plant.rules.calendar.iter().any(Calendar::has_stops),
            has_dues: orders.iter().any(|order| order.due.is_finite()),
            has_precedence: orders.iter().any(|order| !order.predecessors.is_empty()),
            orders,
            techs,
        }
    }

    /// By slots.
    #[inline]
    pub fn setup(&self, machine: MachineId, from: u32, to: u32) -> f64 {
        least(self.plant.machines[machine].times_from(from as usize)[to as usize], self.forbidden)
    }

    pub fn initial_slot(&self, machine: MachineId) -> u32 {
        self.plant.machines[machine].state_slot(self.plant.rules.initial[machine]) as u32
    }

    /// The lot that makes `share` of an order, as far as the minimum run and the stops allow.
    #[inline]
    pub fn lot(&self, order: OrderId, mode: &Mode, share: f64) -> Lot {
        let tech = &self.techs[mode.tech];
        Lot {
            operation: order,
            tech: mode.tech,
            work: least(greatest(share * mode.full_work, tech.min_work), tech.most_work),
        }
    }

    /// The share of its order that a lot makes. A minimum run can take it above 1.
    #[inline]
    pub fn share(&self, lot: Lot) -> f64 {
        let full_work = self.plant.full_work(lot.operation, lot.tech);
        if full_work > 0.0 { lot.work / full_work } else { 1.0 }
    }

    /// Whether the lots, which may come from anywhere, use only the orders' modes.
    pub fn allows(&self, lots: &[Lot]) -> bool {
        let mut counts = HashMap::new();
        lots.iter().all(|lot| {
            let count = counts.entry((lot.operation, lot.tech)).and_modify(|count| *count += 1).or_insert(1);
            self.orders[lot.operation].modes.iter().any(|mode| mode.tech == lot.tech && *count <= mode.most_runs)
        })
    }

    /// The mode of `order` that holds the same machines as `tech`, with the least work.
    pub fn mode_at_station(&self, order: OrderId, tech: TechId) -> Option<&Mode> {
        self.orders[order].modes.iter().find(|mode| self.techs[mode.tech].station == self.techs[tech].station)
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Those that take time, from a few rows of each machine.
fn sampled_setups(plant: &Plant) -> impl Iterator<Item = f64> {
    let rows = plant.machines.iter().flat_map(|machine| {
        (0..=machine.clean_slot()).step_by(1 + machine.techs.len() / 16).map(|slot| machine.times_from(slot))
    });
    rows.flatten().copied().filter(|&time| time > 0.0 && time.is_finite())
}

fn coupling(order: &OrderTable, techs: &IndexVec<TechId, TechTable<'_>>) -> f64 {
    if order.predecessors.len() + order.successors.len() > 0 {
        return 1.0;
    }
    mean(order.modes.iter().map(|mode| f64::from(techs[mode.tech].holdings.len() > 1))).unwrap_or(0.0)
}

fn time_step(plant: &Plant, orders: &IndexVec<OrderId, OrderTable>) -> f64 {
    if orders.iter().any(|order| order.is_divisible) {
        return 0.0;
    }
    let works = orders.iter().flat_map(|order| &order.modes).map(|mode| mode.full_work);
    let times: Vec<f64> = works.chain(sampled_setups(plant)).filter(|&time| time > 0.0).collect();
    let finest = 1e-6 * mean(times.iter().copied()).unwrap_or(0.0);
    // Euclid's algorithm, with room for rounding.
    let divisor = |mut a: f64, mut b: f64| {
        while b > finest {
            (a, b) = (b, (a - b * (a / b).round()).abs());
        }
        a
    };
    times.into_iter().reduce(divisor).filter(|&step| step > 1e3 * finest).unwrap_or(0.0)
}

fn tech_tables(plant: &Plant) -> IndexVec<TechId, TechTable<'_>> {
    let mut stations: HashMap<Vec<MachineId>, (usize, Option<f64>)> = HashMap::new();
    let table = |id: TechId| {
        let mut machines = plant.techs[id].machines.clone();
        machines.sort();
        let holding =
            |&machine: &MachineId| Holding { machine, slot: plant.machines[machine].state_slot(Some(id)) as u32 };
        let holdings = machines.iter().map(holding).collect();
        let (count, calendar, may_pause) = (stations.len(), plant.calendar_of(id), plant.may_pause(id));
        let (station, longest_stretch) = stations.entry(machines).or_insert((count, None));
        let most_work = match may_pause {
            _ if calendar.never_works() => 0.0,
            true => f64::INFINITY,
            false => *longest_stretch.get_or_insert_with(|| calendar.longest_stretch(0.0)),
        };
        TechTable { holdings, station: *station, min_work: plant.min_work(id), most_work, may_pause, calendar }
    };
    plant.techs.indices().map(table).collect()
}

fn order_table(
    analysis: &Analysis<'_>,
    techs: &IndexVec<TechId, TechTable<'_>>,
    id: OrderId,
    opening: f64,
) -> OrderTable {
    let plant = analysis.plant;
    // The technologies' tables hold the next two, and the plans start machines from the last three.
    let Rules { may_split, window, due, after, may_pause: _, min_volume: _, initial: _, available: _, calendar: _ } =
        &plant.rules;
    let mode =
        |&tech: &TechId| Mode { tech, full_work: plant.full_work(id, tech), most_runs: analysis.most_runs(id, tech) };
    let can_run = |mode: &Mode| {
        let TechTable { min_work, most_work, .. } = techs[mode.tech];
        let least_work = if may_split[id] { 0.0 } else { mode.full_work / mode.most_runs as f64 };
        mode.most_runs > 0 && min_work.max(least_work) <= most_work * (1.0 + 1e-10)
    };
    let mut modes: Vec<Mode> = plant.techs_of(id).iter().map(mode).filter(can_run).collect();
    let machine_time = |mode: &Mode| mode.full_work * techs[mode.tech].holdings.len() as f64;
    modes.sort_by(|a, b| machine_time(a).total_cmp(&machine_time(b)));
    let is_divisible = (may_split[id] && modes.len() > 1) || modes.iter().any(|mode| mode.most_runs > 1);
    let works = modes.iter().map(|mode| mode.full_work);
    OrderTable {
        is_divisible,
        least_work: works.reduce(f64::min).filter(|_| !is_divisible).unwrap_or(0.0),
        least_machine_time: modes.first().map_or(0.0, machine_time),
        modes,
        may_split: may_split[id],
        release: window[id].release,
        deadline: window[id].deadline,
        excused_until: window[id].deadline
            + 1e-10 * (window[id].deadline - opening).abs()
            + 4e-15 * window[id].deadline.abs(),
        due: due[id].map_or(f64::INFINITY, |due| due.time),
        weight: due[id].map_or(0.0, |due| due.weight),
        predecessors: after[id].orders.clone(),
        wait: after[id].wait,
        successors: Vec::new(),
    }
}

/// `f64::max` without its care for NaN, which is slow.
#[inline(always)]
pub fn greatest(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// By how much `time` passes `limit`.
#[inline(always)]
pub fn excess(time: f64, limit: f64) -> f64 {
    greatest(time - limit, 0.0)
}
