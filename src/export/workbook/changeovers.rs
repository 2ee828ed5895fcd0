//! A machine's setups as rows of `from`, `to` and `time`.

use std::collections::BTreeMap;

use super::Value;
use super::sheets::name;
use crate::plant::{MachineId, Plant, TechId};

/// Its product's name, if that is enough to tell the technology on this machine.
pub fn label(plant: &Plant, machine: MachineId, tech: TechId) -> Value {
    let product = plant.product_of(tech);
    let here = product.techs.iter().filter(|&&tech| plant.machines[machine].slot(tech).is_some());
    name(if here.count() == 1 { &product.name } else { &plant.techs[tech].name })
}

/// Only the pairs that were given. If all were, one row with `*` stands for those with the commonest time.
pub fn rows(plant: &Plant, id: MachineId) -> Vec<Vec<Value>> {
    let machine = &plant.machines[id];
    let mut labels: Vec<Value> = machine.techs.iter().map(|&tech| label(plant, id, tech)).collect();
    labels.push(Value::Text("clean".into()));
    let row = |from: &Value, to: &Value, time: f64| {
        vec![from.clone(), to.clone(), if time.is_finite() { Value::Number(time) } else { Value::Text("x".into()) }]
    };
    let (any, usual) = (Value::Text("*".into()), usual_time(plant, id));
    let mut rows: Vec<_> = usual.iter().map(|&time| row(&any, &any, time)).collect();
    for from in 0..=machine.clean_slot() {
        for (to, time) in (0..machine.techs.len()).filter_map(|to| Some((to, machine.ordinary(from, to)?.time()))) {
            if from == machine.clean_slot() || Some(time) != usual {
                rows.push(row(&labels[from], &labels[to], time));
            }
        }
    }
    rows
}

/// The time that at least a third of the pairs take, if no pair is left out.
fn usual_time(plant: &Plant, id: MachineId) -> Option<f64> {
    let (machine, size) = (&plant.machines[id], plant.machines[id].techs.len());
    let mut counts: BTreeMap<u64, usize> = BTreeMap::new();
    for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))).filter(|(from, to)| from != to) {
        let time = machine.ordinary(from, to)?.time();
        *counts.entry(time.to_bits()).or_default() += 1;
    }
    let (bits, count) = counts.into_iter().rev().max_by_key(|&(_, count)| count)?;
    let names = plant.products.iter().map(|product| &product.name).chain(plant.techs.iter().map(|tech| &tech.name));
    let is_star_free = names.into_iter().all(|name| name.as_str().trim() != "*");
    (count > 1 && 3 * count >= size * (size - 1) && is_star_free).then(|| f64::from_bits(bits))
}
