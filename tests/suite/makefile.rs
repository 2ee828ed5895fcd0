//! The pattern rules, copied to a user's folder.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::support::solvers::Solver::{Cbc, Glpk, Highs};
use crate::support::{Folder, Outcome, SCHEDGEN, project_file};

fn users_folder() -> Folder {
    let folder = Folder::with_plant(&project_file("tests/plants/small.sch"));
    folder.write("Makefile", project_file("Makefile"));
    folder
}

fn make(folder: &Folder, line: &str) -> Outcome {
    Outcome::of(folder.command("make", line).env("SCHEDGEN", SCHEDGEN))
}

#[test]
fn each_solver_takes_a_plant_to_a_schedule() {
    for (_, name) in
        [(Highs, "highs"), (Cbc, "cbc"), (Glpk, "glpk")].into_iter().filter(|(solver, _)| !solver.is_missing())
    {
        let folder = users_folder();
        make(&folder, &format!("plant.txt plant.lp SOLVER={name}")).ok();
        assert!(folder.read("plant.txt").contains("Makespan     23.574 h"));
        assert!(folder.read("plant.lp").contains("Minimize"));
    }
}

#[test]
fn the_solvers_that_take_a_start_get_it() {
    let folder = users_folder();
    let cases = [(Highs, "highs", "MIP start solution is feasible"), (Cbc, "cbc", "MIPStart provided solution")];
    for (_, name, acceptance) in cases.into_iter().filter(|case| !case.0.is_missing()) {
        make(&folder, &format!("plant.json plant.csv SOLVER={name}")).ok();
        assert!(folder.read("plant.log").contains(acceptance), "{name}");
        folder.run("verify plant.sch plant.json").ok();
        folder.run("verify plant.sch plant.csv").ok();
        make(&users_folder(), &format!("plant.txt SOLVER={name} EMIT_FLAGS='--events 5'")).ok();
    }
}

#[test]
fn a_solver_that_overruns_or_writes_nothing_leaves_a_report() {
    for command in ["true", "false", "echo partial >{solution}; sleep 600"] {
        let folder = users_folder();
        make(&folder, &format!("plant.txt TIME_LIMIT=0 SOLVE_CMD='{command}'")).ok();
        assert!(folder.read("plant.txt").contains("Added nothing"), "{command}");
    }
}

#[test]
fn other_settings_solve_again_but_leaving_them_out_loses_no_solution() {
    let folder = users_folder();
    let (idle, copying) = ("SOLVE_CMD='echo >>calls'", "SOLVE_CMD='echo >>calls; cp {start} {solution}'");
    let steps = [
        (idle, "TIME_LIMIT=9", 1),
        (idle, "TIME_LIMIT=9", 1),
        (idle, "TIME_LIMIT=8", 2),
        (idle, "", 3),
        (copying, "TIME_LIMIT=7", 4),
        (copying, "", 4),
        ("", "", 4),
        (copying, "TIME_LIMIT=6", 5),
    ];
    for (command, limit, calls) in steps {
        make(&folder, &format!("plant.txt {command} {limit}")).ok();
        assert_eq!(folder.read("calls").len(), calls, "{command} {limit}");
    }
}

#[test]
fn a_failed_solve_leaves_no_solution() {
    for command in ["./no-such-solver", "echo partial >{solution}; false"] {
        let folder = users_folder();
        folder.write("plant.sol", "old");
        assert_eq!(make(&folder, &format!("--always-make plant.txt SOLVE_CMD='{command}'")).status, Some(2));
        assert!(!folder.path("plant.sol").exists() && !folder.path("plant.txt").exists());
    }
}

#[test]
fn a_table_that_is_called_like_its_plant_is_no_target() {
    let (folder, matrix) = (users_folder(), project_file("examples/changeovers.csv"));
    folder.write("plant.sch", project_file("examples/spreadsheet.sch").replace("changeovers.csv", "plant.csv"));
    folder.write("plant.csv", &matrix);
    make(&folder, "plant.txt SOLVE_CMD=true").ok();
    assert_eq!(make(&folder, "plant.txt SOLVE_CMD=true").prints("up to date").stderr, "");
    assert_eq!(folder.read("plant.csv"), matrix);
}

#[test]
fn a_changed_matrix_makes_the_model_again() {
    for matrix in ["m.csv", "week #1 (new)=$5.csv"] {
        let folder = users_folder();
        folder.write("in/plant.sch", project_file("examples/spreadsheet.sch").replace("changeovers.csv", matrix));
        let matrix = format!("in/{matrix}");
        folder.write(&matrix, project_file("examples/changeovers.csv"));
        make(&folder, "in/plant.mps").prints("emit");
        make(&folder, "in/plant.mps").prints("up to date");
        let file = File::options().write(true).open(folder.path(&matrix)).unwrap();
        file.set_modified(SystemTime::now() + Duration::from_secs(5)).unwrap();
        make(&folder, "in/plant.mps").prints("emit");
    }
}
