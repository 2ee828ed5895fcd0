//! The best schedule and the best bounds so far, which all workers on a plant share.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::plant::{Figures, Objective, Plant};
use crate::proof::Precision;
use crate::schedule::Schedule;

pub struct Incumbent {
    precision: Precision,
    state: Mutex<State>,
    is_proved: AtomicBool,
}

struct State {
    best: Option<Arc<Schedule>>,
    bounds: Figures,
}

impl Incumbent {
    pub fn new(plant: &Plant, bounds: Figures) -> Self {
        let state = Mutex::new(State { best: None, bounds });
        Self { precision: Precision::new(plant), state, is_proved: AtomicBool::new(false) }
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

    /// Each holds for every schedule of the plant, with any number of runs.
    pub fn bounds(&self) -> Figures {
        self.state().bounds
    }

    /// Keeps `schedule` if it ranks before the best so far, and says whether it did.
    pub fn offer(&self, schedule: Schedule) -> bool {
        let mut state = self.state();
        let is_better = state.best.as_ref().is_none_or(|best| self.precision.compare(&schedule, best).is_lt());
        if is_better {
            state.best = Some(Arc::new(schedule));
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

    /// Whether the best schedule meets the bound of the first objective. It is cheap to ask.
    pub fn is_proved(&self) -> bool {
        self.is_proved.load(Ordering::Relaxed)
    }

    fn note_proof(&self, state: &State) {
        let first = self.precision.objective();
        let meets = |best: &Arc<Schedule>| self.precision.meets(first, best.figures()[first], state.bounds[first]);
        self.is_proved.store(state.best.as_ref().is_some_and(meets), Ordering::Relaxed);
    }
}
