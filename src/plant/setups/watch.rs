//! All that a plant's statements say of a few pairs. A plant keeps only the setups that count, so this is
//! gathered while it is built.

use super::{AttributeRule, Changeover};
use crate::plant::{MachineId, Name, Plant};

#[derive(Debug, Clone)]
pub struct Watch {
    pub machine: MachineId,
    pub pairs: Vec<WatchedPair>,
}

#[derive(Debug, Clone)]
pub struct WatchedPair {
    /// Slots.
    pub from: usize,
    pub to: usize,
    /// For each attribute, and for the ordinary setup, the first counts.
    pub given: Vec<Given>,
}

#[derive(Debug, Clone)]
pub struct Given {
    /// `None` for the ordinary setup.
    pub attribute: Option<Name>,
    pub changeover: Changeover,
    /// Where it stands, as the reader counts. `None` if it follows from the machine's initial state.
    pub source: Option<usize>,
    /// That place in words, which the reader adds.
    pub citation: String,
}

impl Watch {
    pub fn note_block(&mut self, from: &[usize], to: &[usize], changeover: Changeover, source: Option<usize>) {
        for pair in self.pairs.iter_mut().filter(|pair| from.contains(&pair.from) && to.contains(&pair.to)) {
            pair.given.push(Given { attribute: None, changeover, source, citation: String::new() });
        }
    }

    pub fn note_rule(&mut self, plant: &Plant, rule: &AttributeRule, source: Option<usize>) {
        let techs = &plant.machines[self.machine].techs;
        let value = |slot: usize| plant.attribute_of(techs[slot], &rule.attribute);
        for pair in self.pairs.iter_mut().filter(|pair| pair.from < techs.len()) {
            if rule.covers(value(pair.from), value(pair.to)) {
                let attribute = Some(rule.attribute.clone());
                pair.given.push(Given { attribute, changeover: rule.changeover, source, citation: String::new() });
            }
        }
    }
}
