//! The weights for one objective, while those ranked before it must not get worse.

use super::cost::{Score, Weights};
use super::tables::Tables;
use super::thermostat::Heat;
use crate::plant::{Figures, Objective};
use crate::proof::Precision;

const FIRST_PENALTY: f64 = 10.0;
const LEAST_PENALTY: f64 = 1.0;
const MOST_PENALTY: f64 = 1e7;

pub struct Goal<'a> {
    tables: &'a Tables<'a>,
    precision: &'a Precision,
    objective: Objective,
    /// From 0, where the makespan is that of the machines' loads, to 1, where it is that of chains of waits.
    coupling: f64,
    /// For a missed deadline, and for an earlier objective that got worse.
    violation_penalty: f64,
    penalties: Figures,
}

impl<'a> Goal<'a> {
    pub fn new(tables: &'a Tables<'a>, precision: &'a Precision, objective: Objective) -> Self {
        let penalties = Figures { lateness: FIRST_PENALTY, makespan: FIRST_PENALTY, setups: FIRST_PENALTY };
        Self { tables, precision, objective, coupling: tables.coupling, violation_penalty: FIRST_PENALTY, penalties }
    }

    pub fn objective(&self) -> Objective {
        self.objective
    }

    fn earlier(&self) -> impl Iterator<Item = Objective> + use<'a> {
        let objective = self.objective;
        self.precision.ranking().iter().copied().take_while(move |&other| other != objective)
    }

    fn is_worse(&self, objective: Objective, score: &Score, best: &Score) -> bool {
        score.figures[objective]
            > best.figures[objective] + self.precision.tie_margin(objective, best.figures[objective])
    }

    /// Whether a plan is valid, and as good as the best in the earlier objectives.
    pub fn is_kept(&self, score: &Score, best: &Score) -> bool {
        score.is_valid() && !self.earlier().any(|objective| self.is_worse(objective, score, best))
    }

    /// No fixed penalty suits every plant, so each rises while its limit is broken and falls while it is kept.
    pub fn adapt(&mut self, current: &Score, best: &Score, pace: f64) {
        let adapted = |penalty: f64, is_broken: bool| {
            (penalty * if is_broken { 1.0 + pace } else { 1.0 - 0.5 * pace }).clamp(LEAST_PENALTY, MOST_PENALTY)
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
        let plain = Weights { target: best.figures.makespan, run: 0.005 * self.time_scale(best), ..Weights::default() };
        let mut weights = match self.objective {
            Objective::Makespan => {
                let busy = self.blend(1.0, 0.04);
                Weights {
                    work: busy,
                    setups: self.blend(1.0, 0.06),
                    overrun: self.blend(1.5, 0.3 / best.machines_used as f64),
                    makespan: 1.5 * self.coupling,
                    target: self.target(current, best),
                    ..plain
                }
            }
            Objective::Lateness => {
                let busy = self.price_of_time(best);
                Weights { work: busy, setups: busy, lateness: per_lateness, ..plain }
            }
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

    /// The smoother the cost, the fewer moves need go uphill.
    pub fn heat(&self, best: &Score) -> Heat {
        let scale = self.time_scale(best);
        let (uphill_share, floor) = match self.objective {
            Objective::Makespan => {
                (self.blend(0.025, 0.08), self.blend(if self.tables.has_campaigns { 1.5 } else { 0.6 }, 0.001))
            }
            Objective::Lateness => (0.15, 3.0 * self.price_of_time(best)),
            Objective::Setups => (0.03, (0.2 * self.tables.longest_setup / scale).min(0.5)),
        };
        Heat { scale, uphill_share, floor }
    }

    /// What machine time is worth against lateness. While few orders are late, most moves leave
    /// the lateness as it is, and saved time is what will let it fall. Once many are, it says that itself.
    fn price_of_time(&self, score: &Score) -> f64 {
        let runs_late = score.figures.lateness / (self.tables.mean_weight * self.time_scale(score));
        5.0 / (1.0 + (0.05 * runs_late / score.machines_used as f64).powi(2))
    }

    /// Machines that share runs or orders wait for each other, and any may wait for releases.
    fn coupling_in(&self, score: &Score) -> f64 {
        let span = score.finishes - score.machines_used as f64 * self.tables.opening;
        let idle = if self.tables.has_stops { 0.0 } else { 1.0 - (score.work + score.figures.setups) / span };
        (2.0 * self.tables.coupling).max(3.0 * idle).clamp(0.0, 1.0)
    }

    /// Between the values that suit independent machines and machines that all wait for each other.
    fn blend(&self, independent: f64, coupled: f64) -> f64 {
        independent * (coupled / independent).powf(self.coupling)
    }

    /// Just under the best makespan, or where evenly loaded machines would end if that is sooner.
    fn target(&self, current: &Score, best: &Score) -> f64 {
        let opening = self.tables.opening;
        let span = best.figures.makespan - opening;
        let under_best = span - self.tables.time_step.max(self.blend(0.003, 0.005) * span);
        let even = 1.02 * (current.finishes / current.machines_used as f64 - opening);
        opening + under_best.min(even.max(self.blend(0.9, 1.0) * under_best))
    }

    /// The mean time that a run takes on a machine, with its setup.
    fn time_scale(&self, score: &Score) -> f64 {
        let setups = score.figures.setups % self.tables.forbidden;
        ((score.work + setups) / score.visits as f64).max(f64::MIN_POSITIVE)
    }
}
