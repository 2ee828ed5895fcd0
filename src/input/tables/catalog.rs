//! The products, machines and families that statements and tables declare between them.

use std::collections::HashMap;

use super::cell_names;
use super::fields::Field;
use super::rows::Records;
use super::units::Amount;
use crate::input::statement::{MachineTerm, ProductLine, Selection, Statement, StatementKind, TableKind, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::Names;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::Cell;
use crate::spelling::spelling;
use crate::wording::excerpt;

pub struct Entry {
    pub name: Word,
    /// Whether it is in the plant: declared by a statement, or by a table for its orders or as an initial state.
    pub is_declared: bool,
    /// Whether a row of rates names it, if only to say that it has none.
    pub is_listed: bool,
    pub may_pause: Option<(bool, Word)>,
    pub family: Option<Word>,
}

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
}

impl Catalog {
    pub fn new<'a>(statements: impl Iterator<Item = &'a Statement>, tables: impl Iterator<Item = &'a Records>) -> Self {
        let mut catalog = Self::default();
        for statement in statements {
            match &statement.kind {
                StatementKind::Machines(names) => {
                    names.iter().for_each(|name| _ = catalog.machines.insert(&name.text, ()))
                }
                StatementKind::Product(line) => {
                    catalog.add_product(&line.name).is_declared = true;
                    line.clauses.volume.inspect(|_| _ = catalog.orders.insert(&line.name.text, ()));
                }
                StatementKind::Initial { label, .. } => _ = catalog.wanted.insert(&label.text, ()),
                StatementKind::Order(line) => {
                    catalog.wanted.insert(&line.product.text, ());
                    catalog.orders.insert(&line.name.text, ());
                }
                _ => {}
            }
        }
        for records in tables {
            let names = |field| records.cells(field).map(|cell| cell_names::whole(cell).text);
            let ordered = names(Field::Product).filter(|_| records.kind() == TableKind::Orders);
            ordered.chain(names(Field::Initial)).for_each(|name| _ = catalog.wanted.insert(&name, ()));
            names(Field::Order).for_each(|name| _ = catalog.orders.insert(&name, ()));
            catalog.amount = catalog.amount.or(records.amount().filter(|_| records.kind() == TableKind::Orders));
        }
        catalog
    }

    fn add_product(&mut self, name: &Word) -> &mut Entry {
        let position = self.entries.len();
        self.products.insert(&name.text, position);
        self.entries.push(Entry {
            name: name.clone(),
            is_declared: false,
            is_listed: false,
            may_pause: None,
            family: None,
        });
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
        self.machines.mentions(name) || self.dormant_names.mentions(name)
    }

    /// What to multiply a column's amounts by, to count them as the orders do.
    pub fn scale(&self, records: &Records, field: Field, reporter: &mut Reporter) -> f64 {
        let Some(column) = records.column(field) else { return 1.0 };
        let per = column.heading.per.as_ref().map(|(_, measure)| measure);
        let measure = if field == Field::TimePerUnit { per } else { column.heading.unit.as_ref() };
        let Some((own, orders)) = measure.and_then(|measure| measure.amount()).zip(self.amount) else { return 1.0 };
        own.counted_in(orders).unwrap_or_else(|| {
            let message = format!("this column counts in {}, but the orders count in {}", own.name, orders.name);
            let help = "convert one of them; if the two are the same thing, call them alike";
            reporter.error(Fault::new(&column.span, message).help(help));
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
            if let StatementKind::Product(line) = &mut statement.kind {
                let entry = self.products.get_exact(&line.name.text).map(|product| &self.entries[product]);
                line.may_pause = line.may_pause.or(entry.and_then(|entry| entry.may_pause.as_ref()).map(|may| may.0));
            }
        }
        let products = self.entries.iter().filter(|entry| !entry.is_declared).map(|entry| entry.name.clone());
        let labels = products.chain(std::mem::take(&mut self.skipped_families)).collect();
        let skipped = StatementKind::Skipped { labels, machines: self.dormant.clone() };
        let kinds = [skipped].into_iter().chain(self.awakened(&statements)).chain(self.families());
        statements.extend(kinds.map(|kind| Statement { span: 0..0, kind }).collect::<Vec<_>>());
        statements
    }

    fn awakened(&mut self, statements: &[Statement]) -> Option<StatementKind> {
        let mut named = Names::default();
        statements.iter().flat_map(Statement::machines).for_each(|word| _ = named.insert(&word.text, ()));
        let dormant = std::mem::take(&mut self.dormant).into_iter().filter(|word| named.mentions(&word.text));
        self.declare_machines(&dormant.map(MachineTerm::Name).collect::<Vec<_>>())
    }

    fn families(&self) -> Vec<StatementKind> {
        let mut families: Vec<(Word, Vec<Word>)> = Vec::new();
        let mut positions = HashMap::new();
        for entry in self.entries.iter().filter(|entry| entry.is_declared) {
            let Some(family) = &entry.family else { continue };
            let position = *positions.entry(family.text.to_lowercase()).or_insert_with(|| {
                families.push((family.clone(), Vec::new()));
                families.len() - 1
            });
            families[position].1.push(entry.name.clone());
        }
        // A family that is called like its one product says nothing new.
        families.retain(|(name, members)| !matches!(&members[..], [only] if only.text == name.text));
        families.into_iter().map(|(name, members)| StatementKind::Family { name, members }).collect()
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
