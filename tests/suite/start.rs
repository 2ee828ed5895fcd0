//! Starting solutions.

use std::collections::HashMap;

use crate::optimum::{seeds, week};
use crate::paper::expected;
use crate::support::solvers::Solver::{Cbc, Highs, Scip};
use crate::support::tiny::{Dice, Tiny};
use crate::support::{Folder, project_file};

/// Evaluates every row and bound of a free MPS file.
pub fn assert_satisfies(model: &str, start: &str, context: &str) {
    let values: HashMap<&str, f64> = start
        .lines()
        .skip(1)
        .map(|line| line.split_once(' ').unwrap())
        .map(|(name, value)| (name, value.parse().unwrap()))
        .collect();
    let mut rows: HashMap<&str, (&str, f64)> = HashMap::new();
    let (mut section, mut in_integers) = ("", false);
    for line in model.lines() {
        match (section, &line.split_whitespace().collect::<Vec<_>>()[..]) {
            _ if !line.starts_with(' ') => section = line,
            ("ROWS", &[sense, row]) => drop(rows.insert(row, (sense, 0.0))),
            ("COLUMNS", &["MARKER", ..]) => in_integers = !in_integers,
            ("COLUMNS", &[column, row, coefficient]) => {
                assert!(
                    values[column] >= 0.0 && (!in_integers || values[column].fract() == 0.0),
                    "{column}\n{context}"
                );
                rows.get_mut(row).unwrap().1 += values[column] * coefficient.parse::<f64>().unwrap();
            }
            ("RHS", &[_, row, limit]) => rows.get_mut(row).unwrap().1 -= limit.parse::<f64>().unwrap(),
            ("BOUNDS", &["UP" | "FX", _, column, limit]) => {
                assert!(values[column] <= limit.parse().unwrap(), "{column}\n{context}")
            }
            _ => panic!("unexpected line `{line}`"),
        }
    }
    for (row, (sense, excess)) in rows {
        let holds = (excess <= 1e-8 || sense == "G") && (excess >= -1e-8 || sense == "L");
        assert!(holds || sense == "N", "{row} is off by {excess}\n{context}");
    }
}

#[test]
fn the_start_satisfies_every_row() {
    let tiny = (0..40).map(|seed| {
        let dice = &mut Dice::new(seed);
        let plant = Tiny::random(dice, 6, seed % 3 == 0);
        if seed % 2 == 0 { plant.with_rules(dice).text() } else { plant.text() }
    });
    let weeks = seeds(1000, 50).map(|seed| {
        let plant = week(&mut Dice::new(seed), &[4, 6]);
        if seed % 5 == 0 { plant.delayed(1000.0).text() } else { plant.text() }
    });
    let mut checked = 0;
    for plant in expected().into_iter().step_by(4).map(|expected| expected.plant).chain(tiny).chain(weeks) {
        let folder = Folder::with_plant(&plant);
        for mode in ["", "--preemptive"] {
            let model = folder.run(&format!("emit plant.sch -o - --start start.sol --search-time 0.01 {mode}")).ok();
            if !model.stderr.contains("found no schedule") {
                assert_satisfies(&model.stdout, &folder.read("start.sol"), &format!("{mode}\n{plant}"));
                checked += 1;
            }
        }
    }
    assert!(checked > 140, "{checked}");
}

#[test]
fn real_solvers_accept_the_start() {
    let cases = [
        (Highs, "miplib", "--read_solution_file start.sol", "MIP start solution is feasible"),
        (Highs, "highs", "--read_solution_file start.sol", "MIP start solution is feasible"),
        (Cbc, "cbc", "-mipstart start.sol", "MIPStart provided solution with cost"),
        (Scip, "miplib", "read start.sol", "1/1 feasible solution given by solution candidate storage"),
    ];
    let folder = Folder::with_plant(&project_file("tests/plants/paper/s1-10.sch"));
    for (solver, format, flag, acceptance) in cases.into_iter().filter(|case| !case.0.is_missing()) {
        for (model, options) in [("plant.mps", ""), ("plant.lp", "--preemptive"), ("fixed.mps", "--format fixed-mps")] {
            folder.run(&format!("emit plant.sch -o {model} {options} --start start.sol --start-format {format}")).ok();
            solver.solve(&folder, model, flag).prints(acceptance);
        }
        folder
            .run(&format!("solve plant.sch --solver {} --keep run --time-limit 3000 -v", solver.program()))
            .ok()
            .says(acceptance);
    }
}

#[test]
fn each_start_reads_back_as_the_searchs_schedule_and_claims_nothing() {
    let folder = Folder::with_plant(&project_file("tests/plants/small.sch"));
    for (format, opening) in [("miplib", "=obj="), ("cbc", "0 "), ("cplex", "<"), ("highs", "Model status")] {
        folder.run(&format!("emit plant.sch -o plant.mps --start start.sol --start-format {format}")).ok();
        assert!(folder.read("start.sol").contains(opening), "{format}");
        folder.run("read start.sol").prints("Makespan     23.574 h");
        assert!(!folder.run("read start.sol --format json").report().rests_on_solver());
    }
}

#[test]
fn the_papers_models_take_no_start() {
    let folder = Folder::with_plant(&project_file("tests/plants/small.sch"));
    folder.run("emit plant.sch -o plant.mps --events 3 --start start.sol").fails(2, "--start is for `sequence`");
}

#[test]
fn an_empty_handed_solution_points_to_the_searchs_schedule() {
    let folder = Folder::with_plant(&project_file("tests/plants/small.sch"));
    folder.run("emit plant.sch -o plant.mps").ok();
    folder.write("plant.sol", project_file("tests/fixtures/solutions/none.highs-raw.sol"));
    folder
        .run("read plant.sol --no-fallback")
        .fails(1, "The built-in search has a valid schedule of makespan 23.574 h: `read --fallback`");
    folder.run("read plant.sol --fallback").says("this is the built-in search's").prints("Makespan     23.574 h");
}

#[test]
fn a_compressed_map_is_found() {
    let folder = Folder::with_plant(&project_file("tests/plants/small.sch"));
    folder.run("emit plant.sch -o plant.mps --map plant.map.gz --start start.sol").ok();
    folder.run("read start.sol").prints("Makespan     23.574 h");
}
