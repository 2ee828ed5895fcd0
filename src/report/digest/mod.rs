//! What the views say, in words and tables, before any of them lays it out.

mod chain;
mod delays;
mod orders;
mod summary;
mod table;
mod times;
mod work;

use index_vec::{IndexVec, index_vec};

pub use table::{Aside, Row, Subject, Table, Value};
pub use times::Times;
pub use work::Utilisation;

use super::Report;
use crate::plant::{Name, OrderId, Plant, TechId};
use crate::problem::Problem;
use crate::schedule::timing::{self, Wait};
use crate::schedule::{Run, RunId, Schedule};

pub struct Digest<'a> {
    pub report: &'a Report,
    pub plant: &'a Plant,
    pub schedule: &'a Schedule,
    pub times: Times<'a>,
    /// Otherwise the views speak of products alone.
    pub has_orders: bool,
    /// The latest first.
    pub late_orders: Vec<OrderId>,
    runs_of: IndexVec<OrderId, Vec<RunId>>,
    waits: IndexVec<RunId, Wait>,
}

impl<'a> Digest<'a> {
    pub fn new(report: &'a Report) -> Self {
        let Report { plant, schedule, .. } = report;
        let mut runs_of: IndexVec<OrderId, Vec<RunId>> = index_vec![Vec::new(); plant.orders.len()];
        schedule.runs().iter_enumerated().for_each(|(id, run)| runs_of[run.order].push(id));
        let mut digest = Self {
            report,
            plant,
            schedule,
            times: Times::new(plant, schedule),
            has_orders: plant.has_named_orders(),
            late_orders: Vec::new(),
            runs_of,
            waits: timing::longest_waits(&Problem::for_timing(plant), schedule.runs()),
        };
        let mut late: Vec<_> = plant.orders.indices().filter_map(|id| Some((id, digest.late_by(id)?))).collect();
        late.sort_by(|a, b| b.1.total_cmp(&a.1));
        digest.late_orders = late.into_iter().map(|(order, _)| order).collect();
        digest
    }

    pub fn run(&self, id: RunId) -> &'a Run {
        &self.schedule.runs()[id]
    }

    /// "order" or "product".
    pub fn order_noun(&self) -> &'static str {
        if self.has_orders { "order" } else { "product" }
    }

    /// How long after its due date the order finishes, if it does.
    pub fn late_by(&self, order: OrderId) -> Option<f64> {
        self.past_due(order, self.schedule.finish(order)?)
    }

    /// How long after the order's due date `time` is, if that is more than a rounding error.
    pub fn past_due(&self, order: OrderId, time: f64) -> Option<f64> {
        self.plant.rules.due[order]?.passed_by(time)
    }

    pub fn product_name(&self, order: OrderId) -> &'a Name {
        &self.plant.products[self.plant.orders[order].product].name
    }

    /// "A-17 (Cola)", or "Cola" for a product's own volume.
    pub fn order_label(&self, order: OrderId) -> String {
        let (name, product) = (&self.plant.orders[order].name, self.product_name(order));
        if name == product { name.to_string() } else { format!("{name} ({product})") }
    }

    /// The technology's name, unless it only repeats the product and the machines.
    pub fn telling_tech(&self, tech: TechId) -> Option<&'a Name> {
        let (name, product) = (&self.plant.techs[tech].name, self.plant.product_of(tech).name.as_str());
        let parts: Vec<&str> = [product].into_iter().chain(self.report.machine_names(tech).map(Name::as_str)).collect();
        (name.as_str() != product && name.as_str() != parts.join(".")).then_some(name)
    }

    /// "Cola -> Water". Within one product it names the technologies.
    pub fn changeover(&self, from: Option<TechId>, to: TechId) -> String {
        let plant = self.plant;
        match from {
            None => format!("clean -> {}", plant.product_of(to).name),
            Some(from) if plant.techs[from].product == plant.techs[to].product => {
                format!("{} -> {}", plant.techs[from].name, plant.techs[to].name)
            }
            Some(from) => format!("{} -> {}", plant.product_of(from).name, plant.product_of(to).name),
        }
    }
}
