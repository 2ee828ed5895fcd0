//! The table of rates. It is master data: only the rows of products that the plant needs are read.

pub mod matrix;
mod namesakes;
mod pace;
mod routing;
mod skipped;

use std::collections::{BTreeMap, HashMap};

use pace::PaceReader;
use routing::Routing;

use super::catalog::Catalog;
use super::fields::Field;
use super::record::Record;
use super::rows::Records;
use super::times::Clock;
use super::{cell_names, fit, needs};
use crate::input::statement::{MachineTerm, Statement, StatementKind, TechLine, Word, WrittenSpeed};
use crate::input::text::diagnostic::Fault;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::Cell;
use crate::wording::excerpt;

struct RateReader<'a> {
    clock: &'a Clock,
    catalog: &'a mut Catalog,
    pace: PaceReader<'a>,
    statements: Vec<Statement>,
    routings: BTreeMap<usize, Routing>,
    /// The position of each technology's statement, by its product, its step, and its name and what it holds.
    seen: HashMap<(usize, usize, String), usize>,
    unordered: Vec<usize>,
    unordered_rows: usize,
    rows_without_rate: usize,
}

/// Also for the rows of a job list.
pub fn statements(
    records: &mut Records,
    clock: &Clock,
    catalog: &mut Catalog,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    fit::needs(records, catalog);
    let pace = PaceReader::new(records, clock, catalog, reporter);
    let (statements, routings, seen, unordered) = Default::default();
    let mut reader = RateReader {
        clock,
        catalog,
        pace,
        statements,
        routings,
        seen,
        unordered,
        unordered_rows: 0,
        rows_without_rate: 0,
    };
    for record in records.iter() {
        let outcome = reader.row(record, reporter);
        reader.catalog.has_faulty_rates |= reporter.ok(outcome).is_none();
    }
    reader.note_skipped(records, reporter);
    reader.doubt_misspelt(records, reporter);
    let RateReader { mut statements, routings, .. } = reader;
    // A column such as `Operation` may only describe each product's one step.
    let is_headed = records.column(Field::Step).is_some_and(|column| column.heading.whole() == "step");
    let has_steps = is_headed || records.is_chosen(Field::Step) || routings.values().any(Routing::has_several_steps);
    for (product, routing) in routings.into_iter().filter(|_| !catalog.has_faulty_rates).collect::<Vec<_>>() {
        routing.finish(has_steps, &mut catalog.entries[product], &mut statements, reporter);
    }
    namesakes::tell_apart(&mut statements);
    statements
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
        let stages = products.iter().map(|&product| self.routings.entry(product).or_default().enter(record));
        let stages = stages.collect::<Result<Vec<_>, _>>()?;
        let is_capable = record.flag(Field::Capable)? != Some(false);
        let Some(line) = (if is_capable { self.pace.line(record)? } else { None }) else {
            self.rows_without_rate += 1;
            self.keep_machines_in_mind(record);
            return Ok(());
        };
        let mut declared = Vec::new();
        let needs = needs::of_row(record, self.catalog, &mut declared)?;
        let holds_none = !needs.is_empty() && record.cell(Field::Machine)?.is_none();
        let machines = if holds_none { Vec::new() } else { self.machines(record)? };
        declared.extend(self.catalog.declare_machines(&machines));
        self.statements.extend(declared.into_iter().map(|kind| record.statement(kind)));
        let line = TechLine { name: record.name(Field::Technology)?, machines, needs, ..line };
        for (product, stage) in products.into_iter().zip(stages) {
            self.describe_product(product, stage, record)?;
            self.catalog.entries[product].hold(&line.machines);
            self.statements.extend(self.catalog.declare_product(product).map(|kind| record.statement(kind)));
            self.add_tech(product, stage, line.clone(), record, reporter)?;
        }
        Ok(())
    }

    fn wanted_products(&mut self, record: Record<'_>) -> Result<Vec<usize>, Fault> {
        let mut listed = Vec::new();
        let is_of_product = record.raw(Field::Order).is_none() && record.raw(Field::Product).is_some();
        if record.records.is_by_order && !is_of_product {
            let order = record.needed_name(Field::Order)?;
            listed.push((
                self.catalog.job(&order, record.raw(Field::Product)),
                self.catalog.orders.mentions(&order.text),
            ));
        } else {
            let is_initial =
                record.raw(Field::Technology).is_some_and(|tech| self.catalog.wanted.mentions(tech.bare()));
            for name in self.product_names(record.needed(Field::Product)?)? {
                listed.push((self.catalog.product(&name), is_initial || self.catalog.knows_product(&name.text)));
            }
        }
        for &(product, _) in listed.iter().filter(|(_, is_wanted)| !is_wanted) {
            let machines = self.machines(record).unwrap_or_default();
            let entry = &mut self.catalog.entries[product];
            entry.hold(&machines);
            self.unordered.extend((!std::mem::replace(&mut entry.is_listed, true)).then_some(product));
        }
        Ok(listed.into_iter().filter_map(|(product, is_wanted)| is_wanted.then_some(product)).collect())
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
        let is_known = |name: &str| self.catalog.machines.mentions(name) || self.catalog.groups.contains(name);
        let mut terms = cell_names::machines(record.needed(Field::Machine)?, &is_known)?;
        self.spell_out_groups(&mut terms);
        Ok(terms)
    }

    /// A group is a choice of its machines.
    fn spell_out_groups(&self, terms: &mut [MachineTerm]) {
        for term in terms {
            match term {
                MachineTerm::Group(inner) => self.spell_out_groups(inner),
                MachineTerm::Name(group) if self.catalog.groups.contains(&group.text) => {
                    let (or, mut names) = (Word { text: "|".into(), span: group.span.clone() }, vec![group.clone()]);
                    self.catalog.groups.spell_out(&mut names);
                    let choices =
                        names.into_iter().flat_map(|name| [MachineTerm::Or(or.clone()), MachineTerm::Name(name)]);
                    *term = MachineTerm::Group(choices.skip(1).collect());
                }
                MachineTerm::Name(_) | MachineTerm::Or(_) => {}
            }
        }
    }

    fn keep_machines_in_mind(&mut self, record: Record<'_>) {
        let machines = self.machines(record).unwrap_or_default();
        MachineTerm::names(&machines).into_iter().for_each(|machine| self.catalog.add_dormant(machine));
    }

    fn describe_product(&mut self, product: usize, stage: usize, record: Record<'_>) -> Result<(), Fault> {
        let own = &self.catalog.entries[product].name;
        let is_taken = |name: &str| {
            name != own.text && (self.catalog.knows_product(name) || self.catalog.typed_labels.mentions(name))
        };
        let stage = self.routings.entry(product).or_default().stage(stage);
        match record.raw(Field::Family).filter(|cell| record.is_guessed(Field::Family) && is_taken(cell.bare())) {
            Some(cell) => {
                record.reject(Field::Family, Fault::new(&cell.span, "a family cannot be called like a product"))?
            }
            None => stage.take_family(record, own)?,
        }
        stage.take_lags(record, own, self.clock)?;
        let entry = &mut self.catalog.entries[product];
        if let Some((may, word)) = record.flag(Field::Pause)?.zip(record.name(Field::Pause)?) {
            let (earlier_may, earlier) = entry.may_pause.get_or_insert((may, word.clone()));
            if *earlier_may != may {
                let message = format!("two rows disagree on the pause of `{}`", excerpt(&entry.name.text));
                return Err(Fault::new(&word.span, message).earlier(earlier.span.start));
            }
        }
        Ok(())
    }

    fn add_tech(
        &mut self,
        product: usize,
        stage: usize,
        line: TechLine,
        record: Record<'_>,
        reporter: &mut Reporter,
    ) -> Result<(), Fault> {
        let name = self.catalog.entries[product].name.clone();
        let [machines, needs] = [Field::Machine, Field::Needs].map(|field| record.raw(field).map_or("", Cell::bare));
        let key = format!("{}\n{}\n{needs}", line.name.as_ref().map_or("", |name| &name.text), machines.to_lowercase());
        let position = *self.seen.entry((product, stage, key)).or_insert(self.statements.len());
        let Some(Statement { kind: StatementKind::Tech(earlier), span }) = self.statements.get(position) else {
            self.routings.entry(product).or_default().stage(stage).techs.push(position);
            self.statements.push(record.statement(StatementKind::Tech(TechLine { product: Some(name), ..line })));
            return Ok(());
        };
        let subject = format!("`{}` on `{}`", excerpt(&name.text), excerpt(machines));
        let help = "keep one, choose with `where`, or tell them apart in a `step` or a `technology` column";
        let fault =
            Fault::new(&line.speed.span, format!("two rows disagree on {subject}")).earlier(span.start).help(help);
        let is_in_batches = |line: &TechLine| matches!(line.speed.value, WrittenSpeed::Batches { .. });
        if (earlier.speed.value, earlier.min_volume) != (line.speed.value, line.min_volume) {
            return record.reject(
                if is_in_batches(earlier) || is_in_batches(&line) { Field::BatchSize } else { Field::Rate },
                fault,
            );
        } else if earlier.plus.as_ref().map(|plus| plus.value) != line.plus.as_ref().map(|plus| plus.value) {
            return record.reject(Field::FixedTime, fault);
        }
        reporter.warning(
            Fault::new(&record.span(), format!("{subject} has two rows, which count as one")).earlier(span.start),
        );
        Ok(())
    }
}
