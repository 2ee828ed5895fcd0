//! CBC: `-solu`, with the printing options `normal`, `all`, `rows` and `csv`. `**` marks a value
//! outside its bounds.

use super::scan::{Lines, Unreadable, first_number};
use super::{Claim, Content, Values, Zeros};

const CUTOFF_INCREMENT: f64 = 1e-5;

pub fn read(text: &str) -> Option<Result<Content, Unreadable>> {
    let mut lines = Lines::new(text);
    let first = lines.next()?;
    if first.text == "name,solution" {
        return Some(csv(lines));
    }
    let (status, objective) = first.text.split_once(" - objective value").filter(|_| !first.text.starts_with('#'))?;
    let content = listing(status, lines, text.ends_with('\n'));
    Some(content.map(|content| Content { objective: first_number(objective), ..content }))
}

fn claim(status: &str) -> Claim {
    match status {
        _ if status.contains("no integer solution") => Claim::empty_handed(status),
        "Optimal" => Claim::Optimal,
        "Infeasible" | "Integer infeasible" => Claim::Infeasible,
        "Unbounded" => Claim::Unbounded,
        "Status unknown" => Claim::empty_handed(status),
        // The file does not say how wide the gap of "Optimal (within gap tolerance)" was.
        _ => Claim::Stopped,
    }
}

fn listing(status: &str, lines: Lines<'_>, ends_its_line: bool) -> Result<Content, Unreadable> {
    let entries =
        lines.map(|line| match line.text.trim_start_matches('*').split_whitespace().collect::<Vec<_>>()[..] {
            [index, name, value, _reduced_cost] => line.count(index).and_then(|_| line.entry(name, value)),
            [index, name, value] if ends_its_line => line.count(index).and_then(|_| line.entry(name, value)),
            _ => Err(line.expected("an index, a name, a value and a reduced cost")),
        });
    let values = Values::Named(entries.collect::<Result<_, _>>()?, Zeros::Omitted);
    Ok(Content {
        claim: claim(status),
        values,
        mixes_in_rows: true,
        absolute_gap: Some(CUTOFF_INCREMENT),
        ..Content::default()
    })
}

fn csv(lines: Lines<'_>) -> Result<Content, Unreadable> {
    let entries = lines.map(|line| {
        let (name, value) = line.text.split_once(',').ok_or_else(|| line.expected("a name and a value"))?;
        line.entry(name.trim_start_matches('*').trim(), value.trim())
    });
    Ok(Content {
        values: Values::Named(entries.collect::<Result<_, _>>()?, Zeros::Listed),
        may_be_relaxed: true,
        ..Content::default()
    })
}
