//! A plant that is running: what is done, and which runs are fixed.
//!
//! It comes in three forms. The *written* plant is the user's, and is what gets printed. The *standing* plant has
//! what is left to do at `now`, and reports are verified against it. The *rest* is what the fixed runs leave of
//! that. It is the form that is handed around, so no engine knows of the past.

mod holdings;
mod lower;
mod stock;

use std::borrow::Cow;
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::{Lag, MachineId, OperationId, OrderId, Plant, StepId, TechId};

#[derive(Debug, Clone, Default)]
pub struct Past {
    /// Nothing begins earlier.
    pub now: Option<f64>,
    /// Those of an operation add up.
    pub done: Vec<Done>,
    /// They come before all others on their machines, in this order.
    pub fixed: Vec<FixedRun>,
    /// The starts of their setups that need a crew or began before `now`.
    pub setups: Vec<(MachineId, f64)>,
    /// The operations whose `within` can no longer be kept.
    pub waived: Vec<OperationId>,
}

/// Some of an order's step that has been made.
#[derive(Debug, Clone, Copy)]
pub struct Done {
    pub order: OrderId,
    pub step: StepId,
    pub volume: f64,
    pub tech: Option<TechId>,
    pub start: Option<f64>,
    pub end: Option<f64>,
    /// What the plant's files say of the whole step, if they say anything.
    pub reported: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub struct FixedRun {
    pub order: OrderId,
    pub tech: TechId,
    pub start: f64,
    pub end: f64,
    /// Whether it is the rest of a run that began before `now`.
    pub is_under_way: bool,
}

/// What was still to come in the plan that is being replaced.
#[derive(Debug, Clone, Default)]
pub struct EarlierPlan {
    /// Of its file.
    pub name: String,
    /// By start.
    pub runs: Vec<PlannedRun>,
    /// The starts of the setups with a crew.
    pub setups: Vec<(MachineId, f64)>,
    /// The orders that it knows, each with its planned end if that was still to come.
    pub finishes: Vec<(OrderId, Option<f64>)>,
    /// The orders that it was yet to make, and that the plant no longer has.
    pub dropped: Vec<String>,
    /// What each moved run counts as in the first objective.
    pub move_cost: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct PlannedRun {
    pub order: OrderId,
    pub step: StepId,
    /// `None` if the plant no longer allows it.
    pub tech: Option<TechId>,
    pub start: f64,
    pub work: f64,
    pub is_fixed: bool,
    /// Whether its setup has begun.
    pub is_set_up: bool,
}

#[derive(Debug)]
pub struct Running {
    pub written: Plant,
    pub past: Past,
    pub plan: Option<EarlierPlan>,
    /// The rules that the past has broken.
    cautions: Vec<String>,
}

/// What the past means for one operation.
#[derive(Debug, Clone)]
pub struct Stage {
    left: f64,
    /// Whether it has taken what it uses.
    pub has_begun: bool,
    pub ready: f64,
    /// By the `within` after predecessors that have ended.
    pub latest_start: f64,
    /// Whether its `within` no longer holds.
    pub is_untied: bool,
    /// The technologies on which it is under way, and those that it may not use again.
    under_way: Vec<TechId>,
    spent: Vec<TechId>,
}

static UNTOUCHED: Stage = Stage {
    left: f64::INFINITY,
    has_begun: false,
    ready: 0.0,
    latest_start: f64::INFINITY,
    is_untied: false,
    under_way: Vec::new(),
    spent: Vec::new(),
};

/// A plant's part in all this. The default is a plant without a past.
#[derive(Debug, Clone, Default)]
pub struct Progress {
    running: Option<Arc<Running>>,
    stages: IndexVec<OperationId, Stage>,
    is_rest: bool,
}

impl Past {
    fn is_empty(&self) -> bool {
        self.now.is_none() && self.done.is_empty() && self.fixed.is_empty() && self.waived.is_empty()
    }

    /// Of each operation.
    pub fn done_volumes(&self, plant: &Plant) -> IndexVec<OperationId, f64> {
        let mut volumes = index_vec![0.0; plant.operations().count()];
        self.done.iter().for_each(|done| volumes[plant.operation_at(done.order, done.step)] += done.volume);
        volumes
    }

    /// An order that has reached a step has passed those before it, unless something else is known of them.
    fn imply_earlier_steps(&mut self, plant: &Plant) {
        let mut is_known = index_vec![false; plant.operations().count()];
        self.done.iter().for_each(|done| is_known[plant.operation_at(done.order, done.step)] = true);
        for Done { order, step, .. } in self.done.clone().into_iter().filter(|done| done.volume > 0.0) {
            for &step in &plant.steps_of(order)[..plant.steps[step].position] {
                if !std::mem::replace(&mut is_known[plant.operation_at(order, step)], true) {
                    self.done.push(Done::of(order, step, plant.orders[order].volume));
                }
            }
        }
    }
}

impl Done {
    pub fn of(order: OrderId, step: StepId, volume: f64) -> Self {
        Self { order, step, volume, tech: None, start: None, end: None, reported: None }
    }
}

impl Plant {
    /// The rest of this written plant.
    pub(crate) fn with_past(self, mut past: Past, plan: Option<EarlierPlan>) -> Self {
        if past.is_empty() {
            return self;
        }
        past.imply_earlier_steps(&self);
        let (mut rest, cautions) = lower::lower(&self, &past, true);
        rest.progress.running = Some(Arc::new(Running { written: self, past, plan, cautions }));
        rest
    }

