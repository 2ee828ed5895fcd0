//! What came of a solver's run.

use super::process::{Ending, Finished, Stop};
use super::programs::RELATIVE_GAP;
use super::{Standing, Task};
use crate::incumbent::Incumbent;
use crate::milp::solution::{Claim, Content};
use crate::model::read;
use crate::proof::SolverEvidence;
use crate::schedule::Schedule;
use crate::{Error, InputOptions, Solution};

pub enum Outcome {
    Solved(Box<Schedule>, SolverEvidence),
    /// With the reason and the next step.
    Infeasible(read::no_schedule::InfeasibleModel),
    /// It found none in the time that it had, but its log may have a bound.
    NoSchedule {
        reason: String,
        evidence: SolverEvidence,
    },
    /// It crashed, or wrote nothing usable.
    Failed(Error),
    /// The plant was proved without it.
    Dismissed,
    /// The time was up before its model was written.
    NotReached,
}

/// What a solver left in its solution file.
enum Written {
    Nothing,
    Schedule(Box<Schedule>, SolverEvidence),
    Infeasible,
    /// A sound file that holds no schedule.
    NoSchedule(Error),
    Unreadable(Error),
}

impl Outcome {
    pub(super) fn new(name: &str, task: &Task<'_>, finished: &Finished, standing: Standing) -> Self {
        if finished.ending == Ending::Stopped(Stop::Dismissed) {
            return Self::Dismissed;
        }
        let log = finished.log_text();
        let no_schedule = |reason: String| {
            let content = Content { objective: standing.best, dual_bound: standing.bound, ..Content::default() };
            let evidence = SolverEvidence::new(&content, task.map.facts(true, None), None);
            Self::NoSchedule { reason: format!("{name} {reason}"), evidence }
        };
        let request = task.request;
        let is_out_of_time = finished.seconds >= request.seconds_asked().min(request.whole_seconds_asked());
        match (Written::read(task, standing), finished.ending) {
            (Written::Schedule(schedule, evidence), _) => Self::Solved(schedule, evidence),
            (_, Ending::Stopped(_)) => no_schedule("was interrupted".into()),
            (_, Ending::Overran) => no_schedule(format!("ran past its time limit and was stopped{log}")),
            // CBC says "infeasible" if its time runs out while it preprocesses.
            (Written::Infeasible | Written::NoSchedule(_), _) if is_out_of_time => {
                no_schedule("found no schedule within the time limit".into())
            }
            (Written::Infeasible, _) => Self::Infeasible(read::no_schedule::infeasible(task.map, true)),
            (Written::NoSchedule(error), _) => no_schedule(format!("gave no schedule: {error}")),
            (Written::Nothing, _) if is_out_of_time => {
                no_schedule(format!("wrote no solution within the time limit{log}"))
            }
            (Written::Nothing, Ending::Exited(status)) => {
                Self::Failed(Error::Solver(format!("{name} wrote no solution ({status}){log}")))
            }
            (Written::Unreadable(error), Ending::Exited(status)) => {
                Self::Failed(Error::Solver(format!("{name} failed ({status}): {error}{log}")))
            }
        }
    }

    /// Whether the solver has shown that nothing in its model is better than the incumbent.
    pub fn proves(&self, incumbent: &Incumbent) -> bool {
        let Self::Solved(_, evidence) = self else { return false };
        incumbent.value().is_some_and(|value| evidence.proves(incumbent.precision(), value))
    }
}

impl Written {
    fn read(task: &Task<'_>, standing: Standing) -> Self {
        let file = task.workspace.path(&task.workspace.files.solution);
        if !file.exists() {
            return Self::Nothing;
        }
        let mut solution = match Solution::load_as(&file, "the solver's answer", &InputOptions::default()) {
            Ok(solution) => solution,
            Err(error) => return Self::Unreadable(error),
        };
        add_log(&mut solution.content, standing);
        match read::interpret(&solution, task.map, true) {
            Ok((schedule, evidence)) => Self::Schedule(Box::new(schedule), evidence),
            Err(_) if solution.content.claim == Claim::Infeasible => Self::Infeasible,
            Err(error) if error.is_no_schedule() => Self::NoSchedule(error),
            Err(error) => Self::Unreadable(error),
        }
    }
}

/// Most solution files have no bound, and some do not say that the gap was closed.
fn add_log(content: &mut Content, standing: Standing) {
    content.dual_bound = content.dual_bound.or(standing.bound);
    if standing.is_closed && content.claim.may_have_schedule() {
        (content.claim, content.gap) = (Claim::Optimal, Some(RELATIVE_GAP));
    }
}
