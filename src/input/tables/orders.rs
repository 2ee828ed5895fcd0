//! The table of orders.

use std::collections::{HashMap, HashSet};

use super::catalog::{Catalog, machine_selection};
use super::fields::Field;
use super::order_units::OrderUnits;
use super::record::Record;
use super::rows::Records;
use super::times::Clock;
use super::{cell_names, fit, jobs, rates};
use crate::input::statement::{Clauses, Moment, OrderLine, Placed, Selection, Statement, StatementKind, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::Content;
use crate::plant::builder::Quantity;
use crate::wording::excerpt;

struct OrderReader<'a> {
    clock: &'a Clock,
    catalog: &'a Catalog,
    scale: f64,
    units: OrderUnits,
    /// The columns whose date cells all show midnight, as programs format a date alone.
    whole_days: Vec<Field>,
    has_due: bool,
}

pub fn statements(
    records: &mut Records,
    clock: &Clock,
    catalog: &mut Catalog,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    let mut statements = Vec::new();
    if !records.is_by_order {
        fit::orders(records, catalog);
    } else if jobs::check_complete(records, clock, reporter) {
        statements = rates::statements(records, clock, catalog, reporter);
    } else {
        return statements;
    }
    statements.extend(orders(records, clock, catalog, reporter));
    statements
}

fn orders(records: &Records, clock: &Clock, catalog: &mut Catalog, reporter: &mut Reporter) -> Vec<Statement> {
    let whole_days: Vec<Field> =
        [Field::Due, Field::Deadline].into_iter().filter(|&at| shows_only_midnight(records, at)).collect();
    for field in &whole_days {
        let (table, field) = (&records.name, field.name());
        reporter.note(&format!("{table}: each {field} shows 00:00, and is read as a date alone: the end of that day"));
    }
    let (scale, has_due) =
        (catalog.scale(records, Field::Volume, reporter), records.cells(Field::Due).next().is_some());
    let mut reader =
        OrderReader { clock, catalog, scale, units: OrderUnits::new(catalog.counted_in), whole_days, has_due };
    let mut unmade = HashSet::new();
    let mut rows = Vec::new();
    for record in records.iter() {
        match reader.order(record) {
            Ok(line) if catalog.is_declared(&line.product.text) => rows.push((record, line)),
            Ok(_) if catalog.has_faulty_rates => {}
            Ok(line) if unmade.insert(line.product.text.clone()) => report_no_rate(&line.product, catalog, reporter),
            Ok(_) => {}
            Err(fault) => reporter.error(fault),
        }
    }
    if records.is_by_order && records.column(Field::Step).is_some() {
        rows = jobs::one_row_each(rows);
    }
    check_repeats(&rows, reporter);
    for (record, line) in &rows {
        let job = catalog.products.get(&line.product.text).filter(|&product| catalog.entries[product].is_job);
        if let Some((job, product)) = job.zip(record.name(Field::Product).ok().flatten()) {
            catalog.set_job_of(job, product);
        }
    }
    name_the_unnamed(&mut rows, catalog);
    rows.into_iter().map(|(record, line)| record.statement(StatementKind::Order(Box::new(line)))).collect()
}

fn shows_only_midnight(records: &Records, field: Field) -> bool {
    let mut dates = records.cells(field).filter(|cell| cell.content == Content::Date).peekable();
    dates.peek().is_some() && dates.all(|cell| cell.text.ends_with(" 00:00") || cell.text.ends_with(" 00:00:00"))
}

