//! Changeovers that depend on an attribute, such as a colour or a bottle.

use std::collections::HashMap;

use super::{Changeover, ClassTable, Effect};
use crate::plant::{MachineId, Name, Plant, TechId};

/// A `setup ... by` statement.
#[derive(Debug, Clone, PartialEq)]
pub struct AttributeRule {
    pub machines: Vec<MachineId>,
    pub attribute: Name,
    pub from: Values,
    pub to: Values,
    pub changeover: Changeover,
}

/// One side of a change. A rule holds between equal values only if both its sides name the value.
#[derive(Debug, Clone, PartialEq)]
pub enum Values {
    /// Also the lack of a value.
    Any,
    Named(Vec<Name>),
}

impl AttributeRule {
    pub fn covers(&self, from: Option<&Name>, to: Option<&Name>) -> bool {
        let holds = |side: &Values, value: Option<&Name>| match side {
            Values::Any => from != to,
            Values::Named(names) => value.is_some_and(|value| names.contains(value)),
        };
        holds(&self.from, from) && holds(&self.to, to)
    }
}

/// One attribute's part in one machine's changeovers.
#[derive(Debug, Clone)]
pub struct AttributeTimes {
    pub attribute: Name,
    /// The values that occur on the machine, each with its number.
    numbers: HashMap<Option<Name>, usize>,
    /// By slot.
    values: Vec<usize>,
    changes: ClassTable,
    /// By value: whether two technologies have it, and the time between them.
    unchanged: Vec<(bool, Option<f64>)>,
}

impl Plant {
    /// That of the technology's step, or else of its product.
    pub(crate) fn attribute_of(&self, tech: TechId, attribute: &Name) -> Option<&Name> {
        let mut all = self.step_of(tech).attributes.iter().chain(&self.product_of(tech).attributes);
        all.find(|(name, _)| name == attribute).map(|(_, value)| value)
    }
}

impl AttributeTimes {
    pub fn new(plant: &Plant, machine: MachineId, attribute: &Name) -> Self {
        let (mut numbers, mut values, mut unchanged) = (HashMap::new(), Vec::new(), Vec::new());
        for &tech in &plant.machines[machine].techs {
            let value = *numbers.entry(plant.attribute_of(tech, attribute).cloned()).or_insert(unchanged.len());
            match unchanged.get_mut(value) {
                Some((is_shared, _)) => *is_shared = true,
                None => unchanged.push((false, None)),
            }
            values.push(value);
        }
        let changes = ClassTable::new(unchanged.len(), unchanged.len());
        Self { attribute: attribute.clone(), numbers, values, changes, unchanged }
    }

    /// Sets the changes that are not set yet.
    pub fn give(&mut self, rule: &AttributeRule) -> Effect {
        let [from, to] = [&rule.from, &rule.to].map(|side| match side {
            Values::Any => (0..self.unchanged.len()).collect::<Vec<_>>(),
            Values::Named(names) => {
                names.iter().filter_map(|name| self.numbers.get(&Some(name.clone())).copied()).collect()
            }
        });
        let mut effect = self.changes.give(&from, &to, rule.changeover.time());
        if rule.from != Values::Any && rule.to != Values::Any {
            for &value in from.iter().filter(|value| to.contains(value)) {
                if let (true, time) = &mut self.unchanged[value] {
                    effect = effect.max(if time.is_none() { Effect::Sets } else { Effect::Overridden });
                    time.get_or_insert(rule.changeover.time());
                }
            }
        }
        effect
    }

    pub fn changes(&self) -> &ClassTable {
        &self.changes
    }

    pub fn value_of(&self, slot: usize) -> usize {
        self.values[slot]
    }

    /// Between two different slots.
    pub fn get(&self, from: usize, to: usize) -> Option<f64> {
        let (from, to) = (self.values[from], self.values[to]);
        if from == to { self.unchanged[from].1 } else { self.changes.get(from, to) }
    }

    /// By slot, and zero where nothing is given.
    pub fn row(&self, from: usize) -> impl Iterator<Item = f64> {
        let from = self.values[from];
        let mut times = self.changes.row(from);
        times[from] = self.unchanged[from].1.unwrap_or(0.0);
        self.values.iter().map(move |&to| times[to])
    }

    /// Each time that some pair of technologies takes.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.changes.times().chain(self.unchanged.iter().filter_map(|&(_, time)| time))
    }
}
