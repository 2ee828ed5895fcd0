//! The exact search, which proves small plants with no solver.

use crate::analysis::Analysis;
use crate::incumbent::Incumbent;
use crate::limit::{Limit, Progress};

/// TEMPORARY body.
pub struct Prover<'a>(&'a Analysis<'a>);

impl<'a> Prover<'a> {
    /// `None` for a plant with rules that it does not handle, or of a size where it has no chance.
    pub fn new(_analysis: &'a Analysis<'a>) -> Option<Self> {
        None
    }

    /// Goes on where it paused, offers the schedules that it finds and raises the bound.
    /// Returns soon after `limit` or a proof.
    pub fn work(&mut self, _incumbent: &Incumbent, _limit: Limit<'_>) -> Progress {
        Progress::Done
    }
}