impl OrderReader<'_> {
    /// An order without a name gets an empty one.
    fn order(&mut self, record: Record<'_>) -> Result<OrderLine, Fault> {
        let name = record.name(Field::Order)?;
        let job =
            name.as_ref().and_then(|name| self.catalog.jobs.get(&name.text)).map(|job| &self.catalog.entries[job]);
        let product = match (job.filter(|job| job.is_declared), &name) {
            (Some(job), Some(name)) => Word { text: job.name.text.clone(), span: name.span.clone() },
            (_, Some(name)) if record.records.column(Field::Product).is_none() => name.clone(),
            _ if record.records.column(Field::Product).is_none() => return Err(record.lacks(Field::Order)),
            _ => record.needed_name(Field::Product)?,
        };
        let name = name.unwrap_or(Word { text: String::new(), span: product.span.clone() });
        // A job takes its time whatever its volume.
        let volume = match record.number(Field::Volume, Quantity::Volume)? {
            Some(volume) if volume.value > 0.0 || !record.records.is_by_order => volume.value,
            None if record.records.column(Field::Volume).is_some() && !record.records.is_by_order => {
                return Err(record.lacks(Field::Volume));
            }
            _ => 1.0,
        };
        let scale = self.units.scale(record, &product)?.unwrap_or(self.scale);
        let made = record.name(Field::Product)?.filter(|made| job.is_some() && made.text != name.text);
        let due = self.end(record, Field::Due)?;
        let after = self.predecessors(record)?;
        // In a job list with steps, these are the step's.
        let is_of_step = record.raw(Field::Step).is_some();
        let wait = self.clock.duration(record, Field::Wait)?.filter(|_| !is_of_step);
        let within = self.clock.duration(record, Field::Within)?.filter(|_| !is_of_step && !after.is_empty());
        let clauses = Clauses {
            volume: Some(volume * scale),
            within: self.clock.allowing(within, wait.as_ref(), record)?,
            on: if record.records.is_by_order { Vec::new() } else { self.machines(record, &product)? },
            at: self.fixed_start(record)?,
            note: record.name(Field::Note)?.or(made),
            may_split: record.flag(Field::Split)?,
            release: self.clock.moment(record, Field::Release)?,
            deadline: self.end(record, Field::Deadline)?,
            // A column is often filled on every row, also where it does not apply.
            weight: record.number(Field::Weight, Quantity::Weight)?.filter(|_| due.is_some() || !self.has_due),
            wait: wait.filter(|wait| wait.value.value != 0.0 || !after.is_empty()),
            due,
            after,
            ..Clauses::default()
        };
        Ok(OrderLine { name, product, clauses })
    }

    fn machines(&self, record: Record<'_>, product: &Word) -> Result<Vec<Word>, Fault> {
        let Some(cell) = record.cell(Field::Machine)? else { return Ok(Vec::new()) };
        let Selection::Named(mut names) = machine_selection(cell, |name| self.catalog.knows_machine(name)) else {
            return Ok(Vec::new());
        };
        self.catalog.groups.spell_out(&mut names);
        let entry = self.catalog.products.get(&product.text).map(|product| &self.catalog.entries[product]);
        let fault = if let Some(name) = names.iter().find(|name| !self.catalog.knows_machine(&name.text)) {
            Fault::new(&cell.span, format!("unknown machine `{}`", excerpt(&name.text)))
                .maybe_help(self.catalog.machines.advice(&name.text))
        } else if entry.is_some_and(|entry| entry.is_declared && !names.iter().any(|name| entry.uses(&name.text))) {
            let message = format!("`{}` has no rate on `{}`", excerpt(&product.text), excerpt(cell.bare()));
            Fault::new(&cell.span, message).help("name a machine that makes the product, or add a rate for this one")
        } else {
            return Ok(names);
        };
        record.reject(Field::Machine, fault).map(|()| Vec::new())
    }

    fn fixed_start(&self, record: Record<'_>) -> Result<Option<Placed<Moment>>, Fault> {
        match self.clock.moment(record, Field::At)? {
            Some(at) if self.clock.is_before_start(at.value) => {
                record.excuse(Field::At, Err(Fault::new(&at.span, "`at` lies before the plant's start")))
            }
            at => Ok(at),
        }
    }

    fn end(&self, record: Record<'_>, field: Field) -> Result<Option<Placed<Moment>>, Fault> {
        let mut moment = self.clock.moment(record, field)?;
        let is_date_cell = record.raw(field).is_some_and(|cell| cell.content == Content::Date);
        if let Some(Placed { value: Moment::Date(date), .. }) = &mut moment
            && is_date_cell
            && self.whole_days.contains(&field)
        {
            *date = date.without_midnight();
        }
        Ok(moment)
    }

    /// An order waits for all of them, so any mark may stand between them.
    fn predecessors(&self, record: Record<'_>) -> Result<Vec<Word>, Fault> {
        let Some(cell) = record.cell(Field::After)? else { return Ok(Vec::new()) };
        let is_known = |name: &str| self.catalog.orders.mentions(name) || self.catalog.products.mentions(name);
        let names = cell_names::list(cell, &["|", "+", ",", ";"], is_known);
        let spaced = cell_names::list(cell, &["|", "+", ",", ";", " "], is_known);
        let are_known = |names: &[Word]| names.iter().all(|name| is_known(&name.text));
        Ok(if !are_known(&names) && are_known(&spaced) { spaced } else { names })
    }
}

