//! Seeded shops. Each takes some of the rules, so that many have a schedule and every pair of rules meets.

use super::{DAY, Hours, Item, Lag, Machine, Order, Pace, Product, Resource, Shop, Step, Tech};
use crate::support::tiny::{Dice, Goal};

fn between(dice: &mut Dice, least: u32, most: u32) -> u32 {
    least + dice.below((most - least + 1) as usize) as u32
}

fn hours(dice: &mut Dice) -> Hours {
    let (from, length) = (between(dice, 1, 5), between(dice, 1, 3));
    match dice.below(8) {
        0 | 1 => Hours { down: Some(from..from + length), ..Hours::default() },
        2 => Hours { daily: Some(length - 1..from + 5), ..Hours::default() },
        3 => Hours { dated: vec![0..from, from + length..dice.pick(&[10, 14, DAY - 1])], ..Hours::default() },
        4 => Hours { daily: Some(from + length..20), dated: std::iter::once(0..from).collect(), down: None },
        _ => Hours::default(),
    }
}

impl Shop {
    pub fn random(dice: &mut Dice, most_jobs: usize) -> Self {
        let mut shop = std::iter::repeat_with(|| Self::routings(dice))
            .find(|shop| (3..=most_jobs).contains(&shop.jobs().len()))
            .unwrap();
        type AddRule = fn(&mut Shop, &mut Dice);
        let rules: [(AddRule, usize); 7] = [
            (Self::add_setups, 2),
            (Self::add_colours, 3),
            (Self::add_resources, 2),
            (Self::add_stock, 3),
            (Self::add_links, 2),
            (Self::add_windows, 2),
            (Self::add_hours, 2),
        ];
        for (add, rarity) in rules {
            if dice.one_in(rarity) {
                add(&mut shop, dice);
            }
        }
        if dice.one_in(3) {
            shop.add_crew(dice);
        }
        shop
    }

    fn routings(dice: &mut Dice) -> Self {
        let (mut ranking, machines) = (Goal::ALL, dice.pick(&[2, 2, 3]));
        dice.shuffle(&mut ranking);
        let (mut products, mut steps, mut techs, mut orders) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for product in 0..dice.pick(&[2, 2, 3]) {
            let own = steps.len()..steps.len() + dice.pick(&[1, 1, 2, 2, 3]);
            for step in own.clone() {
                steps.push(Step { product, ..Step::default() });
                let first = dice.below(machines);
                for choice in 0..dice.pick(&[1, 1, 2]) {
                    let (time, plus) = (between(dice, 1, 3), between(dice, 0, 1));
                    let paces = [Pace::Rate { plus }, Pace::Takes(time), Pace::Batches { time: 1 + plus, size: 2 }];
                    let held = (0..dice.pick(&[1, 1, 1, 1, 1, 2])).map(|more| (first + choice + more) % machines);
                    techs.push(Tech { step, machines: held.collect(), pace: dice.pick(&paces), needs: Vec::new() });
                }
            }
            products.push(Product { steps: own, may_pause: true, colour: product });
            for _ in 0..dice.pick(&[1, 1, 2]) {
                let due = (orders.is_empty() || !dice.one_in(3)).then(|| (between(dice, 1, 7), between(dice, 1, 3)));
                orders.push(Order { product, volume: between(dice, 1, 3), due, ..Order::default() });
            }
        }
        let machines = vec![Machine::default(); machines];
        Self { ranking, machines, resources: Vec::new(), items: Vec::new(), products, steps, techs, orders }
    }

    fn techs_on(&self, machine: usize) -> Vec<usize> {
        (0..self.techs.len()).filter(|&tech| self.techs[tech].machines.contains(&machine)).collect()
    }

    fn add_setups(&mut self, dice: &mut Dice) {
        for index in 0..self.machines.len() {
            let (techs, machine) = (self.techs_on(index), &mut self.machines[index]);
            machine.initial = (!techs.is_empty() && dice.one_in(4)).then(|| dice.pick(&techs));
            machine.setups.clear();
            for from in techs.iter().copied().map(Some).chain([None]) {
                for &to in techs.iter().filter(|&&to| Some(to) != from) {
                    machine.setups.push((from, to, (!dice.one_in(16)).then(|| between(dice, 0, 2))));
                }
            }
        }
    }

    fn add_colours(&mut self, dice: &mut Dice) {
        for machine in &mut self.machines {
            machine.by_colour = between(dice, 0, 2);
            machine.to_lighter = dice.one_in(2).then(|| between(dice, 0, 3));
            machine.adds = dice.one_in(3);
        }
        for product in &self.products {
            self.steps[product.steps.end - 1].colour =
                (product.steps.len() > 1 && dice.one_in(2)).then(|| dice.below(2));
        }
    }

