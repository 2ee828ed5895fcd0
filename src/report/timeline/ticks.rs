//! Round times for an axis.

use jiff::SignedDuration;
use jiff::civil::{DateTime, Time};

use super::Timeline;
use crate::plant::{Epoch, Interval};
use crate::wording::number;

/// Before those in folds are dropped.
const MOST_TICKS: f64 = 1e5;
const DAY: i64 = 86_400;
/// In seconds.
const CLOCK_STEPS: [i64; 15] =
    [1, 5, 15, 60, 300, 900, 1800, 3600, 2 * 3600, 3 * 3600, 6 * 3600, 12 * 3600, DAY, 2 * DAY, 7 * DAY];

impl Timeline<'_> {
    /// Times and their labels, with at most `most` steps between them.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let rough = self.folds.length.max(self.span.length() / MOST_TICKS * most as f64) / most.max(1) as f64;
        let dates = self.digest.times.epoch.and_then(|epoch| self.date_ticks(epoch, rough * epoch.unit().seconds()));
        let most = (most as f64 * self.span.length() / self.folds.length).min(MOST_TICKS) as usize;
        let mut ticks = dates.unwrap_or_else(|| number_ticks(self.span, rough, most));
        let (times, start) = (&self.digest.times, self.span.start);
        let is_day = |label: &str| label.starts_with(char::is_alphabetic);
        // Of all that a fold hides, only the day on which work goes on is named.
        ticks.retain(|(time, label)| {
            self.folds.around(*time).is_none_or(|fold| times.day(fold.end).as_ref() == Some(label))
        });
        if ticks.iter().any(|(time, label)| *time > start && is_day(label))
            && ticks[0].1 != times.day(start).unwrap_or_default()
        {
            ticks.splice(..0, times.day(start).map(|day| (start, day)));
        }
        // Of two that stand close, a day's name stays, unless that day has nearly ended.
        ticks.dedup_by(|later, earlier| {
            let is_close = (self.share(later.0) - self.share(earlier.0)) * self.folds.length < 0.6 * rough;
            if is_close && is_day(&later.1) {
                std::mem::swap(later, earlier);
            }
            is_close
        });
        ticks
    }

    /// On the plant's clock, so that they stay round after a clock change.
    fn date_ticks(&self, epoch: &Epoch, rough_seconds: f64) -> Option<Vec<(f64, String)>> {
        let weeks = || (rough_seconds / (7 * DAY) as f64).ceil().min(1e6) as i64 * 7 * DAY;
        let step = CLOCK_STEPS.into_iter().find(|&step| step as f64 >= rough_seconds).unwrap_or_else(weeks);
        let (first, last) = (epoch.date_at(self.span.start)?.datetime(), epoch.date_at(self.span.end)?.datetime());
        let midnight = first.date().to_datetime(Time::midnight());
        let next = |date: &DateTime| date.checked_add(SignedDuration::from_secs(step)).ok();
        let dates = std::iter::successors(Some(midnight), next).skip_while(|&date| date < first);
        let times = dates.take_while(|&date| date <= last).filter_map(|date| Some((date, epoch.time_of(date)?)));
        let mut ticks: Vec<(f64, String)> = times.map(|(date, time)| (time, self.date_label(date, time))).collect();
        ticks.dedup_by(|later, earlier| later.0 <= earlier.0);
        Some(ticks)
    }

    fn date_label(&self, date: DateTime, time: f64) -> String {
        let day = self.digest.times.day(time).filter(|_| date.time() == Time::midnight());
        day.unwrap_or_else(|| date.strftime(if date.second() == 0 { "%H:%M" } else { "%H:%M:%S" }).to_string())
    }
}

fn number_ticks(span: Interval, rough: f64, most: usize) -> Vec<(f64, String)> {
    if !rough.is_normal() {
        return vec![(span.start, number(span.start))];
    }
    let decade = 10_f64.powf(rough.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
    let step = steps.into_iter().find(|&step| step >= rough).unwrap_or(10.0 * decade);
    let times = (0..=most).map(|index| ((span.start / step).ceil() + index as f64) * step);
    times.take_while(|&time| time <= span.end + 1e-9 * span.length()).map(|time| (time, number(time))).collect()
}
