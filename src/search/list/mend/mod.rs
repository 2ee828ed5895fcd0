//! Mending an earlier plan: short coolings at low heat, in which each moved run has its price.

mod changes;
mod start;

use super::{ListSearch, Timed};
use crate::plant::{Interval, Objective};
use crate::schedule::Run;
use crate::schedule::moves::{MoveCounter, Moved, Moves};
use crate::schedule::serial::{Activity, Serial, Tally};

/// A unit of time past a hard limit costs so many units of the objective.
const PENALTY: f64 = 50.0;
/// In mean runs: the least price of a move, so that even a tie-break keeps the search near the plan.
const LEAST_PRICE: f64 = 0.01;
/// What lets the objective fall later: the price of machine time, and of the mean finish.
const PRICE_OF_TIME: f64 = 0.05;
/// The share of the changes that send a run back.
const HOME_SHARE: f64 = 0.15;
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
        let run = |(activity, (span, _)): (&Activity, (Interval, _))| {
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
}
