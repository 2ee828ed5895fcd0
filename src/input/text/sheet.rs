//! A CSV file or one sheet of a workbook, whichever a user gave.

use std::path::Path;
use std::rc::Rc;

use super::table::{Row, TITLE_ROWS, Table, first_best};
use super::workbook::Workbook;
use super::{InputOptions, TextFile, read_bytes};
use crate::Error;

/// A file that holds tables.
pub enum TableFile {
    Text(TextFile),
    Workbook(Box<Workbook>),
}

impl TableFile {
    /// Tells the two apart by content, not by name.
    pub fn read(path: &Path, options: &InputOptions) -> Result<Self, Error> {
        let bytes = read_bytes(path, options)?;
        if Workbook::could_be(&bytes) {
            Workbook::open(path, bytes, options).map(|workbook| Self::Workbook(Box::new(workbook)))
        } else {
            let file = TextFile::from_bytes(path, &bytes, options)?;
            let Some(format) = markup_format(&file.text) else { return Ok(Self::Text(file)) };
            let cause =
                format!("it is {format}, whatever its name; open it in a spreadsheet and save it as .xlsx or CSV");
            Err(Error::Read { path: path.into(), cause: std::io::Error::other(cause) })
        }
    }
}

/// What ERP systems often export under the name `.xls`.
fn markup_format(text: &str) -> Option<&'static str> {
    let head = text.trim_start().chars().take(4096).collect::<String>().to_lowercase();
    let formats = [
        ("mime-version:", "multipart/related", "a web archive (MHTML)"),
        ("<", "<html", "a web page (HTML)"),
        ("<", "urn:schemas-microsoft-com:office:spreadsheet", "an XML Spreadsheet 2003"),
        ("<", "<office:document", "a flat OpenDocument file"),
        ("<", "<table", "a web page (HTML)"),
        ("<?xml", "", "XML"),
    ];
    formats.into_iter().find(|(start, mark, _)| head.starts_with(start) && head.contains(mark)).map(|format| format.2)
}

#[derive(Debug)]
pub struct Sheet {
    /// What the cells' spans point into. Faults in a workbook's sheet name their cell.
    pub file: Rc<TextFile>,
    /// `None` for CSV, whose cells depend on a delimiter that is not known yet.
    pub(super) rows: Option<Vec<Row>>,
}

impl Sheet {
    pub fn csv(file: TextFile) -> Self {
        Self { file: Rc::new(file), rows: None }
    }

    pub fn is_empty(&self) -> bool {
        self.file.text.trim().is_empty()
    }

    /// As [`Table::parse`].
    pub fn table(&self, header_score: impl Fn(&Row) -> usize) -> Option<Table> {
        let Some(rows) = &self.rows else { return Table::parse(&self.file.text, header_score) };
        let position = first_best(rows.iter().take(TITLE_ROWS).map(header_score).enumerate())?;
        let (title, rest) = rows.split_at(position);
        Some(Table { delimiter: None, title: title.to_vec(), header: rest[0].clone(), rows: rest[1..].to_vec() })
    }
}
