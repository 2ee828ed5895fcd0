//! A start for a *flow shop*, whose routings all pass the same stages of like machines.
//!
//! Its makespan is a stage's load plus the time that the stage idles, mostly while the shop fills and empties.
//! So one list of routings is dispatched from the start, and one backwards from the end. Both grow until they meet,
//! and only their newest parts are annealed: a change further back would upset all that follows.

use std::time::Instant;

use super::{NO_TASK, Shop, TaskId, TaskList, Ticks};
use crate::limit::Limit;
use crate::plant::MachineId;
use crate::random::Random;
use crate::search::budget::Budget;

/// The newest part of a list, in routings for each machine of a stage.
const WINDOW: usize = 4;
/// The share of the effort for the first window, in which the shop fills.
const FIRST_SHARE: f64 = 0.5;
/// All in mean works: the temperatures at which the first window and the later ones begin, and at which all end,
/// and how near to the longest stage another must be to count.
const FIRST_HEAT: f64 = 0.06;
const LATER_HEAT: f64 = 0.02;
const LAST_HEAT: f64 = 0.01;
const SOFTNESS: f64 = 0.25;

pub struct Flow<'a> {
    shop: &'a Shop<'a>,
    stages: Vec<Stage>,
    routings: usize,
    mean_work: f64,
}

struct Stage {
    machines: Vec<MachineId>,
    /// Both by routing.
    tasks: Vec<TaskId>,
    works: Vec<Ticks>,
    load: f64,
}

/// One of the two lists, as dispatched.
#[derive(Clone, Default)]
struct Half {
    routings: Vec<usize>,
    /// For each stage: when its machines are done, in rising order, and how long they have idled together.
    free: Vec<Ticks>,
    idle: Vec<f64>,
}

impl<'a> Flow<'a> {
    pub fn new(shop: &'a Shop<'a>) -> Option<Self> {
        let mut tasks: Vec<TaskId> = shop.task_ids().filter(|&task| shop.tasks[task].before == NO_TASK).collect();
        let (routings, mut stages) = (tasks.len(), Vec::<Stage>::new());
        while tasks.iter().any(|&task| task != NO_TASK) {
            let machines: Vec<MachineId> = shop.tasks[tasks[0]].options.iter().map(|option| option.machine).collect();
            let work_of = |&id: &TaskId| {
                let task = &shop.tasks[id];
                let work = task.options.first()?.work;
                let runs_on = |&machine: &MachineId| {
                    task.options.iter().any(|option| (option.machine, option.work) == (machine, work))
                };
                (task.options.len() == machines.len() && machines.iter().all(runs_on) && task.release + task.wait == 0)
                    .then_some(work)
            };
            let works: Vec<Ticks> = tasks.iter().map(work_of).collect::<Option<_>>()?;
            if stages.iter().flat_map(|stage| &stage.machines).any(|machine| machines.contains(machine)) {
                return None;
            }
            let next = tasks.iter().map(|&task| shop.tasks[task].after).collect();
            stages.push(Stage { machines, tasks, load: works.iter().copied().map(f64::from).sum(), works });
            tasks = next;
        }
        let mean_work = stages.iter().map(|stage| stage.load).sum::<f64>() / (shop.tasks.len() - 1) as f64;
        (routings >= 2 * WINDOW).then_some(Self { shop, stages, routings, mean_work })
    }

    /// Gives the steps taken too.
    pub fn anneal(&self, budget: Budget, limit: Limit<'_>, random: &mut Random) -> (TaskList, u64) {
        let (began, mut steps) = (Instant::now(), 0);
        let width =
            self.stages.iter().map(|stage| stage.machines.len()).max().unwrap_or(1).max(self.routings / 100).max(2);
        let mut unlisted: Vec<usize> = (0..self.routings).collect();
        random.shuffle(&mut unlisted);
        let (mut halves, mut trials) = <([Half; 2], [Half; 2])>::default();
        let (mut queue, mut from) = (Vec::new(), 0.0);
        let growths = self.routings.div_ceil(2).saturating_sub(WINDOW * width).div_ceil(width);
        for growth in 0..=growths {
            for (side, half) in halves.iter_mut().enumerate() {
                let added = if growth == 0 { WINDOW * width } else { width };
                let kept = unlisted.len() - added.min(unlisted.len() / (2 - side));
                half.routings.extend(unlisted.drain(kept..));
                self.dispatch(half, side, &mut queue, |_, _| ());
            }
            let until = 1.0 - (1.0 - FIRST_SHARE) * (growths - growth) as f64 / growths.max(1) as f64;
            let heat = if growth == 0 { FIRST_HEAT } else { LATER_HEAT };
            let mut cost = self.cost([&halves[0], &halves[1]], unlisted.is_empty());
            while let progress @ ..1.0 = (budget.progress(steps, began) - from) / (until - from)
                && !limit.is_reached()
            {
                let temperature = self.mean_work * heat * (LAST_HEAT / heat).powf(progress);
                for _ in 0..16 {
                    (0..2).for_each(|side| trials[side].routings.clone_from(&halves[side].routings));
                    let (is_changed, exchange) = change(&mut trials, &unlisted, WINDOW * width, random);
                    for side in (0..2).filter(|&side| is_changed[side]) {
                        self.dispatch(&mut trials[side], side, &mut queue, |_, _| ());
                        steps += 20 + 2 * (self.stages.len() * trials[side].routings.len()) as u64;
                    }
                    let trial_cost = self.cost(
                        [0, 1].map(|side| &if is_changed[side] { &trials } else { &halves }[side]),
                        unlisted.is_empty(),
                    );
                    if trial_cost <= cost - temperature * (1.0 - random.unit()).ln() {
                        (0..2)
                            .filter(|&side| is_changed[side])
                            .for_each(|side| std::mem::swap(&mut halves[side], &mut trials[side]));
                        exchange.into_iter().for_each(|(position, dropped)| unlisted[position] = dropped);
                        cost = trial_cost;
                    }
                }
            }
            from = until;
        }
        (self.join(halves), steps)
    }

