//! Each machine's row of runs, setups, stops and pauses.

use std::collections::HashSet;

use super::labels::{fit, width};
use super::{ALERT, Drawing, FAINT_INK, INK, PADDING, SMALL_SIZE, TEXT_SIZE, group, text};
use crate::report::timeline::{Lane, Mark, MarkKind};
use crate::schedule::RunId;
use crate::wording::count;

pub const SETUP_STYLE: &str = "fill=\"url(#hatch)\"";
pub const STOP_STYLE: &str = "fill=\"#e3e7ec\"";
pub const FOLD_STYLE: &str = "fill=\"#52606d\" fill-opacity=\".16\"";
pub const DONE_STYLE: &str = "fill=\"#b7c0ca\" stroke=\"#fff\" stroke-width=\"0.75\"";
pub const NOW_INK: &str = "#0b6bcb";
const INSET: f64 = 2.0;

/// A bar's place.
#[derive(Debug, Clone, Copy)]
pub struct Area {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    pub fn rect(self, style: &str) -> String {
        let Self { x, y, width, height } = self;
        format!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {style}/>")
    }

    /// A band along its middle.
    pub fn band(self, height: f64) -> Self {
        Self { y: self.y + (self.height - height) / 2.0, height, ..self }
    }
}

/// A pin with a diamond for its head.
pub fn pass_through(x: f64, top: f64, height: f64, fill: &str) -> String {
    format!(
        "<path d=\"M{x:.1} {:.1}V{:.1}l-5 -5l5 -5l5 5l-5 5\" fill=\"{fill}\" stroke=\"{INK}\" stroke-width=\"1.25\"/>",
        top + height,
        top + 5.0
    )
}

/// What goes behind the grid, and what goes before it.
#[derive(Default)]
pub struct Layers {
    pub back: String,
    pub front: String,
}

