//! What a table's title and a matrix's corner say: the unit, and which way round it is.

use crate::input::tables::heading::words;
use crate::input::tables::units::{Measure, is_among};
use crate::input::text::diagnostic::Fault;
use crate::input::text::table::Cell;
use crate::plant::TimeUnit;

/// The unit of time that the cells name, and the cell that names it.
pub fn unit<'a>(cells: impl Iterator<Item = &'a Cell>) -> Result<Option<(Measure, &'a Cell)>, Fault> {
    let mut found = cells.flat_map(|cell| units_in(cell.bare()).into_iter().map(move |unit| (unit, cell)));
    let Some((first, cell)) = found.next() else { return Ok(None) };
    match found.find(|(other, _)| *other != first) {
        Some((_, other)) => {
            Err(Fault::new(&other.span, "the heading names two units of time").help("keep one of them"))
        }
        None => Ok(Some((first, cell))),
    }
}

/// `Line D`, `second shift`, `24 hours` and `week 3` name no unit.
fn units_in(text: &str) -> Vec<Measure> {
    let words = words(&text.replace(['(', '['], " in ").replace([')', ']'], " end "));
    let unit_at = |at: usize| {
        let (word, before) = (&words[at], at.checked_sub(1).map_or("", |before| &words[before]));
        let measure = Measure::parse(word).filter(Measure::is_time)?;
        let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
        let is_last = words.get(at + 1).is_none_or(|next| next == "end");
        let is_clear = match measure {
            Measure::Time(TimeUnit::Days) | Measure::OtherTime(_) => {
                is_among(before, "in unit units") && is_among(word, "days weeks shifts months ms milliseconds mmss")
            }
            _ if word.len() == 1 => is_last && (is_among(before, "in unit time times") || words.len() == 1),
            _ => word.ends_with('s') || (is_last && !is_among(word, "second")) || (before == "in" && word == "min"),
        };
        // In `Line 1 minutes`, the number is the line's.
        let is_counted = is_number(before) && !(at >= 2 && is_among(&words[at - 2], "line machine"));
        (is_clear && !is_counted).then_some(measure)
    };
    (0..words.len()).filter_map(unit_at).collect()
}

/// Whether the rows of a matrix are what is changed to. `corner` is the heading of their labels.
pub fn rows_are_targets<'a>(corner: &Cell, title: impl Iterator<Item = &'a Cell> + Clone) -> Result<bool, Fault> {
    let says_only = |cell: &Cell, word: &str| Axis::words(cell.bare()) == [word];
    if let Some(answer) = Axis::of_text(corner.bare(), true) {
        return Ok(answer);
    }
    if says_only(corner, "from") {
        return Ok(false);
    }
    if let Some(answer) = title.clone().find_map(|cell| Axis::of_text(cell.bare(), false)) {
        return Ok(answer);
    }
    // A lone word above the header spans the columns.
    let is_lone = |cell: &&Cell, word: &str| says_only(cell, word) && words(cell.bare()).len() <= 2;
    let [from_above, to_above] = ["from", "to"].map(|word| title.clone().any(|cell| is_lone(&cell, word)));
    if says_only(corner, "to") && !from_above {
        let message = "it is not clear whether the rows or the columns are what is changed to";
        return Err(
            Fault::new(&corner.span, message).help("write `from \\ to` if the rows are from, else `to \\ from`")
        );
    }
    Ok(from_above && !to_above)
}

struct Axis;

impl Axis {
    /// Those words of `text` that tell a direction: `from`, `to`, `rows` and `columns`.
    fn words(text: &str) -> Vec<&'static str> {
        let spelt = text.replace(['↓', '▼'], " rows ").replace(['→', '►'], " columns ");
        let kinds = [
            ("from", "from previous before von"),
            ("to", "to next after nach"),
            ("rows", "row rows down"),
            ("columns", "column columns col cols across"),
        ];
        let kind = |word: String| kinds.iter().find(|(_, spellings)| is_among(&word, spellings)).map(|kind| kind.0);
        words(&spelt).into_iter().filter_map(kind).collect()
    }

    /// Whether the rows are `to`, if the text tells.
    fn of_text(text: &str, is_corner: bool) -> Option<bool> {
        let (ends, axes): (Vec<&str>, Vec<&str>) =
            Self::words(text).into_iter().partition(|&word| word == "from" || word == "to");
        let has_slash = text.contains(['\\', '/']) && words(text).len() <= 6;
        match (&ends[..], &axes[..]) {
            ([end, _], [axis, other]) if axis != other => Some((*end == "to") == (*axis == "rows")),
            ([end], [axis]) if is_corner || !text.contains('→') => Some((*end == "to") == (*axis == "rows")),
            ([first, second], _) if first != second && (is_corner || has_slash) => Some(*first == "to"),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_unit_counts_as_one() {
        for text in ["Changeover times in minutes", "from/to (min)", "setup_min", "[min]", "Line 1 minutes"] {
            assert_eq!(units_in(text), [Measure::Time(TimeUnit::Minutes)], "{text}");
        }
        for text in ["Line D", "Line H", "Second shift", "Open 24 hours", "Bob's", "Week 3", "Min. changeover", "Days"]
        {
            assert_eq!(units_in(text), [], "{text}");
        }
    }

    #[test]
    fn a_corner_tells_which_way_round_a_matrix_is() {
        for text in ["to \\ from", "To/From", "from → / to ↓", "From (columns), to (rows)", "next \\ previous"] {
            assert_eq!(Axis::of_text(text, true), Some(true), "{text}");
        }
        for text in ["from \\ to", "from → to", "to → / from ↓", "rows: from"] {
            assert_eq!(Axis::of_text(text, true), Some(false), "{text}");
        }
        assert_eq!(Axis::of_text("Time to change from one to another", false), None);
    }
}
