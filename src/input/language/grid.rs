//! Setups between sets of technologies, and their expansion to pairs.

use std::cmp::Reverse;

use crate::plant::builder::SetupBuilder;
use crate::plant::{Changeover, Machine, MachineId, TechId};

/// What one side of an arrow, or one label of a matrix, stands for.
#[derive(Debug, Clone, Default)]
pub struct Side {
    /// In order.
    pub techs: Vec<TechId>,
    pub has_clean: bool,
}

/// The changeover from each row to each column.
pub struct Grid {
    pub rows: Vec<Side>,
    pub columns: Vec<Side>,
    pub cells: Vec<Vec<Option<Changeover>>>,
}

/// What a statement comes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    NoPair,
    Overridden,
    Sets,
}

impl Grid {
    pub fn of_pairs(from: Side, to: Side, both_ways: bool, cell: Option<Changeover>) -> Self {
        if both_ways {
            let cells = vec![vec![cell, None], vec![None, cell]];
            Self { rows: vec![from.clone(), to.clone()], columns: vec![to, from], cells }
        } else {
            Self { rows: vec![from], columns: vec![to], cells: vec![vec![cell]] }
        }
    }

    /// Gives the pairs that have no setup yet. `None` once `allowance`, in pairs, is used up.
    pub fn apply(&self, builder: &mut SetupBuilder, machines: &[MachineId], allowance: &mut usize) -> Option<Effect> {
        let mut effect = Effect::NoPair;
        for &id in machines {
            let machine = &builder.plant().machines[id];
            let rows = narrowest_first(&self.rows, |side| side.slots_left(machine));
            let columns = narrowest_first(&self.columns, |side| side.slots_reached(machine));
            let size = |sides: &[(usize, Vec<usize>)]| sides.iter().map(|(_, slots)| slots.len()).sum::<usize>();
            *allowance = allowance.checked_sub(size(&rows) * size(&columns) + self.rows.len() + self.columns.len())?;
            for (row, from_slots) in &rows {
                for (column, to_slots) in &columns {
                    if let Some(changeover) = self.cells[*row][*column] {
                        effect = effect.max(give(builder, id, from_slots, to_slots, changeover));
                    }
                }
            }
        }
        Some(effect)
    }
}

pub fn give(builder: &mut SetupBuilder, id: MachineId, from: &[usize], to: &[usize], changeover: Changeover) -> Effect {
    let mut effect = Effect::NoPair;
    for &from in from {
        for &to in to.iter().filter(|&&to| to != from) {
            effect = effect.max(if builder.give(id, from, to, changeover) { Effect::Sets } else { Effect::Overridden });
        }
    }
    effect
}

impl Side {
    /// The slots that a changeover from this side leaves.
    pub fn slots_left(&self, machine: &Machine) -> Vec<usize> {
        let mut slots = self.slots_reached(machine);
        slots.extend(self.has_clean.then(|| machine.clean_slot()));
        slots
    }

    /// The slots that a changeover to this side reaches. None leads to `clean`.
    pub fn slots_reached(&self, machine: &Machine) -> Vec<usize> {
        if self.techs.len() <= machine.techs.len() {
            self.techs.iter().filter_map(|&tech| machine.slot(tech)).collect()
        } else {
            (0..machine.techs.len()).filter(|&slot| self.techs.binary_search(&machine.techs[slot]).is_ok()).collect()
        }
    }
}

/// Each side's position and its slots. Narrow labels come first and so override wide ones,
/// whatever order a spreadsheet was sorted in; of two as wide, the later does.
fn narrowest_first(sides: &[Side], slots: impl Fn(&Side) -> Vec<usize>) -> Vec<(usize, Vec<usize>)> {
    let mut here: Vec<_> = sides.iter().map(slots).enumerate().filter(|(_, slots)| !slots.is_empty()).collect();
    here.sort_by_key(|&(position, _)| (sides[position].techs.len(), Reverse(position)));
    here
}
