//! Any text is a plant or an error. A plant prints to text that reads back, and can be solved.
#![no_main]

use schedgen::{Plant, ReportFormat, SolveOptions, Solver};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(plant) = Plant::parse(&String::from_utf8_lossy(bytes)) else { return };
    let printed = plant.to_string();
    assert_eq!(Plant::parse(&printed).unwrap().to_string(), printed);
    let mut options = SolveOptions::default();
    (options.solver, options.time_limit) = (Solver::Builtin, std::time::Duration::from_micros(500));
    if let Ok(report) = schedgen::solve(&plant, &options, |_| {}) {
        for format in [ReportFormat::Text { width: 40, colour: false }, ReportFormat::Html, ReportFormat::Json] {
            assert!(!report.render(format).is_empty());
        }
    }
});
