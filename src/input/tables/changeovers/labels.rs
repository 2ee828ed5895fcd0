//! What the names in a table of changeovers stand for, and an account of those that were skipped.

use std::collections::{HashMap, HashSet};

use super::caption;
use crate::input::resolve::{Declared, Label, Side};
use crate::input::statement::{Groups, Selection, Word, WrittenSetup};
use crate::input::tables::catalog::machine_selection;
use crate::input::tables::units::Measure;
use crate::input::tables::{OpenTable, cell_names, strangers, times};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::names::listing;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::Cell;
use crate::plant::{Changeover, MachineId, Plant, TechId, TimeUnit};
use crate::wording::excerpt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning {
    Label(Label),
    Clean,
    /// `*`
    Any,
}

pub struct Labels<'a> {
    pub declared: &'a Declared,
    groups: &'a Groups,
    meanings: HashMap<String, Option<Meaning>>,
    skipped: Vec<Word>,
    /// What a column of machines names, if there is one and no row is for all.
    named_machines: Option<HashSet<MachineId>>,
    is_for_all_machines: bool,
    skipped_machines: Vec<Word>,
    skipped_machine_names: HashSet<String>,
    diagonals: Vec<(Label, WrittenSetup, Span)>,
}

/// What a cell names in the plant, if anything.
pub fn meaning(cell: &Cell, declared: &Declared) -> Option<Meaning> {
    let (labels, word) = (&declared.scope.labels, cell_names::whole(cell));
    let exactly = || labels.get_exact(&cell.text).filter(|_| word.text == cell.bare());
    match exactly().or_else(|| labels.get(&word.text)) {
        Some(Label::Skipped(_)) => None,
        Some(label) => Some(Meaning::Label(label)),
        None if declared.scope.means_clean(&word) => Some(Meaning::Clean),
        None => (cell.bare() == "*").then_some(Meaning::Any),
    }
}

impl<'a> Labels<'a> {
    pub fn new(declared: &'a Declared, groups: &'a Groups) -> Self {
        let (meanings, skipped, skipped_machines, skipped_machine_names, diagonals) = Default::default();
        Self {
            declared,
            groups,
            meanings,
            skipped,
            named_machines: None,
            is_for_all_machines: false,
            skipped_machines,
            skipped_machine_names,
            diagonals,
        }
    }

