//! Outputs lose no work, destroy no input, and carry names unchanged.

use std::fs;

use crate::support::Folder;

const PLANT: &str = "machines M\nproduct P volume 2\ntech rate 1 on M\n";

#[test]
fn an_input_is_guarded_under_any_name() {
    let folder = Folder::with_plant(PLANT);
    fs::hard_link(folder.path("plant.sch"), folder.path("same.txt")).unwrap();
    folder.run("solve plant.sch -o same.txt").fails(2, "is an input of this command");
    let mut piped = folder.command(crate::support::SCHEDGEN, "convert - -o plant.sch");
    piped.stdin(fs::File::open(folder.path("plant.sch")).unwrap());
    crate::support::Outcome::of(&mut piped).fails(2, "is an input of this command");
    assert_eq!(folder.read("plant.sch"), PLANT);
}

#[test]
fn an_output_that_cannot_be_made_is_found_before_solving() {
    let folder = Folder::with_plant(PLANT);
    let outcome =
        folder.run(&format!("solve plant.sch -o plan.csv -o {}.json", "x".repeat(300))).fails(2, "cannot write");
    assert!(!outcome.stderr.contains("kept"), "{}", outcome.stderr);
    assert_eq!(folder.names(), ["plant.sch"]);
}

/// `verify` tries its outputs, and then waits for the schedule on a pipe while `spoil` acts.
#[cfg(unix)]
fn spoilt_meanwhile(folder: &Folder, outputs: &str, spoil: impl FnOnce()) -> crate::support::Outcome {
    use std::io::Write;
    assert!(folder.command("mkfifo", "runs").status().unwrap().success());
    let mut command = folder.command(crate::support::SCHEDGEN, &format!("verify plant.sch runs {outputs}"));
    let child = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
    let mut pipe = fs::File::options().write(true).open(folder.path("runs")).unwrap();
    spoil();
    pipe.write_all(b"technology,start,end\nP,0,2\n").unwrap();
    drop(pipe);
    fs::remove_file(folder.path("runs")).unwrap();
    child.wait_with_output().unwrap().into()
}

#[cfg(unix)]
#[test]
fn a_late_failure_replaces_nothing_and_keeps_the_result() {
    let folder = Folder::with_plant(PLANT);
    folder.write("plan.csv", "last week");
    folder.write("plan.kept.csv", "the week before");
    let block = || fs::create_dir(folder.path("plan.xlsx")).unwrap();
    spoilt_meanwhile(&folder, "-o plan.csv -o plan.json -o plan.xlsx", block)
        .fails(2, "cannot write")
        .says("kept in plan.kept-2.csv, plan.kept.json, plan.kept.xlsx");
    let names =
        ["plan.csv", "plan.kept-2.csv", "plan.kept.csv", "plan.kept.json", "plan.kept.xlsx", "plan.xlsx", "plant.sch"];
    assert_eq!(folder.names(), names);
    assert_eq!([folder.read("plan.csv"), folder.read("plan.kept.csv")], ["last week", "the week before"]);
    folder.run("verify plant.sch plan.kept.xlsx").ok();
}

#[cfg(unix)]
#[test]
fn a_result_whose_folder_has_gone_is_kept_in_the_current_one() {
    let folder = Folder::with_plant(PLANT);
    fs::create_dir(folder.path("share")).unwrap();
    spoilt_meanwhile(&folder, "-o share/plan.json.gz", || fs::remove_dir(folder.path("share")).unwrap())
        .fails(2, "kept in plan.kept.json.gz");
    folder.run("verify plant.sch plan.kept.json.gz").ok();
}

#[test]
fn csv_guards_names_for_spreadsheets_but_not_for_programs() {
    let names = [("MAR-01", "'MAR-01"), ("(5)", "'(5)"), ("x;=1+1;", "x;'=1+1;"), ("Öl", "Öl")];
    let products = names.map(|(name, _)| format!("product \"{name}\" volume 1\ntech rate 1 on \"a;@b\"\n")).concat();
    let folder = Folder::with_plant(&format!("machines \"a;@b\"\n{products}"));
    folder.run("solve plant.sch -o guarded.csv").ok();
    folder.run("verify plant.sch guarded.csv --format plain-csv -o plain.csv -o plan.json").ok();
    for (name, guarded) in names {
        assert!(folder.read("guarded.csv").contains(&format!("\n{guarded},{guarded},")), "{name}");
        assert!(folder.read("plain.csv").contains(&format!("\n{name},{name},")), "{name}");
    }
    assert!(folder.read("plain.csv").starts_with("product,"));
    for file in ["guarded.csv", "plain.csv"] {
        assert_eq!(folder.run(&format!("verify plant.sch {file}")).ok().stderr, "");
    }
}
