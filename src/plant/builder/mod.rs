//! The only way to make a [`Plant`]. It holds the limits, and refuses what no plant may say.
//! Readers resolve names and convert units, and add the place to each [`Flaw`].

mod precedence;
mod quantity;
mod routings;
mod setups;
mod stops;
mod supplies;

use index_vec::{IndexVec, index_vec};

pub use quantity::Quantity;
pub use routings::NewTech;
pub use setups::SetupBuilder;
pub use stops::Asset;
use stops::Stops;

pub use super::setups::Effect;
use super::{
    After, Calendar, Due, Epoch, Machine, MachineId, Name, Need, Objective, OperationId, Order, OrderId, Origin, Plant,
    Rules, TechId, TimeWindow,
};
use crate::wording::excerpt;

/// Why a plant cannot be as it is asked for.
#[derive(Debug)]
pub struct Flaw {
    pub message: String,
    pub help: Option<&'static str>,
}

impl Flaw {
    fn new(message: impl Into<String>, help: &'static str) -> Self {
        Self { message: message.into(), help: Some(help) }
    }
}

impl From<String> for Flaw {
    fn from(message: String) -> Self {
        Self { message, help: None }
    }
}

/// How large a plant may be. A short file can ask for the square of its length.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    pub technologies: usize,
    /// Setup times that are kept one by one, at up to 16 bytes each.
    pub setups: usize,
}

impl Limits {
    pub const USUAL: Self = Self { technologies: 200_000, setups: 25_000_000 };
    /// For a plant that was accepted once.
    pub const NONE: Self = Self { technologies: usize::MAX, setups: usize::MAX };
}

/// What holds for the whole plant.
#[derive(Debug, Clone)]
pub struct Settings {
    pub name: Name,
    pub time_unit: Option<Name>,
    pub epoch: Option<Epoch>,
    pub preemptive: bool,
    pub minimise: Vec<Objective>,
}

impl Settings {
    pub fn named(name: &str) -> Self {
        Self { name: Name::new(name), time_unit: None, epoch: None, preemptive: false, minimise: Vec::new() }
    }
}

/// The rules of one order, but for what it comes after.
#[derive(Debug, Clone)]
pub struct Terms {
    pub may_split: bool,
    pub window: TimeWindow,
    pub due: Option<Due>,
    pub on: Vec<MachineId>,
}

impl Terms {
    pub const FREE: Self = Self { may_split: true, window: TimeWindow::OPEN, due: None, on: Vec::new() };
}

/// Takes all but the setups, which need to know each machine's technologies.
pub struct PlantBuilder {
    plant: Plant,
    stops: Stops,
    precedences: usize,
    pub limits: Limits,
}

impl PlantBuilder {
    pub fn new(Settings { name, time_unit, epoch, preemptive, minimise }: Settings) -> Self {
        let plant = Plant {
            name,
            time_unit,
            epoch,
            preemptive,
            minimise,
            machines: IndexVec::new(),
            products: IndexVec::new(),
            techs: IndexVec::new(),
            orders: IndexVec::new(),
            rules: Rules::default(),
            attribute_rules: Vec::new(),
            steps: IndexVec::new(),
            resources: IndexVec::new(),
            items: IndexVec::new(),
            first_operations: IndexVec::new(),
            setup_calendars: IndexVec::new(),
            tech_calendars: IndexVec::new(),
            progress: Default::default(),
            origin: Origin::default(),
        };
        Self { plant, stops: Stops::default(), precedences: 0, limits: Limits::USUAL }
    }

    /// The plant so far. Its machines do not list their technologies yet.
    pub fn plant(&self) -> &Plant {
        &self.plant
    }

    pub fn add_machine(&mut self, name: Name) -> MachineId {
        self.plant.rules.initial.push(None);
        self.plant.rules.available.push(0.0);
        self.plant.rules.crew.push(Vec::new());
        self.stops.add_machine();
        self.plant.machines.push(Machine::new(name, Vec::new()))
    }

    /// After its product's technologies. Orders that carry their product's name must come first, in
    /// the order of the products, for that is how a printed plant reads back.
    pub fn add_order(&mut self, order: Order, terms: Terms) -> Result<OrderId, Flaw> {
        Quantity::Volume.check(order.volume)?;
        terms.check()?;
        if order.volume > 0.0 {
            self.check_routing(order.product)?;
        }
        self.check_on(order.product, &terms.on)?;
        let (id, rules) = (self.plant.orders.next_idx(), &mut self.plant.rules);
        let product = &mut self.plant.products[order.product];
        product.volume += order.volume;
        product.orders.push(id);
        rules.may_split.push(terms.may_split);
        rules.window.push(terms.window);
        rules.due.push(terms.due);
        rules.on.push(terms.on);
        rules.after.push(After::default());
        Ok(self.plant.orders.push(order))
    }

