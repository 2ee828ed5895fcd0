//! Columns that a table does not have: a constant, `A + B`, and a date with its time beside it.
//! They are added on its right, so that they are read like any other.

use super::columns::{self, Column, is_figure};
use super::fields::{self, Field};
use super::heading::{self, Heading};
use super::record::{flag, says_nothing};
use super::units::{Measure, is_among};
use super::{OpenTable, cell_names};
use crate::input::statement::{TableKind, Word};
use crate::input::text::date::{WrittenDate, time_of_day};
use crate::input::text::diagnostic::Fault;
use crate::input::text::duration::Duration;
use crate::input::text::names::suggestion;
use crate::input::text::number::NumberStyle;
use crate::input::text::table::{Cell, Content, Row, Table};

/// The column that `with` gives to `field`. `spent` gains those that it is made of.
pub fn chosen(
    field: Field,
    names: &[Word],
    table: &mut Table,
    source: &OpenTable,
    spent: &mut Vec<usize>,
) -> Result<Column, Fault> {
    let parts = names.iter().map(|name| columns::named(&table.header, name, source)).collect::<Result<Vec<_>, _>>();
    match (parts, names) {
        (Err(_), [name]) if is_constant(field, name, &table.header) => {
            let cell = |row: &Row| Cell::of_text(&name.text, first_filled(row).span.clone());
            let position = append(table, Cell::of_text(&name.text, name.span.clone()), cell);
            Ok(Column { heading: Heading::default(), is_constant: true, ..Column::new(field, position, &table.header) })
        }
        (Err(fault), _) => Err(fault),
        (Ok(parts), [_]) if field != Field::Needs => Ok(Column::new(field, parts[0], &table.header)),
        (Ok(parts), _) => {
            spent.extend(&parts);
            Ok(joined(field, &parts, table))
        }
    }
}

/// A name counts only for the fields that are often the same throughout, and not if it looks like a slip.
fn is_constant(field: Field, name: &Word, header: &Row) -> bool {
    let text = name.text.as_str();
    let is_value = Duration::parse(text, NumberStyle::default()).is_ok() || WrittenDate::parse(text).is_some();
    let is_shared = matches!(field, Field::Machine | Field::Unit | Field::Attribute | Field::Needs | Field::Days);
    let is_heading = || {
        let is_meant = Field::Machine.fits(&Heading::parse(text)) && !text.contains(|c: char| c.is_ascii_digit());
        is_meant || suggestion(text, header.iter().map(Cell::bare)).is_some()
    };
    !header.iter().any(|cell| columns::is_named(cell, name))
        && (is_value || flag(text).is_some() || (is_shared && !is_heading()))
}

fn first_filled(row: &Row) -> &Cell {
    row.iter().find(|cell| !cell.is_empty()).unwrap_or(&row[0])
}

/// Returns the new column's position.
pub fn append(table: &mut Table, heading: Cell, mut cell_of: impl FnMut(&Row) -> Cell) -> usize {
    let position = table.header.len();
    for row in &mut table.rows {
        let end = row[row.len() - 1].span.end;
        row.resize(position, Cell::of_text("", end..end));
        let cell = cell_of(row);
        row.push(cell);
    }
    table.header.push(heading);
    position
}

/// Machines and resources are held together, numbers add up, and a date gains its time.
pub fn joined(field: Field, parts: &[usize], table: &mut Table) -> Column {
    let titles: Vec<Cell> = parts.iter().map(|&at| table.header[at].clone()).collect();
    let title = titles.iter().map(Cell::bare).collect::<Vec<_>>().join(" + ");
    let headings: Vec<Heading> = titles.iter().map(|title| Heading::parse(title.bare())).collect();
    let style = table.number_style(parts);
    let join = |row: &Row| {
        let first = &row[parts[0]];
        let filled = parts.iter().enumerate().map(|(part, &at)| (part, &row[at])).filter(|(_, c)| !says_nothing(c));
        if let Some((_, faulty)) = filled.clone().find(|(_, cell)| cell.defect().is_some()) {
            return faulty.clone();
        }
        let texts = |spell: &dyn Fn(usize, &Cell) -> String, mark: &str| {
            let texts = filled.clone().map(|(part, cell)| spell(part, cell)).filter(|text| !text.is_empty());
            Cell::of_text(&texts.collect::<Vec<_>>().join(mark), first.span.clone())
        };
        match field {
            Field::Needs => texts(&|part, cell| need(&titles[part], cell), ", "),
            _ if field.is_numeric() && !field.is_moment() => sum(filled, &headings, style, first),
            _ if says_nothing(first) => first.clone(),
            Field::Machine => texts(&|part, cell| held(&titles[part], cell, part == 0), " + "),
            _ if field.is_moment() => with_time(first, &row[parts[parts.len() - 1]]),
            _ => texts(&|_, cell| cell.bare().into(), if field == Field::Note { ", " } else { "-" }),
        }
    };
    let position = append(table, Cell::of_text(&title, titles[0].span.clone()), join);
    Column { heading: headings[0].clone(), ..Column::new(field, position, &table.header) }
}

