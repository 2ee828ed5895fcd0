//! Checking a plant by itself.

use serde_json::json;

use crate::input::schedule::JSON_FORMAT;
use crate::limit::Limit;
use crate::plant::{Figures, Machine, Objective, TechId};
use crate::problem::{Problem, triangle};
use crate::wording::count;
use crate::{Error, Plant, bound, infeasibility, report};

/// Of the lines under one label.
const MOST_LINES: usize = 8;

/// Describes a plant: its sizes, its rules, the triangle inequality and lower bounds.
/// Fails if the plant is infeasible for a plain reason.
pub fn check(plant: &Plant) -> Result<String, Error> {
    let problem = Problem::new(plant, 1);
    let bounds = bounds_if_feasible(&problem)?;
    let plant = &*plant.standing();
    let rules = plant.rules_in_use();
    let facts = [
        ("Now", now_text(plant)),
        ("Preemptive", vec![if plant.preemptive { "yes" } else { "no" }.into()]),
        ("Rules", vec![if rules.is_empty() { "none".into() } else { rules.join(", ") }]),
        ("Triangle inequality", vec![triangle_text(&problem)]),
        ("Lower bound", vec![makespan_text(plant, bounds.makespan)]),
        ("Orders", orders_text(plant).into_iter().collect()),
        ("Minimise", objectives(plant, bounds)),
        ("Held together", held_together(plant)),
        ("Cannot work", infeasibility::idle_parts(&problem)),
    ];
    Ok(heading(plant) + &facts.map(|(label, lines)| fact(label, lines)).concat())
}

/// As [`check`], for programs.
pub fn check_json(plant: &Plant) -> Result<String, Error> {
    let problem = Problem::new(plant, 1);
    let bounds = bounds_if_feasible(&problem)?;
    let plant = &*plant.standing();
    let objective = |objective: Objective| json!({ "name": objective.name(), "bound": bounds[objective] });
    Ok(report::json_document(&json!({
        "format": JSON_FORMAT,
        "plant": plant.name.as_str(),
        "time_unit": plant.time_unit.as_ref().map(|unit| unit.as_str()),
        "status": "unknown",
        "reason": "nothing plainly rules a schedule out, and `check` does not search for one",
        "sizes": {
            "orders": plant.orders.len(),
            "products": plant.products.len(),
            "technologies": plant.techs.len(),
            "machines": plant.machines.len(),
            "steps": named_steps(plant),
            "resources": plant.resources.len(),
            "items": plant.items.len(),
        },
        "preemptive": plant.preemptive,
        "rules": plant.rules_in_use(),
        "triangle_inequality": triangle_text(&problem),
        "lower_bound": bounds.makespan,
        "objectives": plant.ranking().into_iter().map(objective).collect::<Vec<_>>(),
        "held_together": held_together(plant),
        "cannot_work": infeasibility::idle_parts(&problem),
        "cautions": plant.cautions().collect::<Vec<_>>(),
    })))
}

fn bounds_if_feasible(problem: &Problem<'_>) -> Result<Figures, Error> {
    infeasibility::check(problem, Limit::default())
        .map_err(|error| super::replan::blame_freeze(problem.plant(), error))?;
    Ok(bound::quick(problem, Limit::default()))
}

fn heading(plant: &Plant) -> String {
    let (products, techs) = (count(plant.products.len(), "product"), count(plant.techs.len(), "technology"));
    let others = [(named_steps(plant), "step"), (plant.resources.len(), "resource"), (plant.items.len(), "stock item")];
    let others: String =
        others.iter().filter(|(n, _)| *n > 0).map(|&(n, noun)| format!(", {}", count(n, noun))).collect();
    format!("{}: {products}, {techs}, {}{others}\n", plant.name, count(plant.machines.len(), "machine"))
}

fn named_steps(plant: &Plant) -> usize {
    plant.steps.iter().filter(|step| step.name.is_some()).count()
}

