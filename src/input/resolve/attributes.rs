//! The attributes of products and steps, and the setups that depend on them.

use super::products::DeclaredProduct;
use super::{Declared, Declarer};
use crate::input::statement::{Change, Selection, Statement, StatementKind, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::Names;
use crate::input::text::reporter::Reporter;
use crate::plant::builder::Effect;
use crate::plant::{AttributeRule, MachineId, Name, Values};
use crate::wording::excerpt;

/// Names that differ only in case are one, and are spelt as they first were.
#[derive(Debug, Default)]
struct Spellings {
    positions: Names<usize>,
    /// Each with whether the plant has it, and not only master data that was skipped.
    names: Vec<(Name, bool)>,
}

#[derive(Debug, Default)]
pub struct Attributes {
    attributes: Spellings,
    /// By attribute.
    values: Vec<Spellings>,
}

impl Spellings {
    fn add(&mut self, word: &Word, is_in_plant: bool) -> usize {
        self.positions.get(&word.text).unwrap_or_else(|| {
            self.positions.insert(&word.text, self.names.len());
            self.names.push((Name::new(&word.text), is_in_plant));
            self.names.len() - 1
        })
    }

    fn in_plant(&self, position: usize) -> Option<Name> {
        let (name, is_in_plant) = &self.names[position];
        is_in_plant.then(|| name.clone())
    }
}

impl Attributes {
    /// Those of the plant must come first.
    fn add(&mut self, (attribute, value): &(Word, Word), is_in_plant: bool) -> (Name, Name) {
        let attribute = self.attributes.add(attribute, is_in_plant);
        self.values.resize_with(self.attributes.names.len(), Spellings::default);
        let value = self.values[attribute].add(value, is_in_plant);
        (self.attributes.names[attribute].0.clone(), self.values[attribute].names[value].0.clone())
    }

    /// `None` if no product of the plant has any of them. A table may list more values than are in use.
    fn side(&self, attribute: usize, selection: &Selection, reporter: &mut Reporter) -> Option<Values> {
        let Selection::Named(words) = selection else { return Some(Values::Any) };
        let (values, attribute) = (&self.values[attribute], excerpt(self.attributes.names[attribute].0.as_str()));
        let value = |word: &Word| {
            let found = values.positions.get(&word.text);
            if found.is_none() && !reporter.is_in_table(&word.span) {
                let fault = Fault::new(&word.span, format!("no product has {attribute} `{}`", excerpt(&word.text)));
                reporter.caution(fault.maybe_help(values.positions.advice(&word.text)));
            }
            values.in_plant(found?)
        };
        let names: Vec<Name> = words.iter().filter_map(value).collect();
        (!names.is_empty()).then_some(Values::Named(names))
    }
}

impl Declarer<'_> {
    pub(super) fn attributes(&mut self, statements: &[Statement], products: &[DeclaredProduct<'_>]) {
        for product in products {
            for &(step, details) in &product.details {
                for pair in &details.has {
                    let (attribute, value) = self.scope.attributes.add(pair, true);
                    let outcome = match step {
                        Some(step) => self.builder.set_step_attribute(step, attribute, value),
                        None => self.builder.set_product_attribute(product.id, attribute, value),
                    };
                    self.reporter.accept(outcome, &pair.1.span);
                }
            }
        }
        for statement in statements {
            let StatementKind::Details(line) = &statement.kind else { continue };
            line.details.has.iter().for_each(|pair| _ = self.scope.attributes.add(pair, false));
        }
    }
}

impl Declared {
    /// `None` if it concerns no product of the plant.
    pub(super) fn by_attribute(
        &mut self,
        machines: &[MachineId],
        word: &Word,
        change: &Change,
        span: &Span,
        reporter: &mut Reporter,
    ) -> Option<Effect> {
        let known = &self.scope.attributes;
        let changeover = self.timebase.changeover(change.setup, span, reporter)?;
        let Some(position) = known.attributes.positions.get(&word.text) else {
            let fault = Fault::new(&word.span, format!("no product has the attribute `{}`", excerpt(&word.text)));
            let help = "give it with `has`, or in a table of products";
            reporter.caution(fault.maybe_help(known.attributes.positions.advice(&word.text)).or_help(help));
            return None;
        };
        let [from, to] = [&change.from, &change.to].map(|side| known.side(position, side, reporter));
        let attribute = known.attributes.in_plant(position).filter(|_| !machines.is_empty())?;
        let rule = AttributeRule { machines: machines.into(), attribute, from: from?, to: to?, changeover };
        let back =
            change.both_ways.then(|| AttributeRule { from: rule.to.clone(), to: rule.from.clone(), ..rule.clone() });
        // The last that is given is the first that is printed.
        back.into_iter().chain([rule]).map(|rule| self.builder.give_by(rule)).max()
    }
}
