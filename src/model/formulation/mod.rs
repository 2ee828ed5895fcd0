//! From a plant to a MILP.

pub mod event;
pub mod layout;
pub mod scale;
pub mod sequence;

use std::path::PathBuf;
use std::time::Duration;

pub use crate::proof::Choice;
use crate::{Error, InputOptions, Plant};

const DEFAULT_RUNS: usize = 2;
const MOST_RUNS: usize = 1000;

/// Which MILP describes the plant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Formulation {
    /// `Sequence`. With event points given, `Triangle` where its inequality holds, else `General`.
    #[default]
    Auto,
    /// Kovalenko's (2)-(10), for any setups.
    General,
    /// Kovalenko's (12)-(21), for setups that obey the triangle inequality.
    Triangle,
    /// schedgen's own: much quicker to solve, and the only one for the plant rules.
    Sequence,
}

/// How to model a plant.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ModelOptions {
    /// Which MILP to build.
    pub formulation: Formulation,
    /// The event points of `General` and `Triangle`. The default is one more than there are products.
    pub events: Option<usize>,
    /// The runs that `Sequence` allows each technology of a preemptive plant. The default is 2.
    pub runs: Option<usize>,
    /// A larger model is refused before it is built.
    pub max_nonzeros: u64,
    /// A schedule to start from, and how to read its file. The result is no worse if it is valid.
    pub from: Option<(PathBuf, InputOptions)>,
    /// As `from`, for runs in memory. Those that the plant no longer has are skipped.
    pub start: Option<Vec<crate::Run>>,
    /// About how long [`Model::new`](crate::Model::new) searches. It counts steps and not time, so
    /// the model is always the same. Zero leaves the search and all that follows from it out.
    pub search_time: Option<Duration>,
}

impl Default for ModelOptions {
    fn default() -> Self {
        Self {
            formulation: Formulation::Auto,
            events: None,
            runs: None,
            max_nonzeros: 100_000_000,
            from: None,
            start: None,
            search_time: None,
        }
    }
}

impl Choice {
    pub fn new(plant: &Plant, options: &ModelOptions) -> Result<Self, Error> {
        match (options.formulation, options.events, options.runs) {
            (_, Some(0), _) => refuse("--events must be at least 1"),
            (_, _, Some(runs)) if !(1..=MOST_RUNS).contains(&runs) => {
                refuse(&format!("--runs must lie from 1 to the limit of {MOST_RUNS}"))
            }
            (Formulation::Auto | Formulation::Sequence, None, runs) => {
                Ok(Self::Sequence { runs: runs_allowed(plant, runs) })
            }
            (Formulation::Sequence, Some(_), _) => {
                refuse("`sequence` has no event points; leave out --events, or use --runs")
            }
            (_, _, Some(_)) => refuse("--runs is for `sequence`, and --events for `general` and `triangle`"),
            (_, _, None) => Self::of_the_paper(plant, options),
        }
    }

    fn of_the_paper(plant: &Plant, options: &ModelOptions) -> Result<Self, Error> {
        if let rules @ [_, ..] = &plant.rules_in_use()[..] {
            return refuse(&format!(
                "`general` and `triangle` are the paper's models and cannot express this plant's `{}`; \
                 use --formulation sequence, without --events",
                rules.join("`, `")
            ));
        }
        let useful = if plant.preemptive { usize::MAX } else { plant.techs.len().max(1) };
        let events = options.events.unwrap_or((plant.products.len() + 1).min(useful));
        if options.formulation == Formulation::General {
            return Ok(Self::General { events });
        }
        match crate::problem::triangle::fault(plant) {
            None => Ok(Self::Triangle { events }),
            Some(_) if options.formulation == Formulation::Auto => Ok(Self::General { events }),
            Some(triple) => refuse(&format!(
                "`triangle` needs the triangle inequality, which fails: {triple}; use --formulation sequence or general"
            )),
        }
    }

    /// The runs that the built-in search may give each technology.
    pub fn runs(self, plant: &Plant) -> usize {
        match self {
            Self::General { .. } | Self::Triangle { .. } => runs_allowed(plant, None),
            Self::Sequence { runs } => runs,
        }
    }
}

fn runs_allowed(plant: &Plant, asked: Option<usize>) -> usize {
    if plant.preemptive { asked.unwrap_or(DEFAULT_RUNS) } else { 1 }
}

fn refuse(message: &str) -> Result<Choice, Error> {
    Err(Error::Options(message.into()))
}
