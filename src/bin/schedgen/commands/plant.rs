//! The arguments of every command that takes a plant.

use anyhow::Result;
use schedgen::{InputOptions, Objective, Plant};

use crate::terminal;
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct PlantArgs {
    /// The plant: a .sch file, a workbook or a folder of CSV files; - is standard input
    pub plant: PathBuf,

    /// Let a technology run more than once, whatever the file says
    #[arg(long, overrides_with = "no_preemptive")]
    pub preemptive: bool,

    /// Let a technology run at most once, whatever the file says
    #[arg(long)]
    pub no_preemptive: bool,

    /// Rank some of lateness, makespan and setups, whatever the file says
    #[arg(long, visible_alias = "minimize", value_name = "A,B", value_delimiter = ',')]
    pub minimise: Vec<Objective>,
}

pub fn load_plant(args: &PlantArgs, input: &InputOptions) -> Result<Plant> {
    let mut plant = Plant::load(&args.plant, input)?;
    plant.warnings().iter().for_each(|warning| terminal::say(warning));
    if args.preemptive || args.no_preemptive {
        plant.set_preemptive(args.preemptive);
    }
    if !args.minimise.is_empty() {
        plant.set_objectives(&args.minimise);
    }
    Ok(plant)
}
