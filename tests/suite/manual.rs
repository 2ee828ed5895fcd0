//! The manual, the help and the examples.

use schedgen::{InputOptions, Plant};

use crate::support::{Folder, names_in, project_file, project_files, project_path};

/// The README, and the pages in `docs` and in its folders.
fn pages() -> Vec<String> {
    let mut pages = vec!["README.md".to_owned()];
    let mut folders = vec!["docs".to_owned()];
    while let Some(folder) = folders.pop() {
        for path in names_in(&project_path(&folder)).into_iter().map(|name| format!("{folder}/{name}")) {
            if project_path(&path).is_dir() {
                folders.push(path);
            } else if path.ends_with(".md") {
                pages.push(path);
            }
        }
    }
    pages
}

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
    let mut plants = 0;
    for page in pages() {
        for block in project_file(&page).split("```sch\n").skip(1) {
            let folder = Folder::with_plant(block.split_once("```").unwrap().0);
            folder.write("changeovers.csv", project_file("examples/changeovers.csv"));
            assert_eq!(folder.run("check plant.sch").ok().stderr, "", "{page}");
            plants += 1;
        }
    }
    assert!(plants >= 4);
}

#[test]
fn every_link_in_the_manual_leads_to_a_file_and_a_heading() {
    let anchor_of = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
    };
    let mut links = 0;
    for page in pages() {
        let text = project_file(&page);
        let targets = text.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let path = if file.is_empty() { project_path(&page) } else { project_path(&page).with_file_name(file) };
            assert!(path.exists(), "{page}: {target}");
            if !anchor.is_empty() {
                let linked = std::fs::read_to_string(path).unwrap();
                let mut headings = linked.lines().filter(|line| line.starts_with('#'));
                assert!(headings.any(|heading| anchor_of(heading) == anchor), "{page}: {target}");
            }
            links += 1;
        }
    }
    assert!(links >= 50);
}

/// Follows the page as a reader would. A `console` block is a command and what it prints. Any other block belongs to
/// the file that its fence names: a `diff` changes lines there, and the rest add theirs.
#[test]
fn the_tutorial_prints_what_it_shows() {
    let (page, folder) = (project_file("docs/tutorial.md"), Folder::new());
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        let (fence, text) = block.split_once('\n').unwrap();
        match fence.split_once(' ') {
            None => {
                assert_eq!(fence, "console");
                if commands == 0 {
                    for name in project_files("examples/tutorial", "") {
                        assert_eq!(folder.read(&name), project_file(&format!("examples/tutorial/{name}")));
                    }
                }
                let (command, shown) = text.strip_prefix("$ schedgen ").unwrap().split_once('\n').unwrap();
                let outcome = folder.run(command).ok();
                assert_eq!(outcome.stderr.contains("warning"), shown.contains("warning"), "{outcome:?}");
                assert_shows(&(outcome.stdout + &outcome.stderr), shown);
                commands += 1;
            }
            Some(("diff", file)) => {
                let (old, new) = text.strip_prefix('-').unwrap().trim_end().split_once("\n+").unwrap();
                assert!(folder.read(file).contains(old), "expected `{old}` in:\n{}", folder.read(file));
                folder.write(file, folder.read(file).replace(old, new));
            }
            Some((_, file)) => {
                folder.write(file, std::fs::read_to_string(folder.path(file)).unwrap_or_default() + text)
            }
        }
    }
    assert!(commands >= 6);
}

/// A line of `...` stands for any lines, as do the beginning and the end.
fn assert_shows(printed: &str, shown: &str) {
    let mut rest = printed;
    for passage in shown.split("...\n") {
        rest = rest.split_once(passage).unwrap_or_else(|| panic!("expected:\n{passage}\nin:\n{printed}")).1;
    }
}
