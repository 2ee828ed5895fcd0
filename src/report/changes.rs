//! What has changed since an earlier plan.

use serde_json::{Value, json};

use super::Report;
use super::digest::Digest;
use crate::plant::{EarlierPlan, OrderId, PlannedRun, TechId};
use crate::schedule::RunId;
use crate::schedule::moves::{MoveCounter, Moved};
use crate::wording::{count, some_of};

const MOST_NAMED: usize = 8;

pub struct Changes<'a> {
    plan: &'a EarlierPlan,
    /// Each with the planned run that it stands for or replaces. One of the two is there.
    moved: Vec<(Option<RunId>, Option<PlannedRun>)>,
    new: Vec<OrderId>,
    /// Each with its planned finish.
    now_late: Vec<(OrderId, f64)>,
    no_longer_late: Vec<(OrderId, f64)>,
}

impl Report {
    pub(super) fn changes(&self) -> Option<Changes<'_>> {
        let Self { plant, schedule, .. } = self;
        let plan = plant.earlier_plan().or(self.baseline.as_ref().map(|baseline| &baseline.plan))?;
        let open = plan.runs.iter().copied().filter(|run| !plant.is_finished(run.order, run.step));
        let mut counter = MoveCounter::new(plant, plan, open.collect());
        counter.count_in(plant, schedule);
        counter.moved.sort_by_key(|moved| moved.position.unwrap_or(usize::MAX));
        let pair = |&Moved { position, planned, .. }: &Moved| {
            (position.map(RunId::new), planned.map(|index| counter.planned[index]))
        };
        let is_late =
            |order: OrderId, finish: f64| plant.rules.due[order].is_some_and(|due| due.passed_by(finish).is_some());
        let turned = |late: bool| {
            let both =
                plan.finishes.iter().filter_map(|&(order, planned)| Some((order, planned, schedule.finish(order)?)));
            let both = both.filter(|&(order, planned, finish)| {
                is_late(order, finish) == late && planned.is_some_and(|end| is_late(order, end)) != late
            });
            both.map(|(order, planned, _)| (order, planned.unwrap_or(f64::NAN))).collect()
        };
        let is_new = |order: &OrderId| {
            plan.finishes.binary_search_by_key(order, |known| known.0).is_err() && schedule.finish(*order).is_some()
        };
        let (moved, new) = (counter.moved.iter().map(pair).collect(), plant.orders.indices().filter(is_new).collect());
        Some(Changes { plan, moved, new, now_late: turned(true), no_longer_late: turned(false) })
    }

    /// How many runs have moved since the earlier plan. `None` if there was none.
    pub fn moved_runs(&self) -> Option<usize> {
        self.changes().map(|changes| changes.moved.len())
    }
}

impl Changes<'_> {
    pub fn json(&self, report: &Report) -> Value {
        let Report { plant, schedule, .. } = report;
        let (order, tech) =
            (|order: OrderId| plant.orders[order].name.as_str(), |tech: TechId| plant.techs[tech].name.as_str());
        let moved = self.moved.iter().filter_map(|&(run, planned)| {
            let run = run.map(|run| schedule.runs()[run]);
            let (id, step) = run.map(|run| (run.order, plant.techs[run.tech].step)).or(planned.map(|run| (run.order, run.step)))?;
            Some(json!({
                "order": order(id), "step": plant.steps[step].name.as_ref().map(|name| name.as_str()),
                "technology": run.map(|run| tech(run.tech)), "start": run.map(|run| run.start),
                "planned_technology": planned.and_then(|run| run.tech).map(tech), "planned_start": planned.map(|run| run.start),
            }))
        });
        let names = |orders: &[(OrderId, f64)]| orders.iter().map(|&(id, _)| order(id)).collect::<Vec<_>>();
        json!({
            "since": self.plan.name,
            "move_cost": self.plan.move_cost,
            "moved": moved.collect::<Vec<_>>(),
            "new": self.new.iter().map(|&id| order(id)).collect::<Vec<_>>(),
            "dropped": self.plan.dropped,
            "now_late": names(&self.now_late),
            "no_longer_late": names(&self.no_longer_late),
        })
    }

    /// One word for a run that is new or has moved.
    pub fn word_for(&self, report: &Report, id: RunId) -> Option<&'static str> {
        let is_moved = self.moved.iter().any(|moved| moved.0 == Some(id));
        is_moved.then_some("moved").or(self.new.contains(&report.schedule.runs()[id].order).then_some("new"))
    }
}

