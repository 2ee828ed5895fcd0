//! Mending an earlier plan: short coolings at low heat, in which each moved run has its price.
//!
//! Most changes begin on a chain of runs that holds up a late order or the end of the plan. Others send a moved
//! run back to its planned place, so that no move stays unless it pays.

use index_vec::{IndexVec, index_vec};

use super::{ListSearch, Timed};
use crate::plant::{MachineId, Objective};
use crate::problem::OperationId;
use crate::schedule::moves::{MoveCounter, Moved, Moves};
use crate::schedule::serial::{Activity, Serial, Tally, in_order_of_starts, producers_first, routings_together};
use crate::schedule::{Lot, Run, SetupStart};
use crate::search::adopt::{EarlierRun, carry_over};
use crate::search::dispatch::dispatch;

/// A unit of time past a hard limit costs so many units of the objective.
const PENALTY: f64 = 50.0;
/// In mean runs: the least price of a move, so that even a tie-break keeps the search near the plan.
const LEAST_PRICE: f64 = 0.01;
/// What lets the objective fall later: the price of machine time, and of the mean finish.
const PRICE_OF_TIME: f64 = 0.05;
/// The shares of the changes that send a run back, and that begin at the damage.
const HOME_SHARE: f64 = 0.15;
const DAMAGE_SHARE: f64 = 0.6;
/// The first cooling tries so many changes for each run, and each further one half as many again.
const FIRST_TRIES: usize = 10;
const MOST_TRIES: usize = 1_000;

#[derive(Clone)]
struct Mended {
    timed: Timed,
    moves: Moves,
}

pub struct Mender<'a> {
    search: ListSearch<'a>,
    counter: MoveCounter,
    /// Of a unit of the first objective, and of a move, in time.
    weight: f64,
    price: f64,
    mean_run: f64,
    ends_once_valid: bool,
    /// Of the current list: its moved runs, the positions of the runs that cost, and what holds each run back.
    moved: Vec<Moved>,
    costly: Vec<usize>,
    holders: Vec<Option<usize>>,
}

impl<'a> Mender<'a> {
    pub fn new(mut search: ListSearch<'a>, counter: MoveCounter) -> Self {
        search.serial = Serial::in_sequence(search.problem);
        let tables = search.tables;
        let lengths = tables.needed.iter().map(|&id| tables.operations[id].least_length());
        let mean_run = lengths.sum::<f64>() / tables.needed.len() as f64;
        let weight = if search.problem.objective() == Objective::Lateness { 1.0 / tables.mean_weight } else { 1.0 };
        let price = (counter.cost * weight).max(LEAST_PRICE * mean_run);
        Self {
            search,
            counter,
            weight,
            price,
            mean_run,
            ends_once_valid: false,
            moved: Vec::new(),
            costly: Vec::new(),
            holders: Vec::new(),
        }
    }

    pub fn until_valid(self) -> Self {
        Self { ends_once_valid: true, ..self }
    }

    /// Gives the runs of the best list met, which breaks rules only if no valid one was found.
    pub fn run(mut self, patience_once_proved: u64) -> Vec<Run> {
        let Some(mut best) = self.carried_over() else { return Vec::new() };
        let (incumbent, effort, mut tries) = (self.search.incumbent, self.search.effort, FIRST_TRIES);
        self.offer(&best);
        for round in 0.. {
            let chosen = incumbent.chosen().and_then(|chosen| self.best_list_of(&chosen));
            best = chosen.filter(|chosen| self.beats(chosen, &best)).unwrap_or(best);
            let patience = if incumbent.is_proved() { patience_once_proved } else { effort.patience };
            if self.is_spent()
                || self.search.steps() > patience.saturating_add(4 * self.search.improved_at)
                || self.is_settled(&best)
            {
                break;
            }
            // A plan that others found without regard to moves may be worth trimming.
            let other = incumbent.best().filter(|_| round % 4 == 1).and_then(|other| self.best_list_of(&other));
            // The first rounds only go downhill, and so repair the plan before anything is reshuffled.
            let heat = if round < 2 { 0.0 } else { self.search.mover.random.unit() };
            let coldest = 0.1 * self.price.min(self.mean_run);
            let hottest = coldest * (0.5 * self.mean_run / coldest).powf(heat);
            let start = other.unwrap_or_else(|| best.clone());
            let result = self.cool(start, tries * best.timed.list.len(), hottest, coldest);
            if self.beats(&result, &best) {
                best = result;
                self.offer(&best);
            }
            tries = MOST_TRIES.min(tries * 3 / 2);
        }
        let (problem, list) = (self.search.problem, self.search.time(best.timed.list).list);
        let run = |(activity, (span, _)): (&Activity, (crate::plant::Interval, _))| {
            activity.lot().map(|lot| Run {
                order: problem.operations[lot.operation].order,
                tech: lot.tech,
                start: span.start,
                end: span.end,
            })
        };
        list.iter().zip(self.search.serial.timed()).filter_map(run).collect()
    }

