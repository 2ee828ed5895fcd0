//! The rows of the resources and the stock.

use super::Value;
use super::sheets::{Rows, joined, moment, name, text_if};
use crate::input::text::date::DayEdge;
use crate::plant::{Need, Plant};
use crate::spelling::spelling;

/// Whether the column `setups` can say it: one unit of each, in the order of the rows.
fn is_simple(crew: &[Need]) -> bool {
    crew.iter().all(|need| need.units == 1) && crew.is_sorted_by_key(|need| need.resource)
}

pub fn resources(plant: &Plant) -> Rows {
    let crews = || plant.machines.iter().zip(&plant.rules.crew).filter(|(_, crew)| is_simple(crew));
    let rows = plant.resources.iter_enumerated().map(|(id, resource)| {
        let served = crews().filter(|(_, crew)| crew.iter().any(|need| need.resource == id));
        vec![
            name(&resource.name),
            Value::Number(resource.units.into()),
            text_if(resource.is_kept, "yes"),
            joined(served.map(|(machine, _)| &machine.name), " | "),
        ]
    });
    rows.collect()
}

/// What follows `setup`, for the crews that the resources' rows leave out.
pub fn other_crews(plant: &Plant) -> impl Iterator<Item = String> {
    plant.machines.iter().zip(&plant.rules.crew).filter(|(_, crew)| !is_simple(crew)).map(|(machine, crew)| {
        let need = |need: &Need| format!("{} {}", need.units, spelling(plant.resources[need.resource].name.as_str()));
        format!("{} needs {}", spelling(machine.name.as_str()), crew.iter().map(need).collect::<Vec<_>>().join(", "))
    })
}

pub fn stock(plant: &Plant) -> Rows {
    let mut rows = Vec::new();
    for item in &plant.items {
        rows.push(vec![name(&item.name), Value::Number(item.stock)]);
        for receipt in &item.receipts {
            let date = moment(plant, receipt.time, DayEdge::Beginning);
            rows.push(vec![name(&item.name), Value::Number(receipt.quantity), date]);
        }
    }
    rows
}
