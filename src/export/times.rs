//! Moments and shifts, written so that they read back exactly.

use std::collections::BTreeMap;
use std::ops::Range;

use jiff::civil::{Date, DateTime};

use crate::input::text::date::WEEKDAYS;
use crate::input::text::week::MINUTES_IN_A_DAY;
use crate::plant::{Calendar, Epoch, Plant};
use crate::wording::exact;

pub fn date(date: DateTime) -> String {
    let has_seconds = date.second() != 0 || date.subsec_nanosecond() != 0;
    date.strftime(if has_seconds { "%Y-%m-%d %H:%M:%S%.f" } else { "%Y-%m-%d %H:%M" }).to_string()
}

/// The date in whole seconds, and in a spreadsheet's range, that stands for exactly `time`, if there is one.
pub fn exact_date(plant: &Plant, time: f64) -> Option<DateTime> {
    let epoch = plant.epoch.as_ref()?;
    let date = if time == epoch.never() { Epoch::NEVER } else { epoch.date_at(time)?.datetime() };
    (date.year() >= 1910 && date.subsec_nanosecond() == 0 && epoch.time_of(date) == Some(time)).then_some(date)
}

pub fn moment(plant: &Plant, time: f64) -> String {
    exact_date(plant, time).map_or_else(|| exact(time), date)
}

/// As in `mon-fri`, `06:00` and `22:00`.
pub struct Shift {
    pub days: String,
    pub from: String,
    pub to: String,
}

pub fn shifts(calendar: &Calendar) -> Vec<Shift> {
    let mut days_by_hours: BTreeMap<(u32, u32), Vec<u32>> = BTreeMap::new();
    for range in calendar.shifts().map_or(&[][..], |shifts| shifts.minutes()) {
        let mut start = range.start;
        while start < range.end {
            let (day, from) = (start / MINUTES_IN_A_DAY, start % MINUTES_IN_A_DAY);
            // No line can hold more than a day.
            let length = if range.end - start < MINUTES_IN_A_DAY { range.end - start } else { MINUTES_IN_A_DAY - from };
            days_by_hours.entry((from, from + length)).or_default().push(day);
            start += length;
        }
    }
    let shift = |((from, to), days): (_, Vec<u32>)| Shift { days: day_ranges(&days), from: clock(from), to: clock(to) };
    days_by_hours.into_iter().map(shift).collect()
}

/// With `days` as in `2027-03-13` or `2027-03-15 to 2027-03-19`.
pub fn dated_shifts(calendar: &Calendar) -> Vec<Shift> {
    let mut shifts: Vec<_> = calendar.shifts().into_iter().flat_map(|shifts| shifts.dated()).collect();
    shifts.sort_by_key(|(day, hours)| (hours.start, hours.end, *day));
    let shift = |alike: &[(Date, Range<u32>)]| {
        let ((first, hours), (last, _)) = (&alike[0], &alike[alike.len() - 1]);
        let days = if first == last { first.to_string() } else { format!("{first} to {last}") };
        Shift { days, from: clock(hours.start), to: clock(hours.end) }
    };
    let mut shifts: Vec<Shift> =
        shifts.chunk_by(|a, b| a.1 == b.1 && a.0.tomorrow().ok() == Some(b.0)).map(shift).collect();
    shifts.sort_by(|a, b| a.days.cmp(&b.days));
    shifts
}

fn clock(minute: u32) -> String {
    let minute = if minute > MINUTES_IN_A_DAY { minute - MINUTES_IN_A_DAY } else { minute };
    format!("{:02}:{:02}", minute / 60, minute % 60)
}

fn day_ranges(days: &[u32]) -> String {
    let name = |day: u32| &WEEKDAYS[day as usize][..3];
    let range = |days: &[u32]| match days {
        [first, .., last] => format!("{}-{}", name(*first), name(*last)),
        _ => name(days[0]).into(),
    };
    days.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(" ")
}
