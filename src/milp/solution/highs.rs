//! HiGHS: styles 0 and 4 (raw), 1 (pretty) and -1 (old). Styles 2 and 3 imitate GLPK.

use super::scan::{Line, Lines, Unreadable, take_exactly};
use super::{Claim, Content, Values, Zeros};

const DEFAULT_GAP: f64 = 1e-4;

pub fn read(text: &str) -> Option<Result<Content, Unreadable>> {
    let mut lines = Lines::new(text);
    let first = lines.next()?;
    if first.text == "Model status" {
        Some(raw(lines))
    } else if first.text == "Columns" && lines.next().is_none_or(|line| line.text.starts_with("Index")) {
        Some(pretty(lines))
    } else if first.text.contains(": Number of columns and rows") {
        Some(old(first, lines))
    } else {
        None
    }
}

fn claim(status: &str, has_solution: bool) -> Claim {
    match status {
        "Infeasible" | "Primal infeasible or unbounded" => Claim::Infeasible,
        "Unbounded" => Claim::Unbounded,
        "Optimal" if has_solution => Claim::Optimal,
        _ if has_solution => Claim::Stopped,
        _ => Claim::empty_handed(status),
    }
}

fn raw(mut lines: Lines<'_>) -> Result<Content, Unreadable> {
    let status = lines.next().ok_or(Unreadable::CutOff("the status"))?.text;
    let primal =
        lines.seek("# Primal solution values").and_then(|_| lines.next()).ok_or(Unreadable::CutOff("the solution"))?;
    match primal.text {
        "None" => return Ok(Content { claim: claim(status, false), ..Content::default() }),
        "Feasible" | "Infeasible" => {}
        _ => return Err(primal.expected("`Feasible`, `Infeasible` or `None`")),
    }
    let objective = lines.figure("Objective ");
    let (dual_bound, gap) = (lines.figure("Objective_bound "), lines.figure("MIP_rel_gap "));
    let (heading, size) = lines.seek("# Columns").ok_or(Unreadable::CutOff("the columns"))?;
    let size = size.split_whitespace().next().unwrap_or_default();
    let zeros = if size.starts_with('-') { Zeros::Omitted } else { Zeros::Listed };
    // Rows follow, and for an LP the duals under the columns' names.
    let entries = take_exactly(&mut lines, heading.count(size.trim_start_matches('-'))?)?.into_iter().map(|line| {
        match line.fields()[..] {
            [name, value] | [name, value, _] => line.entry(name, value),
            _ => Err(line.expected("a name and a value")),
        }
    });
    let values = Values::Named(entries.collect::<Result<_, _>>()?, zeros);
    Ok(Content {
        claim: claim(status, primal.text == "Feasible" || status == "Optimal"),
        values,
        objective,
        dual_bound,
        gap,
        constraints: lines.look_up("# Rows").and_then(|count| count.trim().parse().ok()),
        unstated_gap: Some(DEFAULT_GAP),
        ..Content::default()
    })
}

fn pretty(lines: Lines<'_>) -> Result<Content, Unreadable> {
    let status = lines.look_up("Model status:").ok_or(Unreadable::CutOff("the status"))?;
    lines.look_up("Objective value:").ok_or(Unreadable::CutOff("its end"))?;
    let (objective, dual_bound) = (lines.figure("Objective value:"), lines.figure("Objective bound:"));
    let (mut entries, mut labels) = (Vec::new(), Vec::new());
    for line in lines.take_while(|line| line.text != "Rows") {
        let [_index, cells @ .., name] = &line.fields()[..] else { return Err(line.expected("a column")) };
        // Any cell may be blank, but the numbers come as lower bound, upper bound, value.
        match cells.iter().filter_map(|cell| cell.parse().ok()).nth(2) {
            Some(value) => entries.push((name.to_string(), value)),
            None => labels.push(name.to_string()),
        }
    }
    let claim = claim(status, !entries.is_empty());
    let (values, unstated_gap) = (Values::Named(entries, Zeros::Listed), Some(DEFAULT_GAP));
    Ok(Content { claim, values, labels, objective, dual_bound, unstated_gap, ..Content::default() })
}

fn old(first: Line<'_>, mut lines: Lines<'_>) -> Result<Content, Unreadable> {
    let [columns, rows, ..] = first.fields()[..] else { return Err(first.expected("two counts")) };
    if lines.look_up("F Primal solution").is_some() {
        return Ok(Content::default());
    }
    lines.find(|line| line.text == "Columns").ok_or(Unreadable::CutOff("the columns"))?;
    let values = take_exactly(&mut lines, first.count(columns)?)?.into_iter().map(|line| line.value(line.fields()[0]));
    let values = Values::Positional(values.collect::<Result<_, _>>()?);
    lines.find(|line| line.text == "Rows").ok_or(Unreadable::CutOff("the rows"))?;
    Ok(Content { values, rows: Some(first.count(rows)?), ..Content::default() })
}
