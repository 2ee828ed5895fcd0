//! Between a plant's elapsed times and dates.

use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, TimeZone};
use jiff::{SignedDuration, Timestamp, ZonedDateTime};

use super::TimeUnit;

/// The date of time 0, and the clock that dates are read on.
#[derive(Debug, Clone, PartialEq)]
pub struct Epoch {
    start: ZonedDateTime,
    has_zone: bool,
    unit: TimeUnit,
}

impl Epoch {
    /// What ERP systems write for "no end".
    pub const NEVER: DateTime = jiff::civil::date(9999, 12, 31).at(0, 0, 0, 0);

    /// Without a zone there are no clock changes. `None` if the date is out of range.
    pub fn new(start: DateTime, zone: Option<TimeZone>, unit: TimeUnit) -> Option<Self> {
        let has_zone = zone.is_some();
        let zone = zone.unwrap_or(TimeZone::UTC);
        Some(Self { start: instant_of(start, &zone)?.to_zoned_datetime(zone), has_zone, unit })
    }

    pub fn start(&self) -> DateTime {
        self.start.datetime()
    }

    pub fn zone(&self) -> Option<&TimeZone> {
        self.has_zone.then(|| self.start.time_zone())
    }

    pub fn zone_name(&self) -> Option<&str> {
        self.zone()?.iana_name()
    }

    pub fn unit(&self) -> TimeUnit {
        self.unit
    }

    /// The elapsed time at which the clock shows `date`: the first of two, if it shows that twice.
    pub fn time_of(&self, date: DateTime) -> Option<f64> {
        if date == Self::NEVER {
            return Some(self.never());
        }
        Some(self.time_of_instant(instant_of(date, self.start.time_zone())?))
    }

    /// The time of [`Self::NEVER`], which is later than any other date's.
    pub fn never(&self) -> f64 {
        self.time_of_instant(Timestamp::MAX).ceil()
    }

    pub fn time_of_instant(&self, instant: Timestamp) -> f64 {
        instant.duration_since(self.start.timestamp()).as_secs_f64() / self.unit.seconds()
    }

    /// To the nearest millisecond. `None` if that is out of range.
    pub fn date_at(&self, time: f64) -> Option<ZonedDateTime> {
        let milliseconds = Some((time * self.unit.seconds() * 1e3).round()).filter(|count| count.abs() < 1e18)?;
        self.start.checked_add(SignedDuration::from_millis(milliseconds as i64)).ok()
    }
}

/// A time that the clock skips is the moment of the change, so that a later time never comes out earlier.
fn instant_of(date: DateTime, zone: &TimeZone) -> Option<Timestamp> {
    let candidates = zone.to_ambiguous_timestamp(date);
    let is_skipped = matches!(candidates.offset(), AmbiguousOffset::Gap { .. });
    let earlier = candidates.earlier().ok()?;
    if is_skipped { zone.following(earlier).next().map(|change| change.timestamp()) } else { Some(earlier) }
}
