//! What the colours and patterns mean.

use super::bars::{Area, SETUP_STYLE, UNAVAILABLE_STYLE, pass_through};
use super::labels::{fit, width};
use super::{Frame, PADDING, PALETTE, TEXT_SIZE, colours, text};
use crate::report::Report;

const LINE_HEIGHT: f64 = 20.0;
const SWATCH: f64 = 18.0;
const LONGEST_NAME: f64 = 220.0;

enum Swatch {
    Filled(String),
    PassThrough,
    None,
}

/// The drawing, and where it ends.
pub fn draw(report: &Report, frame: &Frame, top: f64) -> (String, f64) {
    let (mut svg, mut x, mut y) = (String::new(), frame.left, top);
    for (swatch, label) in entries(report) {
        let indent = if matches!(swatch, Swatch::None) { 0.0 } else { SWATCH + 6.0 };
        let entry_width = indent + width(&label, TEXT_SIZE);
        if x + entry_width > frame.width() - PADDING {
            (x, y) = (frame.left, y + LINE_HEIGHT);
        }
        svg += &match swatch {
            Swatch::Filled(style) => Area { x, y, width: SWATCH, height: 12.0 }.rect(&style),
            Swatch::PassThrough => pass_through(x + SWATCH / 2.0, y + 3.0, 11.0, "#fff"),
            Swatch::None => String::new(),
        };
        svg += &(text(x + indent, y + 10.5, "class=\"legend\"", &label) + "\n");
        x += entry_width + 14.0;
    }
    (svg, y + LINE_HEIGHT)
}

fn entries(report: &Report) -> Vec<(Swatch, String)> {
    let (plant, runs) = (&report.plant, report.schedule.runs());
    let mut entries = Vec::new();
    let has_products = plant.products.len() <= PALETTE.len();
    if has_products {
        let shown = plant
            .products
            .iter_enumerated()
            .filter(|&(id, _)| runs.iter().any(|run| plant.techs[run.tech].product == id));
        entries.extend(shown.map(|(id, product)| {
            (
                Swatch::Filled(format!("rx=\"2\" fill=\"{}\"", colours(id).0)),
                fit(&product.name.to_string(), TEXT_SIZE, LONGEST_NAME),
            )
        }));
    }
    let others = [
        (report.setup_total(plant.machines.indices()).0 > 0, Swatch::Filled(SETUP_STYLE.into()), "Setup"),
        (runs.iter().any(|run| run.is_pass_through()), Swatch::PassThrough, "Pass-through"),
        (
            plant.rules.available.iter().any(|&time| time > 0.0),
            Swatch::Filled(UNAVAILABLE_STYLE.into()),
            "Not available",
        ),
        (!has_products, Swatch::None, "Each product keeps one colour; colours repeat. Point at a run for its details."),
    ];
    entries.extend(others.into_iter().filter(|entry| entry.0).map(|(_, swatch, label)| (swatch, label.into())));
    entries
}
