//! Durations and dates in cells.

use std::collections::HashMap;
use std::path::PathBuf;

use super::columns::Column;
use super::fields::Field;
use super::record::Record;
use super::rows::Records;
use super::units::Measure;
use crate::input::statement::{Moment, Placed, Setting, Statement, StatementKind, TableKind, Word};
use crate::input::text::date::{DateOrder, DayEdge, WrittenDate};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::duration::Duration;
use crate::input::text::number::NumberStyle;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Content};
use crate::plant::TimeUnit;
use crate::plant::builder::Quantity;
use crate::wording::excerpt;

/// What the plant's settings say about time.
pub struct Clock {
    /// The plant's `time`.
    pub label: Option<String>,
    start_year: Option<i16>,
    start: Option<WrittenDate>,
    stated_order: Option<DateOrder>,
    shown_orders: HashMap<PathBuf, Option<DateOrder>>,
}

impl Clock {
    /// Also returns the `time` statement that the rates' heading implies, if the plant has none.
    pub fn new<'a>(
        statements: impl Iterator<Item = &'a Statement>,
        tables: impl Iterator<Item = &'a Records> + Clone,
        reporter: &mut Reporter,
    ) -> (Self, Option<Statement>) {
        let mut clock =
            Self { label: None, start_year: None, start: None, stated_order: None, shown_orders: HashMap::new() };
        for statement in statements {
            match &statement.kind {
                StatementKind::Setting(Setting::Time(unit)) => clock.label = Some(unit.text.clone()),
                StatementKind::Setting(Setting::Start(date)) => {
                    (clock.start, clock.start_year) = (Some(date.value), Some(date.value.year()))
                }
                StatementKind::Setting(Setting::Dates(order)) => clock.stated_order = Some(*order),
                _ => {}
            }
        }
        for path in tables.clone().map(|records| &records.path) {
            let dates = tables.clone().filter(|records| records.path == *path).flat_map(Records::dates);
            clock.shown_orders.entry(path.clone()).or_insert_with(|| DateOrder::shown_by(dates));
        }
        let implied = tables.filter(|_| clock.label.is_none()).find_map(unit_of_rates).map(|(unit, span)| {
            reporter.note(&format!("the plant has no `time`, so it counts in {}, as its rates do", unit.name()));
            clock.label = Some(unit.symbol().into());
            let word = Word { text: unit.symbol().into(), span: span.clone() };
            Statement { span, kind: StatementKind::Setting(Setting::Time(word)) }
        });
        (clock, implied)
    }

    /// `None` unless the heading names a unit other than the plant's label.
    pub fn unit(&self, measure: Option<&Measure>, span: &Span) -> Result<Option<TimeUnit>, Fault> {
        time_unit(measure, self.label.as_deref(), span)
    }

    /// In the plant's unit, if it can be told in that.
    pub fn counted(&self, duration: Duration) -> Option<f64> {
        let plants = self.label.as_deref().and_then(TimeUnit::parse);
        duration.counted_in(plants).or(duration.is_unit_shown.then_some(duration.value))
    }

    /// `within`, unless it is shorter than the wait.
    pub fn allowing(
        &self,
        within: Option<Placed<Duration>>,
        wait: Option<&Placed<Duration>>,
        record: Record<'_>,
    ) -> Result<Option<Placed<Duration>>, Fault> {
        match within.as_ref().zip(wait).filter(|(within, wait)| self.counted(within.value) < self.counted(wait.value)) {
            Some((within, _)) => {
                record.excuse(Field::Within, Err(Fault::new(&within.span, "`within` is shorter than the wait")))
            }
            None => Ok(within),
        }
    }

    pub fn has_start(&self) -> bool {
        self.start.is_some()
    }

    pub fn is_before_start(&self, moment: Moment) -> bool {
        let day = |date: WrittenDate| date.resolve(self.stated_order, DayEdge::Beginning).ok();
        matches!(moment, Moment::Date(date) if !date.has_offset() && day(date) < self.start.and_then(day))
    }

    pub fn duration(&self, record: Record<'_>, field: Field) -> Result<Option<Placed<Duration>>, Fault> {
        record.excuse(field, self.written_duration(record, field))
    }

    pub fn moment(&self, record: Record<'_>, field: Field) -> Result<Option<Placed<Moment>>, Fault> {
        let checked = self.written_moment(record, field).and_then(|moment| match moment {
            Some(Placed { value: Moment::Date(_), span }) if self.start.is_none() && record.is_guessed(field) => {
                Err(Fault::new(&span, "this is a date, but the plant has no `start`").help("add one to the settings"))
            }
            moment => Ok(moment),
        });
        record.excuse(field, checked)
    }

    fn written_duration(&self, record: Record<'_>, field: Field) -> Result<Option<Placed<Duration>>, Fault> {
        let Some((cell, column)) = record.cell(field)?.zip(record.records.column(field)) else { return Ok(None) };
        let unit = self.unit(column.heading.unit.as_ref(), &column.span)?;
        let quantity = if field == Field::Due { Quantity::Due } else { Quantity::Time };
        let value = duration(cell, record.style(field), quantity)?.or_in(unit);
        if column.is_guessed && self.counted(value).is_none() {
            let help = "state the unit of the rates in the settings, as in `time h`";
            return Err(Fault::new(&cell.span, "this time has a unit, but the plant has no `time`").help(help));
        }
        Ok(Some(Placed { value, span: cell.span.clone() }))
    }

    fn written_moment(&self, record: Record<'_>, field: Field) -> Result<Option<Placed<Moment>>, Fault> {
        let Some((cell, column)) = record.cell(field)?.zip(record.records.column(field)) else { return Ok(None) };
        let date = match cell.number(record.records.style) {
            Ok(number) => self.serial_date(number, cell, column)?,
            Err(_) => WrittenDate::parse(cell.bare()),
        };
        if let Some(date) = date {
            let value = Moment::Date(self.settled(date, cell, record.records)?);
            return Ok(Some(Placed { value, span: cell.span.clone() }));
        }
        let help = "a date is 2027-01-04, 04.01.2027 or 4 Jan 2027, and may have a time such as 06:00";
        let unreadable = || Fault::new(&cell.span, format!("`{}` is neither a date nor a time", excerpt(cell.bare())));
        if cell.bare().contains(':') && self.start_year.is_some() {
            let is_clock = Duration::parse(cell.bare(), NumberStyle::default()).is_ok();
            return Err(
                if is_clock { Fault::new(&cell.span, "this time of day has no date") } else { unreadable() }.help(help)
            );
        }
        let is_numeric = cell.bare().chars().all(|c| c.is_ascii_digit() || "-,.".contains(c));
        let elapsed = self.written_duration(record, field);
        let elapsed = elapsed.map_err(|fault| if is_numeric { fault } else { unreadable().help(help) })?;
        Ok(elapsed.map(|Placed { value, span }| Placed { value: Moment::Elapsed(value), span }))
    }

    /// A spreadsheet counts days from 1900, and shows that count where a date has lost its format.
    fn serial_date(&self, number: f64, cell: &Cell, column: &Column) -> Result<Option<WrittenDate>, Fault> {
        const NEAR_YEARS: i16 = 5;
        let Some(date) = cell.date_of(number).filter(|_| !column.heading.is_in_time() && cell.format.unit.is_none())
        else {
            return Ok(None);
        };
        let is_near = self.start_year.is_some_and(|year| (date.year() - year).abs() <= NEAR_YEARS);
        let could_be_elapsed =
            matches!(self.label.as_deref().and_then(TimeUnit::parse), Some(TimeUnit::Minutes | TimeUnit::Seconds));
        let says_date = column.heading.has_word("date");
        if is_near && could_be_elapsed && !says_date {
            let message =
                format!("`{}` could be a spreadsheet's number for a date, or a time since the start", cell.bare());
            return Err(Fault::new(&cell.span, message).help("format it as a date, or put the unit in the heading"));
        }
        Ok((is_near || says_date && !(could_be_elapsed && self.start_year.is_none())).then_some(date))
    }

    /// Only the table's own file can settle the order of day and month.
    pub fn settled(&self, date: WrittenDate, cell: &Cell, records: &Records) -> Result<WrittenDate, Fault> {
        let order = self.stated_order.or_else(|| *self.shown_orders.get(&records.path)?);
        date.resolve(order, DayEdge::Beginning).map(|_| date.in_order(order)).map_err(|message| {
            let help = "no other date in the file settles that; add the setting `dates dmy` or `dates mdy`";
            Fault::new(&cell.span, message).maybe_help((order.is_none() && date.is_ambiguous()).then(|| help.into()))
        })
    }
}

