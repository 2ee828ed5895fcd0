//! Seeded property tests of steps, resources and stock, mixed with the other rules, against an exhaustive search.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::Value;

use crate::model::ALONE;
use crate::optimum::seeds;
use crate::support::shop::{Shop, assert_valid, best};
use crate::support::solvers::Solver::{self, Cbc, Highs};
use crate::support::tiny::{Dice, Goal};
use crate::support::{Folder, Outcome, Report};

const MARGIN: f64 = 1e-3;

struct Case {
    shop: Shop,
    /// By the shop's ranking, among the schedules in whole hours.
    best: Option<[f64; 3]>,
    /// Whether the plant has no better schedule than those.
    is_exact: bool,
    folder: Folder,
}

impl Case {
    fn new(shop: Shop, text: fn(&Shop) -> String) -> Self {
        let best = best(&shop, shop.ranking).map(|figures| figures.map(f64::from));
        Self { best, is_exact: shop.keeps_to_whole_hours(), folder: Folder::with_plant(&text(&shop)), shop }
    }

    /// Whatever the other objectives are.
    fn least(&self, goal: Goal) -> f64 {
        f64::from(best(&self.shop, [goal; 3]).unwrap()[0])
    }

    /// The report, unless it is right that there is none. No claim in it is false.
    fn report(&self, outcome: Outcome) -> Option<Report> {
        if self.best.is_none() && (self.is_exact || outcome.status != Some(0)) {
            assert_eq!(outcome.status, Some(1), "{}{}", outcome.stdout, outcome.stderr);
            self.check_words(&outcome.stderr);
            return None;
        }
        // A report drops a bound that its schedule refutes, and says so.
        assert!(!outcome.stderr.contains("bound"), "{}", outcome.stderr);
        let report = outcome.report();
        if let Some([best, ..]) = self.best {
            let [value, bound] = ["value", "bound"].map(|field| report.0["objective"][field].as_f64().unwrap());
            assert!(bound <= best + MARGIN, "{bound} bounds {best}");
            assert!(report.status() != "optimal" || value <= best + MARGIN, "{value} is called optimal, not {best}");
            assert!(!self.is_exact || value >= best - MARGIN, "{value} beats the optimum of {best}");
        }
        Some(report)
    }

    /// No reason speaks of a deadline that nobody wrote.
    fn check_words(&self, stderr: &str) {
        let has_deadline = self.shop.orders.iter().any(|order| order.deadline.is_some());
        assert!(has_deadline || !stderr.contains("deadline"), "{stderr}");
    }

    fn reaches(&self, figures: &[f64]) -> bool {
        let ranks = if self.is_exact { figures.len() } else { 1 };
        self.best.is_none_or(|best| (0..ranks).all(|rank| figures[rank] <= best[rank] + MARGIN))
    }

    fn assert_reaches(&self, figures: &[f64]) {
        assert!(self.reaches(figures), "{figures:?} is not {:?}", self.best);
    }

    /// Without a proof the search goes on for long, so a short one comes first. If that falls short, the next ends
    /// only when it has long stopped improving, and so the machine's speed plays no part.
    fn search(&self) -> Outcome {
        let run = |seconds: f64| {
            self.folder
                .run(&format!("solve plant.sch --solver builtin --threads 1 --time-limit {seconds} --format json"))
        };
        let is_enough = |outcome: &Outcome| {
            let answer: Value = serde_json::from_str(&outcome.stdout).unwrap_or_default();
            let figure = |goal: Goal| answer[if goal == Goal::Setups { "setup_time" } else { goal.name() }].as_f64();
            self.reaches(&self.shop.ranking.map(|goal| figure(goal).unwrap_or(f64::INFINITY)))
        };
        [0.3, 3.0].into_iter().map(run).find(is_enough).unwrap_or_else(|| run(600.0))
    }

    fn check_bounds(&self) {
        let checked = self.folder.run("check plant.sch --format json");
        if self.best.is_none() {
            assert!(matches!(checked.status, Some(0 | 1)), "{}", checked.stderr);
            return self.check_words(&checked.stderr);
        }
        let checked = checked.report().0;
        for (rank, goal) in self.shop.ranking.into_iter().enumerate() {
            let (bound, least) = (checked["objectives"][rank]["bound"].as_f64().unwrap(), self.least(goal));
            assert!(bound <= least + MARGIN, "{bound} bounds {goal:?} of {least}");
        }
    }

