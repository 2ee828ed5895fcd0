//! `verify` with steps, fixed times, resources, crews and stock.

use crate::support::solvers::Solver::{self, Cbc, Highs};
use crate::support::{Folder, Outcome, Report};

const SHOP: &str = "machines Mixer L1 L2\nresource Crew 2\nresource Fitters 1\nstock Sugar 10\nreceipt Sugar 10 at 2\n\
                    product Cola\n step Mix\n  uses Sugar 1\n  tech mix takes 1 per 5 on Mixer\n\
                    step Fill wait 1 within 3\n  tech fill rate 10 plus 1 on L1 or L2 needs 2 Crew\n\
                    product Crate volume 1\n uses Cola 10\n tech crate takes 1 needs Crew\n\
                    order A Cola volume 10 at 0 on L1\norder B Cola volume 10\n\
                    setup L1 L2: clean -> * 2\nsetup L1 L2 needs Fitters\n";
const RUNS: &str = "order,technology,start,end,setup_start\nA,mix,0,2,\nB,mix,2,4,\nA,fill.L1,3,5,0\nB,fill.L2,5,7,2\nCrate,crate,7,8,\n";

fn verify(plant: &str, runs: &str) -> Outcome {
    let folder = Folder::with_plant(plant);
    folder.write("runs.csv", runs);
    folder.run("verify plant.sch runs.csv --format json")
}

#[test]
fn each_kind_of_broken_schedule_is_named() {
    assert_eq!(verify(SHOP, RUNS).report().makespan(), 8.0);
    let cases = [
        ("B,mix,2,4,\n", "", "B (Mix): the runs make 0, short of the required volume of 10"),
        ("B,mix,2,4", "B,mix,2,3", "B (mix): the run at 2 works for 1, short of the 2 that it takes"),
        ("fill.L2,5,7", "fill.L2,5,6", "B (fill.L2): the run at 5 works for 1, short of the 2 that it takes"),
        (
            "B,mix,2,4",
            "B,mix,2,3,\nB,mix,3,4",
            "B (Mix) has 2 runs (at 2, 3), but a step with `takes` or `plus` is made in one",
        ),
        (
            "fill.L1,3,5",
            "fill.L1,2,4",
            "A (Fill) starts at 2, but comes after A (Mix), and the wait of 1 after it ends at 3",
        ),
        ("fill.L2,5,7", "fill.L2,8,10", "B (Fill) starts at 8, but must by 7: within 3 of B (Mix), which is done at 4"),
        (
            "2,4,\nA,fill.L1,3,5,0\nB,fill.L2,5,7",
            "2,6,\nA,fill.L1,3,5,0\nB,fill.L2,8,10",
            "B (Mix), which is done at 4",
        ),
        ("A,mix,0,2,\nB,mix,2,4", "A,mix,2,4,\nB,mix,0,2", "A starts at 2, but is fixed at 0"),
        ("A,fill.L1", "A,fill.L2", "A (Fill) must run on L1, which fill.L2 does not"),
        ("crate,7,8", "crate,6,7", "Crew has 2 units, but at 6 it needs 3, for B (fill.L2) and crate"),
        ("crate,7,8", "crate,0,1", "crate starts at 0 and uses 10 of Cola, but the stock is 0"),
        (
            "5,7,2",
            "5,7,1",
            "Fitters has 1 unit, but at 1 it needs 2, for the setup of L1 for A (fill.L1) and the setup of L2 for B",
        ),
        ("5,7,2", "5,7,4", "L2: B (fill.L2) starts at 5, but its setup, which the crew begins at 4, ends at 6"),
    ];
    for (old, new, message) in cases {
        assert!(RUNS.contains(old), "{old}");
        verify(SHOP, &RUNS.replace(old, new)).fails(1, message);
    }
}

