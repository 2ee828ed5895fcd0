//! Routings, job lists, matrices and master data in the shapes that plants keep them.

use schedgen::{InputOptions, Plant};

use crate::support::Folder;

type Tables<'a> = &'a [(&'a str, &'a str)];

const SETTINGS: &str = "time,h\nstart,2027-01-04 06:00\n";
const ORDERS: (&str, &str) = ("orders", "order,product,volume\nA,Cola,10\nB,Water,20\n");
const RATES: (&str, &str) = ("rates", "product,machine,rate\nCola,L1,5\nWater,L1,4\nWater,L2,2\n");
const TYPED_ORDERS: &str = "order A Cola volume 10\norder B Water volume 20\n";
const TYPED_RATES: &str =
    "machines L1 L2\nproduct Cola\ntech rate 5 on L1\nproduct Water\ntech rate 4 on L1\ntech rate 2 on L2\n";
const MOULDER: (&str, &str) = (
    "orders",
    "Order,Part,Hours,Press,Mould,Due date\n101,7,5.5,12,12,2027-01-08\n102,7,2,12,40,\n103,8,0,14,40,2027-01-08\n\
     104,8,3,,40,2027-01-08\n105,9,3,14,12,2027-01-08\n",
);

/// The usual orders and rates, unless `tables` replaces them or, with no text, removes them.
fn week(tables: Tables<'_>, table_rows: &[&str]) -> Folder {
    let folder = Folder::new();
    let rows: String = table_rows.iter().map(|row| format!("table,\"{}\"\n", row.replace('"', "\"\""))).collect();
    folder.write("week/settings.csv", format!("{SETTINGS}{rows}"));
    let usual = [ORDERS, RATES].into_iter().filter(|(name, _)| tables.iter().all(|(other, _)| other != name));
    for (name, text) in usual.chain(tables.iter().copied()).filter(|(_, text)| !text.is_empty()) {
        folder.write(&format!("week/{name}.csv"), text);
    }
    folder
}

fn load(tables: Tables<'_>, table_rows: &[&str]) -> Result<Plant, String> {
    Plant::load(week(tables, table_rows).path("week"), &InputOptions::default()).map_err(|error| error.to_string())
}

/// Returns the warnings.
#[track_caller]
fn means(tables: Tables<'_>, table_rows: &[&str], typed: &str) -> Vec<String> {
    let plant = load(tables, table_rows).unwrap_or_else(|error| panic!("{tables:?}\n{error}"));
    let typed = Plant::parse(&format!("plant week\ntime h\nstart 2027-01-04 06:00\n{typed}")).unwrap();
    assert_eq!(plant.to_string(), typed.to_string(), "{tables:?}");
    plant.warnings().iter().filter(|remark| remark.starts_with("warning")).cloned().collect()
}

#[track_caller]
fn assert_quietly_means(tables: Tables<'_>, table_rows: &[&str], typed: &str) {
    assert_eq!(means(tables, table_rows, typed), [""; 0]);
}

fn usual_with(more: &str) -> String {
    format!("{TYPED_RATES}{TYPED_ORDERS}{more}")
}

#[test]
fn a_routing_by_product_goes_by_its_operation_numbers() {
    let rates = "Item,Operation No,Operation,Work Center,Setup time (min),Minutes per piece,Queue time (h)\n\
                 Cola,100,Pack,Packer,30,0,\nCola,10,Mix,Mixer,15,6,\nCola,20,Fill,L1,0,12,2\nCola,20,Fill,L2,0,15,\n\
                 Water,10,Fill,L1,,3,\n";
    let typed = "machines Packer Mixer L1 L2\nproduct Cola\nstep Mix\ntech rate 10 plus 0.25 on Mixer\n\
                 step Fill wait 2\ntech rate 5 on L1\ntech rate 4 on L2\nstep Pack\ntech takes 0.5 on Packer\n\
                 product Water\nstep Fill\nuses Cap 2\ntech rate 20 on L1\nstock Cap 50\n";
    let materials = ("materials", "Item,Op no,Component,Qty per\nWater,10,Cap,2\nGin,10,Cork,1\n");
    let tables = [("rates", rates), materials, ("stock", "item,on hand\nCap,50\n")];
    assert_quietly_means(&tables, &[], &format!("{typed}{TYPED_ORDERS}"));
}