/// Press 12 is not mould 12, so a code after the first gains its heading.
fn held(title: &Cell, cell: &Cell, is_first: bool) -> String {
    match cell.bare() {
        code if is_figure(cell) && !is_first => cell_names::spelling(&format!("{} {code}", title.bare())),
        choice if choice.contains('|') || choice.contains(" or ") => format!("({choice})"),
        name => name.into(),
    }
}

/// A number counts what the heading names, unless that is a tool with a code.
fn need(title: &Cell, cell: &Cell) -> String {
    let is_coded = heading::words(title.bare()).iter().any(|word| is_among(word, "needs tool mould mold die id code"));
    match cell.number(NumberStyle::default()) {
        Ok(0.0) => String::new(),
        Ok(count) if !is_coded => format!("{count} x {}", cell_names::spelling(&cell_names::whole(title).text)),
        _ => cell.bare().into(),
    }
}

/// In the unit of the first heading. A cell that is no number stands for the sum, so that its fault is told.
fn sum<'a>(
    cells: impl Iterator<Item = (usize, &'a Cell)>,
    headings: &[Heading],
    style: NumberStyle,
    first: &Cell,
) -> Cell {
    let unit_of = |part: usize| if let Some(Measure::Time(unit)) = headings[part].unit { Some(unit) } else { None };
    let (mut total, mut unit) = (None, unit_of(0));
    for (part, cell) in cells {
        let written = cell.number(style).map(|value| Duration::shown_in(value, cell.format.unit));
        let Ok(written) = written.or_else(|_| Duration::parse(cell.bare(), style)) else { return cell.clone() };
        let written = written.or_in(unit_of(part));
        unit = unit.or(written.unit);
        *total.get_or_insert(0.0) += written.counted_in(unit).unwrap_or(written.value);
    }
    let Some(total) = total else { return first.clone() };
    let mut cell = Cell { content: Content::Number(total), ..Cell::of_text(&total.to_string(), first.span.clone()) };
    cell.format.unit = unit;
    cell
}

fn with_time(date: &Cell, time: &Cell) -> Cell {
    if says_nothing(time) {
        return date.clone();
    }
    let serial = date.number(NumberStyle::default()).ok().and_then(|number| date.date_of(number));
    let serial = serial.and_then(|day| day.resolve(None, crate::input::text::date::DayEdge::Beginning).ok());
    let day = serial.map_or_else(|| date.bare().into(), |day| day.date().to_string());
    let day = day.strip_suffix(" 00:00:00").or(day.strip_suffix(" 00:00")).unwrap_or(&day);
    Cell::of_text(&format!("{day} {}", time.bare()), date.span.clone())
}

/// Each column of dates that has its times of day in another, as `Due date` in `Due time`, joined with that.
pub fn dates_with_times(
    table: &mut Table,
    kind: TableKind,
    free: &[usize],
    taken: &[Column],
) -> Vec<(Column, [usize; 2])> {
    let subject = |at: usize| {
        let words = Heading::parse(table.header[at].bare()).words;
        words.into_iter().filter(|word| !is_among(word, "date day time at on")).collect::<String>()
    };
    let holds = |at: usize, fits: &dyn Fn(&Cell) -> bool| {
        let mut cells = table.column(at).filter(|cell| !says_nothing(cell)).peekable();
        cells.peek().is_some() && cells.all(fits)
    };
    let is_day = |cell: &Cell| {
        let alone = cell.bare().trim_end_matches(":00").trim_end_matches(" 00");
        !alone.contains(':') && WrittenDate::parse(alone).is_some()
    };
    let is_clock = |cell: &Cell| matches!(time_of_day(cell.bare()), Ok(("", _)));
    let mut pairs = Vec::new();
    for field in fields::all(kind).filter(|field| field.is_moment() && kind != TableKind::Shifts) {
        let fits = |at: &&usize| field.suits(&Heading::parse(table.header[**at].bare()), kind);
        let own = taken.iter().find(|column| column.field == field);
        let days: Vec<usize> = free.iter().filter(fits).copied().filter(|&at| holds(at, &is_day)).collect();
        let (None, [day]) = (own, &days[..]) else { continue };
        let is_beside = |at: usize| at == day + 1 && Heading::parse(table.header[at].bare()).whole() == "time";
        let is_its_time = |&&at: &&usize| (subject(at) == subject(*day) || is_beside(at)) && holds(at, &is_clock);
        pairs.extend(free.iter().find(is_its_time).map(|&time| (field, [*day, time])));
    }
    pairs.into_iter().map(|(field, parts)| (joined(field, &parts, table), parts)).collect()
}
