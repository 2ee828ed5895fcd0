//! Each method against the search's schedules. Through the command line, the exact search would get there first.

#[allow(dead_code)]
#[path = "../../tests/suite/support/tiny/mod.rs"]
mod tiny;

use std::ops::Range;

use tiny::{Dice, Tiny};

use super::improver::Methods;
use super::method::Bracket;
use super::{overload, quick, tighten};
use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::plant::{Figures, Objective, Plant};
use crate::problem::Precision;
use crate::problem::Problem;
use crate::schedule::Schedule;
use crate::search::{self, Effort};

const WORK: usize = 2_000_000;

/// `PROPERTY_SEEDS=5000 cargo test --lib bound` looks further.
fn seeds(first: u64, usual_count: u64) -> Range<u64> {
    first..first + std::env::var("PROPERTY_SEEDS").map_or(usual_count, |count| count.parse().unwrap())
}

/// Up to six products with one to three technologies each. Often they are lines, or nothing may split.
fn random_plant(seed: u64) -> Plant {
    let dice = &mut Dice::new(seed);
    let (products, choices, triangle) = (2 + dice.below(5), 1 + dice.below(3), dice.one_in(3));
    let mut plant = Tiny::random(dice, products * choices, triangle);
    let products = products.min(plant.products.len());
    plant.products.truncate(products);
    plant.orders.truncate(products);
    let are_lines = dice.one_in(2);
    for (index, tech) in plant.techs.iter_mut().enumerate() {
        tech.product = (index / choices).min(products - 1);
        tech.machines.truncate(if are_lines { 1 } else { usize::MAX });
    }
    for add in [Tiny::with_rules, Tiny::with_orders, Tiny::with_calendars] {
        plant = if dice.one_in(2) { add(plant, dice) } else { plant };
    }
    let is_whole = !dice.one_in(3);
    plant.orders.iter_mut().for_each(|order| order.may_split &= !is_whole);
    let plant = match dice.below(6) {
        2..=4 => with_mixed_magnitudes(plant, dice),
        0 => plant.scaled(dice.pick(&[1e-4, 1.0 / 7.0, 3600.0])),
        1 => plant.delayed(46_376.0),
        _ => plant,
    };
    let mut plant = Plant::parse(&plant.text()).unwrap();
    plant.set_preemptive(!is_whole && dice.one_in(2));
    plant
}

/// Times in hundredths, beside 999999999 for "never", Unix times, and tiny and huge works.
fn with_mixed_magnitudes(plant: Tiny, dice: &mut Dice) -> Tiny {
    let mut plant = plant.scaled(dice.pick(&[0.04, 0.12, 1.0]));
    let [has_never, has_works] = [(); 2].map(|()| !dice.one_in(3));
    for machine in plant.machines.iter_mut().filter(|_| has_never) {
        let (shunned, is_entry) = (dice.below(machine.setups.len()), dice.one_in(2));
        for (from, row) in machine.setups.iter_mut().enumerate() {
            for (to, time) in row.iter_mut().enumerate() {
                if shunned == if is_entry { to } else { from } || dice.one_in(10) {
                    *time = 999_999_999.0;
                }
            }
        }
    }
    for tech in plant.techs.iter_mut().filter(|_| has_works) {
        tech.rate *= dice.pick(&[1.0, 1.0, 1.0, 1.0, 1e-7, 1e4]);
    }
    if dice.one_in(2) { plant.delayed(1_800_000_000.0) } else { plant }
}

fn searched(problem: &Problem<'_>) -> Option<Schedule> {
    let incumbent = Incumbent::new(problem.plant(), Figures::default());
    search::run(problem, &incumbent, Effort { work: 300_000, ..Effort::brief(problem) });
    incumbent.best().map(|best| Schedule::clone(&best))
}

fn improved(problem: &Problem<'_>, objective: Objective, mut bracket: Bracket, makespan: f64, work: usize) -> f64 {
    let mut methods = Methods::new(problem, objective, bracket, makespan);
    let mut done = 0;
    while let Some(step) = (done < work && bracket.bound < bracket.known).then(|| methods.step(bracket)).flatten() {
        (bracket.bound, done) = (bracket.bound.max(step.bound), done + step.work);
    }
    bracket.bound
}

#[test]
fn no_bound_exceeds_a_schedule() {
    let mut raised = Figures::default();
    for seed in seeds(0, 150) {
        let mut plant = random_plant(seed);
        for objective in plant.ranking() {
            plant.set_objectives(&[objective]);
            let problem = Problem::new(&plant, 2);
            let Some(schedule) = searched(&problem) else { continue };
            assert!(overload::find(&problem, Limit::default()).is_none(), "seed {seed}\n{plant}");
            let (value, precision) = (schedule.figures()[objective], Precision::new(&plant));
            // A method must not lean on the known schedule being the best.
            let known = value + (value - precision.offset(objective)) * [0.0, 0.1, 1.0][seed as usize % 3];
            let bracket = Bracket { bound: quick(&problem, Limit::default())[objective], known };
            let bound = improved(&problem, objective, bracket, schedule.makespan(), WORK);
            let most = value + precision.proof_margin(objective, value);
            assert!(bound <= most, "seed {seed}: {objective} {value}, bounds {} and {bound}\n{plant}", bracket.bound);
            raised[objective] += f64::from(u8::from(bound > bracket.bound));
        }
    }
    assert!(Objective::ALL.iter().all(|&objective| raised[objective] > 0.0), "{raised:?}");
}

