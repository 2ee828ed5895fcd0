//! Seeded property tests against an exhaustive search.

use std::ops::Range;

use crate::model::ALONE;
use crate::support::oracle::{assert_valid, best_figures, least, optimum};
use crate::support::solvers::Solver::{self, Cbc, Glpk, Highs};
use crate::support::tiny::{Dice, Goal, Tiny};
use crate::support::{Folder, Outcome, Report, assert_close};

#[test]
fn the_papers_models_with_enough_events_find_the_optimum() {
    if Highs.is_missing() {
        return;
    }
    let mut pass_throughs = 0;
    for seed in 0..60 {
        let triangle = seed % 3 == 0;
        let plant = Tiny::random(&mut Dice::new(seed), 4, triangle);
        let formulation = if triangle { "triangle" } else { "general" };
        let report = Highs.report(&plant.text(), &format!("--formulation {formulation} --events 4"));
        assert_close(assert_valid(&plant, &report, 1)[Goal::Makespan], optimum(&plant, 1).unwrap(), &plant.text());
        assert_eq!(report.status(), "optimal");
        assert_close(
            Highs.report(&plant.text(), "--formulation sequence").makespan(),
            report.makespan(),
            &plant.text(),
        );
        let empty_runs = report.runs().iter().filter(|run| run.1 == run.2).count();
        assert!(!triangle || empty_runs == 0, "noise in {report:?}");
        pass_throughs += empty_runs;
    }
    assert!(pass_throughs > 0, "the plants should need some pass-throughs");
}

/// `PROPERTY_SEEDS=5000 cargo test optimum` looks further.
pub fn seeds(first: u64, usual_count: u64) -> Range<u64> {
    first..first + std::env::var("PROPERTY_SEEDS").map_or(usual_count, |count| count.parse().unwrap())
}

struct Case {
    plant: Tiny,
    most_runs: usize,
    folder: Folder,
}

impl Case {
    fn new(plant: Tiny, most_runs: usize) -> Self {
        let preemptive = if most_runs > 1 { "preemptive yes\n" } else { "" };
        Self { folder: Folder::with_plant(&format!("{preemptive}{}", plant.text())), plant, most_runs }
    }

    fn text(&self) -> String {
        self.folder.read("plant.sch")
    }

    /// What two values near `value` may differ by. It counts from when work can begin.
    fn margin(&self, value: f64) -> f64 {
        let opening = self.plant.orders.iter().map(|order| order.release).fold(value, f64::min);
        2e-5 * (value - opening).max(1.0 / self.plant.techs[0].rate)
    }

    #[track_caller]
    fn assert_equal(&self, actual: f64, expected: f64, what: &str) {
        assert!(
            (actual - expected).abs() <= self.margin(expected),
            "{what} is {actual}, not {expected}\n{}",
            self.text()
        );
    }

    #[track_caller]
    fn report(&self, outcome: Outcome, who: &str) -> Report {
        assert_eq!(outcome.status, Some(0), "{who}: {}\n{}", outcome.stderr, self.text());
        // A report drops a bound that its schedule refutes, and says so.
        assert!(!outcome.stderr.contains("bound"), "{who}: {}\n{}", outcome.stderr, self.text());
        outcome.report()
    }

    /// No bound lies above the best with one more run, and `optimal` is said only of that.
    fn check_claims(&self, report: &Report, best: f64) {
        let (plant, goal) = (&self.plant, self.plant.ranking()[0]);
        let unrestricted = if self.most_runs > 1 && lots(plant) <= 2 { optimum(plant, 3).unwrap() } else { best };
        let bound = report.0["objective"]["bound"].as_f64().unwrap();
        assert!(bound <= unrestricted + self.margin(unrestricted), "{bound} bounds {unrestricted}\n{}", self.text());
        match report.status() {
            "optimal" => {
                self.assert_equal(report.0["objective"]["value"].as_f64().unwrap(), unrestricted, "the optimum")
            }
            status => assert!(status == "feasible" || self.most_runs > 1, "{status}\n{}", self.text()),
        }
        if goal != Goal::Makespan {
            let least = least(plant, self.most_runs, Goal::Makespan).unwrap();
            assert!(report.lower_bound() <= least + self.margin(least), "the makespan's bound\n{}", self.text());
        }
    }

    /// Through `emit`, the solver and `read`. Says whether the plant has a schedule.
    fn check_model(&self, solver: Solver, options: &str) -> bool {
        let solved = solver.pipeline(&self.folder, "plant.mps", options);
        let Some(best) = optimum(&self.plant, self.most_runs) else {
            assert_eq!(solved.status, Some(1), "{}{}", self.text(), solved.stderr);
            assert!(solved.stderr.contains("infeasible") || solver == Glpk, "{}{}", self.text(), solved.stderr);
            return false;
        };
        let report = self.report(solved, solver.program());
        let figures = assert_valid(&self.plant, &report, self.most_runs);
        self.assert_equal(figures[self.plant.ranking()[0]], best, &format!("{solver:?}'s first objective"));
        assert_ne!(report.status(), "feasible", "{solver:?}\n{}{:#}", self.text(), report.0);
        self.check_claims(&report, best);
        self.folder.run("check plant.sch").ok();
        true
    }

    /// The search ends when it has long stopped improving, so the time limit plays no part.
    fn check_search(&self) -> bool {
        let searched = self.folder.run("solve plant.sch --solver builtin --threads 1 --time-limit 600 --format json");
        let Some(best) = best_figures(&self.plant, self.most_runs) else {
            assert_eq!(searched.status, Some(1), "{}{}", self.text(), searched.stderr);
            return false;
        };
        let report = self.report(searched, "the search");
        let figures = assert_valid(&self.plant, &report, self.most_runs);
        for goal in self.plant.ranking() {
            self.assert_equal(figures[goal], best[goal], &format!("the search's {}", goal.name()));
        }
        self.check_claims(&report, best[self.plant.ranking()[0]]);
        true
    }
}

