//! What `check` says: its facts, its bounds, and why a plant has no schedule.

use crate::optimum::{seeds, week};
use crate::support::oracle::{least, optimum};
use crate::support::tiny::Dice;
use crate::support::{Folder, Outcome, project_file};

const DATED: &str = "time h\nstart 2027-01-04 00:00\n";
const USE_DUE: &str = "`due` in place of `deadline`";

fn check(plant: &str) -> Outcome {
    Folder::with_plant(plant).run("check plant.sch")
}

/// Each product has one technology with the rate 1.
fn on_one_machine(products: &[&str]) -> String {
    format!(
        "machines M\n{}",
        products.iter().map(|product| format!("product {product}\n tech rate 1 on M\n")).collect::<String>()
    )
}

fn bound_on(objective: &str, checked: &str) -> f64 {
    let (_, rest) = checked.split_once(&format!("{objective}, at least ")).unwrap();
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn no_bound_exceeds_the_optimum_and_no_feasible_plant_is_refused() {
    let mut refused = 0;
    for seed in seeds(70_000, 120) {
        let plant = week(&mut Dice::new(seed), &[2, 3]);
        let checked = check(&plant.text());
        if optimum(&plant, 1).is_none() {
            refused += usize::from(checked.status == Some(1));
            continue;
        }
        assert_eq!(checked.status, Some(0), "{}{}", checked.stderr, plant.text());
        for goal in plant.ranking() {
            let (bound, least) = (bound_on(goal.name(), &checked.stdout), least(&plant, 1, goal).unwrap());
            assert!(bound <= least + 1e-3, "{goal:?} is {least}\n{}{}", checked.stdout, plant.text());
        }
    }
    assert!(refused > 0);
}

#[test]
fn the_first_lines_are_those_of_earlier_releases() {
    let checked = check(&project_file("examples/pass-through.sch")).ok();
    let labels: Vec<&str> = checked.stdout.lines().skip(1).take(4).map(|line| line[..21].trim_end()).collect();
    assert_eq!(labels, ["Preemptive", "Rules", "Triangle inequality", "Lower bound"]);
    assert_eq!(bound_on("makespan", &checked.stdout), 8.5);
}

#[test]
fn bounds_count_waits_stops_overload_and_entries() {
    let bound = |objective: &str, plant: String| bound_on(objective, &check(&plant).ok().stdout);
    assert_eq!(bound("makespan", on_one_machine(&["A volume 2 release 1", "B volume 3 after A wait 4"])), 10.0);
    assert_eq!(bound("makespan", on_one_machine(&["A volume 2", "B volume 3"]) + "down M from 4 to 10"), 11.0);
    assert_eq!(bound("makespan", on_one_machine(&["A volume 5 pause no"]) + "down M from 4 to 10"), 15.0);
    assert_eq!(bound("lateness", on_one_machine(&["A volume 5 due 2 weight 3"])), 9.0);
    assert!((2.0..=4.0).contains(&bound("lateness", on_one_machine(&["A volume 4 due 4", "B volume 4 due 4"]))));
    let three = on_one_machine(&["A volume 1", "B volume 1", "C volume 1"]);
    assert_eq!(bound("setups", three + "setup M: * -> * 2\nsetup M: clean -> * 1"), 5.0);
}

#[test]
fn orders_objectives_and_machines_held_together_are_shown() {
    let plant = "minimise setups\nmachines L1 L2\nproduct Cola\n tech rate 1 on L1, L2\n\
                 order A Cola volume 2 due 1\norder B Cola volume 1 after A";
    check(plant)
        .prints("Orders               2 of 1 product, 1 with a due date, 1 after others\n")
        .prints("Minimise             1. setups, at least 0\n                     2. lateness, at least 1\n")
        .prints("Cola holds L1 and L2 at once; for a choice, write `or`");
    assert!(!check(&plant.replace("L1, L2", "L1 or L2")).ok().stdout.contains("at once"));
}

#[test]
fn forbidden_changeovers_are_blamed_and_not_the_deadlines() {
    let plant = on_one_machine(&["A volume 2 deadline 5", "B volume 2 deadline 5"]) + "setup M: A <-> B forbidden\n";
    for plant in [plant.clone(), plant.replace(" deadline 5", ""), plant + "preemptive yes"] {
        let refused = check(&plant).fails(1, "A, B: forbidden changeovers leave no sequence");
        assert!(!refused.stderr.contains("deadline"), "{}", refused.stderr);
    }
}

#[test]
fn a_clash_is_named_without_the_orders_that_have_no_part_in_it() {
    let others: Vec<String> = (0..30).map(|index| format!("P{index} volume 1 deadline {}", 50 + index)).collect();
    let plant = |clashing: [&str; 2]| {
        on_one_machine(&clashing.into_iter().chain(others.iter().map(String::as_str)).collect::<Vec<_>>())
    };
    let interrupted = plant(["A volume 4 deadline 5", "B volume 1 release 2 deadline 3"]);
    check(&interrupted)
        .fails(1, "- A, B: no sequence of them ends each by its deadline, with no run interrupted")
        .says(USE_DUE);
    check(&(interrupted + "preemptive yes")).ok();
    check(&plant(["A volume 4 release 10 deadline 15", "B volume 2 release 10 deadline 14"]))
        .fails(1, "- A, B: all have a deadline of 15 or earlier and cannot start before 10, but together they cannot finish before 16")
        .says(USE_DUE);
}

#[test]
fn a_deadline_is_passed_back_to_earlier_orders() {
    check(&on_one_machine(&["A volume 4", "B volume 2 after A deadline 5"])).fails(1, "before 6, as it comes after A");
    let last_stage = "machines N\nproduct C volume 3 after A B deadline 8\n tech rate 1 on N";
    check(&(on_one_machine(&["A volume 4", "B volume 2"]) + last_stage))
        .fails(1, "A, B: all must end by 5, in time for the deadline of C, but together they cannot finish before 6");
}

#[test]
fn what_can_never_work_is_named() {
    let apart = format!(
        "{DATED}machines M N\nshifts M: mon-fri 06:00-14:00\nshifts N: mon-fri 14:00-22:00\nproduct A volume 9\n tech both rate 1 on M N\n"
    );
    let cause = "both holds M and N, which never work at the same time";
    check(&apart).fails(1, cause);
    check(&format!("{apart} tech rate 1 on M")).ok().prints(cause);
    let unbroken = apart.replace("volume 9", "volume 9 pause no").replace("on M N", "on M");
    check(&unbroken).fails(1, "takes 9 h and has `pause no`, but the longest time between two stops is 8 h");
    check(&(unbroken.replace("volume 9", "volume 17") + " tech rate 1 on N")).fails(1, "make at most 16 of 17");
    check(&(unbroken + "preemptive yes")).ok();
}

#[test]
fn the_triangle_test_of_a_large_machine_goes_by_its_families() {
    let products: Vec<String> = (0..900).map(|index| format!("P{index} volume 1")).collect();
    let mut plant = on_one_machine(&products.iter().map(String::as_str).collect::<Vec<_>>());
    for family in 0..3 {
        let members: String = (family..900).step_by(3).map(|index| format!(" P{index}")).collect();
        plant += &format!("family F{family} ={members}\n");
    }
    plant += "setup M: * -> * 5\nsetup M: F0 -> F0 1\nsetup M: F1 -> F1 1\nsetup M: F2 -> F2 1\n";
    check(&plant).prints("Triangle inequality  holds");
    check(&(plant + "setup M: P800 -> P899 3"))
        .prints("fails: on M, P800 -> P899 takes 3, but P800 -> P2 -> P899 takes 2");
}
