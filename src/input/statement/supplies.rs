//! Resources and stock.

use super::{Moment, Placed, Word};

#[derive(Debug, Clone)]
pub struct ResourceLine {
    pub name: Word,
    pub units: u32,
    pub is_kept: bool,
}

#[derive(Debug, Clone)]
pub struct WrittenNeed {
    pub resource: Word,
    pub units: u32,
}

/// A `stock` or a `receipt`. Those of one item add up.
#[derive(Debug, Clone)]
pub struct StockLine {
    pub item: Word,
    pub quantity: f64,
    /// `None` is the start.
    pub at: Option<Placed<Moment>>,
}
