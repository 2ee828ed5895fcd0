//! A validated plant: plain data that every later stage reads.

pub mod builder;
pub mod calendar;
mod epoch;
pub mod generate;
mod machine;
mod objective;
mod routing;
mod rules;
mod running;
mod setups;
mod supplies;
mod unit;

use std::fmt;
use std::path::PathBuf;

use index_vec::{IndexVec, define_index_type};

pub use calendar::{Calendar, Interval};
pub use epoch::Epoch;
pub use machine::{Machine, close_under_shortest_paths};
pub use objective::{Figures, Objective};
pub use routing::{Lag, Pace, Speed, Step, Technology};
pub use rules::{After, Due, Rules, TimeWindow};
pub use running::{Done, EarlierPlan, FixedRun, Past, PlannedRun};
pub use setups::{AttributeRule, Changeover, Given, Values, Watch, WatchedPair};
pub use supplies::{Item, Need, Receipt, Resource};
pub use unit::TimeUnit;

use crate::wording::{distinct_numbers, number, printable};

define_index_type! { pub struct ProductId = u32; }
define_index_type! { pub struct OrderId = u32; }
define_index_type! { pub struct StepId = u32; }
define_index_type! { pub struct OperationId = u32; }
define_index_type! { pub struct ResourceId = u32; }
define_index_type! { pub struct ItemId = u32; }
define_index_type! { pub struct TechId = u32; }
define_index_type! { pub struct MachineId = u32; }

/// The user's own text. It displays safely on a terminal; `as_str` gives it unchanged.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Name(String);

impl Name {
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.0))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Product {
    pub name: Name,
    /// Of all its orders together.
    pub volume: f64,
    /// In turn, and never empty.
    pub steps: Vec<StepId>,
    /// Of all its steps.
    pub techs: Vec<TechId>,
    /// Without any, the product never runs.
    pub orders: Vec<OrderId>,
    /// Each attribute with its value.
    pub attributes: Vec<(Name, Name)>,
}

/// A volume of a product that is asked for. At 0 it needs no run, but may be passed through.
#[derive(Debug, Clone, PartialEq)]
pub struct Order {
    pub name: Name,
    pub product: ProductId,
    pub volume: f64,
    /// Shown with the order in every view.
    pub note: Option<Name>,
}

/// Where a plant came from, and what reading it had to say.
#[derive(Debug, Clone, Default)]
pub struct Origin {
    /// The plant file, then the tables it names.
    pub files: Vec<PathBuf>,
    /// The label of the encoding that was asked for.
    pub encoding: Option<String>,
    pub preemptive_override: Option<bool>,
    pub minimise_override: Option<Vec<Objective>>,
    /// Whether `--now` has moved the plant on from what its files say.
    pub is_moved_on: bool,
    pub warnings: Vec<String>,
    /// The warnings that stand in every report too, each as a sentence without its full stop. A map keeps them.
    pub cautions: Vec<String>,
    /// See [`Plant::forgotten_setups`]. A printed plant gives every pair, so a map must keep this itself.
    pub forgotten_setups: Option<String>,
    /// If a changeover was asked about: what was said of it, or what is wrong with the question.
    pub watch: Option<Result<Watch, String>>,
}

/// Machines, products, orders, technologies, setups and rules. `Display` writes it in the plant language.
#[derive(Debug, Clone)]
pub struct Plant {
    pub(crate) name: Name,
    pub(crate) time_unit: Option<Name>,
    /// The `start` and `zone`.
    pub(crate) epoch: Option<Epoch>,
    pub(crate) preemptive: bool,
    /// As stated; [`Plant::ranking`] completes it.
    pub(crate) minimise: Vec<Objective>,
    pub(crate) machines: IndexVec<MachineId, Machine>,
    pub(crate) products: IndexVec<ProductId, Product>,
    pub(crate) steps: IndexVec<StepId, Step>,
    pub(crate) techs: IndexVec<TechId, Technology>,
    pub(crate) orders: IndexVec<OrderId, Order>,
    pub(crate) resources: IndexVec<ResourceId, Resource>,
    pub(crate) items: IndexVec<ItemId, Item>,
    pub(crate) rules: Rules,
    /// As written: of two that speak of one change, the later counts. The machines' setups include them.
    pub(crate) attribute_rules: Vec<AttributeRule>,
    first_operations: IndexVec<OrderId, OperationId>,
    setup_calendars: IndexVec<MachineId, Calendar>,
    tech_calendars: IndexVec<TechId, Calendar>,
    progress: running::Progress,
    pub(crate) origin: Origin,
}

impl Plant {
    /// Whether a technology may run more than once.
    pub fn is_preemptive(&self) -> bool {
        self.preemptive
    }

