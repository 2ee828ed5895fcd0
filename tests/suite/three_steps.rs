//! `emit`, a solver's own command line and `read`: they end in a schedule, and say what each step added.

use serde_json::{Value, json};

use crate::support::solvers::Solver::{self, Cbc, Glpk, Highs};
use crate::support::solvers::ring;
use crate::support::{Folder, Outcome, SCHEDGEN, assert_close, project_file, project_path};

/// On a line with stops, CBC 2.10.8's preprocessing cuts off the optimum of this plant's uncut model.
const TRAP_FOR_CBC: &str = "time h\nstart 2027-01-04 06:00\nmachines M0 M1 M2\nsplit no\n\
    product P0\n tech t0 rate 0.5 on M1\nproduct P1\n tech t1 rate 3 on M0\n tech t2 rate 1 on M2\n\
    product P2\n tech t3 rate 3 on M1\n tech t4 rate 2 on M2\nproduct P3\n tech t5 rate 0.5 on M0\n\
    order O0 P2 volume 5.127\norder O1 P0 volume 4\norder O2 P1 volume 3.1\norder O3 P3 volume 3.149\n\
    initial M0 t1\ndown M0 from 11.379 to 15.379\nshifts M0: mon-fri 14:00-22:00\n\
    initial M1 t3\ndown M1 from 13.131 to 14.831\ndown M1 from 8.7 to 13.13\n\
    setup M2: * -> * 8\ninitial M2 t2\ndown M2 from 7.5 to 12.1\nshifts M2: mon-fri 10:00-18:00\nminimise makespan\n";

fn emitted(plant: &str, options: &str) -> Folder {
    let folder = Folder::with_plant(plant);
    folder.run(&format!("emit plant.sch -o plant.mps {options}")).ok();
    folder
}

fn time_out(folder: &Folder) {
    folder.write("plant.sol", project_file("tests/fixtures/solutions/none.highs-raw.sol"));
}

/// Runs the first `sh` block after `mark` on a page of the manual.
fn run_block(folder: &Folder, page: &str, mark: &str) -> Outcome {
    let page = project_file(page);
    let block = page.split_once(mark).unwrap().1.split_once("```sh\n").unwrap().1.split_once("```").unwrap().0;
    folder.write("examples/plant.sch", project_file("examples/plant.sch"));
    folder.write("block.sh", format!("set -e\nschedgen() {{ '{SCHEDGEN}' \"$@\"; }}\n{block}"));
    Outcome::of(&mut folder.command("sh", "block.sh"))
}

#[test]
fn a_solver_without_a_solution_leaves_the_searchs_schedule() {
    let folder = emitted(&ring(1.0), "");
    let files = ["highs-raw", "highs-sparse", "scip-shell", "lp_solve-s3", "gurobi-json"];
    for style in files {
        folder.write("plant.sol", project_file(&format!("tests/fixtures/solutions/none.{style}.sol")));
        let report = folder.run("read plant.sol --format json").report();
        assert_close(report.makespan(), 3.6, style);
        assert_eq!((&report.0["found_by"], &report.0["solver_added"]), (&json!("search"), &json!([])), "{style}");
        folder.run("read plant.sol --no-fallback").fails(1, "the solver stopped with no schedule");
    }
    folder.run("read plant.sol").prints("Solver       Added nothing: it found nothing better");
}

#[test]
fn nothing_stands_in_for_other_answers_or_other_maps() {
    for options in ["--search-time 0", "--events 3"] {
        let folder = emitted(&ring(1.0), options);
        time_out(&folder);
        folder.run("read plant.sol").fails(1, "the solver stopped with no schedule");
    }
    let folder = emitted(&ring(1.0), "");
    for (style, status, message) in
        [("infeasible.highs-raw", 1, "the solver says infeasible"), ("none.glpk-w", 2, "another or an earlier model")]
    {
        folder.write("plant.sol", project_file(&format!("tests/fixtures/solutions/{style}.sol")));
        folder.run("read plant.sol").fails(status, message);
    }
    time_out(&folder);
    folder.run("read plant.sol --edited").fails(1, "the solver stopped with no schedule");
    // A map of an earlier release lacks the mark.
    folder.write("plant.mps.map", folder.read("plant.mps.map").replace(",\"cut_off\":true", ""));
    folder.run("read plant.sol").fails(1, "`read --fallback` reports it");
}

#[test]
fn read_says_what_the_solver_added() {
    if Highs.is_missing() {
        return;
    }
    // The uncut model's map, with a poor schedule in the place of the search's.
    let folder = Folder::with_plant(&ring(1.0));
    let runs: String =
        (0..5).map(|at| format!("P{at}.1,{},{}\n", 2 * at, 2.0 * at as f64 + 1.1 + 0.1 * at as f64)).collect();
    let named = folder.run("solve plant.sch --solver builtin --format json").report();
    assert_eq!(named.0["found_by"], "search");
    let name_of = |at: usize| {
        named.runs().iter().map(|run| run.0).find(|name| name.contains(&format!("P{at}"))).unwrap().to_owned()
    };
    let runs = (0..5).fold(runs, |runs, at| runs.replace(&format!("P{at}.1,"), &format!("{},", name_of(at))));
    folder.write("poor.csv", format!("technology,start,end\n{runs}"));
    let report = Highs.pipeline(&folder, "plant.mps", "--from poor.csv --search-time 0").report();
    assert_eq!((&report.0["found_by"], &report.0["solver_added"]), (&json!("solver"), &json!(["schedule", "proof"])));
    folder.run("read plant.sol").prints("Added a better schedule and a proof: the built-in search's makespan was");

    let proved = Highs.pipeline(&folder, "plant.mps", "").report();
    assert_eq!((&proved.0["found_by"], &proved.0["solver_added"]), (&json!("solver"), &json!([])));
}

