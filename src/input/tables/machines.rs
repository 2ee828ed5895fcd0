//! The tables of machines, downtime and shifts.

use super::catalog::{Catalog, machine_selection};
use super::fields::Field;
use super::record::Record;
use super::rows::Records;
use super::strangers;
use super::times::Clock;
use crate::input::statement::{Moment, Selection, Statement, StatementKind};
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
    for record in records.iter() {
        let Some(cell) = reporter.ok(record.needed(Field::Machine)) else { continue };
        let mut machines = machine_selection(cell, |name| catalog.machines.mentions(name));
        if let Selection::Named(words) = &mut machines {
            unknown.extend(words.extract_if(.., |word| !catalog.knows_machine(&word.text)));
            if words.is_empty() {
                continue;
            }
        }
        statements.extend(reporter.ok(statement(record, machines)));
    }
    strangers::report(&unknown, "machine", &catalog.machines.names().collect::<Vec<_>>(), &records.line, reporter);
    statements
}

pub fn downtime(records: &Records, clock: &Clock, catalog: &Catalog, reporter: &mut Reporter) -> Vec<Statement> {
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

pub fn shifts(records: &Records, catalog: &Catalog, reporter: &mut Reporter) -> Vec<Statement> {
    let shift = |record: Record<'_>, machines| {
        let cell = record.needed(Field::Days)?;
        let days = week::days(cell.bare());
        let days = days.map_err(|why| Fault::new(&cell.span, why).help("write days as in `mon-fri` or `sat sun`"))?;
        let minutes = week::shifts(&days, minute_of_day(record, Field::From)?, minute_of_day(record, Field::To)?);
        Ok(record.statement(StatementKind::Shifts { machines, minutes: minutes.collect() }))
    };
    for_known_machines(records, catalog, shift, reporter)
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
