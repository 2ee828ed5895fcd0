//! Builds a plant, solves it with a solver from PATH or else the built-in search, and prints the plan.

use schedgen::build::{Order, PlantBuilder, Product, Step, Tech};
use schedgen::{Answer, Event, Objective, SolveOptions};

fn main() -> Result<(), schedgen::Error> {
    let mut plant = PlantBuilder::new("drinks");
    plant.time_unit("h").machine("Mixer").machine("Line").resource("Operators", 2).stock("Sugar", 50.0);
    for (name, bottle) in [("Cola", "small"), ("Tonic", "large")] {
        let mix = Step::new("Mix").uses("Sugar", 0.1).tech(Tech::batches(2.0, 40.0).on("Mixer"));
        let fill = Step::new("Fill").tech(Tech::rate(10.0).on("Line").needs("Operators", 2));
        plant.product(Product::new(name).has("bottle", bottle).step(mix).step(fill));
    }
    plant.setup_by("Line", "bottle", 0.75);
    plant.order(Order::new("A-17", "Cola", 80.0).due(16.0)).order(Order::new("A-18", "Tonic", 40.0).due(8.0));

    let show_progress = |event: Event<'_>| {
        if let Event::Better(better) = event {
            println!("after {:.1?}: {} h late", better.elapsed(), better.value(Objective::Lateness));
        }
    };
    match schedgen::answer(&plant.build()?, &SolveOptions::default(), show_progress)? {
        Answer::Found(report) => {
            for run in report.runs() {
                println!("{:5} to {:5}  {} on {}", run.start, run.end, run.order, run.machines.join(" and "));
            }
            assert_eq!((report.value(Objective::Lateness), report.bound(Objective::Lateness)), (0.0, 0.0));
        }
        Answer::Infeasible(why) => println!("no plan can exist: {why}"),
        Answer::NoneFound(advice) => println!("try again with more time: {advice}"),
    }
    Ok(())
}
