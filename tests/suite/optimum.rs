//! Seeded property tests against an exhaustive search.

use crate::support::oracle::{assert_valid, optimum};
use crate::support::solvers::Solver::Highs;
use crate::support::tiny::{Dice, Tiny};
use crate::support::{Report, assert_close};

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
        let empty_runs = report.runs().iter().filter(|run| run.1 == run.2).count();
        assert!(!triangle || empty_runs == 0, "noise in {report:?}");
        pass_throughs += empty_runs;
    }
    assert!(pass_throughs > 0, "the plants should need some pass-throughs");
}
