//! The exhaustive search: Dijkstra's algorithm over all that a shop can begin in each hour.
//!
//! Once the last date has passed, a day is like the next, so there are finitely many states and no horizon.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::{DAY, Job, Shop};
use crate::support::tiny::Goal;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Progress {
    Waiting,
    Running {
        tech: usize,
        left: u32,
    },
    /// The age counts only while a successor waits.
    Done {
        age: u32,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Station {
    set_for: Option<usize>,
    /// The work that is left of a setup. Until a run follows it, no other setup can.
    setup: Option<u32>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct State {
    hour: u32,
    jobs: Vec<Progress>,
    machines: Vec<Station>,
}

struct Search<'a> {
    shop: &'a Shop,
    jobs: Vec<Job>,
    /// The hours from the first to the second come round for ever.
    cycle: (u32, u32),
}

/// The figures of the best schedule by `ranking`, in that order. `None` if there is no schedule.
pub fn best(shop: &Shop, ranking: [Goal; 3]) -> Option<[u32; 3]> {
    let search = Search { shop, jobs: shop.jobs(), cycle: cycle(shop) };
    let machines = shop.machines.iter().map(|machine| Station { set_for: machine.initial, setup: None }).collect();
    let first = State { hour: 0, jobs: vec![Progress::Waiting; search.jobs.len()], machines };
    let (mut open, mut seen) = (BinaryHeap::from([Reverse(([0; 3], first))]), HashSet::new());
    while let Some(Reverse((figures, state))) = open.pop() {
        if state.jobs.iter().all(|job| matches!(job, Progress::Done { .. })) {
            return Some(figures);
        } else if !seen.insert(state.clone()) {
            continue;
        }
        let lateness = search.lateness(&state);
        for (begun, setups) in search.beginnings(state) {
            let cost = |goal| match goal {
                Goal::Lateness => lateness,
                Goal::Makespan => 1,
                Goal::Setups => setups,
            };
            let next = search.an_hour_later(begun).filter(|next| !seen.contains(next));
            open.extend(next.map(|next| Reverse(([0, 1, 2].map(|rank| figures[rank] + cost(ranking[rank])), next))));
        }
    }
    None
}

fn cycle(shop: &Shop) -> (u32, u32) {
    let stops = shop.hours().flat_map(|hours| hours.down.iter().chain(&hours.dated)).map(|hours| hours.end);
    let dates = shop.orders.iter().flat_map(|it| [Some(it.release), it.deadline, it.at, it.due.map(|due| due.0)]);
    let receipts = shop.items.iter().flat_map(|item| &item.receipts).map(|receipt| receipt.0);
    let available = shop.machines.iter().map(|machine| machine.available);
    let from = stops.chain(dates.flatten()).chain(receipts).chain(available).max().unwrap() + 1;
    (from, from + if shop.hours().any(|hours| hours.daily.is_some()) { DAY } else { 1 })
}

impl Search<'_> {
    /// What the coming hour adds.
    fn lateness(&self, state: &State) -> u32 {
        let open =
            self.jobs.iter().zip(&state.jobs).filter(|(job, it)| job.is_last && !matches!(it, Progress::Done { .. }));
        open.filter_map(|(job, _)| self.shop.orders[job.order].due)
            .filter(|due| state.hour >= due.0)
            .map(|due| due.1)
            .sum()
    }

    fn is_held(&self, state: &State, machine: usize) -> bool {
        let holds = |job: &Progress| matches!(job, Progress::Running { tech, .. } if self.shop.techs[*tech].machines.contains(&machine));
        state.jobs.iter().any(holds) || state.machines[machine].setup.is_some_and(|left| left > 0)
    }

    /// Every set of runs and setups that can begin now, with the time of those setups.
    fn beginnings(&self, state: State) -> Vec<(State, u32)> {
        let mut all = vec![(state, 0)];
        for (index, job) in self.jobs.iter().enumerate() {
            for earlier in 0..if self.is_ready(&all[0].0, index) { all.len() } else { 0 } {
                for &(tech, work) in &job.choices {
                    all.extend(self.with_run(&all[earlier].0, index, tech, work).map(|state| (state, 0)));
                }
            }
        }
        for machine in 0..self.shop.machines.len() {
            for earlier in 0..all.len() {
                for tech in 0..self.shop.techs.len() {
                    let (state, setups) = &all[earlier];
                    all.extend(self.with_setup(state, machine, tech).map(|(state, work)| (state, setups + work)));
                }
            }
        }
        all
    }

    fn is_ready(&self, state: &State, index: usize) -> bool {
        let (job, order) = (&self.jobs[index], &self.shop.orders[self.jobs[index].order]);
        state.jobs[index] == Progress::Waiting
            && state.hour >= order.release.max(order.at.unwrap_or(0))
            && job.after.iter().all(|&it| matches!(state.jobs[it], Progress::Done { age } if age >= job.lag.wait))
    }

    fn with_run(&self, state: &State, job: usize, tech: usize, work: u32) -> Option<State> {
        let (shop, held) = (self.shop, &self.shop.techs[tech].machines);
        let is_set = |&machine: &usize| {
            let Station { set_for, setup } = state.machines[machine];
            let needs_none = || setup.is_none() && shop.setup(machine, set_for, tech) == Some(0);
            state.hour >= shop.machines[machine].available
                && !self.is_held(state, machine)
                && (set_for == Some(tech) || needs_none())
        };
        (shop.can_run(tech, state.hour) && held.iter().all(is_set)).then(|| {
            let mut next = state.clone();
            next.jobs[job] = Progress::Running { tech, left: work };
            held.iter().for_each(|&machine| next.machines[machine] = Station { set_for: Some(tech), setup: None });
            next
        })
    }

    fn with_setup(&self, state: &State, machine: usize, tech: usize) -> Option<(State, u32)> {
        let (shop, Station { set_for, setup }) = (self.shop, state.machines[machine]);
        let is_wanted =
            |(job, progress): (&Job, &Progress)| *progress == Progress::Waiting && job.step == shop.techs[tech].step;
        let may_begin = setup.is_none()
            && shop.techs[tech].machines.contains(&machine)
            && self.jobs.iter().zip(&state.jobs).any(is_wanted)
            && shop.can_set_up(machine, state.hour)
            && !self.is_held(state, machine);
        let work = may_begin.then(|| shop.setup(machine, set_for, tech))?.filter(|&work| work > 0)?;
        let mut next = state.clone();
        next.machines[machine] = Station { set_for: Some(tech), setup: Some(work) };
        Some((next, work))
    }

    /// `None` if a rule is broken in that hour.
    fn an_hour_later(&self, mut state: State) -> Option<State> {
        let (shop, hour) = (self.shop, state.hour);
        (0..shop.items.len()).all(|item| self.is_in_stock(&state, item)).then_some(())?;
        let mut loads = vec![0; shop.resources.len()];
        let mut hold = |resource: usize, units: u32, works: bool| {
            loads[resource] += if works || shop.resources[resource].is_kept { units } else { 0 };
        };
        for (machine, station) in state.machines.iter_mut().enumerate() {
            if let Some(left) = station.setup.as_mut().filter(|left| **left > 0) {
                let works = shop.can_set_up(machine, hour);
                shop.machines[machine].crew.into_iter().for_each(|crew| hold(crew, 1, works));
                *left -= u32::from(works);
            }
        }
        let before = state.jobs.clone();
        for (index, job) in self.jobs.iter().enumerate() {
            let order = &shop.orders[job.order];
            state.jobs[index] = match before[index] {
                Progress::Done { age } => Progress::Done { age: (age + 1).min(self.greatest_age(&before, index)) },
                _ if order.deadline.is_some_and(|deadline| hour >= deadline) => return None,
                Progress::Waiting => {
                    let is_stale =
                        |&it: &usize| matches!(before[it], Progress::Done { age } if Some(age) == job.lag.within);
                    let must_start = (job.is_first && order.at == Some(hour)) || job.after.iter().any(is_stale);
                    (!must_start).then_some(Progress::Waiting)?
                }
                Progress::Running { tech, left } => {
                    let works = shop.can_run(tech, hour);
                    (works || shop.may_pause(tech)).then_some(())?;
                    shop.techs[tech].needs.iter().for_each(|&(resource, units)| hold(resource, units, works));
                    let left = left - u32::from(works);
                    if left == 0 { Progress::Done { age: 0 } } else { Progress::Running { tech, left } }
                }
            };
        }
        state.hour = if hour + 1 == self.cycle.1 { self.cycle.0 } else { hour + 1 };
        loads.iter().zip(&shop.resources).all(|(&load, resource)| load <= resource.units).then_some(state)
    }

    /// That matters to a successor.
    fn greatest_age(&self, jobs: &[Progress], index: usize) -> u32 {
        let waiting =
            self.jobs.iter().zip(jobs).filter(|(job, it)| **it == Progress::Waiting && job.after.contains(&index));
        waiting.map(|(job, _)| job.lag.within.unwrap_or(job.lag.wait)).max().unwrap_or(0)
    }

    fn is_in_stock(&self, state: &State, item: usize) -> bool {
        let receipts = self.shop.items[item].receipts.iter().filter(|receipt| receipt.0 <= state.hour);
        let (mut given, mut taken) = (self.shop.items[item].stock + receipts.map(|receipt| receipt.1).sum::<u32>(), 0);
        for (job, progress) in self.jobs.iter().zip(&state.jobs).filter(|(_, it)| **it != Progress::Waiting) {
            let (step, volume) = (&self.shop.steps[job.step], self.shop.orders[job.order].volume);
            let of = |flow: Option<(usize, u32)>| flow.filter(|flow| flow.0 == item).map_or(0, |flow| flow.1 * volume);
            taken += of(step.uses);
            given += if matches!(progress, Progress::Done { .. }) { of(step.yields) } else { 0 };
        }
        taken <= given
    }
}
