//! What a solver can be expected to add.

use std::time::Duration;

use super::Model;
use crate::Plant;
use crate::proof::{self, Evidence, Status};

/// The pairs of an order and a technology, which say best how hard a plant is to prove.
pub fn choices(plant: &Plant) -> usize {
    plant.orders_to_make().map(|order| plant.techs_of(order).len()).sum()
}

/// Beyond this size a solver neither proves a plant nor beats the search. More time adds little.
pub fn solver_has_a_chance(plant: &Plant, time_limit: Duration) -> bool {
    const ORDERS_IN_TEN_SECONDS: f64 = 36.0;
    const CHOICES_IN_TEN_SECONDS: f64 = 70.0;
    let growth = (time_limit.as_secs_f64() / 10.0).max(1.0).powf(0.125);
    plant.orders_to_make().count() as f64 <= ORDERS_IN_TEN_SECONDS * growth
        && choices(plant) as f64 <= CHOICES_IN_TEN_SECONDS * growth
}

impl Model<'_> {
    /// What the search has reached, and whether that leaves a solver anything to do. `None` if it has no schedule.
    pub fn outlook(&self) -> Option<String> {
        const A_MINUTE: Duration = Duration::from_secs(60);
        let (plant, known) = (self.plant, self.record.known_schedule(self.plant)?);
        let verdict = proof::judge(plant, &known, Evidence::new(self.bounds?));
        let (objective, bound) = (verdict.objective, plant.time_text(verdict.bound()));
        let reached = format!("the search's schedule has {objective} {}", plant.time_text(known.figures()[objective]));
        Some(if verdict.status() == Status::Optimal {
            format!("{reached}, which is already proved optimal; no solver is needed, and `schedgen solve` reports it")
        } else if solver_has_a_chance(plant, A_MINUTE) {
            format!("{reached}, and the lower bound is {bound}; a solver may improve either")
        } else {
            format!(
                "{reached}, and the lower bound is {bound}; a solver has little chance to improve either at this \
                 size, and `schedgen solve` or a longer --search-time is the better use of the time"
            )
        })
    }
}
