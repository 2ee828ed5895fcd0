//! Each method against the search's schedules. Through the command line, the exact search would get there first.

mod cases;
mod plants;

use std::ops::Range;

use plants::{random_plant, random_routings};

use super::improver::Methods;
use super::method::Bracket;
use super::{overload, quick};
use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::plant::{Figures, Objective, Plant};
use crate::problem::{Precision, Problem};
use crate::schedule::Schedule;
use crate::search::{self, Effort};

const WORK: usize = 2_000_000;

/// `PROPERTY_SEEDS=5000 cargo test --lib bound` looks further.
fn seeds(first: u64, usual_count: u64) -> Range<u64> {
    first..first + std::env::var("PROPERTY_SEEDS").map_or(usual_count, |count| count.parse().unwrap())
}

fn searched(problem: &Problem<'_>) -> Option<Schedule> {
    let incumbent = Incumbent::new(problem.plant(), Figures::default());
    search::run(problem, &incumbent, Effort { work: 300_000, ..Effort::brief(problem) });
    incumbent.best().map(|best| Schedule::clone(&best))
}

fn improved(problem: &Problem<'_>, objective: Objective, bracket: Bracket, makespan: f64, work: usize) -> f64 {
    Methods::new(problem, objective, bracket, makespan, work).run(bracket, work)
}

#[test]
fn no_bound_exceeds_a_schedule() {
    assert_true_bounds(seeds(0, 150), random_plant);
}

#[test]
fn no_bound_exceeds_a_schedule_with_routings_resources_and_stock() {
    assert_true_bounds(seeds(0, 80), random_routings);
}

fn assert_true_bounds(seeds: Range<u64>, random_plant: fn(u64) -> Plant) {
    let mut raised = Figures::default();
    for seed in seeds {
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
            // The q-routes wait for the methods before them.
            let work = WORK * if objective == Objective::Lateness { 4 } else { 1 };
            let bound = improved(&problem, objective, bracket, schedule.makespan(), work);
            let most = value + precision.proof_margin(objective, value);
            assert!(bound <= most, "seed {seed}: {objective} {value}, bounds {} and {bound}\n{plant}", bracket.bound);
            raised[objective] += f64::from(u8::from(bound > bracket.bound));
        }
    }
    assert!(Objective::ALL.iter().all(|&objective| raised[objective] > 0.0), "{raised:?}");
}
