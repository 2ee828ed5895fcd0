//! What a timed list costs, while one objective is worked on.

use index_vec::IndexVec;

use crate::plant::{Figures, Need, Objective, TechId};
use crate::problem::Problem;
use crate::schedule::serial::{Activity, Tally};
use crate::search::tables::Tables;
use crate::search::thermostat::Heat;

/// A unit of time past a hard limit, or lost in an earlier objective, costs so many units of the objective.
const PENALTY: f64 = 20.0;

pub struct Price {
    pub objective: Objective,
    /// The values of the earlier objectives, which must not get worse. Infinite for the others.
    limits: Figures,
    weights: Figures,
    /// Most moves leave the objective as it is, so the cost counts what would let it fall: early finishes, and
    /// little use of machines and resources.
    finish_weight: f64,
    work_weights: IndexVec<TechId, f64>,
    mean_due_weight: f64,
    pub heat: Heat,
}

impl Price {
    pub fn new(tables: &Tables<'_>, objective: Objective, best: &Tally) -> Self {
        let problem = tables.problem;
        let mut limits = Figures { lateness: f64::INFINITY, makespan: f64::INFINITY, setups: f64::INFINITY };
        for &earlier in problem.precision.ranking().iter().take_while(|&&earlier| earlier != objective) {
            limits[earlier] = best.figures[earlier];
        }
        let needed = || tables.needed.iter().map(|&id| &problem.operations[id]);
        let orders = needed().filter(|operation| operation.successors.is_empty()).count().max(1) as f64;
        let machines = problem.machines.len().max(1) as f64;
        let crew_share =
            problem.machines.iter().map(|machine| share_of_plant(problem, 1, &machine.crew)).fold(0.0, f64::max);
        let (mut weights, mut finish_weight, mut load_weight) = (Figures::default(), 0.0, 0.0);
        weights[objective] = 1.0;
        match objective {
            Objective::Makespan => (finish_weight, load_weight) = (tune("FW", 0.1) / orders, tune("LW", 0.5)),
            Objective::Lateness => {
                weights.lateness = 1.0 / tables.mean_weight;
                (finish_weight, load_weight) = (tune("LFW", 0.1) / orders, tune("LLW", 0.2) * machines);
            }
            Objective::Setups => {}
        }
        weights.setups += load_weight * crew_share;
        let work_weights =
            problem.techs.iter().map(|tech| load_weight * share_of_plant(problem, tech.machines.len(), &tech.needs));
        let mean_length = needed().map(|operation| operation.least_length()).sum::<f64>() / tables.needed.len() as f64;
        let scale =
            if objective == Objective::Setups { best.figures.setups / tables.needed.len() as f64 } else { mean_length };
        let heat =
            Heat { scale: scale.max(1e-6 * mean_length), uphill_share: tune("UP", 0.05), floor: tune("FLOOR", 0.02) };
        Self {
            objective,
            limits,
            weights,
            finish_weight,
            work_weights: work_weights.collect(),
            mean_due_weight: tables.mean_weight,
            heat,
        }
    }

    /// The part that is known before the list is timed.
    pub fn of_work(&self, list: &[Activity]) -> f64 {
        list.iter().filter_map(Activity::lot).map(|lot| lot.work * self.work_weights[lot.tech]).sum()
    }

    /// The part that grows with each activity, so that two lists can be compared halfway.
    #[inline]
    pub fn of_sums(&self, Tally { figures, violation, finishes, .. }: &Tally) -> f64 {
        let lost = (figures.lateness - self.limits.lateness).max(0.0) / self.mean_due_weight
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

pub fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|value| value.parse().ok()).unwrap_or(default)
}
