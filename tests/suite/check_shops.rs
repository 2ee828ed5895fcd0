//! What `check` and `solve` say of steps, resources, stock, fixed starts and dated shifts that allow no schedule.

use crate::support::{Folder, Outcome};

const DATED: &str = "time h\nstart 2027-03-08 00:00\n";
const LINES: &str =
    "machines L1 L2\nproduct Cola\n step Fill\n  tech fill takes 3 on L1\n step Pack\n  tech pack takes 1 on L2\n";

fn check(plant: &str) -> Outcome {
    Folder::with_plant(plant).run("check plant.sch")
}

/// Both commands give the reason, and speak of no deadline that the plant lacks.
#[track_caller]
fn refused(plant: &str, reason: &str) {
    for command in ["check plant.sch", "solve plant.sch --solver builtin"] {
        let outcome = Folder::with_plant(plant).run(command).fails(1, "the plant is infeasible").says(reason);
        assert!(plant.contains("deadline") || !outcome.stderr.contains("deadline"), "{}", outcome.stderr);
    }
}

fn cola(orders: &[&str]) -> String {
    let orders = orders.iter().zip('A'..).map(|(clauses, name)| format!("order {name} Cola volume 10 {clauses}\n"));
    LINES.to_owned() + &orders.collect::<String>()
}

#[test]
fn the_summary_counts_steps_resources_and_items() {
    let plant =
        cola(&["at 0"]).replace("on L1", "on L1 needs Crew\n  uses Sugar 1") + "resource Crew 1\nstock Sugar 10";
    check(&plant)
        .prints("plant: 1 product, 2 technologies, 2 machines, 2 steps, 1 resource, 1 stock item\n")
        .prints("1 of 1 product, 1 with a fixed start\n");
    let checked = Folder::with_plant(&plant).run("check plant.sch --format json").report().0;
    assert_eq!(["steps", "resources", "items"].map(|size| checked["sizes"][size].clone()), [2, 1, 1]);
}

#[test]
fn a_need_above_the_units_is_named() {
    let plant = cola(&[""]).replace("on L2", "needs 3 Packers") + "resource Packers 2\n";
    refused(&plant, "A (Pack) cannot be made: pack needs 3 of Packers, which has 2");
    check(&plant.replace("3 Packers", "3 Packers\n  tech takes 2 on L2"))
        .prints("pack needs 3 of Packers, which has 2");
    let apart = cola(&[""]).replace("on L2", "on L2 needs Packers") + "resource Packers 2\n";
    let shifts = "shifts L2: mon-fri 06:00-14:00\nshifts Packers: mon-fri 14:00-22:00";
    refused(&format!("{DATED}{apart}{shifts}"), "pack holds L2 and Packers, which never work at the same time");
}

#[test]
fn a_crew_that_can_do_no_setup_is_named() {
    let crew =
        "resource Fitters 1\nsetup L1 needs Fitters\nshifts L1: mon-fri 06:00-14:00\nshifts Fitters: sat 06:00-14:00\n";
    let cause = "a setup on L1 needs Fitters, but L1 and Fitters never work at the same time";
    let plant = format!("{DATED}{}{crew}setup L1: clean -> * 1\n", cola(&[""]));
    refused(&plant, &format!("A (Fill) cannot be made without a setup: {cause}"));
    check(&format!("{plant}initial L1 fill")).prints(cause);
    let other = "initial L1 fill\nproduct Tonic volume 1\n tech rate 1 on L1\nsetup L1: * -> * 1\n";
    refused(&format!("{plant}{other}"), "Tonic cannot be made without a setup");
}

#[test]
fn a_shortfall_is_named_with_its_size_and_the_orders_that_it_hits() {
    let sweet = |orders: &[&str], supply: &str| cola(orders).replace("on L1", "on L1\n  uses Sugar 2") + supply;
    let supply = "stock Sugar 25\nreceipt Sugar 20 at 8";
    refused(
        &sweet(&["due 9", "due 30", "due 7"], supply),
        "Sugar is short by 15: the orders use 60, and there is 45 in all; \
         with the most urgent served first, too little is left for B (Fill)\n",
    );
    check(&sweet(&["deadline 11", "deadline 12"], supply)).ok();
    refused(
        &sweet(&["deadline 11", "deadline 11"], supply),
        "Sugar is short by 15 at 7: A (Fill), B (Fill) must have taken 40 by then, \
         to keep the deadline of A (Pack), B (Pack), but at most 25 can be there",
    );
    refused(
        &sweet(&["at 2"], "receipt Sugar 20 at 8"),
        "A (Fill) is fixed at 2, but it cannot start before 8, as it waits for the receipt of Sugar at 8",
    );
    let circular = sweet(&[""], "stock Sugar 5").replace("on L2", "on L2\n  yields Sugar 2");
    refused(&circular, "A (Fill) uses 20 of Sugar, but at most 5 can be there");
}

