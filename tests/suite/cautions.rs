//! What a table says and schedgen does not use stands in the report, until a `with` settles it.

use schedgen::{InputOptions, Plant};

use crate::support::Folder;

type Tables<'a> = &'a [(&'a str, &'a str)];

const CLEAN: [(&str, &str); 3] = [
    ("settings.csv", "time,h\nstart,2027-01-04 06:00\n"),
    ("orders.csv", "order,product,volume\nA,Jam,10\nB,Jam,10\nC,Satay,10\n"),
    ("rates.csv", "product,machine,rate (kg/h),family\nJam,MILL_1,10,plain\nSatay,MILL_1,10,peanut\nGin,Still,1,\n"),
];
const AVAILABLE_HOURS: (&str, &str) = ("machines.csv", "machine,Available hours\nMILL_1,16\n");
const WASH_TYPO: (&str, &str) = ("changeovers.csv", "from,to,time\n*,*,0.5\npeanuts,*,3\n");

fn week(replaced: Tables<'_>, more_settings: &str) -> Folder {
    let folder = Folder::new();
    CLEAN.iter().chain(replaced).for_each(|(file, text)| folder.write(&format!("week/{file}"), text));
    folder.write("week/settings.csv", format!("{}{more_settings}", CLEAN[0].1));
    folder
}

fn solve(folder: &Folder) -> (f64, Vec<String>) {
    let report = folder.run("solve week --solver builtin --format json").report();
    (report.makespan(), serde_json::from_value(report.0["cautions"].clone()).unwrap())
}

fn table_row(clause: &str) -> String {
    format!("table,\"{}\"\n", clause.replace('"', "\"\""))
}

/// The table gets one caution, which has `message` and offers `ignore`; and that silences it.
#[track_caller]
fn assert_caution(table: (&str, &str), message: &str, kind: &str, ignore: &str) {
    let (_, cautions) = solve(&week(&[table], ""));
    let clause = format!("with ignore = {ignore}`");
    assert!(matches!(&cautions[..], [only] if only.contains(message) && only.contains(&clause)), "{cautions:#?}");
    assert_eq!(solve(&week(&[table], &table_row(&format!("{kind} with ignore = {ignore}")))).1, [""; 0]);
}

#[test]
fn an_unused_column_that_looks_as_if_it_mattered_gets_a_caution() {
    for (kind, heading, [first, second], holds) in [
        ("orders", "Termin", ["2027-01-08", "2027-01-05"], "dates"),
        ("orders", "Pack date", ["46391", "46392"], "dates"),
        ("orders", "Made at", ["MILL_1", "MILL_1"], "machines"),
        ("orders", "Sold in", ["kg", "tonnes"], "units"),
        ("orders", "Sold in", ["tonnes", "tonnes"], "units"),
        ("orders", "Base UoM", ["kg", "t"], "units"),
        ("orders", "Dauer", ["30 min", "2 h"], "times"),
        ("rates", "Process", ["1", "2"], "the steps"),
        ("rates", "Vorgang", ["10", "20"], "the steps"),
        ("rates", "Teardown (min)", ["45", "20"], "times"),
        ("rates", "Max load", ["50", "50"], "batch sizes"),
        ("rates", "Plant OEE", ["85%", "0.9"], "a factor"),
    ] {
        let text = match kind {
            "orders" => format!("order,product,volume,{heading}\nA,Jam,1,{first}\nB,Jam,1,{second}\n"),
            _ => format!("product,machine,rate,{heading}\nJam,M1,1,{first}\nJam,M2,1,{second}\nSatay,M3,1,{first}\n"),
        };
        let ignore = if heading.contains(' ') { format!("\"{heading}\"") } else { heading.into() };
        let message = format!("{kind}.csv, row 1: the column `{heading}` is not used, but seems to hold {holds}");
        assert_caution((&format!("{kind}.csv"), &text), &message, kind, &ignore);
    }
}

#[test]
fn columns_that_cannot_change_the_plan_stay_quiet() {
    let tables = [
        (
            "orders.csv",
            "order,Line,product,volume,UoM,Customer,Price,Size,Batch no,Empty date\nA,1,Jam,10,KG,Ahl,3.5,L,4711,\nB,2,Satay,10,kg,Berg,4,M,4712,\n",
        ),
        (
            "rates.csv",
            "product,machine,rate (kg/h),Cost per hour,Teardown time,Description\nJam,M1,10,80,0,red\nJam,M2,10,90,0,red\nSatay,M1,10,80,0,hot\nGin,Still,1,1,0,dry\n",
        ),
        ("changeovers.csv", "machine,from,to,time\n*,*,*,1\nM1,Jam,Jam,2\nM1,Gin,Jam,1\nStill,Gin,Jam,1\n"),
        ("downtime.csv", "machine,from,to,Duration (h),Reason\nM1,1,2,1,Service\nStill,1,2,1,Service\n"),
        ("README.txt", "Exported on Mondays."),
        ("plan.csv", ""),
        ("~$rates.xlsx", ""),
    ];
    assert_eq!(solve(&week(&tables, "")).1, [""; 0]);
}

