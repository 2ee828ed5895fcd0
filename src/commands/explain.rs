//! Why one changeover takes the time that it does.

use std::path::Path;

use crate::plant::{Changeover, Given, Machine, MachineId, Name, WatchedPair};
use crate::{Error, InputOptions, Plant};

/// Says which statements and attributes give a changeover its time, and which of them win.
///
/// `pair` is the machine, what it changes from and what it changes to, named as in a `setup` statement.
/// The plant is read from `path` here, because a [`Plant`] keeps nothing of what was overridden.
pub fn explain_setup(path: impl AsRef<Path>, pair: [&str; 3], options: &InputOptions) -> Result<String, Error> {
    let plant = &Plant::load_watching(path.as_ref(), options, Some(pair))?;
    let watch = plant.origin.watch.clone().expect("a watch was asked for").map_err(Error::Options)?;
    let explanations = watch.pairs.iter().map(|pair| explain(plant, watch.machine, pair));
    let cautions = plant.origin.cautions.iter().map(|caution| format!("Caution: {caution}.\n"));
    Ok(explanations.chain(cautions).collect::<Vec<_>>().join("\n"))
}

fn explain(plant: &Plant, id: MachineId, pair: &WatchedPair) -> String {
    let machine = &plant.machines[id];
    let heading =
        format!("{} -> {} on {}", label(plant, machine, pair.from), label(plant, machine, pair.to), machine.name);
    if pair.from == pair.to {
        return format!("{heading} takes no time: a technology follows itself at no cost.\n");
    }
    let total = Changeover::of_time(machine.setup(pair.from, pair.to));
    let attributes = machine.ruling_attributes().filter(|_| pair.from != machine.clean_slot());
    let parts: Vec<(Option<&Name>, Vec<&Given>)> = ([None].into_iter().chain(attributes.map(Some)))
        .map(|part| (part, pair.given.iter().filter(|given| given.attribute.as_ref() == part).collect()))
        .collect();
    let given_parts = parts.iter().filter(|(_, given)| !given.is_empty()).count();
    let (verb, reason) = match (total, given_parts) {
        (Changeover::Forbidden, _) => ("is", ""),
        (_, 0) => ("takes", ", as nothing gives it a time"),
        (_, 1) => ("takes", ""),
        _ if machine.adds() => ("takes", ", the sum of its parts, as the machine `adds`"),
        _ => ("takes", ", the longest of its parts"),
    };
    let mut text = format!("{heading} {verb} {}{reason}.\n", time(plant, total));
    for (attribute, given) in parts {
        let name = attribute.map_or("ordinary setup".into(), |attribute| change(plant, machine, pair, attribute));
        let Some((winner, overridden)) = given.split_first() else {
            text += &format!("  {name}: none given\n");
            continue;
        };
        let wins = given_parts > 1 && winner.changeover == total && (!machine.adds() || total == Changeover::Forbidden);
        text += &format!("  {name}: {}{}\n", time(plant, winner.changeover), if wins { ", which wins" } else { "" });
        text += &format!("    from {}\n", winner.citation);
        // Both directions of `<->` may cover one pair.
        for loser in overridden.iter().filter(|loser| loser.source != winner.source) {
            text += &format!("    overrides {} from {}\n", time(plant, loser.changeover), loser.citation);
        }
    }
    text
}

/// The product and its step, if that is enough to tell the technology on this machine.
fn label(plant: &Plant, machine: &Machine, slot: usize) -> String {
    let Some(&tech) = machine.techs.get(slot) else { return "clean".into() };
    let (step, product) = (plant.step_of(tech), &plant.product_of(tech).name);
    match (step.techs.iter().filter(|&&other| machine.slot(other).is_some()).count(), &step.name) {
        (1, Some(step)) => format!("{product}.{step}"),
        (1, None) => product.to_string(),
        _ => plant.techs[tech].name.to_string(),
    }
}

/// "bottle, small -> large"
fn change(plant: &Plant, machine: &Machine, pair: &WatchedPair, attribute: &Name) -> String {
    let value = |slot| plant.attribute_of(machine.techs[slot], attribute).map_or("no value".into(), Name::to_string);
    match (value(pair.from), value(pair.to)) {
        (from, to) if from == to => format!("{attribute}, {from} in both"),
        (from, to) => format!("{attribute}, {from} -> {to}"),
    }
}

fn time(plant: &Plant, changeover: Changeover) -> String {
    match changeover {
        Changeover::Takes(time) => plant.time_text(time),
        Changeover::Forbidden => "forbidden".into(),
    }
}
