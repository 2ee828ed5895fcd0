//! How good the plan is, and what its reader must not overlook.

use super::{Digest, Value};
use crate::plant::{Figures, Objective};
use crate::proof::Grounds;
use crate::report::{Baseline, Contribution, FoundBy};
use crate::wording::{count, number, some_of};

pub struct Fact {
    pub label: &'static str,
    pub value: String,
    /// The value for a spreadsheet, if it is a number.
    pub figure: Value,
    /// May be empty.
    pub remark: String,
    /// Whether it is bad news.
    pub is_alert: bool,
}

impl Fact {
    const STATUS: &'static str = "Status";
    const SOLVER: &'static str = "Solver";

    pub(super) fn new(label: &'static str, value: String, remark: String) -> Self {
        Self { label, value, figure: Value::Empty, remark, is_alert: false }
    }

    /// The value and the remark.
    pub fn text(&self) -> String {
        let Self { label, value, remark, .. } = self;
        match (remark.is_empty(), *label) {
            (true, _) => value.clone(),
            (false, Self::STATUS | Self::SOLVER) => format!("{value}: {remark}"),
            (false, _) => format!("{value} ({remark})"),
        }
    }
}

impl Digest<'_> {
    pub fn subtitle(&self) -> String {
        let plant = self.plant;
        let products = plant.products.iter().filter(|product| !product.orders.is_empty()).count();
        let orders = if self.has_orders { count(plant.orders.len(), "order") + " of " } else { String::new() };
        let mode = if plant.preemptive { ", preemptive" } else { "" };
        let means = [(plant.machines.len(), "machine"), (plant.resources.len(), "resource")].into_iter();
        let means: Vec<String> = means.filter(|own| own.0 > 0).map(|(some, noun)| count(some, noun)).collect();
        let start = self.times.start().map(|start| format!(", from {start}")).unwrap_or_default();
        format!("{orders}{} on {}{mode}{start}", count(products, "product"), means.join(" and "))
    }

    /// What is late, the status, and the objectives by rank with the first one's bound.
    pub fn facts(&self) -> Vec<Fact> {
        let mut facts: Vec<Fact> =
            self.news().chain(self.late_fact()).chain([self.status()]).chain(self.solver_fact()).collect();
        for objective in self.plant.ranking() {
            facts.push(self.objective_fact(objective));
            facts.extend((objective == self.report.verdict.objective).then(|| self.bound_fact()));
        }
        facts
    }

    pub(super) fn late_fact(&self) -> Option<Fact> {
        let with_due = self.orders_with_due();
        let all = count(with_due, self.order_noun());
        let Some(&worst) = self.late_orders.first() else {
            return (with_due > 0).then(|| Fact::new("Late", "none".into(), format!("of {all} with a due date")));
        };
        let (name, late) = (&self.plant.orders[worst].name, self.times.duration(self.late_by(worst)?));
        let remark = format!("{}{name} by {late}", if self.late_orders.len() > 1 { "worst: " } else { "" });
        let fact = Fact::new("Late", format!("{} of {all}", self.late_orders.len()), remark);
        Some(Fact { figure: Value::Number(self.late_orders.len() as f64), is_alert: true, ..fact })
    }

    pub(super) fn status(&self) -> Fact {
        let objective = self.report.verdict.objective;
        let better = match objective {
            Objective::Makespan => "shorter schedule",
            Objective::Lateness => "schedule with less lateness",
            Objective::Setups => "schedule with less setup time",
        };
        let (status, meaning) = match self.report.verdict.grounds {
            Grounds::BoundMet => ("Optimal", format!("proved, as the {} meets the lower bound", noun(objective))),
            Grounds::SolverClaim => ("Optimal", format!("the solver's claim, for a model that leaves out no {better}")),
            Grounds::RestrictedBound(choice) => {
                ("Model-optimal", format!("proved the best with {}; more may allow a {better}", choice.restriction()))
            }
            Grounds::RestrictedClaim(choice) => (
                "Model-optimal",
                format!("the solver says it is the best with {}; more may allow a {better}", choice.restriction()),
            ),
            Grounds::None => ("Feasible", format!("valid, but a {better} may exist")),
        };
        Fact::new(Fact::STATUS, status.into(), meaning)
    }

    pub(super) fn solver_fact(&self) -> Option<Fact> {
        let Contribution::Beyond { improved_from, has_proof, raised_from } = self.report.contribution? else {
            let remark = "the model was edited, so the solver's claim and bound are not counted";
            return Some(Fact::new(Fact::SOLVER, "Found this schedule".into(), remark.into()));
        };
        let kinds = [
            (improved_from.is_some(), "a better schedule"),
            (has_proof, "a proof"),
            (raised_from.is_some(), "a bound"),
        ];
        let added: Vec<&str> = kinds.into_iter().filter_map(|(is_added, kind)| is_added.then_some(kind)).collect();
        let name = noun(self.report.verdict.objective);
        let schedule = match (improved_from, self.report.found_by) {
            (Some(before), _) => format!("the built-in search's {name} was {}", self.times.duration(before)),
            (None, Some(FoundBy::Search)) => {
                "it found nothing better, so this is the built-in search's schedule".into()
            }
            (None, _) => format!("its {name} is no better than the built-in search's"),
        };
        let bound = raised_from.map(|before| format!("; schedgen's own bound is {}", self.times.duration(before)));
        let added = if added.is_empty() { "nothing".into() } else { added.join(" and ") };
        Some(Fact::new(Fact::SOLVER, format!("Added {added}"), schedule + &bound.unwrap_or_default()))
    }

    pub(super) fn objective_fact(&self, objective: Objective) -> Fact {
        let value = self.schedule.figures()[objective];
        let (label, remark) = match objective {
            Objective::Makespan => ("Makespan", self.times.epoch.map(|_| format!("ends {}", self.times.moment(value)))),
            Objective::Lateness => {
                let has_weights = self.plant.rules.due.iter().flatten().any(|due| due.weight != 1.0);
                ("Lateness", Some(if has_weights { "weighted sum" } else { "sum" }.into()))
            }
            Objective::Setups => {
                let visits = self.plant.machines.indices().flat_map(|machine| self.schedule.visits(machine));
                ("Setup time", Some(count(visits.filter(|visit| visit.setup.is_some()).count(), "setup")))
            }
        };
        self.time_fact(label, value, remark.unwrap_or_default())
    }

    fn time_fact(&self, label: &'static str, time: f64, remark: String) -> Fact {
        Fact { figure: Value::Duration(time), ..Fact::new(label, self.times.duration(time), remark) }
    }

    pub(super) fn bound_fact(&self) -> Fact {
        let verdict = &self.report.verdict;
        // Rounded up, so that an open gap never reads as closed.
        let hundredths = (verdict.gap(verdict.objective, self.schedule) * 1e4 - 0.011).ceil().max(0.0);
        let gap = format!("gap {}%", number(hundredths / 100.0));
        let remark = match verdict.objective {
            Objective::Makespan => gap,
            other => format!("{gap} in {}", noun(other)),
        };
        self.time_fact("Lower bound", verdict.bound(), remark)
    }

    /// What was gained over the schedule that the search started from.
    pub fn gain(&self) -> Option<String> {
        let Baseline { name, figures, dropped, .. } = self.report.baseline.as_ref()?;
        let changes = figures
            .map_or("it is not valid for this plant, so only its sequence was used".into(), |before| {
                self.changes(before)
            });
        let dropped = (*dropped > 0).then(|| format!("; {} of it matched no order", count(*dropped, "run")));
        Some(format!("Started from {name}: {changes}{}.", dropped.unwrap_or_default()))
    }

    fn changes(&self, before: Figures) -> String {
        let change = |objective: Objective| {
            let [old, new] = [before, self.schedule.figures()].map(|figures| self.times.duration(figures[objective]));
            let name = noun(objective);
            if old == new { format!("{name} stays at {new}") } else { format!("{name} from {old} to {new}") }
        };
        self.plant.ranking().into_iter().map(change).collect::<Vec<_>>().join(", ")
    }

    /// Reasons to distrust the plan, which follow from the plant and the runs alone.
    pub fn cautions(&self) -> Vec<String> {
        let stop = |caution: &str| if caution.ends_with('?') { "" } else { "." };
        let of_plant = self.plant.cautions().map(|caution| format!("Warning: {caution}{}", stop(caution)));
        self.pass_through_caution().into_iter().chain(self.endless_caution()).chain(of_plant).collect()
    }

    fn endless_caution(&self) -> Option<String> {
        let is_endless = self.schedule.makespan() >= self.plant.epoch.as_ref()?.never();
        is_endless.then(|| "This plan never ends: some work has to wait until 9999-12-31.".into())
    }

    fn pass_through_caution(&self) -> Option<String> {
        let runs: Vec<_> = self.schedule.runs().iter().filter(|run| run.is_pass_through()).collect();
        let places =
            runs.iter().map(|run| format!("{} on {}", self.plant.product_of(run.tech).name, self.place(run.tech)));
        (!runs.is_empty()).then(|| {
            format!(
                "This plan has {} ({}): a machine is set up for a product and makes none of it, as a way to the next. \
                 If the plant cannot do that, `min` on the technology forbids it.",
                count(runs.len(), "pass-through"),
                some_of(places, 3)
            )
        })
    }
}

fn noun(objective: Objective) -> &'static str {
    match objective {
        Objective::Makespan | Objective::Lateness => objective.name(),
        Objective::Setups => "setup time",
    }
}
