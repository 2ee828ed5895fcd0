//! The stock that the past leaves.

use index_vec::IndexVec;

use super::lower::Record;
use crate::plant::{ItemId, OperationId, Plant, Receipt};
use crate::wording::number;

/// Gives a caution for each item of which more has been used than there was.
pub fn settle(plant: &mut Plant, records: &IndexVec<OperationId, Record>, now: f64, is_rest: bool) -> Vec<String> {
    const PAST: f64 = f64::NEG_INFINITY;
    let mut changes: IndexVec<ItemId, Vec<Receipt>> = plant.items.iter().map(|item| item.receipts.clone()).collect();
    changes.iter_mut().flatten().filter(|change| change.time <= now).for_each(|change| change.time = PAST);
    for ((order, step), record) in plant.operations().zip(records) {
        let (volume, step, fixed) = (plant.orders[order].volume, &plant.steps[step], record.fixed.filter(|_| is_rest));
        let taken = if record.has_begun { Some(PAST) } else { fixed.map(|span| span.start) };
        let given =
            if record.left == 0.0 { Some(PAST) } else { fixed.filter(|_| record.rest == 0.0).map(|span| span.end) };
        for (time, flows, volume) in
            [(taken.filter(|_| !record.began_before_start), &step.uses, -volume), (given, &step.yields, volume)]
        {
            let Some(time) = time else { continue };
            flows.iter().for_each(|&(item, each)| changes[item].push(Receipt { time, quantity: each * volume }));
        }
    }
    let mut cautions = Vec::new();
    for (item, mut changes) in plant.items.iter_mut().zip(changes) {
        changes.sort_by(|a, b| a.time.total_cmp(&b.time).then(b.quantity.total_cmp(&a.quantity)));
        let (past, coming) = changes.split_at(changes.partition_point(|change| change.time == PAST));
        let level = item.stock + past.iter().map(|change| change.quantity).sum::<f64>();
        let rounding = 1e-11 * (item.stock + changes.iter().map(|change| change.quantity.abs()).sum::<f64>());
        if level < -rounding {
            cautions.push(format!(
                "what is done has used {} more of {} than there was; none is taken to be left",
                number(-level),
                item.name
            ));
        }
        let mut levels = vec![level.max(0.0)];
        coming.iter().for_each(|change| levels.push(levels[levels.len() - 1] + change.quantity));
        // What a fixed run is going to take is not there for others.
        (1..levels.len()).rev().for_each(|later| levels[later - 1] = levels[later - 1].min(levels[later]).max(0.0));
        let rises = coming
            .iter()
            .zip(levels.windows(2))
            .map(|(change, pair)| Receipt { quantity: pair[1] - pair[0], ..*change });
        (item.stock, item.receipts) = (levels[0], rises.filter(|rise| rise.quantity > 0.0).collect());
    }
    cautions
}
