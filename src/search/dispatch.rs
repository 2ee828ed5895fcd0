//! A first plan in one pass: the most urgent order next, on the technology that finishes it soonest.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::tables::{Mode, Tables};
use crate::plant::OrderId;
use crate::schedule::Lot;
use crate::schedule::timing::Timer;

/// The orders to make, the most urgent first, and each after those that it waits for.
pub fn by_urgency(tables: &Tables<'_>) -> Vec<OrderId> {
    let mut orders = tables.plant.orders_by_precedence();
    let mut latest: IndexVec<OrderId, f64> = tables.orders.iter().map(|order| order.deadline.min(order.due)).collect();
    let mut heads: IndexVec<OrderId, f64> = tables.orders.iter().map(|order| order.release).collect();
    let quickest =
        |id: OrderId| tables.orders[id].modes.iter().map(|mode| mode.full_work).reduce(f64::min).unwrap_or(0.0);
    for &id in orders.iter().rev() {
        let start = latest[id] - quickest(id) - tables.orders[id].wait;
        tables.orders[id].predecessors.iter().for_each(|&earlier| latest[earlier] = latest[earlier].min(start));
    }
    for &id in &orders {
        let end = heads[id] + quickest(id);
        tables.orders[id].successors.iter().for_each(|&later| heads[later] = heads[later].max(end));
    }
    orders.sort_by(|&a, &b| latest[a].total_cmp(&latest[b]).then(heads[a].total_cmp(&heads[b])));
    orders.retain(|&order| tables.plant.orders[order].volume > 0.0);
    orders
}

/// `None` if some order fits between no stops.
pub fn dispatch(tables: &Tables<'_>, orders: &[OrderId]) -> Option<Vec<Lot>> {
    let (mut timer, mut lots) = (Timer::new(tables.plant), Vec::new());
    for &order in orders {
        let table = &tables.orders[order];
        let (first, mut missing) = (lots.len(), 1.0);
        while missing > 1e-10 {
            let own: &[Lot] = &lots[first..];
            let may_run = |mode: &&Mode| {
                own.iter().filter(|lot| lot.tech == mode.tech).count() < mode.most_runs
                    && (table.may_split || own.iter().all(|lot| lot.tech == mode.tech))
            };
            let candidates = table.modes.iter().filter(may_run).map(|mode| {
                let lot = tables.lot(order, mode, missing);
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
    if !tables.has_precedence {
        return lots;
    }
    let mut positions: IndexVec<OrderId, Vec<usize>> = index_vec![Vec::new(); tables.orders.len()];
    lots.iter().enumerate().for_each(|(position, lot)| positions[lot.operation].push(position));
    let lots_before =
        |order: OrderId| tables.orders[order].predecessors.iter().map(|&earlier| positions[earlier].len()).sum();
    let mut awaited: IndexVec<OrderId, usize> = tables.orders.indices().map(lots_before).collect();
    let mut ready: BTreeSet<usize> =
        (0..lots.len()).filter(|&position| awaited[lots[position].operation] == 0).collect();
    let mut sorted = Vec::with_capacity(lots.len());
    while let Some(position) = ready.pop_first() {
        sorted.push(lots[position]);
        for &later in &tables.orders[lots[position].operation].successors {
            awaited[later] -= 1;
            if awaited[later] == 0 {
                ready.extend(&positions[later]);
            }
        }
    }
    sorted
}
