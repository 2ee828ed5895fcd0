//! Steps, times, resources and stock in the plant language.

use schedgen::Plant;

use crate::week_language::{assert_same, meaning};

/// Time 0 is a Monday.
const SHOP: &str = "time h\nstart 2027-03-08 06:00\nmachines Mixer L1 L2\n";
const COLA: &str = "product Cola\nstep Mix\ntech takes 2 per 40 on Mixer\nstep Fill\ntech rate 9 on L1 or L2\n";

#[test]
fn steps_resources_and_stock_have_their_meaning() {
    let text = r#"
        resource Fitters 1
        resource Operators 4
        resource Mould 2 kept
        shifts L1 L2 Fitters: mon-fri 06:00-22:00
        down Mould L1 from 2027-03-09 to 2027-03-09
        receipt Sugar 200 at 2027-03-10
        receipt sugar 25 at 2027-03-01
        stock Sugar 500

        product Syrup volume 3 on Mixer note "for the Cola"
          uses Sugar 0.5
          tech takes 90 min plus 0:15 on Mixer
        product Cola
          yields Foam 0.01
          step Mix
            uses Sugar 0.1, Syrup 0.05
            tech takes 2 h per 40 min 10 on Mixer
          step 20 wait 1 h within 12 h
            tech rate 9 plus 10 min on L1 or L2 needs 2 Operators, Mould
          step Check within 0
            tech takes 1 needs Operators
        order A-17 Cola volume 45 after Syrup within 1 d at 2027-03-09 08:00 on L2 or L1 note "Ahl \"&\" Co"
        setup L1 L2 needs Fitters
    "#;
    insta::assert_snapshot!(meaning(&format!("{SHOP}{text}")));
}

#[test]
fn a_steps_name_stands_for_its_technologies() {
    let preamble = format!(
        "{SHOP}product P volume 1\nstep A\ntech rate 1 on L1\nstep B\ntech rate 1 on L1 or L2\n\
         product Q volume 1\ntech rate 1 on L1\n"
    );
    for (written, plain) in [
        ("setup L1: P.B -> Q 2", "setup L1: P.B.L1 -> Q 2"),
        ("setup L1: P -> Q 2", "setup L1: P.A P.B.L1 -> Q 2"),
        ("family F = p.b\nsetup L1: F -> Q 2", "setup L1: P.B.L1 -> Q 2"),
        ("initial L1 P.B", "initial L1 P.B.L1"),
    ] {
        assert_same(&preamble, written, plain);
    }
}

#[test]
fn technologies_without_names_are_told_apart() {
    let text = format!(
        "{SHOP}resource Ann 2\nresource Bo 1\nproduct P volume 1\nstep A\ntech takes 1 on L1 needs Ann\n\
         tech takes 2 on L1 needs Bo\ntech takes 3 on L2 needs Bo\nstep B\ntech takes 4 needs Ann\n\
         tech takes 2 needs 2 Ann\nstep C\ntech takes 1 on L1"
    );
    let printed = meaning(&text);
    let names: Vec<&str> =
        printed.lines().filter_map(|line| line.trim().strip_prefix("tech ")?.split(' ').next()).collect();
    assert_eq!(names, ["P.A.L1.Ann", "P.A.L1.Bo", "P.A.L2", "P.B.Ann", "P.B.Ann.2", "P.C"]);
}

#[test]
fn a_product_uses_at_its_first_step_and_yields_at_its_last() {
    let steps =
        |first: &str, last: &str| format!("step A\n{first}\ntech rate 1 on L1\nstep B\n{last}\ntech rate 1 on L2\n");
    let (bare, user) = (steps("", ""), "product Q volume 1 uses P 2\ntech rate 1 on L1\n");
    for (written, plain) in [
        (format!("uses X 2\nyields Y 3\n{bare}"), steps("uses X 2", "yields Y 3")),
        (format!("{bare}{user}"), steps("", "yields P 1") + user),
    ] {
        assert_same(&format!("{SHOP}stock X 9\nproduct P volume 2\n"), &written, &plain);
    }
    let printed = meaning(&format!("{SHOP}product P volume 2\n{}{user}", steps("yields P 0.9", "")));
    assert_eq!(printed.matches("yields").count(), 1, "{printed}");
}

