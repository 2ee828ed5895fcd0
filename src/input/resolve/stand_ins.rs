//! A machine may start set for a product that it has no technology for. It then gets a *stand-in*:
//! a product without orders, whose one technology takes the real product's setups and never runs.

use super::Declarer;
use super::scope::Label;
use crate::input::statement::{Selection, SetupSource, Statement, StatementKind, Word};
use crate::input::text::diagnostic::Fault;
use crate::plant::builder::{NewTech, SetupBuilder};
use crate::plant::{Changeover, MachineId, Name, ProductId, TechId};
use crate::wording::excerpt;

#[derive(Debug, Clone, Copy)]
pub struct StandIn {
    pub product: ProductId,
    pub tech: TechId,
    pub machine: MachineId,
}

impl Declarer<'_> {
    pub(super) fn stand_ins(&mut self, statements: &[Statement]) {
        for statement in statements {
            let StatementKind::Initial { machines: Selection::Named(machines), label } = &statement.kind else {
                continue;
            };
            let Some(product) = self.initial_product(label, statements) else { continue };
            for word in machines {
                if let Some(machine) = self.scope.machines.get(&word.text) {
                    self.stand_in(product, machine, label);
                }
            }
        }
    }

    /// Declares a product that only a table of changeovers knows.
    fn initial_product(&mut self, word: &Word, statements: &[Statement]) -> Option<ProductId> {
        let is_listed = |statement: &Statement| match &statement.kind {
            StatementKind::Setup { source: SetupSource::Sheet(table), .. } => table.mentions(&word.text),
            _ => false,
        };
        let is_family = |statement: &Statement| matches!(&statement.kind, StatementKind::Family { name, .. } if name.text.eq_ignore_ascii_case(&word.text));
        match self.scope.labels.get(&word.text) {
            Some(Label::Product(product)) => Some(product),
            Some(_) => None,
            None if self.scope.means_clean(word) || statements.iter().any(is_family) => None,
            None => statements.iter().any(is_listed).then(|| {
                let product = self.builder.add_product(Name::new(&word.text), true);
                self.scope.declare(word, Label::Product(product), self.reporter);
                product
            }),
        }
    }

    fn stand_in(&mut self, product: ProductId, machine: MachineId, word: &Word) -> Option<()> {
        let plant = self.builder.plant();
        let real = &plant.products[product];
        let here = real.techs.iter().filter(|&&tech| plant.techs[tech].machines.contains(&machine)).count();
        // A planner's table knows no technologies, but whoever types them can name one.
        let is_typed = !self.reporter.is_in_table(&word.span);
        if here == 1 || (here > 1 && is_typed) || self.scope.stand_in_on(machine).is_some() {
            return None;
        }
        if here == 0 && !real.techs.is_empty() {
            let message = format!("`{}` is not made on {}", excerpt(&word.text), plant.machines[machine].name);
            self.reporter
                .warning(Fault::new(&word.span, message).help("the machine still starts with its changeovers"));
        }
        let name =
            Word { text: format!("{}@{}", real.name.as_str(), plant.machines[machine].name.as_str()), ..word.clone() };
        let own = self.builder.add_product(Name::new(&name.text), true);
        self.builder.copy_attributes(own, product, machine);
        self.scope.declare(&name, Label::Product(own), self.reporter);
        let tech = NewTech::at_rate(Name::new(name.text), 1.0, vec![machine]);
        let tech = self.reporter.accept(self.builder.add_tech(own, tech), &word.span)?;
        self.scope.stand_ins.push(StandIn { product, tech, machine });
        Some(())
    }
}

impl StandIn {
    /// A machine that is set for a product needs no setup to make it.
    pub(super) fn lead_to_own_product(self, builder: &mut SetupBuilder) {
        let machine = &builder.plant().machines[self.machine];
        let own = builder.plant().products[self.product].techs.iter().filter_map(|&tech| machine.slot(tech));
        let (from, own): (usize, Vec<usize>) = (machine.state_slot(Some(self.tech)), own.collect());
        own.into_iter().for_each(|to| _ = builder.give(self.machine, from, to, Changeover::Takes(0.0)));
    }
}
