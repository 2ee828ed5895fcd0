//! Durations, dates and rates, counted in the plant's own unit of time.

use jiff::civil::Date;

use crate::input::statement::{Moment, Placed, Rate, WrittenSetup, WrittenSpeed};
use crate::input::text::date::{DateOrder, DayEdge, WrittenDate};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::duration::Duration;
use crate::input::text::reporter::Reporter;
use crate::plant::builder::Quantity;
use crate::plant::{Changeover, Epoch, Speed, TimeUnit};

/// Each method gives `None` after it has reported a fault.
#[derive(Debug, Default)]
pub struct Timebase {
    pub unit: Option<TimeUnit>,
    pub epoch: Option<Epoch>,
    /// Whether the plant has a `start`, if only a faulty one.
    pub has_start: bool,
    pub date_order: Option<DateOrder>,
}

impl Timebase {
    pub fn duration(&self, duration: Duration, span: &Span, reporter: &mut Reporter) -> Option<f64> {
        let counted = duration.counted_in(self.unit);
        if counted.is_none() && duration.is_unit_shown {
            let fault = Fault::new(span, "this cell shows a unit, but the plant has none, so only its number counts");
            reporter.caution(fault.help("state the unit of the plant's rates, as in `time h`"));
            return Some(duration.value);
        } else if counted.is_none() {
            let message = "a unit cannot be converted unless the plant's `time` is seconds, minutes, hours or days";
            reporter.error_once(Fault::new(span, message).help("state the unit of the plant's rates, as in `time h`"));
        }
        counted
    }

    pub fn changeover(&self, setup: WrittenSetup, span: &Span, reporter: &mut Reporter) -> Option<Changeover> {
        let WrittenSetup::Takes(duration) = setup else { return Some(Changeover::Forbidden) };
        let time = Quantity::Setup.check(self.duration(duration, span, reporter)?);
        time.map(Changeover::Takes).map_err(|message| reporter.error(Fault::new(span, message))).ok()
    }

    pub fn speed(&self, speed: &Placed<WrittenSpeed>, reporter: &mut Reporter) -> Option<Speed> {
        let span = &speed.span;
        Some(match speed.value {
            WrittenSpeed::Rate(rate) => Speed::Rate(self.rate(rate, span, reporter)?),
            WrittenSpeed::Takes(time) => Speed::Takes(self.duration(time, span, reporter)?),
            WrittenSpeed::Batches { time, size } => Speed::Batches { time: self.duration(time, span, reporter)?, size },
        })
    }

    fn rate(&self, Rate { volume, time }: Rate, span: &Span, reporter: &mut Reporter) -> Option<f64> {
        self.duration(time, span, reporter)?;
        // Converting the volume keeps 10/min at exactly 600/h.
        let volume = time.unit.zip(self.unit).map_or(volume, |(own, plants)| plants.convert(volume, own));
        let counted = Quantity::Rate.check(volume / time.value);
        counted.map_err(|message| reporter.error(Fault::new(span, message))).ok()
    }

    /// Negative before the plant's start.
    pub fn moment(&self, moment: &Placed<Moment>, edge: DayEdge, reporter: &mut Reporter) -> Option<f64> {
        let Placed { value, span } = moment;
        match (*value, &self.epoch) {
            (Moment::Elapsed(duration), _) => self.duration(duration, span, reporter),
            (Moment::Clock(duration), epoch) => {
                if epoch.is_some() {
                    let fault =
                        Fault::new(span, "this is so many hours and minutes after the start, not a time of day");
                    reporter.warning_once(fault.help("for a time of day, write its date too"));
                }
                self.duration(duration, span, reporter)
            }
            (Moment::Date(date), Some(epoch)) => {
                let time = date.time_in(epoch, self.date_order, edge);
                time.map_err(|message| self.report_date(date, Fault::new(span, message), reporter)).ok()
            }
            (Moment::Date(_), None) if self.has_start => None,
            (Moment::Date(_), None) => {
                let help = "say when the plan begins, as in `start 2027-01-04 06:00`, and its unit, as in `time h`";
                reporter.error_once(Fault::new(span, "a date needs the plant's `start`").help(help));
                None
            }
        }
    }

    pub fn day(&self, date: WrittenDate, span: &Span, reporter: &mut Reporter) -> Option<Date> {
        let day = date.resolve(self.date_order, DayEdge::Beginning).map(|day| day.date());
        day.map_err(|message| self.report_date(date, Fault::new(span, message), reporter)).ok()
    }

    pub fn report_date(&self, date: WrittenDate, fault: Fault, reporter: &mut Reporter) {
        if date.is_ambiguous() && self.date_order.is_none() {
            reporter.error_once(fault.help("no other date in the file settles that; add `dates dmy` or `dates mdy`"));
        } else if date.has_offset() {
            reporter.error_once(fault.help("name the plant's time zone, as in `zone Europe/Berlin`"));
        } else {
            reporter.error(fault);
        }
    }
}
