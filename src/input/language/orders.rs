//! The statements that ask for a volume: `product` and `order`.

use super::cursor::{Cursor, Parsed};
use super::declarations::{take_attribute, text_or_nothing};
use super::lexer::Kind;
use crate::input::statement::{Clauses, OrderLine, ProductLine, StatementKind, Word};
use crate::input::text::diagnostic::Fault;
use crate::plant::builder::Quantity;

/// The last is for products only.
pub const CLAUSES: [&str; 9] = ["volume", "split", "release", "deadline", "due", "weight", "after", "wait", "pause"];

pub fn product(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> StatementKind {
    let name = Word { text: text_or_nothing(cursor), span: cursor.line_span() };
    let mut line = ProductLine::new(name);
    if let Err(fault) = fill_product(cursor, &mut line) {
        report(fault);
        line.clauses = stand_in_clauses();
    }
    StatementKind::Product(Box::new(line))
}

/// For a faulty line, so that it raises no further errors.
fn stand_in_clauses() -> Clauses {
    Clauses { volume: Some(0.0), ..Clauses::default() }
}

fn fill_product(cursor: &mut Cursor<'_>, line: &mut ProductLine) -> Parsed<()> {
    if at_volume(cursor) {
        return Err(cursor.expected("the product's name"));
    }
    line.name = cursor.name("the product's name")?;
    let mut open = CLAUSES.to_vec();
    while cursor.peek().is_some() && !open.is_empty() {
        match take_attribute(cursor, &mut open)? {
            "pause" => line.may_pause = Some(cursor.yes_or_no()?),
            keyword => clause(cursor, keyword, &mut line.clauses)?,
        }
    }
    cursor.end()
}

fn at_volume(cursor: &Cursor<'_>) -> bool {
    cursor.at_keyword(&["volume"]) && cursor.rest().get(1).is_some_and(|token| token.kind == Kind::Number)
}

pub fn order(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> Parsed<StatementKind> {
    let help = "write an order as in `order A-17 Cola volume 45`";
    let name = order_name(cursor, "the order's name").map_err(|fault| fault.help(help))?;
    if at_volume(cursor) {
        return Err(cursor.expected("the order's name and then its product").help(help));
    }
    let product = cursor.name("the order's product")?;
    let clauses = order_clauses(cursor).unwrap_or_else(|fault| {
        report(fault);
        stand_in_clauses()
    });
    Ok(StatementKind::Order(Box::new(OrderLine { name, product, clauses })))
}

fn order_clauses(cursor: &mut Cursor<'_>) -> Parsed<Clauses> {
    let mut clauses = Clauses::default();
    let mut open = CLAUSES[..CLAUSES.len() - 1].to_vec();
    while cursor.peek().is_some() && !open.is_empty() {
        if cursor.at_keyword(&["pause"]) {
            return Err(cursor.expected("a clause of an order").help("`pause` goes on the product"));
        }
        let keyword = take_attribute(cursor, &mut open)?;
        clause(cursor, keyword, &mut clauses)?;
    }
    cursor.end()?;
    if clauses.volume.is_none() { Err(cursor.expected("`volume`")) } else { Ok(clauses) }
}

fn clause(cursor: &mut Cursor<'_>, keyword: &str, clauses: &mut Clauses) -> Parsed<()> {
    match keyword {
        "volume" => clauses.volume = Some(cursor.number(Quantity::Volume)?),
        "split" => clauses.may_split = Some(cursor.yes_or_no()?),
        "release" => clauses.release = Some(cursor.moment(Quantity::Time)?),
        "deadline" => clauses.deadline = Some(cursor.moment(Quantity::Time)?),
        "due" => clauses.due = Some(cursor.moment(Quantity::Due)?),
        "weight" => clauses.weight = Some(cursor.placed_number(Quantity::Weight)?),
        "wait" => clauses.wait = Some(cursor.duration(Quantity::Time)?),
        _ => clauses.after = predecessors(cursor)?,
    }
    Ok(())
}

/// Orders are often numbered, so a name of digits alone needs no quotes.
fn order_name(cursor: &mut Cursor<'_>, what: &str) -> Parsed<Word> {
    if cursor.peek().is_some_and(|token| token.text.bytes().all(|byte| byte.is_ascii_digit())) {
        let (text, span) = cursor.take_text(1);
        return Ok(Word { text: text.into(), span });
    }
    cursor.name(what)
}

fn predecessors(cursor: &mut Cursor<'_>) -> Parsed<Vec<Word>> {
    let mut names = Vec::new();
    loop {
        names.push(order_name(cursor, "an order or a product")?);
        cursor.take(Kind::Comma);
        if cursor.peek().is_none() || at_clause(cursor) {
            return Ok(names);
        }
    }
}

/// A keyword without a value after it is a name.
fn at_clause(cursor: &Cursor<'_>) -> bool {
    let mut ahead = cursor.clone();
    if ahead.take_keyword("split") || ahead.take_keyword("pause") {
        return ahead.at_keyword(&["yes", "no"]);
    }
    CLAUSES.iter().any(|keyword| ahead.take_keyword(keyword)) && (ahead.at_duration() || ahead.at_date())
}
