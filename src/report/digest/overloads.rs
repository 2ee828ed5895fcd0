//! Where the work that is due by an order's date does not fit into the working time until then.

use index_vec::IndexVec;

use super::Digest;
use super::supplies::{Holding, Supplies};
use crate::plant::{Interval, MachineId, OrderId, Plant, ResourceId, Technology};
use crate::schedule::{Run, Schedule, Setup, Visit};

/// The due date of each piece of work, in order, with the sum of all that is due by then.
type Totals = Vec<(f64, f64)>;

pub struct WorkDue {
    machines: IndexVec<MachineId, Totals>,
    /// In the time of one unit.
    resources: IndexVec<ResourceId, Totals>,
}

struct Shortage {
    /// "L1 and L2 have"
    subject: String,
    has: f64,
    needs: f64,
}

impl WorkDue {
    pub fn new(plant: &Plant, schedule: &Schedule, supplies: &Supplies) -> Self {
        let due = |run: &Run, work: f64| Some((plant.rules.due[run.order]?.time, work));
        let setup_work = |setup: Option<Setup>| setup.map_or(0.0, |setup| setup.work);
        let of_visit = |&Visit { setup, run }: &Visit| {
            let run = &schedule.runs()[run];
            due(run, run.work(plant) + setup_work(setup))
        };
        let of_holding =
            |holding: &Holding| due(&schedule.runs()[holding.run], f64::from(holding.units) * holding.work);
        Self {
            machines: plant
                .machines
                .indices()
                .map(|id| totals(schedule.visits(id).iter().filter_map(of_visit)))
                .collect(),
            resources: supplies.holdings.iter().map(|own| totals(own.iter().filter_map(of_holding))).collect(),
        }
    }
}

fn totals(work: impl Iterator<Item = (f64, f64)>) -> Totals {
    let mut work: Totals = work.collect();
    work.sort_by(|a, b| a.0.total_cmp(&b.0));
    (1..work.len()).for_each(|index| work[index].1 += work[index - 1].1);
    work
}

/// Of some that work together, each with its working time until `due`.
fn shortage<'a>(all: impl Iterator<Item = (&'a Totals, f64)>, due: f64, subject: String) -> Option<Shortage> {
    let (mut has, mut needs, mut pieces) = (0.0, 0.0, 0);
    for (totals, time) in all {
        let due_by_then = &totals[..totals.partition_point(|&(time, _)| time <= due)];
        has += time;
        needs += due_by_then.last().map_or(0.0, |&(_, total)| total);
        pieces += due_by_then.len();
    }
    // One run that is too long has said so itself.
    (pieces > 1 && has > 0.0 && needs > has * (1.0 + 1e-4)).then_some(Shortage { subject, has, needs })
}

impl Digest<'_> {
    /// "L6 has 80 h until Friday, and this plan needs 83 h", for the order's most overloaded machine or resource.
    pub(super) fn overload_text(&self, order: OrderId) -> Option<String> {
        let (plant, due) = (self.plant, self.plant.rules.due[order]?.time);
        let mut shortages = Vec::new();
        for tech in self.runs_of[order].iter().map(|&run| &plant.techs[self.run(run).tech]) {
            match self.of_machines(&self.alternatives(order, tech), due) {
                Some(of_group) => shortages.push(of_group),
                None => shortages.extend(tech.machines.iter().filter_map(|&machine| self.of_machines(&[machine], due))),
            }
            let needs = tech.needs.iter().chain(tech.machines.iter().flat_map(|&machine| &plant.rules.crew[machine]));
            shortages.extend(needs.filter_map(|need| self.of_resource(need.resource, due)));
        }
        let Shortage { subject, has, needs } =
            shortages.into_iter().max_by(|a, b| (a.needs / a.has).total_cmp(&(b.needs / b.has)))?;
        let ([has, needs], due) = ([has, needs].map(|time| self.times.duration(time)), self.times.cutoff(due));
        Some(format!("{subject} {has} until {due}, and this plan needs {needs} for what is due by then"))
    }

    /// The machines that could make the step, if each of its technologies holds one.
    fn alternatives(&self, order: OrderId, tech: &Technology) -> Vec<MachineId> {
        let choices = self.plant.choices_at(order, tech.step).map(|choice| &self.plant.techs[choice].machines[..]);
        let machines = choices.map(|held| if let &[machine] = held { Some(machine) } else { None });
        let mut machines: Vec<MachineId> = machines.collect::<Option<_>>().unwrap_or_default();
        machines.sort();
        machines.dedup();
        machines
    }

    fn of_machines(&self, machines: &[MachineId], due: f64) -> Option<Shortage> {
        let (plant, rules) = (self.plant, &self.plant.rules);
        let names: Vec<String> = machines.iter().map(|&machine| plant.machines[machine].name.to_string()).collect();
        let subject = match &names[..] {
            [one] => format!("{one} has"),
            [some @ .., last] if some.len() < 5 => format!("{} and {last} have", some.join(", ")),
            _ => format!("The {} machines that could make it have", names.len()),
        };
        let time = |id: MachineId| rules.calendar[id].work_between(rules.available[id], due);
        shortage(machines.iter().map(|&id| (&self.work_due.machines[id], time(id))), due, subject)
    }

    fn of_resource(&self, id: ResourceId, due: f64) -> Option<Shortage> {
        let resource = &self.plant.resources[id];
        let subject = match resource.units {
            1 => format!("The resource {} has", resource.name),
            units => format!("The {units} units of {} have", resource.name),
        };
        let stretches = self.supplies.working_time(id, Interval { start: self.plant.now(), end: due });
        let time = f64::from(resource.units) * stretches.iter().map(|own| own.length()).sum::<f64>();
        shortage([(&self.work_due.resources[id], time)].into_iter(), due, subject)
    }
}
