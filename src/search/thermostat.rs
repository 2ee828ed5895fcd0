//! The temperature of the annealing. No scale suits every plant and objective, so it is steered by
//! how often a worse plan is accepted.

use super::tune;

/// By how much the share of moves that go uphill falls over a cooling.
const COOLING: f64 = 0.07;
/// From here on in a cooling the temperature only falls, by this factor in all.
const QUENCH_FROM: f64 = 0.9;
const QUENCH: f64 = 0.1;
/// With fewer moves for each order, a search could not undo the full heat.
const MOVES_FOR_FULL_HEAT: f64 = 200.0;
/// How many times over a cooling the temperature can change by a factor of e.
const AGILITY: f64 = 30.0;

pub struct Thermostat {
    orders: f64,
    scale: f64,
    /// In multiples of `scale`.
    temperature: f64,
    progress: f64,
    /// The share of the moves that should go uphill, and how far each that does lowers the temperature.
    uphill_share: f64,
    gain: f64,
}

impl Thermostat {
    pub fn new(orders: usize) -> Self {
        Self {
            orders: orders as f64,
            scale: 1.0,
            temperature: tune!(T0, 0.2),
            progress: 0.0,
            uphill_share: 0.0,
            gain: 0.0,
        }
    }

    /// `scale` is a typical time, `first_share` of the moves should go uphill at the beginning, and
    /// the whole cooling will make `moves`.
    pub fn set(&mut self, scale: f64, first_share: f64, progress: f64, moves: f64) {
        let heat = (moves / self.orders / tune!(HEAT, MOVES_FOR_FULL_HEAT)).clamp(0.1, 1.0);
        (self.scale, self.progress) = (scale, progress);
        self.uphill_share = heat * first_share * tune!(COOL, COOLING).powf(progress / QUENCH_FROM);
        self.gain = (AGILITY / (self.uphill_share * moves)).clamp(0.002, 0.15);
    }

    pub fn temperature(&self) -> f64 {
        let quench = (self.progress - QUENCH_FROM) / (1.0 - QUENCH_FROM);
        self.scale * self.temperature * if quench > 0.0 { QUENCH.powf(quench) } else { 1.0 }
    }

    /// Takes each move's change in cost. A rise that is small beside the temperature says nothing about it.
    pub fn note(&mut self, rise: f64) {
        if self.progress < QUENCH_FROM {
            let is_uphill = rise > 0.3 * self.scale * self.temperature.min(1.0);
            let change = self.gain * (self.uphill_share - f64::from(is_uphill));
            self.temperature = (self.temperature * (1.0 + change)).clamp(1e-4, 100.0);
        }
    }
}
