//! Setups between sets of technologies, and the slots that they come to on each machine.

use std::cmp::Reverse;

use crate::input::text::diagnostic::{Fault, Span};
pub use crate::plant::builder::Effect;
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

/// The changeovers of a table, which may leave most pairs out and differ by machine.
#[derive(Default)]
pub struct Pairs {
    /// Each with a breadth, which ranks sides of one size.
    sides: Vec<(Side, u8)>,
    /// Each with where it stands.
    pairs: Vec<(Pair, usize)>,
}

pub struct Pair {
    /// `None` is every machine.
    pub machine: Option<MachineId>,
    /// Positions of sides.
    pub from: usize,
    pub to: usize,
    pub changeover: Changeover,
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
            *allowance = allowance.checked_sub(rows.len() * columns.len() + self.rows.len() + self.columns.len())?;
            for (row, from_slots) in &rows {
                for (column, to_slots) in &columns {
                    if let Some(changeover) = self.cells[*row][*column] {
                        effect = effect.max(give(builder, id, from_slots, to_slots, changeover, allowance)?);
                    }
                }
            }
        }
        Some(effect)
    }
}

impl Pairs {
    pub fn add_side(&mut self, side: Side, breadth: u8) -> usize {
        self.sides.push((side, breadth));
        self.sides.len() - 1
    }

    pub fn add(&mut self, pair: Pair, span: &Span) -> Result<(), Fault> {
        const MOST_PAIRS: usize = 25_000_000;
        if self.pairs.len() == MOST_PAIRS {
            return Err(Fault::new(span, format!("this table gives more than {MOST_PAIRS} changeovers")));
        }
        self.pairs.push((pair, span.start));
        Ok(())
    }

    /// As [`Grid::apply`]. A narrow `from` overrides a wide one, then a narrow `to`, then a named machine.
    pub fn apply(
        mut self,
        builder: &mut SetupBuilder,
        machines: &[MachineId],
        allowance: &mut usize,
    ) -> Option<Effect> {
        let width = |side: usize| (self.sides[side].0.techs.len(), self.sides[side].1);
        self.pairs.reverse();
        self.pairs.sort_by_key(|(pair, _)| (width(pair.from), width(pair.to), pair.machine.is_none()));
        let mut effect = Effect::NoPair;
        for &id in machines {
            let machine = &builder.plant().machines[id];
            let slots = |(side, _): &(Side, u8)| (side.slots_left(machine), side.slots_reached(machine));
            let (left, reached): (Vec<_>, Vec<_>) = self.sides.iter().map(slots).unzip();
            *allowance = allowance.checked_sub(self.pairs.len() + self.sides.len())?;
            for (pair, source) in self.pairs.iter().filter(|(pair, _)| pair.machine.is_none_or(|machine| machine == id))
            {
                builder.source = Some(*source);
                let (from, to) = (&left[pair.from], &reached[pair.to]);
                effect = effect.max(give(builder, id, from, to, pair.changeover, allowance)?);
            }
        }
        Some(effect)
    }
}

fn give(
    builder: &mut SetupBuilder,
    id: MachineId,
    from: &[usize],
    to: &[usize],
    changeover: Changeover,
    allowance: &mut usize,
) -> Option<Effect> {
    *allowance = allowance.checked_sub(builder.effort(id, from, to))?;
    Some(builder.give_all(id, from, to, changeover))
}

impl Side {
    /// The slots that a changeover from this side leaves.
    fn slots_left(&self, machine: &Machine) -> Vec<usize> {
        let mut slots = self.slots_reached(machine);
        slots.extend(self.has_clean.then(|| machine.clean_slot()));
        slots
    }

    /// The slots that a changeover to this side reaches. None leads to `clean`.
    fn slots_reached(&self, machine: &Machine) -> Vec<usize> {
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
