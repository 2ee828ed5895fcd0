//! Dates, orders, choices of machines and calendars in the plant language.

use schedgen::Plant;

use crate::support::{Folder, project_file};

const LINES: &str = "machines Mixer L1 L2\nproduct Cola\n tech rate 10 on L1\nproduct Water\n tech rate 10 on L1\n";
/// Time 0 is a Monday.
const DATED: &str = "time h\nstart 2027-01-04 06:00\n";

/// The plant in its one canonical spelling, which must read back as itself.
#[track_caller]
pub fn meaning(text: &str) -> String {
    let parse = |text: &str| Plant::parse(text).unwrap_or_else(|error| panic!("{error}")).to_string();
    let printed = parse(text);
    assert_eq!(parse(&printed), printed);
    printed
}

#[track_caller]
pub fn assert_same(preamble: &str, written: &str, plain: &str) {
    assert_eq!(meaning(&format!("{preamble}{written}")), meaning(&format!("{preamble}{plain}")), "{written}");
}

/// The start and end of the plant's one run, and its lateness.
fn only_run(text: &str) -> (f64, f64, f64) {
    let report =
        Folder::with_plant(&format!("{LINES}{text}")).run("solve plant.sch --solver builtin --format json").report();
    let [(_, start, end)] = report.runs()[..] else { panic!("{report:?}") };
    (start, end, report.0["lateness"].as_f64().unwrap())
}

#[test]
fn every_addition_has_its_meaning() {
    let text = r#"
        time hours
        start 4 Jan 2027 06:00
        zone europe/berlin
        minimize setups lateness
        pause no
        machines Mixer L1 L2
        shifts L1 L2: mon-fri 06:00-14:00, 14:00-22:00
        shifts L2: sat, sun 22:00-06:00
        down * from 06.01.2027 12:00 to 2027-01-06
        available Mixer 2027-01-04T07:30
        order 17 Cola volume 45 due 13/01/2027 weight 3 after Syrup wait 90 min
        product Syrup volume 6 pause yes release 2026-12-24
          tech rate 2/min on Mixer
        product Cola split no
          tech fast rate 9 on Mixer (L1 or L2)
          tech rate 25/3 on L1 or L2
        order "due" Syrup volume 1 due -2 deadline 05/01/2027
        order B Cola volume 2 split yes after 17, due release 0.001
        setup *: * -> * 30min
        setup L1: clean -> fast 1:30
        initial L1 clean
        initial L2 fast
    "#;
    insta::assert_snapshot!(meaning(text));
}

#[test]
fn durations_and_dates_count_in_the_plants_unit() {
    let preamble = format!("{DATED}{LINES}order A Cola volume 1 ");
    for (written, plain) in [
        ("release 2027-01-05", "release 18"),
        ("due 2027-01-05", "due 42"),
        ("deadline 5 Jan 2027", "deadline 42"),
        ("due 05.01.2027 00:00", "due 18"),
        ("due 2 days", "due 48"),
        ("due 01-05-2027\ndates mdy", "due 42"),
        ("due 05/01/2027 release 31/12/2026", "due 42"),
        ("\ndown L1 from 2027-01-05 to 2027-01-05", "\ndown L1 from 18 to 42"),
        (
            "\nsetup L1 matrix\nCola Water\nCola - 45 min\nWater 0:15 -\nend",
            "\nsetup L1: Cola -> Water 0.75\nsetup L1: Water -> Cola 0.25",
        ),
    ] {
        assert_same(&preamble, written, plain);
    }
}

