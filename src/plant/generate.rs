//! Random plants by the recipe of Kovalenko (2013).

use super::builder::{Flaw, Limits, NewTech, PlantBuilder, Settings, SetupBuilder, Terms};
use super::machine::close_under_shortest_paths;
use super::{Changeover, MachineId, Name, Order, Plant};
use crate::Error;
use crate::random::Random;

/// The parameters of a random plant. Every draw is uniform, and rounded to two decimals.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recipe {
    /// k in the paper.
    pub products: usize,
    /// m in the paper.
    pub machines: usize,
    /// Umax: a product has from one to this many technologies.
    pub max_technologies: usize,
    /// Vmax: volumes lie from 1 to this, and rates between 1 and half the volume.
    pub max_volume: f64,
    /// smax: setups lie from 0 to this.
    pub max_setup: f64,
    /// A technology holds from one to this many machines. `None`, as in the paper, allows all.
    pub max_machines_held: Option<usize>,
    /// Whether setups are cut to their shortest paths, so that the triangle inequality holds.
    pub triangle: bool,
}

impl Recipe {
    /// The paper's first series: 4 products on 4 machines.
    pub const S1: Self = Self::series(4, 4, 3, 10.0, 5.0);
    /// The paper's second series: 5 products on 7 machines.
    pub const S2: Self = Self::series(5, 7, 5, 12.0, 7.0);
    /// The paper's third series: 8 products on 10 machines.
    pub const S3: Self = Self::series(8, 10, 5, 15.0, 9.0);

    const fn series(
        products: usize,
        machines: usize,
        max_technologies: usize,
        max_volume: f64,
        max_setup: f64,
    ) -> Self {
        Self { products, machines, max_technologies, max_volume, max_setup, max_machines_held: None, triangle: true }
    }

    /// The same recipe and seed give the same plant on every platform.
    pub fn generate(&self, name: &str, seed: u64) -> Result<Plant, Error> {
        self.check()?;
        let random = &mut Random::new(seed);
        let mut builder = PlantBuilder::new(Settings::named(name));
        for number in 1..=self.machines {
            builder.add_machine(Name::new(format!("M{number}")));
        }
        for number in 1..=self.products {
            self.draw_product(number, &mut builder, random).map_err(|flaw| Error::Options(flaw.message))?;
        }
        let mut builder = builder.with_setups();
        let most = Limits::USUAL.setups;
        if builder.plant().machines.iter().map(|machine| machine.techs.len().pow(2)).sum::<usize>() > most {
            let way_out = "use fewer --products, or a lower --max-machines-held";
            return Err(Error::TooLarge(format!(
                "the plant would have more than {most} pairs of technologies; {way_out}"
            )));
        }
        for machine in (0..self.machines).map(MachineId::new) {
            self.draw_setups(machine, &mut builder, random);
        }
        builder.finish().map_err(|flaw| Error::TooLarge(flaw.message))
    }

    fn draw_product(&self, number: usize, builder: &mut PlantBuilder, random: &mut Random) -> Result<(), Flaw> {
        let volume = hundredths(random, 1.0, self.max_volume) / 100.0;
        let name = Name::new(format!("P{number}"));
        let product = builder.add_product(name.clone(), true);
        for _ in 0..=random.below(self.max_technologies) {
            let rate = hundredths(random, 1.0, volume / 2.0) / 100.0;
            let machines = self.draw_machines(random);
            let name = Name::new(format!("T{}", builder.plant().techs.len() + 1));
            builder.add_tech(product, NewTech::at_rate(name, rate, machines))?;
        }
        builder.add_order(Order { name, product, volume, note: None }, Terms::FREE).map(|_| ())
    }

    fn draw_machines(&self, random: &mut Random) -> Vec<MachineId> {
        let mut machines: Vec<MachineId> = (0..self.machines).map(MachineId::new).collect();
        random.shuffle(&mut machines);
        machines.truncate(1 + random.below(self.max_machines_held.unwrap_or(self.machines).min(self.machines)));
        machines.sort();
        machines.shrink_to_fit();
        machines
    }

    fn draw_setups(&self, machine: MachineId, builder: &mut SetupBuilder, random: &mut Random) {
        let size = builder.plant().machines[machine].techs.len();
        // Whole hundredths add up exactly.
        let mut draw = |from, to| if from == to { 0.0 } else { hundredths(random, 0.0, self.max_setup) };
        let mut times: Vec<Vec<f64>> = (0..size).map(|from| (0..size).map(|to| draw(from, to)).collect()).collect();
        if self.triangle {
            close_under_shortest_paths(&mut times);
        }
        for (from, row) in times.iter().enumerate() {
            for (to, time) in row.iter().enumerate() {
                builder.give(machine, from, to, Changeover::Takes(time / 100.0));
            }
        }
    }

    fn check(&self) -> Result<(), Error> {
        const MOST_TECHNOLOGIES: usize = 20_000;
        const MOST_MACHINES: usize = 1_000;
        const LARGEST: f64 = 1e9;
        let problem = if [self.products, self.machines, self.max_technologies, self.max_machines_held.unwrap_or(1)]
            .contains(&0)
        {
            "the numbers of products, machines and technologies must be at least 1".into()
        } else if self.products.saturating_mul(self.max_technologies) > MOST_TECHNOLOGIES
            || self.machines > MOST_MACHINES
        {
            format!("the limit for a generated plant is {MOST_TECHNOLOGIES} technologies and {MOST_MACHINES} machines")
        } else if !(1.0..=LARGEST).contains(&self.max_volume) || !(0.0..=LARGEST).contains(&self.max_setup) {
            format!("--max-volume must lie from 1 to {LARGEST:e}, and --max-setup from 0 to {LARGEST:e}")
        } else {
            return Ok(());
        };
        Err(Error::Options(problem))
    }
}

/// A whole number of hundredths between two ends, in either order.
fn hundredths(random: &mut Random, one_end: f64, other_end: f64) -> f64 {
    (100.0 * (one_end + (other_end - one_end) * random.unit())).round()
}
