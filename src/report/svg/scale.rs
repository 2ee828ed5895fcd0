//! The time axis and what is marked along it: the makespan, the lower bound and the rows of flags.

use super::bars::{Area, FOLD_STYLE, Layers, NOW_INK};
use super::labels::width;
use super::{ALERT, Drawing, FAINT_INK, INK, SMALL_SIZE, TEXT_SIZE, group, text};
use crate::report::timeline::{FlagKind, FlagRow};

const FLAG_ROW_HEIGHT: f64 = 20.0;
/// Between a label and what stands next to it.
const SPACING: f64 = 8.0;

impl Drawing<'_> {
    pub(super) fn chart(&mut self) {
        self.y += 32.0;
        let top = self.y;
        let Layers { back, front } = self.machine_rows();
        let bottom = self.y;
        // Behind the bars, the lines cross no label.
        self.svg +=
            &[back, self.folds(top, bottom), self.axis(top, bottom), self.milestones(top, bottom), front].concat();
        self.y += 24.0;
        self.timeline.flag_rows().iter().for_each(|row| self.flag_row(row));
    }

    fn folds(&self, top: f64, bottom: f64) -> String {
        let folds = self.timeline.folds.spans.iter().map(|&fold| {
            let (x, tip) = (self.x(fold.start), format!("Nothing works\n{}", self.timeline.digest.times.span(fold)));
            group("fold", &tip, &Area { x, y: top, width: self.x(fold.end) - x, height: bottom - top }.rect(FOLD_STYLE))
        });
        folds.collect()
    }

    /// Where a label centred on `x` starts, moved to stay within the drawing.
    fn label_start(&self, x: f64, label_width: f64) -> f64 {
        (x - label_width / 2.0).min(self.width() - 4.0 - label_width).max(4.0)
    }

    fn axis(&self, top: f64, bottom: f64) -> String {
        let digest = self.timeline.digest;
        let has_dates = digest.times.epoch.is_some();
        let mut svg = format!("<path d=\"M{} {bottom}h{}\" stroke=\"#9aa5b1\"/>\n", self.left, self.plot_width);
        let mut free_from = 0.0;
        for (time, label) in self.timeline.ticks((self.plot_width / 75.0) as usize) {
            let (x, label_width) = (self.x(time), width(&label, TEXT_SIZE));
            svg += &format!("<path d=\"M{x:.1} {top}V{}\" stroke=\"#1f2933\" stroke-opacity=\".12\"/>", bottom + 4.0);
            let start = self.label_start(x, label_width);
            if start >= free_from {
                let ink = if has_dates && !label.contains(':') { INK } else { FAINT_INK };
                let style = format!("text-anchor=\"middle\" fill=\"{ink}\"");
                svg += &text(start + label_width / 2.0, bottom + 17.0, &style, &label);
                free_from = start + label_width + SPACING;
            }
            svg += "\n";
        }
        svg
    }

    fn milestones(&self, top: f64, bottom: f64) -> String {
        let digest = self.timeline.digest;
        let makespan = digest.schedule.makespan();
        let mut all = vec![(makespan, format!("Makespan {}", digest.times.duration(makespan)), INK, "none")];
        if let Some(bound) = self.timeline.bound() {
            all.push((bound, format!("Lower bound {}", digest.times.duration(bound)), FAINT_INK, "5 4"));
        }
        all.extend(self.timeline.now().map(|now| (now, format!("Now {}", digest.times.moment(now)), NOW_INK, "none")));
        let mut free_until = self.width();
        let draw = |(time, label, ink, dashes): (f64, String, &str, &str)| {
            let (x, label_width) = (self.x(time), width(&label, TEXT_SIZE));
            let start = self.label_start(x, label_width).min(free_until - label_width);
            free_until = start - SPACING;
            let line = format!(
                "<path d=\"M{x:.1} {}V{bottom}\" stroke=\"{ink}\" stroke-width=\"1.25\" stroke-dasharray=\"{dashes}\"/>",
                top - 6.0
            );
            let style = format!("text-anchor=\"middle\" fill=\"{ink}\"");
            group("milestone", &label, &(line + &text(start + label_width / 2.0, top - 10.0, &style, &label)))
        };
        all.into_iter().map(draw).collect()
    }

    fn flag_row(&mut self, row: &FlagRow) {
        let baseline = self.y + 14.0;
        let small =
            |anchor: &str, ink: &str| format!("text-anchor=\"{anchor}\" font-size=\"{SMALL_SIZE}\" fill=\"{ink}\"");
        if !row.flags.is_empty() {
            self.svg += &(text(self.left - 10.0, baseline, &small("end", FAINT_INK), row.kind.heading()) + "\n");
            self.y += FLAG_ROW_HEIGHT;
        }
        let (mut free_from, mut unlabelled) = (self.left, 0);
        for (index, flag) in row.flags.iter().enumerate() {
            let x = self.x(flag.time);
            let next = row.flags.get(index + 1).map_or(self.width(), |next| self.x(next.time));
            let fitting = |room: f64| flag.labels.iter().find(|label| width(label, SMALL_SIZE) + 2.0 * SPACING <= room);
            let ink = if flag.is_missed {
                ALERT
            } else if row.kind == FlagKind::Deadline {
                INK
            } else {
                FAINT_INK
            };
            let mut shapes = format!("<path d=\"M{x:.1} {}l4 8h-8z\" fill=\"{ink}\"/>", baseline - 8.0);
            let (before, after) = (fitting(x - free_from), fitting(next - x));
            free_from = x;
            match (before, after) {
                (Some(label), _) => shapes += &text(x - SPACING, baseline, &small("end", ink), label),
                (None, Some(label)) => {
                    shapes += &text(x + SPACING, baseline, &small("start", ink), label);
                    free_from += SPACING + width(label, SMALL_SIZE);
                }
                (None, None) => unlabelled += flag.orders,
            }
            self.svg += &group("flag", &flag.tip, &shapes);
        }
        self.left_out.extend(row.left_out(unlabelled));
    }
}
