//! Seeded property tests against an exhaustive search.

use crate::support::oracle::{assert_valid, optimum};
use crate::support::solvers::Solver::{self, Cbc, Glpk, Highs};
use crate::support::tiny::{Dice, Tiny};
use crate::support::{Folder, Report, assert_close};

#[track_caller]
fn assert_best(plant: &Tiny, report: &Report, most_runs: usize, best: f64) {
    assert_valid(plant, report, most_runs);
    assert_close(report.makespan(), best, &plant.text());
}

#[test]
fn the_papers_models_with_enough_events_find_the_optimum() {
    if Highs.is_missing() {
        return;
    }
    let mut pass_throughs = 0;
    for seed in 0..60 {
        let triangle = seed % 3 == 0;
        let plant = Tiny::random(&mut Dice::new(seed), 4, triangle);
        let formulation = if triangle { "triangle" } else { "general" };
        let report = Highs.report(&plant.text(), &format!("--formulation {formulation} --events 4"));
        assert_best(&plant, &report, 1, optimum(&plant, 1).unwrap());
        assert_eq!(report.status(), "optimal");
        assert_close(
            Highs.report(&plant.text(), "--formulation sequence").makespan(),
            report.makespan(),
            &plant.text(),
        );
        let empty_runs = report.runs().iter().filter(|run| run.1 == run.2).count();
        assert!(!triangle || empty_runs == 0, "noise in {report:?}");
        pass_throughs += empty_runs;
    }
    assert!(pass_throughs > 0, "the plants should need some pass-throughs");
}

/// `PROPERTY_SEEDS=5000 cargo test optimum` looks further.
fn seeds(first: u64, usual_count: u64) -> std::ops::Range<u64> {
    first..first + std::env::var("PROPERTY_SEEDS").map_or(usual_count, |count| count.parse().unwrap())
}

/// Checks the model, the search and the bound on one plant, and says whether it has a schedule.
fn agrees_with_exhaustive_search(plant: &Tiny, most_runs: usize, solver: Solver) -> bool {
    let text = plant.text();
    let folder = Folder::with_plant(&text);
    let mode = if most_runs > 1 { format!("--preemptive --runs {most_runs}") } else { String::new() };
    let solved = solver.pipeline(&folder, "plant.mps", &mode);
    let searched = folder.run(&format!("solve plant.sch --solver builtin --time-limit 0.05 {mode} --format json"));
    let Some(best) = optimum(plant, most_runs) else {
        assert_eq!((solved.status, searched.status), (Some(1), Some(1)), "{text}");
        assert!(solved.stderr.contains("infeasible") || solver == Glpk, "{text}{}", solved.stderr);
        return false;
    };
    assert_eq!(solved.status, Some(0), "{solver:?}\n{text}{}", solved.stderr);
    let solved = solved.report();
    assert_best(plant, &solved, most_runs, best);
    assert!(solved.status() == "optimal" || (most_runs > 1 && solved.status() == "model-optimal"), "{text}{solved:?}");
    folder.run(&format!("check plant.sch {}", if most_runs > 1 { "--preemptive" } else { "" })).ok();
    if searched.status == Some(0) {
        let searched = searched.report();
        assert_valid(plant, &searched, most_runs);
        assert!(searched.status() == "feasible" || searched.makespan() <= best * (1.0 + 1e-6), "{text}");
    }
    // A report caps its bound at its makespan, and `check` does not.
    let bound = folder.run("check plant.sch").ok().stdout.split_whitespace().last().unwrap().parse::<f64>().unwrap();
    let preemptive_best = if plant.techs.len() <= 3 { optimum(plant, 3).unwrap() } else { best };
    assert!(bound <= preemptive_best + 1e-3, "bound {bound} above {preemptive_best}\n{text}");
    assert!(
        solved.status() != "optimal" || most_runs == 1 || solved.makespan() <= preemptive_best * (1.0 + 1e-5),
        "{text}"
    );
    true
}

fn check_plants(seeds: std::ops::Range<u64>, techs: &[usize], most_runs: usize, with_rules: bool) {
    let solvers: Vec<Solver> = Solver::installed(&[Highs, Cbc, Glpk]).collect();
    let (mut feasible, mut infeasible) = (0, 0);
    for (seed, &solver) in seeds.zip(solvers.iter().cycle()) {
        let dice = &mut Dice::new(seed);
        let (size, triangle) = (dice.pick(techs), dice.one_in(3));
        let plant = Tiny::random(dice, size, triangle);
        let plant = if with_rules { plant.with_rules(dice) } else { plant };
        *(if agrees_with_exhaustive_search(&plant, most_runs, solver) { &mut feasible } else { &mut infeasible }) += 1;
    }
    assert!(
        solvers.is_empty() || (feasible > infeasible && (infeasible > 0) == with_rules),
        "{feasible} and {infeasible}"
    );
}

#[test]
fn sequence_finds_the_optimum() {
    check_plants(seeds(1_000_000, 60), &[4, 5], 1, false);
}

#[test]
fn preemptive_sequence_finds_the_optimum_for_its_runs() {
    check_plants(seeds(2_000_000, 45), &[3, 3, 4], 2, false);
}

#[test]
fn sequence_finds_the_optimum_under_any_mix_of_rules() {
    check_plants(seeds(3_000_000, 120), &[3, 4, 5], 1, true);
}

#[test]
fn preemptive_sequence_finds_the_optimum_under_any_mix_of_rules() {
    check_plants(seeds(4_000_000, 90), &[3, 3, 4], 2, true);
}
