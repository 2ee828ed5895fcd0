//! Whether walks suit a plant, and how finely they count time.

use index_vec::IndexVec;

use crate::analysis::conflicts::Conflicts;
use crate::analysis::heads::is_whole;
use crate::bound::grid::Grid;
use crate::plant::{Machine, Objective, OrderId, TechId};

/// Rounding down loses half a tick on each run.
const TICKS_IN_A_RUN: f64 = 50.0;
const MOST_TICKS: f64 = 4000.0;
/// Nodes times ticks, for all machines. Each takes 12 bytes.
const MOST_LABELS: f64 = 3e6;
/// Pairs of nodes, for all machines.
const MOST_PAIRS: usize = 8_000_000;

pub struct Scope {
    /// The orders that have a prize. Others may be passed through, at no cost but their setups.
    pub counts: IndexVec<OrderId, bool>,
    pub tick: f64,
    /// The longest working time of a machine in the known schedule.
    pub span: f64,
    /// Whether the optimum is a multiple of the tick.
    is_exact: bool,
}

impl Scope {
    /// For schedules no longer than `makespan`.
    pub fn of(conflicts: &Conflicts<'_>, makespan: f64) -> Option<Self> {
        let plant = conflicts.plant;
        let nodes_on =
            |machine: &Machine| machine.techs.iter().map(|&tech| plant.product_of(tech).orders.len()).sum::<usize>();
        let are_lines = plant.techs.iter().all(|tech| tech.machines.len() == 1);
        if !are_lines || plant.machines.iter().map(|machine| nodes_on(machine).pow(2)).sum::<usize>() > MOST_PAIRS {
            return None;
        }
        let working_time =
            |tech: TechId| plant.calendar_of(tech).work_between(conflicts.earliest_start[tech].min(makespan), makespan);
        let span = plant.techs.indices().map(working_time).fold(0.0, f64::max);
        let runs_on_each = (plant.orders.len() as f64 / plant.machines.len() as f64).max(4.0);
        let most_ticks = MOST_TICKS.min(MOST_LABELS / plant.machines.iter().map(nodes_on).sum::<usize>() as f64);
        let ticks = most_ticks.min(TICKS_IN_A_RUN * runs_on_each);
        let step = Grid::of(plant, Objective::Makespan)
            .map(Grid::step)
            .filter(|step| span / step <= most_ticks.min(2.0 * ticks));
        let tick = step.unwrap_or(span / ticks);
        let takes_a_tick = |order: OrderId| {
            plant.techs_of(order).iter().all(|&tech| least_time(conflicts, order, tech) >= tick * (1.0 - 1e-10))
        };
        let counts: IndexVec<OrderId, bool> =
            plant.orders.indices().map(|order| is_whole(plant, order) && takes_a_tick(order)).collect();
        let most_count = 2 * counts.iter().filter(|&&counts| counts).count() > plant.orders_to_make().count();
        // Far from time 0, floating point cannot count in ticks.
        let is_fine = (step.is_some() || ticks >= 8.0 * runs_on_each) && makespan / tick < 1e10;
        (most_count && is_fine).then_some(Self { counts, tick, span, is_exact: step.is_some() })
    }

    /// Makespans are tried at multiples of the tick. This is the first from `time` on.
    pub fn level_at(&self, time: f64) -> f64 {
        (time / self.tick - 1e-3).ceil() * self.tick
    }

    pub fn level_below(&self, time: f64) -> f64 {
        self.level_at(time - self.tick)
    }

    /// The bound, once `level` is too short.
    pub fn bound_above(&self, level: f64) -> f64 {
        if self.is_exact { level + self.tick } else { level }
    }
}

/// From the end of another run to the end of this one.
fn least_time(conflicts: &Conflicts<'_>, order: OrderId, tech: TechId) -> f64 {
    let plant = conflicts.plant;
    let machine = plant.techs[tech].machines[0];
    let entry = conflicts.gaps[machine].entries[plant.machines[machine].state_slot(Some(tech))];
    plant.lot_work(order, tech, 1.0) + if plant.product_of(tech).orders.len() == 1 { entry } else { 0.0 }
}
