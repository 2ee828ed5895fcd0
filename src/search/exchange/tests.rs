//! The queues against the reference timer, over random moves on random plants.

use super::*;
use crate::problem::Problem;
use crate::search::dispatch::{by_urgency, dispatch};
use crate::search::network::NetworkPlan;
use crate::search::plan::Plan;
use crate::search::tests::{WEIGHTS, assert_agrees, plant};

#[test]
fn the_queues_agree_with_the_reference_timer() {
    let mut valid = 0;
    for seed in (0..300).step_by(3) {
        let plant = plant(seed, 1, true);
        let problem = &Problem::new(&plant, 1);
        let (tables, random) = (&Tables::new(problem), &mut Random::new(seed));
        let (lots, mut network) = (dispatch(tables, &by_urgency(tables)).unwrap(), NetworkPlan::new(tables));
        network.load(&lots);
        let score = network.score();
        let mut queues = Queues::new(tables, &Candidate { lots, score });
        for _ in 0..300 {
            let weights = Weights { makespan: 0.0, ..WEIGHTS };
            let before = weights.cost(&queues.score(weights.target));
            if let Some(rise) = queues.try_move(&weights, 3.0, random) {
                let after = queues.score(weights.target);
                assert!((weights.cost(&after) - before - rise).abs() < 1e-6, "{plant}");
                queues.keep_as_best();
                valid += usize::from(assert_agrees(problem, &queues.best_lots(), after));
            }
        }
    }
    assert!(valid > 1_000, "{valid}");
}
