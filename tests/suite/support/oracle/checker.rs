//! Whether a report holds a schedule of a tiny plant.

use super::hours::Hours;
use super::{Figures, lateness};
use crate::support::Report;
use crate::support::tiny::{Goal, Tiny};

struct Run {
    order: usize,
    tech: usize,
    start: f64,
    end: f64,
}

fn runs(plant: &Tiny, report: &Report) -> Vec<Run> {
    let run = |((name, start, end), json): ((&str, f64, f64), &serde_json::Value)| {
        let tech: usize = name[1..].parse().unwrap();
        let order = json["order"].as_str().map_or(plant.techs[tech].product, |name| name[1..].parse().unwrap());
        Run { order, tech, start, end }
    };
    report.runs().into_iter().zip(report.0["runs"].as_array().unwrap()).map(run).collect()
}

/// Panics unless the report's runs, in the order listed, are a schedule with the figures stated. Returns those.
pub fn assert_valid(plant: &Tiny, report: &Report, most_runs: usize) -> Figures {
    let check = |holds: bool, what: &str| assert!(holds, "{what}\n{}\n{:#}", plant.text(), report.0);
    let slack = 1e-9 * report.makespan();
    let runs = runs(plant, report);
    let mut figures = Figures([0.0; 3]);
    let mut state: Vec<_> = plant.machines.iter().map(|machine| (machine.initial, machine.available)).collect();
    let (mut made, mut finishes) = (vec![0.0; plant.orders.len()], vec![f64::NEG_INFINITY; plant.orders.len()]);
    for &Run { order: order_id, tech: tech_id, start, end } in &runs {
        let (tech, order) = (&plant.techs[tech_id], &plant.orders[order_id]);
        let work = Hours::of(plant, &tech.machines).between(start, end);
        let (same, others): (Vec<&Run>, Vec<&Run>) =
            runs.iter().filter(|run| run.order == order_id).partition(|run| run.tech == tech_id);
        let mut earlier = runs.iter().filter(|run| order.after.contains(&run.order));
        check(tech.product == order.product, "another product");
        check(
            start >= order.release - slack && end <= order.deadline.unwrap_or(f64::MAX) + slack,
            "outside its window",
        );
        check(earlier.all(|run| start >= run.end + order.wait - slack), "before an earlier order ends");
        check((work + slack) * tech.rate >= tech.min_volume, "below its minimum");
        check(plant.products[tech.product].may_pause || end - start <= work + slack, "paused");
        check(same.len() <= most_runs, "too many runs");
        check(order.may_split || others.is_empty(), "split");
        made[order_id] += (work + slack) * tech.rate;
        finishes[order_id] = end.max(finishes[order_id]);
        for &id in &tech.machines {
            let ((set_for, free), machine) =
                (std::mem::replace(&mut state[id], (Some(tech_id), end)), &plant.machines[id]);
            let setup = set_for.map_or(&machine.clean, |from| &machine.setups[from])[tech_id];
            check(start >= free - slack && Hours::of(plant, &[id]).between(free, start) >= setup - slack, "too early");
            figures[Goal::Setups] += setup;
        }
    }
    figures[Goal::Makespan] = runs.iter().map(|run| run.end).fold(0.0, f64::max);
    figures[Goal::Lateness] = lateness(plant, &finishes);
    check(plant.orders.iter().zip(made).all(|(order, made)| made >= order.volume), "short");
    check(runs.is_sorted_by(|a, b| a.start <= b.start), "not sorted by start");
    check(figures[Goal::Makespan] == report.makespan(), "wrong makespan");
    for (goal, field) in [(Goal::Lateness, "lateness"), (Goal::Setups, "setup_time")] {
        check(report.0[field].as_f64().is_none_or(|stated| (stated - figures[goal]).abs() <= 100.0 * slack), field);
    }
    figures
}