    fn add_resources(&mut self, dice: &mut Dice) {
        for resource in 0..dice.pick(&[1, 1, 2]) {
            let units = between(dice, 1, 3);
            self.resources.push(Resource { units, is_kept: dice.one_in(3), hours: Hours::default() });
            for tech in &mut self.techs {
                if !dice.one_in(3) {
                    tech.needs.push((resource, if dice.one_in(40) { units + 1 } else { between(dice, 1, units) }));
                }
            }
        }
        for tech in 0..self.techs.len() {
            let is_named =
                |machine: &Machine| machine.initial == Some(tech) || machine.setups.iter().any(|setup| setup.1 == tech);
            if !self.techs[tech].needs.is_empty() && !self.machines.iter().any(is_named) && dice.one_in(3) {
                self.techs[tech].machines.clear();
            }
        }
    }

    /// The crew may have work in runs too.
    fn add_crew(&mut self, dice: &mut Dice) {
        if self.machines.iter().all(|machine| machine.setups.is_empty()) {
            self.add_setups(dice);
        }
        if self.resources.is_empty() || dice.one_in(2) {
            let hours = if dice.one_in(2) { hours(dice) } else { Hours::default() };
            self.resources.push(Resource { units: 1, is_kept: dice.one_in(3), hours });
        }
        for machine in &mut self.machines {
            machine.crew = (!dice.one_in(5)).then_some(self.resources.len() - 1);
        }
    }

    fn add_stock(&mut self, dice: &mut Dice) {
        for item in 0..dice.pick(&[1, 1, 2]) {
            for step in &mut self.steps {
                match dice.below(5) {
                    0 | 1 => step.uses = Some((item, between(dice, 1, 2))),
                    2 => step.yields = Some((item, between(dice, 1, 2))),
                    _ => {}
                }
            }
            self.items.push(Item { stock: between(dice, 0, 3), receipts: Vec::new() });
        }
        for item in 0..self.items.len() {
            let total = |flow: fn(&Step) -> Option<(usize, u32)>| -> u32 {
                let own = |job: &super::Job| flow(&self.steps[job.step]).filter(|flow| flow.0 == item);
                self.jobs().iter().filter_map(|job| Some(own(job)?.1 * self.orders[job.order].volume)).sum()
            };
            let supplied = self.items[item].stock + total(|step| step.yields) + u32::from(dice.one_in(12));
            let missing = total(|step| step.uses).saturating_sub(supplied);
            let early = between(dice, 0, missing);
            let receipts = [(between(dice, 1, 3), early), (between(dice, 4, 7), missing - early)];
            self.items[item].receipts = receipts.into_iter().filter(|receipt| receipt.1 > 0).collect();
        }
    }

    fn add_links(&mut self, dice: &mut Dice) {
        let lag = |dice: &mut Dice| {
            let wait = dice.pick(&[0, 0, 1]);
            Lag { wait, within: (!dice.one_in(4)).then(|| wait + dice.pick(&[0, 0, 1, 2])) }
        };
        for product in &self.products {
            product.steps.clone().skip(1).for_each(|step| self.steps[step].lag = lag(dice));
        }
        for (index, order) in self.orders.iter_mut().enumerate() {
            order.after = (0..index).filter(|_| dice.one_in(4)).collect();
            order.lag = if order.after.is_empty() { Lag::default() } else { lag(dice) };
        }
    }

    fn add_windows(&mut self, dice: &mut Dice) {
        for order in &mut self.orders {
            match dice.below(6) {
                0 => order.release = between(dice, 1, 4),
                1 => order.deadline = Some(between(dice, 5, 12)),
                2 | 3 => order.at = Some(between(dice, 0, 6)),
                _ => {}
            }
            let steps = &self.products[order.product].steps;
            let own = self.techs.iter().filter(|tech| steps.contains(&tech.step));
            let machines: Vec<usize> = own.flat_map(|tech| tech.machines.clone()).collect();
            order.on = (!machines.is_empty() && dice.one_in(3)).then(|| dice.pick(&machines));
        }
        self.machines[0].available = dice.pick(&[0, 0, 2]);
    }

    fn add_hours(&mut self, dice: &mut Dice) {
        self.machines.iter_mut().for_each(|machine| machine.hours = hours(dice));
        self.resources.iter_mut().for_each(|resource| resource.hours = hours(dice));
        self.products.iter_mut().for_each(|product| product.may_pause = dice.one_in(2));
    }
}
