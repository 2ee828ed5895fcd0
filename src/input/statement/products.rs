//! Products, their technologies and their orders.

use super::{Moment, Placed, Word};
use crate::input::text::diagnostic::Span;
use crate::input::text::duration::Duration;
use crate::plant::TimeUnit;

#[derive(Debug)]
pub struct ProductLine {
    pub name: Word,
    pub may_pause: Option<bool>,
    /// Declared by a table, so that no typed `tech` belongs to it.
    pub is_listed: bool,
    pub clauses: Clauses,
}

#[derive(Debug)]
pub struct OrderLine {
    pub name: Word,
    pub product: Word,
    pub clauses: Clauses,
}

/// What an order, or a product's own volume, asks for.
#[derive(Debug, Default)]
pub struct Clauses {
    pub volume: Option<f64>,
    pub may_split: Option<bool>,
    pub release: Option<Placed<Moment>>,
    pub deadline: Option<Placed<Moment>>,
    pub due: Option<Placed<Moment>>,
    pub weight: Option<Placed<f64>>,
    pub after: Vec<Word>,
    pub wait: Option<Placed<Duration>>,
}

#[derive(Debug, Clone)]
pub struct TechLine {
    /// `None` for the product above.
    pub product: Option<Word>,
    pub name: Option<Word>,
    pub rate: Placed<Rate>,
    pub min_volume: f64,
    /// Empty after a fault.
    pub machines: Vec<MachineTerm>,
}

/// So much volume in so much time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rate {
    pub volume: f64,
    pub time: Duration,
}

impl Rate {
    pub fn per(volume: f64, unit: Option<TimeUnit>) -> Self {
        Self { volume, time: Duration::plain(1.0).or_in(unit) }
    }
}

/// A piece of what follows `on`. Only the declared names tell whether `or` is a machine.
#[derive(Debug, Clone)]
pub enum MachineTerm {
    Name(Word),
    Or(Word),
    Group(Vec<MachineTerm>),
}

impl MachineTerm {
    pub fn names(terms: &[Self]) -> Vec<&Word> {
        let mut names = Vec::new();
        for term in terms {
            match term {
                Self::Name(word) => names.push(word),
                Self::Group(terms) => names.extend(Self::names(terms)),
                Self::Or(_) => {}
            }
        }
        names
    }

    /// Of its first word.
    pub fn span(&self) -> Span {
        match self {
            Self::Name(word) | Self::Or(word) => word.span.clone(),
            Self::Group(terms) => terms.first().map_or(0..0, Self::span),
        }
    }
}

impl Clauses {
    /// Where a clause on the order's timing stands, if there is one.
    pub fn first_on_timing(&self) -> Option<&Span> {
        let moments = [&self.release, &self.deadline, &self.due].into_iter().flatten().map(|moment| &moment.span);
        let others = [self.weight.as_ref().map(|weight| &weight.span), self.wait.as_ref().map(|wait| &wait.span)];
        moments.chain(self.after.first().map(|word| &word.span)).chain(others.into_iter().flatten()).next()
    }
}

impl ProductLine {
    pub fn new(name: Word) -> Self {
        Self { name, may_pause: None, is_listed: false, clauses: Clauses::default() }
    }
}

impl TechLine {
    pub fn new(rate: Placed<Rate>) -> Self {
        Self { product: None, name: None, rate, min_volume: 0.0, machines: Vec::new() }
    }
}
