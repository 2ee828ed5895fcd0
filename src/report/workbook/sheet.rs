//! Tables on a worksheet, in real date, number and text cells.

use std::ops::Range;

use rust_xlsxwriter::{Format, FormatAlign, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use crate::input::schedule::spreadsheet_days;
use crate::report::digest::{Digest, Subject, Table, Value};
use crate::wording::number;

const MOST_CHARACTERS: usize = 32_000;
const MOST_PAGE_BREAKS: usize = 1023;
/// Longer words are wrapped, so that a sheet is not shrunk much to fit the paper.
const WIDEST_COLUMN: usize = 48;
const LINE_HEIGHT: f64 = 15.0;
pub const HEADER_FILL: u32 = 0xe4e8ed;
pub const ALERT_INK: u32 = 0xc62828;
pub const FAINT_INK: u32 = 0x566573;

pub struct Sheet<'a> {
    digest: &'a Digest<'a>,
    worksheet: Worksheet,
    /// Otherwise they are rounded as in the other views. A spreadsheet would cut the seconds off.
    has_exact_dates: bool,
}

/// A format for each kind of cell.
struct Formats {
    text: Format,
    prose: Format,
    whole: Format,
    fraction: Format,
    date: Format,
    share: Format,
}

/// Across A4, one page wide, with the plant's name on every page.
pub fn printable_sheet(name: &str, digest: &Digest) -> Result<Worksheet, XlsxError> {
    const A4: u8 = 9;
    // An ampersand begins a code there.
    let plant = digest.plant.name.to_string().chars().take(60).collect::<String>().replace('&', "&&");
    let mut sheet = Worksheet::new();
    sheet.set_name(name)?.set_landscape().set_paper_size(A4).set_margins(0.4, 0.4, 0.5, 0.7, 0.3, 0.3);
    sheet.set_print_fit_to_pages(1, 0).set_print_gridlines(true).set_footer(format!("&L&A&C{plant}&R&P / &N"));
    Ok(sheet)
}

impl<'a> Sheet<'a> {
    pub fn new(name: &str, digest: &'a Digest<'a>) -> Result<Self, XlsxError> {
        Ok(Self { digest, worksheet: printable_sheet(name, digest)?, has_exact_dates: false })
    }

    pub fn with_exact_dates(self) -> Self {
        Self { has_exact_dates: true, ..self }
    }

    fn shows_seconds(&self) -> bool {
        self.has_exact_dates || self.digest.times.shows_seconds
    }

    fn shows_year(&self, time: f64) -> bool {
        self.has_exact_dates || self.digest.times.needs_year(time)
    }

    pub fn finish(self) -> Worksheet {
        self.worksheet
    }

    fn formats(&self, base: Format) -> Formats {
        let base = base.set_align(FormatAlign::Top);
        let with = |pattern: &str| base.clone().set_num_format(pattern);
        // The indent clears the next column's text, and in a heading the filter's button.
        let to_the_right = |format: Format| format.set_align(FormatAlign::Right).set_indent(2);
        Formats {
            // What a planner types over a name stays text too.
            text: with("@").set_text_wrap(),
            prose: base.clone().set_text_wrap(),
            share: to_the_right(with("0%")),
            whole: to_the_right(base.clone()),
            fraction: to_the_right(with("0.0##")),
            date: base.clone().set_align(FormatAlign::Left),
        }
    }

    /// The days since the spreadsheets' day 0 on the plant's clock, where they can count that date.
    fn serial(&self, time: f64) -> Option<f64> {
        let times = &self.digest.times;
        let shown = if self.has_exact_dates { times.epoch?.date_at(time) } else { times.date(time) }?.datetime();
        (shown.year() > 1900).then(|| spreadsheet_days(shown))
    }

    fn write(&mut self, row: usize, column: usize, value: &Value, formats: &Formats) -> Result<(), XlsxError> {
        let (row, column) = (u32::try_from(row).unwrap_or(u32::MAX), column as u16);
        let text = |text: &str| text.chars().take(MOST_CHARACTERS).collect::<String>();
        let serial = if let Value::Moment(time) | Value::Cutoff(time) = *value { self.serial(time) } else { None };
        match (value, serial) {
            (&(Value::Moment(time) | Value::Cutoff(time)), Some(serial)) => {
                // A second before midnight keeps the day, and still sorts and compares well.
                let ends_a_day = matches!(value, Value::Cutoff(_)) && serial.fract() == 0.0;
                let day = if self.shows_year(time) { "ddd yyyy-mm-dd" } else { "ddd d mmm" };
                let (serial, clock) = match (ends_a_day, self.shows_seconds()) {
                    (true, _) => (serial - 1.0 / 86_400.0, "\"24:00\""),
                    (false, true) => (serial, "hh:mm:ss"),
                    (false, false) => (serial, "hh:mm"),
                };
                let format = formats.date.clone().set_num_format(format!("{day} {clock}"));
                self.worksheet.write_number_with_format(row, column, serial, &format)
            }
            (&Value::Share(share), _) => self.worksheet.write_number_with_format(row, column, share, &formats.share),
            (Value::Empty, _) => return Ok(()),
            (Value::Name(name), _) => self.worksheet.write_string_with_format(row, column, text(name), &formats.text),
            (Value::Prose(words), _) => {
                self.worksheet.write_string_with_format(row, column, text(words), &formats.prose)
            }
            (&(Value::Number(amount) | Value::Moment(amount) | Value::Cutoff(amount) | Value::Duration(amount)), _) => {
                let is_plain = amount.abs() < 0.01 || !number(amount).contains('.');
                let format = if is_plain { &formats.whole } else { &formats.fraction };
                self.worksheet.write_number_with_format(row, column, amount, format)
            }
        }
        .map(drop)
    }

