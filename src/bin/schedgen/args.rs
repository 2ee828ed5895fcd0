//! The command line. Help, the man page and completions all come from here.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use schedgen::Encoding;

/// Production scheduling with any MILP solver
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "Example:\n  schedgen emit plant.sch -o plant.mps\n  cbc plant.mps -solve -solu plant.sol\n  schedgen read plant.sol\n\n\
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
}

#[derive(Subcommand)]
pub enum Command {
    /// Validate a plant, and print its sizes and a lower bound
    #[command(after_help = "Example:\n  schedgen check plant.sch")]
    Check(PlantArgs),

    /// Write a plant's model for any solver, and the map that `read` needs
    #[command(after_help = "Example:\n  schedgen emit plant.sch -o plant.mps")]
    Emit(EmitArgs),

    /// Turn a solver's solution file into a verified schedule
    #[command(after_help = "Example:\n  schedgen read plant.sol\n  schedgen read plant.sol -o plant.html")]
    Read(ReadArgs),

    /// Find a schedule: search, emit, run a solver and read, in one step
    #[command(
        after_help = "Example:\n  schedgen solve plant.sch\n  schedgen solve plant.sch --time-limit 10 -o plant.html\n  \
                            schedgen solve plant.sch --solver-cmd 'gurobi_cl ResultFile={solution} {model}'"
    )]
    Solve(SolveArgs),

    /// Check a JSON or CSV schedule from anywhere against a plant
    #[command(after_help = "Example:\n  schedgen verify plant.sch edited.csv")]
    Verify(VerifyArgs),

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

#[derive(Args)]
pub struct PlantArgs {
    /// The plant file; - is standard input
    pub plant: PathBuf,

    /// Let a technology run more than once, whatever the file says
    #[arg(long, overrides_with = "no_preemptive")]
    pub preemptive: bool,

    /// Let a technology run at most once, whatever the file says
    #[arg(long)]
    pub no_preemptive: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct ModelArgs {
    /// Which MILP to build
    #[arg(long, value_enum, default_value_t)]
    pub formulation: Formulation,

    /// Event points of general and triangle [default: products + 1]
    #[arg(long, value_name = "N")]
    pub events: Option<usize>,

    /// Runs that sequence allows each technology of a preemptive plant [default: 2]
    #[arg(long, value_name = "R")]
    pub runs: Option<usize>,

    /// Refuse a larger model [default: 100000000]
    #[arg(long, value_name = "N", value_parser = large_count)]
    pub max_nonzeros: Option<u64>,
}

#[derive(Args)]
#[command(next_help_heading = "Report")]
pub struct ReportArgs {
    /// The view [default: by the extension of --output, else text]
    #[arg(long, value_enum)]
    pub format: Option<View>,

    /// Write the report to a file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct EmitArgs {
    #[command(flatten)]
    pub plant: PlantArgs,

    /// The model: .mps or .lp, with .gz to compress it; - is standard output
    #[arg(short, long, value_name = "MODEL")]
    pub output: PathBuf,

    /// The file format [default: by the extension; mps on standard output]
    #[arg(long, value_enum)]
    pub format: Option<ModelFormat>,

    /// Where the map goes [default: MODEL.map]
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,

    /// Also write the built-in search's schedule as a starting solution
    #[arg(long, value_name = "FILE")]
    pub start: Option<PathBuf>,

    /// The solver that the start is for [default: cplex for .xml, else miplib]
    #[arg(long, value_enum, value_name = "FORMAT", requires = "start")]
    pub start_format: Option<StartFormat>,

    /// Also write a rule for make: the model depends on the plant and its matrices
    #[arg(long, value_name = "FILE")]
    pub depfile: Option<PathBuf>,

    #[command(flatten)]
    pub model: ModelArgs,
}

#[derive(Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub plant: PlantArgs,

    /// A solver from PATH; auto takes the first of highs, scip, cbc and glpk, else builtin
    #[arg(long, value_enum, default_value_t)]
    pub solver: Solver,

    /// Any other solver, with {model} and {solution}; also {start}, {time_limit} and {threads}
    #[arg(long, value_name = "COMMAND", conflicts_with = "solver")]
    pub solver_cmd: Option<String>,

    /// For the search and the solver together [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,

    /// Threads for the search and the solver [default: one, and the solver's choice]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,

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

    #[command(flatten)]
    pub report: ReportArgs,
}

#[derive(Args)]
pub struct VerifyArgs {
    #[command(flatten)]
    pub plant: PlantArgs,

    /// JSON or CSV with the technology, start and end of each run
    pub schedule: PathBuf,

    /// How far a time may be off [default: 0.001, and at most 1% of the makespan]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub tolerance: Option<f64>,

    #[command(flatten)]
    pub report: ReportArgs,
}

#[derive(Args)]
pub struct GenArgs {
    /// The paper's series, which gives the defaults of the parameters
    #[arg(long, value_enum, ignore_case = true, default_value = "S1")]
    pub series: Series,

    /// The same seed gives the same plant on every platform
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,

    /// Number of products (k)
    #[arg(short = 'k', long, value_name = "N")]
    pub products: Option<usize>,

    /// Number of machines (m)
    #[arg(short, long, value_name = "N")]
    pub machines: Option<usize>,

    /// Most technologies of a product (Umax)
    #[arg(long, value_name = "N", visible_alias = "umax")]
    pub max_technologies: Option<usize>,

    /// Largest volume (Vmax)
    #[arg(long, value_name = "VOLUME", visible_alias = "vmax")]
    pub max_volume: Option<f64>,

    /// Longest setup (smax)
    #[arg(long, value_name = "TIME", visible_alias = "smax")]
    pub max_setup: Option<f64>,

    /// Most machines that one technology holds [default: all]
    #[arg(long, value_name = "N")]
    pub max_machines_held: Option<usize>,

    /// Leave the setups as drawn, so that the triangle inequality may fail
    #[arg(long)]
    pub no_triangle: bool,

    /// Mark the plant as preemptive
    #[arg(long)]
    pub preemptive: bool,

    /// Write the plant to a file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Formulation {
    #[default]
    Auto,
    General,
    Triangle,
    Sequence,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Solver {
    #[default]
    Auto,
    Highs,
    Cbc,
    Glpk,
    Scip,
    Builtin,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StartFormat {
    /// For HiGHS, SCIP and Gurobi, whose names work too
    #[value(aliases = ["highs", "scip", "gurobi"])]
    Miplib,
    /// For CBC
    Cbc,
    /// For CPLEX
    Cplex,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ModelFormat {
    Mps,
    FixedMps,
    Lp,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum View {
    Text,
    Json,
    Csv,
    Svg,
    Html,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
#[value(rename_all = "UPPER")]
pub enum Series {
    S1,
    S2,
    S3,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// Longer than any run, and within what every solver takes.
    const A_YEAR: f64 = 365.0 * 86_400.0;
    let seconds =
        text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0).ok_or("expected a number of seconds above zero")?;
    Ok(Duration::from_secs_f64(seconds.min(A_YEAR)))
}

/// Takes `5e8` too.
fn large_count(text: &str) -> Result<u64, &'static str> {
    text.parse::<f64>()
        .ok()
        .filter(|count| *count >= 0.0)
        .map(|count| count as u64)
        .ok_or("expected a count, such as 5e8")
}
