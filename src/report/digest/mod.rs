//! What the views say, in words and tables, before any of them lays it out.

mod chain;
mod crews;
mod delays;
mod gaps;
mod headlines;
mod loads;
mod orders;
mod overloads;
mod summary;
mod supplies;
mod table;
mod times;
mod work;

use index_vec::{IndexVec, index_vec};

pub use summary::Fact;
pub use supplies::during;
pub use table::{Aside, Row, Subject, Table, Value};
pub use times::Times;
pub use work::WorkList;

use super::Report;
use crate::plant::{Name, OrderId, Plant, TechId};
use crate::schedule::timing::Wait;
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
    pub changes: Option<super::changes::Changes<'a>>,
    pub supplies: supplies::Supplies,
    /// By step, and then by start.
    runs_of: IndexVec<OrderId, Vec<RunId>>,
    work_due: overloads::WorkDue,
    waits: IndexVec<RunId, Wait>,
}

impl<'a> Digest<'a> {
    pub fn new(report: &'a Report) -> Self {
        let Report { plant, schedule, .. } = report;
        let mut runs_of: IndexVec<OrderId, Vec<RunId>> = index_vec![Vec::new(); plant.orders.len()];
        schedule.runs().iter_enumerated().for_each(|(id, run)| runs_of[run.order].push(id));
        let supplies = supplies::Supplies::new(plant, schedule, &runs_of.raw);
        let mut digest = Self {
            report,
            plant,
            schedule,
            times: Times::new(plant, schedule),
            has_orders: plant.has_named_orders(),
            late_orders: Vec::new(),
            changes: report.changes(),
            runs_of,
            work_due: overloads::WorkDue::new(plant, schedule, &supplies),
            supplies,
            waits: gaps::longest_waits(plant, schedule),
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

    /// Only an order's last step is late.
    pub fn run_late_by(&self, id: RunId) -> Option<f64> {
        let run = self.run(id);
        self.past_due(run.order, run.end)
            .filter(|_| self.plant.techs[run.tech].step == self.plant.last_step_of(run.order))
    }

    /// When the first run or setup starts.
    pub fn first_work(&self) -> f64 {
        let setups = self.plant.machines.indices().filter_map(|machine| self.schedule.visits(machine).first()?.setup);
        let first_run = self.schedule.runs().first().map_or(f64::INFINITY, |run| run.start);
        setups.map(|setup| setup.start).fold(first_run, f64::min)
    }

    pub fn step_name(&self, id: RunId) -> Option<&'a Name> {
        self.plant.step_of(self.run(id).tech).name.as_ref()
    }

    /// "A-17 (Cola) at Fill"
    pub fn run_label(&self, id: RunId) -> String {
        let order = self.order_label(self.run(id).order);
        self.step_name(id).map_or(order.clone(), |step| format!("{order} at {step}"))
    }

    /// "A-17 (Cola), Ahl & Co"
    pub fn label_with_note(&self, order: OrderId) -> String {
        let note = self.plant.orders[order].note.as_ref().map(|note| format!(", {note}"));
        self.order_label(order) + &note.unwrap_or_default()
    }

    /// "2 Operators", "Mould"
    fn need_names(&self, tech: TechId) -> impl ExactSizeIterator<Item = String> {
        self.plant.techs[tech].needs.iter().map(|need| match (need.units, &self.plant.resources[need.resource].name) {
            (1, name) => name.to_string(),
            (units, name) => format!("{units} {name}"),
        })
    }

    /// The technology's machines, or without any its resources.
    pub fn place(&self, tech: TechId) -> String {
        if self.plant.techs[tech].machines.is_empty() {
            self.need_names(tech).collect::<Vec<_>>().join(" + ")
        } else {
            self.report.machine_list(tech)
        }
    }

    pub fn product_name(&self, order: OrderId) -> &'a Name {
        &self.plant.products[self.plant.orders[order].product].name
    }

    /// "A-17 (Cola)", or "Cola" for a product's own volume.
    pub fn order_label(&self, order: OrderId) -> String {
        let (name, product) = (&self.plant.orders[order].name, self.product_name(order));
        if name == product { name.to_string() } else { format!("{name} ({product})") }
    }

    /// The technology's name, unless it only repeats the product, the step and the machines.
    pub fn telling_tech(&self, tech: TechId) -> Option<&'a Name> {
        let (name, product) = (&self.plant.techs[tech].name, self.plant.product_of(tech).name.as_str());
        let step = self.plant.step_of(tech).name.as_ref();
        let stem = step.map_or(product.to_owned(), |step| format!("{product}.{}", step.as_str()));
        let parts: Vec<&str> = [&*stem].into_iter().chain(self.report.machine_names(tech).map(Name::as_str)).collect();
        (name.as_str() != stem && name.as_str() != parts.join(".")).then_some(name)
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
