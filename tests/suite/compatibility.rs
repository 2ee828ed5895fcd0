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

#[test]
fn files_of_format_2_still_open() {
    let folder = stored_files(2);
    let commands = [
        "read week.sol --tidy",
        "verify week.sch week.json",
        "verify week.sch week.csv",
        "verify week.sch plan.xlsx",
        "verify week.xlsx week.json",
    ];
    for command in commands {
        let report = open(&folder, command);
        assert_close(report.0["lateness"].as_f64().unwrap(), 17.25, command);
        assert_close(report.makespan(), 81.75, command);
    }
}
