//! The statements that declare names.

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use super::orders::{order, product};
use super::steps::step;
use super::techs::tech;
use crate::input::statement::StatementKind;
use crate::input::text::diagnostic::Fault;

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
    let is_like = |keyword, slips| {
        rest[0].text.len() < 12 && strsim::osa_distance(&rest[0].text.to_lowercase(), keyword) <= slips
    };
    let (is_machines, is_step) = (is_like("machines", 2), is_like("step", 1) && !is_like("setup", 1));
    let is_tech = has("rate") || has("takes");
    if !(has("volume") || is_tech || is_machines || is_step) || !cursor.take(Kind::Word) {
        return Err(fault);
    }
    report(fault);
    let is_order = rest.get(3).is_some_and(|token| token.is_keyword("volume"));
    let ignore = &mut |_| {};
    Ok(match (has("volume"), is_tech) {
        (true, _) if is_order => return order(cursor, ignore),
        (true, _) => product(cursor, ignore),
        (_, true) => tech(cursor, ignore),
        _ if is_step => step(cursor, ignore),
        _ => machines(cursor, ignore),
    })
}
