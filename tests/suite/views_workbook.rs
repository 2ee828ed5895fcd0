//! The report as a workbook, and its way back through `verify`.

use calamine::{Data, Reader, Xlsx, open_workbook};
use rust_xlsxwriter::{Format, Workbook};

use crate::support::week::week;
use crate::support::{Folder, Report, assert_close};

/// The runs' times are no whole seconds, and one lies in the hour that the clocks repeat.
const PLANT: &str = "time h\nstart 2027-10-31 00:00\nzone Europe/Berlin\nmachines A B\nproduct \"=1+1\"\n tech rate 7 on A or B\n\
                     product \"007\"\n tech rate 7 on A\norder \"0012\" \"=1+1\" volume 23 due 2\norder \"1-2\" \"007\" volume 10\n\
                     setup *: * -> * 0.25\n";

fn sample() -> (Folder, Report) {
    let (folder, first) = (Folder::with_plant(PLANT), 23.0 / 7.0);
    let (start, end) = (first + 0.25, first + 0.25 + 10.0 / 7.0);
    folder.write("runs.csv", format!("order,technology,start,end\n0012,=1+1.A,0,{first}\n1-2,007,{start},{end}\n"));
    let report = folder.run("verify plant.sch runs.csv -o plan.xlsx -o - --format json").report();
    (folder, report)
}

fn rows(folder: &Folder, sheet: &str) -> Vec<Vec<Data>> {
    let mut workbook: Xlsx<_> = open_workbook(folder.path("plan.xlsx")).unwrap();
    workbook.worksheet_range(sheet).unwrap().rows().map(<[Data]>::to_vec).collect()
}

fn texts(row: &[Data]) -> Vec<String> {
    row.iter().map(Data::to_string).collect()
}

fn day(cell: &Data) -> f64 {
    match cell {
        Data::DateTime(date) => date.as_f64(),
        other => panic!("{other:?} is no date"),
    }
}

/// Saves the runs again as `edited.xlsx`, as coarsely as a spreadsheet may: dates to the second, numbers to 15 digits.
fn save_edited(folder: &Folder, edit: impl FnOnce(&mut Vec<Vec<Data>>)) {
    let (mut workbook, mut rows) = (Workbook::new(), rows(folder, "Runs"));
    edit(&mut rows);
    workbook.add_worksheet().set_name("My notes").unwrap();
    let sheet = workbook.add_worksheet().set_name("Runs").unwrap();
    let as_date = Format::new().set_num_format("dd/mm/yyyy hh:mm");
    for (row, cells) in (0..).zip(&rows) {
        for (column, cell) in (0..).zip(cells) {
            let written = match cell {
                Data::Empty => continue,
                Data::Float(number) => sheet.write(row, column, format!("{number:.14e}").parse::<f64>().unwrap()),
                Data::DateTime(_) => {
                    sheet.write_with_format(row, column, (day(cell) * 86_400.0).round() / 86_400.0, &as_date)
                }
                other => sheet.write(row, column, other.to_string()),
            };
            written.unwrap();
        }
    }
    workbook.save(folder.path("edited.xlsx")).unwrap();
}

#[test]
fn cells_are_real_dates_and_numbers_and_names_stay_text() {
    let (folder, _) = sample();
    let runs = rows(&folder, "Runs");
    assert_eq!(texts(&runs[0])[..7], ["Order", "Product", "Technology", "Machines", "Start", "End", "Volume"]);
    assert_eq!(runs[1][..2], [Data::String("0012".into()), Data::String("=1+1".into())]);
    assert_eq!((day(&runs[1][4]), &runs[1][6]), (46_691.0, &Data::Float(23.0)));
    assert_close(24.0 * (day(&runs[1][5]) - 46_691.0), 23.0 / 7.0 - 1.0, "the clocks went back an hour");

    let orders = rows(&folder, "Orders");
    let late = texts(&orders[0]).iter().position(|heading| heading == "Late by (h)").unwrap();
    assert!(matches!(orders[1][late], Data::Float(hours) if (hours - 9.0 / 7.0).abs() < 1e-9));
    assert!(texts(&orders[1]).last().unwrap().contains("starts at once, but needs 3 h 17 min"));
    let work: Vec<String> = rows(&folder, "Work lists").iter().map(|row| row[3].to_string()).collect();
    assert_eq!(work, ["Work", "run", "setup", "run"]);
    assert_eq!(rows(&folder, "Work lists")[2].last().unwrap(), "setup =1+1 -> 007, 15 min");
    assert!(
        rows(&folder, "Summary")
            .iter()
            .any(|row| row[..2] == [Data::String("Setup time (h)".into()), Data::Float(0.25)])
    );
}

