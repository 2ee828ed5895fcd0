//! Which runs have moved since an earlier plan: those on another technology, and the fewest to take out of each
//! machine's sequence for the others to keep their order.

use std::cmp::Ordering;

use index_vec::{IndexVec, index_vec};

use super::Schedule;
use crate::plant::{EarlierPlan, Figures, MachineId, OperationId, PlannedRun, Plant, TechId};
use crate::problem::Precision;

/// How far some runs are from the earlier plan.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Moves {
    pub count: u32,
    /// The machines that do not go on with the run that they are being set up for.
    pub wasted_setups: u32,
}

/// A run by its position in the list that was counted last, and the planned run that it stands for or replaces.
#[derive(Debug, Clone, Copy)]
pub struct Moved {
    pub operation: OperationId,
    /// `None` for a planned run that has no successor in the list.
    pub position: Option<usize>,
    pub planned: Option<usize>,
}

#[derive(Clone)]
pub struct MoveCounter {
    /// By start.
    pub planned: Vec<PlannedRun>,
    pub cost: f64,
    /// Of the last count.
    pub moved: Vec<Moved>,
    /// Positions in `planned`.
    planned_of: IndexVec<OperationId, Vec<u32>>,
    operations: Vec<OperationId>,
    machines_of: IndexVec<TechId, Vec<MachineId>>,
    /// The planned runs that are to come first.
    firsts: Vec<(MachineId, u32)>,
    /// Room to work in: where each planned run is in the list, and the planned runs on each machine.
    positions: Vec<u32>,
    sequences: IndexVec<MachineId, Vec<u32>>,
    leaders: IndexVec<MachineId, u32>,
    ends: Vec<u32>,
    before: Vec<u32>,
}

const NONE: u32 = u32::MAX;

impl MoveCounter {
    /// For the rest of a plant, which has no fixed runs.
    pub fn of_rest(plant: &Plant) -> Option<Self> {
        let plan = plant.earlier_plan()?;
        let is_open = |run: &PlannedRun| !run.is_fixed && !plant.is_finished(run.order, run.step);
        Some(Self::new(plant, plan, plan.runs.iter().copied().filter(is_open).collect()))
    }

    pub fn new(plant: &Plant, plan: &EarlierPlan, planned: Vec<PlannedRun>) -> Self {
        let operations: Vec<_> = planned.iter().map(|run| plant.operation_at(run.order, run.step)).collect();
        let mut planned_of = index_vec![Vec::new(); plant.operations().count()];
        (0..).zip(&operations).for_each(|(index, &operation)| planned_of[operation].push(index));
        let (mut is_taken, mut firsts) = (index_vec![false; plant.machines.len()], Vec::new());
        for (index, run) in (0..).zip(&planned) {
            for &machine in run.tech.iter().flat_map(|&tech| &plant.techs[tech].machines) {
                let is_first = !std::mem::replace(&mut is_taken[machine], true);
                firsts.extend(
                    (is_first && run.is_set_up && plant.rules.initial[machine] == run.tech).then_some((machine, index)),
                );
            }
        }
        Self {
            cost: plan.move_cost,
            moved: Vec::new(),
            machines_of: plant.techs.iter().map(|tech| tech.machines.clone()).collect(),
            positions: vec![NONE; planned.len()],
            sequences: index_vec![Vec::new(); plant.machines.len()],
            leaders: index_vec![NONE; plant.machines.len()],
            ends: Vec::new(),
            before: Vec::new(),
            planned,
            planned_of,
            operations,
            firsts,
        }
    }

    /// Positions in `planned`.
    pub fn planned_of(&self, operation: OperationId) -> impl Iterator<Item = usize> {
        self.planned_of[operation].iter().map(|&index| index as usize)
    }

    /// Of a planned run, in the list that was counted last.
    pub fn position_of(&self, planned: usize) -> Option<usize> {
        Some(self.positions[planned]).filter(|&position| position != NONE).map(|position| position as usize)
    }

