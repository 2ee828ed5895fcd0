//! The statements on a machine's state and working time.

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::input::statement::{Days, StatementKind};
use crate::plant::builder::Quantity;

pub fn initial(cursor: &mut Cursor<'_>) -> Parsed<StatementKind> {
    let machines = cursor.selection("a machine", |cursor| cursor.rest().len() == 1)?;
    Ok(StatementKind::Initial { machines, label: cursor.name("a technology, a product or `clean`")? })
}

pub fn available(cursor: &mut Cursor<'_>) -> Parsed<StatementKind> {
    let help = "`available` takes the one time from which a machine works; for a stop write `down L1 from 8 to 16`, \
                and for working hours `shifts L1: mon-fri 08:00-16:00`";
    let is_end = |cursor: &Cursor<'_>| !cursor.at_name() || cursor.rest().len() == 1 || cursor.at_last_date();
    let machines = cursor.selection("a machine", is_end)?;
    let time = cursor.moment(Quantity::Time).map_err(|fault| fault.or_help(help))?;
    cursor.end().map_err(|fault| fault.help(help))?;
    Ok(StatementKind::Available { machines, time })
}

pub fn down(cursor: &mut Cursor<'_>) -> Parsed<StatementKind> {
    let help = "write a stop as in `down L1 from 8 to 16`";
    let machines = cursor.selection("a machine", |cursor| !cursor.at_name() || cursor.at_keyword(&["from"]))?;
    cursor.keyword(&["from"]).map_err(|fault| fault.help(help))?;
    let from = cursor.moment(Quantity::Time)?;
    cursor.keyword(&["to"]).map_err(|fault| fault.help(help))?;
    Ok(StatementKind::Down { machines, from, to: cursor.moment(Quantity::Time)? })
}

pub fn shifts(cursor: &mut Cursor<'_>) -> Parsed<StatementKind> {
    let machines = cursor.selection("a machine", |cursor| !cursor.at_name())?;
    if !cursor.take(Kind::Colon) {
        return Err(cursor.expected("`:` after the machines").help("write it as in `shifts L1: mon-fri 06:00-22:00`"));
    }
    if cursor.peek().is_some_and(|token| Days::begin(token.onward)) {
        let help = "write dated shifts as in `shifts L1: 2027-03-13, 2027-03-15 to 2027-03-19 06:00-12:00`";
        return Ok(StatementKind::DatedShifts { machines, days: cursor.days(help)?, hours: cursor.hours(help)? });
    }
    Ok(StatementKind::Shifts { machines, minutes: cursor.shifts()? })
}
