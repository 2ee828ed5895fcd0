//! Opening the files and sheets that a plant names.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::Error;
use crate::input::InputOptions;
use crate::input::language::syntax::{TableLine, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::{Names, listing};
use crate::input::text::reporter::Reporter;
use crate::input::text::sheet::{Sheet, TableFile};
use crate::input::text::table::{Row, Table};
use crate::input::text::workbook::{SEPARATOR, Workbook};
use crate::wording::{excerpt, printable_path};

pub struct Files {
    /// What names are relative to. `None` if no file may be opened.
    folder: Option<PathBuf>,
    options: InputOptions,
    paths: Vec<PathBuf>,
    workbooks: Vec<(PathBuf, Workbook)>,
    /// The workbook or folder that is itself the plant.
    pub(super) bundle: Option<PathBuf>,
}

/// A table's sheet, and the statement that names it.
#[derive(Debug)]
pub struct OpenTable {
    pub line: TableLine,
    pub sheet: Sheet,
    pub path: PathBuf,
    /// Whether it was found by its name, so that no statement can take a `with`.
    pub is_in_bundle: bool,
    offset: usize,
}

impl Files {
    pub fn new(folder: Option<&Path>, options: &InputOptions) -> Self {
        Self {
            folder: folder.map(Into::into),
            options: *options,
            paths: Vec::new(),
            workbooks: Vec::new(),
            bundle: None,
        }
    }

    /// Each file that was read, once.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.paths.iter().cloned()
    }

    pub(super) fn add_workbook(&mut self, path: &Path, workbook: Workbook) {
        self.workbooks.push((path.into(), workbook));
    }

    pub(super) fn open(&mut self, mut line: TableLine, reporter: &mut Reporter) -> Option<OpenTable> {
        let path = reporter.ok(self.path_of(&line))?;
        let sheet = reporter.ok(self.sheet(&path, &line))?;
        if !self.paths.contains(&path) {
            self.paths.push(path.clone());
        }
        let offset = reporter.add_file(Rc::clone(&sheet.file), true);
        let is_in_bundle = line.span.is_empty();
        if is_in_bundle {
            line.span = offset..offset;
        }
        Some(OpenTable { line, sheet, path, is_in_bundle, offset })
    }

    fn path_of(&self, line: &TableLine) -> Result<PathBuf, Fault> {
        let Some(Word { text, span }) = &line.file else {
            let help = format!("write it as in `table {0} \"{0}.csv\"`", line.kind.name());
            return match &self.bundle {
                Some(folder) if folder.is_dir() => super::bundle::file_for(folder, line.kind),
                bundle => bundle.clone(),
            }
            .ok_or_else(|| Fault::new(&line.span, "this table needs a file").help(help));
        };
        let folder = self.folder.as_ref();
        let folder = folder.ok_or_else(|| Fault::new(span, "a plant that is not in a file cannot name other files"))?;
        // The plant may have been written on Windows.
        let path = Some(folder.join(text)).filter(|path| path.exists());
        let path = path.unwrap_or_else(|| folder.join(text.replace('\\', "/")));
        Ok(if path == Path::new("-") { Path::new(".").join(path) } else { path })
    }

    fn sheet(&mut self, path: &Path, line: &TableLine) -> Result<Sheet, Fault> {
        let unreadable = |error: Error| Fault::new(file_span(line), error.to_string());
        let position = self.workbooks.iter().position(|(known, _)| known == path).unwrap_or(self.workbooks.len());
        if position == self.workbooks.len() {
            match (TableFile::read(path, &self.options).map_err(unreadable)?, &line.sheet) {
                (TableFile::Workbook(workbook), _) => self.add_workbook(path, *workbook),
                (TableFile::Text(file), None) => return Ok(Sheet::csv(file)),
                (TableFile::Text(file), Some(name)) => {
                    return Err(Fault::new(&name.span, format!("{} is no workbook, so it has no sheets", file.name)));
                }
            }
        }
        let workbook = &mut self.workbooks[position].1;
        let name = choose_sheet(&workbook.sheet_names(), path, line)?;
        workbook.sheet(&name).map_err(unreadable)
    }
}

fn file_span(line: &TableLine) -> &Span {
    line.file.as_ref().map_or(&line.span, |file| &file.span)
}

/// The sheet that the line names, else the one called like the table, else the only one.
fn choose_sheet(names: &[String], path: &Path, line: &TableLine) -> Result<String, Fault> {
    let all = listing(names.iter().map(String::as_str));
    let Some(wanted) = &line.sheet else {
        let found = names.iter().find(|name| line.kind.is_called(name)).or(names.first().filter(|_| names.len() == 1));
        return found.cloned().ok_or_else(|| {
            Fault::new(file_span(line), format!("{} has no sheet called `{}`", printable_path(path), line.kind.name()))
                .help(format!("add `sheet \"NAME\"` after the file; it has {all}"))
        });
    };
    let mut known = Names::default();
    names.iter().for_each(|name| _ = known.insert(name, name));
    known.get(&wanted.text).cloned().ok_or_else(|| {
        let message = format!("{} has no sheet `{}`", printable_path(path), excerpt(&wanted.text));
        Fault::new(&wanted.span, message).help(format!("it has {all}"))
    })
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

    /// As [`Table::parse`], with spans that the [`Reporter`] understands.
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
