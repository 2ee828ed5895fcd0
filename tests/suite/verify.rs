//! `verify`: each kind of violation, and schedules as people save them.

use crate::support::oracle::assert_valid;
use crate::support::tiny::{Dice, Tiny};
use crate::support::{Folder, Outcome};

const PLANT: &str = "machines R1 R2 Extruder\nproduct PE volume 120\n tech pe_fast rate 8 on R1 Extruder\n tech pe_slow rate 6 on R2\n\
                     product PP volume 60\n tech pp rate 6 on R2 Extruder\nsetup *: * -> * 1.25\n";
const VALID: &str = "technology,start,end\npe_fast,0,9\npe_slow,0,8\npp,10.25,20.25\n";

fn verify(plant: &str, schedule: impl AsRef<[u8]>, options: &str) -> Outcome {
    let folder = Folder::with_plant(plant);
    folder.write("schedule.csv", schedule);
    folder.run(&format!("verify plant.sch schedule.csv {options}"))
}

#[test]
fn a_valid_schedule_is_reported_as_it_stands_with_its_gap() {
    let late = VALID.replace("10.25,20.25", "12,22");
    let report = verify(PLANT, &late, "--format json").report();
    assert_eq!((report.status(), report.runs()[2]), ("feasible", ("pp", 12.0, 22.0)));
    verify(PLANT, late, "").prints("(gap ").prints("idle, for no reason in the plant");
}

#[test]
fn each_kind_of_broken_schedule_is_named() {
    let cases = [
        ("10.25,20.25", "9.5,19.5", "Extruder: pp starts at 9.5, but the setup after pe_fast ends at 10.25"),
        ("10.25,20.25", "8.5,18.5", "Extruder: pp starts at 8.5, but overlaps pe_fast, which runs until 9"),
        ("pe_slow,0,8", "pe_slow,0,7", "PE: the runs make 114, short of the required volume of 120"),
        ("pp,10.25,20.25\n", "", "PP: the runs make 0, short of the required volume of 60"),
        ("pe_slow,0,8", "pe_slow,-1,7", "pe_slow starts at -1, before time 0"),
        ("10.25,20.25", "20.25,10.25", "pp ends at 10.25, before it starts at 20.25"),
        ("pe_slow,0,8", "pe_slow,0,3\npe_slow,4,9", "pe_slow runs 2 times (at 0, 4), but the plant is not preemptive"),
    ];
    for (old, new, message) in cases {
        verify(PLANT, VALID.replace(old, new), "").fails(1, message);
    }
    verify(PLANT, VALID.replace("pe_slow,0,8", "pe_slow,0,3\npe_slow,4,9"), "--preemptive").ok();
}

#[test]
fn each_broken_rule_is_named() {
    let cases = [
        (format!("{PLANT}split no"), "PE: `split no` allows one technology, but pe_fast and pe_slow run"),
        (PLANT.replace("rate 8", "rate 8 min 80"), "pe_fast: the run at 0 makes 72, below the minimum of 80"),
        (format!("{PLANT}initial R2 pp"), "R2: pe_slow starts at 0, but the setup after the initial pp ends at 1.25"),
        (format!("{PLANT}available R1 2"), "R1: pe_fast starts at 0, but the machine is not available before 2"),
        (PLANT.replace("volume 60", "volume 60 release 11"), "PP: pp starts at 10.25, before the release at 11"),
        (PLANT.replace("volume 60", "volume 60 deadline 20"), "PP: pp ends at 20.25, after the deadline at 20"),
        (
            format!("{PLANT}setup R2: pe_slow -> pp forbidden"),
            "R2: pp starts at 10.25 directly after pe_slow, which is forbidden",
        ),
    ];
    for (plant, message) in cases {
        verify(&plant, VALID, "").fails(1, message).says("it has 1 violation:");
    }
}

#[test]
fn every_violation_is_listed() {
    let outcome = verify(PLANT, "technology,start,end\npp,0,10\npe_slow,1,2\npe_slow,3,4\n", "--preemptive");
    outcome
        .fails(1, "it has 3 violations")
        .says("pe_slow starts at 1, but overlaps pp")
        .says("pe_slow starts at 3, but overlaps pp");
}

