//! A first look at all statements and tables, for the names that reading any one of them needs.

use std::collections::HashSet;

use super::Catalog;
use crate::input::statement::{MachineTerm, Statement, StatementKind, TableKind, Word};
use crate::input::tables::cell_names;
use crate::input::tables::fields::Field;
use crate::input::tables::rows::Records;

impl Catalog {
    pub fn new<'a>(
        statements: impl Iterator<Item = &'a Statement>,
        tables: impl Iterator<Item = &'a Records> + Clone,
    ) -> Self {
        let mut catalog = Self::default();
        for statement in statements {
            catalog.take_details(&statement.kind);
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
        for records in tables.clone() {
            let names = |field| records.cells(field).map(|cell| cell_names::whole(cell).text);
            let ordered = names(Field::Product).filter(|_| records.kind() == TableKind::Orders);
            ordered.chain(names(Field::Initial)).for_each(|name| _ = catalog.wanted.insert(&name, ()));
            names(Field::Order)
                .filter(|_| records.kind() == TableKind::Orders)
                .for_each(|name| _ = catalog.orders.insert(&name, ()));
            catalog.amount = catalog.amount.or(records.amount().filter(|_| records.kind() == TableKind::Orders));
            let labels =
                names(Field::Product).chain(names(Field::Family)).filter(|_| !records.kind().has_common_name());
            labels.for_each(|name| _ = catalog.labels.insert(&name, ()));
            names(Field::Technology).for_each(|name| _ = catalog.typed_labels.insert(&name, ()));
            catalog.has_stock |= records.kind() == TableKind::Stock && !records.table.rows.is_empty();
        }
        let of_rates = tables.clone().filter(|records| records.kind() == TableKind::Rates).find_map(Records::amount);
        catalog.counted_in = catalog.amount.or(of_rates);
        catalog.list_resources(tables);
        catalog
    }

    /// Notes what a typed statement says of the product above it, or of resources and stock.
    fn take_details(&mut self, kind: &StatementKind) {
        let details = match kind {
            StatementKind::Product(line) => Some(&line.details),
            StatementKind::Step(line) => Some(&line.details),
            StatementKind::Details(line) => Some(&line.details),
            _ => None,
        };
        for (name, value) in details.iter().flat_map(|details| &details.has) {
            self.attribute(&name.text).insert(&value.text, ());
        }
        match (kind, self.entries.last_mut()) {
            (StatementKind::Step(line), Some(entry)) => {
                entry.steps.push((line.name.text.clone(), line.name.text.clone()))
            }
            (StatementKind::Tech(line), Some(entry)) => {
                entry.hold(&line.machines);
                line.name.iter().for_each(|name| _ = self.typed_labels.insert(&name.text, ()));
            }
            (StatementKind::Family { name, .. }, _) => {
                self.typed_labels.insert(&name.text, ());
                self.labels.insert(&name.text, ());
            }
            (StatementKind::Resource(line), _) => _ = self.resources.insert(&line.name.text, ()),
            (StatementKind::Stock(_), _) => self.has_stock = true,
            _ => {}
        }
    }

    /// Plants call their machines resources too, so those are left out.
    fn list_resources<'a>(&mut self, tables: impl Iterator<Item = &'a Records> + Clone) {
        let listed: Vec<Word> =
            tables.clone().flat_map(|records| records.cells(Field::Resource)).map(cell_names::whole).collect();
        let names_machines =
            |records: &&Records| matches!(records.kind(), TableKind::Machines | TableKind::Rates | TableKind::Orders);
        let mut machines = HashSet::new();
        for cell in tables
            .filter(|_| !listed.is_empty())
            .filter(names_machines)
            .flat_map(|records| records.cells(Field::Machine))
        {
            let terms = cell_names::machines(cell, &|_| false).unwrap_or_default();
            machines.extend(
                MachineTerm::names(&terms).into_iter().map(|name| name.text.clone()).chain([cell.bare().into()]),
            );
        }
        for name in
            listed.iter().filter(|name| !machines.contains(&name.text) && self.machines.get_exact(&name.text).is_none())
        {
            self.resources.insert(&name.text, ());
        }
        self.lists_resources = self.resources.names().next().is_some();
    }
}