/// What is done and what is fixed, and the cautions that this gives.
fn now_text(plant: &Plant) -> Vec<String> {
    let Some(past) = plant.past() else { return Vec::new() };
    let done = plant.orders.indices().filter(|&order| plant.is_finished(order, plant.last_step_of(order))).count();
    let now = past.now.map_or("the start".into(), |now| plant.moment_text(now));
    let fixed = count(past.fixed.len(), "run");
    let state = format!("{now}: {done} of {} done, {fixed} under way or frozen", count(plant.orders.len(), "order"));
    [state].into_iter().chain(plant.cautions().map(String::from)).collect()
}

fn fact(label: &str, mut lines: Vec<String>) -> String {
    if lines.len() > MOST_LINES {
        let left_out = lines.split_off(MOST_LINES - 1).len();
        lines.push(format!("and {left_out} more"));
    }
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("{label:21}{line}\n")).collect()
}

fn triangle_text(problem: &Problem<'_>) -> String {
    let (plant, triangles) = (problem.plant(), &problem.machines.iter().map(|machine| machine.triangle).collect());
    let broken = triangle::shortcut_text(plant, triangles).map(|triple| format!("fails: {triple}"));
    let unknown = || triangle::unknown_text(plant, triangles).map(|cause| format!("unknown: {cause}"));
    broken.or_else(unknown).unwrap_or_else(|| "holds".into())
}

fn makespan_text(plant: &Plant, makespan: f64) -> String {
    match plant.epoch {
        Some(_) => format!("{} ({})", plant.time_text(makespan), plant.moment_text(makespan)),
        None => plant.time_text(makespan),
    }
}

/// `None` where the products are their own orders, and none is due.
fn orders_text(plant: &Plant) -> Option<String> {
    let rules = &plant.rules;
    let with = |has: &dyn Fn(usize) -> bool| (0..plant.orders.len()).filter(|&order| has(order)).count();
    let with_due = with(&|order| rules.due[order].is_some());
    if with_due == 0 && !plant.has_named_orders() {
        return None;
    }
    let products = plant.products.iter().filter(|product| !product.orders.is_empty()).count();
    let kinds = [
        (with_due, "with a due date"),
        (with(&|order| rules.window[order].deadline.is_finite()), "with a deadline"),
        (with(&|order| !rules.after[order].orders.is_empty()), "after others"),
        (with(&|order| rules.window[order].at.is_some()), "with a fixed start"),
    ];
    let kinds = kinds.iter().filter(|(orders, _)| *orders > 0).map(|(orders, kind)| format!(", {orders} {kind}"));
    Some(format!("{} of {}{}", plant.orders.len(), count(products, "product"), kinds.collect::<String>()))
}

/// By rank. Each bound holds whatever the other objectives are.
fn objectives(plant: &Plant, bounds: Figures) -> Vec<String> {
    let line = |(rank, objective): (usize, Objective)| {
        format!("{}. {objective}, at least {}", rank + 1, plant.time_text(bounds[objective]))
    };
    plant.ranking().into_iter().enumerate().map(line).collect()
}

/// `on L1, L2` holds both machines, which can be read as either. A step with several
/// technologies shows that its author knows how to offer a choice.
fn held_together(plant: &Plant) -> Vec<String> {
    let works_alone = |machine: &Machine| machine.techs.iter().any(|&tech| plant.techs[tech].machines.len() == 1);
    let alone: Vec<bool> = plant.machines.iter().map(works_alone).collect();
    let line = |tech: TechId| {
        let machines = &plant.techs[tech].machines;
        let names: Vec<String> = machines.iter().map(|&machine| plant.machines[machine].name.to_string()).collect();
        format!("{} holds {} at once", plant.techs[tech].name, names.join(" and "))
    };
    let mut techs: Vec<TechId> = plant.techs.indices().filter(|&tech| plant.techs[tech].machines.len() > 1).collect();
    techs.retain(|&tech| plant.step_of(tech).techs.len() == 1);
    // Machines that also work alone are the likeliest to be meant as a choice.
    techs.sort_by_key(|&tech| !plant.techs[tech].machines.iter().all(|machine| alone[machine.index()]));
    let mut lines: Vec<String> = techs.iter().map(|&tech| line(tech)).collect();
    if let Some(first) = lines.first_mut() {
        first.push_str("; for a choice, write `or` between them");
    }
    lines
}
