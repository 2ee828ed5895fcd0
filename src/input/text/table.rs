//! CSV as spreadsheets save it.

use super::diagnostic::Span;

const DELIMITERS: [u8; 4] = *b",;\t|";

#[derive(Debug, Clone)]
pub struct Cell {
    pub text: String,
    pub span: Span,
}

impl Cell {
    /// The text without spacing and without the apostrophe that marks text in a spreadsheet.
    pub fn bare(&self) -> &str {
        let text = self.text.trim();
        text.strip_prefix('\'').unwrap_or(text)
    }

    pub fn is_empty(&self) -> bool {
        self.text.trim().is_empty()
    }
}

pub type Row = Vec<Cell>;

/// A header and the rows below it, without empty rows.
#[derive(Debug)]
pub struct Table {
    pub delimiter: u8,
    pub header: Row,
    pub rows: Vec<Row>,
}

impl Table {
    /// Finds the delimiter and the header together: the header is the first row with the highest
    /// `header_score`. What stands above it is a title. `None` if no row scores.
    pub fn parse(text: &str, header_score: impl Fn(&Row) -> usize) -> Option<Self> {
        const TITLE_ROWS: usize = 50;
        let mut best = None;
        let mut best_score = 0;
        for delimiter in DELIMITERS {
            for (position, row) in rows(text, delimiter).take(TITLE_ROWS).enumerate() {
                let score = header_score(&row);
                if score > best_score {
                    (best, best_score) = (Some((delimiter, position)), score);
                }
            }
        }
        let (delimiter, position) = best?;
        let mut rows = rows(text, delimiter).skip(position);
        Some(Self { delimiter, header: rows.next()?, rows: rows.collect() })
    }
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
        .filter(|row| !row.iter().all(Cell::is_empty))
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
        Cell { text: field.into(), span }
    });
    cells.collect()
}
