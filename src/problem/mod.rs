//! A plant, compiled once into what the searches, the bounds and the `sequence` formulation read.
//!
//! They know operations, modes, links and machines, and nothing of how the user said them. Heads, tails
//! and gaps hold for every schedule, with any number of runs.

pub mod cliques;
pub mod components;
mod features;
pub mod gaps;
pub mod heads;
mod horizon;
mod lower;
mod mirror;
mod precision;
mod reductions;
mod supplies;
pub mod triangle;

use std::ops::Deref;

use index_vec::IndexVec;

pub use features::Feature;
pub use precision::Precision;

use crate::limit::Limit;
use crate::plant::{
    self, Calendar, Due, Item, ItemId, MachineId, Need, Objective, OrderId, Plant, Resource, ResourceId, TechId,
};
use gaps::Gaps;
use triangle::Triangle;

pub use crate::plant::{OperationId, StepId};

pub struct Problem<'a> {
    plant: &'a Plant,
    pub operations: IndexVec<OperationId, Operation>,
    pub steps: IndexVec<StepId, Step>,
    pub techs: IndexVec<TechId, Tech<'a>>,
    pub machines: IndexVec<MachineId, Machine<'a>>,
    /// No need names one that has units enough for all that could use it at once.
    pub resources: &'a IndexVec<ResourceId, Resource>,
    /// No operation uses or yields one of which the plant starts with enough.
    pub items: IndexVec<ItemId, Item>,
    /// All operations, each after its predecessors.
    pub by_precedence: Vec<OperationId>,
    pub precision: Precision,
    /// The limit on the runs of a mode that was asked for.
    pub runs: usize,
    /// Whether that limit surely cuts off no schedule that is better in the first objective.
    pub is_exact: bool,
    features: Vec<Feature>,
}

/// A piece of work that its runs must complete between them. No run of it starts before all runs of its
/// predecessors have ended and `wait` has elapsed. A predecessor without runs holds nothing back.
#[derive(Debug, Clone)]
pub struct Operation {
    pub order: OrderId,
    pub step: StepId,
    /// Otherwise there is nothing to make, and it runs only as a pass-through.
    pub is_needed: bool,
    /// By technology. They may be fewer than its step's technologies.
    pub modes: Vec<Mode>,
    /// Whether it may use several modes.
    pub may_split: bool,
    /// Whether a mode may run more than once.
    pub may_preempt: bool,
    pub release: f64,
    /// Infinite if there is none.
    pub deadline: f64,
    /// Its first run starts no later. Infinite if there is no such limit.
    pub latest_start: f64,
    pub due: Option<Due>,
    pub predecessors: Vec<OperationId>,
    pub wait: f64,
    /// Its first run starts at most so long after each predecessor's last run ends. Infinite if there is no limit.
    pub within: f64,
    pub successors: Vec<OperationId>,
    /// Taken from stock when its first run starts.
    pub uses: Vec<(ItemId, f64)>,
    /// Put into stock when its last run ends.
    pub yields: Vec<(ItemId, f64)>,
    /// No run starts earlier.
    pub head: f64,
    /// With all machines to itself. Infinite if it cannot be made.
    pub earliest_finish: f64,
    /// The least time from the end of any of its runs to the makespan.
    pub tail: f64,
    /// By its deadline and by those of the operations after it.
    pub latest_end: f64,
}

/// An operation on one technology. A run that works for `w` completes `w / work` of the operation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mode {
    pub tech: TechId,
    /// The working time for the whole operation; 0 if that is not needed. The works of two operations
    /// need not be in the same ratio on each technology.
    pub work: f64,
    /// Of the shortest run that is allowed, also of a pass-through.
    pub min_work: f64,
    /// The limit on runs, or 1 where a second run cannot pay in any objective.
    pub most_runs: usize,
}

/// Operations that choose among the same technologies. Runs of one technology need no setup between them.
#[derive(Debug, Clone)]
pub struct Step {
    pub techs: Vec<TechId>,
    /// Without any, the step never runs.
    pub operations: Vec<OperationId>,
}

#[derive(Debug, Clone)]
pub struct Tech<'a> {
    pub step: StepId,
    /// All are held for the whole of a run. There may be none.
    pub machines: &'a [MachineId],
    /// Held while a run works, or from its start to its end if the resource is kept.
    pub needs: Vec<Need>,
    /// When all its machines and resources work.
    pub calendar: &'a Calendar,
    pub may_pause: bool,
    /// No run starts earlier, not even a pass-through. Infinite if it can never run.
    pub earliest_start: f64,
}

/// It dereferences to the machine's technologies, slots and setups.
pub struct Machine<'a> {
    setups: &'a plant::Machine,
    /// What it is set for at first. `None` is `clean`.
    pub initial: Option<TechId>,
    /// It does nothing before this time.
    pub available: f64,
    pub calendar: &'a Calendar,
    /// What each setup that takes time holds, as a run holds its needs.
    pub crew: Vec<Need>,
    /// When it and its crew work. It differs from `calendar` only with [`Feature::SetupCrews`].
    pub setup_calendar: &'a Calendar,
    pub triangle: Triangle,
    pub gaps: Gaps<'a>,
    /// Whether it is a *line*: its technologies hold no other machine, and for the first objective
    /// only the sequence of its runs matters, not their times.
    pub is_line: bool,
}

impl<'a> Problem<'a> {
    pub fn new(plant: &'a Plant, runs: usize) -> Self {
        Self::within(plant, runs, Limit::default())
    }