    fn is_spent(&self) -> bool {
        self.search.steps() >= self.search.effort.work || self.search.effort.limit.is_reached()
    }

    /// Whether nothing could beat it: only new work is placed with regard to the later objectives.
    fn is_settled(&self, own: &Mended) -> bool {
        let (problem, tally) = (self.search.problem, &own.timed.tally);
        let has_new_work = self.search.tables.needed.iter().any(|&id| self.counter.planned_of(id).next().is_none());
        let ranking = &problem.precision.ranking()[..if has_new_work { problem.precision.ranking().len() } else { 1 }];
        let is_met = |&objective: &Objective| {
            let value = tally.figures[objective];
            value <= self.search.incumbent.bounds()[objective] + problem.precision.proof_margin(objective, value)
        };
        tally.violation == 0.0
            && (self.ends_once_valid || (own.moves == Moves::default() && ranking.iter().all(is_met)))
    }

    /// The planned sequences, with new work as late in the list as its due date and its successors allow.
    fn carried_over(&mut self) -> Option<Mended> {
        let (tables, problem) = (self.search.tables, self.search.problem);
        let earlier = |run: &crate::plant::PlannedRun| {
            let end = problem.techs[run.tech?].calendar.finish(run.start, run.work);
            Some(EarlierRun { order: run.order, tech: run.tech, start: run.start, end })
        };
        let (mut lots, missing) =
            carry_over(tables, &self.counter.planned.iter().filter_map(earlier).collect::<Vec<_>>());
        self.counter.count(lots.iter().map(|lot| Some((lot.operation, lot.tech))));
        let mut times = vec![0.0; lots.len()];
        for (index, run) in self.counter.planned.iter().enumerate() {
            self.counter.position_of(index).into_iter().for_each(|position| times[position] = run.start);
        }
        let mut latest: IndexVec<OperationId, f64> = index_vec![f64::INFINITY; problem.operations.len()];
        lots.iter().zip(&times).rev().for_each(|(lot, &time)| latest[lot.operation] = time);
        for &id in problem.by_precedence.iter().rev().filter(|id| missing.contains(id)) {
            let own = &tables.operations[id];
            let end = own.successors.iter().map(|&later| latest[later]).fold(own.due.min(own.latest_end), f64::min);
            let is_pinned = own.predecessors.is_empty() && problem.plant().rules.window[own.order].at.is_some();
            let holds_nothing = own.modes.iter().all(|mode| problem.techs[mode.tech].machines.is_empty());
            latest[id] =
                if is_pinned && holds_nothing { f64::MIN } else { own.latest_start.min(end - own.least_length()) };
        }
        for lot in dispatch(tables, &missing)? {
            let position = times.partition_point(|&time| time < latest[lot.operation]);
            lots.insert(position, lot);
            times.insert(position, latest[lot.operation]);
        }
        let sorted = producers_first(problem, &lots);
        let setups = problem
            .plant()
            .earlier_plan()
            .iter()
            .flat_map(|plan| &plan.setups)
            .map(|&(machine, time)| SetupStart { machine, time })
            .collect::<Vec<_>>();
        let with_setups =
            (sorted == lots && !setups.is_empty()).then(|| in_order_of_starts(problem, &lots, &times, &setups));
        let plain =
            [routings_together(problem, &sorted), sorted].map(|lots| lots.into_iter().map(Activity::Run).collect());
        self.best_of(plain.into_iter().chain(with_setups))
    }

    fn best_list_of(&mut self, schedule: &crate::schedule::Schedule) -> Option<Mended> {
        self.search.tables.allows(&schedule.lots(self.search.problem)).then_some(())?;
        self.best_of(self.search.lists_of(schedule).into_iter().rev())
    }

