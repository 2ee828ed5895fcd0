//! Gurobi: `.sol`, which has no status, and `.json`.

use serde::Deserialize;

use super::scan::{Lines, Unreadable};
use super::{Claim, Content, Values, Zeros, plain};
use crate::wording::printable;

pub fn read(text: &str) -> Option<Result<Content, Unreadable>> {
    let lines = Lines::new(text);
    let first = lines.clone().next()?;
    if first.text.starts_with('{') && text.contains("\"SolutionInfo\"") {
        return Some(json(text));
    }
    let name = first.after("# Solution for model").or(first.after("# Objective value =").map(|_| ""))?;
    let objective = lines.figure("# Objective value =");
    Some(plain::entries(lines).map(|entries| Content {
        values: Values::Named(entries, Zeros::Omitted),
        labels: vec![name.into()],
        objective,
        ..Content::default()
    }))
}

/// Older versions write numbers as strings.
#[derive(Deserialize)]
#[serde(untagged)]
enum Figure {
    Number(f64),
    Text(String),
}

impl Figure {
    fn value(&self) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Text(text) => text.parse().unwrap_or(f64::NAN),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Document {
    solution_info: Info,
    vars: Option<Vec<Variable>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Info {
    status: u32,
    sol_count: Option<u64>,
    obj_val: Option<Figure>,
    obj_bound: Option<Figure>,
    #[serde(rename = "MIPGap")]
    mip_gap: Option<Figure>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Variable {
    var_name: String,
    x: Figure,
}

fn json(text: &str) -> Result<Content, Unreadable> {
    let Document { solution_info: info, vars } = serde_json::from_str(text)
        .map_err(|error| Unreadable::Damaged { line: error.line(), cause: printable(&error.to_string()) })?;
    let has_solution = info.sol_count.map_or(vars.is_some(), |count| count > 0);
    let claim = match info.status {
        2 if info.mip_gap.is_none() => Claim::Relaxation,
        2 => Claim::Optimal,
        3 | 4 => Claim::Infeasible,
        5 => Claim::Unbounded,
        _ if has_solution => Claim::Stopped,
        9 => Claim::empty_handed("time limit"),
        status => Claim::empty_handed(&format!("status {status}")),
    };
    let entries = vars.into_iter().flatten().map(|variable| (variable.var_name, variable.x.value()));
    Ok(Content {
        claim,
        values: Values::Named(entries.collect(), Zeros::Omitted),
        objective: info.obj_val.as_ref().map(Figure::value),
        dual_bound: info.obj_bound.as_ref().map(Figure::value),
        gap: info.mip_gap.as_ref().map(Figure::value),
        ..Content::default()
    })
}
