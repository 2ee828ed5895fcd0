//! `verify` with orders, calendars and dates, with edited columns, and at the edges of its tolerance.

use crate::support::{Folder, Outcome, project_file};

const WEEK: &str = "time h\nstart 2027-01-04 06:00\nmachines Mixer L1 L2\nshifts L1 L2: mon-fri 06:00-22:00\n\
                    down Mixer from 4 to 6\nproduct Syrup volume 6 pause no\n tech rate 2 on Mixer\n\
                    product Cola\n tech rate 10 on L1 or L2\nproduct Water\n tech rate 10 on L1\nproduct Spare\n tech rate 1 on L2\n\
                    order A Cola volume 100 due 12 after Syrup wait 2\norder B Cola volume 20\norder C Water volume 20\n\
                    setup *: * -> * 2\nsetup L2: clean -> * 1\n";
/// The setup before C goes on after the night.
const RUNS: &str = "order,technology,start,end\nSyrup,Syrup,0,3\nA,Cola.L1,5,15\nB,Cola.L2,15,25\nC,Water,25,27\n";

fn verify(plant: &str, schedule: impl AsRef<[u8]>, options: &str) -> Outcome {
    let folder = Folder::with_plant(plant);
    folder.write("runs.csv", schedule);
    folder.run(&format!("verify plant.sch runs.csv {options}"))
}

#[test]
fn a_missed_due_date_is_valid_and_counts_as_lateness() {
    let report = verify(WEEK, RUNS, "--format json").report().0;
    assert_eq!([&report["lateness"], &report["setup_time"], &report["makespan"]], [3.0, 3.0, 27.0]);
    assert_eq!(report["runs"][2]["pauses"], serde_json::json!([[16.0, 24.0]]));
}

#[test]
fn each_new_kind_of_broken_schedule_is_named() {
    let cases = [
        ("A,Cola.L1,5,15", "A,Cola.L1,2,12", "A starts at 2027-01-04 08:00, but comes after Syrup"),
        ("A,Cola.L1,5,15", "A,Cola.L1,4,14", "and the wait of 2 h after it ends at 2027-01-04 11:00"),
        ("15,25", "15,17", "B: the runs make 10, short of the required volume of 20, as they pause for 1 h"),
        ("15,25", "17,19", "B: the runs make 0, short"),
        ("15,25", "0.5,2.5", "L2: B (Cola.L2) starts at 2027-01-04 06:30, but the setup after `clean` ends at"),
        (
            "25,27",
            "24,26",
            "L1: Water starts at 2027-01-05 06:00, but the setup after Cola.L1 ends at 2027-01-05 07:00",
        ),
        ("B,Cola.L2", "A,Cola.L2", "B: the runs make 0"),
        ("B,Cola.L2,15,25", "B,Cola.L2,1,2\nB,Cola.L2,3,4", "B (Cola.L2) runs 2 times"),
        ("C,Water,25,27", "C,Cola.L1,25,27", "C: Cola.L1 makes another product, Cola"),
        ("Syrup,0,3", "Syrup,2,7", "Syrup: the run at 2027-01-04 08:00 spans stops of 2 h, which `pause no` forbids"),
    ];
    for (old, new, message) in cases {
        verify(WEEK, RUNS.replace(old, new), "").fails(1, message);
    }
    let split = RUNS.replace("A,Cola.L1,5,15", "A,Cola.L1,5,10\nA,Cola.L2,5,10");
    verify(WEEK, &split, "").ok();
    verify(&WEEK.replace("due 12", "due 12 split no"), split, "").fails(1, "A: `split no` allows one technology");
}

#[test]
fn a_run_needs_its_order_only_where_its_product_has_several() {
    verify(WEEK, RUNS.replace("C,", ","), "").ok();
    verify(WEEK, RUNS.replace("B,", ","), "").fails(2, "Cola has 2 orders, so this run needs an `order`").says("A, B");
    verify(WEEK, RUNS.replace("C,", "Sirup,"), "").fails(2, "no order `Sirup`").says("did you mean `Syrup`?");
    verify(WEEK, format!("{RUNS},Spare,30,30"), "").fails(2, "nothing is ordered of Spare");
}

