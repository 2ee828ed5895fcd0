//! The hours in which a machine works: every week, and on certain dates.

use std::ops::Range;

use jiff::civil::{Date, DateTime};
use jiff::{SignedDuration, Span};

use super::Interval;
use crate::plant::Epoch;

const MINUTES_IN_A_DAY: i64 = 24 * 60;
pub const MINUTES_IN_A_WEEK: u32 = 7 * 24 * 60;

/// Shifts on the clock of an [`Epoch`].
#[derive(Debug, Clone, PartialEq)]
pub struct Shifts {
    /// Those of every week, in minutes from Monday 00:00: in order, apart, and within the week.
    minutes: Vec<Range<u32>>,
    /// In minutes from the Monday of the first week, 00:00: in order and apart.
    dated: Vec<Range<i64>>,
    epoch: Epoch,
}

impl Shifts {
    /// Shifts are in minutes from Monday 00:00. They may overlap, and run on into the next week.
    pub fn new(shifts: impl IntoIterator<Item = Range<u32>>, epoch: Epoch) -> Self {
        let mut is_working = vec![false; MINUTES_IN_A_WEEK as usize];
        shifts.into_iter().flatten().for_each(|minute| is_working[(minute % MINUTES_IN_A_WEEK) as usize] = true);
        let (mut minutes, mut first) = (Vec::new(), 0);
        for alike in is_working.chunk_by(|a, b| a == b) {
            let next = first + alike.len() as u32;
            minutes.extend(alike[0].then_some(first..next));
            first = next;
        }
        Self { minutes, dated: Vec::new(), epoch }
    }

    /// Each shift is in minutes from its day's 00:00.
    pub fn with_dated(self, shifts: &[(Date, Range<u32>)]) -> Self {
        let monday = self.first_monday().date();
        let ranges = shifts.iter().map(|(day, hours)| {
            let midnight = day.duration_since(monday).as_mins();
            midnight + i64::from(hours.start)..midnight + i64::from(hours.end)
        });
        Self { dated: merged(ranges.collect()), ..self }
    }

    /// Each in minutes from its day's 00:00, and at most a day long.
    pub fn dated(&self) -> impl Iterator<Item = (Date, Range<u32>)> {
        let mut shifts = Vec::new();
        for &Range { mut start, end } in &self.dated {
            while start < end {
                let from = start.rem_euclid(MINUTES_IN_A_DAY);
                let length = if end - start < MINUTES_IN_A_DAY { end - start } else { MINUTES_IN_A_DAY - from };
                shifts.extend(self.date_at(start).map(|date| (date.date(), from as u32..(from + length) as u32)));
                start += length;
            }
        }
        shifts.into_iter()
    }

    /// When the last dated shift ends; 0 if none ends later.
    pub fn end_of_dated(&self) -> f64 {
        self.dated.last().and_then(|last| self.time_at(last.end)).map_or(0.0, |end| end.max(0.0))
    }

    /// Those of every week. Without any, work ends for good with the last dated shift.
    pub fn minutes(&self) -> &[Range<u32>] {
        &self.minutes
    }

    pub(super) fn is_round_the_clock(&self) -> bool {
        self.minutes.first() == Some(&(0..MINUTES_IN_A_WEEK))
    }

    /// In the plant's unit, leaving clock changes aside.
    pub fn week_length(&self) -> f64 {
        f64::from(MINUTES_IN_A_WEEK) * 60.0 / self.epoch.unit().seconds()
    }

    /// The minutes that both have.
    pub(super) fn common(&self, other: &Self) -> Self {
        let pairs = self.minutes.iter().flat_map(|a| other.minutes.iter().map(move |b| (a, b)));
        let overlaps = pairs.map(|(a, b)| a.start.max(b.start)..a.end.min(b.end));
        let own = self.dated.iter().flat_map(|shift| other.during(shift.clone()));
        let dated = merged(own.chain(other.dated.iter().flat_map(|shift| self.during(shift.clone()))).collect());
        Self { minutes: overlaps.filter(|range| !range.is_empty()).collect(), dated, epoch: self.epoch.clone() }
    }

    /// The shifts from time 0 to the end of the `weeks`-th week, in order and apart.
    pub(super) fn lay_out(&self, weeks: u32) -> Vec<Interval> {
        let shifts = self.during(0..i64::from(weeks) * i64::from(MINUTES_IN_A_WEEK));
        let times = shifts.filter_map(|shift| self.time_at(shift.start).zip(self.time_at(shift.end)));
        super::union(times.map(|(start, end)| Interval { start: start.max(0.0), end }).collect())
    }

    /// The weekly and then the dated shifts, cut to `span`.
    fn during(&self, span: Range<i64>) -> impl Iterator<Item = Range<i64>> {
        let (week, Range { start, end }) = (i64::from(MINUTES_IN_A_WEEK), span);
        let weekly = (start.div_euclid(week)..=end.div_euclid(week)).flat_map(move |number| {
            let at = move |minute: u32| number * week + i64::from(minute);
            self.minutes.iter().map(move |shift| at(shift.start)..at(shift.end))
        });
        let dated = self.dated[self.dated.partition_point(|shift| shift.end <= start)..].iter().cloned();
        let all = weekly.chain(dated.take_while(move |shift| shift.start < end));
        all.map(move |shift| shift.start.max(start)..shift.end.min(end)).filter(|shift| !shift.is_empty())
    }

    fn first_monday(&self) -> DateTime {
        let start = self.epoch.start();
        start.start_of_day().saturating_sub(Span::new().days(start.weekday().to_monday_zero_offset()))
    }

    fn date_at(&self, minute: i64) -> Option<DateTime> {
        self.first_monday().checked_add(SignedDuration::from_mins(minute)).ok()
    }

    fn time_at(&self, minute: i64) -> Option<f64> {
        self.epoch.time_of(self.date_at(minute)?)
    }
}

/// The same minutes as ranges that are in order, apart and not empty.
fn merged(ranges: Vec<Range<i64>>) -> Vec<Range<i64>> {
    let intervals = ranges.into_iter().map(|range| Interval { start: range.start as f64, end: range.end as f64 });
    super::union(intervals.collect()).into_iter().map(|both| both.start as i64..both.end as i64).collect()
}
