//! `solve`: real solvers, the built-in search, and solvers that misbehave.

use crate::paper::expected;
use crate::support::solvers::Solver::{self, Cbc, Glpk, Highs, LpSolve, Scip};
use crate::support::{Folder, Outcome, SCHEDGEN, assert_close, project_file};

const SMALL_OPTIMUM: f64 = 1273.0 / 54.0;

fn small() -> Folder {
    Folder::with_plant(&project_file("tests/plants/small.sch"))
}

#[test]
fn each_solver_proves_the_optimum() {
    for (_, name) in [(Highs, "highs"), (Cbc, "cbc"), (Glpk, "glpk"), (Scip, "scip")]
        .into_iter()
        .filter(|(solver, _)| !solver.is_missing())
    {
        for options in ["", "--threads 2", "--formulation triangle --events 5"] {
            let folder = small();
            let report = folder.run(&format!("solve plant.sch --solver {name} {options} --format json")).report();
            assert_eq!((report.status(), &report.0["grounds"]), ("optimal", &"solver".into()), "{name} {options}");
            assert_close(report.makespan(), SMALL_OPTIMUM, name);
            assert_close(report.lower_bound(), SMALL_OPTIMUM, name);
            assert_eq!(folder.names(), ["plant.sch"]);
        }
    }
}

#[test]
fn s1_plants_reach_their_makespans_in_both_modes() {
    if Highs.is_missing() {
        return;
    }
    for plant in expected().iter().take(10) {
        for ((mode, status), makespan) in
            [("", "optimal"), ("--preemptive", "model-optimal")].into_iter().zip(plant.makespans)
        {
            let report = Folder::with_plant(&plant.plant)
                .run(&format!("solve plant.sch --solver highs {mode} --format json"))
                .report();
            assert_close(report.makespan(), makespan.unwrap(), &plant.name);
            assert_eq!(report.status(), status);
            assert!(
                mode.is_empty() || report.lower_bound() < 0.99 * report.makespan(),
                "a restricted model's bound is not the plant's"
            );
        }
    }
}

#[test]
fn a_solver_that_is_cut_short_leaves_a_schedule_and_a_true_bound() {
    let plant = &expected()[23];
    let folder = Folder::with_plant(&plant.plant);
    let own_bound =
        folder.run("solve plant.sch --solver builtin --time-limit 0.05 --format json").report().lower_bound();
    for (_, name) in [(Highs, "highs"), (Cbc, "cbc"), (Glpk, "glpk"), (Scip, "scip")]
        .into_iter()
        .filter(|(solver, _)| !solver.is_missing())
    {
        let report = folder.run(&format!("solve plant.sch --solver {name} --time-limit 3 --format json")).report();
        assert_eq!(report.status(), "feasible", "{name}");
        assert!((own_bound..plant.makespans[0].unwrap()).contains(&report.lower_bound()), "{name}: {report:?}");
    }
}

#[test]
fn any_solver_runs_through_a_command() {
    let commands = [
        (Cbc, "cbc {model} -sec {time_limit} -solve -solu {solution}", "optimal"),
        (LpSolve, "lp_solve -fmps {model} -S3", "feasible"),
    ];
    for (_, command, status) in commands.into_iter().filter(|case| !case.0.is_missing()) {
        let report = small().run(&format!("solve plant.sch --solver-cmd '{command}' --format json")).report();
        assert_close(report.makespan(), SMALL_OPTIMUM, command);
        assert_eq!(report.status(), status);
    }
}

#[test]
fn kept_files_can_be_read_again_and_show_what_was_passed_on() {
    for _ in Solver::installed(&[Highs]) {
        let folder = small();
        folder.run("solve plant.sch --solver highs --keep 'my files' --threads 1 --time-limit 7").ok();
        folder.run("read 'my files/model.sol'").prints("Optimal");
        let log = folder.read("my files/solver.log");
        assert!(log.contains("mip_rel_gap to 1e-06") && log.contains("threads to 1"), "{log}");
        assert!(log.contains("time_limit to 7") || log.contains("time_limit to 6."), "{log}");
    }
}