fn of_the_paper(dice: &mut Dice, sizes: &[usize]) -> Tiny {
    let (size, triangle) = (dice.pick(sizes), dice.one_in(3));
    Tiny::random(dice, size, triangle)
}

fn with_rules(dice: &mut Dice, sizes: &[usize]) -> Tiny {
    of_the_paper(dice, sizes).with_rules(dice)
}

/// Orders, and often the other rules and calendars too.
pub fn week(dice: &mut Dice, sizes: &[usize]) -> Tiny {
    let plant = if dice.one_in(2) { with_rules(dice, sizes) } else { of_the_paper(dice, sizes) }.with_orders(dice);
    if dice.one_in(3) { plant } else { plant.with_calendars(dice) }
}

/// Small enough for the exhaustive search to try two runs of each lot.
fn short_week(dice: &mut Dice, sizes: &[usize]) -> Tiny {
    std::iter::repeat_with(|| week(dice, sizes)).find(|plant| lots(plant) <= 3).unwrap()
}

fn lots(plant: &Tiny) -> usize {
    (0..plant.orders.len()).map(|order| plant.techs_of(order).len()).sum()
}

/// As in another unit of time, or with dates as a spreadsheet counts them.
fn rescaled_week(dice: &mut Dice, sizes: &[usize]) -> Tiny {
    match dice.pick(&[None, Some(1.0 / 24.0), Some(60.0)]) {
        Some(factor) => week(dice, sizes).scaled(factor),
        None => week(dice, sizes).delayed(46_376.0),
    }
}

type Family = fn(&mut Dice, &[usize]) -> Tiny;

fn check_plants(
    seeds: Range<u64>,
    family: Family,
    sizes: &[usize],
    most_runs: usize,
    check: impl Fn(&Case, u64) -> bool,
) {
    let count = seeds.clone().count();
    let feasible =
        seeds.filter(|&seed| check(&Case::new(family(&mut Dice::new(seed), sizes), most_runs), seed)).count();
    assert!(2 * feasible > count, "only {feasible} of {count} plants have a schedule");
}

fn check_models(seeds: Range<u64>, family: Family, sizes: &[usize], most_runs: usize) {
    let solvers: Vec<Solver> = Solver::installed(&[Highs, Cbc, Glpk]).collect();
    if !solvers.is_empty() {
        check_plants(seeds, family, sizes, most_runs, |case, seed| {
            case.check_model(solvers[seed as usize % solvers.len()], if seed % 2 == 0 { ALONE } else { "" })
        });
    }
}

#[test]
fn sequence_finds_the_optimum() {
    check_models(seeds(1_000_000, 45), of_the_paper, &[4, 5], 1);
    check_models(seeds(2_000_000, 30), of_the_paper, &[2, 3, 3, 4], 2);
}

#[test]
fn sequence_finds_the_optimum_under_any_mix_of_rules() {
    check_models(seeds(3_000_000, 75), with_rules, &[3, 4, 5], 1);
    check_models(seeds(4_000_000, 60), with_rules, &[2, 3, 3, 4], 2);
}

#[test]
fn sequence_finds_the_optimum_of_a_week_under_each_ranking() {
    check_models(seeds(5_000_000, 150), week, &[2, 3, 4], 1);
}

#[test]
fn preemptive_sequence_finds_the_optimum_of_a_week_under_each_ranking() {
    check_models(seeds(6_000_000, 60), short_week, &[2, 3], 2);
}

#[test]
fn sequence_finds_the_optimum_at_any_scale_and_origin() {
    check_models(seeds(7_000_000, 60), rescaled_week, &[2, 3, 4], 1);
}

#[test]
fn the_search_finds_the_optimum() {
    check_plants(seeds(8_000_000, 20), with_rules, &[3, 4, 5], 1, |case, _| case.check_search());
    check_plants(seeds(9_000_000, 10), with_rules, &[2, 3], 2, |case, _| case.check_search());
}

#[test]
fn the_search_finds_all_three_objectives_of_a_week() {
    check_plants(seeds(10_000_000, 40), week, &[2, 3, 4], 1, |case, _| case.check_search());
    check_plants(seeds(11_000_000, 10), short_week, &[2, 3], 2, |case, _| case.check_search());
    check_plants(seeds(12_000_000, 10), rescaled_week, &[2, 3], 1, |case, _| case.check_search());
}

/// A path has a hub only in a clique of five or more technologies.
#[test]
fn a_hub_in_place_of_the_dear_arcs_loses_no_optimum() {
    if Highs.is_missing() {
        return;
    }
    for seed in seeds(13_000_000, 8) {
        let dice = &mut Dice::new(seed);
        let mut plant = Tiny::random(dice, 7, true);
        // All hold the first machine, and the first is not free of releases, so that it is no line.
        plant.techs.iter_mut().filter(|tech| !tech.machines.contains(&0)).for_each(|tech| tech.machines.push(0));
        for order in &mut plant.orders {
            (order.volume, order.may_split, order.release) =
                (order.volume.max(2.0), dice.one_in(2), dice.pick(&[0.5, 1.0]));
        }
        for (from, row) in plant.machines[0].setups.iter_mut().enumerate() {
            row.iter_mut()
                .enumerate()
                .for_each(|(to, time)| *time = f64::from(from != to) * dice.pick(&[2.0, 2.5, 3.0, 4.0]));
        }
        let case = Case::new(plant, 1);
        assert!(case.check_model(Highs, ALONE));
        assert!(case.folder.read("plant.mps").contains("pathhub"), "{}", case.text());
    }
}