    fn plant(&self) -> &'a Plant {
        self.declared.builder.plant()
    }

    /// `None` for a name that is skipped.
    pub fn meaning(&mut self, cell: &Cell) -> Result<Option<Meaning>, Fault> {
        if let Some(&known) = self.meanings.get(&cell.text) {
            return Ok(known);
        }
        let (found, word, labels) =
            (meaning(cell, self.declared), cell_names::whole(cell), &self.declared.scope.labels);
        if let Some(defect) = cell.defect() {
            return Err(Fault::new(&cell.span, defect));
        } else if found.is_none() && labels.get(&word.text).is_none() && labels.mentions(&word.text) {
            return Err(unknown(cell).maybe_help(labels.advice(&word.text)));
        }
        self.skipped.extend(found.is_none().then_some(word));
        self.meanings.insert(cell.text.clone(), found);
        Ok(found)
    }

    pub fn side(&self, meaning: Meaning) -> Side {
        match meaning {
            Meaning::Label(label) => Side { techs: self.declared.scope.techs(label, self.plant()), has_clean: false },
            Meaning::Clean => Side { techs: Vec::new(), has_clean: true },
            Meaning::Any => Side { techs: self.plant().techs.indices().collect(), has_clean: false },
        }
    }

    /// The machines for which a row holds; `[None]` for all.
    pub fn machines(&mut self, cell: Option<&Cell>) -> Vec<Option<MachineId>> {
        let known = &self.declared.scope.machines;
        let selection = cell.map_or(Selection::All, |cell| {
            machine_selection(cell, |name| known.mentions(name) || self.groups.contains(name))
        });
        let Selection::Named(mut words) = selection else {
            self.is_for_all_machines = true;
            return vec![None];
        };
        self.groups.spell_out(&mut words);
        let (found, unknown): (Vec<_>, Vec<_>) = words.into_iter().partition(|word| known.get(&word.text).is_some());
        for word in unknown {
            let is_new = self.skipped_machine_names.insert(word.text.clone());
            self.skipped_machines.extend(is_new.then_some(word));
        }
        let machines: Vec<_> = found.iter().map(|word| known.get(&word.text)).collect();
        self.named_machines.get_or_insert_default().extend(machines.iter().flatten());
        machines
    }

    /// The unit that a heading names; else the one that the title, or the sheet's name, does.
    pub fn unit<'c>(
        &self,
        heading: Option<(Measure, Span)>,
        title: impl Iterator<Item = &'c Cell>,
        source: &OpenTable,
    ) -> Result<Option<(TimeUnit, Span)>, Fault> {
        let name = source.line.sheet.as_ref().map(|name| Cell::of_text(&name.text, name.span.clone()));
        let found = match heading {
            None => caption::unit(title)?.or(caption::unit(name.iter())?).map(|(unit, cell)| (unit, cell.span.clone())),
            found => found,
        };
        let Some((measure, span)) = found else { return Ok(None) };
        let label = self.plant().time_unit.as_ref().map(|label| label.as_str());
        Ok(times::time_unit(Some(&measure), label, &span)?.zip(Some(span)))
    }

    /// `unit` is the heading's, and where that stands.
    pub fn changeover(
        &self,
        setup: WrittenSetup,
        cell: &Cell,
        unit: Option<&(TimeUnit, Span)>,
        reporter: &mut Reporter,
    ) -> Option<Changeover> {
        let (setup, span) = match (setup, unit) {
            (WrittenSetup::Takes(time), Some((unit, span))) if time.unit.is_none() => {
                (WrittenSetup::Takes(time.or_in(Some(*unit))), span)
            }
            _ => (setup, &cell.span),
        };
        self.declared.timebase.changeover(setup, span, reporter)
    }

    /// Then a machine that no other row names may still have changeovers.
    pub fn skip_row_by_attribute(&mut self) {
        self.is_for_all_machines = true;
    }

    /// Takes note of a changeover from a name to itself.
    pub fn diagonal(&mut self, meaning: Meaning, setup: WrittenSetup, cell: &Cell) {
        if let Meaning::Label(label) = meaning {
            self.diagonals.push((label, setup, cell.span.clone()));
        }
    }

    pub fn report(self, source: &OpenTable, machines: &[MachineId], reporter: &mut Reporter) {
        const DIAGONAL: &str = "diagonal";
        let (scope, line) = (&self.declared.scope, &source.line);
        let mut parts = Vec::new();
        if !self.skipped.is_empty() {
            parts.push(format!("what is not ordered ({})", listing(self.skipped.iter().map(|word| &*word.text))));
        }
        if !self.skipped_machines.is_empty() {
            parts.push(format!(
                "machines not in the plant ({})",
                listing(self.skipped_machines.iter().map(|word| &*word.text))
            ));
        }
        if !parts.is_empty() {
            reporter.note(&format!("{}: skipped the changeovers of {}", source.name(), parts.join(", and of ")));
        }
        let unnamed = self.unnamed_machines(machines);
        if !unnamed.is_empty() {
            reporter.note(&format!("{} has no changeovers for {}", source.name(), listing(unnamed)));
        }
        let (mut labels, mut machines) = (self.skipped, self.skipped_machines);
        labels.retain(|word| !scope.labels.mentions(&word.text));
        machines.retain(|word| !scope.skipped_machines.mentions(&word.text));
        strangers::report(&labels, "product or family", &scope.labels.names().collect::<Vec<_>>(), line, reporter);
        strangers::report(&machines, "machine", &scope.machines.names().collect::<Vec<_>>(), line, reporter);
        let remedy = line.how_to_ignore(DIAGONAL);
        for (label, setup, span) in self.diagonals.iter().filter(|_| !line.ignores(DIAGONAL)) {
            self.declared
                .dropped_diagonal(*label, *setup, span, &remedy)
                .into_iter()
                .for_each(|fault| reporter.caution(fault));
        }
    }

    /// Those that make several products, and that a column of machines leaves out.
    fn unnamed_machines(&self, machines: &[MachineId]) -> Vec<&str> {
        let Some(named) = self.named_machines.as_ref().filter(|_| !self.is_for_all_machines) else { return Vec::new() };
        let unnamed = machines.iter().filter(|machine| !named.contains(machine)).map(|&id| &self.plant().machines[id]);
        let product = |&tech: &TechId| self.plant().techs[tech].product;
        let changes_over = |techs: &[_]| techs.first().map(product) != techs.last().map(product);
        unnamed.filter(|machine| changes_over(&machine.techs)).map(|machine| machine.name.as_str()).collect()
    }
}

pub fn unknown(cell: &Cell) -> Fault {
    Fault::new(&cell.span, format!("unknown technology, product or family `{}`", excerpt(cell.bare())))
}

impl Meaning {
    /// Of two that stand for as many technologies, the less broad overrides the other.
    pub fn breadth(self) -> u8 {
        match self {
            Self::Clean | Self::Label(Label::Tech(_) | Label::Step(_)) => 0,
            Self::Label(Label::Product(_) | Label::Skipped(_)) => 1,
            Self::Label(Label::Family(_)) => 2,
            Self::Any => 3,
        }
    }
}
