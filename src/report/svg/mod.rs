//! The Gantt chart as a picture, with the summary above it and the late orders below.

mod bars;
mod labels;
mod legend;
mod scale;

use labels::{fit, width, wrap};

use super::digest::Digest;
use super::timeline::Timeline;
use super::{Report, escape};
use crate::schedule::Run;

const USUAL_WIDTH: f64 = 1100.0;
/// How much wider bold text is.
const BOLD: f64 = 1.15;
const PADDING: f64 = 16.0;
const TEXT_SIZE: f64 = 12.0;
const SMALL_SIZE: f64 = 10.5;
const LINE_HEIGHT: f64 = 18.0;
const INK: &str = "#1f2933";
const FAINT_INK: &str = "#52606d";
const ALERT: &str = "#c62828";

const PATTERNS: &str = concat!(
    r##"<defs><pattern id="hatch" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">"##,
    r##"<rect width="5" height="5" fill="#fff"/><rect width="2" height="5" fill="#8793a1"/></pattern></defs>"##,
    "\n"
);

/// The picture so far. It grows downwards.
struct Drawing<'a> {
    timeline: &'a Timeline<'a>,
    svg: String,
    /// Where the next part begins.
    y: f64,
    /// Of the plot.
    left: f64,
    plot_width: f64,
    /// What had no room, counted.
    left_out: Vec<String>,
}

pub fn render(report: &Report) -> String {
    let digest = Digest::new(report);
    let timeline = Timeline::new(&digest);
    let mut drawing = Drawing::new(&timeline);
    drawing.heading();
    drawing.chart();
    drawing.legend();
    drawing.late_orders();
    drawing.proof();
    let (width, height) = (drawing.width(), drawing.y + PADDING);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"system-ui, 'Segoe UI', Helvetica, Arial, sans-serif\" font-size=\"{TEXT_SIZE}\" fill=\"{INK}\" \
         role=\"img\" aria-label=\"Gantt chart of {}\">\n{PATTERNS}<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
        escape(&report.plant.name.to_string()),
        drawing.svg
    )
}

impl<'a> Drawing<'a> {
    fn new(timeline: &'a Timeline<'a>) -> Self {
        const LONGEST_NAME: f64 = 190.0;
        const WIDEST_PLOT: f64 = 4000.0;
        let Digest { schedule, has_orders, .. } = timeline.digest;
        let lanes = timeline.lanes().into_iter().map(|lane| lane.name);
        let names =
            lanes.chain(timeline.gauges().into_iter().map(|gauge| gauge.name)).map(|name| width(&name, TEXT_SIZE));
        let left = (PADDING + names.fold(width("deadline", SMALL_SIZE), f64::max).min(LONGEST_NAME) + 10.0).ceil();
        let mut lengths: Vec<f64> = schedule.runs().iter().map(Run::length).filter(|&length| length > 0.0).collect();
        lengths.sort_by(f64::total_cmp);
        // Wide enough for a short label on a typical run, or on a campaign of a few.
        let typical_width = if *has_orders { 14.0 } else { 44.0 };
        let typical = lengths.get(lengths.len() / 2).filter(|_| lengths.len() > 20);
        let wanted = typical.map_or(0.0, |typical| typical_width * timeline.folds.length / typical);
        let plot_width = wanted.clamp(USUAL_WIDTH - left - 2.0 * PADDING, WIDEST_PLOT).round();
        let left_out = timeline.stops_left_out().into_iter().collect();
        Self { timeline, svg: String::new(), y: 0.0, left, plot_width, left_out }
    }

    fn x(&self, time: f64) -> f64 {
        self.left + self.plot_width * self.timeline.share(time)
    }

    fn width(&self) -> f64 {
        self.left + self.plot_width + 2.0 * PADDING
    }

    fn paragraph(&mut self, content: &str, ink: &str) {
        for line in wrap(content, TEXT_SIZE, USUAL_WIDTH - 2.0 * PADDING) {
            self.y += LINE_HEIGHT;
            self.svg += &(text(PADDING, self.y, &format!("fill=\"{ink}\""), &line) + "\n");
        }
    }

    fn heading(&mut self) {
        const SIZE: f64 = 18.0;
        const CAUTION_INK: &str = "#8a5a00";
        let digest = self.timeline.digest;
        let name = fit(&digest.plant.name.to_string(), SIZE * BOLD, self.width() - 2.0 * PADDING);
        self.y = 28.0;
        self.svg += &(text(PADDING, self.y, &format!("font-size=\"{SIZE}\" font-weight=\"600\""), &name) + "\n");
        self.paragraph(&digest.subtitle(), FAINT_INK);
        self.facts();
        digest.gain().into_iter().for_each(|gain| self.paragraph(&gain, INK));
        digest.cautions().into_iter().for_each(|caution| self.paragraph(&caution, CAUTION_INK));
    }

    /// Side by side, each with its label above and its remark below.
    fn facts(&mut self) {
        const VALUE_SIZE: f64 = 14.0;
        let facts = self.timeline.digest.headlines();
        let (top, column) = (self.y + 24.0, (USUAL_WIDTH - 2.0 * PADDING) / facts.len() as f64);
        let small = format!("font-size=\"{SMALL_SIZE}\" fill=\"{FAINT_INK}\"");
        for (index, fact) in facts.iter().enumerate() {
            let (x, mut y) = (PADDING + index as f64 * column, top + LINE_HEIGHT);
            let ink = if fact.is_alert { ALERT } else { INK };
            let bold = format!("font-size=\"{VALUE_SIZE}\" font-weight=\"600\" fill=\"{ink}\"");
            self.svg += &text(x, top, &small, fact.label);
            for (index, line) in wrap(&fact.value, VALUE_SIZE * BOLD, column).iter().enumerate() {
                y += if index > 0 { VALUE_SIZE + 2.0 } else { 0.0 };
                self.svg += &text(x, y, &bold, line);
            }
            for line in wrap(&fact.remark, SMALL_SIZE, column - 4.0) {
                y += 14.0;
                self.svg += &text(x, y, &small, &line);
            }
            self.svg += "\n";
            self.y = self.y.max(y + 2.0);
        }
    }

    fn proof(&mut self) {
        let digest = self.timeline.digest;
        let facts = digest.proof_facts().into_iter().enumerate().map(|(index, fact)| match index {
            0 => format!(" {}.", fact.text()),
            _ => format!(" {}: {}.", fact.label, fact.text()),
        });
        self.y += 6.0;
        self.paragraph(&(digest.assurance() + &facts.collect::<String>()), FAINT_INK);
    }

    fn late_orders(&mut self) {
        const MOST: usize = 5;
        let digest = self.timeline.digest;
        self.y += if digest.late_orders.is_empty() { 0.0 } else { 6.0 };
        for &order in digest.late_orders.iter().take(MOST) {
            let Some((late, why)) = digest.late_by(order).zip(digest.why_late(order)) else { continue };
            let (name, late) = (digest.label_with_note(order), digest.times.duration(late));
            self.paragraph(&format!("{name}: {late} late. Held back: {why}."), ALERT);
        }
        if digest.late_orders.len() > MOST {
            self.paragraph(&format!("And {} more, less late.", digest.late_orders.len() - MOST), ALERT);
        }
    }
}

fn text(x: f64, y: f64, style: &str, content: &str) -> String {
    if content.is_empty() {
        String::new()
    } else {
        format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>", escape(content))
    }
}

/// Shapes that show `tip` when they are pointed at.
fn group(class: &str, tip: &str, shapes: &str) -> String {
    format!("<g class=\"{class}\"><title>{}</title>{shapes}</g>\n", escape(tip))
}
