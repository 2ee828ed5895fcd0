//! A machine's setups, as a matrix or as statements, and the setups by attribute.

use std::fmt;

use super::{Printer, spelling};
use crate::plant::{AttributeRule, Changeover, MachineId, Plant, Values};
use crate::spelling::quoted;
use crate::wording::exact;

/// Whether the first release could read the plant. It printed all setups as matrices.
pub fn needs_matrices(plant: &Plant) -> bool {
    let pairs: usize = plant.machines.iter().map(|machine| machine.techs.len().pow(2)).sum();
    (plant.techs.len() <= 20_000 && pairs <= 25_000_000)
        && plant.techs.iter().all(|tech| tech.pace.rate().is_some())
        && plant.products.iter().all(|product| product.attributes.is_empty())
        && !plant.has_steps()
        && (plant.resources.is_empty() && plant.items.is_empty())
}

fn time(changeover: Changeover) -> String {
    match changeover {
        Changeover::Takes(time) => exact(time),
        Changeover::Forbidden => "forbidden".into(),
    }
}

impl Printer<'_, '_> {
    pub(super) fn ordinary_setups(&mut self, id: MachineId, name: &str) -> fmt::Result {
        /// Up to so many technologies, a matrix is easier to read.
        const WIDEST_READABLE: usize = 24;
        let (plant, machine) = (self.plant, &self.plant.machines[id]);
        let size = machine.techs.len();
        if self.needs_matrices || size <= WIDEST_READABLE {
            return self.matrix(id, name);
        }
        let (mut sides, mut names) = (Vec::new(), 0);
        for block in machine.blocks() {
            names += [&block.from, &block.to]
                .map(|side| if side.len() < size { side.len() } else { 1 })
                .iter()
                .sum::<usize>();
            if names > size * size / 4 {
                return self.matrix(id, name);
            }
            // `*` does not include `clean`.
            let (clean, techs): (Vec<_>, _) = block.from.iter().partition(|&&slot| slot == machine.clean_slot());
            let froms = [techs, clean].into_iter().filter(|from| !from.is_empty());
            sides.extend(froms.map(|from| (from, block.to.clone(), block.changeover)));
        }
        sides.sort_by(|a, b| (&a.0, &a.1).cmp(&(&b.0, &b.1)));
        let label =
            |&slot: &usize| machine.techs.get(slot).map_or("clean".into(), |&tech| spelling(&plant.techs[tech].name));
        let side = |slots: &[usize]| {
            if slots.len() == size { "*".into() } else { slots.iter().map(label).collect::<Vec<_>>().join(" ") }
        };
        sides.iter().try_for_each(|(from, to, changeover)| {
            writeln!(self.out, "setup {name}: {} -> {} {}", side(from), side(to), time(*changeover))
        })
    }

    pub(super) fn setups_by_attribute(&mut self) -> fmt::Result {
        let plant = self.plant;
        let machines = |ids: &[MachineId]| {
            let name = |&id: &MachineId| match &plant.machines[id].name {
                name if ["by", "needs", "adds"].iter().any(|word| word.eq_ignore_ascii_case(name.as_str())) => {
                    quoted(name.as_str())
                }
                name => spelling(name),
            };
            let is_all = ids.iter().copied().eq(plant.machines.indices());
            if is_all { "*".into() } else { ids.iter().map(name).collect::<Vec<_>>().join(" ") }
        };
        let side = |values: &Values| match values {
            Values::Any => "*".into(),
            Values::Named(names) => names.iter().map(spelling).collect::<Vec<_>>().join(" "),
        };
        for AttributeRule { machines: ids, attribute, from, to, changeover } in &plant.attribute_rules {
            write!(self.out, "setup {} by {}", machines(ids), spelling(attribute))?;
            if (from, to) != (&Values::Any, &Values::Any) {
                write!(self.out, ": {} -> {}", side(from), side(to))?;
            }
            writeln!(self.out, " {}", time(*changeover))?;
        }
        let adding: Vec<MachineId> = plant.machines.indices().filter(|&id| plant.machines[id].adds()).collect();
        if adding.is_empty() { Ok(()) } else { writeln!(self.out, "setup {} adds", machines(&adding)) }
    }

    fn matrix(&mut self, id: MachineId, name: &str) -> fmt::Result {
        /// One long name must not widen every cell.
        const WIDEST_CELL: usize = 8;
        let (plant, machine) = (self.plant, &self.plant.machines[id]);
        let keeps_gaps = self.out.alternate();
        let charges =
            |from| (0..machine.techs.len()).any(|to| machine.ordinary(from, to).is_some_and(|it| it.time() > 0.0));
        if !machine.has_ordinary() || !(keeps_gaps || (0..=machine.clean_slot()).any(charges)) {
            return Ok(());
        }
        let mut labels: Vec<String> = machine.techs.iter().map(|&tech| spelling(&plant.techs[tech].name)).collect();
        let width = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0).clamp(4, WIDEST_CELL);
        write!(self.out, "\nsetup {name} matrix\n  {:width$}", "")?;
        labels.iter().try_for_each(|label| write!(self.out, " {label:>width$}"))?;
        labels.extend(machine.charges_from_clean().then(|| "clean".into()));
        for (from, label) in labels.iter().enumerate() {
            write!(self.out, "\n  {label:width$}")?;
            for to in 0..machine.techs.len() {
                let given = machine.ordinary(from, to);
                let (time, is_gap) =
                    (given.map_or(0.0, |given| given.time()), from == to || (keeps_gaps && given.is_none()));
                match time {
                    _ if is_gap => write!(self.out, " {:>width$}", "-")?,
                    f64::INFINITY => write!(self.out, " {:>width$}", "x")?,
                    _ => write!(self.out, " {:>width$}", exact(time))?,
                }
            }
        }
        writeln!(self.out, "\nend")
    }
}
