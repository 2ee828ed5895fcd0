//! When a machine, or all machines of a technology, can work.

mod shifts;
#[cfg(test)]
mod tests;
mod timeline;

use std::sync::{Arc, OnceLock};

pub use shifts::Shifts;
use timeline::Timeline;

/// Shifts are laid out on demand: these weeks first, and twice as many at each further level.
const FIRST_WEEKS: u32 = 16;
/// Over 600 years. Work that would end later counts as never ending.
const LEVELS: usize = 12;
/// After the last downtime and dated shift, a year holds every stretch that shifts and clock changes can make.
const WEEKS_IN_A_CYCLE: f64 = 56.0;

/// A span of elapsed time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub start: f64,
    pub end: f64,
}

impl Interval {
    pub const NEVER: Self = Self { start: f64::INFINITY, end: f64::INFINITY };

    pub fn length(self) -> f64 {
        self.end - self.start
    }
}

/// The same moments as intervals that are in order, apart and not empty.
pub fn union(mut intervals: Vec<Interval>) -> Vec<Interval> {
    intervals.retain(|interval| interval.start < interval.end);
    intervals.sort_by(|a, b| a.start.total_cmp(&b.start));
    intervals.dedup_by(|later, earlier| {
        let touches = later.start <= earlier.end;
        earlier.end = if touches { earlier.end.max(later.end) } else { earlier.end };
        touches
    });
    intervals
}

/// Shifts less downtime, from time 0 on. A *stretch* is the working time between two *stops*.
/// The default never stops. Clones share their tables.
#[derive(Debug, Clone, Default)]
pub struct Calendar(Option<Arc<Stops>>);

#[derive(Debug)]
struct Stops {
    downtime: Vec<Interval>,
    shifts: Option<Shifts>,
    regular_from: f64,
    levels: [OnceLock<Timeline>; LEVELS],
}

impl PartialEq for Calendar {
    fn eq(&self, other: &Self) -> bool {
        self.downtime() == other.downtime() && self.shifts() == other.shifts()
    }
}

impl Calendar {
    /// `downtime` may overlap, and begin before time 0.
    pub fn new(downtime: Vec<Interval>, shifts: Option<Shifts>) -> Self {
        let downtime =
            union(downtime.into_iter().map(|stop| Interval { start: stop.start.max(0.0), ..stop }).collect());
        let shifts = shifts.filter(|shifts| !shifts.is_round_the_clock());
        let has_stops = !downtime.is_empty() || shifts.is_some();
        let regular_from =
            downtime.last().map_or(0.0, |stop| stop.end).max(shifts.as_ref().map_or(0.0, Shifts::end_of_dated));
        Self(has_stops.then(|| Arc::new(Stops { downtime, shifts, regular_from, levels: Default::default() })))
    }

    /// Works only while both work.
    pub fn common(&self, other: &Self) -> Self {
        if !other.has_stops() || self == other {
            return self.clone();
        } else if !self.has_stops() {
            return other.clone();
        }
        let shifts = match (self.shifts(), other.shifts()) {
            (Some(own), Some(others)) => Some(own.common(others)),
            (own, others) => own.or(others).cloned(),
        };
        Self::new([self.downtime(), other.downtime()].concat(), shifts)
    }

    pub fn has_stops(&self) -> bool {
        self.0.is_some()
    }

    /// In order and apart.
    pub fn downtime(&self) -> &[Interval] {
        self.0.as_ref().map_or(&[], |stops| &stops.downtime)
    }

    pub fn shifts(&self) -> Option<&Shifts> {
        self.0.as_ref()?.shifts.as_ref()
    }

    /// From here on, every week is like the next.
    pub fn regular_from(&self) -> f64 {
        self.0.as_ref().map_or(0.0, |stops| stops.regular_from)
    }

    /// When work ends for good. Infinite unless all shifts are dated.
    pub fn closing(&self) -> f64 {
        match &self.0 {
            Some(stops) if stops.closes() => stops.level(0).stretches_from(0.0).last().map_or(0.0, |last| last.end),
            _ => f64::INFINITY,
        }
    }

    /// Whether some work fits in a dated shift, and never again after it.
    pub fn has_last_chances(&self, may_pause: bool) -> bool {
        let loses_room = || !may_pause && self.longest_stretch(0.0) > self.longest_stretch(self.regular_from());
        let is_dated = self.shifts().is_some_and(|shifts| shifts.end_of_dated() > 0.0);
        is_dated && !self.never_works() && (self.closing().is_finite() || loses_room())
    }

    /// When work that is ready then ends at the latest, if it is at most `work` and ends at all.
    pub fn latest_finish(&self, ready: f64, work: f64, may_pause: bool) -> f64 {
        match self.place(ready, work, may_pause).end {
            f64::INFINITY if may_pause || self.closing().is_finite() => self.closing(),
            // A shorter run may have to wait for the longest stretch, but no longer.
            f64::INFINITY => self.place(ready, self.longest_stretch(ready), false).end,
            end => end,
        }
    }

