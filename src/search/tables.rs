//! The plant laid out for timing millions of plans a second.

use index_vec::IndexVec;

use crate::analysis::Analysis;
use crate::plant::{ProductId, Rules, TechId};

/// A run in a plan. The order of a plan's pieces is every machine's order.
#[derive(Debug, Clone, Copy)]
pub struct Piece {
    pub tech: TechId,
    /// Of its product's volume.
    pub share: f64,
}

/// A technology's place in one machine's setup matrix.
#[derive(Debug, Clone, Copy)]
pub struct Seat {
    pub machine: usize,
    /// Where the setups from this technology start.
    pub row: usize,
    /// Added to a row, the setup to this technology.
    pub column: usize,
}

pub struct TechTable {
    pub product: ProductId,
    pub seats: Vec<Seat>,
    pub full_length: f64,
    pub min_length: f64,
    pub release: f64,
    pub deadline: f64,
    pub may_split: bool,
    pub most_runs: usize,
}

/// What a machine is set for, as a row of setups, and when it is free.
#[derive(Debug, Clone, Copy)]
pub struct MachineState {
    pub row: usize,
    pub free: f64,
}

pub struct Tables {
    pub techs: IndexVec<TechId, TechTable>,
    pub setups: Vec<f64>,
    pub at_first: Vec<MachineState>,
    /// What a forbidden changeover counts as: longer than any plan without one.
    pub forbidden: f64,
    /// Whether a run of length zero can pay.
    pub has_shortcuts: bool,
}

impl Tables {
    pub fn new(analysis: &Analysis<'_>) -> Self {
        let plant = analysis.plant;
        let Rules { may_split, window, min_volume, initial, available, .. } = &plant.rules;
        let forbidden = 2.0 * analysis.horizon() + 1e-30;
        let (mut setups, mut at_first, mut first_rows) = (Vec::new(), Vec::new(), Vec::new());
        for (id, machine) in plant.machines.iter_enumerated() {
            let (first_row, size) = (setups.len(), machine.techs.len());
            setups.extend((0..size).flat_map(|slot| machine.times_from(slot)).map(|time| time.min(forbidden)));
            // One more row, for a machine that is set for nothing.
            setups.resize(setups.len() + size, 0.0);
            let slot = initial[id].and_then(|tech| machine.slot(tech)).unwrap_or(size);
            at_first.push(MachineState { row: first_row + slot * size, free: available[id] });
            first_rows.push(first_row);
        }
        let techs = plant.techs.iter_enumerated().map(|(id, tech)| TechTable {
            product: tech.product,
            seats: (tech.machines.iter().map(|&machine| (machine.index(), &plant.machines[machine])))
                .filter_map(|(index, machine)| {
                    let column = machine.slot(id)?;
                    Some(Seat { machine: index, row: first_rows[index] + column * machine.techs.len(), column })
                })
                .collect(),
            full_length: plant.full_length(id),
            min_length: min_volume[id] / tech.rate,
            release: window[tech.product.index()].release,
            deadline: window[tech.product.index()].deadline,
            may_split: may_split[tech.product.index()],
            most_runs: analysis.most_runs(plant.legacy_order(tech.product), id),
        });
        let has_shortcuts = plant.machines.iter().any(|machine| machine.shortcut().is_some());
        Self { techs: techs.collect(), setups, at_first, forbidden, has_shortcuts }
    }

    pub fn length(&self, piece: Piece) -> f64 {
        let tech = &self.techs[piece.tech];
        later(piece.share * tech.full_length, tech.min_length)
    }
}

/// `f64::max` without its care for NaN, which is slow.
pub fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