#[test]
fn dates_give_the_same_schedule_as_numbers() {
    let expected = verify(WEEK, RUNS, "--format json").report();
    let dated = "order,technology,start,end\nSyrup,Syrup,2027-01-04 06:00,3\nA,Cola.L1,4.1.2027 11:00,4 Jan 2027 21:00\n\
                 B,Cola.L2,2027-01-04T21:00:00,2027-01-05 07:00\nC,Water,5 Jan 2027 7:00 am,2027-01-05 09:00\n";
    assert_eq!(verify(WEEK, dated, "--format json").report(), expected);
    assert_eq!(verify(WEEK, dated.replace("start,end", "start_date,end_date"), "--format json").report(), expected);
    let json = expected.0.to_string().replace("\"end\":27.0", "\"end\":\"2027-01-05 09:00\"");
    assert_eq!(verify(WEEK, json, "--format json").report(), expected);
    verify(WEEK, dated.replace("4.1.2027", "04/01/2027"), "").fails(2, "could be 2027-01-04 or 2027-04-01");
    let serials = "technology,start,end\nSyrup,46391.25,46391.375\n";
    verify(WEEK, serials, "").fails(1, "all times look like dates that lost their format");
    verify("machines M\nproduct P volume 1\n tech rate 1 on M", "technology,start,end\nP,2027-01-04,1", "")
        .fails(2, "this is a date, but the plant has no `start`");
}

#[test]
fn dates_may_be_rounded_to_the_minute_but_not_be_a_minute_off() {
    let plant = "time d\nstart 2027-01-04\nmachines M\nproduct P volume 1\n tech rate 70 on M\n\
                 product Q volume 1\n tech rate 24 on M\nsetup M: * -> * 10 min\n";
    // P takes 20 minutes and 34 seconds.
    let runs = |end: &str, start: &str| {
        format!("technology,start,end\nP,2027-01-04 00:01,2027-01-04 {end}\nQ,2027-01-04 {start},2027-01-04 02:00\n")
    };
    verify(plant, runs("00:21", "00:31"), "").ok();
    verify(plant, runs("00:21", "00:30"), "").fails(1, "the setup after P ends at 2027-01-04 00:31");
    verify(plant, runs("00:21:01", "00:32"), "").fails(1, "P: the runs make").says("--tolerance 0.0006933 accepts it");
}

#[test]
fn the_hour_that_a_clock_change_repeats_is_never_guessed_in_silence() {
    let plant =
        "time h\nstart 2027-10-31 00:00\nzone Europe/Berlin\nmachines M\nproduct P volume 0.5\n tech rate 1 on M\n";
    let run = |start: &str, end: &str| {
        verify(plant, format!("technology,start,end\nP,2027-10-31 {start},2027-10-31 {end}\n"), "--format json")
    };
    let doubtful = run("02:00", "02:30").says("shows 2027-10-31 02:00 twice").says("write 2027-10-31 02:00:00+01:00");
    assert_eq!(doubtful.report().runs(), [("P", 2.0, 2.5)]);
    assert_eq!(run("02:45+02:00", "02:15").report().runs(), [("P", 2.75, 3.25)]);
    let clear = run("02:00:00+01:00", "03:00");
    assert_eq!((clear.stderr.clone(), clear.report().runs()), (String::new(), vec![("P", 3.0, 4.0)]));
}

#[test]
fn an_edit_to_a_column_that_decides_nothing_is_pointed_out() {
    let csv = verify(WEEK, RUNS, "--format csv").ok().stdout;
    assert_eq!(verify(WEEK, &csv, "").ok().stderr, "");
    let cases = [
        (",L1,A", ",L2,A", "runs.csv:3: `machines` says L2, but Cola.L1 holds L1; the technology counts, so to move"),
        (",100,", ",120,", "runs.csv:3: `volume` says 120, but Cola.L1 makes 100 between this start and end"),
        ("Water,Water", "Cola,Water", "runs.csv:5: `product` says Cola, but Water makes Water"),
        ("2027-01-04 11:00:00", "2027-01-04 12:00:00", "`start_date` says 2027-01-04 12:00:00, but `start` is"),
        ("2027-01-05 09:00:00", "2027-01-05 10:00:00", "`end_date` says 2027-01-05 10:00:00, but `end` is"),
        (":00,8", ":00,0", "runs.csv:4: `paused` says 0, but the plant's stops make this run pause for 8"),
    ];
    for (old, new, warning) in cases {
        assert_eq!(verify(WEEK, csv.replace(old, new), "").says(warning).ok().stderr.lines().count(), 1);
    }
    let moved_and_short = csv.replace(",L1,A", ",L2,A").replace("5,15", "5,14");
    verify(WEEK, moved_and_short, "").fails(1, "it has 1 violation:").says("note: runs.csv:3: `machines` says L2");
}