    pub fn never_works(&self) -> bool {
        self.closing() == 0.0
    }

    /// The earliest start from `ready` on, and the end, of so much working time. Both are infinite
    /// if there is none. No work needs no working time, so it is done at `ready`.
    #[inline]
    pub fn place(&self, ready: f64, work: f64, may_pause: bool) -> Interval {
        match &self.0 {
            Some(stops) if work > 0.0 => stops.place(ready, work, may_pause),
            _ => Interval { start: ready, end: ready + work },
        }
    }

    /// When work that may pause, such as a setup, ends.
    #[inline]
    pub fn finish(&self, ready: f64, work: f64) -> f64 {
        self.place(ready, work, true).end
    }

    /// The latest start of so much working time that ends by `end`. It is negative if there is none.
    #[inline]
    pub fn latest_start(&self, end: f64, work: f64, may_pause: bool) -> f64 {
        match &self.0 {
            Some(stops) if work > 0.0 && end.is_finite() => stops.covering(end).latest_start(end, work, may_pause),
            _ => end - work,
        }
    }

    /// The working time from `start` to `end`; zero if `end` is no later.
    pub fn work_between(&self, start: f64, end: f64) -> f64 {
        self.0.as_ref().map_or((end - start).max(0.0), |stops| stops.covering(end).work_between(start, end))
    }

    /// The working time from `start` to `end`, cut to those times.
    pub fn stretches_between(&self, start: f64, end: f64) -> impl Iterator<Item = Interval> {
        const ALWAYS: &[Interval] = &[Interval { start: 0.0, end: f64::INFINITY }];
        let stretches = self.0.as_ref().map_or(ALWAYS, |stops| stops.covering(end).stretches_from(start));
        let cut = move |stretch: &Interval| Interval { start: stretch.start.max(start), end: stretch.end.min(end) };
        stretches.iter().map(cut).take_while(|stretch| stretch.start < stretch.end)
    }

    /// The stops from `start` to `end`, cut to those times.
    pub fn stops_between(&self, start: f64, end: f64) -> Vec<Interval> {
        let mut from = start.max(0.0);
        let stretches = self.stretches_between(start, end).chain([Interval { start: end, end }]);
        let gaps = stretches.map(|next| Interval { start: std::mem::replace(&mut from, next.end), end: next.start });
        gaps.filter(|stop| stop.start < stop.end).collect()
    }

    /// The most work that fits between two stops, from `ready` on.
    pub fn longest_stretch(&self, ready: f64) -> f64 {
        let end = self.0.as_ref().map_or(f64::INFINITY, |stops| stops.cycle_end(ready));
        self.stretches_between(ready, end).map(Interval::length).fold(0.0, f64::max)
    }
}

impl Stops {
    fn closes(&self) -> bool {
        self.shifts.as_ref().is_some_and(|shifts| shifts.minutes().is_empty())
    }

    /// From here on, no stretch is longer than those since `ready`.
    fn cycle_end(&self, ready: f64) -> f64 {
        let regular = self.regular_from.max(ready);
        self.shifts.as_ref().map_or(f64::INFINITY, |shifts| regular + WEEKS_IN_A_CYCLE * shifts.week_length())
    }

    #[inline]
    fn level(&self, level: usize) -> &Timeline {
        self.levels[level].get_or_init(|| match &self.shifts {
            Some(shifts) if self.closes() => {
                let weeks = (shifts.end_of_dated() / shifts.week_length()) as u32;
                Timeline::new(&shifts.lay_out(weeks + 3), &self.downtime, f64::INFINITY)
            }
            // The first week is cut, and a stretch may run on from the last.
            Some(shifts) => {
                let weeks = FIRST_WEEKS << level;
                Timeline::new(&shifts.lay_out(weeks + 2), &self.downtime, f64::from(weeks) * shifts.week_length())
            }
            None => Timeline::new(&[Interval { start: 0.0, end: f64::INFINITY }], &self.downtime, f64::INFINITY),
        })
    }

    #[inline]
    fn covering(&self, time: f64) -> &Timeline {
        self.level((0..LEVELS).find(|&level| time <= self.level(level).horizon).unwrap_or(LEVELS - 1))
    }

    fn place(&self, ready: f64, work: f64, may_pause: bool) -> Interval {
        for timeline in (0..LEVELS).take_while(|_| (ready + work).is_finite()).map(|level| self.level(level)) {
            let found =
                if may_pause { timeline.with_pauses(ready, work) } else { timeline.without_pauses(ready, work) };
            match found {
                Some(interval) => return interval,
                None if timeline.horizon == f64::INFINITY => break,
                None if !may_pause && timeline.horizon >= self.cycle_end(ready) => break,
                None => {}
            }
        }
        Interval::NEVER
    }
}