    fn best_of(&mut self, lists: impl Iterator<Item = Vec<Activity>>) -> Option<Mended> {
        let all: Vec<Mended> =
            lists.map(|list| Mended { moves: self.count(&list), timed: self.search.time(list) }).collect();
        let is_better = |a: &Mended, b: &Mended| {
            self.beats(a, b) || (!self.beats(b, a) && a.timed.list.len() <= b.timed.list.len())
        };
        all.into_iter().reduce(|best, other| if is_better(&other, &best) { other } else { best })
    }

    fn count(&mut self, list: &[Activity]) -> Moves {
        self.search.own_steps += 2 * list.len() as u64;
        self.counter.count(list.iter().map(|activity| activity.lot().map(|lot| (lot.operation, lot.tech))))
    }

    fn ranks_before(&self, (tally, moves): (&Tally, Moves), other: &Mended) -> bool {
        let theirs = &other.timed.tally;
        let by_figures = || {
            self.counter.compare(
                &self.search.problem.precision,
                (&tally.figures, moves),
                (&theirs.figures, other.moves),
            )
        };
        tally.violation.total_cmp(&theirs.violation).then_with(by_figures).is_lt()
    }

    fn beats(&self, own: &Mended, other: &Mended) -> bool {
        self.ranks_before((&own.timed.tally, own.moves), other)
    }

    fn offer(&mut self, own: &Mended) {
        self.search.improved_at = self.search.steps();
        if own.timed.tally.violation == 0.0 {
            self.search.serial.time(&own.timed.list, 0, |_, _| true);
            self.search
                .serial
                .schedule(&own.timed.list)
                .into_iter()
                .for_each(|valid| _ = self.search.incumbent.offer(valid));
        }
    }

    /// The part of the cost that is known before the list is timed.
    fn cost_of_list(&self, list: &[Activity], moves: Moves) -> f64 {
        let work: f64 = list.iter().filter_map(Activity::lot).map(|lot| lot.work).sum();
        self.price * f64::from(moves.count)
            + PENALTY * self.mean_run * f64::from(moves.wasted_setups)
            + PRICE_OF_TIME * work
    }

    /// Returns the best list met. The last tenth of the tries only sends runs back.
    fn cool(&mut self, start: Mended, tries: usize, hottest: f64, coldest: f64) -> Mended {
        let (objective, weight, runs) = (self.search.problem.objective(), self.weight, start.timed.list.len() as f64);
        let cost_of_times = |tally: &Tally| {
            let first = if objective == Objective::Makespan { tally.outlook } else { tally.figures[objective] };
            weight * first + PRICE_OF_TIME * (tally.figures.setups + tally.finishes / runs) + PENALTY * tally.violation
        };
        let (mut best, mut current, mut trial) = (start, Vec::new(), Vec::new());
        let (mut cost, mut placed, tidy_from) = (0.0, 0, tries * 9 / 10);
        for attempt in 0..tries {
            if attempt == 0 || attempt == tidy_from {
                current = self.search.time(best.timed.list.clone()).list;
                let moves = self.count(&current);
                (cost, placed) = (self.cost_of_list(&current, moves) + cost_of_times(&best.timed.tally), current.len());
                self.survey(&current);
            } else if attempt % 64 == 0 && self.is_spent() {
                break;
            }
            let temperature = hottest * (coldest / hottest).powf(attempt as f64 / tidy_from.max(1) as f64);
            let threshold = cost - temperature * (1.0 - self.search.mover.random.unit()).ln();
            trial.clone_from(&current);
            self.search.own_steps += 20 + current.len() as u64 / 4;
            let is_home = self.search.mover.random.chance(if attempt < tidy_from { HOME_SHARE } else { 0.5 });
            let Some(from) = (if is_home { self.send_home(&mut trial) } else { self.change(&mut trial) }) else {
                continue;
            };
            let (steps, moves) = (self.search.steps(), self.count(&trial));
            let fixed_cost = self.cost_of_list(&trial, moves);
            let tally = self
                .search
                .serial
                .time(&trial, placed.min(from), |_, tally| fixed_cost + cost_of_times(tally) <= threshold);
            placed = placed.min(from);
            if !is_home {
                let has_gained = tally.is_some_and(|tally| fixed_cost + cost_of_times(&tally) < cost);
                self.search.mover.note(has_gained, self.search.steps() - steps);
            }
            let Some(tally) = tally else { continue };
            if self.ranks_before((&tally, moves), &best) {
                best = Mended { timed: Timed { list: trial.clone(), tally }, moves };
            }
            std::mem::swap(&mut current, &mut trial);
            (cost, placed) = (fixed_cost + cost_of_times(&tally), current.len());
            self.survey(&current);
        }
        best
    }

