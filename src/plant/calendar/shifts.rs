//! The hours of the week in which a machine works.

use std::ops::Range;

use jiff::{SignedDuration, Span};

use super::Interval;
use crate::plant::Epoch;

pub const MINUTES_IN_A_WEEK: u32 = 7 * 24 * 60;

/// Shifts that repeat weekly, on the clock of an [`Epoch`].
#[derive(Debug, Clone, PartialEq)]
pub struct Shifts {
    /// Minutes from Monday 00:00: in order, apart, and within the week.
    minutes: Vec<Range<u32>>,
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
        Self { minutes, epoch }
    }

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
        Self { minutes: overlaps.filter(|range| !range.is_empty()).collect(), epoch: self.epoch.clone() }
    }

    /// The shifts from time 0 to the end of the `weeks`-th week, in order and apart.
    pub(super) fn lay_out(&self, weeks: u32) -> Vec<Interval> {
        let start = self.epoch.start();
        let monday = start.start_of_day().saturating_sub(Span::new().days(start.weekday().to_monday_zero_offset()));
        let time = |week: u32, minute: u32| {
            let minutes = i64::from(week) * i64::from(MINUTES_IN_A_WEEK) + i64::from(minute);
            self.epoch.time_of(monday.checked_add(SignedDuration::from_mins(minutes)).ok()?)
        };
        let all = (0..weeks).flat_map(|week| self.minutes.iter().map(move |shift| (week, shift)));
        let times = all.map_while(|(week, shift)| time(week, shift.start).zip(time(week, shift.end)));
        super::union(times.map(|(start, end)| Interval { start: start.max(0.0), end }).collect())
    }
}