fn report_no_rate(product: &Word, catalog: &Catalog, reporter: &mut Reporter) {
    let fault = Fault::new(&product.span, format!("no rate covers `{}`, which is ordered", excerpt(&product.text)));
    reporter.error_with(fault.help("add a row for it to the rates, or take its orders out"), || {
        let number = product.text.trim_start_matches('0');
        let is_namesake = |name: &&str| *name != product.text && name.trim_start_matches('0') == number;
        match catalog.entries.iter().map(|entry| entry.name.text.as_str()).find(is_namesake) {
            Some(name) => Some(format!("the rates have `{name}`, which is another name; keep codes in cells of text")),
            None if catalog.products.get(&product.text).is_some() => None,
            None => catalog.products.advice(&product.text),
        }
    });
}

/// Two rows with one name are an error. Two alike without a name may be meant.
fn check_repeats(rows: &[(Record<'_>, OrderLine)], reporter: &mut Reporter) {
    let (mut names, mut contents) = (HashMap::new(), HashMap::new());
    for (record, OrderLine { name, .. }) in rows {
        if name.text.is_empty() {
            let content: Vec<&str> = record.row.iter().map(|cell| cell.bare()).collect();
            if let Some(earlier) = contents.insert(content, name.span.start) {
                let help = "both count; an `order` column that names them says that this is meant";
                reporter.warning(Fault::new(&record.span(), "this row repeats another").earlier(earlier).help(help));
            }
        } else if let Some(earlier) = names.insert(&name.text, name.span.start) {
            let fault = Fault::new(&name.span, format!("order `{}` is given twice", excerpt(&name.text)));
            reporter.error(fault.earlier(earlier).help("each row needs a name of its own, as in A-17.1 and A-17.2"));
        }
    }
}

/// A product's only order is called like it, and several are `Cola-1`, `Cola-2` and so on.
fn name_the_unnamed(rows: &mut [(Record<'_>, OrderLine)], catalog: &mut Catalog) {
    let mut unnamed: HashMap<usize, usize> = HashMap::new();
    let mut lines: Vec<_> = rows.iter_mut().map(|(_, line)| line).filter(|line| line.name.text.is_empty()).collect();
    lines.iter().for_each(|line| *unnamed.entry(catalog.product(&line.product)).or_default() += 1);
    let mut numbers: HashMap<usize, usize> = HashMap::new();
    for line in &mut lines {
        let product = catalog.product(&line.product);
        let (stem, number) = (catalog.entries[product].name.text.clone(), numbers.entry(product).or_default());
        line.name.text = stem.clone();
        let mut is_free = unnamed[&product] == 1 && !catalog.orders.mentions(&stem);
        while !is_free {
            *number += 1;
            line.name.text = format!("{stem}-{number}");
            is_free = !catalog.orders.mentions(&line.name.text) && !catalog.products.mentions(&line.name.text);
        }
        catalog.orders.insert(&line.name.text, ());
    }
}
