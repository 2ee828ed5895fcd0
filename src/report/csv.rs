//! The report as CSV: a row for each run.

use super::Report;
use crate::wording::exact;

pub fn render(report: &Report) -> String {
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    let header = ["product", "technology", "start", "end", "volume", "machines", "order"].map(String::from);
    let rows = report.schedule.runs().iter().map(|run| {
        [
            as_text(report.plant.product_of(run.tech).name.to_string()),
            as_text(report.tech_name(run.tech).to_string()),
            exact(run.start),
            exact(run.end),
            exact(report.volume(run)),
            as_text(report.machine_list(run.tech)),
            as_text(report.plant.orders[run.order].name.to_string()),
        ]
    });
    let columns = header.len() - usize::from(report.plant.products.iter().all(|product| product.orders.len() <= 1));
    [header]
        .into_iter()
        .chain(rows)
        .for_each(|row| writer.write_record(&row[..columns]).expect("memory can be written"));
    let text = String::from_utf8_lossy(&writer.into_inner().expect("memory can be written")).into_owned();
    // Without the mark, Excel takes UTF-8 for the local code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

/// An apostrophe keeps a spreadsheet from taking a name for a formula, a number or a date.
fn as_text(name: String) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@', '\'']);
    let is_numeric = name.parse::<f64>().is_ok() || name.chars().all(|c| c.is_ascii_digit() || " .,-/:%".contains(c));
    if is_formula || is_numeric { format!("'{name}") } else { name }
}
