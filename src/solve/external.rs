//! One run of an outside solver on a model.

use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::Solver;
use super::process::{self, Ending, Finished};
use super::programs::{
    self, LOG_FILE, MAP_FILE, MODEL_FILE, OPTIONS_FILE, Program, RELATIVE_GAP, Request, SOLUTION_FILE, START_FILE,
    Standing,
};
use super::workspace::Workspace;
use crate::milp::solution::{Claim, Content};
use crate::model::read;
use crate::proof::SolverEvidence;
use crate::schedule::Schedule;
use crate::wording::printable;
use crate::{Error, InputOptions, Model, ModelFormat, ModelMap, Solution, StartFormat};

pub enum External {
    Known(Program, PathBuf),
    /// The words of a user's command.
    Custom(Vec<String>),
}

/// What came of a run.
pub enum Verdict {
    Schedule(Schedule, SolverEvidence),
    /// With the reason and the next step.
    Infeasible(String),
    /// No schedule, in the time that it had.
    EmptyHanded {
        reason: String,
        evidence: SolverEvidence,
    },
    /// It crashed, or wrote nothing usable.
    Failed(Error),
}

impl External {
    /// `None` stands for the built-in search.
    pub fn find(solver: &Solver) -> Result<Option<Self>, Error> {
        let known = |program: Program| Some(Self::Known(program, program.locate()?));
        let program = match solver {
            Solver::Builtin => return Ok(None),
            Solver::Auto => return Ok(Program::BY_PREFERENCE.into_iter().find_map(known)),
            Solver::Command(line) => return Self::custom(line).map(Some),
            Solver::Highs => Program::Highs,
            Solver::Scip => Program::Scip,
            Solver::Cbc => Program::Cbc,
            Solver::Glpk => Program::Glpk,
        };
        known(program).map(Some).ok_or_else(|| missing(program.name()))
    }

    fn custom(line: &str) -> Result<Self, Error> {
        let words =
            shlex::split(line).ok_or_else(|| Error::Options("--solver-cmd has a quote that is never closed".into()))?;
        if !words.iter().skip(1).any(|word| word.contains("{model}")) {
            return Err(Error::Options("--solver-cmd needs {model}, as in 'mysolver {model} {solution}'".into()));
        }
        if let Some(word) = words.iter().find(|word| [">", "|", "&&", ";", "<", ">{solution}"].contains(&word.as_str()))
        {
            return Err(Error::Options(format!(
                "--solver-cmd runs no shell, so `{word}` has no meaning; without {{solution}}, what the solver prints is read"
            )));
        }
        which::which(&words[0]).map_err(|_| missing(&words[0]))?;
        Ok(Self::Custom(words))
    }

    pub fn name(&self) -> String {
        match self {
            Self::Known(program, _) => program.name().into(),
            Self::Custom(words) => printable(&words[0]),
        }
    }

    fn mentions(&self, placeholder: &str) -> bool {
        matches!(self, Self::Custom(words) if words.iter().any(|word| word.contains(placeholder)))
    }

    /// Writes the model, its map and any start, and says whether there is a start.
    pub fn write_files(&self, model: &Model<'_>, workspace: &Workspace) -> Result<(ModelMap, bool), Error> {
        let map = model.map(&workspace.path(MAP_FILE));
        workspace.write(MAP_FILE, |out| map.write(out))?;
        workspace.write(MODEL_FILE, |out| model.write(ModelFormat::Mps, out))?;
        let start_format = match self {
            Self::Known(program, _) => program.start_format(),
            Self::Custom(_) => self.mentions("{start}").then_some(StartFormat::Miplib),
        };
        let start_format = start_format.filter(|_| model.has_start());
        if let Some(format) = start_format {
            workspace.write(START_FILE, |out| model.write_start(ModelFormat::Mps, format, out))?;
        }
        Ok((map, start_format.is_some()))
    }

    fn command(&self, workspace: &Workspace, request: Request) -> Result<Command, Error> {
        Ok(match self {
            Self::Known(program, path) => {
                if let Some(options) = program.options_file(request) {
                    workspace.write(OPTIONS_FILE, |out| out.write_all(options.as_bytes()))?;
                }
                let mut command = Command::new(path);
                command.args(program.arguments(request)).current_dir(&workspace.folder);
                command
            }
            Self::Custom(words) => {
                let mut command = Command::new(&words[0]);
                command.args(programs::fill_in(&words[1..], &workspace.folder, request));
                command
            }
        })
    }

