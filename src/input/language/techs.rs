//! The `tech` statement.

use super::cursor::{Cursor, Parsed, must_quote};
use super::declarations::text_or_nothing;
use super::lexer::Kind;
use super::supplies::needs;
use crate::input::statement::{MachineTerm, Placed, Rate, StatementKind, TechLine, Word, WrittenSpeed};
use crate::input::text::diagnostic::Fault;
use crate::plant::builder::Quantity;

pub fn tech(cursor: &mut Cursor<'_>, report: &mut impl FnMut(Fault)) -> StatementKind {
    let speed = Placed { value: WrittenSpeed::Rate(Rate::per(1.0, None)), span: cursor.line_span() };
    let mut line = TechLine::new(speed);
    let filled = name(cursor, &mut line).and_then(|()| pace(cursor, &mut line)).and_then(|()| held(cursor, &mut line));
    filled.unwrap_or_else(report);
    StatementKind::Tech(line)
}

fn name(cursor: &mut Cursor<'_>, line: &mut TechLine) -> Parsed<()> {
    let mut ahead = cursor.clone();
    let is_later_keyword = (ahead.take_keyword("takes") || ahead.take_keyword("plus"))
        && !ahead.at_keyword(&["rate", "takes", "min", "plus"]);
    if !is_later_keyword && !cursor.at_keyword(&["rate", "min", "on"]) {
        line.name = Some(Word { text: text_or_nothing(cursor), span: cursor.line_span() });
        line.name = Some(cursor.name("the technology's name, `rate` or `takes`")?);
    } else if let [keyword, next, ..] = cursor.rest()
        && next.is_keyword("rate")
    {
        line.name = Some(Word { text: keyword.text.into(), span: keyword.span.clone() });
        return Err(cursor.expected("the technology's name").help(must_quote(keyword, "a keyword")));
    }
    Ok(())
}

/// All before `on` and `needs`.
fn pace(cursor: &mut Cursor<'_>, line: &mut TechLine) -> Parsed<()> {
    let mut open = vec!["rate", "takes", "plus", "min", "on", "needs"];
    while !cursor.at_keyword(&["on", "needs"]) {
        if cursor.at_keyword(&["per"]) {
            return Err(cursor
                .expected("`on`")
                .help("write `takes 2 h per 40` for batches, and `rate 600/h` for a rate"));
        }
        match cursor.take_once(&mut open)? {
            "plus" => line.plus = Some(cursor.time_before_min()?),
            "min" => line.min_volume = cursor.number(Quantity::Volume)?,
            keyword => {
                line.speed = speed(cursor, keyword)?;
                open.retain(|other| !["rate", "takes"].contains(other));
            }
        }
    }
    if open.contains(&"rate") {
        return Err(cursor.expected("`rate` or `takes`").help("`on` and its machines come last, and then `needs`"));
    }
    Ok(())
}

fn speed(cursor: &mut Cursor<'_>, keyword: &str) -> Parsed<Placed<WrittenSpeed>> {
    if keyword == "rate" {
        return cursor.rate().map(|Placed { value, span }| Placed { value: WrittenSpeed::Rate(value), span });
    }
    let Placed { value: time, span } = cursor.time_before_min()?;
    if !cursor.take_keyword("per") {
        return Ok(Placed { value: WrittenSpeed::Takes(time), span });
    }
    let size = cursor.placed_number(Quantity::Volume)?;
    Ok(Placed { value: WrittenSpeed::Batches { time, size: size.value }, span: span.start..size.span.end })
}

/// The machines, and then the resources. `needs` may be a machine too, unless a number follows it.
fn held(cursor: &mut Cursor<'_>, line: &mut TechLine) -> Parsed<()> {
    if cursor.take_keyword("needs") {
        line.needs = needs(cursor)?;
        return Ok(());
    }
    cursor.keyword(&["on"])?;
    let rest = cursor.rest();
    let keywords = || (1..rest.len()).filter(|&at| rest[at].is_keyword("needs"));
    let counted = keywords().find(|&at| rest.get(at + 1).is_some_and(|token| token.kind == Kind::Number));
    let as_machines = machines(cursor.clone());
    let Some(at) = counted.or(keywords().next()) else {
        line.machines = as_machines?;
        return Ok(());
    };
    let (before, mut after) = cursor.split_around(at);
    match (machines(before).and_then(|machines| Ok((machines, needs(&mut after)?))), as_machines) {
        (Ok(held), as_machines) => {
            ((line.machines, line.needs), line.as_machines) = (held, as_machines.unwrap_or_default())
        }
        (Err(_), Ok(machines)) => line.machines = machines,
        (Err(fault), Err(_)) => return Err(fault),
    }
    Ok(())
}

fn machines(mut cursor: Cursor<'_>) -> Parsed<Vec<MachineTerm>> {
    let terms = machine_terms(&mut cursor, 0)?;
    if let Some(keyword) = late_keyword(&cursor) {
        return Err(cursor.expected("the end of the line").help(format!("`{keyword}` goes before `on`")));
    }
    cursor.end().map(|()| terms)
}

fn late_keyword(cursor: &Cursor<'_>) -> Option<&'static str> {
    let [word, value, ..] = cursor.rest() else { return None };
    ["min", "plus"].into_iter().find(|keyword| word.is_keyword(keyword) && value.kind == Kind::Number)
}

/// Up to the end of the line or of the group, which lies within `depth` brackets.
fn machine_terms(cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Vec<MachineTerm>> {
    const DEEPEST: usize = 8;
    let mut terms = Vec::new();
    while terms.is_empty() || !(cursor.peek().is_none() || cursor.at(Kind::Close) || late_keyword(cursor).is_some()) {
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
