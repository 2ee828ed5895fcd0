//! cuOpt: `name value` lines under a `# Status:` comment. The layout is known from its source
//! alone, so a status can withhold a schedule but never proves anything.

use super::scan::{Lines, Unreadable};
use super::{Claim, Content, plain};

/// These come with no values, or with stand-ins under an objective that is not a number.
const EMPTY_HANDED: [&str; 4] = ["Infeasible", "Unbounded", "TimeLimit", "NoTermination"];

pub fn read(text: &str) -> Option<Result<Content, Unreadable>> {
    let status = Lines::new(text).next()?.after("# Status:")?;
    let listed = plain::read(text);
    let has_values = matches!(&listed, Some(Ok(content)) if content.objective.is_some_and(f64::is_finite));
    if EMPTY_HANDED.contains(&status) && !has_values {
        let claim = Claim::empty_handed(&format!("cuOpt's status is {status}"));
        return Some(Ok(Content { claim, ..Content::default() }));
    }
    Some(listed.unwrap_or(Err(Unreadable::CutOff("the values"))))
}