fn unit_of_rates(records: &Records) -> Option<(TimeUnit, Span)> {
    let of_rate = records.column(Field::Rate).and_then(|rate| Some((&rate.heading.per.as_ref()?.1, rate)));
    let of_time = || records.column(Field::TimePerUnit).and_then(|time| Some((time.heading.unit.as_ref()?, time)));
    let whole_run = records.column(Field::Duration).filter(|column| !column.is_guessed);
    let of_run = || whole_run.and_then(|time| Some((time.heading.unit.as_ref()?, time)));
    match of_rate
        .or_else(of_time)
        .or_else(of_run)
        .filter(|_| records.kind() == TableKind::Rates || records.is_by_order)?
    {
        (Measure::Time(unit), column) => Some((*unit, column.span.clone())),
        _ => None,
    }
}

/// `label` is the plant's `time`.
pub fn time_unit(measure: Option<&Measure>, label: Option<&str>, span: &Span) -> Result<Option<TimeUnit>, Fault> {
    let singular = |word: &str| word.trim().to_lowercase().trim_end_matches('s').to_owned();
    match measure {
        Some(Measure::Time(unit)) => Ok(Some(*unit)),
        Some(Measure::OtherTime(word)) if label.is_none_or(|label| singular(label) != singular(word)) => {
            let message = format!("times in `{word}` cannot be converted");
            Err(Fault::new(span, message).help("give them in seconds, minutes, hours or days"))
        }
        _ => Ok(None),
    }
}

pub fn duration(cell: &Cell, style: NumberStyle, quantity: Quantity) -> Result<Duration, Fault> {
    let parsed = match cell.content {
        Content::Number(value) => Ok(Duration::shown_in(value + 0.0, cell.format.unit)),
        Content::Date => Err(format!("this is a date, but {} should stand here", quantity.noun())),
        _ => Duration::parse(cell.bare(), style).map_err(|message| cell.defect().unwrap_or(message)),
    };
    let checked = parsed.and_then(|duration| quantity.check(duration.value).map(|_| duration));
    checked.map_err(|message| Fault::new(&cell.span, message))
}
