//! What a timed list costs, while one objective is worked on.

use std::ops::Range;

use index_vec::IndexVec;

use crate::plant::{Figures, Need, Objective, TechId};
use crate::problem::Problem;
use crate::schedule::serial::{Activity, Tally};
use crate::search::tables::Tables;
use crate::search::thermostat::Heat;

/// A unit of time past a hard limit, or lost in an earlier objective, costs so many units of the objective.
const PENALTY: f64 = 20.0;
/// Most moves leave the objective as it is, so the cost counts what would let it fall: the mean finish, and the time
/// for which the whole plant would be busy. Both are only hints: at 0.5, the second keeps runs on machines that are full.
const FINISH_WEIGHT: f64 = 0.05;
const LOAD_WEIGHT: f64 = 0.2;
/// A setup's time, unlike a run's, can be saved altogether.
const SETUP_EMPHASIS: f64 = 2.5;

pub struct Price<'a> {
    tables: &'a Tables<'a>,
    pub objective: Objective,
    /// The values of the earlier objectives, which must not get worse. Infinite for the others.
    limits: Figures,
    weights: Figures,
    finish_weight: f64,
    work_weights: IndexVec<TechId, f64>,
    /// A typical time.
    pub scale: f64,
}

impl<'a> Price<'a> {
    pub fn new(tables: &'a Tables<'a>, objective: Objective, best: &Tally) -> Self {
        let problem = tables.problem;
        let mut limits = Figures { lateness: f64::INFINITY, makespan: f64::INFINITY, setups: f64::INFINITY };
        for &earlier in problem.precision.ranking().iter().take_while(|&&earlier| earlier != objective) {
            limits[earlier] = best.figures[earlier];
        }
        let (needed, count) = (|| tables.needed.iter().map(|&id| &problem.operations[id]), tables.needed.len() as f64);
        let orders = needed().filter(|operation| operation.successors.is_empty()).count().max(1) as f64;
        let mean_length = needed().map(|operation| operation.least_length()).sum::<f64>() / count;
        let (weight, load_weight, scale) = match objective {
            Objective::Makespan => (1.0, LOAD_WEIGHT, mean_length),
            // Time that is saved on any machine brings all orders behind it forward.
            Objective::Lateness => {
                (1.0 / tables.mean_weight, LOAD_WEIGHT * problem.machines.len().max(1) as f64, mean_length)
            }
            Objective::Setups => (1.0, 0.0, (best.figures.setups / count).max(1e-6 * mean_length)),
        };
        let crew_share =
            problem.machines.iter().map(|machine| share_of_plant(problem, 1, &machine.crew)).fold(0.0, f64::max);
        let mut weights = Figures { setups: SETUP_EMPHASIS * load_weight * crew_share, ..Figures::default() };
        weights[objective] += weight;
        let work_weights =
            problem.techs.iter().map(|tech| load_weight * share_of_plant(problem, tech.machines.len(), &tech.needs));
        let finish_weight = if objective == Objective::Setups { 0.0 } else { FINISH_WEIGHT / orders };
        Self { tables, objective, limits, weights, finish_weight, work_weights: work_weights.collect(), scale }
    }

    /// Justification moves many runs at once, and most of its results tie, so it needs little heat.
    pub fn heat(&self, justifies: bool) -> Heat {
        let (uphill_share, floor) = if justifies { (0.005, 0.01) } else { (0.02, 0.02) };
        Heat { scale: self.scale, uphill_share, floor }
    }

    /// The part that is known before the list is timed.
    pub fn of_work(&self, list: &[Activity]) -> f64 {
        list.iter().filter_map(Activity::lot).map(|lot| lot.work * self.work_weights[lot.tech]).sum()
    }

    /// What the setups of `new` cost more than those of `old`, as far as that shows near the positions `changed`.
    pub fn rise_in_setups(&self, old: &[Activity], new: &[Activity], changed: &Range<usize>) -> f64 {
        let machines = &self.tables.problem.machines;
        // Far enough for nearly every machine to have a run on each side.
        let reach = 3 * machines.len();
        let (first, unread) = (changed.start.saturating_sub(reach), (new.len() - changed.end).saturating_sub(reach));
        let setups = |list: &[Activity]| {
            let mut slots: Vec<_> =
                machines.iter().map(|machine| (first == 0).then(|| machine.initial_slot() as u32)).collect();
            let lots = list[first..list.len() - unread].iter().filter_map(Activity::lot);
            let holdings = lots.flat_map(|lot| &self.tables.techs[lot.tech].holdings);
            holdings
                .filter_map(|own| {
                    Some(self.tables.setup(own.machine, slots[own.machine.index()].replace(own.slot)?, own.slot))
                })
                .sum::<f64>()
        };
        if self.tables.longest_setup > 0.0 { self.weights.setups * (setups(new) - setups(old)) } else { 0.0 }
    }

    /// The part that grows with each activity, so that two lists can be compared halfway.
    #[inline]
    pub fn of_sums(&self, Tally { figures, violation, finishes, .. }: &Tally) -> f64 {
        let lost = (figures.lateness - self.limits.lateness).max(0.0) / self.tables.mean_weight
            + (figures.setups - self.limits.setups).max(0.0);
        self.weights.lateness * figures.lateness
            + self.weights.setups * figures.setups
            + self.finish_weight * finishes
            + PENALTY * (violation + lost)
    }

    /// It never falls as activities are added.
    #[inline]
    pub fn of_times(&self, tally: &Tally) -> f64 {
        self.of_sums(tally)
            + self.weights.makespan * tally.outlook
            + PENALTY * (tally.outlook - self.limits.makespan).max(0.0)
    }
}

/// The share of all machines that some work holds, plus its mean share of each resource.
fn share_of_plant(problem: &Problem<'_>, machines: usize, needs: &[Need]) -> f64 {
    let share = |need: &Need| f64::from(need.units) / f64::from(problem.resources[need.resource].units.max(1));
    machines as f64 / problem.machines.len().max(1) as f64
        + needs.iter().map(share).sum::<f64>() / problem.resources.len().max(1) as f64
}
