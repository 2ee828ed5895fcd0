//! What the names of a plant stand for.

use super::StandIn;
use super::attributes::Attributes;
use crate::input::statement::{Selection, Word, WrittenNeed};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::Names;
use crate::input::text::reporter::Reporter;
use crate::plant::builder::{Asset, Flaw};
use crate::plant::{MachineId, Need, Plant, ProductId, ResourceId, StepId, TechId};
use crate::wording::excerpt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label {
    Product(ProductId),
    Step(StepId),
    Tech(TechId),
    /// A position in [`Scope::families`].
    Family(usize),
    /// A product of the master data that the plant does not need.
    Skipped(usize),
}

impl Label {
    fn noun(self) -> &'static str {
        match self {
            Self::Product(_) | Self::Skipped(_) => "a product",
            Self::Step(_) => "a step",
            Self::Tech(_) => "a technology",
            Self::Family(_) => "a family",
        }
    }
}

#[derive(Debug, Default)]
pub struct Scope {
    pub machines: Names<MachineId>,
    /// Those of the master data that the plant does not need.
    pub skipped_machines: Names<()>,
    pub resources: Names<ResourceId>,
    pub labels: Names<Label>,
    /// Each family's technologies, in order.
    pub families: Vec<Vec<TechId>>,
    pub attributes: Attributes,
    pub stand_ins: Vec<StandIn>,
}

fn placed(flaw: Flaw, span: &Span) -> Fault {
    Fault::new(span, flaw.message).maybe_help(flaw.help.map(Into::into))
}

impl Reporter {
    /// Reports what the builder refused.
    pub fn accept<T>(&mut self, outcome: Result<T, Flaw>, span: &Span) -> Option<T> {
        self.ok(outcome.map_err(|flaw| placed(flaw, span)))
    }

    pub fn accept_once<T>(&mut self, outcome: Result<T, Flaw>, span: &Span) -> Option<T> {
        outcome.map_err(|flaw| self.error_once(placed(flaw, span))).ok()
    }

    pub fn unknown(&mut self, word: &Word, noun: &str, advice: impl FnOnce() -> Option<String>) {
        self.error_with(Fault::new(&word.span, format!("unknown {noun} `{}`", excerpt(&word.text))), advice);
    }

    fn find<T: Copy>(&mut self, names: &Names<T>, word: &Word, noun: &str, help: &str) -> Option<T> {
        let found = names.get(&word.text);
        if found.is_none() {
            self.unknown(word, noun, || names.advice(&word.text).or(Some(help.into())));
        }
        found
    }
}

impl Scope {
    pub fn declare(&mut self, word: &Word, label: Label, reporter: &mut Reporter) {
        if let Some(holder) = self.labels.insert(&word.text, label) {
            let message = format!("`{}` is already the name of {}", excerpt(&word.text), holder.noun());
            reporter
                .error(Fault::new(&word.span, message).help("technologies, products and families share one namespace"));
        }
    }

    pub fn machine(&self, word: &Word, reporter: &mut Reporter) -> Option<MachineId> {
        if !self.machines.mentions(&word.text) && self.resources.mentions(&word.text) {
            let fault = Fault::new(&word.span, format!("`{}` is a resource, not a machine", excerpt(&word.text)));
            reporter.error(fault.help("a resource stands after `needs`, and in `shifts` and `down`"));
            return None;
        }
        reporter.find(&self.machines, word, "machine", "declare it in a `machines` statement")
    }

    /// `None` after a fault.
    pub fn needs(&self, needs: &[WrittenNeed], reporter: &mut Reporter) -> Option<Vec<Need>> {
        let need = |WrittenNeed { resource: word, units }: &WrittenNeed| {
            if !self.resources.mentions(&word.text) && self.machines.mentions(&word.text) {
                let fault = Fault::new(&word.span, format!("`{}` is a machine, not a resource", excerpt(&word.text)));
                reporter.error(fault.help("a technology names its machines after `on`, before `needs`"));
                return None;
            }
            let resource = reporter.find(&self.resources, word, "resource", "declare it in a `resource` statement")?;
            Some(Need { resource, units: *units })
        };
        // Each fault is reported, not only the first.
        needs.iter().map(need).collect::<Vec<_>>().into_iter().collect()
    }

    /// Machines and resources. `*` is the machines.
    pub fn select_assets(&self, selection: &Selection, plant: &Plant, reporter: &mut Reporter) -> Vec<Asset> {
        let Selection::Named(words) = selection else { return plant.machines.indices().map(Asset::Machine).collect() };
        let asset = |word: &Word| {
            let (name, machines, resources) = (&word.text, &self.machines, &self.resources);
            let found = (resources.get_exact(name).map(Asset::Resource))
                .or_else(|| machines.get(name).map(Asset::Machine))
                .or_else(|| resources.get(name).map(Asset::Resource));
            match found {
                None if !plant.resources.is_empty() => {
                    reporter.unknown(word, "machine or resource", || machines.advice(name).or(resources.advice(name)));
                    None
                }
                _ => found.or_else(|| self.machine(word, reporter).map(Asset::Machine)),
            }
        };
        words.iter().filter_map(asset).collect()
    }

    pub fn label(&self, word: &Word, reporter: &mut Reporter) -> Option<Label> {
        let help = "declare it in a `tech`, `product` or `family` statement";
        reporter.find(&self.labels, word, "technology, product or family", help)
    }

    pub fn product(&self, word: &Word, reporter: &mut Reporter) -> Option<ProductId> {
        match reporter.find(&self.labels, word, "product", "declare it in a `product` statement")? {
            Label::Product(product) => Some(product),
            Label::Skipped(_) => {
                reporter.error(Fault::new(
                    &word.span,
                    format!("no rate covers `{}`, which is ordered", excerpt(&word.text)),
                ));
                None
            }
            other => {
                let message = format!("`{}` is {}, not a product", excerpt(&word.text), other.noun());
                reporter.error(Fault::new(&word.span, message));
                None
            }
        }
    }

    /// Whether `word` is the keyword `clean`, which gives way to a declared name.
    pub fn means_clean(&self, word: &Word) -> bool {
        word.text.trim().eq_ignore_ascii_case("clean") && !self.labels.mentions(&word.text)
    }

    pub fn select_machines(&self, selection: &Selection, plant: &Plant, reporter: &mut Reporter) -> Vec<MachineId> {
        match selection {
            Selection::All => plant.machines.indices().collect(),
            Selection::Named(words) => words.iter().filter_map(|word| self.machine(word, reporter)).collect(),
        }
    }

    pub fn stand_in_on(&self, machine: MachineId) -> Option<TechId> {
        self.stand_ins.iter().find(|stand_in| stand_in.machine == machine).map(|stand_in| stand_in.tech)
    }

    pub fn techs(&self, label: Label, plant: &Plant) -> Vec<TechId> {
        match label {
            Label::Product(product) => {
                let stand_ins = self.stand_ins.iter().filter(|stand_in| stand_in.product == product);
                plant.products[product].techs.iter().copied().chain(stand_ins.map(|stand_in| stand_in.tech)).collect()
            }
            Label::Skipped(_) => Vec::new(),
            Label::Step(step) => plant.steps[step].techs.clone(),
            Label::Tech(tech) => vec![tech],
            Label::Family(family) => self.families[family].clone(),
        }
    }
}