#[test]
fn a_choice_gives_one_technology_for_each_way() {
    for (written, plain) in [
        ("tech rate 1 on L1 or L2", "tech P.L1 rate 1 on L1\ntech P.L2 rate 1 on L2"),
        ("tech rate 1 on Mixer (L1 or L2)", "tech P.Mixer.L1 rate 1 on Mixer L1\ntech P.Mixer.L2 rate 1 on Mixer L2"),
        ("tech t rate 1 on Mixer (L1 or L2)", "tech t.L1 rate 1 on Mixer L1\ntech t.L2 rate 1 on Mixer L2"),
        ("tech rate 1 on (Mixer L1) or L2", "tech P.Mixer.L1 rate 1 on Mixer L1\ntech P.L2 rate 1 on L2"),
    ] {
        assert_same("machines Mixer L1 L2\nproduct P volume 1\n", written, plain);
    }
}

#[test]
fn a_declared_name_wins_over_a_new_keyword() {
    let text = "machines a OR b down\nproduct clean volume 1\ntech rate 1 on a or b down\nproduct order volume 1\n\
                tech h rate 1 on a\nproduct after volume 1\ntech 2027-01-04 rate 1 on a\nproduct due volume 1 after after\n\
                tech 2h rate 1 on a\nsetup a: * -> * 9\nsetup a: clean -> h 2h 3\nsetup a matrix\nclean\norder 4\nafter 5\nend\n\
                initial a clean\navailable b down 2\n";
    let printed = meaning(text);
    for part in ["on a OR b down", "initial a clean", "available down 2", "after \"after\""] {
        assert!(printed.contains(part), "{part}:\n{printed}");
    }
    let rows: Vec<String> = printed.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for row in ["clean - 3 9 3", "h 4 - 9 9", "2027-01-04 5 9 - 9"] {
        assert!(rows.contains(&row.into()), "{row}:\n{printed}");
    }
}

#[test]
fn a_products_name_stands_for_all_its_orders() {
    let orders = format!("{LINES}order A Cola volume 1\norder B Cola volume 1\norder C Water volume 1 ");
    assert_same(&orders, "after Cola", "after B A");
}

#[test]
fn errors_help_with_the_likely_slip() {
    for (lines, message) in [
        (
            "order A Cola volume 1 due 2027-01-05\norder B Cola volume 1 due 2027-01-06",
            "a date needs the plant's `start`",
        ),
        ("setup L1: * -> * 30 min\navailable L1 2 h", "as in `time h`"),
        ("time shifts\nstart 2027-01-04\nshifts L1: mon 06:00-14:00", "`start` needs a `time`"),
        ("available L1 8 16", "down L1 from 8 to 16"),
        ("order A Colla volume 1", "did you mean `Cola`?"),
        ("order Cola volume 1", "as in `order A-17 Cola volume 45`"),
        ("order A Cola volume 1\norder A Water volume 1", "order `A` is given twice"),
        ("order A Cola volume 1 wait 2", "`wait` needs `after`"),
        ("order A Cola volume 1 after Z", "unknown order or product `Z`"),
        ("order A Cola volume 1 after B\norder B Water volume 1 after Cola", "cycle: A after B after A"),
        ("order A Cola volume 1 pause no", "`pause` goes on the product"),
        ("product P due 4", "no volume to apply to"),
        ("product P volume 1\ntech rate 1 on Mixer L1 or L2", "write `Mixer (L1 or L2)`"),
        ("product P volume 1\ntech rate 1 on L1 or", "needs a machine on each side"),
        ("product P volume 1\ntech rate 1/0 on L1", "a rate must lie between"),
        ("tech rate 2 on L1", "needs a name of its own"),
        ("down L1 from 8 to 2", "ends before it begins"),
        ("shifts L1: mon 06:00-14:00\nshifts L2: mon 06:00-14:00", "shifts need the plant's `start`"),
        ("minimise setups, latenes", "did you mean `lateness`?"),
        ("@order A Cola volume 1 due 04/02/2027", "add `dates dmy` or `dates mdy`"),
        ("@order A Cola volume 1 due 2027-02-30", "there is no day 30 in month 2"),
        ("@order A Cola volume 1 due 2027-01-05 25:00", "`25:00` is not a time of day"),
        ("@order A Cola volume 1 deadline 2027-01-01", "takes `due` instead"),
        ("@shifts L1: mon-fry 06:00-14:00", "`fry` is not a day of the week"),
        ("@zone Europe/Berln", "did you mean `Europe/Berlin`?"),
    ] {
        let error = Plant::parse(&format!("{LINES}{}", lines.replace('@', DATED))).unwrap_err().to_string();
        assert!(error.contains(message) && error.matches("error:").count() == 1, "{lines}:\n{error}");
    }
}

