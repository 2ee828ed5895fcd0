//! The statements on what has happened: `now`, `done`, `running`, `frozen` and `waive`.

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::input::statement::{DoneLine, Moment, PastLine, Placed, StatementKind};
use crate::plant::builder::Quantity;

pub fn past(cursor: &mut Cursor<'_>, keyword: &str) -> Parsed<StatementKind> {
    let is_setup = matches!(cursor.rest(), [word, _, at, ..] if word.is_keyword("setup") && at.is_keyword("at"));
    let line = match keyword {
        "now" => PastLine::Now(cursor.moment(Quantity::Time)?),
        "done" => {
            done(cursor).map_err(|fault| fault.or_help("write `done A-17`, `done A-17 Mix` or `done A-17 Mix 30`"))?
        }
        "waive" => PastLine::Waive {
            order: cursor.text("an order")?,
            step: cursor.at_name().then(|| cursor.name("a step")).transpose()?,
        },
        "frozen" if is_setup => {
            cursor.take_keyword("setup");
            PastLine::FixedSetup { machine: cursor.name("a machine")?, start: time(cursor, "at")? }
        }
        _ => {
            let (order, tech) = (cursor.text("an order")?, cursor.name("a technology")?);
            PastLine::Fixed {
                order,
                tech,
                start: time(cursor, "from")?,
                end: time(cursor, "to")?,
                is_under_way: keyword == "running",
            }
        }
    };
    Ok(StatementKind::Past(Box::new(line)))
}

fn time(cursor: &mut Cursor<'_>, keyword: &'static str) -> Parsed<Placed<Moment>> {
    cursor.keyword(&[keyword])?;
    cursor.moment(Quantity::Due)
}

fn done(cursor: &mut Cursor<'_>) -> Parsed<PastLine> {
    let order = cursor.text("an order")?;
    let step = (cursor.at_name() && !cursor.at_keyword(&["from", "to"])).then(|| cursor.name("a step")).transpose()?;
    let volume = cursor.at(Kind::Number).then(|| cursor.number(Quantity::Volume)).transpose()?;
    let mut optional = |keyword| cursor.at_keyword(&[keyword]).then(|| time(cursor, keyword)).transpose();
    let (start, end) = (optional("from")?, optional("to")?);
    let is_reported = volume.is_some() && cursor.at_keyword(&["reported"]);
    let reported =
        is_reported.then(|| cursor.keyword(&["reported"]).and_then(|_| cursor.number(Quantity::Volume))).transpose()?;
    Ok(PastLine::Done(DoneLine { order, step, volume, start, end, reported }))
}