    /// Enough to time lots, and quick to make.
    pub fn for_timing(plant: &'a Plant) -> Self {
        Self::within(plant, 1, Limit::default().within(std::time::Duration::ZERO))
    }

    /// Once `limit` is reached, the rest is weaker but still true.
    pub fn within(plant: &'a Plant, runs: usize, limit: Limit<'_>) -> Self {
        let mut problem = Self::lowered(plant, runs, limit);
        problem.drop_ample_supplies();
        problem.features = Feature::all().filter(|feature| feature.is_in(&problem)).collect();
        problem.find_heads_and_tails();
        problem.reduce();
        problem
    }

    /// For the verifier, and for names and dates in messages. No engine reads a rule from it.
    pub fn plant(&self) -> &'a Plant {
        self.plant
    }

    /// The first objective.
    pub fn objective(&self) -> Objective {
        self.precision.objective()
    }

    /// The operations that need a run.
    pub fn needed(&self) -> impl Iterator<Item = OperationId> {
        self.operations.iter_enumerated().filter(|(_, operation)| operation.is_needed).map(|(id, _)| id)
    }

    /// The operation that a run of `order` on `tech` works on.
    pub fn operation_of(&self, order: OrderId, tech: TechId) -> OperationId {
        self.plant.operation_of(order, tech)
    }

    /// As the user knows it.
    pub fn name_of(&self, operation: OperationId) -> String {
        self.plant.operation_name(self.operations[operation].order, self.operations[operation].step)
    }

    /// `tech` must be one of the operation's.
    #[inline]
    pub fn mode(&self, operation: OperationId, tech: TechId) -> &Mode {
        self.operations[operation].mode_on(tech).expect("an operation runs in one of its modes")
    }

    /// The operations that can use `tech`, each with its mode there.
    pub fn modes_on(&self, tech: TechId) -> impl Iterator<Item = (OperationId, &Mode)> {
        let operations = self.steps[self.techs[tech].step].operations.iter();
        operations.filter_map(move |&id| Some((id, self.operations[id].mode_on(tech)?)))
    }

    /// No run of `operation` on `tech` starts earlier.
    pub fn start_of(&self, operation: OperationId, tech: TechId) -> f64 {
        self.operations[operation].head.max(self.techs[tech].earliest_start)
    }

    pub fn longest_setup(&self) -> f64 {
        self.plant.longest_setup()
    }

    /// The other technologies that share a machine with `tech`, in order.
    pub fn rivals(&self, tech: TechId) -> impl Iterator<Item = TechId> + use<> {
        let sharing = self.techs[tech].machines.iter().flat_map(|&machine| &self.machines[machine].techs);
        let mut rivals: Vec<TechId> = sharing.copied().filter(|&other| other != tech).collect();
        rivals.sort();
        rivals.dedup();
        rivals.into_iter()
    }

    /// The least time from a run of `from` to any later run of `to`, whatever lies between.
    /// Infinite if there can be no such later run; zero if the two share no machine.
    pub fn gap(&self, from: TechId, to: TechId) -> f64 {
        let on = |&id: &MachineId| {
            let machine = &self.machines[id];
            let to = machine.slot(to)?;
            Some(machine.gaps.between(machine.slot(from)?, to))
        };
        self.techs[from].machines.iter().filter_map(on).fold(0.0, f64::max)
    }
}

impl Operation {
    #[inline]
    pub fn mode_on(&self, tech: TechId) -> Option<&Mode> {
        self.modes.iter().find(|mode| mode.tech == tech)
    }

    pub fn keeps_to_one_mode(&self) -> bool {
        !self.may_split || self.modes.len() == 1
    }

    /// Whether it is always made in exactly one run.
    pub fn is_whole(&self) -> bool {
        self.is_needed && !self.may_preempt && self.keeps_to_one_mode()
    }

    /// The least time from the start of its first run to the end of its last.
    pub fn least_length(&self) -> f64 {
        let least = |length: fn(&Mode) -> f64| self.modes.iter().map(length).fold(f64::INFINITY, f64::min);
        if self.keeps_to_one_mode() {
            return least(Mode::whole_work);
        }
        let side_by_side = 1.0 / self.modes.iter().map(|mode| 1.0 / mode.work).sum::<f64>();
        side_by_side.max(least(|mode| mode.min_work))
    }
}

impl Mode {
    /// Of a run that completes `share` of the operation.
    #[inline]
    pub fn lot_work(&self, share: f64) -> f64 {
        (share * self.work).max(self.min_work)
    }

    /// Of the only run of its operation.
    pub fn whole_work(&self) -> f64 {
        self.lot_work(1.0)
    }
}

impl Tech<'_> {
    /// Whether it can make anything.
    pub fn can_work(&self) -> bool {
        self.earliest_start.is_finite() && !self.calendar.never_works()
    }

    /// Whether its runs may not pause, and have stops to mind.
    pub fn must_fit_between_stops(&self) -> bool {
        !self.may_pause && self.calendar.has_stops()
    }
}

impl Machine<'_> {
    /// Whether changing over by way of a third technology may be quicker.
    pub fn has_shortcut(&self) -> bool {
        self.triangle != Triangle::Holds
    }

    pub fn initial_slot(&self) -> usize {
        self.state_slot(self.initial)
    }

    /// When it is ready for `tech` as its first run. Infinite if that is forbidden.
    pub fn ready_at_first(&self, tech: TechId) -> f64 {
        self.calendar.finish(self.available, self.changeover_from(self.initial, tech).time())
    }
}

impl Deref for Machine<'_> {
    type Target = plant::Machine;

    fn deref(&self) -> &plant::Machine {
        self.setups
    }
}
