//! The rows of the rates, the products and the materials.

use super::Value;
use super::sheets::{Rows, joined, name, number_unless, text_if};
use crate::input::tables::cell_names;
use crate::plant::{Name, Need, Plant, Speed, Step, TechId};

pub fn rates(plant: &Plant) -> Rows {
    plant.products.iter().flat_map(|product| &product.techs).map(|&tech| rate(plant, tech)).collect()
}

fn rate(plant: &Plant, id: TechId) -> Vec<Value> {
    let (tech, product, step) = (&plant.techs[id], plant.product_of(id), plant.step_of(id));
    let machines = || tech.machines.iter().map(|&machine| &plant.machines[machine].name);
    let parts = [&product.name].into_iter().chain(&step.name).chain(machines().filter(|_| step.techs.len() > 1));
    let holds_alike = step.techs.iter().filter(|&&other| plant.techs[other].machines == tech.machines);
    // Where resources tell technologies apart, their names depend on each other.
    let has_default_name = parts.map(Name::as_str).collect::<Vec<_>>().join(".") == tech.name.as_str()
        && (tech.needs.is_empty() || step.techs.len() == 1 || (!tech.machines.is_empty() && holds_alike.count() == 1));
    let [rate, duration, size] = match tech.pace.speed {
        Speed::Rate(rate) => [Some(rate), None, None],
        Speed::Takes(time) => [None, Some(time), None],
        Speed::Batches { time, size } => [None, Some(time), Some(size)],
    }
    .map(|number| number.map_or(Value::Empty, Value::Number));
    vec![
        name(&product.name),
        step_name(plant, step),
        joined(machines(), " + "),
        rate,
        duration,
        size,
        number_unless(tech.pace.plus, 0.0),
        number_unless(step.lag.wait, 0.0),
        number_unless(step.lag.within, f64::INFINITY),
        needs(plant, &tech.needs),
        if has_default_name { Value::Empty } else { name(&tech.name) },
        number_unless(plant.rules.min_volume[id], 0.0),
        Value::Empty,
        text_if(!plant.may_pause(id), "no"),
    ]
}

/// Steps with numbers are sorted by them, and case does not tell steps apart; but neither holds within quotes.
fn step_name(plant: &Plant, step: &Step) -> Value {
    let Some(own) = &step.name else { return Value::Empty };
    let all = plant.products[step.product].steps.iter().filter_map(|&step| plant.steps[step].name.as_ref());
    let numbers: Vec<Option<f64>> = all.clone().map(|name| name.as_str().parse().ok()).collect();
    let is_in_turn = numbers.iter().flatten().is_sorted_by(|a, b| a < b);
    let has_namesake = all.filter(|name| name.as_str().eq_ignore_ascii_case(own.as_str())).count() > 1;
    if is_in_turn && !has_namesake { name(own) } else { Value::Text(cell_names::quoted(own.as_str())) }
}

fn needs(plant: &Plant, needs: &[Need]) -> Value {
    let need = |need: &Need| {
        let name = cell_names::spelling(plant.resources[need.resource].name.as_str());
        match need.units {
            1 => name,
            units if name.starts_with(['"', 'x']) => format!("{units} x {name}"),
            units => format!("{units} {name}"),
        }
    };
    text_if(!needs.is_empty(), &needs.iter().map(need).collect::<Vec<_>>().join(", "))
}

/// Each attribute's heading, and the rows. A product whose attributes stand in another order has several rows.
pub fn products(plant: &Plant) -> (Vec<String>, Rows) {
    let (mut attributes, mut rows) = (Vec::<&Name>::new(), Vec::new());
    let is_needed = !plant.attribute_rules.is_empty();
    for product in &plant.products {
        let rows_above = rows.len();
        let steps = product.steps.iter().map(|&step| &plant.steps[step]);
        let of_steps = steps.map(|step| (step_name(plant, step), &step.attributes));
        for (step, pairs) in [(Value::Empty, &product.attributes)].into_iter().chain(of_steps) {
            let mut cells = Vec::new();
            for (attribute, value) in pairs {
                let column = attributes.iter().position(|known| *known == attribute).unwrap_or(attributes.len());
                attributes.extend((column == attributes.len()).then_some(attribute));
                cells.push((column, name(value)));
            }
            for in_turn in cells.chunk_by(|a, b| a.0 < b.0) {
                let mut row = vec![name(&product.name), step.clone()];
                for (column, value) in in_turn {
                    row.resize(2 + column, Value::Empty);
                    row.push(value.clone());
                }
                rows.push(row);
            }
        }
        rows.extend((is_needed && rows.len() == rows_above).then(|| vec![name(&product.name)]));
    }
    (attributes.into_iter().map(|attribute| cell_names::spelling(attribute.as_str())).collect(), rows)
}

pub fn materials(plant: &Plant) -> Rows {
    let mut rows = Vec::new();
    for step in plant.products.iter().flat_map(|product| &product.steps).map(|&step| &plant.steps[step]) {
        let uses = step.uses.iter().map(|&(item, quantity)| (item, [Value::Number(quantity), Value::Empty]));
        let yields = step.yields.iter().map(|&(item, quantity)| (item, [Value::Empty, Value::Number(quantity)]));
        for (item, quantities) in uses.chain(yields) {
            let names =
                [name(&plant.products[step.product].name), step_name(plant, step), name(&plant.items[item].name)];
            rows.push(names.into_iter().chain(quantities).collect());
        }
    }
    rows
}
