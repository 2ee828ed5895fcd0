//! Plants from CSV tables, as planners and ERP systems keep them.

use schedgen::{InputOptions, Plant};

use crate::support::tiny::Dice;
use crate::support::{Folder, mangle};

const TYPED: &str = "plant week\ntime h\nstart 2027-01-04 06:00\nmachines L1 L2\n\
                     product Cola\ntech rate 9 on L1 or L2\nproduct Water\ntech rate 12.5 on L1\n\
                     order A Cola volume 1500 due 2027-01-05\norder B Water volume 80 due 2027-01-13 12:00 after A wait 2\n\
                     setup L1: Cola -> Water 1.5\nsetup L1: Water -> Cola 0.5\ninitial L1 Water\n\
                     down L2 from 2027-01-06 to 2027-01-06\nshifts *: mon-fri 06:00-22:00\n";
const CLEAN: [(&str, &str); 7] = [
    ("settings", "time,h\nstart,2027-01-04 06:00\n"),
    ("machines", "machine,initial\nL1,Water\nL2,\n"),
    ("rates", "product,machine,rate\nCola,L1 | L2,9\nWater,L1,12.5\n"),
    ("orders", "order,product,volume,due,after,wait\nA,Cola,1500,2027-01-05,,\nB,Water,80,2027-01-13 12:00,A,2\n"),
    ("changeovers", "from,to,time\nCola,Water,1.5\nWater,Cola,0.5\n"),
    ("downtime", "machine,from,to\nL2,2027-01-06,2027-01-06\n"),
    ("shifts", "machine,days,from,to\n*,mon-fri,06:00,22:00\n"),
];

/// A folder `week` of the clean tables, with some replaced.
fn week(replaced: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    CLEAN.iter().chain(replaced).for_each(|(table, text)| folder.write(&format!("week/{table}.csv"), text));
    folder
}

fn load(folder: &Folder, name: &str) -> Result<Plant, String> {
    Plant::load(folder.path(name), &InputOptions::default()).map_err(|error| error.to_string())
}

/// Returns the warnings and notes.
#[track_caller]
fn assert_means(replaced: &[(&str, &str)], typed: &str) -> String {
    let plant = load(&week(replaced), "week").unwrap_or_else(|error| panic!("{replaced:?}\n{error}"));
    assert_eq!(plant.to_string(), Plant::parse(typed).unwrap().to_string(), "{replaced:?}");
    plant.warnings().join("\n")
}

#[test]
fn tables_and_the_same_plant_typed_give_the_same_model() {
    assert_eq!(assert_means(&[], TYPED), "");
    let folder = week(&[]);
    folder.write("typed.sch", TYPED);
    folder.run("emit week -o a.lp --depfile a.d").ok();
    folder.run("emit typed.sch -o b.lp").ok();
    assert_eq!(folder.read("a.lp"), folder.read("b.lp"));
    assert!(CLEAN.iter().all(|(table, _)| folder.read("a.d").contains(&format!("week/{table}.csv"))));
}

#[test]
fn a_model_depends_on_its_folder_of_tables_unless_it_lies_in_it() {
    let folder = week(&[]);
    for (model, is_watched) in [("a.lp", true), ("week/a.lp", false)] {
        folder.run(&format!("emit week -o {model} --depfile a.d")).ok();
        assert_eq!(folder.read("a.d").starts_with(&format!("{model}: week ")), is_watched);
    }
}

#[test]
fn the_code_fences_around_a_pasted_table_are_no_rows() {
    for (table, text) in CLEAN {
        assert_eq!(assert_means(&[(table, &format!("```csv\n{text}```\n"))], TYPED), "", "{table}");
    }
}

