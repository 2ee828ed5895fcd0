//! The `table` statement, and what follows `setup ... from`.

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::input::statement::{Filter, StatementKind, TableKind, TableLine, Word};
use crate::input::text::diagnostic::Fault;
use crate::plant::TimeUnit;

const QUOTE_IT: &str = "a name with spaces must be in double quotes";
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
            "where" => line.filters.extend(list(cursor, filter)?),
            _ => line.columns.extend(list(cursor, column)?),
        }
    }
    let ignored = line.columns.extract_if(.., |(field, _)| field.text.eq_ignore_ascii_case("ignore"));
    line.ignored = ignored.flat_map(|(_, names)| names).collect();
    Ok(line)
}

/// One or more, up to the next clause.
fn list<T>(cursor: &mut Cursor<'_>, one: fn(&mut Cursor<'_>) -> Parsed<T>) -> Parsed<Vec<T>> {
    let mut all = Vec::new();
    loop {
        all.push(one(cursor)?);
        let has_more = cursor.take(Kind::Comma) || cursor.take_keyword("and");
        if cursor.peek().is_none() || (!has_more && cursor.at_keyword(&CLAUSES)) {
            return Ok(all);
        }
    }
}

/// `site = North`, `status is not closed` or `press is not empty`.
fn filter(cursor: &mut Cursor<'_>) -> Parsed<Filter> {
    let heading = cursor.text("a column's heading")?;
    if cursor.take(Kind::Equals) {
        return Ok(Filter { heading, is_negated: false, value: Some(cursor.text("a value")?) });
    } else if !cursor.take_keyword("is") {
        return Err(cursor.expected("`=` or `is`").help(QUOTE_IT));
    }
    let is_negated = cursor.take_keyword("not");
    let value = if cursor.take_keyword("empty") { None } else { Some(cursor.text("a value or `empty`")?) };
    Ok(Filter { heading, is_negated, value })
}

/// `due = "Ship by"`, `fixed time = 10 min` or `machine = Press + Mould`.
fn column(cursor: &mut Cursor<'_>) -> Parsed<(Word, Vec<Word>)> {
    let mut field = cursor.text("what the column holds")?;
    while cursor.at_keyword(&["time", "size", "name", "per", "unit"]) {
        let (word, span) = cursor.take_text(1);
        field = Word { text: format!("{} {word}", field.text), span: field.span.start..span.end.max(field.span.end) };
    }
    if !cursor.take(Kind::Equals) {
        return Err(cursor.expected("`=`").help(QUOTE_IT));
    }
    if let [number, unit, rest @ ..] = cursor.rest()
        && number.kind == Kind::Number
        && TimeUnit::parse(unit.text).is_some()
        && rest.first().is_none_or(|next| next.kind != Kind::Equals)
    {
        let (text, span) = cursor.take_text(2);
        return Ok((field, vec![Word { text: text.into(), span }]));
    }
    let mut names = vec![cursor.text("the column's heading")?];
    while cursor.peek().is_some_and(|token| token.text == "+") {
        cursor.take_text(1);
        names.push(cursor.text("the column's heading")?);
    }
    Ok((field, names))
}