#[test]
fn the_default_tolerance_suits_three_decimals() {
    let thirds = "machines M\nproduct A volume 1\n tech rate 3 on M\nproduct B volume 1\n tech rate 3 on M\n";
    verify(thirds, "technology,start,end\nA,0,0.333\nB,0.333,0.667", "").ok();
    verify(thirds, "technology,start,end\nA,0,0.333\nB,0.333,0.667", "--tolerance 0").fails(1, "short of");
    verify(PLANT, VALID.replace("10.25,20.25", "10.245,20.245"), "").fails(1, "--tolerance 0.01 accepts it");
    verify(&thirds.replace("rate 3", "rate 3e6"), "technology,start,end\nA,0,3.34e-7\nB,0,3.34e-7", "")
        .fails(1, "overlaps");
}

#[test]
fn the_tolerance_does_not_make_what_a_fast_technology_never_made() {
    let fast = "machines M N\nproduct A volume 30\n tech rate 36000 on M\nproduct B volume 5\n tech rate 1 on N\n";
    for options in ["", "--tolerance 0.01"] {
        verify(fast, "technology,start,end\nA,0,0\nB,0,5", options).fails(1, "A: the runs make 0, short of");
    }
    let with_minimum = fast.replace("36000", "36000 min 20");
    verify(&with_minimum, "technology,start,end\nA,0,0.001\nA,1,1\nB,0,5", "--preemptive")
        .fails(1, "makes 0, below the minimum of 20");
    let slivers =
        format!("technology,start,end\npe_fast,0,9\npp,10.25,20.25\npe_slow,0,7\n{}", "pe_slow,8,8\n".repeat(9000));
    verify(PLANT, slivers, "--preemptive").fails(1, "PE: the runs make 114");
}

#[test]
fn errors_that_add_up_to_less_than_the_bound_prove_nothing() {
    let (mut plant, mut schedule) = (String::from("machines M\n"), String::from("technology,start,end\n"));
    for run in 0..10 {
        plant += &format!("product p{run} volume 1\n tech rate 1 on M\n");
        schedule += &format!("p{run},{},{}\n", f64::from(run) * 0.9992, f64::from(run + 1) * 0.9992);
    }
    let outcome = verify(&plant, schedule, "--format json").says("no exact schedule ends before 10");
    assert_eq!(outcome.report().status(), "feasible");
}

#[test]
fn times_in_another_unit_are_refused() {
    let plant = format!("{PLANT}time h");
    verify(&plant, VALID.replace("start,end", "Start (hours),End [h]"), "").ok();
    verify(&plant, VALID.replace("start", "start (min)"), "").fails(2, "in minutes, but the plant's are in hours");
    let json = verify(&plant, VALID, "--format json").ok().stdout;
    verify(&format!("{PLANT}time days"), json, "").fails(2, "in hours, but the plant's are in days");
}

#[test]
fn a_search_for_an_order_that_gives_up_says_so() {
    let mut plant = String::from("machines M\nproduct z volume 1\n tech rate 1 on M\n");
    let mut schedule = String::from("technology,start,end\nz,0,1\n");
    for run in 0..20 {
        plant += &format!("product p{run} volume 0\n tech rate 1 on M\n");
        schedule += &format!("p{run},0,0\n");
    }
    plant += "setup M: * -> z 1\n";
    verify(&plant, schedule, "").fails(1, "too many orders to try");
    assert!(
        !verify(&plant, "technology,start,end\nz,0,1\np1,0,0\np2,0,0", "").fails(1, "setup").stderr.contains("orders")
    );
}

#[test]
fn runs_of_length_zero_at_one_instant_may_come_in_any_order() {
    let mut plant = String::from("machines M N\n");
    for (name, volume) in [("a", 1), ("x", 0), ("y", 0), ("z", 0), ("b", 1)] {
        plant += &format!("product {name} volume {volume}\n tech rate 1 on M N\n");
    }
    plant += "setup *: * -> * 9\nsetup *: a -> x y z 1\nsetup *: z -> x 0\nsetup *: x -> y 0\nsetup *: y -> z b 0\n";
    let mut rows = ["a,0,1\n", "x,2,2\n", "y,2,2\n", "z,2,2\n", "b,2,3\n"];
    for seed in 0..12 {
        Dice::new(seed).shuffle(&mut rows);
        let report = verify(&plant, format!("technology,start,end\n{}", rows.concat()), "--format json").report();
        assert_eq!(report.runs().iter().map(|run| run.0).collect::<String>(), "azxyb");
    }
    verify(&format!("{plant}setup N: z -> x 1"), format!("technology,start,end\n{}", rows.concat()), "")
        .fails(1, "the setup after");
}

