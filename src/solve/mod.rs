//! Search, model, solver and report in one step.

mod builtin;
mod conclusion;
mod external;
mod solver_job;
mod strategy;
mod supervisor;
mod team;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::commands::replan::blame_freeze;
use crate::{Answer, Error, Improvement, ModelOptions, Plant, Report, StartFormat};

/// What finds the schedule.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Solver {
    /// The first of HiGHS, SCIP, CBC and GLPK that is on PATH, if it has a chance at the plant's size.
    #[default]
    Auto,
    /// `highs` from PATH.
    Highs,
    /// `scip` from PATH.
    Scip,
    /// `cbc` from PATH.
    Cbc,
    /// `glpsol` from PATH.
    Glpk,
    /// The built-in search alone.
    Builtin,
    /// Any other solver: a command line with `{model}` and `{solution}` in it. No shell is involved.
    Command(String),
}

/// How to solve a plant.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SolveOptions {
    /// What finds the schedule.
    pub solver: Solver,
    /// The format of `{start}` for [`Solver::Command`]. By default its suffix or the program's name tells.
    pub start_format: Option<StartFormat>,
    /// The model that the solver gets.
    pub model: ModelOptions,
    /// For the whole call.
    pub time_limit: Duration,
    /// `None` uses all cores.
    pub threads: Option<usize>,
    /// Varies the search.
    pub seed: u64,
    /// A folder for the model, the solution and the log, instead of a temporary one.
    pub keep: Option<PathBuf>,
    /// Set this from anywhere to end early with the best schedule so far.
    pub stop: Arc<AtomicBool>,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self {
            solver: Solver::Auto,
            start_format: None,
            model: ModelOptions::default(),
            time_limit: Duration::from_secs(60),
            threads: None,
            seed: 0,
            keep: None,
            stop: Arc::default(),
        }
    }
}

/// What happens during [`solve`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something that the user should know.
    Note(&'a str),
    /// The elapsed time, the first objective's best value and the bound, as one line. It comes often.
    Progress(&'a str),
    /// A line of the solver's log.
    Log(&'a str),
    /// A better schedule than any before. Of several within a few milliseconds, only the last comes.
    Better(Improvement<'a>),
}

/// Finds a schedule. It is never worse than the best that was met on the way, whatever becomes of the solver.
pub fn solve(plant: &Plant, options: &SolveOptions, on_event: impl FnMut(Event<'_>)) -> Result<Report, Error> {
    match answer(plant, options, on_event)? {
        Answer::Found(report) => Ok(*report),
        Answer::Infeasible(error) | Answer::NoneFound(error) => Err(error),
    }
}

/// As [`solve`], but a plant without a schedule is an [`Answer`] too, and no error.
pub fn answer(plant: &Plant, options: &SolveOptions, mut on_event: impl FnMut(Event<'_>)) -> Result<Answer, Error> {
    if options.time_limit.is_zero() || options.threads == Some(0) {
        return Err(Error::Options("--time-limit and --threads must be above zero".into()));
    }
    Ok(match strategy::run(plant, options, &mut on_event)? {
        Answer::Infeasible(error) => Answer::Infeasible(blame_freeze(plant, error)),
        Answer::NoneFound(error) => Answer::NoneFound(blame_freeze(plant, error)),
        found => found,
    })
}
