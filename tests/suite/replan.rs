//! `--from`, `--search-time`, `read --tidy`, and the later objectives.

use crate::support::solvers::Solver::{self, Cbc, Highs};
use crate::support::tiny::Dice;
use crate::support::{Folder, Report};

/// The slow machine sets the makespan, whatever the line does; its least setups are 2 h.
const SLACK_LINE: &str = "time h\nmachines Slow L\nproduct Big volume 100\n tech rate 1 on Slow\n\
    product A volume 5\n tech rate 1 on L\nproduct B volume 5\n tech rate 1 on L\nproduct C volume 5\n tech rate 1 on L\n\
    setup L matrix\n A B C\n A - 8 4\n B 4 - 1\n C 1 1 -\nend\n";

/// Orders of six products on three lines, of which all are alike.
fn week(orders: usize) -> String {
    let dice = &mut Dice::new(1);
    let mut plant = String::from("time h\nsplit no\nmachines L1 L2 L3\n");
    (0..6).for_each(|product| plant += &format!("product P{product}\n tech rate 10 on L1 or L2 or L3\n"));
    for order in 0..orders {
        plant +=
            &format!("order O{order} P{} volume {} release {}\n", dice.below(6), 5 + dice.below(40), dice.below(2));
    }
    plant + "setup *: * -> * 1\n"
}

fn figure(report: &Report, name: &str) -> f64 {
    report.0[name].as_f64().unwrap()
}

fn orders_on(report: &Report, machine: &str) -> Vec<String> {
    let runs = report.0["runs"].as_array().unwrap().iter().filter(|run| run["machines"][0] == machine);
    runs.map(|run| run["order"].as_str().unwrap().into()).collect()
}

/// The schedule that `emit` starts the solver from.
fn start(folder: &Folder, options: &str) -> Report {
    folder.run(&format!("emit plant.sch -o plant.mps --start start.sol {options}")).ok();
    folder.run("read start.sol --format json").report()
}

#[test]
fn the_setups_are_least_although_the_makespan_is_proved_at_once() {
    let report = Folder::with_plant(SLACK_LINE).run("solve plant.sch --solver builtin --format json").report();
    assert_eq!((report.status(), report.makespan(), figure(&report, "setup_time")), ("optimal", 100.0, 2.0));
}

#[test]
fn no_run_is_split_where_that_gains_nothing() {
    let plant = "machines Slow L1 L2\nproduct Big volume 50\n tech rate 1 on Slow\n\
                 product A volume 30\n tech rate 1 on L1 or L2\nproduct B volume 70\n tech rate 1 on L1 or L2\n";
    let report = Folder::with_plant(plant).run("solve plant.sch --solver builtin --preemptive --format json").report();
    assert_eq!((report.makespan(), report.runs().len()), (50.0, 4));
}

#[test]
fn tidy_improves_the_later_objectives_and_keeps_the_claim() {
    let folder = Folder::with_plant(SLACK_LINE);
    folder.write("plan.csv", "technology,start,end\nBig,0,100\nA,0,5\nB,13,18\nC,19,24\n");
    assert_eq!(figure(&start(&folder, "--from plan.csv --search-time 0"), "setup_time"), 9.0);
    assert_eq!(figure(&folder.run("read start.sol --tidy --format json").report(), "setup_time"), 2.0);
    for solver in Solver::installed(&[Highs, Cbc]) {
        solver.pipeline(&folder, "plant.mps", "").ok();
        let tidy = folder.run("read plant.sol --tidy --format json").report();
        assert_eq!((tidy.status(), tidy.makespan(), figure(&tidy, "setup_time")), ("optimal", 100.0, 2.0));
    }
}

#[test]
fn orders_of_one_product_run_as_a_campaign() {
    let report = start(&Folder::with_plant(&week(40)), "--search-time 0.2");
    // Six products on three lines need three changeovers, and evening the loads out two more.
    assert!(figure(&report, "setup_time") <= 5.0, "{report:?}");
}

#[test]
fn a_valid_start_is_never_made_worse_and_the_report_compares() {
    let folder = Folder::with_plant(&week(40));
    let good = start(&folder, "--search-time 0.2");
    folder.run("read start.sol -o plan.json -o plan.csv -o plan.xlsx").ok();
    for plan in ["plan.json", "plan.csv", "plan.xlsx"] {
        let solve = format!("solve plant.sch --solver builtin --time-limit 0.001 --from {plan}");
        assert!(folder.run(&format!("{solve} --format json")).report().makespan() <= good.makespan() + 1e-9);
        folder.run(&solve).prints(plan);
        folder.run(&format!("{solve} -o {plan}")).fails(2, "is an input of this command");
    }
}

#[test]
fn a_start_with_more_runs_than_the_limit_is_kept() {
    let plant = "preemptive yes\nmachines M\nproduct A volume 3\n tech rate 1 on M\n\
                 product B volume 1 release 1 deadline 2\n tech rate 1 on M\nproduct C volume 1 release 3 deadline 4\n tech rate 1 on M\n";
    let folder = Folder::with_plant(plant);
    folder.write("plan.csv", "technology,start,end\nA,0,1\nB,1,2\nA,2,3\nC,3,4\nA,4,5\n");
    assert_eq!(folder.run("solve plant.sch --solver builtin --format json").report().makespan(), 6.0);
    assert_eq!(folder.run("solve plant.sch --solver builtin --from plan.csv --format json").report().makespan(), 5.0);
}

#[test]
fn a_changed_plant_keeps_the_sequences() {
    let folder = Folder::with_plant(&week(20));
    let before = start(&folder, "--search-time 0.05");
    folder.write("plan.json", before.0.to_string());
    let changed = week(20).replace("order O3 ", "order New ").replace("rate 10", "rate 9");
    folder.write("plant.sch", changed + "order Late P1 volume 5 after O5\n");
    let after = start(&folder, "--from plan.json --search-time 0");
    assert_eq!(after.runs().len(), 21);
    for line in ["L1", "L2", "L3"] {
        let kept = |report| orders_on(report, line).into_iter().filter(|order| order.starts_with('O') && order != "O3");
        assert!(kept(&after).eq(kept(&before)), "{line}: {after:?}");
    }
}

#[test]
fn a_longer_search_gives_the_same_model_each_time() {
    let folder = Folder::with_plant(&week(20));
    let emit = || folder.run("emit plant.sch -o - --search-time 0.1").ok().stdout;
    assert_eq!(emit(), emit());
    folder.run("emit plant.sch -o - --search-time -1").fails(2, "from 0 up");
    folder.run("emit plant.sch -o - --from missing.csv").fails(2, "cannot read missing.csv");
}
