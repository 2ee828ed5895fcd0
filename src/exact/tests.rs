//! The methods on their own, with no schedule to start from.

use std::fmt::Write;

use super::*;
use crate::Recipe;
use crate::plant::{Figures, Plant};

fn no_schedule(plant: &Plant) -> Incumbent {
    Incumbent::new(plant, Figures::default())
}

fn finished(plant: &Plant, runs: usize) -> Incumbent {
    let incumbent = no_schedule(plant);
    let progress = Prover::new(&Problem::new(plant, runs)).unwrap().work(&incumbent, Limit::default());
    assert_eq!(progress, Progress::Done);
    incumbent
}

#[track_caller]
fn assert_close(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= 1e-6 * expected, "{actual} is not {expected}");
}

#[track_caller]
fn proved_makespan(incumbent: &Incumbent) -> f64 {
    assert!(incumbent.is_proved());
    incumbent.best().unwrap().makespan()
}

/// A product of one hour for each vertex, and a machine for each edge.
fn colouring(vertices: usize, edges: &[(usize, usize)]) -> Plant {
    let mut text = String::from("preemptive yes\n");
    (0..edges.len()).for_each(|edge| writeln!(text, "machines E{edge}").unwrap());
    for vertex in 0..vertices {
        let held = (0..edges.len()).filter(|&edge| edges[edge].0 == vertex || edges[edge].1 == vertex);
        let held: Vec<String> = held.map(|edge| format!("E{edge}")).collect();
        writeln!(text, "product V{vertex} volume 1\n tech rate 1 on {}", held.join(" ")).unwrap();
    }
    Plant::parse(&text).unwrap()
}

#[test]
fn the_bound_rises_to_the_optimum_over_many_pauses() {
    let plant = Recipe::S2.generate("paused", 3).unwrap();
    let optimum = proved_makespan(&finished(&plant, 1));
    let (problem, incumbent) = (Problem::new(&plant, 1), no_schedule(&plant));
    let mut prover = Prover::new(&problem).unwrap();
    let mut bounds = Vec::new();
    while prover.work_until(&incumbent, Limit::default(), 100 * bounds.len() as u64) == Progress::Paused {
        bounds.push(incumbent.bounds().makespan);
    }
    bounds.dedup();
    assert!(bounds.len() > 2 && bounds.iter().all(|&bound| bound <= optimum), "{bounds:?}");
    assert_eq!(proved_makespan(&incumbent), optimum);
}

#[test]
fn the_tree_and_label_setting_agree() {
    for seed in 0..40 {
        let recipe = Recipe { products: 6, max_technologies: 2, triangle: seed % 2 == 0, ..Recipe::S2 };
        let mut plant = recipe.generate("whole", seed).unwrap();
        plant.rules.may_split.iter_mut().for_each(|may| *may = false);
        let (problem, incumbent) = (Problem::new(&plant, 1), no_schedule(&plant));
        let mut lots = LabelSetting::new(&problem).unwrap();
        while lots.step(&incumbent) == Progress::Paused {}
        assert_close(proved_makespan(&incumbent), proved_makespan(&finished(&plant, 1)));
    }
}

#[test]
fn compatible_sets_give_the_fractional_chromatic_number() {
    let ring: Vec<_> = (0..5).map(|vertex| (vertex, (vertex + 1) % 5)).collect();
    assert_close(proved_makespan(&finished(&colouring(5, &ring), 2)), 2.5);

    // Mycielski's construction on the ring adds the reciprocal of its number.
    let shadows = ring.iter().flat_map(|&(a, b)| [(a, b), (a + 5, b), (a, b + 5), (a + 5, 10)]);
    assert_close(proved_makespan(&finished(&colouring(11, &Vec::from_iter(shadows)), 3)), 2.5 + 1.0 / 2.5);
}

#[test]
fn a_schedule_with_too_many_runs_bounds_the_plant_but_is_not_offered() {
    let ring: Vec<_> = (0..5).map(|vertex| (vertex, (vertex + 1) % 5)).collect();
    let incumbent = finished(&colouring(5, &ring), 1);
    assert_close(incumbent.best().unwrap().makespan(), 3.0);
    assert_close(incumbent.bounds().makespan, 2.5);
    assert!(incumbent.is_proved_within_runs() && !incumbent.is_proved());
}

#[test]
fn deadlines_that_no_split_can_keep_give_an_infinite_bound() {
    let plant = |deadline: f64| {
        let product = |name| format!("product {name} volume 6 deadline {deadline}\n tech rate 1 on L1 or L2\n");
        Plant::parse(&format!("machines L1 L2\n{}{}{}setup *: * -> * 1", product("A"), product("B"), product("C")))
    };
    assert_close(proved_makespan(&finished(&plant(10.0).unwrap(), 1)), 10.0);
    assert_eq!(finished(&plant(9.999).unwrap(), 1).bounds().makespan, f64::INFINITY);
}

#[test]
fn the_brief_search_is_repeatable() {
    let plant = Recipe { products: 14, ..Recipe::S3 }.generate("brief", 1).unwrap();
    let outcome = || {
        let incumbent = no_schedule(&plant);
        briefly(&Problem::new(&plant, 1), &incumbent, Limit::default());
        (incumbent.bounds(), incumbent.best().map(|best| best.runs().clone()))
    };
    let first = outcome();
    assert!(first.0.makespan > 0.0);
    assert_eq!(first, outcome());
}

#[test]
fn it_steps_aside_on_large_plants_and_on_splits_under_a_due_date() {
    let large = Recipe { products: 60, ..Recipe::S3 }.generate("large", 1).unwrap();
    let split = Plant::parse("machines L1 L2\nproduct A volume 6 due 1\n tech rate 1 on L1 or L2").unwrap();
    assert!([large, split].iter().all(|plant| Prover::new(&Problem::new(plant, 1)).is_none()));
}
