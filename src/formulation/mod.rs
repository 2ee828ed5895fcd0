//! From a plant to a MILP.

pub mod event;
pub mod layout;
pub mod scale;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::wording::count;
use crate::{Error, Plant};

/// Which MILP describes the plant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Formulation {
    /// `Triangle` where its inequality holds, else `General`.
    #[default]
    Auto,
    /// Kovalenko's (2)-(10), for any setups.
    General,
    /// Kovalenko's (12)-(21), for setups that obey the triangle inequality.
    Triangle,
}

/// How to model a plant.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ModelOptions {
    /// Which MILP to build.
    pub formulation: Formulation,
    /// The event points of `General` and `Triangle`. The default is one more than there are products.
    pub events: Option<usize>,
    /// A larger model is refused before it is built.
    pub max_nonzeros: u64,
}

impl Default for ModelOptions {
    fn default() -> Self {
        Self { formulation: Formulation::Auto, events: None, max_nonzeros: 100_000_000 }
    }
}

/// A formulation with its parameter settled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "name", rename_all = "lowercase")]
pub enum Choice {
    General { events: usize },
    Triangle { events: usize },
}

impl Choice {
    pub fn new(plant: &Plant, options: &ModelOptions) -> Result<Self, Error> {
        let refuse = |message: &str| Err(Error::Options(message.into()));
        if options.events == Some(0) {
            return refuse("--events must be at least 1");
        }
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
        match plant.broken_triangle() {
            None => Ok(Self::Triangle { events }),
            Some(_) if options.formulation == Formulation::Auto => Ok(Self::General { events }),
            Some(triple) => refuse(&format!(
                "`triangle` needs the triangle inequality, which fails: {triple}; use --formulation sequence or general"
            )),
        }
    }

    /// What may cut off a shorter schedule, such as "5 event points".
    pub fn restriction(self) -> String {
        match self {
            Self::General { events } | Self::Triangle { events } => count(events, "event point"),
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::General { .. } => "general",
            Self::Triangle { .. } => "triangle",
        })
    }
}
