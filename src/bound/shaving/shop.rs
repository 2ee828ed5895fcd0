//! Narrowing the time windows of operations by precedence, and by the machines and resources that they surely hold.

use std::collections::{BTreeMap, VecDeque};

use super::edges::{self, Task};
use super::timetable;
use crate::bound::demand::usable_modes;
use crate::bound::method::{STEP_WORK, Technique};
use crate::bound::pool::always_held;
use crate::bound::resources;
use crate::plant::{Interval, MachineId, ResourceId};
use crate::problem::{Operation, OperationId, Problem};

/// Pairs of operations on a machine, for all machines.
const MOST_PAIRS: usize = 200_000;

/// By operation: its earliest start and its latest end.
pub type Windows = Vec<Interval>;

/// What ties some operations' windows together.
enum Constraint {
    After {
        earlier: usize,
        later: usize,
        wait: f64,
    },
    /// `gaps` is by positions in `operations`, row = from.
    Machine {
        operations: Vec<usize>,
        gaps: Vec<Vec<f64>>,
    },
    /// `needs` is by positions in `operations`.
    Resource {
        operations: Vec<usize>,
        needs: Vec<u32>,
        units: u32,
    },
}

pub struct Shop {
    pub lengths: Vec<f64>,
    constraints: Vec<Constraint>,
    constraints_of: Vec<Vec<usize>>,
    /// The operations that surely hold a machine or a resource.
    pub contenders: Vec<usize>,
    /// A smaller change of a window is not passed on.
    pub least_change: f64,
    pub work: usize,
}

impl Shop {
    /// `None` where no operations must share a machine, or too many.
    pub fn new(problem: &Problem<'_>, least_change: f64) -> Option<Self> {
        let mut holders: BTreeMap<MachineId, Vec<usize>> = BTreeMap::new();
        for (id, operation) in problem.operations.iter_enumerated().filter(|(_, operation)| operation.is_whole()) {
            always_held(problem, operation)
                .into_iter()
                .for_each(|held| holders.entry(held).or_default().push(id.index()));
        }
        holders.retain(|_, operations| operations.len() > 1);
        if holders.values().map(|operations| operations.len().pow(2)).sum::<usize>() > MOST_PAIRS {
            return None;
        }
        let mut shared: Vec<Constraint> = holders
            .into_iter()
            .map(|(machine, operations)| Constraint::machine(problem, machine, operations))
            .collect();
        if Technique::ShavingOnResources.suits(problem) && problem.operations.len().pow(2) <= MOST_PAIRS {
            shared.extend(resources::rivals(problem).into_iter().map(|set| Constraint::rivals(problem, set)));
            shared.extend(problem.resources.indices().map(|resource| Constraint::resource(problem, resource)));
        }
        let mut contenders: Vec<usize> = shared.iter().flat_map(Constraint::operations).collect();
        contenders.sort_unstable();
        contenders.dedup();
        if contenders.is_empty() {
            return None;
        }
        let constraints: Vec<Constraint> = precedences(problem).into_iter().chain(shared).collect();
        let mut constraints_of = vec![Vec::new(); problem.operations.len()];
        for (index, constraint) in constraints.iter().enumerate() {
            constraint.operations().into_iter().for_each(|operation| constraints_of[operation].push(index));
        }
        let lengths = problem.operations.iter().map(Operation::least_length).collect();
        Some(Self { lengths, constraints, constraints_of, contenders, least_change, work: 0 })
    }

