//! Moments and durations for people: dates and clock times where the plant has a `start`.

use jiff::ZonedDateTime;
use jiff::civil::Time;

use crate::plant::{Epoch, Interval, Plant, TimeUnit};
use crate::schedule::{Run, Schedule};
use crate::wording::number;

/// Where the typical run is shorter than so many seconds, minutes are too coarse.
const BRIEF_RUN: f64 = 180.0;
/// A date further from the start than so many seconds shows its year.
const HALF_A_YEAR: f64 = 180.0 * 86_400.0;

pub struct Times<'a> {
    plant: &'a Plant,
    pub epoch: Option<&'a Epoch>,
    pub shows_seconds: bool,
}

impl<'a> Times<'a> {
    pub fn new(plant: &'a Plant, schedule: &Schedule) -> Self {
        let epoch = plant.epoch.as_ref();
        let shows_seconds = epoch.is_some_and(|epoch| {
            let seconds = || schedule.runs().iter().map(Run::length).map(|length| length * epoch.unit().seconds());
            let brief = seconds().filter(|&length| 0.0 < length && length < BRIEF_RUN).count();
            brief > seconds().filter(|&length| length >= BRIEF_RUN).count()
        });
        Self { plant, epoch, shows_seconds }
    }

    /// In seconds.
    fn step(&self) -> f64 {
        if self.shows_seconds { 1.0 } else { 60.0 }
    }

    /// Rounded to what the clock times show.
    pub fn date(&self, time: f64) -> Option<ZonedDateTime> {
        let epoch = self.epoch?;
        let past_the_minute = f64::from(epoch.start().second());
        let seconds = ((time * epoch.unit().seconds() + past_the_minute) / self.step()).round() * self.step();
        epoch.date_at((seconds - past_the_minute) / epoch.unit().seconds())
    }

    pub fn needs_year(&self, time: f64) -> bool {
        self.epoch.is_some_and(|epoch| time.abs() * epoch.unit().seconds() > HALF_A_YEAR)
    }

    /// "Tue 5 Jan"
    pub fn day(&self, time: f64) -> Option<String> {
        Some(self.date(time)?.strftime(if self.needs_year(time) { "%a %-d %b %Y" } else { "%a %-d %b" }).to_string())
    }

    /// "14:30". In the hour that a clock change repeats, the zone's abbreviation says which is meant.
    pub fn clock(&self, time: f64) -> Option<String> {
        let date = self.date(time)?;
        let clock = date.strftime(if self.shows_seconds { "%H:%M:%S" } else { "%H:%M" });
        let is_repeated = date.time_zone().to_ambiguous_timestamp(date.datetime()).is_ambiguous();
        Some(if is_repeated { format!("{clock} {}", date.strftime("%Z")) } else { clock.to_string() })
    }

    /// "Tue 5 Jan 14:30", or a number.
    pub fn moment(&self, time: f64) -> String {
        self.day(time).zip(self.clock(time)).map_or_else(|| number(time), |(day, clock)| format!("{day} {clock}"))
    }

    /// Midnight is "Tue 5 Jan 24:00", so that what is due on Tuesday does not seem to be due on Wednesday.
    pub fn cutoff(&self, time: f64) -> String {
        let eve = || {
            self.date(time).filter(|date| date.time() == Time::midnight())?;
            self.day(time - self.step() / self.epoch?.unit().seconds())
        };
        eve().map_or_else(|| self.moment(time), |day| format!("{day} 24:00"))
    }

    /// As little as tells `time` to a reader who knows the day of `known`.
    pub fn moment_after(&self, known: f64, time: f64) -> String {
        let short = || {
            let (known, date, clock) = (self.date(known)?, self.date(time)?, self.clock(time)?);
            match known.date().duration_until(date.date()).as_hours() / 24 {
                0 => Some(clock),
                1..=6 => Some(format!("{} {clock}", date.strftime("%a"))),
                _ => None,
            }
        };
        short().unwrap_or_else(|| self.moment(time))
    }

    /// "Tue 5 Jan 22:00 to Wed 06:00"
    pub fn span(&self, Interval { start, end }: Interval) -> String {
        format!("{} to {}", self.moment(start), self.moment_after(start, end))
    }

    /// "26 h 30 min" where the plant has dates, else a number with its unit.
    pub fn duration(&self, time: f64) -> String {
        let Some(unit) = self.epoch.map(Epoch::unit) else { return self.plant.time_text(time) };
        let seconds = time * unit.seconds();
        if !(60.0..1e15).contains(&seconds) {
            return if time == 0.0 { self.plant.time_text(0.0) } else { format!("{} s", number(seconds)) };
        }
        let mut rest = ((seconds / self.step()).round() * self.step()) as u64;
        let mut parts = Vec::new();
        let units = [(86_400, "d"), (3600, "h"), (60, "min"), (1, "s")];
        for (length, name) in units.into_iter().skip(usize::from(unit != TimeUnit::Days)) {
            parts.extend((rest >= length).then(|| format!("{} {name}", rest / length)));
            rest %= length;
        }
        parts.join(" ")
    }

    /// "Mon 4 Jan 2027 06:00 (Europe/Berlin)"
    pub fn start(&self) -> Option<String> {
        let epoch = self.epoch?;
        let zone = epoch.zone_name().map(|name| format!(" ({name})")).unwrap_or_default();
        Some(format!("{}{zone}", epoch.start().strftime("%a %-d %b %Y %H:%M")))
    }
}
