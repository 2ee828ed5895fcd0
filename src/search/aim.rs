//! The weights for one objective, while those ranked before it must not get worse.

use super::budget::Budget;
use super::cost::{Score, Weights};
use super::tables::Tables;
use super::thermostat::Heat;
use crate::plant::{Figures, Objective};

// The numbers here were fitted on plants of several kinds. The comments say why each is about so large.

/// In units of time for each unit over a limit. Below 1 it would pay to break the limit; at the most, rounding
/// begins to drown the rest of the cost.
const FIRST_PENALTY: f64 = 10.0;
const LEAST_PENALTY: f64 = 1.0;
/// To undo a campaign, many runs must pass their deadlines for a while, and all for the gain of one setup.
const LEAST_PENALTY_FOR_SETUPS: f64 = 0.03;
const MOST_PENALTY: f64 = 1e7;
/// In mean runs. It only breaks ties, so that nothing is split for no gain.
const PRICE_OF_A_RUN: f64 = 0.005;

/// A value for independent machines, and one for machines that all wait for each other.
type Blend = (f64, f64);

/// Time saved on any independent machine can be passed on to the last. Where machines wait, most of it is
/// lost in waiting, and a high price would keep every run on its quickest technology.
const PRICE_OF_WORK: Blend = (1.0, 0.04);
const PRICE_OF_SETUPS: Blend = (1.0, 0.06);
/// Above the price of work, so that a run leaves an overrunning machine even for a slower one.
const PRICE_OF_OVERRUN: f64 = 1.5;
/// Where machines wait, the last one's overrun has that price, and the mean overrun this one, to break ties.
const PRICE_OF_MEAN_OVERRUN: f64 = 0.3;
/// The target lies this share under the best makespan. Deeper, the cost rewards a low mean more than a low maximum.
const TARGET_DEPTH: Blend = (0.003, 0.005);
/// Loads never come out quite even, and a target at their mean would count every machine as overrunning.
const UNEVENNESS: f64 = 1.02;
/// As a share of the best makespan, so that one long operation does not put the target out of reach.
const LOWEST_TARGET: Blend = (0.9, 1.0);
/// Machine time against lateness while few are late, and the lateness, in mean runs for each machine, at which it has halved.
const PRICE_OF_TIME: f64 = 5.0;
const HALVING_LATENESS: f64 = 20.0;

pub struct Aim<'a> {
    tables: &'a Tables<'a>,
    objective: Objective,
    /// From 0, where the makespan is that of the machines' loads, to 1, where it is that of chains of waits.
    coupling: f64,
    /// For a missed deadline, and for an earlier objective that got worse.
    violation_penalty: f64,
    penalties: Figures,
}

impl<'a> Aim<'a> {
    pub fn new(tables: &'a Tables<'a>, objective: Objective) -> Self {
        let penalties = Figures { lateness: FIRST_PENALTY, makespan: FIRST_PENALTY, setups: FIRST_PENALTY };
        Self { tables, objective, coupling: tables.coupling, violation_penalty: FIRST_PENALTY, penalties }
    }

    pub fn objective(&self) -> Objective {
        self.objective
    }

