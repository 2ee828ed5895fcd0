//! What the views say of late orders, dates, stops and large plans.

use serde_json::Value;

use crate::support::week::week;
use crate::support::{Folder, Outcome, SCHEDGEN};

const PLANT: &str = "plant \"Bottling\"\ntime h\nstart 2027-01-04 06:00\nmachines Mixer L1 L2\nshifts L1 L2: mon-fri 06:00-22:00\n\
                     down Mixer from 4 to 6\nproduct Syrup volume 6 pause no\n tech rate 2 on Mixer\n\
                     product Cola\n tech rate 10 on L1 or L2\nproduct Water\n tech rate 10 on L1\n\
                     order A-17 Cola volume 100 due 12 weight 3 after Syrup wait 2\norder A-18 Cola volume 20 release 15 due 20\n\
                     order A-19 Water volume 20 due 26 deadline 30\nsetup *: * -> * 2\nsetup L2: clean -> * 1\n";
const RUNS: &str =
    "order,technology,start,end\nSyrup,Syrup,0,3\nA-17,Cola.L1,5,15\nA-18,Cola.L2,15,25\nA-19,Water,25,27\n";

fn view(plant: &str, runs: &str, format: &str) -> String {
    let folder = Folder::with_plant(plant);
    folder.write("runs.csv", runs);
    folder.run(&format!("verify plant.sch runs.csv --format {format}")).ok().stdout
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn each_view_of_a_week_has_its_snapshot() {
    for format in ["text", "json", "csv", "svg"] {
        insta::assert_snapshot!(format, view(PLANT, RUNS, format));
    }
}

#[test]
fn what_is_due_at_midnight_shows_the_day_that_ends() {
    let text =
        view(&PLANT.replace("due 20", "due 2027-01-04").replace("deadline 30", "deadline 2027-01-05"), RUNS, "text");
    assert!(text.contains("Mon 4 Jan 24:00") && text.contains("Tue 5 Jan 24:00"), "{text}");
}

#[test]
fn a_late_order_says_what_held_it_back() {
    let cases = [
        ("due -1", "", "0,2", "already overdue at the start"),
        ("due 1", "", "0,2", "starts at once, but needs 2 h"),
        ("due 4 release 3", "", "3,5", "not released until 3"),
        ("due 2 release 3", "", "3,5", "due before it is released; not released until 3"),
        ("due 2", "available M 3", "3,5", "M is not available until 3"),
        ("due 2", "setup M: clean -> P 1", "1,3", "M first needs a setup of 1 h"),
        ("due 2 after Other wait 2", "", "3,5", "comes after Other, which ends at 1, then a wait of 2 h"),
        ("due 2", "down M from 0 to 3", "3,5", "M is stopped until 3"),
        ("due 2 pause no", "down M from 1 to 3", "3,5", "may not pause, and fits between no stops until 3"),
        ("due 2", "down M from 1 to 3", "0,4", "starts at once, but needs 2 h; pauses for 2 h"),
        ("due 2", "", "4,6", "starts 4 h later than it could"),
    ];
    for (clauses, rule, times, reason) in cases {
        let plant = format!(
            "time h\nmachines M N\nproduct P volume 2 {clauses}\n tech rate 1 on M\nproduct Other volume 1\n tech rate 1 on N\n{rule}\n"
        );
        let json = view(&plant, &format!("technology,start,end\nP,{times}\nOther,0,1\n"), "json");
        assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["orders"][0]["held_back_by"], reason);
    }
    for format in ["text", "svg", "html"] {
        let reason = "L1 is busy with A-17 (Cola) until Mon 4 Jan 21:00, then a setup of 2 h";
        assert!(on_one_line(&view(PLANT, RUNS, format)).contains(reason), "{format}");
    }
}

#[test]
fn every_deadline_is_named_or_counted() {
    let plant = |deadline: fn(u32) -> f64| {
        let products = (1..=6).map(|n| format!("product P{n} volume 1 deadline {}\n tech rate 1 on L\n", deadline(n)));
        format!("machines L\n{}", products.collect::<String>())
    };
    let runs = "technology,start,end\nP1,0,1\nP2,1,2\nP3,2,3\nP4,3,4\nP5,4,5\nP6,5,6\n";
    // Of five deadlines that touch, the picture has room to name the outer two, and the text the first.
    for (format, unlabelled) in [("text", 4), ("svg", 3)] {
        assert!(view(&plant(|_| 8.0), runs, format).contains("P1, P2, P3, P4, P5, P6"));
        let crowded = on_one_line(&view(&plant(|n| if n < 6 { 7.0 + f64::from(n) / 1e3 } else { 99.0 }), runs, format));
        let counts = format!("1 of 6 deadlines outside the chart and {unlabelled} without a label");
        assert!(crowded.contains(&counts), "{crowded}");
    }
}

