//! The library's error type.

use std::io;
use std::path::PathBuf;

use crate::wording::printable_path;

const INFEASIBLE: &str = "the plant is infeasible";

/// Why a step gave no result. `Display` gives a complete message for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read.
    #[error("cannot read {}: {cause}", printable_path(path))]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system, the decoder or a size limit said.
        cause: io::Error,
    },
    /// A file could not be written.
    #[error("cannot write {}: {cause}", printable_path(path))]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A plant or a schedule has faults. The text shows each with its source line.
    #[error("{0}")]
    Source(String),
    /// The options do not suit each other or the plant.
    #[error("{0}")]
    Options(String),
    /// The model would be larger than the limit.
    #[error("{0}")]
    TooLarge(String),
    /// A solution file is damaged, or is no solution file.
    #[error("{0}")]
    Solution(String),
    /// The map is missing, damaged or of another model.
    #[error("{0}")]
    Map(String),
    /// The solver could not run, or failed.
    #[error("{0}")]
    Solver(String),
    /// There is no schedule: the plant or the model is infeasible, or none was found.
    #[error("{0}")]
    NoSchedule(String),
    /// The given times or values are not a valid schedule.
    #[error("{summary}:\n  - {}", violations.join("\n  - "))]
    Invalid {
        /// What was checked.
        summary: String,
        /// One sentence for each fault.
        violations: Vec<String>,
    },
}

impl Error {
    /// Whether the input was sound, and the answer is that it holds no valid schedule.
    pub fn is_no_schedule(&self) -> bool {
        matches!(self, Self::NoSchedule(_) | Self::Invalid { .. })
    }

    /// Whether it is proved that the plant has no schedule at all, as opposed to none having been found.
    pub fn is_infeasible(&self) -> bool {
        // Released variants cannot gain a field, so every such message has these words, after a file's name at most.
        let says_so = |line: &str| line.starts_with(INFEASIBLE) || line.contains(&format!(": {INFEASIBLE}: "));
        match self {
            Self::NoSchedule(text) | Self::Invalid { summary: text, .. } => text.lines().any(says_so),
            _ => false,
        }
    }

    /// The answer as JSON, with `status` and `reason`. `None` unless [`is_no_schedule`](Self::is_no_schedule).
    pub fn no_schedule_json(&self) -> Option<String> {
        let status = if self.is_infeasible() { "infeasible" } else { "unknown" };
        let answer = serde_json::json!({ "format": 1, "status": status, "reason": self.to_string() });
        self.is_no_schedule().then(|| format!("{answer:#}\n"))
    }
}
