//! A run's start and end, written as numbers or as dates.

use jiff::tz::AmbiguousOffset;

use super::entry::{Entries, Entry, Field};
use super::{Faults, spreadsheet_days};
use crate::input::text::date::{DateOrder, DayEdge, WrittenDate};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::number::NumberStyle;
use crate::input::text::table::{Cell, Content};
use crate::plant::{Epoch, Plant, TimeUnit};
use crate::wording::excerpt;

/// How a file's times are written, which says how far they may have been rounded.
#[derive(Debug, Clone, Copy, Default)]
pub struct Rounding {
    pub has_numbers: bool,
    pub has_dates: bool,
    /// Some date shows a minute and no more, and no exact time stands behind it.
    pub has_whole_minutes: bool,
    pub has_seconds: bool,
}

pub struct TimeReader<'a> {
    epoch: Option<&'a Epoch>,
    style: NumberStyle,
    date_order: Option<DateOrder>,
    rounding: Rounding,
    doubts: Vec<(Span, String)>,
}

impl<'a> TimeReader<'a> {
    pub fn new(plant: &'a Plant, entries: &Entries, faults: &mut Faults) -> Self {
        let unit = plant.time_unit.as_ref().and_then(|unit| TimeUnit::parse(unit.as_str()));
        entries.units.iter().filter_map(|cell| other_unit(cell, unit?)).for_each(|fault| faults.add(fault));
        let cells = entries.rows.iter().flat_map(|entry| [Field::Start, Field::End].map(|field| entry.get(field)));
        let cells: Vec<&Cell> = cells.flatten().collect();
        let epoch = plant.epoch.as_ref();
        let other_start = epoch.and_then(|epoch| other_start(entries.start.as_ref()?, epoch));
        let serials = epoch.and_then(|epoch| date_serials(&cells, entries.style, epoch));
        Self {
            epoch,
            style: entries.style,
            date_order: DateOrder::shown_by(cells.iter().filter_map(|cell| WrittenDate::parse(cell.bare()))),
            rounding: Rounding::default(),
            doubts: other_start.into_iter().chain(serials).collect(),
        }
    }

    pub fn finish(self) -> (Rounding, Vec<(Span, String)>) {
        (self.rounding, self.doubts)
    }

    pub fn of(&mut self, entry: &Entry, faults: &mut Faults) -> Option<(f64, f64)> {
        let mut read = |field, exact, earliest| {
            self.time(entry.get(field)?, entry.get(exact), earliest).map_err(|fault| faults.add(fault)).ok()
        };
        let start = read(Field::Start, Field::ExactStart, None);
        start.zip(read(Field::End, Field::ExactEnd, start))
    }

    /// Of a date's two meanings, none before `earliest` is taken.
    pub fn time(&mut self, cell: &Cell, exact: Option<&Cell>, earliest: Option<f64>) -> Result<f64, Fault> {
        let exact = exact.and_then(|cell| cell.number(self.style).ok());
        let Some(written) = WrittenDate::parse(cell.bare()) else { return self.number(cell, exact) };
        let fault = |message: String| Fault::new(&cell.span, message);
        let epoch = self.epoch.ok_or_else(|| {
            fault("this is a date, but the plant has no `start`".into()).help("give the plant one, or write a number")
        })?;
        let time = written.time_in(epoch, self.date_order, DayEdge::Beginning);
        let time = time.map_err(|message| fault(message).help("write it like 2027-01-31 06:00"))?;
        let second = 1.0 / epoch.unit().seconds();
        let repeat = self.repeats_after(epoch, written).map(|seconds| time + seconds * second);
        self.rounding.has_dates = true;
        if let Some(exact) =
            exact.filter(|exact| [time].into_iter().chain(repeat).any(|time| (time - exact).abs() <= second))
        {
            return Ok(exact);
        }
        let is_whole = epoch.date_at(time).is_some_and(|date| date.second() == 0 && date.millisecond() == 0);
        *(if is_whole { &mut self.rounding.has_whole_minutes } else { &mut self.rounding.has_seconds }) = true;
        Ok(match repeat {
            Some(repeat) if earliest.is_some_and(|earliest| time < earliest) => repeat,
            Some(repeat) => {
                self.doubts.push((cell.span.clone(), shown_twice(cell, epoch, repeat)));
                time
            }
            None => time,
        })
    }

    fn number(&mut self, cell: &Cell, exact: Option<f64>) -> Result<f64, Fault> {
        /// Spreadsheets count the days from 1954 to 2119 like this.
        const DATE_SERIALS: std::ops::Range<f64> = 20_000.0..80_000.0;
        self.rounding.has_numbers = true;
        let help = self.epoch.map(|_| "a time is a number, or a date like 2027-01-31 06:00".to_owned());
        let time = cell.number(self.style).map_err(|message| Fault::new(&cell.span, message).maybe_help(help))?;
        let was_a_date = matches!(cell.content, Content::Number(_)) && exact.is_some_and(|exact| exact != time);
        if was_a_date && DATE_SERIALS.contains(&time) {
            return Err(
                Fault::new(&cell.span, "this looks like a date that lost its format").help("format it as a date")
            );
        }
        Ok(time)
    }

    /// If the clock shows this date twice, the seconds from the first time to the second.
    fn repeats_after(&self, epoch: &Epoch, written: WrittenDate) -> Option<f64> {
        let date = written.resolve(self.date_order, DayEdge::Beginning).ok().filter(|_| !written.has_offset())?;
        match epoch.zone()?.to_ambiguous_timestamp(date).offset() {
            AmbiguousOffset::Fold { before, after } => Some(f64::from(before.seconds() - after.seconds())),
            _ => None,
        }
    }
}

fn shown_twice(cell: &Cell, epoch: &Epoch, repeat: f64) -> String {
    let second = epoch.date_at(repeat).map(|date| date.strftime("%Y-%m-%d %H:%M:%S%:z").to_string());
    let (written, second) = (excerpt(cell.bare()), second.unwrap_or_default());
    format!("the clock shows {written} twice, and this is taken as the first time; for the second, write {second}")
}

/// A plant's unit is only a label, so only the usual spellings can be compared.
fn other_unit(cell: &Cell, plants: TimeUnit) -> Option<Fault> {
    let theirs = TimeUnit::parse(cell.bare()).filter(|&theirs| theirs != plants)?;
    let message = format!("these times are in {}, but the plant's are in {}", theirs.name(), plants.name());
    Some(Fault::new(&cell.span, message).help("convert them; schedgen does not"))
}

/// A spreadsheet's dates become such numbers when they lose their format.
fn date_serials(cells: &[&Cell], style: NumberStyle, epoch: &Epoch) -> Option<(Span, String)> {
    let start = spreadsheet_days(epoch.start());
    let is_serial = |cell: &&Cell| cell.number(style).is_ok_and(|days| (start - 1.0..start + 366.0).contains(&days));
    let remark = "all times look like dates that lost their format, but are taken as the time since the start";
    cells.first().filter(|_| cells.iter().all(is_serial)).map(|cell| (cell.span.clone(), remark.into()))
}

fn other_start(cell: &Cell, epoch: &Epoch) -> Option<(Span, String)> {
    let theirs = WrittenDate::parse(cell.bare())?.resolve(None, DayEdge::Beginning).ok()?;
    let remark = format!(
        "the schedule was made for a start at {theirs}; its numbers now count from the plant's, {}",
        epoch.start()
    );
    (theirs != epoch.start()).then(|| (cell.span.clone(), remark))
}
