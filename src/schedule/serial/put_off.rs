//! Keeping longest waits: a run that ends too early for its successor is put off, and all from there on is placed again.

use super::{Activity, Serial};
use crate::problem::OperationId;
use crate::schedule::Lot;

impl Serial<'_> {
    /// Looks at the activity that was placed last, and says whether that or more has been taken back.
    ///
    /// `unchecked` is the first position that has not been looked at. Steps that follow each other in the list
    /// are looked at together, so that a whole routing is put off in one go.
    pub(super) fn keep_ties(&mut self, list: &[Activity], unchecked: &mut Option<usize>) -> bool {
        let newest = self.placed.len() - 1;
        let mut earliest = unchecked.take().unwrap_or(newest);
        let operations = &self.problem.operations;
        if let (Some(lot), Some(next)) = (list[newest].lot(), list.get(newest + 1).and_then(Activity::lot))
            && operations[next.operation].within.is_finite()
            && operations[next.operation].predecessors.contains(&lot.operation)
        {
            *unchecked = Some(earliest);
            return false;
        }
        let own_overshoots = (earliest..=newest).filter_map(|at| Some(self.overshoot(list[at].lot()?.operation)));
        let overshoot: f64 = own_overshoots.sum();
        if overshoot == 0.0 {
            return false;
        } else if self.delays[newest].1 >= self.patience {
            self.placed[newest].tally.violation += overshoot;
            return false;
        }
        self.delays[newest].1 += 1;
        let (mut position, mut first_put_off) = (newest + 1, newest);
        while position > earliest {
            position -= 1;
            let Some(lot) = list[position].lot() else { continue };
            let (operation, placed) = (&operations[lot.operation], &self.placed[position]);
            if operation.within.is_infinite() || placed.progress_before.is_some_and(|(_, before)| before.lots > 0) {
                continue;
            }
            let start = placed.span.start.max(self.delays[position].0);
            for progress in operation.predecessors.iter().map(|&earlier| self.progress[earlier]) {
                if progress.lots > 0 && self.excess(start, progress.span.end + operation.within) > 0.0 {
                    let last = progress.last as usize;
                    let lot = list[last].lot().expect("an operation's last activity is a run");
                    self.delays[last].0 =
                        self.delays[last].0.max(self.start_to_end_from(lot, start - operation.within));
                    (earliest, first_put_off) = (earliest.min(last), first_put_off.min(last));
                }
            }
        }
        self.rewind(first_put_off);
        true
    }

    /// By how much a placed operation starts too long after its predecessors.
    fn overshoot(&self, id: OperationId) -> f64 {
        let operation = &self.problem.operations[id];
        let earlier =
            operation.predecessors.iter().map(|&earlier| self.progress[earlier]).filter(|earlier| earlier.lots > 0);
        earlier.map(|earlier| self.excess(self.progress[id].span.start, earlier.span.end + operation.within)).sum()
    }

    /// The earliest start from which the lot ends no sooner than `end`.
    fn start_to_end_from(&self, Lot { tech, work, .. }: Lot, end: f64) -> f64 {
        /// To end after a stop, a run must leave some work for then.
        const LEAST_SHARE_AFTER_A_STOP: f64 = 1e-8;
        let tech = &self.problem.techs[tech];
        if !tech.calendar.has_stops() || !tech.may_pause {
            return end - work;
        }
        let start = tech.calendar.latest_start(end, work, true).max(0.0);
        if self.excess(end, tech.calendar.finish(start, work)) == 0.0 {
            return start;
        }
        tech.calendar.finish(start, LEAST_SHARE_AFTER_A_STOP * work + 1e-13 * end)
    }
}
