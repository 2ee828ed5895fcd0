//! Tiny shops with steps, resources and stock, in whole hours. Each order makes each step in one run.
//! Nothing here uses the library.

mod checker;
mod random;
mod search;
mod text;

use std::ops::Range;

pub use checker::assert_valid;
pub use search::best;

use super::tiny::Goal;

pub const DAY: u32 = 24;

#[derive(Clone)]
pub struct Shop {
    pub ranking: [Goal; 3],
    pub machines: Vec<Machine>,
    pub resources: Vec<Resource>,
    pub items: Vec<Item>,
    pub products: Vec<Product>,
    pub steps: Vec<Step>,
    pub techs: Vec<Tech>,
    pub orders: Vec<Order>,
}

#[derive(Clone, Default)]
pub struct Hours {
    pub down: Option<Range<u32>>,
    pub daily: Option<Range<u32>>,
    /// Shifts of the first day.
    pub dated: Vec<Range<u32>>,
}

#[derive(Clone, Default)]
pub struct Machine {
    pub hours: Hours,
    pub available: u32,
    pub initial: Option<usize>,
    /// From a technology or from clean, to a technology. No time means forbidden.
    pub setups: Vec<(Option<usize>, usize, Option<u32>)>,
    /// Where the colours differ.
    pub by_colour: u32,
    /// In its place, from colour 0 to colour 1.
    pub to_lighter: Option<u32>,
    pub adds: bool,
    pub crew: Option<usize>,
}

#[derive(Clone)]
pub struct Resource {
    pub units: u32,
    pub is_kept: bool,
    pub hours: Hours,
}

#[derive(Clone)]
pub struct Item {
    pub stock: u32,
    /// Time and quantity.
    pub receipts: Vec<(u32, u32)>,
}

#[derive(Clone)]
pub struct Product {
    pub steps: Range<usize>,
    pub may_pause: bool,
    pub colour: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Lag {
    pub wait: u32,
    pub within: Option<u32>,
}

#[derive(Clone, Default)]
pub struct Step {
    pub product: usize,
    pub lag: Lag,
    pub colour: Option<usize>,
    /// The item, and how much for each unit of volume.
    pub uses: Option<(usize, u32)>,
    pub yields: Option<(usize, u32)>,
}

#[derive(Clone, Copy)]
pub enum Pace {
    /// A rate of 1, and a fixed time.
    Rate {
        plus: u32,
    },
    Takes(u32),
    Batches {
        time: u32,
        size: u32,
    },
}

#[derive(Clone)]
pub struct Tech {
    pub step: usize,
    pub pace: Pace,
    pub machines: Vec<usize>,
    /// The resource, and how many units.
    pub needs: Vec<(usize, u32)>,
}

#[derive(Clone, Default)]
pub struct Order {
    pub product: usize,
    pub volume: u32,
    pub release: u32,
    pub deadline: Option<u32>,
    /// Time and weight.
    pub due: Option<(u32, u32)>,
    pub at: Option<u32>,
    pub on: Option<usize>,
    pub after: Vec<usize>,
    pub lag: Lag,
}

/// An order at one of its steps.
pub struct Job {
    pub order: usize,
    pub step: usize,
    pub is_first: bool,
    pub is_last: bool,
    /// Positions among the jobs.
    pub after: Vec<usize>,
    pub lag: Lag,
    /// Each technology that it may use, with the hours of work.
    pub choices: Vec<(usize, u32)>,
}

impl Hours {
    pub fn is_open(&self, hour: u32) -> bool {
        let is_in_shift = (self.daily.is_none() && self.dated.is_empty())
            || self.daily.as_ref().is_some_and(|shift| shift.contains(&(hour % DAY)))
            || self.dated.iter().any(|shift| shift.contains(&hour));
        is_in_shift && !self.down.as_ref().is_some_and(|stop| stop.contains(&hour))
    }
}

impl Shop {
    /// By order, then by step.
    pub fn jobs(&self) -> Vec<Job> {
        let mut jobs: Vec<Job> = Vec::new();
        for (index, order) in self.orders.iter().enumerate() {
            let steps = &self.products[order.product].steps;
            for step in steps.clone() {
                let (is_first, is_last) = (step == steps.start, step + 1 == steps.end);
                let last_of = |&order: &usize| jobs.iter().rposition(|job| job.order == order).unwrap();
                let (after, lag) = match is_first {
                    true => (order.after.iter().map(last_of).collect(), order.lag),
                    false => (vec![jobs.len() - 1], self.steps[step].lag),
                };
                jobs.push(Job {
                    order: index,
                    step,
                    is_first,
                    is_last,
                    after,
                    lag,
                    choices: self.choices(order, step),
                });
            }
        }
        jobs
    }

