//! Numbers and users' text as they appear in messages and reports.

use std::path::Path;

/// Control characters, those that reorder or break a line, and the two that XML bans.
pub fn steers_terminal(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// `text` with everything that could steer a terminal spelt out as an escape.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if steers_terminal(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

pub fn printable_path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// The start of `text`, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}...", printable(&text[..cut])),
        None => printable(text),
    }
}

/// A number for people: three decimals, or as many as four significant digits need.
pub fn number(value: f64) -> String {
    with_digits(value, 3)
}

/// Two numbers with enough digits to tell them apart.
pub fn distinct_numbers(a: f64, b: f64) -> (String, String) {
    (3..=15)
        .map(|decimals| (with_digits(a, decimals), with_digits(b, decimals)))
        .find(|(a, b)| a != b)
        .unwrap_or_else(|| (number(a), number(b)))
}

fn with_digits(value: f64, decimals: usize) -> String {
    let size = value.abs();
    if size == 0.0 {
        return "0".into();
    }
    if !(1e-6..1e15).contains(&size) {
        let rounded: f64 = format!("{value:.decimals$e}").parse().unwrap_or(value);
        return format!("{rounded:e}");
    }
    let decimals = decimals + (-size.log10().floor()).max(0.0) as usize;
    let text = format!("{value:.decimals$}");
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// The shortest text that reads back as exactly `value`.
pub fn exact(value: f64) -> String {
    let mut buffer = zmij::Buffer::new();
    // Adding zero turns -0 into 0.
    let text = buffer.format(value + 0.0);
    text.strip_suffix(".0").unwrap_or(text).into()
}

/// "1 run", "2 runs", "3 technologies".
pub fn count(n: usize, noun: &str) -> String {
    match (n, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{n} {stem}ies"),
        (_, None) => format!("{n} {noun}s"),
    }
}

/// "A, B, C", or with more than `most`, "A, B and 7 more".
pub fn some_of(names: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let left_out = names.len().saturating_sub(most);
    let shown = names.take(most).collect::<Vec<_>>().join(", ");
    if left_out == 0 { shown } else { format!("{shown} and {left_out} more") }
}

/// `text` if `measure` says that it fits, else as much of it as fits with an ellipsis, else nothing.
pub fn shorten(text: &str, room: f64, measure: impl Fn(&str) -> f64) -> String {
    if measure(text) <= room {
        return text.into();
    }
    let starts = text.char_indices().skip(1).map(|(cut, _)| format!("{}…", &text[..cut]));
    starts.take_while(|start| measure(start) <= room).last().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_what_a_reader_needs() {
        let shown = [0.0, 100.0, 10.25, 1.0 / 3.0, 1234567.891, 0.000123456, 1e-7].map(number);
        assert_eq!(shown, ["0", "100", "10.25", "0.3333", "1234567.891", "0.0001235", "1e-7"]);
    }

    #[test]
    fn close_numbers_are_told_apart() {
        assert_eq!(distinct_numbers(9.99999, 10.0), ("9.99999".into(), "10".into()));
    }

    #[test]
    fn escapes_cannot_reach_a_terminal() {
        assert_eq!(printable("a\u{1b}[2J\u{202e}б"), "a\\u{1b}[2J\\u{202e}б");
    }
}
