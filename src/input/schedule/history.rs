//! A schedule as the record of a running plant: its runs, and the `now`, done work and machine states that it stores.

use super::entry::{Entry, Field};
use super::names::PlantNames;
use super::{Listing, UnknownNames};
use crate::Error;
use crate::input::text::date::{DayEdge, WrittenDate};
use crate::input::text::number::NumberStyle;
use crate::input::text::table::Cell;
use crate::plant::{MachineId, OrderId, Plant, StepId, TechId};
use crate::wording::printable;

pub const DONE_SHEET: &str = "Done";

/// What a row of a schedule is, if not a plain run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum State {
    Now,
    Done,
    /// What a machine is set for.
    Set,
    UnderWay,
    /// Its setup has begun.
    SetUp,
    Frozen,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Now => "now",
            Self::Done => "done",
            Self::Set => "set",
            Self::UnderWay => "under way",
            Self::SetUp => "setup begun",
            Self::Frozen => "frozen",
        }
    }

    pub(super) fn of(cell: &Cell) -> Option<Self> {
        let all = [Self::Now, Self::Done, Self::Set, Self::UnderWay, Self::SetUp, Self::Frozen];
        all.into_iter().find(|state| state.name().eq_ignore_ascii_case(cell.bare()))
    }

    pub(super) fn is_past(self) -> bool {
        matches!(self, Self::Now | Self::Done | Self::Set)
    }
}

/// A row, with what the plant knows of its names. Times count from the plant's start.
#[derive(Debug, Clone)]
pub struct Record {
    pub state: Option<State>,
    pub order_name: String,
    pub order: Option<OrderId>,
    pub step: Option<StepId>,
    pub tech: Option<TechId>,
    /// Whether it names a technology that the plant lacks.
    pub is_tech_gone: bool,
    pub machines: Vec<MachineId>,
    pub start: Option<f64>,
    pub end: Option<f64>,
    pub volume: Option<f64>,
    pub reported: Option<f64>,
}

#[derive(Debug, Clone, Default)]
pub struct History {
    pub name: String,
    /// Whether it was made for another `start`, and so for other volumes.
    pub has_other_start: bool,
    pub now: Option<f64>,
    pub done: Vec<Record>,
    pub states: Vec<Record>,
    /// By start. Each has both its times.
    pub runs: Vec<Record>,
    pub setups: Vec<(MachineId, f64)>,
}

impl Listing {
    pub fn has_past(&self) -> bool {
        !self.entries.past.is_empty()
    }

    pub fn history(&self, plant: &Plant) -> Result<History, Error> {
        let (names, style) =
            (PlantNames::new(plant, UnknownNames::Skip, self.file.layout.is_none()), self.entries.style);
        let shift = self.shift(plant);
        let is_dated =
            |entry: &Entry| entry.get(Field::Start).is_some_and(|cell| WrittenDate::parse(cell.bare()).is_some());
        let shift_of_runs = if self.entries.rows.iter().any(is_dated) { 0.0 } else { shift };
        let mut history = History { name: self.name.clone(), has_other_start: shift != 0.0, ..History::default() };
        for entry in &self.entries.past {
            let damaged =
                |message| Error::Source(format!("error: what {} stores of the past is damaged: {message}", self.name));
            let number = |field| entry.get(field).map(|cell| cell.number(style).map_err(damaged)).transpose();
            let time = |shown, exact| {
                Ok::<_, Error>(number(if entry.get(exact).is_some() { exact } else { shown })?.map(|time| time + shift))
            };
            let (start, end) = (time(Field::Start, Field::ExactStart)?, time(Field::End, Field::ExactEnd)?);
            let (volume, reported) = (number(Field::Volume)?, number(Field::Reported)?);
            if volume.is_some_and(|volume| volume < 0.0) {
                return Err(damaged("a volume is negative".into()));
            }
            let record = Record { start, end, volume, reported, ..names.record(entry) };
            match record.state {
                Some(State::Now) => history.now = start,
                Some(State::Set) => history.states.push(record),
                _ => history.done.push(record),
            }
        }
        for (row, entry) in self.rows.iter().zip(&self.entries.rows) {
            let volume =
                entry.get(Field::Volume).and_then(|cell| cell.number(style).ok()).filter(|&volume| volume >= 0.0);
            let (start, end) = (Some(row.start + shift_of_runs), Some(row.end + shift_of_runs));
            history.runs.push(Record { start, end, volume, ..names.record_of(entry, row.order, row.tech) });
        }
        let times = |run: &Record| [run.start, run.end].map(Option::unwrap_or_default);
        history.runs.sort_by(|a, b| times(a)[0].total_cmp(&times(b)[0]).then(times(a)[1].total_cmp(&times(b)[1])));
        history.setups = self.setup_starts.iter().map(|setup| (setup.machine, setup.time + shift_of_runs)).collect();
        Ok(history)
    }

