//! The plan in a few figures for those who read no further, and its proof in plain words.

use super::summary::Fact;
use super::{Digest, Value};
use crate::plant::{Interval, Objective};
use crate::proof::Status;
use crate::wording::count;

impl Digest<'_> {
    /// What is on time and what is late, the setups, the busiest machine and the end.
    pub fn headlines(&self) -> Vec<Fact> {
        let late = self.late_fact().filter(|late| late.is_alert);
        let setups = (self.schedule.figures().setups > 0.0).then(|| self.objective_fact(Objective::Setups));
        let makespan = self.schedule.makespan();
        let after = self.times.epoch.map(|_| format!("{} after the start", self.times.duration(makespan)));
        let end = after.as_ref().map_or_else(|| self.times.duration(makespan), |_| self.times.moment(makespan));
        let end =
            Fact::new(if after.is_some() { "All done" } else { "All done after" }, end, after.unwrap_or_default());
        let others = [self.on_time(), late, setups, self.busiest(), Some(end), self.solver_fact()];
        self.news().chain(others.into_iter().flatten()).collect()
    }

    pub(super) fn news(&self) -> impl Iterator<Item = Fact> {
        let news = [("Now", self.now_summary()), ("Changed", self.change_summary())];
        news.into_iter().filter_map(|(label, news)| news.map(|(value, remark)| Fact::new(label, value, remark)))
    }

    /// Of the orders that are still to finish.
    pub(super) fn orders_with_due(&self) -> usize {
        let plant = self.plant;
        plant
            .orders
            .indices()
            .filter(|&id| plant.rules.due[id].is_some() && !plant.is_finished(id, plant.last_step_of(id)))
            .count()
    }

    pub fn on_time(&self) -> Option<Fact> {
        let with_due = self.orders_with_due();
        let on_time = with_due - self.late_orders.len();
        (with_due > 0).then(|| {
            let value = format!("{on_time} of {}", count(with_due, self.order_noun()));
            let remark = match self.plant.rules.due.iter().filter(|due| due.is_none()).count() {
                0 => format!("{}%", 100 * on_time / with_due),
                others => format!("{others} more without a due date"),
            };
            Fact { figure: Value::Number(on_time as f64), ..Fact::new("On time", value, remark) }
        })
    }

    /// `None` unless there is a choice.
    pub fn busiest(&self) -> Option<Fact> {
        let (plant, span) = (self.plant, Interval { start: 0.0, end: self.schedule.makespan() });
        let machines = plant.machines.iter_enumerated().map(|(id, own)| (&own.name, self.machine_load(id, span)));
        let resources = plant.resources.iter_enumerated().map(|(id, own)| (&own.name, self.resource_load(id, span)));
        let loads: Vec<_> = machines.chain(resources).filter_map(|(name, load)| Some((name, load?))).collect();
        let (name, load) = loads.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| loads.len() > 1)?;
        Some(Fact::new("Busiest", name.to_string(), format!("busy {:.0}% of its working time", 100.0 * load)))
    }

    /// The status, and the first objective with its bound.
    pub fn proof_facts(&self) -> [Fact; 3] {
        [self.status(), self.objective_fact(self.report.verdict.objective), self.bound_fact()]
    }

    /// What the status and the bound mean.
    pub fn assurance(&self) -> String {
        let verdict = &self.report.verdict;
        let (value, bound) = (self.schedule.figures()[verdict.objective], verdict.bound());
        let [own, least] = [value, bound].map(|time| self.times.duration(time));
        let (better, floor) = match verdict.objective {
            Objective::Makespan => ("ends sooner", format!("takes less than {least}. This one takes {own}")),
            Objective::Lateness => ("has less lateness", format!("has less than {least}. This one has {own}")),
            Objective::Setups => ("has less setup time", format!("has less than {least}. This one has {own}")),
        };
        let claim = match verdict.status() {
            Status::Optimal => format!("No plan {better}"),
            Status::ModelOptimal => format!("No plan {better} within the limits of the model, but one beyond them may"),
            Status::Feasible if bound > 0.0 => format!("There may be a plan that {better}, but none {floor}"),
            Status::Feasible => format!("There may be a plan that {better}: that has not been ruled out"),
        };
        format!("This plan has been checked against every rule of the plant. {claim}.")
    }
}
