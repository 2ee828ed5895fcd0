//! A Gantt chart for a terminal. Its marks are ASCII, so it reads the same without colour.

use unicode_width::UnicodeWidthStr;

use super::columns::{fit, hang, pad};
use super::gauges::{digits, digits_legend};
use crate::report::timeline::{FlagRow, Lane, Mark, MarkKind, Timeline};
use crate::schedule::RunId;
use crate::wording::count;

/// With fewer cells than this for each run, a machine's row shows campaigns instead.
const CELLS_FOR_A_RUN: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Cell {
    Idle,
    Done,
    Frozen,
    Stop,
    Setup,
    /// A run, or the first run of a campaign.
    Bar {
        run: RunId,
        is_campaign: bool,
    },
    Pause,
    Overdue,
    PassThrough,
}

impl Cell {
    const LEGEND: [(Self, &'static str); 8] = [
        (Self::Done, "done"),
        (Self::Frozen, "under way or frozen"),
        (Self::Setup, "setup"),
        (Self::Idle, "idle"),
        (Self::Stop, "stopped"),
        (Self::Pause, "pause"),
        (Self::Overdue, "late"),
        (Self::PassThrough, "pass-through"),
    ];

    /// Its character, and its style on a terminal.
    fn look(self) -> (&'static str, &'static str) {
        match self {
            Self::Idle => (".", "2"),
            Self::Done => ("-", "2"),
            Self::Frozen => ("+", "34"),
            Self::Stop => ("x", "2"),
            Self::Setup => ("~", "0"),
            Self::Bar { .. } => ("#", "0"),
            Self::Pause => ("_", "0"),
            Self::Overdue => ("!", "1;31"),
            Self::PassThrough => ("*", "1"),
        }
    }
}

struct Chart<'a> {
    timeline: &'a Timeline<'a>,
    cells: usize,
    colour: bool,
}

pub fn render(timeline: &Timeline, width: usize, colour: bool, most_machines: usize) -> String {
    let (mut lanes, mut gauges) = (timeline.lanes(), timeline.gauges());
    let more_rows = lanes.len().saturating_sub(most_machines) + gauges.len().saturating_sub(most_machines / 2);
    lanes.truncate(most_machines);
    gauges.truncate(most_machines / 2);
    let names = lanes.iter().map(|lane| &lane.name).chain(gauges.iter().map(|gauge| &gauge.name));
    let names = names.map(|name| fit(name, (width / 4).min(24)));
    let (names, flag_rows): (Vec<String>, _) = (names.collect(), timeline.flag_rows());
    let headings = names.iter().map(|name| name.width()).chain(flag_rows.iter().map(|row| row.kind.heading().len()));
    let margin = headings.max().unwrap_or(0);
    let chart = Chart { timeline, cells: width - margin - 3, colour };
    let (mut text, mut shown, mut hidden) = (String::new(), Vec::new(), 0);
    for (lane, name) in lanes.iter().zip(&names) {
        let (cells, too_brief) = chart.cells_of(lane);
        let rows =
            [(name.as_str(), '|', cells)].into_iter().chain(chart.overdue(&lane.marks).map(|cells| ("", ' ', cells)));
        for (name, edge, cells) in rows {
            let bars = cells.chunk_by(|a, b| a == b).map(|bar| chart.bar(bar[0], bar.len(), edge == ' '));
            text += format!("{} {edge}{}{edge}", pad(name, margin), bars.collect::<String>()).trim_end();
            text.push('\n');
            shown.extend(cells);
        }
        hidden += too_brief;
    }
    for (gauge, name) in gauges.iter().zip(&names[lanes.len()..]) {
        text += &format!("{} |{}|\n", pad(name, margin), digits(timeline, gauge, chart.cells));
    }
    text += &format!("{:margin$} {}\n", "", chart.axis());
    text.extend(timeline.now().map(|now| {
        format!("{:margin$} {}^now\n", "", " ".repeat(chart.position(now).min(chart.cells.saturating_sub(3))))
    }));
    let mut left_out: Vec<String> = timeline.stops_left_out().into_iter().collect();
    left_out.extend((!timeline.folds.spans.is_empty()).then(|| "time in which nothing works is folded".into()));
    left_out.extend((more_rows > 0).then(|| count(more_rows, "more row")));
    left_out.extend((hidden > 0).then(|| format!("{} too brief to show", count(hidden, "run"))));
    for row in &flag_rows {
        let (line, unlabelled) = chart.flags(row);
        text += &if line.is_empty() { line } else { format!("{:margin$} {line}\n", row.kind.heading()) };
        left_out.extend(row.left_out(unlabelled));
    }
    let indent = " ".repeat(margin + 1);
    text += &hang(&indent, &legend(&shown), width);
    text.extend(digits_legend(&gauges).map(|line| hang(&indent, &line, width)));
    text + &if left_out.is_empty() {
        String::new()
    } else {
        hang(&indent, &format!("({})", left_out.join("; ")), width)
    }
}

