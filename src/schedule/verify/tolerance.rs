//! How far the verifier lets times and volumes be off.

use crate::plant::Plant;

const RELATIVE_TOLERANCE: f64 = 1e-9;

/// What the verifier lets pass, on top of 1e-9 of each volume and of the time since work could begin.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tolerance {
    /// How far a time may be off.
    pub time: f64,
    /// The most of a volume that this may excuse. A fast technology makes a lot in a moment.
    pub share: f64,
    /// When work can begin.
    opening: f64,
    widest_span: f64,
    /// Whether it shrinks beside a setup, run, wait or stop that is as brief as itself.
    excuses_nothing_whole: bool,
}

impl Tolerance {
    pub const STRICT: Self = Self::new(0.0, 0.0);

    pub const fn new(time: f64, share: f64) -> Self {
        Self { time, share, opening: 0.0, widest_span: f64::INFINITY, excuses_nothing_whole: false }
    }

    pub const fn excusing_nothing_whole(self) -> Self {
        Self { excuses_nothing_whole: true, ..self }
    }

    /// For a check that concerns something of this length, of which at most half may be excused.
    pub(super) fn beside(self, length: f64) -> Self {
        let shrinks = self.excuses_nothing_whole && length > 0.0;
        Self { time: if shrinks { self.time.min(length / 2.0) } else { self.time }, ..self }
    }

    /// Without the leeway that rounded times need.
    pub(super) fn exact(self) -> Self {
        Self { time: 0.0, ..self }
    }

    pub(super) fn for_plant(self, plant: &Plant) -> Self {
        Self { opening: plant.openings().0, widest_span: plant.widest_span(), ..self }
    }

    /// What floating point cannot tell from `time`, after a few operations.
    pub(super) fn rounding(time: f64) -> f64 {
        8e-15 * time.abs()
    }

    pub(super) fn at(self, time: f64) -> f64 {
        self.time + RELATIVE_TOLERANCE * (time - self.opening).abs().min(self.widest_span) + Self::rounding(time)
    }

    pub(super) fn is_before(self, time: f64, limit: f64) -> bool {
        time < limit - self.at(time)
    }

    /// `rate` is that of all the runs that made the volume, whose lengths may each be off.
    pub(super) fn is_short(self, made: f64, needed: f64, rate: f64) -> bool {
        made + (rate * self.time).min(needed * self.share) < needed * (1.0 - RELATIVE_TOLERANCE)
    }
}
