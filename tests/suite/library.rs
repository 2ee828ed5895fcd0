//! Embedding: plants, runs and answers as values.

use std::time::Duration;

use schedgen::build::{Order, PlantBuilder, Product, Step, Tech};
use schedgen::{Answer, Error, Event, Objective, Plant, Report, Run, SolveOptions, Solver, answer, solve, verify_runs};

fn options() -> SolveOptions {
    let mut options = SolveOptions::default();
    (options.solver, options.threads, options.time_limit) = (Solver::Builtin, Some(1), Duration::from_secs(3));
    options
}

fn solved(plant: &Plant) -> Report {
    solve(plant, &options(), |_| {}).unwrap()
}

/// A then B is best: it ends at 6, with `b` 1 late.
fn two_orders() -> PlantBuilder {
    let mut plant = PlantBuilder::new("two");
    plant.machine("M").setup("M", "A", "B", 1.0).setup("M", "B", "A", 4.0);
    plant.product(Product::new("A").tech(Tech::rate(1.0).on("M").named("ta")));
    plant.product(Product::new("B").tech(Tech::takes(3.0).on("M").named("tb")));
    plant.order(Order::new("a", "A", 2.0).due(2.0)).order(Order::new("b", "B", 1.0).due(5.0));
    plant
}

#[test]
fn a_built_plant_is_the_plant_that_its_statements_say() {
    let mut plant = PlantBuilder::new("all \"of\" it");
    plant.time_unit("h").statement("start 2027-03-08 06:00").minimise(&[Objective::Setups]);
    plant.machine("on").machine("L 1").resource("Crew", 2).down("Crew", 1.0, 1.125);
    plant.stock("Sugar", 5.0).receipt("Sugar", 1.5, 24.0).stock("Pulp", 0.0);
    let mix = Step::new("10").tech(Tech::batches(2.0, 40.0).plus(0.5).on("on")).uses("Sugar", 0.1).yields("Pulp", 1.0);
    let fill =
        Step::new("Fill").wait(1.0).within(2.0).has("bottle", "7").tech(Tech::rate(9.0).on("L 1").needs("Crew", 2));
    plant.product(Product::new("Cola").step(mix).step(fill).has("base", "dark"));
    plant.product(Product::new("Water").tech(Tech::takes(1.0).on("L 1").on("on")).tech(Tech::rate(2.0).on("on")));
    plant.order(Order::new("1", "Cola", 45.0).on("on").on("L 1").release(1.0).due(9.0).weight(2.0).note("a # b"));
    plant.order(Order::new("2", "Water", 1.0).after("1").deadline(99.0).at(50.0).unsplit());
    plant.setup("on", "Cola.10", "Water", f64::INFINITY).setup_by("L 1", "bottle", 0.75);
    plant.setup_needs("L 1", "Crew", 1).initial("L 1", "Water");
    let typed = r#"plant "all \"of\" it"
        time h
        start 2027-03-08 06:00
        minimise setups
        machines "on" "L 1"
        resource Crew 2
        down Crew from 1 to 1.125
        stock Sugar 5
        receipt Sugar 1.5 at 24
        stock Pulp 0
        product Cola has base dark
          step 10
            uses Sugar 0.1
            yields Pulp 1
            tech takes 2 per 40 plus 30 min on "on"
          step Fill wait 1 within 2 has bottle 7
            tech rate 9 on "L 1" needs 2 Crew
        product Water
          tech takes 1 on "L 1" "on"
          tech rate 2 on "on"
        order 1 Cola volume 45 on "on" or "L 1" release 1 due 9 weight 2 note "a # b"
        order 2 Water volume 1 deadline 99 at 50 split no after 1
        setup "on": Cola.10 -> Water forbidden
        setup "L 1" by bottle 45 min
        setup "L 1" needs Crew
        initial "L 1" Water"#;
    assert_eq!(plant.build().unwrap().to_string(), Plant::parse(typed).unwrap().to_string());
}

#[test]
fn faults_of_a_built_plant_are_named() {
    let fault = |order: Order| two_orders().order(order).build().unwrap_err().to_string();
    assert!(fault(Order::new("c", "C", 1.0)).contains("unknown product `C`"));
    assert!(fault(Order::new("c", "A", -1.0)).contains("cannot be negative"));
    assert!(fault(Order::new("c", "A", f64::NAN)).contains("NaN"));
    assert!(fault(Order::new("c\nmachines N", "A", 1.0)).contains("line break"));
}

