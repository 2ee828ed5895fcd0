//! The `schedgen` command: arguments, files, the terminal and the exit status.

mod args;
mod commands;
mod interrupt;
mod output;
mod terminal;

use std::process::ExitCode;
use std::{io, panic};

use clap::Parser;

const NO_VALID_SCHEDULE: u8 = 1;
const BAD_INPUT: u8 = 2;

/// The workbook reader panics on some damaged files. That is caught, and becomes an error of its own.
fn hide_caught_panics() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("calamine")) {
            report(panic);
        }
    }));
}

fn main() -> ExitCode {
    hide_caught_panics();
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
