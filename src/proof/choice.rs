//! Which model a claim is about.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::wording::count;

/// A formulation with its parameter settled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "name", rename_all = "lowercase")]
pub enum Choice {
    General { events: usize },
    Triangle { events: usize },
    Sequence { runs: usize },
}

impl Choice {
    /// What may cut off a shorter schedule, such as "5 event points".
    pub fn restriction(self) -> String {
        match self {
            Self::General { events } | Self::Triangle { events } => count(events, "event point"),
            Self::Sequence { runs } => format!("{} of each technology", count(runs, "run")),
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::General { .. } => "general",
            Self::Triangle { .. } => "triangle",
            Self::Sequence { .. } => "sequence",
        })
    }
}
