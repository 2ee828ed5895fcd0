//! Lists of activities, and how to get one from lots or from times.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use crate::plant::{Item, ItemId, MachineId, TechId};
use crate::problem::{Operation, OperationId, Problem};
use crate::schedule::{Lot, SetupStart};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Activity {
    /// Its setups are placed just before it, unless they were listed on their own.
    Run(Lot),
    /// The machine's next setup, which so gets its crew ahead of later activities.
    Setup { machine: MachineId, tech: TechId },
}

impl Activity {
    #[inline]
    pub fn lot(&self) -> Option<Lot> {
        match *self {
            Self::Run(lot) => Some(lot),
            Self::Setup { .. } => None,
        }
    }
}

/// The lots as they are listed, which must be by start, with each setup where its own start puts it.
pub fn in_order_of_starts(problem: &Problem<'_>, lots: &[Lot], starts: &[f64], setups: &[SetupStart]) -> Vec<Activity> {
    let mut visits: IndexVec<MachineId, Vec<usize>> = index_vec![Vec::new(); problem.machines.len()];
    for (position, lot) in lots.iter().enumerate() {
        problem.techs[lot.tech].machines.iter().for_each(|&machine| visits[machine].push(position));
    }
    let mut listed: Vec<(usize, f64, Activity)> = Vec::new();
    for &SetupStart { machine, time } in setups {
        // A setup starts at least its own length before its run, so it is told from one that is a rounding error late.
        let (visits, own) = (&visits[machine], &problem.machines[machine]);
        let work = |visit: usize| {
            own.changeover_from(
                visit.checked_sub(1).map_or(own.initial, |last| Some(lots[visits[last]].tech)),
                lots[visits[visit]].tech,
            )
            .time()
        };
        let first_later = visits.partition_point(|&position| starts[position] <= time);
        let Some(visit) = (first_later..visits.len())
            .find(|&visit| work(visit) > 0.0 && starts[visits[visit]] > time + work(visit) / 2.0)
        else {
            continue;
        };
        let after_previous = visit.checked_sub(1).map_or(0, |last| visits[last] + 1);
        let position = starts.partition_point(|&start| start < time).clamp(after_previous, visits[visit]);
        listed.push((position, time, Activity::Setup { machine, tech: lots[visits[visit]].tech }));
    }
    listed.extend(lots.iter().enumerate().map(|(position, &lot)| (position, f64::INFINITY, Activity::Run(lot))));
    listed.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    listed.into_iter().map(|(.., activity)| activity).collect()
}

/// The lots as they are listed, but that each waits for its predecessors, and for those that yield what it uses.
/// If all that are left lack an item, the first goes on without it.
pub fn producers_first(problem: &Problem<'_>, lots: &[Lot]) -> Vec<Lot> {
    let operations = &problem.operations;
    let mut positions: IndexVec<OperationId, Vec<usize>> = index_vec![Vec::new(); operations.len()];
    lots.iter().enumerate().for_each(|(position, lot)| positions[lot.operation].push(position));
    let mut lots_left: IndexVec<OperationId, usize> = positions.iter().map(Vec::len).collect();
    let awaited = |own: &Operation| own.predecessors.iter().filter(|&&earlier| lots_left[earlier] > 0).count();
    let mut awaited: IndexVec<OperationId, usize> = operations.iter().map(awaited).collect();
    let in_all = |item: &Item| item.stock + item.receipts.iter().map(|receipt| receipt.quantity).sum::<f64>();
    let mut levels: IndexVec<ItemId, f64> = problem.items.iter().map(in_all).collect();
    let mut free: BTreeSet<usize> =
        (0..lots.len()).filter(|&position| awaited[lots[position].operation] == 0).collect();
    let mut listed = Vec::with_capacity(lots.len());
    while let Some(&first) = free.first() {
        let has_begun = |id: OperationId| lots_left[id] < positions[id].len();
        let has_items = |id: OperationId| {
            operations[id].uses.iter().all(|&(item, quantity)| levels[item] >= quantity * (1.0 - 1e-9))
        };
        let next = free
            .iter()
            .copied()
            .find(|&at| has_begun(lots[at].operation) || has_items(lots[at].operation))
            .unwrap_or(first);
        let id = lots[next].operation;
        if !has_begun(id) {
            operations[id].uses.iter().for_each(|&(item, quantity)| levels[item] -= quantity);
        }
        free.remove(&next);
        listed.push(lots[next]);
        lots_left[id] -= 1;
        if lots_left[id] == 0 {
            operations[id].yields.iter().for_each(|&(item, quantity)| levels[item] += quantity);
            for &later in &operations[id].successors {
                awaited[later] -= 1;
                free.extend(positions[later].iter().filter(|_| awaited[later] == 0));
            }
        }
    }
    listed
}

/// The lots, which must follow their predecessors, with each that a longest wait ties to a successor moved up to that.
/// Nothing then comes between them, so the wait can nearly always be kept.
pub fn routings_together(problem: &Problem<'_>, lots: &[Lot]) -> Vec<Lot> {
    let mut places: IndexVec<OperationId, usize> = index_vec![usize::MAX; problem.operations.len()];
    let mut placed = Vec::with_capacity(lots.len());
    for (position, &lot) in lots.iter().enumerate().rev() {
        let tied = problem.operations[lot.operation]
            .successors
            .iter()
            .filter(|&&later| problem.operations[later].within.is_finite());
        let place = tied.map(|&later| places[later]).min().filter(|&place| place != usize::MAX).unwrap_or(position);
        places[lot.operation] = place;
        placed.push((place, position, lot));
    }
    placed.sort_by_key(|&(place, position, _)| (place, position));
    producers_first(problem, &placed.into_iter().map(|(.., lot)| lot).collect::<Vec<_>>())
}
