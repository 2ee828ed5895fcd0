//! A plant as self-contained text that reads back exactly.

use std::fmt::{self, Display, Formatter};

use super::{lexer, parser};
use crate::plant::{Machine, Name, Plant, Rules};
use crate::wording::exact;

fn spelling(name: &Name) -> String {
    let text = name.as_str();
    if lexer::is_word(text) && !parser::is_keyword(text) {
        text.into()
    } else {
        format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
    }
}

impl Display for Plant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Rules { may_split, window, min_volume, initial, available, .. } = &self.rules;
        writeln!(f, "plant {}", spelling(&self.name))?;
        if let Some(unit) = &self.time_unit {
            writeln!(f, "time {}", spelling(unit))?;
        }
        if self.preemptive {
            writeln!(f, "preemptive yes")?;
        }
        let machine_names: Vec<String> = self.machines.iter().map(|machine| spelling(&machine.name)).collect();
        if !machine_names.is_empty() {
            writeln!(f, "machines {}\n", machine_names.join(" "))?;
        }
        for (id, product) in self.products.iter_enumerated() {
            let id = self.legacy_order(id);
            write!(f, "product {} volume {}", spelling(&product.name), exact(product.volume))?;
            if !may_split[id] {
                write!(f, " split no")?;
            }
            write_unless(f, " release", window[id].release, 0.0)?;
            write_unless(f, " deadline", window[id].deadline, f64::INFINITY)?;
            writeln!(f)?;
            for &tech in &product.techs {
                let technology = &self.techs[tech];
                write!(f, "  tech {} rate {}", spelling(&technology.name), exact(technology.rate))?;
                write_unless(f, " min", min_volume[tech], 0.0)?;
                write!(f, " on")?;
                technology.machines.iter().try_for_each(|machine| write!(f, " {}", machine_names[machine.index()]))?;
                writeln!(f)?;
            }
        }
        for (id, machine) in self.machines.iter_enumerated() {
            let name = &machine_names[id.index()];
            write_matrix(f, self, machine, name)?;
            if let Some(tech) = initial[id] {
                writeln!(f, "initial {name} {}", spelling(&self.techs[tech].name))?;
            }
            if available[id] > 0.0 {
                writeln!(f, "available {name} {}", exact(available[id]))?;
            }
        }
        Ok(())
    }
}

fn write_unless(f: &mut Formatter<'_>, keyword: &str, value: f64, default: f64) -> fmt::Result {
    if value == default { Ok(()) } else { write!(f, "{keyword} {}", exact(value)) }
}

fn write_matrix(f: &mut Formatter<'_>, plant: &Plant, machine: &Machine, name: &str) -> fmt::Result {
    /// One long name must not widen every cell.
    const WIDEST_CELL: usize = 8;
    if machine.longest_setup() == 0.0 && !machine.forbids_any() {
        return Ok(());
    }
    let labels: Vec<String> = machine.techs.iter().map(|&tech| spelling(&plant.techs[tech].name)).collect();
    let width = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0).clamp(4, WIDEST_CELL);
    write!(f, "\nsetup {name} matrix\n  {:width$}", "")?;
    labels.iter().try_for_each(|label| write!(f, " {label:>width$}"))?;
    for (from, label) in labels.iter().enumerate() {
        write!(f, "\n  {label:width$}")?;
        for (to, &time) in machine.times_from(from).iter().enumerate() {
            match time {
                _ if from == to => write!(f, " {:>width$}", "-")?,
                f64::INFINITY => write!(f, " {:>width$}", "x")?,
                _ => write!(f, " {:>width$}", exact(time))?,
            }
        }
    }
    writeln!(f, "\nend")
}
