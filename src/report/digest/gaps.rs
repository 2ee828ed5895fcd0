//! Why a run starts later than its machines' sequences and its predecessors allow.

use index_vec::IndexVec;

use super::Digest;
use super::supplies::during;
use crate::plant::{Interval, ItemId, MachineId, Need, OrderId, Plant, ResourceId, StepId};
use crate::problem::Problem;
use crate::schedule::timing::{self, Hold, Wait};
use crate::schedule::{RunId, Schedule};

#[derive(Debug, Clone, Copy)]
pub enum Cause {
    /// Too few of its units are free.
    Resource(ResourceId),
    /// There is too little of it.
    Item(ItemId),
    /// The order's `at`.
    Pin,
    /// `next` must start `within` so long of this run's end.
    Within { next: RunId, within: f64 },
}

impl Cause {
    /// Whether the run would start no sooner, whatever went before it on its machines and in its order.
    pub fn sets_the_start(self) -> bool {
        matches!(self, Self::Pin | Self::Item(_))
    }
}

/// The time between the end of a run's longest wait and its start, in the order of its parts.
pub struct Gap {
    pub held: Option<(Interval, Cause)>,
    /// Until the run's machines work, and for long enough if it may not pause.
    pub stop: Option<Interval>,
    /// What no rule of the plant explains.
    pub idle: Option<Interval>,
}

/// Times in an edited schedule are rounded, so a wait this brief is none.
pub fn negligible(schedule: &Schedule) -> f64 {
    1e-4 * (schedule.makespan() - schedule.runs().first().map_or(0.0, |run| run.start))
}

/// The reference timer's, but a setup with a crew ends when the schedule says so. A predecessor that may have been
/// put off for a run explains less than a machine that is ready at the same moment.
pub fn longest_waits(plant: &Plant, schedule: &Schedule) -> IndexVec<RunId, Wait> {
    let (runs, brief) = (schedule.runs(), negligible(schedule));
    let mut waits = timing::longest_waits(&Problem::for_timing(plant), runs);
    for machine in plant.machines.indices() {
        let mut previous: Option<RunId> = None;
        for visit in schedule.visits(machine) {
            let (run, wait) = (&runs[visit.run], &mut waits[visit.run]);
            let free = previous.map_or(plant.rules.available[machine], |previous| runs[previous].end);
            let (until, setup) = visit.setup.map_or((free, 0.0), |setup| (setup.end, setup.work));
            let within = plant.step_of(run.tech).lag.within.min(plant.rules.after[run.order].lag.within);
            let is_tied = within.is_finite() && matches!(wait.hold, Hold::Predecessor { .. });
            let has_crew = visit.setup.is_some() && !plant.rules.crew[machine].is_empty();
            if (has_crew && until > wait.until) || (is_tied && until >= wait.until - brief) {
                *wait = Wait { hold: Hold::Machine { machine, previous, setup }, until: until.max(wait.until) };
            }
            previous = Some(visit.run);
        }
    }
    waits
}

