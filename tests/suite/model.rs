//! The exported model of a real week, its map, and the way back.

use serde_json::Value;

use crate::optimum::{seeds, week};
use crate::support::solvers::Solver::{self, Cbc, Glpk, Highs, LpSolve, Scip};
use crate::support::tiny::Dice;
use crate::support::{Folder, Report, assert_close, project_file};

/// With no schedule to start from and no bound, the solver alone finds the optimum.
pub const ALONE: &str = "--search-time 0";

fn value(report: &Report) -> f64 {
    report.0["objective"]["value"].as_f64().unwrap()
}

fn tiny_week(number: usize) -> String {
    project_file(&format!("tests/plants/weeks/tiny-{number}.sch"))
}

fn map(folder: &Folder) -> Value {
    serde_json::from_str(&folder.read("plant.mps.map")).unwrap()
}

#[test]
fn the_twelve_weeks_reach_their_first_objective_in_three_steps() {
    let table = project_file("tests/plants/weeks/expected.tsv");
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split('\t').collect()).collect();
    for (solver, options) in Solver::installed(&[Highs, Cbc]).zip([ALONE, ""]) {
        for row in &rows[1..] {
            let report = solver.report(&project_file(&format!("tests/plants/weeks/{}.sch", row[0])), options);
            let column = rows[0].iter().position(|&name| report.0["objective"]["name"] == name).unwrap();
            assert_close(value(&report), row[column].parse().unwrap(), row[0]);
            assert_eq!(report.status(), "optimal", "{solver:?} {}", row[0]);
        }
    }
}

/// Several of these solvers leave zeros out of their files.
#[test]
fn a_lateness_of_zero_and_the_setups_are_read_from_every_solver_and_format() {
    for (solver, (week, least)) in
        Solver::installed(&Solver::ALL).flat_map(|solver| [(solver, (10, 0.0)), (solver, (5, 1.0))])
    {
        let folder = Folder::with_plant(&tiny_week(week));
        let lp = (solver != LpSolve).then_some(("plant.lp", ""));
        for (model, format) in [("plant.mps", ""), ("fixed.mps", "--format fixed-mps")].into_iter().chain(lp) {
            let outcome = solver.pipeline(&folder, model, format);
            assert!(!outcome.stderr.contains("ties it"), "{solver:?} {model}: {}", outcome.stderr);
            assert_eq!(value(&outcome.report()), least, "{solver:?} {model}");
        }
    }
}

const SHIFTS: &str = "time h\nstart 2027-01-08 06:00\nmachines A B\nshifts *: mon-fri 06:00-22:00\n";

#[test]
fn a_line_on_shifts_makes_each_product_in_one_campaign() {
    let mut plant = format!("{SHIFTS}split no\nsetup A: * -> * 1\nsetup A: Red -> Blue 2\n");
    for product in ["Red", "Green", "Blue"] {
        plant += &format!("product {product}\n tech rate 1 on A\n");
        plant.extend((1..=20).map(|number| format!("order {product}{number} {product} volume 0.5\n")));
    }
    for solver in Solver::installed(&[Highs]) {
        let folder = Folder::with_plant(&plant);
        // 30 h of work and 2 of setups fill Friday and Monday.
        assert_eq!(solver.pipeline(&folder, "plant.mps", ALONE).report().makespan(), 88.0);
        assert!(map(&folder)["model"]["rows"].as_u64().unwrap() < 400, "60 orders need no arcs of their own");
    }
}

/// P fills Friday to the minute, with runs of 38/3 and 44/3 h that solvers print rounded up.
#[test]
fn rounding_carries_no_run_over_a_weekend() {
    let techs = "product P volume 42\n tech rate 1 on A\n tech rate 2 on B\n";
    let before =
        "product Q volume 10 deadline 4\n tech rate 3 on A\nproduct R volume 4 deadline 4\n tech rate 3 on B\n";
    for pause in ["yes", "no"] {
        for solver in Solver::installed(&[Cbc, Glpk, LpSolve, Scip]) {
            let report = solver.report(&format!("{SHIFTS}pause {pause}\n{techs}{before}"), ALONE);
            assert_close(report.makespan(), 16.0, &format!("{solver:?}, pause {pause}"));
        }
    }
}

#[test]
fn a_run_that_may_not_pause_is_preempted_to_fit_between_stops() {
    let plant = format!("{SHIFTS}product P volume 20 pause no\n tech rate 1 on A\n");
    for solver in Solver::installed(&[Highs]) {
        assert_eq!(
            solver.report(&plant, &format!("--preemptive {ALONE}")).runs(),
            [("P", 0.0, 16.0), ("P", 72.0, 76.0)]
        );
        solver.pipeline(&Folder::with_plant(&plant), "plant.mps", ALONE).fails(1, "let runs pause");
    }
}

#[test]
fn read_names_the_orders_whose_deadlines_clash() {
    let plant = "machines M\nproduct P\n tech rate 1 on M\norder Early P volume 3 deadline 5\n\
                 order Urgent P volume 3 deadline 5\norder Easy P volume 3 deadline 50\n";
    for solver in Solver::installed(&[Highs]) {
        let outcome =
            solver.pipeline(&Folder::with_plant(plant), "plant.mps", "").fails(1, "with `due` an order may be late");
        assert!(!outcome.says("Early").says("Urgent").stderr.contains("Easy"));
    }
}

