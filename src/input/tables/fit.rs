//! Whether the guessed columns are what they seem to be. That takes the rest of the plant to tell.
//! One that is not goes back among the unused, where it may get a caution.

use super::catalog::{Catalog, machine_selection};
use super::columns::is_figure;
use super::fields::Field;
use super::rows::Records;
use super::times::Clock;
use super::units::is_among;
use super::{cell_names, derived, guesses, needs};
use crate::input::statement::{Selection, Statement, StatementKind, TableKind};
use crate::input::text::date::time_of_day;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::Names;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::Cell;
use crate::spelling::spelling;
use crate::wording::excerpt;

/// Settles which tables give the work of each order, and not of each product. Reports the columns that are lacking.
pub fn roles<'a>(
    tables: &mut [(usize, Records)],
    statements: impl Iterator<Item = &'a Statement>,
    reporter: &mut Reporter,
) {
    let of_kind = |kind| tables.iter().map(|(_, records)| records).filter(move |records| records.kind() == kind);
    let names = |kind, field| {
        let mut names = Names::default();
        of_kind(kind)
            .flat_map(|records| records.cells(field))
            .for_each(|cell| _ = names.insert(&cell_names::whole(cell).text, ()));
        names
    };
    let (orders, mut made) = (names(TableKind::Orders, Field::Order), names(TableKind::Rates, Field::Product));
    let shared: Vec<String> = made.names().flat_map(|names| names.split('|')).map(|name| name.trim().into()).collect();
    shared.iter().for_each(|name| _ = made.insert(name, ()));
    let has_volumes = of_kind(TableKind::Orders).any(|records| records.column(Field::Volume).is_some());
    let mut needs_volumes = false;
    for statement in statements {
        if let StatementKind::Product(line) = &statement.kind {
            made.insert(&line.name.text, ());
            needs_volumes = true;
        }
    }
    let mut is_by_order = false;
    for (_, records) in tables.iter_mut().filter(|(_, records)| records.kind() == TableKind::Rates) {
        let names_orders = records.column(Field::Step).is_some()
            && records.cells(Field::Order).any(|cell| orders.mentions(cell.bare()));
        records.keep_if(Field::Order, names_orders || records.column(Field::Product).is_none());
        records.is_by_order = records.column(Field::Order).is_some();
        settle_pace(records, has_volumes, reporter);
        is_by_order |= records.is_by_order;
        needs_volumes |=
            [Field::Rate, Field::TimePerUnit, Field::BatchSize].iter().any(|&f| records.cells(f).next().is_some());
    }
    let has_rates = made.names().next().is_some() || is_by_order;
    for (_, records) in tables.iter_mut().filter(|(_, records)| records.kind() == TableKind::Orders) {
        let is_made = |cell: &Cell| made.mentions(&cell_names::whole(cell).text);
        let has_own_rates = is_by_order || (records.missing.is_empty() && records.cells(Field::Product).any(is_made));
        let is_timed =
            records.column(Field::Duration).is_some() && (records.is_chosen(Field::Duration) || !has_own_rates);
        records.is_by_order = is_timed && records.column(Field::Machine).is_some();
        if records.is_by_order {
            records.become_job_list();
        } else {
            settle_orders(records, is_by_order, needs_volumes || !has_rates, reporter);
        }
    }
}

/// For orders whose rates cannot be read, unless they look like orders that need no product or volume.
pub fn report_missing_anyway(records: &mut Records, reporter: &mut Reporter) {
    let may_be_jobs = records.column(Field::Order).is_some() || records.column(Field::Duration).is_some();
    if !may_be_jobs {
        records.missing.drain(..).for_each(|(_, fault)| reporter.error(fault));
    }
}

fn settle_orders(records: &mut Records, is_by_order: bool, needs_volumes: bool, reporter: &mut Reporter) {
    use Field::*;
    for field in [Duration, Step, StepName, FixedTime, Needs, Family] {
        if let Some(column) = records.column(field).filter(|_| records.is_chosen(field)) {
            let fault = Fault::new(&column.span, format!("among the orders, only a job list has a {}", field.name()));
            reporter.error(fault.help("a job list has a `machine` and a `duration` on each row"));
        }
        records.keep_if(field, false);
    }
    records.keep_if(Within, records.column(After).is_some());
    let has_names = is_by_order && records.column(Order).is_some();
    for (field, fault) in std::mem::take(&mut records.missing) {
        if if field == Product { !has_names } else { needs_volumes } {
            reporter.error(fault);
        }
    }
}

