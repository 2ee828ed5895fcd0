//! Workbooks as plants, `init` and `convert`.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use schedgen::{InputOptions, Plant};

use crate::support::tiny::{Dice, Tiny};
use crate::support::{Folder, Outcome, SCHEDGEN, project_file, project_files, project_path};

fn load(path: impl AsRef<std::path::Path>) -> Plant {
    Plant::load(path, &InputOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

fn fixture(name: &str) -> std::path::PathBuf {
    project_path(&format!("tests/fixtures/workbooks/{name}"))
}

/// A plant of one order, whose sheet `orders` gets more from `fill`.
fn small_workbook(fill: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Folder {
    let mut workbook = Workbook::new();
    for (name, rows) in [
        ("rates", vec![vec!["product", "machine", "rate"], vec!["Cola", "L1", "9"]]),
        ("settings", vec![vec!["time", "h"], vec!["start", "2027-01-04"]]),
        ("orders", vec![vec!["product", "volume", "due"], vec!["Cola", "18"]]),
    ] {
        workbook.add_worksheet().set_name(name).unwrap().write_row_matrix(0, 0, rows).unwrap();
    }
    fill(workbook.worksheet_from_name("orders").unwrap());
    let folder = Folder::new();
    workbook.save(folder.path("week.xlsx")).unwrap();
    folder
}

#[test]
fn workbooks_of_other_programs_give_the_plant_that_they_hold() {
    let expected = load(fixture("planner.sch")).to_string();
    for name in ["openpyxl.xlsx", "libreoffice.xlsx", "libreoffice.xls", "libreoffice.ods"] {
        let plant = load(fixture(&format!("planner.{name}")));
        assert_eq!(plant.to_string(), expected, "{name}");
        let said = plant.warnings().join("\n");
        assert!(said.contains("no table is called so: `Read me`") && !said.contains("warning"), "{said}");
    }
}

#[test]
fn a_formula_without_a_value_names_its_cell() {
    let error = Plant::load(fixture("uncomputed.xlsx"), &InputOptions::default()).unwrap_err().to_string();
    assert!(error.contains("no stored value") && error.contains("uncomputed.xlsx, sheet Orders, cell D5"), "{error}");
    let zero_for_now = small_workbook(|sheet| _ = sheet.write_formula(1, 1, "=2*9").unwrap());
    zero_for_now.run("check week.xlsx").fails(2, "no stored value").says("sheet orders, cell B2");
}

#[test]
fn a_column_that_shows_only_midnights_holds_dates_alone() {
    let due = |rows: &[&str]| {
        let folder = small_workbook(|sheet| {
            for (row, date) in (1..).zip(rows) {
                let (date, shown) =
                    (ExcelDateTime::parse_from_str(date).unwrap(), Format::new().set_num_format("yyyy-mm-dd h:mm"));
                sheet
                    .write_row(row, 0, ["Cola", "18"])
                    .unwrap()
                    .write_datetime_with_format(row, 2, date, &shown)
                    .unwrap();
            }
        });
        folder.run("convert week.xlsx")
    };
    due(&["2027-01-05"]).says("read as a date alone").prints("due 2027-01-06 00:00");
    due(&["2027-01-05", "2027-01-07 12:00"]).prints("due 2027-01-05 00:00");
}

#[test]
fn a_plant_file_takes_one_sheet() {
    let folder = Folder::new();
    std::fs::copy(fixture("planner.openpyxl.xlsx"), folder.path("erp.xlsx")).unwrap();
    let plant =
        "time h\nmachines L\nproduct Water volume 1\ntech rate 1 on L\nproduct Tonic volume 1\ntech rate 1 on L\n";
    folder.write("plant.sch", format!("{plant}table changeovers \"erp.xlsx\" sheet \"CHANGEOVERS\""));
    folder.run("convert plant.sch").prints("Tonic     1     -");
    folder.write("plant.sch", format!("{plant}setup L from \"erp.xlsx\" sheet Wash"));
    folder.run("check plant.sch").fails(2, "erp.xlsx has no sheet `Wash`").says("`Changeovers`");
}

#[test]
fn the_input_limit_holds_for_what_a_workbook_unpacks_to() {
    let far_corner = small_workbook(|sheet| _ = sheet.write(1_048_575, 16_383, "checked").unwrap());
    far_corner.run("convert week.xlsx --max-input-mb 1").prints("product Cola volume 18");
    let long = "x".repeat(30_000);
    let shared_string = small_workbook(|sheet| (2..100).for_each(|row| _ = sheet.write(row, 5, &long).unwrap()));
    shared_string.run("check week.xlsx --max-input-mb 1").fails(2, "unpacks to more than the limit of 1 MB");

    let repeated = r#"<office:spreadsheet><table:table><table:table-row table:number-rows-repeated="1000000">
        <table:table-cell table:number-columns-repeated="90" office:value-type="float" office:value="1"/>
        </table:table-row></table:table></office:spreadsheet>"#;
    for (content, flag) in [(" ".repeat(2_000_000), "--max-input-mb 1"), (repeated.into(), "")] {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
        far_corner.write("big.ods", archive.finish().unwrap().into_inner());
        far_corner.run(&format!("check big.ods {flag}")).fails(2, "unpacks to more than the limit");
    }
}

#[test]
fn a_damaged_workbook_is_an_error() {
    let folder = Folder::new();
    for name in ["planner.openpyxl.xlsx", "planner.libreoffice.xls", "planner.libreoffice.ods"] {
        let bytes = std::fs::read(fixture(name)).unwrap();
        folder.write("cut", &bytes[..bytes.len() / 2]);
        folder.run("check cut").fails(2, "it is damaged");
    }
}

#[test]
fn a_changed_xls_file_neither_exhausts_memory_nor_shows_a_panic() {
    let original = std::fs::read(fixture("planner.libreoffice.xls")).unwrap();
    let data_of = |header: [u8; 4]| original.windows(4).position(|bytes| bytes == header).unwrap() + 4;
    let (dimensions, text_cell, within_a_formula) = (data_of([0, 2, 14, 0]), data_of([0xfd, 0, 10, 0]), 5721);
    let cases = [
        (dimensions..dimensions + 1, "a sheet claims an impossible size"),
        (dimensions + 4..dimensions + 8, "a sheet claims an impossible size"),
        (text_cell..text_cell + 4, "unpacks to more than the limit"),
        (within_a_formula..within_a_formula + 1, "it is damaged"),
    ];
    let folder = Folder::new();
    for (place, message) in cases {
        let mut bytes = original.clone();
        bytes[place].fill(0xff);
        folder.write("week.xls", bytes);
        assert_eq!(folder.run("check week.xls").fails(2, message).stderr.lines().count(), 1, "{message}");
    }
}

#[test]
fn init_writes_a_plant_that_works_and_overwrites_nothing() {
    let folder = Folder::new();
    for name in ["week.xlsx", "week.sch"] {
        folder.run(&format!("init {name}")).ok().says("schedgen solve");
        assert_eq!(folder.run(&format!("check {name}")).ok().stderr, "");
        folder.run(&format!("init {name}")).fails(2, "exists already");
    }
    assert_eq!(folder.run("convert week.xlsx").ok().stdout, folder.run("convert week.sch").ok().stdout);
    folder.run("init week.csv").fails(2, "as .sch or as .xlsx");
    folder.run("convert week.sch -o week.sch").fails(2, "is an input of this command");
}

#[test]
fn make_builds_a_model_from_a_workbook() {
    let folder = small_workbook(|_| {});
    folder.write("Makefile", project_file("Makefile"));
    Outcome::of(&mut folder.command("make", &format!("week.mps SCHEDGEN='{SCHEDGEN}'"))).ok();
    assert!(folder.read(".deps/week.mps.d").starts_with("week.mps: week.xlsx"));
}

#[test]
fn convert_loses_nothing_either_way() {
    let awkward = r#"plant "a \"b\""
        time min
        start 2027-10-30 06:00:30
        zone Europe/Berlin
        preemptive yes
        machines "R+1" "a, b" or "all" l1 L1 "(x)" idle
        product Total volume 1 due 46390.001 after "n/a"
          tech rate 1/3 on "R+1" "a, b" or
          tech slow rate 1e-7 min 2 on "R+1" "all"
        product "n/a" volume 0 pause no
        product "007" volume 3 deadline 2027-11-02
          tech "7" rate 1 on "R+1" l1 "(x)"
        product total
          tech rate 2 on L1 "R+1"
        product " A|B" volume 2 release 1260
          tech rate 2 on "R+1"
        order "1" "007" volume 2 due 2027-10-01 weight 0 after Total " A|B" wait 0.1
        setup "R+1": Total -> * 0.1
        setup "R+1": clean slow -> "007" forbidden
        initial "R+1" slow
        initial "all" "007"
        shifts "all" L1: sun 22:00-22:00
        down idle from 2027-10-31 to 2027-11-01"#;
    let routed = r#"time h
        start 2027-03-08 06:00
        machines Mixer L1 L2
        resource "2 Hands" 4
        resource "Die, A" 2 kept
        resource Fitters 2
        shifts Fitters L1: 2027-03-13 to 2027-03-15 22:00-06:00
        down "Die, A" from 2 to 3
        stock Sugar 5
        receipt Sugar 2 at 2027-03-10
        product Cola has step one, base dark
          step "20" has base "n/a"
            uses Sugar 0.1
            tech takes 2 per 40 plus 0.1 on Mixer needs 2 "Die, A", "2 Hands"
            tech takes 0 plus 3 on Mixer
          step "10" wait 1 within 1
            yields Foam 2
            tech rate 9 plus 10 min on L1 or L2
            tech takes 3 needs 3 "2 Hands"
        product Water has base clear, step two
          step Fill within 0
            uses Cola 1
            tech rate 2 on L1
        order A Cola volume 45 on L2 at 2027-03-09 note "-"
        order B Water volume 5 within 4 note "Ahl, \"first\"" after A
        setup L1 by base: dark -> clear 2
        setup L1 L2 by step 1
        setup L1 adds
        setup L1 needs 2 Fitters
        setup L2 needs Fitters
        initial L1 Cola"#;
    let dice = &mut Dice::new(3);
    let random: Vec<String> = (0..25)
        .map(|_| Tiny::random(dice, 5, false).with_rules(dice).with_orders(dice).with_calendars(dice).text())
        .collect();
    let examples = project_files("examples", ".sch").into_iter().map(|name| project_file(&format!("examples/{name}")));
    let folder = Folder::new();
    folder.write("changeovers.csv", project_file("examples/changeovers.csv"));
    for text in examples.chain(random).chain([awkward.into(), routed.into()]) {
        folder.write("plant.sch", &text);
        let plant = load(folder.path("plant.sch"));
        folder.write("plant.xlsx", plant.to_workbook().unwrap());
        folder.write("copy.sch", format!("{plant:#}"));
        for copy in ["plant.xlsx", "copy.sch"] {
            assert_eq!(format!("{:#}", load(folder.path(copy))), format!("{plant:#}"), "{copy} of\n{text}");
        }
    }
}
