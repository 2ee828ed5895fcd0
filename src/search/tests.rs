//! Both plans against the reference timer, over random moves on random plants.

use std::fmt::Write;

use super::cost::{Score, Weights};
use super::dispatch::{by_urgency, dispatch};
use super::moves::Mover;
use super::plan::Plan;
use super::*;
use crate::Plant;
use crate::plant::Objective;
use crate::random::Random;
use crate::schedule::{Lot, Tolerance, timing};

pub const WEIGHTS: Weights = Weights {
    work: 0.5,
    setups: 1.0,
    lateness: 1.0,
    violation: 3.0,
    overrun: 1.0,
    makespan: 1.0,
    run: 0.0,
    target: 20.0,
};

/// Twelve orders of five products. With `most_held` 1 and no `times`, it is a plant of lines.
pub fn plant(seed: u64, most_held: usize, times: bool) -> Plant {
    let random = &mut Random::new(seed);
    let mut text = String::from("time h\nstart 2027-01-04\nmachines M0 M1 M2 M3 M4 M5\navailable M1 2\n");
    let [stops, dues] = [(); 2].map(|()| times && random.chance(0.5));
    // Every third plant has one stage, and only runs that may pause.
    let is_plain = seed.is_multiple_of(3);
    for product in 0..5 {
        writeln!(text, "product P{product} pause {}", if is_plain || random.chance(0.7) { "yes" } else { "no" })
            .unwrap();
        for tech in 0..=random.below(3) {
            let mut machines = ["M0", "M1", "M2", "M3", "M4", "M5"];
            random.shuffle(&mut machines);
            let held = machines[..most_held - random.below(most_held.min(3))].join(" ");
            let (rate, min) = (1 + random.below(4), random.pick(&[0, 0, 2]));
            writeln!(text, "tech T{product}_{tech} rate {rate} min {min} on {held}").unwrap();
        }
        for other in 0..5 {
            let setup = random.pick(&["0", "0.25", "0.5", "1", "1.5", "2", "3", "3", "4", "4", "6", "forbidden"]);
            writeln!(text, "setup *: P{product} -> P{other} {setup}").unwrap();
        }
        writeln!(text, "setup *: clean -> P{product} {}", random.below(2)).unwrap();
    }
    for order in 0..12 {
        let volume = random.pick(&[0, 2, 3, 5, 7, 8]) * usize::from(order > 0) + usize::from(order == 0);
        write!(text, "order O{order} P{} volume {volume} split {}", random.below(5), random.pick(&["yes", "no"]))
            .unwrap();
        let clauses = [
            (times, format!(" release {}", random.below(15))),
            (times, format!(" deadline {}", 40 + random.below(60))),
            (dues, format!(" due {} weight {}", random.below(30), 1 + random.below(3))),
            (times && order > 0 && !is_plain, format!(" after O{} wait {}", random.below(order), random.below(3))),
        ];
        text.extend(clauses.into_iter().filter(|clause| clause.0 && random.chance(0.4)).map(|clause| clause.1));
        text.push('\n');
    }
    if stops {
        text += "shifts M0 M2: mon-fri 06:00-22:00\ndown M0 M3 from 9 to 12\n";
    }
    let mut plant = Plant::parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    plant.set_preemptive(times && random.chance(0.3));
    plant
}

/// Says whether the plan is a valid schedule.
pub fn assert_agrees(problem: &Problem<'_>, lots: &[Lot], score: Score) -> bool {
    let plant = problem.plant();
    let verified = Schedule::verify(plant, timing::earliest(problem, lots), Tolerance::STRICT);
    assert_eq!(verified.is_ok(), score.is_valid(), "{:?}\n{plant}", verified.err());
    let Ok(schedule) = verified else { return false };
    assert_eq!(schedule.runs().len(), score.runs);
    for objective in Objective::ALL {
        let (reference, own) = (schedule.figures()[objective], score.figures[objective]);
        assert!((reference - own).abs() < 1e-8, "{objective}: {own}, not {reference}\n{plant}");
    }
    true
}

/// Returns how many of the plans met were valid.
fn walk(tables: &Tables<'_>, mut plan: impl Plan, seed: u64) -> usize {
    let mut mover = Mover::new(tables, seed);
    mover.weights = WEIGHTS;
    plan.set_weights(mover.weights);
    plan.load(&dispatch(tables, &by_urgency(tables)).unwrap());
    let mut valid = 0;
    for _ in 0..150 {
        let is_whole = mover.change(&mut plan, f64::INFINITY);
        if is_whole && mover.random.chance(0.7) {
            plan.commit()
        } else {
            plan.roll_back()
        }
        let score = plan.score();
        valid += usize::from(assert_agrees(tables.problem, &plan.lots(), score));
    }
    valid
}

#[test]
fn the_plan_of_lines_agrees_with_the_reference_timer() {
    let valid = (0..40).map(|seed| {
        let plant = plant(seed, 1, false);
        let problem = &Problem::new(&plant, 1);
        let tables = &Tables::new(problem);
        assert!(LinePlan::suit(tables));
        walk(tables, LinePlan::new(tables), seed)
    });
    assert!(valid.sum::<usize>() > 3_000);
}

#[test]
fn the_network_agrees_with_the_reference_timer() {
    let valid = (0..150).map(|seed| {
        let plant = plant(seed, [1, 2, 3, 6][seed as usize % 4], true);
        let problem = &Problem::new(&plant, if plant.preemptive { 2 } else { 1 });
        let tables = &Tables::new(problem);
        walk(tables, NetworkPlan::new(tables), seed)
    });
    assert!(valid.sum::<usize>() > 8_000);
}

#[test]
fn dispatching_by_tardiness_keeps_a_campaign_together_and_takes_the_urgent_one_first() {
    let text = "machines M\nproduct A\ntech rate 1 on M\nproduct B\ntech rate 1 on M\nsetup M: * -> * 3\n\
                order A1 A volume 1 due 20\norder B1 B volume 1 due 1\n\
                order A2 A volume 1 due 21\norder B2 B volume 1 due 22\n";
    let plant = Plant::parse(text).unwrap();
    let problem = &Problem::new(&plant, 1);
    let (lots, _) = tardiness::dispatch(&Tables::new(problem), tardiness::Rule::USUAL).unwrap();
    assert_eq!(lots.iter().map(|lot| problem.name_of(lot.operation)).collect::<Vec<_>>(), ["B1", "B2", "A1", "A2"]);
}
