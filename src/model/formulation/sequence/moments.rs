//! Time among stops. A *moment* lies in one of some segments of time, and is the sum of its parts
//! in them, which fill in order. The working time of any calendar up to it is then linear.

use super::stored::merged;
use super::{Builder, Span, negated};
use crate::milp::{ColumnId, Term};
use crate::plant::{Calendar, Interval};

/// A run that must have begun starts at least this share of the model's span before a stop. Solvers can swallow less.
const TIME_TO_BEGIN: f64 = 2e-5;

/// Work that has a start and an end: a run, or a setup that needs a crew.
pub struct Stint<'a> {
    pub label: String,
    /// A binary.
    pub exists: ColumnId,
    pub work: ColumnId,
    pub calendar: &'a Calendar,
    pub may_pause: bool,
    /// It lies within this.
    pub window: Interval,
    /// Its times in the known schedule.
    pub known: Option<Interval>,
}

struct Segment {
    interval: Interval,
    /// 1 if the moment lies in this segment or a later one.
    reached: ColumnId,
    part: ColumnId,
}

pub struct Moment {
    origin: f64,
    segments: Vec<Segment>,
}

impl Moment {
    /// The calendar's working time from the origin on. It must not start or stop within a segment.
    pub fn working_time(&self, calendar: &Calendar) -> Vec<Term> {
        let mut passed = self.origin;
        let terms = self.segments.iter().flat_map(|segment| {
            let skipped =
                calendar.work_between(std::mem::replace(&mut passed, segment.interval.end), segment.interval.start);
            [(segment.reached, skipped), (segment.part, f64::from(works_in(calendar, segment.interval)))]
        });
        terms.filter(|&(_, coefficient)| coefficient != 0.0).collect()
    }

    pub fn elapsed_time(&self) -> Vec<Term> {
        self.working_time(&Calendar::default())
    }
}

pub fn works_in(calendar: &Calendar, interval: Interval) -> bool {
    calendar.work_between(interval.start, interval.end) > interval.length() / 2.0
}

/// `whole`, cut at every edge of a stop.
pub fn cut_at_edges<'a>(whole: Interval, calendars: impl Iterator<Item = &'a Calendar>) -> Vec<Interval> {
    let stops = calendars.flat_map(|calendar| calendar.stops_between(whole.start, whole.end));
    let mut edges: Vec<f64> = stops.flat_map(|stop| [stop.start, stop.end]).chain([whole.start, whole.end]).collect();
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    edges.windows(2).map(|pair| Interval { start: pair[0], end: pair[1] }).collect()
}

impl Builder<'_> {
    /// The moment is the origin if `exists` is 0. `known` is its time in the known schedule.
    pub(super) fn add_moment(
        &mut self,
        name: &str,
        intervals: &[Interval],
        exists: ColumnId,
        known: Option<f64>,
    ) -> Moment {
        let mut segments: Vec<Segment> = Vec::new();
        for (number, &interval) in (1..).zip(intervals) {
            let known_part =
                known.filter(|&time| number == 1 || time >= interval.start).map(|time| time - interval.start);
            let reached = segments.last().map_or(exists, |previous| {
                let reached = self.milp.binary(format!("b_{name}_{number}"), known_part.is_some());
                self.milp.at_least("full", [(previous.part, 1.0), (reached, -previous.interval.length())], 0.0);
                reached
            });
            let part = self.milp.real(format!("q_{name}_{number}"), interval.length(), known_part.unwrap_or(0.0));
            self.milp.at_most("reach", [(part, 1.0), (reached, -interval.length())], 0.0);
            segments.push(Segment { interval, reached, part });
        }
        Moment { origin: self.modes.origin, segments }
    }

    /// Its elapsed times, its start, and its end if it can pause. Both lie in `segments`.
    pub(super) fn time_among_stops(
        &mut self,
        stint: &Stint<'_>,
        mut segments: Vec<Interval>,
    ) -> (Span, Moment, Option<Moment>) {
        let &Stint { ref label, exists, work, calendar, may_pause, window, known } = stint;
        if segments.is_empty() {
            segments.push(Interval { start: window.start, end: window.start });
        }
        let start = self.add_moment(&format!("s{label}"), &segments, exists, known.map(|known| known.start));
        // Work that ends as a stop begins ends in its stretch.
        let known_end = known.map(|known| known.end.next_down().max(known.start));
        let end = (may_pause && segments.len() > 1)
            .then(|| self.add_moment(&format!("e{label}"), &segments, exists, known_end));
        let latest = (window.end - self.modes.origin).max(0.0);
        let start_column = self.milp.define(format!("t_{label}"), latest, start.elapsed_time());
        let mut elapsed = Span { start: start_column, end: vec![(start_column, 1.0), (work, 1.0)], latest };
        match &end {
            Some(end) => {
                let end_column = self.milp.define(format!("c_{label}"), latest, end.elapsed_time());
                self.milp.at_least("span", [(end_column, 1.0)].into_iter().chain(negated(&elapsed.end)), 0.0);
                elapsed.end = vec![(end_column, 1.0)];
                // Both count the working time before the first segment, which cancels.
                let (until_end, until_start) = (end.working_time(calendar), start.working_time(calendar));
                let between =
                    until_end.into_iter().chain(negated(&until_start)).filter(|&(column, _)| column != exists);
                self.milp.equal("work", between.chain([(work, -1.0)]), 0.0);
            }
            None => self.fit_in_stretch(stint, &start),
        }
        (elapsed, start, end)
    }

    /// The work fits in what is left of the stretches that the start has reached, which is the rest of its own.
    fn fit_in_stretch(&mut self, stint: &Stint<'_>, start: &Moment) {
        let stretches = start.segments.iter().filter(|segment| works_in(stint.calendar, segment.interval));
        let left = stretches.flat_map(|segment| [(segment.reached, segment.interval.length()), (segment.part, -1.0)]);
        self.milp.at_least("fit", left.chain([(stint.work, -1.0)]), 0.0);
    }

    /// A run that starts just as a stop begins has not begun until after it.
    pub(super) fn leave_time_to_begin(&mut self, stint: &Stint<'_>, start: &Moment) {
        for (own, next) in start.segments.iter().zip(&start.segments[1..]) {
            let length = own.interval.length();
            let known_lead = stint.known.map(|known| own.interval.end - known.start).filter(|&lead| lead > 0.0);
            let lead = (TIME_TO_BEGIN * self.modes.span()).min(length).min(known_lead.unwrap_or(length));
            if works_in(stint.calendar, own.interval) {
                self.milp.at_most("begin", [(own.part, 1.0), (own.reached, lead - length), (next.reached, -lead)], 0.0);
            }
        }
    }

    /// Only a run without work has this moment within a stop.
    pub(super) fn keep_out_of_stops(&mut self, stint: &Stint<'_>, moment: &Moment, longest: f64) {
        let stops = (0..moment.segments.len()).filter(|&at| !works_in(stint.calendar, moment.segments[at].interval));
        let lies_in = |at: usize| {
            let passed = moment.segments.get(at + 1).map(|next| (next.reached, -longest));
            passed.into_iter().chain([(moment.segments[at].reached, longest)])
        };
        let in_a_stop = merged(stops.flat_map(lies_in).collect());
        if !in_a_stop.is_empty() {
            self.milp.at_most("idle", in_a_stop.into_iter().chain([(stint.work, 1.0)]), longest);
        }
    }
}
