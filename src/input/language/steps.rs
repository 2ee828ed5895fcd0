//! The `step` statement, and what a product or a step has, uses and yields.

use super::cursor::{Cursor, Parsed};
use super::declarations::text_or_nothing;
use super::lexer::Kind;
use crate::input::statement::{Details, DetailsLine, StatementKind, StepLine, Word};
use crate::input::text::diagnostic::Fault;
use crate::plant::builder::Quantity;

pub const DETAILS: [&str; 3] = ["has", "uses", "yields"];

pub fn step(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> StatementKind {
    let mut line = StepLine::new(Word { text: text_or_nothing(cursor), span: cursor.line_span() });
    fill_step(cursor, &mut line).unwrap_or_else(report);
    StatementKind::Step(Box::new(line))
}

fn fill_step(cursor: &mut Cursor<'_>, line: &mut StepLine) -> Parsed<()> {
    line.name = cursor.text("the step's name")?;
    let mut open = [&["wait", "within"][..], &DETAILS].concat();
    while cursor.peek().is_some() && !open.is_empty() {
        if cursor.at_keyword(&["rate", "takes", "on", "needs"]) {
            return Err(cursor.expected("a clause of a step").help("that goes on a `tech` line below the step"));
        }
        match cursor.take_once(&mut open)? {
            "wait" => line.wait = Some(cursor.duration(Quantity::Time)?),
            "within" => line.within = Some(cursor.duration(Quantity::Time)?),
            keyword => details(cursor, keyword, &mut line.details)?,
        }
    }
    cursor.end()
}

pub fn details_line(cursor: &mut Cursor<'_>, keyword: &str) -> Parsed<StatementKind> {
    let mut line = DetailsLine::default();
    details(cursor, keyword, &mut line.details)?;
    cursor.end().map_err(|fault| fault.or_help("put commas between several, as in `has base dark, bottle small`"))?;
    Ok(StatementKind::Details(Box::new(line)))
}

/// The pairs that follow one of [`DETAILS`], with commas between them.
pub fn details(cursor: &mut Cursor<'_>, keyword: &str, details: &mut Details) -> Parsed<()> {
    loop {
        if keyword == "has" {
            details.has.push((cursor.name("an attribute")?, cursor.text("the attribute's value")?));
        } else {
            let help = "give the quantity for each unit of an order's volume, as in `uses Sugar 0.1`";
            let item = cursor.name("an item").map_err(|fault| fault.or_help(help))?;
            let quantity = cursor.number(Quantity::Volume).map_err(|fault| fault.or_help(help))?;
            (if keyword == "uses" { &mut details.uses } else { &mut details.yields }).push((item, quantity));
        }
        if !cursor.take(Kind::Comma) {
            return Ok(());
        }
    }
}
