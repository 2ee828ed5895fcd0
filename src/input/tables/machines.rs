//! The tables of machines, downtime and shifts.

use super::catalog::{Catalog, machine_selection};
use super::fields::Field;
use super::record::Record;
use super::rows::Records;
use super::times::Clock;
use super::{cell_names, fit, strangers};
use crate::input::statement::{Days, Moment, Placed, Selection, Statement, StatementKind};
use crate::input::text::date::WrittenDate;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::Names;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::Content;
use crate::input::text::week;
use crate::wording::excerpt;

pub fn states(records: &Records, clock: &Clock, catalog: &mut Catalog, reporter: &mut Reporter) -> Vec<Statement> {
    let mut listed = Names::default();
    let mut statements = Vec::new();
    for record in records.iter() {
        let kinds = reporter.ok(state(record, clock, catalog, &mut listed));
        statements.extend(kinds.into_iter().flatten().map(|kind| record.statement(kind)));
    }
    // A machine's own name wins over a group's.
    catalog.machines.names().for_each(|name| catalog.groups.remove(name));
    statements
}

/// `listed` holds the machines of the rows above, and where they stand.
fn state(
    record: Record<'_>,
    clock: &Clock,
    catalog: &mut Catalog,
    listed: &mut Names<usize>,
) -> Result<Vec<StatementKind>, Fault> {
    let name = record.name(Field::Machine)?.ok_or_else(|| record.lacks(Field::Machine))?;
    let is_new = !catalog.machines.mentions(&name.text) || listed.mentions(&name.text);
    if let Some(earlier) = listed.insert(&name.text, name.span.start) {
        let message = format!("machine `{}` has two rows", excerpt(&name.text));
        return Err(Fault::new(&name.span, message).earlier(earlier).help("keep one of the two"));
    }
    catalog.listed_machines.extend((!record.records.line.ignores(&name.text)).then(|| name.clone()));
    for group in
        record.cell(Field::Group)?.map_or(Vec::new(), |cell| cell_names::list(cell, &["|", ",", ";"], |_| false))
    {
        catalog.groups.add(&group.text, name.clone());
    }
    let machines = || Selection::Named(vec![name.clone()]);
    let mut kinds = Vec::new();
    if is_new && catalog.machines.insert(&name.text, ()).is_none() {
        kinds.push(StatementKind::Machines(vec![name.clone()]));
    }
    kinds.extend(record.name(Field::Initial)?.map(|label| StatementKind::Initial { machines: machines(), label }));
    let available = clock.moment(record, Field::Available)?;
    kinds.extend(available.map(|time| StatementKind::Available { machines: machines(), time }));
    Ok(kinds)
}

/// A statement for each row. A list of stops may cover more machines than the plant has, so those are skipped.
fn for_known_machines(
    records: &Records,
    catalog: &Catalog,
    statement: impl Fn(Record<'_>, Selection) -> Result<Statement, Fault>,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    let (mut statements, mut unknown) = (Vec::new(), Vec::new());
    let is_known = |name: &str| catalog.knows_machine(name) || catalog.resources.mentions(name);
    for record in records.iter() {
        let Some(cell) = reporter.ok(record.needed(Field::Machine)) else { continue };
        let mut machines = machine_selection(cell, is_known);
        if let Selection::Named(words) = &mut machines {
            unknown.extend(words.extract_if(.., |word| !is_known(&word.text)));
            if words.is_empty() {
                continue;
            }
        }
        statements.extend(reporter.ok(statement(record, machines)));
    }
    strangers::report(
        &unknown,
        "machine",
        &catalog.machines.names().chain(catalog.resources.names()).collect::<Vec<_>>(),
        &records.line,
        reporter,
    );
    statements
}

pub fn downtime(records: &mut Records, clock: &Clock, catalog: &Catalog, reporter: &mut Reporter) -> Vec<Statement> {
    fit::downtime(records, clock);
    let stop = |record: Record<'_>, machines| {
        let moment = |field| clock.moment(record, field)?.ok_or_else(|| record.lacks(field));
        let (from, mut to) = (moment(Field::From)?, moment(Field::To)?);
        // A whole day, in cells that are formatted to show a time.
        if let (Moment::Date(date), true) = (to.value, from.value == to.value) {
            to.value = Moment::Date(date.without_midnight());
        }
        Ok(record.statement(StatementKind::Down { machines, from, to }))
    };
    for_known_machines(records, catalog, stop, reporter)
}

pub fn shifts(records: &Records, clock: &Clock, catalog: &Catalog, reporter: &mut Reporter) -> Vec<Statement> {
    let shift = |record: Record<'_>, machines| {
        if let Some(days) = dates(record, clock)? {
            let hours = vec![(minute_of_day(record, Field::From)?, minute_of_day(record, Field::To)?)];
            return Ok(record.statement(StatementKind::DatedShifts { machines, days, hours }));
        }
        let cell = record.needed(if records.column(Field::Days).is_some() { Field::Days } else { Field::Date })?;
        let days = week::days(cell.bare());
        let days = days.map_err(|why| Fault::new(&cell.span, why).help("write days as in `mon-fri` or `sat sun`"))?;
        let minutes = week::shifts(&days, minute_of_day(record, Field::From)?, minute_of_day(record, Field::To)?);
        Ok(record.statement(StatementKind::Shifts { machines, minutes: minutes.collect() }))
    };
    for_known_machines(records, catalog, shift, reporter)
}

/// The dates of a shift, which may stand among the days too. `None` for a weekly shift.
fn dates(record: Record<'_>, clock: &Clock) -> Result<Option<Placed<Vec<Days>>>, Fault> {
    let field = if record.cell(Field::Date)?.is_some() { Field::Date } else { Field::Days };
    let Some(cell) = record.cell(field)?.filter(|cell| field == Field::Date || Days::begin(cell.bare())) else {
        return Ok(None);
    };
    let settled = |date: WrittenDate| clock.settled(date.without_midnight(), cell, record.records);
    let serial = cell.number(record.records.style).ok().and_then(|number| cell.date_of(number));
    let written = match serial.or_else(|| WrittenDate::parse(cell.bare())) {
        Some(day) => Ok(vec![Days { first: day, last: day }]),
        None => Days::list(cell.bare()).map_err(|why| Fault::new(&cell.span, why)),
    };
    let settle = |days: Days| Ok(Days { first: settled(days.first)?, last: settled(days.last)? });
    let days = written.and_then(|list| list.into_iter().map(settle).collect());
    record.excuse(field, days.map(|value| Some(Placed { value, span: cell.span.clone() })))
}

/// `06:00`; or a whole hour; or the part of a day that a time is once it has lost its format.
fn minute_of_day(record: Record<'_>, field: Field) -> Result<u32, Fault> {
    let cell = record.needed(field)?;
    let minute = match cell.number(record.records.style) {
        Ok(hour) if hour.fract() == 0.0 && (0.0..=24.0).contains(&hour) && hour != 1.0 => Ok(hour as u32 * 60),
        Ok(part) if (0.0..1.0).contains(&part) && matches!(cell.content, Content::Number(_)) => {
            Ok((part * f64::from(week::MINUTES_IN_A_DAY)).round() as u32)
        }
        _ => week::minute_of_day(cell.bare()),
    };
    minute.map_err(|message| Fault::new(&cell.span, message).help("write it as in 06:00"))
}
