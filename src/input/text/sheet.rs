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
            TextFile::from_bytes(path, &bytes, options).map(Self::Text)
        }
    }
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
        Some(Table { delimiter: b'\t', title: title.to_vec(), header: rest[0].clone(), rows: rest[1..].to_vec() })
    }
}
