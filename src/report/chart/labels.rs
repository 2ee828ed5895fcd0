//! Text in the chart: how wide it may turn out, and where it has room.

use unicode_width::UnicodeWidthChar;

use crate::report::table::shorten;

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

/// Rows of labels in which none touches another.
pub struct Lanes {
    lanes: Vec<Vec<(f64, f64)>>,
    most: usize,
}

impl Lanes {
    pub fn new(most: usize) -> Self {
        Self { lanes: Vec::new(), most }
    }

    /// The first lane that is free from `left` to `right`.
    pub fn claim(&mut self, left: f64, right: f64) -> Option<usize> {
        const SPACING: f64 = 10.0;
        let is_free =
            |lane: &Vec<(f64, f64)>| lane.iter().all(|&(from, to)| right + SPACING <= from || to + SPACING <= left);
        let lane = self.lanes.iter().position(is_free).unwrap_or(self.lanes.len());
        if lane == self.most {
            return None;
        }
        self.lanes.resize_with(self.lanes.len().max(lane + 1), Vec::new);
        self.lanes[lane].push((left, right));
        Some(lane)
    }

    pub fn count(&self) -> usize {
        self.lanes.len()
    }
}

pub fn escape(text: &str) -> String {
    quick_xml::escape::escape(text).into_owned()
}
