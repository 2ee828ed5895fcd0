//! The load of each resource and the level of each item, as rows below the runs.

use super::Timeline;
use crate::plant::Interval;
use crate::report::digest::during;
use crate::wording::number;

pub struct Gauge {
    pub name: String,
    /// Otherwise it is a resource.
    pub is_stock: bool,
    /// The value that fills the row: all units, or the highest level.
    pub top: f64,
    /// They follow each other from now to the right edge.
    pub levels: Vec<(Interval, f64)>,
}

impl Gauge {
    /// From 0 to 1.
    pub fn height(&self, level: f64) -> f64 {
        if self.top > 0.0 { level / self.top } else { 0.0 }
    }

    /// "stock, up to 700"
    pub fn scale_text(&self) -> String {
        format!("{} {}", if self.is_stock { "stock, up to" } else { "in use, of" }, number(self.top))
    }
}

impl Timeline<'_> {
    pub fn gauges(&self) -> Vec<Gauge> {
        let (plant, supplies) = (self.digest.plant, &self.digest.supplies);
        // What was held and in stock before now is not known.
        let span = Interval { start: self.span.start.max(plant.now()), ..self.span };
        let resources = plant.resources.iter().zip(&supplies.loads).map(|(resource, load)| Gauge {
            name: resource.name.to_string(),
            is_stock: false,
            top: resource.units.into(),
            levels: during(load, span).collect(),
        });
        let items = plant.items.iter().zip(&supplies.levels).map(|(item, levels)| {
            let levels: Vec<_> = during(levels, span).collect();
            let top = levels.iter().map(|&(_, level)| level).fold(item.stock, f64::max);
            Gauge { name: item.name.to_string(), is_stock: true, top, levels }
        });
        resources.chain(items).collect()
    }

    pub fn gauge_tip(&self, gauge: &Gauge, (span, level): (Interval, f64)) -> String {
        let what = if gauge.is_stock { "in stock".into() } else { format!("of {} in use", gauge.top) };
        format!("{}: {} {what}\n{}", gauge.name, number(level), self.digest.times.span(span))
    }

    /// The gauge's value in each of so many even slices of the chart: a load's highest, and a stock's lowest.
    /// Before now it is NaN.
    pub fn slices(&self, gauge: &Gauge, count: usize) -> Vec<f64> {
        let mut slices = vec![f64::NAN; count];
        for &(span, level) in &gauge.levels {
            let [first, last] = [span.start, span.end].map(|time| (self.share(time) * count as f64).round() as usize);
            let first = first.min(count - 1);
            for slice in &mut slices[first..last.max(first + 1)] {
                *slice = if gauge.is_stock { slice.min(level) } else { slice.max(level) };
            }
        }
        slices
    }
}
