//! An exhaustive search and a schedule checker that share no code with the library.

use microlp::{ComparisonOp, Error, OptimizationDirection, Problem};

use super::Report;
use super::tiny::Tiny;

/// The least makespan with at most `most_runs` runs of each technology, or `None` if infeasible.
pub fn optimum(plant: &Tiny, most_runs: usize) -> Option<f64> {
    best_from(plant, most_runs, &mut Vec::new())
}

fn best_from(plant: &Tiny, most_runs: usize, order: &mut Vec<usize>) -> Option<f64> {
    let mut best = makespan_of(plant, order);
    for tech in 0..plant.techs.len() {
        // Swapping neighbours that share no machine changes nothing, and neither does joining equal ones.
        let is_redundant = order.last().is_some_and(|&last| {
            last == tech
                || (last > tech && !plant.techs[last].machines.iter().any(|m| plant.techs[tech].machines.contains(m)))
        });
        if !is_redundant && order.iter().filter(|&&other| other == tech).count() < most_runs {
            order.push(tech);
            best = best.into_iter().chain(best_from(plant, most_runs, order)).reduce(f64::min);
            order.pop();
        }
    }
    best
}

/// The best times and lengths for one order, by LP.
fn makespan_of(plant: &Tiny, order: &[usize]) -> Option<f64> {
    let mut lp = Problem::new(OptimizationDirection::Minimize);
    let makespan = lp.add_var(1.0, (0.0, f64::INFINITY));
    let mut times = Vec::new();
    for (position, &id) in order.iter().enumerate() {
        let (tech, product) = (&plant.techs[id], &plant.products[plant.techs[id].product]);
        let start = lp.add_var(0.0, (product.release, f64::INFINITY));
        let end = lp.add_var(0.0, (0.0, product.deadline.unwrap_or(f64::INFINITY)));
        lp.add_constraint([(end, 1.0), (start, -1.0)], ComparisonOp::Ge, tech.min_volume / tech.rate);
        lp.add_constraint([(makespan, 1.0), (end, -1.0)], ComparisonOp::Ge, 0.0);
        for &index in &tech.machines {
            let machine = &plant.machines[index];
            let previous = (0..position).rfind(|&earlier| plant.techs[order[earlier]].machines.contains(&index));
            let setup =
                previous.map(|earlier| order[earlier]).or(machine.initial).map_or(0.0, |from| machine.setups[from][id]);
            match previous.map(|earlier| times[earlier]) {
                _ if setup.is_infinite() => return None,
                Some((_, earlier_end)) => {
                    lp.add_constraint([(start, 1.0), (earlier_end, -1.0)], ComparisonOp::Ge, setup)
                }
                None => lp.add_constraint([(start, 1.0)], ComparisonOp::Ge, machine.available + setup),
            }
        }
        times.push((start, end));
    }
    for (index, product) in plant.products.iter().enumerate() {
        let runs: Vec<_> = order.iter().zip(&times).filter(|&(&tech, _)| plant.techs[tech].product == index).collect();
        if (runs.is_empty() && product.volume > 0.0)
            || (!product.may_split && runs.iter().any(|run| run.0 != runs[0].0))
        {
            return None;
        }
        let terms = runs
            .iter()
            .flat_map(|&(&tech, &(start, end))| [(end, plant.techs[tech].rate), (start, -plant.techs[tech].rate)]);
        lp.add_constraint(terms.chain([(makespan, 0.0)]), ComparisonOp::Ge, product.volume);
    }
    match lp.solve() {
        Err(Error::Infeasible) => None,
        outcome => Some(outcome.unwrap().into_solution().unwrap().objective()),
    }
}

/// Panics unless the report's runs, in the order listed, are a schedule with the makespan stated.
pub fn assert_valid(plant: &Tiny, report: &Report, most_runs: usize) {
    let check = |holds: bool, what: &str| assert!(holds, "{what}\n{}\n{:#}", plant.text(), report.0);
    let slack = 1e-9 * report.makespan();
    let runs: Vec<(usize, f64, f64)> =
        report.runs().iter().map(|&(name, start, end)| (name[1..].parse().unwrap(), start, end)).collect();
    let mut state: Vec<_> = plant.machines.iter().map(|machine| (machine.initial, machine.available)).collect();
    let mut made = vec![0.0; plant.products.len()];
    for &(id, start, end) in &runs {
        let (tech, product) = (&plant.techs[id], &plant.products[plant.techs[id].product]);
        check(
            start >= product.release - slack && end <= product.deadline.unwrap_or(f64::INFINITY) + slack,
            "outside its window",
        );
        check((end - start) * tech.rate >= tech.min_volume * (1.0 - 1e-9), "below its minimum");
        check(runs.iter().filter(|run| run.0 == id).count() <= most_runs, "too many runs");
        check(
            product.may_split || runs.iter().all(|run| run.0 == id || plant.techs[run.0].product != tech.product),
            "split",
        );
        made[tech.product] += (end - start) * tech.rate;
        for &machine in &tech.machines {
            let (set_for, free) = std::mem::replace(&mut state[machine], (Some(id), end));
            check(
                start >= free + set_for.map_or(0.0, |from| plant.machines[machine].setups[from][id]) - slack,
                "too early",
            );
        }
    }
    check(plant.products.iter().zip(made).all(|(product, made)| made >= product.volume * (1.0 - 1e-9)), "short");
    check(runs.is_sorted_by(|a, b| a.1 <= b.1), "not sorted by start");
    check(runs.iter().map(|run| run.2).fold(0.0, f64::max) == report.makespan(), "wrong makespan");
}
