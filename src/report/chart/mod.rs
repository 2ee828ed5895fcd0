//! The Gantt chart as SVG.

mod bars;
pub mod labels;
mod legend;
mod milestones;

use labels::{escape, fit, width};

use super::Report;
use super::summary::ticks;
use crate::plant::ProductId;
use crate::wording::number;

const PADDING: f64 = 16.0;
const TEXT_SIZE: f64 = 12.0;
const INK: &str = "#1f2933";
const FAINT_INK: &str = "#52606d";

/// Okabe and Ito's palette and some of Tol's, made for colour-blind readers, each with its ink.
const PALETTE: [(&str, &str); 10] = [
    ("#56b4e9", "#000"),
    ("#e69f00", "#000"),
    ("#009e73", "#000"),
    ("#cc79a7", "#000"),
    ("#f0e442", "#000"),
    ("#0072b2", "#fff"),
    ("#d55e00", "#000"),
    ("#332288", "#fff"),
    ("#882255", "#fff"),
    ("#bbe3d8", "#000"),
];

const PATTERNS: &str = concat!(
    r##"<defs><pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">"##,
    r##"<rect width="6" height="6" fill="#fff"/><rect width="2" height="6" fill="#9aa5b1"/></pattern>"##,
    r##"<pattern id="dots" width="5" height="5" patternUnits="userSpaceOnUse">"##,
    r##"<rect width="5" height="5" fill="#d9dee4"/><circle cx="2.5" cy="2.5" r="1" fill="#7b8794"/></pattern></defs>"##,
    "\n"
);

fn colours(product: ProductId) -> (&'static str, &'static str) {
    PALETTE[product.index() % PALETTE.len()]
}

/// Where times and machines lie in the drawing.
#[derive(Debug, Clone, Copy)]
struct Frame {
    left: f64,
    plot_width: f64,
    top: f64,
    row_height: f64,
    rows: usize,
    horizon: f64,
}

impl Frame {
    fn new(report: &Report) -> Self {
        const LONGEST_NAME: f64 = 190.0;
        const USUAL_WIDTH: f64 = 1100.0;
        const WIDEST_PLOT: f64 = 4000.0;
        const MOST_TALL_ROWS: usize = 14;
        let machines = &report.plant.machines;
        let names = machines.iter().map(|machine| width(&machine.name.to_string(), TEXT_SIZE)).fold(0.0, f64::max);
        let left = (PADDING + names.min(LONGEST_NAME) + 10.0).ceil();
        let horizon = if report.makespan() > 0.0 { report.horizon() } else { 1.0 };
        // Wide enough for a short label on a typical run.
        let mut lengths: Vec<f64> =
            report.schedule.runs().iter().map(|run| run.length()).filter(|&length| length > 0.0).collect();
        lengths.sort_by(f64::total_cmp);
        let wanted = lengths
            .get(lengths.len() / 2)
            .filter(|_| lengths.len() > 20)
            .map_or(0.0, |typical| 44.0 * horizon / typical);
        let plot_width = wanted.clamp(USUAL_WIDTH - left - 2.0 * PADDING, WIDEST_PLOT).round();
        let row_height = if machines.len() > MOST_TALL_ROWS { 28.0 } else { 46.0 };
        Self { left, plot_width, top: 0.0, row_height, rows: machines.len(), horizon }
    }

    fn x(&self, time: f64) -> f64 {
        self.left + self.plot_width * (time / self.horizon).clamp(0.0, 1.0)
    }

    fn row_top(&self, row: usize) -> f64 {
        self.top + row as f64 * self.row_height
    }

    fn bottom(&self) -> f64 {
        self.row_top(self.rows)
    }

    fn width(&self) -> f64 {
        self.left + self.plot_width + 2.0 * PADDING
    }

    /// Where a label centred on `x` starts, moved to stay within the drawing.
    fn label_left(&self, x: f64, label_width: f64) -> f64 {
        (x - label_width / 2.0).min(self.width() - 4.0 - label_width).max(4.0)
    }
}

fn text(x: f64, y: f64, style: &str, content: &str) -> String {
    if content.is_empty() {
        String::new()
    } else {
        format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>", escape(content))
    }
}