#[test]
fn cautions_stand_near_the_top() {
    let plant = "machines M\nproduct A volume 1\n tech rate 1 on M\nproduct Rinse volume 0\n tech rate 1 on M\n\
                 product B volume 1\n tech rate 1 on M\nsetup M: A -> B 5\nsetup M: A -> Rinse 1\n";
    let runs = "technology,start,end\nA,0,1\nRinse,2,2\nB,2,3\n";
    for (format, chart) in
        [("text", "M |"), ("html", "<section id=\"plan\""), ("svg", "class=\"run"), ("json", "\"runs\"")]
    {
        let text = view(plant, runs, format);
        let top = on_one_line(&text[..text.find(chart).unwrap()]);
        for words in ["1 pass-through (Rinse on M)", "`min`", "some setups were never given"] {
            assert!(top.contains(words), "{words} in {top}");
        }
    }
}

#[test]
fn a_plan_that_begins_late_fills_the_chart() {
    let plant = "machines M\navailable M 46000\nproduct P volume 2\n tech rate 1 on M\n";
    let text = view(plant, "technology,start,end\nP,46000,46002\n", "text");
    assert!(text.contains("M |[P=====") && text.contains("^46001"), "{text}");
}

#[test]
fn several_outputs_come_with_a_summary_on_standard_error() {
    let folder = week(20);
    let outcome = folder.run("verify plant.sch runs.csv -o a.html -o b.xlsx -o c.csv -o d.out --format json").ok();
    assert_eq!(outcome.stdout, "");
    assert!(
        outcome.says("Late         ").says("Status").says("a.html, b.xlsx, c.csv, d.out").stderr.lines().count() < 9
    );
    assert!(folder.read("a.html").starts_with("<!DOCTYPE") && folder.read("d.out").starts_with('{'));
    assert_eq!(folder.run("verify plant.sch runs.csv -o -").prints("Status").stderr, "");

    let before = folder.names();
    folder.run("verify plant.sch runs.csv -o e.html -o e.html").fails(2, "both called");
    folder.run("verify plant.sch runs.csv -o e.html -o f.pdf").fails(2, "cannot tell the view");
    folder.run("verify plant.sch runs.csv -o e.html -o runs.csv").fails(2, "is an input");
    assert_eq!(folder.names(), before);
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_the_overview_of_a_large_plan_and_a_pipe_gets_all() {
    if which::which("script").is_err() {
        return eprintln!("skipped: the test of the overview needs `script` for a terminal");
    }
    let folder = week(300);
    let on_terminal = |options: &str| {
        let line = format!("-qec '{SCHEDGEN} verify plant.sch runs.csv {options}' /dev/null");
        Outcome::of(folder.command("script", &line).env("NO_COLOR", "1"))
    };
    let all = folder.run("verify plant.sch runs.csv").ok().stdout;
    assert!(all.contains("Critical chain") && (1001..=1300).all(|number| all.contains(&format!("SO-{number}"))));
    assert_eq!(on_terminal("--full").ok().stdout.replace('\r', ""), all);
    let overview = on_terminal("").prints("held them back").prints("more, less late").prints("Can line |").stdout;
    assert!(overview.lines().count() < 90 && overview.contains("--full"), "{overview}");
    assert!(on_terminal("--format xlsx").stdout.contains("a workbook cannot be shown on a terminal"));
}

#[test]
fn the_views_say_what_was_gained_over_an_edited_workbook() {
    let folder = Folder::with_plant(PLANT);
    folder.write("runs.csv", RUNS.replace("25,27", "27,29"));
    folder.run("verify plant.sch runs.csv -o old.xlsx").ok();
    let solve = "solve plant.sch --solver builtin --time-limit 0.2 --from old.xlsx -o new.html -o - --format json";
    let report = folder.run(solve).says("Started from old.xlsx: lateness from 17 h to ").report().0;
    assert_eq!(report["started_from"]["lateness"], 17.0);
    assert!(folder.read("new.html").contains("Started from old.xlsx"));

    folder.write("plant.sch", PLANT.replace("order A-19", "order A-20"));
    folder.run(solve).says("it is not valid for this plant").says("1 run").ok();
}
