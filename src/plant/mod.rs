//! A validated plant: plain data that every later stage reads.

pub mod generate;
mod machine;
mod rules;

use std::fmt;
use std::path::PathBuf;

use index_vec::{IndexVec, define_index_type};

pub use machine::{Changeover, Machine};
pub use rules::{Rules, TimeWindow};

use crate::input::Encoding;
use crate::wording::printable;

define_index_type! { pub struct ProductId = u32; }
define_index_type! { pub struct TechId = u32; }
define_index_type! { pub struct MachineId = u32; }

/// The conflict graph takes the square of this in bits.
pub const MOST_TECHNOLOGIES: usize = 20_000;
/// Setups are kept as a full matrix for each machine, at 8 bytes a pair.
pub const MOST_PAIRS: usize = 25_000_000;

/// The user's own text. It displays safely on a terminal; `as_str` gives it unchanged.
#[derive(Debug, Clone, PartialEq, Eq)]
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
    pub volume: f64,
    pub techs: Vec<TechId>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Technology {
    pub name: Name,
    pub product: ProductId,
    pub rate: f64,
    /// All are held for the whole of a run. Never empty.
    pub machines: Vec<MachineId>,
}

/// Where a plant came from, and what reading it had to say.
#[derive(Debug, Clone, Default)]
pub struct Origin {
    /// The plant file, then the matrices it names.
    pub files: Vec<PathBuf>,
    pub encoding: Option<Encoding>,
    pub preemptive_override: Option<bool>,
    pub warnings: Vec<String>,
}

/// Machines, products, technologies, setups and rules. `Display` writes it in the plant language.
#[derive(Debug, Clone)]
pub struct Plant {
    pub(crate) name: Name,
    pub(crate) time_unit: Option<Name>,
    pub(crate) preemptive: bool,
    pub(crate) machines: IndexVec<MachineId, Machine>,
    pub(crate) products: IndexVec<ProductId, Product>,
    pub(crate) techs: IndexVec<TechId, Technology>,
    pub(crate) rules: Rules,
    pub(crate) origin: Origin,
}

impl Plant {
    /// Whether a technology may run more than once.
    pub fn is_preemptive(&self) -> bool {
        self.preemptive
    }

    /// Overrides the file's `preemptive` statement.
    pub fn set_preemptive(&mut self, preemptive: bool) {
        self.preemptive = preemptive;
        self.origin.preemptive_override = Some(preemptive);
    }

    /// The warnings and notes from reading the plant, ready to print.
    pub fn warnings(&self) -> &[String] {
        &self.origin.warnings
    }

    /// The files that the plant was read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.origin.files
    }

    pub(crate) fn empty(name: &str) -> Self {
        Self {
            name: Name::new(name),
            time_unit: None,
            preemptive: false,
            machines: IndexVec::new(),
            products: IndexVec::new(),
            techs: IndexVec::new(),
            rules: Rules::default(),
            origin: Origin::default(),
        }
    }

    pub(crate) fn add_machine(&mut self, machine: Machine) {
        self.machines.push(machine);
        self.rules.initial.push(None);
        self.rules.available.push(0.0);
    }

    pub(crate) fn add_product(&mut self, product: Product, may_split: bool, window: TimeWindow) -> ProductId {
        self.rules.may_split.push(may_split);
        self.rules.window.push(window);
        self.products.push(product)
    }

    /// The caller lists it on its machines.
    pub(crate) fn add_tech(&mut self, technology: Technology, min_volume: f64) -> TechId {
        self.products[technology.product].techs.push(self.techs.next_idx());
        self.rules.min_volume.push(min_volume);
        self.techs.push(technology)
    }

    pub(crate) fn product_of(&self, tech: TechId) -> &Product {
        &self.products[self.techs[tech].product]
    }

    /// How long `tech` takes to make its product's whole volume.
    pub(crate) fn full_length(&self, tech: TechId) -> f64 {
        self.product_of(tech).volume / self.techs[tech].rate
    }

    /// The shortest run that the rules allow.
    pub(crate) fn min_length(&self, tech: TechId) -> f64 {
        self.rules.min_volume[tech] / self.techs[tech].rate
    }

    /// The length of a run that makes `share` of its product, raised to the minimum run.
    pub(crate) fn run_length(&self, tech: TechId, share: f64) -> f64 {
        (share * self.full_length(tech)).max(self.min_length(tech))
    }

    pub(crate) fn window(&self, tech: TechId) -> TimeWindow {
        self.rules.window[self.techs[tech].product]
    }

    /// The products that need a run.
    pub(crate) fn demanded(&self) -> impl Iterator<Item = (ProductId, &Product)> {
        self.products.iter_enumerated().filter(|(_, product)| product.volume > 0.0)
    }

    pub(crate) fn longest_setup(&self) -> f64 {
        self.machines.iter().map(Machine::longest_setup).fold(0.0, f64::max)
    }

    /// A triple that breaks the triangle inequality, in words.
    pub(crate) fn broken_triangle(&self) -> Option<String> {
        self.machines.iter().find_map(|machine| Some(machine.shortcut()?.describe(self, machine)))
    }

    /// A time with the plant's unit.
    pub(crate) fn time_text(&self, time: f64) -> String {
        let number = crate::wording::number(time);
        match &self.time_unit {
            Some(unit) => format!("{number} {unit}"),
            None => number,
        }
    }
}
