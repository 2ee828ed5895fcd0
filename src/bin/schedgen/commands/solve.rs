//! `schedgen solve`

use std::fs;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::Result;
use schedgen::{Error, Event, InputOptions, SolveOptions, Solver};

use super::report::Destination;
use super::{load_plant, model_options};
use crate::args::{self, SolveArgs};
use crate::interrupt;
use crate::terminal::{self, ProgressLine};

pub fn run(args: &SolveArgs, input: &InputOptions) -> Result<()> {
    let began = Instant::now();
    let plant = load_plant(&args.plant, input)?;
    if let Some(folder) = &args.keep {
        // The report may go there too.
        fs::create_dir_all(folder).map_err(|cause| Error::Write { path: folder.clone(), cause })?;
    }
    let destination = Destination::new(&args.report, || plant.files().to_vec())?;
    let mut options = SolveOptions::default();
    options.solver = match (&args.solver_cmd, args.solver) {
        (Some(line), _) => Solver::Command(line.clone()),
        (None, args::Solver::Auto) => Solver::Auto,
        (None, args::Solver::Highs) => Solver::Highs,
        (None, args::Solver::Scip) => Solver::Scip,
        (None, args::Solver::Cbc) => Solver::Cbc,
        (None, args::Solver::Glpk) => Solver::Glpk,
        (None, args::Solver::Builtin) => Solver::Builtin,
    };
    options.model = model_options(&args.model, &plant);
    // In whole tenths, so that a small plant's solver gets the limit as it was typed.
    let loading = Duration::from_millis(began.elapsed().as_millis() as u64 / 100 * 100);
    let limit = args.time_limit.unwrap_or(options.time_limit);
    options.time_limit = limit - loading.min(limit / 2);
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
