//! Rounds of annealing that grow longer, so that a small plant gets many and a large one gets one
//! long one. Each round takes the objectives in their ranking.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Effort;
use super::cost::{Score, Weights};
use super::dispatch::{by_urgency, dispatch, respecting_precedence};
use super::goal::Goal;
use super::moves::Mover;
use super::plan::Plan;
use super::tables::Tables;
use super::tune;
use crate::incumbent::Incumbent;
use crate::plant::{Figures, Objective, OrderId};
use crate::proof::Precision;
use crate::schedule::{Lot, Schedule, lengths};

const FIRST_STEPS_PER_ORDER: u64 = 3_000;
const GROWTH: u64 = 6;

/// A plan with its score.
#[derive(Clone)]
pub struct Candidate {
    pub lots: Vec<Lot>,
    pub score: Score,
}

/// It is used up when either part is.
#[derive(Debug, Clone, Copy)]
pub struct Budget {
    pub steps: u64,
    pub time: Option<Duration>,
}

impl Budget {
    pub fn progress(self, steps: u64, began: Instant) -> f64 {
        let by_time = self.time.map_or(0.0, |time| began.elapsed().as_secs_f64() / time.as_secs_f64().max(1e-9));
        (steps as f64 / self.steps.max(1) as f64).max(by_time)
    }

    fn part(self, share: f64) -> Self {
        Self { steps: (self.steps as f64 * share) as u64, time: self.time.map(|time| time.mul_f64(share)) }
    }

    fn less(self, steps: u64, began: Instant) -> Self {
        Self {
            steps: self.steps.saturating_sub(steps),
            time: self.time.map(|time| time.saturating_sub(began.elapsed())),
        }
    }
}

pub struct Search<'a, P> {
    pub(super) tables: &'a Tables<'a>,
    pub(super) plan: P,
    pub(super) mover: Mover<'a>,
    pub(super) effort: Effort<'a>,
    pub(super) weights: Weights,
    pub(super) moves: u64,
    pub(super) uphill: u64,
    pub(super) level: u64,
    pub(super) traced: u64,
    pub(super) lp_steps: u64,
    incumbent: &'a Incumbent,
    precision: &'a Precision,
    /// The incumbent's schedule when this search last looked or offered.
    seen: Option<Arc<Schedule>>,
    offered: Option<Score>,
    /// The steps taken when it last offered a better schedule.
    improved_at: u64,
    began: Instant,
}

impl<'a, P: Plan> Search<'a, P> {
    pub fn new(tables: &'a Tables<'a>, plan: P, incumbent: &'a Incumbent, effort: Effort<'a>) -> Self {
        Self {
            tables,
            plan,
            mover: Mover::new(tables, effort.seed),
            effort,
            weights: Weights::default(),
            moves: 0,
            uphill: 0,
            level: 0,
            traced: 0,
            lp_steps: 0,
            incumbent,
            precision: incumbent.precision(),
            seen: None,
            offered: None,
            improved_at: 0,
            began: Instant::now(),
        }
    }

    /// `patience_once_proved` replaces the effort's when only the later objectives are left.
    pub fn run(mut self, patience_once_proved: u64) {
        let Some(mut best) = self.first_plan() else { return };
        let orders = self.tables.to_make.len() as u64;
        let mut goals: Vec<Goal<'_>> = self
            .precision
            .ranking()
            .iter()
            .map(|&objective| Goal::new(self.tables, self.precision, objective))
            .collect();
        let (first, longest) =
            (FIRST_STEPS_PER_ORDER * orders, (tune!(LONGEST, 20_000.0) as u64).saturating_mul(orders.pow(3)));
        let (mut length, mut proved_at) = (first, None);
        for round in 0.. {
            if let Some(lots) = self.news_from_others(&best.score) {
                best = self.load(lots);
            }
            if proved_at.is_none() && self.incumbent.is_proved() {
                (length, proved_at) = (first, Some(self.steps()));
            }
            let end = match proved_at {
                Some(proved_at) => self.improved_at.max(proved_at) + patience_once_proved,
                None => self.effort.patience.saturating_add(self.improved_at.saturating_mul(4)),
            };
            let is_left = |goal: &Goal<'_>| !self.is_settled(goal.objective(), &best.score);
            if self.steps() >= end.min(self.effort.work) || self.effort.limit.is_reached() || !goals.iter().any(is_left)
            {
                break;
            }
            // Long rounds that come to nothing are a sign of a deep valley, so every other starts afresh.
            let is_fresh = length >= longest && round % 2 == 0 && proved_at.is_none();
            best = self.round(&mut goals, best, self.budget(length), is_fresh);
            length = (length * GROWTH).min(longest.max(first));
        }
        self.drop_needless_lots(best);
    }

