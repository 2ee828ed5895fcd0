//! A product, its steps and their technologies.

use crate::spelling::quoted;
use crate::wording::exact;

/// What can be ordered. It has either steps or technologies of its own.
#[derive(Debug, Clone)]
#[must_use]
pub struct Product(pub(super) Vec<String>);

/// Each order passes every step of its product in turn, with its whole volume.
#[derive(Debug, Clone)]
#[must_use]
pub struct Step(Vec<String>);

/// One way to make a product or a step.
#[derive(Debug, Clone)]
#[must_use]
pub struct Tech {
    name: Option<String>,
    pace: String,
    machines: Vec<String>,
    needs: Vec<String>,
}

/// A detail on the opening line belongs to the product or step, whatever follows it.
macro_rules! details_and_technologies {
    () => {
        /// An attribute, on which setups may depend. A step's overrides its product's.
        pub fn has(mut self, attribute: &str, value: &str) -> Self {
            self.0[0] += &format!(" has {} {}", quoted(attribute), quoted(value));
            self
        }

        /// Takes so much of an item for each unit of an order's volume, when its first run starts.
        pub fn uses(mut self, item: &str, quantity: f64) -> Self {
            self.0[0] += &format!(" uses {} {}", quoted(item), exact(quantity));
            self
        }

        /// Gives so much of an item for each unit of an order's volume, when its last run ends.
        pub fn yields(mut self, item: &str, quantity: f64) -> Self {
            self.0[0] += &format!(" yields {} {}", quoted(item), exact(quantity));
            self
        }

        /// One more technology to choose from.
        pub fn tech(mut self, tech: Tech) -> Self {
            self.0.insert(self.0.iter().skip(1).take_while(|line| line.starts_with("tech")).count() + 1, tech.line());
            self
        }
    };
}

impl Product {
    /// With no steps and no technologies yet.
    pub fn new(name: &str) -> Self {
        Self(vec![format!("product {}", quoted(name))])
    }

    details_and_technologies!();

    /// It follows the steps so far.
    pub fn step(mut self, step: Step) -> Self {
        self.0.extend(step.0);
        self
    }
}

impl Step {
    /// With no technologies yet.
    pub fn new(name: &str) -> Self {
        Self(vec![format!("step {}", quoted(name))])
    }

    details_and_technologies!();

    /// It starts at least so long after the step before has ended.
    pub fn wait(mut self, time: f64) -> Self {
        self.0[0] += &format!(" wait {}", exact(time));
        self
    }

    /// It starts at most so long after the step before has ended.
    pub fn within(mut self, time: f64) -> Self {
        self.0[0] += &format!(" within {}", exact(time));
        self
    }
}

impl Tech {
    fn new(pace: String) -> Self {
        Self { name: None, pace, machines: Vec::new(), needs: Vec::new() }
    }

    /// It makes so much volume in a unit of time.
    pub fn rate(volume: f64) -> Self {
        Self::new(format!("rate {}", exact(volume)))
    }

    /// A run takes this time, whatever its volume.
    pub fn takes(time: f64) -> Self {
        Self::new(format!("takes {}", exact(time)))
    }

    /// A run takes `time` for each `size` that is begun.
    pub fn batches(time: f64, size: f64) -> Self {
        Self::new(format!("takes {} per {}", exact(time), exact(size)))
    }

    /// A fixed time for each run.
    pub fn plus(mut self, time: f64) -> Self {
        self.pace += &format!(" plus {}", exact(time));
        self
    }

    /// Otherwise it is named after its product.
    pub fn named(self, name: &str) -> Self {
        Self { name: Some(quoted(name)), ..self }
    }

    /// It holds this machine, and any other that is named so, for the whole of a run.
    pub fn on(mut self, machine: &str) -> Self {
        self.machines.push(quoted(machine));
        self
    }

    /// It holds so many units of a resource while it works.
    pub fn needs(mut self, resource: &str, units: u32) -> Self {
        self.needs.push(format!("{units} {}", quoted(resource)));
        self
    }

    fn line(self) -> String {
        let on = (!self.machines.is_empty()).then(|| format!("on {}", self.machines.join(" ")));
        let needs = (!self.needs.is_empty()).then(|| format!("needs {}", self.needs.join(", ")));
        [Some("tech".into()), self.name, Some(self.pace), on, needs].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
