//! What runs need besides machines: units of resources, which they give back, and items of stock, which they use up.

use super::{Calendar, Name, ResourceId};

/// A crew, a kind of operator or a tool.
#[derive(Debug, Clone, PartialEq)]
pub struct Resource {
    pub name: Name,
    pub units: u32,
    /// Whether a run or setup keeps its units while it pauses.
    pub is_kept: bool,
    /// What needs it works only then.
    pub calendar: Calendar,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Need {
    pub resource: ResourceId,
    pub units: u32,
}

/// A material or a product that is kept in stock. Its level never falls below 0.
#[derive(Debug, Clone, PartialEq)]
pub struct Item {
    pub name: Name,
    /// At the start.
    pub stock: f64,
    /// By time.
    pub receipts: Vec<Receipt>,
}

/// It can be used from the moment at which it arrives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Receipt {
    pub time: f64,
    pub quantity: f64,
}
