//! A Gantt chart for a terminal. Its marks are ASCII, so it reads the same without colour.

use unicode_width::UnicodeWidthStr;

use super::Report;
use super::summary::{Activity, ticks};
use super::table::{Align, fit, pad};
use crate::plant::MachineId;
use crate::schedule::RunId;
use crate::wording::number;

/// The nearest of a terminal's 256 colours to Okabe and Ito's, which colour-blind readers tell apart.
const COLOURS: [u8; 7] = [74, 214, 36, 175, 221, 33, 166];
const DEADLINES_LABEL: &str = "due";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Cell {
    Idle,
    Unavailable,
    Setup,
    Run(RunId),
    PassThrough,
}

struct Chart<'a> {
    report: &'a Report,
    horizon: f64,
    cells: usize,
    colour: bool,
}

pub fn render(report: &Report, width: usize, colour: bool) -> String {
    let deadlines = report.deadlines(report.horizon());
    let names: Vec<String> =
        report.plant.machines.iter().map(|machine| fit(&machine.name.to_string(), (width / 4).min(24))).collect();
    let margin = names.iter().map(|name| name.width()).fold(DEADLINES_LABEL.len(), usize::max);
    let chart = Chart { report, horizon: report.horizon(), cells: width - margin - 3, colour };
    let mut text = String::new();
    let mut shown = Vec::new();
    for (machine, name) in report.plant.machines.indices().zip(&names) {
        let cells = chart.cells_of(machine);
        let bars: String = cells.chunk_by(|a, b| a == b).map(|bar| chart.bar(bar[0], bar.len())).collect();
        text += &format!("{} |{bars}|\n", pad(name, margin, Align::Left));
        shown.extend(cells);
    }
    let axis = ticks(chart.horizon, chart.cells / 10).into_iter().map(|time| (time, format!("^{}", number(time))));
    text += &format!("{:margin$} {}\n", "", chart.marks(axis.collect(), false));
    if !deadlines.is_empty() {
        let marks = deadlines.iter().map(|(time, product)| (*time, format!("!{product}")));
        text += &format!("{DEADLINES_LABEL:margin$} {}\n", chart.marks(marks.collect(), true));
    }
    let optional = [
        (shown.contains(&Cell::PassThrough), "  * pass-through"),
        (shown.contains(&Cell::Unavailable), "  x not available"),
        (!deadlines.is_empty(), "  ! deadline"),
    ];
    let extras: String = optional.iter().filter(|(is_shown, _)| *is_shown).map(|(_, entry)| *entry).collect();
    let indent = " ".repeat(margin + 1);
    let legend = format!("[==] or # run  ~ setup  . idle{extras}");
    text + &textwrap::fill(&legend, textwrap::Options::new(width).initial_indent(&indent).subsequent_indent(&indent))
        + "\n"
}

impl Chart<'_> {
    fn column(&self, time: f64) -> usize {
        ((time / self.horizon * self.cells as f64).round() as usize).min(self.cells)
    }

    fn cells_of(&self, machine: MachineId) -> Vec<Cell> {
        let mut cells = vec![Cell::Idle; self.cells];
        let mut too_brief = Vec::new();
        for activity in self.report.activities(machine) {
            let cell = match activity {
                Activity::Unavailable { .. } => Cell::Unavailable,
                Activity::Setup { .. } => Cell::Setup,
                Activity::Run(id) if self.report.schedule.runs()[id].is_pass_through() => Cell::PassThrough,
                Activity::Run(id) => Cell::Run(id),
            };
            let (start, end) = self.report.span(activity);
            let (first, last) = (self.column(start), self.column(end));
            if first < last { cells[first..last].fill(cell) } else { too_brief.push((first.min(self.cells - 1), cell)) }
        }
        // What is shorter than a cell still shows, if it hides nothing else altogether.
        too_brief.sort_by_key(|&(_, cell)| cell == Cell::Setup);
        for (column, cell) in too_brief {
            let goes_on = cells.get(column + 1) == Some(&cells[column])
                || (column + 1 == self.cells && cells[column - 1] == cells[column]);
            if cells[column] == Cell::Idle || goes_on || cell == Cell::PassThrough {
                cells[column] = cell;
            }
        }
        cells
    }

    fn bar(&self, cell: Cell, width: usize) -> String {
        let (text, style) = match cell {
            Cell::Idle => (".".repeat(width), "2".into()),
            Cell::Unavailable => ("x".repeat(width), "2".into()),
            Cell::Setup => ("~".repeat(width), "0".into()),
            Cell::PassThrough => ("*".repeat(width), "1".into()),
            Cell::Run(id) => {
                let tech = &self.report.plant.techs[self.report.schedule.runs()[id].tech];
                let text = width.checked_sub(2).map_or("#".into(), |room| {
                    let label = fit(&tech.name.to_string(), room);
                    format!("[{label}{}]", "=".repeat(room - label.width()))
                });
                (text, format!("38;5;16;48;5;{}", COLOURS[tech.product.index() % COLOURS.len()]))
            }
        };
        if self.colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text }
    }

    /// Labels that start at their times, in order. One that lacks room is cut if `may_cut`, or left out.
    fn marks(&self, marks: Vec<(f64, String)>, may_cut: bool) -> String {
        let mut line = String::new();
        for (index, (time, label)) in marks.iter().enumerate() {
            let column = self.column(*time) + usize::from(*time > 0.0);
            let limit = marks.get(index + 1).map_or(self.cells + 2, |next| self.column(next.0).max(column + 1));
            let room = limit.saturating_sub(column).max(1);
            if column >= line.width() && (may_cut || label.width() <= room) {
                let shown = Some(fit(label, room)).filter(|shown| !shown.is_empty());
                line = pad(&line, column, Align::Left) + shown.as_deref().unwrap_or(&label[..1]);
            }
        }
        line
    }
}
