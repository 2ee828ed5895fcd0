//! What each run and each order must satisfy, whatever the sequence.

use super::Tolerance;
use crate::plant::{OrderId, Plant, StepId, TechId, TimeWindow};
use crate::schedule::Run;

/// The technology, and the order too where its product has several.
pub fn label(plant: &Plant, run: &Run) -> String {
    let tech = &plant.techs[run.tech].name;
    if plant.product_of(run.tech).orders.len() > 1 {
        format!("{} ({tech})", plant.orders[run.order].name)
    } else {
        tech.to_string()
    }
}

/// What is so wrong with a run that nothing else can be checked.
pub fn nonsense(plant: &Plant, run: &Run) -> Option<String> {
    if plant.techs[run.tech].product != plant.orders[run.order].product {
        let (order, tech) = (&plant.orders[run.order].name, &plant.techs[run.tech].name);
        return Some(format!("{order}: {tech} makes another product, {}", plant.product_of(run.tech).name));
    }
    (!run.start.is_finite() || !run.end.is_finite()).then(|| format!("{} has no finite time", label(plant, run)))
}

pub fn times(
    plant: &Plant,
    run: &Run,
    TimeWindow { release, deadline, .. }: TimeWindow,
    tolerance: Tolerance,
) -> Vec<String> {
    let (tech, order) = (&plant.techs[run.tech].name, &plant.orders[run.order].name);
    let mut violations = Vec::new();
    if tolerance.is_before(run.end, run.start) {
        let (end, start) = plant.distinct_moments(run.end, run.start);
        violations.push(format!("{} ends at {end}, before it starts at {start}", label(plant, run)));
    }
    let tolerance = tolerance.beside(run.length());
    if tolerance.is_before(run.start, release) {
        let (start, limit) = plant.distinct_moments(run.start, release);
        violations.push(if release > 0.0 {
            format!("{order}: {tech} starts at {start}, before the release at {limit}")
        } else {
            format!("{} starts at {start}, before time 0", label(plant, run))
        });
    }
    if tolerance.is_before(deadline, run.end) {
        let (end, limit) = plant.distinct_moments(run.end, deadline);
        violations.push(format!("{order}: {tech} ends at {end}, after the deadline at {limit}"));
    }
    violations
}

/// `runs` are those of the order at the step.
pub fn choices(plant: &Plant, (order, step): (OrderId, StepId), runs: &[Run]) -> Vec<String> {
    let (techs, on) = (&plant.steps[step].techs, &plant.rules.on[order]);
    let is_named = |tech: TechId| plant.techs[tech].machines.iter().any(|machine| on.contains(machine));
    let name = || plant.operation_name(order, step);
    let mut violations = Vec::new();
    if !on.is_empty() && techs.iter().any(|&tech| is_named(tech)) {
        let machines: Vec<String> = on.iter().map(|&machine| plant.machines[machine].name.to_string()).collect();
        for run in runs.iter().filter(|run| !is_named(run.tech)) {
            violations.push(format!(
                "{} must run on {}, which {} does not",
                name(),
                machines.join(" or "),
                plant.techs[run.tech].name
            ));
        }
    }
    if runs.len() < 2 {
        return violations;
    }
    let starts = |runs: &[&Run]| runs.iter().map(|run| plant.moment_text(run.start)).collect::<Vec<_>>().join(", ");
    if plant.is_one_run(step) {
        let (times, starts) = (runs.len(), starts(&runs.iter().collect::<Vec<_>>()));
        violations.push(format!(
            "{} has {times} runs (at {starts}), but a step with `takes` or `plus` is made in one",
            name()
        ));
        return violations;
    }
    let by_tech = techs.iter().map(|&tech| runs.iter().filter(|run| run.tech == tech).collect::<Vec<&Run>>());
    let by_tech: Vec<Vec<&Run>> = by_tech.filter(|own| !own.is_empty()).collect();
    if !plant.rules.may_split[order] && by_tech.len() > 1 {
        let names: Vec<String> = by_tech.iter().map(|own| plant.techs[own[0].tech].name.to_string()).collect();
        violations.push(format!("{}: `split no` allows one technology, but {} run", name(), names.join(" and ")));
    }
    let lacks_machine = techs.iter().any(|&tech| plant.techs[tech].machines.is_empty());
    for own in by_tech.iter().filter(|own| own.len() > 1 && (!plant.preemptive || lacks_machine)) {
        let cause = if plant.preemptive {
            "a step that needs no machine is not interrupted"
        } else {
            "the plant is not preemptive"
        };
        violations.push(format!("{} runs {} times (at {}), but {cause}", label(plant, own[0]), own.len(), starts(own)));
    }
    violations
}
