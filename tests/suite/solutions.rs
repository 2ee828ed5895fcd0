//! Reading what real solvers wrote. `make fixtures` remakes the files.

use schedgen::{InputOptions, ModelMap, Solution};

use crate::support::solvers::Solver::{self, Cbc, Glpk, Highs};
use crate::support::tiny::Dice;
use crate::support::{Folder, Outcome, assert_close, project_file, project_files, project_path};

const FIXTURES: &str = "tests/fixtures/solutions";
const SMALL_OPTIMUM: f64 = 1273.0 / 54.0;

fn fixture(name: &str) -> String {
    project_file(&format!("{FIXTURES}/{name}"))
}

/// The styles in which the solvers wrote this outcome, with each file's text.
fn styles(outcome: &str) -> Vec<(String, String)> {
    let names = project_files(FIXTURES, ".sol");
    let styles: Vec<_> = names
        .iter()
        .filter_map(|name| Some((name.strip_prefix(outcome)?.strip_suffix(".sol")?[1..].into(), fixture(name))))
        .collect();
    assert!(styles.len() >= 15, "{outcome}");
    styles
}

/// Reads a solution that lies alone with its map, under names that say nothing.
fn read(outcome: &str, solution: impl AsRef<[u8]>) -> Outcome {
    let folder = Folder::new();
    folder.write("a.map", fixture(&format!("{outcome}.map")));
    folder.write("b.out", solution);
    folder.run("read b.out --format json")
}

fn has_no_status(style: &str) -> bool {
    ["cbc-csv", "copt-sol", "gurobi-sol", "highs-old", "scip-python", "xpress-slx"].contains(&style)
        || style.starts_with("lp_solve")
}

#[test]
fn an_optimal_solution_is_called_so_only_if_its_file_does() {
    for (style, text) in styles("optimal") {
        let report = read("optimal", text).report();
        assert!((report.makespan() - SMALL_OPTIMUM).abs() < 1e-9, "{style}: {}", report.makespan());
        if has_no_status(&style) {
            assert!(!report.rests_on_solver(), "{style}");
        } else {
            assert_eq!(report.status(), "optimal", "{style}");
            assert!(report.lower_bound() > SMALL_OPTIMUM * (1.0 - 1.1e-4), "{style}");
        }
    }
}

#[test]
fn a_run_stopped_at_a_limit_or_a_gap_claims_nothing() {
    for (outcome, optimum) in [("stopped", 9.47955), ("gap", SMALL_OPTIMUM)] {
        for (style, text) in styles(outcome) {
            let report = read(outcome, text).report();
            assert!(!report.rests_on_solver(), "{outcome} {style}");
            assert!(report.lower_bound() <= optimum + 1e-5 && optimum <= report.makespan() + 1e-5, "{outcome} {style}");
        }
    }
}

#[test]
fn a_run_with_no_schedule_says_so_whatever_values_it_wrote() {
    for (style, text) in styles("none") {
        match style.as_str() {
            "highs-old" => read("none", text).fails(2, "is empty"),
            "cbc-csv" | "xpress-slx" => read("none", text).fails(1, "stopped before it found an integer solution"),
            _ => read("none", text).fails(1, "the solver stopped with no schedule"),
        };
    }
}

#[test]
fn an_infeasible_model_gets_its_next_step() {
    for (style, text) in styles("infeasible") {
        match style.as_str() {
            "highs-old" => read("infeasible", text).fails(2, "is empty"),
            "scip-python" => read("infeasible", text).fails(1, "no solution available"),
            "cbc-csv" => read("infeasible", text).fails(1, "schedule"),
            _ => read("infeasible", text)
                .fails(1, "infeasible with 1 event point; 4 always suffice, so emit with --events 4"),
        };
    }
}

#[test]
fn a_relaxation_is_no_schedule_even_if_it_calls_itself_optimal() {
    for (_, text) in styles("relaxed") {
        read("relaxed", text).fails(1, "solved only the LP relaxation");
    }
}

#[test]
fn a_solution_of_another_model_is_refused() {
    for (_, text) in styles("optimal") {
        read("stopped", text).fails(2, "another or an earlier model");
    }
}