#[test]
fn a_routing_by_order_may_name_types_of_machines_and_setup_families() {
    let tables = [
        ("orders", "order,due\nA,2027-01-05\nB,\n"),
        (
            "rates",
            "order,sequence,machine type,setup family,processing time (min)\n\
             A,2,Mill,soft,30\nA,1,Lathe,hard,45\nB,1,Lathe,soft,60\nC,1,Saw,soft,5\n",
        ),
        ("machines", "machine,type\nM1,Mill\nT1,Lathe\nT2,Lathe\n"),
        ("changeovers", "machine,from,to,minutes\nLathe,soft,hard,15\nLathe,hard,soft,30\n"),
        ("downtime", "machine,from,to\nLathe,1,2\n"),
    ];
    let typed = "machines M1 T1 T2\nproduct A volume 1 due 2027-01-05\nstep \"1\"\ntech takes 0.75 on T1 or T2\n\
                 step \"2\"\ntech takes 0.5 on M1\nproduct B volume 1\nstep \"1\"\ntech takes 1 on T1 or T2\n\
                 setup T1 T2: B -> A 0.25\nsetup T1 T2: A -> B 0.5\ndown T1 T2 from 1 to 2\n";
    assert_quietly_means(&tables, &[], typed);
}

#[test]
fn a_job_list_needs_no_rates_and_may_have_steps() {
    let jobs = "job,operation,machine,duration,due\nJ1,1,M1,3,\nJ1,2,M2 | M1,2,9\nJ2,1,M2,4,7\n";
    let typed = "machines M1 M2\nproduct J1 volume 1 due 9\nstep \"1\"\ntech takes 3 on M1\nstep \"2\"\n\
                 tech takes 2 on M2 or M1\nproduct J2 volume 1 due 7\nstep \"1\"\ntech takes 4 on M2\n";
    assert_quietly_means(&[("orders", jobs), ("rates", "")], &[], typed);
    assert!(load(&[("rates", "")], &[]).unwrap_err().contains("no table called `rates`"));
}

#[test]
fn rows_that_cannot_be_planned_are_named_with_the_where_that_leaves_them_out() {
    const WHERE: &str = "orders where Press is not empty and Hours is not 0";
    let tables = [MOULDER, ("rates", ""), ("changeovers", "from,to,time\n*,*,1\n7,9,2\n")];
    let error = load(&tables, &[]).unwrap_err();
    assert_eq!(error.matches("error:").count(), 1, "{error}");
    assert!(["no machine (`104`)", "of 0 (`103`)", WHERE].iter().all(|part| error.contains(part)), "{error}");
    let warnings = load(&tables, &[WHERE]).unwrap().warnings().join("\n");
    assert!(warnings.contains("`with needs = Mould`"), "{warnings}");
    // Two jobs of one part need no changeover, and press 12 is not mould 12.
    for (clause, makespan) in [("ignore = Mould", 7.5), ("needs = Mould", 8.5), ("machine = Press + Mould", 9.5)] {
        let folder = week(&tables, &[&format!("{WHERE} with {clause}")]);
        let report = folder.run("solve week --solver builtin --time-limit 2 --format json").report();
        assert_eq!(report.makespan(), makespan, "{clause}");
    }
}

#[test]
fn cavities_and_batches_share_a_cycle() {
    let typed = |tech: &str| usual_with("").replace("rate 5 on L1", &format!("{tech} on L1"));
    for (heading, cells, row, tech) in [
        ("Cycle time (min),Cavities", ["30,8", "15,1", "30,"], "", "takes 0.5 per 8"),
        ("Hours per batch,Batch size", ["3,50", "0.25,", "0.5,"], "", "takes 3 per 50"),
        ("rate,Max load", ["5,10", "4,", "2,"], "rates with batch size = \"Max load\"", "takes 2 per 10"),
    ] {
        let [first, second, third] = cells;
        let rates = format!("product,machine,{heading}\nCola,L1,{first}\nWater,L1,{second}\nWater,L2,{third}\n");
        assert_quietly_means(
            &[("rates", &rates)],
            &Vec::from_iter(Some(row).filter(|row| !row.is_empty())),
            &typed(tech),
        );
    }
}

#[test]
fn a_time_that_may_be_of_a_unit_or_of_an_order_is_not_guessed() {
    let rates = [("rates", "product,machine,Run time (h)\nCola,L1,0.2\nWater,L1,0.25\nWater,L2,0.5\n")];
    let error = load(&rates, &[]).unwrap_err();
    assert!(error.contains("with time = \"Run time (h)\"") && error.contains("with duration = "), "{error}");
    assert_quietly_means(&rates, &["rates with time = \"Run time\""], &usual_with(""));
}

