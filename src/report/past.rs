//! A running plant's past in a report: the fixed runs beside the planned ones, and what a schedule stores.

use serde_json::{Value, json};

use super::{Contribution, Report};
use crate::Error;
use crate::input::schedule::State;
use crate::plant::{Done, MachineId, Objective, Plant, TechId};
use crate::problem::Precision;
use crate::proof::Grounds;
use crate::schedule::{Run, Schedule, SetupStart, Tolerance};

/// What CSV and workbooks store beside the runs. Texts may be empty.
pub struct PastRow {
    pub state: State,
    pub order: String,
    pub product: String,
    pub step: String,
    pub technology: String,
    pub machines: String,
    pub start: Option<f64>,
    pub end: Option<f64>,
    pub volume: Option<f64>,
    pub reported: Option<f64>,
}

impl Schedule {
    /// This schedule of a plant's rest, with the fixed runs before it, verified against the standing plant.
    pub fn behind_fixed_runs(&self, rest: &Plant, standing: &Plant) -> Result<Self, Vec<String>> {
        let own = self.runs().iter().copied().filter(|run| run.order < standing.orders.next_idx());
        let runs = rest.fixed_runs().iter().map(Run::of_fixed).chain(own).collect();
        let fixed_setups = rest
            .past()
            .iter()
            .flat_map(|past| &past.setups)
            .map(|&(machine, time)| SetupStart { machine, time })
            .collect();
        Self::verify_with_setups(standing, runs, &[fixed_setups, self.setup_starts(rest)].concat(), Tolerance::STRICT)
    }
}

impl Report {
    /// From a report on the rest of a plant to one on all that is left to do. What is proved holds for the fixed
    /// runs as they stand.
    pub(crate) fn with_fixed_runs(mut self) -> Result<Self, Error> {
        if !self.plant.is_rest() {
            return Ok(self);
        }
        let standing = self.plant.standing().into_owned();
        let summary = "the fixed runs do not fit the plant".into();
        let whole = self
            .schedule
            .behind_fixed_runs(&self.plant, &standing)
            .map_err(|violations| Error::Invalid { summary, violations })?;
        let (own, all, first) = (self.schedule.figures(), whole.figures(), self.verdict.objective);
        let fixed_end = standing.fixed_runs().iter().map(|run| run.end).fold(0.0, f64::max);
        let in_all = |objective: Objective, value: f64| match objective {
            Objective::Makespan => value.max(fixed_end),
            Objective::Lateness | Objective::Setups => (value + all[objective] - own[objective]).max(0.0),
        };
        // The rest of a step that yields waits for its fixed runs, which may cut off a better schedule.
        let is_exact = standing.fixed_runs().iter().all(|run| {
            standing.step_of(run.tech).yields.is_empty()
                || self.plant.volume_at(run.order, standing.techs[run.tech].step) == 0.0
        });
        for objective in Objective::ALL {
            let bound = if is_exact { self.verdict.bounds[objective] } else { 0.0 };
            self.verdict.bounds[objective] = in_all(objective, bound).min(all[objective]);
        }
        if self.verdict.grounds == Grounds::None || !is_exact {
            let is_met = Precision::new(&standing).meets(first, all[first], self.verdict.bound());
            self.verdict.grounds = if is_met { Grounds::BoundMet } else { Grounds::None };
        }
        if let Some(Contribution::Beyond { improved_from, raised_from, .. }) = &mut self.contribution {
            [improved_from, raised_from].into_iter().flatten().for_each(|value| *value = in_all(first, *value));
        }
        Ok(Self { plant: standing, schedule: whole, ..self })
    }

    pub(super) fn state_of(&self, run: &Run) -> Option<State> {
        let position = self.plant.fixed_runs().iter().position(|fixed| Run::of_fixed(fixed) == *run)?;
        let mut planned = self.plant.earlier_plan().into_iter().flat_map(|plan| &plan.runs).filter(|own| own.is_fixed);
        let is_set_up = planned.nth(position).is_some_and(|own| own.is_set_up);
        Some(match (self.plant.fixed_runs()[position].is_under_way, is_set_up) {
            (true, _) => State::UnderWay,
            (_, true) => State::SetUp,
            _ => State::Frozen,
        })
    }

    /// Empty for a plant without a past.
    pub(super) fn past_rows(&self) -> Vec<PastRow> {
        let (plant, Some(past)) = (&self.plant, self.plant.past()) else { return Vec::new() };
        let row = |state, tech: Option<TechId>, start| {
            let (order, product, step) = Default::default();
            let technology = tech.map(|tech| plant.techs[tech].name.as_str().into()).unwrap_or_default();
            let machines = tech.map(|tech| self.machine_list(tech)).unwrap_or_default();
            PastRow {
                state,
                order,
                product,
                step,
                technology,
                machines,
                start,
                end: None,
                volume: None,
                reported: None,
            }
        };
        let done = past.done.iter().map(|&Done { order, step, volume, tech, start, end, reported }| PastRow {
            order: plant.orders[order].name.as_str().into(),
            product: plant.products[plant.orders[order].product].name.as_str().into(),
            step: plant.steps[step].name.as_ref().map(|name| name.as_str().into()).unwrap_or_default(),
            end,
            volume: Some(volume),
            reported,
            ..row(State::Done, tech, start)
        });
        let state = |machine: MachineId| {
            let begun = Some(plant.rules.available[machine]).filter(|&time| past.now.is_some_and(|now| time < now));
            PastRow {
                machines: plant.machines[machine].name.as_str().into(),
                ..row(State::Set, plant.rules.initial[machine], begun)
            }
        };
        let states = plant.machines.indices().filter(|_| past.now.is_some()).map(state);
        [row(State::Now, None, past.now)].into_iter().chain(done).chain(states).collect()
    }

    /// The fields that JSON gains from the past and from an earlier plan.
    pub(super) fn past_json(&self) -> serde_json::Map<String, Value> {
        let (rows, mut fields) = (self.past_rows(), serde_json::Map::new());
        let text = |text: &String| Some(text.clone()).filter(|text| !text.is_empty());
        let all = |state: State, entry: &dyn Fn(&PastRow) -> Value| {
            rows.iter().filter(|row| row.state == state).map(entry).collect()
        };
        if let Some(past) = self.plant.past() {
            let done = |row: &PastRow| {
                json!({ "order": row.order, "step": text(&row.step), "volume": row.volume, "technology": text(&row.technology),
                        "start": row.start, "end": row.end, "reported": row.reported })
            };
            let state = |row: &PastRow| json!({ "machine": row.machines, "technology": text(&row.technology), "setup_start": row.start });
            fields.insert("now".into(), json!(past.now));
            fields.insert("done".into(), all(State::Done, &done));
            fields.insert("set_for".into(), all(State::Set, &state));
        }
        fields.extend(self.changes().map(|changes| ("changes".into(), changes.json(self))));
        fields
    }
}
