//! A schedule's cells, whichever format they came in.

use crate::input::text::number::NumberStyle;
use crate::input::text::table::Cell;
use crate::plant::Objective;

/// A column that schedgen writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Order,
    Product,
    Technology,
    Machines,
    Start,
    End,
    Volume,
    StartDate,
    EndDate,
    Paused,
    ExactStart,
    ExactEnd,
}

impl Field {
    pub const ALL: [Self; 12] = [
        Self::Order,
        Self::Product,
        Self::Technology,
        Self::Machines,
        Self::Start,
        Self::End,
        Self::Volume,
        Self::StartDate,
        Self::EndDate,
        Self::Paused,
        Self::ExactStart,
        Self::ExactEnd,
    ];
    pub const NEEDED: [Self; 3] = [Self::Technology, Self::Start, Self::End];

    pub fn name(self) -> &'static str {
        match self {
            Self::Order => "order",
            Self::Product => "product",
            Self::Technology => "technology",
            Self::Machines => "machines",
            Self::Start => "start",
            Self::End => "end",
            Self::Volume => "volume",
            Self::StartDate => "start_date",
            Self::EndDate => "end_date",
            Self::Paused => "paused",
            Self::ExactStart => "exact_start",
            Self::ExactEnd => "exact_end",
        }
    }
}

/// One run's cells. Those that are [`Field::NEEDED`] are there, and none is empty.
#[derive(Debug, Default)]
pub struct Entry([Option<Cell>; Field::ALL.len()]);

impl Entry {
    pub fn get(&self, field: Field) -> Option<&Cell> {
        self.0[field as usize].as_ref()
    }

    pub fn set(&mut self, field: Field, cell: Option<Cell>) {
        self.0[field as usize] = cell.filter(|cell| !cell.is_empty());
    }
}

#[derive(Debug, Default)]
pub struct Entries {
    pub rows: Vec<Entry>,
    pub style: NumberStyle,
    /// What the file says that its times are counted in.
    pub units: Vec<Cell>,
    /// The date that it says they are counted from.
    pub start: Option<Cell>,
    pub totals: Vec<(Objective, Cell)>,
}
