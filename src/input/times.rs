//! Times that are given beside a plant, as on the command line.

use super::text::date::{DayEdge, WrittenDate};
use super::text::duration::Duration;
use super::text::number::NumberStyle;
use crate::plant::TimeUnit;
use crate::wording::excerpt;
use crate::{Error, Plant};

impl Plant {
    /// A date, or a time since the start such as `34` or `2 d`.
    pub fn parse_time(&self, text: &str) -> Result<f64, Error> {
        let refuse = |message: &str| Error::Options(format!("`{}`: {message}", excerpt(text)));
        match (WrittenDate::parse(text.trim()), &self.epoch) {
            (Some(date), Some(epoch)) => {
                date.time_in(epoch, None, DayEdge::Beginning).map_err(|message| refuse(&message))
            }
            (Some(_), None) => Err(refuse("a date needs the plant's `start`")),
            (None, Some(_)) if text.contains(':') => Err(refuse("write the date and the time, as in 2027-03-09 10:00")),
            (None, _) => self.parse_duration(text),
        }
    }

    /// A number in the plant's unit of time, or one with its own, such as `8h` or `15 min`.
    pub fn parse_duration(&self, text: &str) -> Result<f64, Error> {
        let duration = Duration::parse(text, NumberStyle::default()).map_err(Error::Options)?;
        duration.counted_in(self.unit()).ok_or_else(|| {
            Error::Options(format!(
                "`{}` has a unit, but the plant has none; give a number, or add `time h` to the plant",
                excerpt(text)
            ))
        })
    }

    pub(crate) fn unit(&self) -> Option<TimeUnit> {
        TimeUnit::parse(self.time_unit.as_ref()?.as_str())
    }
}
