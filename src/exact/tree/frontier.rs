//! The parts of the tree that are still open, and what the closed ones have shown.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::assignment::Assignment;
use crate::exact::set::Set;

/// A node, as the decisions that lead to it.
#[derive(Default)]
pub struct OpenNode {
    /// Its parent's.
    pub bound: f64,
    pub assignment: Assignment,
    pub sequence: Vec<u8>,
    pub asleep: Set,
}

pub struct Frontier {
    open: BinaryHeap<OpenNode>,
    /// The least bound of a closed node.
    closed: f64,
    /// The least bound of a node that was left out for having too many runs.
    beyond: f64,
}

impl Frontier {
    pub fn new(assignment: Assignment, bound: f64) -> Self {
        Self {
            open: [OpenNode { bound, assignment, ..OpenNode::default() }].into(),
            closed: f64::INFINITY,
            beyond: f64::INFINITY,
        }
    }

    pub fn len(&self) -> usize {
        self.open.len()
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    /// The open node with the least bound.
    pub fn take(&mut self) -> Option<OpenNode> {
        self.open.pop()
    }

    pub fn put_off(&mut self, node: OpenNode) {
        self.open.push(node);
    }

    /// Each schedule lies under some node, so the bounds stay true whatever the reason for closing it.
    pub fn close(&mut self, bound: f64) {
        self.closed = self.closed.min(bound);
    }

    /// `bound` is that of the node last taken.
    pub fn close_all(&mut self, bound: f64) {
        self.open = BinaryHeap::new();
        self.close(bound);
    }

    pub fn leave_out(&mut self, bound: f64) {
        self.beyond = self.beyond.min(bound);
    }

    /// On the schedules within the limit on runs.
    pub fn bound_within_runs(&self) -> f64 {
        self.open.peek().map_or(self.closed, |node| node.bound.min(self.closed))
    }

    pub fn bound_beyond_runs(&self) -> f64 {
        self.beyond
    }
}

impl Ord for OpenNode {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for OpenNode {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for OpenNode {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for OpenNode {}
