//! How long a row of rates says that a run takes.

use crate::input::statement::{Placed, Rate, TechLine, WrittenSpeed};
use crate::input::tables::catalog::Catalog;
use crate::input::tables::fields::Field;
use crate::input::tables::record::Record;
use crate::input::tables::rows::Records;
use crate::input::tables::times::{self, Clock};
use crate::input::text::diagnostic::Fault;
use crate::input::text::duration::Duration;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Content};
use crate::plant::builder::Quantity;

pub struct PaceReader<'a> {
    clock: &'a Clock,
    /// What to multiply the amounts of a rate, a minimum and a batch by.
    rate_scale: f64,
    min_scale: f64,
    batch_scale: f64,
}

impl<'a> PaceReader<'a> {
    pub fn new(records: &Records, clock: &'a Clock, catalog: &Catalog, reporter: &mut Reporter) -> Self {
        let mut scale = |field| catalog.scale(records, field, reporter);
        let is_by_batch = records.column(Field::BatchSize).is_some() && records.is_timed_by_cycle();
        let rate_scale = if is_by_batch { 1.0 } else { scale(Field::Rate) * scale(Field::TimePerUnit) };
        Self { clock, rate_scale, min_scale: scale(Field::Min), batch_scale: scale(Field::BatchSize) }
    }

    /// A line that holds nothing yet. `None` where the row says that the machine does not make the product.
    pub fn line(&self, record: Record<'_>) -> Result<Option<TechLine>, Fault> {
        let rate = self.rate(record)?.map(|Placed { value, span }| Placed { value: WrittenSpeed::Rate(value), span });
        let duration = if rate.is_none() { self.clock.duration(record, Field::Duration)? } else { None };
        let (some_time, no_time) = match duration {
            Some(time) if time.value.value == 0.0 => (None, Some(takes(time))),
            time => (time.map(takes), None),
        };
        let speed = rate.or(some_time);
        // In a routing, a step may consist of its setup alone.
        if speed.is_none() && no_time.is_none() && record.raw(Field::Step).is_none() {
            return Ok(None);
        }
        let (mut speed, plus) = match (speed, no_time, self.time(record, Field::FixedTime)?) {
            (Some(speed), _, plus) | (None, Some(speed), plus @ Some(_)) => (speed, plus),
            (None, None, Some(fixed)) => return Ok(Some(TechLine::new(takes(fixed)))),
            (None, _, None) => return Ok(None),
        };
        if let Some(size) = record.number(Field::BatchSize, Quantity::Volume)?.filter(|size| size.value > 0.0) {
            speed.value = self.in_batches(speed.value, size.value * self.batch_scale, record.records);
        }
        let min_volume = record.number(Field::Min, Quantity::Volume)?.map_or(0.0, |min| min.value * self.min_scale);
        Ok(Some(TechLine { plus, min_volume, ..TechLine::new(speed) }))
    }

    fn time(&self, record: Record<'_>, field: Field) -> Result<Option<Placed<Duration>>, Fault> {
        Ok(self.clock.duration(record, field)?.filter(|time| time.value.value != 0.0))
    }

    fn in_batches(&self, speed: WrittenSpeed, size: f64, records: &Records) -> WrittenSpeed {
        match speed {
            WrittenSpeed::Rate(_) if size == 1.0 => speed,
            WrittenSpeed::Rate(Rate { volume, time }) => {
                let batches = if records.is_timed_by_cycle() { volume } else { volume / size };
                WrittenSpeed::Batches { time: Duration { value: time.value / batches, ..time }, size }
            }
            WrittenSpeed::Takes(time) | WrittenSpeed::Batches { time, .. } => WrittenSpeed::Batches { time, size },
        }
    }

    fn rate(&self, record: Record<'_>) -> Result<Option<Placed<Rate>>, Fault> {
        let records = record.records;
        let Some(column) = records.column(Field::Rate).or(records.column(Field::TimePerUnit)) else { return Ok(None) };
        let Some(cell) = record.cell(column.field)? else { return Ok(None) };
        let (count, per) = column.heading.per.as_ref().map_or((1.0, None), |(count, per)| (*count, Some(per)));
        let (volume, time) = if column.field == Field::Rate {
            let (volume, time) = written_rate(cell, record)?;
            let time = time.or_in(cell.format.per.filter(|_| self.clock.label.is_some()));
            (volume, Duration { value: time.value * count, ..time.or_in(self.clock.unit(per, &column.span)?) })
        } else {
            let unit = self.clock.unit(column.heading.unit.as_ref(), &column.span)?;
            (count, times::duration(cell, records.style, Quantity::Time)?.or_in(unit))
        };
        let rate = Placed { value: Rate { volume: volume * self.rate_scale, time }, span: cell.span.clone() };
        Ok((volume != 0.0 && time.value != 0.0).then_some(rate))
    }
}

fn takes(Placed { value, span }: Placed<Duration>) -> Placed<WrittenSpeed> {
    Placed { value: WrittenSpeed::Takes(value), span }
}

/// `8`, `25/3` or `600/h`: a volume, and the time that it takes.
fn written_rate(cell: &Cell, record: Record<'_>) -> Result<(f64, Duration), Fault> {
    let style = record.records.style;
    let parsed = match cell.bare().split_once('/') {
        Some((volume, time)) if cell.content == Content::Text => {
            let time = Duration::parse(time, style).or_else(|_| Duration::parse(&format!("1 {time}"), style));
            style.parse(volume).and_then(|volume| Ok((volume, time?)))
        }
        _ => cell.number(style).map(|volume| (volume, Duration::plain(1.0))),
    };
    let is_sound = |(volume, time): (f64, Duration)| {
        if volume != 0.0 {
            Quantity::Rate.check(volume / time.value).map(|_| (volume, time))
        } else {
            Ok((volume, time))
        }
    };
    parsed.and_then(is_sound).map_err(|message| Fault::new(&cell.span, message))
}
