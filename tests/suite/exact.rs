//! Proofs with no solver.
//!
//! The exact search's bound is the least of the nodes that it closed. If it wrongly pruned the optimum,
//! that bound would lie above the search's schedule and prove nothing, so these tests would fail.

use crate::paper::expected;
use crate::support::oracle::{assert_valid, optimum};
use crate::support::solvers::Solver::Highs;
use crate::support::tiny::{Dice, Goal, Tiny};
use crate::support::{Folder, Outcome, Report, assert_close, project_file};

/// A proof ends the command, so the limit is never reached.
fn solve(plant: &str, options: &str) -> Outcome {
    let command = format!("solve plant.sch --solver builtin --threads 1 --time-limit 600 --format json {options}");
    Folder::with_plant(plant).run(&command)
}

#[track_caller]
fn proved(plant: &str, options: &str) -> Report {
    let report = solve(plant, options).report();
    assert_eq!((report.status(), report.0["grounds"].as_str()), ("optimal", Some("bound")), "{plant}{report:?}");
    report
}

/// `PROPERTY_SEEDS=5000 cargo test exact` looks further.
fn dice(first: u64, usual_count: u64) -> impl Iterator<Item = Dice> {
    (first..first + std::env::var("PROPERTY_SEEDS").map_or(usual_count, |count| count.parse().unwrap())).map(Dice::new)
}

fn with_rules(dice: &mut Dice, techs: usize) -> Tiny {
    let triangle = dice.one_in(3);
    Tiny::random(dice, techs, triangle).with_rules(dice)
}

/// Says whether the plant has a schedule.
fn proves_the_optimum(plant: &Tiny) -> bool {
    let text = plant.text();
    let Some(best) = optimum(plant, 1) else {
        solve(&text, "").fails(1, "no schedule exists");
        return false;
    };
    let figures = assert_valid(plant, &proved(&text, ""), 1);
    assert!((figures[plant.ranking()[0]] - best).abs() <= 1e-6 * best.max(1.0), "{best} {figures:?}\n{text}");
    true
}

fn assert_mostly_feasible(outcomes: impl Iterator<Item = bool>) {
    let (feasible, infeasible): (Vec<bool>, Vec<bool>) = outcomes.partition(|&is_feasible| is_feasible);
    assert!(feasible.len() > infeasible.len() && !infeasible.is_empty());
}

#[test]
fn the_makespan_is_proved_under_any_mix_of_rules_without_stops() {
    assert_mostly_feasible(dice(11_000_000, 80).map(|mut dice| {
        let plant = with_rules(&mut dice, 4).with_orders(&mut dice);
        proves_the_optimum(&Tiny { ranking: vec![Goal::Makespan], ..plant })
    }));
}

#[test]
fn whole_lots_are_proved_under_any_rule_and_objective() {
    assert_mostly_feasible(dice(12_000_000, 80).map(|mut dice| {
        let mut plant = with_rules(&mut dice, 4).with_orders(&mut dice).with_calendars(&mut dice);
        plant.orders.iter_mut().for_each(|order| order.may_split = false);
        proves_the_optimum(&plant)
    }));
}

#[test]
fn proofs_hold_at_any_scale_and_offset() {
    for mut dice in dice(13_000_000, 40) {
        let plant = with_rules(&mut dice, 5);
        let Some(best) = optimum(&plant, 1) else { continue };
        let factor = dice.pick(&[1e-6, 0.1, 1e5]);
        let offset = factor * dice.pick(&[0.0, 1e3, 1e7]);
        let text = plant.scaled(factor).delayed(offset).text();
        assert_close((proved(&text, "").makespan() - offset) / factor, best, &text);
    }
}

