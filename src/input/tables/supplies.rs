//! The tables of resources, stock and materials.

use std::collections::HashSet;

use super::catalog::{Catalog, machine_selection};
use super::fields::Field;
use super::record::Record;
use super::rows::Records;
use super::strangers;
use super::times::Clock;
use super::units::Amount;
use crate::input::statement::{
    Details, DetailsLine, ResourceLine, Selection, SetupSource, Statement, StatementKind, StockLine, WrittenNeed,
};
use crate::input::text::diagnostic::Fault;
use crate::input::text::reporter::Reporter;
use crate::plant::builder::Quantity;
use crate::wording::excerpt;

pub fn resources(records: &Records, catalog: &Catalog, reporter: &mut Reporter) -> Vec<Statement> {
    let (mut listed, mut unknown) = (HashSet::new(), Vec::new());
    let statements = records.read_rows(reporter, |record| {
        let name = record.needed_name(Field::Resource)?;
        let fault = |problem: &str| Fault::new(&name.span, format!("resource `{}` {problem}", excerpt(&name.text)));
        if catalog.resources.get_exact(&name.text).is_none() {
            return Err(
                fault("is a machine too").help("for a group of like machines, list each in the table `machines`")
            );
        } else if !listed.insert(name.text.clone()) {
            return Err(fault("has two rows").help("keep one of the two"));
        }
        let line = ResourceLine {
            name: name.clone(),
            units: units(record)?,
            is_kept: record.flag(Field::Kept)? == Some(true),
        };
        let mut kinds = vec![StatementKind::Resource(line)];
        if let Some(cell) = record.cell(Field::Setups)? {
            let mut machines = machine_selection(cell, |name| catalog.knows_machine(name));
            match (super::record::flag(cell.bare()).filter(|_| !catalog.knows_machine(cell.bare())), &mut machines) {
                (Some(false), _) => return Ok(kinds),
                (Some(true), _) => machines = Selection::All,
                (None, Selection::Named(words)) => {
                    unknown.extend(words.extract_if(.., |word| !catalog.knows_machine(&word.text)))
                }
                (None, Selection::All) => {}
            }
            let source = SetupSource::Needs(vec![WrittenNeed { resource: name, units: 1 }]);
            kinds.push(StatementKind::Setup { machines, source });
        }
        Ok(kinds)
    });
    strangers::report(&unknown, "machine", &catalog.machines.names().collect::<Vec<_>>(), &records.line, reporter);
    statements
}

fn units(record: Record<'_>) -> Result<u32, Fault> {
    const MOST: f64 = 1e9;
    match record.number(Field::Units, Quantity::Volume)? {
        Some(units) if units.value.fract() == 0.0 && units.value <= MOST => Ok(units.value as u32),
        Some(units) => {
            record.reject(Field::Units, Fault::new(&units.span, "the units must be a whole number")).map(|()| 1)
        }
        None => Ok(1),
    }
}

pub fn stock(records: &Records, clock: &Clock, reporter: &mut Reporter) -> Vec<Statement> {
    records.read_rows(reporter, |record| {
        let item = record.needed_name(Field::Item)?;
        let quantity = record.number(Field::Quantity, Quantity::Volume)?.map_or(0.0, |quantity| quantity.value);
        let at = clock.moment(record, Field::Date)?;
        // What arrives at a date that cannot be read is not there at the start.
        let is_placed = at.is_some() || record.cell(Field::Date)?.is_none();
        Ok(vec![StatementKind::Stock(StockLine { item, quantity: if is_placed { quantity } else { 0.0 }, at })])
    })
}

/// Master data, like the rates. `stocked_in` is what the heading of the stock counts in.
pub fn materials(
    records: &Records,
    catalog: &Catalog,
    stocked_in: Option<Amount>,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    let mut unknown = Vec::new();
    let statements = records.read_rows(reporter, |record| {
        let product = record.needed_name(Field::Product)?;
        let mut kinds = Vec::new();
        for entry in catalog.made_as(&product.text) {
            let item = record.needed_name(Field::Item)?;
            if !catalog.has_stock && !catalog.is_declared(&item.text) && records.line.is_guessed() {
                let fault = Fault::new(
                    &item.span,
                    format!("the plant has no stock, so `{}` limits nothing", excerpt(&item.text)),
                );
                return Err(fault.help("say how much there is in a table `stock`"));
            }
            let amount = |field| -> Result<_, Fault> {
                let quantity = record.number(field, Quantity::Volume)?;
                let scaled = quantity
                    .map(|quantity| Ok((item.clone(), quantity.value * scale(records, field, catalog, stocked_in)?)));
                Ok(Vec::from_iter(scaled.transpose()?))
            };
            let details = Details { has: Vec::new(), uses: amount(Field::Quantity)?, yields: amount(Field::Yields)? };
            if record.cell(Field::Quantity)?.is_none() && record.cell(Field::Yields)?.is_none() {
                return Err(record.lacks(Field::Quantity));
            }
            let line = DetailsLine { product: Some(entry.name.clone()), step: entry.step_of(record)?, details };
            kinds.push(StatementKind::Details(Box::new(line)));
        }
        unknown.extend((kinds.is_empty() && !catalog.products.mentions(&product.text)).then_some(product));
        Ok(kinds)
    });
    let wanted: Vec<_> = catalog.wanted.names().collect();
    // A table that fits no order at all is likely to call the products by other names.
    if statements.is_empty() {
        strangers::report(&unknown, "product", &wanted, &records.line, reporter);
    } else {
        strangers::report_slips(&unknown, "product", &wanted, &records.line, reporter);
    }
    statements
}

/// For a heading such as `Quantity (g per kg)`, to the stock's unit for each of the orders'.
fn scale(records: &Records, field: Field, catalog: &Catalog, stocked_in: Option<Amount>) -> Result<f64, Fault> {
    let Some(column) = records.column(field) else { return Ok(1.0) };
    let ratio = |own: Option<Amount>, other: Option<Amount>| match own.zip(other) {
        Some((own, other)) => own.counted_in(other).ok_or_else(|| {
            Fault::new(&column.span, format!("{} cannot be converted to {}", own.name, other.name))
                .help("convert one of them; if the two are the same thing, call them alike")
        }),
        None => Ok(1.0),
    };
    let (count, per) = column.heading.per.as_ref().map_or((1.0, None), |(count, per)| (*count, per.amount()));
    let own = column.heading.unit.as_ref().and_then(|unit| unit.amount());
    Ok(ratio(own, stocked_in)? / (count * ratio(per, catalog.counted_in)?))
}