    /// Overrides the file's `preemptive` statement.
    pub fn set_preemptive(&mut self, preemptive: bool) {
        self.rewrite(|plant| plant.preemptive = preemptive);
        self.origin.preemptive_override = Some(preemptive);
    }

    /// The warnings and notes from reading the plant, ready to print.
    pub fn warnings(&self) -> &[String] {
        &self.origin.warnings
    }

    /// The doubts about the plant's data that could make a plan wrong.
    pub(crate) fn cautions(&self) -> impl Iterator<Item = &str> {
        self.origin
            .cautions
            .iter()
            .chain(self.cautions_of_the_past())
            .map(String::as_str)
            .chain(self.forgotten_setups())
    }

    /// The files that the plant was read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.origin.files
    }

    /// As in a `minimise` statement.
    pub(crate) fn stated_objectives(&self) -> String {
        let is_first = |&(position, objective): &(usize, &Objective)| !self.minimise[..position].contains(objective);
        let names = self.minimise.iter().enumerate().filter(is_first).map(|(_, objective)| objective.name());
        names.collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn product_of(&self, tech: TechId) -> &Product {
        &self.products[self.techs[tech].product]
    }

    /// How long `tech` takes to make all that is ordered of its product.
    pub(crate) fn full_length(&self, tech: TechId) -> f64 {
        self.techs[tech].pace.work(self.product_of(tech).volume)
    }

    /// Otherwise each product is its one order.
    pub(crate) fn has_named_orders(&self) -> bool {
        self.orders.iter().any(|order| order.name != self.products[order.product].name)
    }

    pub(crate) fn techs_of(&self, order: OrderId) -> &[TechId] {
        &self.products[self.orders[order].product].techs
    }

    /// The orders that need a run.
    pub(crate) fn orders_to_make(&self) -> impl Iterator<Item = OrderId> {
        self.orders.indices().filter(|&order| self.volume_at(order, self.last_step_of(order)) > 0.0)
    }

    /// When the machine and its crew work.
    pub(crate) fn setup_calendar_of(&self, machine: MachineId) -> &Calendar {
        &self.setup_calendars[machine]
    }

    /// When all machines and resources of `tech` work.
    pub(crate) fn calendar_of(&self, tech: TechId) -> &Calendar {
        &self.tech_calendars[tech]
    }

    pub(crate) fn may_pause(&self, tech: TechId) -> bool {
        self.rules.may_pause[self.techs[tech].product]
    }

    /// All orders, each after those that it comes `after`.
    pub(crate) fn orders_by_precedence(&self) -> Vec<OrderId> {
        let mut is_reached = index_vec::index_vec![false; self.orders.len()];
        let mut sorted = Vec::with_capacity(self.orders.len());
        let mut stack: Vec<(OrderId, bool)> = self.orders.indices().rev().map(|order| (order, false)).collect();
        while let Some((order, has_predecessors_listed)) = stack.pop() {
            if has_predecessors_listed {
                sorted.push(order);
            } else if !std::mem::replace(&mut is_reached[order], true) {
                stack.push((order, true));
                stack.extend(self.rules.after[order].orders.iter().map(|&earlier| (earlier, false)));
            }
        }
        sorted
    }

    pub(crate) fn longest_setup(&self) -> f64 {
        self.machines.iter().map(Machine::longest_setup).fold(0.0, f64::max)
    }

    /// A time with the plant's unit.
    pub(crate) fn time_text(&self, time: f64) -> String {
        let number = number(time);
        match &self.time_unit {
            Some(unit) => format!("{number} {unit}"),
            None => number,
        }
    }

    fn date_text(&self, time: f64, pattern: &str, step_seconds: f64) -> Option<String> {
        let epoch = self.epoch.as_ref()?;
        let step = step_seconds / epoch.unit().seconds();
        Some(epoch.date_at((time / step).round() * step)?.strftime(pattern).to_string())
    }

    /// A moment for a message: a date if the plant has a `start`, else a number.
    pub(crate) fn moment_text(&self, time: f64) -> String {
        self.date_text(time, "%Y-%m-%d %H:%M", 60.0).unwrap_or_else(|| number(time))
    }

    /// Two moments, finely enough to tell them apart.
    pub(crate) fn distinct_moments(&self, a: f64, b: f64) -> (String, String) {
        [("%Y-%m-%d %H:%M", 60.0), ("%Y-%m-%d %H:%M:%S", 1.0)]
            .into_iter()
            .filter_map(|(pattern, step)| self.date_text(a, pattern, step).zip(self.date_text(b, pattern, step)))
            .find(|(a, b)| a != b)
            .unwrap_or_else(|| distinct_numbers(a, b))
    }
}
