//! Runs, setups and unavailable time.

use super::labels::{escape, fit};
use super::{Frame, INK, TEXT_SIZE, colours, text};
use crate::report::Report;
use crate::report::summary::Activity;
use crate::schedule::RunId;
use crate::wording::number;

pub const SETUP_STYLE: &str = "fill=\"url(#hatch)\" stroke=\"#9aa5b1\" stroke-width=\"0.75\"";
pub const UNAVAILABLE_STYLE: &str = "fill=\"url(#dots)\"";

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

    fn slimmer(self) -> Self {
        Self { y: self.y + self.height * 0.2, height: self.height * 0.6, ..self }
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

pub fn draw(report: &Report, frame: &Frame) -> String {
    /// A run too brief for its scale still shows.
    const THINNEST: f64 = 1.5;
    let margin = (frame.row_height / 9.0).floor();
    let (mut below, mut above) = (String::new(), String::new());
    for (id, machine) in report.plant.machines.iter_enumerated() {
        for activity in report.activities(id) {
            let (start, end) = report.span(activity);
            let x = frame.x(start);
            let area = Area {
                x,
                y: frame.row_top(id.index()) + margin,
                width: (frame.x(end) - x).max(THINNEST),
                height: frame.row_height - 2.0 * margin,
            };
            let times = format!("{} to {}", number(start), report.plant.time_text(end));
            match activity {
                Activity::Unavailable { .. } => {
                    below += &group(
                        "class=\"unavailable\"",
                        &format!("{} is not available\n{times}", machine.name),
                        &area.rect(UNAVAILABLE_STYLE),
                    );
                }
                Activity::Setup { setup, to } => {
                    let tip = format!(
                        "Setup on {}\n{} → {}\n{times}",
                        machine.name,
                        report.state_name(setup.from),
                        report.tech_name(to)
                    );
                    below += &group("class=\"setup\"", &tip, &area.slimmer().rect(SETUP_STYLE));
                }
                Activity::Run(run) if report.schedule.runs()[run].is_pass_through() => {
                    above += &run_bar(report, run, area, &times)
                }
                Activity::Run(run) => below += &run_bar(report, run, area, &times),
            }
        }
    }
    below + &above
}

fn group(attributes: &str, tip: &str, shapes: &str) -> String {
    format!("<g {attributes}><title>{}</title>{shapes}</g>\n", escape(tip))
}

fn run_bar(report: &Report, id: RunId, area: Area, times: &str) -> String {
    const INSET: f64 = 3.0;
    const SMALL_SIZE: f64 = 10.5;
    let run = &report.schedule.runs()[id];
    let (product, tech) = (report.plant.product_of(run.tech).name.to_string(), report.tech_name(run.tech).to_string());
    let (fill, ink) = colours(report.plant.techs[run.tech].product);
    let work = if run.is_pass_through() {
        "Pass-through: makes nothing".into()
    } else {
        format!("Volume {}", number(report.volume(run)))
    };
    let tip = format!("{product}\nTechnology {tech}\n{times}\n{work}\nOn {}", report.machine_list(run.tech));
    if run.is_pass_through() {
        let shape = pass_through(area.x, area.y, area.height, fill);
        return group(&format!("class=\"run pass-through\" data-run=\"{}\"", id.index()), &tip, &shape);
    }
    let is_tall = area.height >= 32.0;
    let size = if is_tall { TEXT_SIZE } else { SMALL_SIZE };
    let room = area.width - 2.0 * INSET;
    let first = fit(&product, size, room);
    let second =
        if is_tall && tech != product && !first.is_empty() { fit(&tech, SMALL_SIZE, room) } else { String::new() };
    let (centre, middle) = (area.x + area.width / 2.0, area.y + area.height / 2.0);
    let style = |size| format!("text-anchor=\"middle\" font-size=\"{size}\" fill=\"{ink}\"");
    let outline = if area.width > 4.0 { " stroke=\"#fff\" stroke-width=\"0.75\"" } else { "" };
    let shapes = area.rect(&format!("rx=\"2\" fill=\"{fill}\"{outline}"))
        + &text(centre, middle + if second.is_empty() { 4.0 } else { -3.0 }, &style(size), &first)
        + &text(centre, middle + 12.0, &style(SMALL_SIZE), &second);
    group(&format!("class=\"run\" data-run=\"{}\"", id.index()), &tip, &shapes)
}
