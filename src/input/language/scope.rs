//! What the names of a plant stand for.

use super::syntax::{Selection, Word};
use crate::input::TextFile;
use crate::input::text::diagnostic::{Diagnostics, Fault};
use crate::input::text::names::Names;
use crate::plant::{MachineId, Plant, ProductId, TechId};
use crate::wording::excerpt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label {
    Product(ProductId),
    Tech(TechId),
    /// A position in [`Scope::families`].
    Family(usize),
}

impl Label {
    fn noun(self) -> &'static str {
        match self {
            Self::Product(_) => "a product",
            Self::Tech(_) => "a technology",
            Self::Family(_) => "a family",
        }
    }
}

#[derive(Debug, Default)]
pub struct Scope {
    pub machines: Names<MachineId>,
    pub labels: Names<Label>,
    /// Each family's technologies, in order.
    pub families: Vec<Vec<TechId>>,
}

/// Reports faults against one file.
pub struct Reporter<'a> {
    pub file: &'a TextFile,
    pub diagnostics: &'a mut Diagnostics,
}

impl Reporter<'_> {
    pub fn error(&mut self, fault: Fault) {
        self.diagnostics.error(self.file, fault);
    }

    fn find<T: Copy>(&mut self, names: &Names<T>, word: &Word, noun: &str, help: &str) -> Option<T> {
        let found = names.get(&word.text);
        if found.is_none() {
            self.diagnostics.error_with(self.file, || {
                let message = format!("unknown {noun} `{}`", excerpt(&word.text));
                Fault::new(&word.span, message).help(help).maybe_help(names.advice(&word.text))
            });
        }
        found
    }
}

impl Scope {
    pub fn declare(&mut self, word: &Word, label: Label, reporter: &mut Reporter<'_>) {
        if let Some(holder) = self.labels.insert(&word.text, label) {
            let message = format!("`{}` is already the name of {}", excerpt(&word.text), holder.noun());
            reporter
                .error(Fault::new(&word.span, message).help("technologies, products and families share one namespace"));
        }
    }

    pub fn machine(&self, word: &Word, reporter: &mut Reporter<'_>) -> Option<MachineId> {
        reporter.find(&self.machines, word, "machine", "declare it in a `machines` statement")
    }

    pub fn label(&self, word: &Word, reporter: &mut Reporter<'_>) -> Option<Label> {
        let help = "declare it in a `tech`, `product` or `family` statement";
        reporter.find(&self.labels, word, "technology, product or family", help)
    }

    pub fn select_machines(&self, selection: &Selection, plant: &Plant, reporter: &mut Reporter<'_>) -> Vec<MachineId> {
        match selection {
            Selection::All => plant.machines.indices().collect(),
            Selection::Named(words) => words.iter().filter_map(|word| self.machine(word, reporter)).collect(),
        }
    }

    pub fn techs(&self, label: Label, plant: &Plant) -> Vec<TechId> {
        match label {
            Label::Product(product) => plant.products[product].techs.clone(),
            Label::Tech(tech) => vec![tech],
            Label::Family(family) => self.families[family].clone(),
        }
    }
}
