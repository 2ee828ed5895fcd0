//! The temperature of the annealing. No scale suits every plant and objective, so it is steered by
//! how often a worse plan is accepted.

use super::tune;

/// From here on in a cooling the temperature only falls, by this factor in all.
const QUENCH_FROM: f64 = 0.9;
const QUENCH: f64 = 0.1;

pub struct Thermostat {
    /// In time scales.
    temperature: f64,
    scale: f64,
    progress: f64,
    /// The share of the moves that should go uphill, and how far each that does lowers the temperature.
    uphill_share: f64,
    gain: f64,
}

impl Thermostat {
    pub fn new() -> Self {
        Self { temperature: 0.3, scale: 1.0, progress: 0.0, uphill_share: 0.0, gain: 0.0 }
    }

    /// `scale` is a typical time, `progress` runs from 0 to 1, and `moves` is how many the cooling will make.
    pub fn set(&mut self, scale: f64, progress: f64, moves: f64, orders: usize) {
        // With few moves for each order, a search could not undo much heat.
        let heat = (moves / orders as f64 / tune!(HEAT, 100.0)).clamp(0.1, 1.0);
        let (first, last) = (tune!(UP0, 0.07), tune!(UP1, 0.005));
        (self.scale, self.progress) = (scale, progress);
        self.uphill_share = heat * first * (last / first).powf(progress / QUENCH_FROM);
        self.gain = (tune!(GAIN, 30.0) / (self.uphill_share * moves)).clamp(0.002, 0.15);
    }

    pub fn temperature(&self) -> f64 {
        let quench = (self.progress - QUENCH_FROM) / (1.0 - QUENCH_FROM);
        self.scale * self.temperature * if quench > 0.0 { QUENCH.powf(quench) } else { 1.0 }
    }

    /// Takes each move's accepted rise in cost, or 0.
    pub fn note(&mut self, rise: f64) {
        if self.progress < QUENCH_FROM {
            let is_uphill = rise > self.scale * (0.3 * self.temperature).min(0.3);
            let change = self.gain * (self.uphill_share - f64::from(is_uphill));
            self.temperature = (self.temperature * (1.0 + change)).clamp(1e-4, 100.0);
        }
    }
}
