//! Small random plants.

#[allow(dead_code)]
#[path = "../../../tests/suite/support/tiny/mod.rs"]
mod tiny;

use tiny::{Dice, Tiny};

use crate::plant::Plant;

/// Up to six products with one to three technologies each. Often they are lines, or nothing may split.
pub fn random_plant(seed: u64) -> Plant {
    let dice = &mut Dice::new(seed);
    let (products, choices, triangle) = (2 + dice.below(5), 1 + dice.below(3), dice.one_in(3));
    let mut plant = Tiny::random(dice, products * choices, triangle);
    let products = products.min(plant.products.len());
    plant.products.truncate(products);
    plant.orders.truncate(products);
    let are_lines = dice.one_in(2);
    for (index, tech) in plant.techs.iter_mut().enumerate() {
        tech.product = (index / choices).min(products - 1);
        tech.machines.truncate(if are_lines { 1 } else { usize::MAX });
    }
    for add in [Tiny::with_rules, Tiny::with_orders, Tiny::with_calendars] {
        plant = if dice.one_in(2) { add(plant, dice) } else { plant };
    }
    let is_whole = !dice.one_in(3);
    plant.orders.iter_mut().for_each(|order| order.may_split &= !is_whole);
    let plant = match dice.below(6) {
        2..=4 => with_mixed_magnitudes(plant, dice),
        0 => plant.scaled(dice.pick(&[1e-4, 1.0 / 7.0, 3600.0])),
        1 => plant.delayed(46_376.0),
        _ => plant,
    };
    let mut plant = Plant::parse(&plant.text()).unwrap();
    plant.set_preemptive(!is_whole && dice.one_in(2));
    plant
}

/// Times in hundredths, beside 999999999 for "never", Unix times, and tiny and huge works.
fn with_mixed_magnitudes(plant: Tiny, dice: &mut Dice) -> Tiny {
    let mut plant = plant.scaled(dice.pick(&[0.04, 0.12, 1.0]));
    let [has_never, has_works] = [(); 2].map(|()| !dice.one_in(3));
    for machine in plant.machines.iter_mut().filter(|_| has_never) {
        let (shunned, is_entry) = (dice.below(machine.setups.len()), dice.one_in(2));
        for (from, row) in machine.setups.iter_mut().enumerate() {
            for (to, time) in row.iter_mut().enumerate() {
                if shunned == if is_entry { to } else { from } || dice.one_in(10) {
                    *time = 999_999_999.0;
                }
            }
        }
    }
    for tech in plant.techs.iter_mut().filter(|_| has_works) {
        tech.rate *= dice.pick(&[1.0, 1.0, 1.0, 1.0, 1e-7, 1e4]);
    }
    if dice.one_in(2) { plant.delayed(1_800_000_000.0) } else { plant }
}

/// Works that do not follow the volumes, orders tied to a machine, resources, crews and stock.
pub fn random_routings(seed: u64) -> Plant {
    let dice = &mut Dice::new(seed);
    let mut text = format!("machines A B\nresource Staff 4{}\nresource Fitters 1\n", dice.pick(&["", " kept"]));
    text += dice.pick(&["", "", "", "down Staff from 3 to 5.5\n", "down A from 2 to 4\ndown Fitters from 1 to 6\n"]);
    text += &format!("stock Sugar {}\nreceipt Sugar 3 at 4.5\nreceipt Sugar 99 at 9\n", dice.pick(&[2, 6, 99]));
    let (products, most_steps, needs_staff) = (2 + dice.below(3), 1 + dice.below(2), !dice.one_in(3));
    let mut pins = vec![""; products];
    for (product, pin) in pins.iter_mut().enumerate() {
        text += &format!("product P{product}\n");
        for step in 0..=dice.below(most_steps) {
            text += &format!("step S{step}{}\n", if step > 0 { dice.pick(&["", " wait 1", " within 2"]) } else { "" });
            text += dice.pick(&["", "", "uses Sugar 1\n", "uses Sugar 0.5\n", "yields Sugar 0.5\n"]);
            for on in dice.pick(&[&["on A"][..], &["on B"], &["on A", "on B"], &["on A", "on B"], &["on A", ""]]) {
                *pin = if on.is_empty() { *pin } else { on };
                let pace = dice.pick(&["rate 1", "rate 2", "rate 2 plus 1", "takes 3", "takes 2 per 3"]);
                let units = if needs_staff || on.is_empty() { 1 + dice.below(4) } else { 0 };
                let needs = if units > 0 { format!("needs {units} Staff") } else { String::new() };
                text += &format!("tech {pace} {on} {needs}\n");
            }
        }
    }
    for order in 0..products + dice.below(3) {
        let (volume, due) = (dice.pick(&[1, 2, 5]), dice.pick(&[2, 5, 9]));
        let rule = dice.pick(&["", "", "", "release 2", "weight 3", "split no", pins[order % products]]);
        text += &format!("order O{order} P{} volume {volume} due {due} {rule}\n", order % products);
    }
    for (from, to) in
        (0..products).flat_map(|from| (0..products).map(move |to| (from, to))).filter(|(from, to)| from != to)
    {
        text += &format!("setup *: P{from} -> P{to} {}\n", dice.pick(&[0.0, 0.5, 1.0, 3.0]));
    }
    text += dice.pick(&["", "setup * needs Fitters\n", "setup * needs 3 Staff\n"]);
    Plant::parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}
