//! A workbook, or a folder of CSV files, that is itself a plant.

use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::strangers::is_close;
use super::units::is_among;
use super::{Files, heading, settings};
use crate::Error;
use crate::input::statement::{SetupSource, Statement, StatementKind, TableKind, TableLine, Word};
use crate::input::text::TextFile;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::listing;
use crate::input::text::reporter::Reporter;
use crate::input::text::workbook::Workbook;
use crate::spelling::quoted;
use crate::wording::{excerpt, printable_path};

/// A sheet or a file, and the table that its name stands for.
struct Member {
    name: String,
    kind: Option<TableKind>,
}

pub fn of_workbook(
    path: &Path,
    mut workbook: Workbook,
    files: &mut Files,
    reporter: &mut Reporter,
) -> Result<Vec<Statement>, Error> {
    let mut members: Vec<_> =
        workbook.sheet_names().into_iter().map(|name| Member { kind: kind_called(&name), name }).collect();
    // A new workbook comes with a `Sheet2` and a `Sheet3`.
    let is_spare = |member: &Member| member.kind.is_none() && member.name.ends_with(|c: char| c.is_ascii_digit());
    members.retain(|member| !is_spare(member) || !workbook.sheet(&member.name).is_ok_and(|sheet| sheet.is_empty()));
    files.add_workbook(path, workbook);
    statements(path, members, files, reporter)
}

pub fn of_folder(path: &Path, files: &mut Files, reporter: &mut Reporter) -> Result<Vec<Statement>, Error> {
    let members = table_files(path).map_err(|cause| Error::Read { path: path.into(), cause })?;
    statements(path, members, files, reporter)
}

pub fn file_for(folder: &Path, kind: TableKind) -> Option<PathBuf> {
    table_files(folder)
        .ok()?
        .into_iter()
        .find(|member| member.kind == Some(kind))
        .map(|member| folder.join(member.name))
}

fn kind_called(name: &str) -> Option<TableKind> {
    TableKind::ALL.into_iter().find(|kind| kind.is_called(name))
}

