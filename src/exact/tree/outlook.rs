//! Whether the tree is likely to be finished, judged by how its bound has risen.

/// About a second. Before that, the bound says too little.
const FIRST_REVIEW: u64 = 25_000_000;
/// The gain is averaged over so many doublings of the work.
const DOUBLINGS_COMPARED: usize = 3;
/// The most doublings that the gap may still need at the first review, at the gain so far. A bound
/// jumps at the end, so a tree takes far fewer than it seems to need.
const MOST_DOUBLINGS: f64 = 24.0;
/// So many fewer are allowed at each later review.
const FEWER_DOUBLINGS: f64 = 2.5;
/// Without a schedule there is no gap to judge by.
const REVIEWS_WITHOUT_SCHEDULE: usize = 3;

pub struct Outlook {
    first_work: u64,
    /// The bound after each doubling of the work.
    bounds: Vec<f64>,
}

impl Outlook {
    pub fn since(first_work: u64) -> Self {
        Self { first_work, bounds: Vec::new() }
    }

    pub fn is_hopeless(&mut self, work: u64, bound: f64, cutoff: f64) -> bool {
        if work - self.first_work < (FIRST_REVIEW >> DOUBLINGS_COMPARED) << self.bounds.len() {
            return false;
        }
        self.bounds.push(bound);
        let Some(review) = self.bounds.len().checked_sub(DOUBLINGS_COMPARED + 1) else { return false };
        if cutoff.is_infinite() {
            return review >= REVIEWS_WITHOUT_SCHEDULE;
        }
        let gain = (bound - self.bounds[review]) / DOUBLINGS_COMPARED as f64;
        cutoff - bound > gain * (MOST_DOUBLINGS - FEWER_DOUBLINGS * review as f64)
    }
}
