//! Plants whose numbers are beyond what solvers' tolerances suit.

use crate::support::Folder;
use crate::support::solvers::Solver::{self, Cbc, Highs};
use crate::support::solvers::ring;

/// The optimum is 14 units.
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
fn a_solvers_optimal_counts_only_at_a_safe_scale() {
    for solver in Solver::installed(&[Highs, Cbc]) {
        let solve = |unit| {
            let options = "--keep run --time-limit 3000 --format json";
            Folder::with_plant(&ring(unit)).run(&format!("solve plant.sch --solver {} {options}", solver.program()))
        };
        assert_eq!(solve(1.0).ok().stderr, "");
        for unit in [1e7, 1e-4] {
            let report = solve(unit).says("the solver's claim is not counted").report();
            assert!(!report.rests_on_solver() && report.lower_bound() <= 3.600001 * unit, "{report:?}");
            solver.pipeline(&Folder::with_plant(&ring(unit)), "plant.mps", "").says("unit of time");
        }
    }
}

#[test]
fn cbc_overlooks_improvements_below_its_increment() {
    for solver in Solver::installed(&[Cbc]) {
        let outcome = solver.pipeline(&Folder::with_plant(&plant(1e-3)), "plant.mps", "");
        assert!(!outcome.says("stopped at a gap of 0.07").report().rests_on_solver());
    }
}

#[test]
fn infeasible_is_no_proof_at_an_unsafe_scale() {
    for solver in Solver::installed(&[Highs]) {
        let folder = Folder::with_plant(&ring(1e7).replace("volume", "deadline 3.5e7 volume"));
        solver.pipeline(&folder, "plant.mps", "").fails(1, "the solver says infeasible, which proves nothing");
    }
}

#[test]
fn where_time_zero_lies_changes_nothing() {
    for solver in Solver::installed(&[Highs, Cbc]).map(Solver::program).chain(["builtin"]) {
        for opening in [0.0, 6.6e7] {
            let folder = Folder::with_plant(&format!("{}available M {opening}\n", plant(10.0)));
            let report = folder.run(&format!("solve plant.sch --solver {solver} --format json")).report();
            assert_eq!(report.makespan() - opening, 140.0, "{solver}");
            assert!(report.lower_bound() <= opening + 140.0, "{solver}");
        }
    }
}

#[test]
fn a_distant_release_excuses_no_overlap() {
    let mut plant = String::from("machines M\n");
    for (name, release) in [("a", 0.0), ("b", 1.8e9), ("c", 1.8e9)] {
        plant += &format!("product {name} volume 2 release {release}\n tech rate 1 on M\n");
    }
    let folder = Folder::with_plant(&plant);
    folder.write("runs.csv", "technology,start,end\na,0,2\nb,1800000000,1800000002\nc,1800000001,1800000003\n");
    folder.run("verify plant.sch runs.csv").fails(1, "overlaps b");
}

#[test]
fn a_distant_due_date_hides_no_lateness() {
    let folder = Folder::with_plant(
        "machines M\nproduct a volume 1 due 1\n tech rate 1 on M\nproduct b volume 0.5 due 999999999 weight 10000\n tech rate 1 on M\n",
    );
    folder.write("runs.csv", "technology,start,end\nb,0,0.5\na,0.5,1.5\n");
    assert_eq!(folder.run("verify plant.sch runs.csv --format json").report().status(), "feasible");
}
