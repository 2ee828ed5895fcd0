//! The paper's formulations: sizes, optima and traps.

use crate::support::solvers::Solver::{self, Cbc, Glpk, Highs};
use crate::support::{Folder, assert_close, project_file};

pub struct Expected {
    pub plant: String,
    pub name: String,
    events: usize,
    columns: usize,
    rows: [usize; 2],
    /// Non-preemptive, then preemptive.
    pub makespans: [Option<f64>; 2],
}

pub fn expected() -> Vec<Expected> {
    let table = project_file("tests/plants/paper/expected.tsv");
    let rows = table.lines().skip(1).map(|line| {
        let cells: Vec<&str> = line.split('\t').collect();
        let count = |column: usize| cells[column].parse().unwrap();
        Expected {
            plant: project_file(&format!("tests/plants/paper/{}.sch", cells[0])),
            name: cells[0].into(),
            events: count(1),
            columns: count(2),
            rows: [count(3), count(4)],
            makespans: [cells[5].parse().ok(), cells[6].parse().ok()],
        }
    });
    rows.collect()
}

#[test]
fn all_thirty_plants_have_the_sizes_of_the_papers_tables() {
    let plants = expected();
    assert_eq!(plants.len(), 30);
    for Expected { plant, name, events, columns, rows, .. } in plants {
        let folder = Folder::with_plant(&plant);
        for (formulation, rows) in ["general", "triangle"].into_iter().zip(rows) {
            let outcome =
                folder.run(&format!("emit plant.sch -o - --preemptive --formulation {formulation} --events {events}"));
            let outcome = outcome.ok().says(&format!("{columns} columns")).says(&format!("{rows} rows"));
            let section = |from, to| {
                outcome.stdout.lines().skip_while(move |&line| line != from).skip(1).take_while(move |&line| line != to)
            };
            let mut names: Vec<_> =
                section("COLUMNS", "RHS").filter_map(|line| line.split_whitespace().next()).collect();
            names.retain(|&name| name != "MARKER");
            names.dedup();
            assert_eq!((names.len(), section("ROWS", "COLUMNS").count() - 1), (columns, rows), "{name} {formulation}");
        }
    }
}

#[test]
fn s1_plants_reach_their_makespans_with_three_solvers_and_both_formats() {
    let cases = [
        (Highs, "s1-04", "triangle", true, "plant.lp"),
        (Highs, "s1-06", "general", false, "plant.mps"),
        (Cbc, "s1-07", "general", true, "plant.mps"),
        (Cbc, "s1-06", "triangle", false, "plant.lp"),
        (Glpk, "s1-07", "triangle", false, "plant.mps"),
        (Glpk, "s1-06", "general", false, "plant.lp"),
    ];
    let plants = expected();
    for (solver, name, formulation, preemptive, model) in cases.into_iter().filter(|case| !case.0.is_missing()) {
        let plant = plants.iter().find(|plant| plant.name == name).unwrap();
        let mode = if preemptive { "--preemptive" } else { "" };
        let report = solver
            .pipeline(&Folder::with_plant(&plant.plant), model, &format!("--formulation {formulation} {mode}"))
            .report();
        assert_close(report.makespan(), plant.makespans[usize::from(preemptive)].unwrap(), name);
    }
}

#[test]
fn every_solver_reads_every_dialect_alike() {
    let folder = Folder::with_plant(&project_file("tests/plants/small.sch"));
    for solver in Solver::installed(&Solver::ALL) {
        let models = [
            ("plant.mps", ""),
            ("fixed.mps", "--format fixed-mps"),
            ("plant.lp", ""),
            ("plant.mps.gz", ""),
            ("plant.lp.gz", ""),
        ];
        // lp_solve has an LP format of its own, and no gzip.
        for (model, format) in models.into_iter().take(if solver == Solver::LpSolve { 2 } else { 5 }) {
            for formulation in ["triangle --events 3", "auto"] {
                let report = solver.pipeline(&folder, model, &format!("{format} --formulation {formulation}")).report();
                assert_close(report.makespan(), 1273.0 / 54.0, &format!("{solver:?} {model} {formulation}"));
            }
        }
    }
}

#[test]
fn trap_1_big_m_covers_the_setup() {
    let plant = "machines M\nproduct P volume 3\n tech slow rate 1 on M\n tech fast rate 2 on M\nsetup M: * -> * 9\n";
    for solver in Solver::installed(&[Highs]) {
        let folder = Folder::with_plant(plant);
        let report = solver.pipeline(&folder, "plant.mps", "--formulation general --events 3 --preemptive").report();
        assert_eq!(report.runs(), [("fast", 0.0, 1.5)]);
        assert!(folder.read("plant.sol").contains("Objective 1.5"), "the model itself must reach 1.5");
    }
}

#[test]
fn trap_2_too_few_events_are_never_called_optimal() {
    let plant = project_file("examples/pass-through.sch");
    for solver in Solver::installed(&[Highs]) {
        solver
            .pipeline(&Folder::with_plant(&plant), "plant.mps", "--events 1")
            .fails(1, "infeasible with 1 event point; 3 always suffice, so emit with --events 3");
        let cramped = solver.report(&plant, "--events 2");
        assert_eq!((cramped.status(), cramped.makespan()), ("model-optimal", 13.0));
        let exact = solver.report(&plant, "--events 3");
        assert_eq!(exact.status(), "optimal");
        assert_eq!(exact.runs(), [("Black", 0.0, 3.0), ("Purge", 4.0, 4.0), ("White", 4.5, 8.5)]);
    }
}

#[test]
fn trap_3_triangle_is_refused_where_its_inequality_fails() {
    let folder = Folder::with_plant(&project_file("examples/pass-through.sch"));
    let triple = "on Extruder, Black -> White takes 6, but Black -> Purge -> White takes 1.5";
    folder.run("emit plant.sch -o plant.mps --formulation triangle").fails(2, triple);
    assert_eq!(folder.names(), ["plant.sch"]);
    folder.run("check plant.sch").prints(triple);
    folder.run("emit plant.sch -o plant.mps --events 3").ok().says("(general,");
}

#[test]
fn the_triangle_inequality_allows_for_floating_point() {
    let plant = "machines M\nproduct a volume 1\ntech rate 1 on M\nproduct b volume 1\ntech rate 1 on M\nproduct c volume 1\n\
                 tech rate 1 on M\nsetup M: * -> * 1.57\nsetup M: a -> b 0.42\nsetup M: b -> c 1.15\n";
    Folder::with_plant(plant).run("check plant.sch").prints("Triangle inequality  holds");
}

#[test]
fn preemption_pays_in_its_example() {
    let plant = project_file("examples/preemption.sch");
    for solver in Solver::installed(&[Highs]) {
        assert_close(solver.report(&plant, "").makespan(), 10.0, "preemptive");
        assert_close(solver.report(&plant, "--no-preemptive").makespan(), 12.0, "in one piece");
    }
}
