//! The units of some resources that are free over time.

use crate::plant::Interval;

/// So many resources share a profile, and are compared in one instruction.
pub const LANES: usize = 4;
pub type Units = [i32; LANES];

#[derive(Debug, Clone, Copy)]
struct Level {
    /// It lasts until the next level's.
    from: f64,
    free: Units,
}

/// A step function. Its last level has all units free.
#[derive(Debug, Clone)]
pub struct Profile(Vec<Level>);

/// An overlap that only rounding makes. The verifier lets more pass.
#[inline]
fn rounding(time: f64) -> f64 {
    2e-15 * time
}

impl Profile {
    pub fn new(units: Units) -> Self {
        Self(vec![Level { from: f64::MIN, free: units }])
    }

    pub fn clear(&mut self) {
        self.0.drain(..self.0.len() - 1);
        self.0[0].from = f64::MIN;
    }

    /// The level that holds at `time`. Most look-ups are near the end.
    #[inline]
    fn position(&self, time: f64) -> usize {
        const NEAR: usize = 12;
        let near = self.0.len().saturating_sub(NEAR);
        match self.0[near..].iter().rposition(|level| level.from <= time) {
            Some(position) => near + position,
            None => self.0[..near].partition_point(|level| level.from <= time) - 1,
        }
    }

    /// The first time from `start` on from which `units` are free for `length`, or up to `until`. There must be so many.
    #[inline]
    pub fn first_room(&self, start: f64, length: f64, until: f64, units: Units) -> f64 {
        self.find(start, length, until, units).0
    }

    /// Also gives the levels that the room begins in, and that come after it.
    #[inline(always)]
    fn find(&self, mut start: f64, length: f64, until: f64, units: Units) -> (f64, usize, usize) {
        let length = length - rounding(start + length);
        let mut first = self.position(start);
        let mut next = first + 1;
        while let Some(level) = self.0.get(next) {
            let is_short = lacks(self.0[next - 1].free, units);
            (start, first) = std::hint::select_unpredictable(is_short, (level.from, next), (start, first));
            if level.from >= start + length || level.from >= until {
                break;
            }
            next += 1;
        }
        (start, first, next)
    }

    /// [`Self::first_room`] and [`Self::take`] in one, for work that never pauses.
    #[inline]
    pub fn take_first_room(&mut self, start: f64, length: f64, units: Units) -> Interval {
        let (start, mut first, mut after) = self.find(start, length, f64::INFINITY, units);
        let end = start + length;
        // It may reach a rounding error into the next level.
        after += self.0[after..].iter().take_while(|level| level.from < end).count();
        if self.0.get(after).is_none_or(|level| level.from > end) {
            self.0.insert(after, Level { from: end, ..self.0[after - 1] });
        }
        if self.0[first].from < start {
            self.0.insert(first + 1, Level { from: start, ..self.0[first] });
            (first, after) = (first + 1, after + 1);
        }
        self.0[first..after]
            .iter_mut()
            .for_each(|level| level.free = std::array::from_fn(|lane| level.free[lane] - units[lane]));
        Interval { start, end }
    }

    /// If `units` are not free for all of `span`, when the last such shortage in it is over.
    #[inline]
    pub fn end_of_shortage(&self, span: Interval, units: Units) -> Option<f64> {
        let end = span.end - rounding(span.end);
        let overlapping = self.0[self.position(span.start)..].windows(2).take_while(|pair| pair[0].from < end);
        overlapping.filter(|pair| lacks(pair[0].free, units)).last().map(|pair| pair[1].from)
    }

    #[inline]
    pub fn take(&mut self, span: Interval, units: Units) {
        self.add(span, units.map(|units| -units));
    }

    pub fn give_back(&mut self, span: Interval, units: Units) {
        let (first, after) = self.add(span, units);
        for position in [after, first] {
            if self.0[position].free == self.0[position - 1].free {
                self.0.remove(position);
            }
        }
    }

    /// Returns the positions of the levels that begin at the span's two ends. It must not be empty.
    #[inline]
    fn add(&mut self, span: Interval, units: Units) -> (usize, usize) {
        let (first, after) = (self.cut_at(span.start), self.cut_at(span.end));
        for level in &mut self.0[first..after] {
            level.free = std::array::from_fn(|lane| level.free[lane] + units[lane]);
        }
        (first, after)
    }

    #[inline]
    fn cut_at(&mut self, time: f64) -> usize {
        let position = self.position(time);
        if self.0[position].from == time {
            return position;
        }
        self.0.insert(position + 1, Level { from: time, ..self.0[position] });
        position + 1
    }
}

#[inline]
fn lacks(free: Units, units: Units) -> bool {
    (0..LANES).fold(false, |lacks, lane| lacks | (free[lane] < units[lane]))
}