#[test]
fn the_habits_of_real_files_give_the_same_plant() {
    let orders = [
        "Open orders;;;;;\n;;;;;\nOrder No.;SKU;qty_cases;due_date;Predecessor;Wait (min);Customer\n\
         A;COLA;1.500,0;05.01.2027;n/a;0;Ahl\nB;Water;80;13 Jan 2027 12:00;Cola;120;Berg\nTotal;;1580;;;;\n",
        "order,item,Quantity,DueDate,after,wait,\n,,cases,,,min,\nA,Cola,1500,05/01/2027,-,,\nB,Water,80,13/01/2027 12:00,A,120,\n,,1580,,,,\n",
        "order\tproduct\tvolume\tdue\tafter\twait\nA\tCola\t1500\t46392\nB\tWater\t80\t46400.5\tA\t2:00\n",
    ];
    let rates = [
        "line_id,sku,units_per_hour,capable\nL1,Cola,9,1\nL2,Cola,9,1\nL1,Water,12.5,1\nL2,Water,12.5,0\nL9,Tonic,?,1\n",
        "product,line,minutes per case\nCola,L1 or L2,400 s\nWater,L1,4.8\nWater,L2,n/a\n",
        "product,machine,rate (per 2 h)\nCola | Tonic,L1|L2,18\n\"Fanta 0,5\",L1,3\nWater,L1,25\n",
    ];
    let changeovers = [
        "line,from_sku,to_sku,changeover_min\nL1,Cola,Water,90\nL1,Water,Cola,0:30\nL1,Cola,Cola,n/a\nL1,Cola,Tonic,?\nL7,Cola,Water,1\n",
        "from,to,setup_hours\nWater,Cola,0.5\n*,*,1.5\n",
        "Line,from \\ to (min),Tonic,Water,Cola\nL1,Water,5,,30\nL1,Cola,5,90,\nL2,Cola,5,10,\n",
    ];
    let others = [
        ("settings", "Setting,Value,Remark\nTime unit,h,as the rates\nStart date,46391.25,\nzone,,none\n"),
        ("machines", "Line,Current product,Owner\nL1,water,Ann\nL2,CLEAN,Bo\n"),
        ("downtime", "Resource,Start,End,Reason\nL2,06.01.2027,2027-01-07 00:00,Service\n"),
        (
            "shifts",
            "Line,Weekdays,Start,End\n\"L1, L2\",Monday to Friday,6,2:00 PM\nall,\"Mo,Tu,We,Th,Fr\",14:00:00,22:00\n",
        ),
    ];
    let tables = [("orders", orders), ("rates", rates), ("changeovers", changeovers)];
    for replaced in tables.iter().flat_map(|(table, texts)| texts.map(|text| (*table, text))).chain(others) {
        let said = assert_means(&[replaced], TYPED);
        let for_unknown_names = said.matches("warning: skipped what is no").count();
        assert_eq!(said.matches("warning:").count(), for_unknown_names, "{said}");
    }
}

#[test]
fn a_note_says_what_was_used_and_what_was_skipped() {
    let orders =
        "order,SKU,qty,due,after,wait,Priority\nA,Cola,1500,2027-01-05,,,1\nB,Water,80,2027-01-13 12:00,A,2,9\n";
    let rates = "product,machine,rate\nCola,L1 | L2,9\nWater,L1,12.5\nTonic,L1,1\nTonic,L2,1\nGin,L3,1\n";
    let said = assert_means(&[("orders", orders), ("rates", rates)], TYPED);
    for part in [
        "`SKU` as product, `qty` as volume",
        "did not use `Priority`",
        "3 rows for what is not ordered (`Tonic` and `Gin`)",
    ] {
        assert!(said.contains(part), "{said}");
    }
}

#[test]
fn amounts_are_counted_as_the_orders_count_them() {
    let orders = CLEAN[3].1.replace("volume", "volume (kg)");
    assert_means(&[("orders", &orders), ("rates", "product,machine,t/h\nCola,L1|L2,0.009\nWater,L1,0.0125\n")], TYPED);
    let error =
        load(&week(&[("orders", &orders), ("rates", "product,machine,pallets/h\nCola,L1,1\nWater,L1,1\n")]), "week");
    assert!(error.unwrap_err().contains("this column counts in pallets, but the orders count in kg"));
}