    fn check_model(&self, solver: Solver, options: &str) {
        let emitted = self.folder.run(&format!("emit plant.sch -o plant.mps {options}"));
        if self.best.is_none() && emitted.status == Some(1) {
            return;
        }
        emitted.ok();
        solver.solve(&self.folder, "plant.mps", "");
        let map: Value = serde_json::from_str(&self.folder.read("plant.mps.map")).unwrap();
        let is_model_exact = map.to_string().contains("\"exact\":true");
        let outcome = self.folder.run("read plant.sol --map plant.mps.map --format json");
        if !is_model_exact && outcome.status == Some(1) {
            assert!(self.best.is_none() || !outcome.stderr.contains("the plant is infeasible"), "{}", outcome.stderr);
            return;
        }
        assert!(!outcome.stderr.contains("this model has a solution"), "{}", outcome.stderr);
        let Some(report) = self.report(outcome) else { return };
        let figures = assert_valid(&self.shop, &report);
        if is_model_exact {
            self.assert_reaches(&figures[..1]);
            assert_eq!(report.status(), "optimal", "{solver:?} {options}");
        }
    }
}

/// Goes on after a failure, so that one run shows every plant that fails.
fn check_shops(seeds: Range<u64>, text: fn(&Shop) -> String, check: impl Fn(&mut Case, u64)) {
    let (count, mut feasible, mut failed) = (seeds.clone().count(), 0, Vec::new());
    for seed in seeds {
        let dice = &mut Dice::new(seed);
        let mut case = Case::new(Shop::random(dice, 4 + usize::from(seed % 4 == 0)), text);
        feasible += usize::from(case.best.is_some());
        if catch_unwind(AssertUnwindSafe(|| check(&mut case, seed))).is_err() {
            eprintln!("seed {seed}, best {:?}:\n{}", case.best, case.folder.read("plant.sch"));
            failed.push(seed);
        }
    }
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    assert!(2 * feasible >= count, "only {feasible} of {count} plants have a schedule");
}

#[test]
fn no_bound_exceeds_the_optimum_and_no_feasible_shop_is_refused() {
    check_shops(seeds(20_000_000, 100), Shop::text, |case, _| case.check_bounds());
}

#[test]
fn the_search_finds_all_three_objectives() {
    check_shops(seeds(21_000_000, 40), Shop::text, |case, _| {
        if let Some(report) = case.report(case.search()) {
            case.assert_reaches(&assert_valid(&case.shop, &report));
        }
    });
}

#[test]
fn solvers_find_the_optimum_of_an_exact_model() {
    let solvers: Vec<Solver> = Solver::installed(&[Highs, Cbc]).collect();
    if !solvers.is_empty() {
        check_shops(seeds(22_000_000, 100), Shop::text, |case, seed| {
            case.check_model(solvers[seed as usize % solvers.len()], if seed % 5 == 0 { "" } else { ALONE });
        });
    }
}

#[test]
fn steps_and_orders_linked_by_after_have_the_same_optimum() {
    check_shops(seeds(23_000_000, 15), Shop::text_without_steps, |case, _| {
        if let Some(report) = case.report(case.search()) {
            case.assert_reaches(&[report.0["objective"]["value"].as_f64().unwrap()]);
        }
    });
}

/// Every schedule of whole runs stays valid, so no claim may rule it out.
#[test]
fn splits_and_preemption_lose_no_schedule() {
    let loosened = |shop: &Shop| shop.text().replace("split no", "preemptive yes");
    check_shops(seeds(24_000_000, 20), loosened, |case, seed| {
        case.is_exact = false;
        case.check_bounds();
        let outcome = match seed % 2 {
            _ if case.best.is_none() => return,
            0 if !Highs.is_missing() => Highs.pipeline(&case.folder, "plant.mps", ALONE),
            _ => case.search(),
        };
        if let Some(report) = case.report(outcome) {
            case.assert_reaches(&[report.0["objective"]["value"].as_f64().unwrap()]);
        }
    });
}
