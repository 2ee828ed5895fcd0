//! From a plant to a verified schedule, with a solver from PATH or else the built-in search.

use schedgen::{Plant, ReportFormat, SolveOptions};

fn main() -> Result<(), schedgen::Error> {
    let plant = Plant::parse(
        "machines Extruder
         product PE volume 120
           tech rate 8 on Extruder
         product PP volume 60
           tech rate 6 on Extruder
         setup Extruder: PE -> PP 1
         setup Extruder: PP -> PE 3",
    )?;
    let report = schedgen::solve(&plant, &SolveOptions::default(), |_| {})?;
    assert_eq!(report.makespan(), 26.0);
    println!("{}", report.render(ReportFormat::Text { width: 80, colour: false }));
    Ok(())
}
