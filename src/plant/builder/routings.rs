//! Products, their steps and their technologies.

use std::collections::HashSet;

use super::{Flaw, PlantBuilder, Quantity};
use crate::plant::{Lag, MachineId, Name, Need, Pace, Product, ProductId, Speed, Step, StepId, TechId, Technology};
use crate::wording::excerpt;

/// A technology as it is asked for.
#[derive(Debug, Clone)]
pub struct NewTech {
    pub name: Name,
    pub pace: Pace,
    pub machines: Vec<MachineId>,
    pub needs: Vec<Need>,
    pub min_volume: f64,
}

impl NewTech {
    pub fn at_rate(name: Name, rate: f64, machines: Vec<MachineId>) -> Self {
        Self { name, pace: Pace::of_rate(rate), machines, needs: Vec::new(), min_volume: 0.0 }
    }
}

impl PlantBuilder {
    /// It has one step with no name, until [`Self::add_step`] gives it one.
    pub fn add_product(&mut self, name: Name, may_pause: bool) -> ProductId {
        self.plant.rules.may_pause.push(may_pause);
        let (steps, techs, orders, attributes) = Default::default();
        let product = Product { name, volume: 0.0, steps, techs, orders, attributes };
        let product = self.plant.products.push(product);
        self.push_step(product);
        product
    }

    fn push_step(&mut self, product: ProductId) -> StepId {
        let steps = &mut self.plant.products[product].steps;
        let (techs, uses, yields, attributes) = Default::default();
        let step =
            Step { name: None, product, position: steps.len(), techs, lag: Lag::default(), uses, yields, attributes };
        steps.push(self.plant.steps.next_idx());
        self.plant.steps.push(step)
    }

    /// The step that the product's next technology goes to.
    pub fn latest_step(&self, product: ProductId) -> StepId {
        *self.plant.products[product].steps.last().expect("a product has a step")
    }

    pub fn add_step(&mut self, product: ProductId, name: Name, lag: Lag) -> Result<StepId, Flaw> {
        lag.check()?;
        let (plant, latest) = (&self.plant, self.latest_step(product));
        if plant.products[product].steps.iter().any(|&step| plant.steps[step].name.as_ref() == Some(&name)) {
            let message = format!("the product has two steps `{}`", excerpt(name.as_str()));
            return Err(Flaw::new(message, "give each step its own name"));
        }
        let step = match &plant.steps[latest] {
            Step { name: Some(_), .. } => self.push_step(product),
            Step { techs, .. } if techs.is_empty() => latest,
            _ => return Err(Flaw::new("the technologies above belong to no step", "put a `step` line before them")),
        };
        (self.plant.steps[step].name, self.plant.steps[step].lag) = (Some(name), lag);
        Ok(step)
    }

    pub fn set_product_attribute(&mut self, product: ProductId, attribute: Name, value: Name) -> Result<(), Flaw> {
        set_attribute(&mut self.plant.products[product].attributes, attribute, value)
    }

    pub fn set_step_attribute(&mut self, step: StepId, attribute: Name, value: Name) -> Result<(), Flaw> {
        set_attribute(&mut self.plant.steps[step].attributes, attribute, value)
    }

    /// Gives `product` the attributes that `model` has on `machine`.
    pub fn copy_attributes(&mut self, product: ProductId, model: ProductId, machine: MachineId) {
        let (plant, model) = (&self.plant, &self.plant.products[model]);
        let tech = model.techs.iter().find(|&&tech| plant.techs[tech].machines.contains(&machine));
        let mut attributes = tech.map_or(Vec::new(), |&tech| plant.step_of(tech).attributes.clone());
        for (attribute, value) in model.attributes.iter().cloned() {
            // The step's value stays.
            _ = set_attribute(&mut attributes, attribute, value);
        }
        self.plant.products[product].attributes = attributes;
    }

    /// Whether so many more technologies stay within the limit.
    pub fn check_room(&self, more: usize) -> Result<(), Flaw> {
        let most = self.limits.technologies;
        if self.plant.techs.len().saturating_add(more) <= most {
            return Ok(());
        }
        let message = format!("the plant has more technologies than the limit of {most}");
        Err(Flaw::new(message, "raise it with --max-input-techs, or plan fewer products at a time"))
    }

    /// To the product's latest step.
    pub fn add_tech(&mut self, product: ProductId, tech: NewTech) -> Result<TechId, Flaw> {
        let NewTech { name, pace, machines, needs, min_volume } = tech;
        self.check_room(1)?;
        pace.check()?;
        Quantity::Volume.check(min_volume)?;
        self.check_needs(&needs)?;
        let mut held = HashSet::new();
        if let Some(&again) = machines.iter().find(|&&machine| !held.insert(machine)) {
            let name = excerpt(self.plant.machines[again].name.as_str());
            return Err(format!("machine `{name}` is listed twice").into());
        } else if held.is_empty() && needs.is_empty() {
            return Err(Flaw::new("this technology holds no machine", "name one after `on`"));
        }
        let (id, step) = (self.plant.techs.next_idx(), self.latest_step(product));
        self.plant.products[product].techs.push(id);
        self.plant.steps[step].techs.push(id);
        self.plant.rules.min_volume.push(min_volume);
        Ok(self.plant.techs.push(Technology { name, product, step, pace, machines, needs }))
    }

    /// Whether the product can be made at all.
    pub(super) fn check_routing(&self, product: ProductId) -> Result<(), Flaw> {
        let product = &self.plant.products[product];
        let Some(empty) = product.steps.iter().map(|&step| &self.plant.steps[step]).find(|step| step.techs.is_empty())
        else {
            return Ok(());
        };
        let step = empty.name.as_ref().map_or(String::new(), |step| format!("step `{}` of ", excerpt(step.as_str())));
        let message = format!("{step}product `{}` has no technology", excerpt(product.name.as_str()));
        Err(Flaw::new(message, "add `tech rate ... on ...` below it"))
    }
}

fn set_attribute(attributes: &mut Vec<(Name, Name)>, attribute: Name, value: Name) -> Result<(), Flaw> {
    match attributes.iter().find(|(name, _)| *name == attribute) {
        None => attributes.push((attribute, value)),
        Some((_, earlier)) if *earlier == value => {}
        Some((_, earlier)) => {
            let [attribute, earlier, value] = [&attribute, earlier, &value].map(|name| excerpt(name.as_str()));
            return Err(Flaw::new(format!("`{attribute}` is both `{earlier}` and `{value}`"), "keep one value"));
        }
    }
    Ok(())
}

impl Pace {
    fn check(self) -> Result<(), Flaw> {
        Quantity::Time.check(self.plus)?;
        match self.speed {
            Speed::Rate(rate) => _ = Quantity::Rate.check(rate)?,
            Speed::Takes(time) | Speed::Batches { time, .. } => _ = Quantity::Time.check(time)?,
        }
        if let Speed::Batches { size, .. } = self.speed
            && Quantity::Volume.check(size)? == 0.0
        {
            return Err(Flaw::new("a batch must hold something", "give its size after `per`"));
        } else if self.work(1.0) == 0.0 {
            return Err(Flaw::new("a run must take some time", "give its time, or leave the step out"));
        }
        Ok(())
    }
}

impl Lag {
    pub(super) fn check(self) -> Result<(), Flaw> {
        Quantity::Time.check(self.wait)?;
        if self.within != f64::INFINITY && Quantity::Time.check(self.within)? < self.wait {
            return Err(Flaw::new("`within` is shorter than `wait`", "both count from the end of what comes before"));
        }
        Ok(())
    }
}