#[test]
fn rates_and_eligibility_may_be_matrices() {
    for rates in [
        "Product,Description,L1,L2\nCola,dark,5,\nWater,clear,4,2\n",
        "Line,Cola,Water\nL1,5,4\nL2,-,2\n",
        ",L1,L2\nCola,5,0\nWater,4,2\n",
        "Cases per day\nSKU,Price,L1,L2\nCola,3,120,x\nWater,1,96,48\n",
        "SKU,L1 (min per case),L2 (min per case)\nCola,12,\nWater,15,30\n",
    ] {
        assert_quietly_means(&[("rates", rates)], &[], &usual_with(""));
    }
    let marks = ("rates", "product,rate,L1,L2\nCola,5,x,\nWater,4,yes,1\n");
    assert_quietly_means(&[marks], &[], &usual_with("").replace("rate 2", "rate 4"));
}

#[test]
fn a_date_may_have_its_time_in_another_column() {
    let orders =
        ("orders", "order,product,volume,Due date,Due time\nA,Cola,10,05.01.2027,14:00\nB,Water,20,06.01.2027,\n");
    let typed = usual_with("down L1 from 2027-01-05 08:00 to 2027-01-05 10:30\n")
        .replace("volume 10", "volume 10 due 2027-01-05 14:00")
        .replace("volume 20", "volume 20 due 2027-01-06");
    for stops in [
        "machine,Start date,Start time,End date,End time\nL1,2027-01-05,08:00,2027-01-05,10:30\n",
        "machine,Date,From,To\nL1,2027-01-05,08:00,10:30\n",
    ] {
        assert_quietly_means(&[orders, ("downtime", stops)], &[], &typed);
    }
}

#[test]
fn shifts_may_have_dates() {
    let shifts = "machine,days,date,from,to\nL1,mon,,06:00,14:00\nL1,,9 Jan 2027,6,12\nL2,,2027-01-05 to 2027-01-07,22:00,06:00\n";
    let typed = "shifts L1: mon 06:00-14:00\nshifts L1: 2027-01-09 06:00-12:00\nshifts L2: 2027-01-05 to 2027-01-07 22:00-06:00\n";
    assert_quietly_means(&[("shifts", shifts)], &[], &usual_with(typed));
}

#[test]
fn changeovers_may_go_by_the_attributes_of_a_product_master() {
    let products = ("products", "SKU,Colour,Allergen\nCola,dark,\nWater,clear,\nSatay,brown,nuts\n");
    let typed = usual_with("setup * by Colour 0.5\nsetup * by Colour: dark -> clear 2\n")
        .replace("product Cola", "product Cola has Colour dark")
        .replace("product Water", "product Water has Colour clear");
    for changeovers in [
        "attribute,from,to,minutes\ncolour,dark,clear,120\ncolour,*,*,30\nallergen,nuts,*,240\n",
        "From colour,To colour,Hours\ndark,clear,2\n*,*,0.5\n",
        "from \\ to (min),dark,clear,*\ndark,,120,\n*,,,30\n",
    ] {
        assert_quietly_means(&[products, ("changeovers", changeovers)], &[], &typed);
    }
    for (changeovers, message) in [
        ("attribute,from,to,time\nallergen,nutz,*,4\n", "did you mean `nuts`?"),
        ("attribute,from,to,time\nformat,*,*,4\n", "no product has the attribute `format`"),
    ] {
        assert!(load(&[products, ("changeovers", changeovers)], &[]).unwrap().warnings().join("\n").contains(message));
    }
}

#[test]
fn resources_stock_and_materials_have_tables() {
    let tables = [
        ("rates", "product,machine,rate,Operators,Tool\nCola,L1,5,2,Die A\nWater,L1,4,0,\nWater,L2,2,1,\n"),
        ("resources", "resource,units,kept,setups\nOperators,3,,\nDie A,,yes,\nFitters,1,,*\n"),
        ("shifts", "resource,days,from,to\nFitters,mon-fri,06:00,14:00\n"),
        ("stock", "Material,On hand (t),Arrival\nSugar,1,\nSugar,2,2027-01-06\n"),
        ("materials", "Parent,Component,Qty (kg)\nCola,Sugar,250\n"),
    ];
    let more = "resource Operators 3\nresource \"Die A\" 1 kept\nresource Fitters 1\nsetup * needs Fitters\n\
                shifts Fitters: mon-fri 06:00-14:00\nstock Sugar 1\nreceipt Sugar 2 at 2027-01-06\n";
    let typed = usual_with(more)
        .replace("tech rate 5 on L1", "uses Sugar 0.25\ntech rate 5 on L1 needs \"Die A\", 2 Operators")
        .replace("rate 2 on L2", "rate 2 on L2 needs Operators");
    assert_quietly_means(&tables, &[], &typed);
}

