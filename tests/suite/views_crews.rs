//! What the views and the schedule files make of steps, crews, stock, pins and longest waits.

use serde_json::{Value, json};

use crate::support::Folder;

pub const PLANT: &str = r#"plant Cannery
time h
start 2027-03-08 06:00
machines Mixer L1 L2
shifts *: mon-fri 06:00-22:00
resource Fitters 1
resource Packers 2
stock Sugar 10
receipt Sugar 10 at 2027-03-09 08:00
product Cola
  step Mix
    uses Sugar 1
    tech takes 2 h on Mixer
  step Fill wait 1 h
    tech rate 3 on L1 or L2
  step Pack
    tech rate 5 needs Packers
order A Cola volume 10 due 2027-03-08 note "Ahl & Co"
order B Cola volume 10 due 2027-03-08
setup L1 L2: clean -> * 2
setup L1 L2 needs Fitters
"#;
pub const RUNS: &str = "order,technology,start,end,setup_start\nA,Cola.Mix,0,2,\nA,Cola.Fill.L1,3,6.333333333333334,0\n\
                        A,Cola.Pack,6.333333333333334,8.333333333333334,\nB,Cola.Mix,26,28,\n\
                        B,Cola.Fill.L2,29,32.333333333333336,2.3333333333333335\nB,Cola.Pack,32.333333333333336,34.333333333333336,\n";

fn folder(plant: &str, runs: &str) -> Folder {
    let folder = Folder::with_plant(plant);
    folder.write("runs.csv", runs);
    folder
}

fn view(format: &str) -> String {
    folder(PLANT, RUNS).run(&format!("verify plant.sch runs.csv --format {format}")).ok().stdout
}

fn report(folder: &Folder, file: &str) -> Value {
    let outcome = folder.run(&format!("verify plant.sch {file} --format json"));
    assert_eq!(outcome.stderr, "", "{file}");
    outcome.report().0
}

#[test]
fn the_text_and_the_table_have_their_snapshots() {
    for format in ["text", "csv"] {
        insta::assert_snapshot!(format, view(format));
    }
}

#[test]
fn an_order_is_counted_once_and_has_its_note_in_every_view() {
    let json: Value = serde_json::from_str(&view("json")).unwrap();
    let of_all = |list: &str, field: &str| {
        json[list].as_array().unwrap().iter().map(|own| own[field].clone()).collect::<Value>()
    };
    assert_eq!(of_all("orders", "note"), json!(["Ahl & Co", null]));
    assert_eq!(of_all("runs", "step"), json!(["Mix", "Fill", "Pack", "Mix", "Fill", "Pack"]));
    assert_eq!((&json["runs"][2]["machines"], &json["runs"][2]["needs"]), (&json!([]), &json!({"Packers": 1})));
    for format in ["html", "svg"] {
        let text = view(format);
        for words in
            ["Ahl &amp; Co", "1 of 2 orders", "with Packers", "in use, of 2", "stock, up to 10", "B late, of 2"]
        {
            assert!(text.contains(words), "{words} in {format}");
        }
    }
}

#[test]
fn a_setup_keeps_its_start_in_every_file() {
    let folder = folder(PLANT, RUNS);
    let first = report(&folder, "runs.csv");
    assert_eq!(first["setups"][1]["start"], 2.3333333333333335);
    folder.run("verify plant.sch runs.csv -o plan.json -o plan.csv -o plan.xlsx").ok();
    for file in ["plan.json", "plan.csv", "plan.xlsx"] {
        assert_eq!(report(&folder, file), first, "{file}");
        let again =
            folder.run(&format!("solve plant.sch --solver builtin --time-limit 0.1 --from {file} --format json"));
        assert_eq!(again.report().0["started_from"]["valid"], true, "{file}");
    }
    let rounded = |cell: &str| cell.parse::<f64>().map_or(cell.to_owned(), |time| format!("{time:.3}"));
    let lines = RUNS.lines().map(|line| line.split(',').map(rounded).collect::<Vec<_>>().join(",") + "\n");
    folder.write("rounded.csv", lines.collect::<String>());
    assert_eq!(report(&folder, "rounded.csv")["setups"][1]["start"], 2.333);
}

#[test]
fn an_edited_setup_is_checked() {
    let verify =
        |start: &str| folder(PLANT, &RUNS.replace("2.3333333333333335", start)).run("verify plant.sch runs.csv");
    verify("1").fails(1, "Fitters has 1 unit");
    verify("2027-03-09 10:00").fails(1, "which the crew begins at 2027-03-09 10:00");
    verify("40").fails(1, "runs.csv:6: this does not lie between the run and the one before it");
    verify("soon").fails(2, "runs.csv:6");
}

