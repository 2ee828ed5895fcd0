//! Double justification (Valls, Ballestín and Quintanilla, 2005): pushing all runs to the end and then to the
//! start again closes gaps that no single move would.

use crate::problem::Problem;
use crate::schedule::serial::{Activity, Serial};

pub struct Justifier<'a> {
    backward: Serial<'a>,
    ends: Vec<(f64, Activity)>,
}

impl<'a> Justifier<'a> {
    pub fn new(mirrored: &'a Problem<'a>) -> Self {
        Self { backward: Serial::new(mirrored), ends: Vec::new() }
    }

    pub fn steps(&self) -> u64 {
        self.backward.steps
    }

    /// Turns a list by ends into one by the starts that its activities have when timed backwards. `false` if they cannot be, or take longer than `longest`.
    pub fn justify(&mut self, list: &mut Vec<Activity>, longest: f64) -> bool {
        list.reverse();
        let is_timed =
            self.backward.time(list, 0, |_, tally| tally.violation == 0.0 && tally.outlook <= longest).is_some();
        if is_timed {
            by_ends(&self.backward, list, &mut self.ends);
            list.clear();
            list.extend(self.ends.iter().rev().map(|&(_, activity)| activity));
        }
        is_timed
    }

    /// `serial` must have timed `list` last.
    pub fn sort_by_ends(&mut self, serial: &Serial<'_>, list: &[Activity], sorted: &mut Vec<Activity>) {
        by_ends(serial, list, &mut self.ends);
        sorted.clear();
        sorted.extend(self.ends.iter().map(|&(_, activity)| activity));
    }
}

/// An insertion sort, as the list is nearly in order. Ties keep their order, and so their links.
fn by_ends(serial: &Serial<'_>, list: &[Activity], ends: &mut Vec<(f64, Activity)>) {
    ends.clear();
    for ((span, _), &activity) in serial.timed().zip(list) {
        let position = ends.iter().rposition(|&(end, _)| end <= span.end).map_or(0, |earlier| earlier + 1);
        ends.insert(position, (span.end, activity));
    }
}
