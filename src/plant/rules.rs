//! The rules that real plants add to the paper's problem.

use index_vec::IndexVec;

use super::{Machine, MachineId, Plant, ProductId, TechId};

/// When a product's runs may take place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimeWindow {
    pub release: f64,
    /// Infinite if there is none.
    pub deadline: f64,
}

impl TimeWindow {
    pub const OPEN: Self = Self { release: 0.0, deadline: f64::INFINITY };
}

/// Every stage that must honour the rules takes this struct apart without `..`, so a new field
/// does not compile until each has dealt with it. The remaining rule, `forbidden`, is a
/// [`Changeover`](super::Changeover).
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Rules {
    /// Whether a product may use several technologies.
    pub may_split: IndexVec<ProductId, bool>,
    pub window: IndexVec<ProductId, TimeWindow>,
    /// The least that each run makes.
    pub min_volume: IndexVec<TechId, f64>,
    /// What a machine is set for at first.
    pub initial: IndexVec<MachineId, Option<TechId>>,
    /// A machine does nothing before this time.
    pub available: IndexVec<MachineId, f64>,
}

impl Plant {
    /// The rules that the plant uses, as the language spells them.
    pub(crate) fn rules_in_use(&self) -> Vec<&'static str> {
        let Rules { may_split, window, min_volume, initial, available } = &self.rules;
        let usage = [
            ("split no", may_split.iter().any(|&may| !may)),
            ("min", min_volume.iter().any(|&volume| volume > 0.0)),
            ("initial", initial.iter().any(Option::is_some)),
            ("available", available.iter().any(|&time| time > 0.0)),
            ("release", window.iter().any(|window| window.release > 0.0)),
            ("deadline", window.iter().any(|window| window.deadline.is_finite())),
            ("forbidden", self.machines.iter().any(Machine::forbids_any)),
        ];
        usage.into_iter().filter_map(|(rule, is_used)| is_used.then_some(rule)).collect()
    }

    /// When `machine` is ready for `tech` as its first run. Infinite if that is forbidden.
    pub(crate) fn ready_at_first(&self, machine: MachineId, tech: TechId) -> f64 {
        let setup =
            self.rules.initial[machine].map_or(0.0, |from| self.machines[machine].changeover(from, tech).time());
        self.rules.available[machine] + setup
    }
}