    pub(crate) fn running(&self) -> Option<&Running> {
        self.progress.running.as_deref()
    }

    pub(crate) fn past(&self) -> Option<&Past> {
        self.running().map(|running| &running.past)
    }

    /// 0 for a plant that has none.
    pub(crate) fn now(&self) -> f64 {
        self.past().and_then(|past| past.now).unwrap_or(0.0)
    }

    pub(crate) fn earlier_plan(&self) -> Option<&EarlierPlan> {
        self.running()?.plan.as_ref()
    }

    pub(crate) fn fixed_runs(&self) -> &[FixedRun] {
        self.past().map_or(&[], |past| &past.fixed)
    }

    /// Whether the fixed runs count as made.
    pub(crate) fn is_rest(&self) -> bool {
        self.progress.is_rest && !self.fixed_runs().is_empty()
    }

    pub(crate) fn written(&self) -> &Self {
        self.running().map_or(self, |running| &running.written)
    }

    /// A copy to change, with this plant's files and cautions.
    pub(crate) fn to_written(&self) -> Self {
        Self { origin: self.origin.clone(), ..self.written().clone() }
    }

    pub(crate) fn standing(&self) -> Cow<'_, Self> {
        let Some(running) = self.running().filter(|_| self.is_rest()) else { return Cow::Borrowed(self) };
        let (mut standing, _) = lower::lower(&running.written, &running.past, false);
        (standing.origin, standing.progress.running) = (self.origin.clone(), self.progress.running.clone());
        Cow::Owned(standing)
    }

    /// Changes the written plant, and so all its forms.
    pub(super) fn rewrite(&mut self, change: impl FnOnce(&mut Self)) {
        let Some(running) = self.progress.running.clone() else { return change(self) };
        let mut written = self.to_written();
        change(&mut written);
        *self = written.with_past(running.past.clone(), running.plan.clone());
    }

    pub(super) fn cautions_of_the_past(&self) -> &[String] {
        self.running().map_or(&[], |running| &running.cautions)
    }

    #[inline]
    pub(crate) fn stage(&self, order: OrderId, step: StepId) -> &Stage {
        if self.progress.stages.is_empty() {
            return &UNTOUCHED;
        }
        self.progress.stages.get(self.operation_at(order, step)).unwrap_or(&UNTOUCHED)
    }

    /// What `order` has left to make at `step`.
    pub(crate) fn volume_at(&self, order: OrderId, step: StepId) -> f64 {
        self.orders[order].volume.min(self.stage(order, step).left)
    }

    /// Whether there was something to make, and all of it is made.
    pub(crate) fn is_finished(&self, order: OrderId, step: StepId) -> bool {
        self.orders[order].volume > 0.0 && self.volume_at(order, step) == 0.0
    }

    pub(crate) fn is_under_way(&self, order: OrderId, tech: TechId) -> bool {
        self.stage(order, self.techs[tech].step).under_way.contains(&tech)
    }

    pub(super) fn is_spent(&self, order: OrderId, tech: TechId) -> bool {
        let step = self.techs[tech].step;
        self.is_finished(order, step) || self.stage(order, step).spent.contains(&tech)
    }

    /// Of a run that is under way: it has no minimum left, and owes only its share of a fixed time.
    pub(crate) fn least_work_under_way(&self, order: OrderId, tech: TechId) -> Option<f64> {
        let (own, whole) = (&self.techs[tech], self.orders[order].volume);
        self.is_under_way(order, tech).then(|| match own.pace.rate() {
            None if whole > 0.0 => {
                own.pace.work(whole.max(self.rules.min_volume[tech])) * self.volume_at(order, own.step) / whole
            }
            _ => 0.0,
        })
    }

    /// The operations that must end before `order` begins `step`, and the lag after them.
    pub(crate) fn links_to(&self, order: OrderId, step: StepId) -> (Vec<OperationId>, Lag) {
        let (own, after) = (self.steps[step].lag, &self.rules.after[order]);
        if self.steps[step].position > 0 {
            return (vec![self.operation_at(order, step) - 1], own);
        }
        let earlier = after.orders.iter().map(|&earlier| self.operation_at(earlier, self.last_step_of(earlier)));
        (earlier.collect(), Lag { wait: own.wait.max(after.lag.wait), within: own.within.min(after.lag.within) })
    }
}