#[test]
fn a_report_gives_its_runs_orders_values_and_bounds() {
    let report = solved(&two_orders().build().unwrap());
    let runs = report.runs();
    let times: Vec<_> =
        runs.iter().map(|run| (&*run.order, &*run.technology, run.start, run.end, run.volume)).collect();
    assert_eq!(times, [("a", "ta", 0.0, 2.0, 2.0), ("b", "tb", 3.0, 6.0, 1.0)]);
    assert_eq!(runs[1].setups, [schedgen::Setup::new("M", 2.0, 3.0)]);
    let orders: Vec<_> = report.orders().iter().map(|order| (order.finish, order.due, order.late)).collect();
    assert_eq!(orders, [(Some(2.0), Some(2.0), 0.0), (Some(6.0), Some(5.0), 1.0)]);
    assert_eq!(
        [Objective::Lateness, Objective::Makespan, Objective::Setups].map(|it| report.value(it)),
        [1.0, 6.0, 1.0]
    );
    assert!((report.bound(Objective::Lateness) - 1.0).abs() < 1e-6);
}

#[test]
fn each_better_schedule_is_an_event_and_the_last_is_the_report() {
    let (plant, mut met) = (two_orders().build().unwrap(), Vec::new());
    let note = |event: Event<'_>| {
        if let Event::Better(better) = event {
            met.push((better.value(Objective::Lateness), better.runs()));
        }
    };
    let report = solve(&plant, &options(), note).unwrap();
    assert!(met.is_sorted_by(|a, b| a.0 >= b.0 && a.1 != b.1), "{met:?}");
    assert_eq!(met.last().unwrap().1, report.runs());
}

#[test]
fn runs_in_memory_are_verified() {
    let plant = two_orders().build().unwrap();
    let verified = |second: Run| verify_runs(&plant, &[Run::new("b", "tb", 0.0, 3.0), second], None);
    assert_eq!(verified(Run::new("a", "ta", 7.0, 9.0)).unwrap().value(Objective::Lateness), 7.0);
    assert!(matches!(verified(Run::new("a", "ta", 6.0, 8.0)), Err(Error::Invalid { .. })));
    let unknown = verified(Run::new("a", "tx", 7.0, 9.0)).unwrap_err().to_string();
    assert!(unknown.contains("no technology `tx`") && unknown.contains("<runs>:2"), "{unknown}");
    assert!(matches!(verified(Run::new("a", "ta", f64::NAN, 9.0)), Err(Error::Source(_))));
}

#[test]
fn setups_that_wait_for_a_crew_are_verified_from_memory() {
    let mut plant = PlantBuilder::new("crew");
    plant.resource("Fitter", 1);
    for line in ["L1", "L2"] {
        let product = format!("P{line}");
        plant.machine(line).product(Product::new(&product).tech(Tech::takes(1.0).on(line)));
        plant.order(Order::new(&format!("o{line}"), &product, 1.0));
        plant.setup(line, "clean", &product, 2.0).setup_needs(line, "Fitter", 1);
    }
    let plant = plant.build().unwrap();
    assert_eq!(verify_runs(&plant, &solved(&plant).runs(), None).unwrap().makespan(), 5.0);
}

#[test]
fn a_search_starts_from_runs_in_memory() {
    let mut options = options();
    let runs = [("b", "tb", 0.0, 3.0), ("a", "ta", 7.0, 9.0), ("gone", "ta", 9.0, 10.0)];
    options.model.start = Some(runs.map(|(order, tech, start, end)| Run::new(order, tech, start, end)).into());
    let report = solve(&two_orders().build().unwrap(), &options, |_| {}).unwrap();
    let json: serde_json::Value = serde_json::from_str(&report.render(schedgen::ReportFormat::Json)).unwrap();
    assert_eq!((&json["started_from"]["lateness"], &json["started_from"]["unmatched_runs"]), (&7.0.into(), &1.into()));
    assert_eq!(report.value(Objective::Lateness), 1.0);
}

#[test]
fn an_infeasible_plant_is_told_from_one_with_no_schedule_found() {
    let late = two_orders().order(Order::new("c", "B", 1.0).deadline(2.0)).build().unwrap();
    assert!(matches!(answer(&late, &options(), |_| {}), Ok(Answer::Infeasible(_))));
    // A must run three times, around the two others.
    let more_runs = "preemptive yes\nmachines M\nproduct A volume 3 deadline 5\n tech rate 1 on M\n\
                     product B volume 1 release 1 deadline 2\n tech rate 1 on M\n\
                     product C volume 1 release 3 deadline 4\n tech rate 1 on M";
    let found = answer(&Plant::parse(more_runs).unwrap(), &options(), |_| {});
    assert!(matches!(found, Ok(Answer::NoneFound(_))), "{found:?}");
}
