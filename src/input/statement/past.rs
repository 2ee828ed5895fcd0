//! What has happened in a plant that is running.

use super::{Moment, Placed, Word};

#[derive(Debug, Clone)]
pub enum PastLine {
    Now(Placed<Moment>),
    Done(DoneLine),
    Fixed { order: Word, tech: Word, start: Placed<Moment>, end: Placed<Moment>, is_under_way: bool },
    FixedSetup { machine: Word, start: Placed<Moment> },
    Waive { order: Word, step: Option<Word> },
}

#[derive(Debug, Clone)]
pub struct DoneLine {
    pub order: Word,
    /// `None` is the last.
    pub step: Option<Word>,
    /// `None` is all.
    pub volume: Option<f64>,
    pub start: Option<Placed<Moment>>,
    pub end: Option<Placed<Moment>>,
    /// The figure from `progress` that `volume` takes in, where work has gone on since.
    pub reported: Option<f64>,
}