#[test]
fn an_order_may_name_its_machine_its_start_its_unit_and_a_note() {
    let orders = "order,product,qty,UoM,Line,at,Remarks,Needed on\nA,Cola,0.01,t,,,\"Ahl, first\",2027-01-05\n\
                  B,Water,20,kg,L2,2027-01-05 08:00,,\n";
    let typed = usual_with("")
        .replace("volume 10", "volume 10 due 2027-01-05 note \"Ahl, first\"")
        .replace("volume 20", "volume 20 on L2 at 2027-01-05 08:00");
    assert_quietly_means(&[("orders", orders), ("rates", &RATES.1.replace("rate", "kg/h"))], &[], &typed);
}

#[test]
fn with_takes_constants_and_sums_and_where_negations() {
    let tables = [
        ("orders", "order,line,product,status\nA,1,Cola,open\nA,2,Cola,closed\nB,1,,open\n"),
        ("rates", "product,Setup (min),Teardown (h),rate\nCola,30,1,5\n"),
    ];
    let rows = [
        "orders where status is not closed and product is not empty with volume = 2, order = order + line",
        "rates with machine = L1, fixed time = Setup + Teardown",
    ];
    assert_quietly_means(
        &tables,
        &rows,
        "machines L1\nproduct Cola\ntech rate 5 plus 1.5 on L1\norder A-1 Cola volume 2\n",
    );
    assert!(load(&[], &["rates with machine = mashine"]).unwrap_err().contains("has no column `mashine`"));
}

#[test]
fn a_guess_that_fails_is_a_caution_and_never_an_error() {
    for (table, message) in [
        (("orders", "order,product,volume,machine\nA,Cola,10,L2\nB,Water,20,\n"), "`Cola` has no rate on `L2`"),
        (("orders", "order,product,volume,at\nA,Cola,10,2027-01-01\nB,Water,20,\n"), "before the plant's start"),
        (("orders", "order,product,volume,Ship by\nA,Cola,10,soon\nB,Water,20,\n"), "neither a date nor a time"),
        (("orders", "order,product,volume,machine,hours\nA,Cola,10,,2\nB,Water,20,,5\n"), "with duration = hours"),
        (("rates", "product,machine,rate,Setup\nCola,L1,5,long\nWater,L1,4,\nWater,L2,2,\n"), "cell of `Setup`"),
        (("rates", "product,machine,rate,Tool\nCola,L1,5,T1\nWater,L1,4,\nWater,L2,2,\n"), "with needs = Tool"),
        (("rates", &format!("{}Colla,L3,5\n", RATES.1)), "did you mean `Cola`?"),
        (("resources", "resource,capacity\nL1,2\n"), "is a machine too"),
        (("stock", "bin,shelf\n1,2\n"), "with ignore = stock.csv"),
        (("materials", "product,item,quantity\nCola,Sugar,1\n"), "the plant has no stock"),
        (("materials", "product,item,quantity\nBrause,Sugar,1\n"), "no product of the plant: `Brause`"),
    ] {
        let warnings = means(&[table], &[], &usual_with("")).join("\n");
        assert!(warnings.contains(message), "{message}:\n{warnings}");
    }
    assert_quietly_means(&[("stock", "bin,shelf\n1,2\n")], &["orders with ignore = stock.csv"], &usual_with(""));
    let chosen =
        load(&[("orders", "order,product,volume,Ship by\nA,Cola,10,soon\n")], &["orders with due = \"Ship by\""]);
    assert!(chosen.unwrap_err().contains("neither a date nor a time"));
}

#[test]
fn what_would_go_missing_in_silence_is_told() {
    let routing =
        ("rates", "product,step,machine,rate\nBrause,10,Mixer,1\nCola,20,L1,5\nWater,10,L1,4\nGin,10,Still,1\n");
    let master = [("products", "product,allergen\nCola,nuts\n"), ("changeovers", "attribute,time\nallergen,2\n")];
    for (tables, message) in [(&[routing][..], "did you mean `Cola`?"), (&master, "there is no row for `Water`")] {
        let plant = load(tables, &[]).unwrap();
        let warnings: Vec<_> = plant.warnings().iter().filter(|remark| remark.starts_with("warning")).collect();
        assert!(matches!(&warnings[..], [only] if only.contains(message)), "{warnings:#?}");
    }
    let matrix = ("rates", "product,L1,L2,L3\nCola,5,1,about 2\nWater,4,2,2\n");
    assert!(load(&[matrix], &[]).unwrap_err().contains("`about 2` is not a number"));
}
