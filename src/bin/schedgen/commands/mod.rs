//! One function for each command.

pub mod convert;
pub mod emit;
pub mod generate;
mod manual;
mod model;
pub mod plant;
pub mod read;
mod report;
pub mod solve;
pub mod verify;

use std::path::Path;

use anyhow::Result;
use schedgen::InputOptions;

use crate::args::{Cli, Command};
use crate::output;

pub fn run(cli: Cli) -> Result<()> {
    let mut input = InputOptions::default();
    input.encoding = cli.encoding;
    input.max_megabytes = cli.max_input_mb.unwrap_or(input.max_megabytes);
    match cli.command {
        Command::Check(args) => print(&schedgen::check(&plant::load_plant(&args, &input)?)?),
        Command::Emit(args) => emit::run(&args, &input),
        Command::Read(args) => read::run(&args, &input),
        Command::Solve(args) => solve::run(&args, &input),
        Command::Verify(args) => verify::run(&args, &input),
        Command::Init(args) => convert::init(&args),
        Command::Convert(args) => convert::convert(&args, &input),
        Command::Gen(args) => generate::run(&args),
        Command::Completions { shell } => print(&manual::completions(shell)),
        Command::Man => print(&manual::man_page()?),
    }
}

fn print(text: &str) -> Result<()> {
    Ok(output::write_text(Path::new("-"), text)?)
}