#[test]
fn emit_says_what_is_left_for_a_solver() {
    let folder = Folder::with_plant(&ring(1.0));
    folder.run("emit plant.sch -o plant.mps").ok().says("makespan 3.6, which is already proved optimal");
    folder.run("gen --series S3 -k 60 -m 10 --max-machines-held 3 -o large.sch").ok();
    folder.run("emit large.sch -o large.mps --search-time 0.01").ok().says("a solver has little chance");
}

#[test]
fn there_is_json_without_a_schedule() {
    let answer = |folder: &Folder, command: &str, status: i32| {
        let outcome = folder.run(&format!("{command} --format json"));
        assert_eq!(outcome.status, Some(status), "{outcome:?}");
        let answer: Value = serde_json::from_str(&outcome.stdout).unwrap();
        assert!(answer["reason"].is_string(), "{answer}");
        answer
    };
    let folder = Folder::with_plant("machines M\nproduct P volume 2 deadline 1\n tech rate 1 on M\n");
    for command in ["check plant.sch", "solve plant.sch"] {
        assert_eq!(answer(&folder, command, 1)["status"], "infeasible");
    }
    let folder = emitted(&ring(1.0), "");
    time_out(&folder);
    assert_eq!(answer(&folder, "read plant.sol --no-fallback", 1)["status"], "unknown");
    let checked = answer(&folder, "check plant.sch", 0);
    assert_eq!((&checked["status"], &checked["sizes"]["orders"]), (&json!("unknown"), &json!(5)));
}

#[test]
fn a_claim_that_a_brief_search_refutes_is_dropped() {
    if !Cbc.is_missing() {
        let report = Cbc.report(TRAP_FOR_CBC, "--search-time 0");
        assert!(report.lower_bound() <= 34.298 + 1e-6);
        assert!(report.status() == "feasible" || report.makespan() <= 34.298 + 1e-6);
    }
}

#[test]
fn the_readmes_three_commands_give_a_schedule() {
    if !Highs.is_missing() {
        run_block(&Folder::new(), "README.md", "**With any MILP solver**").prints("Makespan     19.944 h");
    }
}

#[test]
fn the_manuals_added_row_is_kept_and_claims_nothing() {
    if Highs.is_missing() {
        return;
    }
    let folder = Folder::new();
    let outcome = run_block(&folder, "docs/researchers.md", "## Rows of your own");
    outcome.prints("y_2,binary,used,PE pellets,PE pellets,pe_slow,R2,1").prints("the model was edited");
    for solver in Solver::installed(&[Highs, Glpk]) {
        // These files count their rows, so no flag is needed.
        let line = if solver == Highs { "mine.lp --solution_file mine.sol" } else { "--lp mine.lp -w mine.sol" };
        Outcome::of(&mut folder.command(solver.program(), line)).ok();
        let report = folder.run("read mine.sol --format json").report();
        assert!(report.runs().iter().all(|run| run.0 != "pe_slow") && report.makespan() > 20.0);
        assert!(report.status() == "feasible" && report.lower_bound() < 19.945);
    }
}

#[test]
fn the_legend_has_every_column_under_its_name_in_the_model() {
    let folder = Folder::new();
    for options in ["", "--format fixed-mps"] {
        let plant = project_path("tests/plants/sauce-week.sch");
        let line =
            format!("emit '{}' -o week.mps --search-time 0.01 --legend legend.csv --start start.sol", plant.display());
        folder.run(&format!("{line} {options}")).ok();
        let (legend, start) = (folder.read("legend.csv"), folder.read("start.sol"));
        let names = |text: &str| {
            text.lines().skip(1).map(|line| line.split([',', ' ']).next().unwrap().to_owned()).collect::<Vec<_>>()
        };
        assert_eq!(names(&legend), names(&start));
        for meaning in ["binary,used,", "real,work,", "real,lateness,", "real,objective,"] {
            assert!(legend.contains(meaning), "{meaning}");
        }
    }
}

#[test]
fn a_solver_command_sets_its_files_types() {
    let folder = Folder::with_plant(&ring(1.0));
    let solve = |options: &str| folder.run(&format!("solve plant.sch --keep run --time-limit 3000 -v {options}"));
    if !Cbc.is_missing() {
        solve("--solver-cmd 'cbc {model}.lp -mipstart {start}.txt -solve -solu {solution}.out'")
            .ok()
            .says("MIPStart provided solution");
        assert!(folder.read("run/model.lp").contains("Minimize"));
        assert!(folder.read("run/solution.out").starts_with("Optimal"));
    }
    let outcome = solve("--solver-cmd 'sh -c \"cp {start}.mst {solution}.xml\" {model}' --start-format cplex").ok();
    assert!(!outcome.stderr.contains("warning"), "{outcome:?}");
    assert!(folder.read("run/solution.xml").contains("<CPLEXSolution"));
    solve("--solver-cmd 'sh {model}.nl'").fails(2, "but not {model}.nl");
}
