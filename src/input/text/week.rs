//! The days and hours of a shift, as in `mon-fri 06:00-22:00`.

use std::ops::Range;

use super::date::{time_of_day, weekday};
use crate::wording::excerpt;

pub const MINUTES_IN_A_DAY: u32 = 24 * 60;
const DASHES: [char; 3] = ['-', '–', '—'];

/// From 0 for Monday. A range such as `sat-mon` may run over the end of the week.
pub fn days(text: &str) -> Result<Vec<u32>, String> {
    let spaced = text.to_lowercase().replace(DASHES, " - ").replace(" to ", " - ").replace("every day", "daily");
    let words: Vec<&str> = spaced.split([' ', ',', ';', '|', '+', '/']).filter(|word| !word.is_empty()).collect();
    let day = |word: &str| {
        weekday(word.trim_end_matches('.')).ok_or_else(|| format!("`{}` is not a day of the week", excerpt(word)))
    };
    let (mut days, mut rest) = (Vec::new(), &words[..]);
    while !rest.is_empty() {
        let (first, last, length) = match rest {
            ["daily" | "all" | "*", ..] => (0, 6, 1),
            ["weekdays", ..] => (0, 4, 1),
            ["weekend" | "weekends", ..] => (5, 6, 1),
            [first, "-", last, ..] => (day(first)?, day(last)?, 3),
            _ => (day(rest[0])?, day(rest[0])?, 1),
        };
        days.extend((0..=(last + 7 - first) % 7).map(|later| (first + later) % 7));
        rest = &rest[length..];
    }
    days.sort_unstable();
    days.dedup();
    if days.is_empty() { Err("a shift needs its days".into()) } else { Ok(days) }
}

/// Minutes since midnight.
pub fn minute_of_day(text: &str) -> Result<u32, String> {
    match time_of_day(text.trim()) {
        Ok(("", seconds)) if seconds % 60.0 == 0.0 => Ok((seconds / 60.0) as u32),
        _ => Err(format!("`{}` is not a time of day in hours and minutes", excerpt(text.trim()))),
    }
}

/// `06:00-14:00`, or several with commas between them, as minutes since midnight.
pub fn hours(text: &str) -> Result<Vec<(u32, u32)>, String> {
    let one = |text: &str| {
        let (from, to) = text.split_once(DASHES).ok_or("a shift needs its beginning and its end")?;
        Ok((minute_of_day(from)?, minute_of_day(to)?))
    };
    text.split(',').map(one).collect()
}

/// The shift on each of `days`, in minutes from Monday 00:00. Unless it ends after it begins, it ends on the next day.
pub fn shifts(days: &[u32], from: u32, to: u32) -> impl Iterator<Item = Range<u32>> {
    let to = if to <= from { to + MINUTES_IN_A_DAY } else { to };
    days.iter().map(move |day| day * MINUTES_IN_A_DAY + from..day * MINUTES_IN_A_DAY + to)
}
