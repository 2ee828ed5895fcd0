//! Rows of cells, and CSV as spreadsheets save it.

use std::cmp::Reverse;

use super::date::WrittenDate;
use super::diagnostic::Span;
use super::number::NumberStyle;
use crate::plant::TimeUnit;
use crate::wording::excerpt;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// A header stands within this many rows of the top.
pub(super) const TITLE_ROWS: usize = 50;

const ERRORS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];
pub(super) const NEWER_ERRORS: [&str; 12] = [
    "#SPILL!",
    "#CALC!",
    "#FIELD!",
    "#BLOCKED!",
    "#CONNECT!",
    "#BUSY!",
    "#UNKNOWN!",
    "#GETTING_DATA",
    "#PYTHON!",
    "#EXTERNAL!",
    "#TIMEOUT!",
    "#ERROR!",
];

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

/// What a workbook says of how a cell's number is meant.
#[derive(Debug, Clone, Copy, Default)]
pub struct CellFormat {
    /// As where it shows `30 min`.
    pub unit: Option<TimeUnit>,
    /// As where it shows `600 kg/h`.
    pub per: Option<TimeUnit>,
    pub counts_from_1904: bool,
}

#[derive(Debug, Clone)]
pub struct Cell {
    pub text: String,
    pub span: Span,
    pub content: Content,
    pub format: CellFormat,
}

impl Cell {
    pub fn of_text(text: &str, span: Span) -> Self {
        Self { text: text.into(), span, content: Content::Text, format: CellFormat::default() }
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
        if self.content == Content::Uncomputed {
            return Some("this formula has no stored value; open the workbook in a spreadsheet and save it".into());
        }
        let is_error = self.content == Content::Error || is_error_value(self.bare());
        is_error.then(|| format!("this cell holds the error `{}`; mend its formula", excerpt(self.bare())))
    }

    /// The value, or a message that names the cause.
    pub fn number(&self, style: NumberStyle) -> Result<f64, String> {
        match self.content {
            Content::Number(value) => Ok(value + 0.0),
            _ => style.parse(self.bare()).map_err(|message| self.defect().unwrap_or(message)),
        }
    }

    /// The date that the cell's `number` would be, had it lost its format.
    pub fn date_of(&self, number: f64) -> Option<WrittenDate> {
        if self.format.counts_from_1904 {
            WrittenDate::of_number_from_1904(number)
        } else {
            WrittenDate::of_number(number)
        }
    }
}

/// Excel's, or LibreOffice's such as `Err:502`.
fn is_error_value(text: &str) -> bool {
    let is_numbered = text.strip_prefix("Err:").is_some_and(|code| code.len() == 3 && code.parse::<u16>().is_ok());
    is_numbered || (text.starts_with('#') && (ERRORS.contains(&text) || NEWER_ERRORS.contains(&text)))
}

pub type Row = Vec<Cell>;

/// A header and the rows below it, without empty rows.
#[derive(Debug)]
pub struct Table {
    /// `None` on a workbook's sheet.
    pub delimiter: Option<u8>,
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
        Some(Self { delimiter: Some(delimiter), title, header: rows.next()?, rows: rows.collect() })
    }

    /// The cells of a column, in the rows that reach it.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().filter_map(move |row| row.get(column))
    }

    /// What the text in `columns` shows about decimal marks. A workbook's numbers show nothing.
    pub fn number_style(&self, columns: &[usize]) -> NumberStyle {
        let cells = || columns.iter().flat_map(|&column| self.column(column));
        let texts = || cells().filter(|cell| cell.content == Content::Text).map(Cell::bare);
        // ERP systems export with their user's marks, whichever those are. Only commas between cells rule some out.
        let may_be_export = match self.delimiter {
            Some(b',') => false,
            Some(b'|') => self.header[0].is_empty(),
            Some(_) => true,
            // A workbook from `convert` may hold `1.125 s`.
            None => texts().any(|text| text.contains('.') && text.parse::<f64>().is_ok()),
        };
        let numbers = texts().map(|text| text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' '));
        NumberStyle::of(numbers).expecting_commas(may_be_export)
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
        .filter(|row| !row.iter().all(Cell::is_empty) && !is_code_fence(row) && !is_rule(row))
}

/// A table pasted from a chat or a wiki comes between two of these.
fn is_code_fence(row: &Row) -> bool {
    let language = row[0].bare().strip_prefix("```");
    language.is_some_and(|language| language.chars().all(char::is_alphabetic)) && row[1..].iter().all(Cell::is_empty)
}

/// Printed lists and Markdown draw lines between their rows.
fn is_rule(row: &Row) -> bool {
    row.iter().all(|cell| cell.text.chars().all(|c| "-+: ".contains(c)))
        && row.iter().any(|cell| cell.text.contains("---"))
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
        Cell::of_text(field, span)
    });
    cells.collect()
}
