//! The cells of a schedule in CSV or on a sheet.

use super::Faults;
use super::entry::{Entries, Entry, Field, SetupCells};
use super::history::State;
use super::setups::setup_heading;
use crate::input::text::diagnostic::Fault;
use crate::input::text::sheet::Sheet;
use crate::input::text::table::{Cell, Row, Table};

const HELP: &str = "a CSV schedule has a header with `technology`, `start` and `end`";

/// "Start (h)" is `start`.
fn name_of(heading: &Cell) -> String {
    heading.bare().split(['(', '[']).next().unwrap_or_default().trim().to_lowercase().replace(' ', "_")
}

/// The columns of the setups' starts and of their exact times, by position among a run's machines with a crew.
fn setup_columns(header: &Row) -> Vec<(usize, Option<usize>)> {
    let column = |name: String| header.iter().position(|heading| name_of(heading) == name);
    let names = (0..).map(setup_heading);
    names.map_while(|name| Some((column(name.clone())?, column(format!("exact_{name}"))))).collect()
}

fn field_of(heading: &Cell) -> Option<Field> {
    match name_of(heading).as_str() {
        "tech" => Some(Field::Technology),
        "machine" => Some(Field::Machines),
        name => Field::ALL.into_iter().find(|field| field.name() == name),
    }
}

/// The columns that hold `field`. Dates stand in for times that are not there.
fn columns_of(header: &Row, field: Field) -> Vec<usize> {
    let found: Vec<usize> = (0..header.len()).filter(|&column| field_of(&header[column]) == Some(field)).collect();
    match field {
        Field::Start if found.is_empty() => columns_of(header, Field::StartDate),
        Field::End if found.is_empty() => columns_of(header, Field::EndDate),
        _ => found,
    }
}

fn needed_columns(header: &Row) -> usize {
    Field::NEEDED.into_iter().filter(|&field| !columns_of(header, field).is_empty()).count()
}

pub fn is_schedule(sheet: &Sheet) -> bool {
    sheet.table(needed_columns).is_some_and(|table| needed_columns(&table.header) == Field::NEEDED.len())
}

pub fn entries(sheet: &Sheet, faults: &mut Faults) -> Entries {
    let Some(table) = sheet.table(needed_columns) else {
        let message = match sheet.file.layout {
            Some(_) => "this sheet holds no schedule",
            None => "this is neither a JSON schedule nor a CSV schedule",
        };
        faults.add(Fault::new(&(0..0), message).help(HELP));
        return Entries::default();
    };
    let header_faults: Vec<Fault> =
        Field::NEEDED.into_iter().filter_map(|field| header_fault(&table.header, field)).collect();
    if !header_faults.is_empty() {
        header_faults.into_iter().for_each(|fault| faults.add(fault));
        return Entries::default();
    }
    let first_column = |field| Some((field, *columns_of(&table.header, field).first()?));
    let columns: Vec<(Field, usize)> = Field::ALL.into_iter().filter_map(first_column).collect();
    let among = |fields: &[Field]| -> Vec<usize> {
        columns.iter().filter(|(field, _)| fields.contains(field)).map(|&(_, column)| column).collect()
    };
    // Clearing the cells of a row leaves its hidden ones.
    let is_cleared = |row: &&Row| {
        let shown = columns.iter().filter(|(field, _)| !matches!(field, Field::ExactStart | Field::ExactEnd));
        sheet.file.layout.is_some() && shown.filter_map(|&(_, column)| row.get(column)).all(Cell::is_empty)
    };
    let setup_columns = setup_columns(&table.header);
    // In a file without a `now`, a column `state` is somebody else's.
    let state = |row: &Row| State::of(row.get(*among(&[Field::State]).first()?)?);
    let has_past = table.rows.iter().any(|row| state(row) == Some(State::Now));
    let is_past = |row: &&Row| has_past && state(row).is_some_and(State::is_past);
    let rows = table.rows.iter().filter(|row| !is_cleared(row) && !is_past(row)).map(|row| {
        let cell = |column: usize| row.get(column).filter(|cell| !cell.is_empty()).cloned();
        let setups = setup_columns.iter().enumerate().filter_map(|(position, &(start, exact))| {
            Some(SetupCells { position, start: cell(start)?, exact: exact.and_then(cell) })
        });
        let mut entry = entry(sheet, &table, row, &columns)?;
        entry.setups = setups.collect();
        Ok(entry)
    });
    Entries {
        rows: rows.filter_map(|entry| entry.map_err(|fault| faults.add(fault)).ok()).collect(),
        past: table.rows.iter().filter(is_past).map(|row| cells(row, &columns)).collect(),
        style: table
            .number_style(&among(&[Field::Start, Field::End, Field::Volume, Field::Paused]))
            .expecting_commas(false),
        units: among(&[Field::Start, Field::End])
            .into_iter()
            .filter_map(|column| unit(&table.header[column]))
            .collect(),
        ..Entries::default()
    }
}

fn header_fault(header: &Row, field: Field) -> Option<Fault> {
    let name = field.name();
    match columns_of(header, field)[..] {
        [_] => None,
        [] => Some(Fault::new(&header[0].span, format!("this header has no column `{name}`")).help(HELP)),
        [_, again, ..] => Some(Fault::new(&header[again].span, format!("two columns are called `{name}`"))),
    }
}

/// What stands in a heading's brackets.
fn unit(heading: &Cell) -> Option<Cell> {
    Some(Cell { text: heading.bare().split(['(', '[', ')', ']']).nth(1)?.into(), ..heading.clone() })
}

fn cells(row: &Row, columns: &[(Field, usize)]) -> Entry {
    let mut entry = Entry::default();
    columns.iter().for_each(|&(field, column)| entry.set(field, row.get(column).cloned()));
    entry
}

fn entry(sheet: &Sheet, table: &Table, row: &Row, columns: &[(Field, usize)]) -> Result<Entry, Fault> {
    // On a sheet, a cell beside the table is only somebody's note.
    let extra = row.iter().skip(table.header.len()).find(|cell| !cell.is_empty() && sheet.file.layout.is_none());
    if let Some(extra) = extra {
        let help = "a decimal comma needs quotes, or semicolons between the cells";
        return Err(Fault::new(&extra.span, "this row has more cells than the header").help(help));
    }
    let entry = cells(row, columns);
    match Field::NEEDED.into_iter().find(|&field| entry.get(field).is_none()) {
        Some(field) => {
            let whole_row = row[0].span.start..row[row.len() - 1].span.end;
            Err(Fault::new(&whole_row, format!("this row has no `{}`", field.name())))
        }
        None => Ok(entry),
    }
}
