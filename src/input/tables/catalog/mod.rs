//! The products, machines and families that statements and tables declare between them.

mod entry;
mod families;
mod jobs;
mod survey;

use std::collections::HashMap;

use super::cell_names;
use super::fields::Field;
use super::rows::Records;
use super::units::Amount;
use crate::input::statement::{Groups, MachineTerm, ProductLine, Selection, Statement, StatementKind, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::{Names, loose_form};
use crate::input::text::reporter::Reporter;
use crate::input::text::table::Cell;
use crate::spelling::spelling;
use crate::wording::excerpt;

pub use entry::Entry;

#[derive(Default)]
pub struct Catalog {
    /// Positions in `entries`.
    pub products: Names<usize>,
    pub entries: Vec<Entry>,
    /// The products that orders ask for, and what machines are set for at first.
    pub wanted: Names<()>,
    pub orders: Names<()>,
    pub machines: Names<()>,
    /// Those in a table of machines.
    pub listed_machines: Vec<Word>,
    /// The machines of skipped rows. They are declared only if another statement names them.
    dormant: Vec<Word>,
    dormant_names: Names<()>,
    /// The families of skipped rows.
    pub skipped_families: Vec<Word>,
    /// Whether a row of rates has a fault, so that a product may lack a rate for that reason.
    pub has_faulty_rates: bool,
    /// The unit of the orders' volumes, to which the other amounts are converted.
    amount: Option<Amount>,
    /// That, or else the unit of the rates.
    pub counted_in: Option<Amount>,
    /// The position in `entries` of each order that has a routing of its own.
    pub jobs: Names<usize>,
    /// Those of each product, by its loose form.
    jobs_of: HashMap<String, Vec<usize>>,
    /// The products and families in any table, and the families and technologies that are named outright.
    pub labels: Names<()>,
    pub typed_labels: Names<()>,
    pub groups: Groups,
    pub resources: Names<()>,
    /// Whether the plant declares resources, or has stock.
    pub lists_resources: bool,
    pub has_stock: bool,
    /// Each with its values.
    pub attributes: Vec<(String, Names<()>)>,
}

impl Catalog {
    /// The values of an attribute, which is added if it is new.
    pub fn attribute(&mut self, name: &str) -> &mut Names<()> {
        let known = self.attributes.iter().position(|(own, _)| own == name || loose_form(own) == loose_form(name));
        let position = known.unwrap_or(self.attributes.len());
        self.attributes.extend(known.is_none().then(|| (name.into(), Names::default())));
        &mut self.attributes[position].1
    }

    pub fn values_of(&self, attribute: &str) -> Option<&Names<()>> {
        self.attributes.iter().find(|(own, _)| loose_form(own) == loose_form(attribute)).map(|(_, values)| values)
    }

    fn add_product(&mut self, name: &Word) -> &mut Entry {
        let position = self.entries.len();
        self.products.insert(&name.text, position);
        self.entries.push(Entry::new(name.clone()));
        &mut self.entries[position]
    }

    /// The position of a product, which is added if it is new.
    pub fn product(&mut self, name: &Word) -> usize {
        self.products.get(&name.text).unwrap_or_else(|| {
            self.add_product(name);
            self.entries.len() - 1
        })
    }

    pub fn knows_product(&self, name: &str) -> bool {
        self.wanted.mentions(name) || self.is_declared(name)
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.products.get(name).is_some_and(|product| self.entries[product].is_declared)
    }

    /// The statement that declares a product, unless one has already.
    pub fn declare_product(&mut self, product: usize) -> Option<StatementKind> {
        let entry = &mut self.entries[product];
        let line = ProductLine { is_listed: true, ..ProductLine::new(entry.name.clone()) };
        (!std::mem::replace(&mut entry.is_declared, true)).then(|| StatementKind::Product(Box::new(line)))
    }

    /// The statement that declares those of the machines that are new.
    pub fn declare_machines(&mut self, terms: &[MachineTerm]) -> Option<StatementKind> {
        let is_new =
            |word: &&Word| !self.machines.mentions(&word.text) && self.machines.insert(&word.text, ()).is_none();
        let new: Vec<Word> = MachineTerm::names(terms).into_iter().filter(is_new).cloned().collect();
        (!new.is_empty()).then_some(StatementKind::Machines(new))
    }

    pub fn add_dormant(&mut self, machine: &Word) {
        self.dormant.extend(self.dormant_names.insert(&machine.text, ()).is_none().then(|| machine.clone()));
    }

    pub fn knows_machine(&self, name: &str) -> bool {
        self.machines.mentions(name) || self.dormant_names.mentions(name) || self.groups.contains(name)
    }

    /// What to multiply a column's amounts by, to count them as the orders do.
    pub fn scale(&self, records: &Records, field: Field, reporter: &mut Reporter) -> f64 {
        let Some(column) = records.column(field) else { return 1.0 };
        let per = column.heading.per.as_ref().map(|(_, measure)| measure);
        let measure = if field == Field::TimePerUnit { per } else { column.heading.unit.as_ref() };
        let target = if field == Field::BatchSize { self.counted_in } else { self.amount };
        let Some((own, orders)) = measure.and_then(|measure| measure.amount()).zip(target) else { return 1.0 };
        own.counted_in(orders).unwrap_or_else(|| {
            let message = format!("this column counts in {}, but the orders count in {}", own.name, orders.name);
            let help = "convert one of them; if the two are the same thing, call them alike";
            let fault = Fault::new(&column.span, message).help(help);
            if column.is_guessed {
                reporter.caution(fault)
            } else {
                reporter.error(fault)
            }
            1.0
        })
    }

    /// A caution if the table of machines and the rates each have a machine that the other lacks.
    pub fn misnamed_machine<'a>(&'a self, statements: impl Iterator<Item = &'a Statement>, reporter: &mut Reporter) {
        let techs = statements.filter(|statement| matches!(statement.kind, StatementKind::Tech(_)));
        let (mut listed, mut used) = (Names::default(), Names::default());
        self.listed_machines.iter().for_each(|word| _ = listed.insert(&word.text, ()));
        let mut unlisted = None;
        for word in techs.flat_map(Statement::machines).chain(&self.dormant) {
            if used.insert(&word.text, ()).is_none() && !listed.mentions(&word.text) {
                unlisted.get_or_insert(word);
            }
        }
        let idle = self.listed_machines.iter().find(|word| !used.mentions(&word.text));
        if let Some((idle, unlisted)) = idle.zip(unlisted) {
            let (own, other) = (excerpt(&idle.text), excerpt(&unlisted.text));
            let fault = Fault::new(&idle.span, format!("no rate uses `{own}`, and `{other}` is not listed here"));
            let help = format!(
                "if the two are one machine, call them alike; if not, this table needs `with ignore = {}`",
                spelling(&own)
            );
            reporter.caution(fault.help(help));
        }
    }

    /// Adds what only all tables together can say.
    pub fn complete(mut self, mut statements: Vec<Statement>) -> Vec<Statement> {
        for statement in &mut statements {
            if let StatementKind::Setup { machines: Selection::Named(names), .. }
            | StatementKind::Down { machines: Selection::Named(names), .. }
            | StatementKind::Shifts { machines: Selection::Named(names), .. }
            | StatementKind::DatedShifts { machines: Selection::Named(names), .. } = &mut statement.kind
            {
                self.groups.spell_out(names);
            }
            if let StatementKind::Product(line) = &mut statement.kind {
                let entry = self.products.get_exact(&line.name.text).map(|product| &self.entries[product]);
                line.may_pause = line.may_pause.or(entry.and_then(|entry| entry.may_pause.as_ref()).map(|may| may.0));
            }
        }
        let products = self.entries.iter().filter(|entry| !entry.is_declared).map(|entry| entry.name.clone());
        let labels = products.chain(std::mem::take(&mut self.skipped_families)).collect();
        let skipped = StatementKind::Skipped { labels, machines: self.dormant.clone() };
        let kinds = [skipped].into_iter().chain(self.awakened(&statements)).chain(self.families(&mut statements));
        statements.extend(kinds.map(|kind| Statement { span: 0..0, kind }).collect::<Vec<_>>());
        statements
    }

    fn awakened(&mut self, statements: &[Statement]) -> Option<StatementKind> {
        let mut named = Names::default();
        statements.iter().flat_map(Statement::machines).for_each(|word| _ = named.insert(&word.text, ()));
        let dormant = std::mem::take(&mut self.dormant).into_iter().filter(|word| named.mentions(&word.text));
        self.declare_machines(&dormant.map(MachineTerm::Name).collect::<Vec<_>>())
    }
}

/// Here every mark between machines means all of them.
pub fn machine_selection(cell: &Cell, is_known: impl Fn(&str) -> bool) -> Selection {
    let says_all = ["*", "all", "any"].iter().any(|word| cell.bare().eq_ignore_ascii_case(word));
    if says_all && (cell.bare() == "*" || !is_known(cell.bare())) {
        return Selection::All;
    }
    Selection::Named(cell_names::list(cell, &["|", "+", ",", ";", " or "], is_known))
}
