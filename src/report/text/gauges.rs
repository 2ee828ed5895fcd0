//! Loads and levels as rows of digits.

use crate::report::timeline::{Gauge, Timeline};

const HIGHEST_DIGIT: f64 = 9.0;

fn counts_units(gauge: &Gauge) -> bool {
    !gauge.is_stock && gauge.top <= HIGHEST_DIGIT
}

pub fn digits(timeline: &Timeline, gauge: &Gauge, cells: usize) -> String {
    let digit = |level: f64| if counts_units(gauge) { level } else { (HIGHEST_DIGIT * gauge.height(level)).ceil() };
    let cell =
        |level| char::from_digit(digit(level) as u32, 10).filter(|_| level > 0.0 || (gauge.is_stock && level == 0.0));
    timeline.slices(gauge, cells).into_iter().map(|level| cell(level).unwrap_or('.')).collect()
}

pub fn digits_legend(gauges: &[Gauge]) -> Option<String> {
    let meanings = [
        (gauges.iter().any(counts_units), "units in use"),
        (gauges.iter().any(|gauge| !gauge.is_stock && !counts_units(gauge)), "ninths in use, of more than 9 units"),
        (gauges.iter().any(|gauge| gauge.is_stock), "stock, in ninths of its highest level"),
    ];
    let meanings: Vec<&str> = meanings.into_iter().filter_map(|(is_shown, text)| is_shown.then_some(text)).collect();
    (!meanings.is_empty()).then(|| format!("digits: {}", meanings.join("; ")))
}