#[test]
fn a_plant_file_names_tables_and_their_columns() {
    let folder = week(&[]);
    folder.write(
        "demand.csv",
        "sku,qty_target,qty_made,Ship by,priority\nCola,5,1,2027-01-05,2\nWater,6,0,,1\nWater,7,0,,1\n",
    );
    folder.write("lines.csv", "sku,line_id,line_name,site,rate,family\nCola,1,Mixer + (L1 | L2),N,9,dark\nWater,2,L1,N,8,\nWater,3,L3,S,8,\nTonic,1,L1,N,1,\n");
    let tables = "table orders \"demand.csv\" with volume = qty_target, due = \"Ship by\", weight = priority\n\
                  table rates \"lines.csv\" where site = N with machine = line_name\n";
    let typed = "machines Mixer L1 L2\nproduct Cola volume 5 due 2027-01-05 weight 2\ntech rate 9 on Mixer (L1 or L2)\n\
                 product Water\ntech rate 8 on L1\nfamily dark = Cola\nproduct Tonic\n\
                 order Water-1 Water volume 6\norder Water-2 Water volume 7\n";
    let common = "plant p\ntime h\nstart 2027-01-04\nsetup L1: * -> * 1\nsetup L1: dark Tonic -> Water 2\n";
    folder.write("plant.sch", format!("{common}{tables}"));
    let plant = load(&folder, "plant.sch").unwrap();
    assert_eq!(
        plant.to_string(),
        Plant::parse(&format!("{common}{typed}")).unwrap().to_string().replace("product Tonic\n", "")
    );
    assert_eq!(plant.files(), ["plant.sch", "demand.csv", "lines.csv"].map(|name| folder.path(name)));
    folder.write("plant.sch", format!("{common}table orders \"demand.csv\"\ntable rates \"lines.csv\""));
    folder.run("check plant.sch").fails(2, "add `with volume = qty_target`").says("`with machine = line_name`");
    folder.run("check demand.csv").fails(2, "demand.csv is a table, not a plant");
}

#[test]
fn a_machine_may_start_set_for_what_it_does_not_make() {
    let changeovers = "from,to,time\n*,*,1\nWater,Cola,3\nTonic,Cola,4\n";
    for (state, setup) in [("Water", 3.0), ("Tonic", 4.0), ("Cola", 0.0)] {
        let folder = week(&[
            ("machines", &format!("machine,initial\nMixer,{state}\n")),
            ("rates", "product,machine,rate\nCola,Mixer + (L1 | L2),1\nWater,L1,1\n"),
            ("orders", "product,volume,split\nCola,2,no\n"),
            ("changeovers", changeovers),
        ]);
        let report = folder.run("solve week --solver builtin --format json").report();
        assert_eq!(report.makespan(), setup + 2.0, "{state}");
    }
}

#[test]
fn a_matrix_of_yes_and_no_says_what_is_allowed() {
    let typed = TYPED.replace("Water 1.5", "Water forbidden").replace("setup L1: Water -> Cola 0.5\n", "");
    assert!(
        assert_means(&[("changeovers", ",Cola,Water\nCola,Yes,No\nWater,Yes,Yes\n")], &typed).contains("`No` forbids")
    );
}

#[test]
fn a_table_with_only_its_header_says_nothing() {
    let typed: String = TYPED
        .lines()
        .filter(|line| !line.starts_with("down") && !line.starts_with("setup"))
        .map(|line| format!("{line}\n"))
        .collect();
    assert_eq!(assert_means(&[("downtime", "machine,from,to\n"), ("changeovers", "from,to,time\n")], &typed), "");
}

#[test]
fn an_empty_order_list_is_no_plant() {
    assert!(load(&week(&[("orders", "product,volume\n")]), "week").unwrap_err().contains("the plant has no order"));
}

#[test]
fn a_line_break_in_a_name_is_a_space_and_a_row_of_dashes_is_nothing() {
    let orders = CLEAN[3].1.replace("\nB,", "\n-,-,-\n\"B\n2\",");
    assert_means(&[("orders", &orders)], &TYPED.replace("order B", "order \"B 2\""));
}

