//! Text in the chart: how wide it may turn out, and how much of it fits.

use unicode_width::UnicodeWidthChar;

use crate::wording::shorten;

/// The reader's font is unknown, so these are the widths of DejaVu Sans, among the widest in use, rounded up.
pub fn width(text: &str, size: f64) -> f64 {
    let em = |c: char| match c {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | '\'' | ' ' => 0.33,
        'f' | 'r' | 't' | '-' | '(' | ')' | ':' | '/' => 0.42,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '…' => 1.0,
        'a'..='z' | '0'..='9' | '_' => 0.64,
        'A'..='Z' => 0.79,
        _ if c.is_ascii() => 0.85,
        'ж' | 'м' | 'ф' | 'ш' | 'щ' | 'ы' | 'ю' | 'æ' | 'œ' => 1.03,
        'а'..='я' | 'ё' | 'à'..='ÿ' => 0.72,
        _ => match c.width() {
            Some(0) | None => 0.0,
            Some(1) => 1.15,
            Some(_) => 1.3,
        },
    };
    size * text.chars().map(em).sum::<f64>()
}

/// As much of `text` as fits, or nothing where too little would be left to recognise it.
pub fn fit(text: &str, size: f64, room: f64) -> String {
    const FEWEST_CHARACTERS: usize = 4;
    let fitted = shorten(text, room, |text| width(text, size));
    if fitted == text || fitted.chars().count() >= FEWEST_CHARACTERS { fitted } else { String::new() }
}

/// `text` broken at spaces into lines of at most `room`.
pub fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width(line, size) + width(" ", size) + width(word, size) <= room => {
                *line += &format!(" {word}")
            }
            _ => lines.push(fit(word, size, room)),
        }
    }
    lines
}
