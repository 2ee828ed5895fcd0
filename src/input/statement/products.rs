//! Products, their steps and technologies, and their orders.

use super::{Moment, Placed, Word, WrittenNeed};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::duration::Duration;
use crate::plant::TimeUnit;

#[derive(Debug)]
pub struct ProductLine {
    pub name: Word,
    pub may_pause: Option<bool>,
    /// Declared by a table, so that no typed `tech` belongs to it.
    pub is_listed: bool,
    pub clauses: Clauses,
    pub details: Details,
}

/// A product passes its steps in the order of their statements.
#[derive(Debug, Clone)]
pub struct StepLine {
    /// `None` for the product above.
    pub product: Option<Word>,
    pub name: Word,
    pub wait: Option<Placed<Duration>>,
    pub within: Option<Placed<Duration>>,
    pub details: Details,
}

/// What a product or a step `has`, `uses` and `yields`.
#[derive(Debug, Clone, Default)]
pub struct Details {
    /// Attributes and their values.
    pub has: Vec<(Word, Word)>,
    /// Items, and their quantities for each unit of volume.
    pub uses: Vec<(Word, f64)>,
    pub yields: Vec<(Word, f64)>,
}

/// Details on a line of their own.
#[derive(Debug, Clone, Default)]
pub struct DetailsLine {
    /// `None` for the product or step above.
    pub product: Option<Word>,
    /// One of `product`'s. `None` for the whole product.
    pub step: Option<Word>,
    pub details: Details,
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
    pub within: Option<Placed<Duration>>,
    /// The machines to choose from.
    pub on: Vec<Word>,
    pub at: Option<Placed<Moment>>,
    pub note: Option<Word>,
    /// What the line says if words such as `on`, among the names after `after`, are names too.
    pub as_names: Option<Box<Clauses>>,
    /// What is wrong with the line if such a word is a keyword. These clauses take it for a name.
    pub fault_as_keyword: Option<Box<Fault>>,
}

#[derive(Debug, Clone)]
pub struct TechLine {
    /// `None` for the product or step above.
    pub product: Option<Word>,
    /// One of `product`'s.
    pub step: Option<Word>,
    pub name: Option<Word>,
    pub speed: Placed<WrittenSpeed>,
    pub plus: Option<Placed<Duration>>,
    pub min_volume: f64,
    /// This and `needs` are both empty after a fault.
    pub machines: Vec<MachineTerm>,
    pub needs: Vec<WrittenNeed>,
    /// What the line holds if `needs` and all that follows it are machines.
    pub as_machines: Vec<MachineTerm>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum WrittenSpeed {
    Rate(Rate),
    Takes(Duration),
    /// `time` for each `size` that is begun.
    Batches {
        time: Duration,
        size: f64,
    },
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
    pub fn moments(&self) -> impl Iterator<Item = &Placed<Moment>> {
        [&self.release, &self.deadline, &self.due, &self.at].into_iter().flatten()
    }

    /// Where a clause stands that only an order can have, if there is one.
    pub fn first_of_an_order(&self) -> Option<&Span> {
        let words = self.after.iter().chain(&self.on).chain(&self.note).map(|word| &word.span);
        let lags = self.wait.iter().chain(&self.within).map(|lag| &lag.span);
        let weight = self.weight.iter().map(|weight| &weight.span);
        self.moments().map(|moment| &moment.span).chain(words).chain(weight).chain(lags).next()
    }
}

impl ProductLine {
    pub fn new(name: Word) -> Self {
        Self { name, may_pause: None, is_listed: false, clauses: Clauses::default(), details: Details::default() }
    }
}

impl StepLine {
    pub fn new(name: Word) -> Self {
        Self { product: None, name, wait: None, within: None, details: Details::default() }
    }
}

impl TechLine {
    pub fn new(speed: Placed<WrittenSpeed>) -> Self {
        let (machines, needs, as_machines) = Default::default();
        Self { product: None, step: None, name: None, speed, plus: None, min_volume: 0.0, machines, needs, as_machines }
    }
}