    fn earlier(&self) -> impl Iterator<Item = Objective> + use<'a> {
        let objective = self.objective;
        self.tables.problem.precision.ranking().iter().copied().take_while(move |&other| other != objective)
    }

    fn is_worse(&self, objective: Objective, score: &Score, best: &Score) -> bool {
        score.figures[objective]
            > best.figures[objective] + self.tables.problem.precision.tie_margin(objective, best.figures[objective])
    }

    /// Whether a plan is valid, and as good as the best in the earlier objectives.
    pub fn is_kept(&self, score: &Score, best: &Score) -> bool {
        score.is_valid() && !self.earlier().any(|objective| self.is_worse(objective, score, best))
    }

    /// No fixed penalty suits every plant, so each rises while its limit is broken and falls while it is kept.
    pub fn adapt(&mut self, current: &Score, best: &Score, budget: Budget) {
        // A short cooling has few batches in which to find its penalties.
        let pace = if budget.has_few_batches() { 0.2 } else { 0.05 };
        let least = if self.objective == Objective::Setups { LEAST_PENALTY_FOR_SETUPS } else { LEAST_PENALTY };
        let adapted = |penalty: f64, is_broken: bool| {
            (penalty * if is_broken { 1.0 + pace } else { 1.0 - 0.5 * pace }).clamp(least, MOST_PENALTY)
        };
        self.coupling = self.coupling_in(best);
        self.violation_penalty = adapted(self.violation_penalty, !current.is_valid());
        for objective in self.earlier() {
            self.penalties[objective] = adapted(self.penalties[objective], self.is_worse(objective, current, best));
        }
    }

    /// All weights count in units of time.
    pub fn weights(&self, current: &Score, best: &Score) -> Weights {
        let per_lateness = 1.0 / self.tables.mean_weight;
        let plain = Weights {
            target: best.figures.makespan,
            run: PRICE_OF_A_RUN * self.time_scale(best),
            ..Weights::default()
        };
        let mut weights = match self.objective {
            Objective::Makespan => Weights {
                work: self.blend(PRICE_OF_WORK),
                setups: self.blend(PRICE_OF_SETUPS),
                overrun: self.blend((PRICE_OF_OVERRUN, PRICE_OF_MEAN_OVERRUN / best.machines_used as f64)),
                makespan: PRICE_OF_OVERRUN * self.coupling,
                target: self.target(current, best),
                ..plain
            },
            Objective::Lateness => {
                let busy = self.price_of_time(best);
                Weights { work: busy, setups: busy, lateness: per_lateness, ..plain }
            }
            // Work breaks ties, and leaves room for the deadlines.
            Objective::Setups => Weights { work: 0.01, setups: 1.0, ..plain },
        };
        weights.violation = self.violation_penalty;
        for objective in self.earlier() {
            match objective {
                Objective::Makespan => weights.overrun = self.penalties.makespan,
                Objective::Lateness => weights.lateness = self.penalties.lateness * per_lateness,
                Objective::Setups => weights.setups += self.penalties.setups,
            }
        }
        weights
    }

    /// The smoother the cost, the fewer moves need go uphill. The floor is about the price of what a move
    /// must give up on its way to a gain: a setup, or more to break up a campaign.
    pub fn heat(&self, best: &Score) -> Heat {
        let scale = self.time_scale(best);
        let (uphill_share, floor) = match self.objective {
            Objective::Makespan => {
                (self.blend((0.025, 0.08)), self.blend((if self.tables.has_campaigns { 1.5 } else { 0.6 }, 0.001)))
            }
            Objective::Lateness => (0.15, 3.0 * self.price_of_time(best)),
            Objective::Setups => (0.03, (0.2 * self.tables.longest_setup / scale).min(0.5)),
        };
        Heat { scale, uphill_share, floor }
    }

    /// What machine time is worth against lateness. While few operations are late, most moves leave
    /// the lateness as it is, and saved time is what will let it fall. Once many are, it says that itself.
    fn price_of_time(&self, score: &Score) -> f64 {
        let runs_late = score.figures.lateness / (self.tables.mean_weight * self.time_scale(score));
        PRICE_OF_TIME / (1.0 + (runs_late / HALVING_LATENESS / score.machines_used as f64).powi(2))
    }

    /// Machines that share runs or operations wait for each other, and any may wait for releases. If half of the
    /// operations are tied, or a third of the time is idle, chains already decide the makespan.
    fn coupling_in(&self, score: &Score) -> f64 {
        let span = score.finishes - score.machines_used as f64 * self.tables.opening();
        let idle = if self.tables.has_stops { 0.0 } else { 1.0 - (score.work + score.figures.setups) / span };
        (2.0 * self.tables.coupling).max(3.0 * idle).clamp(0.0, 1.0)
    }

    fn blend(&self, (independent, coupled): Blend) -> f64 {
        independent * (coupled / independent).powf(self.coupling)
    }

    /// Just under the best makespan, or where evenly loaded machines would end if that is sooner.
    fn target(&self, current: &Score, best: &Score) -> f64 {
        let opening = self.tables.opening();
        let span = best.figures.makespan - opening;
        let under_best = span - self.tables.time_step.max(self.blend(TARGET_DEPTH) * span);
        let even = UNEVENNESS * (current.finishes / current.machines_used as f64 - opening);
        opening + under_best.min(even.max(self.blend(LOWEST_TARGET) * under_best))
    }

    /// The mean time that a run takes on a machine, with its setup.
    fn time_scale(&self, score: &Score) -> f64 {
        let setups = score.figures.setups % self.tables.forbidden;
        ((score.work + setups) / score.visits as f64).max(f64::MIN_POSITIVE)
    }
}
