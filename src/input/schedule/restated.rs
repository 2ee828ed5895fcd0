//! Cells that only restate what follows from a run's order, technology and times. They decide nothing, so an
//! edit to one of them alone would pass unnoticed.

use super::entry::Field;
use crate::input::text::date::{DateOrder, DayEdge, WrittenDate};
use crate::input::text::diagnostic::Span;
use crate::input::text::names::loose_form;
use crate::input::text::number::NumberStyle;
use crate::input::text::table::Cell;
use crate::plant::{Figures, Name, Objective, Plant, TechId};
use crate::schedule::Run;
use crate::wording::{distinct_numbers, excerpt, printable};

#[derive(Clone, Copy)]
pub struct Check<'a> {
    pub plant: &'a Plant,
    pub run: Run,
    pub style: NumberStyle,
    /// How far a time may be off.
    pub tolerance: f64,
}

impl Check<'_> {
    pub fn contradiction(&self, field: Field, cell: &Cell) -> Option<(Span, String)> {
        let Self { plant, run, .. } = *self;
        let tech = &plant.techs[run.tech];
        let truth = match field {
            Field::Technology
            | Field::Start
            | Field::End
            | Field::ExactStart
            | Field::ExactEnd
            | Field::State
            | Field::Reported => None,
            Field::Order => other_name(cell, &plant.orders[run.order].name)
                .map(|name| format!("{} works for {name}; the technology counts", tech.name)),
            Field::Product => other_name(cell, &plant.product_of(run.tech).name)
                .map(|name| format!("{} makes {name}; the technology counts", tech.name)),
            Field::Step => (plant.step_of(run.tech).name.as_ref().and_then(|step| other_name(cell, step)))
                .map(|name| format!("{} is for the step {name}; the technology counts", tech.name)),
            Field::Machines => self.other_machines(cell),
            Field::Volume => self
                .other_amount(cell, run.volume(plant), tech.pace.rate().unwrap_or(0.0))
                .map(|made| format!("{} makes {made} between this start and end; the times count", tech.name)),
            Field::Paused => self
                .other_amount(cell, run.length().max(0.0) - run.work(plant), 1.0)
                .map(|paused| format!("the plant's stops make this run pause for {paused}")),
            Field::StartDate => self.other_date(cell, run.start).map(|date| format!("`start` is {date}, and counts")),
            Field::EndDate => self.other_date(cell, run.end).map(|date| format!("`end` is {date}, and counts")),
        };
        Some((cell.span.clone(), format!("`{}` says {}, but {}", field.name(), excerpt(cell.bare()), truth?)))
    }

    fn machine_list(&self, tech: TechId) -> String {
        let names =
            self.plant.techs[tech].machines.iter().map(|&machine| self.plant.machines[machine].name.to_string());
        names.collect::<Vec<_>>().join(" + ")
    }

    /// The technologies of the run's step that hold just the machines in `cell`.
    pub fn techs_on(&self, cell: &Cell) -> Vec<TechId> {
        let stated = name_set(&printable(&cell.text));
        let techs = self.plant.step_of(self.run.tech).techs.iter().copied();
        techs.filter(|&tech| name_set(&self.machine_list(tech)) == stated).collect()
    }

    fn other_machines(&self, cell: &Cell) -> Option<String> {
        let named = self.techs_on(cell);
        if named.contains(&self.run.tech) {
            return None;
        }
        let name = |tech: TechId| &self.plant.techs[tech].name;
        let other = named.first().copied();
        let advice = other.map(|tech| format!(", so to move the run make it {}", name(tech))).unwrap_or_default();
        Some(format!(
            "{} holds {}; the technology counts{advice}",
            name(self.run.tech),
            self.machine_list(self.run.tech)
        ))
    }

    /// `rate` is how fast the amount grows with the run's length.
    fn other_amount(&self, cell: &Cell, amount: f64, rate: f64) -> Option<String> {
        let time_error = 2.0 * self.tolerance + 1e-12 * self.run.end.abs();
        other_number(cell.number(self.style).unwrap_or(f64::NAN), amount, rate * time_error)
    }

    /// A spreadsheet that saves CSV drops the seconds, and may swap day and month.
    fn other_date(&self, cell: &Cell, time: f64) -> Option<String> {
        let shown = self.plant.epoch.as_ref()?.date_at(time)?.datetime();
        let agrees = |order: DateOrder| {
            let date =
                WrittenDate::parse(cell.bare()).and_then(|date| date.resolve(Some(order), DayEdge::Beginning).ok());
            date.is_some_and(|date| date.duration_since(shown).as_secs_f64().abs() < 60.0)
        };
        (!agrees(DateOrder::DayFirst) && !agrees(DateOrder::MonthFirst)).then(|| self.plant.moment_text(time))
    }
}

pub fn total(objective: Objective, cell: &Cell, figures: Figures, tolerance: f64) -> Option<(Span, String)> {
    let stated = cell.number(NumberStyle::default()).ok()?;
    let value = other_number(stated, figures[objective], tolerance)?;
    Some((cell.span.clone(), format!("this says {}, but the runs give {value} for {objective}", excerpt(cell.bare()))))
}

/// `value` in words, unless `stated` is that but for `error` and the rounding of its last digit.
fn other_number(stated: f64, value: f64, error: f64) -> Option<String> {
    const MOST_ROUNDING: f64 = 0.02;
    let decimals = stated.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let rounding = (0.5 / 10_f64.powi(decimals as i32)).min(MOST_ROUNDING * value.abs());
    let agrees = (stated - value).abs() <= error + rounding + 1e-9 * value.abs();
    (!agrees).then(|| distinct_numbers(value, stated).0)
}

fn other_name<'a>(cell: &Cell, name: &'a Name) -> Option<&'a Name> {
    (plain(&printable(&cell.text)) != plain(&name.to_string())).then_some(name)
}

/// In any order, and with any of the usual separators.
fn name_set(list: &str) -> Vec<String> {
    let mut names: Vec<String> = list.split(['+', ',', ';', '&']).map(plain).collect();
    names.sort();
    names
}

/// Without the apostrophes that mark text, and without what else spreadsheets change unasked.
fn plain(name: &str) -> String {
    let pieces: Vec<&str> = name.trim().split(';').map(|piece| piece.trim_start_matches('\'')).collect();
    loose_form(&pieces.join(";"))
}