/// A file of its own has a heading; in a page, the page does.
pub fn render(report: &Report, has_heading: bool) -> String {
    let mut frame = Frame::new(report);
    let milestones = milestones::place(report, &frame);
    frame.top = if has_heading { 62.0 } else { 4.0 } + milestones.height();
    let (legend, legend_bottom) = legend::draw(report, &frame, frame.bottom() + 50.0);
    let (width, height) = (frame.width(), legend_bottom + 10.0);
    let name = escape(&report.plant.name.to_string());
    let parts = [
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"system-ui, 'Segoe UI', Helvetica, Arial, sans-serif\" font-size=\"{TEXT_SIZE}\" fill=\"{INK}\" \
             role=\"img\" aria-label=\"Gantt chart of {name}\">\n"
        ),
        PATTERNS.into(),
        "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n".into(),
        if has_heading { heading(report, &frame) } else { String::new() },
        grid(report, &frame),
        // Behind the bars, the lines cross no label.
        milestones.draw(&frame),
        bars::draw(report, &frame),
        machine_names(report, &frame),
        legend,
        "</svg>\n".into(),
    ];
    parts.concat()
}

fn heading(report: &Report, frame: &Frame) -> String {
    const BOLD: f64 = 1.15;
    let room = frame.width() - 2.0 * PADDING;
    let (status, meaning) = report.verdict();
    let facts =
        format!("Makespan {}, {}. {status}: {meaning}.", report.plant.time_text(report.makespan()), report.gap_text());
    text(PADDING, 28.0, "font-size=\"18\" font-weight=\"600\"", &fit(&report.plant.name.to_string(), 18.0 * BOLD, room))
        + &text(PADDING, 48.0, &format!("fill=\"{FAINT_INK}\""), &fit(&facts, TEXT_SIZE, room))
        + "\n"
}

fn grid(report: &Report, frame: &Frame) -> String {
    let Frame { left, plot_width, top, row_height, .. } = *frame;
    let bottom = frame.bottom();
    let mut svg = String::new();
    for y in (0..frame.rows).step_by(2).map(|row| frame.row_top(row)) {
        svg += &format!(
            "<rect x=\"{left}\" y=\"{y}\" width=\"{plot_width}\" height=\"{row_height}\" fill=\"#f5f7fa\"/>\n"
        );
    }
    let faint = format!("text-anchor=\"middle\" fill=\"{FAINT_INK}\"");
    let mut lane = labels::Lanes::new(1);
    for time in ticks(frame.horizon, (plot_width / 70.0) as usize) {
        let (x, label) = (frame.x(time), number(time));
        svg += &format!("<path d=\"M{x:.1} {top}V{}\" stroke=\"#dde2e8\"/>", bottom + 4.0);
        let label_width = width(&label, TEXT_SIZE);
        let start = frame.label_left(x, label_width);
        if lane.claim(start, start + label_width).is_some() {
            svg += &text(start + label_width / 2.0, bottom + 18.0, &faint, &label);
        }
        svg += "\n";
    }
    let title = report.plant.time_unit.as_ref().map_or("Time".into(), |unit| format!("Time ({unit})"));
    svg += &format!("<path d=\"M{left} {bottom}h{plot_width}\" stroke=\"#9aa5b1\"/>");
    svg + &text(left + plot_width / 2.0, bottom + 36.0, &faint, &fit(&title, TEXT_SIZE, plot_width)) + "\n"
}

fn machine_names(report: &Report, frame: &Frame) -> String {
    let (top, height) = (frame.top, frame.bottom() - frame.top);
    let mut svg = format!(
        "<g class=\"machines\"><rect y=\"{top}\" width=\"{}\" height=\"{height}\" fill=\"#fff\"/>\n",
        frame.left - 7.0
    );
    for (row, machine) in report.plant.machines.iter().enumerate() {
        let name = fit(&machine.name.to_string(), TEXT_SIZE, frame.left - PADDING - 9.0);
        svg +=
            &text(frame.left - 10.0, frame.row_top(row) + frame.row_height / 2.0 + 4.0, "text-anchor=\"end\"", &name);
    }
    svg + "</g>\n"
}
