//! The plant rules: refusals, and the ways in which a plant can have no schedule.

use crate::support::solvers::Solver::{self, Highs};
use crate::support::{Folder, project_file};

const TWO: &str = "machines M\nproduct A volume 4\n tech a rate 1 on M\nproduct B volume 2\n tech b rate 1 on M\n";

/// B must run from 1 to 3, which parts A's four hours before its deadline.
const NEEDS_TWO_RUNS: &str = "machines M\nproduct A volume 4 deadline 6\n tech a rate 1 on M\nproduct B volume 2 release 1 deadline 3\n tech b rate 1 on M\n";

#[test]
fn the_papers_models_refuse_every_rule() {
    let cases = [
        ("split no", "split no"),
        ("tech b2 rate 1 min 1 on M", "min"),
        ("initial M a", "initial"),
        ("available M 1", "available"),
        ("product C volume 0 release 1", "release"),
        ("product C volume 0 deadline 9", "deadline"),
        ("setup M: a -> b forbidden", "forbidden"),
    ];
    for (line, rule) in cases {
        for options in ["--formulation general", "--formulation triangle", "--events 3"] {
            let outcome =
                Folder::with_plant(&format!("{TWO}{line}")).run(&format!("emit plant.sch -o plant.lp {options}"));
            outcome.fails(2, &format!("this plant's `{rule}`; use --formulation sequence"));
        }
    }
}

#[test]
fn rules_that_restrict_nothing_leave_the_model_as_it_was() {
    let emit = |plant: &str| Folder::with_plant(plant).run("emit plant.sch -o -").ok().stdout;
    assert_eq!(
        emit(&format!(
            "split yes\navailable M 0\n{}",
            TWO.replace("volume 4", "volume 4 release 0").replace("on M", "min 0 on M")
        )),
        emit(TWO)
    );
}

#[test]
fn check_and_solve_name_a_plain_cause() {
    let cases = [
        (
            TWO.replace("volume 4", "volume 4 deadline 3.5"),
            "A: the deadline is 3.5, but the fastest way to make it cannot finish before 4",
        ),
        (TWO.replace("volume 4", "volume 4 deadline 3.9999999"), "the deadline is 3.9999999"),
        (TWO.replace("volume 2", "volume 2 deadline 1.5") + "tech b2 rate 1 on M", "cannot finish before 2"),
        (
            TWO.replace("volume 4", "volume 4 deadline 6") + "available M 1\ninitial M b\nsetup M: b -> a 2",
            "cannot finish before 7",
        ),
        (
            TWO.replace("volume", "deadline 5 volume"),
            "A, B: all have a deadline of 5 or earlier, but together they cannot finish before 6",
        ),
        (format!("{TWO}initial M a\nsetup M: a -> b forbidden"), "B: forbidden changeovers leave no way"),
    ];
    for (plant, cause) in cases {
        let folder = Folder::with_plant(&plant);
        folder.run("check plant.sch").fails(1, cause);
        folder.run("solve plant.sch").fails(1, cause);
        folder.run("emit plant.sch -o plant.mps").ok().says(cause);
    }
}

#[test]
fn proved_infeasible_is_told_from_too_few_runs() {
    let clash = "A, B: no sequence of them ends each by its deadline";
    let folder = Folder::with_plant(NEEDS_TWO_RUNS);
    folder.run("solve plant.sch --solver builtin").fails(1, clash);
    folder.write("start.sol", "old");
    folder.run("emit plant.sch -o plant.mps --start start.sol").ok().says(clash);
    assert!(!folder.path("start.sol").exists());
    for _ in Solver::installed(&[Highs]) {
        folder.run("solve plant.sch --solver highs").fails(1, clash);
        folder
            .run("solve plant.sch --solver highs --preemptive --runs 1")
            .fails(1, "no schedule with 1 run of each technology");
        let report = folder.run("solve plant.sch --solver highs --preemptive --format json").report();
        assert_eq!(report.runs(), [("a", 0.0, 1.0), ("b", 1.0, 3.0), ("a", 3.0, 6.0)]);
    }
}

