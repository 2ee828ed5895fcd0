//! Taking strings of neighbouring lots out of a plan (after Christiaens and Vanden Berghe, 2020).

use std::ops::Range;

use super::Mover;
use crate::plant::{MachineId, TechId};
use crate::problem::OperationId;
use crate::search::plan::Plan;
use crate::search::tables::TechTable;

/// A longer campaign moves in parts.
const LONGEST_BLOCK: usize = 40;

impl Mover<'_> {
    /// Removes a string around `seed`, and more from where the removed operations could go.
    pub(super) fn ruin(&mut self, plan: &mut impl Plan, seed: OperationId) {
        let count = 1 + self.random.below(self.mix.most_removed.min(self.tables.needed.len()));
        self.removed.clear();
        self.add_string_around(plan, seed, count);
        for _ in 0..count {
            if self.removed.len() >= count || self.removed.is_empty() {
                break;
            }
            let operation = *self.random.pick(&self.removed);
            self.add_related_string(plan, operation, count);
        }
        self.removed.iter().for_each(|&operation| plan.remove_operation(operation));
    }

    fn add_string_around(&mut self, plan: &impl Plan, operation: OperationId, count: usize) {
        let Some((_, lot)) = self.random_lot(plan, operation) else { return };
        let machine = self.random_machine(lot.tech);
        let position = plan.position_of(machine, lot);
        self.add_string(plan, machine, position, count);
    }

    fn add_related_string(&mut self, plan: &impl Plan, operation: OperationId, count: usize) {
        let table = &self.tables.operations[operation];
        let neighbours = table.predecessors.len() + table.successors.len();
        if neighbours > 0 && self.random.chance(0.5) {
            let neighbour = table.predecessors.iter().chain(&table.successors).nth(self.random.below(neighbours));
            return neighbour.into_iter().for_each(|&neighbour| self.add_string_around(plan, neighbour, count));
        }
        // The quickest modes are the likeliest.
        let mode = table.modes[(self.random.unit().powi(3) * table.modes.len() as f64) as usize];
        let machine = self.random_machine(mode.tech);
        let position = plan.position_for(machine, operation, &mut self.random);
        self.add_string(plan, machine, position, count);
    }

    fn random_machine(&mut self, tech: TechId) -> MachineId {
        self.random.pick(&self.tables.techs[tech].holdings).machine
    }

    fn add_string(&mut self, plan: &impl Plan, machine: MachineId, position: usize, count: usize) {
        let length = (1 + self.random.below(self.mix.longest_string)).min(count - self.removed.len());
        for lot in plan.sequence(machine, self.window(position, length, plan.sequence_length(machine))) {
            if !self.removed.contains(&lot.operation) {
                self.removed.push(lot.operation);
            }
        }
    }

    /// Random positions in a row that hold `position`, within a sequence of `total`.
    fn window(&mut self, position: usize, length: usize, total: usize) -> Range<usize> {
        let length = length.min(total);
        let first = position.saturating_sub(self.random.below(length)).min(total - length);
        first..first + length
    }

    /// Moves a string or a campaign to its best place in one piece, or shares a campaign out among others.
    pub(super) fn move_block(&mut self, plan: &mut impl Plan, seed: OperationId, threshold: f64) -> bool {
        let Some((_, lot)) = self.random_lot(plan, seed) else { return false };
        let machine = self.random_machine(lot.tech);
        let (position, total) = (plan.position_of(machine, lot), plan.sequence_length(machine));
        let is_campaign = self.tables.has_campaigns && self.random.chance(0.7);
        let window = if is_campaign {
            position.saturating_sub(LONGEST_BLOCK / 2)..total.min(position + LONGEST_BLOCK / 2)
        } else {
            let length = 2 + (self.random.unit().powi(2) * (total.min(LONGEST_BLOCK) / 2) as f64) as usize;
            self.window(position, length, total)
        };
        self.block.clear();
        self.block.extend(plan.sequence(machine, window));
        let Some(centre) = self.block.iter().position(|other| (other.operation, other.tech) == (seed, lot.tech)) else {
            return false;
        };
        let (tables, own) = (self.tables, &self.tables.techs[lot.tech]);
        let needs_setup = |other: &TechTable| {
            own.holdings
                .iter()
                .zip(&other.holdings)
                .any(|(from, to)| tables.setup(from.machine, from.slot, to.slot) > 0.0)
        };
        let is_stranger = |other: TechId| {
            tables.techs[other].station != own.station || (is_campaign && needs_setup(&tables.techs[other]))
        };
        let after = self.block[centre..].iter().position(|other| is_stranger(other.tech));
        self.block.truncate(after.map_or(usize::MAX, |after| centre + after));
        let before = self.block[..centre].iter().rposition(|other| is_stranger(other.tech));
        self.block.drain(..before.map_or(0, |before| before + 1));
        // A block changes machines as a whole, so each of its lots must be a whole operation.
        if self.block.iter().any(|lot| plan.lots_of(lot.operation).nth(1).is_some()) {
            return false;
        }
        self.block.iter().for_each(|lot| plan.remove_operation(lot.operation));
        // Where lateness counts, so many insertions cost more time than they gain.
        if is_campaign && self.weights.lateness == 0.0 && self.random.chance(0.5) {
            self.removed.clear();
            self.removed.extend(self.block.iter().map(|lot| lot.operation));
            return self.recreate(plan, threshold);
        }
        self.insert_block(plan)
    }
}