    fn choices(&self, order: &Order, step: usize) -> Vec<(usize, u32)> {
        let mut techs: Vec<usize> = (0..self.techs.len()).filter(|&tech| self.techs[tech].step == step).collect();
        let is_named = |&tech: &usize| order.on.is_some_and(|machine| self.techs[tech].machines.contains(&machine));
        if techs.iter().any(is_named) {
            techs.retain(is_named);
        }
        let work = |tech: usize| match self.techs[tech].pace {
            Pace::Rate { plus } => order.volume + plus,
            Pace::Takes(time) => time,
            Pace::Batches { time, size } => time * order.volume.div_ceil(size),
        };
        techs.into_iter().map(|tech| (tech, work(tech))).collect()
    }

    /// `None` if it is forbidden.
    pub fn setup(&self, machine: usize, from: Option<usize>, to: usize) -> Option<u32> {
        let machine = &self.machines[machine];
        let ordinary =
            machine.setups.iter().find(|setup| (setup.0, setup.1) == (from, to)).map_or(Some(0), |it| it.2)?;
        let colour = |tech: usize| {
            let step = &self.steps[self.techs[tech].step];
            step.colour.unwrap_or(self.products[step.product].colour)
        };
        let by_colour = match (from.map(colour), colour(to)) {
            (Some(0), 1) => machine.to_lighter.unwrap_or(machine.by_colour),
            (Some(from), to) if from != to => machine.by_colour,
            _ => 0,
        };
        Some(if machine.adds { ordinary + by_colour } else { ordinary.max(by_colour) })
    }

    pub fn can_run(&self, tech: usize, hour: u32) -> bool {
        let Tech { machines, needs, .. } = &self.techs[tech];
        machines.iter().all(|&machine| self.machines[machine].hours.is_open(hour))
            && needs.iter().all(|&(resource, _)| self.resources[resource].hours.is_open(hour))
    }

    pub fn can_set_up(&self, machine: usize, hour: u32) -> bool {
        let Machine { hours, crew, available, .. } = &self.machines[machine];
        hour >= *available && hours.is_open(hour) && crew.is_none_or(|crew| self.resources[crew].hours.is_open(hour))
    }

    pub fn may_pause(&self, tech: usize) -> bool {
        self.products[self.steps[self.techs[tech].step].product].may_pause
    }

    pub fn hours(&self) -> impl Iterator<Item = &Hours> {
        let resources = self.resources.iter().map(|resource| &resource.hours);
        self.machines.iter().map(|machine| &machine.hours).chain(resources)
    }

    /// Whether some best schedule keeps to whole hours. A run that may pause can keep a `within` by leaving
    /// a moment of its work for after a stop.
    pub fn keeps_to_whole_hours(&self) -> bool {
        let jobs = self.jobs();
        let pauses = |&(tech, _): &(usize, u32)| self.may_pause(tech) && (0..2 * DAY).any(|at| !self.can_run(tech, at));
        let mut tied = jobs.iter().filter(|job| job.lag.within.is_some()).flat_map(|job| &job.after);
        !tied.any(|&earlier| jobs[earlier].choices.iter().any(pauses))
    }
}