impl Drawing<'_> {
    pub(super) fn machine_rows(&mut self) -> Layers {
        const MOST_TALL_ROWS: usize = 14;
        let digest = self.timeline.digest;
        let lanes = self.timeline.lanes();
        let bar_height = if lanes.len() > MOST_TALL_ROWS { 18.0 } else { 28.0 };
        let above = if digest.has_orders { 16.0 } else { 6.0 };
        let (mut layers, mut labelled) = (Layers::default(), HashSet::new());
        for lane in &lanes {
            let row = Area { x: self.left, y: self.y, width: self.plot_width, height: above + bar_height + 6.0 };
            let bars = Area { y: row.y + above, height: bar_height, ..row };
            for &mark in &lane.marks {
                let (start, end) = (self.x(mark.span.start), self.x(mark.span.end));
                // What is too brief for the scale still shows.
                let (x, width) = (start, (end - start).max(1.0));
                if mark.kind == MarkKind::Stop {
                    layers.back += &self.mark(lane, mark, Area { x, width, ..row }, &mut labelled);
                } else {
                    layers.front += &self.mark(lane, mark, Area { x, width, ..bars }, &mut labelled);
                }
            }
            layers.back += &format!("<path d=\"M{} {}h{}\" stroke=\"#d5dbe2\"/>\n", row.x, row.y, row.width);
            let name = fit(&lane.name, TEXT_SIZE, self.left - PADDING - 9.0);
            layers.front += &text(self.left - 10.0, bars.y + bar_height / 2.0 + 4.0, "text-anchor=\"end\"", &name);
            self.y += row.height;
        }
        self.gauge_rows(&mut layers);
        let unlabelled = digest.schedule.runs().iter().filter(|run| !run.is_pass_through()).count() - labelled.len();
        self.left_out.extend((unlabelled > 0).then(|| format!("{} too narrow for a name", count(unlabelled, "run"))));
        layers
    }

    fn gauge_rows(&mut self, layers: &mut Layers) {
        const HEIGHT: f64 = 24.0;
        for gauge in self.timeline.gauges() {
            let base = self.y + HEIGHT + 16.0;
            let outline = gauge
                .levels
                .iter()
                .map(|&(span, level)| format!("V{:.1}H{:.1}", base - HEIGHT * gauge.height(level), self.x(span.end)));
            let (outline, fill) = (outline.collect::<String>(), if gauge.is_stock { "#8fc7a8" } else { "#6f9bcb" });
            let left = self.x(self.timeline.digest.plant.now());
            let shape = format!("<path d=\"M{left} {base}{outline}V{base}z\" fill=\"{fill}\"/>");
            layers.front += &group("gauge", &format!("{}: {}", gauge.name, gauge.scale_text()), &shape);
            layers.back += &format!("<path d=\"M{} {}h{}\" stroke=\"#d5dbe2\"/>\n", self.left, self.y, self.plot_width);
            let name = fit(&gauge.name, TEXT_SIZE, self.left - PADDING - 9.0);
            layers.front += &text(self.left - 10.0, base - 8.0, "text-anchor=\"end\"", &name);
            let small = format!("font-size=\"{SMALL_SIZE}\" fill=\"{FAINT_INK}\"");
            layers.front += &text(self.left + 1.0, self.y + 12.0, &small, &gauge.scale_text());
            self.y = base;
        }
    }

    fn mark(&self, lane: &Lane, mark: Mark, area: Area, labelled: &mut HashSet<RunId>) -> String {
        let fill = |run: RunId| self.timeline.run_colour(run).hex();
        let (class, shapes) = match mark.kind {
            MarkKind::Stop => ("stop", area.rect(STOP_STYLE)),
            MarkKind::Done(_) => ("done", area.rect(DONE_STYLE)),
            MarkKind::Frozen(_) => ("frozen", Area { height: 4.0, ..area }.rect(&format!("fill=\"{NOW_INK}\""))),
            MarkKind::Setup { .. } => ("setup", area.band(area.height * 0.6).rect(SETUP_STYLE)),
            MarkKind::Pause(run) => ("pause", area.band(4.0).rect(&format!("fill=\"{}\"", fill(run)))),
            MarkKind::PassThrough(run) => ("run pass-through", pass_through(area.x, area.y, area.height, &fill(run))),
            MarkKind::Overdue(_) => {
                let line = Area { y: area.y + area.height + 1.0, height: 3.5, width: area.width.max(6.0), ..area };
                ("late", line.rect(&format!("fill=\"{ALERT}\"")))
            }
            MarkKind::Campaign(product) => {
                let name = fit(&self.timeline.digest.plant.products[product].name.to_string(), SMALL_SIZE, area.width);
                let style = format!("class=\"campaign\" font-size=\"{SMALL_SIZE}\" fill=\"{FAINT_INK}\"");
                return text(area.x + 1.0, area.y - 4.0, &style, &name);
            }
            MarkKind::Work(run) => {
                let outline = if area.width > 4.0 { " stroke=\"#fff\" stroke-width=\"0.75\"" } else { "" };
                let label = self.run_label(run, area);
                labelled.extend((!label.is_empty()).then_some(run));
                ("run", area.rect(&format!("rx=\"2\" fill=\"{}\"{outline}", fill(run))) + &label)
            }
        };
        group(class, &self.timeline.tip(lane, mark), &shapes)
    }

    fn run_label(&self, run: RunId, area: Area) -> String {
        let digest = self.timeline.digest;
        let name = digest.plant.orders[digest.run(run).order].name.to_string();
        let room = area.width - 2.0 * INSET;
        let size = if width(&name, TEXT_SIZE) <= room && area.height > 20.0 { TEXT_SIZE } else { SMALL_SIZE };
        // Order numbers differ at their ends, so half of one names nothing.
        let label = if digest.has_orders && width(&name, size) > room { String::new() } else { fit(&name, size, room) };
        let style =
            format!("text-anchor=\"middle\" font-size=\"{size}\" fill=\"{}\"", self.timeline.run_colour(run).ink());
        text(area.x + area.width / 2.0, area.y + area.height / 2.0 + 4.0, &style, &label)
    }
}
