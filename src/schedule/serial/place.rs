//! Giving the next activity its times.

use super::{Activity, MachineState, Placed, Progress, Serial, Tally};
use crate::plant::{Interval, MachineId};
use crate::problem::Operation;
use crate::schedule::{Lot, SetupStart};

impl Serial<'_> {
    #[inline]
    pub(super) fn place(&mut self, activity: &Activity) {
        let (marks_before, mut tally) = (self.marks(), self.tally());
        let mut open_ties = self.placed.last().map_or(0, |last| last.open_ties);
        let (span, progress_before) = match *activity {
            Activity::Run(lot) => {
                let before = (lot.operation, self.progress[lot.operation]);
                (self.place_run(lot, &mut tally, &mut open_ties), Some(before))
            }
            Activity::Setup { machine, tech } => {
                (self.prepare(machine, self.problem.machines[machine].state_slot(Some(tech)) as u32), None)
            }
        };
        self.steps += 1 + std::mem::take(&mut self.resources.looks);
        self.placed.push(Placed { span, tally, open_ties, progress_before, marks_before });
    }

    #[inline]
    fn place_run(
        &mut self,
        Lot { operation: id, tech, work }: Lot,
        tally: &mut Tally,
        open_ties: &mut u32,
    ) -> Interval {
        let (problem, position) = (self.problem, self.placed.len());
        let (operation, progress) = (&problem.operations[id], self.progress[id]);
        let is_first = progress.lots == 0;
        // The lot that is listed first stands for the operation's start.
        let mut ready = if is_first { self.wait_for_links_and_items(operation, tally) } else { progress.span.start };
        ready = self.delays.get(position).map_or(ready, |delay| later(ready, delay.0));
        ready = later(ready, self.techs[tech].available);
        let pin = self.pins.get(position).copied().unwrap_or_default();
        ready = later(ready, pin.not_before);
        for index in 0..self.techs[tech].slots.len() {
            let (machine, slot) = self.techs[tech].slots[index];
            ready = later(ready, self.set_up(machine, slot, tally));
        }
        let (calendar, may_pause) = (problem.techs[tech].calendar, problem.techs[tech].may_pause || pin.is_under_way);
        let booked =
            self.techs[tech].demands.as_ref().map(|needs| self.resources.book(needs, calendar, ready, work, may_pause));
        let span = booked.filter(|span| span.end.is_finite()).unwrap_or_else(|| {
            tally.violation += self.penalty;
            Interval { start: ready, end: ready + work }
        });
        for &(machine, slot) in &self.techs[tech].slots {
            let state = MachineState { slot, free: span.end, prepared: None };
            self.machine_log.push((machine, std::mem::replace(&mut self.machines[machine], state)));
        }
        let whole = Interval {
            start: if is_first { span.start } else { progress.span.start },
            end: later(span.end, progress.span.end),
        };
        let last = if span.end >= progress.span.end { position as u32 } else { progress.last };
        self.progress[id] = Progress { lots: progress.lots + 1, last, span: whole };
        if is_first {
            operation.uses.iter().for_each(|&(item, quantity)| self.stock.change(item, span.start, -quantity));
            tally.violation += self.excess(span.start, operation.latest_start);
            *open_ties += self.ties[id];
            if operation.within.is_finite() {
                *open_ties -=
                    operation.predecessors.iter().filter(|&&earlier| self.progress[earlier].lots > 0).count() as u32;
            }
        }
        if progress.lots + 1 >= self.lot_counts[id] {
            operation.yields.iter().for_each(|&(item, quantity)| self.stock.change(item, whole.end, quantity));
            tally.violation += self.excess(whole.end, operation.deadline);
            tally.figures.lateness += operation.due.map_or(0.0, |due| due.lateness(whole.end));
            tally.figures.makespan = later(tally.figures.makespan, whole.end);
            tally.outlook = later(tally.outlook, whole.end + operation.tail);
            tally.finishes += if operation.successors.is_empty() { whole.end } else { 0.0 };
        }
        span
    }

    #[inline]
    fn wait_for_links_and_items(&self, operation: &Operation, tally: &mut Tally) -> f64 {
        let ends = operation.predecessors.iter().map(|&earlier| self.progress[earlier].span.end + operation.wait);
        let mut ready = ends.fold(operation.release, later);
        for &(item, quantity) in &operation.uses {
            match self.stock.first_time_for(item, quantity, ready) {
                Ok(time) => ready = time,
                Err(missing_share) => tally.violation += self.penalty * (1.0 + missing_share),
            }
        }
        ready
    }

    /// By how much `time` passes a hard limit.
    #[inline]
    pub(super) fn excess(&self, time: f64, limit: f64) -> f64 {
        if time > limit && time > self.problem.precision.surely_kept_until(limit) { time - limit } else { 0.0 }
    }

    /// When the machine is ready for `slot`.
    #[inline]
    fn set_up(&mut self, id: MachineId, slot: u32, tally: &mut Tally) -> f64 {
        let state = self.machines[id];
        let work = self.problem.machines[id].setup(state.slot as usize, slot as usize);
        if work == 0.0 {
            return state.free;
        }
        let end = match state.prepared {
            Some((prepared, end)) if prepared == slot => end,
            _ => self.book_setup(id, work).end,
        };
        if end.is_infinite() {
            tally.violation += self.penalty;
            return state.free;
        }
        tally.figures.setups += work;
        end
    }

    /// A setup that is listed on its own. It does nothing if the machine has one already, or goes on to another technology.
    fn prepare(&mut self, id: MachineId, slot: u32) -> Interval {
        let state = self.machines[id];
        let work = self.problem.machines[id].setup(state.slot as usize, slot as usize);
        if work == 0.0 || state.prepared.is_some() {
            return Interval { start: state.free, end: state.free };
        }
        let span = self.book_setup(id, work);
        self.machine_log.push((id, state));
        self.machines[id].prepared = Some((slot, span.end));
        span
    }

    /// Infinite if the changeover is forbidden, or its crew cannot do it.
    #[inline]
    fn book_setup(&mut self, id: MachineId, work: f64) -> Interval {
        let Some(crew) = self.crews[id].as_ref().filter(|_| work.is_finite()) else { return Interval::NEVER };
        let span =
            self.resources.book(crew, self.problem.machines[id].setup_calendar, self.machines[id].free, work, true);
        if !crew.is_empty() && span.end.is_finite() {
            self.setups.push(SetupStart { machine: id, time: span.start });
        }
        span
    }
}

/// `f64::max` without its care for NaN, which is slow.
#[inline(always)]
fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
