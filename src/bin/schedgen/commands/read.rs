//! `schedgen read`

use anyhow::Result;
use schedgen::{InputOptions, ModelMap, Solution};

use super::report::{Destination, ReportArgs};
use crate::terminal;
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct ReadArgs {
    /// What the solver wrote, in any known format; - is standard input
    pub solution: PathBuf,

    /// The model's map [default: found beside the solution, or in the current folder]
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,

    /// If the solver has no valid schedule, report the built-in search's, which the map holds
    #[arg(long)]
    pub fallback: bool,

    /// Improve the later objectives, such as the setups, of which the model knows nothing
    #[arg(long)]
    pub tidy: bool,

    #[command(flatten)]
    pub report: ReportArgs,
}

pub fn run(args: &ReadArgs, input: &InputOptions) -> Result<()> {
    let solution = Solution::load(&args.solution, input)?;
    let map = match &args.map {
        Some(path) => ModelMap::load(path, input)?,
        None => ModelMap::find(&solution, input)?,
    };
    let destination = Destination::new(&args.report, || [map.files(), vec![args.solution.clone()]].concat())?;
    let read = if args.tidy { schedgen::read_tidy } else { schedgen::read };
    match read(&solution, &map) {
        Err(error) if args.fallback && error.is_no_schedule() => {
            let report = map.fallback().ok_or(error)?;
            terminal::say("warning: the solution holds no valid schedule, so this is the built-in search's");
            destination.write(&report)
        }
        report => destination.write(&report?),
    }
}
