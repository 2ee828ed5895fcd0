//! Setups that were left out, overridden, or given in another unit or direction.

use crate::support::Folder;

const PLANT: &str = "machines L\nproduct A volume 10\ntech rate 10 on L\nproduct B volume 10\ntech rate 10 on L\n\
                     product C volume 10\ntech rate 10 on L\n";
const SOLVE: &str = "solve plant.sch --solver builtin --format json";

fn typed(setups: &str) -> Folder {
    Folder::with_plant(&format!("time h\n{PLANT}{setups}"))
}

fn from_file(table: &str) -> Folder {
    let folder = typed("setup L from \"m.csv\"");
    folder.write("m.csv", table);
    folder
}

#[test]
fn pairs_that_were_never_given_cost_nothing_and_are_named() {
    for (folder, pairs) in [
        (typed("setup L: A -> B C 2\nsetup L: B -> C 3"), "3 pairs on L (B -> A, C -> A, C -> B)"),
        (from_file("from,A,B,C\nA,,5,5\nB,,,5\nC,,,\n"), "3 pairs on L (B -> A, C -> A, C -> B)"),
        (from_file("from,A,B\nA,,5\nB,5,\n"), "4 pairs on L (A -> C, B -> C, C -> A, ...)"),
    ] {
        folder.run("check plant.sch").ok().says(pairs).says("`setup L: * -> * 0`");
        let report = folder.run(SOLVE).report();
        assert_eq!(report.makespan(), 3.0);
        assert!(report.0["cautions"].to_string().contains(pairs), "{report:?}");
        folder.run("convert plant.sch -o copy.sch").ok();
        folder.run("check copy.sch").says(pairs);
    }
}

#[test]
fn no_pair_is_missed_where_none_could_matter() {
    for setups in [
        "",
        "setup L: * -> * 0\nsetup L: A -> B 2",
        "setup L: A -> B forbidden",
        "setup L: clean -> A 1",
        "setup L: A B C -> A B C 1\nproduct Unordered\ntech rate 1 on L",
    ] {
        assert_eq!(typed(setups).run("check plant.sch").ok().stderr, "", "{setups}");
    }
    let from_initial = "setup L: A B C -> A B C 1\nproduct Old\ntech rate 1 on L\ninitial L Old";
    typed(from_initial).run("check plant.sch").says("3 pairs on L (Old -> A, Old -> B, Old -> C)");
}

#[test]
fn each_statement_that_later_ones_override_gets_a_warning() {
    let folder = typed("setup L: A <-> B 5\nsetup L: A <-> C 5\nsetup *: * -> * 0.5");
    let warnings = folder.run("check plant.sch").ok().says("plant.sch:9:1").says("plant.sch:10:1").stderr;
    assert_eq!(warnings.matches("later statements override all that this one sets").count(), 2);
    assert_eq!(folder.run(SOLVE).report().makespan(), 4.0);
}

#[test]
fn a_unit_in_a_heading_is_converted() {
    let rows = "A,B,C\nA,,30,30\nB,30,,30\nC,30,30,\n";
    for heading in ["Changeover times in minutes,,,\nfrom/to (min),", "Wash [min]\n,", "setup_minutes,"] {
        assert_eq!(from_file(&format!("{heading}{rows}")).run(SOLVE).report().makespan(), 4.0, "{heading}");
    }
    from_file(&format!("in hours\n(min),{rows}")).run(SOLVE).fails(2, "names two units");
    from_file(&format!("(weeks),{rows}")).run(SOLVE).fails(2, "cannot be converted");
    let folder = from_file(&format!("(min),{rows}"));
    folder.write("plant.sch", format!("time shifts\n{PLANT}setup L from \"m.csv\""));
    folder.run(SOLVE).fails(2, "cannot be converted").says("m.csv:1:1");
    folder.write("plant.sch", format!("{PLANT}setup L from \"m.csv\""));
    folder.run("check plant.sch").ok().says("so they are not converted");
}

#[test]
fn a_corner_tells_whether_rows_are_from_or_to() {
    let order = |heading: &str| {
        let report = from_file(&format!("{heading}\nA,,9,9\nB,1,,9\nC,9,1,\n")).run(SOLVE).report();
        report.runs().iter().map(|run| run.0).collect::<String>()
    };
    for heading in ["to \\ from,A,B,C", ",From\nTo,A,B,C", "From,A,B,C\nTo,,,"] {
        assert_eq!(order(heading), "ABC", "{heading}");
    }
    for heading in ["from \\ to,A,B,C", ",A,B,C", ",To\nFrom,A,B,C"] {
        assert_eq!(order(heading), "CBA", "{heading}");
    }
    from_file("to,A,B\nA,,1\n").run(SOLVE).fails(2, "write `from \\ to`");
}

#[test]
fn a_master_matrix_and_a_list_are_read() {
    let master = from_file("from,A,B,C,D\nA,,1,1,1\nB,1,,1,1\nC,1,1,,1\nD,1,1,1,\n");
    let outcome = master.run(SOLVE).says("skipped the changeovers of what is not ordered (`D`)");
    assert_eq!(outcome.report().makespan(), 5.0);
    let list = from_file("from,to,hours\nA,B,1\nA,C,1\nB,A,2\nB,C,1\nC,A,2\nC,B,1\n");
    assert_eq!(list.run(SOLVE).report().makespan(), 5.0);
}
