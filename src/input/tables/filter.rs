//! The rows that `where` keeps.

use super::record::{flag, says_nothing};
use super::{OpenTable, columns};
use crate::input::statement::{Filter, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::number::NumberStyle;
use crate::input::text::table::{Cell, Row, Table};

/// Keeps the rows that meet every `where`. Returns the columns that it looked at.
pub fn apply(table: &mut Table, source: &OpenTable, remarks: &mut Vec<String>) -> Result<Vec<usize>, Fault> {
    let rows = table.rows.len();
    let mut positions = Vec::new();
    for Filter { heading, is_negated, value } in &source.line.filters {
        let position = columns::named(&table.header, heading, source)?;
        if let Some((cell, defect)) = table.column(position).find_map(|cell| Some(cell).zip(cell.defect())) {
            return Err(Fault::new(&cell.span, defect));
        }
        let style = table.number_style(&[position]);
        let matches = |row: &Row| match value {
            Some(value) => row.get(position).is_some_and(|cell| equals(cell, value, style)),
            None => row.get(position).is_none_or(says_nothing),
        };
        table.rows.retain(|row| matches(row) != *is_negated);
        if table.rows.is_empty() && rows > 0 {
            return Err(match value.as_ref().filter(|_| !is_negated) {
                Some(value) => Fault::new(&value.span, format!("no row of {} has this value", source.name())),
                None => Fault::new(&heading.span, format!("this leaves no row of {}", source.name())),
            });
        }
        positions.push(position);
    }
    remarks.extend((!positions.is_empty()).then(|| format!("`where` keeps {} of {rows} rows", table.rows.len())));
    Ok(positions)
}

/// `1` is also `1.0`, `yes` and `TRUE`, and `0` is also `0:00`; but `007` is not `7`.
fn equals(cell: &Cell, value: &Word, style: NumberStyle) -> bool {
    let number = |text: &str| {
        let is_code = text.starts_with('0') && text[1..].starts_with(|c: char| c.is_ascii_digit());
        NumberStyle::default().parse(text).ok().filter(|_| !is_code)
    };
    let (own, wanted) = (cell.bare(), value.text.trim());
    let is_no_time = || {
        let time = crate::input::text::duration::Duration::parse(own, style);
        time.is_ok_and(|time| time.value == 0.0 && time.unit.is_some())
    };
    own.to_lowercase() == wanted.to_lowercase()
        || number(own).is_some_and(|own| Some(own) == number(wanted))
        || flag(own).is_some_and(|own| Some(own) == flag(wanted))
        || (wanted == "0" && is_no_time())
}
