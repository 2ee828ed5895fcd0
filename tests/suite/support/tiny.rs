//! Tiny random plants, kept apart from the library's own types.

use std::fmt::Write;

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::{Rng, SeedableRng};

pub struct Dice(Pcg64Mcg);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.0.next_u64() % limit as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}

pub struct Product {
    pub volume: f64,
    pub may_split: bool,
    pub release: f64,
    pub deadline: Option<f64>,
}

pub struct Tech {
    pub product: usize,
    pub rate: f64,
    pub min_volume: f64,
    pub machines: Vec<usize>,
}

pub struct Machine {
    /// By technology, row = from. Infinite where forbidden.
    pub setups: Vec<Vec<f64>>,
    pub initial: Option<usize>,
    pub available: f64,
}

/// Technology `u` is called `Tu`.
pub struct Tiny {
    pub products: Vec<Product>,
    pub techs: Vec<Tech>,
    pub machines: Vec<Machine>,
}

impl Tiny {
    /// Zero setups and zero volumes are common, and without `triangle` so are shortcuts.
    pub fn random(dice: &mut Dice, tech_count: usize, triangle: bool) -> Self {
        let product_count = tech_count - dice.below(3).min(tech_count - 2);
        let machine_count = 1 + dice.below(4);
        let mut volume = |index| if index > 1 && dice.one_in(3) { 0.0 } else { dice.pick(&[2.0, 3.0, 5.0, 8.0, 12.0]) };
        let products = (0..product_count)
            .map(|index| Product { volume: volume(index), may_split: true, release: 0.0, deadline: None })
            .collect();
        let mut owners: Vec<usize> =
            (0..tech_count).map(|tech| if tech < product_count { tech } else { dice.below(product_count) }).collect();
        owners.sort();
        let most_held = 1 + dice.below(machine_count);
        let techs: Vec<Tech> = (owners.into_iter())
            .map(|product| {
                let mut machines: Vec<usize> = (0..machine_count).collect();
                dice.shuffle(&mut machines);
                machines.truncate(1 + dice.below(most_held));
                Tech { product, rate: dice.pick(&[1.0, 1.5, 2.0, 3.0]), min_volume: 0.0, machines }
            })
            .collect();
        let machines = (0..machine_count).map(|_| Machine {
            setups: setups(dice, tech_count, triangle),
            initial: None,
            available: 0.0,
        });
        Self { products, techs, machines: machines.collect() }
    }

    /// Adds each rule to some plants and some of their parts.
    pub fn with_rules(mut self, dice: &mut Dice) -> Self {
        let [split, release, deadline, min, initial, available, forbidden] = [(); 7].map(|()| dice.one_in(2));
        for product in &mut self.products {
            product.may_split = !(split && dice.one_in(2));
            product.release = if release { dice.pick(&[0.0, 0.0, 1.5, 6.0]) } else { 0.0 };
            product.deadline =
                (deadline && dice.one_in(2)).then(|| product.release + dice.pick(&[4.0, 6.0, 9.0, 14.0]));
        }
        for tech in self.techs.iter_mut().filter(|_| min) {
            tech.min_volume = dice.pick(&[0.0, 0.0, 1.0, 4.0]);
        }
        for index in 0..self.machines.len() {
            let users = self.users(index);
            let machine = &mut self.machines[index];
            machine.initial = (initial && !users.is_empty() && !dice.one_in(3)).then(|| dice.pick(&users));
            machine.available = if available { dice.pick(&[0.0, 1.0, 3.0, 40.0]) } else { 0.0 };
            for (from, to) in users.iter().flat_map(|&from| users.iter().map(move |&to| (from, to))) {
                if forbidden && from != to && dice.one_in(4) {
                    machine.setups[from][to] = f64::INFINITY;
                }
            }
        }
        self
    }

    pub fn users(&self, machine: usize) -> Vec<usize> {
        (0..self.techs.len()).filter(|&tech| self.techs[tech].machines.contains(&machine)).collect()
    }

    pub fn text(&self) -> String {
        let names = |machines: &[usize]| machines.iter().map(|machine| format!(" M{machine}")).collect::<String>();
        let mut text = format!("machines{}\n", names(&Vec::from_iter(0..self.machines.len())));
        for (index, product) in self.products.iter().enumerate() {
            let split = if product.may_split { "yes" } else { "no" };
            let deadline = product.deadline.map(|time| format!(" deadline {time}")).unwrap_or_default();
            writeln!(
                text,
                "product P{index} volume {} split {split} release {}{deadline}",
                product.volume, product.release
            )
            .unwrap();
            for (id, tech) in self.techs.iter().enumerate().filter(|(_, tech)| tech.product == index) {
                writeln!(text, "  tech T{id} rate {} min {} on{}", tech.rate, tech.min_volume, names(&tech.machines))
                    .unwrap();
            }
        }
        for (index, machine) in self.machines.iter().enumerate() {
            for from in self.users(index) {
                for to in self.users(index).into_iter().filter(|&to| to != from) {
                    let time = machine.setups[from][to].to_string().replace("inf", "forbidden");
                    writeln!(text, "setup M{index}: T{from} -> T{to} {time}").unwrap();
                }
            }
            machine.initial.iter().for_each(|tech| writeln!(text, "initial M{index} T{tech}").unwrap());
            writeln!(text, "available M{index} {}", machine.available).unwrap();
        }
        text
    }
}

fn setups(dice: &mut Dice, size: usize, triangle: bool) -> Vec<Vec<f64>> {
    let times: &[f64] = dice.pick(&[&[0.0], &[0.0, 0.0, 9.0], &[0.0, 0.5, 1.0, 7.0], &[0.25, 1.0, 2.0, 3.5, 8.0]]);
    let mut setups: Vec<Vec<f64>> =
        (0..size).map(|from| (0..size).map(|to| if from == to { 0.0 } else { dice.pick(times) }).collect()).collect();
    for via in (0..size).filter(|_| triangle) {
        for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
            setups[from][to] = setups[from][to].min(setups[from][via] + setups[via][to]);
        }
    }
    setups
}
