//! Which order and technology a run names.

use super::entry::{Entry, Field};
use super::{Faults, UnknownNames};
use crate::input::text::apostrophes;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::Names;
use crate::input::text::table::Cell;
use crate::plant::{MachineId, Name, OrderId, Plant, ProductId, TechId};
use crate::wording::{count, excerpt, some_of};

pub struct PlantNames<'a> {
    pub plant: &'a Plant,
    unknown: UnknownNames,
    has_orders: bool,
    /// CSV marks text with an apostrophe, which then is no part of the name.
    is_csv: bool,
    techs: Names<TechId>,
    orders: Names<OrderId>,
    products: Names<ProductId>,
    machines: Names<MachineId>,
}

impl<'a> PlantNames<'a> {
    pub fn new(plant: &'a Plant, unknown: UnknownNames, is_csv: bool) -> Self {
        Self {
            plant,
            unknown,
            is_csv,
            has_orders: plant.has_named_orders(),
            techs: index(plant.techs.iter_enumerated().map(|(id, tech)| (&tech.name, id))),
            orders: index(plant.orders.iter_enumerated().map(|(id, order)| (&order.name, id))),
            products: index(plant.products.iter_enumerated().map(|(id, product)| (&product.name, id))),
            machines: index(plant.machines.iter_enumerated().map(|(id, machine)| (&machine.name, id))),
        }
    }

    pub fn resolve(&self, entry: &Entry, faults: &mut Faults) -> (Option<OrderId>, Option<TechId>) {
        let tech = entry.get(Field::Technology).and_then(|cell| self.named(&self.techs, cell, "technology", faults));
        // Where every product is its one order, a column `order` may well mean something else.
        let order = match entry.get(Field::Order).filter(|_| self.has_orders) {
            Some(cell) => self.named(&self.orders, cell, "order", faults),
            None => self.only_order(entry, tech, faults),
        };
        (order, tech)
    }

    pub fn machine(&self, cell: &Cell, faults: &mut Faults) -> Option<MachineId> {
        self.named(&self.machines, cell, "machine", faults)
    }

    pub fn known_order(&self, entry: &Entry) -> Option<OrderId> {
        self.find(&self.orders, entry.get(Field::Order).or(entry.get(Field::Product))?)
    }

    pub fn known_tech(&self, entry: &Entry) -> Option<TechId> {
        self.find(&self.techs, entry.get(Field::Technology)?)
    }

    /// Of a cell such as `R1 + Extruder`.
    pub fn known_machines(&self, cell: &Cell) -> Vec<MachineId> {
        let parts = cell.text.split(" + ").filter_map(|name| self.find(&self.machines, &Cell::of_text(name, 0..0)));
        self.find(&self.machines, cell).map_or_else(|| parts.collect(), |machine| vec![machine])
    }

    fn find<T: Copy>(&self, names: &Names<T>, cell: &Cell) -> Option<T> {
        let unmarked = self.is_csv.then(|| names.get_exact(&apostrophes::remove(&cell.text))).flatten();
        unmarked.or_else(|| names.get_exact(&cell.text)).or_else(|| names.get(cell.bare()))
    }

    fn named<T: Copy>(&self, names: &Names<T>, cell: &Cell, noun: &str, faults: &mut Faults) -> Option<T> {
        let found = self.find(names, cell);
        if found.is_none() && self.unknown == UnknownNames::Refuse {
            faults.diagnostics.error_with(faults.file, || {
                let message = cell.defect().unwrap_or(format!("the plant has no {noun} `{}`", excerpt(cell.bare())));
                Fault::new(&cell.span, message).maybe_help(names.advice(cell.bare()))
            });
        }
        found
    }

    /// For a run that names no order.
    fn only_order(&self, entry: &Entry, tech: Option<TechId>, faults: &mut Faults) -> Option<OrderId> {
        let stated = || self.find(&self.products, entry.get(Field::Product)?);
        let product = &self.plant.products[tech.map(|tech| self.plant.techs[tech].product).or_else(stated)?];
        let orders = || product.orders.iter().map(|&order| (order, &self.plant.orders[order].name));
        if let [order] = product.orders[..] {
            return Some(order);
        } else if self.unknown == UnknownNames::Skip {
            return orders().find(|(_, name)| **name == product.name).map(|(order, _)| order);
        }
        let span = &entry.get(Field::Technology)?.span;
        faults.add(if product.orders.is_empty() {
            Fault::new(span, format!("nothing is ordered of {}, so it never runs", product.name))
        } else {
            let message =
                format!("{} has {}, so this run needs an `order`", product.name, count(orders().len(), "order"));
            Fault::new(span, message)
                .help(format!("they are {}", some_of(orders().map(|(_, name)| name.to_string()), 5)))
        });
        None
    }
}

/// By each name as it is, and as CSV and workbooks spell out its control characters.
fn index<'a, T: Copy>(named: impl Iterator<Item = (&'a Name, T)>) -> Names<T> {
    let (mut names, named): (Names<T>, Vec<_>) = (Names::default(), named.collect());
    for &(name, id) in &named {
        names.insert(name.as_str(), id);
    }
    for (name, id) in named {
        names.insert(&name.to_string(), id);
    }
    names
}
