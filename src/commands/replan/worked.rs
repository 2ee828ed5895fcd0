//! What an earlier plan implies once it has been worked until now: what is done, and which runs are left.

use index_vec::{IndexVec, index_vec};

use crate::input::schedule::{History, Record, State};
use crate::plant::{Done, OperationId, OrderId, Past, PlannedRun, Plant, StepId, TechId};
use crate::wording::some_of;

/// The shares of a volume that rounding explains: in a file that schedgen wrote for these volumes, and in any other.
const EXACT: f64 = 1e-9;
const ROUGH: f64 = 0.01;
const MOST_NAMED: usize = 8;

pub struct Worked {
    pub done: Vec<Done>,
    /// By start.
    pub left: Vec<RunLeft>,
    pub cautions: Vec<String>,
}

#[derive(Debug, Clone, Copy)]
pub struct RunLeft {
    /// Its `work` is not known yet.
    pub planned: PlannedRun,
    /// Among the history's runs.
    pub row: usize,
    pub volume: f64,
    pub is_under_way: bool,
}

impl Record {
    pub fn has_ended(&self, now: f64) -> bool {
        self.start.is_none_or(|start| start < now) && self.end.is_none_or(|end| end <= now + 1e-12 * now.abs())
    }

    pub fn has_begun(&self, now: f64) -> bool {
        self.state == Some(State::UnderWay)
            || self.start.is_none_or(|start| start < now - 1e-12 * now.abs())
            || self.has_ended(now)
    }

    fn operation(&self) -> Option<(OrderId, StepId)> {
        self.order.zip(self.step)
    }

    fn tech_for(&self, plant: &Plant) -> Option<TechId> {
        self.tech.filter(|&tech| Some(plant.techs[tech].step) == self.step)
    }

    /// What it was to make, and what it has made from the plant's start until now.
    fn volumes(&self, plant: &Plant, whole: f64, now: f64) -> (f64, f64) {
        let Some((start, end)) = self.start.zip(self.end) else {
            return (self.volume.unwrap_or(0.0), self.volume.unwrap_or(0.0));
        };
        let (from, until, tech) = (start.max(0.0), end.min(now), self.tech_for(plant));
        let work = |from: f64, to: f64| {
            tech.map_or((to - from).max(0.0), |tech| plant.calendar_of(tech).work_between(from, to))
        };
        let rate = tech.and_then(|tech| plant.techs[tech].pace.rate());
        let planned = self.volume.unwrap_or_else(|| rate.map_or(whole, |rate| rate * work(from, end)));
        let made = match (rate, tech) {
            _ if self.has_ended(now) && start >= 0.0 => planned,
            (Some(rate), _) => planned.min(rate * work(from, until)),
            (None, Some(_)) if self.has_ended(now) && self.state != Some(State::Done) => whole,
            (None, Some(tech)) => {
                let all = plant.techs[tech].pace.work(whole.max(plant.rules.min_volume[tech]));
                let before_start =
                    if start < 0.0 && self.state != Some(State::Done) { (all - work(0.0, end)).max(0.0) } else { 0.0 };
                whole * ((before_start + work(from, until)) / all).min(1.0)
            }
            (None, None) => planned * work(from, until) / (end - start),
        };
        (
            if start < 0.0 {
                made + (planned - made).min(rate.map_or(whole, |rate| rate * work(now, end)))
            } else {
                planned
            },
            made,
        )
    }
}

