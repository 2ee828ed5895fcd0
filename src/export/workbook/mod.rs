//! A plant as a workbook that reads back exactly.

mod changeovers;
mod notes;
mod routings;
mod sheets;
mod supplies;

use jiff::civil::DateTime;
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, Note, Workbook, Worksheet, XlsxError};

use crate::input::statement::TableKind;
use crate::{Error, Plant};

#[derive(Debug, Clone, PartialEq)]
enum Value {
    Empty,
    Text(String),
    Number(f64),
    /// A date alone, at midnight.
    Date(DateTime),
}

struct SheetContent {
    kind: TableKind,
    /// Each heading, and the note on it.
    columns: Vec<(String, &'static str)>,
    rows: Vec<Vec<Value>>,
}

impl Plant {
    /// The plant as an `.xlsx` file, with a note on each column. [`Plant::load`] reads it back.
    pub fn to_workbook(&self) -> Result<Vec<u8>, Error> {
        let write = || {
            let mut workbook = Workbook::new();
            sheets::all(self).iter().try_for_each(|content| content.write(workbook.add_worksheet()))?;
            workbook.save_to_buffer()
        };
        write().map_err(|cause| Error::TooLarge(format!("the plant does not fit a workbook ({cause}); write a .sch")))
    }
}

impl SheetContent {
    fn write(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        let bold = Format::new().set_bold().set_background_color("#DDE6F0");
        sheet.set_name(self.kind.name())?.set_freeze_panes(1, 0)?;
        for (column, (heading, note)) in (0..).zip(&self.columns) {
            // In a cell for text, a code such as 007 keeps its zeros.
            if notes::holds_names(self.kind, heading) {
                sheet.set_column_format(column, &Format::new().set_num_format("@"))?;
            }
            sheet.write_string_with_format(0, column, heading, &bold)?;
            sheet.insert_note(0, column, &Note::new(*note).add_author_prefix(false).set_width(320).set_height(110))?;
            sheet.set_column_width(column, self.width(column.into()))?;
        }
        for (row, values) in (1..).zip(&self.rows) {
            (0..).zip(values).try_for_each(|(column, value)| value.write(sheet, row, column))?;
        }
        Ok(())
    }

    /// In characters. The least has room for a date and its time.
    fn width(&self, column: usize) -> f64 {
        let length =
            |row: &Vec<Value>| if let Some(Value::Text(text)) = row.get(column) { text.chars().count() } else { 0 };
        (self.rows.iter().map(length).max().unwrap_or(0) + 2).clamp(17, 110) as f64
    }
}

impl Value {
    fn write(&self, sheet: &mut Worksheet, row: u32, column: u16) -> Result<(), XlsxError> {
        match self {
            Self::Empty => sheet,
            Self::Text(text) => sheet.write_string(row, column, text)?,
            Self::Number(number) => sheet.write_number(row, column, *number)?,
            Self::Date(date) => {
                let shown = match (date.hour(), date.minute(), date.second()) {
                    (0, 0, 0) => "yyyy-mm-dd",
                    (_, _, 0) => "yyyy-mm-dd hh:mm",
                    _ => "yyyy-mm-dd hh:mm:ss",
                };
                let day = ExcelDateTime::from_ymd(date.year() as u16, date.month() as u8, date.day() as u8)?;
                let moment = day.and_hms(date.hour() as u16, date.minute() as u8, date.second())?;
                let format = Format::new().set_num_format(shown).set_align(FormatAlign::Left);
                sheet.write_datetime_with_format(row, column, moment, &format)?
            }
        };
        Ok(())
    }
}
