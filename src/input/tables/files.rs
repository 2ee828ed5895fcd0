//! Opening the files and sheets that a plant names.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::Error;
use crate::input::statement::{OpenTable, Statement, TableLine, Word};
use crate::input::text::InputOptions;
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::{Names, listing};
use crate::input::text::reporter::Reporter;
use crate::input::text::sheet::{Sheet, TableFile};
use crate::input::text::workbook::Workbook;
use crate::wording::{excerpt, printable_path};

/// Reads a row of settings, which is a line of the plant language that stands at the span.
pub type LineParser = fn(&str, &Span, &mut dyn FnMut(Fault)) -> Option<Statement>;

pub struct Files {
    /// What names are relative to. `None` if no file may be opened.
    folder: Option<PathBuf>,
    options: InputOptions,
    paths: Vec<PathBuf>,
    workbooks: Vec<(PathBuf, Workbook)>,
    /// The workbook or folder that is itself the plant.
    pub(super) bundle: Option<PathBuf>,
    pub(super) parse_line: LineParser,
}

impl Files {
    pub fn new(folder: Option<&Path>, options: &InputOptions, parse_line: LineParser) -> Self {
        Self {
            folder: folder.map(Into::into),
            options: *options,
            paths: Vec::new(),
            workbooks: Vec::new(),
            bundle: None,
            parse_line,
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
        let sheet = match self.sheet(&path, &line) {
            Err(fault) if line.is_guessed() => {
                reporter.caution(fault.note(format!("the table `{}` is not read", line.kind.name())));
                return None;
            }
            outcome => reporter.ok(outcome)?,
        };
        if !self.paths.contains(&path) {
            self.paths.push(path.clone());
        }
        let offset = reporter.add_file(Rc::clone(&sheet.file), true);
        if line.is_in_bundle {
            line.span = offset..offset;
        }
        Some(OpenTable { line, sheet, path, offset, groups: Default::default(), attributes: Vec::new() })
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
