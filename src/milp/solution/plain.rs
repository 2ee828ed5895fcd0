//! `name value` lines, under MIPLIB's `=obj=` line, COPT's `# Objective value` or nothing.

use super::scan::{Line, Lines, Unreadable};
use super::{Claim, Content, Values, Zeros};

pub fn read(text: &str) -> Option<Result<Content, Unreadable>> {
    let lines = Lines::new(text);
    let first = lines.clone().find(|line| !is_comment(line))?;
    if first.text.starts_with("=infeas=") {
        return Some(Ok(Content { claim: Claim::Infeasible, ..Content::default() }));
    }
    if let Some(reason) = first.text.strip_prefix("=unkn=") {
        let reason = if reason.trim().is_empty() { "status unknown" } else { reason };
        return Some(Ok(Content { claim: Claim::empty_handed(reason), ..Content::default() }));
    }
    first.pair().ok()?;
    let content = Content {
        objective: lines.figure("=obj=").or_else(|| lines.figure("# Objective value")),
        ..Content::default()
    };
    Some(entries(lines).map(|entries| Content { values: Values::Named(entries, Zeros::Omitted), ..content }))
}

fn is_comment(line: &Line<'_>) -> bool {
    line.text.starts_with('#')
}

pub fn entries(lines: Lines<'_>) -> Result<Vec<(String, f64)>, Unreadable> {
    lines.filter(|line| !is_comment(line) && !line.text.starts_with("=obj=")).map(|line| line.pair()).collect()
}