#[test]
fn a_file_cut_off_in_its_columns_is_refused() {
    for (style, text) in styles("optimal") {
        // Positions stand for names in some styles.
        let last_block = text.rfind("Actual values of the variables").unwrap_or(0);
        let column =
            ["w_2_", "\nj 9 ", "\n1 "].iter().find_map(|mark| text[last_block..].find(mark)).unwrap() + last_block;
        for cut in [column + 3, text[..column].rfind('\n').map_or(column, |end| end + 1)] {
            let outcome = read("optimal", &text[..cut]);
            assert!(outcome.status == Some(2) && outcome.stderr.contains("cut off"), "{style} at {cut}: {outcome:?}");
        }
    }
}

#[test]
fn line_ends_and_gzip_change_nothing() {
    for (style, text) in styles("optimal") {
        let expected = read("optimal", &text).report();
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        std::io::Write::write_all(&mut packer, text.as_bytes()).unwrap();
        assert_eq!(read("optimal", packer.finish().unwrap()).report(), expected, "{style}");
        assert_eq!(read("optimal", text.replace('\n', "\r\n")).report(), expected, "{style}");
    }
}

#[test]
fn an_objective_that_disagrees_with_the_values_voids_the_claim() {
    for (style, text) in styles("optimal") {
        if ["cbc-csv", "highs-old", "xpress-slx"].contains(&style.as_str()) {
            continue;
        }
        let expected = read("optimal", &text);
        assert!(!expected.stderr.contains("states an objective"), "{style}");
        let falsify = |line: &str| {
            let states_it = line.to_lowercase().contains("objective") || line.starts_with("s mip");
            let line = if states_it { line.replace("23.57", "13.57").replace(" 2.357", " 1.357") } else { line.into() };
            line.replace("\"ObjVal\": 2.357", "\"ObjVal\": 1.357")
        };
        let falsified: String = text.split_inclusive('\n').map(falsify).collect();
        let report =
            read("optimal", falsified).says("states an objective of 13.574, but its values give 23.574").report();
        assert!(!report.rests_on_solver(), "{style}");
        assert_eq!(report.runs(), expected.report().runs(), "{style}");
    }
}

#[test]
fn shuffled_lines_and_markers_change_nothing() {
    for (style, heading, marker) in
        [("cbc-normal", 1, "** "), ("cbc-all", 1, "**"), ("scip-shell", 2, ""), ("gurobi-sol", 2, "")]
    {
        let text = fixture(&format!("optimal.{style}.sol"));
        let mut lines: Vec<String> = text.split_inclusive('\n').map(String::from).collect();
        Dice::new(1).shuffle(&mut lines[heading..]);
        lines[heading..].iter_mut().step_by(3).for_each(|line| line.insert_str(0, marker));
        assert_eq!(read("optimal", lines.concat()).report(), read("optimal", text).report(), "{style}");
    }
}

/// Gurobi's values as a plain list, after `change`.
fn plain_list(change: impl Fn(&str, f64) -> f64) -> String {
    let text = fixture("optimal.gurobi-sol.sol");
    let pairs = text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split_once(' ').unwrap());
    pairs.map(|(name, value)| format!("{name} {}\n", change(name, value.parse().unwrap()))).collect()
}

#[test]
fn plain_lists_claim_nothing_whatever_their_comments_say() {
    for heading in ["", "=obj= 1\n", "# infeasible\n# Optimal - objective value 1\n"] {
        let report = read("optimal", format!("{heading}{}", plain_list(|_, value| value))).report();
        assert!(!report.rests_on_solver());
        assert_close(report.makespan(), SMALL_OPTIMUM, heading);
    }
    read("optimal", "=infeas=\n").fails(1, "infeasible");
}

#[test]
fn rounding_is_repaired_and_real_faults_are_not() {
    let is_time = |name: &str| name.starts_with(['s', 'f']);
    let rounded = plain_list(|name, value| if is_time(name) { (value * 1e4).round() / 1e4 } else { value + 1e-6 });
    assert!((read("optimal", rounded).report().makespan() - SMALL_OPTIMUM).abs() < 1e-9);
    read("optimal", plain_list(|name, value| if is_time(name) { value * 0.99 } else { value }))
        .fails(1, "short of the required volume");
    let shifted =
        plain_list(|name, value| if name.starts_with("s_2") || name.starts_with("f_2") { value + 5.0 } else { value });
    let earlier =
        plain_list(|name, value| if is_time(name) && name[2..].starts_with('3') { value + 5.0 } else { value });
    assert!([shifted, earlier].iter().any(|text| read("optimal", text).stderr.contains("overlaps")));
    read("optimal", plain_list(|name, value| if name == "w_1_1" { 0.4 } else { value }))
        .fails(1, "column w_1_1 is 0.4");
    read("optimal", plain_list(|name, value| if name == "s_1_1" { f64::NAN } else { value }))
        .fails(1, "column s_1_1 is NaN");
    read("optimal", plain_list(|_, value| value) + "w_1_1 7\n").fails(2, "two values for column `w_1_1`");
}

