//! What a workbook's cell holds, as text that the parsers for typed values read exactly.

use calamine::{Data, ExcelDateTime, NumberFormat};
use jiff::SignedDuration;

use crate::input::text::normalize;
use crate::input::text::table::Content;
use crate::wording::exact;

/// A date this early is a time of day or a duration, whatever its format says.
const FIRST_REAL_DAY: f64 = 1000.0;

pub type Value = (String, Content);

/// `None` if the cell is empty. `shows_time` tells a date at midnight from a date alone.
pub fn of(data: &Data, shows_time: bool) -> Option<Value> {
    Some(match data {
        Data::Empty => return None,
        Data::String(text) if text.trim().is_empty() => return None,
        Data::String(text) => (normalize(text).replace('\n', " "), Content::Text),
        Data::Int(number) => (number.to_string(), Content::Number(*number as f64)),
        Data::Float(number) if number.is_finite() => (exact(*number), Content::Number(*number)),
        Data::Float(_) => ("#NUM!".into(), Content::Error),
        Data::Bool(flag) => (if *flag { "TRUE" } else { "FALSE" }.into(), Content::Text),
        Data::DateTime(date) if date.is_duration() || date.as_f64() < FIRST_REAL_DAY => clock(date.as_f64() * 86_400.0),
        Data::DateTime(date) => (date_text(date, shows_time), Content::Date),
        Data::DateTimeIso(text) => (text.replace('T', " "), Content::Date),
        Data::DurationIso(text) => match text.parse::<SignedDuration>() {
            Ok(duration) => clock(duration.as_secs_f64()),
            Err(_) => (text.clone(), Content::Text),
        },
        Data::Error(error) => (error.to_string(), Content::Error),
    })
}

pub fn uncomputed() -> Value {
    ("=...".into(), Content::Uncomputed)
}

pub fn shows_time(format: &NumberFormat) -> bool {
    // Odd pieces are literal text, or a locale in brackets.
    format.format_code.split(['"', '[', ']']).step_by(2).any(|piece| piece.contains(['h', 'H']))
}

fn clock(seconds: f64) -> Value {
    let (sign, whole) = (if seconds < 0.0 { "-" } else { "" }, seconds.abs().round() as u64);
    let milliseconds = (seconds * 1e3).round();
    let text = match whole % 60 {
        _ if milliseconds % 1e3 != 0.0 => format!("{} s", exact(milliseconds / 1e3)),
        0 => format!("{sign}{}:{:02}", whole / 3600, whole / 60 % 60),
        second => format!("{sign}{}:{:02}:{second:02}", whole / 3600, whole / 60 % 60),
    };
    (text, Content::Text)
}

fn date_text(date: &ExcelDateTime, shows_time: bool) -> String {
    let (year, month, day, hour, minute, second, millisecond) = date.to_ymd_hms_milli();
    let time = match (hour, minute, second, millisecond) {
        (0, 0, 0, 0) if !shows_time => String::new(),
        (_, _, 0, 0) => format!(" {hour:02}:{minute:02}"),
        (_, _, _, 0) => format!(" {hour:02}:{minute:02}:{second:02}"),
        _ => format!(" {hour:02}:{minute:02}:{second:02}.{millisecond:03}"),
    };
    format!("{year:04}-{month:02}-{day:02}{time}")
}
