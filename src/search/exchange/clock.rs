//! A machine's working time. Counted in that, runs that may pause meet no stops.

use crate::plant::{Calendar, Interval};

/// Sums of times that should fill a stretch, or end at a date, may pass it by this share.
const ROUNDING: f64 = 1e-13;

#[derive(Clone, Copy)]
struct Stretch {
    /// The working time up to its end.
    worked: f64,
    /// The elapsed time less the working time, within it.
    stopped: f64,
}

pub struct Clock {
    stretches: Vec<Stretch>,
    /// The elapsed time for each unit of working time, in the long run.
    pub slowness: f64,
}

impl Clock {
    /// Working time counts from the start of `span`, and never stops after its end.
    pub fn new(calendar: &Calendar, span: Interval) -> Self {
        let mut worked = 0.0;
        let stretch = |stretch: Interval| {
            let stopped = stretch.start - worked;
            worked += stretch.length();
            Stretch { worked, stopped }
        };
        let mut stretches: Vec<Stretch> = calendar.stretches_between(span.start, span.end).map(stretch).collect();
        stretches.push(Stretch { worked: f64::INFINITY, stopped: span.end - worked });
        Self { stretches, slowness: if worked > 0.0 { span.length() / worked } else { 1.0 } }
    }

    pub fn worked_by(&self, time: f64) -> f64 {
        let position = self.stretches.partition_point(|stretch| stretch.worked + stretch.stopped < time);
        let before = position.checked_sub(1).map_or(0.0, |before| self.stretches[before].worked);
        (time - self.stretches[position].stopped).max(before)
    }

    /// The most working time that still ends by `time`.
    pub fn limit(&self, time: f64) -> f64 {
        self.worked_by(time) * (1.0 + ROUNDING)
    }

    /// When so much working time is over. The search begins at `stretch`, and leaves it at the answer.
    #[inline(always)]
    pub fn elapsed(&self, worked: f64, stretch: &mut usize) -> f64 {
        let surely_worked = worked * (1.0 - ROUNDING);
        while surely_worked > self.stretches[*stretch].worked {
            *stretch += 1;
        }
        while *stretch > 0 && surely_worked <= self.stretches[*stretch - 1].worked {
            *stretch -= 1;
        }
        worked + self.stretches[*stretch].stopped
    }
}
