//! How an earlier plan leaves the machines at now.

use crate::input::schedule::{History, Record, State};
use crate::plant::{MachineId, Plant, TechId};
use crate::wording::some_of;

/// A setup that has begun, or has even ended while its run has not begun.
#[derive(Debug, Clone, Copy)]
pub struct BegunSetup {
    pub machine: MachineId,
    /// Of its run, among the history's.
    pub row: usize,
    pub tech: TechId,
    pub start: f64,
    pub end: f64,
}

/// Sets each machine for its last run. `is_over` tells the rows that have nothing left to make, whatever their times.
pub fn set(plant: &mut Plant, history: &History, now: f64, is_over: impl Fn(&Record) -> bool) -> Vec<BegunSetup> {
    let (mut setups, mut unknown) = (Vec::new(), Vec::new());
    for machine in plant.machines.indices() {
        let is_here = |record: &&Record| record.machines.contains(&machine);
        let mut last = history.states.iter().find(is_here);
        let mut free = last.and_then(|state| state.start).or(history.now).unwrap_or(plant.rules.available[machine]);
        let mut next = None;
        for (row, run) in history.runs.iter().enumerate().filter(|(_, run)| is_here(run)) {
            if !run.has_begun(now) && !is_over(run) {
                next = Some((row, run));
                break;
            }
            (last, free) = (Some(run), run.end.unwrap_or(now).max(if run.has_ended(now) { f64::MIN } else { now }));
        }
        match last {
            Some(Record { is_tech_gone: true, .. }) => unknown.push(plant.machines[machine].name.to_string()),
            Some(last) => {
                plant.rules.initial[machine] = last.tech.filter(|&tech| plant.techs[tech].machines.contains(&machine))
            }
            None => {}
        }
        let Some((row, Record { tech: Some(tech), start: Some(run_start), state, .. })) = next else { continue };
        let work = plant.machines[machine].changeover_from(plant.rules.initial[machine], *tech).time();
        let own_start =
            history.setups.iter().rfind(|&&(at, time)| at == machine && free - work / 2.0 <= time && time < *run_start);
        let from = own_start.map_or(free, |setup| setup.1);
        let times = plant.setup_calendar_of(machine).place(from.max(0.0), work, true);
        if work > 0.0 && times.end.is_finite() && (times.start < now || from < 0.0) {
            // Before the plant's start there is no calendar, but the setup ends by its run's start.
            let (start, end) = if from < 0.0 { (from, times.end.min(*run_start)) } else { (times.start, times.end) };
            setups.push(BegunSetup { machine, row, tech: *tech, start, end });
        } else if *state == Some(State::SetUp) && work == 0.0 {
            setups.push(BegunSetup { machine, row, tech: *tech, start: now, end: now });
        }
    }
    if !unknown.is_empty() {
        plant.origin.cautions.push(format!(
            "{}: the last run in {} is of a technology that the plant lacks, so the first setup counts from `initial`",
            some_of(unknown.into_iter(), 8),
            history.name
        ));
    }
    setups
}

impl BegunSetup {
    /// The machine is then as good as set.
    pub fn see_through(self, plant: &mut Plant) {
        plant.rules.initial[self.machine] = Some(self.tech);
        plant.rules.available[self.machine] = plant.rules.available[self.machine].max(self.end);
    }
}
