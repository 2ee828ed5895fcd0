//! One search's plan, its effort so far, and its exchange with the other workers.

use std::sync::Arc;

use super::Effort;
use super::cost::{Score, Weights};
use super::dispatch::respecting_precedence;
use super::moves::Mover;
use super::plan::Plan;
use super::tables::Tables;
use crate::incumbent::Incumbent;
use crate::plant::Objective;
use crate::problem::Precision;
use crate::schedule::{Lot, Schedule, lengths};

/// What a move costs besides the plan's steps.
const STEPS_PER_MOVE: u64 = 30;

/// A plan's lots with their score.
#[derive(Clone)]
pub struct Candidate {
    pub lots: Vec<Lot>,
    pub score: Score,
}

pub struct Search<'a, P> {
    pub tables: &'a Tables<'a>,
    pub plan: P,
    pub mover: Mover<'a>,
    pub effort: Effort<'a>,
    pub incumbent: &'a Incumbent,
    pub precision: &'a Precision,
    pub moves: u64,
    pub lp_steps: u64,
    pub other_steps: u64,
    /// The steps after which the waves are next reordered.
    pub waves_due: u64,
    /// The steps taken when it last gave the incumbent a better schedule.
    pub improved_at: u64,
    /// The incumbent's schedule when this search last looked or offered.
    seen: Option<Arc<Schedule>>,
    offered: Option<Score>,
}

impl<'a, P: Plan> Search<'a, P> {
    pub fn new(tables: &'a Tables<'a>, plan: P, incumbent: &'a Incumbent, effort: Effort<'a>) -> Self {
        Self {
            tables,
            plan,
            mover: Mover::new(tables, effort.seed),
            effort,
            incumbent,
            precision: &tables.problem.precision,
            moves: 0,
            lp_steps: 0,
            other_steps: 0,
            waves_due: 0,
            improved_at: 0,
            seen: None,
            offered: None,
        }
    }

    pub fn steps(&self) -> u64 {
        self.plan.steps() + STEPS_PER_MOVE * self.moves + self.lp_steps + self.other_steps
    }

    pub fn load(&mut self, lots: Vec<Lot>) -> Candidate {
        let lots = respecting_precedence(self.tables, lots);
        self.plan.load(&lots);
        Candidate { lots, score: self.plan.score() }
    }

    pub fn set_weights(&mut self, weights: Weights) {
        self.mover.weights = weights;
        self.plan.set_weights(weights);
    }

    #[inline]
    pub fn beats(&self, score: &Score, other: &Score) -> bool {
        if score.violation != other.violation {
            return score.violation < other.violation;
        }
        self.precision.compare_figures(&score.figures, &other.figures).then(score.runs.cmp(&other.runs)).is_lt()
    }

    /// Whether work on an objective is of no use now. Fewer runs are sought along with the setups.
    pub fn is_settled(&self, objective: Objective, score: &Score) -> bool {
        let value = score.figures[objective];
        let is_met = value <= self.incumbent.bounds()[objective] + self.precision.proof_margin(objective, value);
        if objective == self.precision.objective() {
            score.is_valid() && (is_met || self.incumbent.is_proved())
        } else {
            let has_spare_runs = objective == Objective::Setups && score.runs > self.tables.needed.len();
            !score.is_valid() || (is_met && !has_spare_runs)
        }
    }

    /// Only what passes the verifier reaches the incumbent.
    pub fn offer(&mut self, candidate: &Candidate) {
        if !candidate.score.is_valid() || self.offered.is_some_and(|offered| !self.beats(&candidate.score, &offered)) {
            return;
        }
        let mut lots = candidate.lots.clone();
        lengths::fit_volumes(self.tables.problem, &mut lots);
        let Ok(schedule) = Schedule::from_lots(self.tables.problem, lots) else { return };
        self.offered = Some(candidate.score);
        if self.incumbent.offer(schedule) {
            (self.seen, self.improved_at) = (self.incumbent.best(), self.steps());
        }
    }

    /// Loads the incumbent's schedule, if it is new and better than `score`.
    pub fn take_over(&mut self, score: &Score) -> Option<Candidate> {
        let is_new = |best: &Arc<Schedule>| self.seen.as_ref().is_none_or(|seen| !Arc::ptr_eq(seen, best));
        let best = self.incumbent.best().filter(is_new)?;
        let theirs = Score { figures: best.figures(), runs: best.runs().len(), ..Score::default() };
        let lots = best.lots(self.tables.problem);
        self.seen = Some(best);
        (self.beats(&theirs, score) && self.tables.allows(&lots)).then(|| self.load(lots))
    }
}