#[test]
fn a_within_that_nothing_allows_is_named() {
    let tied = |within: &str| cola(&[""]).replace("step Pack", &format!("step Pack within {within}"));
    let shifts = "shifts L1: mon-fri 06:00-12:00\nshifts L2: mon-fri 14:00-22:00\n";
    refused(
        &format!("{DATED}{}{shifts}", tied("1")),
        "A (Pack) must start within 1 h of A (Fill), but their shifts and stops never let the one start so soon",
    );
    check(&format!("{DATED}{}{shifts}", tied("2"))).ok();
    check(&format!("{DATED}{}{shifts}shifts L1: 2027-09-01 09:00-13:00", tied("1"))).ok();
    let one_line = |within| tied(within).replace("on L2", "on L1") + "setup L1: * -> * 2\n";
    refused(&one_line("1"), "within 1 of A (Fill), but the setup between them takes at least 2");
    check(&one_line("2")).ok();
    refused(
        &(tied("1").replace("volume 10", "volume 10 at 0") + "available L2 6"),
        "but it cannot start before 6, and to keep the fixed start of A (Fill) that ends by 3",
    );
}

#[test]
fn a_fixed_start_that_cannot_be_kept_is_named() {
    let cases = [
        (
            cola(&["", "at 2 after A"]),
            "B (Fill) is fixed at 2, but it cannot start before 4, as it comes after A (Pack)",
        ),
        (cola(&["at 2"]) + "down L1 from 1 to 5", "is fixed at 2, but fill cannot work before 5, as L1 is stopped"),
        (cola(&["at 2"]) + "down L1 from 4 to 5\npause no", "takes 3 and has `pause no`, so it does not fit before"),
        (cola(&["at 2"]) + "setup L1: clean -> * 3", "the machines of fill cannot be free and set up before 3"),
        (
            cola(&["at 2 deadline 5"]),
            "A (Pack): the deadline is 5, but the fastest way to make it cannot finish before 6",
        ),
    ];
    for (plant, reason) in cases {
        refused(&plant, reason);
    }
}

#[test]
fn fixed_starts_that_clash_are_named() {
    refused(&cola(&["at 2", "at 4"]), "A (Fill) is fixed at 2 and B (Fill) at 4, but A (Fill) holds L1 until 5");
    check(&cola(&["at 2", "at 5"])).ok();
    let tonic = "product Tonic volume 1 at 6\n tech rate 1 on L1\nsetup L1: * -> * 2";
    refused(&(cola(&["at 2"]) + tonic), "and Tonic at 6, but the setup between them on L1 cannot end before 7");
    let by_hand = cola(&["at 0", "at 1", "at 2"]).replace("on L1", "needs Crew") + "resource Crew 2";
    refused(&by_hand, "A (Fill), B (Fill), C (Fill): their fixed starts need 3 of Crew at 2, which has 2");
    check(&by_hand.replace("at 2", "at 3")).ok();
    refused(
        &cola(&["at 2", "at 3"]).replace("on L1", "on L1 or L2").replace("at 3", "at 3\norder C Cola volume 1 at 4"),
        "fixed start",
    );
    refused(&cola(&["at 2", "deadline 8"]), "the deadline of B (Pack) and the fixed start of A (Fill)");
}

#[test]
fn dated_shifts_that_end_too_soon_are_named() {
    let plant = |orders: &[&str]| format!("{DATED}{}shifts L1: 2027-03-08 06:00-14:00\n", cola(orders));
    check(&plant(&["", ""])).ok();
    refused(
        &plant(&["", "", ""]),
        "the shifts of L1 end at 2027-03-08 14:00 and hold 8 h of work, \
         but it takes at least 9 h to make A (Fill), B (Fill), C (Fill)",
    );
    refused(
        &plant(&["release 12"]),
        "A (Fill) cannot be made: fill cannot finish by 2027-03-08 14:00, when its last shift ends, \
         as it cannot start before 2027-03-08 12:00",
    );
    let split = "machines M N\nshifts M N: 2027-03-08 06:00-14:00\nproduct P volume 17\n tech rate 1 on M or N\n";
    refused(&format!("{DATED}{split}"), "the shifts of M, N end at 2027-03-08 14:00 and hold 16 h of work");
}
