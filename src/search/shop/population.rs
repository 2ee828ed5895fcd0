//! A few good plans that differ. Tabu search starts halfway between two of them (path relinking), and they
//! must differ less and less as the time runs out (Constantino and Segura, 2022).

use std::time::Instant;

use index_vec::IndexVec;

use super::flow::Flow;
use super::sequences::Sequences;
use super::tabu::Tabu;
use super::{NO_TASK, Shop, TaskId, TaskList, Ticks};
use crate::plant::Objective;
use crate::random::Random;
use crate::search::budget::Budget;
use crate::search::plan::Plan;
use crate::search::state::{Candidate, Search};

/// The progress from which other workers' plans join. Sooner, all would search the same valley.
const SHARING_FROM: f64 = 0.7;
/// Of a flow shop's budget, for its first plans.
const FLOW_SHARE: f64 = 0.6;
/// Between two members at first, as a share of that between unrelated plans.
const LEAST_DISTANCE: f64 = 0.15;

/// The members, and the moves that a tabu search may make without a gain. Both grow with the budget, so that each
/// member is replaced several times. A large shop needs more moves to settle, and so has fewer members.
fn size_and_patience(shop: &Shop<'_>, budget: Budget) -> (usize, u32) {
    const TASKS_OF_LARGE: f64 = 300.0;
    let tasks = shop.tasks.len() as f64;
    let moves = budget.expected_steps() / tasks;
    let patience = (5.0 * moves.sqrt()).clamp(100.0, 1e6);
    let size = 0.7 * (moves / patience).sqrt() * (TASKS_OF_LARGE / tasks).min(1.0);
    (size.clamp(1.0, 30.0) as usize, patience as u32)
}

impl<P: Plan> Search<'_, P> {
    /// Returns the best plan met, which is `best` at first.
    pub fn evolve(&mut self, shop: &Shop<'_>, mut best: Candidate, budget: Budget) -> Candidate {
        let (began, steps_before) = (Instant::now(), self.steps());
        let (size, patience) = size_and_patience(shop, budget);
        let (mut members, mut spread) = (Vec::<Sequences>::new(), 0.0);
        let mut shortest = Ticks::MAX;
        let flow = Flow::new(shop);
        loop {
            let progress = budget.progress(self.steps() - steps_before, began);
            if progress >= 1.0 || self.effort.limit.is_reached() || self.is_settled(Objective::Makespan, &best.score) {
                return best;
            }
            let theirs = (progress > SHARING_FROM).then(|| self.take_over(&best.score)).flatten();
            let random = &mut self.mover.random;
            let start = if let Some(theirs) = theirs {
                best = theirs;
                shop.list_of(&best.lots)
            } else if members.len() < size {
                match &flow {
                    Some(flow) => {
                        let (list, steps) =
                            flow.anneal(budget.part(FLOW_SHARE / size as f64), self.effort.limit, random);
                        self.other_steps += steps;
                        list
                    }
                    None if size == 1 => shop.list_of(&best.lots),
                    None => shop.random_list(random),
                }
            } else {
                let first = random.below(size);
                shop.between(&members[first], &members[(first + 1 + random.below(size - 1)) % size], random)
            };
            let (spent, limit) = (self.steps() - steps_before, self.effort.limit);
            let bound = ((self.incumbent.bounds().makespan - self.tables.opening()) / shop.tick).round() as Ticks;
            let is_over = |steps, makespan| {
                makespan <= bound || limit.is_reached() || budget.progress(spent + steps, began) >= 1.0
            };
            let (list, steps) = Tabu::new(shop, &start, &mut self.mover.random).run(patience, is_over);
            self.other_steps += steps;
            let child = Sequences::new(shop, &list);
            if child.makespan < shortest {
                shortest = child.makespan;
                let found = self.load(shop.lots_of(&list));
                self.offer(&found);
                best = if self.beats(&found.score, &best.score) { found } else { best };
            }
            members.push(child);
            if members.len() == size {
                spread = members[1..].iter().map(|other| distance(&members[0], other) as f64).sum::<f64>()
                    / (size as f64 - 1.0).max(1.0);
            } else if members.len() > size {
                drop_one(&mut members, LEAST_DISTANCE * spread * (1.0 - progress));
            }
        }
    }
}

/// The worse of the newest member and its nearest, if they are too close; otherwise the worst.
fn drop_one(members: &mut Vec<Sequences>, least_distance: f64) {
    let newest = members.len() - 1;
    let distances = members[..newest].iter().map(|other| distance(&members[newest], other));
    let nearest = distances.zip(0..).min().filter(|&(distance, _)| distance as f64 <= least_distance);
    let rivals: Vec<usize> = nearest.map_or_else(|| (0..=newest).rev().collect(), |(_, nearest)| vec![newest, nearest]);
    let worst = rivals.into_iter().max_by_key(|&member| members[member].makespan).expect("there are members");
    members.swap_remove(worst);
}

/// How far the tasks stand from their places in the other plan. Another machine counts as a few places.
fn distance(a: &Sequences, b: &Sequences) -> usize {
    const OTHER_MACHINE: usize = 3;
    let apart = |task: TaskId| {
        if a.placements[task] == b.placements[task] {
            a.positions[task].abs_diff(b.positions[task])
        } else {
            OTHER_MACHINE
        }
    };
    a.positions.indices().skip(1).map(apart).sum()
}

impl Shop<'_> {
    /// The routings, shuffled into each other, on machines that are quick for them.
    fn random_list(&self, random: &mut Random) -> TaskList {
        const MOST_SLOWNESS: f64 = 1.3;
        let mut ready: Vec<TaskId> = self.task_ids().filter(|&task| self.tasks[task].before == NO_TASK).collect();
        let mut list = Vec::new();
        while !ready.is_empty() {
            let task = ready.swap_remove(random.below(ready.len()));
            list.push(task);
            ready.extend(Some(self.tasks[task].after).filter(|&after| after != NO_TASK));
        }
        self.place_in_turn(list, |task, option| {
            f64::from(option.work) <= MOST_SLOWNESS * f64::from(self.tasks[task].options[0].work)
        })
    }

    /// By a blend of the tasks' times in both plans, which keeps every sequence that they agree on.
    fn between(&self, a: &Sequences, b: &Sequences, random: &mut Random) -> TaskList {
        let share = 0.3 + 0.4 * random.unit();
        let middle = |plan: &Sequences, task: TaskId| f64::from(plan.ends[task] - plan.tails[task]);
        let times: IndexVec<TaskId, f64> =
            self.tasks.indices().map(|task| share * middle(a, task) + (1.0 - share) * middle(b, task)).collect();
        let mut tasks: Vec<TaskId> = self.task_ids().collect();
        tasks.sort_by(|&x, &y| times[x].total_cmp(&times[y]));
        self.place_in_turn(tasks, |task, option| {
            let [a, b] = [a, b].map(|plan| plan.placements[task]);
            option == a || option == b || option.work <= a.work.min(b.work)
        })
    }
}
