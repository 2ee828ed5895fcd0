//! The arguments of every command that builds a model.

use schedgen::{InputOptions, ModelOptions, Plant};

use super::replan::ReplanArgs;
use crate::terminal;
use clap::{Args, ValueEnum};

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

    #[command(flatten)]
    pub earlier: ReplanArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Formulation {
    #[default]
    Auto,
    General,
    Triangle,
    Sequence,
}

/// Takes `5e8` too.
fn large_count(text: &str) -> Result<u64, &'static str> {
    text.parse::<f64>()
        .ok()
        .filter(|count| *count >= 0.0)
        .map(|count| count as u64)
        .ok_or("expected a count, such as 5e8")
}

pub fn model_options(args: &ModelArgs, plant: &Plant, input: &InputOptions) -> ModelOptions {
    if args.runs.is_some_and(|runs| runs > 1) && !plant.is_preemptive() {
        terminal::say("warning: --runs has no effect, as the plant is not preemptive; add --preemptive");
    }
    let mut options = ModelOptions::default();
    options.formulation = match args.formulation {
        Formulation::Auto => schedgen::Formulation::Auto,
        Formulation::General => schedgen::Formulation::General,
        Formulation::Triangle => schedgen::Formulation::Triangle,
        Formulation::Sequence => schedgen::Formulation::Sequence,
    };
    options.events = args.events;
    options.runs = args.runs;
    options.from = args.earlier.from.clone().filter(|_| args.earlier.now.is_none()).map(|path| (path, *input));
    options.max_nonzeros = args.max_nonzeros.unwrap_or(options.max_nonzeros);
    options
}
