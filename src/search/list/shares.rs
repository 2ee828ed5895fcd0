//! The moves that change how an operation's work is shared among its modes.

use std::ops::Range;

use super::moves::{Mover, hull};
use crate::problem::{Mode, OperationId};
use crate::schedule::Lot;
use crate::schedule::serial::Activity;

impl Mover<'_> {
    /// Puts the lot at `at` in `mode`. `None` if the operation's other lots do not allow that.
    pub(super) fn reassign(&self, list: &mut [Activity], at: usize, mode: &Mode) -> Option<Range<usize>> {
        let lot = list[at].lot()?;
        if lot.tech != mode.tech {
            let positions = self.positions_of(list, at);
            let share = self.share_left(list, &positions, at);
            list[at] = Activity::Run(Lot { tech: mode.tech, work: mode.lot_work(share), ..lot });
            self.keeps_limits(list, &positions).then_some(())?;
        }
        Some(at..at + 1)
    }

    /// Splits off a lot, joins one to another, or shifts work between two.
    pub(super) fn share(&mut self, list: &mut Vec<Activity>, at: usize, to: usize) -> Option<Range<usize>> {
        let (problem, lot) = (self.tables.problem, list[at].lot()?);
        if !self.tables.passable.is_empty() && self.random.chance(0.1) {
            let operation = *self.random.pick(&self.tables.passable);
            return (!problem.operations[operation].is_needed).then(|| self.add_pass_through(list, at, operation))?;
        } else if !problem.operations[lot.operation].is_needed {
            list.remove(at);
            return Some(at..at);
        }
        let mut positions = self.positions_of(list, at);
        let share = lot.work / problem.mode(lot.operation, lot.tech).work;
        let other = *self.random.pick(&positions);
        let mut giver = at;
        if other == at {
            let mode = self.random.pick(&self.tables.operations[lot.operation].modes);
            // Now and then a pass-through.
            let work = mode.lot_work(share * (1.1 * self.random.unit() - 0.1));
            list.insert(at + 1, Activity::Run(Lot { tech: mode.tech, work, ..lot }));
            positions = self.positions_of(list, at);
        } else if self.random.chance(0.2) {
            list.remove(at);
            giver = other - usize::from(other > at);
            positions = self.positions_of(list, giver);
        } else {
            // Steps of every size, so that the lengths become exact.
            let (theirs, part) = (list[other].lot()?, share * 1e-6_f64.powf(self.random.unit().powi(2)));
            list[other] = Activity::Run(Lot {
                work: theirs.work + part * problem.mode(lot.operation, theirs.tech).work,
                ..theirs
            });
        }
        let own = list[giver].lot()?;
        let work = problem.mode(own.operation, own.tech).lot_work(self.share_left(list, &positions, giver));
        list[giver] = Activity::Run(Lot { work, ..own });
        self.keeps_limits(list, &positions).then_some(())?;
        let changed = positions[0].min(at)..(positions[positions.len() - 1] + 1).max(at);
        let moved = (other == at && self.random.chance(0.5)).then(|| self.drag(list, at + 1..at + 2, to)).flatten();
        Some(moved.map_or(changed.clone(), |moved| hull(moved, changed)))
    }

    /// Of an operation that has nothing to make and no lot yet.
    fn add_pass_through(
        &mut self,
        list: &mut Vec<Activity>,
        at: usize,
        operation: OperationId,
    ) -> Option<Range<usize>> {
        let own = &self.tables.problem.operations[operation];
        let has_any = |part: &[Activity], ids: &[OperationId]| {
            part.iter().filter_map(Activity::lot).any(|lot| lot.operation == operation || ids.contains(&lot.operation))
        };
        if has_any(&list[..at], &own.successors) || has_any(&list[at..], &own.predecessors) {
            return None;
        }
        let mode = self.random.pick(&self.tables.operations[operation].modes);
        list.insert(at, Activity::Run(Lot { operation, tech: mode.tech, work: mode.min_work }));
        // Its links count from the start of the list.
        Some(0..at + 1)
    }

    /// Of all lots of the operation at `at`.
    fn positions_of(&self, list: &[Activity], at: usize) -> Vec<usize> {
        let operation = list[at].lot().map(|lot| lot.operation);
        if operation.is_none_or(|id| self.tables.problem.operations[id].is_whole()) {
            return vec![at];
        }
        (0..list.len()).filter(|&position| list[position].lot().map(|lot| lot.operation) == operation).collect()
    }

    /// What the other lots leave for that at `at`.
    fn share_left(&self, list: &[Activity], positions: &[usize], at: usize) -> f64 {
        let others = positions.iter().filter(|&&position| position != at).filter_map(|&position| list[position].lot());
        1.0 - others.map(|lot| self.tables.share(lot)).sum::<f64>()
    }

    /// Whether the lots keep the limits on modes and runs, and make no more than their minimums force them to.
    fn keeps_limits(&self, list: &[Activity], positions: &[usize]) -> bool {
        let (problem, lots) = (self.tables.problem, || positions.iter().filter_map(|&position| list[position].lot()));
        let has_surplus = lots().map(|lot| self.tables.share(lot)).sum::<f64>() > 1.0 + 1e-10;
        positions.len() == 1
            || lots().all(|lot| {
                let (mode, alike) =
                    (problem.mode(lot.operation, lot.tech), lots().filter(|other| other.tech == lot.tech).count());
                alike <= mode.most_runs
                    && (problem.operations[lot.operation].may_split || alike == positions.len())
                    && !(has_surplus && lot.work > mode.min_work)
            })
    }
}
