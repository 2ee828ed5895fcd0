//! Small sets of orders that clash, found by trying every sequence of them.
//!
//! Each order is cut down to one run that it surely has, and other orders are left out. They may
//! still be passed through, so only the least gaps count.

use index_vec::{IndexVec, index_vec};

use super::{Reason, for_later_deadlines, names, with_grace};
use crate::analysis::conflicts::Conflicts;
use crate::analysis::heads::is_whole;
use crate::limit::Limit;
use crate::plant::{Machine, MachineId, OrderId, Plant, TechId};

#[derive(Clone, Copy)]
pub(super) struct Effort {
    largest_set: usize,
    /// Runs placed, for all sets together.
    placements: usize,
}

impl Effort {
    pub const BRIEF: Self = Self { largest_set: 9, placements: 400_000 };
    pub const THOROUGH: Self = Self { largest_set: 16, placements: 40_000_000 };
}

/// Which rules a trial keeps.
#[derive(Clone, Copy)]
struct Kept {
    deadlines: bool,
    /// Whether a run is as long as the plant's rule on preemption makes it.
    lengths: bool,
}

const ALL_RULES: Kept = Kept { deadlines: true, lengths: true };

pub(super) fn reason(conflicts: &Conflicts<'_>, effort: Effort, limit: Limit<'_>) -> Option<Reason> {
    let plant = conflicts.plant;
    let has_deadlines = plant.orders_to_make().any(|order| conflicts.latest_end[order].is_finite());
    if !has_deadlines && !plant.machines.iter().any(Machine::forbids_any) {
        return None;
    }
    let mut trial = Trial::new(conflicts, effort, limit);
    let mut orders = trial.suspects(effort.largest_set).into_iter().find(|orders| trial.clash(orders, ALL_RULES))?;
    trial.placements_left = effort.placements;
    let is_deadline = !trial.clash(&orders, Kept { deadlines: false, ..ALL_RULES });
    let kept = Kept { deadlines: is_deadline, ..ALL_RULES };
    for order in orders.clone() {
        let others: Vec<OrderId> = orders.iter().copied().filter(|&other| other != order).collect();
        if trial.clash(&others, kept) {
            orders = others;
        }
    }
    let cause = if is_deadline {
        let needs_lengths = !plant.preemptive && !trial.clash(&orders, Kept { lengths: false, ..kept });
        let condition = if needs_lengths { ", with no run interrupted" } else { "" };
        format!("no sequence of them ends each by its deadline{}{condition}", for_later_deadlines(conflicts, &orders))
    } else if plant.machines.iter().any(Machine::forbids_any) {
        "forbidden changeovers leave no sequence in which all of them are made".into()
    } else {
        "no sequence of them fits between the stops".into()
    };
    Some(Reason { text: format!("{}: {cause}", names(plant, &orders)), is_deadline })
}

/// A machine's last run, by its slot and its end.
type Last = Option<(usize, f64)>;

struct Trial<'a> {
    plant: &'a Plant,
    conflicts: &'a Conflicts<'a>,
    limit: Limit<'a>,
    opening: f64,
    placements_left: usize,
    kept: Kept,
    /// Whether the set holds every run that the plant can have, so that nothing is passed through.
    is_complete: bool,
    last_on: IndexVec<MachineId, Last>,
    ends: IndexVec<OrderId, f64>,
}

#[derive(Clone, Copy)]
struct Placement {
    order: OrderId,
    tech: TechId,
    ready: f64,
    end: f64,
}

impl<'a> Trial<'a> {
    fn new(conflicts: &'a Conflicts<'a>, effort: Effort, limit: Limit<'a>) -> Self {
        let plant = conflicts.plant;
        Self {
            plant,
            conflicts,
            limit,
            opening: plant.openings().0,
            placements_left: effort.placements,
            kept: ALL_RULES,
            is_complete: false,
            last_on: index_vec![None; plant.machines.len()],
            ends: index_vec![f64::NEG_INFINITY; plant.orders.len()],
        }
    }

    /// The whole of a small plant. Else, each order that a greedy schedule cannot place, with those just before it.
    fn suspects(&mut self, size: usize) -> Vec<Vec<OrderId>> {
        const MOST_SUSPECTS: usize = 100;
        let mut orders: Vec<OrderId> = self.plant.orders_to_make().collect();
        if orders.len() <= size {
            return vec![orders];
        }
        orders.sort_by(|&a, &b| self.conflicts.latest_end[a].total_cmp(&self.conflicts.latest_end[b]));
        let (mut placed, mut suspects) = (Vec::<Placement>::new(), Vec::new());
        for order in orders {
            if let Some(first) = self.placements(order, false).min_by(|a, b| a.end.total_cmp(&b.end)) {
                self.record(first);
                placed.push(first);
            } else if suspects.len() < MOST_SUSPECTS {
                let held = || self.plant.techs_of(order).iter().flat_map(|&tech| &self.plant.techs[tech].machines);
                let is_rival =
                    |run: &&Placement| held().any(|&machine| self.plant.machines[machine].slot(run.tech).is_some());
                let rivals = placed.iter().rev().take(100 * size).filter(is_rival).map(|run| run.order);
                suspects.push([order].into_iter().chain(rivals).take(size).collect());
            }
        }
        self.last_on.iter_mut().for_each(|last| *last = None);
        self.ends.iter_mut().for_each(|end| *end = f64::NEG_INFINITY);
        suspects
    }

