//! Statements to a plant without its setups.

use std::collections::HashSet;
use std::mem::discriminant;

use index_vec::{IndexVec, index_vec};

use super::scope::{Label, Reporter, Scope};
use super::syntax::{ProductLine, Selection, Statement, StatementKind, TechLine, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::plant::{MOST_PAIRS, MOST_TECHNOLOGIES, Machine, MachineId, Name, Order, Plant, TechId, Technology};
use crate::wording::excerpt;

struct Declarer<'a, 'b> {
    plant: Plant,
    scope: Scope,
    reporter: &'a mut Reporter<'b>,
}

/// `None` if the plant is too large to go on with.
pub fn declare(statements: &[Statement], default_name: &str, reporter: &mut Reporter<'_>) -> Option<(Plant, Scope)> {
    let mut declarer = Declarer { plant: Plant::empty(default_name), scope: Scope::default(), reporter };
    let may_split = declarer.settings_and_machines(statements);
    declarer.products(statements, may_split);
    declarer.load_machines(statements)?;
    super::families::declare(statements, &declarer.plant, &mut declarer.scope, declarer.reporter);
    declarer.machine_rules(statements);
    Some((declarer.plant, declarer.scope))
}

impl Declarer<'_, '_> {
    /// Returns whether products may split unless they say otherwise.
    fn settings_and_machines(&mut self, statements: &[Statement]) -> bool {
        let mut may_split = true;
        let mut seen = HashSet::new();
        for Statement { span, kind } in statements {
            match kind {
                StatementKind::Plant(name) => self.plant.name = Name::new(&name.text),
                StatementKind::Time(unit) => self.plant.time_unit = Some(Name::new(&unit.text)),
                StatementKind::Preemptive(preemptive) => self.plant.preemptive = *preemptive,
                StatementKind::Split(split) => may_split = *split,
                StatementKind::Machines(names) => {
                    names.iter().for_each(|name| self.machine(name));
                    continue;
                }
                _ => continue,
            }
            if !seen.insert(discriminant(kind)) {
                self.reporter.error(Fault::new(span, "this setting is given twice").help("keep one of the two"));
            }
        }
        may_split
    }

    fn machine(&mut self, name: &Word) {
        if self.scope.machines.insert(&name.text, self.plant.machines.next_idx()).is_some() {
            let message = format!("machine `{}` is declared twice", excerpt(&name.text));
            return self.reporter.error(Fault::new(&name.span, message));
        }
        self.plant.add_machine(Machine::new(Name::new(&name.text), Vec::new()));
    }

    fn products(&mut self, statements: &[Statement], may_split: bool) {
        let mut blocks: Vec<(&ProductLine, Vec<(&Span, &TechLine)>)> = Vec::new();
        for Statement { span, kind } in statements {
            match (kind, blocks.last_mut()) {
                (StatementKind::Product(line), _) => blocks.push((line, Vec::new())),
                (StatementKind::Tech(line), Some((_, techs))) => techs.push((span, line)),
                (StatementKind::Tech(_), None) => self.reporter.error(
                    Fault::new(span, "this technology has no product")
                        .help("a `tech` belongs to the `product` above it"),
                ),
                _ => {}
            }
        }
        if blocks.is_empty() && self.reporter.diagnostics.error_count() == 0 {
            let help = "a plant needs at least `machines M`, `product P volume 1` and `tech rate 1 on M`";
            self.reporter.error(Fault::new(&(0..0), "the plant has no product").help(help));
        }
        for (line, techs) in blocks {
            self.product(line, &techs, may_split);
        }
    }

    fn product(&mut self, line: &ProductLine, techs: &[(&Span, &TechLine)], may_split: bool) {
        let name = Name::new(&line.name.text);
        let product = self.plant.add_product(name.clone(), true);
        self.plant.add_order(
            Order { name, product, volume: line.volume },
            line.may_split.unwrap_or(may_split),
            line.window,
        );
        self.scope.declare(&line.name, Label::Product(product), self.reporter);
        if techs.is_empty() && line.volume > 0.0 {
            let message = format!("product `{}` has no technology", excerpt(&line.name.text));
            self.reporter.error(Fault::new(&line.name.span, message).help("add `tech rate ... on ...` below it"));
        }
        for (span, tech_line) in techs {
            let word = tech_line.name.as_ref().unwrap_or(&line.name);
            let machines = self.machines_of(tech_line);
            let technology = Technology { name: Name::new(&word.text), product, rate: tech_line.rate, machines };
            let tech = self.plant.add_tech(technology, tech_line.min_volume);
            if word.text != line.name.text {
                self.scope.declare(word, Label::Tech(tech), self.reporter);
            } else if techs.len() > 1 {
                let help = "only a product's sole technology may leave its name out or carry the product's";
                self.reporter.error(Fault::new(span, "this technology needs a name of its own").help(help));
            }
        }
    }

    fn machines_of(&mut self, line: &TechLine) -> Vec<MachineId> {
        let mut seen = HashSet::new();
        let mut machines = Vec::new();
        for word in &line.machines {
            match self.scope.machine(word, self.reporter) {
                Some(machine) if seen.insert(machine) => machines.push(machine),
                Some(_) => {
                    let message = format!("machine `{}` is listed twice", excerpt(&word.text));
                    self.reporter.error(Fault::new(&word.span, message));
                }
                None => {}
            }
        }
        machines
    }

    /// Gives each machine its technologies, within the limits.
    fn load_machines(&mut self, statements: &[Statement]) -> Option<()> {
        let mut users: IndexVec<MachineId, Vec<TechId>> = index_vec![Vec::new(); self.plant.machines.len()];
        for (tech, technology) in self.plant.techs.iter_enumerated() {
            technology.machines.iter().for_each(|&machine| users[machine].push(tech));
        }
        let techs = self.plant.techs.len();
        let pairs: usize = users.iter().map(|techs| techs.len() * techs.len()).sum();
        let excess = if techs > MOST_TECHNOLOGIES {
            format!("the plant has {techs} technologies, and the limit is {MOST_TECHNOLOGIES}")
        } else if pairs > MOST_PAIRS {
            format!("the machines have {pairs} pairs of technologies, and the limit is {MOST_PAIRS}")
        } else {
            for (machine, techs) in self.plant.machines.iter_mut().zip(users) {
                *machine = Machine::new(machine.name.clone(), techs);
            }
            return Some(());
        };
        let last = statements.iter().rfind(|statement| matches!(statement.kind, StatementKind::Tech(_)))?;
        self.reporter.error(Fault::new(&last.span, excess).help("plan fewer products at a time"));
        None
    }

    fn machine_rules(&mut self, statements: &[Statement]) {
        let mut seen = HashSet::new();
        for Statement { span, kind } in statements {
            let (StatementKind::Initial { machines: selection, .. }
            | StatementKind::Available { machines: selection, .. }) = kind
            else {
                continue;
            };
            let machines = self.scope.select_machines(selection, &self.plant, self.reporter);
            if let Some(&again) = machines.iter().find(|&&machine| !seen.insert((machine, discriminant(kind)))) {
                let message = format!("this rule is given twice for {}", self.plant.machines[again].name);
                self.reporter.error(Fault::new(span, message).help("keep one of the two"));
            } else if let StatementKind::Initial { label, .. } = kind {
                self.initial(&machines, label, matches!(selection, Selection::All));
            } else if let StatementKind::Available { time, .. } = kind {
                machines.iter().for_each(|&machine| self.plant.rules.available[machine] = *time);
            }
        }
    }

    fn initial(&mut self, machines: &[MachineId], word: &Word, only_where_used: bool) {
        let Some(label) = self.scope.label(word, self.reporter) else { return };
        let techs = self.scope.techs(label, &self.plant);
        for &id in machines {
            let machine = &self.plant.machines[id];
            let here: Vec<TechId> = techs.iter().copied().filter(|&tech| machine.slot(tech).is_some()).collect();
            let problem = match here[..] {
                [tech] => {
                    self.plant.rules.initial[id] = Some(tech);
                    continue;
                }
                [] if only_where_used => continue,
                [] => "does not use",
                _ => "has several technologies on",
            };
            let message = format!("`{}` {problem} {}", excerpt(&word.text), machine.name);
            self.reporter
                .error(Fault::new(&word.span, message).help("name the one technology that the machine is set for"));
        }
    }
}
