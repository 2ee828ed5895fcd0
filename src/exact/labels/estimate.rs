//! Lower bounds on the objective of all schedules with a given beginning.

use super::subproblem::{Alternative, Beginning, JUST_UNDER, Subproblem};
use crate::exact::set::Set;
use crate::plant::Objective;

pub struct Estimator {
    /// For each machine, the tasks that cannot do without it and their least work, the shortest first.
    queues: Vec<Vec<(usize, f64)>>,
}

impl Estimator {
    pub fn new(subproblem: &Subproblem<'_>) -> Self {
        let queue = |machine: usize| {
            let holds = |alternative: &Alternative| alternative.slots.iter().any(|slot| slot.0 == machine);
            let alternatives = |task: usize| subproblem.tasks[task].alternatives.iter();
            let least_work =
                |task| alternatives(task).map(|alternative| alternative.lot.work).fold(f64::INFINITY, f64::min);
            let waiting = subproblem.needed.iter().filter(|&task| alternatives(task).all(holds));
            let mut queue: Vec<_> = waiting.map(|task| (task, JUST_UNDER * least_work(task))).collect();
            queue.sort_by(|a, b| a.1.total_cmp(&b.1));
            queue
        };
        Self { queues: (0..subproblem.machines.len()).map(queue).collect() }
    }

    /// Infinite if some task can no longer be made.
    pub fn bound(&self, subproblem: &Subproblem<'_>, beginning: &Beginning) -> f64 {
        let left = subproblem.needed - beginning.situation.settled;
        let Some(ends) = earliest_ends(subproblem, beginning, left) else { return f64::INFINITY };
        match subproblem.objective {
            Some(Objective::Lateness) => beginning.cost + self.lateness(subproblem, beginning, left, &ends),
            Some(Objective::Makespan) => {
                let queue_ends = self.queue_ends(subproblem, beginning, left);
                left.iter().map(|task| ends[task]).chain(queue_ends).fold(beginning.cost, f64::max)
            }
            Some(Objective::Setups) => beginning.cost + setups(subproblem, beginning, left),
            None => 0.0,
        }
    }

    fn queue_ends(&self, subproblem: &Subproblem<'_>, beginning: &Beginning, left: Set) -> impl Iterator<Item = f64> {
        self.queues.iter().zip(&subproblem.machines).zip(&beginning.free).map(move |((queue, (machine, _)), &free)| {
            let work: f64 = queue.iter().filter(|(task, _)| left.contains(*task)).map(|(_, work)| work).sum();
            if work > 0.0 { machine.calendar.finish(free, work) } else { 0.0 }
        })
    }

    /// Each task alone, and then what the longest queue adds to that.
    fn lateness(&self, subproblem: &Subproblem<'_>, beginning: &Beginning, left: Set, ends: &[f64]) -> f64 {
        let due = |task: usize| subproblem.tasks[task].operation.due;
        let alone = |task: usize| due(task).map_or(0.0, |due| due.lateness(ends[task]));
        let added =
            self.queues.iter().zip(&subproblem.machines).zip(&beginning.free).map(|((queue, (machine, _)), &free)| {
                let waiting = || queue.iter().filter(|(task, _)| left.contains(*task) && due(*task).is_some());
                let dues = || waiting().filter_map(|&(task, _)| due(task));
                let mut times: Vec<f64> = dues().map(|due| due.time).collect();
                times.sort_by(f64::total_cmp);
                // The k-th to end has at least the k least works before it, and at best the k-th due date.
                let (mut work, mut late) = (0.0, 0.0);
                for (&(_, own_work), time) in waiting().zip(times) {
                    work += own_work;
                    late += (machine.calendar.finish(free, work) - time).max(0.0);
                }
                let least_weight = dues().map(|due| due.weight).reduce(f64::min).unwrap_or(0.0);
                least_weight * late - waiting().map(|&(task, _)| alone(task)).sum::<f64>()
            });
        left.iter().map(alone).sum::<f64>() + added.fold(0.0, f64::max)
    }
}

/// Each task as if it had the machines to itself.
fn earliest_ends(subproblem: &Subproblem<'_>, beginning: &Beginning, left: Set) -> Option<Vec<f64>> {
    let mut times = beginning.ready.clone();
    for index in left.iter() {
        let (task, gap) = (&subproblem.tasks[index], |slot| subproblem.gap(&beginning.situation, slot));
        let end = |alternative| subproblem.end_of(beginning, task, alternative, times[index], gap);
        times[index] = task.alternatives.iter().filter_map(end).reduce(f64::min)?;
        subproblem.hold_back_successors(index, times[index], &mut times);
    }
    Some(times)
}

/// Each step that is left has some technology entered, on the machines that are not set for it.
fn setups(subproblem: &Subproblem<'_>, beginning: &Beginning, left: Set) -> f64 {
    let entry = |&slot: &(usize, usize)| {
        subproblem.machines[slot.0].0.gaps.entries[slot.1].min(subproblem.setup(&beginning.situation, slot))
    };
    let least_entry = |task: usize| {
        let entries =
            subproblem.tasks[task].alternatives.iter().map(|alternative| alternative.slots.iter().map(entry).sum());
        entries.fold(f64::INFINITY, f64::min)
    };
    let step = |task: usize| subproblem.tasks[task].operation.step;
    let is_first_of_step = |&task: &usize| (left & Set::below(task)).iter().all(|earlier| step(earlier) != step(task));
    left.iter().filter(is_first_of_step).map(least_entry).sum()
}