    /// Adds a product with one technology and one order to a finished plant. The technology holds no machine.
    pub(super) fn append_job(plant: &mut Plant, tech: NewTech, calendar: Calendar, terms: Terms) {
        let (name, operation) = (tech.name.clone(), OperationId::new(plant.operations().count()));
        let mut builder = Self { limits: Limits::NONE, ..Self::new(Settings::named("")) };
        std::mem::swap(&mut builder.plant, plant);
        let product = builder.add_product(name.clone(), true);
        if builder.add_tech(product, tech).is_ok() {
            builder.plant.tech_calendars.push(calendar);
            if builder.add_order(Order { name, product, volume: 1.0, note: None }, terms).is_ok() {
                builder.plant.first_operations.push(operation);
            }
        }
        *plant = builder.plant;
    }

    fn check_on(&self, product: super::ProductId, on: &[MachineId]) -> Result<(), Flaw> {
        let product = &self.plant.products[product];
        let is_usable = |machine| product.techs.iter().any(|&tech| self.plant.techs[tech].machines.contains(machine));
        if on.is_empty() || on.iter().any(is_usable) {
            return Ok(());
        }
        let machines: Vec<String> = on.iter().map(|&id| excerpt(self.plant.machines[id].name.as_str())).collect();
        let message = format!("`{}` has no technology on {}", excerpt(product.name.as_str()), machines.join(" or "));
        Err(Flaw::new(message, "name a machine that makes the product, or add a rate for this one"))
    }

    pub fn set_initial(&mut self, machine: MachineId, tech: TechId) -> Result<(), Flaw> {
        if !self.plant.techs[tech].machines.contains(&machine) {
            let tech = excerpt(self.plant.techs[tech].name.as_str());
            let message = format!("`{tech}` does not use {}", self.plant.machines[machine].name);
            return Err(Flaw::new(message, "name the one technology that the machine is set for"));
        }
        self.plant.rules.initial[machine] = Some(tech);
        Ok(())
    }

    pub fn set_available(&mut self, machine: MachineId, time: f64) -> Result<(), Flaw> {
        self.plant.rules.available[machine] = Quantity::Time.check(time)?;
        Ok(())
    }

    /// Gives each machine its technologies and its calendar.
    pub fn with_setups(self) -> SetupBuilder {
        let Self { mut plant, stops, limits, .. } = self;
        let mut users: IndexVec<MachineId, Vec<TechId>> = index_vec![Vec::new(); plant.machines.len()];
        for (tech, technology) in plant.techs.iter_enumerated() {
            technology.machines.iter().for_each(|&machine| users[machine].push(tech));
        }
        for (machine, techs) in plant.machines.iter_mut().zip(users) {
            *machine = Machine::new(machine.name.clone(), techs);
        }
        stops.lay_out(&mut plant);
        plant.tech_calendars =
            common_calendars(&plant, plant.techs.iter().map(|tech| (&tech.machines[..], &tech.needs[..]))).into();
        let machines: Vec<MachineId> = plant.machines.indices().collect();
        plant.setup_calendars =
            common_calendars(&plant, machines.chunks(1).zip(plant.rules.crew.iter().map(Vec::as_slice))).into();
        let mut next = OperationId::new(0);
        for order in plant.orders.indices() {
            plant.first_operations.push(next);
            next += plant.steps_of(order).len();
        }
        SetupBuilder::new(plant, limits.setups)
    }
}

impl Terms {
    fn check(&self) -> Result<(), Flaw> {
        let TimeWindow { release, deadline, at } = self.window;
        if at.is_some_and(|at| at < 0.0) {
            return Err(Flaw::new("`at` lies before the plant's start", "no run can start then"));
        }
        Quantity::Time.check(at.unwrap_or(0.0))?;
        Quantity::Time.check(release)?;
        if deadline < 0.0 {
            let help = "no schedule can keep it; an order that is overdue takes `due` instead";
            return Err(Flaw::new("the deadline lies before the plant's start", help));
        } else if deadline.is_finite() {
            Quantity::Time.check(deadline)?;
        }
        if let Some(Due { time, weight }) = self.due {
            Quantity::Due.check(time)?;
            Quantity::Weight.check(weight)?;
        }
        Ok(())
    }
}

/// When all of some machines and resources work. Those that are alike share a calendar.
fn common_calendars<'a>(plant: &Plant, held: impl Iterator<Item = (&'a [MachineId], &'a [Need])>) -> Vec<Calendar> {
    let mut known = std::collections::HashMap::new();
    let common = |(machines, needs): (&'a [MachineId], &[Need])| {
        let resources = needs.iter().map(|need| need.resource).filter(|&id| plant.resources[id].calendar.has_stops());
        let calendar = known.entry((machines, resources.collect::<Vec<_>>())).or_insert_with_key(|(_, resources)| {
            let resources = resources.iter().map(|&id| &plant.resources[id].calendar);
            let all = machines.iter().map(|&machine| &plant.rules.calendar[machine]).chain(resources);
            all.fold(Calendar::default(), |common, own| common.common(own))
        });
        calendar.clone()
    };
    held.map(common).collect()
}
