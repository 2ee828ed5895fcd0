//! Values that take several tokens: durations, dates, rates and shifts.

use std::ops::Range;

use super::cursor::{Cursor, Parsed};
use super::lexer::{Kind, Token};
use crate::input::statement::{Days, Moment, Placed, Rate};
use crate::input::text::date::WrittenDate;
use crate::input::text::diagnostic::Fault;
use crate::input::text::duration::Duration;
use crate::input::text::week;
use crate::plant::TimeUnit;
use crate::plant::builder::Quantity;
use crate::wording::excerpt;

fn unit(token: &Token<'_>) -> Option<TimeUnit> {
    (token.kind == Kind::Word).then(|| TimeUnit::parse(token.text))?
}

impl Cursor<'_> {
    /// How many tokens the duration here has; 0 if there is none.
    pub fn duration_length(&self) -> usize {
        match self.rest() {
            [first, colon, ..] if first.kind == Kind::Number && colon.kind == Kind::Colon => self.unspaced_length(),
            [first, next, ..] if first.kind == Kind::Number && unit(next).is_some() => 2,
            [first, ..] if first.kind == Kind::Number => 1,
            [first, ..] if first.kind == Kind::Word && first.text.starts_with(|c: char| c.is_ascii_digit()) => {
                self.unspaced_length()
            }
            _ => 0,
        }
    }

    pub fn at_duration(&self) -> bool {
        self.duration_length() > 0
    }

    pub fn duration(&mut self, quantity: Quantity) -> Parsed<Placed<Duration>> {
        self.duration_of(self.duration_length(), quantity)
    }

    /// On a `tech`, where `min` before a number is the keyword, and not minutes.
    pub fn time_before_min(&mut self) -> Parsed<Placed<Duration>> {
        let is_plain =
            matches!(self.rest(), [_, word, next, ..] if word.is_keyword("min") && next.kind == Kind::Number);
        self.duration_of(self.duration_length().min(if is_plain { 1 } else { usize::MAX }), Quantity::Time)
    }

    fn duration_of(&mut self, length: usize, quantity: Quantity) -> Parsed<Placed<Duration>> {
        if length == 0 {
            return Err(self.expected(&format!("{} (a number)", quantity.noun())));
        }
        let is_plain = length == 1 && self.at(Kind::Number);
        let (text, span) = self.take_text(length);
        let parsed =
            if is_plain { self.style.parse(text).map(Duration::plain) } else { Duration::parse(text, self.style) };
        match parsed.and_then(|duration| quantity.check(duration.value).map(|_| duration)) {
            Ok(value) => Ok(Placed { value, span }),
            Err(message) => Err(Fault::new(&span, message)),
        }
    }

    /// The date here, and how many tokens it has.
    fn peek_date(&self) -> Option<(WrittenDate, usize)> {
        let (date, after) = WrittenDate::at_start_of(self.peek()?.onward)?;
        Some((date, self.rest().iter().take_while(|token| token.onward.len() > after.len()).count()))
    }

    pub fn at_date(&self) -> bool {
        self.peek_date().is_some()
    }

    pub fn at_last_date(&self) -> bool {
        self.peek_date().is_some_and(|(_, length)| length == self.rest().len())
    }

    pub fn date(&mut self) -> Parsed<Placed<WrittenDate>> {
        let (value, length) = self.peek_date().ok_or_else(|| self.expected("a date").help(DATE_FORMS))?;
        let (_, span) = self.take_text(length);
        if let [hours, colon, ..] = self.rest()
            && (hours.kind == Kind::Number && colon.kind == Kind::Colon)
        {
            let (text, span) = self.take_text(self.unspaced_length());
            return Err(Fault::new(&span, format!("`{}` is not a time of day", excerpt(text))));
        }
        Ok(Placed { value, span })
    }

    pub fn moment(&mut self, quantity: Quantity) -> Parsed<Placed<Moment>> {
        if self.at_date() {
            return self.date().map(|Placed { value, span }| Placed { value: Moment::Date(value), span });
        }
        let is_number = self.at(Kind::Number);
        let is_clock = self.rest().get(1).is_some_and(|token| token.kind == Kind::Colon);
        let Placed { value, span } =
            self.duration(quantity).map_err(|fault| if is_number { fault } else { fault.help(DATE_FORMS) })?;
        if self.at(Kind::Slash) {
            return Err(Fault::new(&span, "this is neither a number nor a whole date").help(DATE_FORMS));
        }
        Ok(Placed { value: if is_clock { Moment::Clock(value) } else { Moment::Elapsed(value) }, span })
    }

    /// `8`, `25/3` or `600/h`.
    pub fn rate(&mut self) -> Parsed<Placed<Rate>> {
        let Placed { value: volume, span } = self.placed_number(Quantity::Rate)?;
        if !self.take(Kind::Slash) {
            return Ok(Placed { value: Rate::per(volume, None), span });
        }
        let (time, end) = match self.peek().and_then(unit) {
            Some(unit) => (Duration::plain(1.0).or_in(Some(unit)), self.take_text(1).1.end),
            None => self.placed_number(Quantity::Time).map(|time| (Duration::plain(time.value), time.span.end))?,
        };
        Ok(Placed { value: Rate { volume, time }, span: span.start..end })
    }

    /// `mon-fri 06:00-22:00`, in minutes from Monday 00:00.
    pub fn shifts(&mut self) -> Parsed<Vec<Range<u32>>> {
        let help = "write shifts as in `shifts L1: mon-fri 06:00-22:00`";
        let is_hour = |token: &Token<'_>| token.text.starts_with(|c: char| c.is_ascii_digit());
        let length = self.rest().iter().take_while(|token| !is_hour(token)).count();
        if length == 0 {
            return Err(self.expected("the days of the shift").help(help));
        }
        let (text, span) = self.take_text(length);
        let days = week::days(text).map_err(|message| Fault::new(&span, message).help(help))?;
        Ok(self.hours(help)?.into_iter().flat_map(|(from, to)| week::shifts(&days, from, to)).collect())
    }

    /// The dates of a shift, up to its hours.
    pub fn days(&mut self, help: &str) -> Parsed<Placed<Vec<Days>>> {
        let colon = self.rest().iter().position(|token| token.kind == Kind::Colon);
        let (text, span) = self.take_text(colon.map_or(self.rest().len(), |colon| colon.max(2) - 1));
        let value = Days::list(text).map_err(|message| Fault::new(&span, message).help(help))?;
        Ok(Placed { value, span })
    }

    /// The rest of the line, as the hours of a shift.
    pub fn hours(&mut self, help: &str) -> Parsed<Vec<(u32, u32)>> {
        if self.peek().is_none() {
            return Err(self.expected("the hours of the shift").help(help));
        }
        let (text, span) = self.take_text(self.rest().len());
        week::hours(text).map_err(|message| Fault::new(&span, message).help(help))
    }
}

const DATE_FORMS: &str = "a date is 2027-01-04, 04.01.2027 or 4 Jan 2027, and may have a time such as 06:00";
