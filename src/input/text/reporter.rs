//! Faults in a plant and in the tables that it reads. A span counts through all their texts in
//! turn, so it tells its file too.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::TextFile;
use super::diagnostic::{Diagnostics, Fault, Span};
use crate::Error;
use crate::wording::{count, printable, shorten};

const MOST_REPEATS_SHOWN: usize = 5;
/// More would bury the plan that they stand above.
const MOST_CAUTIONS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Severity {
    Error,
    /// A warning that also stands in every report, as the plan may be wrong.
    Caution,
    Warning,
}

/// What reading a sound plant had to say.
pub struct Remarks {
    /// All warnings and notes, ready to print.
    pub warnings: Vec<String>,
    /// The cautions among them, each as one sentence.
    pub cautions: Vec<String>,
}

struct Source {
    offset: usize,
    file: Rc<TextFile>,
    is_table: bool,
}

/// Faults of one kind in one table. They come as one message, not one for each row.
struct Group {
    severity: Severity,
    first: Fault,
    repeats: usize,
    shown: Vec<Fault>,
}

#[derive(Default)]
pub struct Reporter {
    sources: Vec<Source>,
    diagnostics: Diagnostics,
    groups: Vec<Group>,
    /// A group's position, by its source's offset and its kind of message.
    kinds: HashMap<(usize, Severity, String), usize>,
    /// What has been reported by the methods that say a thing once.
    causes: HashSet<String>,
    cautions: Vec<String>,
    error_count: usize,
}

impl Reporter {
    /// Returns what to add to the spans within the file.
    pub fn add_file(&mut self, file: Rc<TextFile>, is_table: bool) -> usize {
        let offset = self.sources.last().map_or(0, |last| last.offset + last.file.text.len() + 1);
        self.diagnostics.note_encoding(&file);
        self.sources.push(Source { offset, file, is_table });
        offset
    }

    fn source(&self, span: &Span) -> &Source {
        &self.sources[self.sources.partition_point(|source| source.offset <= span.start) - 1]
    }

    pub fn is_in_table(&self, span: &Span) -> bool {
        self.source(span).is_table
    }

    /// "plant.sch, line 7: setup L1 by bottle 45"
    pub fn cite(&self, at: usize) -> String {
        const LONGEST: f64 = 80.0;
        let Source { offset, file, is_table } = self.source(&(at..at));
        let start = file.text[..at - offset].rfind('\n').map_or(0, |end| end + 1);
        let line = file.text[start..].lines().next().unwrap_or_default().trim().replace('\t', " | ");
        let line = shorten(&printable(&line), LONGEST, |text| text.chars().count() as f64);
        format!("{}, {} {}: {line}", file.name, if *is_table { "row" } else { "line" }, file.row_number(start))
    }

    pub fn error_count(&self) -> usize {
        self.error_count
    }

    pub fn error(&mut self, fault: Fault) {
        self.error_with(fault, || None);
    }

    /// For help that is costly to find.
    pub fn error_with(&mut self, fault: Fault, help: impl FnOnce() -> Option<String>) {
        self.error_count += 1;
        if self.is_in_table(&fault.span) {
            return self.gather(Severity::Error, fault, help);
        }
        let Source { offset, file, .. } = self.source(&fault.span);
        let (offset, file) = (*offset, file.clone());
        self.diagnostics.error_with(&file, || fault.maybe_help(help()).moved_back(offset));
    }

    pub fn warning(&mut self, fault: Fault) {
        self.remark(Severity::Warning, fault);
    }

    /// A warning that also stands in every report: for a doubt that could make the plan wrong.
    pub fn caution(&mut self, fault: Fault) {
        self.remark(Severity::Caution, fault);
    }

    /// A caution that has no place in a text. It must name its file itself.
    pub fn general_caution(&mut self, caution: &str) {
        let caution = printable(caution);
        if !self.cautions.contains(&caution) {
            self.diagnostics.general_warning(&caution);
            self.cautions.push(caution);
        }
    }

