//! SCIP: `write solution` in the shell, and `writeBestSol` in Python, which has no status.

use super::scan::{Lines, Unreadable};
use super::{Claim, Content, Values, Zeros};

const STATUS: &str = "solution status:";
const OBJECTIVE: &str = "objective value:";
const NO_SOLUTION: &str = "no solution available";

pub fn read(text: &str) -> Option<Result<Content, Unreadable>> {
    let lines = Lines::new(text);
    let first = lines.clone().next()?;
    [STATUS, OBJECTIVE, NO_SOLUTION].iter().any(|mark| first.text.starts_with(mark)).then(|| content(lines))
}

fn content(lines: Lines<'_>) -> Result<Content, Unreadable> {
    let status = lines.look_up(STATUS);
    let has_solution = lines.look_up(NO_SOLUTION).is_none();
    let claim = match status {
        Some("infeasible" | "infeasible or unbounded") => Claim::Infeasible,
        Some("unbounded") => Claim::Unbounded,
        _ if !has_solution => Claim::empty_handed(status.unwrap_or(NO_SOLUTION)),
        Some("optimal solution found") => Claim::Optimal,
        Some(_) => Claim::Stopped,
        None => Claim::Unstated,
    };
    if !claim.may_have_schedule() {
        return Ok(Content { claim, ..Content::default() });
    }
    let objective = lines.look_up(OBJECTIVE).ok_or(Unreadable::CutOff("the solution"))?.parse().ok();
    let entries =
        lines.filter(|line| line.after(STATUS).or(line.after(OBJECTIVE)).is_none()).map(
            |line| match line.fields()[..] {
                [name, value] => line.entry(name, value),
                [name, value, cost] if cost.starts_with("(obj:") && cost.ends_with(')') => line.entry(name, value),
                _ => Err(line.expected("a name, a value and `(obj:...)`")),
            },
        );
    Ok(Content {
        claim,
        objective,
        values: Values::Named(entries.collect::<Result<_, _>>()?, Zeros::Omitted),
        ..Content::default()
    })
}