#[test]
fn spreadsheets_and_other_tools_give_the_same_schedule() {
    let expected = verify(PLANT, VALID, "--format json").report();
    let variants = [
        "Week 12;;;\r\n;;;\r\nEnd (h); START ;Note;Technology\r\n9;0;;PE_FAST\r\n\r\n20,25;10,25;\"a;b\"; pp \r\n8;0;;pe_slow\r\n;;;\r\n",
        "sep=\t\ntechnology\tstart\tend\npe_fast\t0\t9\npe_slow\t0\t8\npp\t1.025E+01\t20.25",
        "\u{feff}technology,start,end\npe_fast,0,9\npe_slow,0,8\npp,\"10,250\",\"20,25\"\n",
        r#"[{"technology": "pp", "start": 10.25, "end": 20.25}, {"technology": "pe_fast", "start": 0, "end": 9}, {"technology": "pe_slow", "start": 0, "end": 8}]"#,
        &expected.0.to_string().replace("feasible", "optimal"),
    ];
    for variant in variants {
        assert_eq!(verify(PLANT, variant, "--format json").report(), expected, "{variant}");
    }
}

#[test]
fn a_file_that_cannot_be_read_names_the_place() {
    let cases = [
        (VALID.replace("pp,", "pq,"), "the plant has no technology `pq`\n --> schedule.csv:4:1"),
        (VALID.replace("0,9", "0,soon"), "`soon` is not a number\n --> schedule.csv:2:11"),
        (VALID.replace("10.25", "\"10,250\""), "`10,250` is ambiguous"),
        (VALID.replace("10.25", "10,25"), "more cells than the header"),
        (VALID.replace("0,9", "0,"), "this row has no `end`"),
        (VALID.replace("start", "begin"), "no column `start`"),
        (VALID.replace("end", "end,end"), "two columns are called `end`"),
        (String::new(), "neither a JSON schedule nor a CSV schedule"),
        (r#"{"runs": [{"technology": "pp", "start": 0}]}"#.into(), "missing field `end`"),
        (r#"{"runs": [{"technology": "pq", "start": 0, "end": 1}]}"#.into(), "did you mean `pp`?"),
        (r#"{"format": 2, "runs": []}"#.into(), "needs a newer schedgen"),
    ];
    for (schedule, message) in cases {
        verify(PLANT, schedule, "").fails(2, message);
    }
}

#[test]
fn every_schedule_written_passes_and_fails_once_a_run_is_moved_earlier() {
    let mut moved = 0;
    for seed in 0..40 {
        let dice = &mut Dice::new(seed);
        let plant = Tiny::random(dice, 5, false).with_rules(dice);
        let solved = Folder::with_plant(&plant.text())
            .run("solve plant.sch --solver builtin --preemptive --time-limit 0.02 --format json");
        if solved.status != Some(0) {
            continue;
        }
        let csv = verify(&plant.text(), &solved.stdout, "--preemptive --tolerance 0 --format csv").ok().stdout;
        let mut lines: Vec<&str> = csv.split_inclusive('\n').collect();
        dice.shuffle(&mut lines[1..]);
        let mut report = verify(&plant.text(), lines.concat(), "--preemptive --format json").report();
        assert_valid(&plant, &report, 2);
        // Every run starts as early as it can, so none can start earlier.
        let real: Vec<usize> =
            (0..report.runs().len()).filter(|&run| report.runs()[run].2 - report.runs()[run].1 > 0.1).collect();
        let chosen = dice.pick(&real);
        report.0["runs"][chosen]["start"] = (report.runs()[chosen].1 - 0.01).into();
        verify(&plant.text(), report.0.to_string(), "--preemptive").fails(1, "starts at");
        moved += 1;
    }
    assert!(moved > 20);
}
