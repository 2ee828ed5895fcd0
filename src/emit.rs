//! From a plant to its model in one step: the bounds, a brief search, and then the formulation.

use crate::analysis::Analysis;
use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::model::formulation::Choice;
use crate::model::formulation::event::Variant;
use crate::model::{Findings, size};
use crate::search::{self, Effort};
use crate::{Error, Model, ModelOptions, Plant, bound};

impl<'a> Model<'a> {
    /// Builds the model, unless the options do not suit the plant or it would be too large.
    ///
    /// For `sequence`, this first runs the built-in search for a fixed number of steps, which takes a
    /// second or two at most. Its schedule becomes the starting solution, and what is worse is left out.
    pub fn new(plant: &'a Plant, options: &ModelOptions) -> Result<Self, Error> {
        let choice = Choice::new(plant, options)?;
        match choice {
            Choice::General { events } => Self::with_events(plant, options, choice, Variant::General, events),
            Choice::Triangle { events } => Self::with_events(plant, options, choice, Variant::Triangle, events),
            Choice::Sequence { runs } => Self::after_search(&Analysis::new(plant, runs), options),
        }
    }

    fn after_search(analysis: &Analysis<'a>, options: &ModelOptions) -> Result<Self, Error> {
        size::check_sequence(analysis, options, None)?;
        let incumbent =
            Incumbent::new(analysis.plant, bound::quick(analysis.plant, &analysis.conflicts, Limit::default()));
        let infeasibility = analysis.check().err();
        if infeasibility.is_none() {
            search::run(analysis, &incumbent, Effort::brief(analysis));
        }
        let mut model = Self::sequence(analysis, options, &Findings::of(&incumbent))?;
        infeasibility.into_iter().for_each(|reason| model.warn(reason.to_string()));
        Ok(model)
    }
}
