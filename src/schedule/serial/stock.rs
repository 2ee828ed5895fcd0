//! The level of each item over time.

use index_vec::IndexVec;

use crate::plant::{Item, ItemId};

/// A shortage below this share of what is used is rounding. The verifier lets more pass.
const ROUNDING: f64 = 1e-11;

/// From `time` on there is so much.
#[derive(Debug, Clone, Copy)]
struct Level {
    time: f64,
    quantity: f64,
}

pub struct Stock {
    levels: IndexVec<ItemId, Vec<Level>>,
    /// Each change, with the position of its level.
    changes: Vec<(ItemId, usize, f64)>,
    /// By receipts alone.
    untouched: IndexVec<ItemId, Vec<Level>>,
    used_in_all: IndexVec<ItemId, f64>,
}

impl Stock {
    pub fn new(items: &IndexVec<ItemId, Item>, used_in_all: IndexVec<ItemId, f64>) -> Self {
        let levels = |item: &Item| {
            let mut levels = vec![Level { time: 0.0, quantity: item.stock }];
            for receipt in &item.receipts {
                levels
                    .push(Level { time: receipt.time, quantity: levels[levels.len() - 1].quantity + receipt.quantity });
            }
            levels
        };
        let levels: IndexVec<ItemId, _> = items.iter().map(levels).collect();
        Self { untouched: levels.clone(), levels, changes: Vec::new(), used_in_all }
    }

    /// The first time from `ready` on from which `quantity` can be spared for good. The error is the share of it that never can.
    #[inline]
    pub fn first_time_for(&self, item: ItemId, quantity: f64, ready: f64) -> Result<f64, f64> {
        let (levels, least) = (&self.levels[item], quantity - ROUNDING * self.used_in_all[item]);
        let mut time = None;
        for level in levels.iter().rev().take_while(|level| level.quantity >= least) {
            time = Some(level.time.max(ready));
            if level.time <= ready {
                break;
            }
        }
        time.ok_or_else(|| 1.0 - levels[levels.len() - 1].quantity.max(0.0) / quantity)
    }

    /// At one moment, what arrives is listed before what is used, so that no level dips for no time.
    #[inline]
    pub fn change(&mut self, item: ItemId, time: f64, by: f64) {
        let levels = &mut self.levels[item];
        let is_earlier = |level: &Level| if by < 0.0 { level.time <= time } else { level.time < time };
        let position = levels.iter().rposition(is_earlier).map_or(1, |position| position + 1);
        levels.insert(position, Level { time, ..levels[position - 1] });
        levels[position..].iter_mut().for_each(|level| level.quantity += by);
        self.changes.push((item, position, by));
    }

    pub fn change_count(&self) -> usize {
        self.changes.len()
    }

    /// Keeps the first `count` changes.
    pub fn undo_from(&mut self, count: usize) {
        if count == 0 && !self.changes.is_empty() {
            self.levels.raw.clone_from(&self.untouched.raw);
            self.changes.clear();
        }
        for (item, position, by) in self.changes.drain(count..).rev() {
            self.levels[item].remove(position);
            self.levels[item][position..].iter_mut().for_each(|level| level.quantity -= by);
        }
    }
}
