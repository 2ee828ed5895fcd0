//! `schedgen check`

use anyhow::Result;
use clap::{Args, ValueEnum};
use schedgen::InputOptions;

use super::plant::{PlantArgs, load_plant};

#[derive(Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub plant: PlantArgs,

    /// The view
    #[arg(long, value_enum, default_value_t)]
    pub format: CheckView,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum CheckView {
    #[default]
    Text,
    Json,
}

pub fn run(args: &CheckArgs, input: &InputOptions) -> Result<()> {
    let plant = load_plant(&args.plant, input)?;
    super::print(&match args.format {
        CheckView::Text => schedgen::check(&plant)?,
        CheckView::Json => schedgen::check_json(&plant)?,
    })
}
