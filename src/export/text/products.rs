//! Products, their steps and their technologies.

use std::fmt;

use super::{Printer, spelling};
use crate::plant::{Name, ProductId, Speed, Step, TechId};
use crate::wording::exact;

impl Printer<'_, '_> {
    pub(super) fn product(&mut self, id: ProductId) -> fmt::Result {
        let plant = self.plant;
        write!(self.out, "product {}", spelling(&plant.products[id].name))?;
        plant.own_order(id).into_iter().try_for_each(|order| self.clauses(order))?;
        writeln!(self.out, "{}", if plant.rules.may_pause[id] { "" } else { " pause no" })?;
        self.attributes(&plant.products[id].attributes, "  ")?;
        plant.products[id].steps.iter().try_for_each(|&step| self.step(&plant.steps[step]))
    }

    fn attributes(&mut self, attributes: &[(Name, Name)], indent: &str) -> fmt::Result {
        let pairs: Vec<_> =
            attributes.iter().map(|(name, value)| format!("{} {}", spelling(name), spelling(value))).collect();
        if pairs.is_empty() { Ok(()) } else { writeln!(self.out, "{indent}has {}", pairs.join(", ")) }
    }

    fn step(&mut self, step: &Step) -> fmt::Result {
        let indent = if step.name.is_some() { "    " } else { "  " };
        if let Some(name) = &step.name {
            write!(self.out, "  step {}", spelling(name))?;
            self.wait(step.lag)?;
            self.within(step.lag)?;
            writeln!(self.out)?;
        }
        self.attributes(&step.attributes, indent)?;
        for (keyword, amounts) in [("uses", &step.uses), ("yields", &step.yields)] {
            for &(item, quantity) in amounts {
                writeln!(self.out, "{indent}{keyword} {} {}", spelling(&self.plant.items[item].name), exact(quantity))?;
            }
        }
        step.techs.iter().try_for_each(|&tech| self.tech(tech, indent))
    }

    fn tech(&mut self, id: TechId, indent: &str) -> fmt::Result {
        let (plant, tech) = (self.plant, &self.plant.techs[id]);
        write!(self.out, "{indent}tech {}", spelling(&tech.name))?;
        match tech.pace.speed {
            Speed::Rate(rate) => write!(self.out, " rate {}", exact(rate))?,
            Speed::Takes(time) => write!(self.out, " takes {}", exact(time))?,
            Speed::Batches { time, size } => write!(self.out, " takes {} per {}", exact(time), exact(size))?,
        }
        for (keyword, value) in [("min", plant.rules.min_volume[id]), ("plus", tech.pace.plus)] {
            if value != 0.0 {
                write!(self.out, " {keyword} {}", exact(value))?;
            }
        }
        self.list(" on ", " ", tech.machines.iter().map(|&machine| spelling(&plant.machines[machine].name)))?;
        self.needs(&tech.needs)?;
        writeln!(self.out)
    }
}
