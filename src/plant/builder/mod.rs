//! The only way to make a [`Plant`]. It holds the limits, and refuses what no plant may say.
//! Readers resolve names and convert units, and add the place to each [`Flaw`].

mod precedence;
mod quantity;
mod setups;
mod stops;

use std::collections::HashSet;

use index_vec::{IndexVec, index_vec};

pub use quantity::Quantity;
pub use setups::{GivenSetups, SetupBuilder};
use stops::Stops;

use super::{
    After, Calendar, Due, Epoch, MOST_PAIRS, MOST_TECHNOLOGIES, Machine, MachineId, Name, Objective, Order, OrderId,
    Origin, Plant, Product, ProductId, Rules, TechId, Technology, TimeWindow,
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
#[derive(Debug, Clone, Copy)]
pub struct Terms {
    pub may_split: bool,
    pub window: TimeWindow,
    pub due: Option<Due>,
}

impl Terms {
    pub const FREE: Self = Self { may_split: true, window: TimeWindow::OPEN, due: None };
}

/// Takes all but the setups, which need to know each machine's technologies.
pub struct PlantBuilder {
    plant: Plant,
    stops: Stops,
    precedences: usize,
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
            tech_calendars: IndexVec::new(),
            origin: Origin::default(),
        };
        Self { plant, stops: Stops::default(), precedences: 0 }
    }

    /// The plant so far. Its machines do not list their technologies yet.
    pub fn plant(&self) -> &Plant {
        &self.plant
    }

    pub fn add_machine(&mut self, name: Name) -> MachineId {
        self.plant.rules.initial.push(None);
        self.plant.rules.available.push(0.0);
        self.stops.add_machine();
        self.plant.machines.push(Machine::new(name, Vec::new()))
    }

    pub fn add_product(&mut self, name: Name, may_pause: bool) -> ProductId {
        self.plant.rules.may_pause.push(may_pause);
        self.plant.products.push(Product { name, volume: 0.0, techs: Vec::new(), orders: Vec::new() })
    }

    /// Whether so many more technologies stay within the limit.
    pub fn check_room(&self, more: usize) -> Result<(), Flaw> {
        if self.plant.techs.len().saturating_add(more) <= MOST_TECHNOLOGIES {
            return Ok(());
        }
        let message = format!("the plant has more technologies than the limit of {MOST_TECHNOLOGIES}");
        Err(Flaw::new(message, "plan fewer products at a time"))
    }

    pub fn add_tech(&mut self, technology: Technology, min_volume: f64) -> Result<TechId, Flaw> {
        self.check_room(1)?;
        Quantity::Rate.check(technology.rate)?;
        Quantity::Volume.check(min_volume)?;
        let mut held = HashSet::new();
        if let Some(&again) = technology.machines.iter().find(|&&machine| !held.insert(machine)) {
            let name = excerpt(self.plant.machines[again].name.as_str());
            return Err(format!("machine `{name}` is listed twice").into());
        } else if held.is_empty() {
            return Err(Flaw::new("this technology holds no machine", "name one after `on`"));
        }
        self.plant.products[technology.product].techs.push(self.plant.techs.next_idx());
        self.plant.rules.min_volume.push(min_volume);
        Ok(self.plant.techs.push(technology))
    }

    /// After its product's technologies. Orders that carry their product's name must come first, in
    /// the order of the products, for that is how a printed plant reads back.
    pub fn add_order(&mut self, order: Order, terms: Terms) -> Result<OrderId, Flaw> {
        Quantity::Volume.check(order.volume)?;
        terms.check()?;
        let (id, rules) = (self.plant.orders.next_idx(), &mut self.plant.rules);
        let product = &mut self.plant.products[order.product];
        if product.techs.is_empty() && order.volume > 0.0 {
            let message = format!("product `{}` has no technology", excerpt(product.name.as_str()));
            return Err(Flaw::new(message, "add `tech rate ... on ...` below it"));
        }
        product.volume += order.volume;
        product.orders.push(id);
        rules.may_split.push(terms.may_split);
        rules.window.push(terms.window);
        rules.due.push(terms.due);
        rules.after.push(After::default());
        Ok(self.plant.orders.push(order))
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
    pub fn with_setups(self) -> Result<SetupBuilder, Flaw> {
        let Self { mut plant, stops, .. } = self;
        let mut users: IndexVec<MachineId, Vec<TechId>> = index_vec![Vec::new(); plant.machines.len()];
        for (tech, technology) in plant.techs.iter_enumerated() {
            technology.machines.iter().for_each(|&machine| users[machine].push(tech));
        }
        let pairs: usize = users.iter().map(|techs| techs.len() * techs.len()).sum();
        if pairs > MOST_PAIRS {
            let message = format!("the machines have {pairs} pairs of technologies, and the limit is {MOST_PAIRS}");
            return Err(Flaw::new(message, "plan fewer products at a time"));
        }
        for (machine, techs) in plant.machines.iter_mut().zip(users) {
            *machine = Machine::new(machine.name.clone(), techs);
        }
        plant.rules.calendar = stops.into_calendars(plant.epoch.as_ref());
        plant.tech_calendars = tech_calendars(&plant);
        Ok(SetupBuilder::new(plant))
    }
}

impl Terms {
    fn check(self) -> Result<(), Flaw> {
        let TimeWindow { release, deadline } = self.window;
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

/// Technologies that hold the same machines share a calendar.
fn tech_calendars(plant: &Plant) -> IndexVec<TechId, Calendar> {
    let mut known = std::collections::HashMap::new();
    let common = |machines: &[MachineId]| {
        machines.iter().fold(Calendar::default(), |common, &machine| common.common(&plant.rules.calendar[machine]))
    };
    let held = plant.techs.iter().map(|tech| &tech.machines[..]);
    held.map(|held| known.entry(held).or_insert_with(|| common(held)).clone()).collect()
}