#[test]
fn a_minimum_run_may_overproduce_and_rules_out_a_pass_through() {
    let solve = |plant: &str| Folder::with_plant(plant).run("solve plant.sch --solver builtin --format json").report();
    assert_eq!(solve(&TWO.replace("b rate 1", "b rate 1 min 5")).makespan(), 9.0);
    let purge =
        project_file("examples/pass-through.sch").replace("volume 0\n  tech rate 10", "volume 0\n  tech rate 10 min 5");
    assert_eq!(solve(&purge).runs(), [("Black", 0.0, 3.0), ("Purge", 4.0, 4.5), ("White", 5.0, 9.0)]);
}

#[test]
fn rounding_is_repaired_without_missing_a_tight_deadline() {
    // Both lines must run to the deadline exactly, at a time that six digits cannot write.
    let plant =
        "machines M N\nproduct A volume 1000000.5 deadline 333333.5\n tech m rate 1 on M\n tech n rate 2 on N\n";
    for solver in Solver::installed(&[Solver::Glpk]) {
        let report = solver.pipeline(&Folder::with_plant(plant), "plant.lp", "").report();
        assert!((report.makespan() - 333333.5).abs() < 1e-4, "{report:?}");
    }
}

#[test]
fn the_search_keeps_a_deadline_that_is_cheap_to_miss() {
    for back in [0.25, 1e-4] {
        let plant = format!(
            "machines M\nproduct A volume 8 deadline 9\n tech rate 1 on M\nproduct B volume 1\n tech rate 1 on M\n\
             setup M: A -> B 8\nsetup M: B -> A {back}"
        );
        let report = Folder::with_plant(&plant).run("solve plant.sch --solver builtin --format json").report();
        assert_eq!(report.runs(), [("A", 0.0, 8.0), ("B", 16.0, 17.0)]);
    }
}

#[test]
fn after_also_orders_the_pass_throughs_of_one_instant() {
    let plant = |link: &str| {
        format!(
            "{TWO}product P volume 0\n tech p rate 1 on M\nproduct Q volume 0 {link}\n tech q rate 1 on M\n\
             setup M: * -> * 10\nsetup M: A -> Q 0\nsetup M: Q -> P 0\nsetup M: P -> B 0\n"
        )
    };
    for (link, makespan) in [("", 6.0), ("after A", 6.0), ("after P", 16.0)] {
        let folder = Folder::with_plant(&plant(link));
        folder.write("tie.csv", "technology,start,end\na,0,4\nq,4,4\np,4,4\nb,4,6\n");
        let verified = folder.run("verify plant.sch tie.csv");
        if makespan == 6.0 {
            verified.ok();
        } else {
            verified.fails(1, "Q comes after P, so the machines must take P first");
        }
        for options in ["", "--from tie.csv"] {
            let report = folder.run(&format!("solve plant.sch --solver builtin --format json {options}")).report();
            assert_eq!((report.status(), report.makespan()), ("optimal", makespan), "{link}");
        }
    }
}

#[test]
fn shifts_that_only_touch_do_not_overlap_when_the_clocks_go_forward() {
    let folder = Folder::with_plant(
        "time h\nstart 2027-03-27 00:00\nzone Europe/Berlin\nmachines A B\nshifts A: mon-sun 00:00-02:45\n\
         shifts B: mon-sun 03:00-06:00\nproduct P volume 0.5\n tech p rate 1 on A B\n",
    );
    folder.write("night.csv", "technology,start,end\np,26,26.5\n");
    folder.run("solve plant.sch").fails(1, "never work at the same time");
    folder.run("verify plant.sch night.csv").fails(1, "short of the required volume");
}

#[test]
fn what_is_not_ordered_is_no_way_past_a_forbidden_changeover() {
    let mut plant = String::from("machines M\n");
    ["White", "Grey", "Blue"].iter().for_each(|name| plant += &format!("product {name}\n tech rate 1 on M\n"));
    plant += "initial M White\nsetup M: White -> Blue forbidden\n";
    (0..20).for_each(|n| plant += &format!("order W{n} White volume 1\norder B{n} Blue volume 1 due {n}\n"));
    Folder::with_plant(&plant).run("check plant.sch").fails(1, "B0: forbidden changeovers leave no way");
    Folder::with_plant(&format!("{plant}order G Grey volume 0")).run("check plant.sch").ok();
}
