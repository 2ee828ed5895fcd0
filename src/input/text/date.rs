//! Dates and times of day as people write them.

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while_m_n};
use nom::character::complete::{alpha1, char, digit1, one_of, satisfy, space0, space1};
use nom::combinator::{not, opt, recognize, value};
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};

use crate::plant::Epoch;

pub const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
pub const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const SECONDS_IN_A_DAY: f64 = 86_400.0;

/// How to read `04/01/2027`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// Which moment a date without a time stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DayEdge {
    Beginning,
    End,
}

/// A date that may not exist, and whose day and month may be the other way round.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WrittenDate {
    year: u32,
    month: u32,
    day: u32,
    /// Written with slashes or dashes and the year last. `day` is then the first number.
    is_order_open: bool,
    /// Seconds since midnight.
    time: Option<f64>,
    offset: Option<Offset>,
}

impl DateOrder {
    /// The order that some of `dates` settle, unless others contradict it.
    pub fn shown_by(dates: impl IntoIterator<Item = WrittenDate>) -> Option<Self> {
        let mut shown = dates.into_iter().filter_map(WrittenDate::only_order);
        shown.next().filter(|&first| shown.all(|other| other == first))
    }
}

impl WrittenDate {
    pub fn parse(text: &str) -> Option<Self> {
        Self::at_start_of(text.trim()).filter(|(_, rest)| rest.is_empty()).map(|(date, _)| date)
    }

    /// The date, and the text after it.
    pub fn at_start_of(text: &str) -> Option<(Self, &str)> {
        let weekday = opt((alpha1.map_opt(weekday), opt(one_of(".,")), space1));
        let separator = alt((recognize((opt(char(',')), space1)), tag_no_case("T")));
        let time = opt(preceded(separator, (time_of_day, opt(offset))));
        let ends_here = not(satisfy(|c| c.is_alphanumeric() || "_.-:/".contains(c)));
        let (rest, (_, date, time, ())) = (weekday, calendar_date, time, ends_here).parse(text).ok()?;
        Some((Self { time: time.map(|time| time.0), offset: time.and_then(|time| time.1), ..date }, rest))
    }

    /// A spreadsheet's count of days from 1900, or digits such as `20270104`; from 1982 to 2118.
    pub fn of_number(number: f64) -> Option<Self> {
        let mut date = Self { year: 0, month: 0, day: 0, is_order_open: false, time: None, offset: None };
        if (19_820_101.0..21_190_101.0).contains(&number) && number.fract() == 0.0 {
            let digits = number as u32;
            date = Self { year: digits / 10_000, month: digits / 100 % 100, day: digits % 100, ..date };
            return date.resolve(None, DayEdge::Beginning).is_ok().then_some(date);
        }
        let days = Some(number).filter(|days| (30_000.0..80_000.0).contains(days))?;
        let day = jiff::civil::date(1899, 12, 30).checked_add(jiff::Span::new().days(days as i64)).ok()?;
        // The fraction is often cut to a few digits.
        let time = (days.fract() != 0.0).then(|| (days.fract() * 1440.0).round() * 60.0);
        Some(Self { year: day.year() as u32, month: day.month() as u32, day: day.day() as u32, time, ..date })
    }

    /// As [`Self::of_number`], in a workbook that counts its days from 1904.
    pub fn of_number_from_1904(number: f64) -> Option<Self> {
        const DAYS_FROM_1900: f64 = 1462.0;
        Self::of_number(if number < 1e6 { number + DAYS_FROM_1900 } else { number })
    }

    pub fn year(self) -> i16 {
        self.year as i16
    }

    /// With its day and month settled.
    pub fn in_order(self, order: Option<DateOrder>) -> Self {
        let is_swapped = self.is_order_open && order.or(self.only_order()) == Some(DateOrder::MonthFirst);
        let (month, day) = if is_swapped { (self.day, self.month) } else { (self.month, self.day) };
        Self { month, day, is_order_open: false, ..self }
    }