/// `stated` is what the plant's own files say is done.
pub fn until(plant: &Plant, stated: &[Done], history: &History, now: f64) -> Worked {
    let mut worked = Worked { done: Vec::new(), left: Vec::new(), cautions: Vec::new() };
    let (mut stopped, mut before_start) = (Vec::new(), Vec::new());
    let stored = history.done.iter().map(|record| (None, record));
    for (row, record) in stored.chain(history.runs.iter().enumerate().map(|(row, run)| (Some(row), run))) {
        let Some((order, step)) = record.operation() else { continue };
        let (tech, has_ended) = (record.tech_for(plant), row.is_none() || record.has_ended(now));
        if history.has_other_start && has_ended && record.end.is_none_or(|end| end <= 0.0) {
            before_start.push((order, step));
            continue;
        }
        let (planned, made) = record.volumes(plant, plant.orders[order].volume, now);
        if row.is_none() || record.has_begun(now) {
            let (end, reported) =
                (record.end.map(|end| end.min(now)), record.reported.filter(|_| !history.has_other_start));
            worked.add(Done {
                order,
                step,
                volume: made,
                tech,
                start: record.start.map(|start| start.min(now)),
                end,
                reported,
            });
        }
        let Some((row, start)) = row.zip(record.start) else { continue };
        let could_make = Record { volume: None, ..record.clone() }.volumes(plant, planned, now).0;
        if !has_ended {
            let run = PlannedRun { order, step, tech, start, work: 0.0, is_fixed: false, is_set_up: false };
            worked.left.push(RunLeft {
                planned: run,
                row,
                volume: (planned - made).max(0.0),
                is_under_way: record.has_begun(now),
            });
        } else if start >= 0.0 && could_make < planned * (1.0 - ROUGH) {
            stopped.push((order, step));
        }
    }
    let is_exact = !history.has_other_start && history.runs.iter().all(|run| run.volume.is_some());
    worked.round_off(plant, if is_exact { EXACT } else { ROUGH });
    worked.take_news(plant, stated, now, !history.runs.is_empty());
    let done = worked.volumes(plant);
    let is_unstated =
        |&(order, step): &(OrderId, StepId)| !stated.iter().any(|done| (done.order, done.step) == (order, step));
    stopped.retain(is_unstated);
    worked.caution(plant, stopped, "counts as done, though the plant's stops and rates leave too little time for it; if it ran short, say so with `done`");
    let is_open = |&(order, step): &(OrderId, StepId)| {
        done[plant.operation_at(order, step)] == 0.0
            && !worked.left.iter().any(|run| (run.planned.order, run.planned.step) == (order, step))
    };
    before_start.retain(is_open);
    worked.caution(plant, before_start, "was planned before the plant's start, but is still asked for and so is planned again; if it was made, say so with `done`");
    worked.fit_runs_left(plant, &done);
    worked
}

impl Worked {
    /// A run that was under way on an earlier day goes on in one piece.
    fn add(&mut self, piece: Done) {
        let goes_on = |earlier: &&mut Done| {
            (earlier.order, earlier.tech, earlier.end) == (piece.order, piece.tech, piece.start) && piece.tech.is_some()
        };
        match self.done.iter_mut().rfind(goes_on) {
            Some(earlier) => (earlier.volume, earlier.end) = (earlier.volume + piece.volume, piece.end),
            None => self.done.push(piece),
        }
    }

    fn volumes(&self, plant: &Plant) -> IndexVec<OperationId, f64> {
        Past { done: self.done.clone(), ..Past::default() }.done_volumes(plant)
    }

    fn caution(&mut self, plant: &Plant, mut operations: Vec<(OrderId, StepId)>, what: &str) {
        operations.sort();
        operations.dedup();
        let names = operations.iter().map(|&(order, step)| plant.operation_name(order, step));
        self.cautions.extend((!operations.is_empty()).then(|| format!("{}: {what}", some_of(names, MOST_NAMED))));
    }

    /// A step whose runs have all ended is done, unless more than rounding is missing.
    fn round_off(&mut self, plant: &Plant, rounding: f64) {
        let mut goes_on = index_vec![false; plant.operations().count()];
        self.left.iter().for_each(|run| goes_on[plant.operation_at(run.planned.order, run.planned.step)] = true);
        for ((operation @ (order, _), done), goes_on) in plant.operations().zip(self.volumes(plant)).zip(goes_on) {
            let whole = plant.orders[order].volume;
            if !goes_on && done < whole && done >= whole * (1.0 - rounding) {
                self.set(operation, whole, None);
            }
        }
    }

