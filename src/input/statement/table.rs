//! The statement that names a table.

use std::collections::HashMap;
use std::path::PathBuf;

use super::Word;
use crate::input::text::diagnostic::Span;
use crate::input::text::names::loose_form;
use crate::input::text::sheet::Sheet;
use crate::input::text::table::{Row, Table};
use crate::input::text::workbook::SEPARATOR;
use crate::spelling::spelling;
use crate::wording::excerpt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TableKind {
    Settings,
    Machines,
    Rates,
    Orders,
    Products,
    Resources,
    Stock,
    Materials,
    Progress,
    Changeovers,
    Downtime,
    Shifts,
}

#[derive(Debug, Clone)]
pub struct TableLine {
    pub kind: TableKind,
    /// `None` for a table in the workbook or folder that is the plant.
    pub file: Option<Word>,
    pub sheet: Option<Word>,
    pub filters: Vec<Filter>,
    /// From `with`: each field, and its heading, its constant or the headings in `A + B`.
    pub columns: Vec<(Word, Vec<Word>)>,
    /// From `with ignore`: the columns that are not to be read, and whatever else is to get no caution.
    pub ignored: Vec<Word>,
    pub is_setup_from: bool,
    /// Whether it was found by its name, so that no statement can take a `with`.
    pub is_in_bundle: bool,
    /// Empty if no statement names the table.
    pub span: Span,
}

/// A condition after `where`.
#[derive(Debug, Clone)]
pub struct Filter {
    pub heading: Word,
    pub is_negated: bool,
    /// `None` is an empty cell.
    pub value: Option<Word>,
}

/// The machines that each group stands for.
#[derive(Debug, Clone, Default)]
pub struct Groups(HashMap<String, Vec<Word>>);

impl Groups {
    pub fn add(&mut self, group: &str, machine: Word) {
        self.0.entry(loose_form(group)).or_default().push(machine);
    }

    pub fn remove(&mut self, name: &str) {
        self.0.remove(&loose_form(name));
    }

    pub fn contains(&self, name: &str) -> bool {
        !self.0.is_empty() && self.0.contains_key(&loose_form(name))
    }

    /// Puts each group's machines in its place.
    pub fn spell_out(&self, names: &mut Vec<Word>) {
        for group in names.extract_if(.., |name| self.contains(&name.text)).collect::<Vec<_>>() {
            for machine in &self.0[&loose_form(&group.text)] {
                let is_new = names.iter().all(|name| name.text != machine.text);
                names.extend(is_new.then(|| Word { text: machine.text.clone(), span: group.span.clone() }));
            }
        }
    }
}

impl TableKind {
    /// In the order in which a workbook's sheets count.
    pub const ALL: [Self; 12] = [
        Self::Settings,
        Self::Machines,
        Self::Rates,
        Self::Orders,
        Self::Products,
        Self::Resources,
        Self::Stock,
        Self::Materials,
        Self::Progress,
        Self::Changeovers,
        Self::Downtime,
        Self::Shifts,
    ];

    /// Whether a workbook may well have a sheet of this name for another purpose.
    pub fn has_common_name(self) -> bool {
        matches!(self, Self::Products | Self::Resources | Self::Stock | Self::Materials | Self::Progress)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Settings => "settings",
            Self::Machines => "machines",
            Self::Rates => "rates",
            Self::Orders => "orders",
            Self::Products => "products",
            Self::Resources => "resources",
            Self::Stock => "stock",
            Self::Materials => "materials",
            Self::Progress => "progress",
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
        let (filters, columns, ignored) = Default::default();
        Self {
            kind,
            file,
            sheet: None,
            filters,
            columns,
            ignored,
            is_setup_from: false,
            is_in_bundle: span.is_empty(),
            span,
        }
    }

    /// Whether only a common name says that it is this table. Its faults are then cautions.
    pub fn is_guessed(&self) -> bool {
        self.is_in_bundle && self.kind.has_common_name()
    }

    /// Whether `with` names the field.
    pub fn chooses(&self, field: &str) -> bool {
        let letters = |text: &str| text.to_lowercase().replace([' ', '_', '-'], "");
        self.columns.iter().any(|(word, _)| letters(&word.text) == letters(field))
    }

    pub fn ignores(&self, name: &str) -> bool {
        self.ignored.iter().any(|word| loose_form(&word.text) == loose_form(name))
    }

    /// How to add a clause such as `with volume = qty` to this table's statement.
    pub fn how_to_add(&self, clause: &str) -> String {
        if self.is_in_bundle {
            format!("add a row to the settings with `table` and `{} {clause}`", self.kind.name())
        } else {
            format!("add `{clause}` to the line that names this table")
        }
    }

    pub fn how_to_ignore(&self, name: &str) -> String {
        self.how_to_add(&format!("with ignore = {}", excerpt(&spelling(&name.replace('\n', " ")))))
    }
}

/// A table's sheet, and the statement that names it.
#[derive(Debug)]
pub struct OpenTable {
    pub line: TableLine,
    pub sheet: Sheet,
    pub path: PathBuf,
    /// Of its text, among all that the plant reads.
    pub offset: usize,
    /// What the other tables declare, for the changeovers that are read after them.
    pub groups: Groups,
    pub attributes: Vec<String>,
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

    /// How to have a column read.
    pub fn advice(&self, clause: &str) -> String {
        format!(
            "{}{}",
            if self.line.is_in_bundle { "change the heading, or " } else { "" },
            self.line.how_to_add(clause)
        )
    }
}
