//! A calendar's stretches of working time, laid out for quick look-ups.

use super::Interval;

/// Work that passes the end of a stretch by a rounding error must not wait for the next one.
/// The verifier lets several times as much pass.
fn rounding(work: f64, time: f64) -> f64 {
    2e-10 * work + 2e-15 * time
}

/// A binary search whose answer is nearly always 0 or 1.
#[inline]
fn count_while<T>(items: &[T], holds: impl Fn(&T) -> bool) -> usize {
    items.iter().take(2).position(|item| !holds(item)).unwrap_or_else(|| items.partition_point(holds))
}

#[derive(Debug)]
pub struct Timeline {
    /// In order and apart. Only the last may be endless.
    stretches: Vec<Interval>,
    /// The working time before each stretch, and after the last.
    worked: Vec<f64>,
    /// For equal slices of time, the position of the first stretch that ends after the slice begins.
    index: Vec<u32>,
    slices_per_unit: f64,
    /// Nothing is known of later times.
    pub horizon: f64,
}

impl Timeline {
    /// `working` less `stops`, up to `horizon`. Both lists are in order and apart.
    pub fn new(working: &[Interval], stops: &[Interval], horizon: f64) -> Self {
        let mut stretches = Vec::new();
        for &Interval { mut start, end } in working {
            let end = end.min(horizon);
            let first = stops.partition_point(|stop| stop.end <= start);
            for stop in stops[first..].iter().take_while(|stop| stop.start < end) {
                stretches.push(Interval { start, end: stop.start });
                start = stop.end;
            }
            stretches.push(Interval { start, end });
        }
        stretches.retain(|stretch| stretch.start < stretch.end);
        let mut worked = vec![0.0];
        stretches.iter().for_each(|stretch| worked.push(worked[worked.len() - 1] + stretch.length()));
        let slices = 4 * stretches.len();
        let slices_per_unit =
            slices as f64 / stretches.last().map_or(1.0, |last| last.start.max(f64::MIN_POSITIVE.sqrt()));
        // A little early, so that rounding cannot skip a stretch.
        let begin = |slice: usize| (slice as f64 - 0.01) / slices_per_unit;
        let index = (0..=slices).map(|slice| stretches.partition_point(|stretch| stretch.end <= begin(slice)) as u32);
        Self { index: index.collect(), slices_per_unit, stretches, worked, horizon }
    }

    /// The position of the first stretch that ends after `time`.
    #[inline]
    fn position(&self, time: f64) -> usize {
        let first = self.index[((time * self.slices_per_unit) as usize).min(self.index.len() - 1)] as usize;
        first + count_while(&self.stretches[first..], |stretch| stretch.end <= time)
    }

    /// The stretches that end after `time`.
    pub fn stretches_from(&self, time: f64) -> &[Interval] {
        &self.stretches[self.position(time)..]
    }

    /// `None` if it does not end before the horizon.
    #[inline]
    pub fn with_pauses(&self, ready: f64, work: f64) -> Option<Interval> {
        let first = self.position(ready);
        let stretch = self.stretches.get(first)?;
        let start = ready.max(stretch.start);
        let rest = work - (stretch.end - start);
        let spare = rounding(work, start + work);
        if rest <= spare {
            return Some(Interval { start, end: (start + work).min(stretch.end) });
        }
        let total = self.worked[first + 1] + rest;
        let last = first + 1 + count_while(self.worked.get(first + 2..)?, |&worked| worked < total - spare);
        let stretch = self.stretches.get(last)?;
        let rest = rest - (self.worked[last] - self.worked[first + 1]);
        Some(Interval { start, end: (stretch.start + rest).min(stretch.end) })
    }

    /// `None` if no stretch before the horizon has room.
    pub fn without_pauses(&self, ready: f64, work: f64) -> Option<Interval> {
        self.stretches_from(ready).iter().find_map(|stretch| {
            let start = ready.max(stretch.start);
            let end = start + work;
            (end <= stretch.end + rounding(work, end)).then(|| Interval { start, end: end.min(stretch.end) })
        })
    }

    /// Work that does not fit after time 0 starts before it, as if machines had always worked then.
    pub fn latest_start(&self, end: f64, work: f64, may_pause: bool) -> f64 {
        let last = self.position(end);
        let earlier =
            &self.stretches[..last + usize::from(self.stretches.get(last).is_some_and(|last| last.start < end))];
        let mut rest = work;
        for stretch in earlier.iter().rev() {
            let end = end.min(stretch.end);
            if rest <= end - stretch.start + rounding(work, end) {
                return (end - rest).max(stretch.start);
            } else if may_pause {
                rest -= end - stretch.start;
            }
        }
        end.min(0.0) - rest
    }

    pub fn work_between(&self, start: f64, end: f64) -> f64 {
        let (first, last) = (self.position(start), self.position(end));
        let part = |position: usize| {
            self.stretches
                .get(position)
                .map_or(0.0, |stretch| (stretch.end.min(end) - stretch.start.max(start)).max(0.0))
        };
        if last <= first {
            part(first)
        } else {
            part(first) + (self.worked[last] - self.worked[first + 1]) + part(last)
        }
    }
}
