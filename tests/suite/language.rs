//! The plant language.

use schedgen::Plant;

use crate::support::Folder;

const BASE: &str = "machines R1 R2\nproduct PE volume 120\n tech fast rate 8 on R1 R2\n tech slow rate 5.5 on R2\n\
                    product PP volume 80\n tech pp rate 6 on R2 R1\n";

/// The plant in its one canonical spelling.
fn meaning(text: &str) -> String {
    Plant::parse(text).unwrap_or_else(|error| panic!("{error}")).to_string()
}

#[test]
fn every_statement_has_its_meaning() {
    let text = r#"
        SETUP *: * -> * 0.5                  # before its names are declared
        plant "Film \"works\" \\ #1"
        time h
        preemptive YES
        split no
        product PE volume 1.2e2 deadline 40 split yes release 4
          tech pe-fast.1 rate 8 min 10 on R1, Экструдер
          tech pe_slow rate 5,5 on r2
        product "PP black" volume 80
          tech rate 6 on R2 экструдер
        product "end" volume 0
          tech "rate" rate 1 on R2
        machines R1 R2
        machines Экструдер "7"
        family all = plain, "PP black"
        family plain = PE
        setup R2 Экструдер: plain <-> "pp BLACK" 1.25
        setup R2 matrix
                    pe_slow  "end"
          pe_slow   9        3
          "end"     x        -
        end
        setup R2: "PP black" -> "end" forbidden
        initial R2 PE
        available R1 R2 6
    "#;
    let canonical = meaning(text);
    insta::assert_snapshot!(canonical);
    assert_eq!(meaning(&canonical), canonical);
}

#[test]
fn a_familys_diagonal_sets_the_changeovers_within_it() {
    let expected = meaning(&format!("{BASE}setup R2: fast <-> slow 2"));
    assert_eq!(meaning(&format!("{BASE}family F = PE\nsetup R2 matrix\n F\n F 2\nend")), expected);
}

#[test]
fn a_narrow_label_overrides_a_wide_one_in_any_order() {
    let expected = meaning(&format!("{BASE}setup R2: fast -> pp 1\nsetup R2: slow -> pp 2"));
    for rows in ["PE 1\nslow 2", "slow 2\nPE 1"] {
        assert_eq!(meaning(&format!("{BASE}setup R2 matrix\npp\n{rows}\nend")), expected);
    }
}

#[test]
fn all_of_a_files_errors_come_in_one_go() {
    let text = "machines R1 Extruder\nprodcut PE volume 120\n  tech fast rate 0 on R1\n  tech slow rate 5 on Extrudr\n\
                product 12 volume 1,500\n  tech rate 2 on R1\nsetup R1: fast -> slwo 3\nsetup R1 matrix\n  fast slow\n  fast - 1 2\n\
                product Плёнка volume x\n";
    insta::assert_snapshot!(Folder::with_plant(text).run("check plant.sch").fails(2, "").stderr);
}

#[test]
fn each_fault_names_its_cause_and_line() {
    let cases = [
        ("machines R1", "machine `R1` is declared twice"),
        ("machines 5", "looks like a number must be quoted: \"5\""),
        ("machines a/b", "must be in double quotes"),
        ("machines \"open", "this quote is never closed"),
        ("machines \" \"", "a name cannot be empty"),
        ("product fast volume 0", "`fast` is already the name of a technology"),
        ("product X volume 1", "product `X` has no technology"),
        ("order X PE", "expected `volume`, found the end of the line"),
        ("product X volume -1", "a volume cannot be negative"),
        ("product X volume inf", "expected a volume (a number), found `inf`"),
        ("product X volume 1e999", "out of range"),
        ("product X volume 1e40", "between 1e-30 and 1e30"),
        ("product X volume 1,500", "`1,500` is ambiguous"),
        ("product X volume 0 volume 0", "expected `split`, `release`, `deadline`, `due`"),
        ("tech PP rate 1 on R1", "needs a name of its own"),
        ("tech rate rate 1 on R1", "looks like a keyword must be quoted: \"rate\""),
        ("tech t rate 1 on R1 r1", "machine `r1` is listed twice"),
        ("tech t rate 1 on R1 min 3", "`min` goes before `on`"),
        ("tech t rate 1", "expected `plus`, `min`, `on` or `needs`"),
        ("family F = F", "circle of families"),
        ("family F PE", "expected `=`"),
        ("preemptive maybe", "expected `yes` or `no`"),
        ("setup R1: fast pp 1", "expected `->` or `<->`"),
        ("setup R1: fast -> pp", "expected a setup time (a number) or `forbidden`"),
        ("setup R1: fast -> pp -1", "a setup time cannot be negative"),
        ("setup R1: fast -> pp 1 week", "expected the end of the line"),
        ("setup from: fast -> pp 1", "looks like a keyword must be quoted"),
        ("setup R1 matrix", "this matrix has no `end`"),
        ("setup R1 from \"m.csv\"", "cannot name other files"),
        ("initial R1 slow", "`slow` does not use R1"),
        ("initial R2 PE", "`PE` has several technologies on R2"),
        ("available R1 R1 3", "given twice for R1"),
    ];
    for (line, message) in cases {
        let error = Plant::parse(&format!("{BASE}{line}\n")).unwrap_err().to_string();
        assert!(error.contains(message) && error.contains("<plant>:7:"), "{line}:\n{error}");
        assert_eq!(error.matches("error:").count(), 1, "{line}:\n{error}");
    }
}

#[test]
fn a_name_that_fits_two_when_case_is_ignored_is_an_error() {
    let error = Plant::parse("machines ab AB\nproduct P volume 1\ntech rate 1 on Ab").unwrap_err().to_string();
    assert!(error.contains("it could be `ab` or `AB`"), "{error}");
}

#[test]
fn an_empty_plant_is_an_error() {
    Folder::with_plant("# nothing\n").run("check plant.sch").fails(2, "the plant has no product");
}

#[test]
fn a_statement_that_sets_no_pair_gets_a_warning() {
    let outcome = Folder::with_plant(&format!("{BASE}setup R1: slow -> pp 1")).run("check plant.sch");
    outcome
        .says("warning: this statement sets no pair\n --> plant.sch:7:1")
        .prints("plant: 2 products, 3 technologies, 2 machines");
}

#[test]
fn a_general_setup_needs_no_matrix() {
    let techs: String = (0..5001).map(|tech| format!("tech t{tech} rate 1 on M\n")).collect();
    let plant = Plant::parse(&format!("machines M\nproduct P volume 1\n{techs}setup *: * -> * 1")).unwrap();
    assert_eq!(plant.warnings(), [""; 0]);
}
