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
fn the_searchs_schedule_can_stand_in_for_a_solver_that_finds_none() {
    if !Highs.is_missing() {
        let (folder, line) = (users_folder(), "plant.txt SOLVER=highs TIME_LIMIT=0");
        assert_eq!(make(&folder, line).status, Some(2));
        make(&folder, &format!("{line} READ_FLAGS=--fallback")).ok();
        assert!(folder.read("plant.txt").contains("Makespan     23.574 h"));
    }
}

#[test]
fn a_failed_solve_leaves_no_solution() {
    for command in ["true", "echo partial >{solution}; false"] {
        let folder = users_folder();
        folder.write("plant.sol", "old");
        assert_eq!(make(&folder, &format!("--always-make plant.txt SOLVE_CMD='{command}'")).status, Some(2));
        assert!(!folder.path("plant.sol").exists() && !folder.path("plant.txt").exists());
    }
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