impl Digest<'_> {
    /// "3 of 214 runs moved, 1 new order"
    pub fn change_summary(&self) -> Option<(String, String)> {
        let Changes { plan, moved, new, now_late, no_longer_late } = self.changes.as_ref()?;
        let runs = count(plan.runs.len(), "run");
        let mut parts = vec![if moved.is_empty() {
            format!("none of {runs} moved")
        } else {
            format!("{} of {runs} moved", moved.len())
        }];
        let kinds = [
            (new.len(), "new"),
            (plan.dropped.len(), "dropped"),
            (now_late.len(), "now late"),
            (no_longer_late.len(), "no longer late"),
        ];
        parts.extend(
            kinds
                .into_iter()
                .filter(|kind| kind.0 > 0)
                .map(|(orders, kind)| format!("{} {kind}", count(orders, self.order_noun()))),
        );
        Some((parts.join(", "), format!("since {}", plan.name)))
    }

    /// "Tue 9 Mar 10:00", and what is done, under way and frozen.
    pub fn now_summary(&self) -> Option<(String, String)> {
        let (plant, now) = (self.plant, self.plant.past()?.now?);
        let done = plant.orders.indices().filter(|&order| plant.is_finished(order, plant.last_step_of(order))).count();
        let under_way = plant.fixed_runs().iter().filter(|run| run.is_under_way).count();
        let (done, frozen) = (count(done, self.order_noun()), plant.fixed_runs().len() - under_way);
        Some((self.times.moment(now), format!("{done} done, {} under way, {frozen} frozen", count(under_way, "run"))))
    }

    /// What changed, as a label and a sentence each: the orders first, and then the moved runs by their starts.
    pub fn change_lines(&self) -> Vec<(&'static str, String)> {
        let (Some(changes), times) = (&self.changes, &self.times) else { return Vec::new() };
        let finish = |order: OrderId| {
            let end = self.schedule.finish(order).map(|end| times.moment(end)).unwrap_or_default();
            let late = self.late_by(order).map(|late| format!(", {} late", times.duration(late)));
            let on_time = self.plant.rules.due[order].map(|_| ", on time".into());
            format!("{} is ready at {end}{}", self.order_label(order), late.or(on_time).unwrap_or_default())
        };
        let turned = |&(order, planned): &(OrderId, f64)| match planned.is_nan() {
            true => finish(order),
            false => format!("{}; the plan had {}", finish(order), times.moment(planned)),
        };
        let mut lines: Vec<_> = changes.new.iter().map(|&order| ("New", finish(order))).collect();
        lines.extend(
            (!changes.plan.dropped.is_empty())
                .then(|| ("Dropped", some_of(changes.plan.dropped.iter().cloned(), MOST_NAMED))),
        );
        lines.extend(changes.now_late.iter().map(|own| ("Now late", turned(own))));
        lines.extend(changes.no_longer_late.iter().map(|own| ("On time now", turned(own))));
        lines.extend(changes.moved.iter().filter_map(|&(run, planned)| Some(("Moved", self.move_text(run, planned)?))));
        lines
    }

    fn move_text(&self, run: Option<RunId>, planned: Option<PlannedRun>) -> Option<String> {
        let Some(run) = run.map(|run| self.run(run)) else {
            let planned = planned?;
            let name = self.plant.operation_name(planned.order, planned.step);
            return Some(format!("{name} has no run {} any more", self.place_and_time(planned.tech, planned.start)));
        };
        let name = self.plant.operation_name(run.order, self.plant.techs[run.tech].step);
        let instead = match planned {
            Some(planned) if planned.tech == Some(run.tech) => format!(", not at {}", self.times.moment(planned.start)),
            Some(planned) => format!(", not {}", self.place_and_time(planned.tech, planned.start)),
            None => " as well".into(),
        };
        Some(format!("{name} runs {}{instead}", self.place_and_time(Some(run.tech), run.start)))
    }

    fn place_and_time(&self, tech: Option<TechId>, start: f64) -> String {
        format!(
            "{}at {}",
            tech.map(|tech| format!("on {} ", self.place(tech))).unwrap_or_default(),
            self.times.moment(start)
        )
    }

    /// For a work list: whether a run is under way, frozen, new or moved.
    pub fn change_note(&self, id: RunId) -> Option<String> {
        let planned = self
            .changes
            .iter()
            .flat_map(|changes| &changes.moved)
            .find(|moved| moved.0 == Some(id))
            .and_then(|moved| moved.1);
        let word = self.changes.as_ref().and_then(|changes| changes.word_for(self.report, id)).map(str::to_uppercase);
        let moved =
            planned.map(|planned| format!("MOVED, planned {}", self.place_and_time(planned.tech, planned.start)));
        moved.or(word).or(self.report.state_of(self.run(id)).map(|state| state.name().into()))
    }
}
