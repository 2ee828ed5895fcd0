//! Products and their technologies.

use std::collections::HashMap;

use super::Declarer;
use super::choices::{self, Choice};
use super::scope::Label;
use crate::input::statement::{ProductLine, Statement, StatementKind, TechLine, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::plant::builder::NewTech;
use crate::plant::{MachineId, Name, ProductId, TechId};
use crate::wording::excerpt;

/// A `product` line and the `tech` lines below it.
struct Block<'a> {
    line: &'a ProductLine,
    techs: Vec<(&'a Span, &'a TechLine)>,
}

pub struct DeclaredProduct<'a> {
    pub id: ProductId,
    pub line: &'a ProductLine,
    /// Whether a fault has been reported, so that it may lack technologies.
    pub is_faulty: bool,
}

impl Declarer<'_> {
    /// In the order of their ids. `None` if there are too many technologies to go on with.
    pub(super) fn products<'a>(&mut self, statements: &'a [Statement]) -> Option<Vec<DeclaredProduct<'a>>> {
        let blocks = self.blocks(statements);
        if blocks.is_empty() && self.reporter.error_count() == 0 {
            let help = "a plant needs at least `machines M`, `product P volume 1` and `tech rate 1 on M`";
            self.reporter.error(Fault::new(&(0..0), "the plant has no product").help(help));
        }
        blocks.iter().map(|block| self.product(block)).collect()
    }

    fn blocks<'a>(&mut self, statements: &'a [Statement]) -> Vec<Block<'a>> {
        let mut blocks: Vec<Block<'a>> = Vec::new();
        let (mut above, mut listed) = (None, Vec::new());
        for Statement { span, kind } in statements {
            match (kind, above) {
                (StatementKind::Product(line), _) => {
                    above = if line.is_listed { above } else { Some(blocks.len()) };
                    blocks.push(Block { line, techs: Vec::new() });
                }
                (StatementKind::Tech(line @ TechLine { product: Some(name), .. }), _) => {
                    listed.push((name, span, line))
                }
                (StatementKind::Tech(line), Some(block)) => blocks[block].techs.push((span, line)),
                (StatementKind::Tech(_), None) => self.reporter.error(
                    Fault::new(span, "this technology has no product")
                        .help("a `tech` belongs to the `product` above it"),
                ),
                _ => {}
            }
        }
        let names = blocks.iter().enumerate().map(|(position, block)| (&block.line.name.text, position));
        let positions: HashMap<&String, usize> = names.collect();
        listed.into_iter().for_each(|(name, span, line)| blocks[positions[&name.text]].techs.push((span, line)));
        blocks
    }

    fn product<'a>(&mut self, block: &Block<'a>) -> Option<DeclaredProduct<'a>> {
        let line = block.line;
        let id =
            self.builder.add_product(Name::new(&line.name.text), line.may_pause.unwrap_or(self.defaults.may_pause));
        self.scope.declare(&line.name, Label::Product(id), self.reporter);
        let mut is_faulty = false;
        for &(span, tech_line) in &block.techs {
            let expanded = choices::expand(&tech_line.machines, &self.scope, self.reporter);
            let mut choices = expanded.unwrap_or_default();
            choices.retain(|choice| !choice.held.is_empty());
            self.reporter.accept(self.builder.check_room(choices.len()), span)?;
            is_faulty |= self.tech_line(id, block, span, tech_line, choices).is_empty();
        }
        Some(DeclaredProduct { id, line, is_faulty })
    }

    /// The technologies of one line. A name that it gives is declared even if the line has a fault.
    fn tech_line(
        &mut self,
        product: ProductId,
        block: &Block<'_>,
        span: &Span,
        line: &TechLine,
        choices: Vec<Choice>,
    ) -> Vec<TechId> {
        let product_name = &block.line.name;
        let own_name = line.name.as_ref().filter(|name| name.text != product_name.text);
        if line.name.is_some() && own_name.is_none() && block.techs.len() > 1 {
            let help = "only a product's sole technology may carry the product's name";
            self.reporter.error(Fault::new(span, "this technology needs a name of its own").help(help));
            return Vec::new();
        }
        let rate = self.timebase.rate(&line.rate, self.reporter).unwrap_or(1.0);
        let is_choice = choices.len() > 1;
        let mut techs = Vec::new();
        for Choice { held, chosen } in choices {
            let name = match &line.name {
                Some(name) => self.qualified(name, &chosen),
                None if is_choice || block.techs.len() > 1 => self.qualified(product_name, &held),
                None => product_name.text.clone(),
            };
            let word = Word { text: name, span: own_name.map_or(span, |name| &name.span).clone() };
            let technology =
                NewTech { min_volume: line.min_volume, ..NewTech::at_rate(Name::new(&word.text), rate, held) };
            let Some(tech) = self.reporter.accept(self.builder.add_tech(product, technology), span) else {
                continue;
            };
            if word.text != product_name.text {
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

    fn name_tech(&mut self, word: &Word, tech: TechId, is_named: bool) {
        if is_named || self.scope.labels.get_exact(&word.text).is_none() {
            return self.scope.declare(word, Label::Tech(tech), self.reporter);
        }
        let help = format!("`{}` is taken already", excerpt(&word.text));
        self.reporter.error(Fault::new(&word.span, "this technology needs a name of its own").help(help));
    }

    /// `Cola.Mixer.L1`.
    fn qualified(&self, name: &Word, machines: &[MachineId]) -> String {
        let machines = machines.iter().map(|&machine| self.builder.plant().machines[machine].name.as_str());
        [name.text.as_str()].into_iter().chain(machines).collect::<Vec<_>>().join(".")
    }
}
