//! Which steps, technologies and details belong to which product.

use std::collections::HashMap;

use crate::input::statement::{Details, ProductLine, Statement, StatementKind, StepLine, TechLine, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::{Names, suggestion};
use crate::input::text::reporter::Reporter;

pub struct ProductBlock<'a> {
    pub line: &'a ProductLine,
    /// What belongs to no step, and then each step.
    pub parts: Vec<Part<'a>>,
}

pub struct Part<'a> {
    pub step: Option<&'a StepLine>,
    pub techs: Vec<(&'a Span, &'a TechLine)>,
    pub details: Vec<&'a Details>,
}

/// The positions of a block and of its part.
type Place = (usize, usize);

struct Sorter<'a, 'b> {
    blocks: Vec<ProductBlock<'a>>,
    products: Names<usize>,
    skipped: Names<()>,
    /// The position of each part, by its block's and its step's name.
    steps: HashMap<(usize, String), usize>,
    reporter: &'b mut Reporter,
}

/// In the order of the products' statements.
pub fn of<'a>(statements: &'a [Statement], reporter: &mut Reporter) -> Vec<ProductBlock<'a>> {
    let (blocks, products, skipped, steps) = Default::default();
    let mut sorter = Sorter { blocks, products, skipped, steps, reporter };
    let mut above = None;
    // A table's row names its product and its step, which may both come later.
    let mut listed = Vec::new();
    for statement in statements {
        match (&statement.kind, owner(&statement.kind)) {
            (StatementKind::Product(line), _) => {
                above = if line.is_listed { above } else { Some(sorter.blocks.len()) };
                sorter.products.insert(&line.name.text, sorter.blocks.len());
                sorter.blocks.push(ProductBlock { line, parts: vec![Part::new(None, &line.details)] });
            }
            (StatementKind::Skipped { labels, .. }, _) => {
                labels.iter().for_each(|word| _ = sorter.skipped.insert(&word.text, ()));
            }
            (_, Some((Some(product), step))) => listed.push((statement, product, step)),
            (_, Some((None, _))) => match above {
                Some(block) => sorter.add(statement, (block, sorter.blocks[block].parts.len() - 1)),
                None => sorter.reporter.error(orphan(statement)),
            },
            (_, None) => {}
        }
    }
    listed.sort_by_key(|(statement, ..)| !matches!(statement.kind, StatementKind::Step(_)));
    for (statement, product, step) in listed {
        sorter.find(product, step).into_iter().for_each(|place| sorter.add(statement, place));
    }
    sorter.blocks
}

/// The product and the step that a statement names, if it is of a kind that belongs to one.
fn owner(kind: &StatementKind) -> Option<(Option<&Word>, Option<&Word>)> {
    match kind {
        StatementKind::Step(line) => Some((line.product.as_ref(), None)),
        StatementKind::Tech(line) => Some((line.product.as_ref(), line.step.as_ref())),
        StatementKind::Details(line) => Some((line.product.as_ref(), line.step.as_ref())),
        _ => None,
    }
}

fn orphan(Statement { span, kind }: &Statement) -> Fault {
    let (subject, help) = match kind {
        StatementKind::Step(_) => ("step", "a `step` belongs to the `product` above it"),
        StatementKind::Tech(_) => ("technology", "a `tech` belongs to the `product` above it"),
        _ => ("line", "`has`, `uses` and `yields` belong to the `product` or `step` above them"),
    };
    Fault::new(span, format!("this {subject} has no product")).help(help)
}

impl<'a> Part<'a> {
    fn new(step: Option<&'a StepLine>, details: &'a Details) -> Self {
        Self { step, techs: Vec::new(), details: vec![details] }
    }
}

impl<'a> Sorter<'a, '_> {
    fn add(&mut self, statement: &'a Statement, (block, part): Place) {
        let parts = &mut self.blocks[block].parts;
        match &statement.kind {
            StatementKind::Step(line) => {
                self.steps.insert((block, line.name.text.clone()), parts.len());
                parts.push(Part::new(Some(line), &line.details));
            }
            StatementKind::Tech(line) => parts[part].techs.push((&statement.span, line)),
            StatementKind::Details(line) => parts[part].details.push(&line.details),
            _ => {}
        }
    }

    /// `None` for a product that the plant does not need, and after a fault.
    fn find(&mut self, product: &Word, step: Option<&Word>) -> Option<Place> {
        let Some(block) = self.products.get(&product.text) else {
            if !self.skipped.mentions(&product.text) {
                self.reporter.unknown(product, "product", || self.products.advice(&product.text));
            }
            return None;
        };
        let Some(step) = step else { return Some((block, 0)) };
        let parts = &self.blocks[block].parts;
        let names = || parts.iter().filter_map(|part| Some(part.step?.name.text.as_str()));
        let loosely = || Some(1 + names().position(|name| name.to_lowercase() == step.text.to_lowercase())?);
        let part = self.steps.get(&(block, step.text.clone())).copied().or_else(loosely);
        if part.is_none() {
            self.reporter.unknown(step, "step", || suggestion(&step.text, names()));
        }
        Some((block, part?))
    }
}
