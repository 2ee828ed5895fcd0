//! What makes one schedule better than another.

use std::fmt;
use std::ops::{Index, IndexMut};
use std::str::FromStr;

use super::Plant;
use crate::Error;
use crate::wording::excerpt;

/// A figure of a schedule that is to be minimal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The sum over orders of weight x max(0, finish - due).
    Lateness,
    /// When the last run ends.
    Makespan,
    /// The time of all setups on all machines.
    Setups,
}

impl Objective {
    /// In their default ranking.
    pub(crate) const ALL: [Self; 3] = [Self::Lateness, Self::Makespan, Self::Setups];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lateness => "lateness",
            Self::Makespan => "makespan",
            Self::Setups => "setups",
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|objective| objective.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            Error::Options(format!("unknown objective `{}`; choose lateness, makespan or setups", excerpt(name)))
        })
    }
}

/// One figure for each objective: a schedule's values, or bounds on them.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Figures {
    pub lateness: f64,
    pub makespan: f64,
    pub setups: f64,
}

impl Index<Objective> for Figures {
    type Output = f64;

    fn index(&self, objective: Objective) -> &f64 {
        match objective {
            Objective::Lateness => &self.lateness,
            Objective::Makespan => &self.makespan,
            Objective::Setups => &self.setups,
        }
    }
}

impl IndexMut<Objective> for Figures {
    fn index_mut(&mut self, objective: Objective) -> &mut f64 {
        match objective {
            Objective::Lateness => &mut self.lateness,
            Objective::Makespan => &mut self.makespan,
            Objective::Setups => &mut self.setups,
        }
    }
}

impl Plant {
    /// Overrides the file's `minimise` statement.
    pub fn set_objectives(&mut self, ranked: &[Objective]) {
        self.rewrite(|plant| plant.minimise = ranked.to_vec());
        self.origin.minimise_override = Some(ranked.to_vec());
    }

    /// Those that the plant names, then the others. Each only breaks the ties of those before it.
    pub(crate) fn ranking(&self) -> Vec<Objective> {
        let has_due = self.rules.due.iter().any(Option::is_some);
        let mut ranking = Vec::new();
        for &objective in self.minimise.iter().chain(&Objective::ALL) {
            if !ranking.contains(&objective) && (has_due || objective != Objective::Lateness) {
                ranking.push(objective);
            }
        }
        ranking
    }

    /// The first of the ranking, which the model, the status and all claims concern.
    pub(crate) fn objective(&self) -> Objective {
        self.ranking()[0]
    }
}
