//! A machine's setups as rows of `from`, `to` and `time`.

use std::collections::{BTreeMap, BTreeSet};

use super::Value;
use super::sheets::{Rows, joined, name};
use crate::plant::{AttributeRule, Changeover, MachineId, Name, Plant, TechId, Values};
use crate::spelling::{quoted, spelling};
use crate::wording::exact;

/// Its product's name, if that is enough to tell the technology on this machine.
pub fn label(plant: &Plant, machine: MachineId, tech: TechId) -> Value {
    let product = plant.product_of(tech);
    let here = product.techs.iter().filter(|&&tech| plant.machines[machine].slot(tech).is_some());
    name(if here.count() == 1 { &product.name } else { &plant.techs[tech].name })
}

/// Only the pairs that were given. If all were, one row with `*` stands for those with the commonest time.
pub fn rows(plant: &Plant, id: MachineId) -> Rows {
    let machine = &plant.machines[id];
    if !machine.has_ordinary() {
        return Vec::new();
    }
    let mut labels: Vec<Value> = machine.techs.iter().map(|&tech| label(plant, id, tech)).collect();
    labels.push(Value::Text("clean".into()));
    let row = |from: &Value, to: &Value, time: f64| vec![from.clone(), to.clone(), time_or_x(time)];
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

fn time_or_x(time: f64) -> Value {
    if time.is_finite() { Value::Number(time) } else { Value::Text("x".into()) }
}

/// A table puts its wide rows first and refuses two on one change, whereas the later of two rules wins.
fn can_list_rules(plant: &Plant) -> bool {
    let rules = &plant.attribute_rules;
    let is_named = |values: &Values| matches!(values, Values::Named(_));
    let key = |rule: &AttributeRule| format!("{:?}", (&rule.machines, &rule.attribute, &rule.from, &rule.to));
    rules.is_sorted_by_key(|rule| [is_named(&rule.from), is_named(&rule.to)])
        && rules.iter().map(key).collect::<BTreeSet<_>>().len() == rules.len()
}

pub fn by_attribute(plant: &Plant) -> Rows {
    let side = |values: &Values| match values {
        Values::Any => Value::Text("*".into()),
        Values::Named(names) => joined(names, " | "),
    };
    let row = |rule: &AttributeRule| {
        let machines = joined(rule.machines.iter().map(|&machine| &plant.machines[machine].name), " | ");
        vec![machines, side(&rule.from), side(&rule.to), time_or_x(rule.changeover.time()), name(&rule.attribute)]
    };
    if can_list_rules(plant) { plant.attribute_rules.iter().map(row).collect() } else { Vec::new() }
}

/// What follows `setup`, for all that the rows cannot say.
pub fn statements(plant: &Plant) -> Vec<String> {
    let list =
        |names: &mut dyn Iterator<Item = &Name>| names.map(|name| quoted(name.as_str())).collect::<Vec<_>>().join(" ");
    let side = |values: &Values| if let Values::Named(names) = values { list(&mut names.iter()) } else { "*".into() };
    let statement = |rule: &AttributeRule| {
        let machines = list(&mut rule.machines.iter().map(|&machine| &plant.machines[machine].name));
        let time = if let Changeover::Takes(time) = rule.changeover { exact(time) } else { "forbidden".into() };
        format!("{machines} by {}: {} -> {} {time}", quoted(rule.attribute.as_str()), side(&rule.from), side(&rule.to))
    };
    let rules = if can_list_rules(plant) { &[][..] } else { &plant.attribute_rules };
    let adding = plant.machines.iter().filter(|machine| machine.adds());
    rules
        .iter()
        .map(statement)
        .chain(adding.map(|machine| format!("{} adds", spelling(machine.name.as_str()))))
        .collect()
}
