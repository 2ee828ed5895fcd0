//! An earlier schedule's sequences, carried over to a plant that may have changed.

use index_vec::{IndexVec, index_vec};

use super::tables::Tables;
use crate::plant::{OrderId, TechId};
use crate::problem::OperationId;
use crate::schedule::{Lot, lengths};

/// A run of an earlier schedule whose order the plant still has.
#[derive(Debug, Clone, Copy)]
pub struct EarlierRun {
    pub order: OrderId,
    /// `None` if it is gone, or makes another product now.
    pub tech: Option<TechId>,
    pub start: f64,
    pub end: f64,
}

/// The lots of the runs that the plant still allows, in their order and fitted to today's volumes,
/// and the operations that are left without one.
pub fn carry_over(tables: &Tables<'_>, runs: &[EarlierRun]) -> (Vec<Lot>, Vec<OperationId>) {
    let mut used: IndexVec<OperationId, Vec<TechId>> = index_vec![Vec::new(); tables.operations.len()];
    let mut lots = Vec::new();
    for &EarlierRun { order, tech, start, end } in runs {
        let Some(tech) = tech else { continue };
        let operation = tables.problem.operation_of(order, tech);
        let (table, earlier) = (&tables.operations[operation], &mut used[operation]);
        let Some(mode) = table.modes.iter().find(|mode| mode.tech == tech) else { continue };
        let repeats = earlier.iter().filter(|&&other| other == mode.tech).count();
        if repeats < mode.most_runs && (table.may_split || repeats == earlier.len()) {
            earlier.push(mode.tech);
            lots.push(Lot { operation, tech, work: tables.problem.techs[tech].calendar.work_between(start, end) });
        }
    }
    lengths::fit_volumes(tables.problem, &mut lots);
    for lot in lots.iter().filter(|lot| !tables.techs[lot.tech].has_room_for(lot.work)) {
        used[lot.operation].clear();
    }
    lots.retain(|lot| !used[lot.operation].is_empty());
    (lots, tables.needed.iter().copied().filter(|&operation| used[operation].is_empty()).collect())
}
