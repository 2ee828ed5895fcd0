//! The rows of each sheet.

use std::collections::{HashMap, HashSet};

use jiff::civil::Time;

use super::{SheetContent, Value, changeovers, notes, routings, supplies};
use crate::export::times;
use crate::input::statement::TableKind;
use crate::input::tables::cell_names;
use crate::input::text::date::{DayEdge, WrittenDate};
use crate::input::text::names::Names;
use crate::plant::{Calendar, Done, Epoch, MachineId, Name, OrderId, Plant, Rules, TimeUnit};
use crate::spelling::spelling;
use crate::wording::exact;

pub type Rows = Vec<Vec<Value>>;

pub fn all(plant: &Plant) -> Vec<SheetContent> {
    let (progress, past) = progress(plant);
    let plant = plant.written();
    let order_names = plant.order_names();
    let (attributes, products) = routings::products(plant);
    let setups = plant.machines.iter_enumerated().map(|(id, machine)| (&machine.name, changeovers::rows(plant, id)));
    let calendars = || {
        let of_machines = plant.machines.iter().map(|machine| &machine.name).zip(&plant.rules.calendar);
        of_machines.chain(plant.resources.iter().map(|resource| (&resource.name, &resource.calendar)))
    };
    let sheets = [
        (TableKind::Orders, plant.orders.indices().map(|id| order(plant, id, &order_names)).collect()),
        (TableKind::Rates, routings::rates(plant)),
        (TableKind::Changeovers, [shared(setups), changeovers::by_attribute(plant)].concat()),
        (TableKind::Machines, plant.machines.indices().map(|id| machine(plant, id)).collect()),
        (TableKind::Shifts, shared(calendars().map(|(name, calendar)| (name, shifts(calendar))))),
        (TableKind::Downtime, shared(calendars().map(|(name, calendar)| (name, downtime(plant, calendar))))),
        (TableKind::Products, products),
        (TableKind::Resources, supplies::resources(plant)),
        (TableKind::Stock, supplies::stock(plant)),
        (TableKind::Materials, routings::materials(plant)),
        (TableKind::Progress, progress),
        (TableKind::Settings, [settings(plant), past].concat()),
    ];
    let columns = |kind| {
        let own =
            attributes.iter().filter(move |_| kind == TableKind::Products).map(|name| (name.clone(), notes::ATTRIBUTE));
        notes::columns(kind).iter().map(|&(name, note)| (heading(plant, name), note)).chain(own).collect()
    };
    sheets.into_iter().map(|(kind, rows)| SheetContent { kind, columns: columns(kind), rows }).collect()
}

fn heading(plant: &Plant, name: &str) -> String {
    match (name, plant.time_unit.as_ref().and_then(|label| TimeUnit::parse(label.as_str()))) {
        ("rate", Some(unit)) => format!("rate (per {})", unit.symbol()),
        ("time" | "wait" | "within" | "duration" | "fixed time", Some(unit)) => format!("{name} ({})", unit.symbol()),
        _ => name.into(),
    }
}

pub fn name(name: &Name) -> Value {
    joined([name], "")
}

pub fn joined<'a>(names: impl IntoIterator<Item = &'a Name>, mark: &str) -> Value {
    let names: Vec<String> = names.into_iter().map(|name| cell_names::spelling(name.as_str())).collect();
    if names.is_empty() { Value::Empty } else { Value::Text(names.join(mark)) }
}

pub fn number_unless(value: f64, default: f64) -> Value {
    if value == default { Value::Empty } else { Value::Number(value) }
}

pub fn text_if(condition: bool, text: &str) -> Value {
    if condition { Value::Text(text.into()) } else { Value::Empty }
}

/// A cell at midnight is a date alone, which at `DayEdge::End` stands for the midnight after it.
pub fn moment(plant: &Plant, time: f64, edge: DayEdge) -> Value {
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
        on,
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
        joined(on[id].iter().map(|&machine| &plant.machines[machine].name), " | "),
        window[id].at.map_or(Value::Empty, |time| moment(plant, time, DayEdge::Beginning)),
        number_unless(after[id].lag.within, f64::INFINITY),
        order.note.as_ref().map_or(Value::Empty, note),
    ]
}

/// A sentence needs quotes only for the way it begins or ends.
fn note(note: &Name) -> Value {
    let text = note.as_str();
    let is_sentence = text.len() > 8 && text.starts_with(char::is_alphanumeric) && text.trim() == text;
    if is_sentence { Value::Text(text.into()) } else { name(note) }
}

fn machine(plant: &Plant, id: MachineId) -> Vec<Value> {
    vec![
        name(&plant.machines[id].name),
        plant.rules.initial[id].map_or(Value::Empty, |tech| changeovers::label(plant, id, tech)),
        moment_unless(plant, plant.rules.available[id], 0.0, DayEdge::Beginning),
    ]
}

fn shifts(calendar: &Calendar) -> Rows {
    let weekly = times::shifts(calendar).into_iter().map(|shift| [shift.days, shift.from, shift.to, String::new()]);
    let dated =
        times::dated_shifts(calendar).into_iter().map(|shift| [String::new(), shift.from, shift.to, shift.days]);
    weekly.chain(dated).map(|texts| texts.map(|text| text_if(!text.is_empty(), &text)).into()).collect()
}

fn downtime(plant: &Plant, calendar: &Calendar) -> Rows {
    let stops = calendar.downtime().iter();
    stops
        .map(|stop| vec![moment(plant, stop.start, DayEdge::Beginning), moment(plant, stop.end, DayEdge::End)])
        .collect()
}

/// The rows of each machine or resource, with its name in front. Those that are alike become one.
fn shared<'a>(owners: impl Iterator<Item = (&'a Name, Rows)>) -> Rows {
    let mut shared: Vec<(Vec<&Name>, Vec<Value>)> = Vec::new();
    let mut positions = HashMap::new();
    for (owner, rows) in owners {
        for row in rows {
            let position = *positions.entry(format!("{row:?}")).or_insert(shared.len());
            shared.extend((position == shared.len()).then(|| (Vec::new(), row)));
            shared[position].0.push(owner);
        }
    }
    shared.into_iter().map(|(machines, row)| [joined(machines, " | ")].into_iter().chain(row).collect()).collect()
}

/// The rows of `progress`; or, for a past with times, rows of the settings.
fn progress(plant: &Plant) -> (Rows, Rows) {
    let Some(past) = plant.past() else { return Default::default() };
    if past.now.is_some() || !past.fixed.is_empty() || past.done.iter().any(|done| done.start.or(done.end).is_some()) {
        let row = |(keyword, rest): (&str, String)| vec![Value::Text(keyword.into()), Value::Text(rest)];
        return (Vec::new(), crate::export::past::statements(plant).into_iter().map(row).collect());
    }
    let row = |done: &Done| {
        let step = plant.steps[done.step].name.as_ref().map_or(Value::Empty, name);
        vec![name(&plant.orders[done.order].name), step, Value::Number(done.volume)]
    };
    (past.done.iter().filter(|done| done.reported.is_some()).map(row).collect(), Vec::new())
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
    let setups = supplies::other_crews(plant).chain(changeovers::statements(plant));
    settings.extend(setups.map(|text| ("setup", Value::Text(text))));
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
