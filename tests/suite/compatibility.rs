//! Files that users may have stored. These fixtures are never remade.

use std::fs;

use crate::support::{Folder, Report, assert_close, project_files, project_path};

fn stored_files(format: u32) -> Folder {
    let (folder, fixtures) = (Folder::new(), format!("tests/fixtures/format-{format}"));
    for name in project_files(&fixtures, "") {
        folder.write(&name, fs::read(project_path(&fixtures).join(&name)).unwrap());
    }
    folder
}

/// Only a solution file carries its solver's claim.
fn open(folder: &Folder, command: &str) -> Report {
    let outcome = folder.run(&format!("{command} --format json"));
    assert_eq!(outcome.stderr, "", "{command}");
    let report = outcome.report();
    let has_claim = command.starts_with("read");
    assert!(if has_claim { report.status() == "optimal" } else { !report.rests_on_solver() }, "{command}");
    report
}

#[test]
fn files_of_format_1_still_open() {
    let folder = stored_files(1);
    let commands = [
        ("read rules.sol", 15.5),
        ("verify rules.sch rules.json", 15.5),
        ("verify rules.sch rules.csv", 15.5),
        ("read general.sol", 8.5),
    ];
    for (command, makespan) in commands {
        assert_eq!(open(&folder, command).makespan(), makespan, "{command}");
    }
}

fn assert_figures(folder: &Folder, commands: &[&str], lateness: f64, makespan: f64) {
    for command in commands {
        let report = open(folder, command);
        assert_close(report.0["lateness"].as_f64().unwrap(), lateness, command);
        assert_close(report.makespan(), makespan, command);
    }
}

const OPENING_A_WEEK: [&str; 5] = [
    "read week.sol --tidy",
    "verify week.sch week.json",
    "verify week.sch week.csv",
    "verify week.sch plan.xlsx",
    "verify week.xlsx week.json",
];

#[test]
fn files_of_format_2_still_open() {
    assert_figures(&stored_files(2), &OPENING_A_WEEK, 17.25, 81.75);
}

#[test]
fn files_of_format_3_still_open() {
    let folder = stored_files(3);
    assert_figures(&folder, &OPENING_A_WEEK, 12.0, 26.0);
    let replanned = [
        "verify news.sch replan.json",
        "verify news.sch replan.csv",
        "verify news.sch replan.xlsx",
        "verify standing.sch replan.json",
    ];
    assert_figures(&folder, &replanned, 15.25, 26.0);
}
