//! Runs from a schedule in JSON, CSV or a workbook, whoever wrote it.

mod edits;
mod entry;
mod history;
mod json;
mod names;
mod restated;
mod setups;
mod table;
mod times;

use std::path::Path;
use std::rc::Rc;

use jiff::civil::DateTime;

pub use history::{DONE_SHEET, History, Record, State};
pub use setups::{crewed_machines, setup_heading};
pub use times::Rounding;

use super::text::diagnostic::{Diagnostics, Fault, Span};
use super::text::sheet::{Sheet, TableFile};
use super::text::workbook::Workbook;
use super::{InputOptions, TextFile};
use crate::Error;
use crate::plant::{Figures, OrderId, Plant, TechId};
use crate::schedule::{Run, SetupStart};
use crate::wording::{count, printable_path};
use entry::{Entries, Field};

pub const JSON_FORMAT: u64 = 1;
pub const RUNS_SHEET: &str = "Runs";
/// Of one kind, beyond which warnings are only counted.
const MOST_WARNINGS: usize = 10;

/// What to do about a name that the plant lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnknownNames {
    Refuse,
    /// The plant may have changed since the schedule was made.
    Skip,
}

/// A row of a schedule, with what the plant knows of its names.
#[derive(Debug, Clone, Copy)]
pub struct Listed {
    pub order: Option<OrderId>,
    pub tech: Option<TechId>,
    pub start: f64,
    pub end: f64,
}

impl Listed {
    pub fn run(&self) -> Option<Run> {
        Some(Run { order: self.order?, tech: self.tech?, start: self.start, end: self.end })
    }
}

/// A schedule file as it was read. Nothing says yet that its runs are valid.
pub struct Listing {
    /// Of the file.
    pub name: String,
    pub rows: Vec<Listed>,
    /// Of the setups that need a crew.
    pub setup_starts: Vec<SetupStart>,
    pub rounding: Rounding,
    /// About how the file was read.
    pub warnings: Vec<String>,
    file: Rc<TextFile>,
    /// One for each of the rows.
    entries: Entries,
}

/// Gathers a file's faults, so that all are reported in one go.
struct Faults<'a> {
    file: &'a TextFile,
    diagnostics: Diagnostics,
}

impl Faults<'_> {
    fn add(&mut self, fault: Fault) {
        self.diagnostics.error(self.file, fault);
    }
}

impl Listing {
    pub fn read(plant: &Plant, path: &Path, unknown: UnknownNames, options: &InputOptions) -> Result<Self, Error> {
        let (sheet, done) = match TableFile::read(path, options)? {
            TableFile::Text(file) => (Sheet::csv(file), None),
            TableFile::Workbook(mut workbook) => {
                let has_done = workbook.sheet_names().iter().any(|name| name == DONE_SHEET);
                (runs_sheet(&mut workbook, path)?, has_done.then(|| workbook.sheet(DONE_SHEET)).transpose()?)
            }
        };
        let mut listing = Self { name: printable_path(path), ..Self::of_sheet(plant, sheet, unknown)? };
        if let Some(done) = done {
            // The sheet may be somebody else's, so its faults are none.
            let mut ignored = Faults { file: &done.file, diagnostics: Diagnostics::default() };
            listing.entries.past.extend(table::entries(&done, &mut ignored).past);
        }
        Ok(listing)
    }

    pub fn of_text(plant: &Plant, file: TextFile, unknown: UnknownNames) -> Result<Self, Error> {
        Self::of_sheet(plant, Sheet::csv(file), unknown)
    }

