//! The steps of a product, and how long a technology takes for one.

use super::{ItemId, MachineId, Name, Need, OperationId, OrderId, Plant, ProductId, StepId, TechId};

/// Each order passes every step of its product in turn, with its whole volume.
#[derive(Debug, Clone, PartialEq)]
pub struct Step {
    /// `None` for the one step of a product that names none.
    pub name: Option<Name>,
    pub product: ProductId,
    /// Among its product's steps, from 0.
    pub position: usize,
    pub techs: Vec<TechId>,
    /// From the step before. On a first step, from the orders that an order comes `after`.
    pub lag: Lag,
    /// For each unit of an order's volume, when its first run starts.
    pub uses: Vec<(ItemId, f64)>,
    /// For each unit of an order's volume, when its last run ends.
    pub yields: Vec<(ItemId, f64)>,
    /// Each attribute with its value. They override the product's.
    pub attributes: Vec<(Name, Name)>,
}

/// The elapsed time from the end of a predecessor's last run to the start of a first run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lag {
    pub wait: f64,
    /// Infinite if there is no limit.
    pub within: f64,
}

impl Default for Lag {
    fn default() -> Self {
        Self { wait: 0.0, within: f64::INFINITY }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Technology {
    pub name: Name,
    pub product: ProductId,
    pub step: StepId,
    pub pace: Pace,
    /// All are held for the whole of a run. Empty only if it needs a resource.
    pub machines: Vec<MachineId>,
    pub needs: Vec<Need>,
}

/// The working time of a run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pace {
    pub speed: Speed,
    /// The fixed time of each run.
    pub plus: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Speed {
    /// Volume in a unit of time.
    Rate(f64),
    /// The same time for any volume.
    Takes(f64),
    /// `time` for each `size` that is begun.
    Batches { time: f64, size: f64 },
}

impl Pace {
    pub fn of_rate(rate: f64) -> Self {
        Self { speed: Speed::Rate(rate), plus: 0.0 }
    }

    /// `None` unless the work is in proportion to the volume.
    pub fn rate(self) -> Option<f64> {
        match self.speed {
            Speed::Rate(rate) => (self.plus == 0.0).then_some(rate),
            Speed::Takes(_) | Speed::Batches { .. } => None,
        }
    }

    pub fn work(self, volume: f64) -> f64 {
        self.plus
            + match self.speed {
                Speed::Rate(rate) => volume / rate,
                Speed::Takes(time) => time,
                // In floating point, 2.1 / 0.7 is above 3.
                Speed::Batches { time, size } => time * (volume / size * (1.0 - 1e-12)).ceil(),
            }
    }
}

impl Plant {
    /// An *operation* is an order at one of its steps. They are numbered by order, then by step.
    pub(crate) fn operations(&self) -> impl Iterator<Item = (OrderId, StepId)> {
        self.orders.indices().flat_map(|order| self.steps_of(order).iter().map(move |&step| (order, step)))
    }

    /// `step` must be one of the order's.
    #[inline]
    pub(crate) fn operation_at(&self, order: OrderId, step: StepId) -> OperationId {
        self.first_operations[order] + self.steps[step].position
    }

    /// `tech` must make the order's product.
    #[inline]
    pub(crate) fn operation_of(&self, order: OrderId, tech: TechId) -> OperationId {
        self.operation_at(order, self.techs[tech].step)
    }

    /// In turn, and never empty.
    pub(crate) fn steps_of(&self, order: OrderId) -> &[StepId] {
        &self.products[self.orders[order].product].steps
    }

    pub(crate) fn last_step_of(&self, order: OrderId) -> StepId {
        *self.steps_of(order).last().expect("a product has a step")
    }

    pub(crate) fn step_of(&self, tech: TechId) -> &Step {
        &self.steps[self.techs[tech].step]
    }

    pub(crate) fn has_steps(&self) -> bool {
        self.steps.iter().any(|step| step.name.is_some())
    }

    /// Whether an order makes the step in one run, as a technology's time is not in proportion to the volume.
    pub(crate) fn is_one_run(&self, step: StepId) -> bool {
        self.steps[step].techs.iter().any(|&tech| self.techs[tech].pace.rate().is_none())
    }

    /// The technologies that the order's `on`, and the past, leave for the step.
    pub(crate) fn choices_at(&self, order: OrderId, step: StepId) -> impl Iterator<Item = TechId> {
        let (on, techs) = (&self.rules.on[order], &self.steps[step].techs);
        let is_named = |tech: &TechId| on.iter().any(|machine| self.techs[*tech].machines.contains(machine));
        let is_free = !techs.iter().any(is_named);
        techs.iter().copied().filter(move |tech| (is_free || is_named(tech)) && !self.is_spent(order, *tech))
    }

    /// The order, and the step too where its product names any.
    pub(crate) fn operation_name(&self, order: OrderId, step: StepId) -> String {
        let order = &self.orders[order].name;
        self.steps[step].name.as_ref().map_or_else(|| order.to_string(), |step| format!("{order} ({step})"))
    }
}
