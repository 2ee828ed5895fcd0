//! What the moves need of a plan, whichever way it is evaluated.

use std::ops::Range;

use super::cost::{Score, Weights};
use crate::plant::MachineId;
use crate::problem::OperationId;
use crate::random::Random;
use crate::schedule::Lot;

/// Where lots could go, and what that is likely to do.
#[derive(Debug, Clone, Copy)]
pub struct Insertion<Place> {
    pub place: Place,
    /// The estimated rise in cost.
    pub cost: f64,
    /// By how much the longest chain through the lots would pass the target. Negative if it leaves room.
    pub overrun: f64,
}

/// Lots in their sequences. It may miss deadlines and hold forbidden changeovers, at a cost.
///
/// A *block* is lots that hold the same machines and follow each other directly. An operation's lots
/// are told apart by their position in `lots_of`, until the next removal or insertion.
pub trait Plan {
    type Place: Copy;
    /// Whether a change costs so much more than a score that it pays to score after each.
    const IS_SLOW_TO_CHANGE: bool;

    /// Replaces the plan, and commits. Orders may be missing.
    fn load(&mut self, lots: &[Lot]);
    fn lots(&self) -> Vec<Lot>;
    fn set_weights(&mut self, weights: Weights);
    /// Exact, once every operation is made.
    fn score(&mut self) -> Score;
    fn commit(&mut self);
    /// Returns to the last commit.
    fn roll_back(&mut self);
    /// The steps taken so far: a measure of effort that is the same on every run.
    fn steps(&self) -> u64;

    fn lots_of(&self, operation: OperationId) -> impl Iterator<Item = Lot>;
    fn sequence_length(&self, machine: MachineId) -> usize;
    fn sequence(&self, machine: MachineId, positions: Range<usize>) -> impl Iterator<Item = Lot>;
    /// Where a lot stands in the sequence of one of its machines.
    fn position_of(&self, machine: MachineId, lot: Lot) -> usize;
    /// The position of a lot whose place on the machine might suit `operation`.
    fn position_for(&self, machine: MachineId, operation: OperationId, random: &mut Random) -> usize;
    /// By how much the longest chain through the lot passes the target.
    fn overrun(&mut self, operation: OperationId, lot: usize) -> f64;
    /// Whether the operation has a part in an overrun, a missed deadline or lateness.
    fn is_critical(&self, operation: OperationId) -> bool;

    fn remove(&mut self, operation: OperationId, lot: usize);
    fn resize(&mut self, operation: OperationId, lot: usize, work: f64);
    /// The cheapest place for a block, if it costs less than `bar`. Each is passed over with the chance `blink`.
    fn best_insertion(
        &mut self,
        block: &[Lot],
        bar: f64,
        blink: f64,
        random: &mut Random,
    ) -> Option<Insertion<Self::Place>>;
    /// `false` if lots would then wait for each other in a circle; the plan must be rolled back.
    fn insert(&mut self, block: &[Lot], place: Self::Place) -> bool;

    fn remove_operation(&mut self, operation: OperationId) {
        while self.lots_of(operation).next().is_some() {
            self.remove(operation, 0);
        }
    }
}
