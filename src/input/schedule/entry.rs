//! A schedule's cells, whichever format they came in.

use crate::input::text::number::NumberStyle;
use crate::input::text::table::Cell;
use crate::plant::Objective;

/// A column that schedgen writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Order,
    Product,
    Step,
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
    State,
    Reported,
}

impl Field {
    pub const ALL: [Self; 15] = [
        Self::Order,
        Self::Product,
        Self::Step,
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
        Self::State,
        Self::Reported,
    ];
    pub const NEEDED: [Self; 3] = [Self::Technology, Self::Start, Self::End];

    pub fn name(self) -> &'static str {
        match self {
            Self::Order => "order",
            Self::Product => "product",
            Self::Step => "step",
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
            Self::State => "state",
            Self::Reported => "reported",
        }
    }
}

/// One run's cells. Those that are [`Field::NEEDED`] are there, and none is empty.
#[derive(Debug, Default)]
pub struct Entry {
    cells: [Option<Cell>; Field::ALL.len()],
    pub setups: Vec<SetupCells>,
}

/// When a setup before a run begins.
#[derive(Debug)]
pub struct SetupCells {
    /// Among the run's machines that have a crew, from 0.
    pub position: usize,
    pub start: Cell,
    pub exact: Option<Cell>,
}

impl Entry {
    pub fn get(&self, field: Field) -> Option<&Cell> {
        self.cells[field as usize].as_ref()
    }

    pub fn set(&mut self, field: Field, cell: Option<Cell>) {
        self.cells[field as usize] = cell.filter(|cell| !cell.is_empty());
    }
}

#[derive(Debug, Default)]
pub struct Entries {
    pub rows: Vec<Entry>,
    /// The rows that are no runs: `now`, what is done, and how the machines are set. Any cell may be missing.
    pub past: Vec<Entry>,
    /// The machine and the start of each setup that is listed apart from the runs.
    pub setups: Vec<(Cell, Cell)>,
    pub style: NumberStyle,
    /// What the file says that its times are counted in.
    pub units: Vec<Cell>,
    /// The date that it says they are counted from.
    pub start: Option<Cell>,
    pub totals: Vec<(Objective, Cell)>,
}
