//! Plants whose numbers are beyond what solvers' tolerances suit.

use crate::support::Folder;
use crate::support::solvers::Solver::{self, Cbc, Highs};

/// The optimum is 14 units, and the lower bound is less.
fn plant(unit: f64) -> String {
    let mut plant = String::from("machines M\n");
    for name in ["a", "b", "c", "d"] {
        plant += &format!("product {name} volume {}\n tech rate 1 on M\n", 2.0 * unit);
    }
    plant + &format!("setup M: * -> * {}\nsetup M: a <-> b {unit}\nsetup M: c <-> d {unit}\n", 4.0 * unit)
}

#[test]
fn an_unsafe_scale_gets_a_warning() {
    let emit = |plant: &str, options| Folder::with_plant(plant).run(&format!("emit plant.sch -o m.lp {options}")).ok();
    emit(&plant(1e6), "").says("use a larger unit of time");
    emit(&plant(1e-6), "").says("use a smaller unit of time");
    emit(&(plant(1.0) + "setup M: a -> c 1e9"), "--formulation general").says("write `forbidden`");
    assert!(!emit(&plant(100.0), "").stderr.contains("warning"));
}

#[test]
fn a_solvers_optimal_and_its_bound_count_only_at_a_safe_scale() {
    for solver in Solver::installed(&[Highs, Cbc]) {
        let solve = |unit| {
            Folder::with_plant(&plant(unit))
                .run(&format!("solve plant.sch --solver {} --format json", solver.program()))
        };
        assert_eq!(solve(1.0).report().status(), "optimal");
        for unit in [1e6, 1e-4] {
            let report = solve(unit).says("the solver's claim is not counted").report();
            assert!(report.status() == "feasible" && report.lower_bound() < 13.0 * unit, "{report:?}");
            solver.pipeline(&Folder::with_plant(&plant(unit)), "plant.mps", "").says("unit of time");
        }
    }
}

#[test]
fn cbc_overlooks_improvements_below_its_increment() {
    for solver in Solver::installed(&[Cbc]) {
        let outcome = solver.pipeline(&Folder::with_plant(&plant(1e-3)), "plant.mps", "");
        assert_eq!(outcome.says("stopped at a gap of 0.07").report().status(), "feasible");
    }
}

#[test]
fn infeasible_is_no_proof_at_an_unsafe_scale() {
    for _ in Solver::installed(&[Highs]) {
        Folder::with_plant(&plant(1e6).replace("volume", "deadline 13.5e6 volume"))
            .run("solve plant.sch --solver highs")
            .fails(1, "the solver says infeasible, which proves nothing");
    }
}
