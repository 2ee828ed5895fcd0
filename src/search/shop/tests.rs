//! The shop's own times against the reference timer.

use std::fmt::Write;

use super::flow::Flow;
use super::sequences::Sequences;
use super::tabu::Tabu;
use super::*;
use crate::Plant;
use crate::limit::Limit;
use crate::problem::Problem;
use crate::random::Random;
use crate::schedule::Schedule;
use crate::search::budget::Budget;
use crate::search::dispatch::{by_urgency, dispatch};

/// Nine routings of three operations, each with two machines.
fn plant(random: &mut Random, is_flow: bool) -> Plant {
    let mut text = String::from("split no\nmachines M0 M1 M2 M3 M4 M5\n");
    for (routing, stage) in (0..27).map(|task| (task / 3, task % 3)) {
        let delay = if is_flow { 0 } else { random.below(4) };
        let hold = if stage == 0 {
            format!("release {delay}")
        } else {
            format!("after P{routing}_{} wait {delay}", stage - 1)
        };
        writeln!(text, "product P{routing}_{stage} volume {} {hold}", 1 + random.below(9)).unwrap();
        let first = if is_flow { 2 * stage } else { random.below(5) };
        for machine in [first, first + 1] {
            writeln!(text, "tech rate {} on M{machine}", if is_flow { 1 } else { 1 + random.below(3) }).unwrap();
        }
    }
    Plant::parse(&text).unwrap()
}

/// By the verifier, which the shop's ticks must agree with.
fn makespan(shop: &Shop<'_>, list: &TaskList) -> f64 {
    let verified = Schedule::from_lots(shop.tables.problem, shop.lots_of(list)).unwrap().makespan();
    let own = shop.tables.opening() + shop.tick * f64::from(Sequences::new(shop, list).makespan);
    assert!((verified - own).abs() < 1e-3, "{own}, not {verified}");
    verified
}

#[test]
fn tabu_search_and_the_flow_start_shorten_dispatched_plans() {
    let (mut dispatched, mut searched, mut flowing) = ([0.0; 2], [0.0; 2], 0.0);
    for seed in 0..20 {
        let (random, kind) = (&mut Random::new(seed), seed as usize % 2);
        let plant = plant(random, kind == 1);
        let problem = Problem::new(&plant, 1);
        let tables = Tables::new(&problem);
        let shop = &Shop::new(&tables).unwrap();
        let first = shop.list_of(&dispatch(&tables, &by_urgency(&tables)).unwrap());
        dispatched[kind] += makespan(shop, &first);
        searched[kind] += makespan(shop, &Tabu::new(shop, &first, random).run(300, |_, _| false).0);
        assert_eq!(Flow::new(shop).is_some(), kind == 1);
        if let Some(flow) = Flow::new(shop) {
            flowing += makespan(shop, &flow.anneal(Budget { steps: 50_000, time: None }, Limit::default(), random).0);
        }
    }
    assert!(searched[0] < 0.95 * dispatched[0] && searched[1].max(flowing) < 0.95 * dispatched[1]);
}