    pub fn count_in(&mut self, plant: &Plant, schedule: &Schedule) -> Moves {
        self.count(schedule.runs().iter().map(|run| Some((plant.operation_of(run.order, run.tech), run.tech))))
    }

    /// The list gives each machine's sequence. Work that the plan did not have is no move.
    pub fn count(&mut self, list: impl Iterator<Item = Option<(OperationId, TechId)>>) -> Moves {
        self.positions.fill(NONE);
        self.leaders.raw.fill(NONE);
        self.sequences.iter_mut().for_each(Vec::clear);
        self.moved.clear();
        for (position, (operation, tech)) in list.enumerate().filter_map(|(position, run)| Some((position, run?))) {
            let own = &self.planned_of[operation];
            let is_same = |&&index: &&u32| {
                self.planned[index as usize].tech == Some(tech) && self.positions[index as usize] == NONE
            };
            let same = own.iter().find(is_same).copied();
            match same {
                Some(index) => self.positions[index as usize] = position as u32,
                None if own.is_empty() => {}
                None => self.moved.push(Moved { operation, position: Some(position), planned: None }),
            }
            for &machine in &self.machines_of[tech] {
                self.leaders[machine] = self.leaders[machine].min(position as u32);
                self.sequences[machine].extend(same);
            }
        }
        for index in (0..self.planned.len()).filter(|&index| self.positions[index] == NONE) {
            let operation = self.operations[index];
            match self.moved.iter_mut().find(|moved| moved.operation == operation && moved.planned.is_none()) {
                Some(successor) => successor.planned = Some(index),
                None => self.moved.push(Moved { operation, position: None, planned: Some(index) }),
            }
        }
        self.sequences.indices().for_each(|machine| self.take_out_of(machine));
        let is_wasted =
            |&&(machine, index): &&(MachineId, u32)| self.leaders[machine] != self.positions[index as usize];
        Moves { count: self.moved.len() as u32, wasted_setups: self.firsts.iter().filter(is_wasted).count() as u32 }
    }

    /// All but a longest increasing subsequence, by patience sorting.
    fn take_out_of(&mut self, machine: MachineId) {
        let sequence = &self.sequences[machine];
        if sequence.is_sorted() {
            return;
        }
        self.ends.clear();
        self.before.clear();
        for (place, &index) in (0..).zip(sequence) {
            let length = self.ends.partition_point(|&end| sequence[end as usize] < index);
            self.before.push(length.checked_sub(1).map_or(NONE, |shorter| self.ends[shorter]));
            if length == self.ends.len() { self.ends.push(place) } else { self.ends[length] = place }
        }
        let mut kept = self.ends[self.ends.len() - 1];
        for place in (0..sequence.len()).rev() {
            let index = sequence[place] as usize;
            let holds_several = || self.planned[index].tech.is_some_and(|tech| self.machines_of[tech].len() > 1);
            if place as u32 == kept {
                kept = self.before[place];
            } else if !(holds_several() && self.moved.iter().any(|moved| moved.planned == Some(index))) {
                let position = Some(self.positions[index] as usize);
                self.moved.push(Moved { operation: self.operations[index], position, planned: Some(index) });
            }
        }
    }

    /// By the first objective with the cost of the moves, then by the moves, and only then by the later objectives.
    pub fn compare(&self, precision: &Precision, a: (&Figures, Moves), b: (&Figures, Moves)) -> Ordering {
        let first = precision.objective();
        let [own, other] = [a, b].map(|(figures, moves)| figures[first] + self.cost * f64::from(moves.count));
        let differs = (own - other).abs() > precision.proof_margin(first, own.min(other));
        (a.1.wasted_setups.cmp(&b.1.wasted_setups))
            .then(if differs { own.total_cmp(&other) } else { Ordering::Equal })
            .then(a.1.count.cmp(&b.1.count))
            .then_with(|| precision.compare_figures(a.0, b.0))
    }
}
