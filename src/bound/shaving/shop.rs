//! Narrowing the time windows of orders by precedence, and by the machines that they surely hold.

use std::collections::{BTreeMap, VecDeque};

use crate::analysis::conflicts::Conflicts;
use crate::analysis::heads::{is_whole, least_length};
use crate::bound::method::STEP_WORK;
use crate::bound::pool::always_held;
use crate::plant::{Interval, MachineId, OrderId};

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
    pub fn new(conflicts: &Conflicts<'_>, least_change: f64) -> Option<Self> {
        let plant = conflicts.plant;
        let mut holders: BTreeMap<MachineId, Vec<usize>> = BTreeMap::new();
        for product in &plant.products {
            let whole = product.orders.iter().filter(|&&order| is_whole(plant, order)).map(|order| order.index());
            always_held(conflicts, product)
                .into_iter()
                .for_each(|held| holders.entry(held).or_default().extend(whole.clone()));
        }
        holders.retain(|_, orders| orders.len() > 1);
        if holders.is_empty() || holders.values().map(|orders| orders.len().pow(2)).sum::<usize>() > MOST_PAIRS {
            return None;
        }
        let mut contenders: Vec<usize> = holders.values().flatten().copied().collect();
        contenders.sort_unstable();
        contenders.dedup();
        let machines = holders.into_iter().map(|(machine, orders)| Constraint::machine(conflicts, machine, orders));
        let constraints: Vec<Constraint> = precedences(conflicts).into_iter().chain(machines).collect();
        let mut constraints_of = vec![Vec::new(); plant.orders.len()];
        for (index, constraint) in constraints.iter().enumerate() {
            constraint.orders().into_iter().for_each(|order| constraints_of[order].push(index));
        }
        let lengths = plant.orders.indices().map(|order| least_length(plant, order)).collect();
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
                    queue.extend(
                        self.constraints_of[order]
                            .iter()
                            .filter(|&&next| !std::mem::replace(&mut is_queued[next], true)),
                    );
                }
            }
        }
        Some(windows)
    }
}

fn precedences(conflicts: &Conflicts<'_>) -> Vec<Constraint> {
    let plant = conflicts.plant;
    let before = |later: OrderId| {
        let after = &plant.rules.after[later];
        let earlier = after.orders.iter().filter(|&&earlier| plant.orders[earlier].volume > 0.0);
        earlier.map(move |earlier| Constraint::After {
            earlier: earlier.index(),
            later: later.index(),
            wait: after.wait,
        })
    };
    plant.orders_to_make().flat_map(before).collect()
}

impl Constraint {
    fn machine(conflicts: &Conflicts<'_>, id: MachineId, orders: Vec<usize>) -> Self {
        let plant = conflicts.plant;
        let slots_of = |&order: &usize| {
            plant.techs_of(OrderId::new(order)).iter().filter_map(|&tech| plant.machines[id].slot(tech)).collect()
        };
        let slots: Vec<Vec<usize>> = orders.iter().map(slots_of).collect();
        let gap = |from: &[usize], to: &[usize]| {
            let gaps = from.iter().flat_map(|&from| to.iter().map(move |&to| conflicts.gaps[id].between(from, to)));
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
