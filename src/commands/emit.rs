//! From a plant to its model in one step: the bounds, a brief search, and then the formulation.

use std::time::Duration;

use super::replan;
use super::verify::Earlier;
use crate::analysis::Analysis;
use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::model::formulation::Choice;
use crate::model::formulation::event::Variant;
use crate::model::{Findings, size};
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
            Choice::Sequence { runs } => Self::after_search(&Analysis::new(plant, runs), options, earlier),
        }
    }

    fn after_search(analysis: &Analysis<'a>, options: &ModelOptions, earlier: Option<Earlier>) -> Result<Self, Error> {
        size::check_before_search(&analysis.problem, options)?;
        let incumbent = Incumbent::new(analysis.plant, bound::quick(&analysis.problem, Limit::default()));
        let infeasibility = infeasibility::check(&analysis.problem, Limit::default()).err();
        if infeasibility.is_none() {
            earlier.iter().for_each(|earlier| earlier.offer(analysis, &incumbent, Limit::default()));
        }
        let findings = if infeasibility.is_none() && options.search_time != Some(Duration::ZERO) {
            search::run(analysis, &incumbent, Effort::of_time(analysis, options.search_time));
            exact::briefly(&analysis.problem, &incumbent, Limit::default());
            Findings::of(&incumbent).tightened(analysis, Findings::MOST_WORK)
        } else {
            Findings::of(&incumbent)
        };
        let mut model = Self::sequence(&analysis.problem, options, &findings)?;
        earlier.into_iter().flat_map(|earlier| earlier.warnings).for_each(|warning| model.warn(warning));
        infeasibility.into_iter().for_each(|reason| model.warn(reason.to_string()));
        Ok(model)
    }
}
