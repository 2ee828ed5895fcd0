//! `schedgen solve`

use std::fs;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::Result;
use schedgen::{Error, Event, InputOptions, SolveOptions, Solver};

use super::emit::StartFormatArg;
use super::model::{ModelArgs, model_options};
use super::plant::PlantArgs;
use super::report::{Destination, ReportArgs};
use crate::interrupt;
use crate::terminal::{self, ProgressLine};
use clap::{Args, ValueEnum};
use std::path::PathBuf;

#[derive(Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub plant: PlantArgs,

    /// A solver from PATH; auto takes the first of highs, scip, cbc and glpk, if it has a chance
    #[arg(long, value_enum, default_value_t)]
    pub solver: SolverArg,

    /// Any other solver, with {model} and {solution}; also {start}, {time_limit} and {threads}.
    /// A suffix sets a file's type: {model}.lp, {solution}.json, {start}.mst
    #[arg(long, value_name = "COMMAND", conflicts_with = "solver")]
    pub solver_cmd: Option<String>,

    /// The format of {start} [default: cplex for .xml; that of cbc or cplex for those programs; else miplib]
    #[arg(long, value_enum, value_name = "FORMAT", requires = "solver_cmd")]
    pub start_format: Option<StartFormatArg>,

    /// For the whole command [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,

    /// Threads for the search and the solver [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,

    /// Varies the search
    #[arg(long, value_name = "N", default_value_t)]
    pub seed: u64,

    /// Keep the model, the solution and the log in this folder
    #[arg(long, value_name = "DIR")]
    pub keep: Option<PathBuf>,

    /// Show the solver's log
    #[arg(short, long)]
    pub verbose: bool,

    #[command(flatten)]
    pub model: ModelArgs,

    #[command(flatten)]
    pub report: ReportArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum SolverArg {
    #[default]
    Auto,
    Highs,
    Cbc,
    #[value(alias = "glpsol")]
    Glpk,
    Scip,
    Builtin,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// Longer than any run, and within what every solver takes.
    const A_YEAR: f64 = 365.0 * 86_400.0;
    let seconds =
        text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0).ok_or("expected a number of seconds above zero")?;
    Ok(Duration::from_secs_f64(seconds.min(A_YEAR)))
}

pub fn run(args: &SolveArgs, input: &InputOptions) -> Result<()> {
    let began = Instant::now();
    let plant = args.model.earlier.load(&args.plant, input)?;
    if let Some(folder) = &args.keep {
        // The report may go there too.
        fs::create_dir_all(folder).map_err(|cause| Error::Write { path: folder.clone(), cause })?;
    }
    let destination = Destination::new(&args.report, || args.model.earlier.inputs(&plant))?;
    let mut options = SolveOptions::default();
    options.solver = match (&args.solver_cmd, args.solver) {
        (Some(line), _) => Solver::Command(line.clone()),
        (None, SolverArg::Auto) => Solver::Auto,
        (None, SolverArg::Highs) => Solver::Highs,
        (None, SolverArg::Scip) => Solver::Scip,
        (None, SolverArg::Cbc) => Solver::Cbc,
        (None, SolverArg::Glpk) => Solver::Glpk,
        (None, SolverArg::Builtin) => Solver::Builtin,
    };
    options.model = model_options(&args.model, &plant, input);
    let limit = args.time_limit.unwrap_or(options.time_limit);
    options.time_limit = limit.saturating_sub(began.elapsed()).max(Duration::from_millis(1));
    options.start_format = args.start_format.map(Into::into);
    options.seed = args.seed;
    options.threads = args.threads;
    options.keep.clone_from(&args.keep);
    options.stop = Arc::clone(interrupt::flag());

    let mut progress = ProgressLine::new();
    let report = schedgen::solve(&plant, &options, |event| match event {
        Event::Note(note) => {
            progress.clear();
            terminal::say(&format!("note: {note}"));
        }
        Event::Log(line) if args.verbose => {
            progress.clear();
            terminal::say(line);
        }
        Event::Progress(line) => progress.update(|| line.into()),
        _ => {}
    })?;
    progress.clear();
    // The report is the answer to a Ctrl-C so far; only another one abandons it.
    options.stop.store(false, Ordering::Relaxed);
    destination.write(&report)
}
