//! Faults in a source file, shown with the line they stand on.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::TextFile;
use crate::Error;
use crate::wording::{count, printable};

/// Bytes of a file's text.
pub type Span = Range<usize>;

/// Beyond this many, faults are counted and not shown.
const MOST_SHOWN: usize = 100;

#[derive(Debug)]
pub struct Fault {
    pub(super) span: Span,
    message: String,
    help: Option<String>,
    pub(super) notes: Vec<String>,
    /// Where the row stands that this one repeats or contradicts.
    pub(super) earlier: Option<usize>,
}

impl Fault {
    pub fn new(span: &Span, message: impl Into<String>) -> Self {
        Self { span: span.clone(), message: message.into(), help: None, notes: Vec::new(), earlier: None }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help.into()))
    }

    pub fn maybe_help(self, help: Option<String>) -> Self {
        Self { help: help.or(self.help), ..self }
    }

    /// Keeps the help that it has.
    pub fn or_help(self, help: &str) -> Self {
        Self { help: self.help.or_else(|| Some(help.into())), ..self }
    }

    /// What faults with one cause have in common: the remedy, or else the message.
    pub fn cause(&self) -> &str {
        self.help.as_ref().unwrap_or(&self.message)
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn earlier(self, offset: usize) -> Self {
        Self { earlier: Some(offset), ..self }
    }

    pub(super) fn moved_back(self, offset: usize) -> Self {
        Self { span: self.span.start - offset..self.span.end - offset, ..self }
    }

    /// The message without the names and numbers in it.
    pub(super) fn kind(&self) -> String {
        self.message.split('`').step_by(2).flat_map(str::chars).filter(|c| !c.is_ascii_digit()).collect()
    }

    /// The first name that the message quotes.
    pub(super) fn subject(&self) -> Option<&str> {
        self.message.split('`').nth(1)
    }

    /// All of it on one line, for a report. That may be read on another machine, so it leaves out the folders.
    pub(super) fn sentence(&self, file: &TextFile, line_noun: &str) -> String {
        let path_end = file.name.find(", sheet ").unwrap_or(file.name.len());
        let name = &file.name[file.name[..path_end].rfind(['/', '\\']).map_or(0, |slash| slash + 1)..];
        let row = (!file.text.is_empty()).then(|| format!(", {line_noun} {}", file.row_number(self.span.start)));
        let parts: Vec<&str> = [&self.message].into_iter().chain(&self.notes).chain(&self.help).map(|s| &**s).collect();
        printable(&format!("{name}{}: {}", row.unwrap_or_default(), parts.join("; ")))
    }

    fn render(&self, level: Level<'_>, file: &TextFile) -> String {
        let text = &file.text;
        if text.is_empty() {
            return self.render_without_line(level, file);
        }
        let line_start = text[..self.span.start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[self.span.start..].find('\n').map_or(text.len(), |length| self.span.start + length);
        let (line, marked) = without_controls(
            &text[line_start..line_end],
            self.span.start - line_start..self.span.end.min(line_end) - line_start,
        );
        let snippet = Snippet::source(line)
            .path(&file.name)
            .line_start(file.row_number(line_start))
            .annotation(AnnotationKind::Primary.span(marked));
        let group = Group::with_title(level.primary_title(&self.message))
            .element(snippet)
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note)))
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        let rendered = Renderer::plain().render(&[group]);
        let Some(layout) = &file.layout else { return rendered };
        let cell = layout.cell_name(text[..line_start].matches('\n').count(), &text[line_start..self.span.start]);
        with_place(&rendered, &format!("{}, cell {cell}", file.name))
    }

    fn render_without_line(&self, level: Level<'_>, file: &TextFile) -> String {
        let group = Group::with_title(level.primary_title(&self.message))
            .element(annotate_snippets::Origin::path(&file.name))
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        Renderer::plain().render(&[group])
    }
}

/// The renderer knows lines and columns, but not cells.
fn with_place(rendered: &str, place: &str) -> String {
    let line = |line: &str| match line.split_once("--> ") {
        Some((margin, _)) if margin.trim().is_empty() => format!("{margin}--> {place}"),
        _ => line.into(),
    };
    rendered.lines().map(line).collect::<Vec<_>>().join("\n")
}

/// The renderer would pass some control characters on to the terminal.
fn without_controls(line: &str, marked: Span) -> (String, Span) {
    let tame = |part: &str| -> String {
        let is_wild = |c: char| c.is_control() && c != '\t';
        part.chars().map(|c| if is_wild(c) { '\u{fffd}' } else { c }).collect()
    };
    let (before, inside) = (tame(&line[..marked.start]), tame(&line[marked.clone()]));
    let span = before.len()..before.len() + inside.len();
    (before + &inside + &tame(&line[marked.end..]), span)
}

/// Gathers the faults of a file and of the files it names, so that all are reported in one go.
#[derive(Debug, Default)]
pub struct Diagnostics {
    /// Each with its file's name and its offset there, to list them in reading order.
    errors: Vec<(String, usize, String)>,
    error_count: usize,
    warnings: Vec<String>,
}

impl Diagnostics {
    pub fn error(&mut self, file: &TextFile, fault: Fault) {
        self.error_with(file, || fault);
    }

    /// For faults that are costly to describe.
    pub fn error_with(&mut self, file: &TextFile, fault: impl FnOnce() -> Fault) {
        self.error_count += 1;
        if self.errors.len() < MOST_SHOWN {
            let fault = fault();
            self.errors.push((file.name.clone(), fault.span.start, fault.render(Level::ERROR, file)));
        }
    }

    pub fn warning(&mut self, file: &TextFile, fault: Fault) {
        if self.warnings.len() < MOST_SHOWN {
            self.warnings.push(fault.render(Level::WARNING, file));
        }
    }

    pub fn general_warning(&mut self, warning: &str) {
        self.warnings.push(format!("warning: {warning}"));
    }

    pub fn note_encoding(&mut self, file: &TextFile) {
        file.note.iter().for_each(|note| self.note(note));
    }

    pub fn note(&mut self, note: &str) {
        let note = format!("note: {note}");
        if !self.warnings.contains(&note) {
            self.warnings.push(note);
        }
    }

    /// The warnings, or every error.
    pub fn finish(mut self) -> Result<Vec<String>, Error> {
        if self.error_count == 0 {
            return Ok(self.warnings);
        }
        self.errors.sort_by(|a, b| (&a.0, a.1).cmp(&(&b.0, b.1)));
        let mut parts: Vec<String> = self.errors.into_iter().map(|(.., text)| text).collect();
        if self.error_count > parts.len() {
            parts.push(format!("... and {}", count(self.error_count - parts.len(), "more error")));
        }
        // A wrong guess of the encoding, or of a column, may be the cause of the errors.
        parts.extend(self.warnings.into_iter().filter(|warning| warning.starts_with("note:")));
        Err(Error::Source(parts.join("\n\n")))
    }
}
