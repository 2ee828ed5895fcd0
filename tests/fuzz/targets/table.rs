//! Any bytes, in any encoding, as a changeover matrix and as a schedule.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use schedgen::{InputOptions, Plant, ReportFormat};

const PLANT: &str = "preemptive yes\nmachines L\nproduct Water volume 1\ntech rate 1 on L\nproduct Lemonade volume 0\n\
                     tech rate 1 on L\nproduct Cola volume 0\ntech rate 1 on L\nsetup L: Water -> Cola 1\n";

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("plant.sch"), format!("{PLANT}setup L from table")).unwrap();
    folder
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (table, options) = (FOLDER.path().join("table"), InputOptions::default());
    fs::write(&table, bytes).unwrap();
    let _ = Plant::load(FOLDER.path().join("plant.sch"), &options);
    if let Ok(report) = schedgen::verify(&Plant::parse(PLANT).unwrap(), table, None, &options) {
        for format in [ReportFormat::Text { width: 40, colour: false }, ReportFormat::Html] {
            assert!(!report.render(format).is_empty());
        }
    }
});
