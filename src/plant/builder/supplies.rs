//! Resources and stock.

use super::{Flaw, PlantBuilder, Quantity};
use crate::plant::{Calendar, Item, ItemId, MachineId, Name, Need, Receipt, Resource, ResourceId, StepId};
use crate::wording::excerpt;

/// So that no sum of units overflows.
const MOST_UNITS: u32 = 1_000_000_000;

impl PlantBuilder {
    pub fn add_resource(&mut self, name: Name, units: u32, is_kept: bool) -> Result<ResourceId, Flaw> {
        check_units(units)?;
        self.stops.add_resource();
        Ok(self.plant.resources.push(Resource { name, units, is_kept, calendar: Calendar::default() }))
    }

    /// What each setup on the machine that takes time holds. It replaces what was set before.
    pub fn set_crew(&mut self, machine: MachineId, needs: Vec<Need>) -> Result<(), Flaw> {
        self.check_needs(&needs)?;
        self.plant.rules.crew[machine] = needs;
        Ok(())
    }

    /// A need above the units that there are is no flaw: another technology may do without.
    pub(super) fn check_needs(&self, needs: &[Need]) -> Result<(), Flaw> {
        for (position, need) in needs.iter().enumerate() {
            let name = excerpt(self.plant.resources[need.resource].name.as_str());
            check_units(need.units)?;
            if need.units == 0 {
                return Err(Flaw::new(format!("this needs no unit of `{name}`"), "leave it out"));
            } else if needs[..position].iter().any(|earlier| earlier.resource == need.resource) {
                return Err(Flaw::new(format!("resource `{name}` is listed twice"), "write `2` before its name"));
            }
        }
        Ok(())
    }

    /// With none in stock.
    pub fn add_item(&mut self, name: Name) -> ItemId {
        self.plant.items.push(Item { name, stock: 0.0, receipts: Vec::new() })
    }

    /// What arrives at or before the start counts as stock.
    pub fn add_receipt(&mut self, item: ItemId, Receipt { time, quantity }: Receipt) -> Result<(), Flaw> {
        Quantity::Volume.check(quantity)?;
        let item = &mut self.plant.items[item];
        if Quantity::Time.check(time.max(0.0))? == 0.0 {
            item.stock += quantity;
        } else {
            let position = item.receipts.partition_point(|earlier| earlier.time <= time);
            item.receipts.insert(position, Receipt { time, quantity });
        }
        Ok(())
    }

    pub fn add_use(&mut self, step: StepId, item: ItemId, quantity: f64) -> Result<(), Flaw> {
        add_quantity(&mut self.plant.steps[step].uses, item, quantity)
    }

    pub fn add_yield(&mut self, step: StepId, item: ItemId, quantity: f64) -> Result<(), Flaw> {
        add_quantity(&mut self.plant.steps[step].yields, item, quantity)
    }
}

fn check_units(units: u32) -> Result<(), Flaw> {
    if units <= MOST_UNITS { Ok(()) } else { Err(format!("a resource may have {MOST_UNITS} units at most").into()) }
}

/// Each item stands once in the list.
fn add_quantity(list: &mut Vec<(ItemId, f64)>, item: ItemId, quantity: f64) -> Result<(), Flaw> {
    Quantity::Volume.check(quantity)?;
    match list.iter_mut().find(|(listed, _)| *listed == item) {
        Some((_, sum)) => *sum += quantity,
        None => list.push((item, quantity)),
    }
    Ok(())
}
