//! The table of rates. It is master data: only the rows of products that the plant needs are read.

use std::collections::{HashMap, HashSet};

use super::catalog::Catalog;
use super::cell_names;
use super::fields::Field;
use super::record::Record;
use super::rows::Records;
use super::times::{self, Clock};
use crate::input::statement::{MachineTerm, Placed, Rate, Statement, StatementKind, TechLine, Word, WrittenSpeed};
use crate::input::text::diagnostic::Fault;
use crate::input::text::duration::Duration;
use crate::input::text::names::listing;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Content};
use crate::plant::builder::Quantity;
use crate::wording::{count, excerpt};

struct RateReader<'a> {
    clock: &'a Clock,
    catalog: &'a mut Catalog,
    /// Of the rate or the time per unit, and of the minimum.
    scales: (f64, f64),
    statements: Vec<Statement>,
    /// The position of each technology's statement, by its product, name and machines.
    seen: HashMap<(usize, String), usize>,
    unordered: Vec<String>,
    unordered_rows: usize,
    rows_without_rate: usize,
}

pub fn statements(records: &Records, clock: &Clock, catalog: &mut Catalog, reporter: &mut Reporter) -> Vec<Statement> {
    let mut scale = |field| catalog.scale(records, field, reporter);
    let scales = (scale(Field::Rate) * scale(Field::TimePerUnit), scale(Field::Min));
    let (statements, seen, unordered) = Default::default();
    let mut reader =
        RateReader { clock, catalog, scales, statements, seen, unordered, unordered_rows: 0, rows_without_rate: 0 };
    for record in records.iter() {
        let outcome = reader.row(record, reporter);
        reader.catalog.has_faulty_rates |= reporter.ok(outcome).is_none();
    }
    reader.note_skipped(records, reporter);
    tell_namesakes_apart(&mut reader.statements);
    reader.statements
}

impl RateReader<'_> {
    fn row(&mut self, record: Record<'_>, reporter: &mut Reporter) -> Result<(), Fault> {
        let products = self.wanted_products(record)?;
        if products.is_empty() {
            self.unordered_rows += 1;
            self.catalog.skipped_families.extend(record.raw(Field::Family).map(cell_names::whole));
            self.keep_machines_in_mind(record);
            return Ok(());
        }
        let is_capable = record.flag(Field::Capable)? != Some(false);
        let Some(rate) = (if is_capable { self.rate(record)? } else { None }) else {
            self.rows_without_rate += 1;
            self.keep_machines_in_mind(record);
            return Ok(());
        };
        let machines = self.machines(record)?;
        self.statements.extend(self.catalog.declare_machines(&machines).map(|kind| record.statement(kind)));
        let min_volume = record.number(Field::Min, Quantity::Volume)?.map_or(0.0, |min| min.value * self.scales.1);
        let speed = Placed { value: WrittenSpeed::Rate(rate.value), span: rate.span };
        let line = TechLine { name: record.name(Field::Technology)?, min_volume, machines, ..TechLine::new(speed) };
        for product in products {
            self.describe_product(product, record)?;
            self.statements.extend(self.catalog.declare_product(product).map(|kind| record.statement(kind)));
            self.add_tech(product, line.clone(), record, reporter)?;
        }
        Ok(())
    }

    fn wanted_products(&mut self, record: Record<'_>) -> Result<Vec<usize>, Fault> {
        let is_initial = record.raw(Field::Technology).is_some_and(|tech| self.catalog.wanted.mentions(tech.bare()));
        let mut wanted = Vec::new();
        for name in self.product_names(record.needed(Field::Product)?)? {
            let product = self.catalog.product(&name);
            let is_new = !std::mem::replace(&mut self.catalog.entries[product].is_listed, true);
            if is_initial || self.catalog.knows_product(&name.text) {
                wanted.push(product);
            } else if is_new {
                self.unordered.push(name.text);
            }
        }
        Ok(wanted)
    }

    fn product_names(&self, cell: &Cell) -> Result<Vec<Word>, Fault> {
        let is_known = |name: &str| self.catalog.knows_product(name);
        let names = cell_names::list(cell, &["|"], is_known);
        let is_listed = |part: &Word| names.iter().any(|name| name.text == part.text);
        let parts = cell_names::list(cell, &["|", ",", ";"], is_known);
        if names.iter().all(|name| is_known(&name.text))
            || parts.iter().all(|part| is_listed(part) || !is_known(&part.text))
        {
            return Ok(names);
        }
        Err(Fault::new(&cell.span, "a comma here is ambiguous: it could be part of a name, or stand between products")
            .help("write `Cola | Water` for several products, or put a name with a comma in double quotes"))
    }

    fn machines(&self, record: Record<'_>) -> Result<Vec<MachineTerm>, Fault> {
        cell_names::machines(record.needed(Field::Machine)?, &|name| self.catalog.machines.mentions(name))
    }

    fn keep_machines_in_mind(&mut self, record: Record<'_>) {
        let machines = self.machines(record).unwrap_or_default();
        MachineTerm::names(&machines).into_iter().for_each(|machine| self.catalog.add_dormant(machine));
    }

    /// `None` where the row says that the machine does not make the product.
    fn rate(&self, record: Record<'_>) -> Result<Option<Placed<Rate>>, Fault> {
        let records = record.records;
        let Some(column) = records.column(Field::Rate).or(records.column(Field::TimePerUnit)) else { return Ok(None) };
        let Some(cell) = record.cell(column.field)? else { return Ok(None) };
        let (count, per) = column.heading.per.as_ref().map_or((1.0, None), |(count, per)| (*count, Some(per)));
        let (volume, time) = if column.field == Field::Rate {
            let (volume, time) = written_rate(cell, record)?;
            let time = time.or_in(cell.format.per.filter(|_| self.clock.label.is_some()));
            (volume, Duration { value: time.value * count, ..time.or_in(self.clock.unit(per, &column.span)?) })
        } else {
            let unit = self.clock.unit(column.heading.unit.as_ref(), &column.span)?;
            (count, times::duration(cell, records.style, Quantity::Time)?.or_in(unit))
        };
        let rate = Placed { value: Rate { volume: volume * self.scales.0, time }, span: cell.span.clone() };
        Ok((volume != 0.0 && time.value != 0.0).then_some(rate))
    }

    fn describe_product(&mut self, product: usize, record: Record<'_>) -> Result<(), Fault> {
        let entry = &mut self.catalog.entries[product];
        let disagreement = |what: &str, word: &Word, earlier: &Word| {
            let message = format!("two rows disagree on the {what} of `{}`", excerpt(&entry.name.text));
            Fault::new(&word.span, message).earlier(earlier.span.start)
        };
        if let Some(family) = record.name(Field::Family)? {
            let earlier = entry.family.get_or_insert(family.clone());
            if earlier.text.to_lowercase() != family.text.to_lowercase() {
                return Err(disagreement("family", &family, earlier));
            }
        }
        if let Some((may, word)) = record.flag(Field::Pause)?.zip(record.name(Field::Pause)?) {
            let (earlier_may, earlier) = entry.may_pause.get_or_insert((may, word.clone()));
            if *earlier_may != may {
                return Err(disagreement("pause", &word, earlier));
            }
        }
        Ok(())
    }

    fn add_tech(
        &mut self,
        product: usize,
        line: TechLine,
        record: Record<'_>,
        reporter: &mut Reporter,
    ) -> Result<(), Fault> {
        let name = self.catalog.entries[product].name.clone();
        let machines = record.needed(Field::Machine)?.bare();
        let key = format!("{}\n{}", line.name.as_ref().map_or("", |name| &name.text), machines.to_lowercase());
        let position = *self.seen.entry((product, key)).or_insert(self.statements.len());
        let Some(Statement { kind: StatementKind::Tech(earlier), span }) = self.statements.get(position) else {
            self.statements.push(record.statement(StatementKind::Tech(TechLine { product: Some(name), ..line })));
            return Ok(());
        };
        let subject = format!("`{}` on `{}`", excerpt(&name.text), excerpt(machines));
        if (earlier.speed.value, earlier.min_volume) != (line.speed.value, line.min_volume) {
            let help = "keep one, choose with `where`, or tell them apart in a `technology` column";
            return Err(Fault::new(&line.speed.span, format!("two rows disagree on {subject}"))
                .earlier(span.start)
                .help(help));
        }
        reporter.warning(
            Fault::new(&record.span(), format!("{subject} has two rows, which count as one")).earlier(span.start),
        );
        Ok(())
    }

    fn note_skipped(&self, records: &Records, reporter: &mut Reporter) {
        let mut parts = Vec::new();
        if self.unordered_rows > 0 {
            let (rows, names) = (count(self.unordered_rows, "row"), listing(self.unordered.iter().map(String::as_str)));
            parts.push(format!("{rows} for what is not ordered ({names})"));
        }
        if self.rows_without_rate > 0 {
            parts.push(format!("{} without a rate or not capable", count(self.rows_without_rate, "row")));
        }
        if !parts.is_empty() {
            reporter.note(&format!("{}: skipped {}", records.name, parts.join(", and ")));
        }
    }
}