    /// Makes the operation's pieces add up to `volume`. `end` is for one that has none.
    fn set(&mut self, (order, step): (OrderId, StepId), volume: f64, end: Option<f64>) {
        let mut pieces: Vec<&mut Done> =
            self.done.iter_mut().filter(|done| (done.order, done.step) == (order, step)).collect();
        let sum: f64 = pieces.iter().map(|done| done.volume).sum();
        let Some((last, others)) = pieces.split_last_mut() else {
            return self.done.push(Done { end, ..Done::of(order, step, volume) });
        };
        others.iter_mut().filter(|_| sum > 0.0).for_each(|done| done.volume *= volume / sum);
        last.volume = (volume - others.iter().map(|done| done.volume).sum::<f64>()).max(0.0);
    }

    /// What the files say overrides the plan, unless the plan was made with that very figure.
    fn take_news(&mut self, plant: &Plant, stated: &[Done], now: f64, has_plan: bool) {
        let is_stated = |order, step| stated.iter().any(|done| (done.order, done.step) == (order, step));
        for own @ &Done { order, step, volume, .. } in stated {
            let is_own = |done: &Done| (done.order, done.step) == (order, step);
            let is_same = |known: f64| (known - volume).abs() <= EXACT * volume;
            if self.done.iter().any(|done| is_own(done) && done.reported.is_some_and(is_same)) {
                continue;
            } else if own.end.is_some() {
                self.done.retain(|done| !is_own(done));
                self.done.push(*own);
            }
            let (end, whole) = (Some(now).filter(|_| has_plan), plant.orders[order].volume);
            self.set((order, step), volume, end.filter(|_| volume > 0.0));
            self.done.iter_mut().filter(|done| is_own(done)).for_each(|done| done.reported = Some(volume));
            // The steps before it have been passed, and those after it cannot have made more.
            let volumes = self.volumes(plant);
            for &other in plant.steps_of(order).iter().filter(|&&other| !is_stated(order, other)) {
                let done = volumes[plant.operation_at(order, other)];
                match plant.steps[other].position < plant.steps[step].position {
                    true if volume > 0.0 && done < whole => self.set((order, other), whole, None),
                    false if done > volume => self.set((order, other), volume, None),
                    _ => {}
                }
            }
        }
        // A plan for an older export knows that the steps before a running one are over.
        let volumes = self.volumes(plant);
        let begun = self
            .done
            .iter()
            .filter(|done| done.start.is_some())
            .map(|done| (done.order, done.step))
            .collect::<Vec<_>>();
        for (order, step) in begun {
            for &earlier in &plant.steps_of(order)[..plant.steps[step].position] {
                if volumes[plant.operation_at(order, earlier)] == 0.0 && !is_stated(order, earlier) {
                    self.set((order, earlier), plant.orders[order].volume, None);
                }
            }
        }
    }

    /// Shares out what is left of each operation among those of its runs that the plant still allows.
    fn fit_runs_left(&mut self, plant: &Plant, done: &IndexVec<OperationId, f64>) {
        let left = |order: OrderId, step| plant.orders[order].volume - done[plant.operation_at(order, step)];
        let is_open = |PlannedRun { order, step, .. }| {
            left(order, step) > 1e-10 * plant.orders[order].volume || plant.orders[order].volume == 0.0
        };
        self.left.retain(|run| is_open(run.planned));
        let mut used: IndexVec<OperationId, Vec<(TechId, f64)>> = index_vec![Vec::new(); done.len()];
        for run in &mut self.left {
            let PlannedRun { order, step, .. } = run.planned;
            let earlier = &mut used[plant.operation_at(order, step)];
            let is_allowed = |&tech: &TechId| {
                let is_free = |&(other, _): &(TechId, f64)| {
                    if other == tech { plant.preemptive } else { plant.rules.may_split[order] }
                };
                plant.choices_at(order, step).any(|own| own == tech)
                    && earlier.iter().all(is_free)
                    && (earlier.is_empty() || !plant.is_one_run(step))
            };
            run.planned.tech = run.planned.tech.filter(is_allowed);
            earlier.extend(run.planned.tech.map(|tech| (tech, run.volume)));
        }
        for run in &mut self.left {
            let PlannedRun { order, step, .. } = run.planned;
            let all = &used[plant.operation_at(order, step)];
            let sum: f64 = all.iter().map(|own| own.1).sum();
            run.volume =
                left(order, step).max(0.0) * if sum > 0.0 { run.volume / sum } else { 1.0 / all.len().max(1) as f64 };
        }
    }
}
