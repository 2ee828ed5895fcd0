//! The table of orders.

use std::collections::{HashMap, HashSet};

use super::catalog::Catalog;
use super::cell_names;
use super::fields::Field;
use super::record::Record;
use super::rows::Records;
use super::times::Clock;
use crate::input::statement::{Clauses, Moment, OrderLine, Placed, Statement, StatementKind, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::Content;
use crate::plant::builder::Quantity;
use crate::wording::excerpt;

struct OrderReader<'a> {
    clock: &'a Clock,
    catalog: &'a Catalog,
    scale: f64,
    /// The columns whose date cells all show midnight, as programs format a date alone.
    whole_days: Vec<Field>,
    has_due: bool,
}

pub fn statements(records: &Records, clock: &Clock, catalog: &mut Catalog, reporter: &mut Reporter) -> Vec<Statement> {
    let whole_days: Vec<Field> =
        [Field::Due, Field::Deadline].into_iter().filter(|&at| shows_only_midnight(records, at)).collect();
    for field in &whole_days {
        let (table, field) = (&records.name, field.name());
        reporter.note(&format!("{table}: each {field} shows 00:00, and is read as a date alone: the end of that day"));
    }
    let (scale, has_due) =
        (catalog.scale(records, Field::Volume, reporter), records.cells(Field::Due).next().is_some());
    let reader = OrderReader { clock, catalog, scale, whole_days, has_due };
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
    check_repeats(&rows, reporter);
    name_the_unnamed(&mut rows, catalog);
    rows.into_iter().map(|(record, line)| record.statement(StatementKind::Order(Box::new(line)))).collect()
}

fn shows_only_midnight(records: &Records, field: Field) -> bool {
    let mut dates = records.cells(field).filter(|cell| cell.content == Content::Date).peekable();
    dates.peek().is_some() && dates.all(|cell| cell.text.ends_with(" 00:00") || cell.text.ends_with(" 00:00:00"))
}

impl OrderReader<'_> {
    /// An order without a name gets an empty one.
    fn order(&self, record: Record<'_>) -> Result<OrderLine, Fault> {
        let product = record.name(Field::Product)?.ok_or_else(|| record.lacks(Field::Product))?;
        let name = record.name(Field::Order)?.unwrap_or(Word { text: String::new(), span: product.span.clone() });
        let volume = record.number(Field::Volume, Quantity::Volume)?.ok_or_else(|| record.lacks(Field::Volume))?;
        let due = self.end(record, Field::Due)?;
        let after = self.predecessors(record)?;
        let wait = self.clock.duration(record, Field::Wait)?;
        let clauses = Clauses {
            volume: Some(volume.value * self.scale),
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
