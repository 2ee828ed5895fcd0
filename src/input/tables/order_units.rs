//! Orders whose rows each name their unit.

use std::collections::HashMap;

use super::fields::Field;
use super::heading::Heading;
use super::record::Record;
use super::units::{Amount, Measure};
use crate::input::statement::Word;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::loose_form;
use crate::wording::excerpt;

pub struct OrderUnits {
    /// What the plant counts in, if a heading says so.
    target: Option<Amount>,
    /// Else the rates are taken to count as each product's first order does.
    first: HashMap<String, Word>,
}

impl OrderUnits {
    pub fn new(target: Option<Amount>) -> Self {
        Self { target, first: HashMap::new() }
    }

    /// What to multiply the row's volume by, if it names a unit that can be converted.
    pub fn scale(&mut self, record: Record<'_>, product: &Word) -> Result<Option<f64>, Fault> {
        let Some(unit) = record.name(Field::Unit)? else { return Ok(None) };
        let measure = |word: &Word| Some(Heading::parse(&word.text)).filter(|own| own.stem.is_empty())?.unit;
        let (own, shown) = (measure(&unit), excerpt(&unit.text));
        let first = self.first.entry(loose_form(&product.text)).or_insert_with(|| unit.clone());
        let is_as_first = loose_form(&first.text) == loose_form(&unit.text) || (own.is_some() && own == measure(first));
        let fault = match (self.target, own.as_ref().and_then(Measure::amount)) {
            (Some(target), Some(amount)) if amount.counted_in(target).is_some() => return Ok(amount.counted_in(target)),
            (Some(target), None) if own == Some(Measure::Other) && is_as_first && target.is_count() => return Ok(None),
            (None, _) if is_as_first => return Ok(None),
            (Some(target), _) => {
                Fault::new(&unit.span, format!("`{shown}` cannot be converted to the rates' {}", target.name))
                    .help("convert the volume; if the two are the same thing, call them alike")
            }
            (None, _) => Fault::new(&unit.span, format!("`{shown}` is not the unit of this product's other orders"))
                .earlier(first.span.start)
                .help("name the unit of the rates in their heading, as in `rate (kg/h)`"),
        };
        record.reject(Field::Unit, fault).map(|()| None)
    }
}