#[test]
fn stops_of_every_machine_spare_the_resources_and_crews_add_up() {
    let preamble = format!("{SHOP}resource Crew 2\nresource Crane 1\n{COLA}");
    assert_same(&preamble, "down * from 1 to 2", "down Mixer L1 L2 from 1 to 2");
    assert_same(&preamble, "setup L1 needs Crew\nsetup L1 needs Crane", "setup L1 needs Crew, Crane");
    assert_same(&preamble, "setup L1 needs Crew\nsetup L1 needs 2 Crew", "setup L1 needs 2 Crew");
}

#[test]
fn a_declared_name_wins_over_each_keyword() {
    let text = "machines a needs by adds\nproduct note volume 1\ntech takes rate 1 on a needs by\n\
                product at volume 1\ntech plus min 2 rate 1 on a needs by adds\nproduct within volume 1\n\
                tech needs rate 1 on a\norder 5 at volume 1\norder B note volume 1 after within at 5 wait 2\n\
                product uses volume 1 after 5 within note\ntech rate 1 on a\n\
                setup a by needs: note -> at 3\nsetup a adds: at -> note 4\n";
    let printed = meaning(text);
    for part in [
        "tech takes rate 1 on a needs by\n",
        "tech plus rate 1 min 2 on a needs by adds\n",
        "order B note volume 1 after at within wait 2\n",
        "setup by matrix",
        "setup needs matrix",
    ] {
        assert!(printed.contains(part), "{part}:\n{printed}");
    }
    // The keywords still serve beside such names.
    let both =
        meaning(&format!("{text}resource R 1\nproduct P volume 1 after B within 3\ntech takes 1 on a needs needs 1 R"));
    assert!(both.contains("within 3 after B\n  tech P takes 1 on a needs needs 1 R\n"), "{both}");
}

