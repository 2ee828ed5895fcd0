//! `--now`, `done`, `--freeze`, `--move-cost` and `retime`, case by case.

use serde_json::{Value, json};

use crate::support::solvers::Solver::Highs;
use crate::support::{Folder, Report};

const SOLVE: &str = "solve plant.sch --solver builtin --time-limit 5 --format json";

/// Each run takes 4 h, and each setup 1 h.
const LINES: &str = "time h\nstart 2027-03-08 06:00\nsplit no\nmachines L1 L2\n\
    product Cola\n tech rate 10 on L1 or L2\nproduct Soda\n tech rate 10 on L1 or L2\n\
    order A Cola volume 40 due 4\norder B Soda volume 40 due 9\norder C Cola volume 40 due 14\n\
    order D Soda volume 40 due 4\nsetup *: * -> * 1\n";
const MONDAY: &str = "order,technology,start,end\nA,Cola.L1,0,4\nB,Soda.L1,5,9\nC,Cola.L1,10,14\nD,Soda.L2,0,4\n";

const STEPS: &str = "time h\nmachines M F\nproduct Jam\n step Mix\n  tech takes 4 on M\n step Fill wait 1 within 3\n  \
    tech rate 10 on F\norder A Jam volume 40\n";
const STEPS_PLAN: &str = "order,technology,start,end\nA,Jam.Mix,0,4\nA,Jam.Fill,5,9\n";

fn folder(plant: &str, plan: &str) -> Folder {
    let folder = Folder::with_plant(plant);
    folder.write("monday.csv", plan);
    folder
}

fn replan(plant: &str, plan: &str, options: &str) -> Report {
    folder(plant, plan).run(&format!("{SOLVE} --from monday.csv {options}")).report()
}

/// The machine, start and end of the order's last run.
fn run<'a>(report: &'a Report, order: &str) -> (&'a str, f64, f64) {
    let run = report.0["runs"].as_array().unwrap().iter().rfind(|run| run["order"] == order).unwrap();
    (run["machines"][0].as_str().unwrap(), run["start"].as_f64().unwrap(), run["end"].as_f64().unwrap())
}

fn moved(report: &Report) -> Vec<&Value> {
    report.0["changes"]["moved"].as_array().unwrap().iter().map(|run| &run["order"]).collect()
}

#[test]
fn with_no_news_nothing_moves_for_a_later_objective() {
    let report = replan(LINES, MONDAY, "--now '2027-03-08 08:00'");
    assert_eq!(moved(&report), Vec::<&Value>::new());
    assert_eq!([run(&report, "A"), run(&report, "C")], [("L1", 2.0, 4.0), ("L1", 10.0, 14.0)]);
    assert_eq!((&report.0["now"], &report.0["done"][0]["volume"]), (&json!(2.0), &json!(20.0)));
}

#[test]
fn a_run_pauses_over_a_breakdown_and_only_what_pays_moves() {
    let plant = format!("{LINES}down L1 from 1 to 3\n").replace("product Cola", "product Cola pause no");
    let report = replan(&plant, MONDAY, "--now 2");
    assert_eq!((run(&report, "A"), moved(&report)), (("L1", 2.0, 6.0), vec![&json!("B")]));
    assert_eq!(report.0["changes"]["now_late"], json!(["A"]));
    assert_eq!(moved(&replan(&plant, MONDAY, "--now 2 --move-cost 5h")).len(), 0);
    let frozen = replan(&plant, MONDAY, "--now 2 --freeze 4h");
    assert_eq!((run(&frozen, "B"), moved(&frozen)), (("L1", 7.0, 11.0), vec![&json!("C")]));
}

#[test]
fn a_setup_under_way_is_not_begun_again_nor_wasted() {
    let plant = format!("{LINES}order Rush Cola volume 10 due 0 weight 100 on L1\n");
    let report = replan(&plant, MONDAY, "--now 4.5");
    assert_eq!([run(&report, "B"), run(&report, "Rush")], [("L1", 5.0, 9.0), ("L1", 10.0, 11.0)]);
    assert_eq!(report.0["changes"]["new"], json!(["Rush"]));
}

