//! Resources, what needs them, and stock.

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::input::statement::{ResourceLine, StatementKind, StockLine, WrittenNeed};
use crate::input::text::diagnostic::Fault;
use crate::plant::builder::Quantity;

pub fn resource(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> Parsed<StatementKind> {
    let help = "write a resource as in `resource Fitters 2` or `resource Mould 1 kept`";
    let name = cursor.name("the resource's name").map_err(|fault| fault.help(help))?;
    let mut line = ResourceLine { name, units: 1, is_kept: false };
    let filled = units(cursor).and_then(|units| {
        line.units = units;
        line.is_kept = cursor.peek().is_some() && cursor.keyword(&["kept"]).map(|_| true)?;
        cursor.end()
    });
    filled.unwrap_or_else(|fault| report(fault.or_help(help)));
    Ok(StatementKind::Resource(line))
}

fn units(cursor: &mut Cursor<'_>) -> Parsed<u32> {
    if !cursor.at(Kind::Number) {
        return Err(cursor.expected("the number of units"));
    }
    let (text, span) = cursor.take_text(1);
    let units = cursor.style.parse(text).map_err(|message| Fault::new(&span, message))?;
    // The builder refuses too many.
    (units >= 0.0 && units.fract() == 0.0)
        .then_some(units as u32)
        .ok_or_else(|| Fault::new(&span, "a number of units must be whole, and not negative"))
}

/// `2 Operators, Mould`, up to the end of the line.
pub fn needs(cursor: &mut Cursor<'_>) -> Parsed<Vec<WrittenNeed>> {
    let mut needs = Vec::new();
    while needs.is_empty() || cursor.peek().is_some() {
        if !needs.is_empty() && cursor.at_keyword(&["on", "or"]) {
            let help = "`needs` comes last, and holds all that it names; for a choice, write a `tech` for each";
            return Err(cursor.expected("a resource").help(help));
        }
        let units = if cursor.at(Kind::Number) { units(cursor)? } else { 1 };
        needs.push(WrittenNeed { resource: cursor.name("a resource")?, units });
        cursor.take(Kind::Comma);
    }
    Ok(needs)
}

/// What follows `stock` or `receipt`.
pub fn stock(cursor: &mut Cursor<'_>, keyword: &str) -> Parsed<StatementKind> {
    let help = "write `stock Sugar 500` for the start, and `receipt Sugar 200 at 2027-03-10` for what arrives later";
    let item = cursor.name("an item").map_err(|fault| fault.or_help(help))?;
    let mut line = StockLine { item, quantity: cursor.number(Quantity::Volume)?, at: None };
    if keyword == "receipt" {
        cursor.keyword(&["at"]).map_err(|fault| fault.help(help))?;
        line.at = Some(cursor.moment(Quantity::Time)?);
    }
    cursor.end().map_err(|fault| fault.help(help))?;
    Ok(StatementKind::Stock(line))
}
