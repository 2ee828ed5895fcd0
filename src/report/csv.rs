//! The report as CSV: a row for each run.

use super::Report;
use super::past::PastRow;
use crate::input::schedule::setup_heading;
use crate::input::text::apostrophes;
use crate::plant::{Calendar, Epoch, Name};
use crate::schedule::Run;
use crate::wording::exact;

/// Whom the file is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    Spreadsheets,
    Programs,
}

type Column<'a> = (&'static str, Box<dyn Fn(&Run) -> String + 'a>);

/// The first six keep their places. The others come only with plants that need them.
fn columns(report: &Report, audience: Audience) -> Vec<Column<'_>> {
    let as_text = move |name: String| if audience == Audience::Programs { name } else { apostrophes::add(&name) };
    let plant = &report.plant;
    let mut columns: Vec<Column> = vec![
        ("product", Box::new(move |run| as_text(plant.product_of(run.tech).name.to_string()))),
        ("technology", Box::new(move |run| as_text(plant.techs[run.tech].name.to_string()))),
        ("start", Box::new(|run| exact(run.start))),
        ("end", Box::new(|run| exact(run.end))),
        ("volume", Box::new(|run| exact(report.volume(run)))),
        ("machines", Box::new(move |run| as_text(report.machine_list(run.tech)))),
    ];
    if plant.has_named_orders() || plant.has_steps() || plant.past().is_some() {
        columns.push(("order", Box::new(move |run| as_text(plant.orders[run.order].name.to_string()))));
    }
    if let Some(epoch) = &plant.epoch {
        columns.push(("start_date", Box::new(|run| date(epoch, run.start))));
        columns.push(("end_date", Box::new(|run| date(epoch, run.end))));
    }
    if plant.rules.calendar.iter().any(Calendar::has_stops) {
        let paused = |run: &Run| run.pauses(plant).iter().map(|pause| pause.length()).sum();
        columns.push(("paused", Box::new(move |run| exact(paused(run)))));
    }
    let optional = move |name: &Option<Name>| name.as_ref().map(|name| as_text(name.to_string())).unwrap_or_default();
    if plant.has_steps() {
        columns.push(("step", Box::new(move |run| optional(&plant.step_of(run.tech).name))));
    }
    if plant.orders.iter().any(|order| order.note.is_some()) {
        columns.push(("note", Box::new(move |run| optional(&plant.orders[run.order].note))));
    }
    if plant.past().is_some() {
        columns
            .push(("state", Box::new(|run| report.state_of(run).map(|state| state.name().into()).unwrap_or_default())));
        columns.push(("reported", Box::new(|_| String::new())));
    }
    columns
}

fn past_cell(report: &Report, row: &PastRow, heading: &str, audience: Audience) -> String {
    let text = |name: &String| Some(if audience == Audience::Programs { name.clone() } else { apostrophes::add(name) });
    let dated = |time: Option<f64>| Some(date(report.plant.epoch.as_ref()?, time?));
    let cell = match heading {
        "state" => Some(row.state.name().into()),
        "order" => text(&row.order),
        "product" => text(&row.product),
        "step" => text(&row.step),
        "technology" => text(&row.technology),
        "machines" => text(&row.machines),
        "start" => row.start.map(exact),
        "end" => row.end.map(exact),
        "volume" => row.volume.map(exact),
        "reported" => row.reported.map(exact),
        "start_date" => dated(row.start),
        "end_date" => dated(row.end),
        _ => None,
    };
    cell.unwrap_or_default()
}

/// To the nearest second, in a form that spreadsheets take for a date.
fn date(epoch: &Epoch, time: f64) -> String {
    let rounded = epoch.date_at(time + 0.5 / epoch.unit().seconds());
    rounded.map(|date| date.strftime("%Y-%m-%d %H:%M:%S").to_string()).unwrap_or_default()
}

pub fn render(report: &Report, audience: Audience) -> String {
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    let columns = columns(report, audience);
    let setups = 0..report.setup_columns();
    let headings = columns.iter().map(|(heading, _)| heading.to_string()).chain(setups.clone().map(setup_heading));
    writer.write_record(headings).expect("memory can be written");
    for (id, run) in report.schedule.runs().iter_enumerated() {
        let setups = setups.clone().map(|column| report.setup_start(id, column).map(exact).unwrap_or_default());
        writer.write_record(columns.iter().map(|(_, cell)| cell(run)).chain(setups)).expect("memory can be written");
    }
    for row in report.past_rows() {
        let cells = columns.iter().map(|(heading, _)| past_cell(report, &row, heading, audience));
        writer.write_record(cells.chain(setups.clone().map(|_| String::new()))).expect("memory can be written");
    }
    let text = String::from_utf8_lossy(&writer.into_inner().expect("memory can be written")).into_owned();
    // Without the mark, Excel takes UTF-8 for the local code page.
    if text.is_ascii() || audience == Audience::Programs { text } else { format!("\u{feff}{text}") }
}
