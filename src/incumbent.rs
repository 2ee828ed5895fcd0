//! The best schedule and the best bounds so far, which all workers on a plant share.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::plant::{Figures, Objective, Plant};
use crate::problem::Precision;
use crate::schedule::Schedule;
use crate::schedule::moves::{MoveCounter, Moves};

pub struct Incumbent {
    precision: Precision,
    state: Mutex<State>,
    is_proved: AtomicBool,
    steadiest: Option<Mutex<Steadiest>>,
}

/// The best schedule once its moves are paid for. Proofs and bounds know nothing of it.
struct Steadiest {
    plant: Plant,
    counter: MoveCounter,
    best: Option<(Arc<Schedule>, Moves)>,
}

impl Steadiest {
    fn offer(&mut self, schedule: &Arc<Schedule>, precision: &Precision) {
        let moves = self.counter.count_in(&self.plant, schedule);
        let ranks_before = |(best, theirs): &(Arc<Schedule>, Moves)| {
            self.counter.compare(precision, (&schedule.figures(), moves), (&best.figures(), *theirs)).is_lt()
        };
        if self.best.as_ref().is_none_or(ranks_before) {
            self.best = Some((schedule.clone(), moves));
        }
    }
}

struct State {
    best: Option<Arc<Schedule>>,
    bounds: Figures,
    bound_within_runs: f64,
    is_closed: bool,
    improved_at: Instant,
}

impl Incumbent {
    pub fn new(plant: &Plant, bounds: Figures) -> Self {
        let precision = Precision::new(plant);
        let mut state =
            State { best: None, bounds, bound_within_runs: 0.0, is_closed: false, improved_at: Instant::now() };
        for objective in Objective::ALL {
            state.bounds[objective] = bounds[objective].max(precision.offset(objective));
        }
        let steadiest = MoveCounter::of_rest(plant)
            .map(|counter| Mutex::new(Steadiest { plant: plant.clone(), counter, best: None }));
        Self { precision, state: Mutex::new(state), is_proved: AtomicBool::new(false), steadiest }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn precision(&self) -> &Precision {
        &self.precision
    }

    pub fn best(&self) -> Option<Arc<Schedule>> {
        self.state().best.clone()
    }

    fn steadiest(&self) -> Option<MutexGuard<'_, Steadiest>> {
        self.steadiest.as_ref().map(|steadiest| steadiest.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The schedule for the user: the best, after the cost of its moves if it replaces an earlier plan.
    pub fn chosen(&self) -> Option<Arc<Schedule>> {
        self.steadiest().map_or_else(|| self.best(), |steadiest| steadiest.best.as_ref().map(|best| best.0.clone()))
    }

    /// The first objective of the best schedule.
    pub fn value(&self) -> Option<f64> {
        self.best().map(|best| best.figures()[self.precision.objective()])
    }

    /// Each holds for every schedule of the plant, with any number of runs.
    pub fn bounds(&self) -> Figures {
        self.state().bounds
    }

    /// Keeps `schedule` if it ranks before the best so far, and says whether it did.
    pub fn offer(&self, schedule: Schedule) -> bool {
        let schedule = Arc::new(schedule);
        self.steadiest().iter_mut().for_each(|steadiest| steadiest.offer(&schedule, &self.precision));
        let mut state = self.state();
        let is_better = state.best.as_ref().is_none_or(|best| schedule.compare(best, &self.precision).is_lt());
        if is_better {
            if !self.meets(&state, schedule.figures()[self.precision.objective()]) {
                state.improved_at = Instant::now();
            }
            state.best = Some(schedule);
            self.note_proof(&state);
        }
        is_better
    }

    /// `bound` must hold for every schedule of the plant, with any number of runs.
    pub fn raise(&self, objective: Objective, bound: f64) {
        let mut state = self.state();
        state.bounds[objective] = state.bounds[objective].max(bound);
        self.note_proof(&state);
    }

    /// `bound` must hold for the first objective of every schedule within the limit on runs.
    pub fn raise_within_runs(&self, bound: f64) {
        let mut state = self.state();
        state.bound_within_runs = state.bound_within_runs.max(bound);
    }

    pub fn bound_within_runs(&self) -> f64 {
        self.state().bound_within_runs
    }

    /// Whether only a schedule with more runs than the limit could be better in the first objective.
    pub fn is_proved_within_runs(&self) -> bool {
        let state = self.state();
        self.is_proved() || self.meets(&state, state.bound_within_runs)
    }

    /// Whether an infinite bound says that there is no schedule.
    pub fn is_infeasible(&self) -> bool {
        self.best().is_none() && self.bounds()[self.precision.objective()].is_infinite()
    }

    pub fn is_infeasible_within_runs(&self) -> bool {
        self.is_infeasible() || (self.best().is_none() && self.bound_within_runs().is_infinite())
    }

    /// Ends the work on the first objective, as after a solver's proof. It claims nothing.
    pub fn close(&self) {
        let mut state = self.state();
        state.is_closed = true;
        self.note_proof(&state);
    }

    /// Whether the best schedule meets the bound of the first objective, or that is closed. It is cheap to ask.
    pub fn is_proved(&self) -> bool {
        self.is_proved.load(Ordering::Relaxed)
    }

    /// When the first objective last fell.
    pub fn improved_at(&self) -> Instant {
        self.state().improved_at
    }

    fn meets(&self, state: &State, bound: f64) -> bool {
        let first = self.precision.objective();
        state.best.as_ref().is_some_and(|best| self.precision.meets(first, best.figures()[first], bound))
    }

    fn note_proof(&self, state: &State) {
        let is_met = self.meets(state, state.bounds[self.precision.objective()]);
        self.is_proved.store(is_met || state.is_closed, Ordering::Relaxed);
    }
}
