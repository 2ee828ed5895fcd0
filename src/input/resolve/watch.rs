//! The pairs of technologies that a question about one changeover is about.

use super::Declared;
use crate::plant::{MachineId, Watch, WatchedPair};
use crate::wording::excerpt;

/// A product may have many technologies on one machine.
const MOST_ON_A_SIDE: usize = 6;

impl Declared {
    /// The names are as in a `setup` statement.
    pub(super) fn watch(&self, [machine, from, to]: [&str; 3]) -> Result<Watch, String> {
        let machines = &self.scope.machines;
        let id = machines.get(machine).ok_or_else(|| unknown("machine", machine, machines.advice(machine)))?;
        let is_clean = from.trim().eq_ignore_ascii_case("clean") && !self.scope.labels.mentions(from);
        let from = if is_clean { vec![self.builder.plant().machines[id].clean_slot()] } else { self.slots(id, from)? };
        let to = self.slots(id, to)?;
        let pairs = from.iter().flat_map(|&from| to.iter().map(move |&to| WatchedPair { from, to, given: Vec::new() }));
        Ok(Watch { machine: id, pairs: pairs.collect() })
    }

    fn slots(&self, machine: MachineId, name: &str) -> Result<Vec<usize>, String> {
        let (plant, labels) = (self.builder.plant(), &self.scope.labels);
        let label = labels.get(name).ok_or_else(|| unknown("product or technology", name, labels.advice(name)))?;
        let (machine, name) = (&plant.machines[machine], excerpt(name));
        let slots: Vec<usize> = self.scope.techs(label, plant).iter().filter_map(|&tech| machine.slot(tech)).collect();
        match slots.len() {
            0 => Err(format!("`{name}` is not made on {} in this plant", machine.name)),
            1..=MOST_ON_A_SIDE => Ok(slots),
            count => Err(format!(
                "`{name}` has {count} technologies on {}; name one, such as `{}`",
                machine.name, plant.techs[machine.techs[slots[0]]].name
            )),
        }
    }
}

fn unknown(noun: &str, name: &str, advice: Option<String>) -> String {
    format!(
        "the plant has no {noun} `{}`{}",
        excerpt(name),
        advice.map_or(String::new(), |advice| format!("; {advice}"))
    )
}