#[test]
fn a_schedule_is_held_against_each_rule_of_a_changed_plant() {
    let cases = [
        ("10 at 2", "10 at 3", "B (mix) starts at 2 and uses 10 of Sugar, but the stock is 0"),
        ("Crew 2", "Crew 1", "A (fill.L1) needs 2 units of Crew, which has 1"),
        (
            "Crew 2",
            "Crew 2\ndown Crew from 4 to 4.5",
            "works for 1.5, short of the 2 that it takes, as it pauses for 0.5",
        ),
        ("Fitters 1", "Fitters 1\ndown Fitters from 3 to 4.5", "its setup, which the crew begins at 2, ends at 5.5"),
        ("setup L1 L2 needs Fitters", "setup L1 L2 needs Crew", "Crew has 2 units, but at 3 it needs 3"),
    ];
    for (old, new, message) in cases {
        verify(&SHOP.replace(old, new), RUNS).fails(1, message);
    }
}

#[test]
fn units_are_free_during_a_pause_unless_they_are_kept() {
    let plant = "machines M N\nresource Mould 1\ndown M from 1 to 3\nproduct A volume 2\n tech rate 1 on M needs Mould\n\
                 product B volume 2\n tech rate 1 on N needs Mould\n";
    let runs = "technology,start,end\nA,0,4\nB,1,3\n";
    verify(plant, runs).ok();
    verify(&plant.replace("Mould 1", "Mould 1 kept"), runs)
        .fails(1, "Mould has 1 unit, but at 1 it needs 2, for A and B");
}

#[test]
fn attributes_and_dated_shifts_hold() {
    let plant = "time h\nstart 2027-03-08 00:00\nmachines M\nshifts M: 2027-03-08 00:00-08:00\n\
                 product A volume 1 has base dark\n tech rate 1 on M\nproduct B volume 1 has base clear\n tech rate 1 on M\n\
                 setup M: * -> * 1\nsetup M by base 2\n";
    let runs = |start: u32| format!("technology,start,end\nA,0,1\nB,{start},{}\n", start + 1);
    verify(plant, &runs(3)).ok();
    verify(plant, &runs(2)).fails(1, "the setup after A ends at 2027-03-08 03:00");
    verify(&format!("{plant}setup M adds"), &runs(3)).fails(1, "the setup after A ends at 2027-03-08 04:00");
    verify(plant, &runs(24)).fails(1, "B: the runs make 0, short of the required volume of 1, as they pause for 1 h");
}

#[test]
fn the_second_mix_is_put_off_until_the_oven_is_nearly_free() {
    let linked = "machines Mixer Oven\nproduct MixA volume 1\n tech rate 1 on Mixer\nproduct MixB volume 1\n tech rate 1 on Mixer\n\
                  product BakeA volume 4 after MixA within 1\n tech rate 1 on Oven\n\
                  product BakeB volume 4 after MixB within 1\n tech rate 1 on Oven\n";
    let stepped = "machines Mixer Oven\nproduct Bread\n step Mix\n  tech takes 1 on Mixer\n step Bake within 1\n  tech takes 4 on Oven\n\
                   order A Bread volume 1\norder B Bread volume 1\n";
    for plant in [linked, stepped] {
        let searched = Folder::with_plant(plant).run("solve plant.sch --solver builtin --format json").report();
        let solved = Solver::installed(&[Highs, Cbc]).map(|solver| solver.report(plant, crate::model::ALONE));
        for report in solved.chain([searched]).collect::<Vec<Report>>() {
            let second_mix =
                report.runs().iter().filter(|run| run.0.contains("Mix")).map(|run| run.2).fold(0.0, f64::max);
            assert!(report.makespan() == 9.0 && (4.0..=5.0).contains(&second_mix), "{report:?}");
        }
    }
    let at_once = "technology,start,end\nMixA,0,1\nMixB,1,2\nBakeA,1,5\nBakeB,5,9\n";
    verify(linked, at_once).fails(1, "BakeB starts at 5, but must by 3: within 1 of MixB, which is done at 2");
}
