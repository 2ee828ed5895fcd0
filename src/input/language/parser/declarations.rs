//! The statements that declare names.

use super::cursor::{Cursor, Parsed, must_quote};
use crate::input::language::lexer::Kind;
use crate::input::language::syntax::{ProductLine, Quantity, StatementKind, TechLine, Word};
use crate::input::text::diagnostic::Fault;
use crate::plant::TimeWindow;

pub fn machines(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> StatementKind {
    let mut names = Vec::new();
    cursor.names_into(&mut names, "a machine's name", |_| false).unwrap_or_else(report);
    StatementKind::Machines(names)
}

pub fn family(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> Parsed<StatementKind> {
    let name = cursor.name("the family's name")?;
    let mut members = Vec::new();
    if cursor.take(Kind::Equals) {
        cursor.names_into(&mut members, "a product, technology or family", |_| false).unwrap_or_else(report);
    } else {
        report(cursor.expected("`=`"));
    }
    Ok(StatementKind::Family { name, members })
}

pub fn product(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> StatementKind {
    let name = Word { text: text_or_nothing(cursor), span: cursor.line_span() };
    let mut line = ProductLine { name, volume: 0.0, may_split: None, window: TimeWindow::OPEN };
    fill_product(cursor, &mut line).unwrap_or_else(report);
    StatementKind::Product(line)
}

fn fill_product(cursor: &mut Cursor<'_>, line: &mut ProductLine) -> Parsed<()> {
    if cursor.at_keyword(&["volume"]) && cursor.rest().get(1).is_some_and(|token| token.kind == Kind::Number) {
        return Err(cursor.expected("the product's name"));
    }
    line.name = cursor.name("the product's name")?;
    let mut open = vec!["volume", "split", "release", "deadline"];
    while cursor.peek().is_some() && !open.is_empty() {
        match take_attribute(cursor, &mut open)? {
            "volume" => line.volume = cursor.number(Quantity::Volume)?,
            "split" => line.may_split = Some(cursor.yes_or_no()?),
            "release" => line.window.release = cursor.number(Quantity::Time)?,
            _ => line.window.deadline = cursor.number(Quantity::Time)?,
        }
    }
    if open.contains(&"volume") { Err(cursor.expected("`volume`")) } else { cursor.end() }
}

pub fn tech(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> StatementKind {
    let mut line = TechLine { name: None, rate: 1.0, min_volume: 0.0, machines: Vec::new() };
    fill_tech(cursor, &mut line).unwrap_or_else(report);
    StatementKind::Tech(line)
}

fn fill_tech(cursor: &mut Cursor<'_>, line: &mut TechLine) -> Parsed<()> {
    let mut open = vec!["rate", "min", "on"];
    if !cursor.at_keyword(&open) {
        line.name = Some(Word { text: text_or_nothing(cursor), span: cursor.line_span() });
        line.name = Some(cursor.name("the technology's name or `rate`")?);
    } else if let [keyword, next, ..] = cursor.rest()
        && next.is_keyword("rate")
    {
        line.name = Some(Word { text: keyword.text.into(), span: keyword.span.clone() });
        return Err(cursor.expected("the technology's name").help(must_quote(keyword, "a keyword")));
    }
    loop {
        if open.contains(&"rate") && cursor.at_keyword(&["on"]) {
            return Err(cursor.expected("`rate`").help("`on` and its machines come last"));
        }
        match take_attribute(cursor, &mut open)? {
            "rate" => line.rate = cursor.number(Quantity::Rate)?,
            "min" => line.min_volume = cursor.number(Quantity::Volume)?,
            _ => break,
        }
    }
    let at_late_min = |cursor: &Cursor<'_>| matches!(cursor.rest(), [word, value, ..] if word.is_keyword("min") && value.kind == Kind::Number);
    cursor.names_into(&mut line.machines, "a machine", at_late_min)?;
    cursor.end().map_err(|fault| fault.help("`min` goes before `on`"))
}

/// Takes a keyword that the line has not used yet.
fn take_attribute(cursor: &mut Cursor<'_>, open: &mut Vec<&'static str>) -> Parsed<&'static str> {
    let keyword = cursor.keyword(open)?;
    open.retain(|&other| other != keyword);
    Ok(keyword)
}

/// What to call a declaration whose name has a fault.
fn text_or_nothing(cursor: &Cursor<'_>) -> String {
    cursor.peek().map(|token| token.text.into()).unwrap_or_default()
}

/// Reads a declaration with a misspelt first word as what it evidently is.
pub fn after_unknown_keyword(
    cursor: &mut Cursor<'_>,
    fault: Fault,
    report: &mut impl FnMut(Fault),
) -> Parsed<StatementKind> {
    let rest = cursor.rest();
    let has = |keyword| rest.iter().any(|token| token.is_keyword(keyword));
    let is_machines = rest[0].text.len() < 12 && strsim::osa_distance(&rest[0].text.to_lowercase(), "machines") <= 2;
    if !(has("volume") || has("rate") || is_machines) || !cursor.take(Kind::Word) {
        return Err(fault);
    }
    report(fault);
    let ignore = &mut |_| {};
    Ok(match (has("volume"), has("rate")) {
        (true, _) => product(cursor, ignore),
        (_, true) => tech(cursor, ignore),
        _ => machines(cursor, ignore),
    })
}
