//! What held a late order back, from what the reference timer says that its last run waited for.

use super::Digest;
use crate::plant::{Interval, MachineId, OrderId};
use crate::schedule::RunId;
use crate::schedule::timing::{Hold, Wait};
use crate::wording::count;

/// The time between the end of a run's longest wait and its start.
pub struct Gap {
    /// Until the run's machines work, and for long enough if it may not pause.
    pub stop: Option<Interval>,
    /// What no rule of the plant explains.
    pub idle: Option<Interval>,
}

impl Digest<'_> {
    pub(super) fn gap_before(&self, id: RunId) -> Gap {
        /// Times in an edited schedule are rounded, so a wait this share of the whole plan is none.
        const NO_GAP: f64 = 1e-4;
        let (plant, run) = (self.plant, self.run(id));
        let negligible = NO_GAP * (self.schedule.makespan() - self.schedule.runs()[0].start);
        let ready = self.waits[id].until.min(run.start);
        let possible = plant.calendar_of(run.tech).place(ready, run.work(plant), plant.may_pause(run.tech)).start;
        let possible = possible.min(run.start);
        let between = |start: f64, end: f64| (end - start > negligible).then_some(Interval { start, end });
        Gap { stop: between(ready, possible), idle: between(possible, run.start) }
    }

    /// `None` if the order is not late.
    pub fn why_late(&self, order: OrderId) -> Option<String> {
        self.late_by(order)?;
        let last = *self.runs_of[order].iter().max_by(|&&a, &&b| self.run(a).end.total_cmp(&self.run(b).end))?;
        let mut reasons: Vec<String> = self.hopeless_due(order).into_iter().collect();
        reasons.extend(self.wait_text(last));
        reasons.extend(self.gap_texts(last));
        let run = self.run(last);
        if reasons.is_empty() {
            reasons.push(format!("starts at once, but needs {}", self.times.duration(run.work(self.plant))));
        }
        let paused = run.length() - run.work(self.plant);
        if !run.pauses(self.plant).is_empty() {
            reasons.push(format!("pauses for {}", self.times.duration(paused)));
        }
        Some(reasons.join("; "))
    }

    fn hopeless_due(&self, order: OrderId) -> Option<String> {
        let (due, release) = (self.plant.rules.due[order]?.time, self.plant.rules.window[order].release);
        if due <= 0.0 {
            Some("already overdue at the start".into())
        } else {
            (due <= release).then(|| "due before it is released".into())
        }
    }

    fn wait_text(&self, id: RunId) -> Option<String> {
        let Wait { hold, until } = self.waits[id];
        if until <= 0.0 {
            return None;
        }
        Some(match hold {
            Hold::Release => format!("not released until {}", self.times.moment(until)),
            Hold::Machine { machine, previous, setup } => self.machine_text(id, machine, previous, setup),
            Hold::Predecessor { run, wait } => {
                let earlier = self.run(run);
                let (name, end) = (self.order_label(earlier.order), self.times.moment(earlier.end));
                let wait = (wait > 0.0).then(|| format!(", then a wait of {}", self.times.duration(wait)));
                format!("comes after {name}, which ends at {end}{}", wait.unwrap_or_default())
            }
        })
    }

    fn machine_text(&self, id: RunId, machine: MachineId, previous: Option<RunId>, setup: f64) -> String {
        let (name, available) = (&self.plant.machines[machine].name, self.plant.rules.available[machine]);
        let setup = (setup > 0.0).then(|| format!("a setup of {}", self.times.duration(setup)));
        let busy = match previous {
            Some(previous) => format!("{name} is busy with {}", self.queue_text(id, machine, previous)),
            None if available > 0.0 => format!("{name} is not available until {}", self.times.moment(available)),
            None => return format!("{name} first needs {}", setup.unwrap_or_default()),
        };
        setup.map_or(busy.clone(), |setup| format!("{busy}, then {setup}"))
    }

    /// The runs that the machine made first, since the order's release.
    fn queue_text(&self, id: RunId, machine: MachineId, previous: RunId) -> String {
        let release = self.plant.rules.window[self.run(id).order].release;
        let before = &self.schedule.visits(machine)[..self.report.position_on(machine, previous)];
        let others = before.len() - before.partition_point(|visit| self.run(visit.run).end <= release);
        let (name, end) = (self.order_label(self.run(previous).order), self.times.moment(self.run(previous).end));
        if others == 0 {
            format!("{name} until {end}")
        } else {
            format!("{name} and {} until {end}", count(others, "earlier run"))
        }
    }

    fn gap_texts(&self, id: RunId) -> impl Iterator<Item = String> {
        let Gap { stop, idle } = self.gap_before(id);
        let stop = stop.map(|stop| format!("{} until {}", self.stop_text(id, stop), self.times.moment(stop.end)));
        let idle = idle.map(|idle| format!("starts {} later than it could", self.times.duration(idle.length())));
        stop.into_iter().chain(idle)
    }

    /// Why the run could not start during `gap`.
    pub(super) fn stop_text(&self, id: RunId, gap: Interval) -> String {
        let tech = self.run(id).tech;
        if !self.plant.may_pause(tech) && self.plant.calendar_of(tech).work_between(gap.start, gap.end) > 0.0 {
            return "may not pause, and fits between no stops".into();
        }
        let stops = |machine: MachineId| self.plant.rules.calendar[machine].stops_between(gap.start, gap.end);
        let stopped = self.plant.techs[tech].machines.iter().filter(|&&machine| !stops(machine).is_empty());
        let names: Vec<String> = stopped.map(|&machine| self.plant.machines[machine].name.to_string()).collect();
        format!("{} is stopped", names.join(" or "))
    }
}
