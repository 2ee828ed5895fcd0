//! One function for each command.

pub mod check;
pub mod convert;
pub mod emit;
pub mod generate;
mod manual;
mod model;
pub mod plant;
pub mod read;
pub mod replan;
mod report;
pub mod solve;
pub mod verify;

use std::path::Path;

use anyhow::Result;
use schedgen::{Error, InputOptions};

use crate::args::{Cli, Command};
use crate::output;

pub fn run(cli: Cli) -> Result<()> {
    let mut input = InputOptions::default();
    input.encoding = cli.encoding;
    input.max_megabytes = cli.max_input_mb.unwrap_or(input.max_megabytes);
    input.max_technologies = cli.max_input_techs.unwrap_or(input.max_technologies);
    input.max_setups = cli.max_input_setups.unwrap_or(input.max_setups);
    let prints_json = prints_json(&cli.command);
    let result = match cli.command {
        Command::Check(args) => check::run(&args, &input),
        Command::Emit(args) => emit::run(&args, &input),
        Command::Read(args) => read::run(&args, &input),
        Command::Solve(args) => solve::run(&args, &input),
        Command::Verify(args) => verify::run(&args, &input),
        Command::Retime(args) => replan::retime(&args, &input),
        Command::Init(args) => convert::init(&args),
        Command::Convert(args) => convert::convert(&args, &input),
        Command::Gen(args) => generate::run(&args),
        Command::Completions { shell } => print(&manual::completions(shell)),
        Command::Man => print(&manual::man_page()?),
    };
    let error = result.as_ref().err().and_then(|error| error.downcast_ref::<Error>());
    if let Some(answer) = error.filter(|_| prints_json).and_then(Error::no_schedule_json) {
        // The exit status is that of the answer, even if nobody reads it.
        let _ = print(&answer);
    }
    result
}

/// A file is left alone if there is no schedule, as it may hold the last one that there was.
fn prints_json(command: &Command) -> bool {
    match command {
        Command::Check(args) => args.format == check::CheckView::Json,
        Command::Read(read::ReadArgs { report, .. }) | Command::Solve(solve::SolveArgs { report, .. }) => {
            report.format == Some(report::View::Json) && report.output.iter().any(|path| output::is_stdout(path))
        }
        _ => false,
    }
}

fn print(text: &str) -> Result<()> {
    Ok(output::write_text(Path::new("-"), text)?)
}
