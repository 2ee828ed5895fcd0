//! Setups that are kept by class: their limits, and what `check` says of one pair.

use crate::support::{Folder, project_file};

/// So many products on one machine, in three colours.
fn coloured(products: usize, setups: &str) -> String {
    let product = |at| format!("product P{at} volume 1 has colour c{}\n tech rate 1 on M\n", at % 3);
    format!("machines M\n{}{setups}", (0..products).map(product).collect::<String>())
}

#[test]
fn the_manual_shows_what_check_says_of_a_pair() {
    let page = project_file("docs/commands.md");
    let section = page.split_once("### Why a changeover").unwrap().1;
    let block = |opening| section.split_once(opening).unwrap().1.split_once("```").unwrap().0;
    let (command, output) = block("```text\n$ schedgen ").split_once('\n').unwrap();
    assert_eq!(Folder::with_plant(block("```sch\n")).run(command).ok().stdout, output);
}

#[test]
fn check_explains_sums_gaps_and_rows_of_tables() {
    let folder = Folder::with_plant(&coloured(4, "setup M from list.csv\nsetup M by colour: c0 -> c1 2\nsetup M adds"));
    folder.write("list.csv", "from,to,time\nP0,P1,5\nP0,*,1\nP1,P0,x\n");
    let explained = |pair: &str| folder.run(&format!("check plant.sch --setup {pair}"));
    let sum = explained("m p0 P1").ok().prints("P0 -> P1 on M takes 7, the sum of its parts");
    sum.prints("from list.csv, row 2: P0,P1,5")
        .prints("overrides 1 from list.csv, row 3")
        .prints("colour, c0 -> c1: 2");
    explained("M P1 P0").prints("P1 -> P0 on M is forbidden");
    explained("M P3 P0").prints("takes 0, as nothing gives it a time").prints("colour, c0 in both: none given");
    explained("M clean P0").prints("clean -> P0 on M takes 0");
    explained("M P0 P0").prints("follows itself at no cost");
    explained("N P0 P1").fails(2, "the plant has no machine `N`");
    explained("M P0 Q").fails(2, "no product or technology `Q`");
}

#[test]
fn a_machine_without_a_matrix_has_the_same_setups() {
    let folder = Folder::with_plant(&coloured(2100, "setup M: * -> * 1\nsetup M by colour 5\nsetup M: P0 -> P1 9"));
    for (pair, time) in [("P0 P1", 9), ("P3 P1", 5), ("P0 P3", 1)] {
        folder.run(&format!("check plant.sch --setup M {pair}")).ok().prints(&format!("on M takes {time}"));
    }
}

#[test]
fn a_limit_names_the_flag_that_raises_it() {
    let pairs: String = (0..5).map(|at| format!("setup M: P{at} -> P{} 1\n", at + 1)).collect();
    let folder = Folder::with_plant(&coloured(6, &pairs));
    folder.run("check plant.sch --max-input-techs 5").fails(2, "raise it with --max-input-techs");
    folder.run("check plant.sch --max-input-setups 20").fails(2, "raise it with --max-input-setups");
    folder.run("check plant.sch --max-input-techs 6 --max-input-setups 36").ok();
}

#[test]
fn forgotten_setups_mind_attributes_and_steps() {
    let warnings = |plant: &str| Folder::with_plant(plant).run("check plant.sch").ok().stderr;
    assert_eq!(warnings(&coloured(6, "setup M by colour 5")), "");
    // Of 30 pairs, 6 keep their colour and 4 are given.
    assert!(warnings(&coloured(6, "setup M by colour: c0 -> c1 5")).contains("20 pairs on M"));
    let steps = "machines M\nproduct A volume 1\n step x\n  tech rate 1 on M\n step y\n  tech rate 1 on M\n\
                 product B volume 1\n tech rate 1 on M\nsetup M: A <-> B 1\n";
    assert!(warnings(steps).contains("1 pair on M"));
    assert_eq!(warnings(&format!("{steps}setup M: A.x -> A.y 0")), "");
}