fn settle_pace(records: &mut Records, has_volumes: bool, reporter: &mut Reporter) {
    let pace = [Field::Rate, Field::TimePerUnit].into_iter().find(|&field| records.column(field).is_some());
    let is_whole_run =
        records.column(Field::Duration).is_some_and(|own| is_among(&own.heading.stem, guesses::WHOLE_RUN));
    if let Some(pace) = pace {
        let has_both = records.iter().any(|record| record.raw(pace).is_some() && record.raw(Field::Duration).is_some());
        records.keep_if(Field::Duration, is_whole_run && !has_both);
    }
    records.keep_if(Field::BatchSize, records.column(Field::Duration).is_some() || records.is_timed_by_cycle());
    let has_steps = records.column(Field::Step).is_some();
    [Field::Wait, Field::Within].into_iter().for_each(|field| records.keep_if(field, has_steps));
    let is_clear = is_whole_run || records.is_by_order || !has_volumes || records.column(Field::BatchSize).is_some();
    if let Some(column) = records.column(Field::Duration).filter(|_| !is_clear && !records.is_chosen(Field::Duration)) {
        let title = records.title(column);
        let (name, message) =
            (spelling(title), format!("`{}` could be the time of one unit, or of a whole order", excerpt(title)));
        let for_a_unit = records.line.how_to_add(&format!("with time = {name}"));
        let help = format!("for one unit, {for_a_unit}; for an order it is `with duration = {name}`");
        reporter.error(Fault::new(&column.span, message).help(help));
    }
}

/// For rates and job lists, once the resources are known.
pub fn needs(records: &mut Records, catalog: &Catalog) {
    let resources = &catalog.resources;
    let is_known =
        |cell: &Cell| needs::in_cell(cell, resources).iter().any(|need| resources.mentions(&need.resource.text));
    let is_plain = records.column(Field::Needs).is_some_and(|column| column.heading.whole() == "needs");
    let is_empty = records.cells(Field::Needs).next().is_none();
    records.keep_if(
        Field::Needs,
        is_empty || (is_plain && catalog.lists_resources) || records.cells(Field::Needs).any(is_known),
    );
    let counts_one =
        |&&at: &&usize| resources.mentions(records.table.header[at].bare()) && records.table.column(at).any(is_figure);
    let counts: Vec<usize> = records.unused.iter().filter(counts_one).copied().collect();
    if !counts.is_empty() {
        records.extend(Field::Needs, &counts);
    }
}

/// Once the machines are known. A `Line` of numbers is as often the line of a sales order.
pub fn orders(records: &mut Records, catalog: &Catalog) {
    let is_line = records
        .column(Field::Machine)
        .is_some_and(|column| column.heading.words.first().is_some_and(|word| word == "line"));
    let is_known = |cell: &Cell| match machine_selection(cell, |name| catalog.knows_machine(name)) {
        Selection::All => true,
        Selection::Named(words) => {
            words.iter().any(|word| catalog.knows_machine(&word.text)) && !(is_line && is_figure(cell))
        }
    };
    let is_plain = records.column(Field::Machine).is_some_and(|column| column.heading.whole() == "machine");
    let has_one = records.cells(Field::Machine).any(is_known);
    records.keep_if(Field::Machine, records.mostly(Field::Machine, is_known) || (is_plain && has_one));
    let is_counted_twice = records.amount().is_some() && records.cells(Field::Unit).next().is_some();
    records.keep_if(Field::Unit, !is_counted_twice && records.mostly(Field::Unit, |cell| !is_figure(cell)));
}

/// A list of stops may give each one's date once, and then two times of day.
pub fn downtime(records: &mut Records, clock: &Clock) {
    let is_clock = |cell: &Cell| matches!(time_of_day(cell.bare()), Ok(("", _)));
    let are_clocks = [Field::From, Field::To].iter().all(|&field| records.cells(field).all(is_clock));
    records.keep_if(Field::Date, are_clocks && clock.has_start());
    let Some(date) = records.column(Field::Date).map(|column| column.position) else { return };
    for column in records.columns.iter_mut().filter(|column| matches!(column.field, Field::From | Field::To)) {
        *column = derived::joined(column.field, &[date, column.position], &mut records.table);
    }
}
