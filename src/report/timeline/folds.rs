//! A time axis on which nights, weekends and other stops without any work take little room.

use crate::plant::{Interval, calendar::union};
use crate::report::digest::Digest;

/// A fold's width, and that of all together, as shares of the time that is not folded.
const WIDTH: f64 = 0.012;
const WIDTH_OF_ALL: f64 = 0.15;
/// Folding that gains a smaller share of the chart is not worth a broken scale.
const LEAST_GAIN: f64 = 0.15;

#[derive(Debug)]
pub struct Folds {
    /// In order and apart.
    pub spans: Vec<Interval>,
    /// Times with their places from 0 to 1. Between them the scale is even.
    pub corners: Vec<(f64, f64)>,
    /// The time that would fill the chart at the scale of what is not folded.
    pub length: f64,
}

impl Folds {
    pub fn new(span: Interval, mut folds: Vec<Interval>) -> Self {
        let unfolded = |folds: &[Interval]| span.length() - folds.iter().map(|fold| fold.length()).sum::<f64>();
        let width = |folds: &[Interval]| unfolded(folds) * WIDTH.min(WIDTH_OF_ALL / folds.len() as f64);
        let shortest = 3.0 * width(&folds);
        folds.retain(|fold| fold.length() > shortest);
        let length = |folds: &[Interval]| unfolded(folds) + folds.len() as f64 * width(folds);
        if length(&folds) > (1.0 - LEAST_GAIN) * span.length() || length(&folds) <= 0.0 {
            folds.clear();
        }
        let (width, length) = (width(&folds), length(&folds));
        let (mut corners, mut saved) = (vec![(span.start, 0.0)], 0.0);
        for fold in &folds {
            let place = fold.start - span.start - saved;
            corners.extend([(fold.start, place / length), (fold.end, (place + width) / length)]);
            saved += fold.length() - width;
        }
        corners.push((span.end, 1.0));
        corners.dedup_by(|later, earlier| later.0 <= earlier.0);
        Self { spans: folds, corners, length }
    }

    pub fn share(&self, time: f64) -> f64 {
        let next = self.corners.partition_point(|&(corner, _)| corner <= time).clamp(1, self.corners.len().max(2) - 1);
        let Some(&[(start, left), (end, right)]) = self.corners.get(next - 1..=next) else { return 0.0 };
        (left + (right - left) * ((time - start) / (end - start))).clamp(0.0, 1.0)
    }

    /// The fold that hides `time`. Its end is where work goes on, and so is not hidden.
    pub fn around(&self, time: f64) -> Option<Interval> {
        let next = self.spans.partition_point(|fold| fold.end <= time);
        self.spans.get(next).filter(|fold| fold.start <= time).copied()
    }
}

/// The times of `span` at which something is stopped and nothing works.
pub fn standstills(digest: &Digest, span: Interval, stops: impl Iterator<Item = Interval>) -> Vec<Interval> {
    let Digest { plant, schedule, .. } = digest;
    let of_resources = plant.resources.iter().flat_map(|own| own.calendar.stops_between(span.start, span.end));
    let stops = union(stops.chain(of_resources).collect());
    if stops.is_empty() {
        return stops;
    }
    let mut shown = super::between(span, &stops);
    for done in plant.past().into_iter().flat_map(|past| &past.done) {
        let Some(((tech, start), end)) = done.tech.zip(done.start).zip(done.end) else { continue };
        shown.extend(plant.calendar_of(tech).stretches_between(start.max(span.start), end));
    }
    for run in schedule.runs() {
        shown.extend(plant.calendar_of(run.tech).stretches_between(run.start, run.end));
    }
    for machine in plant.machines.indices() {
        for setup in schedule.visits(machine).iter().filter_map(|visit| visit.setup) {
            shown.extend(plant.setup_calendar_of(machine).stretches_between(setup.start, setup.end));
        }
    }
    super::between(span, &union(shown))
}
