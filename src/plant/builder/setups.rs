//! The last step of building a plant: its setups. A pair keeps the first that it is given, so what is to
//! override comes first. A technology follows itself at no cost, whatever is given.

use super::{Effect, Flaw};
use crate::plant::setups::{AttributeTimes, ClassTable};
use crate::plant::{AttributeRule, Changeover, Machine, MachineId, Plant, Watch};

/// The smallest machines get a matrix, at 8 bytes a pair, until all have so many pairs.
const PAIRS_IN_MATRICES: usize = 4_000_000;

pub struct SetupBuilder {
    plant: Plant,
    /// Of all tables. Once they pass the limit, nothing more is set.
    cells: usize,
    most_cells: usize,
    /// Where what is given next stands, for a [`Watch`].
    pub source: Option<usize>,
}

impl SetupBuilder {
    pub(super) fn new(plant: Plant, most_cells: usize) -> Self {
        Self { plant, cells: 0, most_cells, source: None }
    }

    /// The plant so far. Its machines do not know their longest setups yet.
    pub fn plant(&self) -> &Plant {
        &self.plant
    }

    pub fn set_watch(&mut self, watch: Result<Watch, String>) {
        self.plant.origin.watch = Some(watch);
    }

    pub fn give(&mut self, machine: MachineId, from: usize, to: usize, changeover: Changeover) -> Effect {
        self.give_all(machine, &[from], &[to], changeover)
    }

    /// From each of some slots to each of some others.
    pub fn give_all(&mut self, machine: MachineId, from: &[usize], to: &[usize], changeover: Changeover) -> Effect {
        if self.cells > self.most_cells {
            return Effect::Sets;
        }
        if let Some(Ok(watch)) = &mut self.plant.origin.watch
            && watch.machine == machine
        {
            watch.note_block(from, to, changeover, self.source);
        }
        let table = &mut self.plant.machines[machine].setups.ordinary;
        self.cells -= cells_of(table);
        let effect = table.give(from, to, changeover.time());
        self.cells += cells_of(table);
        effect
    }

    /// About how many steps [`Self::give_all`] takes.
    pub fn effort(&self, machine: MachineId, from: &[usize], to: &[usize]) -> usize {
        let (rows, columns) = self.plant.machines[machine].setups.ordinary.shape();
        (from.len().min(rows) * to.len().min(columns)).max(from.len() + to.len())
    }

    pub fn give_by(&mut self, rule: AttributeRule) -> Effect {
        let mut effect = Effect::NoPair;
        for &machine in &rule.machines {
            if self.cells > self.most_cells {
                return Effect::Sets;
            }
            let known = &self.plant.machines[machine].setups.by_attribute;
            let position = known.iter().position(|times| times.attribute == rule.attribute).unwrap_or(known.len());
            if position == known.len() {
                let times = AttributeTimes::new(&self.plant, machine, &rule.attribute);
                self.cells += self.plant.machines[machine].techs.len();
                self.plant.machines[machine].setups.by_attribute.push(times);
            }
            let times = &mut self.plant.machines[machine].setups.by_attribute[position];
            self.cells -= cells_of(times.changes());
            effect = effect.max(times.give(&rule));
            self.cells += cells_of(times.changes());
        }
        let mut watch = self.plant.origin.watch.take();
        if let Some(Ok(watch)) = &mut watch
            && rule.machines.contains(&watch.machine)
        {
            watch.note_rule(&self.plant, &rule, self.source);
        }
        self.plant.origin.watch = watch;
        self.plant.attribute_rules.push(rule);
        effect
    }

    pub fn set_adds(&mut self, machine: MachineId) {
        self.plant.machines[machine].setups.adds = true;
    }

    pub fn finish(self) -> Result<Plant, Flaw> {
        let Self { mut plant, cells, most_cells, .. } = self;
        if cells > most_cells {
            let message = format!("the machines have more setups of their own than the limit of {most_cells}");
            return Err(Flaw::new(
                message,
                "raise it with --max-input-setups, or give setups by family or by attribute",
            ));
        }
        plant.attribute_rules.reverse();
        let mut machines: Vec<&mut Machine> = plant.machines.iter_mut().collect();
        machines.sort_by_key(|machine| machine.techs.len());
        let mut pairs_so_far = 0;
        for machine in machines {
            // Sums must not depend on the order in which the statements came.
            machine.setups.by_attribute.sort_by(|a, b| a.attribute.as_str().cmp(b.attribute.as_str()));
            let pairs = machine.techs.len().pow(2);
            pairs_so_far += pairs;
            // A table with few classes is about as quick as a large matrix, as it stays in the cache.
            machine.finish(pairs_so_far <= PAIRS_IN_MATRICES || pairs <= 2 * cells_of(&machine.setups.ordinary));
        }
        plant.origin.forgotten_setups = plant.find_forgotten_setups();
        Ok(plant)
    }
}

/// One row is free, so that a full matrix with its row from `clean` counts as its pairs.
fn cells_of(table: &ClassTable) -> usize {
    let (rows, columns) = table.shape();
    rows.saturating_sub(1) * columns
}
