//! The entries of a chart's legend.

use super::{Colour, Timeline};
use crate::report::digest::Digest;
use crate::schedule::Run;
use crate::wording::count;

const MOST_PRODUCTS: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Product(Colour),
    Setup,
    Stop,
    Fold,
    Pause,
    Late,
    PassThrough,
    Bound,
    Now,
    Done,
    Frozen,
    None,
}

impl Timeline<'_> {
    /// Only what the chart shows.
    pub fn legend(&self) -> Vec<(Symbol, String)> {
        let Digest { plant, schedule, late_orders, .. } = self.digest;
        let has_stops = self.draws_stops && self.stops.iter().any(|stops| !stops.is_empty());
        let is_unavailable = plant.rules.available.iter().any(|&time| time > self.span.start.max(plant.now()));
        let symbols = [
            (schedule.figures().setups > 0.0, Symbol::Setup, "Setup"),
            (has_stops || is_unavailable, Symbol::Stop, if has_stops { "Stopped" } else { "Not available" }),
            (!self.folds.spans.is_empty(), Symbol::Fold, "Folded: nothing works"),
            (has_stops && schedule.runs().iter().any(|run| !run.pauses(plant).is_empty()), Symbol::Pause, "Run pauses"),
            (!late_orders.is_empty(), Symbol::Late, "Past its due date"),
            (schedule.runs().iter().any(Run::is_pass_through), Symbol::PassThrough, "Pass-through"),
            (self.now().is_some(), Symbol::Now, "Now"),
            (plant.past().is_some_and(|past| past.done.iter().any(|done| done.tech.is_some())), Symbol::Done, "Done"),
            (!plant.fixed_runs().is_empty(), Symbol::Frozen, "Under way or frozen"),
            (self.bound().is_some(), Symbol::Bound, "Lower bound"),
        ];
        let symbols = symbols.into_iter().filter(|entry| entry.0).map(|(_, symbol, label)| (symbol, label.into()));
        symbols.chain(self.product_entries()).collect()
    }

    fn product_entries(&self) -> Vec<(Symbol, String)> {
        let Digest { plant, schedule, .. } = self.digest;
        let products = plant.products.iter_enumerated();
        let running = products.filter(|(_, product)| product.orders.iter().any(|&id| schedule.finish(id).is_some()));
        let mut entries: Vec<_> =
            running.map(|(id, product)| (Symbol::Product(self.colours[id]), product.name.to_string())).collect();
        if entries.len() > MOST_PRODUCTS {
            return vec![(
                Symbol::None,
                format!("{} share {} colours", count(entries.len(), "product"), Colour::COUNT),
            )];
        }
        entries.extend((entries.len() > Colour::COUNT).then(|| (Symbol::None, "(colours repeat)".into())));
        entries
    }
}
