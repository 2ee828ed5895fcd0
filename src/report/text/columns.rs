//! Text measured in a terminal's columns, and tables laid out in them.

use unicode_width::UnicodeWidthStr;

use crate::report::digest::{Table, Times};
use crate::wording::shorten;

/// A longer cell pushes its own row out, and no other.
const WIDEST_COLUMN: usize = 40;
const INDENT: &str = "  ";

pub fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

pub fn fit(text: &str, width: usize) -> String {
    shorten(text, width as f64, |text| text.width() as f64)
}

/// `text` in lines of `width`. The first opens with `lead`, and the others with as many spaces.
pub fn hang(lead: &str, text: &str, width: usize) -> String {
    let indent = " ".repeat(lead.width());
    let options = textwrap::Options::new(width).initial_indent(lead).subsequent_indent(&indent);
    textwrap::fill(text, options.word_splitter(textwrap::WordSplitter::NoHyphenation)) + "\n"
}

/// The header's line, and then each row's, with the heading of a new day before it.
pub fn lines(table: &Table, times: &Times) -> Vec<String> {
    let header: Vec<String> = table.headings.iter().map(ToString::to_string).collect();
    let texts = table.texts(times);
    let mut widths: Vec<usize> = header.iter().map(|heading| heading.width()).collect();
    for (row, (_, cells)) in table.rows.iter().zip(&texts) {
        let aligned = cells.len() - usize::from(row.is_aside());
        for (width, cell) in widths.iter_mut().zip(&cells[..aligned]) {
            *width = (*width).max(Some(cell.width()).filter(|&own| own <= WIDEST_COLUMN).unwrap_or(0));
        }
    }
    let is_numeric: Vec<bool> = (0..header.len()).map(|column| table.is_numeric(column, times)).collect();
    let line = |cells: &[String]| {
        let padded = cells.iter().zip(&widths).zip(&is_numeric).map(|((cell, &width), &is_numeric)| {
            if is_numeric { " ".repeat(width.saturating_sub(cell.width())) + cell } else { pad(cell, width) }
        });
        format!("{INDENT}{}\n", padded.collect::<Vec<_>>().join("  ").trim_end())
    };
    let rows =
        texts.iter().map(|(day, cells)| day.iter().map(|day| format!(" {day}\n")).collect::<String>() + &line(cells));
    [line(&header)].into_iter().chain(rows).collect()
}