    /// `list` has just been counted and timed.
    fn survey(&mut self, list: &[Activity]) {
        let problem = self.search.problem;
        let mut last_on: IndexVec<MachineId, Option<(f64, usize)>> = index_vec![None; problem.machines.len()];
        let mut last_of: IndexVec<OperationId, Option<(f64, usize)>> = index_vec![None; problem.operations.len()];
        let (makespan, mut before) = (self.search.serial.tally().figures.makespan, Tally::default());
        self.moved.clone_from(&self.counter.moved);
        self.costly.clear();
        self.holders.clear();
        self.search.own_steps += 2 * list.len() as u64;
        for (position, (activity, (span, tally))) in list.iter().zip(self.search.serial.timed()).enumerate() {
            let is_costly = tally.violation > before.violation
                || match problem.objective() {
                    Objective::Makespan => span.end >= makespan,
                    objective => tally.figures[objective] > before.figures[objective],
                };
            before = *tally;
            self.costly.extend(is_costly.then_some(position));
            self.holders.push(activity.lot().and_then(|Lot { operation, tech, .. }| {
                let own = Some((span.end, position));
                let links = problem.operations[operation].predecessors.iter().map(|&earlier| last_of[earlier]);
                let machines =
                    problem.techs[tech].machines.iter().map(|&machine| std::mem::replace(&mut last_on[machine], own));
                let holder = machines.chain(links).flatten().max_by(|a, b| a.0.total_cmp(&b.0));
                last_of[operation] = own;
                holder.map(|holder| holder.1)
            }));
        }
    }

    /// Gives the first position that has changed.
    fn change(&mut self, list: &mut Vec<Activity>) -> Option<usize> {
        let random = &mut self.search.mover.random;
        let mut at = random.below(list.len());
        if !self.costly.is_empty() && random.chance(DAMAGE_SHARE) {
            let chain = std::iter::successors(Some(*random.pick(&self.costly)), |&later| self.holders[later]);
            at = chain.clone().nth((chain.count() as f64 * random.unit().powi(2)) as usize)?;
        }
        self.search.mover.change_at(list, at).map(|changed| changed.start)
    }

    /// Gives a moved run its planned technology, and a place after the planned run before it on its machines.
    fn send_home(&mut self, list: &mut Vec<Activity>) -> Option<usize> {
        let (tables, problem) = (self.search.tables, self.search.problem);
        let Moved { operation, .. } = *self.moved.get(self.search.mover.random.below(self.moved.len()))?;
        let is_own = |activity: &Activity| activity.lot().is_some_and(|lot| lot.operation == operation);
        let mut from = list.iter().position(is_own).unwrap_or(list.len());
        list.retain(|activity| !is_own(activity));
        let mut lots = Vec::new();
        for index in self.counter.planned_of(operation) {
            let (run, own) = (&self.counter.planned[index], &problem.operations[operation]);
            let lot = Lot { operation, tech: run.tech?, work: run.work };
            let is_in = |linked: &[OperationId], other: &Activity| {
                other.lot().is_some_and(|other| linked.contains(&other.operation))
            };
            let is_home_here = |other: &Activity, is_before: bool| {
                other.lot().is_some_and(|other| {
                    problem.techs[other.tech]
                        .machines
                        .iter()
                        .any(|machine| problem.techs[lot.tech].machines.contains(machine))
                        && self.counter.planned_of(other.operation).any(|theirs| (theirs < index) == is_before)
                        && (other.operation == operation
                            || !self.moved.iter().any(|moved| moved.operation == other.operation))
                })
            };
            let first = list
                .iter()
                .rposition(|other| is_in(&own.predecessors, other) || is_home_here(other, true))
                .map_or(0, |last| last + 1);
            let last = list.iter().position(|other| is_in(&own.successors, other)).unwrap_or(list.len());
            let room = list.get(first..last)?;
            let room = room.iter().position(|other| is_home_here(other, false)).unwrap_or(room.len());
            let position = first + self.search.mover.random.below(room + 1);
            list.insert(position, Activity::Run(lot));
            lots.push(lot);
            from = from.min(position);
        }
        let is_whole = lots
            .iter()
            .map(|&lot| tables.operations[operation].mode_on(lot.tech).map_or(0.0, |_| tables.share(lot)))
            .sum::<f64>()
            > 1.0 - 1e-10;
        (is_whole && tables.allows(&lots)).then_some(from)
    }
}