    fn remark(&mut self, severity: Severity, fault: Fault) {
        if self.is_in_table(&fault.span) { self.gather(severity, fault, || None) } else { self.emit(severity, fault) }
    }

    /// For a fault whose one cause shows in many places.
    pub fn error_once(&mut self, fault: Fault) {
        if self.causes.insert(fault.cause().into()) {
            self.error(fault);
        }
    }

    pub fn warning_once(&mut self, fault: Fault) {
        if self.causes.insert(fault.cause().into()) {
            self.warning(fault);
        }
    }

    /// The value, or `None` after reporting the fault.
    pub fn ok<T>(&mut self, outcome: Result<T, Fault>) -> Option<T> {
        outcome.map_err(|fault| self.error(fault)).ok()
    }

    pub fn note(&mut self, note: &str) {
        self.diagnostics.note(note);
    }

    /// The warnings and notes, or every error.
    pub fn finish(mut self) -> Result<Remarks, Error> {
        for Group { severity, mut first, repeats, shown } in std::mem::take(&mut self.groups) {
            let other = first.earlier.map(|at| format!("the other is in {}", self.place(&(at..at), &first)));
            first.notes.extend(other);
            if repeats > 0 {
                let places: Vec<String> = shown.iter().map(|fault| self.place_and_subject(fault, &first)).collect();
                let more = if repeats > places.len() { ", ..." } else { "" };
                first.notes.push(format!("likewise in {}: {}{more}", count(repeats, "more place"), places.join(", ")));
            }
            self.emit(severity, first);
        }
        if self.cautions.len() > MOST_CAUTIONS {
            let left_out = self.cautions.split_off(MOST_CAUTIONS - 1).len();
            self.cautions.push(format!("`schedgen check` shows {}", count(left_out, "more warning")));
        }
        Ok(Remarks { warnings: self.diagnostics.finish()?, cautions: self.cautions })
    }

    fn gather(&mut self, severity: Severity, fault: Fault, help: impl FnOnce() -> Option<String>) {
        let key = (self.source(&fault.span).offset, severity, fault.kind());
        let position = *self.kinds.entry(key).or_insert(self.groups.len());
        match self.groups.get_mut(position) {
            None => {
                self.groups.push(Group { severity, first: fault.maybe_help(help()), repeats: 0, shown: Vec::new() })
            }
            Some(group) if group.first.span == fault.span => {}
            Some(group) => {
                group.repeats += 1;
                group.shown.extend((group.repeats <= MOST_REPEATS_SHOWN).then_some(fault));
            }
        }
    }

    fn emit(&mut self, severity: Severity, fault: Fault) {
        let Source { offset, file, is_table } = self.source(&fault.span);
        let line_noun = if *is_table { "row" } else { "line" };
        let (fault, file) = (fault.moved_back(*offset), file.clone());
        self.cautions.extend((severity == Severity::Caution).then(|| fault.sentence(&file, line_noun)));
        match severity {
            Severity::Error => self.diagnostics.error(&file, fault),
            Severity::Caution | Severity::Warning => self.diagnostics.warning(&file, fault),
        }
    }

    /// "row 7", with its file unless that is `fault`'s too.
    fn place(&self, span: &Span, fault: &Fault) -> String {
        let Source { offset, file, .. } = self.source(span);
        let row = file.row_number(span.start - offset);
        if self.source(&fault.span).offset == *offset {
            format!("row {row}")
        } else {
            format!("{}, row {row}", file.name)
        }
    }

    fn place_and_subject(&self, fault: &Fault, first: &Fault) -> String {
        let place = self.place(&fault.span, first);
        match fault.subject().filter(|&subject| Some(subject) != first.subject()) {
            Some(subject) => format!("{place} (`{subject}`)"),
            None => place,
        }
    }
}