#[test]
fn what_may_not_mean_what_it_seems_gets_a_warning() {
    for (lines, message) in [
        ("order A Cola volume 1 weight 2", "a weight does nothing without `due`"),
        ("order A Cola volume 1 after Water", "`Water` has no orders"),
        ("order A Cola volume 1 release 14:00", "not a time of day"),
        ("order A Cola volume 1\ninitial L2 Cola", "`Cola` is not made on L2"),
    ] {
        let plant = Plant::parse(&format!("{DATED}{LINES}{lines}")).unwrap();
        assert!(plant.warnings().concat().contains(message), "{lines}: {:?}", plant.warnings());
    }
}

#[test]
fn after_cannot_join_orders_without_limit() {
    let orders = |product: &str, after: &str| -> String {
        (0..3200).map(|number| format!("order {product}{number} {product} volume 1 {after}\n")).collect()
    };
    let error = Plant::parse(&format!("{LINES}{}{}", orders("Cola", ""), orders("Water", "after Cola"))).unwrap_err();
    assert!(error.to_string().contains("more than 10000000 pairs of orders"), "{error}");
}

#[test]
fn a_night_shift_runs_into_the_next_day() {
    // Monday 22:00 to Tuesday 06:00, and then two hours of Tuesday night.
    assert_eq!(only_run(&format!("{DATED}shifts L1: mon-fri 22:00-06:00\norder A Cola volume 100")), (16.0, 42.0, 0.0));
}

#[test]
fn a_run_pauses_over_a_weekend_or_waits_for_its_end() {
    let text = format!("{DATED}shifts *: mon-fri 06:00-22:00\norder A Cola volume 40 release 2027-01-08 20:00\n");
    assert_eq!(only_run(&text), (110.0, 170.0, 0.0));
    assert_eq!(only_run(&format!("{text}pause no")), (168.0, 172.0, 0.0));
}

#[test]
fn a_clock_change_counts_only_with_a_zone() {
    let text = "time h\nstart 2027-03-27 22:00\norder A Cola volume 80 due 2027-03-28 06:00\n";
    assert_eq!(only_run(text), (0.0, 8.0, 0.0));
    assert_eq!(only_run(&format!("{text}zone Europe/Berlin")), (0.0, 8.0, 1.0));
    // The hour from 02:00 comes twice in October. A date is its first, so the second prints as a number.
    let autumn = format!("time h\nstart 2027-10-31 01:00\nzone Europe/Berlin\n{LINES}down L1 from 1.5 to 2.5");
    assert!(meaning(&autumn).contains("down L1 from 2027-10-31 02:30 to 2.5"));
}

#[test]
fn overlapping_stops_count_once() {
    assert_eq!(only_run("down L1 from 1 to 4\ndown * from 3 to 6\norder A Cola volume 20"), (0.0, 7.0, 0.0));
}

#[test]
fn an_overdue_order_is_late_from_its_due_date() {
    assert_eq!(only_run(&format!("{DATED}order A Cola volume 20 due 2027-01-03 weight 2")), (0.0, 2.0, 16.0));
}

#[test]
fn the_flag_overrides_the_files_ranking() {
    let folder = Folder::with_plant(&project_file("examples/week.sch"));
    folder.run("convert plant.sch").prints("minimise lateness, setups\n");
    folder.run("convert plant.sch --minimise setups,makespan").prints("minimise setups, makespan\n");
    folder.run("check plant.sch --minimise cost").fails(2, "choose lateness, makespan or setups");
}
