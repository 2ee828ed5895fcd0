//! `solve`: real solvers and the built-in search.

use crate::paper::expected;
use crate::support::solvers::Solver::{self, Cbc, Glpk, Highs, LpSolve, Scip};
use crate::support::solvers::ring;
use crate::support::{Folder, Outcome, SCHEDGEN, assert_close, project_file};

const SMALL_OPTIMUM: f64 = 1273.0 / 54.0;

/// With these a solver runs, and has the time to finish, whatever schedgen proves by itself.
const HEAR_THE_SOLVER: &str = "--keep run --time-limit 3000";

fn small() -> Folder {
    Folder::with_plant(&project_file("tests/plants/small.sch"))
}

#[test]
fn each_solver_proves_the_optimum() {
    for solver in Solver::installed(&[Highs, Cbc, Glpk, Scip]) {
        let name = solver.program();
        for options in ["--threads 1", "--threads 2", "--formulation triangle --events 5"] {
            let folder = Folder::with_plant(&ring(1.0));
            let outcome =
                folder.run(&format!("solve plant.sch --solver {name} {options} {HEAR_THE_SOLVER} --format json"));
            assert_eq!(outcome.stderr, "", "{name} {options}");
            let report = outcome.report();
            assert_eq!(report.status(), "optimal", "{name} {options}");
            assert_close(report.makespan(), 3.6, name);
            assert_close(report.lower_bound(), 3.6, name);
            assert_close(folder.run("read run/model.sol --format json").report().makespan(), 3.6, name);
        }
    }
}

#[test]
fn s1_plants_reach_their_makespans_in_both_modes() {
    if Highs.is_missing() {
        return;
    }
    for plant in expected().iter().take(10).step_by(2) {
        let folder = Folder::with_plant(&plant.plant);
        let report = folder.run("solve plant.sch --format json").report();
        assert_close(report.makespan(), plant.makespans[0].unwrap(), &plant.name);
        assert_eq!(report.status(), "optimal");
        let report = folder.run("solve plant.sch --preemptive --solver highs --format json").report();
        assert!(report.makespan() <= plant.makespans[1].unwrap() * (1.0 + 1e-5), "{}", plant.name);
        assert!(report.status().ends_with("optimal"), "{}", plant.name);
        assert_eq!(folder.names(), ["plant.sch"]);
    }
}

#[test]
fn a_solver_that_is_cut_short_leaves_a_schedule_and_a_true_bound() {
    let plant = &expected()[23];
    let folder = Folder::with_plant(&plant.plant);
    for name in Solver::installed(&[Highs, Cbc, Glpk, Scip]).map(Solver::program) {
        let report =
            folder.run(&format!("solve plant.sch --solver {name} --threads 1 --time-limit 1.5 --format json")).report();
        assert!(!report.rests_on_solver(), "{name}");
        assert!(report.lower_bound() <= plant.makespans[0].unwrap() * (1.0 + 1e-5), "{name}: {report:?}");
    }
}

