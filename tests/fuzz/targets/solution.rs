//! No solution file causes a panic, or a schedule shorter than the optimum.
#![no_main]

use std::sync::LazyLock;

use schedgen::{InputOptions, ModelMap, Solution};

const OPTIMUM: f64 = 1273.0 / 54.0;

static MAP: LazyLock<ModelMap> = LazyLock::new(|| {
    ModelMap::load(concat!(env!("CARGO_MANIFEST_DIR"), "/../fixtures/solutions/optimal.map"), &InputOptions::default())
        .unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(report) =
        Solution::parse(&String::from_utf8_lossy(bytes)).and_then(|solution| schedgen::read(&solution, &MAP))
    {
        assert!(report.makespan() >= OPTIMUM - 1e-6);
    }
});
