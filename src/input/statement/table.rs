//! The statement that names a table.

use std::path::PathBuf;

use super::Word;
use crate::input::text::diagnostic::Span;
use crate::input::text::sheet::Sheet;
use crate::input::text::table::{Row, Table};
use crate::input::text::workbook::SEPARATOR;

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

/// A table's sheet, and the statement that names it.
#[derive(Debug)]
pub struct OpenTable {
    pub line: TableLine,
    pub sheet: Sheet,
    pub path: PathBuf,
    /// Whether it was found by its name, so that no statement can take a `with`.
    pub is_in_bundle: bool,
    /// Of its text, among all that the plant reads.
    pub offset: usize,
}

impl OpenTable {
    pub fn name(&self) -> &str {
        &self.sheet.file.name
    }

    pub fn start(&self) -> Span {
        self.offset..self.offset
    }

    /// Where the file's text ends.
    pub fn end(&self) -> usize {
        self.offset + self.sheet.file.text.len()
    }

    /// As [`Table::parse`], with spans that count through all files.
    pub fn find_header(&self, score: impl Fn(&Row) -> usize) -> Option<Table> {
        let mut table = self.sheet.table(score)?;
        let rows = table.title.iter_mut().chain([&mut table.header]).chain(&mut table.rows);
        rows.flatten().for_each(|cell| cell.span = cell.span.start + self.offset..cell.span.end + self.offset);
        Some(table)
    }

    /// Whether some cell is `name`, in any case.
    pub fn mentions(&self, name: &str) -> bool {
        let (text, name) = (self.sheet.file.text.to_lowercase(), name.to_lowercase());
        let is_edge = |c: Option<char>| c.is_none_or(|c| ",;\t|\n\"'".contains(c) || c == SEPARATOR);
        text.match_indices(&name).any(|(start, _)| {
            is_edge(text[..start].trim_end_matches(' ').chars().next_back())
                && is_edge(text[start + name.len()..].trim_start_matches(' ').chars().next())
        })
    }

    /// How to add a clause such as `with volume = qty` to this table's statement.
    pub fn advice(&self, clause: &str) -> String {
        if !self.is_in_bundle {
            return format!("add `{clause}` to the line that names this table");
        }
        let kind = self.line.kind.name();
        format!("change the heading, or add a row to the settings with `table` and `{kind} {clause}`")
    }
}