fn legend(shown: &[Cell]) -> String {
    let has_campaigns = shown.iter().any(|cell| matches!(cell, Cell::Bar { is_campaign: true, .. }));
    let entries = Cell::LEGEND.iter().filter(|(cell, _)| shown.contains(cell));
    let entries: String = entries.map(|(cell, meaning)| format!("  {} {meaning}", cell.look().0)).collect();
    format!("[==] or # {}{entries}", if has_campaigns { "runs of one product" } else { "run" })
}

impl Chart<'_> {
    fn column(&self, time: f64) -> usize {
        (self.timeline.share(time) * self.cells as f64).round() as usize
    }

    /// The row, and how many of its runs it does not show.
    fn cells_of(&self, lane: &Lane) -> (Vec<Cell>, usize) {
        let bars = self.bars_of(lane);
        let bar = |run: RunId| bars[bars.partition_point(|&(other, _)| other < run)].1;
        let mut cells = vec![Cell::Idle; self.cells];
        let mut too_brief = Vec::new();
        for Mark { kind, span } in &lane.marks {
            let cell = match *kind {
                MarkKind::Stop => Cell::Stop,
                MarkKind::Setup { .. } => Cell::Setup,
                MarkKind::Work(run) => bar(run),
                MarkKind::Pause(_) => Cell::Pause,
                MarkKind::PassThrough(_) => Cell::PassThrough,
                MarkKind::Done(_) => Cell::Done,
                MarkKind::Overdue(_) | MarkKind::Frozen(_) | MarkKind::Campaign(_) => continue,
            };
            let (first, last) = (self.column(span.start), self.column(span.end));
            if first < last { cells[first..last].fill(cell) } else { too_brief.push((first.min(self.cells - 1), cell)) }
        }
        squeeze_in(&mut cells, too_brief);
        let is_hidden = |&&(run, bar): &&(RunId, Cell)| {
            !cells.contains(if self.timeline.digest.run(run).is_pass_through() { &Cell::PassThrough } else { &bar })
        };
        let hidden = bars.iter().filter(is_hidden).count();
        (cells, hidden)
    }

    /// The machine's runs in order, each with the bar that stands for it.
    fn bars_of(&self, lane: &Lane) -> Vec<(RunId, Cell)> {
        let digest = self.timeline.digest;
        let visits = &lane.visits;
        let is_campaign = digest.has_orders && visits.len() * CELLS_FOR_A_RUN > self.cells;
        let product = |run: RunId| digest.plant.techs[digest.run(run).tech].product;
        let groups = visits.chunk_by(|a, b| is_campaign && product(a.run) == product(b.run));
        let bars = groups
            .flat_map(|group| group.iter().map(|visit| (visit.run, Cell::Bar { run: group[0].run, is_campaign })));
        bars.collect()
    }

    /// A row to go under a machine's, if any of its runs is late or frozen.
    fn overdue(&self, marks: &[Mark]) -> Option<Vec<Cell>> {
        let mut cells = vec![Cell::Idle; self.cells];
        for mark in marks {
            let cell = match mark.kind {
                MarkKind::Frozen(_) => Cell::Frozen,
                MarkKind::Overdue(_) => Cell::Overdue,
                _ => continue,
            };
            let last = self.column(mark.span.end).max(1);
            cells[self.column(mark.span.start).min(last - 1)..last].fill(cell);
        }
        cells.iter().any(|&cell| cell != Cell::Idle).then_some(cells)
    }

    fn bar(&self, cell: Cell, width: usize, hides_idle: bool) -> String {
        let (text, style) = match cell {
            Cell::Idle if hides_idle => return " ".repeat(width),
            Cell::Bar { run, is_campaign } => {
                let colour = self.timeline.run_colour(run);
                let ink = if colour.is_dark() { 231 } else { 16 };
                (self.label(run, is_campaign, width), format!("38;5;{ink};48;5;{}", colour.terminal()))
            }
            _ => (cell.look().0.repeat(width), cell.look().1.into()),
        };
        if self.colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text }
    }

    fn label(&self, run: RunId, is_campaign: bool, width: usize) -> String {
        /// With less room, a shortened name says nothing.
        const SHORTEST: usize = 4;
        let Some(room) = width.checked_sub(2) else { return "#".into() };
        let (digest, order) = (self.timeline.digest, self.timeline.digest.run(run).order);
        let name = if is_campaign { digest.product_name(order) } else { &digest.plant.orders[order].name }.to_string();
        let long = Some(digest.order_label(order)).filter(|long| !is_campaign && long.width() <= room);
        let label =
            long.unwrap_or(if room >= SHORTEST || name.width() <= room { fit(&name, room) } else { String::new() });
        format!("[{label}{}]", "=".repeat(room - label.width()))
    }

    /// The column under which a time stands, counting the chart's left edge.
    fn position(&self, time: f64) -> usize {
        self.column(time) + usize::from(time > self.timeline.span.start)
    }

    fn axis(&self) -> String {
        let label_width = if self.timeline.digest.times.epoch.is_some() { 12 } else { 10 };
        let mut line = String::new();
        for (time, label) in self.timeline.ticks(self.cells / label_width) {
            let position = self.position(time);
            if position >= line.width() + usize::from(position > 0) && position + label.width() <= self.cells + 1 {
                line = format!("{}^{label}", pad(&line, position));
            }
        }
        line
    }

    /// The line, and the orders whose flags have no label.
    fn flags(&self, row: &FlagRow) -> (String, usize) {
        let (mut line, mut unlabelled) = (String::new(), 0);
        for (index, flag) in row.flags.iter().enumerate() {
            let position = self.position(flag.time);
            let next = row.flags.get(index + 1).map_or(self.cells + 3, |next| self.position(next.time));
            let fitting = |room: usize| flag.labels.iter().find(|label| label.width() < room);
            let sign = if flag.is_missed { '!' } else { '^' };
            if position < line.width() {
                unlabelled += flag.orders;
            } else if let Some(label) = fitting(position - line.width()) {
                line = format!("{}{label}{sign}", pad(&line, position - label.width()));
            } else {
                let label = fitting((next - position).saturating_sub(1));
                unlabelled += if label.is_none() { flag.orders } else { 0 };
                line = format!("{}{sign}{}", pad(&line, position), label.map_or("", String::as_str));
            }
        }
        (line, unlabelled)
    }
}

/// What is shorter than a cell still shows, if it hides nothing else altogether.
fn squeeze_in(cells: &mut [Cell], mut too_brief: Vec<(usize, Cell)>) {
    too_brief.sort_by_key(|&(_, cell)| !matches!(cell, Cell::Bar { .. } | Cell::PassThrough));
    for (column, cell) in too_brief {
        let neighbour = if column + 1 < cells.len() { column + 1 } else { column - 1 };
        let has_room = cells[column] == Cell::Idle || cells[neighbour] == cells[column];
        let is_shown = matches!(cell, Cell::Bar { .. }) && cells.contains(&cell);
        if (has_room && !is_shown) || cell == Cell::PassThrough {
            cells[column] = cell;
        }
    }
}