#[test]
fn tightening_keeps_the_known_schedule() {
    let (mut lost_runs, mut lost_arcs) = (0, 0);
    for seed in seeds(10_000, 150) {
        let plant = random_plant(seed);
        let problem = Problem::new(&plant, 2);
        let Some(known) = searched(&problem) else { continue };
        let tightened = tighten(&problem, &known, quick(&problem, Limit::default()), WORK);
        for machine in plant.machines.indices() {
            let runs = known.visits(machine).iter().map(|visit| known.runs()[visit.run]);
            let runs: Vec<_> = runs.map(|run| (problem.operation_of(run.order, run.tech), run.tech)).collect();
            for (from, &to) in [None].into_iter().chain(runs.iter().copied().map(Some)).zip(&runs) {
                assert!(tightened.may_follow(machine, from, to), "seed {seed}: {from:?} -> {to:?}\n{plant}");
                lost_arcs += usize::from(from.is_some_and(|from| !tightened.may_follow(machine, Some(to), from)));
            }
        }
        let is_lost = |id: crate::problem::OperationId| {
            problem.operations[id].modes.iter().any(|mode| !tightened.may_use(id, mode.tech))
        };
        lost_runs += problem.operations.indices().filter(|&id| is_lost(id)).count();
    }
    assert!(lost_runs > 0 && lost_arcs > 0, "{lost_runs} runs and {lost_arcs} arcs were ruled out");
}

fn improved_for(text: &str, objective: Objective, known: f64) -> f64 {
    let plant = Plant::parse(text).unwrap();
    let problem = Problem::new(&plant, 1);
    let bounds = quick(&problem, Limit::default());
    improved(&problem, objective, Bracket { bound: bounds[objective], known }, 2.0 * bounds.makespan, 50 * WORK)
}

/// Families of three products, with free changeovers within each and 10 between them.
fn families(count: usize, machines: &str) -> String {
    let product = |index: usize| format!("product P{index} volume 2\n tech rate 1 on {machines}\n");
    let family = |index: usize| {
        let [a, b, c] = [0, 1, 2].map(|member| 3 * index + member);
        format!("family F{index} = P{a} P{b} P{c}\nsetup *: F{index} -> F{index} 0\n")
    };
    let (products, families): (String, String) =
        ((0..3 * count).map(product).collect(), (0..count).map(family).collect());
    format!("machines {}\n{products}setup *: * -> * 10\n{families}", machines.replace(" or", ""))
}

#[test]
fn huge_numbers_that_cancel_leave_no_noise_to_round_up() {
    let products: String = (0..4).map(|index| format!("product P{index} volume 1\n tech rate 1 on M\n")).collect();
    let never = format!("machines M\n{products}setup M: * -> * 0.1\nsetup M: * -> P0 999999999\n");
    assert_eq!(improved_for(&never, Objective::Setups, 0.35), 0.3);
    assert_eq!(improved_for(&never, Objective::Makespan, 4.35), 4.3);
    let unix = "machines M\nproduct A volume 2.2 release 1800000000 due 1800000002\n tech rate 1 on M\n\
                product B volume 0.27 release 1800000000 due 1800000004\n tech rate 1 on M\n";
    assert_eq!(improved_for(unix, Objective::Lateness, 0.25), 0.2);
}

#[test]
fn cuts_see_the_changeovers_between_families() {
    assert_eq!(improved_for(&families(4, "A"), Objective::Setups, 50.0), 30.0);
    let makespan = improved_for(&format!("preemptive yes\n{}", families(4, "A")), Objective::Makespan, 70.0);
    assert!((53.5..=54.0 + 1e-9).contains(&makespan), "{makespan}");
}

#[test]
fn walks_see_that_a_changeover_cannot_be_shared_out() {
    // One of the two lines changes over once, and makes at least two products.
    assert_eq!(improved_for(&format!("split no\n{}", families(3, "A or B")), Objective::Makespan, 22.0), 20.0);
}

#[test]
fn windows_see_that_jobs_block_each_other() {
    let job = |name: &str, length: u32| {
        format!(
            "product {name}1 volume {length}\n tech rate 1 on A\nproduct {name}2 volume {length} after {name}1\n tech rate 1 on B\n"
        )
    };
    // A flow shop with the same times on both machines takes their sum and the longest once more.
    let text = format!("machines A B\n{}{}{}", job("X", 2), job("Y", 3), job("Z", 7));
    assert_eq!(improved_for(&text, Objective::Makespan, 24.0), 19.0);
}