    fn of_sheet(plant: &Plant, sheet: Sheet, unknown: UnknownNames) -> Result<Self, Error> {
        let mut faults = Faults { file: &sheet.file, diagnostics: Diagnostics::default() };
        faults.diagnostics.note_encoding(&sheet.file);
        let is_text = sheet.file.layout.is_none();
        let is_json = is_text && json::could_be(&sheet.file.text);
        let has_crews = plant.rules.crew.iter().any(|crew| !crew.is_empty());
        let entries = if is_json { json::entries(has_crews, &mut faults) } else { table::entries(&sheet, &mut faults) };
        let names = names::PlantNames::new(plant, unknown, is_text && !is_json);
        let mut times = times::TimeReader::new(plant, &entries, &mut faults);
        let rows = entries.rows.iter().filter_map(|entry| {
            let (order, tech) = names.resolve(entry, &mut faults);
            let (start, end) = times.of(entry, &mut faults)?;
            Some(Listed { order, tech, start, end })
        });
        let rows: Vec<Listed> = rows.collect();
        let (setup_starts, strays) = setups::starts(plant, (&entries, &rows), (&names, &mut times), &mut faults);
        let (rounding, doubts) = times.finish();
        faults.diagnostics.finish()?;
        let file = sheet.file;
        let remarks = [placed(&file, doubts, "doubtful date"), placed(&file, strays, "stray setup")];
        let warnings = file.note.iter().cloned().chain(remarks.concat()).collect();
        Ok(Self { name: file.name.clone(), rows, setup_starts, rounding, warnings, file, entries })
    }

    /// Where the file's other columns disagree with what follows from each run's order, technology and times.
    pub fn contradictions(&self, plant: &Plant, tolerance: f64) -> Vec<String> {
        let rows = self.rows.iter().zip(&self.entries.rows);
        let found = rows.filter_map(|(row, entry)| Some((row.run()?, entry))).flat_map(|(run, entry)| {
            let check = restated::Check { plant, run, style: self.entries.style, tolerance };
            Field::ALL.into_iter().filter_map(move |field| check.contradiction(field, entry.get(field)?))
        });
        placed(&self.file, found.collect(), "contradiction")
    }

    /// Where the file's totals are not those of its runs.
    pub fn false_totals(&self, figures: Figures, tolerance: f64) -> Vec<String> {
        let totals = self.entries.totals.iter();
        let found = totals.filter_map(|(objective, cell)| restated::total(*objective, cell, figures, tolerance));
        placed(&self.file, found.collect(), "contradiction")
    }
}

/// The number that a spreadsheet keeps for a date.
pub fn spreadsheet_days(date: DateTime) -> f64 {
    date.duration_since(jiff::civil::date(1899, 12, 30).at(0, 0, 0, 0)).as_secs_f64() / 86_400.0
}

/// The sheet called Runs, or else the only one that looks like a schedule.
fn runs_sheet(workbook: &mut Workbook, path: &Path) -> Result<Sheet, Error> {
    let names = workbook.sheet_names();
    let called_runs = names.iter().find(|name| name.trim().eq_ignore_ascii_case(RUNS_SHEET));
    if let Some(name) = called_runs.or(names.first().filter(|_| names.len() == 1)) {
        return workbook.sheet(name);
    }
    let mut sheets = names.iter().map(|name| workbook.sheet(name)).collect::<Result<Vec<_>, _>>()?;
    sheets.retain(table::is_schedule);
    let found = count(sheets.len(), "sheet");
    sheets.pop().filter(|_| sheets.is_empty()).ok_or_else(|| {
        let cause = format!("it has no sheet called {RUNS_SHEET}, and {found} with `technology`, `start` and `end`");
        Error::Read { path: path.into(), cause: std::io::Error::other(cause) }
    })
}

/// The first few remarks, each with its place, and the count of the rest.
fn placed(file: &TextFile, remarks: Vec<(Span, String)>, noun: &str) -> Vec<String> {
    let left_out = remarks.len().saturating_sub(MOST_WARNINGS);
    let shown = remarks.into_iter().take(MOST_WARNINGS).map(|(span, remark)| {
        let before = &file.text[..span.start];
        let (line, in_line) = (before.matches('\n').count(), before.rsplit('\n').next().unwrap_or_default());
        match &file.layout {
            Some(layout) => format!("{}, cell {}: {remark}", file.name, layout.cell_name(line, in_line)),
            None => format!("{}:{}: {remark}", file.name, line + 1),
        }
    });
    let rest = (left_out > 0).then(|| format!("{} has {}", file.name, count(left_out, &format!("more {noun}"))));
    shown.chain(rest).collect()
}
