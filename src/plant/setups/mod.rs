//! A machine's setup times, kept by class so that a family, a `*` or an attribute costs no matrix.

mod attributes;
mod forgotten;
mod table;
mod watch;

use std::collections::HashMap;

pub use attributes::{AttributeRule, AttributeTimes, Values};
pub use table::{Block, ClassTable, Effect};
pub use watch::{Given, Watch, WatchedPair};

/// What it takes for one technology to follow another directly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Changeover {
    Takes(f64),
    Forbidden,
}

impl Changeover {
    pub fn of_time(time: f64) -> Self {
        if time == f64::INFINITY { Self::Forbidden } else { Self::Takes(time) }
    }

    /// Infinite if forbidden.
    pub fn time(self) -> f64 {
        match self {
            Self::Takes(time) => time,
            Self::Forbidden => f64::INFINITY,
        }
    }
}

/// By slots. The row after the technologies' is from `clean`, which has no attributes.
#[derive(Debug, Clone)]
pub struct Setups {
    /// Those that name technologies, products and families.
    pub ordinary: ClassTable,
    pub by_attribute: Vec<AttributeTimes>,
    /// Whether a changeover takes the sum of its parts, not the longest.
    pub adds: bool,
    size: usize,
}

impl Setups {
    pub fn new(size: usize) -> Self {
        Self { ordinary: ClassTable::new(size + 1, size), by_attribute: Vec::new(), adds: false, size }
    }

    fn combine(&self, a: f64, b: f64) -> f64 {
        if self.adds { a + b } else { a.max(b) }
    }

    fn attributes_from(&self, from: usize) -> &[AttributeTimes] {
        if from == self.size { &[] } else { &self.by_attribute }
    }

    pub fn time(&self, from: usize, to: usize) -> f64 {
        if from == to {
            return 0.0;
        }
        let parts = self.attributes_from(from).iter().filter_map(|times| times.get(from, to));
        parts.fold(self.ordinary.get(from, to).unwrap_or(0.0), |a, b| self.combine(a, b))
    }

    pub fn row(&self, from: usize) -> Vec<f64> {
        let mut row = self.ordinary.row(from);
        for times in self.attributes_from(from) {
            row.iter_mut().zip(times.row(from)).for_each(|(time, part)| *time = self.combine(*time, part));
        }
        row.get_mut(from).into_iter().for_each(|own| *own = 0.0);
        row
    }

    /// No changeover that is allowed takes longer. Without attributes, one takes as long.
    pub fn longest(&self) -> f64 {
        let parts = self.by_attribute.iter().map(|times| longest_allowed(times.times()));
        parts.fold(longest_allowed(self.ordinary.times()), |a, b| self.combine(a, b))
    }

    pub fn forbids_any(&self) -> bool {
        self.ordinary.times().chain(self.by_attribute.iter().flat_map(AttributeTimes::times)).any(f64::is_infinite)
    }

    /// For each slot, the first that no statement tells apart from it.
    pub fn kinds(&self) -> Vec<usize> {
        let mut firsts = HashMap::new();
        let kind = |slot: usize| {
            let values: Vec<usize> = self.by_attribute.iter().map(|times| times.value_of(slot)).collect();
            *firsts.entry((self.ordinary.classes_of(slot), values)).or_insert(slot)
        };
        (0..self.size).map(kind).collect()
    }
}

fn longest_allowed(times: impl Iterator<Item = f64>) -> f64 {
    times.filter(|time| time.is_finite()).fold(0.0, f64::max)
}
