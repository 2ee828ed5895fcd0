//! A solver's part in `solve`: its start, its model, its time, and what its answer means for the others.

use std::thread;
use std::time::{Duration, Instant};

use super::builtin::Builtin;
use super::external::{External, Outcome, Request, Standing, Stop, Task, Workspace};
use super::supervisor::Message;
use super::team::Team;
use crate::model::Findings;
use crate::{Error, Model};

/// The most of the time limit that the search for a start takes, if no other thread searches on.
const START_SHARE_IN_TURN: f64 = 0.4;
const START_SHARE_BESIDE: f64 = 0.15;
/// The steps spent on the bounds that the model starts from, for each second that is left: about 2% of the time.
const TIGHTENING_PER_SECOND: f64 = 1e7;

pub struct SolverJob {
    pub external: External,
    pub workspace: Workspace,
    /// Whether the user asked for this solver or its files.
    pub is_named: bool,
}

impl SolverJob {
    /// While other threads do the built-in work.
    pub fn run_beside(&self, team: &Team<'_>) -> Option<Outcome> {
        let has_settled = search_for_start(team, START_SHARE_BESIDE);
        let outcome = self.run_on_sequence(team, has_settled);
        team.hold_proofs(false);
        team.search_to_the_end();
        outcome
    }

    /// With one thread for everything.
    pub fn run_in_turn(&self, team: &Team<'_>) -> Option<Outcome> {
        let mut builtin = Builtin::new(team, true);
        if !self.is_named {
            builtin.begin();
        }
        let has_settled = search_for_start(team, START_SHARE_IN_TURN);
        let is_search_better = !self.is_named && !has_settled && team.incumbent.best().is_some();
        let outcome = if is_search_better { None } else { self.run_on_sequence(team, has_settled) };
        builtin.finish();
        outcome
    }

    /// On a plant that is too large for the solver to beat the search, it may still settle whether any schedule exists.
    pub fn run_if_nothing_is_found(&self, team: &Team<'_>) -> Option<Outcome> {
        let mut builtin = Builtin::new(team, team.threads() == 1);
        builtin.begin();
        if team.incumbent.best().is_none() {
            search_for_start(team, START_SHARE_IN_TURN);
        }
        let outcome = team.incumbent.best().is_none().then(|| self.run_on_sequence(team, false)).flatten();
        builtin.finish();
        outcome
    }

    /// With one of the paper's models. A brief search stands by in case the solver is cut short.
    pub fn run_alone(&self, team: &Team<'_>) -> Result<Outcome, Error> {
        let began = Instant::now();
        let model = Model::new(team.problem.plant(), &team.options.model)?;
        thread::scope(|scope| {
            scope.spawn(|| team.search_briefly(team.share(START_SHARE_BESIDE)));
            let outcome = self.run(team, model, began, false, &|| team.is_interrupted().then_some(Stop::Interrupted));
            team.stop();
            outcome
        })
    }

    /// `None` if the solver was not needed.
    fn run_on_sequence(&self, team: &Team<'_>, has_settled: bool) -> Option<Outcome> {
        let outcome = self.try_sequence(team, has_settled).unwrap_or_else(|error| Some(Outcome::Failed(error)))?;
        let outcome = match (outcome, team.incumbent.value()) {
            (Outcome::Solved(schedule, evidence), Some(rival)) => Outcome::Solved(schedule, evidence.beside(rival)),
            (outcome, _) => outcome,
        };
        match &outcome {
            Outcome::Solved(schedule, _) => drop(team.incumbent.offer((**schedule).clone())),
            Outcome::Infeasible(_) if team.incumbent.best().is_none() => team.stop(),
            Outcome::Infeasible(_)
            | Outcome::NoSchedule { .. }
            | Outcome::Failed(_)
            | Outcome::Dismissed
            | Outcome::NotReached => {}
        }
        match outcome.proves(team.incumbent) {
            true if team.problem.is_exact => team.incumbent.close(),
            true => team.settle_within_runs(),
            false => {}
        }
        team.review();
        Some(outcome)
    }

    fn try_sequence(&self, team: &Team<'_>, has_settled: bool) -> Result<Option<Outcome>, Error> {
        let (began, incumbent) = (Instant::now(), team.incumbent);
        let keeps_files = team.options.keep.is_some();
        if self.is_named && incumbent.is_proved() && !keeps_files {
            let name = self.external.name();
            team.send(Message::Note(format!("the built-in search met the lower bound, so {name} was not needed")));
        }
        let limit = if keeps_files { team.outer_limit() } else { team.search_limit() };
        if limit.is_reached() {
            return Ok(None);
        }
        let work = (TIGHTENING_PER_SECOND * limit.time_left().map_or(f64::MAX, |left| left.as_secs_f64())) as usize;
        let findings = Findings::of(incumbent).tightened(team.problem, work.min(Findings::MOST_WORK));
        let model = Model::sequence(team.problem, &team.options.model, &findings)?;
        let stop = || {
            // Whoever keeps the files wants a solution among them, if that is quickly had.
            let is_spared = keeps_files && began.elapsed() < team.solvers_lead();
            let dismissal = (team.is_search_stopped() && !is_spared).then_some(Stop::Dismissed);
            team.is_interrupted().then_some(Stop::Interrupted).or(dismissal)
        };
        self.run(team, model, began, has_settled, &stop).map(Some)
    }

    /// `began` is when the building of the model began.
    fn run(
        &self,
        team: &Team<'_>,
        model: Model<'_>,
        began: Instant,
        has_settled: bool,
        stop: &dyn Fn() -> Option<Stop>,
    ) -> Result<Outcome, Error> {
        model.warnings().iter().for_each(|warning| team.send(Message::Note(warning.clone())));
        let limit = team.outer_limit();
        let (map, has_start) = match self.external.write_files(&model, &self.workspace, limit) {
            Err(_) if limit.is_reached() => return Ok(Outcome::NotReached),
            written => written?,
        };
        drop(model);
        // Reading a solution is quicker than building and writing its model.
        let time = limit.time_left().unwrap_or(Duration::MAX).saturating_sub(began.elapsed() / 2);
        let threads = if self.is_named { team.options.threads } else { Some(1) };
        let request = Request { time, threads, has_start, trusts_start: has_start && has_settled };
        let facts = map.facts(true, None);
        let mut watch = |line: &str, standing: Standing| {
            let best = standing.best.map(|best| best + facts.offset);
            let bound = standing.bound.filter(|_| facts.is_exact).map(|bound| bound + facts.offset);
            team.show_solver(Some((self.external.name(), Standing { best, bound, ..standing })));
            team.send(Message::Log(line.into()));
        };
        let outcome = self.external.run(&Task { workspace: &self.workspace, map: &map, request, stop }, &mut watch);
        team.show_solver(None);
        outcome
    }
}

/// Says whether the search stopped improving before its time was up.
fn search_for_start(team: &Team<'_>, share: f64) -> bool {
    const PATIENCE: u64 = 3;
    let began = Instant::now();
    team.search(team.share(share), PATIENCE);
    began.elapsed() < team.share(0.9 * share)
}