#[test]
fn tables_have_frozen_headers_and_filters_and_no_formulas() {
    let (folder, _) = sample();
    let mut archive = zip::ZipArchive::new(std::fs::File::open(folder.path("plan.xlsx")).unwrap()).unwrap();
    for sheet in 3..=8 {
        let xml =
            std::io::read_to_string(archive.by_name(&format!("xl/worksheets/sheet{sheet}.xml")).unwrap()).unwrap();
        assert!(xml.contains("state=\"frozen\"") && xml.contains("<autoFilter") && !xml.contains("<f>"), "{xml}");
    }
}

#[test]
fn an_order_that_is_due_on_friday_reads_friday() {
    let folder = Folder::with_plant(
        "time h\nstart 2027-03-08 06:00\nmachines M\nproduct P volume 1 due 2027-03-12\n tech rate 1 on M\n",
    );
    folder.run("solve plant.sch --solver builtin -o plan.xlsx").ok();
    let orders = rows(&folder, "Orders");
    let cell = |heading: &str| day(&orders[1][texts(&orders[0]).iter().position(|own| own == heading).unwrap()]);
    assert_eq!(cell("Due").floor() - cell("Start").floor(), 4.0);
    assert!(cell("Due").fract() > 0.9999);
}

#[test]
fn the_chart_has_a_row_for_each_machine_with_its_orders() {
    let chart = rows(&sample().0, "Chart");
    let filled = |row: &[Data]| texts(row).into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>();
    assert_eq!(
        (filled(&chart[2]), filled(&chart[3])),
        (["A", "0012", "1-2"].map(String::from).to_vec(), vec!["B".into()])
    );
}

#[test]
fn the_runs_come_back_exactly() {
    for folder in [sample().0, week(60)] {
        let report = folder.run("verify plant.sch runs.csv -o plan.xlsx -o - --format json").report();
        let again = folder.run("verify plant.sch plan.xlsx --tolerance 0 --format json");
        assert_eq!((again.stderr.clone(), again.report()), (String::new(), report));
    }
    let folder = Folder::with_plant("time min\nmachines M\nproduct P volume 1\n tech rate 3 on M\n");
    folder.run("solve plant.sch --solver builtin -o plan.xlsx").ok();
    assert_eq!(texts(&rows(&folder, "Runs")[0])[4..], ["Start (min)", "End (min)", "Volume"]);
    assert_eq!(folder.run("verify plant.sch plan.xlsx --format json").report().runs(), [("P", 0.0, 1.0 / 3.0)]);
}

#[test]
fn saving_again_and_sorting_lose_nothing() {
    let (folder, report) = sample();
    save_edited(&folder, |rows| rows.swap(1, 2));
    let again = folder.run("verify plant.sch edited.xlsx --tolerance 0 --format json");
    assert_eq!(again.stderr, "");
    assert!((again.report().makespan() - report.makespan()).abs() < 1e-12);
}

#[test]
fn a_planners_edits_count() {
    let (folder, _) = sample();
    let typed = |text: &str| Data::String(text.into());
    save_edited(&folder, |rows| {
        rows[2][4..6].clone_from_slice(&[typed("2027-10-31 08:00"), typed("2027-10-31 09:26")])
    });
    let moved = folder.run("verify plant.sch edited.xlsx --format json");
    assert_eq!((moved.stderr.clone(), moved.report().runs()[1].1), (String::new(), 9.0));

    save_edited(&folder, |rows| rows[2][4] = typed("2027-10-31 01:00"));
    folder.run("verify plant.sch edited.xlsx").fails(1, "overlaps");
    save_edited(&folder, |rows| rows[2][..7].fill(Data::Empty));
    folder.run("verify plant.sch edited.xlsx").fails(1, "1-2: the runs make 0");
    save_edited(&folder, |rows| rows[1][3] = typed("B"));
    folder
        .run("verify plant.sch edited.xlsx")
        .says("sheet Runs, cell D2: `machines` says B")
        .says("make it =1+1.B")
        .ok();
    save_edited(&folder, |rows| rows[2][5] = Data::Float(46_691.25));
    folder.run("verify plant.sch edited.xlsx").fails(2, "a date that lost its format").says("cell F3");
}

#[test]
fn a_workbook_without_runs_is_refused() {
    let (folder, mut workbook) = (sample().0, Workbook::new());
    workbook.add_worksheet().write(0, 0, "orders").unwrap();
    workbook.add_worksheet();
    workbook.save(folder.path("other.xlsx")).unwrap();
    folder.run("verify plant.sch other.xlsx").fails(2, "it has no sheet called Runs");
}
