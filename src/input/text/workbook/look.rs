//! What a cell's format adds to its value.

use std::collections::HashMap;

use crate::plant::TimeUnit;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Look {
    #[default]
    Plain,
    /// A time of day is shown, which tells a date at midnight from a date alone.
    Time,
    /// As in `30 min`.
    In(TimeUnit),
    /// As in `600 kg/h`.
    Per(TimeUnit),
    /// An error value that the reader takes for text, or leaves out.
    Error,
}

/// A sheet's cells that are not plain, by row and column. Only the reader of .xlsx tells formats itself.
pub type Looks = HashMap<(u32, u32), Look>;

impl Look {
    /// Of a number format such as `yyyy-mm-dd h:mm` or `0 "min"`.
    pub fn of_code(code: &str) -> Self {
        let (mut literal, mut symbols) = (String::new(), code.chars());
        while let Some(symbol) = symbols.next() {
            match symbol {
                '"' => literal.extend(symbols.by_ref().take_while(|&c| c != '"')),
                '\\' => literal.extend(symbols.next()),
                '/' => literal.push('/'),
                // A locale or a colour, and padding.
                '[' => _ = symbols.find(|&c| c == ']'),
                '_' | '*' => _ = symbols.next(),
                'h' | 'H' => return Self::Time,
                ';' => break,
                _ => {}
            }
        }
        Self::of_suffix(&literal)
    }

    /// Of a format that files know by its number alone.
    pub fn of_built_in(id: u16) -> Self {
        if matches!(id, 18..=22 | 32..=35) { Self::Time } else { Self::Plain }
    }

    /// Of the text that stands behind a number.
    pub fn of_suffix(suffix: &str) -> Self {
        let unit = |word: &str| TimeUnit::parse(word.trim().trim_end_matches('.'));
        let (own, per) = suffix.split_once('/').unwrap_or((suffix, ""));
        unit(own).map(Self::In).or_else(|| unit(per).map(Self::Per)).unwrap_or_default()
    }

    pub fn note(self, place: (u32, u32), looks: &mut Looks) {
        if self != Self::Plain {
            looks.insert(place, self);
        }
    }
}

/// The cell styles of a binary workbook, whose number formats come first.
#[derive(Default)]
pub struct Styles {
    formats: HashMap<u16, Look>,
    styles: Vec<Look>,
}

impl Styles {
    pub fn add_format(&mut self, id: u16, code: &str) {
        self.formats.insert(id, Look::of_code(code));
    }

    pub fn add_style(&mut self, format: u16) {
        self.styles.push(self.formats.get(&format).copied().unwrap_or(Look::of_built_in(format)));
    }

    pub fn look(&self, style: u64) -> Look {
        self.styles.get(style as usize).copied().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_shows_a_time_or_a_unit() {
        let cases = [
            ("yyyy-mm-dd h:mm", Look::Time),
            ("[$-th-TH]d/m/yyyy", Look::Plain),
            (r#"d "March" yyyy"#, Look::Plain),
            (r#"0" min""#, Look::In(TimeUnit::Minutes)),
            (r#"0.0\ \h_);[Red]\-0.0\ \h"#, Look::In(TimeUnit::Hours)),
            (r#"0 "s/piece""#, Look::In(TimeUnit::Seconds)),
            (r#"#,##0 "kg/min""#, Look::Per(TimeUnit::Minutes)),
            (r#"0 "kg""#, Look::Plain),
            ("General", Look::Plain),
        ];
        for (code, look) in cases {
            assert_eq!(Look::of_code(code), look, "{code}");
        }
    }
}
