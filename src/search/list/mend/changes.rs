//! Most changes begin on a chain of runs that holds up a late order or the end of the plan. Others send a moved
//! run back to its planned place, so that no move stays unless it pays.

use index_vec::{IndexVec, index_vec};

use super::Mender;
use crate::plant::{MachineId, Objective};
use crate::problem::OperationId;
use crate::schedule::Lot;
use crate::schedule::moves::Moved;
use crate::schedule::serial::{Activity, Tally};

/// The share of the changes that begin at the damage.
const DAMAGE_SHARE: f64 = 0.6;

impl Mender<'_> {
    /// `list` has just been counted and timed.
    pub(super) fn survey(&mut self, list: &[Activity]) {
        let problem = self.search.problem;
        let mut last_on: IndexVec<MachineId, Option<(f64, usize)>> = index_vec![None; problem.machines.len()];
        let mut last_of: IndexVec<OperationId, Option<(f64, usize)>> = index_vec![None; problem.operations.len()];
        let (makespan, mut before) = (self.search.serial.tally().figures.makespan, Tally::default());
        self.moved.clone_from(&self.counter.moved);
        self.costly.clear();
        self.holders.clear();
        self.search.own_steps += 2 * list.len() as u64;
        for (position, (activity, (span, tally))) in list.iter().zip(self.search.serial.timed()).enumerate() {
            let is_costly = tally.violation > before.violation
                || match problem.objective() {
                    Objective::Makespan => span.end >= makespan,
                    objective => tally.figures[objective] > before.figures[objective],
                };
            before = *tally;
            self.costly.extend(is_costly.then_some(position));
            self.holders.push(activity.lot().and_then(|Lot { operation, tech, .. }| {
                let own = Some((span.end, position));
                let links = problem.operations[operation].predecessors.iter().map(|&earlier| last_of[earlier]);
                let machines =
                    problem.techs[tech].machines.iter().map(|&machine| std::mem::replace(&mut last_on[machine], own));
                let holder = machines.chain(links).flatten().max_by(|a, b| a.0.total_cmp(&b.0));
                last_of[operation] = own;
                holder.map(|holder| holder.1)
            }));
        }
    }

    /// Gives the first position that has changed.
    pub(super) fn change(&mut self, list: &mut Vec<Activity>) -> Option<usize> {
        let random = &mut self.search.mover.random;
        let mut at = random.below(list.len());
        if !self.costly.is_empty() && random.chance(DAMAGE_SHARE) {
            let chain = std::iter::successors(Some(*random.pick(&self.costly)), |&later| self.holders[later]);
            at = chain.clone().nth((chain.count() as f64 * random.unit().powi(2)) as usize)?;
        }
        self.search.mover.change_at(list, at).map(|changed| changed.start)
    }

    /// Gives a moved run its planned technology, and a place after the planned run before it on its machines.
    pub(super) fn send_home(&mut self, list: &mut Vec<Activity>) -> Option<usize> {
        let (tables, problem) = (self.search.tables, self.search.problem);
        let Moved { operation, .. } = *self.moved.get(self.search.mover.random.below(self.moved.len()))?;
        let is_own = |activity: &Activity| activity.lot().is_some_and(|lot| lot.operation == operation);
        let mut from = list.iter().position(is_own).unwrap_or(list.len());
        list.retain(|activity| !is_own(activity));
        let mut lots = Vec::new();
        for index in self.counter.planned_of(operation) {
            let (run, own) = (&self.counter.planned[index], &problem.operations[operation]);
            let lot = Lot { operation, tech: run.tech?, work: run.work };
            let is_in = |linked: &[OperationId], other: &Activity| {
                other.lot().is_some_and(|other| linked.contains(&other.operation))
            };
            let is_home_here = |other: &Activity, is_before: bool| {
                other.lot().is_some_and(|other| {
                    problem.techs[other.tech]
                        .machines
                        .iter()
                        .any(|machine| problem.techs[lot.tech].machines.contains(machine))
                        && self.counter.planned_of(other.operation).any(|theirs| (theirs < index) == is_before)
                        && (other.operation == operation
                            || !self.moved.iter().any(|moved| moved.operation == other.operation))
                })
            };
            let first = list
                .iter()
                .rposition(|other| is_in(&own.predecessors, other) || is_home_here(other, true))
                .map_or(0, |last| last + 1);
            let last = list.iter().position(|other| is_in(&own.successors, other)).unwrap_or(list.len());
            let room = list.get(first..last)?;
            let room = room.iter().position(|other| is_home_here(other, false)).unwrap_or(room.len());
            let position = first + self.search.mover.random.below(room + 1);
            list.insert(position, Activity::Run(lot));
            lots.push(lot);
            from = from.min(position);
        }
        let is_whole = lots
            .iter()
            .map(|&lot| tables.operations[operation].mode_on(lot.tech).map_or(0.0, |_| tables.share(lot)))
            .sum::<f64>()
            > 1.0 - 1e-10;
        (is_whole && tables.allows(&lots)).then_some(from)
    }
}