#[test]
fn no_claim_is_false_where_magnitudes_are_mixed() {
    for mut dice in dice(16_000_000, 40) {
        let mut plant = with_rules(&mut dice, 4).with_orders(&mut dice);
        if dice.one_in(2) {
            plant = plant.with_calendars(&mut dice);
        }
        // The exhaustive search's own LP is not made for such numbers.
        plant.orders.iter_mut().for_each(|order| order.may_split = false);
        let plant = plant.with_mixed_magnitudes(&mut dice);
        let text = plant.text();
        let Some(best) = optimum(&plant, 1) else {
            solve(&text, "").fails(1, "no schedule exists");
            continue;
        };
        let outcome = solve(&text, "");
        assert_eq!((outcome.status, outcome.stderr.contains("bound")), (Some(0), false), "{}{text}", outcome.stderr);
        let (report, opening) =
            (outcome.report(), plant.orders.iter().map(|order| order.release).fold(f64::MAX, f64::min));
        let weights: f64 = plant.orders.iter().map(|order| order.weight).sum();
        let margin = match plant.ranking()[0] {
            Goal::Lateness => 2e-6 * best + 2e-13 * opening * weights,
            Goal::Makespan => 2e-6 * (best - opening) + 2e-13 * opening,
            Goal::Setups => 2e-6 * best,
        } + 1e-9;
        let [value, bound] = ["value", "bound"].map(|name| report.0["objective"][name].as_f64().unwrap());
        assert!(bound <= best + margin && value >= best - margin, "{bound} and {value} for {best}\n{text}");
        assert!(report.status() != "optimal" || value <= best + margin, "{value} is not {best}\n{text}");
    }
}

#[test]
fn a_preemptive_proof_holds_for_the_runs_that_it_claims() {
    let mut for_any_runs = 0;
    for mut dice in dice(14_000_000, 20) {
        let mut plant = with_rules(&mut dice, 3);
        // With free changeovers there is no end to the runs that fit.
        plant.machines.iter_mut().flat_map(|machine| &mut machine.setups).enumerate().for_each(|(row, times)| {
            (0..3).filter(|&to| to != row % 3).for_each(|to| times[to] += 0.5);
        });
        let Some(best) = optimum(&plant, 2) else { continue };
        let text = plant.text();
        let report = solve(&text, "--preemptive --runs 2").report();
        assert_valid(&plant, &report, 2);
        assert_close(report.makespan(), best, &text);
        assert!(report.lower_bound() <= optimum(&plant, 3).unwrap() * (1.0 + 1e-6), "{text}");
        assert_ne!(report.status(), "feasible", "{text}");
        for_any_runs += usize::from(report.status() == "optimal");
    }
    assert!(for_any_runs > 0);
}

#[test]
fn the_papers_plants_are_proved() {
    /// The others of S3 take seconds in a test build.
    const QUICK_OF_S3: [&str; 5] = ["s3-02", "s3-03", "s3-07", "s3-08", "s3-10"];
    for plant in expected().iter().filter(|plant| !plant.name.starts_with("s3") || QUICK_OF_S3.contains(&&*plant.name))
    {
        for (makespan, options) in plant.makespans.into_iter().zip(["", "--preemptive"]) {
            makespan
                .into_iter()
                .for_each(|best| assert_close(proved(&plant.plant, options).makespan(), best, &plant.name));
        }
    }
}

#[test]
fn the_examples_are_proved() {
    for (name, makespan) in [("plant", 359.0 / 18.0), ("rules", 15.5), ("pass-through", 8.5)] {
        assert_close(proved(&project_file(&format!("examples/{name}.sch")), "").makespan(), makespan, name);
    }
}

#[test]
fn proofs_agree_with_highs_beyond_the_reach_of_the_exhaustive_search() {
    if Highs.is_missing() {
        return;
    }
    for mut dice in dice(15_000_000, 10) {
        let text = with_rules(&mut dice, 7).text();
        let solved = Highs.pipeline(&Folder::with_plant(&text), "plant.mps", "--search-time 0");
        if solved.status == Some(0) {
            assert_close(proved(&text, "").makespan(), solved.report().makespan(), &text);
        } else {
            solve(&text, "").fails(1, "no schedule exists");
        }
    }
}
