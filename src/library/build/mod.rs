//! Building a plant from values. Each call stands for a statement of the plant language and means what that does,
//! so a built plant passes the same checks as a file, and an error shows the statement at fault.
//!
//! Things refer to each other by name, in any order. Times are in the plant's unit and count from its start.

mod order;
mod product;

use std::fmt;

pub use order::Order;
pub use product::{Product, Step, Tech};

use crate::spelling::quoted;
use crate::wording::{exact, excerpt};
use crate::{Error, Objective, Plant};

/// Gathers a plant. Nothing is checked before [`build`](Self::build).
#[derive(Debug, Clone)]
pub struct PlantBuilder(Vec<String>);

impl PlantBuilder {
    /// The name heads every report.
    pub fn new(name: &str) -> Self {
        Self(vec![format!("plant {}", quoted(name))])
    }

    /// Adds one line of the plant language, for what has no method: `start 2027-03-08 06:00`, shifts or families.
    pub fn statement(&mut self, line: impl fmt::Display) -> &mut Self {
        self.0.push(line.to_string());
        self
    }

    /// Such as `h` or `min`.
    pub fn time_unit(&mut self, unit: &str) -> &mut Self {
        self.statement(format_args!("time {}", quoted(unit)))
    }

    /// Each objective breaks only the ties of those before it.
    pub fn minimise(&mut self, ranked: &[Objective]) -> &mut Self {
        let names: Vec<String> = ranked.iter().map(Objective::to_string).collect();
        self.statement(format_args!("minimise {}", names.join(", ")))
    }

    /// It does one thing at a time.
    pub fn machine(&mut self, name: &str) -> &mut Self {
        self.statement(format_args!("machines {}", quoted(name)))
    }

    /// So many like units of a crew or a tool.
    pub fn resource(&mut self, name: &str, units: u32) -> &mut Self {
        self.statement(format_args!("resource {} {units}", quoted(name)))
    }

    /// A machine or a resource does not work in this time.
    pub fn down(&mut self, name: &str, from: f64, to: f64) -> &mut Self {
        self.statement(format_args!("down {} from {} to {}", quoted(name), exact(from), exact(to)))
    }

    /// What there is of an item at the start.
    pub fn stock(&mut self, item: &str, quantity: f64) -> &mut Self {
        self.statement(format_args!("stock {} {}", quoted(item), exact(quantity)))
    }

    /// What arrives of an item later.
    pub fn receipt(&mut self, item: &str, quantity: f64, time: f64) -> &mut Self {
        self.statement(format_args!("receipt {} {} at {}", quoted(item), exact(quantity), exact(time)))
    }

    /// It is made only if it is ordered.
    pub fn product(&mut self, product: Product) -> &mut Self {
        self.0.extend(product.0);
        self
    }

    /// Its name must not be a product's.
    pub fn order(&mut self, order: Order) -> &mut Self {
        self.statement(order.line())
    }

    /// The changeover between two products, steps (`Cola.Mix`) or technologies; an infinite time forbids it.
    /// Of two calls on one pair, the later counts.
    pub fn setup(&mut self, machine: &str, from: &str, to: &str, time: f64) -> &mut Self {
        let [machine, from, to] = [machine, from, to].map(quoted);
        self.statement(format_args!("setup {machine}: {from} -> {to} {}", changeover(time)))
    }

    /// The changeover wherever the values of an attribute differ.
    pub fn setup_by(&mut self, machine: &str, attribute: &str, time: f64) -> &mut Self {
        self.statement(format_args!("setup {} by {} {}", quoted(machine), quoted(attribute), changeover(time)))
    }

    /// Each setup on the machine holds so many units of the resource.
    pub fn setup_needs(&mut self, machine: &str, resource: &str, units: u32) -> &mut Self {
        self.statement(format_args!("setup {} needs {units} {}", quoted(machine), quoted(resource)))
    }

    /// The product or technology that the machine is set for at the start.
    pub fn initial(&mut self, machine: &str, state: &str) -> &mut Self {
        self.statement(format_args!("initial {} {}", quoted(machine), quoted(state)))
    }

    /// The plant, or all its faults. [`Plant::warnings`] has the doubts.
    pub fn build(&self) -> Result<Plant, Error> {
        if let Some(line) = self.0.iter().find(|line| line.contains(['\n', '\r'])) {
            return Err(Error::Source(format!("error: a name or a statement holds a line break: {}", excerpt(line))));
        }
        Plant::parse(&self.0.join("\n"))
    }
}

fn changeover(time: f64) -> String {
    if time == f64::INFINITY { "forbidden".into() } else { exact(time) }
}
