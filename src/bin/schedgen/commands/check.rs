//! `schedgen check`

use anyhow::Result;
use clap::{ArgAction, Args, ValueEnum};
use schedgen::InputOptions;

use super::plant::PlantArgs;
use super::replan::ReplanArgs;

#[derive(Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub plant: PlantArgs,

    /// The view
    #[arg(long, value_enum, default_value_t)]
    pub format: CheckView,

    /// Explain one changeover instead: which statements and attributes give its time, and which win
    #[arg(long, num_args = 3, value_names = ["MACHINE", "FROM", "TO"], action = ArgAction::Set, conflicts_with = "format")]
    pub setup: Vec<String>,

    #[command(flatten)]
    pub earlier: ReplanArgs,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum CheckView {
    #[default]
    Text,
    Json,
}

pub fn run(args: &CheckArgs, input: &InputOptions) -> Result<()> {
    if let [machine, from, to] = &args.setup[..] {
        return super::print(&schedgen::explain_setup(&args.plant.plant, [machine, from, to], input)?);
    }
    let plant = args.earlier.load_at_now(&args.plant, input)?;
    super::print(&match args.format {
        CheckView::Text => schedgen::check(&plant)?,
        CheckView::Json => schedgen::check_json(&plant)?,
    })
}
