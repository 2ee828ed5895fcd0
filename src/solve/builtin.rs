//! How one thread shares its time between the search, the exact search and the bounds.

use std::time::{Duration, Instant};

use super::team::Team;
use crate::bound::{self, Improver};
use crate::exact::Prover;
use crate::infeasibility;
use crate::limit::Progress;
use crate::model::outlook;
use crate::plant::Objective;

/// The most of the time limit for the first search, whose schedule the proofs prune with.
const FIRST_SEARCH_SHARE: f64 = 0.04;
/// The share of the time limit by which the proofs give way to the search.
const PROOF_SHARE: f64 = 1.0 / 3.0;
/// Slices begin short, so that whichever is quick on a small plant has its turn early.
const FIRST_SLICE: Duration = Duration::from_millis(4);
const LONGEST_SLICE: Duration = Duration::from_millis(200);
/// The exact search takes only plants that it may finish, so its slices are this much longer.
const PROVER_WEIGHT: u32 = 4;
/// Up to so many pairs of an order and a technology, a search that has stalled is likely at the optimum.
const MOST_CHOICES_OF_SMALL: usize = 150;

pub struct Builtin<'t, 'a> {
    team: &'t Team<'a>,
    /// Whether no other thread searches.
    is_alone: bool,
    /// `None` until the first search has run.
    proofs: Option<Proofs<'a>>,
}

/// Each is `None` once it can gain nothing more.
struct Proofs<'a> {
    prover: Option<Prover<'a>>,
    improver: Option<Improver<'a>>,
    slice: Duration,
}

impl<'t, 'a> Builtin<'t, 'a> {
    pub fn new(team: &'t Team<'a>, is_alone: bool) -> Self {
        Self { team, is_alone, proofs: None }
    }

    /// A brief search, then the proofs for their share of the time. A second call does nothing.
    pub fn begin(&mut self) {
        let team = self.team;
        if self.proofs.is_some() {
            return;
        }
        team.search_briefly(team.share(FIRST_SEARCH_SHARE));
        self.complete_quick_bounds();
        self.wait_for_named_solver();
        let is_wanted = !team.proof_limit().is_reached();
        self.proofs = Some(Proofs {
            prover: is_wanted.then(|| Prover::new(team.problem)).flatten(),
            improver: is_wanted.then(|| Improver::new(team.problem, team.options.time_limit)),
            slice: FIRST_SLICE,
        });
        self.prove(team.share(PROOF_SHARE / 4.0));
        self.look_for_clash();
        self.prove(team.share(PROOF_SHARE * 3.0 / 4.0));
    }

    fn complete_quick_bounds(&self) {
        let (team, problem) = (self.team, self.team.problem);
        let limit = team.proof_limit().within(team.share(PROOF_SHARE / 2.0));
        if team.lacks_quick_bounds && !limit.is_reached() {
            let bounds = bound::quick(problem, limit);
            Objective::ALL.into_iter().for_each(|objective| team.incumbent.raise(objective, bounds[objective]));
        }
    }

    /// If there is still no schedule, a few orders that clash may show that none exists.
    fn look_for_clash(&self) {
        const SHARE: f64 = 0.1;
        let (team, problem) = (self.team, self.team.problem);
        let limit = team.proof_limit().within(team.share(SHARE));
        let is_worthwhile = team.incumbent.best().is_none() && !limit.is_reached();
        if is_worthwhile && infeasibility::check_thoroughly(problem, limit).is_err() {
            team.incumbent.raise(problem.plant().objective(), f64::INFINITY);
            team.review();
        }
    }

    /// Works until the time is up or nothing is left to gain.
    pub fn finish(&mut self) {
        const PATIENCE_BEFORE_PROVING: u64 = 10;
        let team = self.team;
        self.begin();
        if self.has_prover() && outlook::choices(team.problem.plant()) <= MOST_CHOICES_OF_SMALL {
            if self.is_alone {
                team.search(team.share(PROOF_SHARE / 2.0), PATIENCE_BEFORE_PROVING);
            }
            let has_stalled = || team.incumbent.improved_at().elapsed() > team.began.elapsed() / 4;
            self.prove_while_prover_lives(has_stalled);
        }
        team.search_to_the_end();
        self.prove_while_prover_lives(|| true);
    }

    /// Whoever names a solver wants to hear from it, so on a small plant it gets there first.
    fn wait_for_named_solver(&self) {
        const PATIENCE: u64 = 3;
        let team = self.team;
        let lead = team.solvers_lead();
        let limit = team.proof_limit().within(lead);
        if team.are_proofs_held() {
            team.search(lead, PATIENCE);
        }
        while team.are_proofs_held() && !limit.is_reached() {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    fn has_prover(&self) -> bool {
        self.proofs.as_ref().is_some_and(|proofs| proofs.prover.is_some())
    }

    fn prove_while_prover_lives(&mut self, is_worthwhile: impl Fn() -> bool) {
        while self.has_prover() && is_worthwhile() && !self.team.proof_limit().is_reached() {
            self.prove_for_a_slice(Duration::MAX);
        }
    }

    fn prove(&mut self, time: Duration) {
        let began = Instant::now();
        let has_work = |proofs: &Proofs<'_>| proofs.prover.is_some() || proofs.improver.is_some();
        while self.proofs.as_ref().is_some_and(has_work) && !self.team.proof_limit().is_reached() {
            let Some(time_left) = time.checked_sub(began.elapsed()) else { break };
            self.prove_for_a_slice(time_left);
        }
    }

    fn prove_for_a_slice(&mut self, at_most: Duration) {
        let Some(Proofs { prover, improver, slice }) = &mut self.proofs else { return };
        let (incumbent, limit) = (self.team.incumbent, self.team.proof_limit().within(at_most));
        prover.take_if(|prover| prover.work(incumbent, limit.within(*slice * PROVER_WEIGHT)) == Progress::Done);
        self.team.review();
        if incumbent.best().is_none() {
            // The bounds need a schedule to aim at.
            self.team.search(at_most.min(*slice * PROVER_WEIGHT), 1);
        } else if !limit.is_reached() {
            improver.take_if(|improver| improver.work(incumbent, limit.within(*slice)) == Progress::Done);
            self.team.review();
        }
        *slice = LONGEST_SLICE.min(*slice * 2);
    }
}
