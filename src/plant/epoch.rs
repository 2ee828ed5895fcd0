//! Between a plant's elapsed times and dates.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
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
    /// Without a zone there are no clock changes. `None` if the date is out of range.
    pub fn new(start: DateTime, zone: Option<TimeZone>, unit: TimeUnit) -> Option<Self> {
        let has_zone = zone.is_some();
        Some(Self { start: start.to_zoned_datetime(zone.unwrap_or(TimeZone::UTC)).ok()?, has_zone, unit })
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
        Some(self.time_of_instant(self.start.time_zone().to_timestamp(date).ok()?))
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