#[test]
fn json_is_held_against_the_plant_too() {
    let json = verify(WEEK, RUNS, "--format json").report().0.to_string();
    assert_eq!(verify(WEEK, &json, "").ok().stderr, "");
    let cases = [
        ("[\"Mixer\"]", "[\"Mixer\",\"L1\"]", "`machines` says Mixer + L1"),
        ("[[16.0,24.0]],\"product\"", "[],\"product\"", "`paused` says 0"),
        ("\"makespan\":27.0", "\"makespan\":20", "this says 20, but the runs give 27 for makespan"),
        ("2027-01-04T06:00:00", "2026-12-28T06:00:00", "made for a start at 2026-12-28"),
    ];
    for (old, new, warning) in cases {
        verify(WEEK, json.replace(old, new), "").says(warning).ok();
    }
}

#[test]
fn rounded_and_reordered_cells_contradict_nothing() {
    let plant = project_file("tests/plants/small.sch");
    let folder = Folder::with_plant(&plant);
    let solved = folder.run("solve plant.sch --solver builtin --time-limit 0.1 --format json").report().0;
    let rows = solved["runs"].as_array().unwrap().iter().map(|run| {
        let machines: Vec<&str> =
            run["machines"].as_array().unwrap().iter().rev().filter_map(|name| name.as_str()).collect();
        let [start, end, volume] = ["start", "end", "volume"].map(|field| run[field].as_f64().unwrap());
        format!("{},{start:.3},{end:.3},{volume:.1},{}\n", run["technology"], machines.join("+").to_uppercase())
    });
    let csv = format!("technology,start,end,volume,machines\n{}", rows.collect::<String>());
    assert_eq!(verify(&plant, csv, "").ok().stderr, "");
}

#[test]
fn the_default_tolerance_excuses_nothing_whole() {
    let plant = |rule: &str| {
        format!("time d\nmachines M N\nproduct P volume 1\n tech rate 1 on M\nproduct Q volume 1 {rule}\n")
    };
    let cases = [
        ("\n tech rate 1 on M\nsetup M: * -> * 0.0007", "Q,1,2", "the setup after P"),
        ("after P wait 0.0007\n tech rate 1 on N", "Q,1,2", "the wait of 0.0007 d"),
        ("pause no\n tech rate 1 on N\ndown N from 0.5 to 0.5007", "Q,0,1.0007", "which `pause no` forbids"),
        ("\n tech rate 1250 on M", "Q,0.9992,1", "overlaps P"),
        ("deadline 1\n tech rate 1250 on N", "Q,1,1.0008", "after the deadline"),
        ("release 1\n tech rate 1250 on N", "Q,0.9992,1", "before the release"),
    ];
    for (rule, run, message) in cases {
        let runs = format!("technology,start,end\nP,0,1\n{run}\n");
        assert!(!verify(&plant(rule), &runs, "").fails(1, message).stderr.contains("accepts it"));
        verify(&plant(rule), runs, "--tolerance 0.001").ok();
    }
}

#[test]
fn the_default_tolerance_does_not_depend_on_time_0() {
    for offset in [0.0, 46_391.0] {
        let plant = format!(
            "machines M\navailable M {offset}\nproduct P volume 1\n tech rate 100 on M\nproduct Q volume 1\n tech rate 100 on M\n"
        );
        let runs = |overlap: f64| {
            let [a, b, c, d] = [0.0, 0.01, 0.01 - overlap, 0.02 - overlap].map(|time| offset + time);
            format!("technology,start,end\nP,{a},{b}\nQ,{c},{d}\n")
        };
        verify(&plant, runs(0.0001), "").ok();
        verify(&plant, runs(0.0009), "").fails(1, "overlaps");
    }
}

#[test]
fn runs_briefer_than_the_tolerance_keep_their_order() {
    let plant = "machines M N\nproduct X volume 0\n tech rate 1 on M\nproduct Y volume 0.0012\n tech rate 1 on N\n\
                 product Z volume 0\n tech rate 1 on M N\n";
    let [x, y, z] = ["X,5,5\n", "Y,4.9996,5.0008\n", "Z,5.0009,5.0009\n"];
    for rows in [[x, y, z], [x, z, y], [y, x, z], [y, z, x], [z, x, y], [z, y, x]] {
        for options in ["", "--tolerance 0", "--tolerance 0.001"] {
            verify(plant, format!("technology,start,end\n{}", rows.concat()), options).ok();
        }
    }
}

#[test]
fn a_run_is_listed_after_a_predecessor_that_ends_as_it_starts() {
    let plant = "machines M N\nproduct Late volume 1 after Early\n tech rate 1 on M\nproduct Early volume 0\n tech rate 1 on N\n";
    let report = verify(plant, "technology,start,end\nLate,2,3\nEarly,2,2\n", "--format json").report();
    assert_eq!(report.runs(), [("Early", 2.0, 2.0), ("Late", 2.0, 3.0)]);
}