#[test]
fn each_fault_names_its_cause_and_line() {
    for (line, message) in [
        ("step Fill", "the product has two steps `Fill`"),
        ("step Cap wait 2 within 1", "`within` is shorter than `wait`"),
        ("step Cap whithin 1", "did you mean `within`?"),
        ("step Cap takes 1 on L1", "goes on a `tech` line"),
        ("tech takes 0 on Mixer", "a run must take some time"),
        ("tech takes 1 per 0 on Mixer", "a batch must hold something"),
        ("tech takes 1 rate 2 on Mixer", "found `rate`"),
        ("tech rate 9 per 2 on Mixer", "`takes 2 h per 40` for batches"),
        ("tech takes on Mixer", "expected a time (a number)"),
        ("tech rate 1 on Mixer plus 2", "`plus` goes before `on`"),
        ("tech takes 1 needs Crew on Mixer", "`needs` comes last"),
        ("tech takes 1 on Mixer needs", "expected a list of resources"),
        ("tech takes 1 on Mixer needs Crew or Crew", "write a `tech` for each"),
        ("tech takes 1 on Mixer needs Crwe", "did you mean `Crew`?"),
        ("tech takes 1 on Mixer needs 1.5 Crew", "must be whole"),
        ("tech takes 1 on Mixer needs 0 Crew", "needs no unit of `Crew`"),
        ("tech takes 1 on Mixer needs Crew, Crew", "listed twice"),
        ("tech takes 1 on Mixer needs L1", "`L1` is a machine, not a resource"),
        ("tech takes 1 on Crew", "`Crew` is a resource, not a machine"),
        ("resource Crew 2", "resource `Crew` is declared twice"),
        ("resource L1 2", "is a machine too"),
        ("resource Mould", "expected the number of units"),
        ("resource Mould 1 keep", "expected `kept`"),
        ("resource Mould 1e12", "units at most"),
        ("shifts Crwe: mon 06:00-14:00", "did you mean `Crew`?"),
        ("setup * needs Crow", "did you mean `Crew`?"),
        ("setup L1: Cola.Fil -> Cola 1", "did you mean `Cola.Fill`?"),
        ("initial L1 Cola.Mix", "`Cola.Mix` does not use L1"),
        ("stock Sugar 1", "the stock of `Sugar` is given twice"),
        ("stock Salt -1", "cannot be negative"),
        ("stock Salt 1 at 4", "`receipt Sugar 200 at"),
        ("receipt Salt 1", "expected `at`"),
        ("uses Sugar", "as in `uses Sugar 0.1`"),
        ("order A Cola volume 1 within 2", "`within` needs `after`"),
        ("order A Cola volume 1 after B within", "expected a time (a number)"),
        ("order A Cola volume 1 after B on L1, L2", "as in `on L1 or L2`"),
        ("order A Cola volume 1 on L3", "unknown machine `L3`"),
        ("order A Cola volume 1 on Idle", "`Cola` has no technology on Idle"),
        ("order A Cola volume 1 at 2027-03-01", "`at` lies before the plant's start"),
        ("order A Cola volume 1 uses Sugar 1", "`uses` goes on the product"),
        ("product P note \"x\"", "no volume to apply to"),
    ] {
        let text = format!("{SHOP}machines Idle\nresource Crew 1\nstock Sugar 1\n{COLA}{line}");
        let error = Plant::parse(&text).map(|_| line).unwrap_err().to_string();
        assert!(error.contains(message) && error.contains("<plant>:12:"), "{line}:\n{error}");
        assert_eq!(error.matches("error:").count(), 1, "{line}:\n{error}");
    }
}

#[test]
fn a_routing_with_a_gap_is_one_error() {
    for (text, message) in [
        ("step A\nproduct P", "this step has no product"),
        ("product P volume 1\nstpe A\ntech rate 1 on L1\nstep B\ntech rate 1 on L1", "did you mean `step`?"),
        ("uses X 1\nproduct P", "this line has no product"),
        ("product P volume 1\nstep A\nstep B\ntech rate 1 on L1", "step `A` of product `P` has no technology"),
        ("product P volume 1\ntech rate 1 on L1\nstep A\ntech rate 1 on L1\nstep B", "belong to no step"),
    ] {
        let error = Plant::parse(&format!("{SHOP}{text}")).unwrap_err().to_string();
        assert!(error.contains(message) && error.matches("error:").count() == 1, "{text}:\n{error}");
    }
}

#[test]
fn a_likely_slip_gets_a_warning() {
    for (lines, message) in [
        ("uses Suger 1\nstock Sugar 5", "`Suger` is used, but nothing supplies it"),
        ("uses Suger 1\nstock Sugar 5", "did you mean `Sugar`?"),
        ("uses Syrup 1\nproduct Syrup\ntech rate 1 on Mixer", "order some of it"),
        ("uses Sugar 1\nstock Sugar 5\nreceipt Suger 5 at 9", "nothing uses `Suger`"),
        ("resource Fitters 1", "nothing needs `Fitters`"),
    ] {
        let plant = Plant::parse(&format!("{SHOP}{COLA}{lines}\norder A Cola volume 1")).unwrap();
        assert!(plant.warnings().concat().contains(message), "{lines}: {:?}", plant.warnings());
    }
    let sound = format!("{SHOP}{COLA}uses Cap1 1\nstock Cap1 5\nstock Cap2 5\nstock Salt 1\norder A Cola volume 1");
    assert_eq!(Plant::parse(&sound).unwrap().warnings(), [] as [String; 0]);
}
