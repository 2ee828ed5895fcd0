//! Fixed starts, longest waits, resources and stock in the exported model. Each optimum is worked out beside its plant.

use serde_json::Value;

use crate::model::ALONE;
use crate::start::assert_satisfies;
use crate::support::solvers::Solver::{self, Cbc, Highs};
use crate::support::{Folder, assert_close};

/// Both solvers reach `least` with and without the search, whose schedule is a valid start.
#[track_caller]
fn assert_optimum(plant: &str, least: f64) {
    let folder = Folder::with_plant(plant);
    for solver in Solver::installed(&[Highs, Cbc]) {
        for options in [ALONE, "--search-time 0.01"] {
            let (report, context) =
                (solver.pipeline(&folder, "plant.mps", options).report(), format!("{solver:?} {options}\n{plant}"));
            assert_close(report.0["objective"]["value"].as_f64().unwrap(), least, &context);
            assert_eq!(report.status(), "optimal", "{context}");
        }
    }
    let model = folder.run("emit plant.sch -o - --start start.sol --search-time 0.01").ok();
    assert_satisfies(&model.stdout, &folder.read("start.sol"), plant);
}

#[track_caller]
fn assert_infeasible(plant: &str) {
    for solver in Solver::installed(&[Highs, Cbc]) {
        solver.pipeline(&Folder::with_plant(plant), "plant.mps", ALONE).fails(1, "the plant is infeasible");
    }
}

fn map(plant: &str) -> Value {
    let folder = Folder::with_plant(plant);
    folder.run("emit plant.sch -o plant.mps --search-time 0.01").ok();
    serde_json::from_str(&folder.read("plant.mps.map")).unwrap()
}

#[test]
fn steps_fixed_times_and_batches_need_no_rows_of_their_own() {
    // Mixing takes 2 batches of 2 and 1 of 2, and filling 5 + 1 and 3 + 1. The small order first: 2 + 4 + 6.
    let plant = "machines Mixer Line\nproduct Cola\n step Mix\n  tech takes 2 per 40 on Mixer\n step Fill\n\
                 tech rate 10 plus 1 on Line\norder Big Cola volume 50\norder Small Cola volume 30\n";
    assert_optimum(plant, 12.0);
}

#[test]
fn a_fixed_start_leaves_a_gap_that_nothing_fits() {
    let plant = "machines M\nproduct P\n tech rate 1 on M\norder Long P volume 3\norder Fixed P volume 2 at 1\n";
    assert_optimum(plant, 6.0);
    assert_infeasible(&format!("{plant}order Clash P volume 1 at 2\n"));
}

#[test]
fn a_fixed_start_binds_only_the_first_run_of_a_split_order() {
    // A works from 1 and B from 3, so they have made 6 at 5.
    let plant =
        "machines A B\navailable B 3\nproduct P\n tech rate 1 on A\n tech rate 1 on B\norder O P volume 6 at 1\n";
    assert_optimum(plant, 5.0);
}

#[test]
fn a_longest_wait_puts_earlier_steps_off() {
    // Both quick mixes come first. The second may end no sooner than 4 less the wait, and the slow one follows it.
    for (within, least) in [(0, 10.0), (1, 9.0), (2, 8.0)] {
        let product = |name: &str, mix: u8, fill: u8| {
            format!(
                "product {name}\n step Mix\n  tech takes {mix} on M\n step Fill within {within}\n  tech takes {fill} on L\n"
            )
        };
        let orders = "order A Quick volume 1\norder B Quick volume 1\norder C Slow volume 1\n";
        assert_optimum(&format!("machines M L\n{}{}{orders}", product("Quick", 1, 3), product("Slow", 5, 1)), least);
    }
}

#[test]
fn a_run_that_starts_with_a_stop_has_not_begun() {
    // Base could end at 4, but Sauce cannot then begin until 10.
    let plant = "machines M L\ndown L from 4 to 10\nminimise lateness\nproduct Base volume 4 due 4\n tech rate 1 on M\n\
                 product Sauce volume 1 after Base within 0\n tech rate 1 on L\n";
    assert_optimum(plant, 6.0);
}

#[test]
fn runs_without_a_machine_share_the_units() {
    // Two of the three tasks run side by side, and the lift has both hands to itself.
    let plant = "machines M\nresource Hands 2\nproduct Task\n tech takes 3 needs Hands\n\
                 product Lift volume 1\n tech takes 2 on M needs 2 Hands\n\
                 order A Task volume 1\norder B Task volume 1\norder C Task volume 1\n";
    assert_optimum(plant, 8.0);
}

#[test]
fn a_unit_is_free_during_a_pause_unless_it_is_kept() {
    // B fits in A's pause. With a kept tool, B comes first and A waits for the end of the stop.
    for (kept, least) in [("", 8.0), ("kept", 10.0)] {
        let plant = format!(
            "machines M N\nresource Tool 1 {kept}\ndown M from 2 to 6\nproduct A volume 4\n tech rate 1 on M needs Tool\n\
             product B volume 4\n tech rate 1 on N needs Tool\n"
        );
        assert_optimum(&plant, least);
    }
}

#[test]
fn two_units_are_shared_among_three_calendars() {
    // 12 hours of work on 2 units: C takes A's unit from 2 to 4 and B's from 4 to 6.
    let mut plant = String::from("machines L M N\nresource Hands 2\ndown L from 2 to 4\ndown M from 4 to 5\n");
    for (name, machine) in [("A", "L"), ("B", "M"), ("C", "N")] {
        plant += &format!("product {name} volume 4\n tech rate 1 on {machine} needs Hands\n");
    }
    assert_optimum(&plant, 6.0);
}