#[test]
fn a_makespan_above_the_solvers_is_not_called_optimal() {
    let text = fixture("optimal.cbc-normal.sol");
    let lowered = |line: &str| {
        if line.contains("cmax") || line.contains("objective") { line.replace("23.57", "23.47") } else { line.into() }
    };
    let outcome = read("optimal", text.split_inclusive('\n').map(lowered).collect::<String>());
    let report = outcome.says("the solver's makespan is 23.474, but its runs in its order take 23.574").report();
    assert!(!report.rests_on_solver());
}

#[test]
fn an_optimal_file_that_nothing_ties_to_the_model_claims_nothing() {
    let nameless: String =
        fixture("optimal.glpk-w.sol").split_inclusive('\n').filter(|line| !line.starts_with('c')).collect();
    assert!(!read("optimal", nameless).says("nothing in the solution file ties it").report().rests_on_solver());
}

#[test]
fn files_of_copt_and_mosek_are_not_taken_for_other_solvers() {
    read("optimal", fixture("unread.copt.json")).fails(2, "is COPT's JSON");
    // MOSEK needs a licence even for a small model, so this heading is typed.
    let heading =
        "NAME                : plant\nPROBLEM STATUS      : PRIMAL_FEASIBLE\nSOLUTION STATUS     : INTEGER_OPTIMAL\n";
    read("optimal", heading).fails(2, "is MOSEK's solution report");
}

/// cuOpt needs a GPU, so these are laid out as its source says.
#[test]
fn cuopts_status_can_withhold_a_schedule_but_proves_nothing() {
    let values = plain_list(|_, value| value);
    let report = read("optimal", format!("# Status: Optimal\n# Objective value: 23.574074\n{values}")).report();
    assert!(!report.rests_on_solver());
    assert_close(report.makespan(), SMALL_OPTIMUM, "cuOpt");
    read("optimal", "# Status: Infeasible\n").fails(1, "cuOpt's status is Infeasible");
    read("optimal", format!("# Status: TimeLimit\n# Objective value: nan\n{values}")).fails(1, "status is TimeLimit");
}

#[test]
fn other_files_passed_by_mistake_are_named() {
    let folder = Folder::with_plant(&project_file("tests/plants/small.sch"));
    folder.run("emit plant.sch -o plant.mps").ok();
    folder.run("emit plant.sch -o plant.lp").ok();
    folder.write("notes.txt", "call the supplier today");
    folder.run("read plant.mps").fails(2, "is a model, not a solution");
    folder.run("read plant.lp").fails(2, "is a model, not a solution");
    folder.run("read plant.sch").fails(2, "is a plant, not a solution");
    folder.run("read plant.lp.map").fails(2, "is a map, not a solution");
    folder.run("read notes.txt").fails(2, "is in no solution format known");
    folder.run("read missing.sol").fails(2, "cannot read missing.sol");
}

#[test]
fn the_fingerprint_picks_the_map() {
    let folder = Folder::new();
    folder.write("results/plant.sol", fixture("optimal.highs-raw.sol"));
    folder.run("read results/plant.sol").fails(2, "found no map");
    folder.write("results/plant.mps.map", fixture("stopped.map"));
    folder.write("linker.map", "not JSON");
    folder.run("read results/plant.sol").fails(2, "another or an earlier model");
    folder.write("other.map", fixture("optimal.map"));
    folder.run("read results/plant.sol").prints("Small works");
    folder.run("read results/plant.sol -o other.map --format json").fails(2, "is an input of this command");
}

#[test]
fn a_damaged_or_newer_map_is_refused() {
    let folder = Folder::new();
    folder.write("plant.sol", fixture("optimal.highs-raw.sol"));
    let map = fixture("optimal.map");
    let cases = [
        (map.replace("volume 120", "volume 12"), "does not match its fingerprint"),
        (map[..500].into(), "is damaged"),
        (map.replace("\"format\":1", "\"format\":99"), "needs a newer schedgen"),
    ];
    for (text, message) in cases {
        folder.write("plant.mps.map", text);
        folder.run("read plant.sol").fails(2, message);
    }
}

