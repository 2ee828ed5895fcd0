//! The statements that hold for the whole plant.

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use crate::input::statement::{Setting, Word};
use crate::input::text::date::DateOrder;
use crate::input::text::diagnostic::Fault;
use crate::plant::Objective;

/// What follows `keyword`.
pub fn setting(cursor: &mut Cursor<'_>, keyword: &str) -> Parsed<Setting> {
    Ok(match keyword {
        "plant" => Setting::Plant(cursor.name("the plant's name")?),
        "time" => Setting::Time(cursor.name("a unit of time")?),
        "start" => Setting::Start(cursor.date()?),
        "zone" => Setting::Zone(zone(cursor)?),
        "dates" => Setting::Dates(date_order(cursor)?),
        "preemptive" => Setting::Preemptive(cursor.yes_or_no()?),
        "split" => Setting::Split(cursor.yes_or_no()?),
        "pause" => Setting::Pause(cursor.yes_or_no()?),
        _ => Setting::Minimise(objectives(cursor)?),
    })
}

fn zone(cursor: &mut Cursor<'_>) -> Parsed<Word> {
    // Windows' names for zones have spaces.
    let length = cursor.rest().len();
    if length <= 1 && !cursor.at(Kind::Word) {
        return cursor.name("a time zone such as Europe/Berlin");
    }
    let (text, span) = cursor.take_text(length);
    Ok(Word { text: text.into(), span })
}

fn date_order(cursor: &mut Cursor<'_>) -> Parsed<DateOrder> {
    Ok(if cursor.keyword(&["dmy", "mdy"])? == "dmy" { DateOrder::DayFirst } else { DateOrder::MonthFirst })
}

fn objectives(cursor: &mut Cursor<'_>) -> Parsed<Vec<Objective>> {
    let mut ranked = Vec::new();
    loop {
        let span = cursor.peek().map_or(0..0, |token| token.span.clone());
        let name = cursor.keyword(&Objective::ALL.map(Objective::name))?;
        let objective = Objective::ALL.into_iter().find(|objective| objective.name() == name);
        if objective.is_some_and(|objective| ranked.contains(&objective)) {
            return Err(Fault::new(&span, format!("`{name}` is listed twice")));
        }
        ranked.extend(objective);
        cursor.take(Kind::Comma);
        if cursor.peek().is_none() {
            return Ok(ranked);
        }
    }
}
