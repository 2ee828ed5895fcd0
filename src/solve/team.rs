//! What the workers on a plant share, and when they stop.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::SyncSender;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::SolveOptions;
use super::external::Standing;
use super::supervisor::Message;
use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::problem::Problem;
use crate::search::{self, Effort};
use crate::wording::number;

/// A search that has all the time left ends after so many brief searches' work without a gain.
const PATIENCE: u64 = 100;

pub struct Team<'a> {
    pub problem: &'a Problem<'a>,
    pub incumbent: &'a Incumbent,
    pub options: &'a SolveOptions,
    pub began: Instant,
    end: Option<Instant>,
    /// Whether the quick bounds were cut short, so as not to hold up the search.
    pub lacks_quick_bounds: bool,
    messages: SyncSender<Message>,
    /// The searches and the solver stop at this.
    stop_searching: AtomicBool,
    /// The exact search and the bounds stop at this.
    stop_proving: AtomicBool,
    /// Set once only a schedule with more runs than the limit could be better.
    give_up_on_more_runs: OnceLock<Instant>,
    /// Whether the team was formed after the proof, and so does not stop for it.
    is_after_proof: bool,
    are_proofs_held: AtomicBool,
    searches: AtomicU64,
    /// The solver that is running, with its figures as values of the first objective.
    solver: Mutex<Option<(String, Standing)>>,
}

impl<'a> Team<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        incumbent: &'a Incumbent,
        options: &'a SolveOptions,
        began: Instant,
        end: Option<Instant>,
        lacks_quick_bounds: bool,
        messages: SyncSender<Message>,
    ) -> Self {
        Self {
            problem,
            incumbent,
            options,
            began,
            end,
            lacks_quick_bounds,
            messages,
            stop_searching: AtomicBool::new(false),
            stop_proving: AtomicBool::new(false),
            give_up_on_more_runs: OnceLock::new(),
            is_after_proof: incumbent.is_proved(),
            are_proofs_held: AtomicBool::new(false),
            searches: AtomicU64::new(0),
            solver: Mutex::new(None),
        }
    }

    pub fn threads(&self) -> usize {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        self.options.threads.map_or(cores, |threads| threads.min(cores.max(2)))
    }

    /// This share of the time limit.
    pub fn share(&self, share: f64) -> Duration {
        self.options.time_limit.mul_f64(share)
    }

    /// How long the built-in proofs wait for a solver that the user asked for.
    pub fn solvers_lead(&self) -> Duration {
        self.share(0.02).max(Duration::from_millis(1500))
    }

    pub fn search_limit(&self) -> Limit<'_> {
        Limit { end: self.end, stop: Some(&self.stop_searching) }
    }

    pub fn proof_limit(&self) -> Limit<'_> {
        Limit { end: self.end, stop: Some(&self.stop_proving) }
    }

    /// Ends only with the time or at the user's wish.
    pub fn outer_limit(&self) -> Limit<'_> {
        Limit { end: self.end, stop: Some(&self.options.stop) }
    }

    /// Searches for at most `time`, with `patience` in brief searches.
    pub fn search(&self, time: Duration, patience: u64) {
        let brief = Effort::brief(self.problem);
        self.search_with(Effort { work: u64::MAX, patience: brief.work.saturating_mul(patience), ..brief }, time);
    }

    pub fn search_briefly(&self, time: Duration) {
        self.search_with(Effort::brief(self.problem), time);
    }

    pub fn search_to_the_end(&self) {
        self.search(Duration::MAX, PATIENCE);
    }

    fn search_with(&self, effort: Effort<'_>, time: Duration) {
        /// Odd and large, so that the searches of different seeds never coincide.
        const SEED_STEP: u64 = 0x9e37_79b9_7f4a_7c15;
        let limit = self.search_limit().within(time);
        let earlier = self.searches.fetch_add(1, Relaxed);
        // However late it is, one search builds a first schedule.
        if !limit.is_reached() || (earlier == 0 && self.incumbent.best().is_none()) {
            let seed = self.options.seed.wrapping_mul(SEED_STEP).wrapping_add(earlier);
            search::run(self.problem, self.incumbent, Effort { limit, seed, ..effort });
            self.review();
        }
    }

    /// Once the first objective is closed, the search turns to the others.
    pub fn improve_later_objectives(&self) {
        thread::scope(|scope| {
            for _ in 1..self.threads() {
                scope.spawn(|| self.search_to_the_end());
            }
            self.search_to_the_end();
        });
    }

    /// Stops those whose work can gain nothing more.
    pub fn review(&self) {
        let incumbent = self.incumbent;
        let is_decided = incumbent.is_proved()
            || incumbent.is_infeasible_within_runs()
            || self.give_up_on_more_runs.get().is_some_and(|&end| Instant::now() >= end);
        if self.is_interrupted() || (is_decided && !self.is_after_proof) {
            self.stop();
        } else if incumbent.is_proved_within_runs() && !self.is_after_proof {
            self.settle_within_runs();
        }
    }

    /// Only a proof for any number of runs is left to try. It gets as long again, or a second.
    pub fn settle_within_runs(&self) {
        let half_the_rest = self.outer_limit().time_left().map_or(Duration::MAX, |left| left / 2);
        let time = self.began.elapsed().max(Duration::from_secs(1)).min(half_the_rest);
        self.give_up_on_more_runs.get_or_init(|| Instant::now() + time);
        self.stop_searching.store(true, Relaxed);
    }

    pub fn stop(&self) {
        self.stop_searching.store(true, Relaxed);
        self.stop_proving.store(true, Relaxed);
    }

    pub fn is_search_stopped(&self) -> bool {
        self.stop_searching.load(Relaxed)
    }

    pub fn is_interrupted(&self) -> bool {
        self.options.stop.load(Relaxed)
    }

    pub fn hold_proofs(&self, are_held: bool) {
        self.are_proofs_held.store(are_held, Relaxed);
    }

    pub fn are_proofs_held(&self) -> bool {
        self.are_proofs_held.load(Relaxed)
    }

    pub fn send(&self, message: Message) {
        // It fails only if the caller's thread has panicked.
        let _ = self.messages.send(message);
    }

    pub fn show_solver(&self, solver: Option<(String, Standing)>) {
        *self.solver.lock().unwrap_or_else(PoisonError::into_inner) = solver;
    }

    pub fn progress(&self) -> String {
        let solver = self.solver.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let (actor, standing) = solver.unwrap_or(("search".into(), Standing::default()));
        let objective = self.incumbent.precision().objective();
        let best = self.incumbent.value().into_iter().chain(standing.best).reduce(f64::min);
        let bound = self.incumbent.bounds()[objective].max(standing.bound.unwrap_or(0.0));
        format!(
            "{actor}: {:.1} s, best {objective} {}, bound {}",
            self.began.elapsed().as_secs_f64(),
            best.map_or("none yet".into(), number),
            number(best.map_or(bound, |best| bound.min(best)))
        )
    }
}