    /// When the file's time 0 is. Its `start` tells, or else most of the dates beside its numbers.
    fn shift(&self, plant: &Plant) -> f64 {
        let Some(epoch) = &plant.epoch else { return 0.0 };
        let date = |cell: &Cell| WrittenDate::parse(cell.bare())?.time_in(epoch, None, DayEdge::Beginning).ok();
        let number = |cell: &Cell, style: NumberStyle| cell.number(style).ok();
        let of_row = |entry: &Entry| {
            let pairs = [(Field::Start, Field::ExactStart), (Field::StartDate, Field::Start)];
            pairs.into_iter().find_map(|(dated, exact)| {
                Some(date(entry.get(dated)?)? - number(entry.get(exact)?, self.entries.style)?)
            })
        };
        let minute = 60.0 / epoch.unit().seconds();
        let rows = self.entries.rows.iter().chain(&self.entries.past);
        let mut minutes: Vec<f64> = rows.filter_map(of_row).map(|shift| (shift / minute).round()).collect();
        minutes.sort_by(f64::total_cmp);
        // Rows that were moved by hand disagree too, but a start moves them all.
        let common = minutes
            .get(minutes.len() / 2)
            .filter(|&&middle| minutes.iter().filter(|&&own| own == middle).count() * 4 > minutes.len() * 3);
        let stated = self.entries.start.as_ref().and_then(date);
        stated.or(common.map(|minutes| minutes * 60.0 / epoch.unit().seconds())).unwrap_or(0.0) + 0.0
    }
}

impl PlantNames<'_> {
    fn record(&self, entry: &Entry) -> Record {
        self.record_of(entry, self.known_order(entry), self.known_tech(entry))
    }

    /// Without its numbers.
    fn record_of(&self, entry: &Entry, order: Option<OrderId>, tech: Option<TechId>) -> Record {
        let plant = self.plant;
        let step_of = |order| {
            let is_named = |&step: &StepId| {
                plant.steps[step]
                    .name
                    .as_ref()
                    .zip(entry.get(Field::Step))
                    .is_some_and(|(name, cell)| name.as_str() == cell.bare())
            };
            let steps = plant.steps_of(order);
            let by_tech = tech.map(|tech| plant.techs[tech].step).filter(|step| steps.contains(step));
            by_tech.or_else(|| steps.iter().copied().find(is_named)).or((steps.len() == 1).then_some(steps[0]))
        };
        let named = || entry.get(Field::Machines).map(|cell| self.known_machines(cell)).unwrap_or_default();
        let state = entry.get(Field::State).and_then(State::of);
        let name = entry.get(Field::Order).or(entry.get(Field::Product)).or(entry.get(Field::Technology));
        Record {
            state,
            order_name: name.map(|cell| printable(cell.bare())).unwrap_or_default(),
            order,
            step: order.and_then(step_of),
            tech,
            is_tech_gone: tech.is_none() && entry.get(Field::Technology).is_some(),
            machines: tech
                .filter(|_| state != Some(State::Set))
                .map_or_else(named, |tech| plant.techs[tech].machines.clone()),
            start: None,
            end: None,
            volume: None,
            reported: None,
        }
    }
}
