//! GLPK: `-w` (by position) and `-o` (a report).

use super::scan::{Line, Lines, Unreadable, by_position, first_number};
use super::{Claim, Content, Values, Zeros};

pub fn read(text: &str) -> Option<Result<Content, Unreadable>> {
    let lines = Lines::new(text);
    let first = lines.clone().next()?;
    if ["c Problem:", "s mip ", "s bas ", "s ipt "].iter().any(|mark| first.text.starts_with(mark)) {
        Some(positional(lines))
    } else {
        first.after("Problem:").map(|_| report(lines))
    }
}

/// An LP file gives the problem no name, but its objective has one.
fn labels(lines: &Lines<'_>, prefixes: [&str; 2]) -> Vec<String> {
    prefixes.iter().filter_map(|prefix| Some(lines.look_up(prefix)?.split_whitespace().next()?.into())).collect()
}

fn positional(lines: Lines<'_>) -> Result<Content, Unreadable> {
    let (heading, _) = lines.clone().seek("s ").ok_or(Unreadable::CutOff("the status"))?;
    let [_, kind, rows, columns, status, .., objective] = heading.fields()[..] else {
        return Err(heading.expected("the sizes and the status"));
    };
    let claim = match (kind, status) {
        (_, "n") => Claim::Infeasible,
        ("mip", "o") => Claim::Optimal,
        ("mip", "f") => Claim::Stopped,
        (_, "o" | "f") => Claim::Relaxation,
        _ => Claim::empty_handed("status undefined"),
    };
    let mut values = Values::None;
    if claim.may_have_schedule() {
        lines.look_up("e o f").ok_or(Unreadable::CutOff("its last line"))?;
        let entries = lines.clone().filter(|line| line.text.starts_with("j ")).map(|line| match line.fields()[..] {
            [_, position, value] => Ok((line, line.count(position)?, line.value(value)?)),
            _ => Err(line.expected("`j`, a position and a value")),
        });
        values = Values::Positional(by_position(entries.collect::<Result<_, _>>()?, heading.count(columns)?)?);
    }
    let labels = labels(&lines, ["c Problem:", "c Objective:"]);
    let objective = objective.parse().ok();
    let rows = heading.count(rows)?;
    // HiGHS imitates this format, with the objective as row 1. That is most often the last column.
    let last_column = if let Values::Positional(values) = &values { values.last().copied() } else { None };
    let is_objective =
        |row: f64| objective.into_iter().chain(last_column).any(|own: f64| (row - own).abs() <= 1e-6 * own.abs());
    let first_row = lines.look_up("i 1 ").and_then(first_number);
    let constraints = first_row.map(|row| rows.saturating_sub(is_objective(row).into()));
    Ok(Content { claim, values, labels, objective, rows: Some(rows), constraints, ..Content::default() })
}

fn report(mut lines: Lines<'_>) -> Result<Content, Unreadable> {
    let labels = labels(&lines, ["Problem:", "Objective:"]);
    let (_, status) = lines.seek("Status:").ok_or(Unreadable::CutOff("the status"))?;
    let objective = first_number(lines.look_up("Objective:").ok_or(Unreadable::CutOff("the objective"))?);
    let claim = match status {
        "INTEGER OPTIMAL" => Claim::Optimal,
        "INTEGER NON-OPTIMAL" => Claim::Stopped,
        "INTEGER EMPTY" | "INFEASIBLE (FINAL)" => Claim::Infeasible,
        "OPTIMAL" | "FEASIBLE" => Claim::Relaxation,
        "UNBOUNDED" => Claim::Unbounded,
        _ => Claim::empty_handed(status),
    };
    let values = if claim.may_have_schedule() { Values::Named(columns(lines)?, Zeros::Listed) } else { Values::None };
    Ok(Content { claim, values, labels, objective, ..Content::default() })
}

fn columns(mut lines: Lines<'_>) -> Result<Vec<(String, f64)>, Unreadable> {
    lines.look_up("End of output").ok_or(Unreadable::CutOff("its last line"))?;
    lines.seek("No. Column name").and_then(|_| lines.next()).ok_or(Unreadable::CutOff("the columns"))?;
    let is_column = |line: &Line<'_>| line.text.starts_with(|c: char| c.is_ascii_digit());
    let mut entries = Vec::new();
    while let Some(line) = lines.next().filter(is_column) {
        let mut fields = line.fields();
        // A long name pushes the rest to the next line.
        if fields.len() == 2 {
            fields.extend(lines.next().iter().flat_map(Line::fields));
        }
        // Before the value may stand a star or a basis status.
        let value = fields.iter().skip(2).take(2).find_map(|field| field.parse().ok());
        let value = value.ok_or_else(|| line.expected("a column and its value"))?;
        entries.push((fields[1].into(), value));
    }
    Ok(entries)
}