    /// False also if the work runs out.
    fn clash(&mut self, orders: &[OrderId], kept: Kept) -> bool {
        self.kept = kept;
        self.is_complete = kept.lengths
            && orders.len() == self.plant.orders.len()
            && orders.iter().all(|&order| is_whole(self.plant, order));
        !self.limit.is_reached() && !self.may_complete(orders, f64::NEG_INFINITY)
    }

    /// Runs are listed as they become ready, so none of the `open` orders is ready before `now`.
    fn may_complete(&mut self, open: &[OrderId], now: f64) -> bool {
        let work: usize = open.iter().map(|&order| 2 * self.plant.techs_of(order).len()).sum();
        let is_stopped = open.len() > 4 && self.limit.is_reached();
        self.placements_left = if is_stopped { 0 } else { self.placements_left.saturating_sub(work) };
        if open.is_empty() || self.placements_left == 0 {
            return true;
        } else if open.iter().any(|&order| self.placements(order, false).next().is_none()) {
            return false;
        }
        let is_free = |&&order: &&OrderId| {
            open.iter().all(|other| self.plant.rules.after[order].orders.binary_search(other).is_err())
        };
        let mut choices: Vec<Placement> =
            open.iter().filter(is_free).flat_map(|&order| self.placements(order, self.is_complete)).collect();
        choices.retain(|choice| choice.ready >= now);
        choices.sort_by(|a, b| a.ready.total_cmp(&b.ready));
        choices.into_iter().any(|choice| {
            let others: Vec<OrderId> = open.iter().copied().filter(|&other| other != choice.order).collect();
            let before = self.record(choice);
            let is_completed = self.may_complete(&others, choice.ready);
            before.into_iter().for_each(|(machine, last)| self.last_on[machine] = last);
            self.ends[choice.order] = f64::NEG_INFINITY;
            is_completed
        })
    }

    /// Gives what it replaces.
    fn record(&mut self, Placement { order, tech, end, .. }: Placement) -> Vec<(MachineId, Last)> {
        self.ends[order] = end;
        let occupy = |&machine: &MachineId| {
            (machine, self.last_on[machine].replace((self.plant.machines[machine].state_slot(Some(tech)), end)))
        };
        self.plant.techs[tech].machines.iter().map(occupy).collect()
    }

    /// The ways in which `order` can run next and end in time.
    fn placements(&self, order: OrderId, is_direct: bool) -> impl Iterator<Item = Placement> {
        let plant = self.plant;
        let deadline = if self.kept.deadlines { self.conflicts.latest_end[order] } else { f64::INFINITY };
        let techs = plant.techs_of(order);
        // Of several technologies, one makes at least an equal share.
        let share = if plant.rules.may_split[order] { 1.0 / techs.len() as f64 } else { 1.0 };
        let share = if self.kept.lengths && !plant.preemptive { share } else { 0.0 };
        let after = &plant.rules.after[order];
        let free = after.orders.iter().map(|&earlier| self.ends[earlier] + after.wait).fold(0.0, f64::max);
        let place = move |&tech: &TechId| {
            let machines = plant.techs[tech].machines.iter().map(|&machine| self.ready_on(machine, tech, is_direct));
            let ready = machines.fold(free.max(self.conflicts.start_of(order, tech)), f64::max);
            let end =
                plant.calendar_of(tech).place(ready, plant.lot_work(order, tech, share), plant.may_pause(tech)).end;
            (end.is_finite() && end <= with_grace(deadline, self.opening)).then_some(Placement {
                order,
                tech,
                ready,
                end,
            })
        };
        techs.iter().filter(|&&tech| self.conflicts.can_work(tech)).filter_map(place)
    }

    fn ready_on(&self, id: MachineId, tech: TechId, is_direct: bool) -> f64 {
        let machine = &self.plant.machines[id];
        let Some((from, end)) = self.last_on[id] else {
            return if is_direct { self.plant.ready_at_first(id, tech) } else { 0.0 };
        };
        let to = machine.state_slot(Some(tech));
        let setup = if is_direct { machine.times_from(from)[to] } else { self.conflicts.gaps[id].between(from, to) };
        if setup.is_finite() { self.plant.rules.calendar[id].finish(end, setup) } else { setup }
    }
}
