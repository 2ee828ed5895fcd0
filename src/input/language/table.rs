//! The `table` statement, and what follows `setup ... from`.

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::input::statement::{StatementKind, TableKind, TableLine, Word};
use crate::input::text::diagnostic::Fault;

const CLAUSES: [&str; 3] = ["sheet", "where", "with"];

pub fn table(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> StatementKind {
    table_line(cursor).map_or_else(
        |fault| {
            report(fault);
            StatementKind::FaultyTable
        },
        |line| StatementKind::Table(Box::new(line)),
    )
}

fn table_line(cursor: &mut Cursor<'_>) -> Parsed<TableLine> {
    let keyword = cursor.keyword(&TableKind::ALL.map(TableKind::name))?;
    let kind = TableKind::ALL.into_iter().find(|kind| kind.name() == keyword).unwrap_or(TableKind::Orders);
    let file = if cursor.peek().is_none() || cursor.at_keyword(&CLAUSES) { None } else { Some(file_name(cursor)?) };
    clauses(cursor, TableLine::new(kind, file, cursor.line_span()))
}

pub fn changeovers(cursor: &mut Cursor<'_>) -> Parsed<TableLine> {
    let file = file_name(cursor)?;
    let line = TableLine::new(TableKind::Changeovers, Some(file), cursor.line_span());
    clauses(cursor, TableLine { is_setup_from: true, ..line })
}

fn file_name(cursor: &mut Cursor<'_>) -> Parsed<Word> {
    cursor.name("a file's name in quotes")
}

fn clauses(cursor: &mut Cursor<'_>, mut line: TableLine) -> Parsed<TableLine> {
    while cursor.peek().is_some() {
        match cursor.keyword(&CLAUSES[usize::from(line.sheet.is_some())..])? {
            "sheet" => line.sheet = Some(cursor.text("the sheet's name")?),
            "where" => equations(cursor, "a column's heading", "a value", &mut line.filters)?,
            _ => equations(cursor, "what the column holds", "the column's heading", &mut line.columns)?,
        }
    }
    let ignored = line.columns.extract_if(.., |(field, _)| field.text.eq_ignore_ascii_case("ignore"));
    line.ignored = ignored.map(|(_, name)| name).collect();
    Ok(line)
}

/// `a = b, c = d`, up to the next clause.
fn equations(cursor: &mut Cursor<'_>, left: &str, right: &str, pairs: &mut Vec<(Word, Word)>) -> Parsed<()> {
    loop {
        let name = cursor.text(left)?;
        if !cursor.take(Kind::Equals) {
            return Err(cursor.expected("`=`").help("a name with spaces must be in double quotes"));
        }
        pairs.push((name, cursor.text(right)?));
        let has_more = cursor.take(Kind::Comma) || cursor.take_keyword("and");
        if cursor.peek().is_none() || (!has_more && cursor.at_keyword(&CLAUSES)) {
            return Ok(());
        }
    }
}
