//! The rows of each sheet.

use std::collections::{HashMap, HashSet};

use jiff::civil::Time;

use super::{SheetContent, Value, changeovers, notes};
use crate::export::times;
use crate::input::statement::TableKind;
use crate::input::tables::cell_names;
use crate::input::text::date::{DayEdge, WrittenDate};
use crate::input::text::names::Names;
use crate::plant::{Epoch, MachineId, Name, OrderId, Plant, Rules, TechId, TimeUnit};
use crate::spelling::spelling;
use crate::wording::exact;

type Rows = Vec<Vec<Value>>;

pub fn all(plant: &Plant) -> Vec<SheetContent> {
    let order_names = plant.order_names();
    let techs = plant.products.iter().flat_map(|product| &product.techs);
    let sheets = [
        (TableKind::Orders, plant.orders.indices().map(|id| order(plant, id, &order_names)).collect()),
        (TableKind::Rates, techs.map(|&tech| rate(plant, tech)).collect()),
        (TableKind::Changeovers, by_machine(plant, |machine| changeovers::rows(plant, machine))),
        (TableKind::Machines, plant.machines.indices().map(|id| machine(plant, id)).collect()),
        (TableKind::Shifts, by_machine(plant, |machine| shifts(plant, machine))),
        (TableKind::Downtime, by_machine(plant, |machine| downtime(plant, machine))),
        (TableKind::Settings, settings(plant)),
    ];
    let columns = |kind| notes::columns(kind).iter().map(|&(name, note)| (heading(plant, name), note)).collect();
    sheets.into_iter().map(|(kind, rows)| SheetContent { kind, columns: columns(kind), rows }).collect()
}

fn heading(plant: &Plant, name: &str) -> String {
    match (name, plant.time_unit.as_ref().and_then(|label| TimeUnit::parse(label.as_str()))) {
        ("rate", Some(unit)) => format!("rate (per {})", unit.symbol()),
        ("time" | "wait", Some(unit)) => format!("{name} ({})", unit.symbol()),
        _ => name.into(),
    }
}

pub fn name(name: &Name) -> Value {
    joined([name], "")
}

fn joined<'a>(names: impl IntoIterator<Item = &'a Name>, mark: &str) -> Value {
    let names: Vec<String> = names.into_iter().map(|name| cell_names::spelling(name.as_str())).collect();
    if names.is_empty() { Value::Empty } else { Value::Text(names.join(mark)) }
}

fn number_unless(value: f64, default: f64) -> Value {
    if value == default { Value::Empty } else { Value::Number(value) }
}

fn text_if(condition: bool, text: &str) -> Value {
    if condition { Value::Text(text.into()) } else { Value::Empty }
}

/// A cell at midnight is a date alone, which at `DayEdge::End` stands for the midnight after it.
fn moment(plant: &Plant, time: f64, edge: DayEdge) -> Value {
    match (times::exact_date(plant, time), &plant.epoch) {
        (Some(date), _) if date.time() == Time::midnight() && edge == DayEdge::End => {
            Value::Date(date.yesterday().unwrap_or(date))
        }
        (Some(date), _) => Value::Date(date),
        (None, Some(epoch)) if WrittenDate::of_number(time).is_some() => {
            Value::Text(format!("{} {}", exact(time), epoch.unit().symbol()))
        }
        (None, _) => Value::Number(time),
    }
}

fn moment_unless(plant: &Plant, time: f64, default: f64, edge: DayEdge) -> Value {
    if time == default { Value::Empty } else { moment(plant, time, edge) }
}

fn splits_none(plant: &Plant) -> bool {
    !plant.rules.may_split.is_empty() && plant.rules.may_split.iter().all(|may| !may)
}

fn order(plant: &Plant, id: OrderId, order_names: &HashSet<&str>) -> Vec<Value> {
    // The other sheets hold the rest.
    let Rules {
        on: _,
        crew: _,
        may_split,
        window,
        due,
        after,
        may_pause: _,
        min_volume: _,
        initial: _,
        available: _,
        calendar: _,
    } = &plant.rules;
    let order = &plant.orders[id];
    vec![
        name(&order.name),
        name(&plant.products[order.product].name),
        Value::Number(order.volume),
        moment_unless(plant, window[id].release, 0.0, DayEdge::Beginning),
        due[id].map_or(Value::Empty, |due| moment(plant, due.time, DayEdge::End)),
        moment_unless(plant, window[id].deadline, f64::INFINITY, DayEdge::End),
        due[id].map_or(Value::Empty, |due| number_unless(due.weight, 1.0)),
        joined(plant.predecessor_names(id, order_names), " | "),
        number_unless(after[id].lag.wait, 0.0),
        text_if(!may_split[id] && !splits_none(plant), "no"),
    ]
}

