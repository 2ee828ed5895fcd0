//! The makespan, the lower bound, deadlines and releases: lines with labels above the plot.

use super::labels::{Lanes, escape, fit, width};
use super::{FAINT_INK, Frame, INK, TEXT_SIZE, text};
use crate::report::Report;
use crate::wording::number;

const LANE_HEIGHT: f64 = 17.0;
/// Labels beyond these lanes are left to the tooltips.
const MOST_LANES: usize = 4;
const LONGEST_LABEL: f64 = 260.0;
const DEADLINE_INK: &str = "#b3261e";

struct Milestone {
    time: f64,
    label: String,
    ink: &'static str,
    dashes: &'static str,
    /// The label's centre and lane.
    place: Option<(f64, usize)>,
}

pub struct Milestones {
    all: Vec<Milestone>,
    lanes: usize,
}

pub fn place(report: &Report, frame: &Frame) -> Milestones {
    let plant = &report.plant;
    let new = |time: f64, label: String, ink, dashes| Milestone { time, label, ink, dashes, place: None };
    let mut all = vec![
        new(report.makespan(), format!("Makespan {}", plant.time_text(report.makespan())), INK, "none"),
        new(report.lower_bound(), format!("Lower bound {}", plant.time_text(report.lower_bound())), FAINT_INK, "5 4"),
    ];
    let short = |name: String| fit(&name, TEXT_SIZE, LONGEST_LABEL / 2.0);
    for (time, product) in report.deadlines(f64::MAX) {
        let beyond = if time > frame.horizon { " →" } else { "" };
        all.push(new(
            time,
            format!("{} due {}{beyond}", short(product.to_string()), number(time)),
            DEADLINE_INK,
            "none",
        ));
    }
    for (product, window) in plant.products.iter().zip(&plant.rules.window) {
        if window.release > 0.0 && window.release <= frame.horizon {
            all.push(new(
                window.release,
                format!("{} released {}", short(product.name.to_string()), number(window.release)),
                FAINT_INK,
                "1 3",
            ));
        }
    }
    let mut lanes = Lanes::new(MOST_LANES);
    for milestone in &mut all {
        milestone.label = fit(&milestone.label, TEXT_SIZE, LONGEST_LABEL);
        let label_width = width(&milestone.label, TEXT_SIZE);
        let left = frame.label_left(frame.x(milestone.time), label_width);
        milestone.place = lanes.claim(left, left + label_width).map(|lane| (left + label_width / 2.0, lane));
    }
    Milestones { all, lanes: lanes.count() }
}

impl Milestones {
    pub fn height(&self) -> f64 {
        self.lanes as f64 * LANE_HEIGHT + 12.0
    }

    pub fn draw(&self, frame: &Frame) -> String {
        let draw_one = |Milestone { time, label, ink, dashes, place }: &Milestone| {
            let (x, top) = (frame.x(*time), frame.top);
            let line = format!(
                "<path d=\"M{x:.1} {}V{}\" stroke=\"{ink}\" stroke-width=\"1.25\" stroke-dasharray=\"{dashes}\"/>\
                 <path d=\"M{x:.1} {}l-4 -7h8z\" fill=\"{ink}\"/>",
                top - 2.0,
                frame.bottom() + 4.0,
                top - 1.0
            );
            let style = format!("text-anchor=\"middle\" fill=\"{ink}\"");
            let words = place.map(|(centre, lane)| text(centre, top - 13.0 - lane as f64 * LANE_HEIGHT, &style, label));
            let line = if *time <= frame.horizon { line.as_str() } else { "" };
            format!("<g class=\"milestone\"><title>{}</title>{line}{}</g>\n", escape(label), words.unwrap_or_default())
        };
        self.all.iter().rev().map(draw_one).collect()
    }
}
