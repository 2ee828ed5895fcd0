//! What ties a solution to its model.

use std::fmt;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::milp::ModelFormat;
use crate::plant::Objective;

const MAKESPAN_PREFIX: &str = "cmax_";
const OTHER_PREFIX: &str = "model_";
const LONG_DIGITS: usize = 16;
/// Fixed MPS has 8 characters for a name.
const SHORT_PREFIX: &str = "z";
const SHORT_DIGITS: usize = 7;

/// Hexadecimal digits of a hash of everything in the map that describes the model.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint(String);

impl Fingerprint {
    pub fn of(content: &impl Serialize) -> Self {
        let digest = Sha256::digest(serde_json::to_vec(content).expect("a map is plain data"));
        Self(digest.iter().take(LONG_DIGITS / 2).map(|byte| format!("{byte:02x}")).collect())
    }

    /// The name that carries the fingerprint in a model file.
    pub fn tag(&self, format: ModelFormat, objective: Objective) -> String {
        let prefix = if objective == Objective::Makespan { MAKESPAN_PREFIX } else { OTHER_PREFIX };
        match format {
            ModelFormat::FixedMps => format!("{SHORT_PREFIX}{}", &self.0[..SHORT_DIGITS]),
            ModelFormat::Mps | ModelFormat::Lp => format!("{prefix}{}", self.0),
        }
    }

    /// The fingerprint in `name`, which is only its start for a name of fixed MPS.
    pub fn in_tag(name: &str) -> Option<Self> {
        let digits = |prefix, count| {
            let is_digit = |byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f');
            name.strip_prefix(prefix).filter(|digits: &&str| digits.len() == count && digits.bytes().all(is_digit))
        };
        digits(MAKESPAN_PREFIX, LONG_DIGITS)
            .or_else(|| digits(OTHER_PREFIX, LONG_DIGITS))
            .or_else(|| digits(SHORT_PREFIX, SHORT_DIGITS))
            .map(|digits| Self(digits.into()))
    }

    pub fn matches(&self, tagged: &Self) -> bool {
        self.0.starts_with(&tagged.0)
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