#[test]
fn a_new_order_is_promised_in_one_line() {
    let folder = folder(&format!("{LINES}order Ask Soda volume 30 due 8\n"), MONDAY);
    for seed in 0..3 {
        let line = format!("solve plant.sch --solver builtin --from monday.csv --now 2 --seed {seed}");
        folder.run(&line).prints("none of 4 runs moved").prints("Ask (Soda) is ready at Mon 8 Mar 13:00, on time");
    }
}

#[test]
fn a_saturday_shift_shows_its_gain_without_a_move() {
    let plant = "time h\nstart 2027-03-12 06:00\nmachines L\nshifts L: mon-fri 06:00-14:00\nproduct P\n tech rate 1 on L\n\
                 order A P volume 12 due 2027-03-13\nshifts L: 2027-03-13 06:00-12:00\n";
    let report = replan(plant, "order,technology,start,end\nA,P,0,76\n", "--now 0");
    assert_eq!((run(&report, "A"), &report.0["changes"]["no_longer_late"]), (("L", 0.0, 28.0), &json!(["A"])));
}

#[test]
fn a_step_that_ran_short_is_made_up_once() {
    let folder = folder(&format!("{LINES}done A 30\n"), MONDAY);
    folder.run("solve plant.sch --solver builtin --from monday.csv --now 4 -o tuesday.xlsx -o tuesday.json").ok();
    let tuesday = Report(serde_json::from_str(&folder.read("tuesday.json")).unwrap());
    assert_eq!(run(&tuesday, "A"), ("L1", 4.0, 5.0));
    let wednesday = folder.run(&format!("{SOLVE} --from tuesday.xlsx --now 6")).report();
    assert!(wednesday.0["runs"].as_array().unwrap().iter().all(|run| run["order"] != "A"));
}

#[test]
fn progress_works_without_a_plan() {
    let folder = Folder::with_plant(&format!("{STEPS}table progress \"made.csv\"\n"));
    folder.write("made.csv", "order,step,done\nA,Fill,10\n");
    assert_eq!(folder.run(SOLVE).report().runs(), [("Jam.Fill", 0.0, 3.0)]);
    folder.run("convert plant.sch -o plant.xlsx").ok();
    assert_eq!(folder.run("solve plant.xlsx --solver builtin --format json").report().makespan(), 3.0);
    folder.write("plant.sch", format!("{STEPS}done B\n"));
    folder.run("check plant.sch").fails(2, "unknown order `B`");
}

#[test]
fn a_batch_under_way_owes_only_the_rest_of_its_time() {
    assert_eq!(replan(STEPS, STEPS_PLAN, "--now 3").runs(), [("Jam.Mix", 3.0, 4.0), ("Jam.Fill", 5.0, 9.0)]);
    assert_eq!(replan(STEPS, STEPS_PLAN, "--now 4.5").runs(), [("Jam.Fill", 5.0, 9.0)]);
}

#[test]
fn the_past_makes_no_plant_infeasible() {
    let report = replan(&format!("{STEPS}down F from 4 to 20\n"), STEPS_PLAN, "--now 4.5");
    assert_eq!(report.runs(), [("Jam.Fill", 20.0, 24.0)]);
    assert!(report.0["cautions"][0].as_str().unwrap().contains("longer than `within` allows"));
    let overdue = replan(&(LINES.replace("due 4", "deadline 4") + "down L1 from 1 to 3\n"), MONDAY, "--now 2");
    assert!(overdue.0["cautions"][0].as_str().unwrap().contains("A: the deadline can no longer be kept"));
}

#[test]
fn a_frozen_batch_is_put_off_to_stay_fresh() {
    let report = replan(&format!("{STEPS}down F from 4 to 20\n"), STEPS_PLAN, "--now 0 --freeze 1");
    assert_eq!(report.runs(), [("Jam.Mix", 13.0, 17.0), ("Jam.Fill", 20.0, 24.0)]);
}

#[test]
fn a_step_that_follows_one_that_is_done_waits_for_no_release() {
    let plant = STEPS.replace("volume 40", "volume 40 due 6");
    let solve = "solve plant.sch --solver builtin --from monday.csv --now 4.5";
    let outcome = folder(&plant, STEPS_PLAN).run(solve).ok().prints("after what is done or frozen");
    assert!(!outcome.stdout.contains("release"), "{}", outcome.stdout);
}