    /// Narrows the windows after a change of that of `changed`, or of all. `None` if no schedule fits in them.
    pub fn narrow(&mut self, mut windows: Windows, changed: Option<usize>) -> Option<Windows> {
        let all = || (0..self.constraints.len()).collect();
        let mut queue: VecDeque<usize> =
            changed.map_or_else(all, |operation| self.constraints_of[operation].iter().copied().collect());
        let mut is_queued = vec![false; self.constraints.len()];
        queue.iter().for_each(|&index| is_queued[index] = true);
        let most_work = self.work + 5 * STEP_WORK;
        self.work += windows.len();
        while let Some(index) = queue.pop_front().filter(|_| self.work < most_work) {
            is_queued[index] = false;
            let narrowed = self.constraints[index].narrow(&windows, &self.lengths)?;
            self.work += 4 * narrowed.len().pow(2) + 20;
            for (operation, window) in narrowed {
                if window.length() < self.lengths[operation] {
                    return None;
                } else if window.length() < windows[operation].length() - self.least_change {
                    windows[operation] = window;
                    for &next in &self.constraints_of[operation] {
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
    fn machine(problem: &Problem<'_>, id: MachineId, operations: Vec<usize>) -> Self {
        let slots_of = |&operation: &usize| {
            problem.operations[operation].modes.iter().filter_map(|mode| problem.machines[id].slot(mode.tech)).collect()
        };
        let slots: Vec<Vec<usize>> = operations.iter().map(slots_of).collect();
        let gap = |from: &[usize], to: &[usize]| {
            let gaps =
                from.iter().flat_map(|&from| to.iter().map(move |&to| problem.machines[id].gaps.between(from, to)));
            gaps.fold(f64::INFINITY, f64::min)
        };
        Self::Machine {
            gaps: slots.iter().map(|from| slots.iter().map(|to| gap(from, to)).collect()).collect(),
            operations,
        }
    }

    fn rivals(problem: &Problem<'_>, set: Vec<OperationId>) -> Self {
        let operations: Vec<usize> =
            set.into_iter().filter(|&id| problem.operations[id].is_whole()).map(OperationId::index).collect();
        Self::Machine { gaps: vec![vec![0.0; operations.len()]; operations.len()], operations }
    }

    fn resource(problem: &Problem<'_>, resource: ResourceId) -> Self {
        let need = |(id, operation): (usize, &Operation)| {
            let needs = usable_modes(problem, operation)
                .map(|mode| resources::units_of(&problem.techs[mode.tech].needs, resource));
            needs.min().filter(|&need| need > 0 && operation.is_whole()).map(|need| (id, need))
        };
        let (operations, needs) = problem.operations.iter().enumerate().filter_map(need).unzip();
        Self::Resource { operations, needs, units: problem.resources[resource].units }
    }

    fn operations(&self) -> Vec<usize> {
        match self {
            Self::After { earlier, later, .. } => vec![*earlier, *later],
            Self::Machine { operations, .. } | Self::Resource { operations, .. } => operations.clone(),
        }
    }

    /// Its operations' new windows.
    fn narrow(&self, windows: &Windows, lengths: &[f64]) -> Option<Vec<(usize, Interval)>> {
        match *self {
            Self::After { earlier, later, wait } => {
                let (first, second) = (windows[earlier], windows[later]);
                let end = first.end.min(second.end - lengths[later] - wait);
                let start = second.start.max(first.start + lengths[earlier] + wait);
                Some(vec![(earlier, Interval { end, ..first }), (later, Interval { start, ..second })])
            }
            Self::Machine { ref operations, ref gaps } => {
                let (forwards, backwards) = tasks(operations, windows, lengths);
                let starts = edges::earliest_starts(&forwards, |from, to| gaps[from][to])?;
                Some(joined(operations, starts, edges::earliest_starts(&backwards, |from, to| gaps[to][from])?))
            }
            Self::Resource { ref operations, ref needs, units } => {
                let (forwards, backwards) = tasks(operations, windows, lengths);
                let [starts, ends] =
                    [forwards, backwards].map(|tasks| timetable::earliest_starts(&tasks, needs, units));
                Some(joined(operations, starts, ends))
            }
        }
    }
}

/// As they are, and mirrored in time, so that latest ends are found as earliest starts.
fn tasks(operations: &[usize], windows: &Windows, lengths: &[f64]) -> (Vec<Task>, Vec<Task>) {
    let mirrored = |window: Interval| Interval { start: -window.end, end: -window.start };
    operations.iter().map(|&id| ((windows[id], lengths[id]), (mirrored(windows[id]), lengths[id]))).unzip()
}

fn joined(operations: &[usize], starts: Vec<f64>, mirrored_starts: Vec<f64>) -> Vec<(usize, Interval)> {
    let windows = starts.into_iter().zip(mirrored_starts).map(|(start, end)| Interval { start, end: -end });
    operations.iter().copied().zip(windows).collect()
}
