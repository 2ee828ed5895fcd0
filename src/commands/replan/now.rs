//! From a plant, an earlier plan and the time, to the plant as it stands.

use std::path::PathBuf;

use index_vec::index_vec;

use super::machines::{self, BegunSetup};
use super::settle::{self, Settler};
use super::worked::{self, RunLeft};
use crate::input::schedule::{History, Listing, Record, State, UnknownNames};
use crate::plant::builder::Quantity;
use crate::plant::{Done, EarlierPlan, FixedRun, Past, PlannedRun, TimeUnit};
use crate::problem::Problem;
use crate::schedule::Run;
use crate::wording::some_of;
use crate::{Error, InputOptions, Plant, search};

/// In minutes.
const USUAL_MOVE_COST: f64 = 15.0;
/// How often frozen runs are put off for the sake of a later step's `within`.
const MOST_DELAYS: usize = 5;

/// How to replan a plant that is running. Times are in the plant's unit, and count from its start.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReplanOptions {
    /// Nothing begins earlier. [`Plant::parse_time`] reads a date.
    pub now: f64,
    /// The plan that has been worked until now, and how to read its file.
    pub from: Option<(PathBuf, InputOptions)>,
    /// Runs that were to start within so long keep their technologies and their sequence.
    pub freeze: f64,
    /// What each moved run counts as in the first objective. By default 15 minutes; without a unit of time, a tie-break.
    pub move_cost: Option<f64>,
}

impl Plant {
    /// The plant as it stands at `options.now`, to [`check`](crate::check()), [`solve`](crate::solve()), model or print.
    /// Solving it changes the earlier plan no more than pays.
    pub fn replanned(&self, options: &ReplanOptions) -> Result<Self, Error> {
        for (name, value) in
            [("--now", options.now), ("--freeze", options.freeze), ("--move-cost", options.move_cost.unwrap_or(0.0))]
        {
            let message = if value < 0.0 && name == "--now" {
                Err("it lies before the plant's start".into())
            } else {
                Quantity::Time.check(value)
            };
            message.map_err(|message| Error::Options(format!("{name}: {message}")))?;
        }
        let (mut plant, now) = (self.to_written(), options.now);
        plant.origin.is_moved_on = true;
        let history = match &options.from {
            Some((path, input)) => Listing::read(&plant, path, UnknownNames::Skip, input)?.history(&plant)?,
            None => History::default(),
        };
        if let Some(theirs) = history.now.filter(|&theirs| theirs > now + 1e-9 * now) {
            let (theirs, now) = plant.distinct_moments(theirs, now);
            return Err(Error::Options(format!(
                "--now is {now}, but {} begins only at {theirs}; start from an earlier plan",
                history.name
            )));
        }
        let worked = worked::until(&plant, &self.stated_done(), &history, now);
        let begun_setups =
            machines::set(&mut plant, &history, now, |run| is_over(self.written(), &worked.left, &history, run));
        plant.origin.cautions.extend(worked.cautions);
        let wanted = worked.left.iter().map(|run| not_before(&plant, run, &begun_setups, options)).collect();
        let past = Past { now: Some(now), done: worked.done, ..Past::default() };
        let settler = Settler {
            plant: &plant,
            past,
            runs: &worked.left,
            begun_setups: &begun_setups,
            planned_setups: &history.setups,
            wanted,
        };
        let usual = self.unit().map_or(0.0, |unit| TimeUnit::Minutes.convert(USUAL_MOVE_COST, unit));
        let plan = options.from.as_ref().map(|_| EarlierPlan {
            move_cost: options.move_cost.unwrap_or(usual),
            ..earlier_plan(&plant, &history, now)
        });
        keep_longest_waits(settler, plan)
    }

    /// What the plant's own files say is done.
    fn stated_done(&self) -> Vec<Done> {
        let done = self.past().map_or(&[][..], |past| &past.done);
        done.iter()
            .filter(|done| done.reported.is_some_and(|figure| figure == done.volume || done.tech.is_none()))
            .copied()
            .collect()
    }

    /// The standing plant for a schedule that stores its past. Of its runs, only those that have begun are fixed.
    pub(crate) fn as_stored_in(&self, listing: &Listing) -> Result<Self, Error> {
        let history = listing.history(self.written())?;
        let (mut plant, now) = (self.to_written(), history.now.unwrap_or(0.0));
        let begun = History { runs: Vec::new(), ..history.clone() };
        let done = worked::until(&plant, &self.stated_done(), &begun, now).done;
        machines::set(&mut plant, &begun, now, |_| false);
        let runs = history.runs.iter().filter_map(|run| {
            let tech = run.tech.filter(|&tech| Some(plant.techs[tech].step) == run.step)?;
            let is_under_way = run.state == Some(State::UnderWay);
            Some((
                FixedRun { order: run.order?, tech, start: run.start?, end: run.end?, is_under_way },
                is_under_way || run.state == Some(State::SetUp),
            ))
        });
        let (fixed, runs): (Vec<FixedRun>, Vec<Run>) = (
            runs.clone().filter(|run| run.1).map(|run| run.0).collect(),
            runs.map(|run| Run::of_fixed(&run.0)).collect(),
        );
        let begun_setups = history.states.iter().filter_map(|state| {
            Some((*state.machines.first()?, state.start.filter(|&start| 0.0 <= start && start < now)?))
        });
        let mut past = Past { now: history.now, done, fixed, setups: begun_setups.collect(), waived: Vec::new() };
        // What is done or under way cannot be put off, so a wait after it is no fault of the schedule.
        past.waived = settle::overdue(&plant.clone().with_past(past.clone(), None), &runs)
            .into_iter()
            .map(|(id, _)| id)
            .collect();
        Ok(plant.with_past(past, None))
    }
}