#[test]
fn the_models_numbers_do_not_depend_on_time_zero() {
    let rows = |opening: f64| {
        let plant = format!(
            "machines M N\nproduct A volume 2 release {}\n tech rate 1 on M N\nproduct B volume 3\n tech rate 1 on M\n\
             setup M: A <-> B 0.5\navailable M {opening}\navailable N {opening}\n",
            opening + 1.0
        );
        let model = Folder::with_plant(&plant).run(&format!("emit plant.sch -o - --format lp {ALONE}")).ok().stdout;
        assert!(model.contains(&format!("makespan = objective + {}", opening + 1.0)), "{model}");
        let words = model.split("Subject To").nth(1).unwrap().split_whitespace();
        words.filter(|word| !word.starts_with("cmax")).map(String::from).collect::<Vec<_>>()
    };
    assert_eq!(rows(0.0), rows(65_536.0));
}

#[test]
fn the_papers_models_refuse_each_addition() {
    let plant = "time h\nstart 2027-01-04\nmachines M\nproduct A volume 1\n tech rate 1 on M\n";
    let cases = [
        ("order O A volume 1", "`order`"),
        ("product B volume 1 due 1\n tech rate 1 on M", "`due`"),
        ("product B volume 1 after A\n tech rate 1 on M", "`after`"),
        ("down M from 1 to 2", "`down`"),
        ("shifts M: mon 06:00-14:00", "`shifts`"),
        ("setup M: clean -> A 1", "`clean`"),
        ("minimise setups", "`minimise setups`"),
    ];
    for (addition, name) in cases {
        Folder::with_plant(&format!("{plant}{addition}\n"))
            .run("emit plant.sch -o - --formulation general")
            .fails(2, name);
    }
}

#[test]
fn only_a_map_that_needs_it_has_format_2() {
    let small = project_file("tests/plants/small.sch");
    for (plant, options, format) in [(&small, "", 1), (&small, "--minimise setups", 2), (&tiny_week(1), "", 2)] {
        let folder = Folder::with_plant(plant);
        folder.run(&format!("emit plant.sch -o plant.mps {options}")).ok();
        assert_eq!(map(&folder)["format"], format, "{options}");
    }
}

#[test]
fn the_map_keeps_the_ranking_and_the_warning_of_forgotten_setups() {
    let plant =
        "machines M\nproduct A volume 1\n tech rate 1 on M\nproduct B volume 1\n tech rate 1 on M\nsetup M: A -> B 1\n";
    let folder = Folder::with_plant(plant);
    folder.run("emit plant.sch -o plant.mps --minimise setups --start start.sol").ok();
    let outcome = folder.run("read start.sol --format json");
    assert!(!outcome.stderr.contains("has changed"), "{}", outcome.stderr);
    assert_eq!(outcome.prints("some setups were never given").report().0["objective"]["name"], "setups");
}

#[test]
fn read_reports_the_bound_known_at_emit_unless_it_was_edited() {
    let folder = Folder::with_plant(&project_file("tests/plants/paper/s2-01.sch"));
    folder.run("emit plant.sch -o plant.mps --start start.sol").ok();
    let mut stored = map(&folder);
    let bound = stored["bounds"]["makespan"].as_f64().unwrap();
    assert_close(folder.run("read start.sol --format json").report().lower_bound(), bound, "the bound");
    stored["bounds"]["makespan"] = (bound + 1.0).into();
    folder.write("plant.mps.map", stored.to_string());
    folder.run("read start.sol --map plant.mps.map").fails(2, "is damaged");
}

#[test]
fn no_model_is_larger_than_its_estimate() {
    for seed in seeds(0, 40) {
        let plant = week(&mut Dice::new(seed), &[4, 8, 14]).text();
        let (folder, mode) = (Folder::with_plant(&plant), if seed % 2 == 0 { "" } else { "--preemptive" });
        let emit = |limit: usize| {
            folder.run(&format!("emit plant.sch -o - --format lp {mode} {ALONE} --max-nonzeros {limit}"))
        };
        let model = emit(1 << 30).ok().stdout;
        let rows = model.split("Subject To").nth(1).unwrap();
        let nonzeros = rows.matches(" + ").count() + rows.matches(" - ").count();
        assert_eq!(emit(nonzeros - 1).status, Some(2), "{nonzeros} nonzeros\n{mode}\n{plant}");
    }
}

/// Stock has no due date, so the cut-off does not limit its end.
#[test]
fn a_setup_of_years_brings_no_years_of_shifts_into_the_model() {
    let plant = format!(
        "{SHIFTS}minimise lateness\nproduct Rush volume 2 due 2\n tech rate 1 on A\nproduct Stock volume 3\n\
         tech rate 1 on A\n tech slow rate 1 on A\nsetup A: * -> * 0\nsetup A: Rush -> slow 999999\n"
    );
    for solver in Solver::installed(&[Highs, Cbc]) {
        let folder = Folder::with_plant(&plant);
        let report = solver.pipeline(&folder, "plant.mps", "").report();
        assert_eq!((value(&report), report.status()), (0.0, "optimal"));
        assert!(map(&folder)["model"]["columns"].as_array().unwrap().len() < 200);
    }
}
