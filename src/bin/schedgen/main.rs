//! The `schedgen` command: arguments, files, the terminal and the exit status.

mod args;
mod commands;
mod interrupt;
mod output;
mod terminal;

use std::io;
use std::process::ExitCode;

use clap::Parser;

const NO_VALID_SCHEDULE: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let Err(error) = commands::run(args::Cli::parse()) else { return ExitCode::SUCCESS };
    let status = match error.downcast_ref::<schedgen::Error>() {
        // The reader of a pipe has all that it wants.
        Some(schedgen::Error::Write { cause, .. }) if cause.kind() == io::ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Some(schedgen::Error::Source(diagnostics)) => {
            terminal::say(diagnostics);
            return ExitCode::from(BAD_INPUT);
        }
        Some(error) if error.is_no_schedule() => NO_VALID_SCHEDULE,
        _ => BAD_INPUT,
    };
    terminal::say(&format!("error: {error:#}"));
    ExitCode::from(status)
}
