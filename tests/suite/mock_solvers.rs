//! `solve` with solvers that misbehave, or that only note how they were called.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::solvers::{ring, search_path};
use crate::support::{Folder, Outcome, SCHEDGEN, assert_close, names_in, project_file};

const MOCK: &str = "--solver-cmd 'sh mock.sh {model} {solution}'";
/// With these a solver runs, and has the time to finish, whatever schedgen proves by itself.
const HEAR_THE_SOLVER: &str = "--keep run --time-limit 3000";
/// Ignores polite signals, and has a child that beats for as long as it lives.
const STUBBORN: &str =
    "trap '' INT TERM; echo thinking hard; (for i in $(seq 2000); do echo >> pulse; sleep 0.05; done) & wait";

fn with_mock(script: &str) -> Folder {
    let folder = Folder::with_plant(&ring(1.0));
    folder.write("mock.sh", script);
    folder
}

fn install(folder: &Folder, path: &str, script: &str) {
    folder.write(path, format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(folder.path(path), Permissions::from_mode(0o755)).unwrap();
}

/// With the folder's `bin` first on PATH.
fn run_with_bin(folder: &Folder, line: &str) -> Outcome {
    let folders = [folder.path("bin")].into_iter().chain(std::env::split_paths(&search_path()).collect::<Vec<_>>());
    Outcome::of(folder.command(SCHEDGEN, line).env("PATH", std::env::join_paths(folders).unwrap()))
}

fn assert_nothing_lives(folder: &Folder) {
    let before = folder.read("pulse");
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!(folder.read("pulse"), before);
}

#[test]
fn the_solver_is_not_run_once_the_search_meets_the_bound() {
    let folder = with_mock("touch ran");
    folder.write("plant.sch", "machines M\nproduct P volume 2\n tech rate 1 on M\n");
    folder.run(&format!("solve plant.sch {MOCK} --threads 1")).says("was not needed").prints("Optimal: proved");
    assert!(!folder.path("ran").exists());
}

#[test]
fn a_solver_is_stopped_when_the_plant_is_proved_without_it() {
    let folder = with_mock(STUBBORN);
    let outcome = folder.run(&format!("solve plant.sch {MOCK} --threads 2 --keep run --time-limit 70 --format json"));
    assert_eq!(outcome.stderr, "");
    assert_eq!(outcome.report().0["grounds"], "bound");
    assert_nothing_lives(&folder);
}

#[test]
fn a_solver_with_no_chance_is_skipped_with_a_note() {
    let folder = Folder::new();
    folder.run("gen --series S3 -k 80 -m 10 --max-machines-held 2 -o plant.sch").ok();
    install(&folder, "bin/highs", &format!("touch '{}'", folder.path("ran").display()));
    run_with_bin(&folder, "solve plant.sch --time-limit 0.3")
        .says("highs has no chance at this size")
        .prints("Makespan");
    assert!(!folder.path("ran").exists());
}

#[test]
fn a_model_that_is_too_large_leaves_the_time_to_the_search() {
    let folder = with_mock("touch ran");
    let outcome = folder.run(&format!("solve plant.sch {MOCK} --max-nonzeros 5 --format json"));
    assert_close(outcome.says("only the built-in search is used").report().makespan(), 3.6, "ring");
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
        let report =
            folder.run(&format!("solve plant.sch {MOCK} {HEAR_THE_SOLVER} --format json")).says(message).report();
        assert_close(report.makespan(), 3.6, script);
        assert!(!report.rests_on_solver());
        folder.run(&format!("solve plant.sch {MOCK} --events 3")).fails(2, message);
    }
}

/// CBC's development version does this when it is stopped just after the root LP.
#[test]
fn a_stopped_solvers_bound_at_its_own_incumbent_proves_nothing() {
    let folder = Folder::with_plant(&ring(1.0));
    let script = "sed '1s/Feasible/Stopped on time/' start.sol > model.sol\necho 'Result - Stopped on time limit'\n\
                  value=$(sed -n '1s/.* //p' start.sol)\necho Objective value: $value\nprintf 'Lower bound: %.6g\\n' $value";
    install(&folder, "bin/cbc", script);
    let outcome = run_with_bin(&folder, &format!("solve plant.sch --solver cbc {HEAR_THE_SOLVER} --format json"));
    assert_eq!(outcome.stderr, "");
    assert!(folder.read("run/solver.log").contains("Lower bound: 3.6"));
    assert!(!outcome.report().rests_on_solver());
}

#[test]
fn an_old_solution_in_the_kept_folder_is_not_read() {
    let folder = with_mock("true");
    folder.write("kept/model.sol", project_file("tests/fixtures/solutions/optimal.highs-raw.sol"));
    folder.run(&format!("solve plant.sch {MOCK} --keep kept --events 5")).fails(2, "wrote no solution");
}

#[test]
fn a_programs_path_may_have_spaces_and_backslashes() {
    let folder = Folder::with_plant(&ring(1.0));
    install(&folder, r"my tools\new/solver", r#"printf '%s\n' "$2" "$3" "$4" > called"#);
    for program in [r#""./my tools\new/solver""#, r"./my tools\new/solver", r"./my\ tools\new/solver"] {
        let line = format!(r"{program} {{model}} C:\temp\new.opt {{threads}} {{time_limit}}");
        folder
            .run(&format!("solve plant.sch --events 3 --threads 3 --time-limit 1000 --solver-cmd '{line}'"))
            .fails(2, "is empty");
        // It is asked for less time than the command has.
        assert!(folder.read("called").starts_with("C:\\temp\\new.opt\n3\n9"), "{program}");
        fs::remove_file(folder.path("called")).unwrap();
    }
}

#[test]
fn a_solver_that_hangs_is_killed_with_its_children() {
    let folder = with_mock(STUBBORN);
    let outcome = folder.run(&format!("solve plant.sch {MOCK} --events 3 --time-limit 2"));
    outcome.says("ran past its time limit").says("| thinking hard").prints("Makespan");
    assert_nothing_lives(&folder);
}

#[test]
fn ctrl_c_gives_the_best_so_far_and_leaves_nothing_behind() {
    let folder = with_mock(STUBBORN);
    fs::create_dir(folder.path("tmp")).unwrap();
    let mut command = folder.command(SCHEDGEN, &format!("solve plant.sch {MOCK} --events 3"));
    let mut child =
        command.env("TMPDIR", folder.path("tmp")).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !folder.path("pulse").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(10));
    }
    assert_eq!(names_in(&folder.path("tmp")).len(), 1);
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    Outcome::from(child.wait_with_output().unwrap()).says("interrupted").prints("Makespan");
    assert!(names_in(&folder.path("tmp")).is_empty());
    assert_nothing_lives(&folder);
}
