//! How early each operation can start and finish, and how much time must follow it.

use super::{Mode, Operation, Problem};

impl Problem<'_> {
    pub(super) fn find_heads_and_tails(&mut self) {
        self.wait_for_machines();
        self.wait_for_supplies();
        for position in 0..self.by_precedence.len() {
            let id = self.by_precedence[position];
            let operation = &self.operations[id];
            let earlier = operation.predecessors.iter().map(|&earlier| &self.operations[earlier]);
            let free =
                earlier.filter(|earlier| earlier.is_needed).map(|earlier| earlier.earliest_finish + operation.wait);
            let ready = operation.modes.iter().map(|mode| self.techs[mode.tech].earliest_start);
            let head = free.fold(operation.head.max(ready.fold(f64::INFINITY, f64::min)), f64::max);
            let finish = self.finish_alone(operation, head);
            (self.operations[id].head, self.operations[id].earliest_finish) = (head, finish);
        }
        for &id in self.by_precedence.iter().rev() {
            let operation = &self.operations[id];
            let (mut tail, mut latest_end) = (0.0_f64, operation.latest_end);
            for later in
                operation.successors.iter().map(|&later| &self.operations[later]).filter(|later| later.is_needed)
            {
                let span = later.wait + later.least_length();
                (tail, latest_end) = (tail.max(span + later.tail), latest_end.min(later.latest_end - span));
            }
            (self.operations[id].tail, self.operations[id].latest_end) = (tail, latest_end);
        }
        for tech in self.techs.indices() {
            let first_head = self.modes_on(tech).map(|(id, _)| self.operations[id].head).fold(f64::INFINITY, f64::min);
            self.techs[tech].earliest_start = self.techs[tech].earliest_start.max(first_head);
        }
    }

    /// No technology starts before all its machines can be set for it.
    fn wait_for_machines(&mut self) {
        for machine in &self.machines {
            for (&tech, &setup) in machine.techs.iter().zip(&machine.gaps.at_first) {
                let can_be_set = setup == 0.0 || (setup.is_finite() && !machine.calendar.never_works());
                let ready = if can_be_set { machine.calendar.finish(machine.available, setup) } else { f64::INFINITY };
                self.techs[tech].earliest_start = self.techs[tech].earliest_start.max(ready);
            }
        }
    }

    /// When `mode` can have completed `share` of `operation`, if it begins at `start`.
    pub fn finish_on(&self, operation: &Operation, mode: &Mode, start: f64, share: f64) -> f64 {
        let (tech, work) = (&self.techs[mode.tech], mode.lot_work(share));
        if !operation.may_preempt || tech.may_pause {
            return tech.calendar.place(start, work, tech.may_pause).end;
        }
        tech.calendar.finish(tech.calendar.place(start, mode.min_work, false).start, work)
    }

    /// Infinite if the operation cannot be made.
    fn finish_alone(&self, operation: &Operation, head: f64) -> f64 {
        let share = if operation.keeps_to_one_mode() { 1.0 } else { 0.0 };
        let start = |mode: &Mode| head.max(self.techs[mode.tech].earliest_start);
        let finish = |mode: &Mode| self.finish_on(operation, mode, start(mode), share);
        let first_finish = operation.modes.iter().map(finish).fold(f64::INFINITY, f64::min);
        if share == 1.0 || !operation.is_needed || first_finish.is_infinite() {
            return first_finish;
        }
        let is_usable = |mode: &&Mode| finish(mode).is_finite() && !self.techs[mode.tech].calendar.never_works();
        let starts = operation.modes.iter().filter(is_usable).map(|mode| (mode, start(mode)));
        self.finish_together(starts.collect()).max(first_finish)
    }

    /// When the modes can have completed their operation side by side, each from its start.
    fn finish_together(&self, mut starts: Vec<(&Mode, f64)>) -> f64 {
        starts.sort_by(|a, b| a.1.total_cmp(&b.1));
        let Some(&(_, first)) = starts.first() else { return f64::INFINITY };
        let (mut rate, mut needed, mut finish) = (0.0, 1.0, f64::INFINITY);
        for &(mode, start) in &starts {
            if start < finish {
                rate += 1.0 / mode.work;
                needed += (start - first) / mode.work;
                finish = first + needed / rate;
            }
        }
        let calendar = |mode: &Mode| self.techs[mode.tech].calendar;
        if starts.iter().all(|(mode, _)| !calendar(mode).has_stops()) {
            return finish;
        }
        let top_rate = starts.iter().map(|(mode, _)| 1.0 / mode.work).sum();
        let done_by =
            |time: f64| starts.iter().map(|&(mode, start)| calendar(mode).work_between(start, time) / mode.work).sum();
        time_to_reach(1.0, finish, top_rate, done_by)
    }
}

/// The first time from `from` on at which `done_by` reaches `amount`, or just before it.
/// `done_by` never falls, and never grows faster than `top_rate`.
pub fn time_to_reach(amount: f64, from: f64, top_rate: f64, done_by: impl Fn(f64) -> f64) -> f64 {
    const MOST_STEPS: usize = 32;
    // Work that is short by a rounding error must not wait for the end of a stop.
    let is_reached = |time: f64| done_by(time) >= amount - 1e-9 * amount.abs() - 1e-14 * time * top_rate;
    let at_top_rate = |time: f64| time + (amount - done_by(time)).max(0.0) / top_rate;
    let mut early = at_top_rate(from);
    if !early.is_finite() || is_reached(early) {
        return early;
    }
    let mut stride = at_top_rate(early) - early;
    for _ in 0..2 * MOST_STEPS {
        if is_reached(early + stride) {
            break;
        }
        early += stride;
        stride *= 2.0;
    }
    for _ in 0..MOST_STEPS {
        stride /= 2.0;
        if !is_reached(early + stride) {
            early += stride;
        }
    }
    at_top_rate(early)
}