    /// The date alone, if its time is 00:00.
    pub fn without_midnight(self) -> Self {
        Self { time: self.time.filter(|&seconds| seconds != 0.0), ..self }
    }

    fn only_order(self) -> Option<DateOrder> {
        match (self.is_order_open, self.day > 12, self.month > 12) {
            (true, true, false) => Some(DateOrder::DayFirst),
            (true, false, true) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// Whether it takes a [`DateOrder`] to read it.
    pub fn is_ambiguous(self) -> bool {
        self.is_order_open && self.day != self.month && self.day.max(self.month) <= 12
    }

    pub fn has_offset(self) -> bool {
        self.offset.is_some()
    }

    /// The date on the clock that it was written for, or a message that names the cause.
    pub fn resolve(self, order: Option<DateOrder>, edge: DayEdge) -> Result<DateTime, String> {
        let Self { year, month, day, .. } = self;
        if order.is_none() && self.is_ambiguous() {
            return Err(format!("this date could be {year}-{month:02}-{day:02} or {year}-{day:02}-{month:02}"));
        }
        let Self { month, day, .. } = self.in_order(order);
        if (year, month, day) == (9999, 12, 31) {
            return Ok(Epoch::NEVER);
        }
        let seconds = self.time.unwrap_or(if edge == DayEdge::End { SECONDS_IN_A_DAY } else { 0.0 });
        let since_midnight = jiff::SignedDuration::from_millis((seconds * 1e3).round() as i64);
        Date::new(year as i16, month as i8, day as i8)
            .and_then(|date| date.to_datetime(Time::midnight()).checked_add(since_midnight))
            .map_err(|_| format!("there is no day {day} in month {month} of {year}"))
    }

    /// The plant's elapsed time at this date, or a message that names the cause.
    pub fn time_in(self, epoch: &Epoch, order: Option<DateOrder>, edge: DayEdge) -> Result<f64, String> {
        let date = self.resolve(order, edge)?;
        let time = match self.offset.filter(|_| date != Epoch::NEVER) {
            Some(_) if epoch.zone().is_none() => {
                return Err("this date has an offset from UTC, but the plant has no `zone`".into());
            }
            Some(offset) => offset.to_timestamp(date).ok().map(|instant| epoch.time_of_instant(instant)),
            None => epoch.time_of(date),
        };
        time.ok_or_else(|| "this date is out of range".into())
    }
}

/// From 0 for Monday. Two letters are enough.
pub fn weekday(name: &str) -> Option<u32> {
    position_by_prefix(&WEEKDAYS, name, 2)
}

fn position_by_prefix(names: &[&str], prefix: &str, shortest: usize) -> Option<u32> {
    let prefix = prefix.to_lowercase();
    names.iter().position(|name| prefix.len() >= shortest && name.starts_with(&prefix)).map(|position| position as u32)
}

fn digits<'a>(fewest: usize, most: usize) -> impl Parser<&'a str, Output = u32, Error = nom::error::Error<&'a str>> {
    take_while_m_n(fewest, most, |c: char| c.is_ascii_digit()).map_res(str::parse)
}

fn calendar_date(input: &str) -> IResult<&str, WrittenDate> {
    let date = |year, month, day| WrittenDate { year, month, day, is_order_open: false, time: None, offset: None };
    let open = |year, month, day| WrittenDate { is_order_open: true, ..date(year, month, day) };
    let small = || digits(1, 2);
    let year = || alt((digits(4, 4), digits(2, 2).map(|year| 2000 + year)));
    let month_name = || terminated(alpha1.map_opt(|name| position_by_prefix(&MONTHS, name, 3)), opt(char('.')));
    let gap = || alt((recognize(one_of("-/")), recognize((opt(one_of(".,")), space1))));
    alt((
        (digits(4, 4), one_of("-/."), small(), one_of("-/."), small()).map(|(y, _, m, _, d)| date(y, m, d)),
        (small(), char('.'), small(), char('.'), year()).map(|(d, _, m, _, y)| date(y, m, d)),
        (small(), char('/'), small(), char('/'), year()).map(|(d, _, m, _, y)| open(y, m, d)),
        (small(), char('-'), small(), char('-'), digits(4, 4)).map(|(d, _, m, _, y)| open(y, m, d)),
        (small(), gap(), month_name(), gap(), year()).map(|(d, _, m, _, y)| date(y, m + 1, d)),
        (month_name(), space1, small(), gap(), digits(4, 4)).map(|(m, _, d, _, y)| date(y, m + 1, d)),
    ))
    .parse(input)
}

/// `06:00`, `6:00:30`, `6:00 pm` or `24:00`, as seconds since midnight.
pub fn time_of_day(input: &str) -> IResult<&str, f64> {
    let seconds = recognize((digits(2, 2), opt((char('.'), digit1)))).map_res(str::parse::<f64>);
    let half_day = alt((value(0, tag_no_case("am")), value(12, tag_no_case("pm"))));
    let half_day = (space0, half_day, not(satisfy(char::is_alphanumeric))).map(|(_, hours, ())| hours);
    (digits(1, 2), preceded(char(':'), digits(2, 2)), opt(preceded(char(':'), seconds)), opt(half_day))
        .map_opt(|(hours, minutes, seconds, half_day)| {
            let hours = match half_day {
                Some(offset) => (1..=12).contains(&hours).then_some(hours % 12 + offset)?,
                None => hours,
            };
            let seconds = seconds.unwrap_or(0.0);
            let total = f64::from(hours * 3600 + minutes * 60) + seconds;
            (minutes < 60 && seconds < 60.0 && total <= SECONDS_IN_A_DAY).then_some(total)
        })
        .parse(input)
}

fn offset(input: &str) -> IResult<&str, Offset> {
    let signed = (one_of("+-"), digits(2, 2), opt(char(':')), digits(2, 2)).map_opt(|(sign, hours, _, minutes)| {
        let seconds = (hours * 3600 + minutes * 60) as i32;
        Offset::from_seconds(if sign == '-' { -seconds } else { seconds }).ok()
    });
    alt((value(Offset::UTC, char('Z')), signed)).parse(input)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, order: Option<DateOrder>) -> Result<String, String> {
        WrittenDate::parse(text).ok_or("no date")?.resolve(order, DayEdge::End).map(|date| date.to_string())
    }

