//! Rows of cells, and CSV as spreadsheets save it.

use std::cmp::Reverse;

use super::diagnostic::Span;
use super::number::NumberStyle;
use crate::wording::excerpt;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// A header stands within this many rows of the top.
pub(super) const TITLE_ROWS: usize = 50;

/// What a workbook knows of a cell besides its text. All of CSV is `Text`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content {
    /// Also a time of day or a duration, whose text is like `6:30`.
    Text,
    Number(f64),
    /// Its text is like `2027-01-04` or `2027-01-04 06:00`.
    Date,
    /// Such as `#REF!`.
    Error,
    /// A formula with no stored value.
    Uncomputed,
}

#[derive(Debug, Clone)]
pub struct Cell {
    pub text: String,
    pub span: Span,
    pub content: Content,
}

impl Cell {
    pub fn of_text(text: &str, span: Span) -> Self {
        Self { text: text.into(), span, content: Content::Text }
    }

    /// The text without spacing and without the apostrophe that marks text in a spreadsheet.
    pub fn bare(&self) -> &str {
        let text = self.text.trim();
        text.strip_prefix('\'').unwrap_or(text)
    }

    pub fn is_empty(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// Why the cell has no value although it is not empty, if so.
    pub fn defect(&self) -> Option<String> {
        const ERRORS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];
        if self.content == Content::Uncomputed {
            return Some("this formula has no stored value; open the workbook in a spreadsheet and save it".into());
        }
        let is_error = self.content == Content::Error || ERRORS.contains(&self.bare());
        is_error.then(|| format!("this cell holds the error `{}`; mend its formula", excerpt(self.bare())))
    }

    /// The value, or a message that names the cause.
    pub fn number(&self, style: NumberStyle) -> Result<f64, String> {
        match self.content {
            Content::Number(value) => Ok(value + 0.0),
            _ => style.parse(self.bare()).map_err(|message| self.defect().unwrap_or(message)),
        }
    }
}

pub type Row = Vec<Cell>;

/// A header and the rows below it, without empty rows.
#[derive(Debug)]
pub struct Table {
    pub delimiter: u8,
    /// The rows above the header.
    pub title: Vec<Row>,
    pub header: Row,
    pub rows: Vec<Row>,
}

impl Table {
    /// Finds the delimiter and the header together: the header is the first row with the highest
    /// `header_score`. What stands above it is a title. `None` if no row scores.
    pub fn parse(text: &str, header_score: impl Fn(&Row) -> usize) -> Option<Self> {
        let scores = DELIMITERS.into_iter().flat_map(|delimiter| {
            let scores = rows(text, delimiter).take(TITLE_ROWS).map(|row| header_score(&row));
            scores.enumerate().map(move |(position, score)| ((delimiter, position), score))
        });
        let (delimiter, position) = first_best(scores)?;
        let mut rows = rows(text, delimiter);
        let title = rows.by_ref().take(position).collect();
        Some(Self { delimiter, title, header: rows.next()?, rows: rows.collect() })
    }

    /// The cells of a column, in the rows that reach it.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().filter_map(move |row| row.get(column))
    }

    /// What the text in `columns` shows about decimal marks. A workbook's numbers show nothing.
    pub fn number_style(&self, columns: &[usize]) -> NumberStyle {
        let cells = columns.iter().flat_map(|&column| self.column(column));
        let texts = cells.filter(|cell| cell.content == Content::Text).map(Cell::bare);
        let numbers = texts.map(|text| text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' '));
        NumberStyle::of(numbers).expecting_commas(self.delimiter == b';')
    }
}

/// The first candidate with the highest score, unless that is 0.
pub(super) fn first_best<T>(scores: impl Iterator<Item = (T, usize)>) -> Option<T> {
    scores.filter(|(_, score)| *score > 0).min_by_key(|&(_, score)| Reverse(score)).map(|(best, _)| best)
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    // Records of valid UTF-8 in memory, of any length, cannot fail.
    let records = reader.into_records().map_while(Result::ok);
    records
        .map(move |record| {
            let offset = record.position().map_or(0, |position| position.byte() as usize);
            locate(&record, text, offset, delimiter)
        })
        .filter(|row| !row.iter().all(Cell::is_empty) && !is_code_fence(row))
}

/// A table pasted from a chat or a wiki comes between two of these.
fn is_code_fence(row: &Row) -> bool {
    let language = row[0].bare().strip_prefix("```");
    language.is_some_and(|language| language.chars().all(char::is_alphabetic)) && row[1..].iter().all(Cell::is_empty)
}

/// The reader tells where a record starts, but not its fields.
fn locate(record: &csv::StringRecord, text: &str, offset: usize, delimiter: u8) -> Row {
    let rest = text.get(offset..).unwrap_or_default().trim_start_matches('\n');
    let mut start = text.len() - rest.len();
    let cells = record.iter().map(|field| {
        let is_quoted = text[start..].starts_with('"');
        let quotes = if is_quoted { 2 + field.matches('"').count() } else { 0 };
        let mut end = (start + field.len() + quotes).min(text.len());
        while !text.is_char_boundary(end) {
            end -= 1;
        }
        let span = start..end;
        start = end + usize::from(text.as_bytes().get(end) == Some(&delimiter));
        Cell { text: field.into(), span, content: Content::Text }
    });
    cells.collect()
}
