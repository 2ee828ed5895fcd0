//! Files that users may have stored. These fixtures are never remade.

use crate::support::{Folder, project_file, project_files};

const FORMAT_1: &str = "tests/fixtures/format-1";

#[test]
fn files_of_format_1_still_open() {
    let folder = Folder::new();
    project_files(FORMAT_1, "").iter().for_each(|name| folder.write(name, project_file(&format!("{FORMAT_1}/{name}"))));
    let commands = [
        ("read rules.sol", 15.5, true),
        ("verify rules.sch rules.json", 15.5, false),
        ("verify rules.sch rules.csv", 15.5, false),
        ("read general.sol", 8.5, true),
    ];
    for (command, makespan, has_claim) in commands {
        let outcome = folder.run(&format!("{command} --format json"));
        assert_eq!(outcome.stderr, "", "{command}");
        let report = outcome.report();
        assert_eq!(report.makespan(), makespan, "{command}");
        assert!(if has_claim { report.status() == "optimal" } else { !report.rests_on_solver() }, "{command}");
    }
}
