//! Xpress: `.slx`, which has no status.

use super::scan::{Lines, Unreadable};
use super::{Content, Values, Zeros};

pub fn read(text: &str) -> Option<Result<Content, Unreadable>> {
    let lines = Lines::new(text);
    matches!(lines.clone().next()?.fields()[0], "NAME" | "ENDATA").then(|| content(lines))
}

fn content(lines: Lines<'_>) -> Result<Content, Unreadable> {
    let (mut entries, mut labels) = (Vec::new(), Vec::new());
    for line in lines {
        match line.fields()[..] {
            ["NAME", ref names @ ..] => labels.extend(names.iter().map(|name| name.to_string())),
            ["C", name, value] => entries.push(line.entry(name, value)?),
            // Slacks, duals and reduced costs.
            ["S" | "D" | "R", _, _] => {}
            ["ENDATA"] => {
                let values = if entries.is_empty() { Values::None } else { Values::Named(entries, Zeros::Listed) };
                return Ok(Content { values, labels, may_be_relaxed: true, ..Content::default() });
            }
            _ => return Err(line.expected("`C`, a name and a value")),
        }
    }
    Err(Unreadable::CutOff("`ENDATA`"))
}