fn rate(plant: &Plant, id: TechId) -> Vec<Value> {
    let (tech, product) = (&plant.techs[id], plant.product_of(id));
    let machines = || tech.machines.iter().map(|&machine| &plant.machines[machine].name);
    let parts = [&product.name].into_iter().chain(machines().filter(|_| product.techs.len() > 1));
    let has_default_name = parts.map(Name::as_str).collect::<Vec<_>>().join(".") == tech.name.as_str();
    vec![
        name(&product.name),
        joined(machines(), " + "),
        Value::Number(tech.pace.rate().unwrap_or_default()),
        if has_default_name { Value::Empty } else { name(&tech.name) },
        number_unless(plant.rules.min_volume[id], 0.0),
        Value::Empty,
        text_if(!plant.may_pause(id), "no"),
    ]
}

fn machine(plant: &Plant, id: MachineId) -> Vec<Value> {
    vec![
        name(&plant.machines[id].name),
        plant.rules.initial[id].map_or(Value::Empty, |tech| changeovers::label(plant, id, tech)),
        moment_unless(plant, plant.rules.available[id], 0.0, DayEdge::Beginning),
    ]
}

fn shifts(plant: &Plant, machine: MachineId) -> Rows {
    let row = |times::Shift { days, from, to }| [days, from, to].map(Value::Text).into();
    times::shifts(&plant.rules.calendar[machine]).into_iter().map(row).collect()
}

fn downtime(plant: &Plant, machine: MachineId) -> Rows {
    let stops = plant.rules.calendar[machine].downtime().iter();
    stops
        .map(|stop| vec![moment(plant, stop.start, DayEdge::Beginning), moment(plant, stop.end, DayEdge::End)])
        .collect()
}

/// Each machine's rows, with the machine in front. Machines share the rows that they have alike.
fn by_machine(plant: &Plant, rows_of: impl Fn(MachineId) -> Rows) -> Rows {
    let mut shared: Vec<(Vec<&Name>, Vec<Value>)> = Vec::new();
    let mut positions = HashMap::new();
    for (id, machine) in plant.machines.iter_enumerated() {
        for row in rows_of(id) {
            let position = *positions.entry(format!("{row:?}")).or_insert(shared.len());
            shared.extend((position == shared.len()).then(|| (Vec::new(), row)));
            shared[position].0.push(&machine.name);
        }
    }
    shared.into_iter().map(|(machines, row)| [joined(machines, " | ")].into_iter().chain(row).collect()).collect()
}

fn settings(plant: &Plant) -> Rows {
    let start = |epoch: &Epoch| {
        times::exact_date(plant, 0.0).map_or_else(|| Value::Text(times::date(epoch.start())), Value::Date)
    };
    let zone = plant.epoch.as_ref().and_then(|epoch| epoch.zone_name());
    let mut settings = vec![
        ("plant", name(&plant.name)),
        ("time", plant.time_unit.as_ref().map_or(Value::Empty, name)),
        ("start", plant.epoch.as_ref().map_or(Value::Empty, start)),
        ("zone", zone.map_or(Value::Empty, |zone| Value::Text(zone.into()))),
        ("minimise", text_if(!plant.minimise.is_empty(), &plant.stated_objectives())),
        ("split", text_if(splits_none(plant), "no")),
        ("preemptive", text_if(plant.preemptive, "yes")),
    ];
    for (id, product) in plant.products.iter_enumerated().filter(|_| needs_product_list(plant)) {
        let pause = if plant.rules.may_pause[id] { "" } else { " pause no" };
        settings.push(("product", Value::Text(spelling(product.name.as_str()) + pause)));
    }
    let note = |keyword| text_if(!notes::setting(keyword).is_empty(), notes::setting(keyword));
    settings.into_iter().map(|(keyword, value)| vec![Value::Text(keyword.into()), value, note(keyword)]).collect()
}

/// The tables alone declare only products that have both an order and a rate, and do not tell names apart by case.
fn needs_product_list(plant: &Plant) -> bool {
    let mut names = Names::default();
    plant.products.iter().any(|product| {
        let is_namesake = names.mentions(product.name.as_str());
        names.insert(product.name.as_str(), ());
        is_namesake || product.orders.is_empty() || product.techs.is_empty()
    })
}
