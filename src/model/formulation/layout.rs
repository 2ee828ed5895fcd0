//! The way from a model's columns to runs. It is stored in the map, so reading needs no formulation.

use serde::{Deserialize, Serialize};

use crate::plant::{OrderId, Plant, TechId};

/// Columns are given by position.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Layout {
    /// The largest big-M, which sets how far a solver's tolerance can move a time.
    pub big_m: f64,
    pub runs: Vec<RunColumns>,
    pub orders: Vec<OrderColumn>,
    /// Those whose value 0 means the opposite order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub either_way: Vec<OrderColumn>,
    /// Those that order two technologies, and so all their runs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub campaigns: Vec<OrderColumn>,
    /// The plant's time from which the model's times count.
    #[serde(default, skip_serializing_if = "is_default")]
    pub origin: f64,
    /// The first objective is the objective's column plus this.
    #[serde(default, skip_serializing_if = "is_default")]
    pub offset: f64,
    /// The objective's column, if it is not the last.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<usize>,
    /// Whether the model's times leave stops or parts of setups out, and so only order the runs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ignores_stops: bool,
    /// Those that need a crew.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub setups: Vec<SetupColumns>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A run that a solution may or may not use.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RunColumns {
    /// A position among the plant's technologies.
    pub technology: usize,
    /// A position among the plant's orders, where the product has several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub order: Option<usize>,
    pub used: usize,
    /// `None` where the order alone decides when the run starts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<usize>,
    #[serde(flatten)]
    pub extent: Extent,
    /// Runs at an earlier event point come first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub event: Option<usize>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Extent {
    End(usize),
    Length(usize),
}

/// The setup of a machine for a run, both by position.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct SetupColumns {
    pub machine: usize,
    pub run: usize,
    pub exists: usize,
    pub start: usize,
    pub work: usize,
}

/// `(column, earlier, later)`: if the column is 1 and both runs are used, they come in that order.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct OrderColumn(pub usize, pub usize, pub usize);

/// How a map names the order of a run on `tech`.
pub fn stored_order(plant: &Plant, order: OrderId, tech: TechId) -> Option<usize> {
    (plant.product_of(tech).orders.len() > 1).then_some(order.index())
}

/// The order that a map means by these positions, if the plant has it and the technology makes it.
pub fn order_of(plant: &Plant, technology: usize, order: Option<usize>) -> Option<OrderId> {
    let orders = &plant.products[plant.techs.raw.get(technology)?.product].orders;
    let position = order.map_or(Some(0), |order| orders.binary_search_by_key(&order, |id| id.index()).ok())?;
    orders.get(position).copied()
}

impl Layout {
    /// Whether all that it refers to exists.
    pub fn fits(&self, columns: usize, plant: &Plant) -> bool {
        let run_fits = |run: &RunColumns| {
            let (Extent::End(extent) | Extent::Length(extent)) = run.extent;
            order_of(plant, run.technology, run.order).is_some()
                && run.used.max(extent).max(run.start.unwrap_or(0)) < columns
        };
        let setup_fits = |&SetupColumns { machine, run, exists, start, work }: &SetupColumns| {
            machine < plant.machines.len() && run < self.runs.len() && exists.max(start).max(work) < columns
        };
        let fits_within = |count| move |&OrderColumn(column, a, b): &OrderColumn| column < columns && a.max(b) < count;
        self.runs.iter().all(run_fits)
            && self.setups.iter().all(setup_fits)
            && self.orders.iter().chain(&self.either_way).all(fits_within(self.runs.len()))
            && self.campaigns.iter().all(fits_within(plant.techs.len()))
            && self.objective.is_none_or(|column| column < columns)
    }

    pub fn is_of_format_1(&self) -> bool {
        let Self {
            big_m: _,
            runs,
            orders: _,
            either_way: _,
            campaigns,
            origin,
            offset,
            objective,
            ignores_stops,
            setups,
        } = self;
        runs.iter().all(|run| run.order.is_none())
            && campaigns.is_empty()
            && setups.is_empty()
            && (*origin, *offset, *objective, *ignores_stops) == (0.0, 0.0, None, false)
    }
}
