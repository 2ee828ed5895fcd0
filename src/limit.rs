//! When work that could go on must end.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A moment and a flag to stop at. The default has neither, so work under it is repeatable.
#[derive(Debug, Clone, Copy, Default)]
pub struct Limit<'a> {
    pub end: Option<Instant>,
    pub stop: Option<&'a AtomicBool>,
}

impl Limit<'_> {
    pub fn is_reached(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) || self.end.is_some_and(|end| Instant::now() >= end)
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.end.map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// This limit, or `time` from now if that is sooner.
    pub fn within(self, time: Duration) -> Self {
        Self { end: self.end.into_iter().chain(Instant::now().checked_add(time)).min(), ..self }
    }
}

/// What work that can be resumed says when it returns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// More time may gain more.
    Paused,
    /// More time gains nothing.
    Done,
}