#[test]
fn without_a_solver_the_search_is_used_and_says_so() {
    let folder = small();
    let without_solvers = |line| Outcome::of(folder.command(SCHEDGEN, line).env("PATH", folder.path("")));
    let report = without_solvers("solve plant.sch --format json").says("so the built-in search is used").report();
    assert_close(report.makespan(), SMALL_OPTIMUM, "builtin");
    assert_eq!(report.status(), "feasible");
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
        assert!(!view.contains("NaN"), "{view}");
    }
    for solver in Solver::installed(&[Highs, Cbc, Glpk]) {
        let report = solver.report(plant, "");
        assert_eq!((report.makespan(), report.status()), (0.0, "optimal"));
    }
}

#[cfg(unix)]
mod misbehaving {
    use std::process::Stdio;
    use std::time::Duration;

    use rustix::process::{Pid, Signal, kill_process};

    use super::*;

    const MOCK: &str = "--solver-cmd 'sh mock.sh {model} {solution}'";
    /// Ignores polite signals, and has a child that beats for as long as it lives.
    const STUBBORN: &str =
        "trap '' INT TERM; echo thinking hard; (for i in $(seq 600); do echo >> pulse; sleep 0.05; done) & wait";

    fn with_mock(script: &str) -> Folder {
        let folder = small();
        folder.write("mock.sh", script);
        folder
    }

    fn assert_nothing_lives(folder: &Folder) {
        let before = folder.read("pulse");
        std::thread::sleep(Duration::from_millis(300));
        assert_eq!(folder.read("pulse"), before);
    }

    #[test]
    fn the_solver_is_not_run_once_the_search_meets_the_bound() {
        let folder = with_mock("touch ran");
        folder.write("plant.sch", project_file("examples/pass-through.sch"));
        folder.run(&format!("solve plant.sch {MOCK}")).prints("Optimal: proved");
        assert!(!folder.path("ran").exists());
    }

    #[test]
    fn a_failure_is_reported_with_its_log_and_loses_no_schedule() {
        let cases = [
            ("echo no licence >&2; exit 3", "wrote no solution (exit status: 3); its log ends:\n  | no licence"),
            ("echo dying; kill -9 $$", "signal: 9"),
            ("true", "its log is empty"),
            ("echo rubbish > $2", "is in no solution format known"),
        ];
        for (script, message) in cases {
            let folder = with_mock(script);
            let report = folder.run(&format!("solve plant.sch {MOCK} --format json")).says(message).report();
            assert_close(report.makespan(), SMALL_OPTIMUM, script);
            assert_eq!(report.status(), "feasible");
            folder.run(&format!("solve plant.sch {MOCK} --events 3")).fails(2, message);
        }
    }

    #[test]
    fn an_old_solution_in_the_kept_folder_is_not_read() {
        let folder = with_mock("true");
        folder.write("kept/model.sol", project_file("tests/fixtures/solutions/optimal.highs-raw.sol"));
        folder.run(&format!("solve plant.sch {MOCK} --keep kept --events 5")).fails(2, "wrote no solution");
    }

    #[test]
    fn a_solver_that_hangs_is_killed_with_its_children() {
        let folder = with_mock(STUBBORN);
        let outcome = folder.run(&format!("solve plant.sch {MOCK} --time-limit 0.2"));
        outcome.says("ran past its time limit").says("| thinking hard").prints("Makespan");
        assert_nothing_lives(&folder);
    }

    #[test]
    fn ctrl_c_gives_the_best_so_far_and_leaves_nothing_behind() {
        let folder = with_mock(STUBBORN);
        std::fs::create_dir(folder.path("tmp")).unwrap();
        let mut command = folder.command(SCHEDGEN, &format!("solve plant.sch {MOCK}"));
        let mut child =
            command.env("TMPDIR", folder.path("tmp")).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        while !folder.path("pulse").exists() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(10));
        }
        assert_eq!(crate::support::names_in(&folder.path("tmp")).len(), 1);
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        Outcome::from(child.wait_with_output().unwrap()).says("interrupted").prints("Makespan     23.574 h");
        assert!(crate::support::names_in(&folder.path("tmp")).is_empty());
        assert_nothing_lives(&folder);
    }
}

#[test]
fn the_report_may_go_into_a_new_folder_for_keep() {
    let folder = small();
    folder.run("solve plant.sch --solver builtin --time-limit 0.05 --keep run -o run/plan.csv").ok();
    assert!(folder.read("run/plan.csv").starts_with("product,technology"));
}
