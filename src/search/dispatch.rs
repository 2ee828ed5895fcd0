//! A first plan in one pass: the most urgent operation next, on the technology that finishes it soonest.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::tables::Tables;
use crate::problem::{Mode, OperationId};
use crate::schedule::Lot;
use crate::schedule::timing::Timer;

/// The operations to make, the most urgent first, and each after those that it waits for.
pub fn by_urgency(tables: &Tables<'_>) -> Vec<OperationId> {
    let mut operations = tables.problem.by_precedence.clone();
    let mut latest: IndexVec<OperationId, f64> =
        tables.operations.iter().map(|table| table.latest_end.min(table.due)).collect();
    for &id in operations.iter().rev() {
        let table = &tables.operations[id];
        let start = latest[id] - if table.is_needed { table.least_length() + table.wait } else { 0.0 };
        table.predecessors.iter().for_each(|&earlier| latest[earlier] = latest[earlier].min(start));
    }
    let head = |id: OperationId| tables.operations[id].head;
    operations.sort_by(|&a, &b| latest[a].total_cmp(&latest[b]).then(head(a).total_cmp(&head(b))));
    operations.retain(|&id| tables.operations[id].is_needed);
    operations
}

/// `None` if some operation fits between no stops.
pub fn dispatch(tables: &Tables<'_>, operations: &[OperationId]) -> Option<Vec<Lot>> {
    let (mut timer, mut lots) = (Timer::new(tables.problem), Vec::new());
    for &operation in operations {
        let table = &tables.operations[operation];
        let (first, mut missing) = (lots.len(), 1.0);
        while missing > 1e-10 {
            let own: &[Lot] = &lots[first..];
            let may_run = |mode: &&Mode| {
                own.iter().filter(|lot| lot.tech == mode.tech).count() < mode.most_runs
                    && (table.may_split || own.iter().all(|lot| lot.tech == mode.tech))
            };
            let candidates = table.modes.iter().filter(may_run).map(|mode| {
                let lot = tables.lot(operation, mode, missing);
                ((tables.share(lot) < missing * (1.0 - 1e-10), timer.place(lot).end), lot)
            });
            let (_, lot) = candidates.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
            timer.record(timer.place(lot));
            missing -= tables.share(lot);
            lots.push(lot);
        }
    }
    Some(lots)
}

/// The lots in their order, except that each waits until those that it comes `after` have gone.
pub fn respecting_precedence(tables: &Tables<'_>, lots: Vec<Lot>) -> Vec<Lot> {
    if !tables.has_links {
        return lots;
    }
    let mut positions: IndexVec<OperationId, Vec<usize>> = index_vec![Vec::new(); tables.operations.len()];
    lots.iter().enumerate().for_each(|(position, lot)| positions[lot.operation].push(position));
    let lots_before = |operation: OperationId| {
        tables.operations[operation].predecessors.iter().map(|&earlier| positions[earlier].len()).sum()
    };
    let mut awaited: IndexVec<OperationId, usize> = tables.operations.indices().map(lots_before).collect();
    let mut ready: BTreeSet<usize> =
        (0..lots.len()).filter(|&position| awaited[lots[position].operation] == 0).collect();
    let mut sorted = Vec::with_capacity(lots.len());
    while let Some(position) = ready.pop_first() {
        sorted.push(lots[position]);
        for &later in &tables.operations[lots[position].operation].successors {
            awaited[later] -= 1;
            if awaited[later] == 0 {
                ready.extend(&positions[later]);
            }
        }
    }
    sorted
}
