//! Narrowing the time windows of orders by precedence, and by the machines that they surely hold.

use std::collections::{BTreeMap, VecDeque};

use crate::bound::method::STEP_WORK;
use crate::bound::pool::always_held;
use crate::plant::{Interval, MachineId};
use crate::problem::{Operation, OperationId, Problem};

/// Pairs of orders on a machine, for all machines.
const MOST_PAIRS: usize = 200_000;

/// By order: its earliest start and its latest end.
pub type Windows = Vec<Interval>;

/// What ties some orders' windows together.
enum Constraint {
    After {
        earlier: usize,
        later: usize,
        wait: f64,
    },
    /// `gaps` is by positions in `orders`, row = from.
    Machine {
        orders: Vec<usize>,
        gaps: Vec<Vec<f64>>,
    },
}

pub struct Shop {
    pub lengths: Vec<f64>,
    constraints: Vec<Constraint>,
    constraints_of: Vec<Vec<usize>>,
    /// The orders that surely hold a machine that another holds too.
    pub contenders: Vec<usize>,
    /// A smaller change of a window is not passed on.
    pub least_change: f64,
    pub work: usize,
}

impl Shop {
    /// `None` where no orders must share a machine, or too many.
    pub fn new(problem: &Problem<'_>, least_change: f64) -> Option<Self> {
        let mut holders: BTreeMap<MachineId, Vec<usize>> = BTreeMap::new();
        for (id, operation) in problem.operations.iter_enumerated().filter(|(_, operation)| operation.is_whole()) {
            always_held(problem, operation)
                .into_iter()
                .for_each(|held| holders.entry(held).or_default().push(id.index()));
        }
        holders.retain(|_, orders| orders.len() > 1);
        if holders.is_empty() || holders.values().map(|orders| orders.len().pow(2)).sum::<usize>() > MOST_PAIRS {
            return None;
        }
        let mut contenders: Vec<usize> = holders.values().flatten().copied().collect();
        contenders.sort_unstable();
        contenders.dedup();
        let machines = holders.into_iter().map(|(machine, orders)| Constraint::machine(problem, machine, orders));
        let constraints: Vec<Constraint> = precedences(problem).into_iter().chain(machines).collect();
        let mut constraints_of = vec![Vec::new(); problem.operations.len()];
        for (index, constraint) in constraints.iter().enumerate() {
            constraint.orders().into_iter().for_each(|order| constraints_of[order].push(index));
        }
        let lengths = problem.operations.iter().map(Operation::least_length).collect();
        Some(Self { lengths, constraints, constraints_of, contenders, least_change, work: 0 })
    }

    /// Narrows the windows after a change of that of `changed`, or of all. `None` if no schedule fits in them.
    pub fn narrow(&mut self, mut windows: Windows, changed: Option<usize>) -> Option<Windows> {
        let all = || (0..self.constraints.len()).collect();
        let mut queue: VecDeque<usize> =
            changed.map_or_else(all, |order| self.constraints_of[order].iter().copied().collect());
        let mut is_queued = vec![false; self.constraints.len()];
        queue.iter().for_each(|&index| is_queued[index] = true);
        let most_work = self.work + 5 * STEP_WORK;
        self.work += windows.len();
        while let Some(index) = queue.pop_front().filter(|_| self.work < most_work) {
            is_queued[index] = false;
            let narrowed = self.constraints[index].narrow(&windows, &self.lengths)?;
            self.work += 4 * narrowed.len().pow(2) + 20;
            for (order, window) in narrowed {
                if window.length() < self.lengths[order] {
                    return None;
                } else if window.length() < windows[order].length() - self.least_change {
                    windows[order] = window;
                    for &next in &self.constraints_of[order] {
                        if !is_queued[next] {
                            is_queued[next] = true;
                            queue.push_back(next);
                        }
                    }
                }
            }
        }
        Some(windows)
    }
}

fn precedences(problem: &Problem<'_>) -> Vec<Constraint> {
    let before = |later: OperationId| {
        let after = &problem.operations[later];
        let earlier = after.predecessors.iter().filter(|&&earlier| problem.operations[earlier].is_needed);
        earlier.map(move |earlier| Constraint::After {
            earlier: earlier.index(),
            later: later.index(),
            wait: after.wait,
        })
    };
    problem.needed().flat_map(before).collect()
}

impl Constraint {
    fn machine(problem: &Problem<'_>, id: MachineId, orders: Vec<usize>) -> Self {
        let slots_of = |&order: &usize| {
            problem.operations[order].modes.iter().filter_map(|mode| problem.machines[id].slot(mode.tech)).collect()
        };
        let slots: Vec<Vec<usize>> = orders.iter().map(slots_of).collect();
        let gap = |from: &[usize], to: &[usize]| {
            let gaps =
                from.iter().flat_map(|&from| to.iter().map(move |&to| problem.machines[id].gaps.between(from, to)));
            gaps.fold(f64::INFINITY, f64::min)
        };
        Self::Machine {
            gaps: slots.iter().map(|from| slots.iter().map(|to| gap(from, to)).collect()).collect(),
            orders,
        }
    }

    fn orders(&self) -> Vec<usize> {
        match self {
            Self::After { earlier, later, .. } => vec![*earlier, *later],
            Self::Machine { orders, .. } => orders.clone(),
        }
    }

    /// Its orders' new windows.
    fn narrow(&self, windows: &Windows, lengths: &[f64]) -> Option<Vec<(usize, Interval)>> {
        match *self {
            Self::After { earlier, later, wait } => {
                let (first, second) = (windows[earlier], windows[later]);
                let end = first.end.min(second.end - lengths[later] - wait);
                let start = second.start.max(first.start + lengths[earlier] + wait);
                Some(vec![(earlier, Interval { end, ..first }), (later, Interval { start, ..second })])
            }
            Self::Machine { ref orders, ref gaps } => {
                let tasks: Vec<(Interval, f64)> =
                    orders.iter().map(|&order| (windows[order], lengths[order])).collect();
                Some(orders.iter().copied().zip(super::edges::narrow(&tasks, gaps)?).collect())
            }
        }
    }
}
