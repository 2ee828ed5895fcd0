//! One run of an outside solver on a model.

mod command_line;
mod log;
mod outcome;
mod process;
mod programs;
mod workspace;

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use command_line::CommandLine;
pub use log::Standing;
pub use outcome::Outcome;
pub use process::Stop;
use programs::Program;
pub use workspace::Workspace;
use workspace::{Files, MAP_FILE, OPTIONS_FILE};

use super::{SolveOptions, Solver};
use crate::limit::Limit;
use crate::wording::printable;
use crate::{Error, Model, ModelMap};

pub enum External {
    Known(Program, PathBuf),
    Custom(CommandLine),
}

/// What a solver is asked to do.
#[derive(Debug, Clone, Copy)]
pub struct Request {
    /// When this is up, the solver is killed.
    pub time: Duration,
    pub threads: Option<usize>,
    pub has_start: bool,
    /// Whether the start is so good that the solver's work is the proof.
    pub trusts_start: bool,
}

impl Request {
    /// Solvers look at the clock only now and then, so they are asked for less than they have.
    fn seconds_asked(self) -> f64 {
        let seconds = self.time.as_secs_f64();
        let margin = (0.1 + 0.05 * seconds).min(0.3 * seconds).min(10.0);
        (((seconds - margin) * 1000.0).floor() / 1000.0).max(0.001)
    }

    /// For solvers that take no fractions.
    fn whole_seconds_asked(self) -> f64 {
        self.seconds_asked().floor().max(1.0)
    }

    /// When a solver that runs on is asked to stop and write what it has.
    fn time_to_interrupt(self) -> Duration {
        self.time - (self.time / 50 + Duration::from_millis(40)).min(self.time / 8).min(Duration::from_secs(4))
    }
}

/// A run whose files are written.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub workspace: &'a Workspace,
    pub map: &'a ModelMap,
    pub request: Request,
    /// Says if the solver is to stop early, and why.
    pub stop: &'a dyn Fn() -> Option<Stop>,
}

impl External {
    /// `None` stands for the built-in search.
    pub fn find(SolveOptions { solver, start_format, .. }: &SolveOptions) -> Result<Option<Self>, Error> {
        let known = |program: Program| Some(Self::Known(program, locate(program.name()).ok()?));
        let program = match solver {
            Solver::Builtin => return Ok(None),
            Solver::Auto => return Ok(Program::BY_PREFERENCE.into_iter().find_map(known)),
            Solver::Command(line) => return Ok(Some(Self::Custom(CommandLine::parse(line, *start_format)?))),
            Solver::Highs => Program::Highs,
            Solver::Scip => Program::Scip,
            Solver::Cbc => Program::Cbc,
            Solver::Glpk => Program::Glpk,
        };
        Ok(Some(Self::Known(program, locate(program.name())?)))
    }

    pub fn name(&self) -> String {
        match self {
            Self::Known(program, _) => program.name().into(),
            Self::Custom(line) => printable(line.name()),
        }
    }

    pub fn files(&self) -> Files {
        match self {
            Self::Known(..) => Files::default(),
            Self::Custom(line) => line.files().clone(),
        }
    }

    /// Writes the model, its map and any start, and says whether there is a start. Writing ends at `limit`.
    pub fn write_files(
        &self,
        model: &Model<'_>,
        workspace: &Workspace,
        limit: Limit<'_>,
    ) -> Result<(ModelMap, bool), Error> {
        let map = model.map(&workspace.path(MAP_FILE));
        workspace.write(MAP_FILE, limit, |out| map.write(out))?;
        let (files, model_format) = (&workspace.files, workspace.files.model_format());
        workspace.write(&files.model, limit, |out| model.write(model_format, out))?;
        let start_format = match self {
            Self::Known(program, _) => program.start_format(),
            Self::Custom(line) => line.start_format(),
        };
        let start_format = start_format.filter(|_| model.has_start());
        if let Some(format) = start_format {
            workspace.write(&files.start, limit, |out| model.write_start(model_format, format, out))?;
        }
        Ok((map, start_format.is_some()))
    }

    /// `watch` gets each line of the log, with what the log has said so far.
    pub fn run(&self, task: &Task<'_>, watch: &mut dyn FnMut(&str, Standing)) -> Result<Outcome, Error> {
        if (task.stop)() == Some(Stop::Dismissed) {
            return Ok(Outcome::Dismissed);
        }
        let (began, mut standing) = (Instant::now(), Standing::default());
        let mut follow = |line: &str| {
            if let Self::Known(program, _) = self {
                standing.read(*program, line);
            }
            watch(line, standing);
        };
        let prints_solution = matches!(self, Self::Custom(line) if !line.mentions("{solution}"));
        let stdout = prints_solution.then(|| task.workspace.path(&task.workspace.files.solution));
        let finished = process::run(self.command(task)?, stdout.as_deref(), task, &mut follow)
            .map_err(|cause| Error::Solver(format!("cannot run {}: {cause}", self.name())))?;
        if standing.refused_option && task.request.trusts_start {
            // An older HiGHS lacks some of the tuning.
            let time = task.request.time.saturating_sub(began.elapsed());
            return self.run(&Task { request: Request { time, trusts_start: false, ..task.request }, ..*task }, watch);
        }
        Ok(Outcome::new(&self.name(), task, &finished, standing))
    }

    fn command(&self, Task { workspace, request, .. }: &Task<'_>) -> Result<Command, Error> {
        match self {
            Self::Known(program, path) => {
                if let Some(options) = program.options_file(*request) {
                    workspace.write(OPTIONS_FILE, Limit::default(), |out| out.write_all(options.as_bytes()))?;
                }
                let mut command = Command::new(path);
                command.args(program.arguments(*request)).current_dir(workspace.folder());
                Ok(command)
            }
            Self::Custom(line) => Ok(line.command(workspace, *request)),
        }
    }
}

/// The whole path of a program, which on Windows has its extension.
fn locate(program: &str) -> Result<PathBuf, Error> {
    let path = which::which(program).ok().and_then(|path| std::path::absolute(path).ok());
    path.ok_or_else(|| {
        let fault = if program.contains(['/', '\\']) { "is not a program" } else { "is not on PATH" };
        let program = printable(program);
        Error::Solver(format!("cannot run the solver: `{program}` {fault}; install it, or use --solver builtin"))
    })
}
