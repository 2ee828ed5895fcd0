//! Tables, and text measured in a terminal's columns.

use unicode_width::UnicodeWidthStr;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
}

#[derive(Debug)]
pub struct Table {
    pub columns: Vec<(&'static str, Align)>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn without_empty_columns(mut self) -> Self {
        for column in (0..self.columns.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                self.columns.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    /// Each line starts with `indent`.
    pub fn to_text(&self, indent: &str) -> String {
        /// A longer cell pushes its own row out, and no other.
        const WIDEST: usize = 40;
        let header: Vec<String> = self.columns.iter().map(|(heading, _)| heading.to_string()).collect();
        let rows = || [&header].into_iter().chain(&self.rows);
        let width_of =
            |column: usize| rows().map(|row| row[column].width()).filter(|&width| width <= WIDEST).max().unwrap_or(0);
        let widths: Vec<usize> = (0..header.len()).map(width_of).collect();
        let line = |row: &Vec<String>| {
            let cells =
                row.iter().zip(&widths).zip(&self.columns).map(|((cell, &width), &(_, align))| pad(cell, width, align));
            format!("{indent}{}\n", cells.collect::<Vec<_>>().join("  ").trim_end())
        };
        rows().map(line).collect()
    }
}

pub fn pad(text: &str, width: usize, align: Align) -> String {
    let spaces = " ".repeat(width.saturating_sub(text.width()));
    match align {
        Align::Left => format!("{text}{spaces}"),
        Align::Right => format!("{spaces}{text}"),
    }
}

/// `text` if `measure` says that it fits, else as much of it as fits with an ellipsis, else nothing.
pub fn shorten(text: &str, room: f64, measure: impl Fn(&str) -> f64) -> String {
    if measure(text) <= room {
        return text.into();
    }
    let starts = text.char_indices().skip(1).map(|(cut, _)| format!("{}…", &text[..cut]));
    starts.take_while(|start| measure(start) <= room).last().unwrap_or_default()
}

pub fn fit(text: &str, width: usize) -> String {
    shorten(text, width as f64, |text| text.width() as f64)
}
