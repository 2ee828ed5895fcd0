//! What resources and stock mean for a problem before any search: which can never run short, and what must wait for a receipt.

use index_vec::{IndexVec, index_vec};

use super::{Operation, Problem};
use crate::plant::{ItemId, Need, ResourceId};

impl Problem<'_> {
    /// So a plant pays nothing for a resource or an item that never binds.
    pub(super) fn drop_ample_supplies(&mut self) {
        let peaks = self.peak_demands();
        let may_bind = |need: &Need| peaks[need.resource] > u64::from(self.resources[need.resource].units);
        self.techs.iter_mut().for_each(|tech| tech.needs.retain(may_bind));
        for machine in &mut self.machines {
            let has_own_hours = machine.setup_calendar != machine.calendar;
            let has_setups = !machine.crew.is_empty() && machine.longest_setup() > 0.0;
            machine.crew.retain(|need| has_setups && (has_own_hours || may_bind(need)));
        }
        let used = self.totals(|operation| &operation.uses);
        let may_run_out = |&(item, _): &(ItemId, f64)| used[item] > self.items[item].stock;
        for operation in &mut self.operations {
            operation.uses.retain(may_run_out);
            operation.yields.retain(may_run_out);
        }
    }

    /// No more units than these are ever needed at once.
    fn peak_demands(&self) -> IndexVec<ResourceId, u64> {
        let mut peaks = index_vec![0; self.resources.len()];
        for machine in self.machines.iter().filter(|_| !self.resources.is_empty()) {
            let mut most: IndexVec<ResourceId, u32> = index_vec![0; self.resources.len()];
            for need in machine.techs.iter().flat_map(|&tech| &self.techs[tech].needs).chain(&machine.crew) {
                most[need.resource] = most[need.resource].max(need.units);
            }
            peaks.iter_mut().zip(most).for_each(|(peak, most)| *peak += u64::from(most));
        }
        for tech in self.techs.iter().filter(|tech| tech.machines.is_empty()) {
            let runs = self.steps[tech.step].operations.len() as u64;
            tech.needs.iter().for_each(|need| peaks[need.resource] += runs * u64::from(need.units));
        }
        peaks
    }

    /// Of all operations together.
    pub fn totals(&self, flows: fn(&Operation) -> &Vec<(ItemId, f64)>) -> IndexVec<ItemId, f64> {
        let mut totals = index_vec![0.0; self.items.len()];
        self.operations.iter().flat_map(flows).for_each(|&(item, quantity)| totals[item] += quantity);
        totals
    }

    /// Whether the resources have so many units at all.
    pub fn can_meet(&self, needs: &[Need]) -> bool {
        needs.iter().all(|need| need.units <= self.resources[need.resource].units)
    }

    /// A technology that needs more units than there are never runs, and an operation waits for the
    /// receipts that it needs even if it has the item to itself.
    pub(super) fn wait_for_supplies(&mut self) {
        for tech in self.techs.indices().filter(|_| !self.resources.is_empty()) {
            if !self.can_meet(&self.techs[tech].needs) {
                self.techs[tech].earliest_start = f64::INFINITY;
            }
        }
        let yielded = self.totals(|operation| &operation.yields);
        for operation in &mut self.operations {
            for &(item, quantity) in &operation.uses {
                let mut missing = quantity * (1.0 - 1e-8) - self.items[item].stock - yielded[item];
                for receipt in &self.items[item].receipts {
                    operation.head = if missing > 0.0 { operation.head.max(receipt.time) } else { operation.head };
                    missing -= receipt.quantity;
                }
            }
        }
    }
}