#[test]
fn a_run_pauses_while_its_resource_is_away() {
    let plant =
        "machines M\nresource Cook 1\ndown Cook from 1 to 3\nproduct A volume 2\n tech rate 1 on M needs Cook\n";
    assert_optimum(plant, 4.0);
    assert_optimum(&format!("pause no\n{plant}"), 5.0);
}

const TWO_SETUPS: &str = "machines L M\nproduct A volume 3\n tech rate 1 on L\nproduct B volume 4\n tech rate 1 on M\n\
                          setup L: clean -> A 2\nsetup M: clean -> B 2\n";

fn with_fitters(count: usize) -> String {
    format!("{TWO_SETUPS}resource Fitters {count}\nsetup L M needs Fitters\n")
}

#[test]
fn setups_wait_for_their_crew_and_its_hours() {
    // The longer run is set up first, so A starts at 4.
    assert_optimum(&with_fitters(1), 7.0);
    assert_optimum(&format!("{}down Fitters from 1 to 2\n", with_fitters(1)), 8.0);
    assert_optimum(&format!("{}down Fitters from 1 to 2\n", with_fitters(2)), 7.0);
}

#[test]
fn a_setup_is_done_early_while_its_crew_has_time() {
    // The fitter sets M up from 0 to 2, long before B's release, and then works on A from 2 to 8.
    let plant = "machines L M\nresource Fitter 1\nproduct A volume 6 release 2\n tech rate 1 on L needs Fitter\n\
                 product B volume 3 release 5\n tech rate 1 on M\nsetup M: clean -> B 2\nsetup M needs Fitter\n";
    assert_optimum(plant, 8.0);
}

#[test]
fn an_order_waits_for_a_receipt_or_for_what_another_yields() {
    let users = "machines L M N\nstock Sugar 5\nproduct A volume 2\n uses Sugar 2.5\n tech rate 1 on L\n\
                 product B volume 5\n uses Sugar 1\n tech rate 1 on M\n";
    // The shorter order is the one that waits.
    assert_optimum(&format!("{users}receipt Sugar 5 at 10\n"), 12.0);
    assert_optimum(
        &format!("{users}receipt Sugar 3 at 10\nproduct C volume 4\n yields Sugar 2\n tech rate 1 on N\n"),
        6.0,
    );
    assert_infeasible(&format!("{users}receipt Sugar 4 at 10\n"));
}

#[test]
fn supplies_that_cannot_bind_add_nothing_to_the_model() {
    let ample = map(&format!("{}stock Sugar 9\n", with_fitters(2)).replace("volume 3\n", "volume 3\n uses Sugar 3\n"));
    assert_eq!(ample["model"]["columns"], map(TWO_SETUPS)["model"]["columns"]);
    assert_eq!(ample["model"]["rows"], map(TWO_SETUPS)["model"]["rows"]);
}

#[test]
fn the_map_keeps_the_times_of_the_searchs_schedule_and_the_legend_names_the_setups() {
    assert_eq!(map(&with_fitters(1))["format"], 3);
    let folder = Folder::with_plant(&with_fitters(1));
    folder.run("emit plant.sch -o plant.mps --search-time 0.01 --legend legend.csv").ok();
    assert!(folder.read("legend.csv").contains("t_1m1,real,setup start,A,A,"), "{}", folder.read("legend.csv"));
    let stored = schedgen::ModelMap::load(folder.path("plant.mps.map"), &Default::default()).unwrap();
    assert_eq!(stored.fallback().unwrap().makespan(), 7.0);
}

#[test]
fn a_run_ends_just_after_a_stop_to_keep_a_longest_wait() {
    // Filling cannot start from 1 to 3, and needs a setup after mixing. So mixing leaves a trace of work for 3.
    let plant = "machines M\ndown M from 1 to 3\nproduct P volume 1\n step Mix\n  tech Mix rate 2 on M\n\
                 step Fill within 1\n  tech Fill rate 1 on M\nsetup M: Mix <-> Fill 1\n";
    assert_optimum(plant, 5.0);
}

/// P fills the time until the stop exactly, with runs of 38/3 and 44/3 h that solvers print rounded up.
#[test]
fn rounding_carries_no_run_with_a_resource_over_a_stop() {
    let plant = "machines A B C\nresource Hands 2\ndown A B from 16 to 72\nproduct P volume 42\n\
                 tech rate 1 on A needs Hands\n tech rate 2 on B needs Hands\n\
                 product Q volume 10 deadline 4\n tech rate 3 on A\nproduct R volume 4 deadline 4\n tech rate 3 on B\n\
                 product S volume 1\n tech rate 1 on C needs Hands\n";
    for solver in Solver::installed(&[Cbc, Solver::Glpk]) {
        assert_close(solver.report(plant, ALONE).makespan(), 16.0, &format!("{solver:?}"));
    }
}

#[test]
fn nothing_runs_after_the_last_dated_shift() {
    // Fast has 4 of the 6 hours that it would need. So Slow makes one order, in 6 h and after a setup of 1 h.
    let plant = "time h\nstart 2027-03-08 06:00\nsplit no\nmachines Fast Slow\nshifts Fast: 2027-03-08 06:00-10:00\n\
                 product P\n tech rate 2 on Fast\n tech rate 1 on Slow\nsetup Slow: clean -> P 1\n\
                 order A P volume 6\norder B P volume 6\n";
    assert_optimum(plant, 7.0);
    assert_optimum(&format!("{plant}minimise setups\n"), 1.0);
    assert_infeasible(&format!("{}minimise lateness\n", plant.replace("volume 6\n", "volume 6 on Fast\n")));
}
