//! The manual, the help and the examples.

use schedgen::{InputOptions, Plant};

use crate::support::{Folder, project_file, project_files, project_path};

#[test]
fn every_example_is_a_plant_without_warnings() {
    for name in project_files("examples", ".sch") {
        let plant = Plant::load(project_path(&format!("examples/{name}")), &InputOptions::default()).unwrap();
        assert!(plant.warnings().is_empty() && schedgen::check(&plant).is_ok(), "{name}");
    }
}

#[test]
fn every_help_has_an_example_and_is_in_the_man_page_and_the_completions() {
    let folder = Folder::new();
    let help = folder.run("--help").prints("Example:\n  schedgen").stdout;
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect();
    assert_eq!(commands.len(), 11);
    for command in commands {
        folder.run(&format!("{command} --help")).prints(&format!("Example:\n  schedgen {command}"));
        folder.run("man").prints(&format!(".SH \"SCHEDGEN {}\"", command.to_uppercase()));
        folder.run("completions fish").prints(&format!("-a \"{command}\""));
    }
}

#[test]
fn every_plant_in_the_manual_is_a_plant_without_warnings() {
    let pages = project_files("docs", ".md").into_iter().map(|name| format!("docs/{name}")).chain(["README.md".into()]);
    let mut plants = 0;
    for page in pages {
        for block in project_file(&page).split("```sch\n").skip(1) {
            let folder = Folder::with_plant(block.split_once("```").unwrap().0);
            folder.write("changeovers.csv", project_file("examples/changeovers.csv"));
            assert_eq!(folder.run("check plant.sch").ok().stderr, "", "{page}");
            plants += 1;
        }
    }
    assert!(plants >= 4);
}