    /// So many steps, or all that is left if that would not hold a longer round too.
    fn budget(&self, steps: u64) -> Budget {
        // A little is kept for the last LP and the verifier.
        let time = self.effort.limit.time_left().map(|time| time.mul_f64(0.985));
        let left = Budget { steps: self.effort.work - self.steps(), time };
        let pace = self.steps() as f64 / self.began.elapsed().as_secs_f64();
        let steps_left = time.map_or(f64::INFINITY, |time| time.as_secs_f64() * pace).min(left.steps as f64);
        if (GROWTH * steps) as f64 > steps_left { left } else { Budget { steps, time } }
    }

    fn round(&mut self, goals: &mut [Goal<'_>], mut best: Candidate, budget: Budget, is_fresh: bool) -> Candidate {
        let (began, steps_before) = (Instant::now(), self.steps());
        let mut share = tune!(SHARE, 0.9);
        for index in 0..goals.len() {
            let is_left = |goal: &Goal<'_>| !self.is_settled(goal.objective(), &best.score);
            if !is_left(&goals[index]) {
                continue;
            }
            let is_last = !goals[index + 1..].iter().any(is_left);
            let budget = budget.less(self.steps() - steps_before, began).part(if is_last { 1.0 } else { share });
            let start = (is_fresh && index == 0).then(|| self.construct(true)).flatten();
            let start = start.unwrap_or_else(|| self.load(best.lots.clone()));
            let result = self.anneal(&mut goals[index], start, budget);
            let result = self.polish(&result).unwrap_or(result);
            self.offer(&result);
            if !self.beats(&best.score, &result.score) {
                best = result;
            }
            if !self.is_settled(goals[index].objective(), &best.score) {
                share = 0.5;
            }
        }
        best
    }

    /// The best of the incumbent's plan, a dispatched one and one built by insertion.
    fn first_plan(&mut self) -> Option<Candidate> {
        let mut best = self.dispatched()?;
        self.offer(&best);
        if let Some(lots) = self.news_from_others(&best.score) {
            return Some(self.load(lots));
        }
        let weights =
            Goal::new(self.tables, self.precision, self.precision.objective()).weights(&best.score, &best.score);
        self.set_weights(weights);
        if let Some(built) = self.construct(false).filter(|built| self.beats(&built.score, &best.score)) {
            self.offer(&built);
            best = built;
        }
        Some(best)
    }

    /// Offers the lots as they stand, with each of the `missing` orders at its cheapest place.
    /// If that breaks a deadline, it anneals them until it does not.
    pub fn complete(mut self, lots: Vec<Lot>, missing: &[OrderId]) {
        // Stand-ins keep the precedences of the missing orders, and at the front they hold nothing back.
        let Some(mut all) = dispatch(self.tables, missing) else { return };
        all.extend(lots);
        let mut best = self.load(all);
        let mut goal = Goal::new(self.tables, self.precision, self.precision.objective());
        if !missing.is_empty() {
            self.set_weights(goal.weights(&best.score, &best.score));
            missing.iter().for_each(|&order| self.plan.remove_order(order));
            let is_whole = missing
                .iter()
                .all(|&order| !self.effort.limit.is_reached() && self.mover.insert_order(&mut self.plan, order));
            best = self.load(if is_whole { self.plan.lots() } else { best.lots });
        }
        best = self.polish(&best).unwrap_or(best);
        if !best.score.is_valid() {
            best = self.anneal(
                &mut goal,
                best,
                Budget { steps: self.effort.work / 10, time: self.effort.limit.time_left() },
            );
        }
        self.offer(&best);
    }

    fn dispatched(&mut self) -> Option<Candidate> {
        let lots = dispatch(self.tables, &by_urgency(self.tables));
        let lots = lots.or_else(|| Some(self.incumbent.best()?.lots(self.tables.plant)))?;
        Some(self.load(lots))
    }

    fn construct(&mut self, is_shuffled: bool) -> Option<Candidate> {
        let mut orders = by_urgency(self.tables);
        if is_shuffled {
            self.mover.random.shuffle(&mut orders);
        }
        self.plan.load(&[]);
        for order in orders {
            let is_called_off = self.effort.limit.is_reached() || self.steps() > self.effort.work;
            if is_called_off || !self.mover.insert_order(&mut self.plan, order) {
                return None;
            }
        }
        self.plan.commit();
        Some(Candidate { lots: self.plan.lots(), score: self.plan.score() })
    }

    pub(super) fn steps(&self) -> u64 {
        self.plan.steps() + self.lp_steps
    }

    pub(super) fn load(&mut self, lots: Vec<Lot>) -> Candidate {
        let lots = respecting_precedence(self.tables, lots);
        self.plan.load(&lots);
        Candidate { lots, score: self.plan.score() }
    }

    pub(super) fn set_weights(&mut self, weights: Weights) {
        (self.weights, self.mover.weights) = (weights, weights);
        self.plan.set_weights(weights);
    }

    #[inline]
    pub(super) fn beats(&self, score: &Score, other: &Score) -> bool {
        if score.violation != other.violation {
            return score.violation < other.violation;
        }
        self.precision.compare_figures(&score.figures, &other.figures).then(score.runs.cmp(&other.runs)).is_lt()
    }

    /// Whether nothing is left to gain in an objective. Fewer runs are sought along with the setups.
    pub(super) fn is_settled(&self, objective: Objective, score: &Score) -> bool {
        let (value, bounds): (f64, Figures) = (score.figures[objective], self.incumbent.bounds());
        let is_first = objective == self.precision.objective();
        let is_met = value <= bounds[objective] + self.precision.proof_margin(objective, value);
        let has_spare_runs = objective == Objective::Setups && !is_first && score.runs > self.tables.to_make.len();
        (score.is_valid() && is_met && !has_spare_runs)
            || (is_first && self.incumbent.is_proved())
            || (!score.is_valid() && !is_first)
    }

    pub(super) fn offer(&mut self, candidate: &Candidate) {
        if !candidate.score.is_valid() || self.offered.is_some_and(|offered| !self.beats(&candidate.score, &offered)) {
            return;
        }
        let mut lots = candidate.lots.clone();
        lengths::fit_volumes(self.tables.plant, &mut lots);
        let Ok(schedule) = Schedule::from_lots(self.tables.plant, lots) else { return };
        self.offered = Some(candidate.score);
        if self.incumbent.offer(schedule) {
            (self.seen, self.improved_at) = (self.incumbent.best(), self.steps());
        }
    }

    /// The incumbent's lots, if they are new and better than `score`.
    pub(super) fn news_from_others(&mut self, score: &Score) -> Option<Vec<Lot>> {
        let best =
            self.incumbent.best().filter(|best| self.seen.as_ref().is_none_or(|seen| !Arc::ptr_eq(seen, best)))?;
        self.seen = Some(Arc::clone(&best));
        let theirs = Score { figures: best.figures(), runs: best.runs().len(), ..Score::default() };
        let lots = best.lots(self.tables.plant);
        (self.beats(&theirs, score) && self.tables.allows(&lots)).then_some(lots)
    }

    /// The same sequences with the best lengths, if some order is split and that is no worse.
    /// The plan is then that one; otherwise it is the candidate's or as it was.
    pub(super) fn polish(&mut self, candidate: &Candidate) -> Option<Candidate> {
        /// An LP of more runs can take seconds.
        const MOST_RUNS: usize = 600;
        let runs = candidate.lots.len();
        if runs <= self.tables.to_make.len() || runs > MOST_RUNS {
            return None;
        }
        self.lp_steps += (runs * (1500 + 60 * runs)) as u64;
        let lots = lengths::optimise(self.tables.plant, &candidate.lots, f64::INFINITY, self.effort.limit.time_left())?;
        let polished = self.load(lots);
        if self.beats(&candidate.score, &polished.score) {
            self.plan.load(&candidate.lots);
            return None;
        }
        Some(polished)
    }

    /// Tries each split order with a lot less, so that no run is split where that gains nothing.
    fn drop_needless_lots(&mut self, mut best: Candidate) {
        let end = self.steps() + self.effort.work.min(self.steps()) / 10 + 1_000_000;
        for position in (0..best.lots.len()).rev() {
            let Some(&Lot { order, .. }) = best.lots.get(position) else { continue };
            if self.effort.limit.is_reached() || self.steps() > end {
                break;
            } else if !self.tables.orders[order].is_divisible
                || best.lots.iter().filter(|lot| lot.order == order).count() < 2
            {
                continue;
            }
            let mut lots = best.lots.clone();
            lots.remove(position);
            lengths::fit_volumes(self.tables.plant, &mut lots);
            let fewer = self.load(lots);
            let fewer = self.polish(&fewer).unwrap_or(fewer);
            if self.beats(&fewer.score, &best.score) && self.tables.allows(&fewer.lots) {
                best = fewer;
            }
        }
        self.offer(&best);
    }
}