    #[test]
    fn the_usual_spellings_are_read() {
        for text in ["2027-01-04 18:30", "2027-01-04T18:30:00", "4.1.27 18:30", "Mon 4 Jan 2027, 6:30 PM"] {
            assert_eq!(read(text, None).unwrap(), "2027-01-04T18:30:00", "{text}");
        }
        for text in ["2027/01/31", "31/01/2027", "1/31/27", "31-Jan-27", "January 31, 2027", "31.01.2027 24:00"] {
            assert_eq!(read(text, None).unwrap(), "2027-02-01T00:00:00", "{text}");
        }
    }

    #[test]
    fn an_open_order_is_never_guessed() {
        assert!(read("04/01/2027", None).unwrap_err().contains("2027-01-04 or 2027-04-01"));
        assert_eq!(read("04-01-2027 0:00", Some(DateOrder::MonthFirst)).unwrap(), "2027-04-01T00:00:00");
        assert!(read("13/01/2027", Some(DateOrder::MonthFirst)).is_err());
        let shown = |texts: &[&str]| DateOrder::shown_by(texts.iter().filter_map(|text| WrittenDate::parse(text)));
        assert_eq!(shown(&["04/01/2027", "13/01/2027"]), Some(DateOrder::DayFirst));
        assert_eq!(shown(&["01/13/2027", "13/01/2027"]), None);
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["2027-02-30", "2027-01-04 25:00", "2027-01-04 6:60", "1.500", "27-01-04", "4 Jan", "2027-01-045"] {
            assert!(read(text, None).is_err(), "{text}");
        }
    }
}
