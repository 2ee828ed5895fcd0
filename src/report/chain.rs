//! The chain of runs and setups that determines the makespan.

use super::Report;
use super::summary::Activity;
use super::table::{Align, Table};
use crate::plant::MachineId;
use crate::schedule::RunId;
use crate::wording::number;

/// Times in an edited schedule are rounded, so a wait this share of the makespan is no gap.
const NO_GAP: f64 = 1e-4;

impl Report {
    /// Walks back from the last run, always to what it had to wait for.
    pub(super) fn critical_chain(&self) -> Table {
        let runs = self.schedule.runs();
        let mut rows = Vec::new();
        let mut add = |mut row: Vec<String>, place: String| {
            row.truncate(3);
            row.push(place);
            rows.push(row);
        };
        let mut next = runs.indices().max_by(|&a, &b| runs[a].end.total_cmp(&runs[b].end));
        while let Some(id) = next {
            let run = &runs[id];
            add(self.activity_row(Activity::Run(id)), self.machine_list(run.tech));
            let Some((machine, before, ready)) = self.last_machine_ready(id) else { break };
            let release = self.plant.rules.window[run.order].release;
            let mut wait =
                |from: f64, until: f64, what: &str| add(vec![number(from), number(until), what.into()], String::new());
            if run.start - ready.max(release) > NO_GAP * self.makespan() {
                wait(ready.max(release), run.start, "idle, for no reason in the plant");
            }
            if release > ready {
                wait(0.0, release, &format!("waiting for the release of {}", self.plant.product_of(run.tech).name));
                break;
            }
            next = None;
            for activity in before {
                match activity {
                    Activity::Run(previous) => next = Some(previous),
                    _ => add(self.activity_row(activity), self.plant.machines[machine].name.to_string()),
                }
            }
        }
        rows.reverse();
        Table {
            columns: vec![("Start", Align::Right), ("End", Align::Right), ("Work", Align::Left), ("On", Align::Left)],
            rows,
        }
    }

    /// The machine that is ready last for a run, what it did just before (latest first), and when.
    fn last_machine_ready(&self, id: RunId) -> Option<(MachineId, Vec<Activity>, f64)> {
        let tech = self.schedule.runs()[id].tech;
        let readiness = self.plant.techs[tech].machines.iter().map(|&machine| {
            let jobs = self.schedule.visits(machine);
            let position = jobs.partition_point(|job| job.run < id);
            let until = self.plant.rules.available[machine];
            let earlier = match position.checked_sub(1) {
                Some(previous) => Some(Activity::Run(jobs[previous].run)),
                None => (until > 0.0).then_some(Activity::Unavailable { until }),
            };
            let setup = jobs[position].setup.map(|setup| Activity::Setup { setup, to: tech });
            let before: Vec<Activity> = setup.into_iter().chain(earlier).collect();
            let ready = before.first().map_or(0.0, |&activity| self.span(activity).1);
            (machine, before, ready)
        });
        readiness.max_by(|a, b| a.2.total_cmp(&b.2))
    }
}
