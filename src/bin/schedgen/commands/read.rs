//! `schedgen read`

use anyhow::Result;
use schedgen::{Fallback, FoundBy, InputOptions, ModelMap, ReadOptions, Solution};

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

    /// Report the built-in search's schedule whenever the solver has none, even if it says infeasible
    #[arg(long, overrides_with = "no_fallback")]
    pub fallback: bool,

    /// Take the solver's answer alone, and fail if it has no schedule
    #[arg(long)]
    pub no_fallback: bool,

    /// Rows or columns were added to the model, so the solver's claims are not of the plant
    #[arg(long)]
    pub edited: bool,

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
    let mut options = ReadOptions::default();
    options.fallback = match (args.fallback, args.no_fallback) {
        (true, _) => Fallback::Always,
        (_, true) => Fallback::Never,
        _ => Fallback::IfNothingBetter,
    };
    (options.tidy, options.edited) = (args.tidy, args.edited);
    let report = schedgen::read_with(&solution, &map, &options)?;
    if report.found_by() == Some(FoundBy::Search) {
        terminal::say("note: the solver gave no better schedule, so this is the built-in search's");
    }
    destination.write(&report)
}