impl Digest<'_> {
    pub(super) fn gap_before(&self, id: RunId) -> Gap {
        let (plant, run, brief) = (self.plant, self.run(id), negligible(self.schedule));
        let placed = |ready: f64| plant.calendar_of(run.tech).place(ready, run.work(plant), plant.may_pause(run.tech));
        let between = |start: f64, end: f64| (end - start > brief).then_some(Interval { start, end });
        let ready = self.waits[id].until.min(run.start);
        if self.is_pinned(id) {
            return Gap { held: Some((Interval { start: ready, end: run.start }, Cause::Pin)), stop: None, idle: None };
        }
        let cause = between(placed(ready).start, run.start).and_then(|span| {
            let is_first = self.runs_of_step(run.order, plant.techs[run.tech].step).first() == Some(&id);
            let resource = self.lack_of_units(&plant.techs[run.tech].needs, span);
            let resource = resource.map(|(until, resource)| (until, Cause::Resource(resource)));
            let item = is_first.then(|| self.lack_of_stock(id, span)).flatten();
            let lack = resource.into_iter().chain(item).max_by(|a, b| a.0.total_cmp(&b.0));
            let earliest = placed(lack.map_or(ready, |(until, _)| until));
            let within = between(earliest.start, run.start).and_then(|_| self.longest_wait_after(id, earliest.end));
            within.map(|cause| (run.start, cause)).or(lack)
        });
        let free = cause.map_or(ready, |(until, _)| until);
        let possible = placed(free).start.min(run.start);
        Gap {
            held: cause.map(|(end, cause)| (Interval { start: ready, end }, cause)),
            stop: between(free, possible),
            idle: between(possible, run.start),
        }
    }

    pub(super) fn is_pinned(&self, id: RunId) -> bool {
        let run = self.run(id);
        let is_first = self.runs_of[run.order][0] == id && self.plant.step_of(run.tech).position == 0;
        is_first && self.plant.rules.window[run.order].at.is_some()
    }

    fn runs_of_step(&self, order: OrderId, step: StepId) -> &[RunId] {
        let (runs, position) = (&self.runs_of[order], self.plant.steps[step].position);
        let position_of = |&run: &RunId| self.plant.step_of(self.run(run).tech).position;
        &runs[runs.partition_point(|run| position_of(run) < position)
            ..runs.partition_point(|run| position_of(run) <= position)]
    }

    /// The last moment of `span` at which a resource has too few units free.
    fn lack_of_units(&self, needs: &[Need], span: Interval) -> Option<(f64, ResourceId)> {
        let lack = |&Need { resource, units }: &Need| {
            let spare = f64::from(self.plant.resources[resource].units) - f64::from(units);
            Some((during(&self.supplies.loads[resource], span).rfind(|&(_, load)| load > spare)?.0.end, resource))
        };
        needs.iter().filter_map(lack).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn lack_of_stock(&self, id: RunId, span: Interval) -> Option<(f64, Cause)> {
        let (order, step) = (self.run(id).order, self.plant.techs[self.run(id).tech].step);
        let lack = |&(item, each): &(ItemId, f64)| {
            let needed = each * self.plant.volume_at(order, step) * (1.0 - 1e-9);
            Some((
                during(&self.supplies.levels[item], span).rfind(|&(_, level)| level < needed)?.0.end,
                Cause::Item(item),
            ))
        };
        self.plant.steps[step].uses.iter().filter_map(lack).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The `within` that the run would break by ending at `end`.
    fn longest_wait_after(&self, id: RunId, end: f64) -> Option<Cause> {
        let (plant, order) = (self.plant, self.run(id).order);
        let breaks = |order, step: StepId, within: f64| {
            let (next, within) = (*self.runs_of_step(order, step).first()?, within.min(plant.steps[step].lag.within));
            (end + within < self.run(next).start).then_some(Cause::Within { next, within })
        };
        match plant.steps_of(order).get(plant.step_of(self.run(id).tech).position + 1) {
            Some(&step) => breaks(order, step, f64::INFINITY),
            None => (plant.rules.after.iter_enumerated().filter(|(_, after)| after.orders.contains(&order)))
                .find_map(|(later, after)| breaks(later, plant.steps_of(later)[0], after.lag.within)),
        }
    }

    /// The crew that the setup before the run waits for, from when the machine is `free`.
    pub(super) fn awaited_crew(&self, id: RunId, machine: MachineId, free: f64) -> Option<ResourceId> {
        let (setup, crew) = (self.report.setup_before(machine, id)?, &self.plant.rules.crew[machine]);
        let start = self.plant.rules.calendar[machine].place(free, setup.work, true).start;
        (setup.start - start > negligible(self.schedule)).then_some(())?;
        let busy = self.lack_of_units(crew, Interval { start, end: setup.start }).map(|(_, resource)| resource);
        let is_off = |&resource: &ResourceId| {
            !self.plant.resources[resource].calendar.stops_between(start, setup.start).is_empty()
        };
        busy.or_else(|| crew.iter().map(|need| need.resource).find(is_off))
    }

    /// The earlier run whose end lets `id` go on at `time`.
    pub(super) fn run_that_ends(&self, cause: Cause, id: RunId, time: f64) -> Option<RunId> {
        let brief = negligible(self.schedule);
        let fits = |&run: &RunId| run < id && (self.run(run).end - time).abs() <= brief;
        match cause {
            Cause::Resource(resource) => self.supplies.holdings[resource]
                .iter()
                .filter(|own| own.setup_on.is_none())
                .map(|own| own.run)
                .find(fits),
            Cause::Item(item) => self.supplies.movements[item]
                .iter()
                .filter(|own| own.quantity > 0.0)
                .filter_map(|own| own.run)
                .find(fits),
            Cause::Pin | Cause::Within { .. } => None,
        }
    }

    pub(super) fn cause_text(&self, id: RunId, cause: Cause, until: f64) -> String {
        let moment = self.times.moment(until);
        match cause {
            Cause::Resource(resource) => format!("waits for {} until {moment}", self.plant.resources[resource].name),
            Cause::Item(item) => match (&self.plant.items[item].name, self.run_that_ends(cause, id, until)) {
                (item, Some(run)) => format!("waits for {item}, which {} yields at {moment}", self.run_label(run)),
                (item, None) => format!("waits for {item}, due {moment}"),
            },
            Cause::Pin => format!("is pinned to {moment}"),
            Cause::Within { next, within } => {
                let step = self.step_name(next).filter(|_| self.run(next).order == self.run(id).order);
                let name = step.map_or_else(|| self.run_label(next), ToString::to_string);
                let limit =
                    if within > 0.0 { format!("within {}", self.times.duration(within)) } else { "at once".into() };
                format!("is put off until {moment}, as {name} must follow {limit}")
            }
        }
    }
}