#[test]
fn each_machine_of_a_run_has_its_own_setup() {
    let plant = "machines A B\nresource Crew 1\nproduct P volume 1\n tech rate 1 on A B\nsetup *: clean -> * 1\nsetup A B needs Crew\n";
    let folder = folder(plant, "technology,start,end,setup_start,setup_start_2\nP,2,3,1,0\n");
    let first = report(&folder, "runs.csv");
    assert_eq!((&first["setups"][0]["machine"], &first["setups"][1]["start"]), (&json!("B"), &json!(1.0)));
    folder.run("verify plant.sch runs.csv -o plan.csv -o plan.xlsx").ok();
    assert_eq!([report(&folder, "plan.csv"), report(&folder, "plan.xlsx")], [first.clone(), first]);
}

#[test]
fn a_late_order_names_the_rule_that_held_it() {
    let with = |own: &str, other: &str| format!("product P volume 2 due 1 {own}\nproduct Q volume 3 {other}");
    let (on_m, on_n) = ("\n tech rate 1 on M", "\n tech rate 1 on N");
    let cases = [
        (with(&format!("at 3{on_m}"), on_n), "P,3,5\nQ,0,3", "is pinned to 3"),
        (with(&format!("{on_m} needs Crew"), &format!("{on_n} needs Crew")), "P,3,5\nQ,0,3", "waits for Crew until 3"),
        (
            with(&format!("{on_m} needs Crew"), &format!("{on_n} needs Crew")),
            "P,4,6\nQ,0,3",
            "waits for Crew until 3; starts 1 h later than it could",
        ),
        (
            with(&format!("{on_m} needs Crew"), on_n) + "\ndown Crew from 0 to 3",
            "P,3,5\nQ,0,3",
            "waits for Crew, not working until 3",
        ),
        (
            with(&format!("\n uses Salt 1{on_m}"), on_n) + "\nreceipt Salt 2 at 3",
            "P,3,5\nQ,0,3",
            "waits for Salt, due 3",
        ),
        (
            with(&format!("\n uses Salt 1{on_m}"), &format!("\n yields Salt 1{on_n}")),
            "P,3,5\nQ,0,3",
            "waits for Salt, which Q yields at 3",
        ),
        (
            with(on_m, &format!("after P within 1 release 6{on_n}")),
            "P,3,5\nQ,6,9",
            "is put off until 3, as Q must follow within 1 h",
        ),
        (
            with(on_m, &format!("{on_n} needs Crew")) + "\nsetup M: clean -> P 1\nsetup M needs Crew",
            "P,4,6,3\nQ,0,3",
            "M first needs a setup of 1 h, which waits for Crew until 3",
        ),
        (
            with(&format!("\n step A{on_m}\n step B{on_n}\n step C wait 1{on_m}"), on_m),
            "Q,0,3\nP.A,3,5\nP.B,5,7\nP.C,8,10",
            "A: M is busy with Q until 3. C: comes after B, which ends at 7, then a wait of 1 h. \
             M has 1 h until 1, and this plan needs 4 h for what is due by then",
        ),
        (
            with(&format!("\n step A{on_m}\n step B within 0{on_n}"), on_n),
            "Q,0,3\nP.A,1,3\nP.B,3,5",
            "B: N is busy with Q until 3",
        ),
    ];
    for (products, runs, reason) in cases {
        let plant = format!("time h\nmachines M N\nresource Crew 1\nstock Salt 0\n{products}\n");
        let folder = folder(&plant, &format!("technology,start,end,setup_start\n{runs}\n"));
        let report = folder.run("verify plant.sch runs.csv --format json").report().0;
        assert_eq!(report["orders"][0]["held_back_by"], reason, "{plant}");
    }
}

#[test]
fn an_overload_is_told_of_the_machine_its_group_or_the_resource() {
    let cases = [
        ("", "P.M,0,3\nB,P.M,3,6", "M has 4 h until 4, and this plan needs 6 h"),
        ("down N from 0 to 3", "P.M,0,3\nB,P.N,3,6", "M and N have 5 h until 4, and this plan needs 6 h"),
        ("resource Crew 1", "P.M,0,3\nB,P.N,3,6", "The resource Crew has 4 h until 4, and this plan needs 6 h"),
    ];
    for (rule, runs, overload) in cases {
        let needs = if rule.contains("Crew") { "needs Crew" } else { "" };
        let plant = format!(
            "time h\nmachines M N\n{rule}\nproduct P\n tech rate 1 on M or N {needs}\norder A P volume 3 due 4\norder B P volume 3 due 4\n"
        );
        let report = report(&folder(&plant, &format!("order,technology,start,end\nA,{runs}\n")), "runs.csv");
        assert!(report["orders"][1]["held_back_by"].as_str().unwrap().contains(overload), "{report}");
    }
}