    fn width(&self, value: &Value) -> usize {
        match value {
            Value::Empty => 0,
            Value::Share(_) => 6,
            Value::Name(text) | Value::Prose(text) => text.width(),
            Value::Moment(time) | Value::Cutoff(time) if self.digest.times.epoch.is_some() => {
                16 + 4 * usize::from(self.shows_year(*time)) + 3 * usize::from(self.shows_seconds())
            }
            Value::Number(amount) | Value::Moment(amount) | Value::Cutoff(amount) | Value::Duration(amount) => {
                number(*amount).len() + 2
            }
        }
    }

    /// With the plant's unit, if `values` hold times as numbers.
    fn with_unit<'v>(&self, heading: &str, mut values: impl Iterator<Item = &'v Value>) -> String {
        let has_dates = self.digest.times.epoch.is_some();
        let is_time = |value: &Value| {
            matches!(value, Value::Duration(_)) || (matches!(value, Value::Moment(_) | Value::Cutoff(_)) && !has_dates)
        };
        let unit = self.digest.plant.time_unit.as_ref().filter(|_| values.any(is_time));
        unit.map_or(heading.into(), |unit| format!("{heading} ({unit})"))
    }

    /// Fills the sheet, with a frozen header and a filter.
    pub fn table(&mut self, table: &Table) -> Result<(), XlsxError> {
        /// The filter's button covers the end of a heading.
        const BUTTON: usize = 3;
        let header = self.formats(Format::new().set_bold().set_background_color(HEADER_FILL));
        for (column, heading) in table.headings.iter().enumerate() {
            let values = || table.rows.iter().filter_map(|row| row.cells.get(column));
            let heading = self.with_unit(heading, values());
            let width = values().map(|value| self.width(value)).fold(heading.width() + BUTTON, usize::max);
            self.worksheet.set_column_width(column as u16, (width.min(WIDEST_COLUMN) + 2) as f64)?;
            let format = if table.is_numeric(column, &self.digest.times) { &header.whole } else { &header.text };
            self.worksheet.write_string_with_format(0, column as u16, heading, format)?;
        }
        let inked = |ink: u32| self.formats(Format::new().set_font_color(ink));
        let (plain, late, aside) = (self.formats(Format::new()), inked(ALERT_INK), inked(FAINT_INK));
        for (index, row) in table.rows.iter().enumerate() {
            let formats = match row.subject {
                Subject::Order { is_late: true, .. } => &late,
                Subject::Order { is_late: false, .. } | Subject::Other => &plain,
                Subject::Aside(_) => &aside,
            };
            row.cells
                .iter()
                .enumerate()
                .try_for_each(|(column, value)| self.write(index + 1, column, value, formats))?;
            let longest = row.cells.iter().map(|value| self.width(value)).max().unwrap_or(0);
            if longest > WIDEST_COLUMN {
                self.make_room(index + 1, longest, WIDEST_COLUMN)?;
            }
        }
        let (last_row, last_column) = (table.rows.len() as u32, table.headings.len().saturating_sub(1) as u16);
        self.worksheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.autofilter(0, 0, last_row, last_column).map(drop)
    }

    /// Fills the sheet with rows of a label, a value and a remark.
    pub fn list(&mut self, rows: &[[Value; 3]]) -> Result<(), XlsxError> {
        const REMARK_WIDTH: usize = 100;
        let (bold, plain) = (self.formats(Format::new().set_bold()), self.formats(Format::new()));
        let to_the_left = |format: Format| format.set_align(FormatAlign::Left).set_indent(0);
        let (whole, fraction) = (to_the_left(plain.whole), to_the_left(plain.fraction));
        let plain = Formats { whole, fraction, ..plain };
        for (index, [label, value, remark]) in rows.iter().enumerate() {
            let label = self.with_unit(&label.text(&self.digest.times), [value].into_iter());
            self.write(index, 0, &Value::Name(label), &bold)?;
            self.write(index, 1, value, &plain)?;
            self.write(index, 2, remark, &plain)?;
            self.make_room(index, self.width(remark), REMARK_WIDTH)?;
        }
        let widest = rows.iter().map(|row| self.width(&row[1])).fold(12, usize::max).min(WIDEST_COLUMN);
        self.worksheet
            .set_column_width(0, 20)?
            .set_column_width(1, widest as f64 + 3.0)?
            .set_column_width(2, REMARK_WIDTH as f64)?;
        self.worksheet.set_screen_gridlines(false).set_print_gridlines(false);
        Ok(())
    }

    /// Not every spreadsheet makes room for wrapped text by itself.
    fn make_room(&mut self, row: usize, text_width: usize, column_width: usize) -> Result<(), XlsxError> {
        let lines = text_width.div_ceil(column_width * 9 / 10).clamp(1, 20);
        self.worksheet.set_row_height(row as u32, lines as f64 * LINE_HEIGHT).map(drop)
    }

    /// Leaves the table's last column off the paper.
    pub fn print_all_but_last(&mut self, table: &Table) -> Result<(), XlsxError> {
        self.worksheet.set_print_area(0, 0, table.rows.len() as u32, table.headings.len() as u16 - 2).map(drop)
    }

    pub fn hide_columns(&mut self, mut columns: Range<usize>) -> Result<(), XlsxError> {
        columns.try_for_each(|column| self.worksheet.set_column_hidden(column as u16).map(drop))
    }

    /// `rows` count from the first below the header.
    pub fn break_pages_before(&mut self, rows: &[usize]) -> Result<(), XlsxError> {
        let breaks: Vec<u32> = rows.iter().take(MOST_PAGE_BREAKS).map(|&row| row as u32 + 1).collect();
        self.worksheet.set_page_breaks(&breaks).map(drop)
    }
}
