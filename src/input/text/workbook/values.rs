//! What a workbook's cell holds, as text that the parsers for typed values read exactly.

use calamine::{Data, ExcelDateTime};
use jiff::civil::{DateTime, Time};
use jiff::{SignedDuration, Span, SpanRelativeTo};

use super::look::Look;
use crate::input::text::normalize;
use crate::input::text::table::{Cell, CellFormat, Content};
use crate::wording::exact;

/// A date this early is a time of day or a duration, whatever its format says.
const FIRST_REAL_DAY: f64 = 1000.0;
const DAY_ZERO: DateTime = jiff::civil::date(1899, 12, 30).at(0, 0, 0, 0);
const SECONDS_IN_A_DAY: f64 = 86_400.0;

type Value = (String, Content);

/// `None` if the cell is empty. It has no span yet.
pub fn of(data: &Data, look: Look, counts_from_1904: bool) -> Option<Cell> {
    let (text, content) = value(data, look)?;
    let (unit, per) = match look {
        Look::In(unit) => (Some(unit), None),
        Look::Per(unit) => (None, Some(unit)),
        Look::Plain | Look::Time | Look::Error => (None, None),
    };
    Some(Cell { text, span: 0..0, content, format: CellFormat { unit, per, counts_from_1904 } })
}

fn value(data: &Data, look: Look) -> Option<Value> {
    let shows_time = look == Look::Time;
    Some(match data {
        Data::Empty if look == Look::Error => ("#ERROR!".into(), Content::Error),
        Data::Empty => return None,
        Data::String(text) if text.trim().is_empty() => return None,
        Data::String(text) => {
            (normalize(text).replace('\n', " "), if look == Look::Error { Content::Error } else { Content::Text })
        }
        Data::Int(number) => (number.to_string(), Content::Number(*number as f64)),
        Data::Float(number) if number.is_finite() => (exact(*number), Content::Number(*number)),
        Data::Float(_) => ("#NUM!".into(), Content::Error),
        Data::Bool(flag) => (if *flag { "TRUE" } else { "FALSE" }.into(), Content::Text),
        Data::DateTime(date) => serial(date, shows_time),
        Data::DateTimeIso(text) => iso(text, shows_time).unwrap_or_else(|| (text.replace('T', " "), Content::Date)),
        Data::DurationIso(text) => iso(text, shows_time).unwrap_or_else(|| (text.clone(), Content::Text)),
        Data::Error(error) => (error.to_string(), Content::Error),
    })
}

pub fn uncomputed() -> Cell {
    Cell { content: Content::Uncomputed, ..Cell::of_text("=...", 0..0) }
}

fn serial(date: &ExcelDateTime, shows_time: bool) -> Value {
    if date.is_duration() || date.as_f64() < FIRST_REAL_DAY {
        clock(date.as_f64() * SECONDS_IN_A_DAY)
    } else {
        (date_text(date, shows_time), Content::Date)
    }
}

/// A duration, a date or a time of day in ISO 8601, as the same cell would be with a serial number.
/// `None` also for a date with an offset from UTC, which no serial number can hold.
fn iso(text: &str, shows_time: bool) -> Option<Value> {
    if text.trim_start_matches('-').starts_with('P') {
        let duration = text.parse::<Span>().ok()?.to_duration(SpanRelativeTo::days_are_24_hours());
        return Some(clock(duration.ok()?.as_secs_f64()));
    } else if text.split_once('T').is_some_and(|(_, time)| time.contains(['+', '-', 'Z'])) {
        return None;
    }
    let since_zero: SignedDuration = match text.parse::<DateTime>() {
        Ok(date) => date.duration_since(DAY_ZERO),
        Err(_) => text.parse::<Time>().ok()?.duration_since(Time::midnight()),
    };
    let days = since_zero.as_secs_f64() / SECONDS_IN_A_DAY;
    Some(serial(&ExcelDateTime::new(days, calamine::ExcelDateTimeType::DateTime, false), shows_time))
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
