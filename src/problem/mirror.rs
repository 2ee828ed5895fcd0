//! The problem with time running backwards.

use super::{Feature, Problem};

impl Problem<'_> {
    /// Any schedule of the one, read from its end, is a schedule of the other. `None` unless that holds.
    /// It serves only to time lists: its earliest finishes and latest ends are not mirrored.
    pub fn mirrored(&self) -> Option<Self> {
        use Feature::*;
        let is_timeless =
            self.has_only(&[SeveralMachines, Splits, Preemption, Links, Resources, Stock, TechsWithoutMachine])
                && self.longest_setup() == 0.0
                && self.machines.iter().all(|machine| machine.available == 0.0)
                && self.operations.iter().all(|operation| operation.wait == 0.0)
                && self.items.iter().all(|item| item.receipts.is_empty());
        let mut mirrored = is_timeless.then(|| Self::new(self.plant, self.runs))?;
        let (used, yielded) = (self.totals(|operation| &operation.uses), self.totals(|operation| &operation.yields));
        mirrored.items.iter_mut_enumerated().for_each(|(id, item)| item.stock += yielded[id] - used[id]);
        for operation in &mut mirrored.operations {
            std::mem::swap(&mut operation.predecessors, &mut operation.successors);
            std::mem::swap(&mut operation.uses, &mut operation.yields);
            std::mem::swap(&mut operation.head, &mut operation.tail);
        }
        mirrored.by_precedence.reverse();
        Some(mirrored)
    }
}
