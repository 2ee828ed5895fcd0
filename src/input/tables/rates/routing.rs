//! The steps of a product, gathered from its rows. Rows with the same step are alternatives.

use std::collections::HashSet;

use crate::input::statement::{Placed, Statement, StatementKind, StepLine, Word};
use crate::input::tables::catalog::Entry;
use crate::input::tables::fields::Field;
use crate::input::tables::record::Record;
use crate::input::tables::times::Clock;
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::duration::Duration;
use crate::input::text::names::loose_form;
use crate::input::text::reporter::Reporter;
use crate::wording::excerpt;

#[derive(Default)]
pub struct Routing {
    stages: Vec<Stage>,
    /// The stage of the product's latest row.
    latest: usize,
}

pub struct Stage {
    /// The cell in the column of steps. `None` if the product's first rows have none.
    code: Option<Word>,
    number: Option<f64>,
    name: Option<Word>,
    wait: Option<Placed<Duration>>,
    within: Option<Placed<Duration>>,
    family: Option<Word>,
    /// The positions of its technologies among the table's statements.
    pub techs: Vec<usize>,
}

impl Routing {
    /// The position of the row's stage. A row without a step has that of the product's row above.
    pub fn enter(&mut self, record: Record<'_>) -> Result<usize, Fault> {
        let code = record.name(Field::Step)?;
        let number = record.raw(Field::Step).and_then(|cell| cell.number(Default::default()).ok());
        let is_same = |stage: &Stage, code: &Word| {
            stage.code.as_ref().is_some_and(|own| {
                own.text == code.text || (own.text.eq_ignore_ascii_case(&code.text) && !record.is_quoted(Field::Step))
            }) || (number.is_some() && stage.number == number)
        };
        if let Some(code) = &code {
            self.latest = self.stages.iter().position(|stage| is_same(stage, code)).unwrap_or(self.stages.len());
        }
        if self.latest == self.stages.len() {
            let name = record.name(Field::StepName)?;
            self.stages.push(Stage { code, number, name, wait: None, within: None, family: None, techs: Vec::new() });
        }
        Ok(self.latest)
    }

    pub fn stage(&mut self, position: usize) -> &mut Stage {
        &mut self.stages[position]
    }

    pub fn lacks_number(&self, number: f64) -> bool {
        self.stages.iter().all(|stage| stage.number.is_some_and(|own| own != number))
    }

    pub fn has_several_steps(&self) -> bool {
        self.stages.len() > 1
    }

    /// Declares the steps, and puts the technologies among `statements` in theirs.
    pub fn finish(
        mut self,
        has_steps: bool,
        entry: &mut Entry,
        statements: &mut Vec<Statement>,
        reporter: &mut Reporter,
    ) {
        if self.stages.iter().all(|stage| stage.techs.is_empty()) {
            return;
        }
        for code in self.stages.extract_if(.., |stage| stage.techs.is_empty()).filter_map(|stage| stage.code) {
            let (step, product) = (excerpt(&code.text), excerpt(&entry.name.text));
            let fault = Fault::new(&code.span, format!("step `{step}` of `{product}` has no time, so it is left out"));
            reporter.caution(fault.help("give it a time, or leave such rows out with `where`"));
        }
        let mut families = self.stages.iter().filter_map(|stage| stage.family.as_ref());
        let first = families.next().cloned();
        let is_one_family = families.all(|other| first.as_ref().is_some_and(|first| is_alike(first, other)));
        entry.family = entry.family.take().or(first.filter(|_| is_one_family));
        if !has_steps || self.stages.iter().all(|stage| stage.code.is_none()) {
            return;
        }
        if self.stages.iter().all(|stage| stage.number.is_some()) {
            self.stages.sort_by(|a, b| a.number.unwrap_or(0.0).total_cmp(&b.number.unwrap_or(0.0)));
        }
        let mut seen = HashSet::new();
        let has_names =
            self.stages.iter().all(|stage| stage.name.as_ref().is_some_and(|name| seen.insert(loose_form(&name.text))));
        for Stage { code, name, wait, within, family, techs, .. } in self.stages {
            let code = code.unwrap_or_else(|| Word { text: "(first)".into(), span: statements[techs[0]].span.clone() });
            let name = name.filter(|_| has_names).unwrap_or_else(|| code.clone());
            for position in techs {
                if let StatementKind::Tech(line) = &mut statements[position].kind {
                    line.step = Some(name.clone());
                }
            }
            let label = Word { text: format!("{}.{}", entry.name.text, name.text), ..name.clone() };
            entry.step_families.extend(family.filter(|_| !is_one_family).map(|family| (family, label)));
            // Another table may have given it already.
            if entry.steps.iter().all(|(_, known)| *known != name.text) {
                entry.steps.push((code.text, name.text.clone()));
                let line = StepLine { product: Some(entry.name.clone()), wait, within, ..StepLine::new(name) };
                statements.push(Statement { span: code.span, kind: StatementKind::Step(Box::new(line)) });
            }
        }
    }
}

fn is_alike(a: &Word, b: &Word) -> bool {
    a.text.to_lowercase() == b.text.to_lowercase()
}

impl Stage {
    pub fn take_family(&mut self, record: Record<'_>, product: &Word) -> Result<(), Fault> {
        let Some(family) = record.name(Field::Family)? else { return Ok(()) };
        let earlier = self.family.get_or_insert(family.clone());
        if is_alike(earlier, &family) {
            Ok(())
        } else {
            disagree(record, Field::Family, product, [&family.span, &earlier.span])
        }
    }

    pub fn take_lags(&mut self, record: Record<'_>, product: &Word, clock: &Clock) -> Result<(), Fault> {
        if self.code.is_none() {
            return Ok(());
        }
        for (field, lag) in [(Field::Wait, &mut self.wait), (Field::Within, &mut self.within)] {
            let Some(own) = clock.duration(record, field)? else { continue };
            let earlier = lag.get_or_insert(own.clone());
            if clock.counted(earlier.value) != clock.counted(own.value) {
                disagree(record, field, product, [&own.span, &earlier.span])?;
            }
        }
        self.within = clock.allowing(self.within.take(), self.wait.as_ref(), record)?;
        Ok(())
    }
}

fn disagree(record: Record<'_>, field: Field, product: &Word, [own, earlier]: [&Span; 2]) -> Result<(), Fault> {
    let message = format!("two rows disagree on the {} of `{}`", field.name(), excerpt(&product.text));
    record.reject(field, Fault::new(own, message).earlier(earlier.start))
}