#[test]
fn one_cause_gives_one_message_that_names_the_cell() {
    let orders = |rows: &str| ("orders", format!("order,product,volume,due\n{rows}"));
    let rates = |rows: &str| ("rates", format!("product,machine,rate\nWater,L1,1\n{rows}"));
    let changeovers = |rows: &str| ("changeovers", format!("from,to,time\n{rows}"));
    for ((table, text), message, place) in [
        (orders("A,Cola,1,\nA,Water,1,\n"), "order `A` is given twice", "orders.csv:3:1"),
        (orders("A,Gin,1,\nB,Rum,1,\nC,Gin,1,\n"), "likewise in 1 more place: row 3 (`Rum`)", "orders.csv:2:3"),
        (orders("A,Cola,,\nB,Cola,,\n"), "this row has no volume", "orders.csv:2:8"),
        (orders("A,Cola,#N/A,\n"), "holds the error `#N/A`", "orders.csv:2:8"),
        (orders("A,Cola,1,5,2027-01-05\n"), "more cells than the header", "orders.csv:2:12"),
        (orders("A,Cola,1,04/02/2027\nB,Cola,1,05/02/2027\n"), "`dates dmy` or `dates mdy`", "orders.csv:2:10"),
        (orders("A,Cola,1,14:00\n"), "this time of day has no date", "orders.csv:2:10"),
        (orders("A,Cola,1,soon\nB,Cola,1,later\n"), "neither a date nor a time", "orders.csv:2:10"),
        (orders("A,Cola,1,2027-01-05\nB,Cola,1"), "ends in the middle of this row", "orders.csv:3:1"),
        (("orders", "sku,item,qty\nCola,Cola,1\n".into()), "`orders with product = sku`", "orders.csv:1:5"),
        (rates("Cola,\"L1, L2\",1\n"), "write `L1 | L2` for either machine", "rates.csv:3:6"),
        (rates("Cola,L1,1\n\"Cola, Gin\",L2,1\n"), "a comma here is ambiguous", "rates.csv:4:1"),
        (rates("Cola,L1,1\nCola,L1,2\n"), "two rows disagree on `Cola` on `L1`", "rates.csv:4:9"),
        (rates("0Cola,L1,1\n"), "the rates have `0Cola`, which is another name", "orders.csv:2:3"),
        (changeovers("Cola,Water,1\nCola,Water,2\n"), "the other is in row 2", "changeovers.csv:3:12"),
        (changeovers("Cola,Water,n/a\nWater,Cola,n/a\n"), "write `x` to forbid it", "changeovers.csv:2:12"),
        (
            ("machines", "machine,initial\nL1,Gin\n".into()),
            "unknown technology, product or family `Gin`",
            "machines.csv:2:4",
        ),
        (("shifts", "machine,days,from,to\nL1,mon,6.30,14:00\n".into()), "not a time of day", "shifts.csv:2:8"),
        (("settings", "time,h\nstrat,2027-01-04\n".into()), "did you mean `start`?", "settings.csv:2:1"),
    ] {
        let error = load(&week(&[(table, &text)]), "week").unwrap_err();
        assert!(error.contains(message) && error.contains(place), "{message} at {place}:\n{error}");
        assert_eq!(error.matches("error:").count(), 1, "{error}");
    }
}

#[test]
fn what_may_be_a_slip_gets_a_warning() {
    for (replaced, message) in [
        (("machines", "machine\nLine 1\nL2\n"), "no rate uses `Line 1`, and `L1` is not listed here"),
        (("orders", "product,volume\nCola,1\nWater,1\nCola,1\n"), "this row repeats another"),
        (("changeovers", "from,to,time\nCola,Water,1\n"), "1 pair on L1 (Water -> Cola.L1)"),
        (("changeovers", "from,to,time\nColla,Water,1\n"), "did you mean `Cola`?"),
        (("changeovers", "line,from,to,time\nLine 1,Cola,Water,1\n"), "machines not in the plant (`Line 1`)"),
    ] {
        let said = load(&week(&[replaced]), "week").unwrap().warnings().join("\n");
        assert!(said.contains(message) && said.contains("warning"), "{message}:\n{said}");
    }
}

#[test]
fn no_mangled_table_causes_a_panic() {
    let (dice, folder) = (&mut Dice::new(14), week(&[]));
    let mut accepted = 0;
    for (table, text) in CLEAN.iter().cycle().take(1400) {
        folder.write(&format!("week/{table}.csv"), mangle(text, dice));
        if let Ok(plant) = load(&folder, "week") {
            assert_eq!(Plant::parse(&plant.to_string()).unwrap().to_string(), plant.to_string());
            accepted += 1;
        }
        folder.write(&format!("week/{table}.csv"), text);
    }
    assert!((100..1300).contains(&accepted), "{accepted}");
}
