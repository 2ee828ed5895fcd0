//! Where a plant's times are all multiples of one step, so is its optimum, and a bound may be rounded up.

use crate::analysis::heads::is_whole;
use crate::plant::{Objective, OrderId, Plant, Rules};

/// Steps are multiples of one over this, which takes in decimals, minutes, seconds and halvings.
const PARTS: f64 = (1024 * 27 * 625) as f64;
/// What a time may be off by, as a share of it.
const ROUNDING: f64 = 1e-14;
/// Looking at more setups would take too long.
const MOST_SETUPS: usize = 4_000_000;

/// The greatest common divisor of some values. It is 0 while they are all 0.
#[derive(Debug, Clone, Copy, Default)]
pub struct Grid {
    parts: u64,
}

impl Grid {
    /// The grid of the least value of `objective`, if it has one.
    pub fn of(plant: &Plant, objective: Objective) -> Option<Self> {
        match objective {
            Objective::Setups => Self::default().with_setups(plant),
            Objective::Makespan => Self::of_times(plant),
            Objective::Lateness => {
                let dues = plant.rules.due.iter().flatten();
                let times = Self::of_times(plant)?.with(dues.clone().map(|due| due.time.abs()))?;
                let weights = Self::default().with(dues.map(|due| due.weight))?;
                Self::default().with([times.step() * weights.step()])
            }
        }
    }

    /// The grid of all starts and ends, if each run starts as early as it can and none is divided.
    fn of_times(plant: &Plant) -> Option<Self> {
        // Those left out add no times of their own, but for the minimum run, which `lot_work` holds.
        let Rules { may_split: _, window, after, available, calendar, due: _, may_pause: _, min_volume: _, initial: _ } =
            &plant.rules;
        let are_whole = plant.orders_to_make().all(|order| is_whole(plant, order));
        if !are_whole || calendar.iter().any(|calendar| calendar.shifts().is_some()) {
            return None;
        }
        let works = |order: OrderId| plant.techs_of(order).iter().map(move |&tech| plant.lot_work(order, tech, 1.0));
        let stops = calendar.iter().flat_map(|calendar| calendar.downtime()).flat_map(|stop| [stop.start, stop.end]);
        Self::default()
            .with(plant.orders.indices().flat_map(works))?
            .with(window.iter().map(|window| window.release).chain(available.iter().copied()))?
            .with(after.iter().map(|after| after.wait).chain(stops))?
            .with_setups(plant)
    }

    fn with_setups(self, plant: &Plant) -> Option<Self> {
        if plant.machines.iter().map(|machine| machine.techs.len().pow(2)).sum::<usize>() > MOST_SETUPS {
            return None;
        }
        let mut rows =
            plant.machines.iter().flat_map(|machine| (0..=machine.clean_slot()).map(|from| machine.times_from(from)));
        rows.try_fold(self, |grid, row| grid.with(row.iter().copied()))
    }

    /// Infinite values are left out.
    pub fn with(mut self, values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut steps_in_one = 1.0 / self.step();
        for value in values.into_iter().filter(|&value| value > 0.0 && value.is_finite()) {
            if whole(value * steps_in_one).is_none() {
                self.parts = greatest_common_divisor(self.parts, whole(value * PARTS)?);
                steps_in_one = 1.0 / self.step();
            }
        }
        Some(self)
    }

    pub fn step(self) -> f64 {
        self.parts as f64 / PARTS
    }

    /// `noise` is what the plant's own times may put `bound` off by.
    pub fn round_up(self, bound: f64, noise: f64) -> f64 {
        if self.parts == 0 {
            return bound;
        }
        let steps = ((bound - noise) / self.step() - 1e-6).ceil();
        let rounded = steps * self.parts as f64 / PARTS;
        // A bound that is over by a rounding error is put right too.
        if rounded >= bound - noise { rounded + 0.0 } else { bound }
    }
}

fn whole(value: f64) -> Option<u64> {
    let nearest = (value + 0.5) as i64;
    (value < 1e15 && (value - nearest as f64).abs() <= ROUNDING * value).then_some(nearest as u64)
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
