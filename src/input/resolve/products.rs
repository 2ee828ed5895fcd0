//! Products and their steps.

use super::Declarer;
use super::blocks::{self, Part, ProductBlock};
use super::scope::Label;
use crate::input::statement::{Details, Placed, ProductLine, Statement, StepLine, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::duration::Duration;
use crate::plant::{Lag, Name, ProductId, StepId};

pub struct DeclaredProduct<'a> {
    pub id: ProductId,
    pub line: &'a ProductLine,
    /// Each of one step, or of the whole product.
    pub details: Vec<(Option<StepId>, &'a Details)>,
    /// Whether a fault has been reported, so that it may lack technologies.
    pub is_faulty: bool,
}

impl Declarer<'_> {
    /// In the order of their ids. `None` if there are too many technologies to go on with.
    pub(super) fn products<'a>(&mut self, statements: &'a [Statement]) -> Option<Vec<DeclaredProduct<'a>>> {
        let blocks = blocks::of(statements, self.reporter);
        if blocks.is_empty() && self.reporter.error_count() == 0 {
            let help = "a plant needs at least `machines M`, `product P volume 1` and `tech rate 1 on M`";
            self.reporter.error(Fault::new(&(0..0), "the plant has no product").help(help));
        }
        blocks.iter().map(|block| self.product(block)).collect()
    }

    fn product<'a>(&mut self, block: &ProductBlock<'a>) -> Option<DeclaredProduct<'a>> {
        let line = block.line;
        let id =
            self.builder.add_product(Name::new(&line.name.text), line.may_pause.unwrap_or(self.defaults.may_pause));
        self.scope.declare(&line.name, Label::Product(id), self.reporter);
        let mut product = DeclaredProduct { id, line, details: Vec::new(), is_faulty: false };
        let mut has_stray_techs = false;
        for Part { step, techs, details } in &block.parts {
            let step = step.map(|step| self.step(&product, step, has_stray_techs));
            has_stray_techs |= step.is_none() && !techs.is_empty();
            if let Some(None) = step {
                product.is_faulty = true;
                continue;
            }
            let (step, label) = step.flatten().map_or((None, line.name.text.clone()), |(id, label)| (Some(id), label));
            product.details.extend(details.iter().map(|&details| (step, details)));
            product.is_faulty |= !self.techs(id, &label, techs)?;
        }
        Some(product)
    }

    /// The step, and what setups call it.
    fn step(
        &mut self,
        product: &DeclaredProduct<'_>,
        line: &StepLine,
        has_stray_techs: bool,
    ) -> Option<(StepId, String)> {
        let lag = self.lag(&line.wait, &line.within);
        let added = self.builder.add_step(product.id, Name::new(&line.name.text), lag);
        // Stray technologies are one fault, however many steps follow them.
        let is_echo = has_stray_techs && product.is_faulty;
        let step = if is_echo { added.ok() } else { self.reporter.accept(added, &line.name.span) };
        let label = Word { text: format!("{}.{}", product.line.name.text, line.name.text), ..line.name.clone() };
        match step {
            Some(step) => self.scope.declare(&label, Label::Step(step), self.reporter),
            None => _ = self.scope.labels.insert(&label.text, Label::Step(self.builder.latest_step(product.id))),
        }
        Some((step?, label.text))
    }

    pub(super) fn lag(&mut self, wait: &Option<Placed<Duration>>, within: &Option<Placed<Duration>>) -> Lag {
        Lag { wait: self.time(wait).unwrap_or(0.0), within: self.time(within).unwrap_or(f64::INFINITY) }
    }

    pub(super) fn time(&mut self, duration: &Option<Placed<Duration>>) -> Option<f64> {
        let Placed { value, span } = duration.as_ref()?;
        self.timebase.duration(*value, span, self.reporter)
    }
}
