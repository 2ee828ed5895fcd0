//! The commands. Help, the man page and completions come from here and from each command's arguments.

use clap::{Parser, Subcommand};
use schedgen::Encoding;

use crate::commands::check::CheckArgs;
use crate::commands::convert::{ConvertArgs, InitArgs};
use crate::commands::emit::EmitArgs;
use crate::commands::generate::GenArgs;
use crate::commands::read::ReadArgs;
use crate::commands::replan::RetimeArgs;
use crate::commands::solve::SolveArgs;
use crate::commands::verify::VerifyArgs;

/// Production scheduling with any MILP solver
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "Example:\n  schedgen emit plant.sch -o plant.mps --start start.sol\n  \
                  highs plant.mps --read_solution_file start.sol --time_limit 60 --solution_file plant.sol\n  schedgen read plant.sol\n\n\
                  Exit status: 0 done; 1 there is no valid schedule; 2 bad input or usage."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// Encoding of input that is not Unicode, such as windows-1251 [default: a guess]
    #[arg(long, global = true, value_name = "NAME", help_heading = "Input")]
    pub encoding: Option<Encoding>,

    /// Refuse a file that holds, or unpacks to, more megabytes [default: 256]
    #[arg(long, global = true, value_name = "MB", help_heading = "Input")]
    pub max_input_mb: Option<u64>,

    /// Refuse a plant with more technologies [default: 200000]
    #[arg(long, global = true, value_name = "N", help_heading = "Input")]
    pub max_input_techs: Option<usize>,

    /// Refuse a plant that gives more setups pair by pair [default: 25000000]
    #[arg(long, global = true, value_name = "N", help_heading = "Input")]
    pub max_input_setups: Option<usize>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Validate a plant, and print its sizes and a lower bound
    #[command(after_help = "Example:\n  schedgen check plant.sch")]
    Check(CheckArgs),

    /// Write a plant's model for any solver, and the map that `read` needs
    #[command(after_help = "Example:\n  schedgen emit plant.sch -o plant.mps")]
    Emit(EmitArgs),

    /// Turn a solver's solution file into a verified schedule
    #[command(after_help = "Example:\n  schedgen read plant.sol\n  schedgen read plant.sol -o plant.html")]
    Read(ReadArgs),

    /// Find a schedule: search, emit, run a solver and read, in one step
    #[command(
        after_help = "Example:\n  schedgen solve plant.sch\n  schedgen solve plant.sch --time-limit 10 -o plant.html\n  \
                            schedgen solve plant.sch --solver-cmd 'gurobi_cl ResultFile={solution}.json {model}'"
    )]
    Solve(SolveArgs),

    /// Check a JSON, CSV or .xlsx schedule from anywhere against a plant
    #[command(after_help = "Example:\n  schedgen verify plant.sch edited.csv")]
    Verify(VerifyArgs),

    /// Work out the times of a schedule whose runs were moved by hand
    #[command(after_help = "Example:\n  schedgen retime week.xlsx edited.xlsx -o plan.xlsx")]
    Retime(RetimeArgs),

    /// Write a small plant to fill in, as a workbook or as text
    #[command(after_help = "Example:\n  schedgen init week.xlsx\n  schedgen solve week.xlsx -o plan.xlsx")]
    Init(InitArgs),

    /// Write any plant as one self-contained .sch or .xlsx file
    #[command(after_help = "Example:\n  schedgen convert week.xlsx -o week.sch")]
    Convert(ConvertArgs),

    /// Write a random plant by the recipe of Kovalenko (2013)
    #[command(after_help = "Example:\n  schedgen gen --series S2 --seed 7 -o random.sch")]
    Gen(GenArgs),

    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  schedgen completions bash > schedgen.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },

    /// Print the man page
    #[command(after_help = "Example:\n  schedgen man > schedgen.1")]
    Man,
}
