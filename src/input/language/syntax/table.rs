//! The statement that names a table.

use super::Word;
use crate::input::text::diagnostic::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TableKind {
    Settings,
    Machines,
    Rates,
    Orders,
    Changeovers,
    Downtime,
    Shifts,
}

#[derive(Debug)]
pub struct TableLine {
    pub kind: TableKind,
    /// `None` for a table in the workbook or folder that is the plant.
    pub file: Option<Word>,
    pub sheet: Option<Word>,
    /// From `where`: headings and their values.
    pub filters: Vec<(Word, Word)>,
    /// From `with`: fields and their headings.
    pub columns: Vec<(Word, Word)>,
    pub is_setup_from: bool,
    /// Empty if no statement names the table.
    pub span: Span,
}

impl TableKind {
    /// In the order in which a workbook's sheets count.
    pub const ALL: [Self; 7] =
        [Self::Settings, Self::Machines, Self::Rates, Self::Orders, Self::Changeovers, Self::Downtime, Self::Shifts];

    pub fn name(self) -> &'static str {
        match self {
            Self::Settings => "settings",
            Self::Machines => "machines",
            Self::Rates => "rates",
            Self::Orders => "orders",
            Self::Changeovers => "changeovers",
            Self::Downtime => "downtime",
            Self::Shifts => "shifts",
        }
    }

    /// Whether a sheet or a file of that name holds this table. Case and a plural's `s` do not matter.
    pub fn is_called(self, name: &str) -> bool {
        name.trim().to_lowercase().trim_end_matches('s') == self.name().trim_end_matches('s')
    }
}

impl TableLine {
    pub fn new(kind: TableKind, file: Option<Word>, span: Span) -> Self {
        Self { kind, file, sheet: None, filters: Vec::new(), columns: Vec::new(), is_setup_from: false, span }
    }
}
