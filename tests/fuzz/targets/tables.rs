//! Any bytes as each table of a plant, and as a whole workbook.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use schedgen::{InputOptions, Plant};

const TABLES: [(&str, &str); 7] = [
    ("settings.csv", "time,h\nstart,2027-01-04 06:00\n"),
    ("machines.csv", "machine\nL1\nL2\n"),
    ("rates.csv", "product,machine,rate\nCola,L1 | L2,9\nWater,L1,12\n"),
    ("orders.csv", "product,volume\nCola,1\nWater,2\n"),
    ("changeovers.csv", "from,to,time\n"),
    ("downtime.csv", "machine,from,to\n"),
    ("shifts.csv", "machine,days,from,to\n"),
];

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    TABLES.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
});

fn load(name: &str) {
    let mut options = InputOptions::default();
    options.max_megabytes = 4;
    if let Ok(plant) = Plant::load(FOLDER.path().join(name), &options) {
        assert_eq!(Plant::parse(&plant.to_string()).unwrap().to_string(), plant.to_string());
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // calamine panics on damaged .xls files. schedgen catches that, but libFuzzer would stop first.
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return;
    }
    if bytes.starts_with(b"PK") {
        fs::write(FOLDER.path().join("workbook"), bytes).unwrap();
        return load("workbook");
    }
    for (name, text) in TABLES {
        fs::write(FOLDER.path().join(name), bytes).unwrap();
        load("");
        fs::write(FOLDER.path().join(name), text).unwrap();
    }
});