#[test]
fn a_freeze_that_breaks_a_deadline_is_named() {
    let line = "solve plant.sch --solver builtin --time-limit 5 --from monday.csv --now 2";
    let rush = folder(&format!("{LINES}order Rush Cola volume 10 deadline 6 on L1\n"), MONDAY);
    rush.run(&format!("{line} --freeze 8h")).fails(1, "the freeze is the cause");
    rush.run(line).ok();
    let down = folder(&(LINES.replace("due 9", "deadline 9") + "down L1 from 1 to 3\n"), MONDAY);
    down.run(&format!("{line} --freeze 8h")).fails(1, "infeasible with this freeze");
}

#[test]
fn a_fresh_export_goes_on_from_the_old_plan() {
    let folder = folder(LINES, MONDAY);
    folder.run("verify plant.sch monday.csv -o old.json -o old.csv -o old.xlsx").ok();
    let fresh = LINES
        .replace("06:00", "13:00")
        .replace("order A Cola volume 40 due 4\n", "")
        .replace("order D Soda volume 40 due 4\n", "");
    folder.write("plant.sch", fresh.replace("Soda volume 40", "Soda volume 20"));
    for format in ["json", "csv", "xlsx"] {
        let report = folder.run(&format!("{SOLVE} --from old.{format} --now '2027-03-08 14:00'")).report();
        assert_eq!(report.runs(), [("Soda.L1", 1.0, 2.0), ("Cola.L1", 3.0, 7.0)], "{format}");
    }
}

#[test]
fn a_solver_works_on_what_is_left() {
    if Highs.is_missing() {
        return;
    }
    let plant = format!("{LINES}down L1 from 1 to 3\nresource Fitter 1\nsetup * needs Fitter\n");
    let folder = folder(&plant, MONDAY);
    folder.run("emit plant.sch --from monday.csv --now 2 --freeze 4h -o plant.mps").ok();
    Highs.solve(&folder, "plant.mps", "").ok();
    let report = folder.run("read plant.sol --format json").report();
    assert_eq!([run(&report, "A"), run(&report, "B")], [("L1", 2.0, 6.0), ("L1", 7.0, 11.0)]);
    assert_eq!((report.status(), &report.0["lateness"]), ("optimal", &json!(4.0)));
}

#[test]
fn progress_that_a_plan_took_in_is_no_news_after_the_three_steps() {
    if Highs.is_missing() {
        return;
    }
    let folder = Folder::with_plant(
        "time h\nmachines M N\nproduct A volume 10\n tech rate 1 on M\nproduct B volume 1 release 8\n tech rate 1 on N\ndone A 1\n",
    );
    folder.run("solve plant.sch --solver builtin --now 2 -o monday.json").ok();
    folder.run("emit plant.sch --from monday.json --now 5 -o plant.mps").ok();
    Highs.solve(&folder, "plant.mps", "").ok();
    folder.run("read plant.sol -o tuesday.json").ok();
    let report = folder.run("solve plant.sch --solver builtin --from tuesday.json --now 7 --format json").report();
    assert_eq!(report.makespan(), 11.0);
}

#[test]
fn retime_pushes_on_what_follows() {
    let edited = "order,technology,machines,start,end\nA,Cola.L1,L1,1,4\nB,Soda.L1,L1,5,9\nC,Cola.L1,L2,10,14\nD,Soda.L2,L2,0,4\n";
    let folder = folder(LINES, edited);
    folder.run("verify plant.sch monday.csv").fails(1, "`schedgen retime`");
    let report = folder.run("retime plant.sch monday.csv --format json").report();
    assert_eq!(
        ["A", "B", "C"].map(|order| run(&report, order)),
        [("L1", 1.0, 5.0), ("L1", 6.0, 10.0), ("L2", 10.0, 14.0)]
    );
}

#[test]
fn bad_times_are_refused() {
    let folder = folder(LINES, MONDAY);
    folder.run("check plant.sch --now 2027-03-01").fails(2, "before the plant's start");
    folder.run("check plant.sch --now 10:00").fails(2, "write the date and the time");
    folder.run("check plant.sch --from monday.csv").fails(2, "needs --now");
    folder.run("solve plant.sch --solver builtin --from monday.csv --now 5 -o tuesday.json").ok();
    folder.run("check plant.sch --from tuesday.json --now 4").fails(2, "start from an earlier plan");
}
