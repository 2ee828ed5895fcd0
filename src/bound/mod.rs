//! Lower bounds on the makespan of a plant, valid for any number of preemptions.

pub mod infeasibility;
mod loads;

use crate::analysis::Analysis;
use crate::analysis::conflicts::Conflicts;
use crate::incumbent::Incumbent;
use crate::limit::{Limit, Progress};
use crate::plant::{Figures, Plant, ProductId, Rules, TechId};

/// A makespan within this share of a lower bound meets it.
const MEETS_WITHIN: f64 = 1e-6;

pub fn is_met(bound: f64, makespan: f64) -> bool {
    makespan <= bound * (1.0 + MEETS_WITHIN)
}

/// Bounds on each objective that take a moment. Under the default limit they are always the same.
pub fn quick(plant: &Plant, conflicts: &Conflicts, _limit: Limit<'_>) -> Figures {
    Figures { makespan: lower_bound(plant, conflicts), ..Figures::default() }
}

/// TEMPORARY body. Raises the bounds for as long as it is given.
pub struct Improver<'a>(&'a Analysis<'a>);

impl<'a> Improver<'a> {
    /// Takes no time to speak of.
    pub fn new(analysis: &'a Analysis<'a>) -> Self {
        Self(analysis)
    }

    /// Goes on where it paused, and returns soon after `limit` or a proof.
    pub fn work(&mut self, _incumbent: &Incumbent, _limit: Limit<'_>) -> Progress {
        Progress::Done
    }
}

pub fn lower_bound(plant: &Plant, conflicts: &Conflicts) -> f64 {
    let products: Vec<ProductId> = plant.demanded().map(|(id, _)| id).collect();
    earliest_finish(plant, conflicts, &products)
}

/// No schedule has made all of `products` earlier. Infinite if one of them cannot be made.
fn earliest_finish(plant: &Plant, conflicts: &Conflicts, products: &[ProductId]) -> f64 {
    let alone = products.iter().map(|&product| product_alone(plant, conflicts, product)).fold(0.0, f64::max);
    if alone.is_normal() { loads::bound(plant, conflicts, products, alone) } else { alone }
}

fn usable_techs<'a>(
    plant: &'a Plant,
    conflicts: &'a Conflicts,
    product: ProductId,
) -> impl Iterator<Item = TechId> + 'a {
    plant.products[product].techs.iter().copied().filter(|&tech| conflicts.earliest_start[tech].is_finite())
}

/// The product on all of its technologies at once, each from its earliest start.
fn product_alone(plant: &Plant, conflicts: &Conflicts, product: ProductId) -> f64 {
    // Releases, initial states and availability are in the earliest starts; deadlines only remove schedules.
    let Rules { may_split, min_volume, window: _, initial: _, available: _, .. } = &plant.rules;
    let start = |tech: TechId| conflicts.earliest_start[tech];
    let mut techs: Vec<TechId> = usable_techs(plant, conflicts, product).collect();
    let first_finish = |length: &dyn Fn(TechId) -> f64| {
        techs.iter().map(|&tech| start(tech) + length(tech)).fold(f64::INFINITY, f64::min)
    };
    if !may_split[plant.legacy_order(product)] {
        return first_finish(&|tech| plant.run_length(tech, 1.0));
    }
    let one_run = first_finish(&|tech| min_volume[tech] / plant.techs[tech].rate);
    techs.sort_by(|&a, &b| start(a).total_cmp(&start(b)));
    let (mut rate, mut volume, mut finish) = (0.0, plant.products[product].volume, f64::INFINITY);
    for tech in techs {
        if start(tech) < finish {
            rate += plant.techs[tech].rate;
            volume += plant.techs[tech].rate * start(tech);
            finish = volume / rate;
        }
    }
    finish.max(one_run)
}
