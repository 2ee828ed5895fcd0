//! From a plant to its model in one step: the bounds, a brief search, and then the formulation.

use std::time::Duration;

use super::replan;
use super::verify::Earlier;
use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::model::formulation::Choice;
use crate::model::formulation::event::Variant;
use crate::model::{Findings, size};
use crate::problem::Problem;
use crate::search::{self, Effort};
use crate::{Error, Model, ModelOptions, Plant, bound, exact, infeasibility};

impl<'a> Model<'a> {
    /// Builds the model, unless the options do not suit the plant or it would be too large.
    ///
    /// For `sequence`, this first runs the built-in searches and bounds for a fixed number of steps, which by
    /// default take a few seconds at most. Their schedule becomes the starting solution, and what is worse is left out.
    pub fn new(plant: &'a Plant, options: &ModelOptions) -> Result<Self, Error> {
        let (choice, earlier) = replan::choice_and_start(plant, options)?;
        match choice {
            Choice::General { events } => Self::with_events(plant, options, choice, Variant::General, events),
            Choice::Triangle { events } => Self::with_events(plant, options, choice, Variant::Triangle, events),
            Choice::Sequence { runs } => Self::after_search(&Problem::new(plant, runs), options, earlier),
        }
    }

    fn after_search(problem: &Problem<'a>, options: &ModelOptions, earlier: Option<Earlier>) -> Result<Self, Error> {
        size::check_before_search(problem, options)?;
        let incumbent = Incumbent::new(problem.plant(), bound::quick(problem, Limit::default()));
        let infeasibility = infeasibility::check(problem, Limit::default()).err();
        if infeasibility.is_none() {
            earlier.iter().for_each(|earlier| earlier.offer(problem, &incumbent, Limit::default()));
        }
        let findings = if infeasibility.is_none() && options.search_time != Some(Duration::ZERO) {
            search::run(problem, &incumbent, Effort::of_time(problem, options.search_time));
            exact::briefly(problem, &incumbent, Limit::default());
            Findings::of(&incumbent).tightened(problem, Findings::MOST_WORK)
        } else {
            Findings::of(&incumbent)
        };
        let mut model = Self::sequence(problem, options, &findings)?;
        earlier.into_iter().flat_map(|earlier| earlier.warnings).for_each(|warning| model.warn(warning));
        infeasibility.into_iter().for_each(|reason| model.warn(reason.to_string()));
        Ok(model)
    }
}