fn table_files(folder: &Path) -> std::io::Result<Vec<Member>> {
    let mut members = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let lower = name.to_lowercase();
        match lower.trim_end_matches(".gz").rsplit_once('.') {
            // Hidden files, and the locks of an open workbook.
            _ if name.starts_with(['.', '~']) => {}
            Some((stem, "csv" | "tsv")) => members.push(Member { kind: kind_called(stem), name }),
            Some((_, "txt" | "xlsx" | "xlsm" | "xlsb" | "xls" | "ods")) => members.push(Member { kind: None, name }),
            _ => {}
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
    // Of `product` and `products`, neither is taken for the table.
    for kind in TableKind::ALL.into_iter().filter(|kind| kind.has_common_name()) {
        if members.iter().filter(|member| member.kind == Some(kind)).count() > 1 {
            members.iter_mut().for_each(|member| _ = member.kind.take_if(|own| *own == kind));
        }
    }
    check_members(&name, &members, path.is_dir())?;
    let table = |kind| TableLine::new(kind, None, 0..0);
    let mut statements = Vec::new();
    if members.iter().any(|member| member.kind == Some(TableKind::Settings)) {
        let read = files
            .open(table(TableKind::Settings), reporter)
            .and_then(|open| settings::statements(&open, files.parse_line, reporter));
        statements = read.unwrap_or_else(|| vec![Statement { span: 0..0, kind: StatementKind::FaultyTable }]);
    }
    // A row that only ignores something adds to its table's statement, and does not read the table again.
    let ignoring: Vec<Statement> = statements.extract_if(.., |s| s.table_line().is_some_and(only_ignores)).collect();
    let ignoring: Vec<&TableLine> = ignoring.iter().filter_map(Statement::table_line).collect();
    members.retain(|member| member.kind != Some(TableKind::Settings) && !statements.iter().any(|s| names(s, member)));
    let is_ignored = |name: &str| {
        statements.iter().filter_map(Statement::table_line).chain(ignoring.clone()).any(|line| line.ignores(name))
    };
    members.retain(|member| !(member.kind.is_some_and(TableKind::has_common_name) && is_ignored(&member.name)));
    for kind in TableKind::ALL.into_iter().filter(|&kind| members.iter().any(|member| member.kind == Some(kind))) {
        statements.push(Statement { span: 0..0, kind: StatementKind::Table(Box::new(table(kind))) });
    }
    for statement in &mut statements {
        if let StatementKind::Table(line) | StatementKind::Setup { source: SetupSource::File(line), .. } =
            &mut statement.kind
        {
            let own = ignoring.iter().filter(|other| other.kind == line.kind);
            line.ignored.extend(own.flat_map(|other| other.ignored.clone()).collect::<Vec<_>>());
        }
    }
    let lines: Vec<&TableLine> = statements.iter().filter_map(Statement::table_line).chain(ignoring).collect();
    let skipped = members.iter().filter(|member| member.kind.is_none()).map(|member| &*member.name);
    report_skipped(&name, skipped.collect(), path.is_dir(), &lines, reporter);
    if lacks(&statements, TableKind::Orders) {
        reporter.error(no_table(TableKind::Orders));
        statements.push(Statement { span: 0..0, kind: StatementKind::FaultyTable });
    }
    Ok(statements)
}

fn only_ignores(line: &TableLine) -> bool {
    let says_more = line.file.is_some() || line.sheet.is_some() || !line.filters.is_empty() || !line.columns.is_empty();
    !line.ignored.is_empty() && !says_more
}

/// A note for the sheets or files that are plainly for people, and a caution for the others.
fn report_skipped(
    bundle: &str,
    mut skipped: Vec<&str>,
    is_folder: bool,
    lines: &[&TableLine],
    reporter: &mut Reporter,
) {
    const FOR_PEOPLE: &str = "read readme notes note info help instructions about cover legend license licence plan";
    let (noun, keyword, all) =
        if is_folder { ("file", "", "other files") } else { ("sheet", "sheet ", "other sheets") };
    let is_ignored = |name: &str| lines.iter().any(|line| line.ignores(name));
    let ignore = |name: &str| TableLine::new(TableKind::Orders, None, 0..0).how_to_ignore(name);
    let (mut for_people, mut others) = (Vec::new(), Vec::new());
    skipped.retain(|name| !is_ignored(name));
    for name in skipped {
        let words = heading::words(name);
        let is_like = |kind: &TableKind| words.iter().any(|word| kind.is_called(word) || is_close(word, kind.name()));
        if let Some(kind) = TableKind::ALL[1..].iter().find(|kind| is_like(kind)) {
            let (shown, row) = (excerpt(name), format!("{} {keyword}{}", kind.name(), quoted(name)));
            reporter.general_caution(&format!(
                "the {noun} `{shown}` is not read; to read it, add a row to the settings with `table` and `{row}`; \
                 if it does not matter, {}",
                ignore(name)
            ));
        } else if words.first().is_some_and(|word| is_among(word, FOR_PEOPLE)) {
            for_people.push(name);
        } else if !is_ignored(all) {
            others.push(name);
        }
    }
    if !for_people.is_empty() {
        reporter.note(&format!("{bundle}: not read, as no table is called so: {}", listing(for_people)));
    }
    if let Some(first) = others.first() {
        let ignore = ignore(if others.len() == 1 { first } else { all });
        reporter.general_caution(&format!(
            "not read, as no table is called so: {}; if that is right, {ignore}",
            listing(others)
        ));
    }
}

pub fn no_table(kind: TableKind) -> Fault {
    let help = "a plant of tables needs `orders` and `rates`, or orders with a `machine` and a `duration`; \
                `schedgen init week.xlsx` writes an example with the other tables";
    Fault::new(&(0..0), format!("the plant has no table called `{}`", kind.name())).help(help)
}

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
    statement.table_line().is_some_and(|line| match (&line.sheet, &line.file) {
        (None, None) => member.kind == Some(line.kind),
        (sheet, file) => sheet.iter().chain(file).any(is_member),
    })
}

/// Settings may also say in statements what these tables would.
fn lacks(statements: &[Statement], kind: TableKind) -> bool {
    !statements.iter().any(|statement| match &statement.kind {
        StatementKind::Table(line) => line.kind == kind,
        other => matches!(other, StatementKind::Product(_) | StatementKind::Order(_) | StatementKind::FaultyTable),
    })
}
