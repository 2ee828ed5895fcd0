//! The table of what has been made.

use super::catalog::Catalog;
use super::fields::Field;
use super::rows::Records;
use super::units::is_among;
use crate::input::statement::{DoneLine, PastLine, Statement, StatementKind};
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::Names;
use crate::input::text::reporter::Reporter;
use crate::plant::builder::Quantity;

/// `earlier` are the statements so far, which tell each order's product.
pub fn statements<'a>(
    records: &Records,
    earlier: impl Iterator<Item = &'a Statement>,
    catalog: &Catalog,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    let (mut products, mut blank) = (Names::default(), None);
    for statement in earlier {
        if let StatementKind::Order(line) = &statement.kind {
            products.insert(&line.name.text, line.product.text.as_str());
        }
    }
    let scale = catalog.scale(records, Field::Done, reporter);
    let statements = records.read_rows(reporter, |record| {
        let order = record.needed_name(Field::Order)?;
        let entry = catalog.made_as(products.get(&order.text).unwrap_or(&order.text)).next();
        let step = entry
            .filter(|entry| !entry.steps.is_empty())
            .map_or_else(|| record.name(Field::Step), |entry| entry.step_of(record))?;
        let volume = match record.cell(Field::Done)?.map(|cell| cell.bare().to_lowercase()) {
            None => {
                blank = blank.take().or(Some(record.span()));
                None
            }
            Some(word) if is_among(&word, "all yes y x true done finished complete completed") => None,
            Some(word) if is_among(&word, "no n false") => Some(0.0),
            Some(_) => record.number(Field::Done, Quantity::Volume)?.map(|volume| volume.value * scale),
        };
        Ok(vec![StatementKind::Past(Box::new(PastLine::Done(DoneLine {
            reported: None,
            order,
            step,
            volume,
            start: None,
            end: None,
        })))])
    });
    if let Some(span) = blank {
        reporter.caution(
            Fault::new(&span, "a row with nothing under `done` counts as all done")
                .help("write `all`, or how much was made"),
        );
    }
    statements
}