/// `8`, `25/3` or `600/h`: a volume, and the time that it takes.
fn written_rate(cell: &Cell, record: Record<'_>) -> Result<(f64, Duration), Fault> {
    let style = record.records.style;
    let parsed = match cell.bare().split_once('/') {
        Some((volume, time)) if cell.content == Content::Text => {
            let time = Duration::parse(time, style).or_else(|_| Duration::parse(&format!("1 {time}"), style));
            style.parse(volume).and_then(|volume| Ok((volume, time?)))
        }
        _ => cell.number(style).map(|volume| (volume, Duration::plain(1.0))),
    };
    let is_sound = |(volume, time): (f64, Duration)| {
        if volume != 0.0 {
            Quantity::Rate.check(volume / time.value).map(|_| (volume, time))
        } else {
            Ok((volume, time))
        }
    };
    parsed.and_then(is_sound).map_err(|message| Fault::new(&cell.span, message))
}

/// A name such as `fast` may serve many rows. It then becomes `Cola.fast`, or even `Cola.fast.L1`.
fn tell_namesakes_apart(statements: &mut [Statement]) {
    let mut lines: Vec<&mut TechLine> = statements
        .iter_mut()
        .filter_map(|statement| if let StatementKind::Tech(line) = &mut statement.kind { Some(line) } else { None })
        .collect();
    let with_product =
        |line: &TechLine, name: &str| format!("{}.{name}", line.product.as_ref().map_or("", |word| &word.text));
    let with_machines = |line: &TechLine, name: &str| {
        MachineTerm::names(&line.machines)
            .iter()
            .fold(name.to_owned(), |name, machine| format!("{name}.{}", machine.text))
    };
    for longer in [&with_product as &dyn Fn(&TechLine, &str) -> String, &with_machines] {
        let mut seen = HashSet::new();
        let names = lines.iter().filter_map(|line| line.name.as_ref()).map(|name| name.text.clone());
        let repeated: HashSet<String> = names.filter(|name| !seen.insert(name.clone())).collect();
        for line in &mut lines {
            if let Some(name) = line.name.clone().filter(|name| repeated.contains(&name.text)) {
                line.name = Some(Word { text: longer(line, &name.text), ..name });
            }
        }
    }
}