    /// Each stage takes the routings as they arrive, on the machine that is free first. Side 1 runs backwards.
    #[inline]
    fn dispatch(
        &self,
        half: &mut Half,
        side: usize,
        queue: &mut Vec<(Ticks, u32)>,
        mut note: impl FnMut(TaskId, Ticks),
    ) {
        half.free.clear();
        half.idle.clear();
        queue.clear();
        queue.extend(half.routings.iter().map(|&routing| (0, routing as u32)));
        for passed in 0..self.stages.len() {
            let stage = &self.stages[if side == 0 { passed } else { self.stages.len() - 1 - passed }];
            let first = half.free.len();
            half.free.resize(first + stage.machines.len(), 0);
            let (free, mut idle) = (&mut half.free[first..], 0_i64);
            for position in 0..queue.len() {
                let (arrival, routing) = queue[position];
                let start = arrival.max(free[0]);
                let end = start + stage.works[routing as usize];
                idle += i64::from(start - free[0]);
                note(stage.tasks[routing as usize], start);
                let mut latest = end;
                for machine in 1..free.len() {
                    (free[machine - 1], latest) = (latest.min(free[machine]), latest.max(free[machine]));
                }
                free[free.len() - 1] = latest;
                let mut slot = position;
                while slot > 0 && queue[slot - 1].0 > end {
                    queue[slot] = queue[slot - 1];
                    slot -= 1;
                }
                queue[slot] = (end, routing);
            }
            half.idle.push(idle as f64);
        }
    }

    /// A soft maximum of the stages' lengths. Once the lists meet, the machines must also fit end to end.
    fn cost(&self, [front, back]: [&Half; 2], have_met: bool) -> f64 {
        const SHARE_OF_LONGEST_MACHINE: f64 = 0.3;
        let softness = SOFTNESS * self.mean_work;
        let (mut longest, mut sum) = (0.0, 0.0);
        let mut lengths = front.free.iter().zip(back.free.iter().rev()).map(|(&a, &b)| f64::from(a + b));
        for (stage, (a, b)) in self.stages.iter().zip(front.idle.iter().zip(back.idle.iter().rev())) {
            let mut length = (stage.load + a + b) / stage.machines.len() as f64;
            if have_met {
                length += SHARE_OF_LONGEST_MACHINE
                    * (lengths.by_ref().take(stage.machines.len()).fold(0.0, f64::max) - length);
            }
            let ratio = (-(length - longest).abs() / softness).exp();
            (longest, sum) = if length > longest { (length, sum * ratio + 1.0) } else { (longest, sum + ratio) };
        }
        longest + softness * f64::ln(sum)
    }

    fn join(&self, mut halves: [Half; 2]) -> TaskList {
        let mut starts = Vec::new();
        self.dispatch(&mut halves[0], 0, &mut Vec::new(), |task, start| starts.push((start, task)));
        let work = |task: TaskId| self.shop.tasks[task].options[0].work;
        self.dispatch(&mut halves[1], 1, &mut Vec::new(), |task, start| {
            starts.push((Ticks::MAX - start - work(task), task))
        });
        starts.sort_unstable();
        self.shop.place_in_turn(starts.into_iter().map(|(_, task)| task), |_, _| true)
    }
}

/// Exchanges a routing of a window for one that is unlisted or in a window, or moves it within its own. Gives the
/// sides that changed, and the unlisted position that the routing is to take.
fn change(
    halves: &mut [Half; 2],
    unlisted: &[usize],
    window: usize,
    random: &mut Random,
) -> ([bool; 2], Option<(usize, usize)>) {
    let side = random.below(2);
    let takes_unlisted = !unlisted.is_empty() && random.chance(0.5);
    let other = if !takes_unlisted && random.chance(0.25) { 1 - side } else { side };
    let [from, to] = [side, other]
        .map(|side| halves[side].routings.len())
        .map(|length| length - 1 - random.below(window.min(length)));
    let (routing, mut exchange) = (halves[side].routings[from], None);
    if takes_unlisted {
        let position = random.below(unlisted.len());
        (halves[side].routings[from], exchange) = (unlisted[position], Some((position, routing)));
    } else if side != other || random.chance(0.5) {
        halves[side].routings[from] = halves[other].routings[to];
        halves[other].routings[to] = routing;
    } else {
        halves[side].routings.remove(from);
        halves[side].routings.insert(to, routing);
    }
    ([side == 0 || other == 0, side == 1 || other == 1], exchange)
}
