//! An earlier schedule's sequences, carried over to a plant that may have changed.

use index_vec::{IndexVec, index_vec};

use super::tables::Tables;
use crate::plant::{OrderId, TechId};
use crate::schedule::{Lot, lengths};

/// A run of an earlier schedule whose order the plant still has.
#[derive(Debug, Clone, Copy)]
pub struct Kept {
    pub order: OrderId,
    /// `None` if it is gone, or makes another product now.
    pub tech: Option<TechId>,
    pub start: f64,
    pub end: f64,
}

/// The lots of the runs that the plant still allows, in their order and fitted to today's volumes,
/// and the orders that are left without one.
pub fn carry_over(tables: &Tables<'_>, runs: &[Kept]) -> (Vec<Lot>, Vec<OrderId>) {
    let mut used: IndexVec<OrderId, Vec<TechId>> = index_vec![Vec::new(); tables.orders.len()];
    let mut lots = Vec::new();
    for &Kept { order, tech, start, end } in runs {
        let (table, earlier) = (&tables.orders[order], &mut used[order]);
        let Some(mode) = table.modes.iter().find(|mode| Some(mode.tech) == tech) else { continue };
        let repeats = earlier.iter().filter(|&&other| other == mode.tech).count();
        if repeats < mode.most_runs && (table.may_split || repeats == earlier.len()) {
            earlier.push(mode.tech);
            lots.push(Lot {
                operation: order,
                tech: mode.tech,
                work: tables.techs[mode.tech].calendar.work_between(start, end),
            });
        }
    }
    lengths::fit_volumes(tables.plant, &mut lots);
    for lot in lots.iter().filter(|lot| lot.work > tables.techs[lot.tech].most_work * (1.0 + 1e-10)) {
        used[lot.operation].clear();
    }
    lots.retain(|lot| !used[lot.operation].is_empty());
    (lots, tables.to_make.iter().copied().filter(|&order| used[order].is_empty()).collect())
}
