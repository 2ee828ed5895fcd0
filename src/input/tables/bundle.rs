//! A workbook, or a folder of CSV files, that is itself a plant.

use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Files, settings};
use crate::Error;
use crate::input::statement::{Statement, StatementKind, TableKind, TableLine, Word};
use crate::input::text::TextFile;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::listing;
use crate::input::text::reporter::Reporter;
use crate::input::text::workbook::Workbook;
use crate::wording::printable_path;

/// A sheet or a file, and the table that its name stands for.
struct Member {
    name: String,
    kind: Option<TableKind>,
}

pub fn of_workbook(
    path: &Path,
    workbook: Workbook,
    files: &mut Files,
    reporter: &mut Reporter,
) -> Result<Vec<Statement>, Error> {
    let members = workbook.sheet_names().into_iter().map(|name| Member { kind: kind_called(&name), name }).collect();
    files.add_workbook(path, workbook);
    statements(path, members, files, reporter)
}

pub fn of_folder(path: &Path, files: &mut Files, reporter: &mut Reporter) -> Result<Vec<Statement>, Error> {
    let members = csv_files(path).map_err(|cause| Error::Read { path: path.into(), cause })?;
    statements(path, members, files, reporter)
}

pub fn file_for(folder: &Path, kind: TableKind) -> Option<PathBuf> {
    csv_files(folder).ok()?.into_iter().find(|member| member.kind == Some(kind)).map(|member| folder.join(member.name))
}

fn kind_called(name: &str) -> Option<TableKind> {
    TableKind::ALL.into_iter().find(|kind| kind.is_called(name))
}

fn csv_files(folder: &Path) -> std::io::Result<Vec<Member>> {
    let mut members = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let lower = name.to_lowercase();
        if let Some((stem, "csv" | "tsv")) = lower.trim_end_matches(".gz").rsplit_once('.') {
            members.push(Member { kind: kind_called(stem), name });
        }
    }
    members.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(members)
}

/// The settings' statements, then a `table` for each member that the settings do not name themselves.
fn statements(
    path: &Path,
    mut members: Vec<Member>,
    files: &mut Files,
    reporter: &mut Reporter,
) -> Result<Vec<Statement>, Error> {
    let name = printable_path(path);
    files.bundle = Some(path.into());
    // Faults of the whole plant point here.
    reporter.add_file(Rc::new(TextFile::new(&name, "")), false);
    check_members(&name, &members, path.is_dir())?;
    let table = |kind| TableLine::new(kind, None, 0..0);
    let mut statements = Vec::new();
    if members.iter().any(|member| member.kind == Some(TableKind::Settings)) {
        let read = files
            .open(table(TableKind::Settings), reporter)
            .and_then(|open| settings::statements(&open, files.parse_line, reporter));
        statements = read.unwrap_or_else(|| vec![Statement { span: 0..0, kind: StatementKind::FaultyTable }]);
    }
    members.retain(|member| member.kind != Some(TableKind::Settings) && !statements.iter().any(|s| names(s, member)));
    for kind in TableKind::ALL.into_iter().filter(|&kind| members.iter().any(|member| member.kind == Some(kind))) {
        statements.push(Statement { span: 0..0, kind: StatementKind::Table(Box::new(table(kind))) });
    }
    let others: Vec<&str> = members.iter().filter(|member| member.kind.is_none()).map(|member| &*member.name).collect();
    if !others.is_empty() {
        reporter.general_caution(&format!("{name}: not read, as no table is called so: {}", listing(others)));
    }
    if let Some(kind) = [TableKind::Orders, TableKind::Rates].into_iter().find(|&kind| lacks(&statements, kind)) {
        reporter.error(Fault::new(&(0..0), format!("the plant has no table called `{}`", kind.name())).help(HELP));
        statements.push(Statement { span: 0..0, kind: StatementKind::FaultyTable });
    }
    Ok(statements)
}

const HELP: &str = "a plant of tables needs `orders` and `rates`, and may have `changeovers`, `machines`, `downtime`, \
                    `shifts` and `settings`; `schedgen init week.xlsx` writes an example";

fn check_members(name: &str, members: &[Member], is_folder: bool) -> Result<(), Error> {
    let noun = if is_folder { "file" } else { "sheet" };
    for kind in TableKind::ALL {
        let alike: Vec<&str> = members.iter().filter(|member| member.kind == Some(kind)).map(|m| &*m.name).collect();
        if alike.len() > 1 {
            let (all, kind) = (listing(alike), kind.name());
            return Err(Error::Source(format!("error: in {name}, {all} could each be the {kind}; rename one {noun}")));
        }
    }
    Ok(())
}

/// Whether `statement` reads `member`.
fn names(statement: &Statement, member: &Member) -> bool {
    let is_member = |word: &Word| word.text.trim().to_lowercase() == member.name.trim().to_lowercase();
    statement.table_line().is_some_and(|line| match line.sheet.as_ref().or(line.file.as_ref()) {
        Some(word) => is_member(word),
        None => member.kind == Some(line.kind),
    })
}

/// Settings may also say in statements what these tables would.
fn lacks(statements: &[Statement], kind: TableKind) -> bool {
    !statements.iter().any(|statement| match &statement.kind {
        StatementKind::Table(line) => line.kind == kind,
        other => matches!(other, StatementKind::Product(_) | StatementKind::Order(_) | StatementKind::FaultyTable),
    })
}
