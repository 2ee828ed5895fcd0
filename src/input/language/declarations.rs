//! The statements that declare names.

use super::cursor::{Cursor, Parsed, must_quote};
use super::lexer::Kind;
use super::orders::{order, product};
use crate::input::statement::{MachineTerm, Placed, Rate, StatementKind, TechLine, Word};
use crate::input::text::diagnostic::Fault;
use crate::plant::builder::Quantity;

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

pub fn tech(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> StatementKind {
    let rate = Placed { value: Rate::per(1.0, None), span: cursor.line_span() };
    let mut line = TechLine::new(rate);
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
            "rate" => line.rate = cursor.rate()?,
            "min" => line.min_volume = cursor.number(Quantity::Volume)?,
            _ => break,
        }
    }
    let machines = machine_terms(cursor, 0)?;
    if at_late_min(cursor) {
        return Err(cursor.expected("the end of the line").help("`min` goes before `on`"));
    }
    cursor.end()?;
    line.machines = machines;
    Ok(())
}

fn at_late_min(cursor: &Cursor<'_>) -> bool {
    matches!(cursor.rest(), [word, value, ..] if word.is_keyword("min") && value.kind == Kind::Number)
}

/// Up to the end of the line or of the group, which lies within `depth` brackets.
fn machine_terms(cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Vec<MachineTerm>> {
    const DEEPEST: usize = 8;
    let mut terms = Vec::new();
    while terms.is_empty() || !(cursor.peek().is_none() || cursor.at(Kind::Close) || at_late_min(cursor)) {
        if depth < DEEPEST && cursor.take(Kind::Open) {
            terms.push(MachineTerm::Group(machine_terms(cursor, depth + 1)?));
            if !cursor.take(Kind::Close) {
                return Err(cursor.expected("`)`"));
            }
        } else if cursor.at_keyword(&["or"]) || cursor.at(Kind::Bar) {
            let (text, span) = cursor.take_text(1);
            terms.push(MachineTerm::Or(Word { text: text.into(), span }));
        } else {
            terms.push(MachineTerm::Name(cursor.name("a machine")?));
        }
        cursor.take(Kind::Comma);
    }
    Ok(terms)
}

/// Takes a keyword that the line has not used yet.
pub fn take_attribute(cursor: &mut Cursor<'_>, open: &mut Vec<&'static str>) -> Parsed<&'static str> {
    let keyword = cursor.keyword(open)?;
    open.retain(|&other| other != keyword);
    Ok(keyword)
}

/// What to call a declaration whose name has a fault.
pub fn text_or_nothing(cursor: &Cursor<'_>) -> String {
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
    let is_order = rest.get(3).is_some_and(|token| token.is_keyword("volume"));
    let ignore = &mut |_| {};
    Ok(match (has("volume"), has("rate")) {
        (true, _) if is_order => return order(cursor, ignore),
        (true, _) => product(cursor, ignore),
        (_, true) => tech(cursor, ignore),
        _ => machines(cursor, ignore),
    })
}
