//! Attributes and dated shifts in the plant language.

use schedgen::Plant;

use crate::support::Folder;
use crate::week_language::{assert_same, meaning};

const DRINKS: &str = "time min\nmachines L1\nproduct Cola volume 60 has base dark, bottle 0.5\ntech rate 1 on L1\n\
                      product Tonic volume 60\nhas Base clear\nhas bottle 1.5\ntech rate 1 on L1\n";
/// Time 0 is a Monday.
const DATED: &str = "time h\nstart 2027-03-08 06:00\nmachines L1\nproduct P volume 10\ntech rate 1 on L1\n";

fn makespan(text: &str) -> f64 {
    let solve = |text: &str| Folder::with_plant(text).run("solve plant.sch --solver builtin --format json").report();
    let makespan = solve(text).makespan();
    assert_eq!(solve(&meaning(text)).makespan(), makespan, "{text}");
    makespan
}

#[test]
fn a_changeover_takes_the_longest_of_its_parts_or_their_sum() {
    let setups =
        "setup L1: * -> * 10\nsetup L1 by bottle 45\nsetup L1 by base 20\nsetup L1 by base: dark -> clear 2 h\n";
    for (more, setup) in [
        ("", 45.0),
        ("setup L1 adds", 75.0),
        ("setup L1 by bottle: 1.5 -> 0.5 forbidden", 120.0),
        ("setup L1 by bottle: 1.5 -> * forbidden\nsetup * adds", 175.0),
        ("setup * by bottle: 0.5 <-> 1.5 15 min", 20.0),
    ] {
        assert_eq!(makespan(&format!("{DRINKS}{setups}{more}")), 120.0 + setup, "{more}");
    }
}

#[test]
fn a_steps_value_wins_over_its_products() {
    let text = "machines L1\nproduct P volume 1 has colour red\nstep A\ntech takes 1 on L1\nstep B has colour blue\n\
                tech takes 1 on L1\nstep C\nhas colour BLUE\ntech takes 1 on L1\nsetup L1 by colour 5";
    assert_eq!(makespan(text), 8.0);
}

#[test]
fn a_large_plant_with_attributes_prints_no_matrix() {
    let product = |number| format!("product P{number} volume 1 has colour c{}\ntech rate 1 on L1\n", number % 7);
    let products: String = (0..300).map(product).collect();
    let setups = "setup L1: * -> * 1\nsetup L1: P1 P2 -> P3 forbidden\nsetup L1: clean -> * 2\nsetup L1 by colour 3";
    let printed = meaning(&format!("machines L1\n{products}{setups}"));
    assert!(!printed.contains("matrix") && printed.contains("setup L1: P1 P2 -> P3 forbidden\n"), "{printed}");
    assert!(printed.contains("setup L1: clean -> * 2\n"), "{printed}");
}

#[test]
fn an_attribute_or_value_that_no_product_has_gets_a_caution() {
    for (line, message, help) in [
        ("setup L1 by botle 4", "no product has the attribute `botle`", "did you mean `bottle`?"),
        ("setup L1 by base: drak -> clear 4", "no product has base `drak`", "did you mean `dark`?"),
    ] {
        let outcome =
            Folder::with_plant(&format!("{DRINKS}{line}")).run("solve plant.sch --solver builtin --format json");
        let report = outcome.says(help).report();
        assert!(report.0["cautions"].to_string().contains(message), "{report:?}");
    }
}

#[test]
fn dates_of_shifts_have_the_usual_spellings() {
    let plain =
        "shifts L1: 2027-03-13 06:00-12:00\nshifts L1: 2027-03-14 06:00-12:00\nshifts L1: 2027-03-15 06:00-12:00";
    for days in [
        "2027-03-13 to 2027-03-15",
        "2027-03-13-2027-03-15",
        "13.03.2027..15.03.2027",
        "Sat 13 Mar 2027, 14 Mar 2027 – 15 Mar 2027",
        "13/03/2027 14/03/2027 15/03/2027",
    ] {
        assert_same(DATED, &format!("shifts L1: {days} 06:00-09:00, 09:00-12:00"), plain);
    }
}

#[test]
fn dated_shifts_add_to_weekly_ones_or_stand_alone() {
    assert_eq!(makespan(&format!("{DATED}shifts L1: mon 06:00-12:00\nshifts L1: 2027-03-09 22:00-06:00")), 44.0);
    assert_eq!(makespan(&format!("{DATED}shifts L1: 2027-03-10 to 2027-03-11 06:00-12:00")), 76.0);
}

#[test]
fn each_fault_names_its_cause_and_line() {
    for (line, message) in [
        ("has colour", "expected the attribute's value"),
        ("has colour red size 2", "put commas between several"),
        ("has colour red, colour blue", "`colour` is both `red` and `blue`"),
        ("setup L1 by colour", "expected a setup time"),
        ("setup L1 by colour: red blue 2", "expected `->` or `<->`"),
        ("shifts L1: 2027-03-13", "expected the hours of the shift"),
        ("shifts L1: 2027-03-13 to fri 06:00-12:00", "`fri` is not a date"),
        ("shifts L1: 2027-02-30 06:00-12:00", "there is no day 30"),
        ("shifts L1: 2027-03-13 to 2027-03-12 06:00-12:00", "end before they begin"),
        ("shifts L1: 04/05/2027 06:00-12:00", "add `dates dmy`"),
    ] {
        let error = Plant::parse(&format!("{DATED}{line}")).map(|_| line).unwrap_err().to_string();
        assert!(error.contains(message) && error.contains("<plant>:6:"), "{line}:\n{error}");
        assert_eq!(error.matches("error:").count(), 1, "{line}:\n{error}");
    }
}
