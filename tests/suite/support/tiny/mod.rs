//! Tiny random plants, kept apart from the library's own types.

mod text;

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::{Rng, SeedableRng};

const VOLUMES: [f64; 5] = [2.0, 3.0, 5.0, 8.0, 12.0];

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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Lateness,
    Makespan,
    Setups,
}

impl Goal {
    pub const ALL: [Self; 3] = [Self::Lateness, Self::Makespan, Self::Setups];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lateness => "lateness",
            Self::Makespan => "makespan",
            Self::Setups => "setups",
        }
    }
}

#[derive(Clone)]
pub struct Product {
    pub may_pause: bool,
}

#[derive(Clone, Default)]
pub struct Order {
    pub product: usize,
    pub volume: f64,
    pub may_split: bool,
    pub release: f64,
    pub deadline: Option<f64>,
    pub due: Option<f64>,
    pub weight: f64,
    /// Earlier in the list than this one.
    pub after: Vec<usize>,
    pub wait: f64,
}

impl Order {
    fn new(product: usize, volume: f64) -> Self {
        Self { product, volume, may_split: true, weight: 1.0, ..Self::default() }
    }
}

#[derive(Clone)]
pub struct Tech {
    pub product: usize,
    pub rate: f64,
    pub min_volume: f64,
    pub machines: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct Machine {
    /// By technology, row = from. Infinite where forbidden.
    pub setups: Vec<Vec<f64>>,
    /// The setups from `clean`, by technology.
    pub clean: Vec<f64>,
    pub initial: Option<usize>,
    pub available: f64,
    /// From and to. They may overlap.
    pub down: Vec<(f64, f64)>,
    /// From and to, in hours of every day; past 24 is the next morning. Time 0 is a midnight.
    pub shifts: Vec<(u32, u32)>,
}

/// Technology `u` is called `Tu`.
#[derive(Clone)]
pub struct Tiny {
    /// As the plant states it.
    pub ranking: Vec<Goal>,
    pub products: Vec<Product>,
    pub orders: Vec<Order>,
    pub techs: Vec<Tech>,
    pub machines: Vec<Machine>,
}

impl Tiny {
    /// Zero setups and zero volumes are common, and without `triangle` so are shortcuts.
    pub fn random(dice: &mut Dice, tech_count: usize, triangle: bool) -> Self {
        let product_count = tech_count - dice.below(3).min(tech_count - 2);
        let machine_count = 1 + dice.below(4);
        let mut volume = |index| if index > 1 && dice.one_in(3) { 0.0 } else { dice.pick(&VOLUMES) };
        let orders = (0..product_count).map(|index| Order::new(index, volume(index))).collect();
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
            clean: vec![0.0; tech_count],
            ..Machine::default()
        });
        let products = vec![Product { may_pause: true }; product_count];
        Self { ranking: Vec::new(), products, orders, techs, machines: machines.collect() }
    }

    /// Adds each rule to some plants and some of their parts.
    pub fn with_rules(mut self, dice: &mut Dice) -> Self {
        let [split, release, deadline, min, initial, available, forbidden] = [(); 7].map(|()| dice.one_in(2));
        for order in &mut self.orders {
            order.may_split = !(split && dice.one_in(2));
            order.release = if release { dice.pick(&[0.0, 0.0, 1.5, 6.0]) } else { 0.0 };
            order.deadline = (deadline && dice.one_in(2)).then(|| order.release + dice.pick(&[4.0, 6.0, 9.0, 14.0]));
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

    /// Adds to some plants further orders, due dates, precedence and setups from `clean`, and draws a ranking.
    /// The further orders make at most two more pairs of an order and a technology.
    pub fn with_orders(mut self, dice: &mut Dice) -> Self {
        let [has_more, has_after, has_clean] = [(); 3].map(|()| dice.one_in(2));
        let mut room: usize = if has_more { 1 + dice.below(2) } else { 0 };
        for _ in 0..2 {
            let like = dice.below(self.orders.len());
            if let Some(left) = room.checked_sub(self.techs_of(like).len()) {
                let order = Order::new(self.orders[like].product, dice.pick(&VOLUMES));
                self.orders.push(Order { may_split: self.orders[like].may_split, ..order });
                room = left;
            }
        }
        dice.shuffle(&mut self.orders);
        let has_due = !dice.one_in(4);
        for (index, order) in self.orders.iter_mut().enumerate() {
            if has_due && !dice.one_in(4) {
                (order.due, order.weight) = (Some(dice.pick(&[0.0, 3.0, 5.5, 9.0, 16.0])), dice.pick(&[1.0, 0.5, 3.0]));
            }
            order.after = (0..index).filter(|_| has_after && dice.one_in(3)).collect();
            order.wait = if order.after.is_empty() { 0.0 } else { dice.pick(&[0.0, 0.0, 1.0, 2.5]) };
        }
        for time in self.machines.iter_mut().flat_map(|machine| &mut machine.clean).filter(|_| has_clean) {
            *time = dice.pick(&[0.0, 0.5, 1.0, 1.0, 4.0]);
        }
        self.ranking = Goal::ALL.into();
        dice.shuffle(&mut self.ranking);
        self.ranking.retain(|&goal| goal != Goal::Lateness || self.orders.iter().any(|order| order.due.is_some()));
        self
    }

    /// Adds downtime, shifts or both, to some machines or to all alike, and `pause no` to some products.
    pub fn with_calendars(mut self, dice: &mut Dice) -> Self {
        const SHIFTS: [&[(u32, u32)]; 5] = [&[], &[(0, 16)], &[(6, 22)], &[(20, 32)], &[(2, 7), (8, 14)]];
        let (has_down, has_shifts) = dice.pick(&[(true, false), (true, false), (false, true), (true, true)]);
        let stop = |dice: &mut Dice| {
            let from = dice.pick(&[0.0, 1.0, 2.5, 4.0, 6.0, 9.0, 13.0]);
            (from, from + dice.pick(&[0.5, 2.0, 5.0]))
        };
        let are_alike = dice.one_in(3);
        let mut calendar = (Vec::new(), Vec::new());
        for (index, machine) in self.machines.iter_mut().enumerate() {
            if index == 0 || !are_alike {
                let down = (0..if has_down { dice.below(3) } else { 0 }).map(|_| stop(dice)).collect();
                calendar = (down, if has_shifts { dice.pick(&SHIFTS).to_vec() } else { Vec::new() });
            }
            (machine.down, machine.shifts) = calendar.clone();
        }
        let has_pause_no = dice.one_in(2);
        self.products.iter_mut().for_each(|product| product.may_pause = !(has_pause_no && dice.one_in(2)));
        self
    }

    /// Setups in hundredths, which floating point cannot hold, beside much larger numbers: 999999999 for
    /// "never", times as Unix counts them, a distant due date, or a heavy weight.
    pub fn with_mixed_magnitudes(mut self, dice: &mut Dice) -> Self {
        let never = dice.pick(&[999_999.0, 999_999_999.0]);
        let never_entered = dice.below(2 * self.techs.len());
        for machine in &mut self.machines {
            for (from, row) in machine.setups.iter_mut().enumerate() {
                for (to, time) in row.iter_mut().enumerate().filter(|&(to, _)| to != from) {
                    let is_never = to == never_entered || time.is_infinite();
                    *time = if is_never { never } else { *time + dice.pick(&[0.1, 0.11, 0.14]) };
                }
            }
        }
        for order in &mut self.orders {
            order.due = order.due.map(|due| if dice.one_in(6) { never } else { due });
            order.weight *= dice.pick(&[1.0, 1.0, 1.0, 1e4]);
        }
        self.machines.iter_mut().for_each(|machine| machine.shifts.clear());
        self.delayed(dice.pick(&[0.0, 0.0, 1.8e9]))
    }

    /// All times `factor` times as long. Shifts cannot be, and go.
    pub fn scaled(mut self, factor: f64) -> Self {
        self.moments().into_iter().for_each(|moment| *moment *= factor);
        self.orders.iter_mut().for_each(|order| order.wait *= factor);
        self.techs.iter_mut().for_each(|tech| tech.rate /= factor);
        for machine in &mut self.machines {
            machine.setups.iter_mut().flatten().chain(&mut machine.clean).for_each(|time| *time *= factor);
            machine.shifts.clear();
        }
        self
    }

    /// Everything `offset` later, but for the shifts.
    pub fn delayed(mut self, offset: f64) -> Self {
        self.moments().into_iter().for_each(|moment| *moment += offset);
        self
    }

    fn moments(&mut self) -> Vec<&mut f64> {
        let mut moments = Vec::new();
        for Order { release, deadline, due, .. } in &mut self.orders {
            moments.extend([release].into_iter().chain(deadline).chain(due));
        }
        for Machine { available, down, .. } in &mut self.machines {
            moments.extend([available].into_iter().chain(down.iter_mut().flat_map(|(from, to)| [from, to])));
        }
        moments
    }

    pub fn users(&self, machine: usize) -> Vec<usize> {
        (0..self.techs.len()).filter(|&tech| self.techs[tech].machines.contains(&machine)).collect()
    }

    pub fn techs_of(&self, order: usize) -> Vec<usize> {
        (0..self.techs.len()).filter(|&tech| self.techs[tech].product == self.orders[order].product).collect()
    }

    /// The stated ranking, then the other goals. Lateness drops out where nothing is due.
    pub fn ranking(&self) -> Vec<Goal> {
        let others = Goal::ALL.into_iter().filter(|goal| !self.ranking.contains(goal));
        let has_due = self.orders.iter().any(|order| order.due.is_some());
        self.ranking.iter().copied().chain(others).filter(|&goal| has_due || goal != Goal::Lateness).collect()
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