#[test]
fn the_with_that_a_caution_offers_reads_the_column() {
    let orders = [("orders.csv", "order,product,volume,Termin\nA,Jam,10,2027-01-08\n")];
    assert!(solve(&week(&orders, "")).1[0].contains("`table` and `orders with due = Termin`"));
    let folder = week(&orders, "table,orders with due = Termin\ntable,orders with ignore = Other\n");
    assert_eq!(solve(&folder).1, [""; 0]);
    folder.run("convert week").prints("order A Jam volume 10 due 2027-01-09 00:00");
}

#[test]
fn available_hours_may_be_a_capacity() {
    assert_caution(AVAILABLE_HOURS, "cannot begin", "machines", "\"Available hours\"");
    for (field, makespan) in [("ignore", 3.0), ("available", 19.0)] {
        let row = table_row(&format!("machines with {field} = \"Available hours\""));
        assert_eq!(solve(&week(&[AVAILABLE_HOURS], &row)), (makespan, Vec::new()));
    }
}

#[test]
fn a_name_that_nothing_else_knows_gets_a_caution() {
    assert_caution(WASH_TYPO, "did you mean `peanut`?", "changeovers", "peanuts");
    let several = ("changeovers.csv", "from,to,time\n*,*,1\nRum,Vodka,3\n");
    assert_caution(several, "`Rum` and `Vodka`", "changeovers", "\"unknown names\"");
    assert_caution(
        ("changeovers.csv", "line,from,to,time\n*,*,*,1\nMIL_1,*,Jam,3\n"),
        "`MILL_1`?",
        "changeovers",
        "MIL_1",
    );
    assert_caution(("shifts.csv", "machine,days,from,to\nMIL_1,mon,6,14\n"), "`MILL_1`?", "shifts", "MIL_1");
}

#[test]
fn the_stop_of_a_machine_that_the_plant_lacks_is_skipped() {
    let stops = ("downtime.csv", "machine,from,to\nMILL_1,1,3\nMILL_7,0,9\n");
    assert_caution(stops, "no machine of the plant: `MILL_7`", "downtime", "MILL_7");
    assert_eq!(solve(&week(&[stops], "")).0, 5.0);
}

#[test]
fn a_dropped_diagonal_gets_a_caution() {
    for text in ["from,to,time\n*,*,7\nJam,Jam,3\n", ",Jam,Satay\nJam,3,7\nSatay,7,3\n"] {
        assert_caution(("changeovers.csv", text), "from `Jam` to itself", "changeovers", "diagonal");
    }
    let plant = "machines M\nproduct P\ntech rate 1 on M\norder A P volume 1\norder B P volume 1\n";
    for setup in ["setup M: P -> P 3\n", "setup M matrix\nP\nP 3\nend\n"] {
        let warnings = Plant::parse(&format!("{plant}{setup}")).unwrap().warnings().join("\n");
        assert!(warnings.contains("from `P` to itself") && warnings.contains("`plus`"), "{warnings}");
    }
}

#[test]
fn a_skipped_file_gets_a_caution() {
    let stops = ("downtime.txt", "machine\tfrom\tto\nMILL_1\t1\t3\n");
    assert_caution(stops, "`table` and `downtime \"downtime.txt\"`", "orders", "downtime.txt");
    assert_eq!(solve(&week(&[stops], &table_row("downtime \"downtime.txt\""))), (5.0, Vec::new()));
    assert_caution(("holidays.csv", "day\n2027-01-06\n"), "`holidays.csv`", "orders", "holidays.csv");
}

#[test]
fn a_skipped_sheet_gets_a_caution_unless_it_is_spare() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheets = [("orders", CLEAN[1].1), ("rates", CLEAN[2].1), ("Shift plan", "machine\n"), ("Sheet2", "")];
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        (0..).zip(text.lines()).for_each(|(row, line)| _ = sheet.write_row(row, 0, line.split(',')).unwrap());
    }
    let folder = Folder::new();
    folder.write("week", workbook.save_to_buffer().unwrap());
    let (_, cautions) = solve(&folder);
    assert!(matches!(&cautions[..], [only] if only.contains("`shifts sheet \"Shift plan\"`")), "{cautions:#?}");
}

#[test]
fn a_header_of_unknown_words_gets_the_with_to_write() {
    let folder = week(&[("orders.csv", "Lot ID,Type,Ampoules\nK1,Jam,100\n")], "");
    let error = Plant::load(folder.path("week"), &InputOptions::default()).unwrap_err().to_string();
    assert!(error.contains("with product = Type`") && error.contains("with volume = Ampoules`"), "{error}");
}

#[test]
fn a_caution_stands_in_every_view_and_outlives_the_tables() {
    let folder = week(&[WASH_TYPO], "");
    folder.run("emit week -o week.mps --start start.sol").ok().says("warning: `peanuts` is skipped");
    std::fs::remove_dir_all(folder.path("week")).unwrap();
    for view in ["txt", "html", "svg", "json", "xlsx"] {
        folder.run(&format!("read start.sol -o plan.{view}")).ok();
    }
    for view in ["txt", "html", "svg", "json"] {
        assert!(folder.read(&format!("plan.{view}")).contains("`peanuts`"), "{view}");
    }
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(folder.path("plan.xlsx")).unwrap();
    let sheets = calamine::Reader::worksheets(&mut workbook);
    assert!(
        sheets.iter().flat_map(|(_, sheet)| sheet.cells()).any(|(.., cell)| cell.to_string().contains("`peanuts`"))
    );
}