#[test]
fn any_solver_runs_through_a_command_wherever_its_files_are() {
    let commands = [
        (Cbc, "cbc {model} -sec {time_limit} -solve -solu {solution}"),
        (Cbc, r#"sh -c "cbc {model} -solve -solu {solution}""#),
        (Scip, r#"scip -c "read {model} optimize write solution {solution} quit""#),
        (LpSolve, "lp_solve -fmps {model} -S3"),
    ];
    let kept = if cfg!(unix) { r"my runs\new" } else { "my runs" };
    for (_, command) in commands.into_iter().filter(|case| !case.0.is_missing()) {
        let line = format!("solve plant.sch --solver-cmd '{command}' --keep '{kept}' --events 5 --format json");
        let report = Folder::with_plant(&ring(1.0)).run(&line).report();
        assert_close(report.makespan(), 3.6, command);
        assert!(if command.starts_with("lp_solve") { !report.rests_on_solver() } else { report.status() == "optimal" });
    }
}

#[test]
fn kept_files_can_be_read_again_and_show_what_was_passed_on() {
    for _ in Solver::installed(&[Highs]) {
        let folder = small();
        folder.run("solve plant.sch --solver highs --keep 'my files' --threads 1 --time-limit 7000").ok();
        folder.run("read 'my files/model.sol'").prints("Optimal");
        let log = folder.read("my files/solver.log");
        assert!(log.contains("mip_rel_gap to 1e-06") && log.contains("threads to 1"), "{log}");
        assert!(log.contains("time_limit to 69") && log.contains("MIP start solution is feasible"), "{log}");
    }
}

#[test]
fn the_later_objectives_improve_after_any_proof() {
    // The long product settles the makespan, and the others have time for their setups in any order.
    let mut plant = String::from("machines Long M\nproduct L volume 100\n tech rate 1 on Long\nsetup M: * -> * 3\n");
    for at in 0..6 {
        plant += &format!("product P{at} volume 1\n tech rate 1 on M\nsetup M: P{at} -> P{} 1\n", (at + 5) % 6);
    }
    for solver in Solver::installed(&[Cbc]).map(Solver::program).chain(["builtin"]) {
        for options in ["--threads 1", "--threads 2 --seed 7"] {
            let line = format!("solve plant.sch --solver {solver} {options} {HEAR_THE_SOLVER} --format json");
            let report = Folder::with_plant(&plant).run(&line).report();
            assert_eq!((report.status(), report.0["setup_time"].as_f64()), ("optimal", Some(5.0)), "{line}");
        }
    }
}

#[test]
fn next_to_no_time_still_gives_a_schedule() {
    for threads in [1, 2, 1000] {
        small().run(&format!("solve plant.sch --time-limit 0.000001 --threads {threads}")).prints("Makespan");
    }
}

#[test]
fn an_infeasible_plant_is_called_so() {
    let folder = Folder::with_plant(&ring(1.0).replace("volume", "deadline 3.5 volume"));
    for _ in Solver::installed(&[Highs]) {
        folder.run("solve plant.sch --solver highs").fails(1, "the plant is infeasible");
        folder.run("solve plant.sch").fails(1, "the plant is infeasible");
    }
}

#[test]
fn without_a_solver_the_search_is_used_and_says_so() {
    let folder = small();
    let without_solvers = |line| Outcome::of(folder.command(SCHEDGEN, line).env("PATH", folder.path("")));
    let report = without_solvers("solve plant.sch --format json").says("so the built-in search is used").report();
    assert_close(report.makespan(), SMALL_OPTIMUM, "builtin");
    assert!(!report.rests_on_solver());
    without_solvers("solve plant.sch --solver cbc").fails(2, "`cbc` is not on PATH");
}

#[test]
fn bad_options_are_refused() {
    let cases = [
        ("--solver-cmd 'no-such-solver {model}'", "`no-such-solver` is not on PATH"),
        ("--solver-cmd true", "needs {model}"),
        ("--solver-cmd 'true {model} > {solution}'", "runs no shell"),
        ("--time-limit -1", "above zero"),
        ("--threads 0", "above zero"),
        ("--runs 0", "--runs must lie from 1"),
        ("--runs 2 --events 3", "--runs is for `sequence`"),
        ("--formulation sequence --events 3", "has no event points"),
        ("--solver builtin --events 3", "the built-in search uses no `triangle` model"),
        ("-o plant.sch --format json", "is an input of this command"),
        ("-o plant.pdf", "cannot tell the view"),
    ];
    for (options, message) in cases {
        small().run(&format!("solve plant.sch {options}")).fails(2, message);
    }
}

#[test]
fn a_plant_with_nothing_to_make_takes_no_time() {
    let plant = "machines M\nproduct P volume 0\ntech rate 1 on M\n";
    for format in ["text", "svg", "html", "csv"] {
        let view =
            Folder::with_plant(plant).run(&format!("solve plant.sch --solver builtin --format {format}")).ok().stdout;
        assert!(!view.replace("isNaN", "").contains("NaN"), "{view}");
    }
    for solver in Solver::installed(&[Highs, Cbc, Glpk]) {
        let report = solver.report(plant, "");
        assert_eq!((report.makespan(), report.status()), (0.0, "optimal"));
    }
}

#[test]
fn the_report_may_go_into_a_new_folder_for_keep() {
    let folder = small();
    folder.run("solve plant.sch --solver builtin --time-limit 0.05 --keep run -o run/plan.csv").ok();
    assert!(folder.read("run/plan.csv").contains("technology"));
}
