//! Calendars that end for good, and room that only a dated shift has.

use crate::support::Folder;
use crate::support::solvers::Solver;

const START: &str = "time h\nstart 2027-03-08 00:00\n";

/// The search and the solver must each find the optimum.
fn assert_best(plant: &str, objective: &str, value: f64) {
    let plant = format!("{START}{plant}");
    let found =
        Folder::with_plant(&plant).run("solve plant.sch --solver builtin --time-limit 2 --format json").report();
    let solved = Solver::installed(&[Solver::Highs]).map(|solver| solver.report(&plant, "--search-time 0"));
    for report in solved.chain([found]) {
        assert!((report.0[objective].as_f64().unwrap() - value).abs() < 1e-6, "{report:?}");
        assert!(report.0["objective"]["bound"].as_f64().unwrap() <= value + 1e-6, "{report:?}");
    }
}

#[test]
fn the_fewest_setups_must_still_fit_in_the_shifts() {
    // Both on L would need a setup of 1, but only one fits there.
    let products =
        "product A volume 5 split no\n tech rate 1 on L or M\nproduct B volume 5 split no\n tech rate 1 on L or M";
    let rules = "setup L: * -> * 1\nsetup M: * -> * 9\nsetup M: clean -> * 3\nshifts L: 2027-03-08 06:00-14:00";
    assert_best(&format!("minimise setups\nmachines L M\n{products}\n{rules}"), "setup_time", 3.0);
}

#[test]
fn a_run_waits_for_the_one_shift_that_is_long_enough() {
    let products = "product A volume 12 pause no\n tech rate 1 on L\nproduct B volume 8 pause no\n tech rate 1 on L";
    let shifts = "shifts L: mon-fri 06:00-14:00\nshifts L: 2027-04-10 06:00-18:00";
    assert_best(&format!("machines L\n{products}\n{shifts}"), "makespan", 33.0 * 24.0 + 18.0);
}

#[test]
fn work_that_outlasts_the_last_shift_is_infeasible() {
    let plant = |orders: &str| {
        let shifts = "shifts L: 2027-03-08 to 2027-03-09 06:00-14:00";
        Folder::with_plant(&format!("{START}machines L\nproduct A\n tech rate 1 on L\n{shifts}\n{orders}"))
    };
    plant("order a A volume 17").run("check plant.sch").fails(1, "the plant is infeasible");
    let together = plant("order a A volume 9 due 5\norder b A volume 9");
    together.run("solve plant.sch --solver builtin --time-limit 2").fails(1, "no schedule");
    plant("order a A volume 8\norder b A volume 8").run("solve plant.sch --solver builtin --time-limit 2").ok();
}