    /// `watch` gets each line of the log, and `None` now and then.
    pub fn run(
        &self,
        workspace: &Workspace,
        map: &ModelMap,
        request: Request,
        stop: &AtomicBool,
        watch: &mut dyn FnMut(Option<&str>, Standing),
    ) -> Result<Verdict, Error> {
        let solution_file = workspace.path(SOLUTION_FILE);
        let prints_solution = matches!(self, Self::Custom(_)) && !self.mentions("{solution}");
        // Solvers check the clock only now and then.
        let patience = Duration::try_from_secs_f64(request.seconds * 1.1 + 2.0).unwrap_or(Duration::MAX);
        let (began, mut standing) = (Instant::now(), Standing::default());
        let mut follow = |line: Option<&str>| {
            if let (Self::Known(program, _), Some(line)) = (self, line) {
                program.read_log_line(line, &mut standing);
            }
            watch(line, standing);
        };
        let stdout = prints_solution.then_some(solution_file.as_path());
        let finished = process::run(
            self.command(workspace, request)?,
            &workspace.path(LOG_FILE),
            stdout,
            patience,
            stop,
            &mut follow,
        )
        .map_err(|cause| Error::Solver(format!("cannot run {}: {cause}", self.name())))?;
        if standing.refused_option && request.trusts_start {
            // An older HiGHS lacks some of the tuning.
            return self.run(workspace, map, Request { trusts_start: false, ..request }, stop, watch);
        }
        let is_out_of_time = began.elapsed().as_secs_f64() >= request.seconds;
        let solution = solution_file
            .exists()
            .then(|| Solution::load_as(&solution_file, "the solver's answer", &InputOptions::default()));
        Ok(self.judge(solution, map, &finished, standing, is_out_of_time))
    }

    fn judge(
        &self,
        solution: Option<Result<Solution, Error>>,
        map: &ModelMap,
        finished: &Finished,
        standing: Standing,
        is_out_of_time: bool,
    ) -> Verdict {
        let name = self.name();
        let log = if finished.tail.is_empty() {
            "; its log is empty".into()
        } else {
            format!("; its log ends:{}", finished.tail)
        };
        let hung = format!("{name} ran past its time limit and was stopped{log}");
        let content = Content { objective: standing.best, dual_bound: standing.bound, ..Content::default() };
        let evidence = SolverEvidence::new(&content, map.facts(true, None), None);
        let empty_handed = |reason: String| Verdict::EmptyHanded { reason, evidence };
        let interpreted = solution.map(|solution| {
            let mut solution = solution?;
            let content = &mut solution.content;
            content.dual_bound = content.dual_bound.or(standing.bound);
            if standing.is_closed && content.claim.may_have_schedule() {
                (content.claim, content.gap) = (Claim::Optimal, Some(RELATIVE_GAP));
            }
            Ok((read::interpret(&solution, map, true), solution.content.claim))
        });
        match (interpreted, finished.ending) {
            (Some(Ok((Ok((schedule, evidence)), _))), _) => Verdict::Schedule(schedule, evidence),
            (_, Ending::Interrupted) => empty_handed(format!("{name} was interrupted")),
            (_, Ending::Hung) => empty_handed(hung),
            // CBC says "infeasible" if its time runs out while it preprocesses.
            (Some(Ok((_, Claim::Infeasible))), _) if !is_out_of_time => {
                Verdict::Infeasible(read::no_schedule::infeasible(map, true))
            }
            (Some(Ok((_, Claim::Infeasible | Claim::EmptyHanded(_)))), _) if is_out_of_time => {
                empty_handed(format!("{name} found no schedule within the time limit"))
            }
            (Some(Ok((Err(error), _))), _) if error.is_no_schedule() => {
                empty_handed(format!("{name} gave no schedule: {error}"))
            }
            (Some(Ok((Err(error), _)) | Err(error)), Ending::Exited(status)) => {
                Verdict::Failed(Error::Solver(format!("{name} failed ({status}): {error}{log}")))
            }
            (None, Ending::Exited(_)) if is_out_of_time => {
                empty_handed(format!("{name} wrote no solution within the time limit{log}"))
            }
            (None, Ending::Exited(status)) => {
                Verdict::Failed(Error::Solver(format!("{name} wrote no solution ({status}){log}")))
            }
        }
    }
}

fn missing(program: &str) -> Error {
    Error::Solver(format!(
        "cannot run the solver: `{}` is not on PATH; install it, or use --solver builtin",
        printable(program)
    ))
}
