//! Lengths of time as people write them: `2`, `30 min`, `1:30` or `1 h 30 min`.

use super::number::NumberStyle;
use crate::plant::TimeUnit;
use crate::wording::excerpt;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Duration {
    pub value: f64,
    /// `None` is the plant's.
    pub unit: Option<TimeUnit>,
    /// The unit is only in a cell's format, so the bare number can serve a plant that has none.
    pub is_unit_shown: bool,
}

impl Duration {
    pub fn plain(value: f64) -> Self {
        Self { value, unit: None, is_unit_shown: false }
    }

    /// `unit` is what the format of the number's cell shows.
    pub fn shown_in(value: f64, unit: Option<TimeUnit>) -> Self {
        Self { value, unit, is_unit_shown: unit.is_some() }
    }

    /// The duration, or a message that names the cause.
    pub fn parse(text: &str, style: NumberStyle) -> Result<Self, String> {
        let text = text.trim();
        if text.contains(':') {
            return clock_reading(text).ok_or_else(|| format!("`{}` is not hours and minutes", excerpt(text)));
        }
        match parts_with_units(text).as_deref() {
            None | Some([]) => style.parse(text).map(Self::plain),
            Some(&[(number, unit)]) => Ok(Self::plain(style.parse(number)?).or_in(Some(unit))),
            Some(parts) => {
                let seconds = parts.iter().map(|&(number, unit)| Ok(style.parse(number)? * unit.seconds()));
                Ok(Self::plain(seconds.sum::<Result<f64, String>>()?).or_in(Some(TimeUnit::Seconds)))
            }
        }
    }

    /// `unit` is for a duration that has none of its own.
    pub fn or_in(self, unit: Option<TimeUnit>) -> Self {
        Self { unit: self.unit.or(unit), ..self }
    }

    /// `None` if it has a unit and the plant has none to convert it to.
    pub fn counted_in(self, plants: Option<TimeUnit>) -> Option<f64> {
        self.unit.map_or(Some(self.value), |own| Some(own.convert(self.value, plants?)))
    }
}

/// `1:30` or `1:30:15`.
fn clock_reading(text: &str) -> Option<Duration> {
    let text = text.strip_suffix('h').unwrap_or(text).trim_end();
    let whole = |part: &str| part.parse::<u32>().ok().filter(|_| !part.starts_with('+')).map(f64::from);
    let sixtieths = |part: &str| whole(part).filter(|&count| part.len() == 2 && count < 60.0);
    let seconds = match text.split(':').collect::<Vec<_>>()[..] {
        [hours, minutes] => whole(hours)? * 3600.0 + sixtieths(minutes)? * 60.0,
        [hours, minutes, seconds] => whole(hours)? * 3600.0 + sixtieths(minutes)? * 60.0 + sixtieths(seconds)?,
        _ => return None,
    };
    Some(Duration::plain(seconds).or_in(Some(TimeUnit::Seconds)))
}

/// `None` unless the text is numbers that each have a unit.
fn parts_with_units(mut text: &str) -> Option<Vec<(&str, TimeUnit)>> {
    let mut parts = Vec::new();
    while !text.is_empty() {
        let (number, rest) = text.split_at(text.find(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E'))?);
        let (word, rest) = rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        let is_minutes_after_hours = word == "m" && !parts.is_empty();
        let unit = if is_minutes_after_hours { TimeUnit::Minutes } else { TimeUnit::parse(word)? };
        parts.push((Some(number.trim()).filter(|number| !number.is_empty())?, unit));
        text = rest.trim_start_matches(['.', ' ']);
    }
    Some(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hours(text: &str) -> Option<f64> {
        Duration::parse(text, NumberStyle::default()).ok()?.counted_in(Some(TimeUnit::Hours))
    }

    #[test]
    fn units_are_converted() {
        for text in ["1.5", "90 min", "90MIN", "1:30", "01:30:00", "1,5 h", "1h 30m", "5.4e3 s", "0.0625 days"] {
            assert_eq!(hours(text), Some(1.5), "{text}");
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "h", "1:5", "1:60", "-1:30", "2 weeks", "1 h 30", "5 m"] {
            assert_eq!(hours(text), None, "{text}");
        }
    }
}