/// Whether the news say that a run's order has nothing left to make there.
fn is_over(plant: &Plant, left: &[RunLeft], history: &History, run: &Record) -> bool {
    let is_left = left.iter().any(|left| std::ptr::eq(&history.runs[left.row], run));
    run.step.is_some() && run.order.is_some_and(|order| plant.orders[order].volume > 0.0) && !is_left
}

/// `None` for a run that is free to move.
fn not_before(plant: &Plant, run: &RunLeft, setups: &[BegunSetup], options: &ReplanOptions) -> Option<f64> {
    let PlannedRun { order, step, start, .. } = run.planned;
    let is_tied = plant
        .steps_of(order)
        .get(plant.steps[step].position + 1)
        .is_some_and(|&next| plant.steps[next].lag.within.is_finite());
    match (run.is_under_way, start < options.now + options.freeze, setups.iter().any(|setup| setup.row == run.row)) {
        (true, ..) => Some(options.now),
        (_, true, _) => Some(start),
        (.., true) => Some(if is_tied { start } else { options.now }),
        _ => None,
    }
}

/// Without its runs.
pub fn earlier_plan(plant: &Plant, history: &History, now: f64) -> EarlierPlan {
    let (mut finishes, mut dropped) = (index_vec![None; plant.orders.len()], Vec::new());
    for run in history.done.iter().chain(&history.runs) {
        let is_to_come = run.state != Some(State::Done) && !run.has_ended(now);
        match run.order {
            Some(order) => {
                let finish: &mut Option<f64> = finishes[order].get_or_insert(None);
                *finish = finish.iter().copied().chain(run.end.filter(|_| is_to_come)).reduce(f64::max);
            }
            None if is_to_come && !dropped.contains(&run.order_name) => dropped.push(run.order_name.clone()),
            None => {}
        }
    }
    let finishes = plant.orders.indices().zip(finishes).filter_map(|(order, finish)| Some((order, finish?))).collect();
    let setups = history.setups.iter().copied().filter(|setup| setup.1 >= now).collect();
    EarlierPlan { name: history.name.clone(), runs: Vec::new(), setups, finishes, dropped, move_cost: 0.0 }
}

/// Settles the fixed runs. If no repair then keeps a `within`, the frozen run before it is put off; after what has
/// begun, the limit is waived.
fn keep_longest_waits(mut settler: Settler<'_>, plan: Option<EarlierPlan>) -> Result<Plant, Error> {
    for round in 0.. {
        let (mut written, past, fixed) = settler.settle();
        let let_go = (0..settler.runs.len())
            .filter(|index| !fixed.contains(index))
            .map(|index| (&settler.runs[index], settler.wanted[index]));
        let let_go: Vec<String> = let_go
            .filter(|(run, wanted)| {
                wanted.is_some() && (run.is_under_way || settler.begun_setups.iter().all(|setup| setup.row != run.row))
            })
            .map(|(run, _)| written.operation_name(run.planned.order, run.planned.step))
            .collect();
        if !let_go.is_empty() {
            let names = some_of(let_go.into_iter(), 8);
            written.origin.cautions.push(format!(
                "{names}: was under way or frozen, but cannot keep its place, as what it needs is not there"
            ));
        }
        let planned = |(index, run): (usize, &RunLeft)| PlannedRun {
            work: run.planned.tech.map_or(0.0, |tech| settle::lot(&written, run, tech).work),
            is_fixed: fixed.contains(&index),
            is_set_up: settler.begun_setups.iter().any(|setup| setup.row == run.row),
            ..run.planned
        };
        let plan = plan
            .clone()
            .map(|plan| EarlierPlan { runs: settler.runs.iter().enumerate().map(planned).collect(), ..plan });
        let rest = written.with_past(past, plan);
        let has_limits = rest
            .operations()
            .any(|(order, step)| rest.stage(order, step).latest_start.is_finite() && rest.volume_at(order, step) > 0.0);
        let runs = if has_limits { search::repair_briefly(&Problem::new(&rest, 2)) } else { Vec::new() };
        let overdue = settle::overdue(&rest, &runs);
        if overdue.is_empty() {
            return super::freeze::keeps_deadlines(&settler, &fixed, rest);
        }
        let operations: Vec<_> = rest.operations().collect();
        for (id, excess) in overdue {
            let (earlier, lag) = rest.links_to(operations[id.index()].0, operations[id.index()].1);
            let start = rest.stage(operations[id.index()].0, operations[id.index()].1).latest_start + excess;
            let mut is_put_off = false;
            for (&index, run) in
                fixed.iter().zip(rest.fixed_runs()).filter(|(_, run)| !run.is_under_way && round < MOST_DELAYS)
            {
                let is_last = |other: &FixedRun| {
                    rest.operation_of(other.order, other.tech) != rest.operation_of(run.order, run.tech)
                        || other.end <= run.end
                };
                if earlier.contains(&rest.operation_of(run.order, run.tech))
                    && run.end + lag.within < start
                    && rest.fixed_runs().iter().all(is_last)
                {
                    let (calendar, work) = (rest.calendar_of(run.tech), Run::of_fixed(run).work(&rest));
                    let latest = calendar.latest_start(start - lag.within, work, true);
                    let is_enough =
                        latest > run.start && calendar.finish(latest, work) >= start - lag.within - 1e-12 * start;
                    (settler.wanted[index], is_put_off) =
                        (Some(if is_enough { latest } else { run.start + start - lag.within - run.end }), true);
                }
            }
            settler.past.waived.extend((!is_put_off).then_some(id));
        }
    }
    unreachable!("each late round waives a limit")
}
