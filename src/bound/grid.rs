//! Where a plant's times are all multiples of one step, so is its optimum, and a bound may be rounded up.

use super::method::Technique;
use crate::plant::Objective;
use crate::problem::{Mode, Problem};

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

/// `bound` on `objective`, rounded up to its `grid`, with room for what the problem's own times may put it off by.
pub fn round_up(problem: &Problem<'_>, objective: Objective, grid: Option<Grid>, bound: f64) -> f64 {
    let Some(grid) = grid.filter(|grid| grid.parts > 0) else { return bound };
    let noise = problem.precision.tie_margin(objective, bound);
    let rounded = ((bound - noise) / grid.step() - 1e-6).ceil() * grid.parts as f64 / PARTS;
    // A bound that is over by that noise is put right too.
    if rounded >= bound - noise { rounded + 0.0 } else { bound }
}

impl Grid {
    /// The grid of the least value of `objective`, if it has one.
    pub fn of(problem: &Problem<'_>, objective: Objective) -> Option<Self> {
        match objective {
            Objective::Setups => Self::default().with_setups(problem),
            Objective::Makespan => Self::of_times(problem),
            Objective::Lateness => {
                let dues = problem.operations.iter().filter_map(|operation| operation.due);
                let times = Self::of_times(problem)?.with(dues.clone().map(|due| due.time.abs()))?;
                let weights = Self::default().with(dues.map(|due| due.weight))?;
                Self::default().with([times.step() * weights.step()])
            }
        }
    }

    /// The grid of all starts and ends, if each run starts as early as it can and none is divided.
    fn of_times(problem: &Problem<'_>) -> Option<Self> {
        let (operations, machines) = (problem.operations.iter(), problem.machines.iter());
        let calendars = machines
            .clone()
            .map(|machine| machine.calendar)
            .chain(problem.resources.iter().map(|resource| &resource.calendar));
        if !Technique::GridOfTimes.suits(problem) || calendars.clone().any(|calendar| calendar.shifts().is_some()) {
            return None;
        }
        let stops = calendars.flat_map(|calendar| calendar.downtime()).flat_map(|stop| [stop.start, stop.end]);
        let receipts = problem.items.iter().flat_map(|item| &item.receipts).map(|receipt| receipt.time);
        Self::default()
            .with(operations.clone().flat_map(|operation| &operation.modes).map(Mode::whole_work))?
            .with(operations.flat_map(|operation| [operation.release, operation.wait, operation.within]))?
            .with(machines.map(|machine| machine.available).chain(stops).chain(receipts))?
            .with_setups(problem)
    }

    fn with_setups(self, problem: &Problem<'_>) -> Option<Self> {
        if problem.machines.iter().map(|machine| machine.techs.len().pow(2)).sum::<usize>() > MOST_SETUPS {
            return None;
        }
        let mut rows =
            problem.machines.iter().flat_map(|machine| (0..=machine.clean_slot()).map(|from| machine.times_from(from)));
        rows.try_fold(self, |grid, row| grid.with(row.iter().copied()))
    }

    /// Infinite values are left out.
    fn with(mut self, values: impl IntoIterator<Item = f64>) -> Option<Self> {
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
}

fn whole(value: f64) -> Option<u64> {
    let nearest = (value + 0.5) as i64;
    (value < 1e15 && (value - nearest as f64).abs() <= ROUNDING * value).then_some(nearest as u64)
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
