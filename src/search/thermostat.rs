//! The temperature of the annealing. No scale suits every plant and objective, so it is steered by
//! how often a worse plan is accepted, above a floor that lets it undo a setup.

/// By how much the share of moves that go uphill falls over a cooling, and the floor.
const COOLING: f64 = 0.07;
const FLOOR_COOLING: f64 = 0.13;
/// From here on in a cooling the temperature only falls, by this factor in all.
const QUENCH_FROM: f64 = 0.9;
const QUENCH: f64 = 0.1;
/// With fewer moves for each operation, a search could not undo the full heat.
const MOVES_FOR_FULL_HEAT: f64 = 200.0;
/// How many times over a cooling the temperature can change by a factor of e.
const AGILITY: f64 = 30.0;

/// How a cooling begins.
#[derive(Debug, Clone, Copy)]
pub struct Heat {
    /// A typical time.
    pub scale: f64,
    /// The share of the moves that should go uphill.
    pub uphill_share: f64,
    /// The least temperature, in multiples of `scale`.
    pub floor: f64,
}

pub struct Thermostat {
    operations: f64,
    scale: f64,
    /// Both in multiples of `scale`.
    temperature: f64,
    floor: f64,
    progress: f64,
    /// The share of the moves that should go uphill, and how far each that does lowers the temperature.
    uphill_share: f64,
    gain: f64,
}

impl Thermostat {
    pub fn new(operations: usize) -> Self {
        Self {
            operations: operations as f64,
            scale: 1.0,
            temperature: 0.2,
            floor: 0.0,
            progress: 0.0,
            uphill_share: 0.0,
            gain: 0.0,
        }
    }

    /// The whole cooling will make `moves`.
    pub fn set(&mut self, Heat { scale, uphill_share, floor }: Heat, progress: f64, moves: f64) {
        let (richness, cooled) = (moves / self.operations / MOVES_FOR_FULL_HEAT, (progress / QUENCH_FROM).min(1.0));
        (self.scale, self.progress) = (scale, progress);
        self.floor = (floor * (richness / 2.0).sqrt().clamp(0.1, 1.0) * FLOOR_COOLING.powf(cooled)).max(1e-4);
        self.uphill_share = richness.clamp(0.1, 1.0) * uphill_share * COOLING.powf(cooled);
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
            self.temperature = (self.temperature * (1.0 + change)).clamp(self.floor, 100.0);
        }
    }
}