#[test]
fn a_changed_plant_is_reported_as_it_was_until_it_is_emitted_again() {
    let plant = project_file("tests/plants/small.sch");
    for solver in Solver::installed(&[Highs]) {
        let folder = Folder::with_plant(&plant);
        let before = solver.pipeline(&folder, "plant.mps", "--no-preemptive").report();
        folder.write("plant.sch", format!("# only a comment\n{plant}"));
        assert_eq!(folder.run("read plant.sol").ok().stderr, "");
        folder.write("plant.sch", plant.replace("volume 35", "volume 36"));
        assert_eq!(folder.run("read plant.sol --format json").says("plant.sch has changed").report(), before);
        folder.run("emit plant.sch -o plant.mps").ok();
        folder.run("read plant.sol").fails(2, "another or an earlier model");
    }
}

#[test]
fn awkward_names_and_numbers_make_the_round_trip() {
    let long = "n".repeat(300);
    let products = [
        ("PE 100/black", 1.0, 1.0 / 3.0),
        ("a==b", 2e-7, 1e-7),
        ("end", 123456.789, 123456.789),
        ("Плёнка", 1.0, 1.0),
        (&long, 1.0, 1.0),
        ("infeasible", 0.0, 1.0),
    ];
    let mut plant = String::from("plant infeasible\nmachines A B Unused\nsetup A: * -> * 0.5\n");
    for (index, (name, volume, rate)) in products.iter().enumerate() {
        plant += &format!("product \"{name}\" volume {volume}\n tech rate {rate} on {}\n", ["A", "B"][index / 3]);
    }
    for solver in Solver::installed(&Solver::ALL) {
        for options in ["", "--events 3"] {
            if solver == Solver::Scip && !options.is_empty() {
                // The paper's row for a volume of 2e-7 is within SCIP's tolerance of being met by nothing.
                let folder = Folder::with_plant(&plant);
                folder.run("emit plant.sch -o plant.mps --events 3").says("may take a==b's volume of 2e-7 for 0");
                solver.pipeline(&folder, "plant.mps", options).fails(1, "a==b: the runs make 0");
                continue;
            }
            let report = solver.report(&plant, options);
            assert_close(report.makespan(), 7.0, &format!("{solver:?} {options}"));
            for (name, volume, _) in products {
                assert_eq!(report.runs().iter().any(|run| run.0 == name), volume > 0.0, "{name}");
            }
        }
    }
}

#[test]
fn six_digits_are_enough_for_a_makespan_of_nine() {
    let plant = "machines M N\nproduct A volume 1234000.64\n tech rate 1 on M N\nproduct B volume 1123\n tech rate 2 on M\n\
                 product C volume 3\n tech rate 1 on M N\nsetup *: * -> * 1.375\n";
    for solver in Solver::installed(&[Glpk, Cbc]) {
        for options in ["", "--events 3"] {
            let model = if solver == Glpk { "plant.lp" } else { "plant.mps" };
            let report = solver.pipeline(&Folder::with_plant(plant), model, options).report();
            assert!((report.makespan() - 1234567.89).abs() < 1e-6, "{solver:?} {options}: {}", report.makespan());
        }
    }
}

#[test]
fn an_empty_run_on_a_line_still_orders_its_neighbours() {
    let plant = "machines M\nproduct A volume 8\n tech a rate 3 on M\nproduct B volume 5\n tech b1 rate 2 on M\n tech b2 rate 1 on M\n\
                 tech b3 rate 2 on M\nsetup M: a -> * 0.5\nsetup M: b1 b3 -> a 1\nsetup M: b1 b3 -> b2 0.5\nsetup M: b2 -> a 0.5\n";
    for solver in Solver::installed(&[Cbc]) {
        assert_close(solver.report(plant, "").makespan(), 17.0 / 3.0, plant);
    }
}

#[test]
fn no_mangled_solution_causes_a_panic_or_a_false_result() {
    let map = ModelMap::load(project_path(&format!("{FIXTURES}/optimal.map")), &InputOptions::default()).unwrap();
    let dice = &mut Dice::new(7);
    let mut schedules = 0;
    for (style, text) in styles("optimal") {
        for _ in 0..120 {
            let mangled = crate::support::mangle(&text, dice);
            if let Ok(report) = Solution::parse(&mangled).and_then(|solution| schedgen::read(&solution, &map)) {
                assert!(
                    report.makespan() >= SMALL_OPTIMUM - 1e-6 && report.lower_bound() <= report.makespan(),
                    "{style}:\n{mangled}"
                );
                schedules += 1;
            }
        }
    }
    assert!(schedules > 100);
}
