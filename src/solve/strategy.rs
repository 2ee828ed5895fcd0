//! Who works on a plant: the search, the proofs and a solver.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use super::builtin::Builtin;
use super::conclusion::conclude;
use super::external::{External, Outcome, Workspace};
use super::solver_job::SolverJob;
use super::supervisor::supervise;
use super::team::Team;
use super::{Event, SolveOptions, Solver};
use crate::commands::replan;
use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::model::formulation::{Choice, sequence};
use crate::model::outlook::solver_has_a_chance;
use crate::model::size;
use crate::problem::Problem;
use crate::{Answer, Error, Improvement, Plant, bound, infeasibility};

/// The part that a solver plays.
enum Role {
    None,
    /// Its model would be too large.
    Refused(Error),
    /// It has no chance at this size, and is tried only if the search finds no schedule.
    Reserve(SolverJob),
    /// It takes one of the threads.
    Helper(SolverJob),
    /// The user asked for it or for its files, so it runs at any size, ahead of the built-in proofs.
    Named(SolverJob),
    /// Whoever asks for one of the paper's models wants the solver's answer.
    Sole(SolverJob),
}

pub fn run(plant: &Plant, options: &SolveOptions, on_event: &mut dyn FnMut(Event<'_>)) -> Result<Answer, Error> {
    let began = Instant::now();
    let external = External::find(options)?;
    let (choice, earlier) = replan::choice_and_start(plant, &options.model)?;
    // Copying a large plant takes time, which there is none of at the end.
    let copy = plant.clone();
    let problem = Problem::within(plant, choice.runs(plant), preparation_limit(options));
    if let Err(why) = infeasibility::check(&problem, preparation_limit(options)) {
        return Ok(Answer::Infeasible(why));
    }
    let role = Role::new(external, choice, &problem, options, on_event)?;
    let quick_limit = preparation_limit(options);
    let incumbent = Incumbent::new(plant, bound::quick(&problem, quick_limit));
    let lacks_quick_bounds = quick_limit.is_reached();

    let end = began.checked_add(working_time(plant, options.time_limit));
    if let Some(earlier) = &earlier {
        earlier.warnings.iter().for_each(|warning| on_event(Event::Note(warning)));
        let limit = Limit { end: began.checked_add(options.time_limit / 2), stop: Some(&options.stop) };
        earlier.offer(&problem, &incumbent, limit);
    }

    let on_event = &mut with_improvements(on_event, plant, &incumbent, began);
    let new_team = |messages| Team::new(&problem, &incumbent, options, began, end, lacks_quick_bounds, messages);
    let is_sole = matches!(role, Role::Sole(_));
    let outcome = supervise(new_team, on_event, |team| role.play(team))?;
    let is_settled = incumbent.is_proved_within_runs() || outcome.as_ref().is_some_and(|o| o.proves(&incumbent));
    if is_settled && !is_sole {
        incumbent.close();
        supervise(new_team, on_event, Team::improve_later_objectives);
    }
    if incumbent.best().is_none() && !is_sole {
        // Naming the orders that clash is of more use than saying that some do.
        if let Err(why) = infeasibility::check_thoroughly(&problem, Limit { end, stop: Some(&options.stop) }) {
            return Ok(Answer::Infeasible(why));
        }
    }
    let is_out_of_time = began.elapsed() >= options.time_limit.mul_f64(0.8);
    Ok(match (conclude(copy, &incumbent, choice, outcome, options, is_out_of_time)?, earlier) {
        (Answer::Found(report), Some(earlier)) => Answer::Found(Box::new(report.with_baseline(earlier.baseline))),
        (answer, _) => answer,
    })
}

/// Before any event, tells of the best schedule if that is new.
fn with_improvements(
    on_event: &mut dyn FnMut(Event<'_>),
    plant: &Plant,
    incumbent: &Incumbent,
    began: Instant,
) -> impl FnMut(Event<'_>) {
    let (mut told, standing) = (None, plant.standing());
    move |event| {
        if let Some(best) = incumbent.chosen().filter(|best| told.as_ref().is_none_or(|told| !Arc::ptr_eq(told, best)))
        {
            let (schedule, bounds) = (&**told.insert(best), incumbent.bounds());
            let whole = plant.is_rest().then(|| schedule.behind_fixed_runs(plant, &standing).ok());
            if let Some(schedule) = whole.as_ref().map_or(Some(schedule), Option::as_ref) {
                on_event(Event::Better(Improvement { plant: &standing, schedule, bounds, elapsed: began.elapsed() }));
            }
        }
        on_event(event);
    }
}

/// For each step that comes before the search. Cut short, it gives less but nothing false.
fn preparation_limit(options: &SolveOptions) -> Limit<'_> {
    const LEAST: Duration = Duration::from_millis(15);
    Limit { end: None, stop: Some(&options.stop) }.within(LEAST.max(options.time_limit / 20))
}

/// The time limit less what it takes to stop the workers and to write the reports.
fn working_time(plant: &Plant, time_limit: Duration) -> Duration {
    const TO_STOP: Duration = Duration::from_millis(20);
    const FOR_EACH_ORDER: Duration = Duration::from_micros(40);
    let reserve = TO_STOP + time_limit.min(Duration::from_secs(60)) / 200 + FOR_EACH_ORDER * plant.orders.len() as u32;
    time_limit - reserve.min(time_limit / 4)
}

impl Role {
    fn new(
        external: Option<External>,
        choice: Choice,
        problem: &Problem<'_>,
        options: &SolveOptions,
        on_event: &mut dyn FnMut(Event<'_>),
    ) -> Result<Self, Error> {
        let is_auto = options.solver == Solver::Auto;
        let is_sequence = matches!(choice, Choice::Sequence { .. });
        let Some(external) = external else {
            if !is_sequence {
                let missing = if is_auto { "no solver is on PATH, and " } else { "" };
                return Err(Error::Options(format!(
                    "{missing}the built-in search uses no `{choice}` model; leave out --formulation and --events"
                )));
            }
            if is_auto {
                on_event(Event::Note(
                    "no solver (highs, scip, cbc or glpsol) is on PATH, so the built-in search is used",
                ));
            }
            return Ok(Self::None);
        };
        let name = external.name();
        let job = |is_named| {
            let workspace = Workspace::new(options.keep.as_deref(), problem.plant(), external.files())?;
            Ok(SolverJob { external, workspace, is_named })
        };
        if !is_sequence {
            return job(true).map(Self::Sole);
        }
        if let Err(too_large) = check_size(problem, options) {
            on_event(Event::Note(&format!("only the built-in search is used, as {too_large}")));
            return Ok(Self::Refused(too_large));
        }
        if !is_auto || options.keep.is_some() {
            return job(true).map(Self::Named);
        }
        let has_a_chance = solver_has_a_chance(problem.plant(), options.time_limit);
        if !has_a_chance {
            on_event(Event::Note(&format!(
                "{name} has no chance at this size, and is skipped unless the search finds no schedule; \
                 `--solver {name}` runs it anyway"
            )));
        }
        let role = if has_a_chance { Self::Helper } else { Self::Reserve };
        // A solver that nobody asked for must not make the command fail.
        Ok(job(false).map(role).unwrap_or_else(|error| {
            on_event(Event::Note(&format!("only the built-in search is used: {error}")));
            Self::None
        }))
    }

    /// Does all the work on the first objective, and gives what came of the solver if it was tried.
    fn play(self, team: &Team<'_>) -> Result<Option<Outcome>, Error> {
        let threads = team.threads();
        let builtin_alone = || on_threads(team, threads, || Builtin::new(team, threads == 1).finish());
        Ok(match self {
            Self::None => {
                builtin_alone();
                None
            }
            Self::Refused(too_large) => {
                builtin_alone();
                team.incumbent.best().ok_or(too_large)?;
                None
            }
            Self::Sole(job) => Some(job.run_alone(team)?),
            Self::Reserve(job) => on_threads(team, threads, || job.run_if_nothing_is_found(team)),
            Self::Helper(job) | Self::Named(job) if threads == 1 => job.run_in_turn(team),
            Self::Helper(job) | Self::Named(job) => {
                // A named solver gets --threads itself.
                let others = if job.is_named && team.options.threads.is_some() { 1 } else { threads - 1 };
                team.hold_proofs(job.is_named);
                thread::scope(|scope| {
                    scope.spawn(|| on_threads(team, others, || Builtin::new(team, others == 1).finish()));
                    job.run_beside(team)
                })
            }
        })
    }
}

/// Does `work` on this thread, while the other threads search.
fn on_threads<T>(team: &Team<'_>, threads: usize, work: impl FnOnce() -> T) -> T {
    thread::scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|| team.search_to_the_end());
        }
        work()
    })
}

/// Building a model cannot be interrupted, so one that would use up the time is not begun.
fn check_size(problem: &Problem<'_>, options: &SolveOptions) -> Result<(), Error> {
    const NONZEROS_IN_A_SECOND: f64 = 1.5e6;
    size::check_sequence(problem, &options.model, None)?;
    let nonzeros = sequence::size(problem, None).nonzeros;
    if nonzeros <= NONZEROS_IN_A_SECOND * options.time_limit.as_secs_f64().max(0.5) {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the model would have about {nonzeros:.0} nonzeros, too many to write and solve within --time-limit"
    )))
}
