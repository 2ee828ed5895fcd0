//! The technologies of a step, and their names.

use std::collections::HashMap;

use super::Declarer;
use super::choices::{self, MachineChoice};
use super::scope::Label;
use crate::input::statement::{MachineTerm, TechLine, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::plant::builder::NewTech;
use crate::plant::{MachineId, Name, Need, Pace, ProductId, Speed, TechId};
use crate::wording::excerpt;

/// What the names of a step's technologies depend on.
struct Siblings<'a> {
    /// Of the step, or of a product without steps.
    label: &'a str,
    lines: usize,
    /// How many technologies hold each set of machines.
    holders: HashMap<Vec<MachineId>, usize>,
    /// How many have been given each name with resources in it.
    namesakes: HashMap<String, usize>,
}

impl Declarer<'_> {
    /// For the product's latest step. Whether all lines are sound; `None` if there are too many technologies.
    pub(super) fn techs(&mut self, product: ProductId, label: &str, lines: &[(&Span, &TechLine)]) -> Option<bool> {
        let mut siblings = Siblings { label, lines: lines.len(), holders: HashMap::new(), namesakes: HashMap::new() };
        let (mut expanded, mut total) = (Vec::new(), 0);
        for (span, line) in lines {
            let (choices, needs) = self.held(line).unwrap_or_default();
            total += choices.len();
            self.reporter.accept(self.builder.check_room(total), span)?;
            choices.iter().for_each(|choice| *siblings.holders.entry(choice.held.clone()).or_default() += 1);
            expanded.push((choices, needs));
        }
        let mut is_sound = true;
        for ((span, line), held) in lines.iter().zip(expanded) {
            is_sound &= !self.tech_line(product, &mut siblings, span, line, held).is_empty();
        }
        Some(is_sound)
    }

    /// `None` after a fault.
    fn held(&mut self, line: &TechLine) -> Option<(Vec<MachineChoice>, Vec<Need>)> {
        let is_keyword =
            |word: &&Word| word.text.eq_ignore_ascii_case("needs") && !self.scope.machines.mentions(&word.text);
        if let Some(word) = MachineTerm::names(&line.machines).into_iter().find(is_keyword) {
            let help =
                "write them as in `needs 2 Operators, Mould`; for a choice of resources, write a `tech` for each";
            self.reporter.error(Fault::new(&word.span, "expected a list of resources after `needs`").help(help));
            return None;
        }
        let choices = choices::expand(&line.machines, &self.scope, self.reporter);
        let needs = self.scope.needs(&line.needs, self.reporter)?;
        choices.filter(|_| !line.machines.is_empty() || !needs.is_empty()).map(|choices| (choices, needs))
    }

    /// The technologies of one line. A name that it gives is declared even if the line has a fault.
    fn tech_line(
        &mut self,
        product: ProductId,
        siblings: &mut Siblings<'_>,
        span: &Span,
        line: &TechLine,
        (choices, needs): (Vec<MachineChoice>, Vec<Need>),
    ) -> Vec<TechId> {
        let own_name = line.name.as_ref().filter(|name| name.text != siblings.label);
        if line.name.is_some() && own_name.is_none() && siblings.lines > 1 {
            let help = "only the sole technology of a product or a step may carry its name";
            self.reporter.error(Fault::new(span, "this technology needs a name of its own").help(help));
            return Vec::new();
        }
        let speed = self.timebase.speed(&line.speed, self.reporter).unwrap_or(Speed::Rate(1.0));
        let pace = Pace { speed, plus: self.time(&line.plus).unwrap_or(0.0) };
        let is_choice = choices.len() > 1;
        let mut techs = Vec::new();
        for MachineChoice { held, chosen } in choices {
            let name = match &line.name {
                Some(name) => self.qualified(&name.text, &chosen),
                None if is_choice || siblings.lines > 1 => self.default_name(siblings, &held, &needs),
                None => siblings.label.into(),
            };
            let word = Word { text: name, span: own_name.map_or(span, |name| &name.span).clone() };
            let (name, needs) = (Name::new(&word.text), needs.clone());
            let tech = NewTech { name, pace, machines: held, needs, min_volume: line.min_volume };
            let Some(tech) = self.reporter.accept(self.builder.add_tech(product, tech), span) else { break };
            if word.text != siblings.label {
                self.name_tech(&word, tech, own_name.is_some());
            }
            techs.push(tech);
        }
        if let Some(name) = own_name.filter(|_| is_choice || techs.is_empty()) {
            self.scope.declare(name, Label::Family(self.scope.families.len()), self.reporter);
            self.scope.families.push(techs.clone());
        }
        techs
    }

    /// By its machines; where these do not tell it apart, by its resources too, and then by a number.
    fn default_name(&self, siblings: &mut Siblings<'_>, machines: &[MachineId], needs: &[Need]) -> String {
        let name = self.qualified(siblings.label, machines);
        if needs.is_empty() || (!machines.is_empty() && siblings.holders[machines] == 1) {
            return name;
        }
        let resources = needs.iter().map(|need| self.builder.plant().resources[need.resource].name.as_str());
        let name = resources.fold(name, |name, resource| format!("{name}.{resource}"));
        match siblings.namesakes.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => name,
            count => format!("{name}.{count}"),
        }
    }

    fn name_tech(&mut self, word: &Word, tech: TechId, is_named: bool) {
        if is_named || self.scope.labels.get_exact(&word.text).is_none() {
            return self.scope.declare(word, Label::Tech(tech), self.reporter);
        }
        let help = format!("`{}` is taken already", excerpt(&word.text));
        self.reporter.error(Fault::new(&word.span, "this technology needs a name of its own").help(help));
    }

    /// `Cola.Mixer.L1`.
    fn qualified(&self, name: &str, machines: &[MachineId]) -> String {
        let machines = machines.iter().map(|&machine| self.builder.plant().machines[machine].name.as_str());
        [name].into_iter().chain(machines).collect::<Vec<_>>().join(".")
    }
}
