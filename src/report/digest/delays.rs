//! What held a late order back: what its last run waited for, and so on back through its steps.

use super::Digest;
use super::gaps::Gap;
use crate::plant::{Calendar, Interval, MachineId, OrderId};
use crate::schedule::RunId;
use crate::schedule::timing::{Hold, Wait};
use crate::wording::count;

impl Digest<'_> {
    /// `None` if the order is not late. Each step that has something to tell gets a sentence.
    pub fn why_late(&self, order: OrderId) -> Option<String> {
        self.late_by(order)?;
        let last = *self.runs_of[order].iter().max_by(|&&a, &&b| self.run(a).end.total_cmp(&self.run(b).end))?;
        let (mut sentences, mut next): (Vec<String>, _) = (Vec::new(), Some(last));
        while let Some(id) = next {
            let gap = self.gap_before(id);
            let is_fixed = gap.held.is_some_and(|(_, cause)| cause.sets_the_start());
            next = match self.waits[id].hold {
                Hold::Predecessor { run, .. } if !is_fixed && self.run(run).order == order => Some(run),
                Hold::Predecessor { .. } | Hold::Machine { .. } | Hold::Release => None,
            };
            let mut reasons: Vec<String> = self.hopeless_due(order).filter(|_| next.is_none()).into_iter().collect();
            reasons.extend(self.wait_text(id).filter(|_| !is_fixed));
            reasons.extend(self.gap_texts(id, gap));
            let (run, work) = (self.run(id), self.run(id).work(self.plant));
            if reasons.is_empty() {
                reasons.push(format!("starts at once, but needs {}", self.times.duration(work)));
            }
            if !run.pauses(self.plant).is_empty() {
                reasons.push(format!("pauses for {}", self.times.duration(run.length() - work)));
            }
            let only_follows = id != last && next.is_some() && reasons.len() == 1;
            let step = self.step_name(id).map(|step| format!("{step}: ")).unwrap_or_default();
            sentences.extend((!only_follows).then(|| step + &reasons.join("; ")));
        }
        sentences.reverse();
        sentences.extend(self.overload_text(order));
        Some(sentences.join(". "))
    }

    fn hopeless_due(&self, order: OrderId) -> Option<String> {
        let (due, release) = (self.plant.rules.due[order]?.time, self.plant.rules.window[order].release);
        if due <= 0.0 {
            Some("already overdue at the start".into())
        } else {
            (due <= release).then(|| "due before it is released".into())
        }
    }

    /// In a plant that is running, an operation's release also stands for now, and for the steps that are done.
    pub(super) fn waits_for_the_past(&self, id: RunId) -> bool {
        let window = self.plant.rules.window[self.run(id).order];
        self.waits[id].until > window.release.max(window.at.unwrap_or(0.0))
    }

    fn wait_text(&self, id: RunId) -> Option<String> {
        let Wait { hold, until } = self.waits[id];
        if until <= 0.0 {
            return None;
        }
        Some(match hold {
            Hold::Release if self.waits_for_the_past(id) => {
                format!("cannot start before {}, after what is done or frozen", self.times.moment(until))
            }
            Hold::Release => format!("not released until {}", self.times.moment(until)),
            Hold::Machine { machine, previous, setup } => self.machine_text(id, machine, previous, setup),
            Hold::Predecessor { run, wait } => {
                let earlier = self.run(run);
                let step = self.step_name(run).filter(|_| earlier.order == self.run(id).order);
                let name = step.map_or_else(|| self.order_label(earlier.order), ToString::to_string);
                let end = self.times.moment(earlier.end);
                let wait = (wait > 0.0).then(|| format!(", then a wait of {}", self.times.duration(wait)));
                format!("comes after {name}, which ends at {end}{}", wait.unwrap_or_default())
            }
        })
    }

    fn machine_text(&self, id: RunId, machine: MachineId, previous: Option<RunId>, setup: f64) -> String {
        let (name, available) = (&self.plant.machines[machine].name, self.plant.rules.available[machine]);
        let crew = self.awaited_crew(id, machine, previous.map_or(available, |run| self.run(run).end));
        let crew = crew.zip(self.report.setup_before(machine, id)).map(|(crew, setup)| {
            format!(", which waits for {} until {}", self.plant.resources[crew].name, self.times.moment(setup.start))
        });
        let setup =
            (setup > 0.0).then(|| format!("a setup of {}{}", self.times.duration(setup), crew.unwrap_or_default()));
        let busy = match previous {
            Some(previous) => format!("{name} is busy with {}", self.queue_text(id, machine, previous)),
            None if available > 0.0 && available <= self.plant.now() => format!("it is first on {name} from now"),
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

    fn gap_texts(&self, id: RunId, Gap { held, stop, idle }: Gap) -> impl Iterator<Item = String> {
        let held = held.map(|(span, cause)| self.cause_text(id, cause, span.end));
        let stop = stop.map(|stop| format!("{} until {}", self.stop_text(id, stop), self.times.moment(stop.end)));
        let idle = idle.map(|idle| format!("starts {} later than it could", self.times.duration(idle.length())));
        held.into_iter().chain(stop).chain(idle)
    }

    /// Why the run could not start during `gap`.
    pub(super) fn stop_text(&self, id: RunId, gap: Interval) -> String {
        let tech = self.run(id).tech;
        if !self.plant.may_pause(tech) && self.plant.calendar_of(tech).work_between(gap.start, gap.end) > 0.0 {
            return "may not pause, and fits between no stops".into();
        }
        let (plant, tech) = (self.plant, &self.plant.techs[tech]);
        let stops = |calendar: &Calendar| !calendar.stops_between(gap.start, gap.end).is_empty();
        let machines = tech.machines.iter().filter(|&&machine| stops(&plant.rules.calendar[machine]));
        let names: Vec<String> = machines.map(|&machine| plant.machines[machine].name.to_string()).collect();
        let mut resources = tech.needs.iter().map(|need| &plant.resources[need.resource]);
        if let Some(resource) = resources.find(|resource| names.is_empty() && stops(&resource.calendar)) {
            return format!("waits for {}, not working", resource.name);
        }
        format!("{} is stopped", names.join(" or "))
    }
}
